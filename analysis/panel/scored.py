"""Any one question's answers as people x products x replicates, wherever the panel holds them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.panel.memory import once_a_panel
from analysis.panel.model import Panel
from analysis.panel.questions import Question, level_names

ADDED_LIKING = "Liking"  # the name of liking that came in a file of its own
MOST_BOXES = 16


class Scored(NamedTuple):
    """Only those who answered are there. NaN is no answer."""

    question: Question
    people: pd.Index
    scores: Floats

    @property
    def given(self) -> Floats:
        return self.scores[~np.isnan(self.scores)]

    @property
    def ends(self) -> tuple[float, float]:
        """Of the scale, or else of the answers."""
        low, high = self.question.low, self.question.high
        return (self.given.min(), self.given.max()) if low is None or high is None else (low, high)

    @property
    def boxes(self) -> Floats:
        """The points of its scale; none if that is a line."""
        low, high = self.ends
        whole = not (low % 1 or high % 1) and (self.given % 1 == 0).mean() > 0.95
        return np.arange(low, high + 1) if whole and high - low < MOST_BOXES else np.zeros(0)

    @property
    def is_rata(self) -> bool:
        """Whether 0 means that it was not ticked."""
        short = self.ends[0] == 0 and 2 < len(self.boxes) < 7 and (self.given == 0).any()
        return self.question.type == "intensity" and (self.question.blank_is_zero or bool(short))

    def bases(self) -> Ints:
        """How many people answered for each product. Unnamed rows are a person each."""
        met = ~np.isnan(self.scores)
        return met.sum(axis=(0, 2)) if len(met) == 1 else np.any(met, axis=2).sum(axis=0)


def scored(panel: Panel, *types: str) -> dict[str, Scored]:
    """The questions of these types that have any answer, in the file's order."""
    return {name: own for name, own in _every(panel).items() if own.question.type in types}


@once_a_panel
def overall_liking(panel: Panel) -> str | None:
    """The question whose answers are the study's liking."""
    liked = scored(panel, "liking")
    if panel.rules.hedonic:
        return panel.attributes[0]
    return next((name for name, own in liked.items() if _is_overall(panel, own)), None)


@once_a_panel
def chosen_aspect(panel: Panel) -> str:
    """The question that the analyst has put in place of the overall liking, if any."""
    if not panel.rules.hedonic or panel.extras.liking is None:
        return ""
    own = _every(panel).get(name := panel.attributes[0])
    return name if own and not _is_overall(panel, own) else ""


def serving_places(panel: Panel) -> tuple[pd.Index, Ints, Ints, Ints]:
    """The people of `extras.servings`, and each row's person, product and turn. -1: no product."""
    assert panel.extras.servings is not None
    rows = panel.extras.servings.index
    who, people = pd.factorize(rows.get_level_values(0))
    what = pd.Index(panel.products).get_indexer(rows.get_level_values(1))
    if panel.sessions and (labels := rows.get_level_values(2)).isin(panel.sessions).all():
        return people, who, what, pd.Index(panel.sessions).get_indexer(labels)
    return people, who, what, pd.Series(who).groupby([who, what]).cumcount().to_numpy()


@once_a_panel
def _every(panel: Panel) -> dict[str, Scored]:
    found = _own(panel) | _beside(panel)
    order = [question.name for question in panel.questions]
    found = {name: found[name] for name in dict.fromkeys([*order, *found]) if name in found}
    liking = panel.extras.liking
    if liking is not None and not panel.rules.hedonic:
        among = (own for own in found.values() if own.question.type == "liking")
        if not any(_is_overall(panel, own) for own in among):
            name = ADDED_LIKING + " (added)" * (ADDED_LIKING in found)
            scores = liking.reindex(list(panel.products)).to_numpy(float).T[:, :, None]
            found[name] = _answered(_added(name, scores), liking.columns, scores)
    return {name: own for name, own in found.items() if len(own.people)}


def _added(name: str, scores: Floats) -> Question:
    """Its scale was not kept, so it is the shortest usual one that holds the answers."""
    given = scores[~np.isnan(scores)]
    usual = ((1, 5), (1, 7), (1, 9), (1, 10), (0, 10)) if given.size else ()
    ends = next((own for own in usual if own[0] <= given.min() and given.max() <= own[1]), ())
    return Question(name, "liking", *ends)


def _own(panel: Panel) -> dict[str, Scored]:
    rules = panel.rules
    if not rules.has_assessors or rules.rounds or rules.square or panel.of_blocks:
        return {}
    asked, levels = {q.name: q for q in panel.questions}, level_names(panel.questions)
    people, found = pd.Index(panel.assessors), {}
    for at, name in enumerate(panel.attributes):
        if name not in levels:
            own, question = panel.columns == at, asked.get(name, Question(name, rules.asks))
            found[name] = _answered(question, people[panel.owners[own]], panel.scores[:, :, own].T)
    return found


def _beside(panel: Panel) -> dict[str, Scored]:
    servings = panel.extras.servings
    if servings is None or servings.empty or not panel.rules.has_assessors:
        return {}
    people, who, what, turn = serving_places(panel)
    found, here = {}, what >= 0
    for question in panel.questions:
        if question.name in servings and question.name not in panel.attributes:
            column = servings[question.name]
            if not pd.api.types.is_numeric_dtype(column):
                if not question.points:
                    continue
                column = column.map(dict(question.points))
            scores = np.full((len(people), len(panel.products), turn.max() + 1), np.nan)
            scores[who[here], what[here], turn[here]] = column.to_numpy(float)[here]
            found[question.name] = _answered(question, people, scores)
    return found


def _answered(question: Question, people: pd.Index, scores: Floats) -> Scored:
    kept = ~np.all(np.isnan(scores), axis=(1, 2))
    return Scored(question, people[kept], scores[kept])


def _is_overall(panel: Panel, own: Scored) -> bool:
    if (liking := panel.extras.liking) is None:
        return False
    theirs = liking.reindex(list(panel.products), columns=own.people).to_numpy(float).T
    times = (~np.isnan(own.scores)).sum(axis=2)
    ours = np.nansum(own.scores, axis=2) / np.where(times, times, np.nan)
    return bool(np.allclose(ours, theirs, equal_nan=True))
