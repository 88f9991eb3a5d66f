"""A sheet as arrays, with each cell's spreadsheet address."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from analysis.core.arrays import Bools, Floats, Ints, Texts
from analysis.notes import Note, Place, Weight, counted, listing
from analysis.reading.formats import numbers
from analysis.reading.formats.addresses import column_letters as column_letters
from analysis.reading.formats.cells import rectangle, vocabulary
from analysis.reading.formats.sheet import Sheet
from analysis.reading.formats.spelling import trimmed

Index = Ints | Bools | list[int] | slice
Cell = TypeVar("Cell", bound=np.generic)
ALL = slice(None)
MARKED = 1000  # places that one note points to


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows and columns of a sheet that hold anything."""

    name: str  # of the sheet or file, where there is more than one to tell apart
    codes: Ints  # into `words`: 0 for an empty cell, and the same for equal texts
    words: Texts  # each text of the whole sheet once, so a part may not use them all
    numbers: Floats  # NaN where the cell is not a number
    blank: Bools  # empty, or a spelling of "not available"
    rows: Ints  # positions in the sheet, from 0
    columns: Ints
    notes: tuple[Note, ...] = ()
    hidden: bool = False
    typed: bool = False  # from a workbook, whose cells cannot slip into the next column
    encoding: str = ""  # the code page, guessed or chosen, of a text file that is not Unicode
    hidden_rows: tuple[int, ...] = ()  # positions in the sheet, of those that hold anything
    hidden_columns: tuple[int, ...] = ()
    unstored: str = ""  # the message on formulas without a stored value, which are empty here

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    @cached_property
    def text(self) -> Texts:
        return looked_up(self.words, self.codes)

    @property
    def filled(self) -> Bools:
        return self.codes != 0

    @property
    def numeric(self) -> Bools:
        return ~np.isnan(self.numbers)

    def take(self, rows: Index = ALL, columns: Index = ALL) -> "Grid":
        """A part of the grid, whose cells keep their addresses."""
        return replace(
            self,
            codes=_part(self.codes, rows, columns),
            numbers=_part(self.numbers, rows, columns),
            blank=_part(self.blank, rows, columns),
            rows=self.rows[rows],
            columns=self.columns[columns],
        )

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        down = None if row is None else int(self.rows[row])
        return Place(self.name, down, None if column is None else int(self.columns[column]))

    def row_name(self, row: int) -> str:
        return f"row {self.rows[row] + 1}" + f" of {self.name}" * bool(self.name)

    def address(self, row: int, column: int) -> str:
        """Where a cell is, as in "C7" or "C7 of Scores"."""
        cell = f"{column_letters(self.columns[column])}{self.rows[row] + 1}"
        return f"{cell} of {self.name}" if self.name else cell


def to_grid(sheet: Sheet, name: str, most_rows: int | None = None) -> Grid:
    """Trim every cell, parse each distinct text once, and drop empty rows and columns."""
    cells, known = sheet.cells(most_rows), vocabulary()
    kept = np.array([known[trimmed(word)] for word in cells.words], dtype=np.int32)
    codes, rows, columns = rectangle(kept[cells.codes], cells.down, cells.across)
    words = list(known)
    values, notes = numbers.parse(words, typed=bool(sheet.name))
    warnings = [_unstored(cells.unstored, name)] if cells.unstored else []
    return Grid(
        name,
        codes,
        np.array(words, dtype=object),
        looked_up(values, codes),
        looked_up(numbers.blanks(words), codes),
        rows,
        columns,
        notes=(*warnings, *sheet.notes, *notes),
        hidden=sheet.hidden,
        typed=bool(sheet.name),
        encoding=sheet.encoding,
        hidden_rows=tuple(rows[np.isin(rows, cells.hidden_rows)].tolist()),
        hidden_columns=tuple(columns[np.isin(columns, cells.hidden_columns)].tolist()),
        unstored="".join(f"{note.fact} {note.remedy}" for note in warnings),
    )


def _unstored(cells: Sequence[tuple[int, int]], name: str) -> Note:
    addresses = listing(f"{column_letters(column)}{row + 1}" for row, column in cells)
    return Note(
        f"The workbook stores no value for {counted(len(cells), 'formula')}, "
        f"read as empty: {addresses} of {name}.",
        "Open it in Excel or LibreOffice and save it; in LibreOffice, press Ctrl+Shift+F9 first.",
        Weight.WARNING,
        places=tuple(Place(name, *cell) for cell in cells[:MARKED]),
    )


def looked_up(values: NDArray[Cell], codes: Ints) -> NDArray[Cell]:
    """`values[codes]`, with each column in one piece of memory."""
    return values.take(codes.T).T


def _part(matrix: NDArray[Cell], rows: Index, columns: Index) -> NDArray[Cell]:
    if isinstance(rows, slice):
        return matrix[rows][:, columns]
    down = np.arange(len(matrix))[rows]
    if len(down) < len(matrix) / 8:  # `take` would first copy a matrix that is itself a part
        return np.asfortranarray(matrix[down][:, columns])
    return matrix[:, columns].T.take(down, axis=1).T


def distinct_names(headers: list[str]) -> list[str]:
    """Headers as the analyst names them on the command line: a second NAME is NAME.1."""
    seen: Counter[str] = Counter()
    names, taken = [], set(headers)
    for header in headers:
        name = header
        while seen[header] and name in taken:
            name = f"{header}.{seen[header]}"
            seen[header] += name in taken
        seen[header] += 1
        names.append(name)
        taken.add(name)
    return names
