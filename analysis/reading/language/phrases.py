"""Answers in words -> the points of their scale.

A phrase is a direction and a degree, as in "dislike | slightly" or "much | too sweet", so the same
few rules serve every wording.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from analysis.reading.language import words

Rules = Sequence[tuple[int, re.Pattern[str]]]


def _rules(*pairs: tuple[int, str]) -> Rules:
    return [(value, re.compile(pattern)) for value, pattern in pairs]


NUMBERED = re.compile(
    r"([+-]?\d{1,3}) ?[-–=:(.)]? ?[^\W\d][^\d]*|[^\d]{3,} ?[(\[=] ?(\d{1,3})[)\]]?"
)
NEITHER = r"neither|neutr|\bni\b.*\bni\b|\bnem\b|indif+eren|weder|teils|既不|一般|no opinion"
NO_CHOICE = re.compile(rf"{NEITHER}|^(no|sin|sem|keine)\b|none|ningun|nenhum|aucun|both|ambas|无")
HEDONIC = _rules(
    (0, NEITHER),
    (-1, r"dislik|disgust|desagrad|desgost|no me gust|nao gost|deteste|n.aime|depla|desagreable"),
    (-1, r"missf|gefallt.*nicht|sgrad|unpleasant|tidak suka|不喜欢|讨厌"),
    (1, r"\blike|gust|agrad|gost|aime|adore|plait|agreable|gefallt|gradi|pleasant|suka|喜欢"),
)
AGREEMENT = _rules(
    (0, NEITHER),
    (-1, r"disagree|desacuerdo|discord|pas d.accord|stimme.*nicht|不同意"),
    (1, r"agree|acuerdo|concord|d.accord|stimme|同意"),
)
DEGREES = _rules(
    (4, r"extrem|muchisimo|muitissimo|enormement|ausserordentlich|amat|极"),
    (3, r"very|strongly|mucho|muito|\bmuy\b|beaucoup|\btres\b|sehr|molto|total|sangat|非常|很"),
    (1, r"slight|little|somewhat|liger|ligeir|\bleve|poco|pouco|\bpeu\b|leger|etwas|agak|有点|稍"),
)
INTENT = _rules(
    (3, r"might|may or|maybe|not sure|unsure|undecided|tal ?vez|quiza|duvida|peut.etre|vielleicht"),
    (1, r"(defini|certain|certa|segur|surement|bestimmt|sicher).*\b(not|no|nao|pas|nicht)\b"),
    (2, r"(probab|prova|possiv|wahrsch).*\b(not|no|nao|pas|nicht)\b"),
    (5, r"defini|certain|certa|segur|surement|bestimmt|sicher"),
    (4, r"probab|prova|possiv|wahrsch"),
)
QUALITY = _rules(
    (1, r"^(very (bad|poor)|terrible|muy mal[oa]|pessim[oa]|muito ruim)$"),
    (1, r"^(tres mauvais|sehr schlecht)$"),
    (2, r"^(bad|poor|mal[oa]|ruim|mauvais|schlecht)$"),
    (3, r"^(fair|ok|okay|average|acceptable|regular|moyen|mittel)$"),
    (4, r"^(good|buen[oa]|bo[ma]|bon|gut)$"),
    (5, r"^(very good|muy buen[oa]|muito bo[ma]|tres bon|sehr gut)$"),
    (6, r"^(excellent|excelente|otim[oa]|ausgezeichnet)$"),
)
STRENGTH = _rules(
    (0, r"^(none|absent|not at all|nada|ausente|nul|aucun|keine?|无)$"),
    (1, r"^(very (weak|low|slight)|muy (bajo|debil)|muito fraco|tres faible|sehr schwach)$"),
    (2, r"^(weak|low|slight|slightly|mild|baj[oa]|debil|leve|frac[oa]|faible|schwach|弱)$"),
    (3, r"^(moderate|moderately|medium|medi[oa]|moderad[oa]|moyen|mittel|中)$"),
    (4, r"^(strong|high|very|intense|alt[oa]|fuerte|forte?|stark|强)$"),
    (5, r"^(very (strong|high)|extreme|extremely|muy (alto|fuerte)|muito forte|tres fort)$"),
)
WEAK = "little|few|weak|low|light|pale|thin|soft|small|short|mild|bland"
SIDES = _rules(
    (
        -1,
        rf"not .*enough|pas (du tout )?assez|trop (peu|faible)\b|too ({WEAK})|^(\w{{1,2}} )?n ?e\b",
    ),
    (-1, r"\b(poco|pouco|menos|less|insuficiente|falta)\b|(demasiado|muy) (debil|suave|bajo)"),
    (-1, r"zu (wenig|schwach)|nicht .*genug|不够|太淡"),
    (1, r"\b(too|trop|demasiad[oa]|demais|mas|mais|more|zu|troppo)\b|^(\w{1,2} )?t\b|太|过"),
    (0, r"\bjar\b|right|juste|just[oa]|ideal|adecuad|adequad|richtig|giusto|刚好|正好|适中"),
)
FAR = re.compile(
    r"much too|far too|way too|at all|nearly|beaucoup|du tout|viel zu|mucho|muito|\bmuy\b|^[vr] "
)
EXCESS = re.compile(r"\b(?:too|trop)\b\s*(\w*)")


@dataclass(frozen=True)
class Worded:
    """A scale as its words give it. The type is None if they do not say what is asked."""

    points: Mapping[str, float]
    type: str | None = None
    ends: tuple[float, float] | None = None


def numbered(text: str) -> float | None:
    """The number in "9 - very strong" or "Like slightly (6)"."""
    found = NUMBERED.fullmatch(text) if len(text) > 4 else None
    return float(found[1] or found[2]) if found else None


def worded(counts: Mapping[str, int]) -> Worded | None:
    """The scale of a question that has these answers so often, if nearly all are points of one."""
    if not 0 < len(counts) <= 30:
        return None
    plain = {text: re.sub(r"[._\s]+", " ", words.plain(text)).strip() for text in counts}
    readers: list[Callable[[Mapping[str, str]], Worded]] = [_jar, _hedonic, _agreement, _intent]
    readers += [
        lambda own: _ladder(own, QUALITY, "liking"),
        lambda own: _ladder(own, STRENGTH, None),
    ]
    total = sum(counts.values())
    fitting = (reader(plain) for reader in readers)
    found = next((s for s in fitting if sum(counts[t] for t in s.points) > 0.9 * total), None)
    written = {text: number for text in counts if (number := numbered(text)) is not None}
    if sum(counts[text] for text in written) > total / 2:
        return Worded(written, found.type if found else None)
    return found if found and len(set(found.points.values())) > 1 else None


def is_neutral(text: str) -> bool:
    """Whether an answer declines to choose."""
    return bool(NO_CHOICE.search(words.plain(text)))


def is_two_sided(answers: Sequence[str]) -> bool:
    """Whether some answers say "just right", whatever the others say."""
    return any(len(text) < 25 and words.JAR.search(text) for text in answers[:30])


def _matched(plain: Mapping[str, str], rules: Rules) -> dict[str, int]:
    found = {
        text: next((value for value, rule in rules if rule.search(own)), None)
        for text, own in plain.items()
        if len(own) < 45
    }
    return {text: value for text, value in found.items() if value is not None}


def _jar(plain: Mapping[str, str]) -> Worded:
    sides = _matched(plain, SIDES)
    # Opposites such as "too dry" and "too moist" must not be pooled as too much.
    excesses = {m[1] for t, side in sides.items() if side == 1 and (m := EXCESS.search(plain[t]))}
    if 0 not in sides.values() or (len(excesses) > 1 and -1 not in sides.values()):
        return Worded({})
    far = {text for text in sides if sides[text] and FAR.search(plain[text])}
    middle = 3 if far else 2
    points = {text: middle + side * (1 + (text in far)) for text, side in sides.items()}
    return Worded(points, "jar", (1, 2 * middle - 1))


def _bipolar(plain: Mapping[str, str], rules: Rules, asks: str) -> Worded:
    """Of nine points if it says "extremely"; otherwise of as many as it has degrees."""
    sides, degrees = _matched(plain, rules), _matched(plain, DEGREES)
    used = sorted({degrees.get(text, 2) for text, side in sides.items() if side})
    classic = all(re.search("very much|moderately|slightly|neither", plain[text]) for text in sides)
    steps = [1, 2, 3, 4] if 4 in used or (classic and asks == "liking") else used
    middle = len(steps) + 1
    points = {
        text: middle + (side and side * (steps.index(degrees.get(text, 2)) + 1))
        for text, side in sides.items()
    }
    return Worded(points, asks, (1, 2 * middle - 1))


def _hedonic(plain: Mapping[str, str]) -> Worded:
    return _bipolar(plain, HEDONIC, "liking")


def _agreement(plain: Mapping[str, str]) -> Worded:
    return _bipolar(plain, AGREEMENT, "rating")


def _intent(plain: Mapping[str, str]) -> Worded:
    return Worded(_matched(plain, INTENT), "rating", (1, 5))


def _ladder(plain: Mapping[str, str], rules: Rules, asks: str | None) -> Worded:
    return Worded(_matched(plain, rules), asks)
