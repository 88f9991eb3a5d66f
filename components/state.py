"""The page's state: a small dictionary in the browser tab, holding a token and choices, no data.

Controls change it through the attributes that `sets`, `toggles` and `binds` give them, which
assets/state.js acts on. Each part of the page watches the fields that it depends on.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias
from urllib.parse import unquote

from dash import Input, dcc, html
from dash.development.base_component import Component

from analysis.core.sparsity import STEPS
from analysis.figures.chart import Display
from analysis.figures.confidence import ELLIPSES
from analysis.figures.joint_map import SCALINGS
from analysis.methods.options import SPARSITY
from analysis.reading.plan import Choices
from analysis.study import Setup
from components.server.studies import Request

PageState: TypeAlias = Mapping[str, Any]
STUDY = ("token", "reading")
# What makes sense only for one reading of one file.
DERIVED = (
    "without",
    "method",
    "options",
    "sparsity",
    "rows",
    "axes",
    "assessor",
    "product",
    "attribute",
    "trait",
    "enlarged",
)
ANALYSIS = (*STUDY, "without", "method", "options", "rows", "stopped")


def request_of(state: PageState) -> Request:
    without, reading = state.get("without") or {}, dict(state.get("reading") or {})
    rows = state.get("rows") or {}
    files = [reading.pop(f"{extra}_file", None) for extra in ("products", "liking")]
    roles = {unquote(key[1:]): role for key, role in reading.pop("roles", {}).items()}
    roles |= {group: "group"} if (group := reading.pop("group", None)) else {}
    setup = Setup(
        without_assessors=tuple(without.get("assessor", ())),
        without_products=tuple(without.get("product", ())),
        method=state.get("method"),
        options=state.get("options") or {},
        sparsity=round(float(str(SPARSITY.parse(state.get("sparsity") or 0))) * STEPS) / STEPS,
        row_sparsity="auto" if rows.get("auto") else round(float(rows.get("sparsity", 0)), 1),
    )
    return Request(
        token=state.get("token"),
        choices=Choices(**reading, roles=roles),
        products_file=files[0],
        liking_file=files[1],
        setup=setup,
        stopped=bool(state.get("stopped")),
        refining=bool(state.get("refining")),
    )


def display_of(state: PageState, products: tuple[str, ...]) -> Display:
    across, up = state.get("axes") or Display.axes
    width, height = state.get("size") or (Display.width, Display.height)
    return Display(
        axes=(max(int(across), 1), max(int(up), 1)),
        partials=bool(state.get("partials")),
        ellipses=state["ellipses"] if state.get("ellipses") in ELLIPSES else Display.ellipses,
        unjoined=bool(state.get("unjoined")),
        scaling=state["scaling"] if state.get("scaling") in SCALINGS else Display.scaling,
        assessor=state.get("assessor"),
        product=state.get("product"),
        attribute=state.get("attribute"),
        trait=state.get("trait"),
        measure=state.get("measure") or Display.measure,
        width=min(max(int(width), 300), 4000),
        height=min(max(int(height), 220), 4000),
        products=products,
    )


def sets(changes: Mapping[str, object]) -> dict[str, Any]:
    """On click, set these fields. A dotted name is a path, and None restores the default."""
    return {"data-set": json.dumps(changes)}


def toggles(field: str, item: str) -> dict[str, Any]:
    """On click, add the item to this list, or take it out."""
    return {"data-toggle": json.dumps([field, item])}


def binds(field: str) -> dict[str, Any]:
    """On change, set this field to the chosen option's value, which is JSON."""
    return {"data-field": field}


def flags(field: str) -> dict[str, Any]:
    """On click, turn this field on or off; `aria-checked` follows it."""
    return {"data-flag": field, "role": "switch"}


def watching(fields: Sequence[str], **target: object) -> dict[str, Any]:
    """While this element is on the page, send these fields to a Dash `store` or a live `route`.

    With `sized=True` the element's size goes with them.
    """
    return {"data-watch": json.dumps({"fields": list(fields), **target})}


def watch(name: str, fields: Sequence[str]) -> tuple[Component, Input]:
    """An element for the layout, and an Input that fires when one of these fields changes."""
    store = f"{name}-state"
    holder = html.Div(dcc.Store(store), hidden=True, **watching(fields, store=store))
    return holder, Input(store, "data")
