"""A report's content, which each format then sets in its own way."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from analysis.core import progress
from analysis.errors import PanelError
from analysis.plotting.text import legal
from analysis.report.account import Account, account
from analysis.report.appendix import APPENDIX, figure_page
from analysis.report.base import subject
from analysis.report.blocks import Page
from analysis.report.outline import Pick, picks
from analysis.report.statement import LONGEST
from analysis.report.teller import Exhibit, Teller
from analysis.study.edits import renamed
from analysis.study.model import Study
from analysis.study.settings import one_line
from analysis.views.frame import Basis
from analysis.views.registry import VIEWS
from analysis.views.segments.verdict import divides


@dataclass(frozen=True)
class Cover:
    title: str
    subtitle: str
    client: str = ""
    date: str = ""
    objective: str = ""

    @property
    def lines(self) -> list[str]:
        """Under the title."""
        prepared = " · ".join(filter(None, [self.client and f"For {self.client}", self.date]))
        return list(filter(None, [self.objective, self.subtitle, prepared]))


@dataclass(frozen=True, eq=False)
class Report:
    cover: Cover
    pages: list[Page]
    appendix: list[Page]
    account: Account | None  # feedback sheets have none, and each starts a new page

    @property
    def exhibits(self) -> list[Exhibit]:
        every = (own for page in (*self.pages, *self.appendix) for own in page.exhibits())
        return list(dict.fromkeys(every))


def report(study: Study, extension: str, without: Collection[str] = ()) -> Report:
    """What the data cannot give is passed over."""
    main, appendix, passed = story(study, without)
    if not main and not appendix:
        raise PanelError("The report is empty. Choose some sections under Options and formats.")
    used, pinned, ticks = Basis.NONE, [], False
    for page in (*main, *appendix):
        said = [own.view for own in page.statements() if own.view]
        own = [e for e in page.exhibits() if _is_other(e.study, study)]
        pinned += [(e.title, e.study) for e in own if not e.display.client]
        ticks |= any(e.display.client for e in own)
        for view in () if own else (*said, *(e.view for e in page.exhibits())):
            used |= VIEWS[view].basis
    drawn = {own.view for page in (*main, *appendix) for own in page.exhibits()} & study.views
    ending = account(study, used & study.basis, pinned, extension, ticks=ticks, views=drawn)
    lacking = [f"Chosen, but with nothing to show: {'; '.join(passed)}."] * bool(passed)
    return Report(cover(study), main, appendix, replace(ending, notes=(*ending.notes, *lacking)))


def story(
    study: Study, without: Collection[str] = (), teller: Teller | None = None
) -> tuple[list[Page], list[Page], list[str]]:
    """The pages before the appendix, those in it, and what was chosen but is empty."""
    teller, asked = teller or Teller.of(study), study.settings.part("report").get("shown") or {}
    chosen = [p for p in picks(study) if (p.shown and p.key not in without) or p.label == APPENDIX]
    parts: list[list[Page]] = [[]]
    passed = []
    for done, pick in enumerate(chosen):
        parts += [[]] * (not pick.section and not pick.view)
        there = {own.view for part in parts for page in part for own in page.exhibits()}
        if pick.view in there and not pick.pinned:  # a section has it already
            continue
        with progress.stage(done / len(chosen), (done + 1) / len(chosen)):
            progress.report(0)
            parts[-1] += (pages := list(_pages(teller, study, pick)))
        if pick.view and not pages and (pick.pinned or pick.key in asked):
            passed.append(VIEWS[pick.view].title)
    return parts[0], parts[1], passed


def cover(study: Study) -> Cover:
    own = study.settings.part("report")
    client, when = (legal(one_line(own.get(key))) for key in ("client", "date"))
    objective = legal(" ".join(str(own.get("objective") or "").split())[:LONGEST])
    return Cover(legal(study.title), subject(study), client, when or today(), objective)


def today() -> str:
    return f"{date.today().day} {date.today():%B %Y}"


def all_tables(study: Study) -> dict[str, pd.DataFrame]:
    """Each assessor's segment, every table of every analysis, and the data."""
    tables = study.as_filed().tables().copy()
    if "clusters" in tables:
        traits = study.traits().rename(columns={"cluster": "cluster in the file"})
        tables = {"clusters": tables.pop("clusters").join(traits)} | tables
    if (
        Basis.TASTES in study.basis
        and not study.panel.rules.hedonic
        and divides(tastes := study.tastes())
    ):
        assert tastes
        tables["liking_clusters"] = tastes.tables["clusters"]
    data = {name: renamed(table, study.as_filed().names) for name, table in study.data().items()}
    return tables | {name: table for name, table in data.items() if name not in tables}


def _pages(teller: Teller, study: Study, pick: Pick) -> Iterator[Page]:
    if pick.section:
        yield from pick.section.pages(teller)
    elif pick.view:
        then = replace(study, settings=pick.pinned or study.settings.unselected)
        yield from figure_page(then, pick.view, pick.key)


def _is_other(one: Study, study: Study) -> bool:
    """Whether a figure was pinned with an analysis of its own, or is of other questions."""
    return one.settings.analysis != study.settings.analysis
