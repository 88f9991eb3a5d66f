"""The clusters of assessors: their maps, how tight they are, and how they relate."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.methods.frame.method import Result
from analysis.notes import Finding, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.heatmaps import heatmap
from analysis.plotting.plane import MARGIN, Axes, Plane, product_points
from analysis.plotting.text import bold, escaped, text_width
from analysis.plotting.theme import Json
from analysis.views.claims import tested, untested
from analysis.views.frame import Basis, Chart, Display, View, unavailable
from analysis.views.segments.verdict import MAY_BE_NOISE, as_segment, segments_test, verdict

NARROWEST_MAP = 315
LINE, MOST_LINES = 19, 6  # of a list of members: pixels each, and lines a cluster


def cluster_maps(segments: Result, display: Display) -> Chart:
    notes = [
        f"n = {size:.0f}, homogeneity {percent:.0f}%"
        for size, percent in segments.tables["homogeneity"].to_numpy()
    ]
    figure, table, height = small_maps(segments, "cluster", notes, display)
    dimensions = segments.tables["cluster_scores"].shape[1]
    return Chart(figure, _maps_finding(segments), table, height, dimensions)


def small_maps(
    segments: Result, noun: str, notes: list[str], display: Display
) -> tuple[Json, pd.DataFrame, int]:
    """One map a cluster or set, each axis facing the way that it does in the whole panel's map.

    Returns the figure, its numbers and the height that it needs.
    """
    scores = segments.tables[f"{noun}_scores"]
    clusters = scores.index.unique(noun).tolist()
    down = -(-len(clusters) // max(1, display.width // NARROWEST_MAP))
    across = -(-len(clusters) // down)
    cell = np.array([display.width / across, np.clip(0.75 * display.width / across, 320, 420)])
    asked, cell[1] = int(cell[1] * down), max(cell[1], display.height / down)
    whole = cell * [across, down]
    corner, area = np.array([MARGIN[0], MARGIN[3] + 8]), cell - [MARGIN[0] + 12, MARGIN[3] + 32]
    traces: list[Json] = []
    layout: Json = {"annotations": []}
    tables = {}
    for place, cluster in enumerate(clusters):
        eigenvalues = segments.tables[f"{noun}_eigenvalues"].xs(cluster)
        assert isinstance(eigenvalues, pd.DataFrame)
        axes = display.shown_axes(len(eigenvalues))
        tables[cluster] = own = _facing(axes.of(scores.loc[cluster]), segments)
        xy, names = Axes.first(len(axes)).xy(own), own.index.tolist()
        plane = Plane.around(xy, (area[0], area[1]), padding=(28, 20))
        labels = plane.labels(xy, names, colours=display.marks(names)[0])
        suffix = str(place + 1) if place else ""
        marks = [*labels, product_points(xy, own.index, display, size=9)]
        traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in marks]
        low = (cell * [place % across, down - 1 - place // across] + corner) / whole
        high = low + area / whole
        for side, (name, axis) in enumerate(
            plane.axes(axes.titles(eigenvalues), place + 1).items()
        ):
            layout[name] = axis | {"domain": [float(low[side]), float(high[side])]}
        layout["annotations"].append(_heading(place + 1, cluster, notes[place], low[0], high[1]))
    figure = theme.figure(traces, (0, 0, 0, 0), **layout)
    return figure, pd.concat(tables, names=[noun]), asked


def members(segments: Result, display: Display) -> Chart:
    """Each cluster's members as text, so that the list can go into a report like any figure."""
    clusters, rv = segments.tables["clusters"]["cluster"], segments.tables["rv_with_clusters"]
    if clusters.nunique() == 1:
        return unavailable("The panel is not divided.", needless=True)
    lines, typical = [], []
    for cluster in sorted(set(clusters), key=lambda number: number or np.inf):
        own = rv[clusters == cluster].iloc[:, max(cluster - 1, 0)]
        names = own.sort_values(ascending=False, kind="stable").index if cluster else own.index
        title = as_segment(rv.columns[cluster - 1]) if cluster else "Set aside"
        typical += [f"{names[0]} of {title.lower()}"] if cluster and len(names) > 2 else []
        dot = f'<span style="color:{theme.cluster_colour(cluster)}">●</span>'
        lines += [
            f"{dot} <b>{title}</b> (n = {len(names):,})",
            *_wrapped(names, display.width - 16),
        ]
    figure = theme.message("")
    font = {"size": 12, "color": theme.INK}
    places: list[Json] = [
        {"yanchor": "top", "yshift": -LINE * number} for number in range(len(lines))
    ]
    notes = [theme.caption(line, font=font, **at) for line, at in zip(lines, places, strict=True)]
    figure["layout"]["annotations"] = notes
    nobody = f"No {_noun(segments)} has over two members."
    finding = Finding(f"Most typical: {listing(typical, 4)}." if typical else nobody)
    table = clusters.to_frame().join(rv.add_prefix("agreement with "))
    return Chart(figure, finding, table, LINE * len(lines) + 6)


