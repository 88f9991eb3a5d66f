"""Headers with the rows under them, and what kind of thing a column holds."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Texts
from analysis.notes import Note, Place
from analysis.reading import words
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid, column_letters, distinct_names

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
    over: Texts | None = None  # a row just above the headers, which may be their upper half
    title: str = ""  # a single cell just above the headers
    notes: tuple[Note, ...] = ()
    questions: tuple[Note, ...] = ()

    @cached_property
    def names(self) -> list[str]:
        """Each column as the analyst names it. One without a header is "Column C"."""
        places = zip(self.header, self.body.columns, strict=True)
        return distinct_names([text or f"Column {column_letters(at)}" for text, at in places])

    def keeping(
        self, rows: Bools | slice = slice(None), columns: Bools | slice = slice(None)
    ) -> "Table":
        over = None if self.over is None else self.over[columns]
        return replace(
            self, header=self.header[columns], body=self.body.take(rows, columns), over=over
        )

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
    codes, distinct = pd.factorize(grid.text.ravel())
    ticks = ~np.isnan([words.tick(text) for text in distinct])
    return grid.numeric | ticks[codes].reshape(grid.text.shape)


def score_columns(grid: Grid) -> Bools:
    """Columns in which most entries are numbers or ticks."""
    sample = grid.take(slice(None, None, grid.height // SAMPLE + 1))
    return score_like(sample).sum(axis=0) > (~sample.blank).sum(axis=0) / 2


def spanning_rows(grid: Grid) -> Grid:
    """Without the rows that hold a single cell, such as a note under the table."""
    return grid.take(grid.filled.sum(axis=1) > 1)


def is_unique(labels: Texts) -> bool:
    return len(set(labels)) == len(labels) and all(labels)
