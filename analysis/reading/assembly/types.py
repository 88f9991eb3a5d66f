"""Each attribute's type of question: from what its answers are like, and then from its header."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.reading.assembly.cells import Cells
from analysis.reading.assembly.tallies import Tally
from analysis.reading.columns.answers import are_ranks, numbered_groups
from analysis.reading.language import headers, labels, words

OPEN = "intensity"  # until something says otherwise
PREFIX = re.compile(r"[^\W_]+(?=[_.:]| - )")
POINTS = re.compile(r"(?<![\d.])(5|7|9|11)[ _-]?(pt|pts|points?|puntos|pontos)(?![a-z])", re.I)
REACTIONS = headers.spaced("rt latency timestamp started stopped")
AXES = dict.fromkeys(("x", "horizontal", "abs", "abscisse", "abscisa", "left", "across"), "x")
AXES |= dict.fromkeys(("y", "vertical", "ord", "ordonnee", "ordenada", "bottom", "top", "up"), "y")
BESIDE_AN_AXIS = headers.spaced("""
    coord coords coordinate coordenada coordonnee koordinate pos position axis axe eje eixo cm mm px
    from edge
""")
PARTICULAR = labels.DESCRIPTORS - labels.SENSES  # "sweet", as against "taste"
MOST_RANKED = 600


@dataclass(frozen=True, eq=False)
class Typed:
    types: dict[str, str]  # a key of TYPES, or the role of a column that is no question
    by_shape: tuple[str, ...] = ()  # just-about-right scales that only their answers give away
    doubtful: tuple[str, ...] = ()  # intensities on another scale than their neighbours


def typed(cells: Cells, found: list[Tally], fixed: Mapping[str, str]) -> Typed:
    """`fixed` has the roles and types that the analyst or the layout gave."""
    types = {tally.name: fixed.get(tally.name) or _by_itself(tally) for tally in found}
    for tally in (own for own in found if types[own.name] == "score"):
        own = _by_itself(tally)
        types[tally.name] = own if own in ("tick", "jar", "liking") else OPEN

    def of(*wanted: str) -> list[Tally]:
        return [own for own in found if types[own.name] in wanted and own.name not in fixed]

    types |= positions(of(OPEN, "order"))
    types |= _ideals(of(OPEN, "ideal", "jar"), of("ideal"))
    types |= _liking_families(of(OPEN, "liking"))
    types |= _faint(of("tick"), of(OPEN))
    types |= _ranks(cells, of(OPEN, "liking", "rating"))
    liking = [tally for tally in found if types[tally.name] == "liking" and tally.numeric]
    types |= _strangers(of(OPEN), beside_others=bool(liking or of("jar") or of("tick")[2:]))
    types |= {} if liking else _overall(of(OPEN))
    types |= _aspects(of(OPEN), of("liking")) if len(cells.replicate) == 1 else {}
    liking = [tally for tally in found if types[tally.name] == "liking" and tally.numeric]
    peaked = [] if of("jar") else _peaked(of(OPEN), liking)
    types |= dict.fromkeys(peaked, "jar")
    if len(rest := of(OPEN)) == 1 and (liking or of("tick")[2:]):
        types[rest[0].name] = OPEN if words.says(rest[0].name, labels.DESCRIPTORS) else "rating"
    elif len(rest) == 1 and OPEN not in fixed.values() and "score" not in fixed.values():
        types[rest[0].name] = _sole(cells, rest[0])
    return Typed(types, tuple(peaked), _on_another_scale(of(OPEN)) or _fewer_points(of(OPEN)))


def family(name: str) -> str:
    """What the headers of one question share, as in jar_sweet and jar_sour."""
    return found[0].casefold() if (found := PREFIX.match(name)) else ""


def _by_itself(tally: Tally) -> str:
    name, meaning = tally.name, words.meaning(tally.name)
    said = words.asks(name) or words.asks(tally.wording)
    if not tally.total:
        return "ignore"
    if words.says(name, REACTIONS):
        return "description"
    if tally.ticked:
        asked = name.rstrip().endswith("?") or words.asks(name) in ("rating", "liking")
        return "rating" if asked and not words.says(tally.wording, headers.TICKING) else "tick"
    if meaning == "group" and tally.whole:
        return "group"
    if not tally.numeric:
        if meaning in ("order", "about", "site", "product", "replicate"):
            return "description"
        length = np.average([len(text.split()) for text in tally.texts], weights=tally.counts)
        return "comment" if said or length > 2.5 or words.says(name, headers.NOTES) else "group"
    if tally.worded and tally.worded.type:
        return "liking" if (said, tally.worded.type) == ("liking", "rating") else tally.worded.type
    if meaning == "order" and not words.says(name, headers.RANK):
        return "order"
    return said if said and said != "comment" else OPEN


def positions(among: list[Tally]) -> dict[str, str]:
    def axis(name: str) -> str | None:
        rest = set(words.tokens(name)) - BESIDE_AN_AXIS
        return AXES.get(rest.pop()) if len(rest) == 1 else None

    axes = {axis(tally.name): tally.name for tally in reversed(among)}
    placed = {"x", "y"} <= axes.keys() and len(among) <= 4
    return dict.fromkeys((axes["x"], axes["y"]), "position") if placed else {}


def _ideals(among: list[Tally], named: list[Tally]) -> dict[str, str]:
    """An ideal goes with an intensity. Alone, it is Brazil's just-about-right "escala do ideal"."""
    paired = []
    for before, tally in pairwise(among):
        own = words.tokens(tally.name)
        rest = "".join(word for word in own if word not in ("id", "i", "idl"))
        if 2 < len(rest) < len("".join(own)) and "".join(words.tokens(before.name))[:3] == rest[:3]:
            paired.append(tally.name)
    if len(paired) > 1 and len(paired) >= 0.3 * len(among):  # then abbreviations count too
        mark = family(paired[0])
        return {
            t.name: "ideal" for t in among if t.name in paired or (mark and family(t.name) == mark)
        }
    actual = [set(words.tokens(tally.name)) for tally in among if tally not in named]
    wished = [set(words.tokens(tally.name)) - headers.IDEAL for tally in named]
    if len(actual) == len(named) or any(wish <= own for wish in wished for own in actual):
        return {}
    return {tally.name: "jar" for tally in named if tally.whole and tally.quantile(0.99) <= 9}


