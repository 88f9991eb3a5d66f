"""The analyst's choices as plain JSON, which the page holds and a saved study keeps.

The keys are part of the saved format (docs/reports.md). A key that is absent or null has its
default.
"""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from analysis.methods.frame.options import AUTO, ROW_SPARSITY, SPARSITY
from analysis.study.edits import FONT_SIZES, SIZES, Edits, FigureEdits
from analysis.study.model import Setup
from analysis.views.frame.chart import Display
from analysis.views.products.confidence import ELLIPSES
from analysis.views.products.joint_map import SCALINGS

Settings: TypeAlias = Mapping[str, Any]
SETUP = ("without", "method", "options", "sparsity", "rows")
SELECTION = ("assessor", "product")
DISPLAY = ("axes", "partials", "ellipses", "unjoined", "scaling", "attribute", "trait", "measure")
EDITS = ("style", "figures", "pins", "report")
KEYS = (*SETUP, *SELECTION, *DISPLAY, *EDITS)
LONGEST_TEXT = 200


def setup_of(settings: Settings) -> Setup:
    without, rows = settings.get("without") or {}, settings.get("rows") or {}
    return Setup(
        without_assessors=tuple(map(str, without.get("assessor", ()))),
        without_products=tuple(map(str, without.get("product", ()))),
        method=_name(settings.get("method")),
        options={name: dict(own) for name, own in (settings.get("options") or {}).items()},
        sparsity=_fraction(SPARSITY.parse(settings.get("sparsity") or 0)),
        row_sparsity=AUTO
        if rows.get("auto")
        else _fraction(ROW_SPARSITY.parse(rows.get("sparsity") or 0)),
    )


def display_of(settings: Settings) -> Display:
    across, up = settings.get("axes") or Display.axes
    width, height = settings.get("size") or (Display.width, Display.height)
    return Display(
        axes=(max(int(across), 1), max(int(up), 1)),
        partials=bool(settings.get("partials")),
        ellipses=_one_of(ELLIPSES, settings.get("ellipses"), Display.ellipses),
        unjoined=bool(settings.get("unjoined")),
        scaling=_one_of(SCALINGS, settings.get("scaling"), Display.scaling),
        assessor=_name(settings.get("assessor")),
        product=_name(settings.get("product")),
        attribute=_name(settings.get("attribute")),
        trait=_name(settings.get("trait")),
        measure=_name(settings.get("measure")) or Display.measure,
        width=min(max(int(width), 300), 4000),
        height=min(max(int(height), 220), 4000),
    )


def style_of(settings: Settings) -> Edits:
    own, figures = settings.get("style") or {}, settings.get("figures") or {}
    colours = (own.get("colours") or {}).items()
    return Edits(
        font=_one_of(FONT_SIZES, own.get("font"), 1.0),
        greyscale=bool(own.get("greyscale")),
        names={old: one_line(new) for old, new in (own.get("names") or {}).items()},
        colours={name: c for name, c in colours if re.fullmatch("#[0-9a-f]{6}", c)},
        colour_by=_name(own.get("colour_by")) or "",
        flipped=tuple(sorted({int(dimension) for dimension in own.get("flipped") or ()})),
        figures={view: _edits(edits or {}) for view, edits in figures.items()},
    )


def one_line(text: object) -> str:
    return " ".join(str(text or "").split())[:LONGEST_TEXT]


def _edits(own: Settings) -> FigureEdits:
    moved = (own.get("labels") or {}).items()
    labels = {key: (float(int(right)), float(int(down))) for key, (right, down) in moved}
    return FigureEdits(one_line(own.get("title")), _one_of(SIZES, own.get("size"), ""), labels)


def _one_of(known: Mapping[Any, Any], given: object, otherwise: Any) -> Any:
    return given if given in known else otherwise


def _name(given: object) -> str | None:
    return None if given is None else str(given)


def _fraction(value: object) -> float:
    """Without the dust that a slider's steps gather."""
    return round(float(str(value)), 9)
