"""Set aside the units, notes, totals and stray cells around a table's data."""

from itertools import starmap, takewhile

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats
from analysis.errors import PanelError
from analysis.notes import listing
from analysis.reading import words
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.tidy.table import NO_TABLE, SAMPLE, Table, score_columns, score_like


def trimmed(table: Table, flags: ReadingFlags) -> Table:
    """The table without the rows and columns that are not data."""
    table = _without_totals(_without_strays(_without_notes(_without_units(table))), flags)
    if not table.body.height or table.body.width < 2:
        raise PanelError(NO_TABLE)
    return table


def _without_units(table: Table) -> Table:
    body = table.body
    scores = score_columns(body)
    if body.height < 3 or body.text[0, 0] or body.numeric[0].any() or not scores.any():
        return table
    if score_like(body.take([0])).any() or body.filled[0, scores].mean() < 0.5:
        return table
    fact = f"Skipped row {body.rows[0] + 1}, under the headers."
    return table.keeping(slice(1, None)).noting(fact, [body.place(0)])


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
    table = table.keeping(columns=~stray)
    return table.noting(fact, starmap(body.place, cells)) if cells else table


def _without_totals(table: Table, flags: ReadingFlags) -> Table:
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
    columns[list(table.chosen(flags))] = False
    dropped = [f'row {body.rows[r] + 1} ("{body.text[r, 0]}")' for r in np.flatnonzero(rows)]
    dropped += [f"the column {table.names[column]}" for column in np.flatnonzero(columns)]
    if not dropped:
        return table
    places = [body.place(int(row)) for row in np.flatnonzero(rows)]
    places += [body.place(column=int(column)) for column in np.flatnonzero(columns)]
    fact = f"Skipped, as totals or means: {listing(dropped)}."
    return table.keeping(~rows, ~columns).noting(fact, places)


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
