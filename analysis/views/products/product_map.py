"""The map of products, with the assessors' partial points."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics.testing import confidence_percent
from analysis.methods.frame.method import Result
from analysis.notes import Finding, Weight, listing
from analysis.plotting import theme
from analysis.plotting.plane import Axes, Plane, product_points
from analysis.plotting.text import escaped, shortened
from analysis.plotting.theme import Json
from analysis.views.attributes.on_the_map import nameable
from analysis.views.claims import on_tested_map
from analysis.views.frame import Basis, Chart, Display, Menu, View
from analysis.views.products import confidence

MOST_SPOKES = 2500  # partial points; beyond this, an even sample of assessors is drawn
DENSE = 200
OPEN = "square-open"
STRONG = 0.6  # the correlation from which an attribute describes one end of an axis


def product_map(result: Result, display: Display, tests: Result | None = None) -> Chart:
    """Products on two dimensions of the compromise."""
    scores = result.tables["scores"]
    axes, names = display.shown_axes(scores.shape[1]), scores.index.tolist()
    xy, partial = axes.xy(scores), _chosen_partials(result, display)
    sampled, colours = _sample(partial), display.marks(names)[0]
    own = axes.xy(sampled) if len(sampled) else np.zeros((0, 2))
    # Framing every one of a large panel's points would squeeze the products into a knot.
    framed = np.quantile(own, [0.06, 0.94], axis=0) if len(own) > DENSE else own
    rings, joins, said = _confidence(result, None if len(own) else tests, xy, axes, display)
    extra, tints, meaning = _placed(result, colours)
    placed = axes.xy(extra)
    plane = Plane.filling(display, xy, framed, placed, *rings)
    busy = len(own) > len(names) or len(rings) + len(joins) > 0
    labels = plane.labels(
        np.vstack([xy, placed]),
        [*names, *extra.index],
        colours=[*colours, *tints],
        avoid=own,
        halo=busy,
    )
    traces = [
        *(theme.area(ring, colour) for ring, colour in zip(rings, colours, strict=False)),
        theme.lines(joins, theme.MUTED, 1.2 if len(joins) < 25 else 0.6),
        *_spokes(sampled, own, xy, names, display),
        *labels,
        theme.points(placed, list(map(escaped, extra.index)), color=tints, size=8, symbol=OPEN),
        product_points(xy, scores.index, display),
    ]
    titles = axes.titles(result.tables["eigenvalues"])
    key = " · ".join([_key(result, sampled, partial), *said, *meaning])
    figure, table = plane.figure(traces, titles, key), axes.of(scores)
    table = pd.concat([table, axes.of(extra)]) if len(extra) else table
    if len(partial):
        whole = pd.concat({"Compromise": table}, names=["assessor"])
        table = pd.concat([whole, axes.of(partial)])
    one = len(partial) > 0 and display.assessor in partial.index.unique("assessor")
    finding = _assessor_finding(result, display, own, xy) if one else _finding(result, tests, axes)
    marks = {"partials": len(partial), "ellipses": len(rings), "joins": len(joins)}
    drawn = frozenset(filter(marks.get, marks))
    return Chart(figure, Finding(finding), table, dimensions=scores.shape[1], drawn=drawn)


def tested_map(result: Result, tests: Result | None, display: Display) -> Chart:
    """What is said of one assessor claims nothing, but gives way to a warning of noise."""
    chart = product_map(result, display, tests)
    judged = on_tested_map(chart, tests, display.shown_axes(chart.dimensions)[0])
    one = "partials" in chart.drawn and display.assessor in chart.table.index.unique("assessor")
    return chart if one and judged.finding.weight is not Weight.WARNING else judged


def partial_map(result: Result, display: Display) -> Chart:
    """The map with one assessor's points: the chosen one, or else the one who agrees least."""
    agreement, placed = _agreement(result), result.tables.get("supplementary_agreement")
    least = str(agreement[agreement != 0].idxmin() if placed is None else placed.index[0])
    assessor = display.assessor if display.assessor in agreement.index else least
    chart = product_map(result, replace(display, assessor=assessor, partials=False, product=None))
    return replace(chart, menus={"assessor": Menu.of(agreement.index, assessor, least)})


def product_plane(
    result: Result, display: Display
) -> tuple[pd.DataFrame, Floats, list[str]] | None:
    """The products' scores, their places on the chosen axes, and those axes' titles."""
    scores = result.tables.get("scores")
    if scores is None or scores.index.name != "product":
        return None
    axes = display.shown_axes(scores.shape[1])
    return scores, axes.xy(scores), axes.titles(result.tables["eigenvalues"])


