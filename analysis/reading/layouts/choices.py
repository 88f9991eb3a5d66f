"""Rankings that are not written as ranks: places, best and worst, and the preferred of a pair."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Texts
from analysis.notes import Note, listing
from analysis.reading.columns.described import Column, Columns, row_labels
from analysis.reading.columns.keys import candidates, pairs
from analysis.reading.columns.options import NEARLY_ALL, Options, people
from analysis.reading.language import headers, phrases, words
from analysis.reading.plan import Block, Plan, down, texts, with_numbers


def choice_layouts(columns: Columns, options: Options | None) -> Iterator[Plan]:
    if options:
        yield _picked(columns, options) if options.picks else _places(columns, options)
    else:
        yield from _favourites(columns)
        yield from _flagged(columns)


def ranking_plan(
    columns: Columns,
    layout: str,
    merit: float,
    used: Sequence[Column],
    ranked: tuple[Texts, Floats],
    fact: str,
) -> Plan:
    """`ranked` has each row's products and their ranks. Each row is one task."""
    products, ranks = ranked
    who, assessors, evidence = people(columns, list(used))
    tasks = pd.Series(assessors[:, 0]).groupby(assessors[:, 0]).cumcount() + 1
    rows, places = np.nonzero((products != "") & ~np.isnan(ranks))
    cells = with_numbers(columns.cells(used[:1]).take(rows), ranks[rows, places][:, None])
    sides = assessors[rows], down(products[rows, places]), texts("Rank")
    block = Block(cells, *sides, down(tasks.astype(str).to_numpy())[rows])
    rest = [column for column in columns if column not in (*used, *who)]
    # Products that stand before scores of their own were served in that order, not ranked.
    scores = [
        c for c in rest if c.scored and not c.binary and c.meaning in (None, "liking", "value")
    ]
    scores = [column for column in scores if column.meaning or column.at > used[0].at]
    merit -= 2 * bool(scores) + 8 * (len(scores) >= products.shape[1] and layout != "picked")
    roles = {c.name: "ignore" for c in rest} | {c.name: "rank" for c in used}
    roles |= {column.name: "assessor" for column in who}
    return Plan(layout, merit + evidence, (block,), "ranking", roles=roles, notes=(Note(fact),))


def _picked(columns: Columns, options: Options) -> Plan:
    """Whatever was neither best nor worst shares the places between."""
    picks = sorted(options.picks, key=lambda column: not words.says(column.header, headers.OVERALL))
    best = max(picks, key=lambda column: (not column.hints("worst"), column.hints("best")))
    at, places = options.picks[best], np.arange(len(options.served))
    apart = [c for c in picks if (options.picks[c] != at)[at >= 0].mean() > NEARLY_ALL]
    worst = apart[0] if apart and len(places) > 2 else None
    served = (options.labels != "").sum(axis=1, keepdims=True)
    ranks = np.where(places == at[:, None], 1, (served + 2 - bool(worst)) / 2)
    if worst:
        ranks = np.where(places == options.picks[worst][:, None], served, ranks)
    ranks = np.where(at[:, None] < 0, np.nan, ranks)
    fact = f"{best.name} was read as the best of {listing(c.name for c in options.served)}"
    fact += f", and {worst.name} as the worst." if worst else "."
    tested = any(column.hints("protocol") or column.hints("correct") for column in columns)
    merit = options.merit + 3 + 5 * bool(worst or best.hints("best")) - 8 * tested
    used = (*options.served, best, *filter(None, [worst]))
    return ranking_plan(columns, "picked", merit, used, (options.labels, ranks), fact)


def _places(columns: Columns, options: Options) -> Plan:
    """A column for first place, for second, and so on."""
    served = options.served
    turned = served[0].hints("worst") or served[-1].hints("best") > served[0].hints("best")
    ranks = np.arange(1.0, len(served) + 1)[:: -1 if turned else 1] * np.ones(options.labels.shape)
    told = any(c.hints("best") or c.hints("worst") or _is_place(c) for c in served)
    merit = options.merit + (4 if told else 0 if len(served) > 2 else -5)
    first = served[-1 if turned else 0].name
    fact = f"The products under {first} were read as the best of their row."
    return ranking_plan(columns, "places", merit, served, (options.labels, ranks), fact)


