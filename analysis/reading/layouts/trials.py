"""Discrimination tests: each answer is right or wrong."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.notes import Note, listing
from analysis.reading.columns.described import Column, Columns, row_labels
from analysis.reading.columns.evidence import fit, side
from analysis.reading.columns.options import people
from analysis.reading.language import headers, labels, words
from analysis.reading.plan import Block, Plan, down, texts, with_numbers

EXPECTED = headers.spaced("odd correct expected true actual key target correcta impar diferente")
SERIES = headers.spaced("trial test set triad round rep session essai prueba ensayo teste versuch")
MOST_COLUMNS = 200
Twins = tuple[Column, Column, Floats]  # what was expected, what was given, and where they agree


def trial_layouts(columns: Columns) -> Iterator[Plan]:
    if len(columns.table.names) > MOST_COLUMNS:
        return
    free = [column for column in columns if column.role in (None, "trial") and column.entries]
    found = {c: own for c in free if len(c.entries) < 6 and (own := _outcomes(c)) is not None}
    twins = _twins([column for column in free if column not in found or not column.scored])
    said = [
        column for column in found if column.role or column.hints("correct") or _in_words(column)
    ]
    # A column that is 1 just where two others agree is a score, whatever its name.
    said += [c for c in found for *_, same in twins if np.mean(found[c] == same) > 0.97]
    named = _names_a_protocol(columns, free)
    series = [c for c in found if words.says(c.header, SERIES) or c.hints("protocol")]
    told = [own for own in twins if any(words.says(c.header, EXPECTED) for c in own[:2])]
    if said:
        yield _plan(columns, {column: found[column] for column in said}, 16 + 3 * named)
    elif told or (twins and named):
        expected, given, same = (told or twins)[-1]
        yield _plan(columns, {given: same}, 14 + 5 * named, expected)
    elif series or (named and found):
        yield _plan(columns, {column: found[column] for column in series or found}, 9 + 7 * named)
    elif _stand_alone(list(found), free):
        yield _plan(columns, found, 9 if len(found) == 1 else 4)


def _stand_alone(outcomes: list[Column], free: list[Column]) -> bool:
    """Whether they are few, name no sensation, and have no other answers beside them."""
    others = [c for c in free if c.scored and c not in outcomes and not c.meaning and c.at > 1]
    sensed = words.share((column.header for column in outcomes), labels.DESCRIPTORS)
    return 0 < len(outcomes) < 7 and not (sensed or others)


def _names_a_protocol(columns: Columns, free: list[Column]) -> bool:
    about = " ".join([columns.table.preamble[:150], columns.body.name])
    cells = [entry for c in free if not c.scored for entry in c.entries[:5] if len(entry) < 30]
    return any(words.hinted(text, "protocol") for text in (about, *columns.table.header, *cells))


def _in_words(column: Column) -> bool:
    return any(words.plain(entry) in headers.RIGHT for entry in column.entries)


def _outcomes(column: Column) -> Floats | None:
    """1 for right and 0 for wrong, if a column says hardly anything else."""

    def outcome(text: str) -> float:
        word = words.plain(text)
        return 1 if word in headers.RIGHT else 0 if word in headers.WRONG else words.tick(text)

    values = {entry: outcome(entry) for entry in column.entries}
    if not {0, 1} <= set(values.values()) or column.role_named in ("about", "replicate"):
        return None
    found = np.array([values.get(text, np.nan) for text in column.body.text[:, column.at]])
    return found if (~np.isnan(found)).mean() >= 0.9 * column.filled else None


def _twins(free: list[Column]) -> list[Twins]:
    """Pairs of columns with the same labels that agree in many rows, but not in all."""
    free = [column for column in free if not (column.prose or column.worded)]
    coded = [c for c in free if (not c.scored or c.span[0] >= 100 or c.levels < 5)]
    coded = [c for c in coded if c.filled > 0.8 and not words.says(c.header, labels.SENSES)][:15]
    same = (
        (a, b, a.body.codes[:, a.at] == a.body.codes[:, b.at]) for a, b in combinations(coded, 2)
    )
    return [(a, b, 1.0 * own) for a, b, own in same if 0.2 < own.mean() < 0.98]


def _plan(columns: Columns, outcomes: dict[Column, Floats], merit: float, *used: Column) -> Plan:
    kept, names = list(outcomes), texts(*(column.name for column in outcomes))
    who, assessors, evidence = people(columns, [*kept, *used])
    rest = [column for column in columns if column not in (*kept, *used, *who)]
    tested = [c for c in rest if c.role_named == "product" and c.levels <= 12 and c.labelled == 1]
    what = columns.given("product") or tuple(tested[:1])
    sitting = columns.codes(*who, *what) if who else np.arange(columns.body.height)
    turns = down([f"{turn + 1} " for turn in pd.Series(sitting).groupby(sitting).cumcount()])
    if (across := fit(side(names[0]), "assessor")) > max(evidence, 2.5):  # a column for each
        who, assessors, evidence = (), names, across
        turns = down([str(row + 1) for row in columns.body.rows])
    cells = with_numbers(columns.cells(kept), np.column_stack(list(outcomes.values())))
    trials = turns if assessors is names else turns + names
    block = Block(
        cells, assessors, row_labels(what) if what else texts("Test"), texts("Correct"), trials
    )
    scores = [c for c in rest if c.meaning == "liking" or words.says(c.header, labels.DESCRIPTORS)]
    roles = dict.fromkeys((column.name for column in rest), "ignore")
    roles |= {c.name: "assessor" for c in who} | {c.name: "product" for c in what}
    fact = f"{listing(names[0])} was read as whether each answer was right"
    note = Note(fact + (f", against {used[0].name}." if used else "."))
    merit += evidence - 4 * min(sum(column.scored or column.worded for column in scores), 2)
    return Plan("trials", merit, (block,), "discrimination", roles=roles, notes=(note,))
