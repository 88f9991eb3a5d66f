"""Correspondence maps: rows and columns together, and groups with their ellipses."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics.testing import confidence_percent, level
from analysis.methods.frame.method import Result
from analysis.notes import Evidence, Finding, listing
from analysis.plotting import theme
from analysis.plotting.heatmaps import heatmap
from analysis.plotting.plane import Axes, Plane, plot_area, product_points
from analysis.plotting.text import escaped, joined
from analysis.plotting.theme import Json
from analysis.views.attributes.differences import telling_attributes
from analysis.views.claims import map_test, of_map, passed, reading_the_map, tested, weakest
from analysis.views.frame import Basis, Chart, Display, View
from analysis.views.products.product_map import BIPLOT, method_key
from analysis.views.products.reading import (
    NOTHING,
    SHADED,
    Describers,
    axis_titles,
    reading,
    shading,
)

SCALINGS = {"symmetric": "Symmetric", "rows": "Rows inside", "columns": "Columns inside"}
MOST_NAMED_ROWS = 40  # more are respondents, and are drawn as a cloud
MOST_DOTS = 3000
AREA_A_LABEL = 8000  # square pixels
COLUMN = "#4a5563"


def joint_map(
    result: Result, display: Display, tests: Result | None = None, noun: str = "attributes"
) -> Chart:
    """In an asymmetric map one set has unit variance, and the other lies at its averages."""
    tables = result.tables
    axes = display.shown_axes(tables["scores"].shape[1])
    rows = tables["standard_scores" if display.scaling == "columns" else "scores"]
    columns = tables["loadings" if display.scaling == "rows" else "column_scores"]
    weight = axes.of(tables["column_contributions"]).max(axis=1).to_numpy()
    extra = _supplementary(result, display)
    row_xy, column_xy, extra_xy = (axes.xy(t) for t in (rows, columns[weight > 0], extra))
    area, cloud = plot_area(display), len(rows) > MOST_NAMED_ROWS
    row_names, column_names = rows.index.tolist(), columns.index[weight > 0].tolist()
    named, words = [] if cloud else row_names, _describers(result, tests)
    room = int(area[0] * area[1] / AREA_A_LABEL - len(named) / 2) - len(extra)
    room = 0 if result.data.rules.groups else max(room, 8)  # a sorter's group numbers say nothing
    leading = np.sort(np.argsort(-weight[weight > 0], kind="stable")[:room])
    plane = Plane.filling(
        display, row_xy, column_xy[leading] if len(leading) else column_xy, extra_xy
    )
    shades, outlines = shading(tests, row_xy, row_names, plane, display)
    places = np.vstack([row_xy[: len(named)], extra_xy, column_xy[leading]])
    names = [*named, *extra.index, *(column_names[at] for at in leading)]
    colours = [*display.marks(named)[0], *[theme.MUTED] * (len(leading) + len(extra))]
    avoid = np.vstack([column_xy[:0], *outlines])
    labels = plane.labels(
        places, names, colours=colours, avoid=avoid, halo=True, leading=len(named)
    )
    square: Json = {"symbol": "square-open", "size": 8, "color": COLUMN}
    rest = np.delete(np.arange(len(column_xy)), leading)[: 0 if display.client else None]
    traces = [
        *shades,
        *([_cloud(row_xy, row_names, theme.FAINT)] if cloud else []),
        *(
            theme.crosses(column_xy[own], [escaped(column_names[at]) for at in own], *look)
            for own, look in ((rest, ("#ccd3db", 4, 1)), (leading, (COLUMN, 6, 1.3)))
        ),
        theme.points(extra_xy, list(map(escaped, extra.index)), **square),
        *labels,
        *([] if cloud else [product_points(row_xy, rows.index, display, 11)]),
    ]
    noun = "terms" if result.data.rules.ticks and noun == "attributes" else noun
    noun = "categories" if columns.index.name == "category" else noun
    kept = f" ({len(column_names)} of {len(columns)} kept)" * (len(column_names) < len(columns))
    some = f", the {len(leading)} clearest named" * (0 < len(leading) < len(column_names))
    key = joined(
        method_key(result, display),
        f"crosses: {noun}{kept}{some}" * bool(len(leading) + len(rest)),
        SHADED * bool(shades),
        "□ supplementary" * bool(len(extra)),
        SCALINGS[display.scaling].lower() * (display.scaling != "symmetric"),
    )
    figure = plane.figure(traces, axis_titles(result, axes, words, display), key)
    sets = {"row": rows, "column": columns, "supplementary": extra}
    table = axes.of(pd.concat(sets, names=["set", "name"]))
    finding, details = _reading(result, tests, axes, words)
    drawn = frozenset(["groups"] if shades else [])
    return Chart(figure, finding, table, dimensions=rows.shape[1], drawn=drawn, details=details)


def group_map(result: Result, display: Display, tests: Result | None) -> Chart:
    """Groups, the bootstrap ellipse of each one's centre, and their members."""
    scores, members = result.tables["scores"], result.tables["member_scores"]
    axes, names = display.shown_axes(scores.shape[1]), scores.index.tolist()
    xy, own = axes.xy(scores), axes.xy(members)
    colours = theme.product_marks(names, ())[0]
    outlines = [
        _ellipse(result, name, axes) + centre for name, centre in zip(names, xy, strict=True)
    ]
    framed = np.vstack([xy, *outlines, np.quantile(own, [0.1, 0.9], axis=0)])
    plane, groups = Plane.filling(display, framed), result.tables["groups"]["group"]
    traces: list[Json] = []
    for name, colour, outline in zip(names, colours, outlines, strict=True):
        inside = (groups == name).to_numpy()
        traces += [
            _cloud(own[inside], members.index[inside].tolist(), colour),
            theme.area(outline, colour),
        ]
    labels = plane.labels(xy, names, colours=colours, avoid=np.vstack(outlines)[::2], halo=True)
    traces += [*labels, product_points(xy, scores.index, display)]
    key = f"{confidence_percent()} ellipses of the centres · dots: members"
    words, key = _describers(result, tests), joined(method_key(result, display), key)
    figure = plane.figure(traces, axis_titles(result, axes, words, display), key)
    table = axes.of(pd.concat({"group": scores, "member": members}, names=["set", "name"]))
    finding, details = _reading(result, tests, axes, words)
    return Chart(figure, finding, table, dimensions=scores.shape[1], details=details)


