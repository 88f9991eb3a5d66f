"""What every file format is turned into: rows of text."""

from dataclasses import dataclass
from typing import NamedTuple


class Source(NamedTuple):
    """A file's name and content."""

    name: str
    content: bytes


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of text by their position from 0. Empty rows may be absent."""

    name: str  # empty for a text file
    rows: dict[int, list[str]]
    hidden: bool = False
    notes: tuple[str, ...] = ()
