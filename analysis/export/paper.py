"""A report's pages as a flow of headings, text, tables and figures, for Word, PDF and HTML."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, repeat
from typing import NamedTuple, TypeAlias

from analysis.core import progress
from analysis.notes import called
from analysis.plotting.text import legal
from analysis.plotting.theme import Json
from analysis.report import fitting
from analysis.report.appendix import APPENDIX
from analysis.report.blocks import EACH_PRODUCT, Line, Page, Table, Words
from analysis.report.content import Report
from analysis.report.fitting import Piece
from analysis.report.teller import Exhibit
from analysis.report.wording import heading, in_words

WIDTH, HEIGHT = 175, 190  # millimetres for a figure, on A4
POINTS = WIDTH * 72 / 25.4
ON_PAPER, TYPE = (720, 440), (9, 8, 7.5)  # pixels of a figure; points of a table
LOW = 300  # pixels of a figure that shares its page
MOST_ROWS, MOST_COLUMNS = 30, 6  # of a figure's numbers that are printed


class Heading(NamedTuple):
    level: int
    text: str
    new_page: bool = False


class Small(NamedTuple):
    text: str
    code: bool = False


class Figure(NamedTuple):
    number: int
    exhibit: Exhibit
    drawn: Json

    @property
    def caption(self) -> str:
        product, names = self.exhibit.display.product, self.exhibit.study.names.products
        of = f": {legal(called([names.get(product, product)]))}" if product else ""
        of *= self.exhibit.display.client
        return f"{self.exhibit.title.rstrip('.?')}{of}. {self.exhibit.guide}"

    @property
    def millimetres(self) -> float:
        layout = self.drawn["layout"]
        return min(
            self.exhibit.millimetres or WIDTH, WIDTH, HEIGHT * layout["width"] / layout["height"]
        )


class Tabled(NamedTuple):
    number: int  # 0 for none
    table: Table
    pieces: list[Piece]


Item: TypeAlias = Heading | Line | Small | Figure | Tabled


def flow(report: Report, size: tuple[int, int] = ON_PAPER) -> Iterator[Item]:
    figures, part = count(1), ""
    tables = count(1) if report.account else repeat(0)  # a sheet has only one
    pages = [(own.part, own) for own in report.pages] + [(APPENDIX, own) for own in report.appendix]
    for done, (its_part, page) in enumerate(pages):
        progress.report(done / len(pages))
        if not report.account:
            yield Heading(1, page.title, new_page=done > 0)
        else:
            if part != (part := its_part):
                yield Heading(1, part, new_page=part == APPENDIX)
            title = page.title.removeprefix(f"{part}: ")
            if title not in (part, *(line.text.removesuffix(".") for line in page.lines[:1])):
                yield Heading(2, title if ". " in title else title.removesuffix("."))
        yield from _blocks(page, size, figures, tables, numbers=its_part == APPENDIX)
        yield from [Small(page.footer)] * bool(page.footer)
    if report.account:
        yield from [Heading(1, APPENDIX)] * (part != APPENDIX)
        commands = report.account.commands.values()
        for title, lines in report.account.sections().items():
            yield Heading(2, title)
            yield from (
                Small(legal(own), True) if own in commands else Line("", own) for own in lines
            )


def kept_with_next(items: list[Item], at: int) -> bool:
    """A heading's few lines stay with their figure, and a figure with its twin and footer."""
    following = items[at + 1 : at + 10]
    if isinstance(items[at], Line):
        return isinstance(
            next((own for own in following if not isinstance(own, Line)), None), Figure
        )
    return bool(following) and isinstance(following[0], Small | Figure)


def _blocks(
    page: Page,
    size: tuple[int, int],
    figures: Iterator[int],
    tables: Iterator[int],
    *,
    numbers: bool,
) -> Iterator[Item]:
    def tabled(table: Table) -> Tabled:
        return Tabled(next(tables), table, fitting.pieces(table, POINTS, math.inf, TYPE))

    shares = sum(not isinstance(own, Words) for own in page.blocks) > 1 or page.part == EACH_PRODUCT
    captions = [own.guide for own in page.exhibits()]
    for block in page.blocks:
        if isinstance(block, Words):
            yield from (line for line in block.lines if line.body not in captions)
        elif isinstance(block, Table):
            yield tabled(
                replace(block, title=block.title or (page.title if numbers else page.part))
            )
        else:
            yield (
                figure := Figure(
                    next(figures), block, block.drawn(size[0], LOW if shares else size[1])
                )
            )
            if numbers and (table := _numbers(figure)):
                yield tabled(table)


def _numbers(figure: Figure) -> Table | None:
    """Unless they are too many, or the figure is a table already."""
    view, table = figure.exhibit.view, figure.exhibit.chart.table
    tabular = view in ("dendrogram", "quotations") or figure.drawn["data"][0]["type"] == "heatmap"
    table = (table.iloc[:, :3] if view == "attribute_tests" else table).dropna(axis=1, how="all")
    if tabular or table.empty or len(table) > MOST_ROWS or table.shape[1] > MOST_COLUMNS:
        return None
    names = [": ".join(map(str, own)) if isinstance(own, tuple) else own for own in table.index]
    words = in_words(table).rename(columns=heading).set_axis(names)
    return Table.of(
        words.rename_axis(heading(table.index.name or "")), f"The numbers of Figure {figure.number}"
    )
