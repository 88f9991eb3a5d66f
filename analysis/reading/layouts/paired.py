"""A column for each pair of products, whose cells say which was preferred or how alike they are."""

import re
from collections.abc import Iterator

import numpy as np

from analysis.notes import Note, listing
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.options import people
from analysis.reading.language import words
from analysis.reading.layouts.matrix import both_ways
from analysis.reading.plan import Block, Plan, texts, with_numbers

BETWEEN = re.compile(r"\s*(?:\b(?:vs?\.?|versus|x|or|o|ou)\b|[:_/|–-])\s*", re.I)
SPELLINGS = ((1, -1), (1, 2), (1, 0))  # of "the first" and "the second"
CERTAIN = 20  # no other table has the same names in both halves of its headers


def paired_layouts(columns: Columns) -> Iterator[Plan]:
    among = list(columns)[:800]
    halves = {column: BETWEEN.split(column.header) for column in among if column.scored}
    found = _closed({column: pair for column in among if (pair := _answered(column))})
    found = found or _closed({c: (own[0], own[1]) for c, own in halves.items() if len(own) == 2})
    if not found:
        return
    kept = list(found)
    who, assessors, evidence = people(columns, kept)
    cells = columns.cells(kept)
    firsts, seconds = (texts(*(pair[at] for pair in found.values())) for at in (0, 1))
    roles = {c.name: "assessor" if c in who else "ignore" for c in columns if c not in found}
    used = set(np.unique(cells.numbers[cells.numeric]))
    spelling = next((own for own in SPELLINGS if set(own) <= used <= {0, *own}), None)
    if used and not spelling:
        blocks = both_ways(Block(cells, assessors, firsts, seconds))
        note = Note(f"{listing(c.name for c in kept)} were read as how far apart two products are.")
        yield Plan("paired", CERTAIN + evidence, blocks, "distances", roles=roles, notes=(note,))
        return
    won, lost = (
        (cells.numbers == n for n in spelling)
        if spelling
        else (cells.text == firsts, cells.text == seconds)
    )
    ranks = np.where(cells.blank, np.nan, 1.5 - 0.5 * won + 0.5 * lost)
    tasks = texts(*(column.name for column in kept))
    sides = (firsts, ranks), (seconds, 3 - ranks)
    pairs = (
        Block(with_numbers(cells, own), assessors, name, texts("Rank"), tasks)
        for name, own in sides
    )
    fact = "Each column was read as a choice between two products"
    fact += f", in which {spelling[0]} means the first." if spelling else "."
    yield Plan(
        "paired", CERTAIN + evidence, tuple(pairs), "ranking", roles=roles, notes=(Note(fact),)
    )


def _answered(column: Column) -> tuple[str, str] | None:
    """The two products that its cells name, if its header names them too."""
    if column.scored and not column.span[0] >= 100:
        return None
    header = words.folded(column.header)
    named = [entry for entry in column.entries[:4] if words.folded(entry) in header]
    if len(column.entries) > 3 or len(named) != 2:
        return None
    first, second = sorted(named, key=lambda entry: header.rindex(words.folded(entry)))
    return first, second


def _closed(found: dict[Column, tuple[str, str]]) -> dict[Column, tuple[str, str]]:
    """Those whose names each meet two others, if some name is now first and now second."""
    names = [name for pair in found.values() for name in pair]
    kept = {
        c: (a, b) for c, (a, b) in found.items() if a != b and names.count(a) > 1 < names.count(b)
    }
    firsts, seconds = ({pair[at] for pair in kept.values()} for at in (0, 1))
    return kept if len(kept) > 2 and len(firsts & seconds) >= len(firsts | seconds) - 2 > 0 else {}
