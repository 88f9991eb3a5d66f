"""Which pair of products each row of a discrimination test is about, and by which protocol."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core.arrays import Texts
from analysis.panel.kinds.discrimination import PROTOCOL, PROTOCOL_NAMES
from analysis.reading.columns.described import Column, Columns, row_labels
from analysis.reading.columns.outcomes import EXPECTED, GIVEN, RESULTS, SERIES
from analysis.reading.language import headers, labels, words
from analysis.reading.plan import Block, down, texts, with_texts

PROTOCOLS = {
    "triangle": r"triang|triangol|dreieck|driehoek|(?<!二)(?<!二.)[三3]点|三角",
    "tetrad": r"tetrad",
    "duo-trio": r"duo.{0,3}trio|二.?三点",
    "2-afc": r"(?<!\d)(2|two).?(afc|alternative)|directional diff|paired comparison",
    "3-afc": r"(?<!\d)(3|three).?(afc|alternative)",
}
UNSUPPORTED = {  # with other chances of guessing, or with a bias in the answers
    "Two out of five": r"(two|2).(out.)?of.(five|5)",
    "A-not-A": r"\ba.not.a\b",
    "Same-different": r"same.{1,3}different",
    "Hexad": r"hexad",
}
PAIRS = headers.spaced("""
    pair pairs comparison comparisons contrast vs versus paire comparaison paar vergleich par pareja
    comparacion comparacao coppia confronto
""")
SIDES = labels.CONTROLS | headers.spaced("prototype variant test new candidate")
OF_TRIALS = SERIES | RESULTS | EXPECTED | GIVEN | headers.MEANINGS["replicate"]
OF_TRIALS |= headers.HINTS["correct"] | headers.HINTS["protocol"]
VERSUS = re.compile(r".+[ _](vs?\.?|versus|contre|gegen)[ _].+|\D.* [/x] \D.*", re.I)
SERVING = re.compile(r"([A-D][ ,/-]?){3,4}|AB|BA|\d{3}([ ,/;-]+\d{3})*")  # an order, or blind codes
MOST_PAIRS, NAMELESS = 60, "Test"


class Compared(NamedTuple):
    columns: tuple[Column, ...]
    labels: Texts


def protocol_in(said: Iterable[str]) -> str:
    """Its name; empty unless these texts name just one."""
    text = words.plain(" | ".join(said))
    known = {PROTOCOL_NAMES[name]: pattern for name, pattern in PROTOCOLS.items()} | UNSUPPORTED
    found = [name for name, pattern in known.items() if re.search(pattern, text)]
    return "" if found[1:] else "".join(found)


def protocol_column(columns: Columns) -> Column | None:
    worded = (c for c in columns if not c.scored and 0 < len(c.entries) <= MOST_PAIRS)
    return next((c for c in worded if all(protocol_in([own]) for own in c.entries)), None)


def with_protocols(
    columns: Columns, pairs: Texts, answers: Sequence[Column], *, owned: bool
) -> tuple[Texts, tuple[Block, ...]]:
    """The pairs' names, which say so if one was tested in two ways; and a block of that fact."""
    around = protocol_in([columns.table.preamble[:300], columns.body.name, *columns.table.header])
    said = texts(*(protocol_in([own.header]) or around for own in answers))
    if column := protocol_column(columns):
        named = {entry: protocol_in([entry]) for entry in column.entries}
        said = down([named.get(label, "") for label in column.labels])
    shape = columns.body.height, len(answers)
    pair, how = (pd.Series(np.broadcast_to(own, shape).ravel()) for own in (pairs, said))
    if how[how != ""].groupby(pair).nunique().max() > 1:
        pair = (pair + " (" + how + ")").where(pair != "", how)
        pairs = pair.to_numpy(object).reshape(shape)
    elif not pairs.any() and not owned:  # or else the name of its sheet will name it
        pair, pairs = pair + NAMELESS, texts(NAMELESS)
    if not len(first := pair[how != ""].drop_duplicates().index.to_numpy()):
        return pairs, ()
    cells = columns.cells(answers[:1]).take(first // len(answers))
    protocols, names = (down(own[first].tolist()) for own in (how, pair))
    return pairs, (Block(with_texts(cells, protocols), texts(""), names, texts(PROTOCOL)),)


def compared(columns: Columns, but: Collection[Column]) -> Compared:
    """Columns that name the products of a trial name its pair, in whichever order they stand."""
    if given := columns.given("product"):
        return Compared(given, row_labels(given))
    free = [c for c in columns if c not in but and not c.role and c.labelled > 0.9]
    free = [
        c for c in free if c.levels <= MOST_PAIRS and not words.says(c.header, EXPECTED | GIVEN)
    ]
    free = [c for c in free if not words.mostly(SERVING, c.entries) or _names_few(c)]
    named = [c for c in free if words.mostly(VERSUS, c.entries)]
    named += [c for c in free if words.says(c.header, PAIRS) and c.meaning != "order"]
    if named:
        return Compared((named[0],), row_labels(named[:1]))
    sides = [c for c in free if c.meaning == "product" or (_is_a_side(c) and not c.scored)]
    sides = sides if sides[1:] else [c for c in sides if c.meaning == "product"]
    sides = [c for c in sides if not all(protocol_in([own]) for own in c.entries)]
    if len(sides) < 2:
        return Compared(tuple(sides), row_labels(sides) if sides else texts(""))
    names: dict[frozenset[str], str] = {}
    rows = [dict.fromkeys(row) for row in zip(*(column.labels for column in sides), strict=True)]
    if np.mean([len(row) == 2 for row in rows]) < 0.9:
        return Compared((), texts(""))
    return Compared(
        tuple(sides), down([names.setdefault(frozenset(r), " vs ".join(r)) for r in rows])
    )


def _names_few(column: Column) -> bool:
    """Codes under "Product" that are too few to be each trial's blinding."""
    return (
        column.scored
        and words.tokens(column.header) in (("product",), ("pair",))
        and column.levels < 13
    )


def _is_a_side(column: Column) -> bool:
    said, known = set(words.tokens(column.header)), SIDES | headers.MEANINGS["product"]
    numbered = said & {"id", "no", "nr", "number"} and not said & headers.MEANINGS["product"]
    return bool(said & known and not numbered) and said <= known | headers.FILLERS | {
        *"abcd",
        "left",
        "right",
    }


def pair_in(header: str) -> str:
    """What is left of "A vs B, trial 2 (correct)" is the pair."""
    bare = re.sub(r"(?i)[23].?afc|\(.*\)", "", header)
    parts = re.findall(r"[^\W\d_]+|\d+(?:[.,]\d+)?%?|[\W_]+", bare)
    plain = [words.plain(part) for part in parts]
    kept, counting = [], True  # a number after one of the words of trials only counts them
    for at, word in enumerate(plain):
        a_side = not {"vs", "v", "versus"}.isdisjoint(plain[max(at - 2, 0) : at + 3])
        if word in OF_TRIALS and not a_side:
            counting = True
        elif a_side or not (counting and word.isdigit()):
            counting &= not word[0].isalnum()
            kept.append(parts[at])
    return " ".join("".join(kept).replace("_", " ").split()).strip(" -–:,.?#/[]")
