"""Whether there are segments, how many, and whether they hold."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.methods.frame.method import Result
from analysis.notes import Evidence, Finding, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.views.frame import Basis, Chart, Display, View, unavailable
from analysis.views.segments.verdict import as_segment, verdict

MOST_MERGES = 10
STEADY = 0.75


def merges(segments: Result, display: Display) -> Chart:
    """The cost of the last merges, from which the number of clusters is chosen."""
    costs = segments.tables["merges"]["height"].to_numpy()[::-1][:MOST_MERGES]
    steps = pd.Index([f"{k + 1}→{k + 2}" for k in range(len(costs))], name="clusters")
    table = pd.DataFrame({"agreement gained": costs}, steps)
    if table.empty:
        return unavailable("One assessor cannot be split.")
    taken = int(segments.options["clusters"]) - 1
    figure = bars(
        table["agreement gained"],
        display,
        title="Agreement gained",
        colours=[theme.ACCENT if step < taken else theme.FAINT for step in range(len(costs))],
        number_format="{:.2f}",
        under="Number of segments",
        key=theme.legend({"splits that are made": theme.ACCENT}),
    )
    counts = list(range(2, len(costs) + 2))
    field = f"options.{segments.method}.clusters"
    figure["data"][0] = theme.picking(figure["data"][0], field, counts)
    finding = verdict(segments)
    return Chart(
        figure, finding if taken else replace(finding, remedy="Click a bar to split."), table
    )


def cluster_stability(segments: Result, display: Display) -> Chart:
    """How much of each cluster comes back when the panel is resampled."""
    if "cluster_stability" not in segments.tables:
        return unavailable("There is one cluster, so none that could fall apart.", needless=True)
    table = segments.tables["cluster_stability"]
    held = table["jaccard"]
    figure = bars(
        held.rename(as_segment),
        display,
        title="Overlap with its match (Jaccard)",
        colours=[theme.cluster_colour(number + 1) for number in range(len(held))],
        number_format="{:.2f}",
        top=1.08,
        key=f"Dashed: {STEADY}, above which a segment is stable",
    )
    line = theme.lines([[(-0.5, STEADY), (len(held), STEADY)]], theme.INK, 1, "dash")
    figure["data"].insert(0, line)
    weak = (np.flatnonzero(held < STEADY) + 1).tolist()
    unstable = f"Unstable: segment {listing(weak)}"
    which = "No segment is stable" if len(weak) == len(held) else unstable
    fact = f"{which}; another sample would group these people otherwise."
    fact = fact if weak else "Every segment comes back when the panel is resampled."
    return Chart(figure, Finding(fact, evidence=Evidence("resampling of assessors")), table)


VIEWS = {
    "merges": View(
        "Are there segments, and how many?",
        "Each bar is the agreement gained by allowing one more segment. Splitting always gains "
        "something, so two tests decide: whether people fall into separate lumps, and whether "
        "their segment helps to predict an answer that was hidden.",
        lambda study, display: merges(study.segments(), display),
        Basis.SEGMENTS,
        on_screen="Click a bar to use that number.",
    ),
    "cluster_stability": View(
        "Do the segments hold?",
        "The panel is resampled and clustered again, 100 times. Each bar is a segment's average "
        "overlap with its closest match: 1 is the same people each time, and 0.5 is half of them.",
        lambda study, display: cluster_stability(study.segments(steady=True), display),
        Basis.SEGMENTS,
    ),
}
