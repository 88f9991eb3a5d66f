"""Several cells for one score: replicates, parts that add up, or a row that was entered twice."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.notes import Note, Weight, listing
from analysis.panel.kinds import KINDS, SQUARE
from analysis.reading.assembly.cells import Cells

RARE = 0.15  # the share of repeated scores up to which they are slips


def replicated(
    cells: Cells, slot: Ints, numbers: Floats, kind: str, *, unnamed: bool
) -> tuple[Ints, Floats, list[Note]]:
    """Each cell's replicate and number. A slot is one assessor, product and attribute."""
    rules = KINDS[kind]
    if kind == "temporal":  # a sensation may come back, and its seconds add up
        again = slot * len(cells.replicate) + cells.replicate.codes
        return sittings(cells), pd.Series(numbers).groupby(again).transform("sum").to_numpy(), []
    if kind == "ranking" and len(cells.replicate) > 1:
        return cells.replicate.codes, numbers, []
    if unnamed or kind == "discrimination":  # no two trials are ever averaged
        return _turns(slot), numbers, []
    replicate, notes = _replicates(cells, slot)
    if notes and kind in SQUARE and _both_ways_round(cells):
        means = pd.Series(numbers).groupby(slot).transform("mean").to_numpy()
        return np.zeros(len(slot), dtype=int), means, []
    if notes and not rules.has_levels and not rules.rounds:
        return _without_duplicates(cells, slot, replicate, numbers, notes)
    return replicate, numbers, notes


def _both_ways_round(cells: Cells) -> bool:
    """A list of pairs is read twice, once for each half of the matrix."""
    return len(cells.grids) == 2 and cells.grids[0] is cells.grids[1]


def _replicates(cells: Cells, slot: Ints) -> tuple[Ints, list[Note]]:
    """Number the repeats of each score: by their label if labels suffice, or else in turn."""
    codes = slot if slot.max() < 8 * len(slot) else pd.factorize(slot)[0]
    taken = np.zeros(codes.max() + 1, dtype=bool)
    taken[codes] = True
    if np.count_nonzero(taken) == len(slot):
        return np.zeros(len(slot), dtype=np.int32), []
    counts = np.bincount(codes)[taken]
    labels = cells.replicate
    labelled = pd.Series(slot * len(labels) + labels.codes)
    twice = np.flatnonzero(labelled.duplicated())
    if not len(twice) and len(labels) == counts.max():
        return labels.codes, []
    turn = _turns(slot)
    if not len(twice):
        return turn, []
    again = int(twice[0])
    first = int((labelled == labelled[again]).argmax())
    case, places = _case(cells, first, again), cells.places([first, again])
    if len(labels) == 1 and counts.min() == counts.max():
        fact = f"Nothing numbers the replicates, so repeated rows were taken as such: {case}."
        return turn, [Note(fact, places=places)]
    people = listing(dict.fromkeys(np.array(cells.assessor.names)[cells.assessor.codes[twice]]))
    fact = f"Some rows of {people} repeat, and were averaged as replicates: {case}."
    remedy = (
        "If one is a typing error, or two people share a code because codes restart at each site, "
        "correct it."
    )
    return turn, [Note(fact, remedy, places=places)]


def _without_duplicates(
    cells: Cells, slot: Ints, replicate: Ints, numbers: Floats, notes: list[Note]
) -> tuple[Ints, Floats, list[Note]]:
    """A few rows that were entered twice are no second replicate. Each counts once, as its mean."""
    labelled = slot * len(cells.replicate) + cells.replicate.codes
    twice = pd.Series(labelled).duplicated().to_numpy()
    if twice.mean() > RARE:
        return replicate, numbers, notes
    groups = pd.Series(numbers).groupby(labelled)
    first = pd.Series(np.arange(len(slot))).groupby(labelled).transform("first").to_numpy()
    turn = np.zeros(len(slot), dtype=int)
    turn[~twice] = _replicates(cells.take(~twice), slot[~twice])[0]
    pairs = cells.assessor.crossed(cells.product.codes, len(cells.product))
    rows = np.flatnonzero(twice)[np.unique(pairs[twice], return_index=True)[1]]
    cases = [_case(cells, int(first[again]), int(again)) for again in rows[:4]]
    cases += [f"{len(rows) - 4} more"] * (len(rows) > 4)
    same = np.array_equal(numbers, numbers[first], equal_nan=True)
    fact = f"Entered twice, and {'counted once' if same else 'averaged'}: {'; '.join(cases)}."
    remedy = "If one is a typing error, or two people share a code, correct it."
    note = Note(fact, remedy, Weight.REMARK if same else Weight.DOUBT, places=cells.places(rows))
    return turn[first], groups.transform("mean").to_numpy(), [note]


def sittings(cells: Cells) -> Ints:
    """Each assessor's first, second and later evaluations of a product."""
    tasting = cells.assessor.crossed(cells.product.codes, len(cells.product))
    turn = pd.Series(cells.replicate.codes).groupby(tasting).rank(method="dense")
    return turn.to_numpy(int) - 1


def _turns(slot: Ints) -> Ints:
    return pd.Series(slot).groupby(slot).cumcount().to_numpy()


def _case(cells: Cells, first: int, again: int) -> str:
    who, what = (side.names[side.codes[again]] for side in (cells.assessor, cells.product))
    return f"{who} has {what} in both {cells.address(first)} and {cells.address(again)}"
