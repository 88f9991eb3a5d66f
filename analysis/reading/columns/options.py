"""Rows that say which products were served together, and which of them was picked."""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Ints, Texts
from analysis.reading.columns.described import Column, Columns, row_labels, row_numbers
from analysis.reading.columns.evidence import NAMED, fit, header_fit, side
from analysis.reading.language import words

MOST_SERVED = 30
NEARLY_ALL = 0.93


@dataclass(frozen=True, eq=False)
class Options:
    served: tuple[Column, ...]  # each names another product in every row
    picks: dict[Column, Ints]  # for each row, the position among those; -1 for none
    merit: float

    @property
    def labels(self) -> Texts:
        return np.hstack([row_labels([column]) for column in self.served])


def served_together(columns: Columns) -> Options | None:
    """The largest set of columns that share their labels and never agree within a row."""
    labelled = [c for c in list(columns)[:200] if _names_things(c)]
    # A study of similarity may pair a product with itself.
    compared = any(
        c.scored and (c.hints("similar") or c.hints("apart")) for c in list(columns)[:20]
    )
    # Where people agree, first and last place may share no label; but each row has them all.
    whole = len({entry for column in labelled for entry in column.entries}) == len(labelled)
    apart = (_differs(labelled[at], labelled[:at], most=0.03) for at in range(1, len(labelled)))
    best = labelled if whole and len(labelled) > 2 and all(apart) else []
    for start, first in enumerate(labelled[:12]):
        served, known = [first], set(first.entries)
        for column in labelled[start + 1 :]:
            own = set(column.entries)
            shared = len(own & known) >= 0.5 * min(len(own), len(known))
            if shared and _differs(column, served, most=0.3 if compared else 0.03):
                served, known = [*served, column], known | own
        best = served if len(served) > len(best) else best
    if not 1 < len(best) <= MOST_SERVED or columns.body.height < 6:
        return None
    found = ((c, _positions(c, best)) for c in list(columns)[:200] if c not in best)
    picks = {column: at for column, at in found if at is not None}
    known = {entry for column in best for entry in column.entries}
    # Among many columns with the same labels, as in a sort, a few never agree by chance.
    strangers = [c for c in labelled if c not in (*best, *picks) and known & set(c.entries)]
    if len(strangers) > 1 or (len(picks) > 1 and columns.body.height < 13):
        return None
    products = side(entry for column in best for entry in column.entries)
    merit = 13 + min(fit(products, "product"), 2) + 3 * (best[0].meaning == "product")
    return Options(tuple(best), picks, merit)


def people(columns: Columns, but: list[Column]) -> tuple[tuple[Column, ...], Texts, float]:
    """The column that says who answered each row, or else the rows' numbers; and its evidence."""
    free = [c for c in list(columns)[:30] if c not in but and not c.role and c.labelled > 0.9]
    free = [c for c in free if not c.prose and (c.levels > 3 or c.meaning == "assessor")]

    def merit(column: Column) -> float:
        said = header_fit(column.header, "assessor")
        numbers = column.scored and said <= 0 and not (column.designed or column.serial)
        return fit(column.side, "assessor") - 3 * numbers - 3 * column.is_personal(of_people=True)

    best = max(free, key=merit, default=None)
    who = columns.given("assessor") or ((best,) if best and merit(best) > 0.6 else ())
    if not who:
        return (), row_numbers(columns), 0
    return who, row_labels(who), min(max(merit(who[0]), 0), NAMED)


def _names_things(column: Column) -> bool:
    if column.role not in (None, "product") or column.filled < 0.5 or column.meaning == "about":
        return False
    if column.scored:
        coded = column.span[0] >= 100 or (column.hints("product") and column.meaning != "liking")
        coded = coded and column.whole
        return coded and len(column.entries) < len(column.codes) / 2 and not column.binary
    few = len(column.entries) <= max(len(column.codes) / 2, 6)
    return (
        few and not column.prose and not column.worded and np.isnan(words.tick(column.entries[0]))
    )


def _differs(column: Column, others: list[Column], *, most: float) -> bool:
    own = column.body.codes[:, column.at]
    same = np.any([own == other.body.codes[:, other.at] for other in others], axis=0)
    return bool(same[own != 0].mean() < most)


def _positions(column: Column, served: list[Column]) -> Ints | None:
    """Where its answers stand among the served, if it gives their names, letters or numbers."""
    designing = column.meaning in ("about", "replicate", "order")
    if designing or column.filled < 0.5 or len(column.entries) < 2:
        return None
    codes, given = column.body.codes, ~column.body.blank[:, column.at]
    same = np.array([codes[:, column.at] == codes[:, other.at] for other in served]).T
    if (among := np.any(same, axis=1))[given].mean() >= NEARLY_ALL - 0.1:
        return np.where(among & given, same.argmax(axis=1), -1)
    if len(column.entries) > len(served) + 2:
        return None
    heads = [words.folded(other.header) for other in served]
    spellings = ("abcdefgh", "12345678", ("left", "right"), ("first", "second", "third"), heads)
    for spelling in spellings:
        places = {word: at for at, word in enumerate(spelling[: len(served)])}
        found = np.array([places.get(words.folded(text), -1) for text in column.labels])
        if (found[given] >= 0).mean() >= NEARLY_ALL - 0.1:
            return found
    return None
