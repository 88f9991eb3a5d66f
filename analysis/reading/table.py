"""Grid -> table: find the headers, and set aside titles, notes, totals and stray cells."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import numpy as np
import pandas as pd

from analysis.arrays import Bools, Floats, Texts
from analysis.errors import PanelError, counted, listing
from analysis.reading import words
from analysis.reading.grid import Grid, column_letters, distinct_names
from analysis.reading.plan import Choices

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
    notes: tuple[str, ...] = ()
    questions: tuple[str, ...] = ()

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

    def noting(self, note: str) -> "Table":
        return replace(self, notes=(*self.notes, note))

    def find(self, wanted: str) -> int | None:
        """The position of a column that the analyst named."""
        for match in (str, words.folded):
            if match(wanted.strip()) in (names := [match(name) for name in self.names]):
                return names.index(match(wanted.strip()))
        return None

    def chosen(self, choices: Choices) -> dict[int, str]:
        """The analyst's roles by column position."""
        found = ((self.find(name), role) for name, role in choices.roles.items())
        return {column: role for column, role in found if column is not None}


def headed(grid: Grid, choices: Choices) -> Table:
    """Split a grid into its headers and everything below them."""
    grid = _without_margins(grid)
    if grid.height < 2 or grid.width < 2:
        raise PanelError(NO_TABLE)
    at = _header_row(grid) if choices.header_row is None else _given_row(grid, choices.header_row)
    headless = choices.header_row == 0 or (choices.header_row is None and _is_data(grid, at))
    body = grid.take(slice(at + (not headless), None))
    if not body.height:
        raise PanelError(NO_TABLE)
    table = Table(np.full(grid.width, "", dtype=object) if headless else grid.text[at], body)
    if headless and choices.header_row is None:
        question = (
            f"Row {grid.rows[at] + 1} looks like data, so the sheet was read without headers."
        )
        table = replace(table, questions=(question,))
    if at:
        above = grid.text[at - 1]
        labels = above[above != ""]
        table = replace(table, title=labels[0]) if len(labels) == 1 else replace(table, over=above)
        first = next(text for text in grid.text[0] if text)
        table = table.noting(f'Skipped {counted(at, "row")} above the table ("{first[:40]}").')
    return _realigned(table)


def trimmed(table: Table, choices: Choices) -> Table:
    """The table without the rows and columns that are not data."""
    table = _without_totals(_without_strays(_without_notes(_without_units(table))), choices)
    if not table.body.height or table.body.width < 2:
        raise PanelError(NO_TABLE)
    return table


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


def _without_margins(grid: Grid) -> Grid:
    """Move titles and notes that stand left of the table into its first column."""
    filled = grid.filled
    used = np.any(filled[filled.sum(axis=1) > 1], axis=0)
    if not used.any() or used[0]:
        return grid
    first, text = int(used.argmax()), grid.text.copy()
    rows, columns = np.nonzero(filled[:, :first])
    text[rows, first] = text[rows, columns]
    return replace(grid, text=text).take(columns=slice(first, None))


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


def _without_units(table: Table) -> Table:
    body = table.body
    scores = score_columns(body)
    if body.height < 3 or body.text[0, 0] or body.numeric[0].any() or not scores.any():
        return table
    if score_like(body.take([0])).any() or body.filled[0, scores].mean() < 0.5:
        return table
    return table.keeping(slice(1, None)).noting(
        f"Skipped row {body.rows[0] + 1}, under the headers."
    )


def _without_notes(table: Table) -> Table:
    """Drop lone cells, and whatever follows an empty row without being more of the table."""
    table = table.keeping(np.any(table.body.filled, axis=1))  # a block can be shorter than others
    body, scores = table.body, score_columns(table.body)
    filled = body.filled.sum(axis=1)
    stray = (filled == 1) & (body.width > 2 or ~body.filled[:, 1])
    stray &= np.isin(body.text[:, 0], table.header[table.header != ""], invert=True)  # a matrix
    if stray.any() and _ticks_only(body):  # a name alone is then a product with no ticks
        stray &= ~(body.filled[:, 0] & np.append(True, np.diff(body.rows) == 1))
    for row in np.flatnonzero(np.diff(body.rows) > 1)[:SAMPLE] + 1:
        first = body.take([row])
        worded = (~first.blank & ~score_like(first))[0, scores]
        foreign = not np.any(body.text[:row] == first.text) and not score_like(first).any()
        brief = filled[row:].max() <= min(2, body.width / 2) and foreign
        if brief or (scores.any() and worded.mean() > 0.5 and filled[row] > 1):
            stray[row:] = True
            break
    if not stray.any():
        return table
    rows = listing(body.rows[stray] + 1)
    text = next(text for text in body.text[stray.argmax()] if text)
    return table.keeping(~stray).noting(f'Skipped, as not data: row {rows} ("{text[:40]}").')


