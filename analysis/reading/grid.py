"""A sheet as arrays, with each cell's spreadsheet address."""

import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from analysis.arrays import Bools, Floats, Ints, Texts
from analysis.reading import limits, numbers
from analysis.reading.sheet import Sheet

ALL = slice(None)
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows and columns of a sheet that hold anything."""

    name: str
    text: Texts
    numbers: Floats  # NaN where the cell is not a number
    blank: Bools  # empty, or a spelling of "not available"
    rows: Ints  # positions in the sheet, from 0
    columns: Ints
    notes: tuple[str, ...] = ()

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    def take(self, rows: Ints | slice = ALL, columns: Ints | slice = ALL) -> "Grid":
        """A part of the grid, whose cells keep their addresses."""
        return replace(
            self,
            text=self.text[rows][:, columns],
            numbers=self.numbers[rows][:, columns],
            blank=self.blank[rows][:, columns],
            rows=self.rows[rows],
            columns=self.columns[columns],
        )

    def address(self, row: int, column: int) -> str:
        """Where a cell is, as in "C7" or "C7 of Scores"."""
        cell = f"{column_letters(self.columns[column])}{self.rows[row] + 1}"
        return f"{cell} of {self.name}" if self.name else cell


def to_grid(sheet: Sheet) -> Grid:
    """Trim every cell, parse each distinct text once, and drop empty rows and columns."""
    rows = {position: row for position, row in sheet.rows.items() if any(row)}
    lengths = np.array([len(row) for row in rows.values()], dtype=int)
    cells = np.array(["", *chain.from_iterable(rows.values())], dtype=object)
    codes, raw = pd.factorize(cells)
    words = np.array([_trimmed(word) for word in raw], dtype=object)
    filled = (words != "")[codes[1:]]
    across = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    down = np.repeat(np.array(list(rows), dtype=int), lengths)
    row, row_positions = pd.factorize(down[filled], sort=True)
    column, column_positions = pd.factorize(across[filled], sort=True)
    limits.check_cells(len(row_positions) * len(column_positions))
    matrix = np.zeros((len(row_positions), len(column_positions)), dtype=np.int32)
    matrix[row, column] = codes[1:][filled]
    values, notes = numbers.parse(words.tolist(), typed=bool(sheet.name))
    arrays = words[matrix], values[matrix], numbers.blanks(words.tolist())[matrix]
    return Grid(sheet.name, *arrays, row_positions, column_positions, (*sheet.notes, *notes))


def column_letters(position: int) -> str:
    """0 -> "A", 26 -> "AA"."""
    quotient, remainder = divmod(position, 26)
    return (column_letters(quotient - 1) if quotient else "") + chr(ord("A") + remainder)


def distinct_names(headers: Texts) -> list[str]:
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


def _trimmed(word: str) -> str:
    if not word.isascii():
        word = unicodedata.normalize("NFC", word).translate(INVISIBLE)
    return " ".join(word.split())
