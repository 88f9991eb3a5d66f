"""A map in words: what describes each end of its axes, and which products lie there."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.multitable import correlations
from analysis.core.statistics.structure import independence
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.products.groupings import word_counts
from analysis.notes import Finding, Weight, called, few, listing, natural
from analysis.panel import Panel
from analysis.plotting import theme
from analysis.plotting.pairs import square
from analysis.plotting.plane import Axes, Plane, plot_area
from analysis.plotting.text import escaped, text_width
from analysis.plotting.theme import Json
from analysis.views.attributes.on_the_map import nameable
from analysis.views.claims import map_test, of_map, passed
from analysis.views.frame import Display
from analysis.views.products import alike

STRONG = 0.6  # the correlation from which an attribute describes one end of an axis
MARKED = 0.5  # standard deviations of the products' means, from which one has more of something
DISTINCT = 0.5  # the silhouette from which products are said to fall into families
FAMILY = "a family"  # the gist of a sentence that lists one
SHADED = "ringed: near, and no clear difference"


@dataclass(frozen=True, eq=False)
class Describers:
    """Attributes, terms or words that tell the products apart, the clearest first."""

    along: pd.DataFrame  # each one's correlation with each dimension
    means: pd.DataFrame | None = None  # by product, to check what is said of one
    noun: str = "attributes"
    p: pd.DataFrame | None = None  # of each product against the average, where that is tested

    # Plain arrays from here on, as every step of the slider asks a dozen times.
    @cached_property
    def names(self) -> list[str]:
        return self.along.index.tolist()

    @cached_property
    def rows(self) -> dict[str, int]:
        return {} if self.means is None else {name: at for at, name in enumerate(self.means.index)}

    @cached_property
    def columns(self) -> Floats:
        """Products x describers; no rows without means."""
        known = pd.DataFrame() if self.means is None else self.means
        return known.reindex(columns=self.along.index).to_numpy(float)

    @cached_property
    def spread(self) -> Floats:
        return (
            self.columns.std(axis=0, ddof=1) if len(self.columns) > 1 else np.ones(len(self.along))
        )

    @cached_property
    def marked(self) -> Bools:
        """Products x describers: what each has much of, and clearly, as its own page will say."""
        high = self.columns >= self.columns.mean(axis=0) + MARKED * self.spread
        if self.p is None:
            return high
        return high & (self.p.reindex(list(self.rows), columns=self.names).to_numpy() <= level())

    def at_pole(self, axis: int, sign: int) -> Ints:
        """Those that vary most along it come first: a close but tiny difference says little."""
        r = sign * self.along.to_numpy()[:, axis - 1] if len(self.along) else np.zeros(0)
        order = np.argsort(-np.nan_to_num(r * self.spread), kind="stable")
        return order[r[order] >= STRONG]

    def highest(self, name: str) -> str:
        """The product that has most of it, if the means are known."""
        own = self.columns[:, self.names.index(name)]
        return list(self.rows)[int(np.nan_to_num(own, nan=-np.inf).argmax())] if len(own) else ""

    def pole(self, axis: int, sign: int) -> list[str]:
        return [self.names[at] for at in self.at_pole(axis, sign)]


NOTHING = Describers(pd.DataFrame())


class End(NamedTuple):
    """The products that lie furthest on one side of an axis, and what they have more of."""

    products: list[str]
    more: list[str]


def describers(result: Result, tests: Result | None, panel: Panel | None = None) -> Describers:
    """None describes a map that may be noise."""
    scores, whole = result.tables["scores"], map_test(tests)
    if scores.index.name == "attribute" or (whole and not passed(whole)):
        return NOTHING
    if len(result.tables.get("attribute_correlations", ())) > 1:
        along, kept = nameable(result, tests), result.tables.get("selection")
        if kept is not None and kept.index.name == "attribute" and result.is_sparse:
            along = along[along.index.isin(kept.index[kept.any(axis=1)])]
        means, rules = result.tables.get("means"), result.data.rules
        if means is not None and result.options.get("scale") and not rules.intensities:
            means = means / means.std().replace(0, 1)  # measurements, each in its own unit
        p = tests.tables.get("characteristic_p") if tests else None
        return Describers(along, means, "terms" if rules.ticks else "attributes", p)
    if panel is None or not panel.rules.rounds or not scores.index.isin(panel.products).all():
        return NOTHING
    counts = telling_words(panel)[scores.index].T
    r = correlations(counts.to_numpy(float), scores.to_numpy())
    return Describers(pd.DataFrame(r, counts.columns, scores.columns), counts, "words")


def telling_words(panel: Panel) -> pd.DataFrame:
    """Words x products. The sorts can agree, and the words still be used at random."""
    counts = word_counts(panel)
    used = counts.loc[:, counts.any()].to_numpy()
    if len(counts) < 2 or not independence(used) <= level():
        return counts.iloc[:0]
    expected = np.outer(used.sum(axis=1), used.sum(axis=0)) / used.sum()
    surprise = ((used - expected) ** 2 / expected).sum(axis=1) / (used.shape[1] - 1)
    order = np.argsort(-surprise, kind="stable")
    return counts.iloc[order[surprise[order] > 1.5]]


def axis_titles(result: Result, axes: Axes, words: Describers, display: Display) -> list[str]:
    """Such as "Bitter ← → Sweet", with as many names as fit."""
    eigenvalues, titles = result.tables["eigenvalues"], []
    for axis, usual, room in zip(axes, axes.titles(eigenvalues), plot_area(display), strict=False):
        share = eigenvalues["percent"].iloc[axis - 1]
        tail = f"{share:.0f}% of the variation" if display.client else usual
        poles = words.pole(axis, -1), words.pole(axis, 1)
        tried = (_poles(poles[0][:count], poles[1][:count]) for count in (2, 1))
        ends = (tail, f"{share:.0f}%" if display.client else f"Dim {axis} ({share:.1f}%)")
        named = (f"{own} · {end}" for own in tried for end in ends if own)
        titles.append(
            escaped(next((own for own in named if text_width(own, 12) <= 0.82 * room), tail))
        )
    return titles


def _poles(low: list[str], high: list[str]) -> str:
    if not (low or high):
        return ""
    more = "more " * (not low or not high)
    return " ← → ".join(more + ", ".join(own) if own else "less" for own in (low, high))


def shading(
    tests: Result | None, xy: Floats, names: list[str], plane: Plane, display: Display
) -> tuple[list[Json], list[Floats]]:
    """Rings round products that do not clearly differ, and the places that labels should avoid."""
    if display.unjoined or not tests or (same := alike.not_apart(tests, names)) is None:
        return [], []
    rings = [plane.around_group(xy[own]) for own in alike.groups(same, xy)]
    taken = [np.linspace(ring[::4], ring[::4].mean(axis=0), 7).reshape(-1, 2) for ring in rings]
    return [theme.area(rings, theme.MUTED)] if rings else [], taken


def reading(
    result: Result, tests: Result | None, axes: Axes, words: Describers
) -> tuple[Finding, tuple[Finding, ...]]:
    """Of the horizontal axis, not yet under the map's test; and what else is known to hold."""
    scores = result.tables["scores"]
    across, details = _contrast(scores, axes[0], words), []
    if not across.gist and (families := _families(scores, tests)):
        lead = f"The products fall into {len(families)} families"
        across = Finding(f"{lead}. {across.fact}", gist=lead)
        listed = (f"Family {n}: {called(own, 14)}." for n, own in enumerate(families, 1))
        details += [of_map(own, tests, gist=FAMILY) for own in listed]
    if result.is_sparse:
        gist = across.gist and f"{across.gist}, on the simplified map"
        across = replace(across, fact=f"{across.fact[:-1]}, on the simplified map.", gist=gist)
    if axes[1:]:
        up = _contrast(scores, axes[1], words)
        details.append(of_map(f"The second contrast: {up.fact}", tests, axes[1]))
    said = (own for own in details if own.claim and own.weight is not Weight.WARNING)
    return across, (*said, *_shown(result, axes))


