"""What the analyst may say about how a file is to be read."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from analysis.errors import PanelError
from analysis.notes import listing
from analysis.panel.kinds import KINDS
from analysis.panel.questions import TYPES

ROLES = {
    "assessor": "Assessor",
    "product": "Product",
    "replicate": "Replicate",
    "product-replicate": "Product + replicate",
    "score": "Scores",
    "attribute": "Attribute names",
    "order": "Serving order",
    "group": "Product group",
    "description": "Description",
    "ignore": "Ignore",
}
ROLES |= {name: title for name, title in TYPES.items() if name not in ROLES}
KEYS = ("assessor", "product", "replicate", "product-replicate", "attribute")
HIDDEN = {"read": "Read them", "skip": "Leave them out"}
SCALE = re.compile(r"\s*(-?\d+\.?\d*)\s*(?::|to|\.\.|-)\s*(-?\d+\.?\d*)\s*")
Change = Mapping[str, Any]  # of some of the flags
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
    gaps: str | None = None
    products_sheet: str | None = None
    liking_sheet: str | None = None
    swap: str | None = None  # two labels that the layout has the wrong way round
    layout: str | None = None  # one of the rival readings, by the name that its layout gives it
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the values kept, by column
    scales: Mapping[str, str] = field(default_factory=dict)  # as "1:9", by question
    hidden: str | None = None  # the rule for hidden rows and columns
    encoding: str | None = None
    accepted: bool = False  # the analyst has seen this reading, and so is not asked again

    def __post_init__(self) -> None:
        given: list[tuple[str, str | None, Collection[str]]] = [("kind", self.kind, KINDS)]
        given += [("orientation", self.orientation, ORIENTATIONS)]
        given += [("rule for gaps", self.gaps, GAP_RULES), ("swap", self.swap, SWAPS)]
        given += [("rule for hidden cells", self.hidden, HIDDEN)]
        for noun, value, allowed in given + [("role", r, ROLES) for r in self.roles.values()]:
            if value is not None and value not in allowed:
                raise PanelError(
                    f'There is no {noun} "{value}". Choose from {listing(allowed, 30)}.'
                )
        for name in self.scales:
            self.ends(name)

    def ends(self, question: str) -> tuple[float, float]:
        """Of a scale that the analyst gave. High before low turns it round."""
        found = SCALE.fullmatch(self.scales[question])
        if not found or float(found[1]) == float(found[2]):
            raise PanelError(
                f'The scale of {question} needs two ends, as in 1:9, not "{self.scales[question]}".'
            )
        return float(found[1]), float(found[2])

    def changed(self, change: Change) -> "ReadingFlags":
        """Roles, scales and filters are added to those that there are."""
        merged = {k: {**getattr(self, k), **v} for k, v in change.items() if isinstance(v, Mapping)}
        return replace(self, **{**change, **merged})

    @property
    def given(self) -> dict[str, Any]:
        flags = asdict(self).items()
        return {name: own for name, own in flags if own not in (None, {}) and own is not False}

    def arguments(self) -> list[tuple[str, str]]:
        """As flags of the command line, without their dashes."""
        given = self.given
        given.pop("accepted", None)
        pairs = [("role", f"{name}={role}") for name, role in given.pop("roles", {}).items()]
        pairs += [("scale", f"{name}={ends}") for name, ends in given.pop("scales", {}).items()]
        for name, values in given.pop("where", {}).items():
            pairs += [("where", f"{name}={value}") for value in values]
        return [*((name.replace("_", "-"), str(own)) for name, own in given.items()), *pairs]

    def words(self) -> list[str]:
        """As a program passes them. A value that starts with a dash must be joined to its flag."""
        joined = ([f"--{f}={v}"] if v[:1] == "-" else [f"--{f}", v] for f, v in self.arguments())
        return [word for pair in joined for word in pair]