def _wrapped(names: pd.Index, width: float) -> list[str]:
    lines, room = [""], width
    for position, name in enumerate(names):
        if (room := room - (needed := text_width(f"{name}, ", 12))) < 0:
            if len(lines) == MOST_LINES:
                return [*lines, f"and {len(names) - position:,} more, who are in the numbers"]
            lines, room = [*lines, ""], width - needed
        lines[-1] += escaped(name) + (", " if position < len(names) - 1 else "")
    return lines


def homogeneity(segments: Result, display: Display) -> Chart:
    """Homogeneity within each cluster, beside the undivided panel's."""
    table = segments.tables["homogeneity"].copy()
    if len(table) == 1:
        return unavailable("The panel is not divided.", needless=True)
    clusters = table["homogeneity_percent"].drop("Set aside", errors="ignore")
    colours = [theme.cluster_colour(n + 1 if n < len(clusters) else 0) for n in range(len(table))]
    table.loc["Whole panel"] = table["size"].sum(), segments.summary["panel_homogeneity_percent"]
    table = table.astype({"size": int})
    heights = table["homogeneity_percent"].rename(
        lambda name: f"{as_segment(name)} (n={table['size'][name]})"
    )
    colours.append(theme.MUTED)
    figure = bars(heights, display, title="Homogeneity (%)", colours=colours, top=100)
    alone = int((table["size"][clusters.index] == 1).sum())
    finding = Finding(
        f"Homogeneity is {segments.summary['homogeneity_percent']:.1f}% within {_noun(segments)}s, "
        f"against {heights.iloc[-1]:.1f}% undivided"
        f"{'; one person alone is at 100%' if alone else ''}."
    )
    return Chart(figure, finding, table)


def cluster_rv(segments: Result, display: Display) -> Chart:
    """The RV between the clusters' compromises."""
    table = segments.tables["cluster_rv"]
    measure = "RV" if "rv" in segments.tables else "similarity"
    figure = heatmap(
        table.rename(index=as_segment, columns=as_segment), display, title=measure, symmetric=True
    )
    if len(table) == 1:
        return unavailable("There is one cluster, so none to compare it with.", needless=True)
    if len(table) == 2:  # the one number is in the finding of their maps
        return replace(Chart(figure, _maps_finding(segments), table), needless=True)
    return Chart(figure, Finding(f"The closest segments are {_pair(table, closest=True)}."), table)


def comparison(result: Result, display: Display) -> Chart:
    """How many assessors each subspace shares with each CLUSTATIS cluster."""
    table, index = result.tables["comparison"], result.summary["adjusted_rand"]
    figure = heatmap(table, display, title="Assessors", limits=(0, None), number_format=".0f")
    verdict = "the same as" if index == 1 else "close to" if index > 0.6 else "different from"
    finding = Finding(
        f"The subspaces are {verdict} the clusters (adjusted Rand index {index:.2f}, where 1 is "
        "identical and 0 is chance)."
    )
    return Chart(figure, finding, table)


def _noun(segments: Result) -> str:
    return "subspace" if "subspaces" in segments.options else "segment"