def _is_place(column: Column) -> bool:
    """As "Rank 2" is. Under "Wine 2: Rank", small numbers are that wine's ranks."""
    named = column.scored and column.span[1] < 100 and len(words.tokens(column.header)) > 1
    return words.says(column.header, headers.RANK) and not named


def _favourites(columns: Columns) -> Iterator[Plan]:
    """Everyone had the same few products, and one column names the one that they preferred."""
    asked = [c for c in list(columns)[:60] if c.hints("best") or c.meaning == "liking"]
    named = [c for c in asked if not (c.prose or c.worded) and (not c.scored or c.span[0] >= 100)]
    for column in named[:1]:
        entries = [entry for entry in column.entries if not phrases.is_neutral(entry)]
        if 1 < len(entries) <= 6:
            products = texts(*entries).repeat(columns.body.height, axis=0)
            chosen = products == row_labels([column])
            ranks = np.where(chosen, 1, (len(entries) + 1 + chosen.any(axis=1, keepdims=True)) / 2)
            ranks[column.labels == ""] = np.nan
            fact = f"{column.name} was read as the product that each person preferred."
            yield ranking_plan(columns, "favourite", 9, [column], (products, ranks), fact)


def _worded_signs(columns: Columns, column: Column) -> Floats | None:
    """1 for "Best" and -1 for "Worst", in a column that says little else."""
    if column.scored or not 1 < len(column.entries) < 7:
        return None
    worst = [entry for entry in column.entries if words.hinted(entry, "worst")]
    best = [entry for entry in column.entries if words.hinted(entry, "best") and entry not in worst]
    if not best or not worst:
        return None
    signs = 1.0 * np.isin(column.labels, best) - np.isin(column.labels, worst)
    return signs * ~columns.body.blank[:, column.at]  # labels are carried down into blanks


def _flagged(columns: Columns) -> Iterator[Plan]:
    """A row for each product of a set, and a mark on the one best and the one worst of each set."""
    marks = [c for c in list(columns)[:30] if c.scored and c.span in ((-1, 1), (0, 1)) and c.whole]
    worded = {c: own for c in list(columns)[:30] if (own := _worded_signs(columns, c)) is not None}
    best = next((c for c in marks if c.span[0] < 0 or c.hints("best")), next(iter(worded), None))
    marks += worded
    if not best or not (found := pairs(columns, ("assessor", "product"), but=marks, partial=False)):
        return
    worst = [column for column in marks if column.hints("worst") and column is not best]
    signs: Floats = np.nan_to_num(best.numbers) - np.nan_to_num(worst[0].numbers if worst else 0)
    signs = worded.get(best, signs)
    keys = max(found, key=lambda own: own.merit + 5 * (not own.product[0].scored))
    for column in (own for own in candidates(columns) if own not in (*keys.all, *marks)):
        sets = columns.codes(*keys.assessor, column)
        sizes = np.bincount(sets)[sets]
        if min((sizes > 1).mean(), (np.bincount(sets, signs > 0) == 1).mean()) > NEARLY_ALL:
            between = (sizes + 2 - (signs < 0).any()) / 2
            ranks = np.where(signs > 0, 1, np.where(signs < 0, sizes, between))[:, None]
            sides = row_labels(keys.assessor), row_labels(keys.product), texts("Rank")
            block = Block(with_numbers(columns.cells([best]), ranks), *sides, row_labels([column]))
            note = Note(
                f"{best.name} was read as the choice among the products of each {column.name}."
            )
            roles = keys.roles | {column.name: "replicate"}
            merit = keys.merit + 9 + 8 * (best in worded)  # or the words pass for ticked terms
            yield Plan("flagged", merit, (block,), "ranking", roles=roles, notes=(note,))
            return
