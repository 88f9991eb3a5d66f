"""Plan -> every cell with its labels, whatever the layout was."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.core.arrays import Bools, Floats, Ints, Texts
from analysis.notes import Note, Place, listing
from analysis.reading.formats.grid import Cell, Grid
from analysis.reading.language import words
from analysis.reading.plan import Block

MOST_PLACES = 500  # of one note


@dataclass(frozen=True, eq=False)
class Labels:
    """A label for each cell, as a position in `names`, which are in order of first appearance."""

    codes: Ints
    names: list[str]

    def __len__(self) -> int:
        return len(self.names)

    def compact(self) -> "Labels":
        """Without the names that no cell has."""
        used = np.zeros(len(self), dtype=bool)
        used[at := self.codes.astype(np.intp)] = True
        if used.all():
            return self
        codes = (np.cumsum(used, dtype=np.int32) - 1).take(at)
        return Labels(codes, [self.names[code] for code in np.flatnonzero(used)])

    def crossed(self, codes: Ints, count: int) -> Ints:
        """One number for each pair of a label and one of `count` other codes."""
        pairs = np.multiply(self.codes, count, dtype=np.int64)
        pairs += codes
        return pairs

    def share(self, of: Bools, among: Bools) -> Floats:
        """For each label, the share of its cells in `among` that are also in `of`."""
        counts = (
            np.bincount(self.codes[mask], minlength=len(self)) for mask in (of & among, among)
        )
        return next(counts) / np.maximum(next(counts), 1)


@dataclass(frozen=True, eq=False)
class Cells:
    """Parallel arrays, one entry a cell."""

    assessor: Labels
    product: Labels
    attribute: Labels
    replicate: Labels
    text: Labels  # which may have names that no cell uses
    numbers: Floats
    blank: Bools
    origin: Ints  # position among all the blocks' cells
    grids: tuple[Grid, ...]
    stray: Bools | None = None  # off their scale, and so without a number

    def take(self, kept: Bools) -> "Cells":
        if kept.all():
            return self
        at = np.flatnonzero(kept)
        labels = (self.assessor, self.product, self.attribute, self.replicate)
        who, what, term, when = (Labels(own.codes[at], own.names).compact() for own in labels)
        text = Labels(self.text.codes[at], self.text.names)
        arrays = self.numbers[at], self.blank[at], self.origin[at]
        stray = None if self.stray is None else self.stray[at]
        return Cells(who, what, term, when, text, *arrays, self.grids, stray)

    def locate(self, cell: int) -> tuple[Grid, int, int]:
        position = int(self.origin[cell])
        for grid in self.grids:
            if position < grid.codes.size:
                return grid, *divmod(position, grid.width)
            position -= grid.codes.size
        raise IndexError(cell)

    def address(self, cell: int) -> str:
        grid, row, column = self.locate(cell)
        return grid.address(row, column)

    def places(self, cells: Iterable[int]) -> tuple[Place, ...]:
        found = map(self.locate, islice(cells, MOST_PLACES))
        return tuple(grid.place(row, column) for grid, row, column in found)

    def quoted(self, cells: Ints, most: int = 5) -> str:
        """The first of these cells by address and content."""
        texts = (self.text.names[self.text.codes[cell]][:20] for cell in cells[:most])
        pairs = zip(map(self.address, cells), texts, strict=False)
        named = [f'{address} ("{text}")' if text else address for address, text in pairs]
        return listing(named + [f"{len(cells) - most:,} more"] * (len(cells) > most), most + 1)


def gather(blocks: tuple[Block, ...]) -> tuple[Cells, list[Note]]:
    """All cells in reading order, and notes on the spellings that were merged."""
    grids = tuple(block.cells for block in blocks)

    def labels(arrays: list[Texts]) -> Labels:
        codes, names = pd.factorize(np.concatenate([array.ravel() for array in arrays]))
        if len(names) == 1:  # takes no memory
            size = sum(grid.codes.size for grid in grids)
            return Labels(np.broadcast_to(np.int32(0), size), list(names))
        pieces = np.split(codes.astype(np.int32), np.cumsum([array.size for array in arrays])[:-1])
        spread = zip(pieces, arrays, grids, strict=True)
        each = [np.broadcast_to(p.reshape(a.shape), g.codes.shape) for p, a, g in spread]
        return Labels(_joined(each), list(names))

    numbers = _joined([grid.numbers for grid in grids])
    cells = Cells(
        labels([block.assessor for block in blocks]),
        labels([block.product for block in blocks]),
        labels([block.attribute for block in blocks]),
        labels([block.replicate for block in blocks]),
        _texts(grids),
        numbers,
        _joined([grid.blank for grid in grids]),
        np.arange(len(numbers), dtype=np.int32),
        grids,
    )
    product, products = merged(cells.product, cells.assessor, cells.replicate)
    assessor, assessors = merged(cells.assessor, product, cells.replicate)
    attribute, attributes = merged(cells.attribute, assessor)
    notes = merge_notes([*products, *assessors, *attributes])
    if any(words.mostly(words.ADDRESS, own.names) for own in (assessor, product)):
        assessor, product = _without_addresses(assessor), _without_addresses(product)
        notes.append(Note("People are numbered, as the file names them by their addresses."))
    return replace(cells, assessor=assessor, product=product, attribute=attribute), notes


def _joined(matrices: list[NDArray[Cell]]) -> NDArray[Cell]:
    """Row after row, copied only once."""
    flat = [matrix.flatten() for matrix in matrices]
    return np.concatenate(flat) if flat[1:] else flat[0]


def _without_addresses(labels: Labels) -> Labels:
    if not words.mostly(words.ADDRESS, labels.names):
        return labels
    numbered = [name and f"Respondent {at}" for at, name in enumerate(labels.names, 1)]
    return Labels(labels.codes, numbered)


def a_person_a_row(cells: Cells) -> Cells:
    """For a sheet that names nobody: each row is someone else, who goes by its address."""
    several = len({grid.name for grid in cells.grids}) > 1

    def rows(grid: Grid) -> Texts:
        names = [f"Row {row + 1}" + f" of {grid.name}" * several for row in grid.rows]
        return np.array(names, dtype=object).repeat(grid.width)

    codes, names = pd.factorize(np.concatenate([*map(rows, cells.grids)])[cells.origin])
    people = Labels(codes.astype(np.int32), list(names))
    return replace(cells, assessor=people, replicate=Labels(0 * cells.replicate.codes, [""]))


def _texts(grids: tuple[Grid, ...]) -> Labels:
    vocabularies = {id(grid.words): grid.words for grid in grids}
    if len(grids) == 1:
        return Labels(grids[0].codes.ravel(), list(grids[0].words))
    codes, names = pd.factorize(np.concatenate(list(vocabularies.values())))
    starts = dict(zip(vocabularies, np.cumsum([0, *map(len, vocabularies.values())]), strict=False))
    each = [codes.astype(np.int32)[starts[id(g.words)] :][g.codes.ravel()] for g in grids]
    return Labels(np.concatenate(each), list(names))


def merged(labels: Labels, *context: Labels) -> tuple[Labels, list[tuple[str, str]]]:
    """Join labels that differ only in case, accents, spaces or a full stop, as most often spelt.

    Two that mostly occur side by side in one `context`, such as products "a" and "A" that every
    assessor scored, are different things.
    """
    folded = [words.folded(name).removesuffix(".") or name for name in labels.names]
    if len(set(folded)) == len(labels):
        return labels, []
    spellings = defaultdict(list)
    for code, name in enumerate(folded):
        spellings[name].append(code)
    where = np.zeros(len(labels.codes), dtype=np.int64)
    for other in context:
        where = where * len(other) + other.codes
    counts, target = np.bincount(labels.codes, minlength=len(labels)), np.arange(len(labels))
    doubled = np.isin(labels.codes, [c for codes in spellings.values() if codes[1:] for c in codes])
    seen = pd.Series(where[doubled]).groupby(labels.codes[doubled]).unique()
    changes = []
    for codes in (codes for codes in spellings.values() if codes[1:]):
        usual = max(codes, key=counts.__getitem__)
        for code in (code for code in codes if code != usual):
            if not context or np.isin(seen[usual], seen[code]).mean() <= 0.5:
                target[code] = usual
                changes.append((labels.names[code], labels.names[usual]))
    joined, used = pd.factorize(target[labels.codes])
    return Labels(joined.astype(np.int32), [labels.names[code] for code in used]), changes


def merge_notes(changes: list[tuple[str, str]]) -> list[Note]:
    cases = listing(f'"{spelt}" as "{usual}"' for spelt, usual in changes)
    fact = f"Labels that differ only in case, accents, spaces or a full stop were merged: {cases}."
    return [Note(fact)] if changes else []
