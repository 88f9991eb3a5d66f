"""Hidden rows and columns: read or skipped, but never without a word."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.core.arrays import Ints
from analysis.notes import Note, Place, listing
from analysis.reading.formats.addresses import column_letters
from analysis.reading.formats.grid import MARKED, Grid


def shown(grid: Grid, *, skip: bool) -> Grid:
    """The grid with or without its hidden rows and columns, and with a note that names them."""
    down, across = np.isin(grid.rows, grid.hidden_rows), np.isin(grid.columns, grid.hidden_columns)
    rows, columns = grid.rows[down], grid.columns[across]
    if not len(rows) + len(columns):
        return grid
    parts = _named("row", rows, lambda row: str(row + 1)), _named("column", columns, column_letters)
    named = ", and ".join(filter(None, parts)) + (f" of {grid.name}" if grid.name else "")
    places = (
        *(Place(grid.name, row, None) for row in rows[:MARKED].tolist()),
        *(Place(grid.name, None, column) for column in columns[:MARKED].tolist()),
    )
    if skip:
        note = Note(f"Skipped what is hidden: {named}.", places=places)
        filled = grid.filled & ~down[:, None] & ~across
        grid = grid.take(np.any(filled, axis=1), np.any(filled, axis=0))
    else:
        remedy = "To leave them out, skip hidden rows and columns."
        note = Note(f"Hidden cells were read with the rest: {named}.", remedy, places=places)
    return replace(grid, notes=(*grid.notes, note))


def _named(noun: str, positions: Ints, label: Callable[[int], str]) -> str:
    """As in "rows 3, 4 and 7 to 12"."""
    if not len(positions):
        return ""
    names: list[str] = []
    for run in np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1):
        names += [f"{label(run[0])} to {label(run[-1])}"] if len(run) > 2 else map(label, run)
    return f"{noun}{'s' * (len(positions) > 1)} {listing(names)}"
