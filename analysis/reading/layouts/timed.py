"""TDS, TCATA and time-intensity with a column for each moment, and what `clicks` shares with it.

Each cell of such a plan is a spell: a stretch of one evaluation in which one attribute was on.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints, Texts
from analysis.notes import Note, Weight, counted, listing
from analysis.panel.course import PERCENT, SECONDS, TCATA, TDS
from analysis.reading.columns.clocks import LONGEST, Clock, per_second, without_unit
from analysis.reading.columns.described import Column, Columns, row_labels
from analysis.reading.columns.evidence import fit
from analysis.reading.columns.facts import about_people
from analysis.reading.columns.keys import Keys, candidates, pairs
from analysis.reading.formats.grid import Grid
from analysis.reading.language import headers, labels, words
from analysis.reading.plan import Block, Doubt, Plan, Spells, TimedBlock, down, texts, with_numbers

MOMENT = re.compile(
    r"([^\W\d]*)[ _.=]*(?:([0-9]+):)?([0-9]+(?:[.,][0-9]+)?)[ _]?(s|sec|seg|ms|min|%|秒)?", re.I
)
TASKS = {
    TCATA: headers.spaced("tcata"),
    TDS: headers.spaced("tds dts dominant dominance dominante dominancia dominanz dominantes"),
}
NOTHING = headers.spaced("none nothing aucun ninguno nenhum kein keine")
APART = "To keep them apart, give it the role of product too."
MOST_CODES = 15
OVER_TIME = 14  # beyond the evidence of its keys
STRAY = 0.01  # of the cells that are on: so few other numbers among ticks are slips


@dataclass(frozen=True, eq=False)
class Found:
    """The spells of a table. Each has a cell, whose row says whose it is."""

    cells: Grid
    rows: Ints
    attributes: Texts
    spells: Spells
    notes: tuple[Note, ...] = ()
    turns: Ints | None = None  # for each row of the table, if no column numbers the replicates


def timed_layouts(columns: Columns, *, owned: bool) -> Iterator[Plan]:
    moments = {column: match for column in columns if (match := MOMENT.fullmatch(column.header))}
    if len(moments) < 6:
        return
    kept, (stem, minutes, _, unit) = list(moments), next(iter(moments.values())).groups()
    times = np.array(
        [60 * int(m[2] or 0) + float(m[3].replace(",", ".")) for m in moments.values()]
    )
    said = bool(unit or minutes) or (len(stem) > 1 and words.hinted(stem, "time"))
    other = words.meaning(stem) or words.says(stem, labels.DESCRIPTORS) or len(kept) < 10
    if (np.diff(times) <= 0).any() or (other and not said):
        return
    if not (keys := keys_of(columns, kept, owned=owned)):
        return
    # What is on now was mostly on a moment ago, which is not so of terms that stand side by side.
    # Numbered attributes may be in order of strength, but a clock counts in other steps.
    cells, numbered = columns.cells(kept), times[0] == 1 and (np.diff(times) == 1).all()
    changes = (_change(cells, lag, by_size=not numbered) for lag in (1, len(kept) // 2))
    if not said and next(changes) >= 0.7 * next(changes):
        return
    per = per_second(f"{unit or ''} {stem.replace('_', ' ')}") or bool(minutes or unit == PERCENT)
    clock = Clock(times / per) if per else without_unit(times, fine=bool(times[-1] > LONGEST))
    terms = terms_of(columns, keys, kept)
    found = _spells(columns, keys, terms, cells, clock.seconds)
    spells = found.spells._replace(unit=PERCENT if unit == PERCENT else SECONDS)
    found = replace(found, spells=spells, notes=(*clock.notes, *found.notes))
    yield plan_of(columns, keys, terms, kept, found)


def _change(cells: Grid, lag: int, *, by_size: bool) -> float:
    """How much a row's cells differ from those so many columns on."""
    if not (by_size and cells.numeric.all()):
        return float((cells.codes != np.roll(cells.codes, lag, axis=1)).mean())
    return float(np.abs(cells.numbers - np.roll(cells.numbers, lag, axis=1)).mean())


