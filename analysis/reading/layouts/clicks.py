"""TDS, TCATA and time-intensity with a row for each click, or for each moment."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints
from analysis.notes import Note, Weight, counted
from analysis.panel.course import TCATA
from analysis.reading.columns.clocks import LONGEST, clock_of, shows_times
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.keys import Keys
from analysis.reading.language import headers, words
from analysis.reading.layouts.logs import ENDS, STARTS, Log, log_of
from analysis.reading.layouts.timed import (
    Found,
    keys_of,
    levels_of,
    plan_of,
    task_of,
    terms_of,
)
from analysis.reading.plan import Plan, Spells

FROM, TO = (("from",), ("von",), ("desde",)), (("to",), ("until",), ("bis",), ("hasta",))
IN_BRACKETS = re.compile(r"[(\[](s|sec|ms)[)\]]", re.I)
LASTING = headers.spaced("duration duree dauer duracion duracao durata")
ON = STARTS | headers.spaced(
    "on select selected check checked add added press pressed down an ein coche activado marcado"
)
OFF = ENDS | headers.spaced("""
    deselect deselected unselect unselected uncheck unchecked remove removed release released up
    aus decoche desactivado desmarcado
""")


def click_layouts(columns: Columns, *, owned: bool) -> Iterator[Plan]:
    first = list(columns)[:40]
    if not (clocks := [column for column in first if _is_clock(column)]):
        return
    ends = [c for c in first if not c.role and _says_end(c)]
    ends, states = [c for c in ends if shows_times(c)], [c for c in first if _switches(c)]
    if not ends and len(clocks) == 2 and _follows(*clocks):
        clocks, ends = clocks[:1], clocks[1:]
    if not (keys := keys_of(columns, [*clocks, *ends, *states], owned=owned)):
        return
    terms, tasting = terms_of(columns, keys, [*clocks, *ends, *states]), columns.codes(*keys.all)
    sizes = np.bincount(tasting)
    if sizes.mean() < (1.2 if ends and terms else 2):
        return
    clock = max(clocks, key=lambda own: (_steps(clock_of(own).seconds, tasting) > 0).mean())
    time, notes = clock_of(clock, next(iter(ends), None))
    stops = {own: _stop(own, clock, time, columns.fixed_by(keys.all, own)) for own in ends}
    stops = {own: at for own, at in stops.items() if (at >= time).sum() > 2 * (at < time).sum()}
    each = next((own for own in stops if not columns.fixed_by(keys.all, own)), None)
    rest = [c for c in columns if c.scored and c not in (*keys.all, *clocks, *ends, terms)]
    rest = [c for c in rest if c.meaning in (None, "value") and c.role in (None, "score")]
    rest = [c for c in rest if not c.serial and (_marks(c) or not columns.fixed_by(keys.all, c))]
    # A profile with a row for each score has each attribute once, whenever that was.
    once = terms and columns.levels(*keys.all, terms) == len(tasting) == len(sizes) * terms.levels
    if (once and rest and not (each and clock.scored)) or not _runs(time, tasting, terms, each):
        return
    if not terms and (not rest or sizes.mean() < (5 if all(c.binary for c in rest) else 8)):
        return
    turns = _turns(columns, keys, terms, time)
    evaluation = pd.factorize(tasting * (turns.max() + 1) + turns)[0]
    whole = next((at for own, at in stops.items() if own is not each), None)
    log = log_of(columns, terms, states, evaluation, time, whole)
    logged = log.started or states or each or task_of(columns)
    if log.offset.any() and not logged:  # a time of day, which any export may have
        return
    if not terms:
        found, used = _by_column(columns, log, rest), rest
    elif each:
        stop = np.where(np.isnan(stops[each]), log.end, stops[each] - log.offset)
        spells = Spells(log.time[log.sensed], stop[log.sensed], np.ones(log.sensed.sum()))
        found, used = _of_rows(columns, terms, np.flatnonzero(log.sensed), spells), []
        if unstopped := int((np.isnan(stops[each]) & log.sensed & ~np.isnan(time)).sum()):
            notes += (Note(f"With no stop, and so on to the end: {counted(unstopped, 'click')}."),)
    else:
        found, used = _by_event(columns, log, terms, [*states, *rest[-1:]])
    notes += (*log.notes, *found.notes)
    found = replace(_with_the_silent(columns, found, log), notes=notes, turns=turns)
    yield plan_of(columns, keys, terms, [clock, *stops, *used], found)


def _is_clock(column: Column) -> bool:
    """By its header; or because it mostly goes up, and starts again."""
    if column.role not in (None, "time") or not column.entries or not shows_times(column):
        return False
    if _says_end(column):
        return False
    starts = words.says(column.header, STARTS) or words.tokens(column.header)[:1] in FROM
    timed = column.hints("time") or IN_BRACKETS.search(column.header) or not column.scored
    if column.role or timed or starts:
        return column.levels > (1 if starts else 4)
    steps = np.diff(column.numbers[:500])
    rising = len(steps) > 30 and 0.7 < (steps > 0).mean() < 0.99 and column.levels > 12
    return rising and not column.meaning and (steps[steps > 0] != 1).any()


def _follows(first: Column, second: Column) -> bool:
    """Whatever their headers, two times of which one is always the later are a start and a stop."""
    return first.scored and second.scored and bool((second.numbers > first.numbers).mean() > 0.9)


def _says_end(column: Column) -> bool:
    return words.says(column.header, ENDS | LASTING) or words.tokens(column.header)[:1] in TO


def _marks(column: Column) -> bool:
    """Whether it has a mark while its attribute is on, and is otherwise empty."""
    return column.binary and len(column.entries) == 1 and column.filled < 0.9


def _switches(column: Column) -> bool:
    """Whether it says in words if a click turned its attribute on or off."""
    said = {words.plain(entry) for entry in column.entries[:7]} if not column.scored else set()
    return bool(said & ON and said & OFF) and len(said - ON - OFF) < 2


def _steps(time: Floats, series: Ints) -> Floats:
    """From each row to the next of its series; 0 if no series has two."""
    order = np.argsort(series, kind="stable")
    steps = np.diff(time[order])[np.diff(series[order]) == 0]
    return steps if len(steps) else np.zeros(1)


def _runs(time: Floats, tasting: Ints, terms: Column | None, stops: Column | None) -> bool:
    """Whether it is a stopwatch: it moves within a tasting, and mostly forwards."""
    own = [tasting, *([tasting * terms.levels + terms.codes] if terms else [])]
    steps = [_steps(time, series) for series in own]
    lengths = pd.Series(time).groupby(tasting).agg(lambda own: np.ptp(own))
    if not 0 < lengths.median() <= LONGEST and not (stops and stops.scored):
        return False
    return bool(stops) or any((s >= 0).mean() >= 0.7 and (s > 0).any() for s in steps)


def _stop(column: Column, clock: Column, time: Floats, of_evaluation: bool) -> Floats:
    seconds = clock_of(column, clock).seconds
    return seconds + time if words.says(column.header, LASTING) and not of_evaluation else seconds


def _turns(columns: Columns, keys: Keys, terms: Column | None, time: Floats) -> Ints:
    """Where the clock starts again, so does an evaluation; unless the rows go by attribute."""
    tasting = columns.codes(*keys.all)
    series = columns.codes(*keys.all, terms) if terms else tasting
    grouped = np.count_nonzero(np.diff(series)) == series.max()
    series = series if grouped else tasting
    back = pd.Series(time).groupby(series).diff() < 0
    turns, resets = back.groupby(series).cumsum().to_numpy(), np.bincount(series, back).astype(int)
    usual = np.bincount(resets).argmax()
    planned = usual and (resets == usual).mean() >= 0.7 and back.mean() < 0.3
    return turns.astype(int) * bool(planned)


def _of_rows(columns: Columns, terms: Column, rows: Ints, spells: Spells) -> Found:
    cells = columns.cells([terms]).take(rows)
    return Found(cells, rows, cells.text[:, 0], spells)


def _with_the_silent(columns: Columns, found: Found, log: Log) -> Found:
    """An evaluation that was started but has no click counts too, by a spell that is never on."""
    every, first = np.unique(log.evaluation, return_index=True)
    silent = first[~np.isin(every, log.evaluation[found.rows])]
    if not len(silent) or not len(found.rows):
        return found
    rows, spells, none = np.append(found.rows, silent), found.spells, np.zeros(len(silent))
    start, stop, level = (np.append(own, none) for own in (spells.start, spells.stop, spells.level))
    column = int(np.searchsorted(columns.body.columns, found.cells.columns[0]))
    names = np.append(found.attributes, found.attributes[:1].repeat(len(silent)))
    spells = spells._replace(start=start, stop=stop, level=level)
    return Found(columns.body.take(columns=[column]).take(rows), rows, names, spells)


def _moments(log: Log, series: Ints) -> tuple[float, ...]:
    """The table's own, if most series have a row for most of them; none if the rows are clicks."""
    times = np.unique(log.time[~np.isnan(log.time)].round(6))
    steps = pd.Series(_steps(log.time, series).round(6))
    even = steps.eq(steps.mode()[0]).mean() > 0.9 and steps.mode()[0] > 0
    whole = np.median(np.bincount(series)[series]) >= 0.9 * len(times)
    return tuple(times.tolist()) if whole or (even and len(times) < len(series) / 2) else ()


