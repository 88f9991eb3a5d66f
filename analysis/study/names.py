"""Names as a person would write them: `cata_taste_floral` is "Floral (taste)"."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

import pandas as pd

from analysis.notes import JAR_MARK
from analysis.panel import Panel
from analysis.panel.memory import once_a_panel
from analysis.panel.questions import SCALED, TYPES, as_text
from analysis.panel.scored import overall_liking

# Words that say how a question was asked, by its type, and not what about.
FORMS = {
    "intensity": "grid int intensity rata attr",
    "jar": "jar",
    "tick": "cata tick",
    "comment": "verbal oe open text",
    "rating": "rating",
    "liking": "hed hedonic",
}
NUMBERED = re.compile(r"q\d+[a-z]?", re.IGNORECASE)
LIKING = re.compile("lik|accept|hedon|appr[eé]c|gusto|agrad|gefall|prefer|pleas", re.IGNORECASE)
# Export formats forbid spaces, so these end up stuck to the word before them.
STUCK = re.compile(
    r"(?!after|back|water)([a-z]{3,}?)(?<!^dis)(?<!^mis)(colou?r|flavou?r|aroma|odou?r|shape|quality)"
    r"|(not|too)(fresh|ripe|sweet|sour|soft|hard)"
)


@once_a_panel
def question_names(panel: Panel) -> dict[str, str]:
    """Only those that read better so. No two are alike, and none is another's name in the file."""
    types = {q.name: q.type for q in panel.questions if q.type in (*SCALED, "tick", "comment")}
    if panel.rules.has_attributes and not panel.rules.has_levels:
        types = dict.fromkeys(panel.attributes, panel.rules.asks) | types
    found: dict[str, str] = {}
    for asks in dict.fromkeys(types.values()):
        found |= _family([name for name, own in types.items() if own == asks], asks)
    liked = [name for name, own in types.items() if own == "liking"]
    for name in liked:
        if not LIKING.search(found[name]) and (name != found[name] or name.lower() == "overall"):
            found[name] = re.sub(r"( \(.*\))?$", r" liking\g<0>", found[name], count=1)
    if (overall := overall_liking(panel)) in found and len(liked) == 1:
        found[overall] = _written(_words(overall)) if LIKING.search(overall) else found[overall]
    return {old: new for old, new in _apart(found, types).items() if new != old}


@once_a_panel
def product_names(panel: Panel) -> dict[str, str]:
    """A product made of two columns of codes: "3 2" is "Product 3 (Information 2)"."""
    facts = panel.extras.products
    if facts is None or not all(re.fullmatch(r"\d+( \d+)+", name) for name in panel.products):
        return {}
    codes = pd.DataFrame([name.split() for name in panel.products], list(panel.products))
    texts = {str(name): as_text(column).reindex(codes.index) for name, column in facts.items()}
    columns = [
        next((n for n, own in texts.items() if (own == codes[at]).all()), "") for at in codes
    ]
    if not all(columns):
        return {}
    parts = {
        name: [
            f"{_written(_words(n))} {code}" for n, code in zip(columns, name.split(), strict=True)
        ]
        for name in panel.products
    }
    return {name: f"{first} ({', '.join(rest)})" for name, (first, *rest) in parts.items()}


def with_own(
    usual: Mapping[str, str], own: Mapping[str, str], names: Iterable[str]
) -> dict[str, str]:
    """The analyst's names over the usual. If two would be alike, the file's tells them apart."""
    wanted = {name: own.get(name) or usual.get(name, name) for name in names}
    times = Counter(wanted.values())
    return {
        old: f"{new} ({old})" if times[new] > 1 else new
        for old, new in wanted.items()
        if new != old
    }


def _family(names: list[str], asks: str) -> dict[str, str]:
    """Questions of one type. A first word that sorts them all into groups goes into brackets."""
    words = {name: _without_form(_words(name), asks) for name in names}
    firsts = Counter(own[0] for own in words.values())
    coded = all(" " not in name and own[1:] for name, own in words.items())
    if not (coded and min(firsts.values()) > 1):
        return {name: _written(own) for name, own in words.items()}
    numbered = any(own[1].isdigit() for own in words.values())  # as in attr_1
    return {
        name: _written(own) if numbered else f"{_written(own[1:])} ({own[0]})"
        for name, own in words.items()
    }


def _words(name: str) -> list[str]:
    """One with spaces was written by a person already, and stays whole."""
    if not re.fullmatch(r"[^\W_]+([_.]+[^\W_]+)*", name) or re.search(r"\d\.\d", name):
        return [name]
    parts = re.split(r"[_.]+", name)
    if len(parts) == 1 and re.fullmatch(r"[A-Z]?[a-z]{2,}([A-Z][a-z]{2,})+", name):
        return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+", name)]
    return [" ".join(filter(None, s.groups())) if (s := STUCK.fullmatch(p)) else p for p in parts]


def _without_form(words: list[str], asks: str) -> list[str]:
    forms = FORMS.get(asks, "").split()
    if asks == "jar" and len(words) == 1:
        words = [re.sub(r"^JAR\W+|\W+JAR\)?$", "", words[0], flags=re.IGNORECASE)]
    kept = [word for word in words if word.lower() not in forms and not NUMBERED.fullmatch(word)]
    return kept if any(re.search(r"[^\W\d]{2}", word) for word in kept) else words


def _written(words: list[str]) -> str:
    text = " ".join(words)
    return (
        text[0].upper() + text[1:] if re.match(r"[^\W\d]{3}", text) and text[:3].islower() else text
    )


def _apart(found: Mapping[str, str], types: Mapping[str, str]) -> dict[str, str]:
    """Sweetness may be both an intensity and a scale of just about right."""
    times = Counter(found.values())
    marks = {asks: f" ({title.lower()})" for asks, title in TYPES.items()}
    marks |= {"jar": JAR_MARK, "intensity": ""}
    twice = {old for old, new in found.items() if times[new] > 1}
    scales = {old for old in found if types[old] == "jar"}
    twice |= scales if scales & twice else set()
    marked = {old: new + marks[types[old]] * (old in twice) for old, new in found.items()}
    times = Counter([*marked.values(), *(old for old, new in marked.items() if old != new)])
    clashing = {old for old, new in marked.items() if times[new] > 1}
    return {old: old if old in clashing else new for old, new in marked.items()}
