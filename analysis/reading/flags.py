"""What the analyst may say about how a file is to be read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from analysis.errors import PanelError
from analysis.notes import listing
from analysis.panel.kinds import KINDS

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
class ReadingFlags:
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
