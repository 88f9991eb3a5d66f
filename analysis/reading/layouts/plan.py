"""What a layout makes of a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from analysis.core.arrays import Texts
from analysis.notes import Note
from analysis.reading.formats.grid import Grid


@dataclass(frozen=True, eq=False)
class Block:
    """A rectangle of scores. Each label array broadcasts over it: a label a row or a column."""

    cells: Grid
    assessor: Texts
    product: Texts
    attribute: Texts
    replicate: Texts = field(default_factory=lambda: texts(""))


@dataclass(frozen=True, eq=False)
class Plan:
    """Where the scores are, and whose they are."""

    blocks: tuple[Block, ...]
    kind: str | None = None  # None leaves it to what the cells hold
    roles: Mapping[str, str] = field(default_factory=dict)  # of the columns that hold no scores
    uses: Mapping[str, str] = field(default_factory=dict)  # roles fixed for attributes, by name
    notes: tuple[Note, ...] = ()
    questions: tuple[Note, ...] = ()  # guesses that change the results, and could well be wrong
    anonymous: bool = False  # nothing in the table names an assessor
    orientation: str | None = None  # None where the layout has only one


def texts(*labels: str) -> Texts:
    """Labels for a block's columns; a single one serves the whole block."""
    return np.array([labels], dtype=object)


def down(labels: Texts | list[str]) -> Texts:
    """Labels for a block's rows."""
    return np.array(labels, dtype=object).reshape(-1, 1)
