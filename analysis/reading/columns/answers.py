"""What a rectangle of cells looks like: one person's answers, or a panel's means and counts."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Floats
from analysis.reading.formats.grid import Grid
from analysis.reading.language import lists, phrases
from analysis.reading.tidy.table import score_like

USUAL_TOPS = (5, 7, 9, 10)
SAMPLE = 300


@dataclass(frozen=True)
class Spread:
    """How a rectangle's numbers are spread."""

    low: float
    high: float
    levels: int
    decimals: int  # 0 for whole and half points; 2 for two or more
    gaps: bool  # some are missing, as when people are absent
    mixed: bool  # its columns are on quite different scales

    @staticmethod
    def of(cells: Grid) -> "Spread":
        numbers = cells.numbers[:SAMPLE, :SAMPLE]
        known = numbers[~np.isnan(numbers)]
        if not len(known):  # ticks in words
            return Spread(0, 1, 2, 0, False, False)
        steps = [np.mean(np.abs(known * k - np.rint(known * k)) > 1e-6) > 0.15 for k in (2, 10)]
        sizes = _column_medians(np.abs(numbers))
        mixed = len(numbers) > 3 and sizes.max() > 10 and sizes.max() > 6 * sizes.min()
        low, high = np.quantile(known, [0.01, 0.97], method="nearest")
        gaps = len(known) < 0.96 * numbers.size
        return Spread(low, high, len(np.unique(known)), int(np.sum(steps)), gaps, bool(mixed))

    @property
    def as_table(self) -> float:
        if self.high > 150 and not self.decimals:
            return 6
        if self.decimals or self.mixed:
            return 1.5 + 1.5 * (self.decimals == 2 or self.mixed)
        return (2 if self.low == 0 or self.high > 20 else 1 if self.high > 10 else 0.5) - self.gaps

    @property
    def as_liking(self) -> float:
        if self.mixed or self.high > 100 or self.levels < 3:
            return -3 - 2 * (self.high > 150)
        by_decimals = (2.5 if self.high <= 10 and self.low != 0 else 1.2, 0.8, -2.5)
        return by_decimals[self.decimals] + self.gaps


def _column_medians(numbers: Floats) -> Floats:
    """Of the finite numbers, for the columns that have any. NumPy's masked median is far slower."""
    finite = np.isfinite(numbers)
    ordered, counts = np.sort(np.where(finite, numbers, np.inf), axis=0), finite.sum(axis=0)
    at = np.flatnonzero(counts)
    return (ordered[(counts[at] - 1) // 2, at] + ordered[counts[at] // 2, at]) / 2


def single_answers(cells: Grid, *, by_row: bool) -> dict[str, float]:
    """The kinds that these cells could be, each with its evidence, if a column is an assessor."""
    cells = cells.take(slice(SAMPLE), slice(SAMPLE))
    given = ~cells.blank
    if not given.any():
        return {}
    if cells.numeric[given].mean() < 0.5 and score_like(cells)[given].mean() < 0.97:
        return _worded(cells, by_row=by_row)
    numbers = cells.numbers.T if by_row else cells.numbers
    if are_ranks(numbers.T):
        return {"ranking": 9, "liking": 0}
    liking = (spread := Spread.of(cells)).as_liking
    if spread.high > 150 or spread.decimals:
        return {"liking": liking}
    grouped, tops = numbered_groups(numbers)
    if grouped < 0.85:
        return {"liking": liking - (grouped > 0.5), "sorting": 6 * grouped - 3.5}
    if len(set(tops)) == 1 and tops[0] in USUAL_TOPS:
        return {"liking": liking, "sorting": 1.5}
    return {
        "liking": min(liking, 0),
        "sorting": 4.5 + min(len(tops) / 15, 2.5) if len(tops) > 3 else 1,
    }


def are_ranks(rows: Floats) -> bool:
    """Whether nearly every row has each of 1 to k once, or their mean for a tie."""
    counts = (~np.isnan(rows)).sum(axis=1)
    rows, counts = rows[counts > 1], counts[counts > 1]
    if not len(rows):
        return False
    ordered, places = np.sort(rows, axis=1), np.arange(1, rows.shape[1] + 1)
    strict = np.all((ordered == places) | np.isnan(ordered), axis=1)
    summed = np.isclose(np.nansum(rows, axis=1), counts * (counts + 1) / 2)
    surprise = np.log(np.maximum(counts[strict] - 0.5, 1)).sum()  # or else it could be chance
    return bool((strict | summed).mean() >= 0.85 and strict.mean() >= 0.5 and surprise > 3)


def _worded(cells: Grid, *, by_row: bool) -> dict[str, float]:
    counts = Counter(cells.text[~cells.blank])
    if phrases.worded(counts):
        return {"liking": 5}
    text = np.where(cells.blank, "", cells.text)
    people = [[own for own in row if own] for row in (text if by_row else text.T)]
    # A sorter reuses their own labels, which a respondent rarely does.
    reused = np.mean([len(set(own)) <= 0.8 * len(own) for own in people])
    marks = (lists.separator_of(Counter(column)) for column in text.T)
    listing = np.mean([mark is not None for mark in marks])
    found = {"sorting": 4 * reused - 1 - 2 * (len(people[0]) > 60)}
    return found | ({"cata": 6.5 - 6 * reused} if lists.terms(counts) and listing > 0.5 else {})


def numbered_groups(numbers: Floats) -> tuple[float, list[int]]:
    """The share of columns that use exactly 1, 2, ... k, as sorters do, and each one's k."""
    tops = []
    for column in numbers.T:
        used = np.unique(column[~np.isnan(column)])
        if len(used) and np.array_equal(used, np.arange(1, len(used) + 1)):
            tops.append(len(used))
    return len(tops) / numbers.shape[1], tops
