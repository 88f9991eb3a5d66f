"""Which columns of a long table say who and what: every likely pair, with its merit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product as crossed
from typing import Any

import numpy as np

from analysis.notes import Note
from analysis.reading.columns.described import LEFTMOST, Column, Columns
from analysis.reading.columns.evidence import NAMED, fit, header_fit
from analysis.reading.language import headers, labels, words
from analysis.reading.plan import Doubt

Key = tuple[Column, ...]
MOST_CANDIDATES, MOST_PAIRS = 14, 6
FAR_BEHIND = 8  # points, which no structure makes up for
MONADIC, CELL = 40, 12  # the fewest people in a test of one product a person, and for a product
ROLES = ("assessor", "product", "replicate", "attribute")


@dataclass(frozen=True, eq=False)
class Keys:
    """The columns that identify a row, and what was guessed about them."""

    merit: float
    assessor: Key = ()
    product: Key = ()
    replicate: Key = ()
    attribute: Key = ()
    notes: tuple[Note, ...] = ()
    doubts: tuple[Doubt, ...] = ()

    @property
    def all(self) -> Key:
        return *self.assessor, *self.product, *self.replicate, *self.attribute

    @property
    def roles(self) -> dict[str, str]:
        return {c.name: c.role or role for role in ROLES for c in getattr(self, role)}

    def giving(self, role: str, key: Key, merit: float = 0) -> "Keys":
        change: dict[str, Any] = {role: key}
        return replace(self, merit=self.merit + merit, **change)

    def noting(self, note: Note) -> "Keys":
        return replace(self, notes=(*self.notes, note))

    def doubting(self, doubt: Doubt) -> "Keys":
        return replace(self, doubts=(*self.doubts, doubt))


def pairs(
    columns: Columns, roles: tuple[str, str], *, but: Sequence[Column] = (), partial: bool = True
) -> list[Keys]:
    """The best ways to give two roles to columns. If `partial`, either may go to none."""
    free = [column for column in candidates(columns) if column not in but]
    given = Keys(0, replicate=columns.given("replicate"), attribute=columns.given("attribute"))
    options = (_options(columns, free, role, partial=partial) for role in roles)
    found = [
        given.giving(roles[0], first, one).giving(
            roles[1], second, other + _crossing(columns, first, second)
        )
        for (first, one), (second, other) in crossed(*options)
        if (first or second) and not set(first) & set(second)
    ]

    def promise(keys: Keys) -> float:
        """Rows that the pair does not tell apart will cost something, whatever explains them."""
        return keys.merit - (4 * (1 - evenness(columns, keys)) if keys.all[1:] else 0)

    found.sort(key=promise, reverse=True)
    return [keys for keys in found[:MOST_PAIRS] if promise(keys) > promise(found[0]) - FAR_BEHIND]


def candidates(columns: Columns) -> list[Column]:
    """The columns that might label the rows."""
    numbered = words.stem(column.header for column in columns if column.scored) is not None

    judges = [c for c in columns if c.meaning == "assessor" and not c.role_named]

    def might(column: Column) -> bool:
        if judges[2:] and column in judges:
            return False
        if column.role or column.role_named in ("liking", "comment", "value", "total"):
            return False
        if column.role_named in (*ROLES, "site"):
            return column.labelled > 0.5
        if not column.scored:
            rated = column.worded or (words.asks(column.header) == "rating" and not column.designed)
            plain = not rated and (not column.prose or column.designed)
            return column.labelled > 0.6 and plain
        answers = words.says(column.header, labels.DESCRIPTORS) or bool(words.asks(column.header))
        answers |= column.hints("value") and not column.designed
        if answers or column.meaning in ROLES[:2]:
            return False
        near = column.at < (3 if numbered else LEFTMOST)
        if not (near or any(map(column.hints, (*ROLES, "factor")))) or column.labelled < 0.9:
            return False
        return column.whole or column.designed

    return [column for column in columns if column.at < 400 and might(column)][:60]


def key_fit(column: Column, role: str) -> float:
    """Words are labels on their face. Numbers may be answers, unless a design laid them out."""
    said = header_fit(column.header, role)
    if not column.scored or said == NAMED:
        return fit(column.side, role) + 0.5 * (not column.scored)
    return fit(column.side, role) + (-0.3 if column.designed else max(said, 0) / 2 - 3)


def evenness(columns: Columns, keys: Keys) -> float:
    """The share of the keys' combinations that have the usual, and the full, number of rows."""
    counts = np.bincount(columns.codes(*keys.all))
    times = np.bincount(counts)
    full = np.searchsorted(times.cumsum(), 0.95 * len(counts))
    return float(min(times.max() / len(counts), counts.mean() / full))


