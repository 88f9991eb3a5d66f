"""A report's content, which each format then sets in its own way."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from analysis.core import progress
from analysis.errors import PanelError
from analysis.plotting.text import legal
from analysis.plotting.theme import Json
from analysis.report.account import Account, account
from analysis.report.outline import IF_DIVIDED, Pick, picks
from analysis.report.wording import heading, in_words
from analysis.study import drawing
from analysis.study.edits import SIZES, renamed
from analysis.study.model import Study
from analysis.views.frame import Basis, Display
from analysis.views.registry import VIEWS
from analysis.views.segments.verdict import divides

WIDTH, HEIGHT = 175, 190  # millimetres for a figure, on A4
DETAIL_LINE = 22  # pixels
MOST_ROWS, MOST_COLUMNS = 30, 6  # of a table that is printed


class Printed(NamedTuple):
    """A table as text. Its first `labels` columns name the rows."""

    head: list[str]
    rows: list[list[str]]
    labels: int


@dataclass(frozen=True, eq=False)
class Exhibit:
    number: int
    view: str
    part: str
    title: str
    finding: str
    guide: str
    figure: Json
    table: pd.DataFrame
    millimetres: float | None  # the printed width that the analyst chose
    details: tuple[str, ...] = ()

    @property
    def width_on_paper(self) -> float:
        layout = self.figure["layout"]
        return min(self.millimetres or WIDTH, WIDTH, HEIGHT * layout["width"] / layout["height"])

    def printed(self) -> Printed | None:
        """Its numbers, unless they are too many or the figure is a table already."""
        tabular = self.view in ("dendrogram", "quotations") or any(
            trace["type"] == "heatmap" for trace in self.figure["data"]
        )
        table = self.table.iloc[:, :3] if self.view == "attribute_tests" else self.table
        table, levels = table.dropna(axis=1, how="all"), table.index.nlevels
        if tabular or table.empty or len(table) > MOST_ROWS or table.shape[1] > MOST_COLUMNS:
            return None
        head = [*(heading(name or "") for name in table.index.names), *map(heading, table.columns)]
        rows = [
            [*map(legal, label if levels > 1 else [label]), *cells]
            for label, *cells in in_words(table).itertuples(name=None)
        ]
        return Printed(head, rows, levels)


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    subtitle: str
    exhibits: list[Exhibit]
    account: Account

    def with_parts(self) -> list[tuple[Exhibit, str | None]]:
        """Each figure, and the part that it opens, if any."""
        parts = pairwise([None, *(exhibit.part for exhibit in self.exhibits)])
        return [(e, None if a == b else b) for e, (a, b) in zip(self.exhibits, parts, strict=True)]


def report(study: Study, extension: str, size: tuple[int, int], *, grow: bool = True) -> Report:
    """With figures of this size, in pixels. Those that the data cannot give are passed over."""
    chosen = [pick for pick in picks(study) if pick.shown]
    pinned = []
    passed = []
    used = Basis.NONE
    exhibits: list[Exhibit] = []
    title = study.result().title  # a method that cannot run says why
    for done, pick in enumerate(chosen):
        then = replace(study, settings=pick.settings)
        display = replace(pick.settings.display(), width=size[0], height=size[1], fixed=not grow)
        with progress.stage(done / len(chosen), (done + 1) / len(chosen)):
            progress.report(0)
            exhibit = _exhibit(len(exhibits) + 1, pick, then, display)
        if exhibit is None:
            passed += [VIEWS[pick.view].title] * _asked(study, pick)
            continue
        exhibits.append(exhibit)
        if then.settings.analysis == study.settings.analysis:
            used |= VIEWS[pick.view].basis
        else:
            pinned.append((exhibit.number, then))
    if not exhibits:
        raise PanelError("The report has no figure. Choose some under Options and formats.")
    ending = account(study, used, pinned, extension)
    lacking = [f"Chosen, but with nothing to show: {'; '.join(passed)}."] * bool(passed)
    ending = replace(ending, notes=(*ending.notes, *lacking))
    subtitle = f"{study.panel.rules.title}: {study.active().size} · {title}"
    return Report(legal(study.title), subtitle, exhibits, ending)


def all_tables(study: Study) -> dict[str, pd.DataFrame]:
    """Each assessor's segment, every table of every analysis, and the data."""
    tables = study.edited().tables()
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
    data = {name: renamed(table, study.new_names) for name, table in study.data().items()}
    return tables | {name: table for name, table in data.items() if name not in tables}


def _asked(study: Study, pick: Pick) -> bool:
    return pick.key != pick.view or pick.key in (study.settings.part("report").get("shown") or {})


def _exhibit(number: int, pick: Pick, study: Study, display: Display) -> Exhibit | None:
    view = pick.view
    # The usual report has no figure of each cluster when there is only one.
    usual = view in IF_DIVIDED and not _asked(study, pick)
    if usual and len(study.segments().tables["cluster_rv"]) < 2:
        return None
    chart = drawing.framed(study, view, display) if view in study.views else None
    if chart is None or chart.empty or chart.needless:
        return None
    if chart.details and display.fixed:  # on a slide they take their room from the figure
        taken = min(DETAIL_LINE * len(chart.details), display.height // 2)
        chart = drawing.framed(study, view, replace(display, height=display.height - taken))
    title, size = legal(drawing.title(study, view)), SIZES.get(pick.settings.edits.of(view).size)
    words = title, legal(chart.finding.on_paper), VIEWS[view].guide_to(chart)
    millimetres = size and size.millimetres
    details = tuple(legal(detail.on_paper) for detail in chart.details)
    return Exhibit(number, view, pick.part, *words, chart.figure, chart.table, millimetres, details)
