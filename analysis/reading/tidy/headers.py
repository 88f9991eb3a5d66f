"""Grid -> table: find the row of headers, past titles and whatever else stands above it."""

from dataclasses import replace

import numpy as np

from analysis.core.arrays import Bools, Texts
from analysis.errors import PanelError
from analysis.notes import Note, counted
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.language import words
from analysis.reading.tidy.table import (
    NO_TABLE,
    SAMPLE,
    Table,
    is_unique,
    score_columns,
    score_like,
    side_table,
    spanning_rows,
)

MOST_ABOVE = 10
VAGUE = ("", "response", "open-ended response")


def headed(grid: Grid, flags: ReadingFlags) -> Table:
    """Split a grid into its headers and everything below them."""
    grid = _without_margins(grid)
    if grid.height < 2 or grid.width < 2:
        raise PanelError(NO_TABLE)
    if flags.header_row is None and (triangle := _triangle(grid)):
        return triangle
    at = _header_row(grid) if flags.header_row is None else _given_row(grid, flags.header_row)
    headless = flags.header_row == 0 or (flags.header_row is None and _is_data(grid, at))
    start = at + (not headless)
    start += start < grid.height and _is_machine_row(grid.take([start]).text[0])
    if start == grid.height:
        raise PanelError(NO_TABLE)
    header = np.full(grid.width, "", dtype=object) if headless else grid.take([at]).text[0]
    top = grid.take(slice(max(at - MOST_ABOVE, 0), at)).text
    table = Table(header, grid.take(slice(start, None)), top)
    if headless and flags.header_row is None:
        fact = f"Row {grid.rows[at] + 1} looks like data, so the sheet was read without headers."
        table = replace(table, questions=(Note(fact, places=(grid.place(at),)),))
    if at:
        labels = list(filter(None, top[-1]))
        if labels[1:] and not labels[0].endswith(":") and not headless:  # not "Date: | 3 May"
            table = _with_upper(table)
        first = next(filter(None, grid.take([0]).text[0]))
        fact = f'Skipped {counted(at, "row")} above the table ("{first[:40]}").'
        table = table.noting(fact, map(grid.place, range(at)))
    if at and flags.header_row is None and _skips_answers(grid, at):
        fact = f"Row {grid.rows[at] + 1} was taken for the headers, though numbers stand above it."
        doubt = Note(fact, "If those belong to the study, choose the row of headers.")
        table = replace(table, questions=(*table.questions, doubt))
    return _realigned(table)


def _skips_answers(grid: Grid, at: int) -> bool:
    """Whether the headers, and the two rows over them, have numbers where the answers do."""
    numbers = grid.take(slice(max(at - 2, 0), at + 2)).numeric
    answers = numbers[:, numbers[-1]]
    return at > 1 and answers.shape[1] > 2 and bool(answers.mean(axis=1).min() > 0.6)


def _triangle(grid: Grid) -> Table | None:
    """Half a matrix needs no headers, since its rows name its columns too."""
    counts = grid.take(slice(SAMPLE), slice(1, None)).numeric.sum(axis=1)
    end = int(counts.argmax()) + 1
    start = end - counts[end - 1]
    if start < 0 or end - start < 4 or (counts[start:end] != np.arange(1, end - start + 1)).any():
        return None
    labels, before = (
        grid.take(slice(start, end), [0]).text[:, 0],
        grid.take(slice(max(start - 2, 0), start)),
    )
    if set(before.text[:, 1:].ravel()) & set(labels):
        return None
    if before.height and before.filled[-1].sum() == 1 and grid.numbers[end - 1, end - start]:
        start, labels = start - 1, np.append(before.text[-1, 0], labels)  # it has no diagonal
    body = grid.take(slice(start, end), slice(counts[end - 1] + 1))
    return Table(np.append("", labels)[: body.width].astype(object), body)


def _is_machine_row(cells: Texts) -> bool:
    """Qualtrics writes {"ImportId": ...} under its headers."""
    return np.mean([cell.startswith("{") for cell in cells]) > 0.8


def _with_upper(table: Table) -> Table:
    """A header that is merged down over the rows, or that only says "Response", is the upper."""
    upper, higher = table.top[-1], table.top[-2:][0]
    vague = np.array([cell.casefold() in VAGUE for cell in table.header]) & (upper != "")
    header = np.where(vague, upper, table.header)
    header = np.where(header == "", higher, header) if (higher != "").sum() > 1 else header
    return replace(table, header=header, over=np.where(vague, "", upper))


