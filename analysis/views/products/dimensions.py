"""What each dimension carries, and which products and attributes it is about."""

from functools import partial

import numpy as np
import pandas as pd

from analysis.core.multitable import centred
from analysis.errors import counted, listing
from analysis.methods.frame.method import Result
from analysis.panel.kinds import WITH_ATTRIBUTES
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.heatmaps import heatmap, leading_rows
from analysis.plotting.plane import (
    Plane,
    axis_titles,
    columns_on,
    coordinates,
    map_figure,
    plot_area,
    unit_circle,
)
from analysis.plotting.text import escaped
from analysis.views.frame.chart import Chart, Display
from analysis.views.frame.view import View
from analysis.views.products.product_map import common_attributes

MOST_BARS = 12
MOST_ARROWS = MOST_ROWS = 40
MOST_MEANS = 200  # products; a table of respondents can have thousands


def eigenvalues(result: Result, tests: Result | None, display: Display) -> Chart:
    """The scree plot; for a sparse result, of the dimensions that were computed."""
    sparse = result.options.get("sparsity") or result.options.get("row_sparsity")
    table = result.tables["eigenvalues" if sparse else "all_eigenvalues"]
    percent = table["percent"].iloc[:MOST_BARS].rename(lambda name: name.removeprefix("Dim "))
    on_map = display.shown_axes(len(result.tables["eigenvalues"]))
    colours = [theme.ACCENT if int(name) in on_map else theme.FAINT for name in percent.index]
    figure = bars(
        percent,
        display,
        title="Share of variation (%)",
        colours=colours,
        under="Dimension",
        key=theme.legend({"on the map": theme.ACCENT}),
    )
    totals = table["percent"].cumsum().to_numpy()
    if sparse:
        finding = f"The sparse dimensions together keep {totals[-1]:.0f}% of the variation."
    else:
        needed = counted(int((totals.round() < 80).sum()) + 1, "dimension")  # as the map rounds
        finding = (
            f"The first dimension carries {totals[0]:.0f}% of the variation; 80% takes {needed}."
        )
    if tests and "dimension_tests" in tests.tables and not sparse:
        real, p = int(tests.summary["dimensions_above_noise"]), tests.tables["dimension_tests"]
        table, trace = table.join(p), figure["data"][0]
        trace["text"] = [word + "*" * (at < real) for at, word in enumerate(trace.get("text", ()))]
        figure["layout"]["annotations"][0]["text"] += " · * stands above noise"
        many = f"At least {real}" if real == len(p) < len(table) else real or "None"
        finding += f" {many} of them stand{'s' * (real < 2)} above noise."
    return Chart(figure, finding, table)


def product_contributions(result: Result, display: Display) -> Chart:
    """How much each product builds each dimension, and how well the map shows it."""
    shares, cosines = result.tables["contributions"], result.tables["squared_cosines"]
    axes = display.shown_axes(shares.shape[1])
    quality = columns_on(cosines, axes).sum(axis=1)
    drawn = 100 * shares.assign(**{"Shown on map": quality})
    drawn, key = (drawn, "") if len(drawn) <= MOST_ROWS else leading_rows(drawn, MOST_ROWS)
    figure = heatmap(drawn, display, title="%", limits=(0, 100), number_format=".0f", key=key)
    finding = (
        f"{shares[f'Dim {axes[0]}'].idxmax()} shapes dimension {axes[0]} most; the map does least "
        f"justice to {quality.idxmin()}, showing {quality.min():.0%} of what sets it apart."
    )
    table = pd.concat([shares.add_prefix("contribution "), cosines.add_prefix("cos² ")], axis=1)
    return Chart(figure, finding, table)


