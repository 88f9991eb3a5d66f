"""What every file format is read into: a list of cells, each with its place."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, islice

import numpy as np
import pandas as pd

from analysis.core.arrays import Ints
from analysis.reading import limits

Rows = Iterable[tuple[int, list[str]]]  # by position from 0; empty rows may be absent


@dataclass(frozen=True, eq=False)
class Cells:
    """A list and not a rectangle, so that a stray cell far away costs no more than any other.

    Only where all rows are equally long is `codes` a matrix, with a position for each side.
    """

    words: Sequence[str]  # as they are written; the first is ""
    codes: Ints  # into `words`
    down: Ints  # positions in the sheet, from 0
    across: Ints
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()
    unstored: Sequence[tuple[int, int]] = ()  # formulas whose result the file does not hold


def vocabulary() -> defaultdict[str, int]:
    """Gives each new word the next code."""
    return defaultdict(count(1).__next__, {"": 0})


def from_rows(rows: Rows, most_rows: int | None = None) -> Cells:
    words, codes, positions, lengths = vocabulary(), array("i"), array("i"), array("i")
    for position, row in islice(rows, most_rows):
        if any(row):
            codes.extend(map(words.__getitem__, row))
            positions.append(position)
            lengths.append(len(row))
            limits.check_cells(len(codes))
    return ragged(list(words), np.asarray(codes), np.asarray(positions), np.asarray(lengths))


def ragged(words: Sequence[str], codes: Ints, positions: Ints, lengths: Ints) -> Cells:
    """From rows that start in the first column, laid end to end."""
    if len(lengths) and (lengths == lengths[0]).all():
        return Cells(words, codes.reshape(len(lengths), -1), positions, np.arange(lengths[0]))
    starts = (np.cumsum(lengths) - lengths).astype(np.int32)
    across = np.arange(len(codes), dtype=np.int32) - np.repeat(starts, lengths)
    return Cells(words, codes, np.repeat(positions.astype(np.int32), lengths), across)


def entries(cells: Cells, columns: list[int]) -> list[list[str]]:
    """Each column's distinct entries."""
    used = (pd.unique(cells.codes[..., cells.across == at].ravel()).tolist() for at in columns)
    return [[cells.words[code] for code in codes if code] for codes in used]


def rectangle(codes: Ints, down: Ints, across: Ints) -> tuple[Ints, Ints, Ints]:
    """A matrix of the rows and columns that hold anything, and their positions."""
    if codes.ndim == 2:
        matrix = np.asfortranarray(codes)
        rows: Ints = np.flatnonzero(matrix.any(axis=1))
        columns: Ints = np.flatnonzero(matrix.any(axis=0))
        limits.check_cells(size := len(rows) * len(columns))
        matrix = matrix if size == matrix.size else matrix.T[np.ix_(columns, rows)].T
        return matrix, down[rows].astype(np.intp), across[columns]
    if not codes.all():
        filled = codes != 0
        codes, down, across = codes[filled], down[filled], across[filled]
    (row, rows), (column, columns) = _ranks(down), _ranks(across)
    limits.check_cells(len(rows) * len(columns))
    flat = np.zeros(len(rows) * len(columns), dtype=np.int32)
    flat[column * len(rows) + row] = codes
    return flat.reshape(len(columns), len(rows)).T, rows, columns


def _ranks(positions: Ints) -> tuple[Ints, Ints]:
    """Each position's rank among those in use, and those."""
    used = np.zeros(positions.max(initial=-1) + 1, dtype=bool)
    used[positions] = True
    ranks = positions if used.all() else (np.cumsum(used, dtype=np.int32) - 1)[positions]
    return ranks, np.flatnonzero(used)
