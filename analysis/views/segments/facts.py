"""What else is known of the segments: what they like, and who they are."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.statistics.comparisons import association
from analysis.core.statistics.permutation import LEVEL
from analysis.methods.frame.method import Result
from analysis.methods.steps.facts import assessor_traits
from analysis.notes import Evidence, Finding, listing
from analysis.plotting import theme
from analysis.plotting.categories import levels_of
from analysis.plotting.heatmaps import heatmap, two_sided
from analysis.plotting.lines import line_chart
from analysis.plotting.text import bold, p_value
from analysis.views.frame import Basis, Chart, Display, Menu, View, unavailable

UNDIVIDED = Finding("The panel is not divided.", "Choose a number of clusters in the side panel.")


def own_liking(segments: Result, liking: Result, display: Display) -> Chart:
    """Each cluster's mean liking, with the products in the whole panel's order."""
    order = liking.tables["liking_means"]["mean"].sort_values(ascending=False, kind="stable").index
    clusters = segments.tables["clusters"]["cluster"]
    scores = liking.tables["liking"].T.reindex(clusters.index)[order].dropna(how="all")
    groups = scores[clusters.loc[scores.index] > 0].groupby(clusters)
    if not groups.ngroups:
        return unavailable("The liking scores are from other people.", needless=True)
    names = {cluster: f"Cluster {cluster} (n={size})" for cluster, size in groups.size().items()}
    colours = {name: theme.cluster_colour(int(str(cluster))) for cluster, name in names.items()}
    table = groups.mean().rename(index=names)
    figure = line_chart(table, colours, display, title="Mean liking")
    best = [f"{row.idxmax()} in cluster {c}" for c, row in groups.mean().iterrows()]
    finding = Finding(f"The favourite is {listing(best, 5)}.") if best[1:] else UNDIVIDED
    return Chart(figure, finding, table.T)


def segment_liking(segments: Result, liking: Result, display: Display) -> Chart:
    chart = own_liking(segments, liking, display)
    return replace(chart, needless=chart.table.shape[1] < 2)


def segment_traits(segments: Result, traits: pd.DataFrame, display: Display) -> Chart:
    """The clusters crossed with one fact; by default the one most closely tied to them."""
    clusters = segments.tables["clusters"]["cluster"].loc[lambda cluster: cluster > 0]
    crossed = {name: _crossed(clusters, column) for name, column in traits.items()}
    tests = {str(name): found for name, found in crossed.items() if found}
    if not tests:
        return unavailable(UNDIVIDED, needless=True)
    menu = Menu.of(tests, display.trait, min(tests, key=lambda name: tests[name][2]))
    counts, residuals, p = tests[name := str(menu.chosen)]
    shares = counts / counts.sum()
    figure = heatmap(
        counts,
        display,
        title="Fewer or more than expected",
        **two_sided(residuals, 4),
        words=counts.astype(str) + shares.map(" ({:.0%})".format),
        key=f"{bold(name)} · people, and their share of the cluster",
    )
    # The closest of several facts looks closer than it is.
    adjusted = min(p * len(tests), 1)
    tested = p_value(adjusted) + f", allowing for {len(tests)} facts" * (len(tests) > 1)
    row, column = divmod(int(residuals.argmax()), residuals.shape[1])
    most = f": {counts.index[row]} is most common in {counts.columns[column].lower()}"
    link = "differ" if adjusted <= LEVEL else "do not clearly differ"
    finding = f"The clusters {link} in {name} ({tested}){most * (adjusted <= LEVEL)}."
    test = Evidence("chi-squared test", adjusted)
    return Chart(figure, Finding(finding, evidence=test), counts, menus={"trait": menu})


def _crossed(
    clusters: pd.Series, trait: pd.Series
) -> tuple[pd.DataFrame, np.ndarray, float] | None:
    known = trait.reindex(clusters.index).dropna()
    levels, (own, numbers) = levels_of(known), pd.factorize(clusters.loc[known.index], sort=True)
    if len(levels) < 2 or len(numbers) < 2:
        return None
    codes = pd.Index(levels).get_indexer(pd.Index(known))
    counts = pd.crosstab(codes, own).set_axis(pd.Index(levels, name=trait.name))
    return counts.set_axis([f"Cluster {n}" for n in numbers], axis=1), *association(codes, own)


VIEWS = {
    "segment_liking": View(
        "What each cluster likes",
        "Each line is one cluster's mean liking. Lines that cross are clusters that want different "
        "products; parallel ones only use the scale differently.",
        lambda study, display: segment_liking(study.segments(), study.liking(), display),
        Basis.SEGMENTS | Basis.LIKING,
    ),
    "segment_traits": View(
        "Who is in each segment?",
        "Red cells hold more people than if the clusters had nothing to do with this fact, and "
        "blue ones fewer. The p-value is that of the chi-squared test, by shuffling if cells are "
        "small. Those set aside are not counted.",
        lambda study, display: segment_traits(study.segments(), study.traits(), display),
        Basis.SEGMENTS,
        ("trait",),
        needs=lambda panel: assessor_traits(panel).shape[1],
        menus={"trait": "Fact"},
    ),
}
VIEWS |= {
    "liking_segments": replace(
        VIEWS["segment_liking"],
        draw=lambda study, display: own_liking(study.segments(), study.liking(), display),
        wide=True,
    ),
}
