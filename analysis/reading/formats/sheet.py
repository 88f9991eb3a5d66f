"""What every file format is turned into: rows of text."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from analysis.notes import Note

Rows = Iterable[tuple[int, list[str]]]  # by position from 0; empty rows may be absent


class Source(NamedTuple):
    """A file's name and content."""

    name: str
    content: bytes


@dataclass(frozen=True, eq=False)
class Sheet:
    """A worksheet or a text file, whose rows are read when they are asked for."""

    name: str  # empty for a text file
    rows: Callable[[], Rows]
    hidden: bool = False
    notes: tuple[Note, ...] = ()
    # For a large sheet: how many different entries a column has, found without reading the rest.
    distinct: Callable[[list[int]], list[int]] | None = None
