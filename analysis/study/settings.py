"""All that the analyst has chosen about a study, once its file is read.

It is plain JSON, which the page holds and a saved study keeps, so the keys are part of the saved
format (docs/reports.md). A key that is absent or null has its default.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from analysis.methods.frame.options import AUTO, ROW_SPARSITY, SPARSITY, Option
from analysis.methods.steps.subgroups import Condition
from analysis.study.edits import FONT_SIZES, SIZES, Edits, FigureEdits
from analysis.views.frame import Display
from analysis.views.products.confidence import ELLIPSES
from analysis.views.products.joint_map import SCALINGS
from analysis.views.registry import VIEWS

ANALYSIS = ("without", "only", "questions", "method", "options", "sparsity", "rows")
SELECTION = ("assessor", "product")
NOUNS = (*SELECTION, "attribute")  # what can be left out
DISPLAY = (
    *("axes", "partials", "ellipses", "unjoined", "scaling", "attribute", "trait", "measure"),
    *("shares", "comment", "term", "views"),
)
KEYS = (*ANALYSIS, *SELECTION, *DISPLAY, "style", "figures", "pins", "report")
LONGEST_TEXT = 200


@dataclass(frozen=True)
class Settings:
    stored: Mapping[str, Any] = field(default_factory=dict)

    def changed(self, **keys: object) -> "Settings":
        return Settings({**self.stored, **keys})

    def part(self, key: str) -> Mapping[str, Any]:
        return self.stored.get(key) or {}

    def without(self, noun: str) -> tuple[str, ...]:
        return tuple(map(str, self.part("without").get(noun, ())))

    @property
    def only(self) -> tuple[Condition, ...]:
        """The filter."""
        return tuple(
            Condition(str(fact), str(value), tuple(map(str, people)))
            for fact, value, people in self.stored.get("only") or ()
        )

    @property
    def method(self) -> str | None:
        return _name(self.stored.get("method"))

    @property
    def questions(self) -> str:
        """The key of a block; empty for the one that the reader chose."""
        return _name(self.stored.get("questions")) or ""

    @property
    def options(self) -> dict[str, dict[str, object]]:
        """By method."""
        return {name: dict(own) for name, own in self.part("options").items()}

    @property
    def sparsity(self) -> float:
        return _fraction(SPARSITY, self.stored.get("sparsity"))

    @property
    def row_sparsity(self) -> float | str:
        rows = self.part("rows")
        return AUTO if rows.get("auto") else _fraction(ROW_SPARSITY, rows.get("sparsity"))

    @property
    def analysis(self) -> tuple[object, ...]:
        """Every choice that changes a number."""
        left_out = map(self.without, NOUNS)
        chosen = self.only, self.questions, self.method, self.options
        return *left_out, *chosen, self.sparsity, self.row_sparsity

    @property
    def anonymous(self) -> bool:
        return bool(self.part("report").get("anonymous"))

    @property
    def rewritten(self) -> dict[str, dict[str, object]]:
        """The analyst's own findings by key, each a `text` and the `stamp` of its numbers."""
        kept = self.part("report").get("findings") or {}
        return {key: {**own} for key, own in kept.items() if own}

    @property
    def unselected(self) -> "Settings":
        """As a report has them, in which nobody is picked out."""
        return Settings({key: own for key, own in self.stored.items() if key not in SELECTION})

    @property
    def pins(self) -> dict[str, tuple[str, "Settings"]]:
        """Each pinned view as it was then. Exclusions stay those of the study."""
        return {
            key: (pin["view"], self.unselected.changed(**pin | {"without": self.part("without")}))
            for key, pin in self.part("pins").items()
            if pin["view"] in VIEWS
        }

    def display(self, size: Sequence[int] | None = None) -> Display:
        own = self.stored
        across, up = own.get("axes") or Display.axes
        width, height = size or (Display.width, Display.height)
        return Display(
            axes=(max(int(across), 1), max(int(up), 1)),
            partials=bool(own.get("partials")),
            ellipses=_one_of(ELLIPSES, own.get("ellipses"), Display.ellipses),
            unjoined=bool(own.get("unjoined")),
            scaling=_one_of(SCALINGS, own.get("scaling"), Display.scaling),
            assessor=_name(own.get("assessor")),
            product=_name(own.get("product")),
            attribute=_name(own.get("attribute")),
            trait=_name(own.get("trait")),
            measure=_name(own.get("measure")) or Display.measure,
            shares=bool(own.get("shares")),
            comment=_name(own.get("comment")),
            term=_name(own.get("term")),
            views={str(key): str(chosen) for key, chosen in self.part("views").items() if chosen},
            width=min(max(int(width), 200), 4000),
            height=min(max(int(height), 150), 4000),
        )

    @cached_property
    def edits(self) -> Edits:
        own = self.part("style")
        colours = (own.get("colours") or {}).items()
        return Edits(
            font=_one_of(FONT_SIZES, own.get("font"), 1.0),
            greyscale=bool(own.get("greyscale")),
            names={old: one_line(new) for old, new in (own.get("names") or {}).items()},
            attributes={old: one_line(new) for old, new in (own.get("attributes") or {}).items()},
            colours={name: c for name, c in colours if re.fullmatch("#[0-9a-f]{6}", c)},
            colour_by=_name(own.get("colour_by")) or "",
            flipped=tuple(sorted({int(dimension) for dimension in own.get("flipped") or ()})),
            figures={view: _edits(edits or {}) for view, edits in self.part("figures").items()},
        )


def one_line(text: object) -> str:
    return " ".join(str(text or "").split())[:LONGEST_TEXT]


def _edits(own: Mapping[str, Any]) -> FigureEdits:
    moved = (own.get("labels") or {}).items()
    labels = {key: (float(int(right)), float(int(down))) for key, (right, down) in moved}
    return FigureEdits(one_line(own.get("title")), _one_of(SIZES, own.get("size"), ""), labels)


def _one_of(known: Mapping[Any, Any], given: object, otherwise: Any) -> Any:
    return given if given in known else otherwise


def _name(given: object) -> str | None:
    return None if given is None else str(given)


def _fraction(option: Option, given: object) -> float:
    """Without the dust that a slider's steps gather."""
    return round(float(str(option.parse(given or 0))), 9)