def _options(
    columns: Columns, free: list[Column], role: str, *, partial: bool
) -> list[tuple[Key, float]]:
    """The columns that could have a role, with the evidence of each by itself."""
    if given := columns.given(role, f"{role}-replicate"):
        return [(given, 2 * NAMED)]
    found: dict[Column, float] = {}
    for column in sorted(free, key=lambda c: -key_fit(c, role) - _preference(c, role)):
        said = header_fit(column.header, role)
        # Only a header can say that each person has one row, or that there is one product.
        told = said == NAMED or (role == "assessor" and _numbers_people(columns, column))
        if not 1 < column.levels <= 0.6 * columns.body.height and not told:
            continue
        twins = (c for c in found if c.levels == column.levels == columns.levels(c, column))
        if twin := next(twins, None):  # a name and its code: either header speaks for both
            under_it = key_fit(twin, role) + said - header_fit(twin.header, role)
            both_named = said == NAMED == header_fit(twin.header, role)
            found[twin] = max(found[twin], key_fit(column, role) if both_named else under_it)
        elif len(found) < MOST_CANDIDATES:
            outdone = _restarts(columns, column, free) or _recoded(columns, column, free)
            found[column] = key_fit(column, role) - 3 * outdone
    best = max(found.values(), default=0)
    likely = [((column,), merit) for column, merit in found.items() if merit > best - FAR_BEHIND]
    return [*likely, *[((), 0.0)] * partial]


def _numbers_people(columns: Columns, column: Column) -> bool:
    """An ID for each row, where a few named products have too many rows for replicates."""
    height = columns.body.height
    if column.levels < max(height, MONADIC) or header_fit(column.header, "assessor") <= 0:
        return False
    few = (c for c in columns if header_fit(c.header, "product") > 0 and c.role_named != "liking")
    named = any(c.role_named in ("assessor", "replicate") for c in columns)
    return not named and any(1 < c.levels <= height / CELL for c in few)


def _preference(column: Column, role: str) -> float:
    """Of two columns that say the same: a product's name, but a person's code."""
    if role == "assessor":
        return -6.0 * column.is_personal(of_people=True)
    if column.meaning != role:
        return 0
    return 4.0 * (not column.scored) + words.says(column.header, headers.NAME)


def _restarts(columns: Columns, numbers: Column, free: list[Column]) -> bool:
    """Whether they number the products anew in each test, beside a column of all their names."""
    names = (column for column in free if column.meaning == "product" and not column.scored)
    finer = (numbers.levels < own.levels == columns.levels(own, numbers) for own in names)
    return numbers.scored and numbers.meaning == "product" and any(finer)


def _recoded(columns: Columns, codes: Column, free: list[Column]) -> bool:
    """Whether they are blinding codes, of which each named product has one for each replicate."""
    rounds = [column for column in free if column.role_named == "replicate"]
    names = [column for column in free if not column.scored and 1 < column.levels < codes.levels]
    both = ((name, own) for name in names for own in rounds) if codes.side.blinded else ()
    return any(columns.levels(*own) == codes.levels == columns.levels(*own, codes) for own in both)


def _crossing(columns: Columns, first: Key, second: Key) -> float:
    """Up to 6 points, if each of the first meets each of the second."""
    height = columns.body.height
    if not (first and second):
        (column, *_) = first or second
        laid_out = column.designed * (3 if second and not column.scored else 1)
        return laid_out - 4 * (column.levels > 0.6 * height)
    people, things, met = (columns.levels(*own) for own in (first, second, (*first, *second)))
    if people == 1:
        return 6
    if things == 1 or met < 1.2 * people:  # one product a person
        said = second[0].role or header_fit(second[0].header, "product") > 0
        return 1 + 3 * _numbers_people(columns, first[0]) if said else -1
    if met < 1.5 * things:  # each product belongs to one person
        return -4
    served = np.bincount(columns.codes(*first))
    balanced = met == height and np.bincount(served).max() > 0.8 * people
    filled = max(met / (people * things), 0.8 * balanced)
    crossing = (3 + 3 * filled) * _planned(columns, first, second)
    # Assessors tend to be the more numerous, to have their rows together and to differ less.
    together = np.sign(second[0].runs - first[0].runs) + np.sign(people - things)
    telling = np.log((columns.influence(second[0]) + 0.5) / (columns.influence(first[0]) + 0.5))
    return crossing + 0.2 * together + np.clip(telling, -1, 1) / 3


def _planned(columns: Columns, first: Key, second: Key) -> float:
    """From 0 to 1. Any two columns meet by chance; those of a design do so far too evenly."""
    if all(own[0].role or own[0].role_named in ROLES for own in (first, second)):
        return 1
    codes = [columns.codes(*own) for own in (first, second, (*first, *second))]
    ones, others, both = (np.bincount(own)[own] for own in codes)
    chi_square = len(both) * ((both / ones / others).sum() - 1)
    freedom = (columns.levels(*first) - 1) * (columns.levels(*second) - 1)
    too_even, most = (freedom - chi_square) / np.sqrt(2 * freedom), np.sqrt(freedom / 2)
    return float(np.clip(2 * too_even / min(most, 2.5) - 1, 0.1, 1))
