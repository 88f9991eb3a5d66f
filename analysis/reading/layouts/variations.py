"""Other tables that a sheet may be hiding, which are then read as long ones."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.core.arrays import Texts
from analysis.notes import Note, counted
from analysis.reading.columns.answers import Spread
from analysis.reading.columns.described import Column, Columns
from analysis.reading.language import words
from analysis.reading.plan import with_texts
from analysis.reading.tidy.table import Table

VARIED = ("parted", "answered", "headed")
MARKS = (r"_+", r"\s*[-/|:]\s*", r"\.", r"(?<=\d)(?=[A-Za-z])", r"[_/|.-]+", r"(?<=\d)\s+")


def variations(columns: Columns) -> Iterator[tuple[str, Table, float]]:
    """Each with a name for its layouts, and its evidence."""
    for table in _parted(columns):  # the names in a table of means may have parts too
        yield "parted", table, -4 if Spread.of(table.body).decimals == 2 else -0.5
    yield from (("answered", table, 2) for table in _answered(columns))
    yield from (("headed", table, 3) for table in _replicates_under_headings(columns))


def _replicates_under_headings(columns: Columns) -> Iterator[Table]:
    """Where "Rep 1" and "Rep 2" stand under each name, the name is the header."""
    table = columns.table
    own = [c.at for c in columns if c.scored and table.headings[c.at] and _is_round(c.header)]
    if len(own) > max(len(table.header) / 2, len(set(table.headings[own]))):
        header = table.header.copy()
        for at in own:
            header[at] = f"{table.headings[at]} rep{re.sub('[^0-9]', '', header[at])}"
        yield replace(table, header=header, over=None, notes=table.notes[1:])


def _is_round(header: str) -> bool:
    named = words.tokens(header) in ((), ("r",)) or words.meaning(header) == "replicate"
    return named and len(re.findall("[0-9]", header)) == 1


def _parted(columns: Columns) -> Iterator[Table]:
    """A column that joins several labels, as in T01_K_2, if its parts cross as a design does."""
    for column in list(columns)[:3]:
        varied = not column.scored and column.levels >= max(0.3 * columns.body.height, 12)
        for mark in MARKS if varied and not (column.role or column.prose) else ():
            width = len(re.split(mark, column.labels[0]))
            rows = [re.split(mark, label) for label in column.labels] if 1 < width < 5 else [[]]
            sizes = [len(set(part)) for part in zip(*rows, strict=False)]
            regular = all(len(row) == width for row in rows) and sum(n > 1 for n in sizes) > 1
            if regular and np.prod(sizes) <= 1.5 * column.levels:
                names = re.split(mark, column.header)
                names = names if len(names) == width else [f"Part {n}" for n in "ABCD"[:width]]
                yield _with_parts(columns.table, column, names, np.array(rows, dtype=object))
                return


def _with_parts(table: Table, column: Column, names: list[str], parts: Texts) -> Table:
    at = [*range(column.at), *[column.at] * len(names), *range(column.at + 1, table.body.width)]
    wider, own = table.body.take(columns=at), slice(column.at, column.at + len(names))
    text, numbers, header = wider.text.copy(), wider.numbers.copy(), table.header[at]
    text[:, own], header[own] = parts, names
    cells = with_texts(wider, text)
    numbers[:, own] = cells.numbers[:, own]
    cells = replace(cells, numbers=numbers, blank=wider.blank)
    note = Note(f'{column.name} was parted, as in "{column.labels[0]}": {", ".join(parts[0])}.')
    return Table(header, cells, notes=(*table.notes, note), questions=table.questions)


def _answered(columns: Columns) -> Iterator[Table]:
    """A lab's log has rows for instructions and pauses between those that hold an answer."""
    scored = [column for column in columns if column.scored and column.role_named != "about"]
    asked = [c for c in scored if c.meaning == "liking" or c.hints("value")]
    others = [c for c in scored if c not in asked and c.meaning in (None, "attribute")]
    others = [column for column in others if not (column.hints("about") or column.hints("time"))]
    given = np.any(~columns.cells(asked).blank, axis=1)
    silent = columns.cells(others).blank[~given]
    if 0.15 < given.mean() < 0.92 and silent.sum() >= silent.size / 2:
        fact = f"Skipped {counted(int((~given).sum()), 'row')} without {asked[0].name}."
        yield columns.table.keeping(given).noting(fact)
