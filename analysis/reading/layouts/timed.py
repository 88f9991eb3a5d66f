"""TDS, TCATA and time-intensity: each evaluation runs over time.

The panel keeps, for each attribute, the seconds for which it was on, or the area under its curve.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints, Texts
from analysis.notes import Note
from analysis.reading.columns.described import Column, Columns, row_labels
from analysis.reading.columns.evidence import fit
from analysis.reading.columns.keys import Keys, candidates, pairs
from analysis.reading.formats.grid import Grid
from analysis.reading.language import headers, labels, words
from analysis.reading.plan import Block, Plan, down, texts, with_numbers

MOMENT = re.compile(r"([^\W\d]*)[ _.=]*([0-9]+(?:[.,][0-9]+)?) ?(s|sec|ms|%|秒)?", re.I)
ENDS = headers.spaced("stop end offset fin fim ende off")
EVENTS = ENDS | headers.spaced("start begin debut inicio")  # which stand among the attributes
OVER_TIME = 14  # beyond the evidence of its keys


def timed_layouts(columns: Columns) -> Iterator[Plan]:
    moments = {column: found for column in columns if (found := MOMENT.fullmatch(column.header))}
    if len(moments) >= 6:
        yield from _across(columns, moments)
    if clocks := [column for column in list(columns)[:40] if _is_clock(column)]:
        yield from _down(columns, clocks)


def _is_clock(column: Column) -> bool:
    """By its header; or because it mostly goes up, and starts again."""
    if not column.scored or words.says(column.header, ENDS) or not column.span[0] >= 0:
        return False
    if column.role == "time" or column.hints("time"):
        return column.levels > 4
    steps = np.diff(column.numbers[:500])
    rising = len(steps) > 30 and 0.7 < (steps > 0).mean() < 0.99 and column.levels > 12
    return rising and not column.meaning and (steps[steps > 0] != 1).any()


def _keys(columns: Columns, but: list[Column]) -> Keys | None:
    if not (found := pairs(columns, ("assessor", "product"), but=but, partial=False)):
        return None
    keys = found[0]
    rounds = [c for c in candidates(columns) if c.meaning == "replicate" and c not in keys.all]
    return keys.giving("replicate", keys.replicate or tuple(rounds[:1]))


def _terms(columns: Columns, keys: Keys, but: list[Column]) -> Column | None:
    """The column that names the attribute of each row."""
    free = [c for c in columns if c not in (*keys.all, *but) and c.filled > 0.5 and not c.prose]
    free = [c for c in free if (not c.scored or c.meaning == "attribute") and 1 < c.levels <= 60]
    fitting = [column for column in free if fit(column.side, "attribute") > 0]
    best = max(fitting, key=lambda column: fit(column.side, "attribute"), default=None)
    return next(iter(keys.attribute), best)


def _across(columns: Columns, moments: dict[Column, re.Match[str]]) -> Iterator[Plan]:
    """A column for each moment."""
    kept, (stem, _, unit) = list(moments), next(iter(moments.values())).groups()
    times = np.array([float(found[2].replace(",", ".")) for found in moments.values()])
    said = bool(unit) or (len(stem) > 1 and words.hinted(stem, "time"))
    other = words.meaning(stem) or words.says(stem, labels.DESCRIPTORS) or len(kept) < 10
    if (np.diff(times) <= 0).any() or (other and not said) or not (keys := _keys(columns, kept)):
        return
    cells, steps = columns.cells(kept), np.append(np.diff(times), 0)
    # What is on now was mostly on a moment ago, which is not so of terms that stand side by side.
    # Numbered attributes may be in order of strength, but a clock counts in other steps.
    counted = times[0] == 1 and (steps[:-1] == 1).all()
    near, far = (_change(cells, lag, by_size=not counted) for lag in (1, len(kept) // 2))
    if near >= 0.7 * far and not said:
        return
    if cells.numeric.sum() > (~cells.blank).sum() / 2:
        rows, terms = np.arange(cells.height), _terms(columns, keys, kept)
        names = row_labels([terms]) if terms else texts("Intensity")
        seconds = np.nan_to_num(cells.numbers) @ steps
    else:  # each cell names what dominates
        rows, places = np.nonzero(~cells.blank)
        terms, names, seconds = None, down(cells.text[rows, places]), steps[places]
    yield _plan(columns, keys, terms, (cells.take(rows, [0]), rows, names), seconds[:, None])


def _change(cells: Grid, lag: int, *, by_size: bool) -> float:
    """How much a row's cells differ from those so many columns on."""
    if not (by_size and cells.numeric.all()):
        return float((cells.codes != np.roll(cells.codes, lag, axis=1)).mean())
    return float(np.abs(cells.numbers - np.roll(cells.numbers, lag, axis=1)).mean())


