"""The columns of a discrimination test that say whether each answer was right."""

import re
from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Floats
from analysis.reading.columns.described import Column
from analysis.reading.language import headers, words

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
    return Outcome(column, 1 - found if counts_errors(column) else found)


def counts_errors(column: Column) -> bool:
    right = words.says(column.header, headers.RIGHT | headers.HINTS["correct"] - headers.WRONG)
    return words.says(column.header, headers.WRONG) and not (right or in_words(column))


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
