"""A discrimination test that is only its two counts, as a file like any other."""

import re

from analysis.errors import PanelError
from analysis.reading.formats.sheet import Source

NAME = re.compile(r"(\d+) right of (\d+)")


def typed_counts(right: object, answers: object) -> Source:
    given = [str(count).strip().removesuffix(".0") for count in (right, answers)]
    if not all(re.fullmatch("[0-9]{1,9}", count) for count in given):
        raise PanelError(
            "Give two whole numbers: the right answers and all the answers, as in 26 and 75."
        )
    hits, total = map(int, given)
    if hits > total or total < 2:
        raise PanelError(
            f"There cannot be a test with {hits:,} right of {total:,}. Give the right answers "
            "first, and then all the answers, of which there must be at least two."
        )
    return Source(f"{hits} right of {total}", f"Correct,Answers\n{hits},{total}\n".encode())


def as_typed(source: Source) -> str:
    """As `--counts` takes them; empty for any other file."""
    return "/".join(found.groups()) if (found := NAME.fullmatch(source.name)) else ""
