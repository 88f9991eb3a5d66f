"""A sheet may hold one small table for each assessor or product, under or beside one another."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from analysis.core.arrays import Ints, Texts
from analysis.notes import listing
from analysis.reading.language import words
from analysis.reading.language.headers import RIGHT
from analysis.reading.tidy.table import Table, is_unique, score_columns, score_like, spanning_rows

Part = tuple[str, Table]  # whose it is, and the table
LONG = 2000  # rows, beyond which only a row without numbers is looked at as a header


def split(table: Table) -> list[Part]:
    """The sheet's blocks with their owners; the whole table, unowned, if it has none."""
    headers = _header_rows(table)
    stacked = _under_headers(table, headers) if len(headers) else _under_titles(table)
    blocks = [own for block in stacked for own in _side_by_side(block)]
    if len(blocks) == 1:
        return [("", blocks[0])]
    return [(owner, _part(own, owner)) for owner, own in zip(_owners(blocks), blocks, strict=True)]


def _header_rows(table: Table) -> Ints:
    """Rows that repeat the headers, or that give other words over the same products' scores."""
    body, own = table.body, table.header[1:]
    # Under the header "Correct", that word is an answer.
    named = np.array([bool(text) and words.plain(text) not in RIGHT for text in own], dtype=bool)
    numeric = np.any(body.numeric[:, 1:], axis=1)
    worded = not any(text.replace(".", "").isdigit() for text in table.header)
    if not named.any() or body.height < 3 or (body.height > LONG and worded and numeric.all()):
        return np.zeros(0, dtype=int)
    same = (body.text[:, 1:] == table.header[1:])[:, named].mean(axis=1) >= 0.7
    # Numeric headers could match a row of scores by chance, but a header row names no product.
    restarts = np.append(np.isin(body.codes[1:, 0], body.codes[:50, 0]), False)
    headers = same & (~numeric | (restarts & (not is_unique(body.text[:, 0]))))
    if not is_unique(body.text[:, 0]) and score_columns(body)[1:].mean() > 0.5:
        rows = np.flatnonzero(~numeric & (body.filled[:, 1:].sum(axis=1) > 0) & restarts)
        part = body.take(rows, slice(1, None))
        rows = rows[~np.any(score_like(part), axis=1) & ~np.all(part.blank, axis=1)]
        if len(rows):  # a product's row has no numbers either, in a block of categories
            rows = rows[np.isin(body.text[rows, 0], body.text[: rows[0], 0], invert=True)]
        apart = len(rows) and rows[0] > 1 and np.diff(rows).min(initial=3) > 2
        if apart and is_unique(body.text[: rows[0], 0]):
            headers[rows] = True
    return np.flatnonzero(headers)


def _under_headers(table: Table, headers: Ints) -> list[Table]:
    """A block under each, with the rows that lead up to it; or one table that repeats them."""
    body, upper = table.body, _upper_rows(table, headers)
    # A short row before a header is that block's title, unless it is a product with no ticks.
    before = np.maximum(headers - upper - 1, 0)
    scores = body.numeric.sum(axis=1)
    titled = (scores[before] <= np.median(scores) / 2) & (len(table.top) > upper)
    titled &= np.isin(body.codes[before, 0], [0, *body.codes[: before[0], 0]], invert=True) | (
        body.codes[before, 0] == 0
    )
    titled &= body.filled[before].sum(axis=1) < max(0.85 * body.width, 2)
    lead = upper + int(titled.all())
    first = body.text[: headers[0] - lead, 0]
    if not titled.all() and len({*body.text[headers, 0], table.header[0]} - {""}) < 2:
        keyed = not is_unique(first) or (~score_columns(body))[1:2].any()
        if keyed or len(set(body.codes[:, 0])) > 2 * len(first):
            kept = np.isin(np.arange(body.height), headers, invert=True)
            note = f"Skipped the repeated headers in row {listing(body.rows[headers] + 1)}."
            return [table.keeping(kept).noting(note, map(body.place, headers))]
    titles = [table.top[len(table.top) - lead :], *(body.text[at - lead : at] for at in headers)]
    heads = [table.header, *body.text[headers]]
    heads = [np.where(head == "", table.header, head) for head in heads] if upper else heads
    spans = zip([0, *(headers + 1)], [*(headers - lead), body.height], strict=True)
    return [
        Table(head, body.take(slice(*span)), title[: lead - upper])
        for head, title, span in zip(heads, titles, spans, strict=True)
    ]


def _upper_rows(table: Table, headers: Ints) -> int:
    """1 if every block repeats the row above the headers, which is then their upper half."""
    above = table.body.text[np.maximum(headers - 1, 0)]
    return int(table.over is not None and bool((above == table.top[-1]).all()))


def _under_titles(table: Table) -> list[Table]:
    """One row of headers, and then a title over each run of the same rows."""
    body = table.body
    titles = np.flatnonzero(body.filled.sum(axis=1) == 1)
    titles = titles[np.diff(titles, append=body.height) > 2]
    if body.width < 3 or len(titles) < 2 or titles[0] > 0:
        return [table]
    spans = list(pairwise([*titles, body.height]))
    first, second = (set(body.codes[start + 1 : end, 0]) for start, end in spans[:2])
    if len(first & second) < 0.7 * len(first):
        return [table]
    return [
        Table(table.header, body.take(slice(start + 1, end)), body.text[start : start + 1])
        for start, end in spans
    ]


def _side_by_side(table: Table) -> list[Table]:
    """Blocks that each repeat the column of names."""
    body = spanning_rows(table.body) if table.body.height <= LONG else None
    if not body or body.height < 2 or not is_unique(body.text[:, 0]):
        return [table]
    names, counting = set(body.codes[:, 0]), body.numeric[:, 0].mean() > 0.8
    starts = [
        at
        for at in range(body.width)
        if body.codes[0, at] in names and set(body.codes[:, at]) == names
    ]
    if counting and np.nanmax(body.numbers[:, 0]) < 100:  # or else they are ranks
        corner = table.header[0]
        starts = [at for at in starts if corner and table.header[at] == corner]
    edges = [*starts, body.width]
    if len(starts) < 2 or np.diff(edges).min() < 2:
        return [table]
    return [table.keeping(columns=slice(*span)) for span in pairwise(edges)]


def _owners(blocks: list[Table]) -> list[str]:
    """Their corners, or their titles up to the first cell in which those differ."""

    def differ(labels: list[str]) -> bool:
        return all(labels) and len(set(map(words.folded, labels))) > 1

    titles = [list(filter(None, own.top[-1])) if len(own.top) else [] for own in blocks]
    starts = ([" ".join(title[:end]).replace(":", "") for title in titles] for end in (1, 2, 3, 4))
    found = filter(differ, ([block.header[0] for block in blocks], *starts))
    return next(found, [f"Block {number}" for number in range(1, len(blocks) + 1)])


def _part(table: Table, owner: str) -> Table:
    """A corner that names the owner does not name the column."""
    header: Texts = table.header.copy()
    header[0] = "" if header[0] == owner else header[0]
    return replace(Table(header, table.body), questions=table.questions)
