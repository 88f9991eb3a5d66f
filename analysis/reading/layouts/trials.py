"""Discrimination tests with a row for each trial or each person: an answer is right or wrong."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Texts
from analysis.notes import Note, Weight, counted, listing
from analysis.panel.kinds.discrimination import PROTOCOL, PROTOCOL_NAMES
from analysis.reading.columns import chosen
from analysis.reading.columns import outcomes as answers
from analysis.reading.columns.compared import (
    compared,
    pair_in,
    protocol_column,
    protocol_in,
    with_protocols,
)
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.evidence import fit, side
from analysis.reading.columns.facts import about_people
from analysis.reading.columns.options import people
from analysis.reading.columns.outcomes import GIVEN, SERIES, Outcome
from analysis.reading.language import headers, labels, words
from analysis.reading.layouts.counts import count_layout
from analysis.reading.plan import Block, Doubt, Plan, down, texts, with_numbers

MOST_COLUMNS, VERSUS = 200, headers.spaced("vs versus")


def trial_layouts(columns: Columns, *, owned: bool) -> Iterator[Plan]:
    if len(columns.table.names) > MOST_COLUMNS:
        return
    free = [column for column in columns if column.role in (None, "trial") and column.entries]
    if counts := count_layout(columns, free, owned=owned):
        yield counts
        return
    outcomes, merit = _outcomes(free, named=_names_a_protocol(columns, free))
    if outcomes and not outcomes[0].key:
        outcomes = answers.with_their_like(outcomes, list(filter(_names_a_trial, free)))
    if outcomes:
        yield _plan(columns, outcomes, merit, owned=owned)
    else:
        yield from _without_a_key(columns, free, owned=owned)


def _without_a_key(columns: Columns, free: list[Column], *, owned: bool) -> Iterator[Plan]:
    """Only the analyst knows which of two was meant to be the stronger. The answers cannot say."""
    if sum(not c.meaning for c in free) > 5:
        return  # one question of many
    named = protocol_in(_said(columns, free)) == PROTOCOL_NAMES["2-afc"]
    for turn, (pair, own) in enumerate(chosen.either_way(free, named=named).items()):
        plan = _plan(columns, [own], 12 + 12 * named - 2 * turn, owned=owned, pair=pair)
        asked = own.column.name
        fact = f"No column gives the right answer to {asked}, so it was taken to be: {pair}."
        remedy = "Say which was meant to be the stronger, whatever the answers are."
        doubt = Doubt(Note(fact, remedy), {} if turn else {"layout": "trials-turned"})
        yield replace(plan, layout="trials" + "-turned" * turn, doubts=(doubt, *plan.doubts))


def _outcomes(free: list[Column], *, named: bool) -> tuple[list[Outcome], float]:
    """By the best evidence that there is, with its merit."""
    marks = [own for column in free if (own := answers.marked(column))]
    found = [own.column for own in marks]
    twins = chosen.twins([column for column in free if column not in found or not column.scored])

    def is_score(own: Outcome) -> bool:
        """One that is 1 just where two others agree is, whatever its name."""
        agreeing = (np.mean(own.right == twin.right) > 0.97 for twin in twins)
        return answers.says_right(own.column) or any(agreeing)

    if said := list(filter(is_score, marks)):
        return _each_once([own for own in said if own.column.role] or said), 16 + 3 * named
    if keyed := chosen.keyed(twins) or chosen.odd_places(free):
        return keyed, (19 if words.says(keyed[0].column.header, GIVEN) else 14) + 5 * named
    if twins and named:
        return chosen.against_served(twins), 19
    if (series := [own for own in marks if _names_a_trial(own.column)]) or named:
        numbered = [own for own in marks if own.column.header[-1:].isdigit()]
        return series or (numbered if numbered[1:] else marks), 9 + 7 * named
    return marks * _stand_alone(found, free), 9 if len(marks) == 1 else 4


def _names_a_trial(column: Column) -> bool:
    known = SERIES - {*"trq"} | VERSUS
    return words.says(column.header, known) or column.hints("protocol")


def _each_once(outcomes: list[Outcome]) -> list[Outcome]:
    """A result in words beside the same as 0 and 1 is one trial."""
    kept: list[Outcome] = []
    for own in outcomes:
        copies = (one for one in kept if np.array_equal(one.right, own.right, equal_nan=True))
        kept += [own] * all({*one.column.entries} == {*own.column.entries} for one in copies)
    return kept


def _stand_alone(outcomes: list[Column], free: list[Column]) -> bool:
    """Whether they are few, name no sensation, and have no other answers beside them."""
    others = [c for c in free if c.scored and c not in outcomes and not c.meaning and c.at > 1]
    sensed = words.share((column.header for column in outcomes), labels.DESCRIPTORS)
    return 0 < len(outcomes) < 7 and not (sensed or others)


def _names_a_protocol(columns: Columns, free: list[Column]) -> bool:
    return any(words.hinted(text, "protocol") for text in _said(columns, free))


def _said(columns: Columns, free: list[Column]) -> list[str]:
    about = " ".join([columns.table.preamble[:150], columns.body.name])
    cells = [entry for c in free if not c.scored for entry in c.entries[:5] if len(entry) < 30]
    return [about, *columns.table.header, *cells]


def _plan(
    columns: Columns, outcomes: list[Outcome], merit: float, *, owned: bool, pair: str = ""
) -> Plan:
    kept, keys = [own.column for own in outcomes], [own.key for own in outcomes if own.key]
    who, assessors, evidence = people(columns, [*kept, *keys])
    what, pairs = ((), texts(pair)) if pair else compared(columns, [*kept, *keys, *who])
    names, over = texts(*(column.name for column in kept)), _over(columns, kept)
    apart = [pair_in(f"{above} {c.header}") for above, c in zip(over, kept, strict=True)]
    if across := (as_people := fit(side(names[0]), "assessor")) > max(evidence, 2.5):
        who, assessors, evidence = (), names, as_people  # a column for each
    elif len(set(apart)) > 1:
        pairs = np.char.strip((pairs + " " + texts(*apart)).astype(str)).astype(object)
    pairs, protocols = with_protocols(columns, pairs, kept, owned=owned)
    cells = with_numbers(columns.cells(kept), np.column_stack([own.right for own in outcomes]))
    sitting = np.broadcast_to(assessors + "\n" + pairs, cells.codes.shape).ravel()
    turns = pd.Series(sitting).groupby(sitting).cumcount().to_numpy().reshape(cells.codes.shape)
    trials, again = (turns + 1).astype(str).astype(object), bool(turns[:, 0].any() and not across)
    facts, uses = about_people(columns, who, used := [*kept, *keys, *who, *what])
    rest = [column for column in columns if column not in used]
    scores = [c for c in rest if c.meaning == "liking" or words.says(c.header, labels.DESCRIPTORS)]
    versus = any(words.says(name, VERSUS) for name in set(pairs.ravel()))
    alone = answers.says_right(kept[0]) and sum(c.scored and not c.meaning for c in rest) < 3
    merit += (
        4 * (bool(protocols) + alone)
        + 7 * versus
        - 4 * min(sum(c.scored or c.worded for c in scores), 2)
    )
    roles = {c.name: "ignore" for c in rest if c.name not in uses}
    roles |= {c.name: "replicate" for c in rest if c.meaning == "replicate" and again}
    roles |= {c.name: "description" for c in filter(None, [protocol_column(columns)])}
    roles |= {c.name: "assessor" for c in who} | {c.name: "product" for c in what}
    against = f", against {listing(key.name for key in keys)}" * bool(keys)
    against += ", with 1 for a wrong answer" * (not keys and answers.counts_errors(kept[0]))
    fact = f"The answers under {listing(names[0])} were read as right or wrong{against}."
    fact += " They are repeats of one trial." * (len(set(apart)) == 1 < len(kept) and not across)
    return Plan(
        "trials",
        merit + evidence,
        (Block(cells, assessors, pairs, texts("Correct"), trials), *facts, *protocols),
        "discrimination",
        lacks=None if pairs.any() else "product",
        roles=roles | {key.name: "trial" for key in keys},
        uses=uses | {PROTOCOL: "description"},
        notes=(Note(fact), *_unmarked(columns, outcomes)),
        doubts=_other_pairs(columns, (*who, *what), what, rest) if again else (),
        above=bool(over.any()),
    )


def _over(columns: Columns, kept: list[Column]) -> Texts:
    """What stands over each header, unless that is one title for them all."""
    over = columns.table.headings[[column.at for column in kept]]
    return over if len(set(over)) > 1 else down([""] * len(kept))[:, 0]


def _unmarked(columns: Columns, outcomes: list[Outcome]) -> Iterator[Note]:
    """Answers that say neither, or have no key beside them."""
    body = columns.body
    places = [
        (int(row), own.column.at)
        for own in outcomes
        for row in np.flatnonzero(np.isnan(own.right) & ~body.blank[:, own.column.at])
    ]
    if places:
        cells = listing(f'{body.address(*at)} ("{body.text[at][:20]}")' for at in places)
        fact = f"{counted(len(places), 'answer')} could not be marked, and did not count: {cells}."
        yield Note(fact, weight=Weight.DOUBT, places=tuple(body.place(*at) for at in places))


def _other_pairs(
    columns: Columns, keys: tuple[Column, ...], what: tuple[Column, ...], rest: list[Column]
) -> tuple[Doubt, ...]:
    """A column that tells one person's rows apart may name other pairs, not to be pooled."""
    known, counting = columns.levels(*keys), SERIES | headers.MEANINGS["about"]

    def may_name_pairs(column: Column) -> bool:
        if column.role or column.moments or column.meaning in ("replicate", "order"):
            return False
        if column.scored and (column.meaning or words.says(column.header, counting)):
            return False
        planned = column.levels <= 1.5 * columns.body.height / known and column.filled > 0.9
        crossed = columns.levels(*keys, column) > 0.9 * known * column.levels > known
        return planned and crossed and not words.says(column.entries[0], counting)

    remedy = "If it names the pairs, give it the role of product."
    return tuple(
        Doubt(
            Note(f"Each {column.name} was read as another trial of the same pair.", remedy),
            {"roles": {own.name: "product" for own in (*what, column)}},
        )
        for column in list(filter(may_name_pairs, rest))[:1]
    )