def column_shares(name: str, verb: str, result: Result, display: Display) -> Chart:
    """A table of shares by dimension, such as the columns' contributions, largest first."""
    table = result.tables[name]
    drawn, key = leading_rows(100 * table, (display.height - 46) // 16, fading=True)
    limits = (0, float(drawn.to_numpy().max()))
    figure = heatmap(drawn, display, title="%", limits=limits, number_format=".0f", key=key)
    first = table["Dim 1"][table["Dim 1"] > 0].nlargest(3)
    named = listing(f"{label} ({share:.0%})" for label, share in first.items())
    return Chart(figure, f"Dimension 1 {verb} {named}.", table)


def correlation_circle(result: Result, display: Display, of: str = "of mean scores") -> Chart:
    """Each attribute's product means, correlated with two dimensions."""
    table = result.tables["attribute_correlations"]
    common, named = common_attributes(result), _with_users(result)
    axes = display.shown_axes(table.shape[1])
    xy = coordinates(table, axes)
    drawn = np.sort(np.argsort(-(xy**2).sum(axis=1), kind="stable")[:MOST_ARROWS])
    extra = result.tables.get("supplementary_correlations", table.iloc[:0])
    xy = np.vstack([xy[drawn], coordinates(extra, axes)])
    names = [*(named[at] for at in drawn), *extra.index]
    colours = [theme.ACCENT] * len(drawn) + [theme.WARM] * len(extra)
    circle = unit_circle()
    plane = Plane.around(
        np.vstack([circle, xy]), plot_area(display), padding=(display.width // 9, 14)
    )
    labels, unlabelled = plane.labels(
        xy, names, radial=True, colours=[theme.INK] * len(drawn) + [theme.WARM] * len(extra)
    )
    hover = [
        f"<b>{escaped(n)}</b><br>{x:.2f}, {y:.2f}" for n, (x, y) in zip(names, xy, strict=True)
    ]
    traces = [
        theme.lines([circle], theme.FAINT),
        theme.lines(np.stack([0 * xy, xy], axis=1), "#b5d0e0"),
        *labels,
        theme.points(xy, hover, color=colours, size=6),
    ]
    key = f"{result.title} · correlations {of}"
    key += f" · the strongest {len(drawn)} of {len(table)}" if len(drawn) < len(table) else ""
    key += f" · {theme.legend({'supplementary': theme.WARM}, '●')}" if len(extra) else ""
    titles = axis_titles(result.tables["eigenvalues"], axes)
    figure = map_figure(plane, traces, titles, key, unlabelled)
    finding = "; ".join(_poles(table.loc[common, f"Dim {axis}"], axis) for axis in axes)
    whole = columns_on(pd.concat([table, extra]), axes)
    return Chart(figure, f"D{finding[1:]}.", whole, dimensions=table.shape[1])


def means(result: Result, display: Display) -> Chart:
    """Mean scores, coloured by distance from each attribute's average."""
    table = result.tables["means"].T
    deviations = centred(table.to_numpy().T, scale=False).T
    reach = float(np.abs(deviations).max()) or 1.0
    top = table.abs().to_numpy().max()
    figure = heatmap(
        table.set_axis(_with_users(result)).iloc[:, :MOST_MEANS],
        display,
        title="Above or below average",
        limits=(-reach, reach),
        scale=theme.DIVERGING,
        colour_by=deviations[:, :MOST_MEANS],
        key=f"The first {MOST_MEANS} products" if table.shape[1] > MOST_MEANS else "",
        number_format=".0f" if top >= 30 else ".1f" if top > 1 else ".2f",
    )
    row = table.iloc[int((np.ptp(deviations, axis=1) * common_attributes(result)).argmax())]
    finding = (
        f"The products differ most in {row.name}, from {row.min():.3g} for {row.idxmin()} "
        f"to {row.max():.3g} for {row.idxmax()}."
    )
    return Chart(figure, finding, table)


def _with_users(result: Result) -> list[str]:
    """Attribute names, with the number of assessors behind those that not everyone used."""
    if "attribute_use" not in result.tables:
        return result.tables["attribute_correlations"].index.tolist()
    users = result.tables["attribute_use"]["assessors"]
    everyone = len(result.tables.get("weights", range(result.data.assessors)))
    return [
        f"{name}" if count == everyone else f"{name} (n={count})" for name, count in users.items()
    ]


def _poles(correlations: pd.Series, axis: int) -> str:
    high, low = (
        listing(side[side >= 0.5].nlargest(2).index) for side in (correlations, -correlations)
    )
    if high and low:
        return f"dimension {axis} runs from {low} to {high}"
    if high or low:
        return f"dimension {axis} {'rises' if high else 'falls'} with {high or low}"
    return f"dimension {axis} follows no attribute closely"


VIEWS = {
    "eigenvalues": View(
        "Variation by dimension",
        "Each bar is one dimension's share of all the variation between products. Dimensions "
        "after the bars level off are mostly noise. Where there is a test, a star marks those on "
        "which the assessors agree more than by chance.",
        eigenvalues,
        ("result", "tests"),
        ("axes",),
    ),
    "product_contributions": View(
        "Products behind each dimension",
        "Each dimension's column adds up to 100%. The last column says how much of a product's "
        "distance from the average the map shows (its squared cosine): where that is low, do not "
        "trust its position.",
        product_contributions,
        uses=("axes",),
    ),
    "correlations": View(
        "Attributes and the map",
        "Products on the side of the map that an attribute points to score high on it. "
        "Attributes near the circle are well described by this map; short ones are not.",
        correlation_circle,
        uses=("axes",),
        kinds=WITH_ATTRIBUTES,
    ),
    "means": View(
        "Mean scores",
        "Each cell is a product's mean over the assessors who used that attribute. Red is above "
        "the attribute's average and blue is below.",
        means,
        ("classical",),
        kinds=frozenset({"table"}),  # a panel's means come with their letters
    ),
    "column_contributions": View(
        "What builds each dimension",
        "Each dimension's column adds up to 100% over all the table's columns or categories.",
        partial(column_shares, "column_contributions", "owes most to"),
    ),
    "correlation_ratios": View(
        "Items and the dimensions",
        "The share of a dimension's variation that lies between an item's levels (its correlation "
        "ratio). At 100%, the answer to that item fixes the position.",
        partial(column_shares, "correlation_ratios", "is best predicted by"),
    ),
}
