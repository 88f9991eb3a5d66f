"""Blocks that consist of categories: which cells they are, and a column for each level."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Bools, Floats
from analysis.notes import Note, Topic, listing
from analysis.panel import Panel
from analysis.panel.questions import BY, Question
from analysis.reading.assembly.assemble import assemble
from analysis.reading.assembly.cells import Cells
from analysis.reading.assembly.tallies import Tally, tallies
from analysis.reading.assembly.values import read_values
from analysis.reading.columns.categories import are_categories, may_own, may_sort
from analysis.reading.flags import ReadingFlags
from analysis.reading.language import lists, words
from analysis.reading.plan import Plan

NO_ANSWER = "no answer"


class Level(NamedTuple):
    owner: str
    question: str
    name: str
    members: Floats  # 1 for each product that has it


class Blocks(NamedTuple):
    cells: Bools  # those that hold categories
    rest: Bools  # the others, but for the empty cells that a long table has around these
    beside_scores: bool


def category_blocks(cells: Cells, plan: Plan, flags: ReadingFlags) -> Blocks | None:
    """The categories of those who gave no scores, if there are any."""
    forced = flags.kind == "mixed"
    if plan.kind or not (forced or (flags.kind is None and _has_words(cells))):
        return None
    shape = len(cells.assessor), len(cells.attribute)
    pair = cells.assessor.crossed(cells.attribute.codes, shape[1])
    asked, answered = (np.zeros(shape, dtype=bool) for _ in range(2))
    asked.ravel()[pair], answered.ravel()[pair[~cells.blank]] = True, True
    roles = {words.folded(name): role for name, role in {**plan.uses, **flags.roles}.items()}
    given = [roles.get(words.folded(name)) for name in cells.attribute.names]
    found = zip(tallies(cells, plan.wording), given, answered.sum(axis=0), strict=True)
    types = np.array([_type(*own, forced=forced) for own in found])
    scores = answered[:, types == "score"].sum(axis=1) > 0
    # Someone who left the scores empty, and answered what the others did, has no block apart.
    apart = (asked[:, types == "score"].sum(axis=1, keepdims=True) == 0) | ~answered[scores].any(
        axis=0
    )
    chosen = answered & apart & (types == "words") & ~scores[:, None]
    if not (scores.any() or forced or _are_unlike(chosen, plan)):
        return None
    for who, what in np.argwhere(chosen):
        own = (pair == who * shape[1] + what) & ~cells.blank
        chosen[who, what] = _sorts(cells, own, forced=forced)
    if not chosen.any():
        return None
    around = np.logical_or.outer(chosen.any(axis=1), chosen.any(axis=0)) & ~answered
    return Blocks(chosen.ravel()[pair], ~(chosen | around).ravel()[pair], bool(scores.any()))


def _has_words(cells: Cells) -> bool:
    named = any(words.meaning(name) == "group" for name in cells.attribute.names)
    return len(cells.assessor) > 1 and (
        named or bool((np.isnan(cells.numbers) > cells.blank).any())
    )


def _type(tally: Tally, role: str | None, people: int, *, forced: bool) -> str:
    if role:  # by itself, the role "group" is the class of the products
        aside = role in ("description", "ignore", "order", "comment", "group")
        return "words" if forced and role == "group" else "aside" if aside else "score"
    if words.meaning(tally.name) == "group" and tally.whole:
        return "words"
    if tally.numeric or (tally.ticked and people > 1):
        return "score"
    return "aside" if lists.terms(tally.said) else "words"


def _are_unlike(chosen: Bools, plan: Plan) -> bool:
    """Blocks that all have the same question, or only one each, are a sorting task."""
    blocks = chosen[chosen.any(axis=1)]
    stacked = plan.above and plan.orientation == "rows"
    return stacked and not blocks.all(axis=0).any() and blocks.sum() > len(blocks)


def _sorts(cells: Cells, own: Bools, *, forced: bool) -> bool:
    """Whether these answers, which are one assessor's to one question, are categories."""
    first = int(own.argmax())
    owner, header = (side.names[side.codes[first]] for side in (cells.assessor, cells.attribute))
    said = Counter(cells.text.names[code].casefold() for code in cells.text.codes[own])
    if words.is_personal(header, list(said), of_people=False):
        return False
    if forced:
        return bool(owner) and may_sort(header)
    most = 2 * len(np.unique(cells.product.codes[own])) > len(cells.product)
    return most and may_own(owner) and owner != header and are_categories(header, said)


