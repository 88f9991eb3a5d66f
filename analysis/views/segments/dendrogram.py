"""The CLUSTATIS tree and its cut."""

from collections import defaultdict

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

TRUNK = -1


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
        theme.lines(paths, theme.MUTED if key == TRUNK else theme.cluster_colour(key), width)
        for key, paths in _branches(segments, heights).items()
    ]
    if count > 1:
        across = [(-0.5, level), (len(order) - 0.5, level)]
        traces.append(theme.lines([across], theme.INK, 1, "dash"))
    traces.append(_leaves(clusters, display))
    x, bottom = label_axis(order, display.width - 62, across=True, marked=display.assessor)
    y = theme.axis("Cost of joining", range=[-0.03 * top, top])
    scaled = " · standardised" if segments.options.get("scale") else ""
    aside = ", grey if set aside" if (clusters == 0).any() else ""
    marks = "Dashed: the cut · dots: final segment" if count > 1 else "Undivided · dots: assessors"
    key = marks + aside + scaled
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


def _branches(segments: Result, heights: Floats) -> dict[int, list[list[tuple[float, float]]]]:
    """The bracket of each merge, grouped by the cluster whose colour it takes."""
    cut, final = tree_cut(segments), segments.tables["clusters"]["cluster"]
    kept = final.loc[cut.index][lambda cluster: cluster > 0]
    usual = kept.groupby(cut).agg(lambda members: members.mode().iloc[0]).to_dict()
    branch, merges = cut.to_dict(), segments.tables["merges"]
    tips = {name: (float(x), 0.0) for x, name in enumerate(leaf_order(segments))}
    below = len(tips) - int(segments.options["clusters"])
    paths = defaultdict(list)
    steps = zip(merges["first"], merges["second"], heights, strict=True)
    for step, (first, second, height) in enumerate(steps):
        left, right = tips[first], tips.pop(second)
        key = int(usual.get(branch[first], 0)) if step < below else TRUNK
        paths[key].append([left, (left[0], height), (right[0], height), right])
        tips[first] = (left[0] + right[0]) / 2, height
    return paths


def _leaves(clusters: pd.Series, display: Display) -> Json:
    names = clusters.index.tolist()
    size = float(np.clip((display.width - 62) / len(names), 4, 9))
    hover = [
        f"<b>{escaped(n)}</b><br>{f'segment {c}' if c else 'set aside'}"
        for n, c in clusters.items()
    ]
    trace = theme.points(
        [(x, 0) for x in range(len(names))],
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
