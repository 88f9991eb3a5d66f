"""What was said under each attribute: its different answers, and how often each was given."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.reading.assembly.cells import Cells, Labels
from analysis.reading.language import lists, phrases, words


@dataclass(frozen=True, eq=False)
class Tally:
    name: str
    wording: str  # the name with whatever else the file says of it
    codes: Ints  # of its answers, in the cells' texts
    texts: list[str]
    written: Floats  # NaN for words
    counts: Ints

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    @property
    def said(self) -> dict[str, int]:
        return dict(zip(self.texts, self.counts.tolist(), strict=True))

    @cached_property
    def worded(self) -> phrases.Worded | None:
        """The scale of its answers in words. A line scale may have words at its ends alone."""
        unread = np.isnan(self.written)
        if not unread.any():
            return None
        return phrases.worded({self.texts[at]: self.counts[at] for at in np.flatnonzero(unread)})

    @cached_property
    def numbers(self) -> Floats:
        if not self.worded:
            return self.written
        points = [self.worded.points.get(text, np.nan) for text in self.texts]
        return np.where(np.isnan(self.written), points, self.written)

    @cached_property
    def numeric(self) -> bool:
        return self.total > 0 and self.counts[~np.isnan(self.numbers)].sum() >= self.total / 2

    @cached_property
    def ticked(self) -> bool:
        """Whether it holds only ticks and their absence; some exports write the term for a tick."""
        if len(self.texts) > 12:
            return False
        ticks = [not np.isnan(words.tick(text)) or self.is_own(text) for text in self.texts]
        either = np.array(ticks, dtype=bool) | np.isin(self.written, (0, 1))
        return self.total > 0 and self.counts[either].sum() >= 0.97 * self.total

    def is_own(self, text: str) -> bool:
        alone = len(self.texts) == 1 and len(text) > 2
        return text == self.name or (alone and text in self.wording)

    @cached_property
    def _ordered(self) -> tuple[Floats, Ints]:
        known = np.flatnonzero(~np.isnan(self.numbers))
        order = known[np.argsort(self.numbers[known])]
        return self.numbers[order], np.cumsum(self.counts[order])

    def quantile(self, share: float) -> float:
        numbers, below = self._ordered
        return float(numbers[below.searchsorted(share * below[-1])])

    @property
    def whole(self) -> bool:
        return not (self.numbers % 1 > 0).any()


def tallies(cells: Cells, wording: Mapping[str, str]) -> list[Tally]:
    width, number_of = len(cells.text), np.full(len(cells.text), np.nan)
    number_of[cells.text.codes] = cells.numbers
    pair = cells.attribute.crossed(cells.text.codes, width)
    pair = pair[~cells.blank] if cells.blank.any() else pair
    if width * len(cells.attribute) < 5_000_000:
        counts = np.bincount(pair)
        found = np.flatnonzero(counts)
        counts = counts[found]
    else:
        found, counts = np.unique(pair, return_counts=True)
    owners, codes = np.divmod(found, width)
    edges = np.searchsorted(owners, np.arange(len(cells.attribute) + 1))
    return [
        Tally(
            name,
            f"{wording[name]} {name}" if name in wording else name,
            codes[start:end],
            [cells.text.names[code] for code in codes[start:end]],
            number_of[codes[start:end]],
            counts[start:end],
        )
        for name, start, end in zip(cells.attribute.names, edges, edges[1:], strict=False)
    ]


def in_numbers(cells: Cells, found: list[Tally], ticks: set[str]) -> Cells:
    """With scale points and ticks that are in words as their numbers."""
    numbers = cells.numbers
    for position, tally in enumerate(found):
        own = tally.numbers
        if tally.name in ticks:
            spelt = [1.0 if tally.is_own(text) else words.tick(text) for text in tally.texts]
            own = np.where(np.isin(tally.written, (0, 1)), tally.written, spelt)
        if not np.array_equal(own, tally.written, equal_nan=True):
            numbers = numbers.copy() if numbers is cells.numbers else numbers
            lookup = np.full(len(cells.text), np.nan)
            lookup[tally.codes] = own
            where = cells.attribute.codes == position
            numbers[where] = lookup[cells.text.codes[where]]
    return replace(cells, numbers=numbers)


def with_lists_spread(
    cells: Cells, found: list[Tally], wanted: list[bool]
) -> tuple[Cells, dict[str, list[str]]]:
    """A cell that lists the ticked terms becomes a cell for each term. Also gives those terms."""
    listed = {
        at: parted
        for at, tally in enumerate(found)
        if wanted[at] and (parted := lists.terms(tally.said))
    }
    if not listed:
        return cells, {}
    taken = pd.Series([*cells.attribute.names, *(t for _, own in listed.values() for t in own)])
    twice = set(taken[taken.duplicated()])
    names, spread = [*cells.attribute.names], {}
    kept = np.flatnonzero(np.isin(cells.attribute.codes, list(listed), invert=True))
    sources, attributes, numbers = [kept], [cells.attribute.codes[kept]], [cells.numbers[kept]]
    for at, (separator, terms) in listed.items():
        tally, own = found[at], np.flatnonzero(cells.attribute.codes == at)
        ticks = np.zeros((len(cells.text), len(terms)))
        for code, text in zip(tally.codes, tally.texts, strict=True):
            ticks[code] = np.isin(terms, lists.items(text, separator))
        sources.append(own.repeat(len(terms)))
        attributes.append(np.tile(len(names) + np.arange(len(terms)), len(own)))
        numbers.append(ticks[cells.text.codes[own]].ravel())
        spread[tally.name] = [f"{tally.name}: {t}" if t in twice else t for t in terms]
        names += spread[tally.name]
    source, values = np.concatenate(sources), np.concatenate(numbers)
    new = np.arange(len(source)) >= len(kept)
    ticked = len(cells.text) + np.nan_to_num(values).clip(0, 1)
    codes = np.where(new, ticked, cells.text.codes[source])
    who, what, when = (
        Labels(own.codes[source], own.names)
        for own in (cells.assessor, cells.product, cells.replicate)
    )
    attribute = Labels(np.concatenate(attributes), names).compact()
    texts = Labels(codes.astype(np.int32), [*cells.text.names, "0", "1"])
    arrays = values, cells.blank[source] & ~new, cells.origin[source]
    return Cells(who, what, attribute, when, texts, *arrays, cells.grids), spread
