"""The charts that belong to one variant of STATIS."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.multitable import correlations
from analysis.methods.frame.method import Result
from analysis.methods.frame.tables import LazyTables
from analysis.methods.steps.preparation import FACTS
from analysis.notes import Finding, listing
from analysis.plotting import theme
from analysis.plotting.heatmaps import heatmap, pool_size
from analysis.plotting.plane import Plane, product_points, scatter
from analysis.plotting.text import escaped, shortened
from analysis.plotting.theme import Json
from analysis.views.attributes.on_the_map import correlation_circle
from analysis.views.claims import untested
from analysis.views.frame import Basis, Chart, Display, View
from analysis.views.products.product_map import product_map
from analysis.views.segments import clusters

MOST_PATHS = 6


def external_map(result: Result, display: Display) -> Chart:
    return product_map(result, replace(display, assessor=FACTS, product=None, partials=False))


def dual_products(result: Result, display: Display) -> Chart:
    """The products, on the axes of the attributes' map."""
    tables = {name.removeprefix("product_"): own for name, own in result.stored.items()}
    tables |= {name: result.tables[f"product_{name}"] for name in ("scores", "partial_scores")}
    chart = product_map(replace(result, tables=LazyTables(tables)), display)
    return replace(chart, finding=untested(chart.finding.fact), details=())


def set_maps(result: Result, display: Display) -> Chart:
    sizes = result.tables["set_weights"]["size"]
    notes = [f"n = {size}" for size in sizes]
    figure, table, height = clusters.small_maps(result, "set", notes, display)
    dimensions = result.tables["set_scores"].shape[1]
    return Chart(figure, Finding(_alike(result.tables["set_rv"], "set")), table, height, dimensions)


def set_rv(result: Result, display: Display) -> Chart:
    table, weights = result.tables["set_rv"], result.tables["set_weights"]["weight"]
    shares = listing(f"{name} {weight:.0%}" for name, weight in weights.items())
    figure = heatmap(table, display, title="RV", symmetric=True)
    return Chart(figure, Finding(f"Shares in the common map: {shares}."), table)


def column_weights(result: Result, display: Display) -> Chart:
    """ANISOSTATIS's weights, as multiples of an equal share."""
    weights = result.tables["column_weights"]["weight"]
    order = [weights.index.unique(level) for level in ("assessor", "attribute")]
    table = (weights * len(weights)).unstack().reindex(index=order[0], columns=order[1])
    limits = (0, float(weights.max() * len(weights)))
    figure = heatmap(table.T, display, title="× an equal share", limits=limits, number_format=".1f")
    usual = table.mean()
    finding = f"On average {usual.idxmax()} counts most, and {usual.idxmin()} least."
    return Chart(figure, Finding(finding), result.tables["column_weights"])


def slice_map(result: Result, display: Display) -> Chart:
    """The slices in order of the target: the compromise's path, and each table's."""
    scores, partial = result.tables["slice_scores"], result.tables["slice_partial_scores"]
    axes, tables = display.shown_axes(scores.shape[1]), partial.index.unique("assessor").tolist()
    xy, own = axes.xy(scores), axes.xy(partial).reshape(len(tables), -1, 2)
    few, everyone = len(tables) <= MOST_PATHS, own.reshape(-1, 2)
    framed = everyone if few else np.quantile(everyone, [0.05, 0.95], axis=0)
    plane = Plane.filling(display, xy, framed)
    colours = dict(zip(tables, theme.COLOURS, strict=False)) if few else {}
    hover = np.array([f"{escaped(who)}: {escaped(part)}" for who, part in partial.index])
    traces: list[Json] = []
    for path, words, colour in zip(own, np.split(hover, len(own)), colours.values(), strict=False):
        # The marks grow with the target, so each path shows its direction.
        sizes = np.linspace(4, 10, len(path)).tolist()
        dots = theme.points(path, words.tolist(), color=colour, size=sizes, opacity=1)
        traces += [theme.lines([path], colour), dots]
    traces += [] if few else [theme.points(everyone, hover.tolist(), color=theme.FAINT, size=3)]
    labels = plane.labels(xy, scores.index.tolist(), avoid=everyone, halo=True)
    marks = theme.points(xy, list(map(escaped, scores.index)), color=theme.INK, size=10)
    target = result.options["target"]
    named = {shortened(name, 12): colour for name, colour in colours.items()}
    others = theme.legend(named, "●") or "grey: each table"
    key = f"Black: slices of {escaped(shortened(target))} · {others}"
    titles = axes.titles(result.tables["eigenvalues"])
    traces += [theme.lines([xy], theme.INK, 2), *labels, marks]
    r = correlations(xy[:, :1], np.arange(len(xy))[:, None] * 1.0).item()
    course = "rises" if r > 0.8 else "falls" if r < -0.8 else "does not change steadily"
    finding = f"Dimension {axes[0]} {course} with {target}"
    if few and len(tables) > 1:
        finding += f"; the link is closest in {result.tables['links']['explained'].idxmax()}"
    whole = pd.concat([pd.concat({"Compromise": scores}, names=["assessor"]), partial])
    figure, table = plane.figure(traces, titles, key), axes.of(whole)
    table = table.rename_axis(["table", "slice"])
    return Chart(figure, untested(f"{finding}."), table, dimensions=scores.shape[1])


