"""The page's state: a small dictionary in the browser tab, holding a token and choices, no data.

Controls change it through the attributes that `sets`, `toggles` and `binds` give them, which
assets/state.js acts on. Each part of the page watches the fields that it depends on.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, TypeAlias
from urllib.parse import quote, unquote

from dash import Input, dcc, html
from dash.development.base_component import Component

from analysis.reading.flags import ReadingFlags
from analysis.study.saved import Saved
from analysis.study.settings import KEYS, Settings, setup_of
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
    "pins",
)
ANALYSIS = (*STUDY, "without", "method", "options", "rows", "stopped")


def request_of(state: PageState) -> Request:
    reading = dict(state.get("reading") or {})
    files = [reading.pop(f"{extra}_file", None) for extra in ("products", "liking")]
    roles = {unquote(key[1:]): role for key, role in reading.pop("roles", {}).items()}
    roles |= {group: "group"} if (group := reading.pop("group", None)) else {}
    return Request(
        token=state.get("token"),
        choices=ReadingFlags(**reading, roles=roles),
        products_file=files[0],
        liking_file=files[1],
        setup=setup_of(state),
        stopped=bool(state.get("stopped")),
        refining=bool(state.get("refining")),
    )


def settings_of(state: PageState) -> Settings:
    return {key: state[key] for key in KEYS if state.get(key) is not None}


def state_of(saved: Saved, tokens: Mapping[str, str], *, as_read: bool) -> dict[str, Any]:
    """The page of a saved study, whose files have these tokens."""
    reading = {
        name: v for name, v in asdict(saved.origin.choices).items() if v not in (None, "estimate")
    }
    roles = reading.pop("roles")
    if group := next((name for name in roles if roles[name] == "group"), None):
        reading["group"] = group
    own = {role_key(name): role for name, role in roles.items() if role != "group"}
    reading |= {"roles": own} if own else {}
    reading |= {f"{role}_file": tokens[role] for role in tokens.keys() & {"products", "liking"}}
    report = {**(saved.settings.get("report") or {}), "template": tokens.get("template")}
    opened = {"token": tokens["data"], "reading": reading if as_read and reading else None}
    return {**settings_of(saved.settings), "report": report, **opened}


def role_key(column: str) -> str:
    """A dot would be taken for a step in a field's path."""
    return f"c{quote(column, safe='').replace('.', '%2E')}"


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

    With `sized=True` the element's size goes with them. Those in `also` go too, but cause no call.
    A `lazy` part is not redrawn while the slider moves, but once it rests.
    """
    return {"data-watch": json.dumps({"fields": list(fields), **target})}


def watch(name: str, fields: Sequence[str]) -> tuple[Component, Input]:
    """An element for the layout, and an Input that fires when one of these fields changes."""
    store = f"{name}-state"
    holder = html.Div(dcc.Store(store), hidden=True, **watching(fields, store=store))
    return holder, Input(store, "data")