def _confidence(
    result: Result, tests: Result | None, xy: Floats, axes: Axes, display: Display
) -> tuple[Floats, Floats, list[str]]:
    """Ellipses, joining lines, and the words that explain them."""
    if tests is None or (
        "score_ratios" not in tests.tables and "product_pairs" not in tests.tables
    ):
        return np.zeros((0, 1, 2)), np.zeros((0, 2, 2)), []
    sparse = result.is_sparse
    rings = confidence.outlines(tests, xy, axes, "none" if sparse else display.ellipses)
    joins = confidence.joins(tests, xy, result.tables["scores"].index.tolist())
    joins = joins[:0] if display.unjoined else joins
    optimistic = " (optimistic)" * (display.ellipses == "partial")
    said = [f"{confidence_percent()} ellipses{optimistic}"] * bool(len(rings))
    said += ["no ellipses when sparse"] * (sparse and display.ellipses != "none")
    return rings, joins, said + ["joined: no clear difference"] * bool(len(joins))


def _placed(result: Result, colours: list[str]) -> tuple[pd.DataFrame, list[str], list[str]]:
    """What lies on the map without having shaped it, its colours, and what it is."""
    tables = result.tables
    if "member_scores" in tables:
        groups = tables["scores"].index.get_indexer(pd.Index(tables["groups"]["group"]))
        return tables["member_scores"], [colours[group] for group in groups], ["□ members"]
    extra = tables.get("supplementary_scores", tables["scores"].iloc[:0])
    return extra, [theme.INK] * len(extra), ["□ supplementary"] * bool(len(extra))


def _agreement(result: Result) -> pd.Series:
    names = ("supplementary_agreement", "rv_with_compromise")
    return pd.concat([result.tables[name]["rv"] for name in names if name in result.tables])


def _chosen_partials(result: Result, display: Display) -> pd.DataFrame:
    partial = result.tables.get("partial_scores")
    if partial is None or not (display.assessor or display.product or display.partials):
        return pd.DataFrame()
    placed = result.tables.get("supplementary_partial_scores")
    if placed is not None and display.assessor in placed.index.unique("assessor"):
        partial = placed
    for level, name in enumerate((display.assessor, display.product)):
        if (chosen := partial.index.get_level_values(level) == name).any():
            return partial[chosen]
    return partial if display.partials else pd.DataFrame()


