"""Who is in each segment."""

import numpy as np
import pandas as pd

from analysis.core.statistics.comparisons import association
from analysis.methods.frame.method import Result
from analysis.methods.steps.facts import assessor_traits
from analysis.notes import Evidence
from analysis.plotting import theme
from analysis.plotting.categories import levels_of
from analysis.plotting.heatmaps import SIDES, above_and_below, heatmap
from analysis.plotting.text import bold
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View, unavailable
from analysis.views.segments.contrasts import UNDIVIDED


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
        **above_and_below(residuals, 4),
        words=counts.astype(str) + shares.map(" ({:.0%})".format),
        key=f"{bold(name)} · people, and their share of the segment · {theme.legend(SIDES)} chance",
    )
    # The closest of several facts looks closer than it is.
    adjusted = min(p * len(tests), 1)
    row, column = divmod(int(residuals.argmax()), residuals.shape[1])
    others = counts.drop(columns=counts.columns[column]).sum(axis=1)
    claim = (
        f"The segments differ in {name}: {counts.index[row]} makes up "
        f"{shares.to_numpy()[row, column]:.0%} of {counts.columns[column].lower()}, against "
        f"{others.iloc[row] / others.sum():.0%} of the others."
    )
    test = Evidence(
        "chi-squared test" + f", allowing for {len(tests)} facts" * (len(tests) > 1), adjusted
    )
    finding = tested(claim, test, f"The segments do not clearly differ in {name}.")
    return Chart(figure, finding, counts, menus={"trait": menu})


def _crossed(
    clusters: pd.Series, trait: pd.Series
) -> tuple[pd.DataFrame, np.ndarray, float] | None:
    known = trait.reindex(clusters.index).dropna()
    levels, (own, numbers) = levels_of(known), pd.factorize(clusters.loc[known.index], sort=True)
    if len(levels) < 2 or len(numbers) < 2:
        return None
    codes = pd.Index(levels).get_indexer(pd.Index(known))
    counts = pd.crosstab(codes, own).set_axis(pd.Index(levels, name=trait.name))
    return counts.set_axis([f"Segment {n}" for n in numbers], axis=1), *association(codes, own)


VIEWS = {
    "segment_traits": View(
        "Who is in each segment?",
        "Blue cells hold more people than if the segments had nothing to do with this fact, and "
        "orange ones fewer. The p-value is that of the chi-squared test, by shuffling if cells are "
        "small. Those set aside are not counted.",
        lambda study, display: segment_traits(study.segments(), study.traits(), display),
        Basis.SEGMENTS,
        ("trait",),
        needs=lambda panel: assessor_traits(panel).shape[1],
        menus={"trait": "Fact"},
    ),
}