def _shown(result: Result, axes: Axes) -> Iterator[Finding]:
    shown = result.tables["eigenvalues"].iloc[np.array(axes) - 1].sum()
    # Benzécri's correction takes off what all the items add, which is too much if some are dropped.
    corrected = None if result.summary.get("fit", 1) < 1 else shown.get("benzecri_percent")
    rest = ", so those that look close may still differ" * bool(shown["percent"] < 70)
    rest = f", and {corrected:.0f}% of what the questions have in common" if corrected else rest
    yield Finding(f"The map shows {shown['percent']:.0f}% of the variation{rest}.")


def spoken_of(scores: pd.DataFrame, axis: int, words: Describers) -> list[str]:
    """What the sentence on this axis names, and the map should therefore show."""
    return [name for end in _ends(scores, axis, words) for name in end.more]


def _ends(scores: pd.DataFrame, axis: int, words: Describers) -> list[End]:
    """Two products share an end only if something is true of both, or else of neither."""
    names, places, far = scores.index.to_numpy(), scores.to_numpy()[:, axis - 1], []
    for side in (places, -places):
        two = np.argsort(-side, kind="stable")[:2]
        far.append(few(names[two[side[two] >= max(side.max() * 0.7, 1e-12)]], 2, 34))
    if not all(far):
        return [End(own, []) for own in far]

    def end(sign: int, here: list[str], there: list[str]) -> End:
        tried = (End(own, _more(words, axis, sign, own, there)) for own in (here, here[:1]))
        return next((own for own in tried if own.more), End(here, []))

    return [end(sign, *far[::sign]) for sign in (1, -1)]