def _spells(
    columns: Columns, keys: Keys, terms: Column | None, cells: Grid, times: Floats
) -> Found:
    levels, notes = levels_of(cells, across=True)
    if levels is not None and not terms and _are_codes(levels, task_of(columns)):
        levels, notes = None, (Note("The numbers were read as codes of the dominant attribute."),)
    states = cells.codes * ~(cells.blank | is_nothing(cells)) if levels is None else levels
    rows, at = np.nonzero(np.diff(states, prepend=-1) != 0)
    stop = np.where(np.diff(rows, append=-1) == 0, times[np.roll(at, -1)], np.nan)
    tasting = series = columns.codes(*keys.all)
    if levels is None:  # each cell names what dominates
        level, names = 1.0 * (states[rows, at] > 0), cells.text[rows, at]
        names = np.where(level > 0, names, names[level.argmax()])
        names = np.array([f"Attribute {n}" if n.isdigit() else n for n in names], dtype=object)
    else:
        level, series = levels[rows, at], columns.codes(*keys.all, *filter(None, [terms]))
        names = terms.labels[rows] if terms else np.full(len(rows), "Intensity", dtype=object)
    # A row that is never on still says that it was asked, unless a whole evaluation is empty.
    made = np.bincount(tasting, ~cells.blank.all(axis=1))[tasting] > 0
    made |= levels is not None and not (cells.numbers == 0).any()
    kept = made[rows] & ((level > 0) | (at == 0))
    spells = Spells(times[at][kept], stop[kept], level[kept], tuple(times.tolist()))
    turns, twice = _repeats(columns, tasting, series)
    first = cells.take(columns=[0]).take(rows[kept])
    return Found(first, rows[kept], names[kept], spells, (*notes, *twice), turns)


def _are_codes(levels: Floats, task: str) -> bool:
    """An intensity mostly moves by one point at a time, and a code jumps."""
    if (levels % 1 > 0).any() or not 2 < levels.max() <= MOST_CODES:
        return False
    steps = np.abs(np.diff(levels))[(levels[:, 1:] > 0) & (levels[:, :-1] > 0)]
    return task == TDS or ((steps > 1).sum() > (steps == 1).sum() / 2 and (steps > 0).mean() < 0.35)


def _repeats(columns: Columns, tasting: Ints, series: Ints) -> tuple[Ints, tuple[Note, ...]]:
    """An attribute's second row belongs to another evaluation, if most of the others have one."""
    turns = pd.Series(series).groupby(series).cumcount()
    sizes = turns.groupby([tasting, turns.to_numpy()]).transform("size")
    slips = (2 * sizes <= sizes.groupby(tasting).transform("max")).to_numpy()
    rows = listing(map(columns.body.row_name, np.flatnonzero(slips).tolist()))
    fact = f"An attribute has two rows in one evaluation, and is on when either is: {rows}."
    note = Note(fact, "If one is a typing error, correct it.", Weight.DOUBT)
    return np.where(slips, 0, turns), (note,) * bool(slips.any())


def is_nothing(cells: Grid) -> Bools:
    """The cells that say that nothing dominates."""
    said = [text in ("0", "-", "–") or words.plain(text) in NOTHING for text in cells.words]
    return np.array(said)[cells.codes]


def levels_of(cells: Grid, *, across: bool) -> tuple[Floats | None, tuple[Note, ...]]:
    """None if the cells are words, and not ticks or intensities. Time runs `across`, or down."""
    levels = cells.numbers
    if (worded := ~cells.numeric & ~cells.blank).any():
        ticks = np.array([words.tick(text) for text in cells.words])
        levels = np.where(worded, ticks[cells.codes], levels)
        if (np.isnan(levels) & worded).sum() > (levels > 0).sum():
            return None, ()
    odd = (levels != 0) & (levels != 1) & ~np.isnan(levels)
    odd = (odd & (odd.sum() <= STRAY * (levels == 1).sum())) | (levels < 0)
    if not (gaps := np.isnan(levels) | odd).any():
        return levels, ()
    # An empty cell is off where 0 is never written, and once the evaluation has ended.
    later = np.logical_or.accumulate(~cells.blank[:, ::-1], axis=1)[:, ::-1]
    earlier = np.logical_or.accumulate(~cells.blank, axis=1)
    unread = gaps & (~cells.blank | (later & earlier & (across and (levels == 0).any())))
    known = np.where(unread, np.nan, np.nan_to_num(levels))
    filled = pd.DataFrame(known).ffill(axis=1 if across else 0).fillna(0).to_numpy()
    places = np.argwhere(unread)[:100]
    fact = (
        f"No usable answer in {counted(int(unread.sum()), 'cell')}, so the moment before was "
        f"taken to go on: {listing(cells.address(*at) for at in places)}."
    )
    note = Note(fact, weight=Weight.DOUBT, places=tuple(cells.place(*at) for at in places))
    return filled, (note,) * len(places[:1])


def keys_of(columns: Columns, but: Sequence[Column], *, owned: bool) -> Keys | None:
    """The product may be missing, in one of several tables or beside a column of attributes."""
    terms = [c for c in columns if "attribute" in (c.role, c.role_named) or _names_sensations(c)]
    rounds = [c for c in candidates(columns) if c.meaning == "replicate" and c not in but]
    roles, partial = ("assessor", "product"), owned or bool(terms)
    for aside in ([*but, *terms, *rounds], but):
        found = pairs(columns, roles, but=aside, partial=partial)
        found = [keys for keys in found if keys.assessor or owned]
        if found:
            keys = next((own for own in found if own.product and own.assessor), found[0])
            free = tuple(column for column in rounds if column not in keys.all)
            return keys.giving("replicate", keys.replicate or free[:2]).giving("attribute", ())
    return None


