"""What was asked: each question's type and scale, fixed when the file is read."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

TYPES = {
    "intensity": "Intensity",
    "liking": "Liking",
    "jar": "Just about right",
    "tick": "Tick",
    "rating": "Other rating",
    "rank": "Rank",
    "ideal": "Ideal level",
    "comment": "Comment",
    "group": "Group in a sort",
    "position": "Position on a sheet",
    "distance": "Distance",
    "time": "Over time",
    "trial": "Right or wrong",
}
SCALED = ("intensity", "liking", "rating", "jar", "ideal")  # whose answers can fall off the scale
BY = ", by "  # ends a level's name with its assessor, where several answered the question


@dataclass(frozen=True)
class Question:
    """High is the good end of liking, the middle is of a JAR scale, and 1 is of ranks."""

    name: str
    type: str
    low: float | None = None
    high: float | None = None
    points: tuple[tuple[str, float], ...] = ()  # the answers that were words, with their numbers
    blank_is_zero: bool = False
    levels: tuple[str, ...] = ()  # in a block of categories, the attribute for each level

    @property
    def middle(self) -> float:
        return ((self.low or 0) + (self.high or 0)) / 2

    @property
    def scale(self) -> str:
        return "" if self.low is None else f"{self.low:g} to {self.high:g}"


def level_names(questions: Iterable[Question]) -> list[str]:
    """The attributes that mark a category with 0 or 1, and so are no intensities."""
    return [name for question in questions for name in question.levels]


def alike(questions: Iterable[Question]) -> dict[tuple[str, str], list[str]]:
    """Their names, by type and scale."""
    groups: dict[tuple[str, str], list[str]] = {}
    for question in sorted(questions, key=lambda own: list(TYPES).index(own.type)):
        groups.setdefault((question.type, question.scale), []).append(question.name)
    return groups


def as_text(facts: pd.Series) -> pd.Series:
    """2.0 is "2", and a gap stays one."""
    if pd.api.types.is_string_dtype(facts):
        return facts
    return facts.map(lambda v: f"{v:.10g}" if isinstance(v, float) else str(v), "ignore")
