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


def read_values(cells: Cells, kind: str, gaps: str) -> Values:
    numbers = cells.numbers
    levels: list[str] = []
    notes: list[Note] = []
    if KINDS[kind].has_levels:
        numbers, levels, notes = _levels(cells)
    elif kind == "cata":
        numbers = cells.ticks()
        if not (numbers == 0).any():
            numbers = np.where((np.array(cells.text.names) == "")[cells.text.codes], 0.0, numbers)
            notes = [Note("Empty cells were read as not ticked.")]
    if gaps == "zero" and not KINDS[kind].has_levels:
        empty = (np.array(cells.text.names) == "")[cells.text.codes]
        numbers = np.where(empty, 0.0, numbers)
        notes = [Note("As asked, empty cells were read as 0.")]
    unreadable = np.isnan(numbers) & ~cells.blank
    if unreadable.any() and gaps != "drop-assessors":
        _refuse_other_codings(cells, unreadable)
    problems = {
        "empty": np.flatnonzero(np.isnan(numbers) & cells.blank & (kind not in SQUARE)),
        "unreadable": np.flatnonzero(unreadable),
        "off-scale": _off_scale(cells, numbers) if kind in SCALED else np.zeros(0, dtype=int),
    }
    return Values(
        numbers, tuple(levels), problems, (*notes, *_problem_notes(cells, numbers, problems))
    )


def _levels(cells: Cells) -> tuple[Floats, list[str], list[Note]]:
    """Group 1 and group 1.0 are the same, and so are "Ripe" and "ripe"."""
    number_of = np.full(len(cells.text), np.nan)
    number_of[cells.text.codes] = cells.numbers
    spelled = zip(cells.text.names, number_of, strict=True)
    names = [text if np.isnan(number) else f"{number:.12g}" for text, number in spelled]
    labels, changes = merged(Labels(cells.text.codes, names))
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


def _off_scale(cells: Cells, numbers: Floats) -> Ints:
    """Rare values that a gap wider than the whole scale cuts off from the rest: 77 on 0 to 10."""
    distinct, counts = np.unique(numbers[~np.isnan(numbers)], return_counts=True)
    if len(distinct) < 4:
        return np.zeros(0, dtype=int)
    below = np.cumsum(counts) / counts.sum()
    low, high = np.searchsorted(below, [0.05, 0.9])
    low, high = min(low, max(high - 2, 0)), max(high, min(low + 2, len(distinct) - 1))
    gaps = np.diff(distinct)
    above = np.flatnonzero(gaps[high:] > distinct[high:-1] - distinct[low])
    top = distinct[high + above[0]] if len(above) else distinct[-1]
    under = np.flatnonzero(gaps[:low] > top - distinct[1 : low + 1])
    far = (numbers > top) | (numbers < distinct[under[-1] + 1 if len(under) else 0])
    negative = numbers < 0  # a few of them among scores that start at 0 or 1 are a missing code
    far |= negative & (
        len(distinct[distinct < 0]) == 1 and distinct[0] % 1 == 0 and negative.mean() < 0.1
    )
    own_scale = cells.attribute.share(far, ~np.isnan(numbers)) > 0.5
    return np.flatnonzero(far & ~own_scale[cells.attribute.codes])


def doubts(cells: Cells, numbers: Floats, kind: str) -> tuple[list[Note], list[Note]]:
    """Notes and questions on a profile whose numbers may not mean what they seem to."""
    known = ~np.isnan(numbers)
    if kind != "profile" or not known.any():
        return [], []
    notes, questions, distinct = [], [], np.unique(numbers[known])
    spans = pd.Series(numbers).groupby(cells.attribute.codes).std().fillna(0).to_numpy()
    if len(spans) > 2 and (wide := (spans > 8 * np.median(spans)) & (np.median(spans) > 0)).any():
        names = listing(np.array(cells.attribute.names)[wide])
        fact = (
            f"{names} is on a far wider scale than the other attributes, and will dominate the map "
            "unless attributes are standardised."
        )
        notes.append(Note(fact, "If it is no score, ignore it.", Weight.WARNING))
    if distinct.tolist() == [1, 2]:
        fact = "The only scores are 1 and 2, which were read as intensities."
        questions.append(Note(fact, "For CATA, write ticks as 1 and the rest as 0."))
    if distinct[0] >= 1 and distinct[-1] <= 5 and (~known & cells.blank).mean() > 0.05:
        fact = "Many cells are empty and none is 0, and they were estimated."
        questions.append(Note(fact, 'If empty means "does not apply", set missing scores to 0.'))
    return notes, questions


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
