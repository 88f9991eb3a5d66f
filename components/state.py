"""The page's state: a small dictionary in the browser tab, holding a token and choices, no data.

Controls change it through the attributes that `sets`, `toggles` and `binds` give them, which
assets/state.js acts on. Each part of the page watches the fields that it depends on.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from dash import ClientsideFunction, Dash, Input, Output, State, dcc

from analysis.core.sparsity import STEPS
from analysis.figures.chart import Display
from analysis.methods.options import SPARSITY
from analysis.reading.plan import Choices
from components import ids
from components.server.studies import Request

PageState: TypeAlias = Mapping[str, Any]
STUDY = ("token", "reading")
ANALYSIS = (*STUDY, "without", "method", "options", "stopped")


def request_of(state: PageState) -> Request:
    without, reading = state.get("without") or {}, state.get("reading") or {}
    chosen = {key: tuple(v) if isinstance(v, list) else v for key, v in reading.items()}
    return Request(
        token=state.get("token"),
        choices=Choices(**chosen),
        without_assessors=tuple(without.get("assessor", ())),
        without_products=tuple(without.get("product", ())),
        method=state.get("method"),
        options=state.get("options") or {},
        sparsity=round(float(SPARSITY.parse(state.get("sparsity") or 0)) * STEPS) / STEPS,
        stopped=bool(state.get("stopped")),
    )


def display_of(state: PageState, products: tuple[str, ...]) -> Display:
    across, up = state.get("axes") or Display.axes
    width, height = state.get("size") or (Display.width, Display.height)
    return Display(
        axes=(max(int(across), 1), max(int(up), 1)),
        partials=bool(state.get("partials")),
        assessor=state.get("assessor"),
        product=state.get("product"),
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


def watch(app: Dash, name: str, fields: Sequence[str]) -> tuple[list[dcc.Store], Input]:
    """Stores for the layout, and an Input that fires only when one of these fields changes."""
    app.clientside_callback(
        ClientsideFunction("panelmap", "watch"),
        Output(f"{name}-state", "data"),
        Input(ids.STATE, "data"),
        State(f"{name}-fields", "data"),
        State(f"{name}-state", "data"),
    )
    stores = [dcc.Store(f"{name}-state"), dcc.Store(f"{name}-fields", data=list(fields))]
    return stores, Input(f"{name}-state", "data")
