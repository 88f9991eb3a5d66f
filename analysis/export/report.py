"""A report's content, which each format then sets in its own way."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from analysis import drawing, progress
from analysis.errors import PanelError
from analysis.export.account import Account, account
from analysis.export.tables import heading, in_words
from analysis.export.work import IF_DIVIDED, Pick, Work
from analysis.figures.chart import Chart
from analysis.figures.style import SIZES, renamed, restyled
from analysis.figures.text import legal
from analysis.figures.theme import Json
from analysis.figures.view import Source
from analysis.figures.views import VIEWS
from analysis.kinds import KIND_NAMES
from analysis.study import merged

WIDTH, HEIGHT = 175, 190  # millimetres for a figure, on A4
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

    @property
    def width_on_paper(self) -> float:
        layout = self.figure["layout"]
        return min(self.millimetres or WIDTH, WIDTH, HEIGHT * layout["width"] / layout["height"])

    def printed(self) -> Printed | None:
        """Its numbers, unless they are too many or the figure is a table already."""
        tabular = any(trace["type"] == "heatmap" for trace in self.figure["data"])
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


def report(work: Work, extension: str, size: tuple[int, int], *, grow: bool = True) -> Report:
    """With figures of this size, in pixels. Those that the data cannot give are passed over."""
    picks, pinned = [pick for pick in work.picks() if pick.shown], []
    exhibits: list[Exhibit] = []
    used: set[Source] = set()
    work.study.result()  # a method that cannot run says why
    for done, pick in enumerate(picks):
        with progress.stage(done / len(picks), (done + 1) / len(picks)):
            progress.report(0)
            study, display = work.viewing(pick)
            if pick.view not in study.views or _idle(work, pick):
                continue
            display = replace(display, width=size[0], height=size[1])
            chart = drawing.framed(study, pick.view, display, work.style, grow=grow)
        if chart.empty or chart.needless:
            continue
        exhibits.append(
            _exhibit(
                len(exhibits) + 1, pick, chart, drawing.title(study, pick.view, work.style), work
            )
        )
        if study.setup == work.study.setup:
            used |= set(VIEWS[pick.view].sources)
        else:
            pinned.append((len(exhibits), study))
    if not exhibits:
        raise PanelError("The report has no figure. Choose some under Report options.")
    study = work.study
    subtitle = f"{KIND_NAMES[study.panel.kind]}: {study.active().counts} · {study.result().title}"
    return Report(legal(work.title), subtitle, exhibits, account(work, used, pinned, extension))


def all_tables(work: Work) -> dict[str, pd.DataFrame]:
    """Each assessor's segment, every table of every analysis, and the data."""
    study, style = work.study, work.style
    names = style.renaming(study.panel.products)
    tables = merged([restyled(result, names, style.flipped) for result in study.results()])
    if "clusters" in tables:
        tables = {"clusters": _with_traits(tables.pop("clusters"), study.traits())} | tables
    data = {name: renamed(table, names) for name, table in study.data().items()}
    return tables | {name: table for name, table in data.items() if name not in tables}


def _idle(work: Work, pick: Pick) -> bool:
    """The usual report has no figure of each cluster when there is only one."""
    asked = pick.key != pick.view or pick.key in (work.report.get("shown") or {})
    return (
        not asked
        and pick.view in IF_DIVIDED
        and len(work.study.segments().tables["cluster_rv"]) < 2
    )


def _exhibit(number: int, pick: Pick, chart: Chart, title: str, work: Work) -> Exhibit:
    size = SIZES.get(work.style.edits(pick.view).size)
    words = legal(title), legal(_for_paper(chart.finding)), _for_paper(VIEWS[pick.view].guide)
    return Exhibit(
        number, pick.view, pick.part, *words, chart.figure, chart.table, size and size.millimetres
    )


def _for_paper(text: str) -> str:
    """Without the sentences that tell the reader to use the page."""
    sentences = text.replace("; click it to go there", "").removesuffix(".").split(". ")
    on_screen = (
        "Click ",
        "Choose a ",
        "Until you choose",
        "Raise the sparsity",
        "Drag ",
        "The numbers ",
        "On a sparse map the few",
    )
    return ". ".join(s for s in sentences if not s.startswith(on_screen)) + "."


def _with_traits(clusters: pd.DataFrame, traits: pd.DataFrame) -> pd.DataFrame:
    return clusters.join(traits.rename(columns={"cluster": "cluster in the file"}))
