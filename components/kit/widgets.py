"""Small controls and messages that several parts of the page share."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.kit import ids
from components.kit.state import binds, flags, sets


def choices(labels: Mapping[Any, str], value: object) -> list[Component]:
    return [
        html.Option(label, value=json.dumps(key), selected=key == value)
        for key, label in labels.items()
    ]


def select(field: str, options: Sequence[Component], label: str, **more: Any) -> Component:
    """A native menu bound to a field of the state."""
    return html.Select(list(options), **binds(field), **aria(label=label), **more)


def picker(field: str, names: Sequence[str], prompt: str) -> Component:
    """A searchable list; each choice is added to the state's list, or taken out of it."""
    element = ids.part("picker", field)
    return dcc.Dropdown(
        list(names), id=element, placeholder=prompt, clearable=False, closeOnSelect=False
    )


def labelled(label: str, control: Component, hint: str | None = None) -> Component:
    return html.Label([html.Span(label), control], className="field", title=hint)


def switch(field: str, label: str, on: bool, hint: str | None = None) -> Component:
    attributes = sets({field: not on}) | aria(checked=str(on).lower(), label=label)
    return html.Button(label, className="switch", role="switch", title=hint, **attributes)


def button(label: str, action: Mapping[str, Any], style: str = "", **more: Any) -> Component:
    return html.Button(label, className=f"button {style}", **action, **more)


def feedback_sheets(style: str, **more: Any) -> Component:
    order = {"data-save": ".pdf", "data-feedback": ""}
    return button("Feedback sheets", order, style, title="A page for each assessor, as PDF", **more)


def popover(label: str, content: Sequence[Component], style: str = "") -> Component:
    body = html.Div(list(content), className="popover")
    return html.Details([html.Summary(label), body], className=f"menu {style}")


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def working(text: str, cancel: Component, fraction: float = 0.0) -> Component:
    """Progress; the bar has no end until the work reports one."""
    doing: dict[str, Any] = {"data-slot": "doing"}
    bar = html.Progress(value=str(fraction) if fraction else None, max=1, **aria(label=text))
    parts = [html.Span(text, **doing), bar, cancel]
    return html.Div(parts, className="working when-pending", role="status")


def retry_timer(element: str | dict[str, Any]) -> dcc.Interval:
    """Ticks once more each time that a callback raises its `max_intervals`."""
    return dcc.Interval(element, interval=60, n_intervals=0, max_intervals=0)


def flag(field: str, label: str) -> Component:
    """A switch that the browser turns by itself."""
    return html.Button(label, className="switch", **flags(field))


def row(*parts: Component) -> Component:
    return html.Div(list(parts), className="row")


def refusal() -> Component:
    """Where assets/state.js says why a checked choice was not made."""
    words = html.Div([html.Strong("The study stays as it was"), html.P()])
    return html.Div(
        [words, button("Close", sets({}))],
        "refusal",
        role="alert",
        hidden=True,
    )
