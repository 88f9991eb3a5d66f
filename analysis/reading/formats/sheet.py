"""A file, and the sheets in it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from analysis.notes import Note
from analysis.reading.formats.cells import Cells


class Source(NamedTuple):
    """A file's name and content."""

    name: str
    content: bytes


@dataclass(frozen=True, eq=False)
class Sheet:
    """A worksheet or a text file, whose cells are read when they are asked for."""

    name: str  # empty for a text file
    cells: Callable[[int | None], Cells]  # of so many rows from the top, or of all
    hidden: bool = False
    notes: tuple[Note, ...] = ()
    encoding: str = ""  # of a text file that is not Unicode
    # For a large sheet: how many different entries a column has, found without reading the rest.
    distinct: Callable[[list[int]], list[int]] | None = None
