"""What Panelmap says of a study, as values, so that no code has to read a sentence."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum, auto
from typing import NamedTuple

JAR_MARK = " (JAR)"  # tells such a scale from the intensity of the same name


class Weight(IntEnum):
    """In the order in which the page lists notes."""

    WARNING = auto()  # the results may mislead
    DOUBT = auto()  # a value is used that may be a mistake
    ESTIMATE = auto()
    QUESTION = auto()  # a guess that changes the results, and could well be wrong
    REMARK = auto()


class Reader(Enum):
    CLIENT = auto()  # and the analyst too
    ANALYST = auto()  # on the page and the command line, but in no report


class Topic(Enum):
    """For the notes that other code has to find."""

    ANONYMISED = auto()
    UNTESTED = auto()
    ASSUMED = auto()  # in place of something that only the analyst knows, and every result needs
    FEW_ASSESSORS = auto()
    STABILITY = auto()
    RIVALS = auto()
    MAP = auto()  # the test of whether it is more than noise
    SEGMENTS = auto()  # the fact of that name was made by the study
    BLOCK = auto()  # true only while the same questions are the panel's scores
    LIMIT = auto()  # of a discrimination test, which the analyst did not give


class Place(NamedTuple):
    """A cell, or a whole row or column, from 0."""

    sheet: str
    row: int | None
    column: int | None


class Evidence(NamedTuple):
    """Of several p-values, `p` is the least after allowing for their number."""

    test: str
    p: float | None = None


@dataclass(frozen=True)
class Finding:
    """A fact, and what the analyst can do about it. A report has only the fact."""

    fact: str
    remedy: str = ""  # one in lower case runs on from the fact
    weight: Weight = Weight.REMARK
    reader: Reader = Reader.CLIENT
    places: tuple[Place, ...] = ()
    evidence: Evidence | None = None
    gist: str = field(default="", kw_only=True)  # in a few words, for a title

    def __str__(self) -> str:
        if self.remedy[:1].islower():
            return f"{self.fact.removesuffix('.')}; {self.remedy}"
        return f"{self.fact} {self.remedy}" if self.remedy else self.fact

    @property
    def on_paper(self) -> str:
        return self.fact

    @property
    def claim(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class Claim(Finding):
    """It says that something differs, goes together or divides, and its test has passed."""

    otherwise: str  # what is said in its place if the study as a whole shows only noise
    planned: bool = False  # its one test was set beforehand, so it stands whatever the rest shows

    @property
    def claim(self) -> bool:
        return True


LEADS = {Weight.WARNING: "Warning: ", Weight.QUESTION: "Please check: "}


@dataclass(frozen=True)
class Note(Finding):
    """What was guessed, dropped or filled in. Its text is one of the public `notes`."""

    topic: Topic | None = None

    def __str__(self) -> str:
        return LEADS.get(self.weight, "") + super().__str__()

    @property
    def on_paper(self) -> str:
        return LEADS[Weight.WARNING] * (self.weight is Weight.WARNING) + self.fact

    def within(self, lead: str) -> "Note":
        """As an aside on another file, which the study's own check screen does not ask about."""
        fact = f"{lead}: {LEADS.get(self.weight, '')}{self.fact}"
        return replace(self, fact=fact, weight=Weight.REMARK)


def about(topic: Topic, notes: Iterable[Note]) -> Note | None:
    return next((note for note in notes if note.topic is topic), None)


def listing(names: Iterable[object], most: int = 6) -> str:
    """Join names as a person would: "A, B and C", or "A, B and 7 more"."""
    words = [str(name) for name in names]
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} and {len(words) - most + 1} more"
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    """Write "1 product" or "1,200 products"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def called(products: Iterable[object], most: int = 6) -> str:
    """List products so that bare numbers are not taken for scores: "Products 4 and 7"."""
    names = [str(name) for name in products]
    numbers = bool(names) and all(map(str.isdigit, names))
    return f"Product{'s' * (len(names) > 1)} " * numbers + listing(names, most)


def out_of(count: int, whole: int, noun: str) -> str:
    """Write "3 of 8 terms" or "all 8 terms"."""
    return f"{'all' if count == whole > 1 else f'{count:,} of'} {counted(whole, noun)}"


def with_value(product: object, value: str) -> str:
    """Write "Cedar (6.3)", but never one pair of brackets after another."""
    name = called([product])
    return f"{name} at {value}" if name.endswith(")") else f"{name} ({value})"


def minus(number: str) -> str:
    """A line can break after a hyphen, but not after a true minus. Zero has no sign."""
    return number.replace("-", "−") if re.search("[1-9]", number) else number.lstrip("+-")


def ordinal(place: int) -> str:
    ending = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{ending}"


def few(names: Iterable[object], most: int, letters: int) -> list[str]:
    """The first of these, and as many more as keep a sentence short."""
    words = [str(name) for name in names][:most]
    while len(words) > 1 and len("".join(words)) > letters:
        words.pop()
    return words


def bare(scale: object) -> str:
    """The name of a just-about-right scale, where it is plain that it is one."""
    return str(scale).removesuffix(JAR_MARK)


def natural(label: object) -> str:
    """A key for reading order, in which 9 comes before 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), str(label))