def _ticks_only(body: Grid) -> bool:
    entries = set(body.text[:SAMPLE, 1:].ravel()) - {""}
    return all(words.tick(entry) == 1 for entry in entries)


def _without_strays(table: Table) -> Table:
    """Drop columns that have no header and hardly any entries."""
    body, headless = table.body, table.header == ""
    if not body.height or headless.all():
        return table
    beyond = np.arange(body.width) > np.flatnonzero(~headless)[-1]
    if not body.typed and (spilled := np.argwhere(body.numeric[:, beyond])).size:
        row, last = spilled[0][0], int(beyond.argmax())
        if not body.filled[:, last:].all() and body.filled[row, : last + 1].all():
            raise PanelError(
                f"Row {body.rows[row] + 1} has more cells than there are headers (see "
                f"{body.address(row, last)}). A name or a number in it probably contains the "
                "separator: put it in quotes, or save the file as .xlsx."
            )
    counts = body.filled.sum(axis=0)
    stray = headless & (counts < body.height / 2) & ((np.arange(body.width) > 0) | (counts == 0))
    cells = [
        body.address(int(body.filled[:, c].argmax()), int(c))
        for c in np.flatnonzero(stray & (counts > 0))
    ]
    table = table.keeping(columns=~stray)
    return table.noting(f"Skipped, as outside the table: {listing(cells)}.") if cells else table


def _without_totals(table: Table, choices: Choices) -> Table:
    """By their name, or because they are the sum or the mean of the others."""
    body, scores = table.body, score_columns(table.body)
    if body.height < 2:
        return table
    rows = _trailing_summaries(
        [next(filter(None, row[:3]), "") for row in body.text[-8:]], body.height
    )
    for column in range(min(body.width, 3)):
        # Among labels that repeat, one that does not is no product or assessor.
        codes, labels = pd.factorize(body.text[:, column])
        if (column == 0 or not scores[column]) and len(labels) < body.height / 2:
            once = np.flatnonzero(np.bincount(codes) == 1)
            rows |= np.isin(codes, [at for at in once if words.meaning(labels[at]) == "total"])
    scores[0] = False
    meanings = [words.meaning(name) for name in table.header]
    # With the products across the top, a "Total" in their midst may be one of them.
    columns = (np.array(meanings) == "total") & (
        "product" in meanings or "assessor" not in meanings
    )
    columns = (columns | _trailing_summaries(table.header[-8:].tolist(), body.width)) & scores
    rows[-1] |= not rows.any() and _sums_up(body.numbers[:, scores])
    if scores.any() and not columns.any():
        columns[np.flatnonzero(scores)[-1]] = _sums_up(body.numbers[~rows][:, scores].T)
    columns[list(table.chosen(choices))] = False
    dropped = [f'row {body.rows[r] + 1} ("{body.text[r, 0]}")' for r in np.flatnonzero(rows)]
    dropped += [f"the column {table.names[column]}" for column in np.flatnonzero(columns)]
    if not dropped:
        return table
    return table.keeping(~rows, ~columns).noting(
        f"Skipped, as totals or means: {listing(dropped)}."
    )


def _trailing_summaries(last: list[str], length: int) -> Bools:
    """The run of labels at the end such as Mean, SD and N; a lone "Max" may be a name."""

    def summary(label: str) -> bool:
        found = words.tokens(label)
        return words.meaning(label) == "total" or bool(found and words.STATISTICS.issuperset(found))

    run = list(takewhile(summary, reversed(last)))
    telling = len(set(run)) > 1 or any(words.meaning(label) == "total" for label in run)
    telling &= len(set(run)) == len(run) < length
    return np.arange(length) >= length - len(run) * telling


def _sums_up(numbers: Floats) -> bool:
    """Whether the last row is the sum or the mean of those above it."""
    if len(numbers) < 3 or numbers.shape[1] < 3 or np.isnan(numbers[-1]).any():
        return False
    rest, last = np.nan_to_num(numbers[:-1]), numbers[-1]
    if len(np.unique(last)) < 3 or (np.ptp(rest, axis=0) == 0).all():
        return False
    mean = len(rest) > 2 and np.allclose(rest.mean(axis=0), last, rtol=1e-6, atol=0)
    return bool(mean or np.allclose(rest.sum(axis=0), last, rtol=1e-6, atol=0))
