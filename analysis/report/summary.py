"""A study's findings in brief. Each is the very sentence that its figure has, on page and paper."""

from typing import NamedTuple

from analysis.errors import MissingInputError
from analysis.notes import Finding
from analysis.report.outline import picks
from analysis.study import drawing
from analysis.study.model import Study

TOPICS = {
    "benchmark": "benchmark versus",
    "ranking": "ranking",
    "products": "map means_map joint_map consensus_map group_map canonical_map attribute_map "
    "slice_map pairs cooccurrence word_map confusion",
    "attributes": "attribute_tests adjusted_means characteristics",
    "liking": "mean_liking",
    "questions": "scorecard distribution",
    "subgroups": "subgroups",
    "factors": "factors",
    "drivers": "liking_map lifts",
    "penalties": "penalties",
    "changes": "changes ideal_gaps",
    "comments": "typical_words",
    "segments": "dendrogram segment_differences segment_liking liking_segments segment_traits "
    "internal_map taste_segments",
    "panel": "performance agreement",
}


class Topical(NamedTuple):
    topic: str
    view: str  # its evidence
    finding: Finding


def summary(study: Study) -> list[Topical]:
    """From the usual report, whichever figures the analyst has chosen for theirs."""
    study.result()  # a method that cannot run says why
    study = study.changed(report=None, pins=None, assessor=None, product=None)
    usual, display = {pick.view for pick in picks(study) if pick.shown}, study.settings.display()
    found: dict[str, Topical] = {}
    for topic, views in TOPICS.items():
        for view in filter(usual.__contains__, views.split()):
            try:
                chart = drawing.chart(study, view, display)
            except MissingInputError:
                continue
            for finding in () if chart.empty or chart.needless else (chart.finding, *chart.details):
                found.setdefault(finding.on_paper, Topical(topic, view, finding))
    return list(found.values())
