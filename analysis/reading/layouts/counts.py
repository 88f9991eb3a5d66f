"""Discrimination tests that are already counted: so many right of so many, by pair or person."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats
from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel.kinds.discrimination import PROTOCOL
from analysis.reading import limits
from analysis.reading.columns.compared import compared, protocol_column, with_protocols
from analysis.reading.columns.described import Column, Columns, row_labels, row_numbers
from analysis.reading.language import headers, words
from analysis.reading.plan import Block, Plan, down, texts, with_numbers

TOTALS = headers.spaced("""
    n total trials tests answers responses judgements judgments people assessors panelists
    panellists judges consumers subjects participants respondents essais reponses juges jueces
    respuestas gesamt prufer teilnehmer provadores
""")
SUMS, MOST_SUMS = headers.MEANINGS["total"] | headers.spaced("all overall pooled subtotal"), 500
MOST_ANSWERS, COUNTED = 200_000, 24  # the merit


def count_layout(columns: Columns, free: list[Column], *, owned: bool) -> Plan | None:
    """Each count is spread into that many trials."""
    if not (found := _counts(columns, free)):
        return None
    right, total, tried = found
    if (sums := _sums(columns, np.column_stack([right.numbers, tried]))).any():
        rest = Columns(columns.table.keeping(~sums), columns.flags)
        plan = count_layout(rest, [rest[column.at] for column in free], owned=owned)
        fact = f"Skipped, as totals: row {listing(columns.body.rows[sums] + 1)}."
        note = Note(fact, places=tuple(map(columns.body.place, np.flatnonzero(sums).tolist())))
        return plan and replace(plan, notes=(note, *plan.notes))
    named = (c for c in columns if c not in (right, total) and c.role_named == "assessor")
    who = (
        columns.given("assessor")
        or tuple(c for c in named if c.levels > 1 and not _is_total(c))[:1]
    )
    what, pairs = compared(columns, [right, total, *who])
    if not (what or who) and len(tried) > 1:
        what = tuple(c for c in columns if not c.scored and c.levels == len(tried))[:1]
        pairs = row_labels(what) if what else row_numbers(columns)
    pairs, protocols = with_protocols(columns, pairs, [right], owned=owned)
    rows = np.arange(len(tried)).repeat(tried.astype(int))
    hits = pd.Series(rows).groupby(rows).cumcount().to_numpy() < right.numbers[rows]
    cells = with_numbers(columns.cells([right]).take(rows), 1.0 * hits[:, None])
    pairs = np.broadcast_to(pairs, (len(tried), 1))[rows]
    people = row_labels(who)[rows] if who else texts("")
    sitting = pd.Series((people + "\n" + pairs)[:, 0])
    trials = down([str(turn + 1) for turn in sitting.groupby(sitting).cumcount()])
    fact = f"{right.name} was read as the number of right answers."
    apart = "Each answer is taken to be by another person."
    if not who:  # typed counts have these headers, which their analyst never saw
        fact = apart if [c.name for c in columns] == ["Correct", "Answers"] else f"{fact} {apart}"
    roles = {c.name: "ignore" for c in columns} | {right.name: "trial", total.name: "trial"}
    roles |= {c.name: "description" for c in filter(None, [protocol_column(columns)])}
    return Plan(
        "trials",
        COUNTED,
        (Block(cells, people, pairs, texts("Correct"), trials), *protocols),
        "discrimination",
        lacks=None if pairs.any() else "product",
        roles=roles | {c.name: "assessor" for c in who} | {c.name: "product" for c in what},
        uses={PROTOCOL: "description"},
        notes=(Note(fact),),
    )


def _sums(columns: Columns, counts: Floats) -> Bools:
    """Rows that are called a total, or lack a label, and are the sum of the rest or of a run."""
    text = columns.cells([c for c in columns if not c.scored and c.filled > 0.5]).text
    suspect = np.array([any(not own or words.says(own, SUMS) for own in row) for row in text], bool)
    found, start = np.zeros(len(counts), dtype=bool), 0
    for row in np.flatnonzero(suspect)[:MOST_SUMS]:
        runs = counts[start:row], counts[~found & (np.arange(len(counts)) != row)]
        if any(len(run) > 1 and (run.sum(axis=0) == counts[row]).all() for run in runs):
            found[row], start = True, row + 1
    return found


def _is_total(column: Column) -> bool:
    numbering = column.serial and column.numbers[0] == 1
    named = words.says(column.header, TOTALS) and not column.header[-1:].isdigit()
    return column.scored and named and not numbering and column.span[0] > 0


def _counts(columns: Columns, free: list[Column]) -> tuple[Column, Column, Floats] | None:
    """The column of right answers, that of all or of the wrong ones, and how many there were."""
    whole = [c for c in free if c.scored and c.whole and c.filled > 0.9 and "%" not in c.header]
    wrong = [c for c in whole if words.says(c.header, headers.WRONG)]
    rights = [c for c in whole if c.hints("correct") and c not in wrong]
    totals = [c for c in whole if c not in (*rights, *wrong) and _is_total(c)]
    # Columns of 0 and 1 are the trials themselves, which say more than their sum.
    trials = columns.body.height > 3 and any(column.span[1] < 2 for column in rights)
    if not rights or not (totals or wrong) or trials:
        return None
    right, total = rights[0], max(totals or wrong, key=lambda column: np.nansum(column.numbers))
    hits, tried = right.numbers, total.numbers + (0 if totals else right.numbers)
    if (odd := ~((hits >= 0) & (hits <= tried))).mean() > 0.5 and len(odd) > 2:
        return None
    if odd.any():
        row = int(odd.argmax())
        said = " of ".join(own.body.text[row, own.at] or "nothing" for own in (right, total))
        raise PanelError(
            f"Row {columns.body.rows[row] + 1} has {said} right. It needs two counts, of which "
            "the right answers cannot be the larger. Correct it."
        )
    limits.check(int(tried.sum()), MOST_ANSWERS, "answers", "Check the counts.")
    return right, total, tried
