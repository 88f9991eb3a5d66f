"""Set aside the units, notes, totals and stray cells around a table's data."""

from dataclasses import replace
from itertools import starmap, takewhile

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats
from analysis.errors import PanelError
from analysis.notes import listing
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.addresses import column_letters
from analysis.reading.formats.grid import Grid
from analysis.reading.language import headers, words
from analysis.reading.tidy.table import (
    NO_TABLE,
    SAMPLE,
    Table,
    score_columns,
    score_like,
    side_table,
)

ROUNDED = 0.051  # a mean may be written to one decimal
LONGEST_SUMMED = 5000  # rows; nobody sums a longer table by hand
PLACINGS = headers.RANK | headers.spaced("place placing platz")


def trimmed(table: Table, flags: ReadingFlags) -> Table:
    """The table without the rows and columns that are not data."""
    steps = _first_section, _without_side_table, _without_dashes, _without_units, _without_notes
    for step in steps:
        table = step(table)
    table = _without_totals(_without_strays(table), flags)
    if not table.body.height or table.body.width < 2:
        raise PanelError(NO_TABLE)
    return table


def _first_section(table: Table) -> Table:
    """Down to the next row of headers that follows a gap or a title."""
    body = table.body
    filled, numeric = body.filled.sum(axis=1), body.numeric
    apart = np.append(False, (np.diff(body.rows) > 1) | (filled[:-1] <= min(2, body.width / 3)))
    for row in np.flatnonzero(apart & (filled > 1) & ~np.any(numeric, axis=1))[:SAMPLE].tolist():
        own = body.filled[row]
        new = ~np.any(body.codes[:row, own] == body.codes[row, own], axis=0)
        heads = numeric[row + 1 : row + 3, own].any() and len(set(body.codes[row, own])) > 2
        if heads and new.mean() > 0.7 and not score_like(body.take([row])).any():
            end = row - int(filled[row - 1] <= 2 < body.width and row > 1)
            title = next(filter(None, body.take([end]).text[0]))[:40]
            fact = f'Skipped, as another table: row {body.rows[end] + 1} and below ("{title}").'
            table = replace(table.keeping(slice(end)), next_header=int(body.rows[row]) + 1)
            return table.noting(fact, [body.place(end)])
    return table


def _without_side_table(table: Table) -> Table:
    if not (column := side_table(body := table.body)):
        return table
    fact = f"Skipped, as beside the table: column {column_letters(body.columns[column])} onwards."
    return table.keeping(columns=slice(column)).noting(fact, [body.place(column=column)])


def _without_dashes(table: Table) -> Table:
    """Such a row is nobody's, where the others have a name."""
    body = table.body
    rows = [row for row in np.flatnonzero(body.blank.all(axis=1)).tolist() if body.codes[row].any()]
    if not rows or score_columns(body)[0]:
        return table
    named = listing(f"row {body.rows[row] + 1}" for row in rows)
    kept = table.keeping(np.delete(np.arange(body.height), rows))
    return kept.noting(
        f"Skipped, as without a name or an answer: {named}.", [*map(body.place, rows[:SAMPLE])]
    )


def _without_units(table: Table) -> Table:
    body = table.body
    scores = score_columns(body)
    if body.height < 3 or body.numeric[0].any() or not scores.any():
        return table
    first = body.take([0]).text[0, scores]
    mistyped = any(text[:1].isdigit() and text[-1].isdigit() and "-" not in text for text in first)
    if mistyped and body.codes[0, 0] and not scores[0]:
        return table
    if score_like(body.take([0])).any() or (~body.blank[0, scores]).mean() < 0.5:
        return table
    fact = f"Skipped row {body.rows[0] + 1}, under the headers."
    return table.keeping(slice(1, None)).noting(fact, [body.place(0)])


def _without_notes(table: Table) -> Table:
    """Drop lone cells, and whatever follows an empty row without being more of the table."""
    if not (used := np.any(table.body.filled, axis=1)).all():  # a block can be shorter than others
        table = table.keeping(used)
    body, scores = table.body, score_columns(table.body)
    filled = body.filled.sum(axis=1)
    stray = (filled == 1) & (body.width > 2 or ~body.filled[:, 1])
    if stray.any():  # but a matrix may have such a row
        stray &= np.isin(body.text[:, 0], table.header[table.header != ""], invert=True)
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
    fact = f'Skipped, as not data: row {rows} ("{text[:40]}").'
    return table.keeping(~stray).noting(fact, map(body.place, np.flatnonzero(stray).tolist()))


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
        (int(body.filled[:, c].argmax()), int(c)) for c in np.flatnonzero(stray & (counts > 0))
    ]
    fact = f"Skipped, as outside the table: {listing(starmap(body.address, cells))}."
    table = table.keeping(columns=~stray) if stray.any() else table
    return table.noting(fact, starmap(body.place, cells)) if cells else table


