"""Plan -> every cell with its labels, whatever the layout was."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints, Texts
from analysis.notes import Note, Place, listing
from analysis.reading import words
from analysis.reading.formats.grid import Grid
from analysis.reading.layouts.plan import Block

MOST_PLACES = 500  # of one note


@dataclass(frozen=True, eq=False)
class Labels:
    """A label for each cell, as a position in `names`, which are in order of first appearance."""

    codes: Ints
    names: list[str]

    def __len__(self) -> int:
        return len(self.names)

    def take(self, kept: Bools) -> "Labels":
        codes, used = pd.factorize(self.codes[kept])
        return Labels(codes.astype(np.int32), [self.names[code] for code in used])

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
    text: Labels
    numbers: Floats
    blank: Bools
    origin: Ints  # position among all the blocks' cells
    grids: tuple[Grid, ...]

    def take(self, kept: Bools) -> "Cells":
        if kept.all():
            return self
        labels = (self.assessor, self.product, self.attribute, self.replicate, self.text)
        first, second, third, fourth, fifth = (label.take(kept) for label in labels)
        arrays = self.numbers[kept], self.blank[kept], self.origin[kept]
        return Cells(first, second, third, fourth, fifth, *arrays, self.grids)

    def ticks(self) -> Floats:
        """1 or 0 where a cell says so in any spelling, and NaN elsewhere."""
        spelled = np.array([words.tick(text) for text in self.text.names])[self.text.codes]
        terms = {name: code for code, name in enumerate(self.attribute.names)}
        repeats = np.array([terms.get(text, -1) for text in self.text.names])[self.text.codes]
        spelled[repeats == self.attribute.codes] = 1  # some exports write the term for a tick
        return np.where((self.numbers == 0) | (self.numbers == 1), self.numbers, spelled)

    def locate(self, cell: int) -> tuple[Grid, int, int]:
        position = int(self.origin[cell])
        for grid in self.grids:
            if position < grid.text.size:
                return grid, *divmod(position, grid.width)
            position -= grid.text.size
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
        named = [
            f'{self.address(c)} ("{t}")' if t else self.address(c)
            for c, t in zip(cells, texts, strict=False)
        ]
        return listing(
            [*named, f"{len(cells) - most:,} more"] if len(cells) > most else named, most + 1
        )


def gather(blocks: tuple[Block, ...]) -> tuple[Cells, list[Note]]:
    """All cells in reading order, and notes on the spellings that were merged."""
    grids = tuple(block.cells for block in blocks)

    def labels(arrays: list[Texts]) -> Labels:
        codes, names = pd.factorize(np.concatenate([array.ravel() for array in arrays]))
        pieces = np.split(codes.astype(np.int32), np.cumsum([array.size for array in arrays])[:-1])
        spread = zip(pieces, arrays, grids, strict=True)
        each = [np.broadcast_to(p.reshape(a.shape), g.text.shape).ravel() for p, a, g in spread]
        return Labels(np.concatenate(each), list(names))

    numbers = np.concatenate([grid.numbers.ravel() for grid in grids])
    cells = Cells(
        labels([block.assessor for block in blocks]),
        labels([block.product for block in blocks]),
        labels([block.attribute for block in blocks]),
        labels([block.replicate for block in blocks]),
        labels([grid.text for grid in grids]),
        numbers,
        np.concatenate([grid.blank.ravel() for grid in grids]),
        np.arange(len(numbers), dtype=np.int32),
        grids,
    )
    product, products = merged(cells.product, cells.assessor, cells.replicate)
    assessor, assessors = merged(cells.assessor, product, cells.replicate)
    attribute, attributes = merged(cells.attribute, assessor)
    anchored = np.array([_anchor(text) for text in cells.text.names])
    numbers = np.where(np.isnan(numbers), anchored[cells.text.codes], numbers)
    cells = replace(cells, assessor=assessor, product=product, attribute=attribute, numbers=numbers)
    notes = merge_notes([*products, *assessors, *attributes])
    for code in np.flatnonzero(~np.isnan(anchored))[:1]:
        example = f'"{cells.text.names[code]}" as {anchored[code]:g}'
        fact = f"Points of a scale that are written in words were read as numbers: {example}."
        notes.append(Note(fact))
    return cells, notes


def _anchor(text: str) -> float:
    """The number of "9 - very strong", or of a phrase of the nine-point hedonic scale."""
    if len(text) < 5 or not text[-2].isalpha():
        return np.nan
    if numbered := re.fullmatch(r"(\d{1,3}) ?[-–=:(] ?[^\W\d][^\d]*", text, re.ASCII):
        return float(numbered[1])
    return words.HEDONIC.get(text.casefold(), np.nan)


def merged(labels: Labels, *context: Labels) -> tuple[Labels, list[tuple[str, str]]]:
    """Join labels that differ only in case, accents or spaces, under their commonest spelling.

    Two that mostly occur side by side in one `context`, such as products "a" and "A" that every
    assessor scored, are different things.
    """
    spellings = defaultdict(list)
    for code, name in enumerate(labels.names):
        spellings[words.folded(name)].append(code)
    if len(spellings) == len(labels):
        return labels, []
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
    joined = Labels(target[labels.codes], labels.names).take(np.ones(len(where), dtype=bool))
    return joined, changes


def merge_notes(changes: list[tuple[str, str]]) -> list[Note]:
    cases = listing(f'"{spelt}" as "{usual}"' for spelt, usual in changes)
    note = Note(f"Labels that differ only in case, accents or spaces were merged: {cases}.")
    return [note] if changes else []
