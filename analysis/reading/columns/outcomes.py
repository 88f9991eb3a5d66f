"""The columns of a discrimination test that say, or show, whether each answer was right."""

import re
from itertools import combinations
from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Floats
from analysis.reading.columns.described import Column
from analysis.reading.language import headers, labels, words

EXPECTED = headers.spaced("""
    odd correct expected true actual key target solution matching correcta correcto correta
    correto impar diferente attendu attendue bonne bon richtig richtige abweichende losung soll
""")
CHOSEN = headers.spaced("""
    chosen choose chose selected selection picked pick given guess which choisi choisie gewahlt
    gewahlte auswahl elegida elegido seleccionada escolhida
""")
# These may also stand in the key's header, as in "Correct answer".
GIVEN = CHOSEN | headers.spaced("""
    answer response choice reponse choix antwort respuesta eleccion resposta escolha risposta scelta
""")
SERIES = headers.spaced("""
    trial test set triad round rep replicate session essai prueba ensayo teste versuch t r q
    durchgang repeticion seance
""")
RESULTS = headers.spaced("result outcome score resultat resultado ergebnis risultato esito is ok")
MOST_SPELLINGS = 12
LEGEND = re.compile(r"(\d)\s*[=:]\s*([^\W\d]+)")  # as in "Correct (1=yes 2=no)"
TRIAD = re.compile(r"(?!(\w)\W?\1\W?\1)[AB](\W?[AB]){2}")


class Outcome(NamedTuple):
    column: Column  # that holds the answer
    right: Floats  # 1, 0, or NaN for no answer
    key: Column | None = None  # that holds the right one


def marked(column: Column, *, asked: bool = False) -> Outcome | None:
    """If it says hardly anything but right and wrong; or just one, under a header that asks."""
    if len(column.entries) > MOST_SPELLINGS or column.role_named in ("about", "replicate"):
        return None
    legend = dict(LEGEND.findall(column.header)) if says_right(column) else {}
    values = {entry: _mark(legend.get(entry, entry)) for entry in column.entries}
    found = np.array([values.get(text, np.nan) for text in column.body.text[:, column.at]])
    both = {0, 1} <= set(values.values())
    if (~np.isnan(found)).mean() < 0.9 * column.filled or not (both or asked or says_right(column)):
        return None
    if not both and set(column.entries) <= {"x", "X", "✓", "✔"}:  # a wrong answer has no mark
        found = np.nan_to_num(found)
    wrong = words.says(column.header, headers.WRONG) and not in_words(column)
    wrong &= not words.says(column.header, headers.RIGHT | headers.HINTS["correct"] - headers.WRONG)
    return Outcome(column, 1 - found if wrong else found)


def with_their_like(found: list[Outcome], free: list[Column]) -> list[Outcome]:
    """A trial that everyone got right is known only by the headers beside it."""

    def shape(column: Column) -> str:
        return "vs" if "vs" in words.tokens(column.header) else re.sub(r"\d+", "#", column.header)

    shapes, known = {shape(own.column) for own in found}, [own.column for own in found]
    more = (marked(c, asked=True) for c in free if c not in known and shape(c) in shapes)
    return sorted([*found, *filter(None, more)], key=lambda own: own.column.at)


def says_right(column: Column) -> bool:
    named = column.hints("correct") or words.plain(column.header) == "wrong"
    return column.role == "trial" or named or in_words(column)


def in_words(column: Column) -> bool:
    return any(words.plain(entry) in headers.RIGHT for entry in column.entries)


def _mark(text: str) -> float:
    word = words.plain(text).strip(".!")
    if (denied := re.fullmatch(r"(?:not|no|non|pas|nicht|nao) (\w+)", word)) and denied[
        1
    ] in headers.RIGHT:
        return 0
    if word in ("pass", "fail"):  # which alone could be any check of quality
        return float(word == "pass")
    return 1 if word in headers.RIGHT else 0 if word in headers.WRONG else words.tick(text)


def twins(free: list[Column]) -> list[Outcome]:
    """Pairs of columns with the same labels, which agree in many rows. The likeliest is last."""
    free = [column for column in free if not (column.prose or column.worded)]
    coded = [c for c in free if (not c.scored or c.span[0] >= 100 or c.levels < 5)]
    coded = [c for c in coded if c.filled > 0.5 and not words.says(c.header, labels.SENSES)][:40]
    found = []
    for one, other in combinations(coded, 2):
        key, given = (other, one) if _leaning(other) > _leaning(one) else (one, other)
        ours, theirs = (_spelt(column) for column in (key, given))
        known = ~(key.body.blank[:, key.at] | key.body.blank[:, given.at])
        share = (ours == theirs)[known].mean() if known.any() else 0
        if 0.2 < share < 0.98 or (share and _leaning(key) > 0 > _leaning(given)):
            found.append(Outcome(given, np.where(known, ours == theirs, np.nan), key))
    return sorted(found, key=lambda own: _leaning(own.key or own.column) - _leaning(own.column))


def odd_places(free: list[Column]) -> list[Outcome]:
    """A serving order such as ABA, beside the place that was chosen, has its own key."""
    orders = [c for c in free if all(TRIAD.fullmatch(own) for own in c.entries)]
    places = [c for c in free if set(c.entries) <= {"1", "2", "3"} and _leaning(c) < 0]
    found = []
    for order, place in zip(orders, places, strict=False):
        served = (re.sub(r"\W", "", own) for own in order.labels)
        odd = np.array(
            [
                min(range(3), key=lambda at: own.count(own[at])) + 1 if own else np.nan
                for own in served
            ]
        )
        found.append(
            Outcome(
                place, np.where(np.isnan(odd + place.numbers), np.nan, odd == place.numbers), order
            )
        )
    return found


def keyed(found: list[Outcome]) -> list[Outcome]:
    """Those whose headers name a key, each answer with its own: Odd 2 goes with Chose 2."""
    told = [own for own in found if own.key and _leaning(own.key) > 0 >= _leaning(own.column)]
    answers = [own for own in told if _leaning(own.column) < 0] or told[-1:]

    def likeness(own: Outcome) -> tuple[int, int]:
        assert own.key
        ours, theirs = (
            set(re.findall(r"[^\W\d_]+|\d+", c.header.lower())) for c in (own.column, own.key)
        )
        return len(ours & theirs), -abs(own.column.at - own.key.at)

    best = {own.column: own for own in sorted(answers, key=likeness)}
    once = {own.key: own for own in sorted(best.values(), key=likeness)}
    return sorted(once.values(), key=lambda own: own.column.at)


def _leaning(column: Column) -> int:
    """Above 0 if its header speaks of the right answer, and below if of the one that was given."""
    header = column.header
    asks = header.endswith("?") or len(words.tokens(header)) > 6
    if column.role == "trial" or asks or words.says(header, CHOSEN):
        return -2
    right = words.says(header, headers.RIGHT) and words.says(header, GIVEN)  # and not "left"
    return 1 if right or words.says(header, EXPECTED) else -words.says(header, GIVEN)


def _spelt(column: Column) -> np.ndarray:
    """So that 042 and 42, or a and A, are one code; and so are the groups AB/CD and CD/AB."""

    def spelling(text: str) -> str:
        groups = (
            re.findall(r"\d+|[^\W\d_]+", own) for own in re.split(r"[/|;]| vs ", text.casefold())
        )
        return repr(sorted(sorted(code.lstrip("0") for code in own) for own in groups))

    codes = column.body.codes[:, column.at]
    used, at = np.unique(codes, return_inverse=True)
    return np.array([spelling(text) for text in column.body.words[used]])[at]
