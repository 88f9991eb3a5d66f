"""The sample that was chosen in a discrimination test, against whatever gives the right one."""

import re
from itertools import combinations

import numpy as np

from analysis.core.arrays import Bools
from analysis.reading.columns.described import Column
from analysis.reading.columns.outcomes import CHOSEN, EXPECTED, GIVEN, Outcome
from analysis.reading.language import headers, labels, words

TRIAD = re.compile(r"(?!(\w)\W?\1\W?\1)[AB](\W?[AB]){2}")
NO_ANSWER = re.compile(
    r"(no|not|sin|sem|pas de|sans|keine) (answer|reply|choice|resp|repon|antw|angab)\w*"
    r"|none|absent\w*|ausente|abwesend|skip\w*|blank|unsure|dk|do ?n.t know"
)
REFERENCE = headers.spaced("reference ref referenz referencia")
CONTROL = labels.CONTROLS | {"old"}
STRONGER = re.compile(
    r"\b(is|was|tastes?|smells?|feels?|has) (the )?(more|less|(?!better|nicer)\w+er)\b"
    r"|\b(l[ae]quel\w*|cual|qual\w*) .*\b(plus|mas|mais|piu)\b"
)
NEARLY_ALL = 0.9


def twins(free: list[Column]) -> list[Outcome]:
    """Pairs of columns with the same labels, which agree in many rows. The likeliest is last."""
    free = [column for column in free if not (column.prose or column.worded)]
    coded = [c for c in free if not c.scored or c.levels < 5 or _blinded(c)]
    coded = [c for c in coded if c.filled > 0.5 and not words.says(c.header, labels.SENSES)][:40]
    found = []
    for one, other in combinations(coded, 2):
        key, given = (other, one) if _leaning(other) > _leaning(one) else (one, other)
        ours, theirs = (_spelt(column) for column in (key, given))
        known = ~key.body.blank[:, key.at] & _answered(given)
        share = (ours == theirs)[known].mean() if known.any() else 0
        if 0.2 < share < 0.98 or (share and _leaning(key) > 0 > _leaning(given)):
            found.append(Outcome(given, np.where(known, ours == theirs, np.nan), key))
    return sorted(found, key=lambda own: _leaning(own.key or own.column) - _leaning(own.column))


def _blinded(column: Column) -> bool:
    """Codes of three digits. A spreadsheet makes 42 of 042, and then the header has to help."""
    low, high = column.span
    return low >= 100 or (column.whole and 100 <= high < 1000 and bool(_leaning(column)))


def _answered(column: Column) -> Bools:
    declined = [own for own in column.entries if NO_ANSWER.fullmatch(words.plain(own))]
    filled = ~column.body.blank[:, column.at]
    return filled & ~np.isin(column.body.text[:, column.at], declined) if declined else filled


def against_served(found: list[Outcome]) -> list[Outcome]:
    """The likeliest pair of twins, unless its "key" is only one of the samples that were served.

    Then the right one is that which matches the reference, or else the odd one of three.
    """
    given = found[-1].column
    served = [own.key for own in found if own.column is given and own.key]
    if len(served) < 2:
        return found[-1:]
    if reference := [own for own in found if own.key and words.says(own.key.header, REFERENCE)]:
        return reference[-1:]
    samples, chosen = np.column_stack([_spelt(own) for own in served]), _spelt(given)[:, None]
    times, answered = (samples == chosen).sum(axis=1), _answered(given)
    if (times[answered] > 0).mean() < NEARLY_ALL:
        return found[-1:]
    if len(served) != 3 or any(len(set(row)) != 2 for row in samples):
        return []
    return [Outcome(given, np.where(answered & (times > 0), times == 1, np.nan), *served[:1])]


def either_way(free: list[Column], *, named: bool) -> dict[str, Outcome]:
    """A choice between two products with no key, by what would then be right. Control is weaker.

    Unless the file has `named` a protocol, only a question such as "Which is sweeter?" is one.
    """
    asked = [c for c in free if _leaning(c) < 0 and not (c.prose or c.worded or c.binary)]
    asked = [c for c in asked if named or _asks_for_the_stronger(c)]
    if len(asked) != 1 or (asked[0].scored and not _blinded(asked[0])):
        return {}
    answered, said = _answered(column := asked[0]), column.body.text[:, column.at]
    names = sorted(set(said[answered]), key=lambda own: (words.says(own, CONTROL), own))
    if len(names) != 2:
        return {}
    return {
        f"{one} stronger than {other}": Outcome(column, np.where(answered, said == one, np.nan))
        for one, other in (names, names[::-1])
    }


def _asks_for_the_stronger(column: Column) -> bool:
    liked = column.hints("best") or words.says(column.header, headers.LIKING)
    return bool(STRONGER.search(words.plain(column.header))) and not liked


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
