"""Parts of the page that follow the slider: cards, the kept list, notes and tables.

Dash lays such a part out with named slots, and assets/live.js fills them from a plain route. The
same slider step through Dash callbacks took twice the 100 ms that feel immediate, nearly all of it
in the browser. A reply maps each slot to its `text`, `figure`, `table`, `lines`
or another key of FILLERS there. A reply with `more` lacks the tests, and
is asked again.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd
from dash import Dash, html
from dash.development.base_component import Component
from flask import Response, request

from analysis.errors import MissingInputError, PanelError
from analysis.report.statement import Statement
from analysis.report.wording import cell_text, heading
from analysis.study.model import Study
from analysis.views.claims import basis_of
from components.kit import widgets
from components.kit.state import sets, watching
from components.server.errors import PendingError
from components.server.jobs.scheduler import WAIT
from components.server.jobs.turns import taking_turns
from components.server.logs import UNEXPECTED, log_failure
from components.server.page_state import PageState
from components.server.studies import Studies

Slots: TypeAlias = dict[str, dict[str, Any]]
Options: TypeAlias = Sequence[tuple[Any, str]]  # each value with its label
MOST_ROWS, MOST_COLUMNS = 300, 60


def slot(name: str) -> dict[str, Any]:
    return {"data-slot": name}


def follows(name: str, fields: Sequence[str], **more: object) -> dict[str, Any]:
    """Ask route `name` again whenever these fields change. Goes on or inside a `.live` element."""
    return watching(fields, route=f"_live/{name}", **more)


def mirrors(field: str) -> dict[str, Any]:
    """In sight only while this field is set."""
    return {"data-while": field}


def box(path: Sequence[str], label: str, default: str, kind: str = "text") -> dict[str, str]:
    """A text or colour box for the `boxes` of a slot. The browser fills in its value."""
    return {"field": json.dumps(path), "label": label, "fallback": default, "type": kind}


def explained(error: Exception, name: str) -> str:
    """What the analyst is told. A fault of Panelmap's own goes to the log."""
    if isinstance(error, PanelError):
        return str(error)
    log_failure(f"Serving {name}", error)
    return UNEXPECTED


def plain_route(
    app: Dash, name: str, answer: Callable[[PageState], dict[str, Any]], *, meanwhile: Slots
) -> None:
    """Serve an answer that has `slots`; or, while there is none, the reason and `meanwhile`."""

    @taking_turns()
    def reply() -> Response:
        state = request.get_json()
        try:
            content = {"status": "ready"} | answer(state)
        except PendingError as pending:
            status = "stopped" if state.get("stopped") else "pending"
            slots = meanwhile | {"doing": {"text": pending.reason or "Computing"}}
            content = {"status": status, "fraction": pending.fraction, "slots": slots}
            content |= {"brief": True} if pending.brief else {}
        except Exception as error:
            text = explained(error, name)
            status = "lacking" if isinstance(error, MissingInputError) else "failed"
            content = {"status": status, "slots": meanwhile | {"error": {"text": text}}}
        return Response(json.dumps(content, allow_nan=False), mimetype="application/json")

    app.server.add_url_rule(f"/_live/{name}", name, reply, methods=["POST"])


def route(
    app: Dash,
    studies: Studies,
    name: str,
    content: Callable[[Study, PageState], Slots],
    *,
    meanwhile: Slots | None = None,
    patient: bool = False,
    wait: float = WAIT,
) -> None:
    """Serve the slots of a part that shows the open study. A `patient` one waits for tests."""

    def answer(state: PageState) -> dict[str, Any]:
        study = studies.open(state, hurried=not (patient or state.get("refining")), wait=wait)
        slots = content(study, state)
        return {"slots": slots, "more": bool(study.runner.lacking and not state.get("stopped"))}

    plain_route(app, name, answer, meanwhile=meanwhile or {})


def status(cancel: Mapping[str, object] | None = None) -> Component:
    """Covers a part while it has nothing current to show."""
    resume = widgets.button("Resume", sets({"stopped": None}))
    parts = [
        widgets.working("Computing", widgets.button("Cancel", sets(cancel or {"stopped": True}))),
        html.Div(["Cancelled.", resume], className="working when-stopped"),
        html.P(className="when-failed", role="alert", **slot("error")),
    ]
    return html.Div(parts, className="status")


def menu(field: str, name: str, label: str, **more: Any) -> Component:
    """A menu whose options come from `menu_slot`."""
    return widgets.select(field, [], label, hidden=True, **slot(name), **more)


def menu_slot(labels: Mapping[Any, str] | Options, chosen: object) -> dict[str, Any]:
    pairs = labels.items() if isinstance(labels, Mapping) else labels
    options = [(label, json.dumps(value), value == chosen) for value, label in pairs]
    return {"options": options, "hidden": len(options) < 2}


def table_holder() -> Component:
    table = html.Div(className="table", tabIndex=0, **slot("table"))
    parts = [table, html.P(**slot("cut"))]
    return html.Div(parts, className="numbers", hidden=True, **slot("numbers"))


def table_slots(table: pd.DataFrame) -> Slots:
    """The top left of a table, and a word on what is not shown."""
    corner = table.iloc[:MOST_ROWS, :MOST_COLUMNS]
    levels = corner.index.nlevels
    rows = [
        [*map(str, label if levels > 1 else [label]), *map(cell_text, cells)]
        for label, *cells in corner.itertuples(name=None)
    ]
    head = [*(str(name or "") for name in corner.index.names), *map(heading, corner.columns)]
    cut = (
        f"Showing {len(corner):,} of {len(table):,} rows and {corner.shape[1]:,} of "
        f"{table.shape[1]:,} columns. The CSV download has them all."
    )
    return {
        "numbers": {"hidden": False},
        "table": {"table": {"head": head, "rows": rows, "labels": levels}},
        "cut": {"text": cut if corner.shape != table.shape else ""},
    }


def field_menu(field: str, name: str, label: str, **more: Any) -> Component:
    """A labelled menu, which the slot `name`-field can hide."""
    return html.Div(
        widgets.labelled(label, menu(field, name, label, **more)), **slot(f"{name}-field")
    )


def finding_row(label: str, statement: Statement) -> dict[str, Any]:
    """For the `findings` of a slot: a sentence that the analyst can rewrite in its place."""
    row = {"label": label, "text": statement.text, "test": basis_of(statement.finding)}
    kept = {"key": statement.key, "stamp": statement.stamp, "stale": statement.stale}
    return row | kept | {"original": statement.finding.on_paper if statement.own else ""}


def file_chip(name: str, *fields: str) -> Component:
    """The name of an added file, which a click removes."""
    remove = sets(dict.fromkeys(fields))
    return widgets.button("", remove, "chip", title="Remove", hidden=True, **slot(name))
