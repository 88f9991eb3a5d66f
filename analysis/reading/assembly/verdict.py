"""From what the attributes hold: the kind of data, and which of them are its scores."""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Bools
from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel.kinds import KINDS, SINGLE_TABLE, SQUARE
from analysis.reading import words
from analysis.reading.assembly.cells import Cells
from analysis.reading.layouts.plan import Plan


@dataclass(frozen=True, eq=False)
class Verdict:
    kind: str
    uses: list[str]  # each attribute's role
    questions: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class _Attributes:
    """What each attribute is like."""

    names: list[str]
    free: Bools  # not set aside by the layout or the analyst
    forced: Bools  # named as scores by the analyst
    empty: Bools
    numeric: Bools
    ticked: Bools
    liking: Bools
    meanings: list[str | None]

    def meaning(self, *wanted: str) -> Bools:
        return np.array([meaning in wanted for meaning in self.meanings])

    def axis(self, letter: str) -> Bools:
        tokens = [set(words.tokens(name)) for name in self.names]
        spare = {"coord", "coordinate", "pos", "position", "axis", "cm", "mm"}
        return self.free & self.numeric & np.array([found - spare == {letter} for found in tokens])


def judge(cells: Cells, plan: Plan) -> Verdict:
    found = _describe(cells, plan)
    kind, questions = (plan.kind, ()) if plan.kind else _guess(cells, found)
    scores = _scores(found, kind)
    if not scores.any():
        raise PanelError(
            f'No column holds scores that fit "{KINDS[kind].title}". The columns found are '
            f"{listing(found.names)}. Fill in the scores, or check the kind and the columns' roles."
        )
    aside = np.where(found.liking, "liking", np.where(found.empty, "ignore", "description"))
    uses = [
        "score" if scored else plan.uses.get(name, other).replace("score", "description")
        for name, scored, other in zip(found.names, scores, aside.tolist(), strict=True)
    ]
    return Verdict(kind, uses, questions)


def _describe(cells: Cells, plan: Plan) -> _Attributes:
    labels, given = cells.attribute, ~cells.blank
    uses = [plan.uses.get(name) for name in labels.names]
    meanings = [words.meaning(name) for name in labels.names]
    forced = np.array([use == "score" for use in uses])
    numeric = labels.share(~np.isnan(cells.numbers), given) >= 0.5
    named = np.array(
        [u == "liking" or (not u and m == "liking") for u, m in zip(uses, meanings, strict=True)]
    )
    return _Attributes(
        labels.names,
        forced | np.array([use is None for use in uses]),
        forced,
        np.bincount(labels.codes[given], minlength=len(labels)) == 0,
        numeric,
        labels.share(~np.isnan(cells.ticks()), given) >= 0.97,
        named & numeric,
        meanings,
    )


def _guess(cells: Cells, found: _Attributes) -> tuple[str, tuple[Note, ...]]:
    if found.axis("x").any() and found.axis("y").any() and (found.free & found.numeric).sum() <= 4:
        return "napping", ()
    scored = found.free & (found.numeric | found.ticked) & ~found.liking
    ticked, count = scored & found.ticked, scored.sum()
    if ticked.sum() >= max(2, 0.7 * count):
        return "cata", ()
    worded = found.free & ~found.empty & ~found.meaning("comment")
    if (found.meaning("group") & worded).any() and count <= found.meaning("group").sum():
        return "sorting", ()
    if count == 0:
        return "liking" if found.liking.any() else "sorting", ()
    if count == 1 and not found.liking.any() and (scored & found.meaning("value")).any():
        return "liking", ()
    if found.liking.any() and not found.forced.any() and _just_about_right(cells, scored, found):
        names = listing(np.array(found.names)[scored])
        fact = f"{names} look like just-about-right scales, so they give the penalties of liking."
        return "liking", (Note(fact, "If they are intensities, set the kind to a profile."),)
    return "profile", ()


def _just_about_right(cells: Cells, scored: Bools, found: _Attributes) -> bool:
    """Five-point scales that peak in the middle, beside a longer scale of liking."""
    if all("jar" in words.tokens(name) for name in np.array(found.names)[scored]):
        return True
    known = ~np.isnan(cells.numbers)
    answers = cells.numbers[scored[cells.attribute.codes] & known]
    liking = cells.numbers[found.liking[cells.attribute.codes] & known]
    if not len(answers) or not np.isin(answers, (1, 2, 3, 4, 5)).all() or liking.max() <= 5:
        return False
    counts = np.bincount(answers.astype(int))
    return bool(counts.argmax() == 3 and counts[3] > len(answers) / 3)


def _scores(found: _Attributes, kind: str) -> Bools:
    free, filled = found.free, ~found.empty
    if kind in SQUARE:
        return free
    if kind == "napping":
        axes = _first(found.axis("x")) | _first(found.axis("y"))
        pair = free & found.numeric & ~found.liking
        return axes if axes.sum() == 2 else pair & (pair.sum() == 2)
    if kind == "sorting":
        usable = free & filled & ~found.meaning("comment") & ~found.axis("x") & ~found.axis("y")
        return _first(
            found.forced, usable & found.meaning("group"), usable & ~found.numeric, usable
        )
    if kind == "liking":
        overall = np.array(
            [bool({"overall", "global"} & set(words.tokens(n))) for n in found.names]
        )
        rated = free & found.numeric
        return _first(
            found.forced,
            found.liking & overall,
            found.liking,
            rated & found.meaning("value"),
            rated,
            free & filled & (len(free) == 1),
        )
    if kind in SINGLE_TABLE:  # a column called "group" classes the rows, and is no answer
        classes = np.array([words.folded(name) in words.MEANINGS["group"] for name in found.names])
        free = free & (found.forced | ~classes)
    if kind == "categorical":
        return free & filled
    if kind == "cata":
        return found.forced | (free & found.ticked & ~found.liking)
    scores = found.forced | (free & found.numeric & (~found.liking | (kind == "table")))
    return scores if scores.any() else free & found.numeric


def _first(*preferences: Bools) -> Bools:
    """The first attribute in the first of these sets that has any."""
    chosen = next((mask for mask in preferences if mask.any()), preferences[0])
    return chosen & (np.cumsum(chosen) == 1)
