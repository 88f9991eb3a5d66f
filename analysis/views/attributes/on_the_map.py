"""How the attributes go with the dimensions of a map, and how reliably."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools
from analysis.core.multitable import centred
from analysis.core.statistics.testing import level, level_percent
from analysis.methods.frame.method import Result
from analysis.notes import Finding, counted, listing
from analysis.panel.kinds import SINGLE_TABLE, kinds_that
from analysis.plotting import theme
from analysis.plotting.heatmaps import SIDES, above_and_below, heatmap, two_sided
from analysis.plotting.plane import Plane, unit_circle
from analysis.plotting.text import escaped, joined
from analysis.views.attributes.differences import telling_attributes
from analysis.views.claims import dimension_test, on_tested_map, passed, tested
from analysis.views.frame import Basis, Chart, Display, View, unavailable

MOST_ARROWS = 40
MOST_MEANS = 200  # products; a table of respondents can have thousands
FEW_TABLES = 20  # among more, one person's own column speaks for nobody


def correlation_circle(
    result: Result, tests: Result | None, display: Display, of: str = "of mean scores"
) -> Chart:
    """Each attribute's product means, correlated with two dimensions."""
    table = result.tables["attribute_correlations"]
    common, named = nameable(result, tests), _with_users(result)
    axes = display.shown_axes(table.shape[1])
    xy = axes.xy(table)
    drawn = np.sort(np.argsort(-(xy**2).sum(axis=1), kind="stable")[:MOST_ARROWS])
    extra = result.tables.get("supplementary_correlations", table.iloc[:0])
    xy = np.vstack([xy[drawn], axes.xy(extra)])
    names = [*(named[at] for at in drawn), *extra.index]
    colours = [theme.ACCENT] * len(drawn) + [theme.WARM] * len(extra)
    circle = unit_circle()
    plane = Plane.filling(display, circle, xy, padding=(display.width // 9, 14))
    inks = [theme.INK] * len(drawn) + [theme.WARM] * len(extra)
    labels = plane.labels(xy, names, radial=True, colours=inks)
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
    titles = axes.titles(result.tables["eigenvalues"])
    figure = plane.figure(traces, titles, key)
    read = [axes[0], *(axis for axis in axes[1:] if passed(dimension_test(tests, axis)))]
    poles = "; dimension ".join(f"{a} {_poles(common[f'Dim {a}'])}" for a in read)
    whole = axes.of(pd.concat([table, extra]))
    chart = Chart(figure, Finding(f"Dimension {poles}."), whole, dimensions=table.shape[1])
    return on_tested_map(chart, tests, axes[0])


def means(result: Result, display: Display) -> Chart:
    """Mean scores, coloured by distance from each attribute's average."""
    table = result.tables["means"].T
    deviations = centred(table.to_numpy().T, scale=False).T
    reach = float(np.abs(deviations).max()) or 1.0
    top = table.abs().to_numpy().max()
    figure = heatmap(
        table.set_axis(_with_users(result)).iloc[:, :MOST_MEANS],
        display,
        **above_and_below(deviations[:, :MOST_MEANS], reach),
        key=joined(
            f"{theme.legend(SIDES)} average",
            f"the first {MOST_MEANS} products" * (table.shape[1] > MOST_MEANS),
        ),
        number_format=".0f" if top >= 30 else ".1f" if top > 1 else ".2f",
    )
    row = table.iloc[int((np.ptp(deviations, axis=1) * common_attributes(result)).argmax())]
    finding = Finding(
        f"The table's widest range is in {row.name}, from {row.min():.3g} for {row.idxmin()} "
        f"to {row.max():.3g} for {row.idxmax()}."
    )
    return Chart(figure, finding, table)


def attribute_ratios(tests: Result | None, display: Display) -> Chart:
    """Bootstrap ratios, coloured only on the dimensions that stand above noise."""
    if not tests or "attribute_ratios" not in tests.tables:
        return unavailable("This needs three assessors who used the same attribute.")
    table, p = tests.tables["attribute_ratios"], tests.tables["attribute_ratio_p"]
    real = int(tests.summary["dimensions_above_noise"])
    reliable = (p <= level()) & (np.arange(p.shape[1]) < real)
    figure = heatmap(
        table,
        display,
        title="Bootstrap ratio",
        **two_sided((table * reliable).to_numpy(), 10),
        number_format=".1f",
        key=f"Shaded: reliable at {level_percent()}, on a dimension that stands above noise",
    )
    counts = [
        f"{reliable.iloc[:, d].sum()} load reliably on dimension {d + 1}"
        for d in range(min(real, 2))
    ]
    finding = f"Of {counted(len(table), 'attribute')}, {listing(counts)}."
    none = "No dimension stands above noise, so no loading is reliable."
    said = tested(finding, dimension_test(tests, 1), none)
    return Chart(figure, said, table.join(p.add_prefix("p ")))


def common_attributes(result: Result) -> Bools:
    """Those that enough assessors used for a finding to speak of them as the panel's."""
    if "attribute_use" not in result.tables:
        return np.ones(len(result.tables["attribute_correlations"]), dtype=bool)
    users = result.tables["attribute_use"]["assessors"].to_numpy()
    return users >= max(users.max() / 2, 2 * (result.data.assessors > FEW_TABLES))


def nameable(result: Result, tests: Result | None) -> pd.DataFrame:
    """The correlations of the attributes that a finding may name, the clearest first."""
    table = result.tables["attribute_correlations"][common_attributes(result)].round(9)
    if tests is None or "attribute_tests" not in tests.tables:
        return table
    return table.reindex(telling_attributes(tests)).dropna()


def _with_users(result: Result) -> list[str]:
    """Attribute names, with the number of assessors behind those that not everyone used."""
    if "attribute_use" not in result.tables:
        return result.tables["attribute_correlations"].index.tolist()
    users = result.tables["attribute_use"]["assessors"]
    everyone = len(result.tables.get("weights", range(result.data.assessors)))
    return [
        f"{name}" if count == everyone else f"{name} (n={count})" for name, count in users.items()
    ]


def _poles(correlations: pd.Series) -> str:
    high, low = (
        listing(side[side >= 0.5].nlargest(2).index) for side in (correlations, -correlations)
    )
    if high and low:
        return f"runs from {low} to {high}"
    if high or low:
        return f"{'rises' if high else 'falls'} with {high or low}"
    return "follows no attribute closely"


WITH_ATTRIBUTES = kinds_that(lambda kind: kind.has_attributes)
VIEWS = {
    "correlations": View(
        "Attributes and the map",
        "Products on the side of the map that an attribute points to score high on it. "
        "Attributes near the circle are well described by this map; short ones are not.",
        lambda study, display: correlation_circle(study.result(), study.tests(), display),
        Basis.SLIDER | Basis.TESTS,
        uses=("axes",),
        kinds=WITH_ATTRIBUTES,
    ),
    "means": View(
        "Mean scores",
        "Each cell is a product's mean over the assessors who used that attribute. Blue is above "
        "the attribute's average and orange is below.",
        lambda study, display: means(study.classical(), display),
        Basis.NONE,
        kinds=SINGLE_TABLE,  # a panel's means come with their letters
    ),
    "attribute_ratios": View(
        "Which attributes reliably drive each dimension?",
        "A bootstrap ratio is a loading over its error when other assessors are drawn; beyond "
        "about 2 it is reliable. These are the dimensions of the classical map, at sparsity 0.",
        lambda study, display: attribute_ratios(study.tests(), display),
        Basis.TESTS,
        kinds=WITH_ATTRIBUTES,
        patient=True,
    ),
}