def _names_sensations(column: Column) -> bool:
    free = not (column.scored or column.role or column.role_named) and column.levels <= 60
    return free and words.share(column.entries, labels.DESCRIPTORS) >= 0.5


def terms_of(columns: Columns, keys: Keys, but: Sequence[Column]) -> Column | None:
    """The column that names the attribute of each row."""
    free = [c for c in columns if c not in (*keys.all, *but) and c.filled > 0.4 and not c.prose]
    free = [c for c in free if (not c.scored or c.meaning == "attribute") and 1 < c.levels <= 60]
    free = [c for c in free if not c.role and not columns.fixed_by(keys.all, c)]
    fitting = [c for c in free if fit(c.side, "attribute") > 0 or words.says(c.header, TASKS[TDS])]
    best = max(fitting, key=lambda column: fit(column.side, "attribute"), default=None)
    return next(iter(columns.given("attribute")), best)


def task_of(columns: Columns) -> str:
    """As the title, the sheet or a header has it; empty if none does, or they name both."""
    constant = (c.entries[0] for c in list(columns)[:12] if len(c.entries) == 1)
    said = " ".join([columns.table.preamble[:150], columns.body.name, *constant])
    about = [said.replace("T-CATA", "TCATA"), *columns.table.header[:40]]
    found = [task for task, known in TASKS.items() if any(words.says(t, known) for t in about)]
    return "" if found[1:] else "".join(found)


def _what_repeats(
    columns: Columns, keys: Keys, turns: Ints, used: list[Column]
) -> tuple[Doubt, ...]:
    """A column that changes just when an evaluation repeats, such as the sip, may matter."""
    count = len(np.unique(columns.codes(*keys.all) * (turns.max() + 1) + turns))
    free = (c for c in list(columns)[:12] if not c.role and c.levels == turns.max() + 1)
    return tuple(
        Doubt(
            Note(f"Each {column.name} was read as a replicate, and they were pooled.", APART),
            {"roles": {own.name: "product" for own in (*keys.product, column)}},
        )
        for column in free
        if column not in (*keys.all, *used) and columns.levels(*keys.all, column) == count
    )[:1]


def plan_of(
    columns: Columns, keys: Keys, terms: Column | None, timed: Sequence[Column], found: Found
) -> Plan:
    """`timed` are the other columns that the spells were made from."""
    who, what, when = (row_labels(own) for own in (keys.assessor, keys.product, keys.replicate))
    notes, doubts = found.notes, tuple[Doubt, ...]()
    if found.turns is not None and found.turns.any():
        when = when + down([f" {turn + 1}" for turn in found.turns])
        first = columns.body.row_name(int(found.turns.argmax()))
        doubts = _what_repeats(columns, keys, found.turns, [*timed, *filter(None, [terms])])
        fact = f"Nothing numbers some repeated evaluations, as in {first}. Each counts as one."
        notes += (Note(fact),) * (not doubts)

    def labels_of(rows: Ints) -> dict[str, Texts]:
        sides = {"assessor": who, "product": what, "replicate": when}
        return {role: own if len(own) == 1 else own[rows] for role, own in sides.items()}

    spells = found.spells._replace(task=task_of(columns))
    cells, asked = with_numbers(found.cells, spells.level[:, None]), down(found.attributes)
    blocks: list[Block] = [
        TimedBlock(cells, attribute=asked, spells=spells, **labels_of(found.rows))
    ]
    used = {*keys.all, *timed, *filter(None, [terms])}
    liked = [c for c in columns if c not in used and c.scored and "liking" in (c.role, c.meaning)]
    if liked := [c for c in liked if c.role != "ignore" and columns.fixed_by(keys.all, c)]:
        given = np.flatnonzero(~columns.cells(liked).blank.all(axis=1))
        rows = given[np.unique(columns.codes(*keys.all)[given], return_index=True)[1]]
        cells, asked = columns.cells(liked).take(rows), texts(*(column.name for column in liked))
        blocks.append(Block(cells, attribute=asked, **labels_of(rows)))
    facts, uses = about_people(columns, keys.assessor, {*used, *liked})
    uses |= {column.name: "liking" for column in liked}
    roles = {c.name: "time" if c in timed else "ignore" for c in columns if c.name not in uses}
    return Plan(
        "over-time",
        keys.merit + OVER_TIME,
        (*blocks, *facts),
        "temporal",
        lacks="product" if not keys.product else None if keys.assessor else "assessor",
        roles=roles | keys.roles | ({terms.name: "attribute"} if terms else {}),
        uses=uses,
        notes=notes,
        doubts=doubts,
        named=True,
        only_ticked=True,
    )
