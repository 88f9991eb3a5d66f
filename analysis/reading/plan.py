"""What the analyst may choose about a reading, and what a layout makes of a table."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from analysis.core.arrays import Texts
from analysis.errors import PanelError
from analysis.notes import Note
from analysis.panel.kinds import KINDS
from analysis.reading.formats.grid import Grid
from analysis.wording import listing

ROLES = {
    "assessor": "Assessor",
    "product": "Product",
    "replicate": "Replicate",
    "product-replicate": "Product + replicate",
    "score": "Scores",
    "attribute": "Attribute names",
    "liking": "Liking",
    "order": "Serving order",
    "group": "Product group",
    "description": "Description",
    "ignore": "Ignore",
}
ORIENTATIONS = {"rows": "Products in rows", "columns": "Products in columns"}
SWAPS = {
    "assessor-product": "Assessors and products",
    "assessor-attribute": "Assessors and attributes",
    "product-attribute": "Products and attributes",
}
GAP_RULES = {
    "estimate": "Estimate them",
    "zero": "Empty cells mean 0",
    "drop-assessors": "Drop those assessors",
    "drop-products": "Drop those products",
}


@dataclass(frozen=True)
class Choices:
    """Whatever is left empty is worked out from the file."""

    kind: str | None = None
    sheet: str | None = None
    header_row: int | None = None  # from 1; 0 for a sheet without headers
    orientation: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # by column name
    gaps: str = "estimate"
    products_sheet: str | None = None
    liking_sheet: str | None = None
    swap: str | None = None  # two labels that the layout has the wrong way round

    def __post_init__(self) -> None:
        given: list[tuple[str, str | None, Collection[str]]] = [("kind", self.kind, KINDS)]
        given += [("orientation", self.orientation, ORIENTATIONS)]
        given += [("rule for gaps", self.gaps, GAP_RULES), ("swap", self.swap, SWAPS)]
        for noun, value, allowed in given + [("role", r, ROLES) for r in self.roles.values()]:
            if value is not None and value not in allowed:
                raise PanelError(
                    f'There is no {noun} "{value}". Choose from {listing(allowed, 12)}.'
                )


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
