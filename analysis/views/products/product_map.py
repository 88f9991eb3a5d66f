"""The map of products, with the assessors' partial points."""

from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics.testing import confidence_percent
from analysis.methods.frame.method import Result
from analysis.notes import Finding, Weight, listing
from analysis.plotting import theme
from analysis.plotting.plane import Axes, Plane, product_points
from analysis.plotting.text import escaped, joined, shortened
from analysis.plotting.theme import Json
from analysis.views.claims import on_tested_map
from analysis.views.frame import Basis, Chart, Display, Menu, Results, View
from analysis.views.products import confidence
from analysis.views.products.reading import (
    NOTHING,
    SHADED,
    Describers,
    axis_titles,
    describers,
    reading,
    shading,
    spoken_of,
)

MOST_SPOKES = 2500  # partial points; beyond this, an even sample of assessors is drawn
DENSE = 200
OPEN = "square-open"
MOST_ARROWS, AREA_AN_ARROW = 16, 11_000  # square pixels
WORTH_DRAWING = 0.2  # the share of an attribute's variation that the map shows


def product_map(
    result: Result, display: Display, tests: Result | None = None, words: Describers = NOTHING
) -> Chart:
    """Products on two dimensions of the compromise, with what describes them."""
    scores = result.tables["scores"]
    axes, names = display.shown_axes(scores.shape[1]), scores.index.tolist()
    xy, partial = axes.xy(scores), _chosen_partials(result, display)
    sampled, colours = _sample(partial), display.marks(names)[0]
    own = axes.xy(sampled) if len(sampled) else np.zeros((0, 2))
    # Framing every one of a large panel's points would squeeze the products into a knot.
    framed = np.quantile(own, [0.06, 0.94], axis=0) if len(own) > DENSE else own
    rings, said = _ellipses(result, None if len(own) else tests, xy, axes, display)
    extra, tints, meaning = _placed(result, colours)
    placed = axes.xy(extra)
    plane = Plane.filling(display, xy, framed, placed, *rings)
    arrows = _arrows(NOTHING if len(own) else words, axes, plane, scores)
    plane = Plane.filling(display, xy, framed, placed, arrows.to_numpy(), *rings)
    shades, outlines = shading(None if len(own) else tests, xy, names, plane, display)
    shafts = np.linspace(0.3, 0.95, 6)[:, None, None] * arrows.to_numpy()
    labels = plane.labels(
        np.vstack([xy, placed, arrows]),
        [*names, *extra.index, *arrows.index],
        colours=[*colours, *tints, *[theme.MUTED] * len(arrows)],
        avoid=np.vstack([own, shafts.reshape(-1, 2), *outlines]),
        halo=len(own) > len(names) or len(rings) + len(arrows) + len(shades) > 0,
        leading=len(names) + len(extra),
    )
    tips = arrows[arrows.index.isin(labels[-1]["meta"]["labels"])]
    others = theme.points(placed, list(map(escaped, extra.index)), color=tints, size=8, symbol=OPEN)
    traces = [
        *shades,
        *(theme.area(ring, colour) for ring, colour in zip(rings, colours, strict=False)),
        *_lines_to(tips),
        *_spokes(sampled, own, xy, names, display),
        *labels,
        *[others] * bool(len(extra)),  # even an empty trace slows the slider
        product_points(xy, scores.index, display, 11),
    ]
    lines = f"lines: {'the clearest ' * (len(tips) < len(words.along))}{words.noun}"
    keys = _key(result, sampled, partial, display), lines * bool(len(tips)), SHADED * bool(shades)
    titles = axis_titles(result, axes, words, display)
    figure, table = plane.figure(traces, titles, joined(*keys, *said, *meaning)), axes.of(scores)
    table = pd.concat([table, axes.of(extra)]) if len(extra) else table
    if len(partial):
        whole = pd.concat({"Compromise": table}, names=["assessor"])
        table = pd.concat([whole, axes.of(partial)])
    finding, details = reading(result, tests, axes, words)
    if len(partial) > 0 and display.assessor in partial.index.unique("assessor"):
        finding, details = Finding(_assessor_finding(result, display, own, xy)), ()
    marks = {
        "partials": len(partial),
        "ellipses": len(rings),
        "groups": len(shades),
        "arrows": len(tips),
    }
    drawn = frozenset(filter(marks.get, marks))
    return Chart(figure, finding, table, dimensions=scores.shape[1], drawn=drawn, details=details)


def tested_map(study: Results, display: Display) -> Chart:
    """What is said of one assessor claims nothing, but gives way to a warning of noise."""
    result, tests = study.result(), study.tests()
    chart = product_map(result, display, tests, describers(result, tests, study.active()))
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