def _down(columns: Columns, clocks: list[Column]) -> Iterator[Plan]:
    """A row for each click, or for each moment."""
    if not (keys := _keys(columns, clocks)):
        return
    terms, tasting = _terms(columns, keys, clocks), columns.codes(*keys.all[:3])
    sizes, within = np.bincount(tasting), tasting[1:] == tasting[:-1]
    if sizes.mean() < 2 or not within.any():
        return
    clock = max(clocks, key=lambda column: (np.diff(column.numbers)[within] > 0).mean())
    ends = [c for c in columns if c.scored and words.says(c.header, ENDS) and c.levels > 4]
    ends = [column for column in ends if (column.numbers >= clock.numbers).mean() > 0.9]
    rest = [c for c in columns if c.scored and c not in (*keys.all, *clocks, *ends, terms)]
    rest = [c for c in rest if c.meaning in (None, "value") and not columns.fixed_by(keys.all, c)]
    # A profile with a row for each score has each attribute once, whenever that was.
    once = terms and columns.levels(*keys.all, terms) == len(tasting) == len(sizes) * terms.levels
    if not ends and ((np.diff(clock.numbers)[within] >= 0).mean() < 0.8 or (once and rest)):
        return
    if not terms and (not rest or sizes.mean() < (5 if all(c.binary for c in rest) else 8)):
        return
    series = columns.codes(*keys.all, terms) if terms and rest else tasting
    until = ends[0].numbers if ends else _next(clock, series)
    seconds = np.nan_to_num(until - clock.numbers)[:, None]
    on = rest[-1:] * (not ends) if terms else rest
    seconds = seconds * np.nan_to_num(columns.cells(on).numbers) if on else seconds
    rows, names = np.arange(len(tasting)), texts(*(column.name for column in on))
    if terms:
        sensed = [own for own in terms.entries if words.plain(own) not in EVENTS]
        rows = np.flatnonzero(np.isin(terms.labels, sensed))
        names = row_labels([terms])[rows]
    cells = columns.cells(on or [clock]).take(rows)
    yield _plan(columns, keys, terms, (cells, rows, names), seconds[rows])


def _next(clock: Column, series: Ints) -> Floats:
    """For each row, the next moment of its series."""
    order, until = np.lexsort((clock.numbers, series)), np.empty(len(series))
    until[order] = pd.Series(clock.numbers[order]).groupby(series[order]).shift(-1)
    return until


def _plan(
    columns: Columns,
    keys: Keys,
    terms: Column | None,
    answers: tuple[Grid, Ints, Texts],
    seconds: Floats,
) -> Plan:
    """`answers` has the cells, the rows of the table that they are in, and their attributes."""
    cells, rows, names = answers
    sides = (row_labels(own) for own in (keys.assessor, keys.product, keys.replicate))
    who, what, when = (own[rows] if len(own) > 1 else own for own in sides)
    roles = {column.name: "time" for column in columns if column.scored} | keys.roles
    return Plan(
        "over-time",
        keys.merit + OVER_TIME,
        (Block(with_numbers(cells, seconds), who, what, names, when),),
        "temporal",
        roles=roles | ({terms.name: "attribute"} if terms else {}),
        notes=(Note("Each evaluation was read as running over time."),),
        named=True,
        only_ticked=True,
    )
