"""The CLUSTATIS tree and its cut."""

from collections import defaultdict
from typing import TypeAlias

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.clustering.tree import Tree
from analysis.methods.frame.method import Result
from analysis.plotting import theme
from analysis.plotting.categories import label_axis
from analysis.plotting.text import escaped
from analysis.plotting.theme import Json
from analysis.views.frame import Basis, Chart, Display, View
from analysis.views.segments.verdict import verdict

Path: TypeAlias = list[tuple[float, float]]

TRUNK, GAP = -1, (np.nan, np.nan)
MOST_DOTS = 200  # more would hide one another, and take a browser seconds to draw


def dendrogram(segments: Result, display: Display) -> Chart:
    """Branches take the colour of their cluster, and each leaf that of its final one."""
    order, count = leaf_order(segments), int(segments.options["clusters"])
    clusters = segments.tables["clusters"]["cluster"].loc[order]
    # A merge can cost less than the one before; drawing it no lower keeps the cut a straight line.
    heights = np.maximum.accumulate(segments.tables["merges"]["height"].to_numpy())
    top = 1.06 * heights.max(initial=0.0) or 1.0
    level = float(np.mean([0.0, *heights, 1.03 * top][len(order) - count :][:2]))
    width = 1.6 if len(order) <= 40 else 1.1 if len(order) <= 300 else 0.6
    traces = [
        theme.lines([path], theme.MUTED if key == TRUNK else theme.cluster_colour(key), width)
        for key, path in _branches(segments, heights).items()
    ]
    if count > 1:
        across = [(-0.5, level), (len(order) - 0.5, level)]
        traces.append(theme.lines([across], theme.INK, 1, "dash"))
    traces.append(_leaves(clusters, step := -(-len(order) // MOST_DOTS), display))
    room, marked = display.width - 62, display.assessor
    x, bottom = label_axis(order, room, across=True, marked=marked, named=step == 1)
    y = theme.axis("Cost of joining", range=[-0.03 * top, top])
    scaled = " · standardised" if segments.options.get("scale") else ""
    aside = ", grey if set aside" if (clusters == 0).any() else ""
    marks = "Dashed: the cut · dots: final segment" if count > 1 else "Undivided · dots: assessors"
    key = marks + f", 1 in {step}" * (step > 1) + aside + scaled
    layout = {"xaxis": x | {"showline": False, "ticks": ""}, "yaxis": y}
    figure = theme.figure(traces, (52, 10, 22, bottom), annotations=[theme.caption(key)], **layout)
    cut = tree_cut(segments).loc[order]
    table = pd.DataFrame({"cluster": clusters, "cluster in the tree": cut})
    return Chart(figure, verdict(segments), table.join(_merged_into(segments)))


def leaf_order(segments: Result) -> list[str]:
    return segments.tables["tree_order"]["position"].sort_values().index.tolist()


def tree_cut(segments: Result) -> pd.Series:
    """Each assessor's cluster before consolidation."""
    assessors, merges = segments.tables["tree_order"].index, segments.tables["merges"]
    sides = [assessors.get_indexer(pd.Index(merges[side])) for side in ("first", "second")]
    pairs = np.column_stack(sides)
    tree = Tree(pairs, merges["height"].to_numpy())
    return pd.Series(tree.cut(int(segments.options["clusters"])), assessors)


def _branches(segments: Result, heights: Floats) -> dict[int, Path]:
    """The brackets of the merges, by the cluster whose colour they take.

    A browser makes an element of each unbroken line, so one line goes round a whole branch.
    """
    cut, final = tree_cut(segments), segments.tables["clusters"]["cluster"]
    kept = final.loc[cut.index][lambda cluster: cluster > 0]
    usual = kept.groupby(cut).agg(lambda members: members.mode().iloc[0]).to_dict()
    branch, merges = cut.to_dict(), segments.tables["merges"]
    tours = {name: [(float(x), 0.0)] for x, name in enumerate(leaf_order(segments))}
    below = len(tours) - int(segments.options["clusters"])
    hidden = float(heights.max(initial=0.0)) / 150 * (len(tours) > MOST_DOTS)  # behind the dots
    paths: dict[int, Path] = defaultdict(list)
    steps = zip(merges["first"].tolist(), merges["second"].tolist(), heights.tolist(), strict=True)
    for step, (first, second, height) in enumerate(steps):
        left, right = tours[first], tours.pop(second)
        a, b = (left[0][0], height), (right[0][0], height)
        tours[first] = [tip := ((a[0] + b[0]) / 2, height)]
        if step < below:
            tours[first] += [a, *left, a, b, *right, b, tip] * (height >= hidden)
        else:
            paths[TRUNK] += [left[0], a, b, right[0], GAP]
        if step == below - 1:
            for name, tour in tours.items():
                paths[int(usual.get(branch[name], 0))] += [*tour, GAP] * (len(tour) > 1)
    return {key: path[:-1] for key, path in paths.items() if path}


def _leaves(clusters: pd.Series, step: int, display: Display) -> Json:
    size = float(np.clip((display.width - 62) / len(clusters), 4, 9))
    shown = (np.arange(len(clusters)) % step == 0) | (clusters.index == display.assessor)
    clusters = clusters[shown]
    names = clusters.index.tolist()
    hover = [
        f"<b>{escaped(n)}</b><br>{f'segment {c}' if c else 'set aside'}"
        for n, c in clusters.items()
    ]
    trace = theme.points(
        [(x, 0) for x in np.flatnonzero(shown).tolist()],
        hover,
        color=[theme.cluster_colour(cluster) for cluster in clusters],
        size=[13 if name == display.assessor else size for name in names],
        line={"color": theme.INK, "width": [2 * (name == display.assessor) for name in names]},
        opacity=1,
    )
    return theme.picking(trace | {"cliponaxis": False}, "assessor", names)


def _merged_into(segments: Result) -> pd.DataFrame:
    """The whole tree as two columns: the branch that each one's own branch joins, and where."""
    merges = segments.tables["merges"].set_index("second")
    return merges[["first", "height"]].set_axis(["joins the branch of", "at height"], axis=1)


VIEWS = {
    "dendrogram": View(
        "Tree of assessors",
        "Assessors who join low down see the products alike. A long climb to the next join "
        "suggests separate segments. A dot in another colour than its branch moved when the "
        "segments were refined; grey ones were set aside.",
        lambda study, display: dendrogram(study.segments(), display),
        Basis.SEGMENTS,
        ("assessor",),
        on_screen="Click a dot to see that assessor.",
    ),
}
