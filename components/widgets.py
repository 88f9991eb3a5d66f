"""Small controls and messages that several parts of the page share."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from dash import dcc, html
from dash.dcc.express import send_bytes
from dash.development.base_component import Component

from analysis.export.tables import table_csv
from components.state import binds, sets

MOST_ROWS, MOST_COLUMNS = 150, 30


def choices(labels: Mapping[Any, str], value: object) -> list[Component]:
    return [
        html.Option(label, value=json.dumps(key), selected=key == value)
        for key, label in labels.items()
    ]


def select(field: str, options: Sequence[Component], label: str) -> Component:
    """A native menu bound to a field of the state."""
    return html.Select(list(options), **binds(field), **aria(label=label))


def labelled(label: str, control: Component, hint: str | None = None) -> Component:
    return html.Label([html.Span(label), control], className="field", title=hint)


def switch(field: str, label: str, on: bool, hint: str | None = None) -> Component:
    attributes = sets({field: not on}) | aria(checked=str(on).lower(), label=label)
    return html.Button(label, className="switch", role="switch", title=hint, **attributes)


def button(label: str, action: Mapping[str, Any], style: str = "", **more: Any) -> Component:
    return html.Button(label, className=f"button {style}", **action, **more)


def popover(label: str, content: Sequence[Component], style: str = "") -> Component:
    body = html.Div(list(content), className="popover")
    return html.Details([html.Summary(label), body], className=f"menu {style}")


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def working(text: str, fraction: float, cancel: Component) -> Component:
    """Progress; the bar has no end until the work reports one."""
    bar = html.Progress(value=str(fraction) if fraction else None, max=1, **aria(label=text))
    return html.Div([html.Span(text), bar, cancel], className="working", role="status")


def retry_timer(element: str | dict[str, Any]) -> dcc.Interval:
    """Ticks once more each time that a callback raises its `max_intervals`."""
    return dcc.Interval(element, interval=60, n_intervals=0, max_intervals=0)


def number_table(table: pd.DataFrame) -> list[Component]:
    """The top left of a table, and a word on what is not shown."""
    corner = table.iloc[:MOST_ROWS, :MOST_COLUMNS]
    cut = f"Showing {len(corner):,} of {len(table):,} rows and {corner.shape[1]:,} of "
    cut += f"{table.shape[1]:,} columns. The CSV download has them all."
    levels = corner.index.nlevels
    rows = [
        [*map(str, label if levels > 1 else [label]), *map(_cell, cells)]
        for label, *cells in corner.itertuples(name=None)
    ]
    head = [*(str(name or "") for name in corner.index.names), *map(str, corner.columns)]
    return [cell_table(head, rows, levels), html.P(cut if corner.shape != table.shape else None)]


def cell_table(head: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> Component:
    """A table that assets/table.js builds: Dash needs seconds for thousands of cells.

    The first `labels` cells of a row name it. A cell is text, or [text, class, hover text].
    """
    content: dict[str, Any] = {"data-table": json.dumps([list(head), list(rows), labels])}
    return html.Div(className="table", tabIndex=0, role="region", **content, **aria(label="Table"))


def csv_file(table: pd.DataFrame, stem: str) -> Any:
    """The `data` of a Download."""
    return send_bytes(table_csv(table), f"{stem}.csv", "text/csv")


def _cell(value: object) -> str:
    if not isinstance(value, float | np.floating):
        return str(value)
    if np.isnan(value):
        return ""
    return f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