def _without_totals(table: Table, flags: ReadingFlags) -> Table:
    """By their name, or because they are the sum or the mean of the others."""
    body, scores = table.body, score_columns(table.body)
    if body.height < 2:
        return table
    last = [next(filter(None, row[:3]), "") for row in body.take(slice(-8, None)).text]
    rows = _trailing_summaries(last, body.height)
    for column in range(min(body.width, 3)):
        # Among labels that repeat, one that does not is no product or assessor.
        codes, used = pd.factorize(body.codes[:, column])
        labels = body.words[used]
        if (column == 0 or not scores[column]) and len(labels) < body.height / 2:
            times = np.bincount(codes)
            once = [at for at in np.flatnonzero(times == 1) if words.meaning(labels[at]) == "total"]
            # Where the others come in runs, "Mean" and "SD" close each run and form none.
            runs = np.bincount(codes[np.append(True, codes[1:] != codes[:-1])])
            closing = np.flatnonzero((runs == times) & (np.median(times / runs) > 2))
            figures = [at for at in closing[:200] if words.is_statistic(labels[at])]
            rows |= np.isin(codes, [*once, *figures])
    scores[0] = False
    rows |= _from_a_summary_on(body.take(columns=scores), last)
    meanings = [words.meaning(name) for name in table.header]
    # With the products across the top, a "Total" in their midst may be one of them.
    columns = (np.array(meanings) == "total") & (
        "product" in meanings or "assessor" not in meanings[:3]
    )
    columns = (columns | _summary_columns(table.header.tolist())) & scores
    short = body.height <= LONGEST_SUMMED
    rows[-1] |= short and not rows.any() and _sums_up(body.numbers[:, scores])
    if scores.any() and not columns.any():
        first = body.numbers[:SAMPLE][~rows[:SAMPLE]]
        columns[np.flatnonzero(scores)[-1]] = _sums_up(first[:, scores].T)
    if columns.any() and any(words.hinted(name, "correct") for name in table.header):
        columns[:] = False  # the right answers are out of that total
    columns[list(table.chosen(flags))] = False
    dropped = [f'row {body.rows[r] + 1} ("{body.text[r, 0]}")' for r in np.flatnonzero(rows)]
    dropped += [f"the column {table.names[column]}" for column in np.flatnonzero(columns)]
    if not dropped:
        return table
    places = [body.place(int(row)) for row in np.flatnonzero(rows)]
    places += [body.place(column=int(column)) for column in np.flatnonzero(columns)]
    fact = f"Skipped, as totals or means: {listing(dropped)}."
    return table.keeping(~rows, ~columns).noting(fact, places)


def _summary_columns(header: list[str]) -> Bools:
    """After "Rye [total]" and "Oat [total]", a last "Corn [total]" is one more question."""
    trailing = _trailing_summaries(header[-8:], len(header))
    if trailing.any() and len(last := words.tokens(header[-1])) > 1:
        said = headers.MEANINGS["total"].intersection(last)
        trailing &= not any(words.says(name, said) for name in header[: trailing.argmax()])
    return trailing


def _trailing_summaries(last: list[str], length: int) -> Bools:
    """The run of labels at the end such as Mean, SD and N; a lone "Max" may be a name."""

    placings = [label for label in last if words.says(label, PLACINGS) and len(label) < 16]

    def summary(label: str) -> bool:
        figure = label in ("N", "n") or words.is_statistic(label)
        return is_total(label) or figure or [label] == placings  # several are a ranking

    def is_total(label: str) -> bool:
        return len(words.tokens(label)) < 4 and words.says(label, headers.MEANINGS["total"])

    run = list(takewhile(summary, reversed(last)))
    telling = len(set(run)) > 1 or any(map(is_total, run))
    telling &= len(set(run)) == len(run) < length
    return np.arange(length) >= length - len(run) * telling


def _from_a_summary_on(cells: Grid, last: list[str]) -> Bools:
    """A last row that is the mean, sum or count of those above, and whatever follows it."""
    rows, start = np.arange(cells.height), cells.height - len(last)
    if cells.width < 3 or cells.height > LONGEST_SUMMED:
        return rows < 0
    numbers = np.where(cells.numeric | cells.blank, cells.numbers, 1)  # a tick counts as one
    for row in range(max(start, 4), cells.height):
        own, above = numbers[row], numbers[:row]
        sums, counts = np.nansum(above, axis=0), np.maximum((~np.isnan(above)).sum(axis=0), 1)
        varied = np.fmax.reduce(above) - np.fmin.reduce(above) > 0.5
        fits = np.isclose(sums, own), varied & (np.abs(sums / counts - own) < ROUNDED)
        enough = 0.5 if words.says(last[row - start], headers.MEANINGS["total"]) else 0.85
        if np.mean(fits, axis=1).max() > enough and len(np.unique(own[~np.isnan(own)])) > 2:
            return rows >= row
    return rows < 0


def _sums_up(numbers: Floats) -> bool:
    """Whether the last row is the sum or the mean of those above it."""
    if len(numbers) < 3 or numbers.shape[1] < 3 or np.isnan(numbers[-1]).any():
        return False
    rest, last = np.nan_to_num(numbers[:-1]), numbers[-1]
    if len(np.unique(last)) < 3 or (np.ptp(rest, axis=0) == 0).all():
        return False
    mean = len(rest) > 2 and np.allclose(rest.mean(axis=0), last, rtol=1e-6, atol=0)
    return bool(mean or np.allclose(rest.sum(axis=0), last, rtol=1e-6, atol=0))
