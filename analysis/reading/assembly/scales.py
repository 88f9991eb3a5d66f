"""Each question's scale, from the bulk of its answers; and the stray answers that fall off it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from analysis.core.arrays import Bools, Floats, Ints
from analysis.notes import Note, Weight, listing
from analysis.panel.questions import SCALED
from analysis.reading.assembly.cells import Cells
from analysis.reading.assembly.tallies import Tally
from analysis.reading.assembly.types import POINTS, family

Ends = tuple[float, float]
TOPS = (1, 3, 5, 7, 9, 10, 15, 20, 50, 100, 150)
JAR_SCALES = (
    *((1, 3), (-1, 1), (0, 2), (1, 5), (-2, 2), (0, 4), (1, 7), (-3, 3), (0, 6), (1, 9), (-4, 4)),
    *((0, 8), (0, 10), (-5, 5), (0, 15), (-50, 50), (0, 100), (-100, 100)),
)
STATED = re.compile(r"[(\[]\s*(-?\d+)\s*(?:[-–~]|\.\.+|to|a|à|bis)\s*(\d+)\s*[)\]]")
CODE = re.compile(r"(\d)\1+")  # 77, 99 and 999 stand for no answer


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    zeros: bool = False  # so many are 0 that they may be on it after all
    turned: bool = False  # the analyst said that its ends are the other way round


def scales(found: list[Tally], types: Mapping[str, str]) -> dict[str, Scale]:
    """Questions that were asked alike share a scale, which a few answers cannot move."""
    result = {}
    for tally in found:
        if types[tally.name] == "tick":
            result[tally.name] = Scale(0, 1)
        elif tally.numeric and types[tally.name] in ("rank", "position", "trial"):
            result[tally.name] = Scale(tally.quantile(0), tally.quantile(1))
        elif tally.ticked and not tally.numeric and types[tally.name] in SCALED:
            result[tally.name] = Scale(0, 1)
    for asks, group in _groups([t for t in found if t.numeric and types[t.name] in SCALED], types):
        shared = _scale(asks, *_pooled(group))
        for tally in group:
            own = _own_middle(tally, shared) if asks == "jar" else shared
            result[tally.name] = _stated(tally) or own
    return result


def _own_middle(tally: Tally, shared: Scale) -> Scale:
    """A three-point scale may stand among five-point ones. It then peaks in its own middle."""
    values, counts = _pooled([tally])
    alone = _scale("jar", values, counts)
    peaked = (alone.low + alone.high) / 2 in _modes(values, counts)
    filled = (values[0], values[-1]) == (alone.low, alone.high)
    return alone if peaked and filled else shared


def on_their_scales(
    cells: Cells, found: list[Tally], ends: Mapping[str, Scale], types: Mapping[str, str]
) -> tuple[Cells, list[Note]]:
    """Without the numbers of the strays, which are named."""
    numbers = cells.numbers
    strays: dict[Ends, list[int]] = defaultdict(list)
    for position, tally in enumerate(found):
        if not (scale := ends.get(tally.name)) or types[tally.name] not in (*SCALED, "rank"):
            continue
        if scale.turned or ((tally.numbers < scale.low) | (tally.numbers > scale.high)).any():
            own = cells.attribute.codes == position
            off = own & ((numbers < scale.low) | (numbers > scale.high))
            strays[scale.low, scale.high] += np.flatnonzero(off).tolist()
            numbers = np.where(own & scale.turned, scale.low + scale.high - numbers, numbers)
            numbers[off] = np.nan
    notes = [
        Note(
            f"Off the scale of {low:g} to {high:g}, and so counted as missing: "
            f"{cells.quoted(np.sort(own))}.",
            "If the scale is longer, change it.",
            Weight.DOUBT,
            places=cells.places(own),
        )
        for (low, high), own in strays.items()
        if own
    ]
    turned = [name for name, scale in ends.items() if scale.turned]
    notes += [Note(f"As asked, the scale of {listing(turned)} was turned round.")] * bool(turned)
    stray = np.isnan(numbers) & ~np.isnan(cells.numbers)
    return replace(cells, numbers=numbers, stray=stray), notes


def _groups(among: list[Tally], types: Mapping[str, str]) -> Iterator[tuple[str, list[Tally]]]:
    groups = defaultdict(list)
    for tally in among:
        asks = "intensity" if types[tally.name] == "ideal" else types[tally.name]
        mark = {"liking": family(tally.name), "rating": tally.name}.get(asks, "")
        groups[asks, mark].append(tally)
    for (asks, _), group in groups.items():
        tops = np.array([tally.quantile(0.9) for tally in group])
        while len(group):  # those far above the others have a scale of their own
            usual = tops <= max(np.median(tops), 1) * (1.3 if asks == "liking" else 3)
            yield asks, list(compress(group, usual))
            group, tops = list(compress(group, ~usual)), tops[~usual]


def _pooled(group: list[Tally]) -> tuple[Floats, Ints]:
    numbers, counts = (
        np.concatenate([getattr(t, own) for t in group]) for own in ("numbers", "counts")
    )
    known = ~np.isnan(numbers)
    values, at = np.unique(numbers[known], return_inverse=True)
    return values, np.bincount(at, counts[known]).astype(int)


def _modes(values: Floats, counts: Ints) -> list[float]:
    return values[counts == counts.max()].tolist()


def _stated(tally: Tally) -> Scale | None:
    """As its words or its header give it, if the answers agree."""
    ends: Ends | None = tally.worded.ends if tally.worded else None
    if not ends and (written := STATED.search(tally.wording)):
        ends = float(written[1]), float(written[2])
    elif not ends and (points := POINTS.search(tally.wording)):
        ends = (0, 10) if points[1] == "11" else (1, float(points[1]))
    fits = ends and ends[0] <= tally.quantile(0.1) and tally.quantile(0.9) <= ends[1]
    return Scale(*ends) if ends and fits else None


def _scale(asks: str, values: Floats, counts: Ints) -> Scale:
    kept = ~(_far_above(values, counts) | _far_below(values, counts))
    values, counts = values[kept], counts[kept]
    if (values % 1 == 0).all():
        kept = values <= _last_point(values, counts)
        values, counts = values[kept], counts[kept]
    if asks == "jar" and (ends := _two_sided(values, counts)):
        return Scale(*ends)
    low, high = values[0], next((top for top in TOPS if top >= values[-1]), np.ceil(values[-1]))
    if low < 0:
        reach = float(max(high, np.ceil(-low)))
        return Scale(-reach, reach)
    if high not in (3, 5, 7, 9) or 0 < low < 1 or (values % 1 > 0).any():
        return Scale(float(low >= 1 and high <= 10 and values[-1] == high), float(high))
    zeros, ones, total = counts[values == 0].sum(), counts[values == 1].sum(), counts.sum()
    lone = zeros <= max(2, total / 200)
    if asks == "intensity":
        stray = lone and ones >= 15 * zeros and high > 3
    else:
        stray = high > 3 and zeros < total / 4 and (lone or zeros > ones or high > 5)
    return Scale(float(not zeros or stray), float(high), bool(stray and not lone))


def _two_sided(values: Floats, counts: Ints) -> Ends | None:
    """The shortest usual scale that holds all but a stray or two.

    A product may well be too weak for most people, so the peak only decides whether those strays
    belong to a longer scale.
    """
    held = {
        (low, high): counts[(values >= low) & (values <= high)].sum()
        for low, high in JAR_SCALES
        if low == 1 or (values[0] < 0 if low < 0 else values[0] == 0 or high >= 10)
    }
    fitting = [ends for ends in held if held[ends] >= counts.sum() - max(2, counts.sum() / 100)]
    if not fitting:
        return None
    modes, first = _modes(values, counts), fitting[0]
    longer = [first, *(ends for ends in fitting if held[ends] > held[first])]
    low, high = next((ends for ends in longer if sum(ends) / 2 in modes), first)
    return float(low), float(high)


def _far_above(values: Floats, counts: Ints) -> Bools:
    """Rare values that a gap wider than the whole scale cuts off from the rest: 77 on 0 to 10."""
    first = max(int(np.searchsorted(np.cumsum(counts), 0.88 * counts.sum())), 2)
    for at in range(first, len(values) - 1):
        if values[at + 1] - values[at] > values[at] - min(values[0], 1):
            top = next((own for own in TOPS if own >= values[at]), np.inf)
            # Measurements have no end, and so their large values are no strays.
            rare = counts[at + 1 :].sum() <= max(counts.sum() / 50, 2)
            bounded = rare and values[at] >= 0.75 * top
            coded = all(CODE.fullmatch(f"{value:g}") for value in values[at + 1 :])
            if (bounded or coded) and values[at + 1] > top:
                return values > values[at]
    return np.zeros(len(values), dtype=bool)


def _far_below(values: Floats, counts: Ints) -> Bools:
    """One negative whole number, among scores that are not, is a code for no answer."""
    negative = values < 0
    coded = negative.sum() == 1 and values[0] % 1 == 0 and counts[0] < counts.sum() / 10
    return negative & (coded and (values[-1] > 3 or values[0] < -3))


def _last_point(values: Floats, counts: Ints) -> float:
    """The end of a short scale that is well used, and beyond which there is next to nothing."""
    for top in (5, 7, 9):
        at, beyond = counts[values == top].sum(), counts[values > top].sum()
        if at and beyond and (values > top).sum() == 1:
            gap = values[-1] - top
            coded = values[-1] == 9 and gap > 2 and beyond < counts.sum() / 7
            if (coded and at > 2) or (at >= beyond * (25 if gap == 1 else 10) and values[-1] != 10):
                return top
    return float(values[-1])
