"""The page's state: a small dictionary in the browser tab, holding a token and choices, no data.

Controls change it through the attributes that `sets`, `toggles` and `binds` give them, which
assets/state.js acts on. Each part of the page watches the fields that it depends on.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import Input, dcc, html
from dash.development.base_component import Component

from analysis.study.settings import ANALYSIS, KEYS, SELECTION
from components.server.page_state import STUDY

# What makes sense only for one reading of one file.
DERIVED = (
    *ANALYSIS,
    *SELECTION,
    "axes",
    "attribute",
    "trait",
    "comment",
    "term",
    "views",
    "enlarged",
    "pins",
)
# With a new file. The template and the anonymising stay, as they belong to the analyst.
FORGOTTEN = (
    *(key for key in (*DERIVED, *KEYS) if key != "report"),
    *("reading", "draft", "start", "tab", "numbers", "table", "uploads"),
    *("report.title", "report.order", "report.shown", "report.findings"),
    *("report.client", "report.objective", "report.date"),
)
# Which questions are analysed follows from these.
ANALYSED = (*STUDY, "questions", "method", "only", "without.attribute")
# What results follow from, beside the slider.
COMPUTED = (*ANALYSED, "without", "options", "rows", "stopped")
# On a control: the server is asked first, and if it refuses, the state stays as it was.
CHECKED: dict[str, Any] = {"data-checked": ""}


def sets(changes: Mapping[str, object]) -> dict[str, Any]:
    """On click, set these fields. A dotted name is a path, and None restores the default."""
    return {"data-set": json.dumps(changes)}


def toggles(field: str, item: str) -> dict[str, Any]:
    """On click, add the item to this list, or take it out."""
    return {"data-toggle": json.dumps([field, item])}


def binds(field: str) -> dict[str, Any]:
    """On change, set this field to the chosen option's value, which is JSON."""
    return {"data-field": field}


def clears(*fields: str) -> dict[str, Any]:
    """On change, also restore the defaults of these fields."""
    return {"data-clears": " ".join(fields)} if fields else {}


def flags(field: str) -> dict[str, Any]:
    """On click, turn this field on or off; `aria-checked` follows it."""
    return {"data-flag": field, "role": "switch"}


def watching(fields: Sequence[str], **target: object) -> dict[str, Any]:
    """While this element is on the page, send these fields to a Dash `store` or a live `route`.

    With `sized=True` the element's size goes with them. Those in `also` go too, but cause no call.
    Of a field that starts with "?", only whether it is set counts.
    A `lazy` part is not redrawn while the slider moves, but once it rests. An `eager` one
    does not wait for the cards, and a `late` one waits for their first drawing.
    One that is `opened` waits until it is in sight.
    """
    return {"data-watch": json.dumps({"fields": list(fields), **target})}


def watch(
    name: str, fields: Sequence[str], also: Sequence[str] = (), *, opened: bool = False
) -> tuple[Component, Input]:
    """An element for the layout, and an Input that fires when one of these fields changes."""
    store = f"{name}-state"
    declared = watching(fields, store=store, also=also, opened=opened)
    holder = html.Div(dcc.Store(store), hidden=True, **declared)
    return holder, Input(store, "data")