def confusion(validated: Result, tests: Result | None, display: Display) -> Chart:
    """Where each group's members end up when each is left out and then assigned."""
    from scipy.special import bdtrc

    table, summary = validated.tables["leave_one_out_confusion"], validated.summary
    key = "Rows: true group · columns, in the same order: assigned"
    counts: Json = {"title": "Count", "limits": (0, None), "number_format": ".0f"}
    figure = heatmap(table, display, **counts, symmetric=True, key=key)
    total, largest = table.to_numpy().sum(), table.sum(axis=1).max()
    said = (
        f"{summary['leave_one_out_accuracy']:.0%} go to their own group when left out, and "
        f"{summary['accuracy']:.0%} when not; always naming the largest group gives "
        f"{largest / total:.0%}."
    )
    p = float(bdtrc(np.trace(table) - 1, total, largest / total))
    test = Evidence("binomial test against the largest group", p)
    finding = tested(
        said, weakest(test, map_test(tests)), f"The groups are not clearly told apart: {said}"
    )
    both = {"left out": table, "all included": validated.tables["confusion"]}
    return Chart(figure, finding, pd.concat(both, names=["assigned"]))


def _supplementary(result: Result, display: Display) -> pd.DataFrame:
    tables, singular = result.tables, np.sqrt(result.tables["eigenvalues"]["eigenvalue"].to_numpy())
    if "supplementary_scores" not in tables:
        return tables["scores"].iloc[:0]
    rows = tables["supplementary_scores"].div(singular if display.scaling == "columns" else 1)
    column_scale = singular if display.scaling == "rows" else 1
    columns = tables["supplementary_column_scores"].div(column_scale)
    return pd.concat([rows, columns])