def _sample(partial: pd.DataFrame) -> pd.DataFrame:
    if len(partial) <= MOST_SPOKES:
        return partial
    owner = pd.factorize(partial.index.get_level_values("assessor"))[0]
    return partial[owner % -(-len(partial) // MOST_SPOKES) == 0]


def _spokes(
    partial: pd.DataFrame, own: Floats, xy: Floats, names: list[str], display: Display
) -> list[Json]:
    """A line from each product to each of its partial points; one pair of traces a colour."""
    if not len(partial):
        return []
    assessors, products = (partial.index.get_level_values(level) for level in (0, 1))
    rows = pd.Index(names).get_indexer(products)
    colours = np.array(display.marks(names)[0])[rows]
    dense = len(own) > DENSE
    traces: list[Json] = []
    for colour in dict.fromkeys(colours.tolist()):
        at = colours == colour
        spokes = theme.lines(np.stack([xy[rows[at]], own[at]], axis=1), colour)
        pairs = zip(assessors[at], products[at], strict=True)
        hover = [f"{escaped(product)}, as seen by {escaped(who)}" for who, product in pairs]
        size = 3 if dense else 7 if len(own) <= len(names) else 5
        ends = theme.points(own[at], hover, color=colour, size=size, symbol="circle-open")
        ends = theme.picking(ends, "assessor", assessors[at].tolist())
        traces += [ends | {"opacity": 0.4}] if dense else [spokes | {"opacity": 0.5}, ends]
    return traces


def method_key(result: Result) -> str:
    """The method and its sparsities, so that a downloaded map says what it is."""
    sides = {"sparsity": "sparsity", "row_sparsity": "rows"}
    own = {word: result.options.get(name) for name, word in sides.items()}
    used = [f"{word} {value:g}" for word, value in own.items() if value]
    return ", ".join([result.title, *used])


def _key(result: Result, sampled: pd.DataFrame, partial: pd.DataFrame) -> str:
    key = method_key(result)
    if not len(partial):
        return key
    drawn, everyone = sampled.index.unique("assessor"), partial.index.unique("assessor")
    if len(drawn) == 1:
        return f"{key} · ○ as seen by {escaped(shortened(drawn[0]))}"
    who = "each assessor" if len(drawn) == len(everyone) else "a sample of assessors"
    return f"{key} · ○ {who}{'; the furthest lie outside' if len(sampled) > DENSE else ''}"


def _finding(result: Result, tests: Result | None, axes: Axes) -> str:
    column, scores = f"Dim {axes[0]}", result.tables["scores"]
    described = len(result.tables.get("attribute_correlations", ())) > 1
    along = (
        nameable(result, tests)[column] if described and scores.index.name != "attribute" else None
    )
    places, rows = scores[column].to_numpy(), scores.index.to_numpy()

    def end(sign: int) -> str:
        two = np.argsort(places, kind="stable")[::-sign][:2]
        names = listing(rows[two[sign * places[two] > max(sign * places[two[0]] / 2, 0)]])
        if along is not None and names and (sign * along).max() >= STRONG:
            return f"{names} (more {(sign * along).idxmax()})"
        return names or "the rest"

    shown = result.tables["eigenvalues"]["percent"].to_numpy()[np.array(axes) - 1].sum()
    return (
        f"Dimension {axes[0]} sets {end(1)} against {end(-1)}; "
        f"the map shows {shown:.0f}% of the variation."
    )


def _assessor_finding(result: Result, display: Display, own: Floats, xy: Floats) -> str:
    if not own.any():
        return f"{display.assessor} takes no part in these dimensions, so all points are at zero."
    rv, active = _agreement(result)[str(display.assessor)], result.tables["weights"].index
    grouped = result.summary.get("zero_ratio") and result.tables["column_vectors"].index.nlevels > 1
    if grouped and display.assessor in active:
        shares = result.tables["assessor_contributions"].loc[str(display.assessor)]
        axes = display.shown_axes(len(shares))
        parts = listing(f"{shares.iloc[axis - 1]:.0%} of dimension {axis}" for axis in axes)
        return (
            f"{display.assessor} (RV {rv:.2f}) carries {parts}; the lines show that, not agreement."
        )
    furthest = result.tables["scores"].index[np.linalg.norm(own - xy, axis=1).argmax()]
    return f"{display.assessor} has an RV of {rv:.2f} with the panel, least close on {furthest}."


MAP_GUIDE = (
    "Products that lie close together were perceived alike. The percentages say how much of the "
    "variation each axis shows."
)
ELLIPSE_GUIDE = (
    "An ellipse shows how far a point moves when other assessors are drawn. It is a picture of "
    "stability, and no test."
)
VIEWS = {
    "map": View(
        "Compromise map",
        MAP_GUIDE,
        lambda study, display: tested_map(study.result(), study.tests(), display),
        Basis.SLIDER | Basis.TESTS,
        ("axes", "partials", "ellipses", "unjoined", "assessor", "product"),
        if_drawn={
            "partials": "An assessor's points show where that person alone would put each product: "
            "the shorter the lines, the better the agreement. On a sparse map the few who are kept "
            "carry each dimension alone, so their lines are long whatever their agreement.",
            "ellipses": ELLIPSE_GUIDE,
            "joins": "Whether two products differ is decided by the swap test, on all dimensions; "
            "those that it does not tell apart are joined by a line.",
        },
        names_method=True,
    ),
    "means_map": View(
        "Product map",
        MAP_GUIDE,
        lambda study, display: tested_map(study.result(), study.tests(), display),
        Basis.SLIDER | Basis.TESTS,
        uses=("axes", "product"),
        names_method=True,
    ),
    "partial_map": View(
        "One assessor against the panel",
        "Solid marks are the panel's products and open ones are this assessor's. Long lines show "
        "where they disagree.",
        lambda study, display: partial_map(study.result(), display),
        uses=("axes", "assessor"),
        menus={"assessor": "Assessor"},
        on_screen="Until you choose someone, this is the one who agrees least.",
    ),
    "consensus_map": View(
        "Consensus map",
        MAP_GUIDE,
        lambda study, display: tested_map(study.result(), study.tests(), display),
        Basis.SLIDER | Basis.TESTS,
        if_drawn={
            "partials": "An assessor's points are their own picture, turned and resized to fit."
        },
        uses=("axes", "partials", "assessor", "product"),
        names_method=True,
    ),
}
VIEWS |= {
    "attribute_map": replace(
        VIEWS["map"],
        title="Map of attributes",
        guide="Attributes that lie close together rise and fall together in the assessors' scores; "
        "those opposite each other exclude each other.",
        if_drawn={"ellipses": ELLIPSE_GUIDE},
        uses=("axes", "partials", "ellipses", "assessor"),
    ),
    "canonical_map": replace(
        VIEWS["map"],
        title="Map of groups",
        guide="Groups lie far apart when they differ by much more than the products within a group "
        "do. The members are placed afterwards, on a map that was fitted to them.",
        if_drawn={"ellipses": ELLIPSE_GUIDE},
        uses=("axes", "partials", "ellipses", "assessor"),
    ),
}