def _until(log: Log, series: Ints, state: Floats, among: Bools) -> tuple[Ints, Spells]:
    """The rows at which a series takes a new state, which lasts until its next."""
    rows = np.flatnonzero(among & ~np.isnan(log.time))
    rows = rows[np.lexsort((log.time[rows], series[rows]))]
    end, moments = log.end, _moments(log, series)
    if moments:  # a series whose rows run out has ended by the next moment
        last = pd.Series(log.time).groupby(log.evaluation).transform("max").round(6)
        after = np.append(moments, np.nan)[np.searchsorted(moments, last, side="right")]
        end = np.where(np.isnan(end), after, end)
    new = np.diff(series[rows], prepend=-1) != 0
    rows = rows[new | (np.diff(state[rows], prepend=-1) != 0)]
    more = np.diff(series[rows], append=-1) == 0
    stop = np.where(more, log.time[np.roll(rows, -1)], np.maximum(end[rows], log.time[rows]))
    untimed = np.flatnonzero(among & np.isnan(log.time))  # kept, so that they are named
    rows, stop = np.append(rows, untimed), np.append(stop, log.time[untimed])
    return rows, Spells(log.time[rows], stop, state[rows], moments)


def _by_column(columns: Columns, log: Log, asked: list[Column]) -> Found:
    """A row for each moment, and a column for each attribute."""
    cells, height = columns.cells(asked), len(log.time)
    read, notes = levels_of(cells, across=False)
    levels = np.nan_to_num(cells.numbers) if read is None else read
    parts = [_until(log, log.evaluation, own, np.ones(height, dtype=bool)) for own in levels.T]
    rows = np.concatenate([own for own, _ in parts])
    names = np.array([c.name for c in asked], dtype=object).repeat([len(own) for own, _ in parts])
    start, stop, level = (np.concatenate([own[at] for _, own in parts]) for at in range(3))
    spells = Spells(start, stop, level, parts[0][1].moments)
    return Found(cells.take(columns=[0]).take(rows), rows, names, spells, notes)