def _liking_families(among: list[Tally]) -> dict[str, str]:
    """Beside us_overall, us_taste and us_texture are on the same hedonic scale."""
    families, aspects = defaultdict(list), labels.SENSES | headers.OVERALL
    for tally in among:
        families[family(tally.name)].append(tally.name)
    found: dict[str, str] = {}
    for mark, names in families.items():
        overall = any(words.says(name, headers.OVERALL) for name in names)
        broad = all(words.says(name[len(mark) :], aspects) for name in names)
        of_a_scale = re.search(r"[^\dqp]", mark) and not words.says(mark, aspects)
        if of_a_scale and overall and (broad or POINTS.search(mark)):
            found |= dict.fromkeys(names, "liking")
    return found


def _faint(ticks: list[Tally], scores: list[Tally]) -> dict[str, str]:
    """Among scores that start at 0 or leave it out, one that never passed 1 is no tick."""
    digits = [t for t in ticks if t.numeric and not words.says(t.wording, headers.TICKING)]
    if not scores or len(ticks) >= max(2, 0.7 * (len(ticks) + len(scores))):
        return {}
    short = max(tally.quantile(1) for tally in scores) <= 5
    from_zero = np.median([tally.quantile(0) for tally in scores]) < 1
    if len(scores) > 1 and from_zero and (short or len(digits) < 4):
        return {tally.name: OPEN for tally in digits}
    if len(scores) > 1 and short and all(tally.quantile(0) == 1 for tally in digits):
        return {tally.name: OPEN for tally in digits}
    return {tally.name: "description" for tally in ticks if len(ticks) < 2}


def _answers(cells: Cells, name: str) -> Floats:
    """A row for each assessor and replicate, with their answers in turn."""
    own = cells.attribute.codes == cells.attribute.names.index(name)
    sitting = cells.assessor.codes[own].astype(np.int64) * len(cells.replicate)
    rows = pd.factorize(sitting + cells.replicate.codes[own])[0]
    turn = pd.Series(rows).groupby(rows).cumcount().to_numpy().clip(max=MOST_RANKED)
    table = np.full((rows.max() + 1, turn.max() + 1), np.nan)
    table[rows, turn] = cells.numbers[own]
    return table


def _ranks(cells: Cells, among: list[Tally]) -> dict[str, str]:
    """Where three attributes or more are rankings, they are a flash profile."""
    ranked = []
    for tally in among[:40]:
        if tally.numeric and tally.quantile(0.02) == 1 and tally.quantile(1) <= len(cells.product):
            named = words.says(tally.name, headers.RANK) and len(among) == 1
            ranked += [tally.name] * (named or are_ranks(_answers(cells, tally.name)))
    free_choice = len(among) > 5 and all(words.asks(name) != "liking" for name in ranked)
    return {} if len(ranked) > 2 or free_choice else dict.fromkeys(ranked, "rank")


