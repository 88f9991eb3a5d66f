"""Grids -> the places where a study might be: a sheet, a section of one, or several together."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.reading.columns.categories import are_categories
from analysis.reading.filters import matching
from analysis.reading.flags import Change, ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.language import headers, labels, words
from analysis.reading.tidy.headers import headed
from analysis.reading.tidy.parts import Part, split
from analysis.reading.tidy.table import NO_TABLE, Table
from analysis.reading.tidy.trimming import trimmed

MOST_SECTIONS, MOST_APART = 4, 12


@dataclass(frozen=True, eq=False)
class Selection:
    """The tables to read, each with its owner, which is empty if there is just one."""

    parts: list[Part]
    grids: list[Grid]
    change: Change = field(default_factory=dict)  # the flags that select it
    merit: float = 0
    notes: tuple[Note, ...] = ()

    @property
    def owners(self) -> list[str]:
        return [owner or table.body.name * bool(self.parts[1:]) for owner, table in self.parts]

    @property
    def size(self) -> int:
        return sum(int(table.body.filled.sum()) for _, table in self.parts)


def find_sheet(grids: list[Grid], name: str) -> Grid:
    for match in (str, words.folded):
        for grid in grids:
            if grid.name and match(grid.name) == match(name):
                return grid
    names = [grid.name for grid in grids if grid.name]
    hint = f"The sheets are {listing(names, 20)}." if names else "A text file has no sheets."
    raise PanelError(f'There is no sheet "{name}". {hint}')


def selections(grids: list[Grid], flags: ReadingFlags) -> list[Selection]:
    """Of the visible sheets. The more of the file that one holds, the likelier it is."""
    if flags.sheet is not None:
        grids = [find_sheet(grids, flags.sheet)]
    taken = (flags.products_sheet, flags.liking_sheet) if grids[1:] else ()
    filled = [grid for grid in grids if grid.height and grid.name not in taken]
    visible = [grid for grid in filled if not grid.hidden] or filled
    found, errors = [], []
    for grid in visible:
        try:
            found += _sections(grid, flags, {"sheet": grid.name} if visible[1:] else {})
        except PanelError as error:
            errors.append(PanelError(f"{grid.name}: {error}") if visible[1:] else error)
    if not found:
        raise errors[0] if errors else PanelError(NO_TABLE)
    found = list(_with_families(found, flags))
    largest = max(selection.size for selection in found) if found[1:] else 0
    return [
        replace(
            own,
            merit=own.merit + (0.8 * np.log2(own.size / largest) if largest else 0),
            notes=_left_out(own.grids, visible, filled),
        )
        for own in found
    ]


def _sections(grid: Grid, flags: ReadingFlags, change: Change) -> list[Selection]:
    """The first table of a sheet, and those under it that have headers of their own."""
    summary = -3.0 * (bool(change) and _is_summary(grid.name))
    found = [Selection(_tables(grid, flags), [grid], change, summary)]
    while flags.header_row is None and len(found) < MOST_SECTIONS:
        if not (row := found[-1].parts[-1][1].next_header):
            break
        try:
            parts = _tables(grid, replace(flags, header_row=row))
        except PanelError:
            break
        found.append(Selection(parts, [grid], {**change, "header_row": row}, summary - 1))
    return found


def _tables(grid: Grid, flags: ReadingFlags) -> list[Part]:
    table = headed(grid, flags)
    parts = split(table)
    if len(parts) > 1 and len(table.top) > 1:  # more than its owner stood above the first block
        parts[0] = parts[0][0], replace(parts[0][1], notes=table.notes)
    return [(owner, matching(trimmed(part, flags), flags)) for owner, part in parts]


def _with_families(found: list[Selection], flags: ReadingFlags) -> Iterator[Selection]:
    """Sheets that look alike are one study, and then one of them alone is hardly it."""
    families: list[list[Selection]] = []
    for own in found:
        kin = next((family for family in families if _joins(own, family[0])), [])
        kin.append(own)
        families += [kin] * (len(kin) == 1)
    for family in families:
        family += [own for own in found if own not in family and _sorts_for(own, family, flags)]
    for family in (own for own in families if not any(own[0] in kin[1:] for kin in families)):
        if several := bool(family[1:]):
            parts = [part for own in family for part in own.parts]
            yield Selection(parts, [own.grids[0] for own in family])
        yield from (replace(own, merit=own.merit - 2 * several) for own in family[:MOST_APART])


def _joins(one: Selection, other: Selection) -> bool:
    """Summaries and later sections, which start with less merit, stand by themselves."""
    return not (one.merit or other.merit) and _alike(other.parts[0][1], one.parts[0][1])


def _sorts_for(one: Selection, family: list[Selection], flags: ReadingFlags) -> bool:
    """Whether it holds a person's categories for the products that these people scored."""
    (_, table), (_, first) = one.parts[0], family[0].parts[0]
    if one.merit or family[0].merit or table.body.height != first.body.height:
        return False
    # A sheet of facts about the products looks the same, but is not named as a person is.
    named = flags.kind == "mixed" or all(_names_a_person(own.body.name) for own in (table, first))
    if not named or _has_categories(first) or not _has_categories(table):
        return False
    ours, theirs = (set(map(words.folded, own.body.text[:, 0])) for own in (table, first))
    return ours == theirs