def categories_of(cells: Cells) -> Panel:
    """As sorts, of which an assessor may have several."""
    values = read_values(cells, "sorting", None)
    return assemble(cells, values, "sorting", zeros=False, unnamed=False)


def with_levels(scores: Panel, sorts: Panel, people: list[str], *, gaps: bool) -> Panel:
    """Both as one panel, in the order of `people`. With `gaps`, no answer is no level."""
    levels = list(_levels(sorts, scores.products, gaps=gaps))
    owners = [*(scores.assessors[at] for at in scores.owners), *(own.owner for own in levels)]
    assessors = [name for name in people if name in owners]
    places = np.array([assessors.index(name) for name in owners])
    order = np.argsort(places, kind="stable")
    members = np.column_stack([level.members for level in levels])
    members = np.broadcast_to(members, (len(scores.scores), *members.shape))
    columns = np.append(scores.columns, len(scores.attributes) + np.arange(len(levels)))
    questions = (
        Question(name, "group", levels=tuple(own.name for own in levels if own.question == name))
        for name in sorts.attributes
    )
    return replace(
        scores,
        kind="mixed",
        assessors=tuple(assessors),
        attributes=(*scores.attributes, *(level.name for level in levels)),
        columns=columns[order],
        edges=np.searchsorted(places[order], np.arange(len(assessors) + 1)),
        scores=np.concatenate([scores.scores, members], axis=2)[:, :, order],
        missing=scores.missing + sorts.missing,
        questions=(*(q for q in scores.questions if q.name not in sorts.attributes), *questions),
    ).noting(*sorts.remarks, *_notes(scores, sorts, levels))


def _levels(sorts: Panel, products: tuple[str, ...], *, gaps: bool) -> Iterator[Level]:
    """Two sorts share no labels, so each has columns of its own, and none is ever averaged."""
    rows = {name: at for at, name in enumerate(sorts.products)}
    users = sorts.users()
    for owner, column, rounds in zip(
        sorts.owners, sorts.columns, sorts.scores.transpose(2, 0, 1), strict=True
    ):
        who, question = sorts.assessors[owner], sorts.attributes[column]
        made, by = rounds[~np.isnan(rounds).all(axis=1)], f"{BY}{who}" * int(users[question] > 1)
        for turn, codes in enumerate(made, 1):
            own = (codes[rows[name]] if name in rows else np.nan for name in products)
            said = np.array([NO_ANSWER if np.isnan(c) else sorts.levels[int(c)] for c in own])
            item = f"{question} ({turn})" if len(made) > 1 else question
            for level in dict.fromkeys(said):
                members = np.where((said == NO_ANSWER) & gaps, np.nan, said == level)
                if np.nansum(members):
                    yield Level(who, question, f"{item}={level}{by}", members)


def _notes(scores: Panel, sorts: Panel, levels: list[Level]) -> Iterator[Note]:
    asked = (
        [sorts.attributes[at] for at in own] for own in np.split(sorts.columns, sorts.edges[1:-1])
    )
    each = zip(sorts.assessors, asked, strict=True)
    blocks = listing((f"{who} ({listing(own, 4)})" for who, own in each), 8)
    yield Note(
        f"Read as blocks of categories, with a column for each level: {blocks}.",
        "If a column only describes the products, give it the role of a description.",
        topic=Topic.BLOCK,
    )
    if any(f"={NO_ANSWER}" in level.name for level in levels):
        fact = f'Products without a category form one of their own, "{NO_ANSWER}".'
        yield Note(fact, topic=Topic.BLOCK)
    if unscored := [name for name in sorts.products if name not in scores.products]:
        yield Note(f"The categories of {listing(unscored)} were not used.", topic=Topic.BLOCK)
