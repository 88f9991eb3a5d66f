"""Square tables, and their long form: a row for each pair of products."""

from collections.abc import Iterator

import numpy as np

from analysis.notes import Note
from analysis.panel.kinds import SQUARE
from analysis.reading.columns.described import Column, Columns, row_labels
from analysis.reading.columns.options import Options, people
from analysis.reading.columns.rows import Rows
from analysis.reading.language import words
from analysis.reading.plan import Block, Plan, texts, with_numbers

SYMMETRIC = 22  # no other table is so by chance


def matrix_layouts(columns: Columns, rows: Rows) -> Iterator[Plan]:
    """The same names across the top and down any column at the side."""
    tops = {words.folded(column.header): column for column in columns}
    for key in (*rows.keys, *list(columns)[:6]):
        down = [words.folded(label) for label in key.entries[:1000]]
        kept = [tops[label] for label in down if label in tops and tops[label] is not key]
        if len(kept) < min(len(tops) / 4, 5):  # a few scores happen to be among the headers
            continue
        if len(kept) == len(down) > 1 and key.labelled == 1 and not columns.body.height % len(down):
            yield from _square(columns, rows, key, kept)
            return
        if len(kept) == len(down) - 1 > 2 and len(down) == columns.body.height:
            yield from _triangle(columns, rows, key)
            return


def _square(columns: Columns, rows: Rows, key: Column, kept: list[Column]) -> Iterator[Plan]:
    cells, count = columns.cells(kept), len(kept)
    owners = [c for c in columns if c not in (key, *kept) and c.levels * count == cells.height]
    owners = [c for c in owners if columns.levels(c, key) == cells.height > count][:1]
    square = cells.numbers[:count]
    lopsided = np.nan_to_num(np.abs(square - square.T)).sum() > 0.1 * np.nansum(np.abs(square))
    diagonal = np.nansum(np.abs(np.diag(square)))
    asked = columns.flags.kind if columns.flags.kind in SQUARE else None
    chance = np.isnan(square).all() or (lopsided and diagonal)  # people numbered as products are
    if (cells.height > count and not owners) or (chance and not asked):
        return
    names = rows.labels if rows.keys and not owners else row_labels([key])
    across = dict(zip(map(words.folded, key.labels), names[:, 0], strict=True))
    heads = texts(*(across[words.folded(column.header)] for column in kept))
    roles = {column.name: "ignore" for column in columns if column not in kept}
    roles |= rows.chosen("product") | {key.name: "product"} | {c.name: "assessor" for c in owners}
    yield Plan(
        "matrix",
        SYMMETRIC + 4 * bool(owners),
        (Block(cells, row_labels(owners), names, heads),),
        asked or ("covariances" if diagonal else "distances"),
        lacks=None if owners else "assessor",
        roles=roles,
    )


def _triangle(columns: Columns, rows: Rows, key: Column) -> Iterator[Plan]:
    """Without its diagonal, it lacks the first product's row or the last one's column."""
    kept = [column for column in rows.columns if column is not key and column.filled]
    cells = columns.cells(kept)
    count = max(cells.height, cells.width)
    if cells.numeric.sum() in (count * (count + 1) / 2, count * (count - 1) / 2):
        down, across = row_labels([key]), texts(*(column.header for column in kept))
        blocks = both_ways(Block(cells, texts(""), down, across))
        roles = {key.name: "product"}
        yield Plan("matrix", SYMMETRIC, blocks, "distances", lacks="assessor", roles=roles)


def both_ways(pairs: Block) -> tuple[Block, Block]:
    """Distances whose two products stand as the product and the attribute."""
    return pairs, Block(pairs.cells, pairs.assessor, pairs.attribute, pairs.product)


def pair_layouts(columns: Columns, options: Options) -> Iterator[Plan]:
    """Two columns of products, and how alike they are."""
    if len(options.served) != 2:
        return
    free = [c for c in columns if c.scored and c not in options.served and c.entries[1:]]
    free = [c for c in free if c.role_named not in ("about", "order", "replicate", "assessor")]
    if not free:
        return
    value = max(
        free, key=lambda column: (column.hints("similar") or column.hints("apart"), column.at)
    )
    told = value.hints("similar") or value.hints("apart")
    alike = not value.hints("apart") and (told or value.binary)
    numbers = value.numbers
    if value.binary:
        numbers = np.array([words.tick(text) for text in columns.body.text[:, value.at]])
    signed = np.nanmin(numbers) < 0 and not alike
    chosen = value in options.picks or any(column.hints("best") for column in options.picks)
    if (not told and (chosen or value.designed)) or value.serial or signed:
        return
    who = tuple(c for c in people(columns, [*options.served, value])[0] if c.levels < len(numbers))
    first, second = (row_labels([column]) for column in options.served)
    apart = np.where(
        first == second, 0, (np.nanmax(numbers) - numbers if alike else numbers)[:, None]
    )
    block = Block(with_numbers(columns.cells([value]), apart), row_labels(who), first, second)
    how = (
        "alike the two products are, and turned into a distance" if alike else "far apart they are"
    )
    yield Plan(
        "pairs",
        options.merit + 3 + 4 * told - 3 * value.hints("best"),
        both_ways(block.keeping(((first != "") & (second != ""))[:, 0])),
        "distances",
        lacks=None if who else "assessor",
        roles={c.name: "product" for c in options.served} | {c.name: "assessor" for c in who},
        notes=(Note(f"{value.name} was read as how {how}."),),
    )