def _without_margins(grid: Grid) -> Grid:
    """Move titles and notes that stand left of the table into its first column."""
    filled = grid.filled
    used = np.any(filled & (filled.sum(axis=1, dtype=np.int32) > 1)[:, None], axis=0)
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
    top = top.take(columns=slice(side_table(top)))
    filled, numbers = top.filled.sum(axis=1), top.numeric.sum(axis=1)
    full = int(np.quantile(filled[filled > 1], 0.9, method="higher")) if filled.max() > 1 else 1
    spanning = filled >= 0.7 * full
    # A narrow table's header may lack one cell: the corner, or the last when R wrote it.
    followed = np.append(numbers[1:] > 0, False) & np.append(np.diff(top.rows) == 1, False)
    spanning |= (filled == full - 1) & (filled > 1) & (followed | ~top.filled[:, 0])
    spanning &= ~(_are_captions(top) & (np.diff(top.rows, append=0) > 1))
    at = int(spanning.argmax())
    # Neither of two header rows need span the table, nor need the first rows of sparse answers.
    while (
        at
        and numbers[at] > numbers[at - 1]
        and filled[at - 1] > max(2, full / 3)
        and _is_data(top, at)
    ):
        at -= 1
    while _is_lower_header(top, at + 1):
        at += 1
    return at


def _are_captions(top: Grid) -> Bools:
    """Rows such as "Date: | 3 May"."""
    return np.array([text.endswith(":") for text in top.take(columns=[0]).text[:, 0]])


def _is_lower_header(top: Grid, row: int) -> bool:
    if row + 1 >= top.height or _is_machine_row(top.text[row]):
        return False
    below = top.take(slice(row + 1, None))
    scores = score_columns(below)
    here, upper = top.take([row], scores), top.text[row - 1, scores]
    # X and Y are both ticks and the axes of a napping sheet.
    axes = {words.plain(text) for text in here.text[0]} >= {"x", "y"}
    worded = ~here.blank[0] & (~here.numeric[0] if axes else ~score_like(here)[0])
    if _is_machine_row(top.text[row + 1]) or _spells_out(top.text[row], top.text[row - 1]):
        return True
    named = here.filled[0] | (upper == "")  # the others are merged down from the row above
    if not named.any() or worded[named].mean() < 0.8 or _is_units(here.text[0]):
        return False
    roles = {words.meaning(text) for text in top.text[row]} & {"assessor", "product"}
    next_row = below.take([0], scores)
    data_follows = score_like(next_row).sum() >= (~next_row.blank).sum() / 2
    lengths = [np.mean([len(text) for text in own]) for own in (upper, here.text[0])]
    wording = lengths[1] > 1.5 * lengths[0] and len(set(here.text[0])) > 0.6 * len(upper)
    return bool(data_follows and (roles or wording or not is_unique(upper)))


def _spells_out(lower: Texts, upper: Texts) -> bool:
    """A survey's wording under its codes repeats a few of them, as in "Start Date"."""
    if not (is_unique(upper) and all(lower)) or len("".join(lower)) < 2 * len("".join(upper)):
        return False
    return sum(words.folded(a) == words.folded(b) for a, b in zip(lower, upper, strict=True)) > 1


def _is_units(cells: Texts) -> bool:
    return len(cells) > 1 and all(cell[:1] in "([" or cell[:1].isdigit() for cell in cells)


def _is_data(grid: Grid, row: int) -> bool:
    """Whether the supposed headers are the first row of a sheet that has none."""
    cells, below = grid.take([row], slice(1, None)), grid.take(slice(row + 1, row + SAMPLE))
    corner = grid.take([row], [0]).text[0, 0]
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
    apart = None not in (words.stem(header[1:-1]), words.stem(header[1:3]))
    apart &= words.stem(header[:2]) is None
    paired = words.plain(header[0]).rstrip("0123456789") == "x"
    if not is_unique(body.take(columns=[0]).text[:, 0]) or named or (apart and not paired):
        return table
    note = "The header row is one cell short, so the first column was taken as the row names."
    return replace(table, header=np.roll(header, 1)).noting(note)
