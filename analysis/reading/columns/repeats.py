"""When an assessor has several rows for a product: what tells them apart, and what that means."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from analysis.notes import Note
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.evidence import fit
from analysis.reading.columns.keys import ROLES, Key, Keys, candidates, evenness, key_fit
from analysis.reading.language import labels, words
from analysis.reading.plan import Doubt

HALF_NAMES = (("first", "name"), ("last", "name"), ("surname",), ("prenom",), ("vorname",))


def explained(columns: Columns, keys: Keys, *, stackable: bool, depth: int = 3) -> Iterator[Keys]:
    """The keys with each likely further one; and as they are, at the cost of what they leave.

    If the table is `stackable`, a further column may name the attribute.
    """
    counts = np.bincount(columns.codes(*keys.all))
    repeats, rest = counts.mean(), [c for c in candidates(columns) if depth and c not in keys.all]
    if repeats < 1.02:  # a column of attribute names counts even if it has only one
        rest = [c for c in rest if c.role_named == "attribute" and c.levels == 1]
    else:
        rest = [column for column in rest if _separates(columns, column, keys, int(counts.max()))]
    ways = [way for column in rest for way in _adopted(columns, column, keys, stackable=stackable)]
    if not keys.assessor and not keys.attribute:  # unnamed rows are the design
        cost = 2.0 * (repeats < 2)
    else:
        unexplained = 1 + np.log2(repeats) + 4 * (1 - evenness(columns, keys)) + 1.5 * bool(ways)
        cost = unexplained * (repeats >= 1.1)
    yield replace(keys, merit=keys.merit - cost)
    ways.sort(key=lambda way: -way.merit - np.log2(columns.levels(*way.all)))
    for way in ways[: depth + 1]:
        yield from explained(columns, way, stackable=stackable, depth=depth - 1)


def value_columns(columns: Columns, keys: Sequence[Column]) -> list[Column]:
    """Those that could hold the one answer of a row, the likeliest first."""
    if given := columns.given("score"):
        return list(given)
    design = ("order", "about", "site", "comment", *ROLES)
    free = [c for c in columns if c not in keys and c.role in (None, "intensity", "tick")]
    found = [c for c in free if c.role_named not in design and c.entries[1:] and not c.serial]
    found = found or [column for column in free if column.meaning == "order"]
    found = [c for c in found if not any(columns.fixed_by([key], c) for key in keys)]
    found = [column for column in found if column.scored] or found
    found = [c for c in found if not (c.hints("about") or c.hints("time"))] or found
    return sorted(found, key=lambda c: (c.meaning == "value", c.hints("value"), c.at))[::-1]


def _separates(columns: Columns, column: Column, keys: Keys, deepest: int) -> bool:
    before, after = columns.levels(*keys.all), columns.levels(*keys.all, column)
    height = columns.body.height
    if column.role_named in (*ROLES, "site") or words.tokens(column.header) in HALF_NAMES:
        return after > before and (column.levels < height or deepest > 2)
    if column.scored and not column.designed and after < height:
        return False
    worded = not column.scored and column.levels < height / 3
    return after >= 1.3 * before and (column.levels <= deepest or worded)


def _adopted(columns: Columns, column: Column, keys: Keys, *, stackable: bool) -> Iterator[Keys]:
    """Each thing that a further column could be."""

    def divides(key: Key) -> bool:
        """If so it is a rival to that key, and no second half of it."""
        return any(columns.levels(own, column) <= 1.05 * column.levels for own in key)

    if stackable and not keys.attribute and (merit := _as_attribute(columns, column, keys)) > -3:
        yield keys.giving("attribute", (column,), merit)
    if columns.levels(*keys.all) == columns.body.height or divides(keys.assessor):
        return
    duplicate = column.meaning == "product" and column.levels < 1.5 * columns.levels(*keys.product)
    if keys.product and not keys.product[0].role and (duplicate or not divides(keys.product)):
        yield _as_factor(columns, column, keys)
    if not keys.assessor:
        return
    yield from _as_assessor(column, keys)
    coded = column.scored or column.side.blinded or column.meaning == "replicate"
    if coded or not divides(keys.product):  # each serving may have a code of its own
        yield _as_replicate(columns, column, keys)


def _as_attribute(columns: Columns, column: Column, keys: Keys) -> float:
    """A row for each answer leaves one column of them, under a header that fits any attribute."""
    values = value_columns(columns, (*keys.all, column))
    merit = min(key_fit(column, "attribute"), 6) - 2 * (column.levels < 3)
    if not values:  # a row for each ticked term
        return merit - 2
    value, others = values[0], len(values) - 1
    particular = words.says(value.header, labels.DESCRIPTORS - {"intensity"})
    merit -= 2 * (particular or value.meaning == "liking") * (not column.side.descriptors)
    return merit - 1 - (min(others, 2) if value.hints("value") else 3 * others)


def _as_factor(columns: Columns, column: Column, keys: Keys) -> Keys:
    first, name, both = keys.product[0], column.name, (*keys.product, column)
    if column.meaning == "product":  # a blind duplicate has one name and two numbers
        fact = f"Each {first.name} under each {name} was taken as a product of its own."
        remedy = f"If they are one product, make {name} the replicate."
        return keys.giving("product", both).doubting(Doubt(Note(fact, remedy)))
    hinted = column.hints("factor") or column.hints("product")
    against = column.meaning in ("replicate", "site", "order", "about")
    merit = 0.5 if hinted else -3.5 if against or fit(column.side, "replicate") > 0 else -1
    merit -= 4 * column.side.descriptors + 4 * (1 - evenness(columns, keys))
    merit -= 2 * (columns.levels(*both) > 30) + 2 * (not keys.assessor)
    note = Note(
        f"Each {first.name} at each {name} was taken as a product of its own.",
        f"If {name} only repeats the tasting, make it the replicate; if it separates groups of "
        "people, make it an assessor column too.",
    )
    keys = keys.giving("product", both, merit)
    # Two columns of words, neither of which is called the product, are its factors.
    return (
        keys.doubting(Doubt(note))
        if first.meaning == "product" or (not hinted and column.scored)
        else keys.noting(note)
    )


def _as_assessor(column: Column, keys: Keys) -> Iterator[Keys]:
    if words.tokens(column.header) in HALF_NAMES or column.meaning == "assessor":
        both = sorted((*keys.assessor, column), key=lambda own: own.at)
        yield keys.giving("assessor", tuple(both), -0.5)
    elif column.meaning in ("site", "group") and not keys.assessor[0].role:
        fact = f"{_restart(column)}, so each was read as another person."
        note = Note(fact, f"If they are the same people, make {column.name} the replicate.")
        merit = 0 if column.meaning == "site" else -1
        keys = keys.giving("assessor", (column, *keys.assessor), merit)
        sittings = column.scored and column.levels > 3  # of one panel, perhaps; sites have names
        yield keys.doubting(Doubt(note)) if sittings else keys.noting(note)


def _as_replicate(columns: Columns, column: Column, keys: Keys) -> Keys:
    said = column.meaning in ("replicate", "about")
    merit = 3 if said else np.clip(fit(column.side, "replicate"), -0.3, 3)
    merit = merit / 2 - 1.7 - 3 * (1 - evenness(columns, keys))
    # Where another column counts the replicates, one that says nothing is more likely a factor.
    counted = any(own.role_named == "replicate" for own in columns)
    merit -= counted and not (column.meaning or column.hints("replicate") or column.hints("time"))
    keys = keys.giving("replicate", (*keys.replicate, column), merit)
    if column.meaning == "site":
        remedy = f"If they are not, make {column.name} an assessor column too."
        return keys.noting(Note(f"{_restart(column)}, but were read as the same people.", remedy))
    note = Note(f"{column.name} was taken as the replicate.")
    return keys if column.meaning == "replicate" else keys.noting(note)


def _restart(column: Column) -> str:
    return f"The assessors' codes seem to restart at each {column.name}"
