"""Each header has two halves, an owner and an attribute: on two rows, or joined as in Sweet.J1."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from analysis.notes import Note, listing
from analysis.panel.kinds import SINGLE_TABLE
from analysis.reading import words
from analysis.reading.flags import ReadingFlags
from analysis.reading.layouts.plan import Block, Plan, texts
from analysis.reading.layouts.rows import Rows
from analysis.reading.tidy.table import Table

Halves = dict[int, tuple[str, str]]  # by column
SPLITS = [
    r"(.+?)\s*\[(.+)\]",
    *(
        rf"(.+{lazy})\s*{separator}\s*(.+)"
        for separator in (":", " - ", r"\|", "_+", r"\.", "-", "/", " ")
        for lazy in ("?", "")
    ),
    r"(\D+ \d+) (.+)",
    r"(.*\D)(\d+)",
    r"(\d+)(\D+)",
]
MOST_PRODUCT_ROWS = 40


@dataclass(frozen=True)
class Reading:
    """One way to divide the headers."""

    halves: Halves  # owner, attribute
    merit: float
    plain: bool  # whether the owners are unmistakable


def joined_layout(table: Table, rows: Rows, flags: ReadingFlags, *, owned: bool) -> Plan | None:
    if flags.kind in SINGLE_TABLE:
        return None
    two_rows = _best(_two_rows(table, rows.columns), len(rows.columns), stacked=True)
    one_row = _best(
        _splits(table, rows.columns, numbering=two_rows is None), len(rows.columns), stacked=False
    )
    found = max(filter(None, (two_rows, one_row)), key=lambda reading: reading.merit, default=None)
    if found is None or (owned and not found.plain):
        return None
    owners, attributes = _named(*zip(*found.halves.values(), strict=True))
    people, sure = _rows_are_people(rows, owners, flags)
    sides = (rows.labels, texts(*owners)) if people else (texts(*owners), rows.labels)
    cells = table.body.take(columns=list(found.halves))
    block = Block(cells, *sides, texts(*attributes), rows.replicates)
    more = [column for column in rows.columns if column not in found.halves]
    described, uses = rows.descriptions(table, people=people, more=more)
    guess = (
        f"The headers were read as {'products' if people else 'assessors'} "
        f"({listing(dict.fromkeys(owners), 3)}) with their attributes "
        f"({listing(dict.fromkeys(attributes), 3)}), and the rows as "
        f"{'assessors' if people else 'products'}."
    )
    sure &= found.plain or flags.kind is not None
    roles = {
        name: "assessor" if people and role == "product" else role
        for name, role in rows.roles.items()
    }
    plan = Plan(
        (block, *described),
        flags.kind,
        roles,
        uses,
        rows.notes,
        orientation="columns" if people else "rows",
    )
    if not sure:
        return replace(plan, questions=(Note(guess),))
    obvious = rows.are == "product" and (found is two_rows or {"X", "Y"} <= set(attributes))
    return plan if obvious else replace(plan, notes=(*rows.notes, Note(guess)))


def _two_rows(table: Table, columns: list[int]) -> Iterator[Halves]:
    """The upper label of merged cells is written once, and holds until the next."""
    if table.over is None:
        return
    halves, upper = {}, ""
    for column in columns:
        upper = table.over[column] or upper
        if upper and table.header[column]:
            halves[column] = upper, table.header[column]
    yield halves


def _splits(table: Table, columns: list[int], *, numbering: bool) -> Iterator[Halves]:
    headers = {column: table.header[column][:200] for column in columns}
    # FIZZ starts every header alike, as in P1_P3_A7.
    shared = re.match(r"(.*_)?", os.path.commonprefix(list(headers.values())))  # noqa: RUF071
    start = shared.end() if shared else 0
    for pattern in map(re.compile, SPLITS):
        matches = {column: pattern.fullmatch(text[start:]) for column, text in headers.items()}
        yield {column: (m[1].strip(" :"), m[2].strip()) for column, m in matches.items() if m}
    # The same headers over and over, which R numbers as Sweet, Sweet.1, Sweet.2.
    bare = {column: re.sub(r"\.\d+$", "", text) for column, text in headers.items()}
    times: Counter[str] = Counter()
    numbered = {}
    for column, name in bare.items():
        times[name] += 1
        numbered[column] = f"Assessor {times[name]}", name
    if numbering and len(set(times.values())) == 1:
        yield numbered


def _best(candidates: Iterator[Halves], width: int, *, stacked: bool) -> Reading | None:
    readings = [
        reading
        for halves in candidates
        if len(halves) >= max(0.6 * width, 2)
        for turned in (halves, {column: (b, a) for column, (a, b) in halves.items()})
        if (reading := _judged(turned, width, stacked=stacked))
    ]
    return max(readings, key=lambda reading: reading.merit, default=None)


def _judged(halves: Halves, width: int, *, stacked: bool) -> Reading | None:
    """How well the first halves do as owners; None if they cannot be."""
    owners = list(dict.fromkeys(owner for owner, _ in halves.values()))
    attributes = list(dict.fromkeys(attribute for _, attribute in halves.values()))
    together = len(list(groupby(owner for owner, _ in halves.values()))) == len(owners)
    series, other = words.stem(owners), words.stem(attributes)
    # In P1_A1, P1_A2 both halves are numbered, and only their arrangement can tell.
    people = words.series_meaning(owners) in ("assessor", "product") and (not other or together)
    if _are_axes(attributes) and len(attributes) <= 3 and len(owners) > 1:
        return Reading(halves, 10 + len(halves) / width, plain=True)
    senses = any(words.SENSES.intersection(words.tokens(owner)) for owner in owners)
    described = words.are_descriptors(attributes)
    if described and not senses and len(owners) > 1:
        people |= not words.are_descriptors(owners)
    elif words.are_descriptors(owners) and not people:
        return None
    if len(owners) < 2 or senses or words.series_meaning(owners) == "attribute":
        return None
    reuse = len(halves) / len(attributes)
    if len(attributes) == 1:  # only "Drink 1: Rating", "Drink 2: Rating" is more than a series
        rated = words.meaning(attributes[0]) in ("value", "liking")
        return Reading(halves, 1.0, plain=True) if rated else None
    if len(halves) < 1.5 * len(owners) or not (together or people):
        return None
    if reuse < 1.3 and not (together and (stacked or (series and people))):
        return None
    if other == "" and series is None and not stacked:
        return None  # FE1, FE2, TN1, TN2 are four assessors, not two
    merit = 3 * len(halves) / width + together + 2 * people + (series is not None) + min(reuse, 2)
    return Reading(
        halves, merit, plain=series is not None or len(owners) > 3 or (stacked and reuse > 1)
    )


def _are_axes(attributes: Sequence[str]) -> bool:
    return {("x",), ("y",)} <= set(map(words.tokens, attributes))


def _named(owners: tuple[str, ...], attributes: tuple[str, ...]) -> tuple[list[str], list[str]]:
    """Napping sheets that have only a number are S1, S2, ..., as in the literature."""
    if _are_axes(attributes):
        return [f"S{o}" if o.isdigit() else o for o in owners], [
            a.upper() if len(a) == 1 else a for a in attributes
        ]
    times: Counter[tuple[str, str]] = Counter()
    names = []
    for pair in zip(owners, attributes, strict=True):
        names.append(f"{pair[1]}.{times[pair]}" if times[pair] else pair[1])
        times[pair] += 1
    return list(owners), names


def _rows_are_people(rows: Rows, owners: list[str], flags: ReadingFlags) -> tuple[bool, bool]:
    """Whether the rows are assessors and the owners products, and whether that is certain."""
    if flags.orientation:
        return flags.orientation == "columns", True
    distinct = list(dict.fromkeys(owners))
    if rows.are in ("assessor", "product"):
        return rows.are == "assessor", True
    if (owners_are := words.series_meaning(distinct)) in ("assessor", "product"):
        return owners_are == "product", True
    count = len(rows.labels)
    if words.stem(rows.labels[:200, 0]) is None and count <= MOST_PRODUCT_ROWS:
        return False, words.stem(distinct) is not None or len(distinct) >= count
    return count > max(len(distinct), 20), False