def _peaked(among: list[Tally], liking: list[Tally]) -> list[str]:
    """Five-point scales that peak in the middle, beside a longer scale of liking."""
    fives = [t for t in among if t.whole and t.quantile(0.01) >= 1 and t.quantile(0.98) <= 5]
    fives = [tally for tally in fives if "inten" not in words.plain(tally.wording)]
    if not fives or not liking or max(tally.quantile(1) for tally in liking) <= 5:
        return []
    counts = [sum(t.counts[t.numbers == point].sum() for t in fives) for point in range(1, 6)]
    peaked = np.argmax(counts) == 2 and counts[2] > sum(counts) / 3
    return [tally.name for tally in fives] if peaked else []


def _strangers(among: list[Tally], *, beside_others: bool) -> dict[str, str]:
    """What is no intensity among intensities: a time, a code or a measurement."""
    plain = [tally for tally in among if not words.says(tally.name, labels.DESCRIPTORS)]
    tops = [tally.quantile(0.98) for tally in among]
    short = [top for top in tops if top <= 15]
    whole = sum(tally.whole for tally in among) >= max(0.5 * len(among), 2)
    scoring = [tally for tally in among if words.hinted(tally.name, "value")]

    def is_stranger(tally: Tally) -> bool:
        if words.meaning(tally.name) in ("about", "product"):
            return words.plain(tally.name) not in headers.ALSO_SENSED
        if words.hinted(tally.name, "about") and tally not in scoring:
            return tally.quantile(0.9) > 1.5 * float(np.median(tops)) or len(among) < 4
        beyond = len(short) >= max(0.6 * len(among), 2) and tally.quantile(0.3) > 1.2 * max(short)
        hundredths = np.abs(tally.numbers * 10 - np.rint(tally.numbers * 10)) > 1e-6
        return bool(beyond or (whole and hundredths.mean() > 0.5))

    off = [tally for tally in plain if is_stranger(tally)]
    return {t.name: "description" for t in off if len(off) < len(among) or beside_others}


def _overall(among: list[Tally]) -> dict[str, str]:
    """A bare "overall" is liking if it stands nearly alone, or on a scale of its own."""
    named = [
        t
        for t in among
        if words.says(t.name, headers.OVERALL) and not words.says(t.name, PARTICULAR)
    ]
    apart = _on_another_scale(among)
    return {tally.name: "liking" for tally in named if len(among) < 3 or tally.name in apart}


def is_aspect(name: str) -> bool:
    """Whether it names a whole sense or the whole product, as against one sensation."""
    return words.says(name, labels.SENSES | headers.OVERALL) and not words.says(name, PARTICULAR)


def _aspects(among: list[Tally], liking: list[Tally]) -> dict[str, str]:
    """Appearance, taste and texture are liking, if an overall verdict shares their scale."""
    overall = [t for t in among if words.says(t.name, headers.OVERALL)]
    overall += [tally for tally in liking if tally.numeric]
    if not overall or not among or not all(is_aspect(tally.name) for tally in among):
        return {}
    ratio = max(tally.quantile(0.99) for tally in among) / max(overall[0].quantile(0.99), 1)
    return {tally.name: "liking" for tally in among if 0.75 < ratio < 1.3}


def _on_another_scale(among: list[Tally]) -> tuple[str, ...]:
    """The first or last, if many of its answers lie beyond a short scale that all others fill."""
    if len(among) < 4:
        return ()
    found = []
    for tally in (among[0], among[-1]):
        tops = [other.quantile(0.995) for other in among if other is not tally]
        filled = max(tops) <= 7 and np.median(tops) == max(tops)
        if filled and tally.quantile(0.85) > max(tops) and not words.says(tally.name, PARTICULAR):
            found.append(tally.name)
    return tuple(found)


def _fewer_points(among: list[Tally]) -> tuple[str, ...]:
    """Where no header names a sensation: those that stop dead at 5, beside others that go on."""
    if any(words.says(tally.name, labels.DESCRIPTORS) or not tally.whole for tally in among):
        return ()
    fives = [t for t in among if t.total >= 80 and t.quantile(0.9) == t.quantile(1) == 5]
    longer = any(tally.quantile(0.95) >= 7 for tally in among)
    return tuple(tally.name for tally in fives) * longer


def _sole(cells: Cells, tally: Tally) -> str:
    """The one thing that was asked is how much they liked it, unless it has a name of its own."""
    general = words.hinted(tally.name, "value")
    if words.says(tally.name, PARTICULAR if general else labels.DESCRIPTORS):
        return OPEN
    if tally.whole and not general:
        share, tops = numbered_groups(_answers(cells, tally.name).T)
        if share >= 0.9 and len(set(tops)) > 1 and len(tops) > 3:
            return "group"
    return "liking"