def _by_event(
    columns: Columns, log: Log, terms: Column, beside: list[Column]
) -> tuple[Found, list[Column]]:
    """Each row turns its attribute on or off; or else it ends the one that dominated before."""
    series, notes = pd.factorize(log.evaluation * terms.levels + terms.codes)[0], []
    sampled = bool(_moments(log, series))
    used = [c for c in beside if _switches(c) or c.binary or sampled][:1]
    if (used and (state := _state(used[0]))[log.sensed].min() == 0) or (used and sampled):
        rows, spells = _until(log, series, state, log.sensed)
    elif task_of(columns) == TCATA and sampled:
        rows, moments = np.flatnonzero(log.sensed), _moments(log, series)
        after = np.append(moments, np.nan)[
            np.searchsorted(moments, log.time[rows].round(6), "right")
        ]
        spells = Spells(log.time[rows], after, np.ones(len(rows)), moments)
    elif task_of(columns) == TCATA:
        clicks = pd.Series(log.time).groupby(series).rank(method="first").fillna(1)
        rows, spells = _until(log, series, clicks.to_numpy() % 2, log.sensed)
        notes.append(Note("Every second click on an attribute was read as turning it off."))
    else:
        rows, spells = _until(log, log.evaluation, (terms.codes + 1.0) * log.sensed, ~log.idle)
        on = spells.level > 0
        rows, spells = (
            rows[on],
            Spells(spells.start[on], spells.stop[on], np.ones(on.sum()), spells.moments),
        )
        notes += [] if spells.moments else [Note("Each click was read as ending the one before.")]
    if not spells.moments and np.isnan(log.end).all():
        fact = "Nothing says when an evaluation ended, so what was on stays on to the last click."
        remedy = f"To end each one, give it a row that says STOP under {terms.name}."
        notes.append(Note(fact, remedy, Weight.ESTIMATE))
    return replace(_of_rows(columns, terms, rows, spells), notes=tuple(notes)), used


def _state(column: Column) -> Floats:
    def level(text: str) -> float:
        return 1 if words.plain(text) in ON else 0 if words.plain(text) in OFF else words.tick(text)

    said = pd.Series(column.body.text[:, column.at]).map({t: level(t) for t in column.entries})
    return np.nan_to_num(np.where(np.isnan(column.numbers), said.to_numpy(float), column.numbers))
