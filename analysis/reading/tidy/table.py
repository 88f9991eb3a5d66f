"""Headers with the rows under them, and what kind of thing a column holds."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Texts
from analysis.notes import Note, Place
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid, column_letters, distinct_names
from analysis.reading.language import words

SAMPLE = 400  # rows from which a column's nature is judged
NO_TABLE = (
    "No panel data was recognised. The sheet needs a row of headers, then one row for each "
    "product, or for each assessor and product. The templates on the start page show both."
)


@dataclass(frozen=True, eq=False)
class Table:
    """Headers, and the rows under them."""

    header: Texts
    body: Grid
    top: Texts = field(default_factory=lambda: np.empty((0, 0), dtype=object))  # the rows above
    over: Texts | None = None  # the last of those, if it may be the headers' upper half
    notes: tuple[Note, ...] = ()
    questions: tuple[Note, ...] = ()
    next_header: int = 0  # the row, from 1, where another table starts below this one

    @cached_property
    def names(self) -> list[str]:
        """Each column as the analyst names it. One without a header is "Column C"."""
        places = zip(self.header, self.body.columns, strict=True)
        return distinct_names([text or f"Column {column_letters(at)}" for text, at in places])

    def keeping(
        self, rows: Bools | slice = slice(None), columns: Bools | slice = slice(None)
    ) -> "Table":
        over = None if self.over is None else self.over[columns]
        top = self.top[:, columns] if len(self.top) else self.top
        body = self.body.take(rows, columns)
        return replace(self, header=self.header[columns], body=body, top=top, over=over)

    @property
    def above(self) -> list[Texts]:
        """The rows that may hold more of the headers, the nearest first."""
        higher = [row for row in self.top[-2:-1] if (row != "").sum() > 1]
        return [] if self.over is None else [self.over, *higher]

    @cached_property
    def headings(self) -> Texts:
        """What stands over each header. In merged cells it is written once, for several."""
        over = [""] * len(self.header) if self.over is None else self.over
        return np.array(list(accumulate(over, lambda left, own: own or left)), dtype=object)

    @property
    def preamble(self) -> str:
        return " ".join(filter(None, self.top.ravel()))

    def noting(self, fact: str, places: Iterable[Place] = ()) -> "Table":
        return replace(self, notes=(*self.notes, Note(fact, places=tuple(places))))

    def find(self, wanted: str) -> int | None:
        """The position of a column that the analyst named."""
        for match in (str, words.folded):
            if match(wanted.strip()) in (names := [match(name) for name in self.names]):
                return names.index(match(wanted.strip()))
        return None

    def chosen(self, flags: ReadingFlags) -> dict[int, str]:
        """The analyst's roles by column position."""
        found = ((self.find(name), role) for name, role in flags.roles.items())
        return {column: role for column, role in found if column is not None}


def score_like(grid: Grid) -> Bools:
    """Cells that hold a number or a tick."""
    ticks, worded = np.zeros(len(grid.words), dtype=bool), pd.unique(grid.codes[~grid.numeric])
    ticks[worded] = ~np.isnan([words.tick(text) for text in grid.words[worded]])
    return grid.numeric | ticks[grid.codes]


def score_columns(grid: Grid) -> Bools:
    """Columns in which most entries are numbers or ticks."""
    sample = grid.take(slice(None, None, grid.height // SAMPLE + 1))
    given = (~sample.blank).sum(axis=0)
    share = np.where(np.any(sample.numeric, axis=0), 0.5, 0.8)  # X is no tick among other letters
    found = score_like(sample).sum(axis=0) > share * given
    if sample.height < grid.height and not given.all():  # a question that few were asked
        found |= (given == 0) & (grid.numeric.sum(axis=0) > (~grid.blank).sum(axis=0) / 2)
    return found


def side_table(grid: Grid) -> int | None:
    """Where a shorter table starts beyond an empty column, such as a pivot table."""
    for column in (np.flatnonzero(np.diff(grid.columns) > 1) + 1).tolist():
        beside = np.any(grid.filled[:, column:], axis=1)
        shorter = beside.mean() < 0.6 and not beside[-1]
        if column > 1 and shorter and grid.filled[:, :column].mean() > 0.7:
            return int(column)
    return None


def spanning_rows(grid: Grid) -> Grid:
    """Without the rows that hold a single cell, such as a note under the table."""
    return grid.take(grid.filled.sum(axis=1) > 1)


def is_unique(labels: Texts) -> bool:
    return len(set(labels)) == len(labels) and all(labels)
