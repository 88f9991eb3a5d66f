"""Spells -> how each evaluation ran over time, and the seconds that each cell stands for."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints, round_step
from analysis.errors import PanelError
from analysis.notes import Note, Weight, counted, listing
from analysis.panel.course import INTENSITY, LEVELS, TCATA, TDS, Course
from analysis.reading import limits
from analysis.reading.assembly.cells import Cells
from analysis.reading.assembly.replicates import sittings
from analysis.reading.plan import Block, Plan, TimedBlock

MOMENTS = 1000  # at most, where the rows are clicks
FAR = 3  # times as long as nine evaluations in ten
SLIPS = 0.1  # of the spells: if no more begin while another is on, one at a time was the rule
RARE, COMMONER = 2, 5  # evaluations with a misspelling; times as many with the right one
READ_AS = {
    TDS: "Read as TDS, in which one attribute dominates at a time.",
    TCATA: "Read as TCATA, in which several attributes can be on at once.",
    INTENSITY: "Read as intensities over time. Each holds until the next moment. A duration is "
    "the area under a curve, in seconds at the highest score ({:g}).",
}


class Timed(NamedTuple):
    course: Course
    seconds: Floats  # for each cell
    notes: tuple[Note, ...]


def timed(cells: Cells, plan: Plan) -> Timed:
    given = [block.spells for block in plan.blocks if isinstance(block, TimedBlock)]
    start, stop, level = np.vstack(list(map(_times, plan.blocks)))[cells.origin].round(6).T
    untimed, backwards = np.isnan(start) & (level > 0), stop < start
    notes = [*_faults(cells, untimed, backwards, start, stop)]
    if (idle := np.isnan(start) | backwards | (level == 0)).all():
        raise PanelError("No attribute is ever on. Check which columns hold the times.")
    start, stop = np.where(idle, 0, [start, np.where(np.isnan(stop), np.inf, stop)]).clip(0)
    turn, tasting = sittings(cells), cells.assessor.crossed(cells.product.codes, len(cells.product))
    tasting = tasting * (turn.max() + 1) + turn
    notes += _misspelt(cells, tasting)
    if not given[0].moments:
        start, stop, said = _within_reason(cells, tasting, start, stop)
        notes += (*said, *_absent(cells, tasting, turn))
    moments = sorted({at for own in given for at in own.moments}) or _moments(start, stop)
    if not given[0].moments and (stop == moments[-1]).sum() > 1:  # the timer ran out
        stop[stop == moments[-1]] = np.inf
    size = len(moments) * len(cells.product) * len(cells.attribute)
    limits.check(size, limits.CELLS, "points on its curves", "Keep fewer moments.")
    start, stop = _once(tasting * len(cells.attribute) + cells.attribute.codes, start, stop)
    on, before = stop > start, _running(tasting, start, stop)
    task = _task(given[0].task, level[on], before[on] >= 0)
    notes += _at_once(cells, before, start) if task == TDS else []
    seconds = level / level.max() * (np.minimum(stop, moments[-1]) - start).clip(0)
    spells = _table(cells, turn, np.column_stack([start, stop, level]))
    course = Course(spells, tuple(moments), task, given[0].unit)
    return Timed(course, seconds.round(6), (Note(READ_AS[task].format(level.max())), *notes))


def _times(block: Block) -> Floats:
    if isinstance(block, TimedBlock):
        return np.column_stack([block.spells.start, block.spells.stop, block.spells.level])
    return np.zeros((block.cells.codes.size, 3))


def _within_reason(
    cells: Cells, tasting: Ints, start: Floats, stop: Floats
) -> tuple[Floats, Floats, list[Note]]:
    """One mistyped time would stretch the clock, and squeeze the rest into its first moments."""
    latest = np.where(np.isinf(stop), start, stop)
    lengths = pd.Series(latest).groupby(tasting).max()
    usual = lengths[lengths <= FAR * lengths.quantile(0.9)].max()
    if not usual or not len(far := np.flatnonzero(latest > usual)):
        return start, stop, []
    cases = listing(f"{_row(cells, int(at))} ({latest[at]:g} s)" for at in far)
    fact = f"Far later than any other evaluation ends, and so cut off at {usual:g} s: {cases}."
    note = Note(fact, "If mistyped, correct it.", Weight.DOUBT, places=cells.places(far))
    return start.clip(max=usual), np.where(latest > usual, usual, stop), [note]


def _absent(cells: Cells, tasting: Ints, turn: Ints) -> list[Note]:
    """In a list of clicks, an evaluation without any leaves no trace."""
    due = len(cells.assessor) * len(cells.product) * (int(turn.max()) + 1)
    absent = due - len(np.unique(tasting))
    fact = f"With no row, and so taken as not made: {counted(absent, 'evaluation')}."
    remedy = "If one was made but nothing was clicked, give it a row that starts and stops at 0."
    return [Note(fact, remedy)] * (0 < absent <= 0.15 * due)


def _misspelt(cells: Cells, tasting: Ints) -> Iterator[Note]:
    """It is not merged, since Malty may be as real as Salty."""
    names, codes = cells.attribute.names, cells.attribute.codes
    uses = pd.Series(tasting).groupby(codes).nunique()
    common = {names[at].casefold(): at for at in uses.index[uses >= COMMONER]}
    for rare in uses.index[uses <= RARE]:
        name, count = names[rare], int(uses[rare])
        close = get_close_matches(name.casefold(), common, 1, 0.75)
        if close and uses[twin := common[close[0]]] >= COMMONER * count and not name[-1:].isdigit():
            yield Note(
                f'"{name}" is in only {counted(count, "evaluation")}, and looks like '
                f'"{names[twin]}". It was kept as an attribute of its own.',
                "If misspelt, correct it.",
                Weight.WARNING,
                places=cells.places(np.flatnonzero(codes == rare)),
            )


def _once(series: Ints, start: Floats, stop: Floats) -> tuple[Floats, Floats]:
    """The same attribute twice at once counts once."""
    before = _running(series, start, stop)
    start = np.where(before >= 0, np.minimum(stop[before], stop), start)
    return np.where(np.isinf(start), 0, start), np.where(np.isinf(start), 0, stop)


def _table(cells: Cells, turn: Ints, times: Floats) -> pd.DataFrame:
    """An attribute that was never on keeps a spell of no length, as it counts towards chance."""
    sides, terms = (cells.assessor, cells.product, cells.attribute), cells.attribute.codes
    who, what, term = (np.array(own.names, dtype=object)[own.codes] for own in sides)
    rows = pd.MultiIndex.from_arrays([who, what, turn + 1, term], names=LEVELS)
    on = times[:, 1] > times[:, 0]
    kept = on | ~(np.isin(terms, terms[on]) | pd.Index(terms).duplicated())
    table = pd.DataFrame(times, rows, ["start", "stop", "level"])
    return table[kept].replace(np.inf, np.nan)


def _moments(start: Floats, stop: Floats) -> list[float]:
    """No finer than the clicks were timed, and never passing over a whole second needlessly."""
    times = np.concatenate([start, stop[np.isfinite(stop)]])
    last = float(times.max()) or 1.0
    steps = (own for own in (1, 0.5) if np.allclose(times / own, (times / own).round()))
    step = max(next(steps, 0.1), round_step(last / MOMENTS))
    return list((step * np.arange(np.ceil(last / step - 1e-9) + 1)).round(6).tolist())


def _running(series: Ints, start: Floats, stop: Floats) -> Ints:
    """For each spell, an earlier one of its series that is still on when it starts; or else -1."""
    order = np.flatnonzero(stop > start)
    order = order[np.lexsort((start[order], series[order]))]
    own, groups = pd.Series(stop[order]), series[order]
    longest = pd.Series(order).where(own == own.groupby(groups).cummax()).ffill()
    before = longest.groupby(groups).shift().fillna(-1).to_numpy(int)
    found = np.full(len(series), -1)
    found[order] = np.where((before >= 0) & (stop[before] > start[order] + 1e-6), before, -1)
    return found


def _task(named: str, levels: Floats, overlapping: Bools) -> str:
    if (levels != 1).any():
        return INTENSITY
    allowed = max(2, (0.3 if named == TDS else SLIPS) * len(overlapping))
    return TDS if named != TCATA and overlapping.sum() <= allowed else TCATA


def _row(cells: Cells, cell: int) -> str:
    grid, row, _ = cells.locate(cell)
    return grid.row_name(row)


def _faults(
    cells: Cells, untimed: Bools, backwards: Bools, start: Floats, stop: Floats
) -> Iterator[Note]:
    for fault, where in (("no time", untimed), ("a stop before the start", backwards)):
        if len(found := np.flatnonzero(where)):
            cases = (
                _row(cells, int(at)) + f" ({start[at]:g} to {stop[at]:g})" * bool(backwards[at])
                for at in found
            )
            fact = (
                f"{counted(len(found), 'click')} with {fault} did not count: {listing(cases, 8)}."
            )
            yield Note(fact, "Correct the times.", Weight.DOUBT, places=cells.places(found))


def _at_once(cells: Cells, before: Ints, start: Floats) -> Iterator[Note]:
    if not len(found := np.flatnonzero(before >= 0)):
        return

    def case(at: int) -> str:
        rows = dict.fromkeys(_row(cells, int(own)) for own in (before[at], at))
        both = (cells.attribute.names[cells.attribute.codes[own]] for own in (before[at], at))
        return f"{listing(rows)} ({listing(both)}, at {start[at]:g})"

    cases = [*map(case, found[:5]), *[f"{len(found) - 5:,} more"] * (len(found) > 5)]
    yield Note(
        f"Two attributes are dominant at once, and both were counted: {'; '.join(cases)}.",
        "Correct the times. If several could be on at once, set the task to TCATA.",
        Weight.DOUBT,
        places=cells.places(found),
    )