def _cloud(xy: Floats, names: list[str], colour: str) -> Json:
    step = -(-len(xy) // MOST_DOTS)
    hover = list(map(escaped, names[::step]))
    return theme.points(xy[::step], hover, color=colour, size=4, opacity=0.45)


def _ellipse(result: Result, group: str, axes: Axes) -> Floats:
    whole, shown = result.tables["group_covariances"].loc[group].to_numpy(), np.array(axes) - 1
    covariance = np.zeros((2, 2))
    covariance[: len(axes), : len(axes)] = whole[shown[:, None], shown]
    values, vectors = np.linalg.eigh(covariance)
    turn = np.linspace(0, 2 * np.pi, 49)
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    return circle * np.sqrt(-2 * np.log(level()) * np.maximum(values, 0)) @ vectors.T


def _describers(result: Result, tests: Result | None) -> Describers:
    """A column describes an end of an axis if it does much to build that axis."""
    tables, whole = result.tables, map_test(tests)
    if result.data.rules.groups or (whole and not passed(whole)):
        return NOTHING
    shares = tables["column_contributions"] * np.sign(tables["column_scores"])
    if "attribute_tests" in tables:
        shares = shares[shares.index.isin(telling_attributes(result))]
    largest = shares.abs().max().replace(0, 1)
    along = np.sign(shares) * (shares.abs() / largest) ** 0.25  # an eighth of the largest will do
    noun = "terms" if result.data.rules.ticks else "columns"
    return Describers(
        pd.DataFrame(along), tables.get("means"), noun, tables.get("characteristic_p")
    )


def _reading(
    result: Result, tests: Result | None, axes: Axes, words: Describers
) -> tuple[Finding, tuple[Finding, ...]]:
    """Rows too many to name are respondents, so the columns are read instead."""
    finding, details = reading(result, tests, axes, words)
    if len(result.tables["scores"]) <= MOST_NAMED_ROWS:
        return finding, details
    across, *up = (
        " against ".join(listing(words.pole(axis, sign)[:2]) or "the rest" for sign in (1, -1))
        for axis in axes
    )
    second = [of_map(f"The second contrast is {own}.", tests, axes[1]) for own in up]
    held = (own for own in second if own.claim)
    return Finding(f"The main contrast is {across}."), (*held, *details[-1:])


VIEWS = {
    "joint_map": View(
        "Product map",
        "Dots that lie close together have similar profiles, and go with the crosses that lie in "
        "their direction from the centre.",
        lambda study, display: joint_map(study.result(), display, study.tests()),
        uses=("axes", "scaling", "unjoined", "product"),
        on_screen="On the symmetric map, the distance from a product to a cross means nothing; "
        "with rows inside, each product lies at the average of its crosses. In MCA, the share of "
        "what the questions have in common is Benzécri's corrected percentage.",
        if_drawn={"groups": BIPLOT["groups"]},
        names_method=True,
    ),
    "group_map": View(
        "Map of groups",
        "Each ellipse holds nearly all the places that a group's centre takes when its members are "
        "resampled. It shows how sure the centre is, not how far the members spread; they are the "
        "small dots, of which the furthest lie outside the frame.",
        lambda study, display: group_map(study.result(), display, study.tests()),
        uses=("axes",),
        names_method=True,
    ),
    "confusion": View(
        "How well the groups are told apart",
        "Each row is left out, the map is made again, and the row goes to the nearest group. The "
        "diagonal counts those that came home. The figure with all rows included flatters the map.",
        lambda study, display: confusion(study.validated(), study.tests(), display),
        Basis.SLIDER | Basis.TESTS,
    ),
}
VIEWS |= {name: reading_the_map(VIEWS[name]) for name in ("joint_map", "group_map")}
