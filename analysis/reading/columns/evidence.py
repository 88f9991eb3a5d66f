"""How well a set of labels does as the assessors, the products, the attributes or the replicates.

Evidence is counted in points, which add up like log odds. A header that names the role outright
gives 4.5, and a full crossing of assessors and products 6. Labels alone give up to about 5.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from analysis.reading.language import headers, labels, words

NAMED, HINTED = 4.5, 2.5
ONLY_ONE = 2  # for the side of which a table has only one: one question, or no assessor
SAMPLED = 120  # labels from which a side is judged
PRODUCTS = headers.MEANINGS["product"] | headers.HINTS["product"]
LETTERED = re.compile(r"(.{2,}[ _-]|[a-z]{3,})?[A-Z]")
FACT = re.compile(
    r"(fe)?male|[wm]?[oa]?m[ae]n|hombre|mujer|(masculin|fem[ei]nin)o?|[hf]e?[om]mme", re.I
)


@dataclass(frozen=True)
class Side:
    """The labels along one side of a table, and the header over them if there is one."""

    labels: tuple[str, ...]
    count: int
    header: str = ""

    @cached_property
    def stem(self) -> str | None:
        return words.stem(self.labels)

    @cached_property
    def series(self) -> str | None:
        return words.series_meaning(self.labels)

    @property
    def spelt_out(self) -> bool:
        """Whether the series is "Judge 1" and not just "J1"."""
        return len(self.stem or "") > 1

    @cached_property
    def descriptors(self) -> float:
        """From 0 to 1. One such word among many names is chance."""
        share = self.share(labels.DESCRIPTORS)
        return min(share / 0.4, 1.0) * (1 if share * len(self.labels) > 1.5 or share == 1 else 0.3)

    @cached_property
    def worded(self) -> bool:
        return self.stem is None and self.are(r".*[^\W\d_]{2}.*|.*[\u3040-\u9fff].*")

    @cached_property
    def lettered(self) -> bool:
        """A, B, C; or Tea A, Tea B."""
        ends = sorted(ord(label[-1]) for label in self.labels if LETTERED.fullmatch(label))
        return self.are(LETTERED) and ends[-1] - ends[0] < 1.5 * len(ends)

    @cached_property
    def named_people(self) -> bool:
        return self.share(labels.FIRST_NAMES) >= 0.4 or words.mostly(words.ADDRESS, self.labels)

    @cached_property
    def blinded(self) -> bool:
        """Three digits, drawn at random."""
        if not self.are(r"\D*\d{3}"):
            return False
        ends = (label[-3:] for label in self.labels)
        codes = sorted(int(end) for end in ends if end.isascii() and end.isdigit())
        return len(codes) > 1 and bool(np.median(np.diff(codes)) > 10)

    @cached_property
    def unlike_names(self) -> bool:
        """Answers, moments and statistics, which name nobody and nothing."""
        said = all(not np.isnan(words.tick(label)) and label.isalpha() for label in self.labels)
        sexes = words.mostly(FACT, self.labels) or {*map(str.upper, self.labels)} == {"M", "F"}
        figures = sum(words.is_statistic(own) and not own[-1].isdigit() for own in self.labels)
        return said or sexes or figures > len(self.labels) / 2 or self.are(r".{12,}\?.*")

    def share(self, known: frozenset[str]) -> float:
        return words.share(self.labels, known)

    def are(self, pattern: str | re.Pattern[str]) -> bool:
        return words.mostly(re.compile(pattern), self.labels)

    def by_count(self, limits: tuple[int, ...], points: tuple[float, ...]) -> float:
        return points[bisect_left(limits, self.count)]


def side(among: Iterable[str], header: str = "") -> Side:
    distinct = [label for label in dict.fromkeys(among) if label]
    return Side(tuple(distinct[:SAMPLED]), len(distinct), header)


def nameless(count: int) -> Side:
    return Side(("",), count)


@lru_cache(maxsize=2000)
def fit(own: Side, role: str) -> float:
    return header_fit(own.header, role) + BY_LABELS[role](own)


def header_fit(header: str, role: str) -> float:
    said = words.meaning(header)
    if header[-1:].isdigit() and said == "attribute":  # V1 and Q3 may hold anything
        return 0
    if said == role:
        return NAMED
    if said and not words.says(header, headers.HINTS.get(role, frozenset())):
        return -1.5 if said in ("group", "site") else -4
    if said:
        return 0
    if len(words.tokens(header)) > 4 and not words.hinted(header, "about") and header.endswith("?"):
        return 1.5 * words.hinted(header, role)  # a sentence may mention anything
    hints = [other for other in BY_LABELS if words.hinted(header, other)]
    if role in hints:
        return HINTED if len(hints) == 1 else 1.5
    if words.tokens(header) == ("id",):
        return 1.5 * (role == "assessor")
    if words.tokens(header) == ("cell",):  # of a test with one product a person
        return HINTED * (role == "product")
    return -2 if hints or words.says(header, headers.MEANINGS["about"]) else 0


def _as_assessors(own: Side) -> float:
    series = {"assessor": 3 if own.spelt_out else 1.5, None: 0}.get(own.series, -3)
    return (
        series
        + own.by_count((1, 2, 4, 7, 19, 39), (-3, -2.5, -0.7, 0, 0.7, 1.5, 2.2))
        + (own.stem is not None and not own.blinded)
        + 3 * own.named_people
        + 1.2 * own.are("[A-Z]{2,3}")
        - own.lettered
        - 2 * (own.share(labels.REFERENCES) > 0)
        - 5 * own.descriptors
        - 5 * (own.unlike_names or own.are(r"-?\d+[.,]\d+"))
    )


def _as_products(own: Side) -> float:
    doubtful = words.plain(own.stem or "") in ("s", "a", "c")  # samples, or "amostras"
    as_people = -4 if own.spelt_out else -0.3 if doubtful else -2
    series = {"product": 4, "assessor": as_people, None: 0}.get(own.series, -3)
    called = own.series is None and own.share(PRODUCTS) > 0.6
    return (
        series
        + own.by_count((2, 12, 20, 40, 100), (-0.3, 0.7, 0, -0.8, -2, -3))
        + (own.worded or own.stem == "P")
        + 1.5 * (own.lettered or own.blinded)
        + 2 * called
        + 2 * (own.share(labels.REFERENCES) > 0)
        - 3 * own.named_people
        - 4 * own.descriptors
        - 4 * ([words.tokens(label)[-1:] for label in own.labels] == [("x",), ("y",)])
        - 4 * (own.unlike_names or words.mostly(words.MOMENT, own.labels))
    )


def _as_attributes(own: Side) -> float:
    if are_axes(own.labels):
        return 7
    asked = [bool(words.asks(w)) or words.meaning(w) == "value" for w in own.labels]
    series = {"attribute": 4, None: -1.5 * (own.stem is not None)}.get(own.series, -4)
    series = 0 if own.stem == "A" else series
    return (
        series
        + max(4 * own.descriptors, min(sum(asked), 2) + any(asked))
        + (own.worded and not own.are("[A-Z]{2,3}"))
        - (own.count > 60)
        - 2 * own.blinded
        - 2 * own.are(r"[\d.,]+|[A-Z]")
        - 3 * own.named_people
    )


def _as_replicates(own: Side) -> float:
    if own.series == "replicate" or own.share(headers.MEANINGS["replicate"]) > 0.6:
        return 4
    numerals = own.are(r"\d{1,2}\D{0,2}|I{1,3}") or words.mostly(words.MOMENT, own.labels)
    numbers = sorted(int(label) for label in own.labels if label.isascii() and label.isdigit())
    numerals &= not numbers or numbers[-1] - numbers[0] < 2 * len(numbers)  # not 2, 14 and 28
    return (1 if numerals else -2) - 2 * (own.count > 4) - 4 * own.descriptors


def are_axes(attributes: Iterable[str]) -> bool:
    found = set(map(words.tokens, attributes))
    return {("x",), ("y",)} <= found and len(found) < 6


BY_LABELS: dict[str, Callable[[Side], float]] = {
    "assessor": _as_assessors,
    "product": _as_products,
    "attribute": _as_attributes,
    "replicate": _as_replicates,
}
