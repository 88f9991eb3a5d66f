"""Grid -> table: find the row of headers, past titles and whatever else stands above it."""

from dataclasses import replace

import numpy as np

from analysis.core.arrays import Texts
from analysis.errors import PanelError
from analysis.notes import Note, counted
from analysis.reading import words
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.tidy.table import (
    NO_TABLE,
    SAMPLE,
    Table,
    is_unique,
    score_columns,
    score_like,
    spanning_rows,
)


def headed(grid: Grid, flags: ReadingFlags) -> Table:
    """Split a grid into its headers and everything below them."""
    grid = _without_margins(grid)
    if grid.height < 2 or grid.width < 2:
        raise PanelError(NO_TABLE)
    at = _header_row(grid) if flags.header_row is None else _given_row(grid, flags.header_row)
    headless = flags.header_row == 0 or (flags.header_row is None and _is_data(grid, at))
    body = grid.take(slice(at + (not headless), None))
    if not body.height:
        raise PanelError(NO_TABLE)
    table = Table(np.full(grid.width, "", dtype=object) if headless else grid.text[at], body)
    if headless and flags.header_row is None:
        fact = f"Row {grid.rows[at] + 1} looks like data, so the sheet was read without headers."
        table = replace(table, questions=(Note(fact, places=(grid.place(at),)),))
    if at:
        above = grid.text[at - 1]
        labels = above[above != ""]
        table = replace(table, title=labels[0]) if len(labels) == 1 else replace(table, over=above)
        first = next(text for text in grid.text[0] if text)
        fact = f'Skipped {counted(at, "row")} above the table ("{first[:40]}").'
        table = table.noting(fact, map(grid.place, range(at)))
    return _realigned(table)


def _without_margins(grid: Grid) -> Grid:
    """Move titles and notes that stand left of the table into its first column."""
    filled = grid.filled
    used = np.any(filled[filled.sum(axis=1) > 1], axis=0)
    if not used.any() or used[0]:
        return grid
    first, codes = int(used.argmax()), grid.codes.copy(order="F")
    rows, columns = np.nonzero(filled[:, :first])
    codes[rows, first] = codes[rows, columns]
    return replace(grid, codes=codes).take(columns=slice(first, None))


def _given_row(grid: Grid, number: int) -> int:
    if number and number - 1 not in grid.rows:
        raise PanelError(f"Row {number} is empty, so it cannot hold the headers. Choose another.")
    return int(np.searchsorted(grid.rows, number - 1))


def _header_row(grid: Grid) -> int:
    """The first row that spans the table, or the one below it when the headers take two rows."""
    top = grid.take(slice(SAMPLE))
    filled, numbers = top.filled.sum(axis=1), top.numeric.sum(axis=1)
    full = int(np.quantile(filled[filled > 1], 0.9, method="higher")) if filled.max() > 1 else 1
    spanning = filled >= 0.7 * full
    # A narrow table's header may lack one cell: the corner, or the last when R wrote it.
    followed = np.append(numbers[1:] > 0, False) & np.append(np.diff(top.rows) == 1, False)
    spanning |= (filled == full - 1) & (filled > 1) & (followed | ~top.filled[:, 0])
    at = int(spanning.argmax())
    while _is_lower_header(top, at + 1):
        at += 1
    return at


def _is_lower_header(top: Grid, row: int) -> bool:
    if row + 1 >= top.height:
        return False
    below = top.take(slice(row + 1, None))
    scores = score_columns(below)
    here, upper = top.take([row], scores), top.text[row - 1, scores]
    # X and Y are both ticks and the axes of a napping sheet.
    axes = {words.plain(text) for text in here.text[0]} >= {"x", "y"}
    worded = ~here.blank[0] & (~here.numeric[0] if axes else ~score_like(here)[0])
    if not scores.any() or worded.mean() < 0.8 or _is_units(here.text[0]):
        return False
    roles = {words.meaning(text) for text in top.text[row]} & {"assessor", "product"}
    next_row = below.take([0], scores)
    data_follows = score_like(next_row).sum() >= (~next_row.blank).sum() / 2
    return bool(data_follows and (roles or not is_unique(upper)))


def _is_units(cells: Texts) -> bool:
    return len(cells) > 1 and all(cell[:1] in "([" or cell[:1].isdigit() for cell in cells)


def _is_data(grid: Grid, row: int) -> bool:
    """Whether the supposed headers are the first row of a sheet that has none."""
    cells, below = grid.take([row], slice(1, None)), grid.take(slice(row + 1, row + SAMPLE))
    corner = grid.text[row, 0]
    if not below.height or not corner or (words.meaning(corner) and not corner[-1].isdigit()):
        return False
    if set(cells.text[0]) <= {"", *below.text[:, 0]}:  # the top of a square matrix
        return False
    numbers = cells.numbers[cells.numeric]
    if len(numbers) > 1 and (np.diff(numbers) > 0).all() and (numbers % 1 == 0).all():
        return False
    recurs = np.any(below.text[:, 1:] == cells.text, axis=0) & cells.filled[0]
    repeats = (below.text[:, 1:] == cells.text).mean(axis=1).max() == 1  # a header that recurs
    inexact = cells.numeric[0] & (np.nan_to_num(cells.numbers[0]) % 1 != 0)
    return bool((recurs | inexact).mean() >= 0.5 and not (repeats and not cells.numeric.any()))


def _realigned(table: Table) -> Table:
    """R leaves the header over its row names out, so every other one is a column too far left."""
    header, body = table.header, table.body
    if header[-1] or not all(header[:-1]):
        return table
    body = spanning_rows(body)
    if not body.height or body.filled[:, -1].mean() < 0.7:
        return table
    named = words.meaning(header[0]) == "product" and body.numeric[:, 1].any()
    apart = words.stem(header[1:-1]) is not None and words.stem(header[:2]) is None
    paired = words.plain(header[0]).rstrip("0123456789") == "x"
    if not is_unique(body.text[:, 0]) or named or (apart and not paired):
        return table
    note = "The header row is one cell short, so the first column was taken as the row names."
    return replace(table, header=np.roll(header, 1)).noting(note)
