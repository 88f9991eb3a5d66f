"""What a page of a report is made of: words, tables and figures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from analysis.plotting.heatmaps import NOT_A_NUMBER, cell_colours
from analysis.plotting.text import legal, plain
from analysis.report.statement import Statement
from analysis.report.teller import Exhibit

EACH_PRODUCT = "Each product"
MOST_COLUMNS = 60
BLANK = 244  # a cell whose red, green and blue are all as light as this has no colour


class Line(NamedTuple):
    lead: str  # a word or two in bold; may be empty
    body: Statement | str

    @property
    def text(self) -> str:
        return legal(self.body) if isinstance(self.body, str) else self.body.printed


@dataclass(frozen=True)
class Words:
    lines: tuple[Line, ...]

    @classmethod
    def of(cls, bodies: Iterable[Statement | str | None]) -> "Words":
        return cls(tuple(Line("", body) for body in bodies if body))


class Cell(NamedTuple):
    text: str
    fill: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """Its first column names the rows. A row of one cell is a heading over those that follow."""

    head: list[str]
    rows: list[list[Cell]]
    title: str = ""
    key: str = ""  # as a figure's caption, with its coloured marks
    prose: bool = False  # its cells are words, and not numbers
    sources: tuple[Exhibit, ...] = ()

    @classmethod
    def of(
        cls, frame: pd.DataFrame, title: str = "", key: str = "", *, prose: bool = False
    ) -> "Table":
        """From cells that are text already."""
        rows = [[Cell(legal(own)) for own in row] for row in frame.itertuples(name=None)]
        head = list(map(legal, [frame.index.name or "", *frame.columns]))
        return cls(head, rows, legal(title), key, prose)

    def turned(self) -> "Table | None":
        """With rows and columns exchanged, where that means the same."""
        if self.prose or any(len(row) == 1 for row in self.rows):
            return None
        first, *rest = zip(map(Cell, self.head), *self.rows, strict=True)
        return replace(self, head=[cell.text for cell in first], rows=list(map(list, rest)))


Block: TypeAlias = Words | Table | Exhibit


@dataclass(frozen=True, eq=False)
class Page:
    """A slide, or a section of a document. What does not fit on a slide goes on to the next."""

    part: str
    heading: Statement | str
    blocks: tuple[Block, ...]
    footer: str = ""
    beside: bool = False  # the words stand beside the figure, and not above it
    lead: str = ""  # before the heading

    @property
    def title(self) -> str:
        return self.lead + Line("", self.heading).text

    @property
    def lines(self) -> list[Line]:
        return [line for own in self.blocks if isinstance(own, Words) for line in own.lines]

    def statements(self) -> Iterator[Statement]:
        bodies = self.heading, *(line.body for line in self.lines)
        return (body for body in bodies if isinstance(body, Statement))

    def exhibits(self) -> Iterator[Exhibit]:
        for block in self.blocks:
            if not isinstance(block, Words):
                yield from block.sources if isinstance(block, Table) else [block]


def shown(exhibit: Exhibit) -> Table | Exhibit:
    """A heatmap with numbers in its cells is a table, and is set as one."""
    (cells, *_), layout = exhibit.chart.figure["data"] or [{}], exhibit.chart.figure["layout"]
    tabular = cells.get("type") == "heatmap" and "text" in cells and len(cells["x"]) <= MOST_COLUMNS
    notes = layout.get("annotations", [])
    if not tabular or "shapes" in layout or any(note["x"] == 1 for note in notes):
        return exhibit
    columns, names = ([plain(n).removesuffix(NOT_A_NUMBER) for n in cells[side]] for side in "xy")
    rows = [
        [
            Cell(name),
            *(Cell(plain(text), _fill(own)) for text, own in zip(texts, colours, strict=True)),
        ]
        for name, texts, colours in zip(names, cells["text"], cell_colours(cells), strict=True)
    ]
    benchmark = exhibit.display.benchmark
    bar = [cells["colorbar"]["title"]["text"]] * cells["showscale"]
    key = " · ".join(filter(None, [*bar, *(note["text"] for note in notes)]))
    marked = [name + " (benchmark)" * (name == benchmark) for name in columns]
    return Table(["", *marked], rows, exhibit.title, key, sources=(exhibit,))


def stacked(tables: Sequence[tuple[str, Table]]) -> Table:
    """One under the other, each with a heading. They have the same columns, in any order."""
    first, rows = tables[0][1], []
    for heading, table in tables:
        rows.append([Cell(heading)])
        for row in table.rows:
            cells = dict(zip(table.head, row, strict=True))
            rows.append([cells.get(name, Cell("")) for name in first.head])
    key = "<br>".join(table.key for _, table in tables)
    sources = tuple(source for _, table in tables for source in table.sources)
    return replace(first, rows=rows, key=key, sources=sources)


def _fill(colour: np.ndarray) -> str:
    blank = np.isnan(colour).any() or colour.min() >= BLANK
    return "" if blank else f"#{bytes(colour.astype(np.uint8)).hex()}"
