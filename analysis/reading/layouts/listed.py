"""Cells that list products: all of them in order of preference, or those of one group."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.notes import Note, listing
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.options import people
from analysis.reading.language import headers, lists, words
from analysis.reading.layouts.choices import ranking_plan
from analysis.reading.plan import Block, Plan, down, texts, with_texts

MOST_ROWS = 20_000


def listed_layouts(columns: Columns) -> Iterator[Plan]:
    if columns.body.height > MOST_ROWS:
        return
    free = [c for c in list(columns)[:100] if c.entries and not (c.role or c.serial or c.moments)]
    marked = {column: mark for column in free if (mark := _separator(column))}
    for column, mark in marked.items():
        yield from _in_order(columns, column, mark)
    for column, mark in list(marked.items())[:1]:
        yield from _groups(columns, free, column, mark)


def _separator(column: Column) -> str | None:
    some = column.entries[:200]
    if np.isnan(column.numbers).mean() < 1.2 - column.filled or max(map(len, some)) > 600:
        return None
    spaced = all(entry.replace(" ", "").isdigit() for entry in some)
    return lists.separator_of(dict.fromkeys(some, 1)) or (" " if spaced else None)


def _in_order(columns: Columns, column: Column, separator: str) -> Iterator[Plan]:
    each = [lists.items(text, separator) for text in column.labels]
    known = {item for items in each for item in items}
    whole = [len(set(items)) == len(items) == len(known) for items in each if items]
    serving = column.meaning == "order" and not words.says(column.header, headers.RANK)
    if len(known) < 3 or np.mean(whole) < 0.9 or len(column.entries) < 3 or serving:
        return
    width = max(map(len, each))
    products = np.array([[*items, *[""] * (width - len(items))] for items in each], dtype=object)
    ranks = np.arange(1.0, width + 1) * np.ones(products.shape)
    fact = f"{column.name} was read as the products in order, from best to worst."
    yield ranking_plan(columns, "listed", 17, [column], (products, ranks), fact)


def _groups(columns: Columns, free: list[Column], first: Column, separator: str) -> Iterator[Plan]:
    """A sort, if each person's lists have each product once."""

    def items(column: Column) -> set[str]:
        return {item for entry in column.entries[:200] for item in lists.items(entry, separator)}

    known = items(first)
    kept = [
        c for c in free if len(items(c) & known) > 0.6 * len(items(c)) and c.meaning != "assessor"
    ]
    if len(known) < 4 or len(known) > 100 or not kept:
        return
    who, assessors, evidence = people(columns, kept)
    cells = columns.cells(kept)
    found = [
        (row, at, assessors[row, 0], item)
        for (row, at), text in np.ndenumerate(np.where(cells.blank, "", cells.text))
        for item in lists.items(text, separator)
    ]
    table = pd.DataFrame(found, columns=["row", "at", "assessor", "product"])
    times, cell = table.value_counts(["assessor", "product"]), table.groupby(["row", "at"]).ngroup()
    sorters = table["assessor"].nunique()
    once = (times == 1).sum()
    complete = once >= 0.9 * sorters * table["product"].nunique()
    # If everyone has the same cells, they are names with a comma or a stroke in them.
    names = len(set(cells.text[~cells.blank])) <= cell.groupby(table["assessor"]).nunique().min()
    if not complete or names or once < 0.95 * len(times) or cell.max() < 1.5 * sorters:
        return
    table["group"] = cell.groupby(table["assessor"]).rank(method="dense").map("Group {:.0f}".format)

    def block(at: int) -> Block:
        own = table[table["at"] == at]
        who, what, group = (down(own[name].to_numpy()) for name in ("assessor", "product", "group"))
        named = with_texts(cells.take(own["row"].to_numpy(), [at]), group)
        return Block(named, who, what, texts("Group"))

    roles = {
        c.name: "group" if c in kept else "assessor" if c in who else "ignore" for c in columns
    }
    note = Note(
        f"Each cell of {listing(c.name for c in kept)} was read as the products of a group."
    )
    blocks = tuple(map(block, table["at"].unique()))
    yield Plan("groups", 18 + evidence, blocks, "sorting", roles=roles, notes=(note,))