def _facing(scores: pd.DataFrame, segments: Result) -> pd.DataFrame:
    panel = segments.tables["scores"].reindex(columns=scores.columns, fill_value=0.0)
    return scores * np.where((scores.to_numpy() * panel.to_numpy()).sum(axis=0) < 0, -1, 1)


def _heading(number: int, name: str, about: str, x: float, y: float) -> Json:
    dot = f'<span style="color:{theme.cluster_colour(number)}">●</span>'
    text = f"{dot} {bold(as_segment(name))} · {about}"
    return theme.caption(text, float(x), float(y), font={"size": 12, "color": theme.INK})


def _pair(rv: pd.DataFrame, *, closest: bool) -> str:
    first, second = np.triu_indices(len(rv), 1)
    between: Floats = rv.to_numpy()[first, second]
    at = between.argmax() if closest else between.argmin()
    return f"{first[at] + 1} and {second[at] + 1}, which agree at {between[at]:.2f}"


def _maps_finding(segments: Result) -> Finding:
    rv, noun = segments.tables["cluster_rv"], _noun(segments)
    if len(rv) == 1:
        alone = Finding("There is one subspace.") if noun == "subspace" else verdict(segments)
        return replace(alone, remedy="Choose a number in the side panel to compare their maps.")
    fact = f"The maps that differ most are those of {noun}s {_pair(rv, closest=False)}."
    if len(rv) == 2:
        fact = f"The two {noun}s' maps agree at {rv.to_numpy()[0, 1]:.2f}, where 1 is identical."
    if noun == "subspace":
        return untested(fact)
    return tested(fact, segments_test(segments), MAY_BE_NOISE)


VIEWS = {
    "cluster_maps": View(
        "Product map of each segment",
        "Each map is the compromise of one segment, on its own axes. Compare which products lie "
        "together, rather than where they lie.",
        lambda study, display: cluster_maps(study.segments(), display),
        Basis.SEGMENTS,
        ("axes", "product"),
        wide=True,
    ),
    "members": View(
        "Members of each segment",
        "The final members, after refinement, from the most to the least typical of their segment.",
        lambda study, display: members(study.segments(), display),
        Basis.SEGMENTS,
        wide=True,
        on_screen="The numbers give each one's segment, and their agreement with each.",
    ),
    "homogeneity": View(
        "Homogeneity of the segments",
        "Homogeneity is the share of what a group's members said that their one compromise "
        "accounts for. It always rises as groups get smaller. Sizes are in brackets.",
        lambda study, display: homogeneity(study.segments(), display),
        Basis.SEGMENTS,
    ),
    "cluster_rv": View(
        "Agreement between segments",
        "Segments near 1 have almost the same map, and may not be worth separating.",
        lambda study, display: cluster_rv(study.segments(), display),
        Basis.SEGMENTS,
    ),
    "comparison": View(
        "Subspaces against CLUSTATIS clusters",
        "Each cell counts the assessors whom a subspace and a cluster share. When two methods find "
        "the same groups, each row has one large cell.",
        lambda study, display: comparison(study.classical(), display),
        Basis.NONE,
    ),
}
VIEWS |= {
    "subspace_maps": replace(
        VIEWS["cluster_maps"],
        title="Map of each subspace",
        guide="The first subspace is the assessors who agree most, the next those who agree most "
        "among the rest, and the last whoever is left. Each map has its own axes.",
        draw=lambda study, display: cluster_maps(study.classical(), display),
        basis=Basis.NONE,
    ),
    "subspace_members": replace(
        VIEWS["members"],
        title="Who is in each subspace",
        guide="From the most to the least typical.",
        draw=lambda study, display: members(study.classical(), display),
        basis=Basis.NONE,
        on_screen="The numbers give each RV with a subspace.",
    ),
    "subspace_homogeneity": replace(
        VIEWS["homogeneity"],
        title="Homogeneity of the subspaces",
        draw=lambda study, display: homogeneity(study.classical(), display),
        basis=Basis.NONE,
    ),
}
