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
from analysis.plotting.text import escaped
from analysis.plotting.theme import Json
from analysis.views.attributes.differences import telling_attributes
from analysis.views.claims import map_test, reading_the_map, tested, weakest
from analysis.views.frame import Basis, Chart, Display, View
from analysis.views.products.product_map import method_key

SCALINGS = {"symmetric": "Symmetric", "rows": "Rows inside", "columns": "Columns inside"}
MOST_NAMED_ROWS = 40  # more are respondents, and are drawn as a cloud
MOST_DOTS = 3000
AREA_A_LABEL = 3400  # square pixels
COLUMN = "#4a5563"


def joint_map(result: Result, display: Display, noun: str = "attributes") -> Chart:
    """In an asymmetric map one set has unit variance, and the other lies at its averages."""
    tables = result.tables
    axes = display.shown_axes(tables["scores"].shape[1])
    rows = tables["standard_scores" if display.scaling == "columns" else "scores"]
    columns = tables["loadings" if display.scaling == "rows" else "column_scores"]
    weight = axes.of(tables["column_contributions"]).max(axis=1).to_numpy()
    extra = _supplementary(result, display)
    row_xy, column_xy, extra_xy = (axes.xy(t) for t in (rows, columns[weight > 0], extra))
    area, cloud = plot_area(display), len(rows) > MOST_NAMED_ROWS
    plane = Plane.filling(display, row_xy, column_xy, extra_xy)
    row_names, column_names = rows.index.tolist(), columns.index[weight > 0].tolist()
    named = [] if cloud else row_names
    room = max(int(area[0] * area[1] / AREA_A_LABEL) - len(named) - len(extra), 10)
    leading = np.sort(np.argsort(-weight[weight > 0], kind="stable")[:room])
    places = np.vstack([row_xy[: len(named)], column_xy[leading], extra_xy])
    names = [*named, *(column_names[at] for at in leading), *extra.index]
    colours = [*display.marks(named)[0], *[COLUMN] * (len(leading) + len(extra))]
    labels = plane.labels(places, names, colours=colours, avoid=column_xy)
    square: Json = {"symbol": "square-open", "size": 8, "color": COLUMN}
    traces = [
        *([_cloud(row_xy, row_names, theme.FAINT)] if cloud else []),
        theme.crosses(column_xy, list(map(escaped, column_names)), COLUMN, 6, 1.3),
        theme.points(extra_xy, list(map(escaped, extra.index)), **square),
        *labels,
        *([] if cloud else [product_points(row_xy, rows.index, display)]),
    ]
    noun = "categories" if columns.index.name == "category" else noun
    kept = f" ({len(column_names)} of {len(columns)} kept)" * (len(column_names) < len(columns))
    key = f"{method_key(result)} · crosses: {noun}{kept}" + " · □ supplementary" * bool(len(extra))
    key += f", {len(leading)} named" if len(leading) < len(column_names) and not len(extra) else ""
    key += "" if display.scaling == "symmetric" else f" · {SCALINGS[display.scaling].lower()}"
    figure = plane.figure(traces, axes.titles(tables["eigenvalues"]), key)
    sets = {"row": rows, "column": columns, "supplementary": extra}
    table = axes.of(pd.concat(sets, names=["set", "name"]))
    return Chart(figure, Finding(_finding(result, axes)), table, dimensions=rows.shape[1])


def group_map(result: Result, display: Display) -> Chart:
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
    key = f"{method_key(result)} · {confidence_percent()} ellipses of the centres · dots: members"
    figure = plane.figure(traces, axes.titles(result.tables["eigenvalues"]), key)
    table = axes.of(pd.concat({"group": scores, "member": members}, names=["set", "name"]))
    return Chart(figure, Finding(_finding(result, axes)), table, dimensions=scores.shape[1])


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


def _finding(result: Result, axes: Axes) -> str:
    name, tables = f"Dim {axes[0]}", result.tables

    named = len(tables["scores"]) <= MOST_NAMED_ROWS

    def leading(shares: str, scores: str, sign: int) -> str:
        side = tables[shares][name][sign * tables[scores][name] > 0]
        if shares == "column_contributions" and "attribute_tests" in tables:
            side = side[side.index.isin(telling_attributes(result))]
        strong = side[side > side.max() / 3].sort_values(ascending=False, kind="stable")
        return listing(strong.index[: 2 if shares == "column_contributions" else None], 3)

    def end(sign: int) -> str:
        sorts = result.data.rules.groups  # a sorter's group numbers tell the reader nothing
        columns = "" if sorts else leading("column_contributions", "column_scores", sign)
        rows = leading("contributions", "scores", sign) if named else ""
        if rows and columns:
            return f"{rows} ({columns})"
        return (rows if named else columns) or "the rest"

    shown = tables["eigenvalues"].iloc[np.array(axes) - 1].sum()
    # The correction takes off what all the items add, which is too much when some are dropped.
    corrected = None if result.summary["fit"] < 1 else shown.get("benzecri_percent")
    share = f"{shown['percent']:.0f}% of the variation"
    share += f" ({corrected:.0f}% with Benzécri's correction)" if corrected else ""
    return f"Dimension {axes[0]} sets {end(1)} against {end(-1)}; the map shows {share}."


VIEWS = {
    "joint_map": View(
        "Correspondence map",
        "Rows that lie close together have similar profiles, and go with the columns that lie in "
        "their direction from the centre. On the symmetric map, the distance from a row to a "
        "column means nothing; with rows inside, each row lies at the average of its columns.",
        lambda study, display: joint_map(study.result(), display),
        uses=("axes", "scaling", "product"),
        names_method=True,
    ),
    "group_map": View(
        "Map of groups",
        "Each ellipse holds nearly all the places that a group's centre takes when its members are "
        "resampled. It shows how sure the centre is, not how far the members spread; they are the "
        "small dots, of which the furthest lie outside the frame.",
        lambda study, display: group_map(study.result(), display),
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
