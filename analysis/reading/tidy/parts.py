"""A sheet may hold one small table for each assessor, under or beside one another."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from analysis.core.arrays import Ints
from analysis.notes import listing
from analysis.reading import words
from analysis.reading.tidy.table import Table, is_unique, score_columns, score_like, spanning_rows

Part = tuple[str, Table]  # whose it is, and the table


def split(table: Table) -> list[Part]:
    """The sheet's blocks with their owners; the whole table, unowned, if it has none."""
    headers = _header_rows(table)
    if not len(headers):
        return _side_by_side(table) or [("", table)]
    body = table.body
    lone = body.filled.sum(axis=1) == 1
    # A lone cell before a header is that block's title, unless it is a product with no ticks.
    products = set(body.text[: max(headers[0] - 1, 0), 0])
    titled = lone[headers - 1] & (headers > 0) & bool(table.title)
    titled &= np.array([label not in products for label in body.text[headers - 1, 0]])
    ends = [*(headers - titled), body.height]
    first = body.text[: ends[0], 0]
    if not titled.all() and len(set(body.text[headers, 0]) | {table.header[0]}) == 1:
        labels = ~score_columns(body)
        if not is_unique(first) or labels[1:2].any() or len(set(body.text[:, 0])) > 2 * len(first):
            kept = np.isin(np.arange(body.height), headers, invert=True)
            note = f"Skipped the repeated headers in row {listing(body.rows[headers] + 1)}."
            return [("", table.keeping(kept).noting(note, map(body.place, headers)))]
    titles = [table.title, *(max(body.text[row - 1], key=len) for row in headers)]
    heads = [table.header, *body.text[headers]]
    owners = _owners([head[0] for head in heads], titles if titled.all() else [])
    spans = zip([0, *(headers + 1)], ends, strict=True)
    return [
        (owner, _part(replace(table, header=head).keeping(slice(*span))))
        for owner, head, span in zip(owners, heads, spans, strict=True)
    ]


def _header_rows(table: Table) -> Ints:
    """Rows that repeat the headers, or that give other words over the same products' scores."""
    body, named = table.body, table.header[1:] != ""
    if not named.any() or body.height < 3:
        return np.zeros(0, dtype=int)
    same = (body.text[:, 1:] == table.header[1:])[:, named].mean(axis=1) >= 0.8
    # Numeric headers could match a row of scores by chance, but a header row names no product.
    restarts = np.append(np.isin(body.text[1:, 0], body.text[:50, 0]), False)
    numeric = body.numeric[:, 1:].any(axis=1)
    headers = same & (~numeric | (restarts & (not is_unique(body.text[:, 0]))))
    if not is_unique(body.text[:, 0]) and score_columns(body)[1:].mean() > 0.5:
        rows = np.flatnonzero(~numeric & (body.filled[:, 1:].sum(axis=1) > 0) & restarts)
        part = body.take(rows, slice(1, None))
        rows = rows[~np.any(score_like(part), axis=1) & ~np.all(part.blank, axis=1)]
        apart = len(rows) and rows[0] > 1 and np.diff(rows).min(initial=3) > 2
        if apart and is_unique(body.text[: rows[0], 0]):
            headers[rows] |= np.isin(body.text[rows, 0], body.text[: rows[0], 0], invert=True)
    return np.flatnonzero(headers)


def _side_by_side(table: Table) -> list[Part]:
    """Blocks that each repeat the column of products."""
    body = spanning_rows(table.body)
    if (
        body.height < 2
        or not is_unique(body.text[:, 0])
        or (body.numeric[:, 0].all() and body.numbers[:, 0].max() < 100)
    ):
        return []
    products = set(body.text[:, 0])
    starts = [
        c
        for c in range(body.width)
        if body.text[0, c] in products and set(body.text[:, c]) == products
    ]
    edges = [*starts, body.width]
    if len(starts) < 2 or np.diff(edges).min() < 2:
        return []
    over = table.over
    titles = [] if over is None else [max(over[a:b], key=len) for a, b in pairwise(edges)]
    owners = _owners([table.header[start] for start in starts], titles)
    return [
        (owner, _part(table.keeping(columns=slice(*span))))
        for owner, span in zip(owners, pairwise(edges), strict=True)
    ]


def _owners(corners: list[str], titles: list[str]) -> list[str]:
    for labels in (corners, titles):
        if all(labels) and len({words.folded(label) for label in labels}) > 1:
            return labels
    return [f"Block {number}" for number in range(1, len(corners) + 1)]


def _part(table: Table) -> Table:
    """The corner named the owner, not the column."""
    header = np.array(["Product", *table.header[1:]], dtype=object)
    return Table(header, table.body)