def _ellipses(
    result: Result, tests: Result | None, xy: Floats, axes: Axes, display: Display
) -> tuple[Floats, list[str]]:
    """And the words that explain them."""
    if tests is None or display.ellipses == "none" or "score_ratios" not in tests.tables:
        return np.zeros((0, 1, 2)), []
    if result.is_sparse:
        return np.zeros((0, 1, 2)), ["no ellipses when sparse"]
    rings = confidence.outlines(tests, xy, axes, display.ellipses)
    optimistic = " (optimistic)" * (display.ellipses == "partial")
    return rings, [f"{confidence_percent()} ellipses{optimistic}"] * bool(len(rings))


def _arrows(words: Describers, axes: Axes, plane: Plane, scores: pd.DataFrame) -> pd.DataFrame:
    """Tips, as many as stay legible: of those in the finding and the axes' names, then the rest."""
    if not len(words.along) or len(axes) < 2:
        return pd.DataFrame(np.zeros((0, 2)))
    along, xy, names = axes.of(words.along), axes.xy(scores), scores.index
    letters = np.mean([len(str(name)) for name in along.index])
    room = plane.area[0] * plane.area[1] / (AREA_AN_ARROW * max(letters / 14, 1))
    room -= sum(max(len(name) / 14, 1) for name in names) / 3
    poles = [words.pole(axis, sign)[:2] for axis in axes for sign in (1, -1)]
    naming = [name for turn in zip_longest(*poles) for name in turn if name is not None]
    naming = [*spoken_of(scores, axes[0], words), *naming]
    well_shown = along.index[(along**2).sum(axis=1) >= WORTH_DRAWING]
    along = along.loc[
        list(dict.fromkeys([*naming, *well_shown]))[
            : int(np.clip(room, 6 if room >= 3 else 4, MOST_ARROWS))
        ]
    ]
    # They fill the map, and enlarge it a little if the products lie all to one side.
    furthest = np.linalg.norm(xy, axis=1).max()
    return along * np.clip(plane.reach(along.to_numpy()), 0.62 * furthest, 1.1 * furthest)


def _lines_to(tips: pd.DataFrame) -> list[Json]:
    xy, hover = tips.to_numpy(), list(map(escaped, tips.index))
    shafts = theme.lines(np.stack([0 * xy, xy], axis=1), "#ccd3db")
    return [shafts, theme.points(xy, hover, color="#8994a1", size=4)] if len(tips) else []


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


def method_key(result: Result, display: Display) -> str:
    """The method and its sparsities, so that a downloaded map says what it is."""
    if display.client:  # the foot of the slide does
        return ""
    sides = {"sparsity": "sparsity", "row_sparsity": "rows"}
    own = {word: result.options.get(name) for name, word in sides.items()}
    used = [f"{word} {value:g}" for word, value in own.items() if value]
    return ", ".join([result.title, *used])


def _key(result: Result, sampled: pd.DataFrame, partial: pd.DataFrame, display: Display) -> str:
    key = method_key(result, display)
    if not len(partial):
        return key
    drawn, everyone = sampled.index.unique("assessor"), partial.index.unique("assessor")
    if len(drawn) == 1:
        return joined(key, f"○ as seen by {escaped(shortened(drawn[0]))}")
    who = "each assessor" if len(drawn) == len(everyone) else "a sample of assessors"
    return joined(key, f"○ {who}{'; the furthest lie outside' if len(sampled) > DENSE else ''}")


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
BIPLOT = {
    "arrows": "A product scores high on the lines that point its way, and low on those that point "
    "away.",
    "groups": "No two products in one ring clearly differ overall.",
}
VIEWS = {
    "map": View(
        "Product map",
        MAP_GUIDE,
        tested_map,
        Basis.SLIDER | Basis.TESTS,
        ("axes", "partials", "ellipses", "unjoined", "assessor", "product"),
        if_drawn={
            "partials": "An assessor's points show where that person alone would put each product: "
            "the shorter the lines, the better the agreement. On a sparse map the few who are kept "
            "carry each dimension alone, so their lines are long whatever their agreement.",
            "ellipses": ELLIPSE_GUIDE,
            **BIPLOT,
        },
        names_method=True,
    ),
    "means_map": View(
        "Product map",
        MAP_GUIDE,
        tested_map,
        Basis.SLIDER | Basis.TESTS,
        uses=("axes", "unjoined", "product"),
        if_drawn=BIPLOT,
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
        tested_map,
        Basis.SLIDER | Basis.TESTS,
        if_drawn={
            "partials": "An assessor's points are their own picture, turned and resized to fit.",
            **BIPLOT,
        },
        uses=("axes", "partials", "unjoined", "assessor", "product"),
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
