"""Score cells -> numbers, with the cells that are empty, unreadable or far off the scale."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints
from analysis.errors import PanelError
from analysis.notes import Note, Weight, counted, listing
from analysis.panel.kinds import KINDS, SQUARE
from analysis.reading.assembly.cells import Cells, Labels, merge_notes, merged

SCALED = ("profile", "liking", "napping", "distances")


@dataclass(frozen=True, eq=False)
class Values:
    numbers: Floats  # NaN where missing; for groups and categories, positions in `levels`
    levels: tuple[str, ...]
    problems: dict[str, Ints]  # "empty", "unreadable" and "off-scale" cells
    notes: tuple[Note, ...]


def read_values(cells: Cells, kind: str, gaps: str | None) -> Values:
    numbers = cells.numbers
    levels: list[str] = []
    notes: list[Note] = []
    empty = cells.text.codes == 0
    if KINDS[kind].has_levels:
        numbers, levels, notes = _levels(cells)
    elif kind == "discrimination":
        numbers = np.where(empty & (gaps == "zero"), 0.0, numbers)
        if len(odd := np.flatnonzero(~np.isin(numbers, (0, 1)) & ~np.isnan(numbers))):
            raise PanelError(
                f"An answer is right (1) or wrong (0), unlike {cells.quoted(odd, 2)}. Recode them, "
                "or choose another kind."
            )
    elif gaps == "zero":
        numbers = np.where(empty, 0.0, numbers)
    elif kind == "cata":
        numbers = np.where(np.isin(numbers, (0, 1)), numbers, np.nan)
        if not (numbers == 0).any():
            numbers = np.where(empty, 0.0, numbers)
            notes = [Note("Empty cells were read as not ticked.")]
    stray = np.zeros(len(numbers), dtype=bool) if cells.stray is None else cells.stray
    gone = np.isnan(numbers)
    unreadable = gone & ~cells.blank & ~stray
    if unreadable.any() and gaps != "drop-assessors":
        _refuse_other_codings(cells, unreadable)
    far = _far_off(cells, numbers) if kind in SCALED else np.zeros(0, dtype=int)
    problems = {
        "empty": np.flatnonzero(gone & cells.blank & (kind not in SQUARE)),
        "unreadable": np.flatnonzero(unreadable),
        "off-scale": far,
    }
    notes += _problem_notes(cells, numbers, problems)
    problems["off-scale"] = np.union1d(far, np.flatnonzero(stray))
    return Values(numbers, tuple(levels), problems, tuple(notes))


def only_ticked(cells: Cells) -> bool:
    """Whether these look like RATA answers, which leave out what does not apply."""
    known = ~np.isnan(cells.numbers)
    if not known.any() or len(cells.attribute) < 3:
        return False
    if np.nanmin(cells.numbers) < 1 or (top := np.nanmax(cells.numbers)) > 9:
        return False
    who, what, when, term = (
        own.codes[known].astype(np.int64)
        for own in (cells.assessor, cells.product, cells.replicate, cells.attribute)
    )
    servings = len(pd.unique((who * len(cells.product) + what) * len(cells.replicate) + when))
    vocabulary = len(pd.unique(who * len(cells.attribute) + term)) / len(cells.assessor)
    return bool(known.sum() / servings < (0.9 if top <= 5 else 0.7) * vocabulary)


def _levels(cells: Cells) -> tuple[Floats, list[str], list[Note]]:
    """Group 1 and group 1.0 are the same, and so are "Ripe" and "ripe"."""
    said = cells.text.compact()
    number_of = np.full(len(said), np.nan)
    number_of[said.codes] = cells.numbers
    spelled = zip(said.names, number_of, strict=True)
    names = [text if np.isnan(number) else f"{number:.12g}" for text, number in spelled]
    labels, changes = merged(Labels(said.codes, names))
    changes = [(spelt, usual) for spelt, usual in changes if spelt != usual]
    return np.where(cells.blank, np.nan, labels.codes), labels.names, merge_notes(changes)


def _refuse_other_codings(cells: Cells, unreadable: Bools) -> None:
    """A few typing errors are gaps. A whole table of them is another way of answering."""
    share = cells.assessor.share(unreadable, ~cells.blank)
    if (share > 0.5).any():
        names = listing(np.array(cells.assessor.names)[share > 0.5])
        theirs = np.flatnonzero(unreadable & (share > 0.5)[cells.assessor.codes])
        raise PanelError(
            f"{names} gave letters or words where scores are expected: see "
            f"{cells.quoted(theirs, 2)}. Replace them with numbers, or choose to drop assessors "
            "with missing scores."
        )


def _far_off(cells: Cells, numbers: Floats) -> Ints:
    """Rare values that a gap wider than the whole scale cuts off, where no scale has ends."""
    known = ~np.isnan(numbers) if np.isnan(numbers).any() else slice(None)
    codes = cells.text.codes[known].astype(np.intp)
    counts, number_of = np.bincount(codes, minlength=len(cells.text)), np.zeros(len(cells.text))
    number_of[codes] = numbers[known]
    distinct, at = np.unique(number_of[counts > 0], return_inverse=True)
    counts = np.bincount(at, counts[counts > 0])
    if len(distinct) < 4:
        return np.zeros(0, dtype=int)
    below = np.cumsum(counts) / counts.sum()
    low, high = np.searchsorted(below, [0.05, 0.9])
    low, high = min(low, max(high - 2, 0)), max(high, min(low + 2, len(distinct) - 1))
    gaps = np.diff(distinct)
    above = np.flatnonzero(gaps[high:] > distinct[high:-1] - distinct[low])
    top = distinct[high + above[0]] if len(above) else distinct[-1]
    under = np.flatnonzero(gaps[:low] > top - distinct[1 : low + 1])
    if distinct[0] >= 0 and not len(above) + len(under):
        return np.zeros(0, dtype=int)
    far = (numbers > top) | (numbers < distinct[under[-1] + 1 if len(under) else 0])
    negative = numbers < 0  # a few of them among scores that start at 0 or 1 are a missing code
    far |= negative & (
        len(distinct[distinct < 0]) == 1 and distinct[0] % 1 == 0 and negative.mean() < 0.1
    )
    own_scale = cells.attribute.share(far, ~np.isnan(numbers)) > 0.5
    return np.flatnonzero(far & ~own_scale[cells.attribute.codes])


def _problem_notes(cells: Cells, numbers: Floats, problems: dict[str, Ints]) -> Iterator[Note]:
    if len(found := problems["unreadable"]):
        count, where = counted(len(found), "cell"), cells.quoted(found)
        fact = f"{count} could not be read, and counted as missing: {where}."
        yield Note(fact, places=cells.places(found))
    if len(found := problems["empty"]):
        fact = f"No score in {counted(len(found), 'cell')}: {cells.quoted(found)}."
        yield Note(fact, places=cells.places(found))
    if len(found := problems["off-scale"]):
        usual, remedy = np.delete(numbers, found), "If mistyped, correct or empty the cell."
        fact = (
            f"Far outside the other scores ({np.nanmin(usual):g} to {np.nanmax(usual):g}), but "
            f"used as written: {cells.quoted(found)}."
        )
        yield Note(fact, remedy, Weight.DOUBT, places=cells.places(found))