def _names_a_person(name: str) -> bool:
    in_series = words.series_meaning([name, name]) == "assessor"
    return in_series or words.says(name, labels.FIRST_NAMES)


def _has_categories(table: Table) -> bool:
    """And no scores."""
    body = table.body
    own = [
        at
        for at, header in enumerate(table.header)
        if at and (words.meaning(header) == "group" or not body.numeric[:, at].any())
    ]
    said = ((table.header[at], Counter(filter(None, body.text[:, at]))) for at in own)
    return len(own) == body.width - 1 and any(are_categories(*column) for column in said)


def _is_summary(name: str) -> bool:
    return words.says(name, headers.SUMMARY_SHEETS | headers.MEANINGS["total"])


def _left_out(read: list[Grid], visible: list[Grid], filled: list[Grid]) -> tuple[Note, ...]:
    if others := [grid.name for grid in visible if grid not in read]:
        fact = f"Sheets read: {listing(grid.name for grid in read)}. Not read: {listing(others)}."
        return (Note(fact, "If the study is on another sheet, choose that sheet."),)
    if read[0].hidden:
        return (Note(f"Read the hidden sheet {read[0].name}."),)
    hidden = [grid.name for grid in filled if grid.hidden]
    return (Note(f"Hidden sheets were not read: {listing(hidden, 3)}."),) if hidden else ()


def _alike(first: Table, second: Table) -> bool:
    """Mostly the same headers; or the same rows, with other answers on the same scale."""
    if len({"assessor" in map(words.meaning, table.header) for table in (first, second)}) > 1:
        return False
    ours, theirs = ({words.folded(h) for h in table.header[1:]} for table in (first, second))
    heights = sorted(table.body.height for table in (first, second))
    same_keys = words.folded(first.header[0]) == words.folded(second.header[0])
    if not 1 / 3 < first.body.width / second.body.width < 3:
        return False
    if len(ours & theirs) >= 0.6 * max(len(ours), len(theirs)):
        return heights[1] <= 3 * heights[0] or (ours == theirs and same_keys and heights[0] > 8)
    rows = [set(map(words.folded, table.body.text[:500, 0])) for table in (first, second)]
    if rows[0] != rows[1] or heights[0] != heights[1]:
        return False
    facts = len(rows[0]) == heights[0] and _share_a_column(first, second)
    low, high = np.sort([_highest(table, but=ours & theirs) for table in (first, second)])
    return bool(high <= 2 * low) and not facts


def _highest(table: Table, *, but: set[str]) -> float:
    own = [at for at, text in enumerate(table.header) if at and words.folded(text) not in but]
    return float(np.fmax.reduce(table.body.numbers[:, own], axis=None, initial=np.nan))


def _share_a_column(first: Table, second: Table) -> bool:
    """Cell for cell, as facts do that stand beside different measurements."""
    theirs = {text: at for at, text in enumerate(second.header) if at}
    pairs = ((at, theirs[text]) for at, text in enumerate(first.header) if at and text in theirs)
    return any(np.array_equal(first.body.text[:, a], second.body.text[:, b]) for a, b in pairs)