def _contrast(scores: pd.DataFrame, axis: int, words: Describers) -> Finding:
    ends, more = map(list, zip(*_ends(scores, axis, words), strict=True))
    if not all(ends):
        return Finding(f"{called(ends[0] or ends[1])} stands apart from the rest.")
    one, other = (called(sorted(end, key=natural)) for end in ends)
    if not any(more):
        lie = "lie" if ends[0][1:] else "lies"
        return Finding(f"{one} {lie} at one end of the map, and {other} at the other.")
    named = more
    if words.noun in ("words", "terms"):
        verbs = [f"{'are' if end[1:] else 'is'} more often called" for end in ends]
        more = [[f"“{word}”" if words.noun == "words" else word for word in own] for own in more]
    elif words.noun == "columns":  # of counts, which a map compares as shares
        verbs = ["go with" if end[1:] else "goes with" for end in ends]
    else:
        verbs = ["score higher on" if end[1:] else "scores higher on" for end in ends]
    parts = [
        f"{who} {verb} {listing(own)}" if own else who
        for who, verb, own in zip((one, other), verbs, more, strict=True)
    ]
    if all(more):
        right, left = (words.highest(own[0]) for own in named)
        gist = (
            f"{called([right])} stands out for {more[0][0]}, and {called([left])} for {more[1][0]}"
        )
        if len(gist) >= 85 or right not in ends[0] or left not in ends[1]:
            gist = f"The main contrast is {more[1][0]} against {more[0][0]}"
        return Finding(f"{parts[0]}, while {parts[1]}.", gist=gist)
    first, second = parts if more[0] else parts[::-1]
    gist = f"The main contrast is in {(more[0] or more[1])[0]}"
    return Finding(f"{first}, unlike {second}.", gist=gist)


def _more(words: Describers, axis: int, sign: int, here: list[str], there: list[str]) -> list[str]:
    """What goes with this end of the axis, and is true of each product named at it."""
    at = words.at_pole(axis, sign)
    if words.rows.keys() >= {*here, *there}:
        own, rows = words.columns[:, at], [words.rows[name] for name in here + there]
        ours, theirs = rows[: len(here)], rows[len(here) :]
        ahead = own[ours].min(axis=0) > own[theirs].max(axis=0)
        at = at[words.marked[ours][:, at].all(axis=0) & ahead]
    return few((words.names[own] for own in at), 2, 30)


def _families(scores: pd.DataFrame, tests: Result | None) -> list[list[str]]:
    """Tight, well-separated groups, nearly all of whose members differ from the others'."""
    from scipy.cluster.hierarchy import fcluster, linkage

    real = int(tests.summary.get("dimensions_above_noise", 0)) if tests else 0
    if not real or len(scores) < 5 or (pairs := alike.pair_tests(tests)) is None:
        return []
    xy = scores.to_numpy()[:, : max(real, 2)]
    tree, apart = linkage(xy, "ward"), np.linalg.norm(xy[:, None] - xy, axis=2)
    cuts = [fcluster(tree, count, "maxclust") for count in range(2, min(6, len(xy) // 2 + 1))]
    differ = (square(pairs, "p", scores.index) <= level()).to_numpy()

    def holds(labels: np.ndarray) -> bool:
        between = (
            differ[np.ix_(labels == a, labels == b)] for a, b in combinations(set(labels), 2)
        )
        return all(own.mean() >= 0.8 for own in between) and _silhouette(apart, labels) >= DISTINCT

    if not (cuts := list(filter(holds, cuts))):
        return []
    best = cuts[-1]  # the finest
    members = [sorted(scores.index[best == own], key=natural) for own in np.unique(best)]
    return sorted(members, key=lambda own: natural(own[0]))


def _silhouette(apart: Floats, labels: np.ndarray) -> float:
    """The mean width; a point by itself counts as 0."""
    members = labels[:, None] == np.unique(labels)
    if members.shape[1] < 2:
        return 0.0
    totals, sizes = apart @ members, members.sum(axis=0)
    others = (members * sizes).sum(axis=1) - 1
    within = totals[members] / np.maximum(others, 1)
    nearest = np.where(members, np.inf, totals / sizes).min(axis=1)
    widths = (nearest - within) / np.maximum(np.maximum(nearest, within), 1e-12)
    return float(np.mean(widths * (others > 0)))