def table_similarity(result: Result, display: Display) -> Chart:
    table = result.tables["rv"].rename_axis("table")
    drawn = result.similarities("rv").pooled(pool_size(len(table))).table
    figure = heatmap(drawn, display, title="RV", symmetric=True)
    return Chart(figure, Finding(_alike(table, "table")), table)


def target_fit(result: Result, display: Display) -> Chart:
    """The target against each product's place on the first dimension."""
    target = str(result.options["target"])
    table = result.tables["slices"].join(result.tables["product_scores"]["Dim 1"])
    xy = table[["Dim 1", "target"]].to_numpy()
    r = correlations(xy[:, :1], xy[:, 1:]).item()
    marks, titles = product_points(xy, table.index, display), ["Dimension 1", escaped(target)]
    figure = scatter(xy, table.index.tolist(), marks, titles, result.title, display)
    finding = untested(
        f"Dimension 1 has a correlation of {r:.2f} with {target}. It was fitted to these same "
        "products, so new ones would follow it less well."
    )
    return Chart(figure, finding, table)


def _alike(rv: pd.DataFrame, noun: str) -> str:
    if len(rv) == 1:
        return f"There is one {noun}, so none to compare it with."
    first, second = np.triu_indices(len(rv), 1)
    between = rv.to_numpy()[first, second]
    at = between.argmin()
    pair = f"{rv.index[first[at]]} and {rv.index[second[at]]}"
    if len(rv) == 2:
        return f"{pair} have an RV of {between[at]:.2f}, where 1 is identical."
    return f"The {noun}s' mean RV is {between.mean():.2f}; {pair} have least ({between[at]:.2f})."


VIEWS = {
    "external_map": View(
        "The measurements against the panel",
        "Solid marks are the panel's products, and open ones are where the external table puts "
        "them. Short lines mean that the measurements tell the same story.",
        lambda study, display: external_map(study.result(), display),
        uses=("axes",),
    ),
    "dual_products": View(
        "Products on the same axes",
        "A product lies on the side of the attributes on which it scores high.",
        lambda study, display: dual_products(study.result(), display),
        uses=("axes", "partials", "assessor", "product"),
    ),
    "column_weights": View(
        "Weight of each attribute, by assessor",
        "Dark cells are scores that go with the rest of the panel's, and so count for more.",
        lambda study, display: column_weights(study.classical(), display),
        Basis.NONE,
        wide=True,
    ),
    "set_maps": replace(
        clusters.VIEWS["cluster_maps"],
        title="Product map of each set",
        guide="Each set of assessors has its own map, weighted to resemble the other sets' as far "
        "as it can. Compare which products lie together, rather than where they lie.",
        draw=lambda study, display: set_maps(study.classical(), display),
        basis=Basis.NONE,
    ),
    "set_rv": View(
        "Agreement between sets (RV)",
        "Sets with an RV near 1 see the products in the same way.",
        lambda study, display: set_rv(study.classical(), display),
        Basis.NONE,
    ),
    "slice_map": View(
        "Slices of the target",
        "A slice is the products with a similar value of the target. The black path joins them in "
        "order. Each other path is one session or assessor, with marks that grow with the target; "
        "the longer it is along a dimension, the more that table tells of it.",
        lambda study, display: slice_map(study.result(), display),
        uses=("axes",),
        names_method=True,
    ),
    "target_correlations": View(
        "Attributes and the target",
        "Slices on the side that an attribute points to score high on it, once the other "
        "attributes are allowed for. Short ones tell little, or tell it in some tables only.",
        lambda study, display: correlation_circle(
            study.result(), study.tests(), display, "with the slices, other attributes allowed for"
        ),
        Basis.SLIDER | Basis.TESTS,
        uses=("axes",),
    ),
    "table_similarity": View(
        "Similarity of the tables (RV)",
        "Two sessions or assessors have an RV near 1 when the same attributes go with the target.",
        lambda study, display: table_similarity(study.classical(), display),
        Basis.NONE,
    ),
    "target_fit": View(
        "The target along dimension 1",
        "Each product's place on the first dimension, against its value of the target. The link "
        "need not be a straight line.",
        lambda study, display: target_fit(study.result(), display),
        uses=("product",),
    ),
}
