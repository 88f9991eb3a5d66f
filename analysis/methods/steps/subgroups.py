"""The people of a study in classes, and the study of only some of them."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.errors import PanelError
from analysis.methods.frame.names import find_names
from analysis.methods.steps.facts import MOST_CLASSES, SEGMENT, TASTE, code_prefixes, in_ranges
from analysis.notes import Note, Weight, listing
from analysis.panel import Panel
from analysis.panel.memory import once_a_panel
from analysis.panel.model import FEWEST_PEOPLE, too_few
from analysis.panel.questions import as_text
from analysis.panel.scored import serving_places

SMALL_BASE = 30  # people
OLDEST = 120
FIRST = "served first"
RANGE = re.compile(r"(-?[\d.]+(?:e[+-]?\d+)?) to (-?[\d.]+(?:e[+-]?\d+)?)")


class Condition(NamedTuple):
    """Without a fact, it keeps what each person was served first."""

    fact: str = ""
    value: str = ""
    people: tuple[str, ...] = ()  # of a segment, as it was when it was chosen

    def __str__(self) -> str:
        if self.value.startswith(self.fact):
            return self.value or FIRST
        return f"{self.fact} {self.value}"


@once_a_panel
def everyone(panel: Panel) -> pd.Index:
    """All who answered anything."""
    liking, servings = panel.extras.liking, panel.extras.servings
    people = [*panel.assessors, *(() if liking is None else liking.columns)]
    return pd.Index([*people, *(() if servings is None else servings.index.unique(0))]).unique()


@once_a_panel
def people_facts(panel: Panel) -> pd.DataFrame:
    if panel.of_blocks or not panel.rules.has_assessors:
        return pd.DataFrame()
    facts = pd.DataFrame() if panel.extras.assessors is None else panel.extras.assessors
    return facts.reindex(everyone(panel)).assign(**code_prefixes(panel))


@once_a_panel
def dividing_facts(panel: Panel) -> list[str]:
    """Those that give a few classes. Numbers that few share are codes, unless they can be ages."""
    found = []
    for name, column in () if _unlinked(panel) else people_facts(panel).items():
        count, numeric = column.nunique(), pd.api.types.is_numeric_dtype(column)
        few = count <= min(MOST_CLASSES, column.count() / 2)
        unshared = count > 0.9 * column.count() and numeric and not (column % 1).any()
        coded = unshared and (column.max() > OLDEST or column.min() <= 1)
        found += [str(name)] * bool(count > 1 and (few or (numeric and not coded)))
    return found


def classes_of(panel: Panel, fact: str, cuts: str = "") -> pd.Series:
    """Each person's class, under the fact's own spelling. Numbers are cut at `cuts`."""
    column = _fact(panel, fact).dropna()
    if column.nunique() < 2:
        same = (
            f"Everyone has the same {column.name}" if len(column) else f"Nobody has {column.name}"
        )
        raise PanelError(f"{same}, so there are no groups to compare. Choose another fact.")
    if cuts and not pd.api.types.is_numeric_dtype(column):
        raise PanelError(f"{column.name} is not a number, so it cannot be cut into classes.")
    classes = in_ranges(column, _numbers(cuts))
    if classes.nunique() < 2:
        ends = f"{column.min():g} to {column.max():g}"
        raise PanelError(f"That leaves one class of {column.name}. Cut it between {ends}.")
    if classes.nunique() > MOST_CLASSES:
        raise PanelError(
            f"{column.name} has {classes.nunique():,} values, and at most {MOST_CLASSES} groups "
            "can be compared. Choose another fact."
        )
    return classes


def within(panel: Panel, conditions: Sequence[Condition]) -> Panel:
    """Those who have one of the values of each fact. Raises PanelError if too few are left."""
    said, whole = described(conditions), panel
    if _unlinked(panel):
        raise PanelError(
            "No column says whose scores these are, so people cannot be picked out. Give a column "
            "that role, or keep some rows while reading (on the command line, --where)."
        )
    for fact in dict.fromkeys(own.fact for own in conditions if own.fact):
        chosen = [own for own in conditions if own.fact == fact]
        panel = _keeping(panel, *_matching(whole, chosen), said)
    if any(not own.fact for own in conditions):
        panel = _served_first(panel, said)
    count, before = len(everyone(panel)), len(everyone(whole))
    notes = [Note(f"Only {said}" + f": {count:,} of {before:,} people" * (count < before) + ".")]
    if any(own.people and own.fact in (SEGMENT, TASTE) for own in conditions):
        fact = "a segment was made from these answers, so its tests overstate what would recur."
        notes.append(Note(fact, weight=Weight.WARNING))
    if count < SMALL_BASE <= before:
        fact = f"a base of {count} people is small, so real differences may not show."
        notes.append(Note(fact, weight=Weight.WARNING))
    return replace(panel, remarks=(*notes, *whole.remarks))


def with_people(panel: Panel, condition: Condition) -> Condition:
    """So that it holds without the facts."""
    people = _matching(panel, [condition])[0] if condition.fact else ()
    return condition._replace(people=tuple(sorted(people)))


def described(conditions: Sequence[Condition]) -> str:
    facts = dict.fromkeys(own.fact for own in conditions)
    return ", ".join(" or ".join(str(c) for c in conditions if c.fact == fact) for fact in facts)


def has_order(panel: Panel) -> bool:
    """Sorts, sheets and ranks are made of all the products at once."""
    rules, servings = panel.rules, panel.extras.servings
    alone = not (rules.rounds or rules.square or rules.trials or panel.unnamed)
    return alone and servings is not None and panel.extras.order in servings


def _unlinked(panel: Panel) -> bool:
    """Of liking each unnamed row is a person, but other scores are pooled."""
    return panel.unnamed and not panel.rules.hedonic


def _fact(panel: Panel, name: str) -> pd.Series:
    facts, others = people_facts(panel), panel.extras.products
    for own in () if others is None else others.columns[others.nunique() == 1]:
        if own.casefold() == name.casefold():  # what never varies is read as about the products
            return pd.Series("", everyone(panel), name=own)
    if not facts.shape[1]:
        raise PanelError(
            f'There is no fact "{name}", or any other, about the people. Add a column such as '
            "gender or age to the file."
        )
    return facts[find_names([name], facts.columns, "assessor fact")[0]]


def _numbers(cuts: str) -> list[float]:
    try:
        numbers = [float(word) for word in re.split(r"[,;\s]+", cuts) if word]
    except ValueError:
        numbers = [np.nan]
    if not np.isfinite(numbers).all():
        raise PanelError(f'The classes cannot start at "{cuts}". Give numbers, as in 30, 50.')
    return numbers


def _matching(panel: Panel, chosen: Sequence[Condition]) -> tuple[set[str], Collection[str]]:
    """Those who match, and those of whom it is known whether they do."""
    if people := {name for own in chosen for name in own.people}:
        return people, people
    column, people = _fact(panel, chosen[0].fact).dropna(), set()
    if column.nunique() < 2:
        raise PanelError(f"Everyone has the same {column.name}, so it leaves nobody out.")
    for own in chosen:
        match = as_text(column).str.casefold() == own.value.casefold()
        if (ends := RANGE.fullmatch(own.value)) and pd.api.types.is_numeric_dtype(column):
            match = as_text(column).astype(float).between(float(ends[1]), float(ends[2]))
        elif not match.any():
            values = listing(sorted(in_ranges(column).unique()), 12)
            raise PanelError(f'{column.name} is never "{own.value}". It has {values}.')
        people |= set(column.index[match])
    return people, set(column.index)


def _keeping(panel: Panel, kept: set[str], known: Collection[str], said: str) -> Panel:
    """A trained panel stays whole when the fact is about the consumers, and the other way round."""
    liking, servings = panel.extras.liking, panel.extras.servings
    sides = [panel.assessors, *([] if liking is None else [tuple(liking.columns)])]
    asked = [side for side in sides if not set(side).isdisjoint(known)]
    _check(max((len(kept.intersection(side)) for side in asked), default=0), said)
    if panel.assessors in asked:
        _check(len(kept.intersection(panel.assessors)), said)
        panel = panel.without(assessors=[name for name in panel.assessors if name not in kept])
    if liking is not None and tuple(liking.columns) in asked:
        liking = liking.loc[:, liking.columns.isin(kept)]
    if servings is not None and servings.index.unique(0).isin(list(known)).any():
        servings = servings[servings.index.get_level_values(0).isin(kept)]
    return _with(panel, liking, servings)


def _served_first(panel: Panel, said: str) -> Panel:
    """The first serving of each sitting, which no other product can have coloured."""
    if not has_order(panel):
        raise PanelError(
            "Nothing says which product was served first. Give the column of the serving order "
            "that role (under Change; on the command line, --role COL=order)."
        )
    servings, liking = panel.extras.servings, panel.extras.liking
    assert servings is not None
    people, who, what, turn = serving_places(panel)
    places = servings[str(panel.extras.order)]
    first = (places == places.min()).to_numpy() & (what >= 0)
    served = np.zeros((turn.max() + len(panel.scores), len(panel.products), len(people) + 1), bool)
    served[turn[first], what[first], who[first]] = True
    if (products := served.any(axis=0).sum(axis=1) >= 2).sum() < 2:
        raise PanelError(
            "Fewer than two products were served first to two people, so there is nothing to "
            "compare. Keep all the servings."
        )
    served &= products[:, None]
    _check(int(served.any(axis=(0, 1)).sum()), said)
    own = served[
        : len(panel.scores), :, people.get_indexer(pd.Index(panel.assessors))[panel.owners]
    ]
    if liking is not None and liking.columns.isin(people).any():
        liking = liking.reindex(list(panel.products))
        liking = liking.where(np.any(served, axis=0)[:, people.get_indexer(liking.columns)])
    fewer = replace(panel, scores=np.where(own, panel.scores, np.nan)).pruned()
    return _with(fewer, liking, servings[first & products[what]])


def _with(panel: Panel, liking: pd.DataFrame | None, servings: pd.DataFrame | None) -> Panel:
    liking = (
        None if liking is None or not liking.count().any() else liking.dropna(axis=1, how="all")
    )
    return replace(panel, extras=replace(panel.extras, liking=liking, servings=servings))


def _check(count: int, said: str) -> None:
    if count < FEWEST_PEOPLE:
        raise too_few(count, said)
