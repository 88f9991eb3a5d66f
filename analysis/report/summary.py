"""A study's findings in brief: the very sentences of the page and the reports."""

from typing import NamedTuple

from analysis.report.content import story
from analysis.report.headlines import headlines
from analysis.report.statement import Statement
from analysis.report.teller import Teller
from analysis.study.model import Study
from analysis.views.frame import Basis


class Summary(NamedTuple):
    headlines: list[Statement]
    rest: list[Statement]
    notes: tuple[str, ...]  # with what a kind's own method assumed

    @property
    def findings(self) -> list[Statement]:
        return [*self.headlines, *self.rest]


def summary(study: Study) -> Summary:
    """The headlines, and the rest of the usual report but for each product's own page."""
    rewritten = {"findings": study.settings.part("report").get("findings")}
    usual = study.changed(report=rewritten, pins=None)
    teller = Teller.of(usual)
    first = [own.statement for own in headlines(teller)]
    main, appendix, _ = story(usual, ("study", "products", "tables", "rv", "similarity"), teller)
    said = (own for page in (*main, *appendix) for own in page.statements() if own.topic)
    rest = {own.finding.fact: own for own in said}
    for own in first:
        rest.pop(own.finding.fact, None)
    notes = study.own().notes if Basis.OWN in study.basis else study.active().notes
    return Summary(first, list(rest.values()), notes)
