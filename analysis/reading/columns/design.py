"""In a long table, the columns beside the keys that belong to the design and hold no answers."""

import numpy as np

from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.keys import Keys
from analysis.reading.language import headers, labels, words

DESIGN = ("assessor", "product", "replicate", "site", "about")


def use_of(columns: Columns, column: Column, keys: Keys, numeric: list[Column]) -> str | None:
    """The role of a column that is no question, or None. `numeric` are all that might be one."""
    meaning = column.role_named
    if not column.scored:
        fact = meaning in DESIGN or _is_fact(columns, column, keys)
        return "description" if fact and not words.asks(column.header) else None
    if len(numeric) == 1:
        return "description" if meaning in DESIGN and _is_fact(columns, column, keys) else None
    if meaning == "order" and column.whole and not words.says(column.header, headers.RANK):
        return "order"
    described = words.says(column.header, labels.DESCRIPTORS) or words.asks(column.header)
    sensed = words.plain(column.header) in headers.ALSO_SENSED
    sensed = sensed and bool(keys.assessor) and not columns.fixed_by(keys.assessor, column)
    if (
        (meaning in DESIGN and not sensed)
        or _is_code(column, numeric)
        or _written_once(column, keys)
    ):
        return "description"
    if _numbers_rows(column) or (column in numeric[-3:] and _sums_up(column, numeric)):
        return "ignore"
    if _counts_through(columns, column, keys):
        return _order_or_rank(columns, column, keys, numeric)
    if meaning == "order":
        return "order"
    if column.at < max(key.at for key in keys.all) and column.designed and not described:
        return "description"
    return "description" if _describes(columns, column, keys, numeric) else None


def _numbers_rows(column: Column) -> bool:
    return (column.at == 0 or column.body.height > 12) and column.serial


def _counts_through(columns: Columns, column: Column, keys: Keys) -> bool:
    """Whether it counts 1, 2, 3, ... through each assessor's products, in any order."""
    (low, high), height = column.span, columns.body.height
    if low not in (0, 1) or high - low < 2 or height < 9 or column.filled < 1 or not column.whole:
        return False
    for rounds in (keys.replicate, ()):
        unit = (*keys.assessor, *rounds, *keys.attribute)
        sittings = np.bincount(columns.codes(*unit))
        longest = len(sittings) > 2 and high - low + 1 == sittings.max()
        if longest and columns.levels(*unit, column) >= 0.98 * height:
            return True
    return False


def _order_or_rank(
    columns: Columns, column: Column, keys: Keys, numeric: list[Column]
) -> str | None:
    """An order of serving is balanced over the products, and often sorts the rows. No rank is."""

    def is_asked(other: Column) -> bool:
        ordering = other.meaning == "order" and not words.says(other.header, headers.RANK)
        design = ordering or other.role_named in DESIGN or _numbers_rows(other)
        return not (design or _is_code(other, numeric) or _is_fact(columns, other, keys))

    others = [other for other in numeric[:8] if other is not column and is_asked(other)]
    alike = [other for other in others if _counts_through(columns, other, keys)]
    if len(alike) == len(others) > 1:  # in a flash profile every attribute is a ranking
        return None
    if others and (np.diff(column.numbers) == 1).mean() > 0.95 * (1 - 1 / column.levels):
        return "order"
    if not others or column.meaning == "liking":
        return "rank"
    telling = [columns.influence(key, [c]) for key in keys.product[:1] for c in (column, *alike)]
    if len(alike) == len(others):
        return "rank" if telling[:1] == [max(telling, default=0)] else "order"
    return "rank" if telling[:1] > [4] and words.says(column.header, headers.RANK) else "order"


def _sums_up(column: Column, numeric: list[Column]) -> bool:
    """Whether it is the sum or the mean of the columns just before it, or a count of ticks."""
    before, rows = numeric[: numeric.index(column)][::-1][:100], column.body.take(slice(200))
    own = rows.numbers[:, [column.at]]
    if len(before) < 2 or len(own) < 9 or len(np.unique(own)) < 3:
        return False
    cells = rows.take(columns=[other.at for other in before])
    sums = np.where(cells.numeric, cells.numbers, ~cells.blank).cumsum(axis=1)
    means = sums / np.maximum((~cells.blank).cumsum(axis=1), 1)
    rounded = min(0.051, (column.span[1] - column.span[0]) / 40)
    fits = (np.abs(sums - own) < 1e-6).mean(axis=0), (np.abs(means - own) < rounded).mean(axis=0)
    return bool(np.max(fits, axis=0)[1:].max() > 0.95)


def _written_once(column: Column, keys: Keys) -> bool:
    """Whether it has an entry only where a key that is merged over several rows has one."""
    codes, merged = column.body.codes, (key for key in keys.all if key.filled < 0.6)
    return any(codes[codes[:, column.at] != 0, key.at].all() for key in merged)


def _is_code(column: Column, numeric: list[Column]) -> bool:
    """Three digits or more, beside scores that have fewer."""
    if not column.span[0] >= 100 or not column.whole:
        return False
    return bool(
        np.mean([other.span[1] > 100 for other in numeric[:40] if other is not column]) < 0.7
    )


def _is_fact(columns: Columns, column: Column, keys: Keys) -> bool:
    """Whether no tasting changes it."""
    sides = (side for side in (keys.assessor, keys.product) if side)
    repeated = (side for side in sides if columns.levels(*side) <= columns.body.height / 2)
    return column.filled > 0.5 and any(columns.fixed_by(side, column) for side in repeated)


def _describes(columns: Columns, column: Column, keys: Keys, numeric: list[Column]) -> bool:
    """A number that is fixed for each assessor or product, where the answers are not."""
    if words.says(column.header, labels.DESCRIPTORS) or not _is_fact(columns, column, keys):
        return False
    small = any(columns.levels(*side) < 3 for side in (keys.assessor, keys.product) if side)
    others = [c for c in numeric[:12] if c.span[1] > c.span[0] and not _is_fact(columns, c, keys)]
    if not others or (small and columns.body.height < 20):
        return False
    low, high = min(c.span[0] for c in others), max(c.span[1] for c in others)
    off_scale = column.span[1] > high or column.span[0] < min(low, 0)
    leading = column.at < max(key.at for key in keys.all)
    return off_scale or leading or (len(column.entries) > 1 and columns.body.height >= 12)
