"""One card a view: its figure, finding, help, numbers and downloads."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Dash, html
from dash.development.base_component import Component

from analysis.errors import PanelError
from analysis.figures.chart import Chart, Display
from analysis.figures.confidence import ELLIPSES
from analysis.figures.joint_map import SCALINGS
from analysis.figures.view import View
from analysis.figures.views import VIEWS
from components import live, widgets
from components.server.studies import OpenStudy, Studies
from components.state import ANALYSIS, PageState, display_of, flags, sets

SWITCHES = {
    "partials": "Each assessor's points",
    "unjoined": "Hide the lines between similar products",
}
FORMATS = {"png": "Picture (PNG, 300 dpi)", "svg": "Vector drawing (SVG)", "csv": "Numbers (CSV)"}


def card(name: str, style: str) -> Component:
    view = VIEWS[name]
    fields = [*ANALYSIS, *view.uses, f"numbers.{name}"]
    fields += ["sparsity"] if {"result", "validated"} & set(view.sources) else []
    plot = html.Div(
        [html.Div(className="figure", **live.slot("figure")), live.table_holder(), live.status()],
        className="plot",
        **live.slot("plot"),
        **live.follows(name, fields, sized=True),
    )
    downloads = [widgets.button(text, {"data-save": to}, "quiet") for to, text in FORMATS.items()]
    size = sets({"enlarged": None if style == "enlarged" else name})
    footer = [
        html.Div(_tools(view), className="tools"),
        widgets.popover("How to read", [html.P(view.guide)]),
        widgets.button("Numbers", flags(f"numbers.{name}"), "quiet"),
        widgets.popover("Download", downloads, "downloads"),
        widgets.button("Close" if style == "enlarged" else "Enlarge", size, "quiet resize"),
    ]
    title = html.H2([view.title, html.Span(**live.slot("method"))])
    finding, actions = (html.P(className=n, **live.slot(n)) for n in ("finding", "actions"))
    named: dict[str, Any] = {"data-view": name}
    return html.Article(
        [title, finding, actions, plot, html.Footer(footer)],
        key=name,
        className=f"card live {style}",
        **named,
        **live.slot("card"),
    )


def register(app: Dash, studies: Studies) -> None:
    for name in VIEWS:
        live.route(
            app,
            studies,
            name,
            partial(_content, name),
            numbers=partial(_numbers, name),
            meanwhile={"card": {"hidden": False}, "finding": {"text": ""}},
        )


def _draw(name: str, study: OpenStudy, state: PageState) -> tuple[Chart, Display]:
    if name not in study.views:  # the method has changed, and this card is about to go
        raise PanelError("")
    display = display_of(state, study.panel.products)
    return (replace(study, hurried=False) if VIEWS[name].patient else study).chart(
        name, display
    ), display


def _numbers(name: str, study: OpenStudy, state: PageState) -> pd.DataFrame:
    return _draw(name, study, state)[0].table


def _content(name: str, study: OpenStudy, state: PageState) -> live.Slots:
    chart, display = _draw(name, study, state)
    if chart.needless:
        return {"card": {"hidden": True}}
    as_numbers = state.get(f"numbers.{name}")
    return {
        "card": {"hidden": False},
        "method": {"text": f" · {study.result().title}" if VIEWS[name].names_method else ""},
        "finding": {"text": chart.finding},
        **_axis_menus(chart, display),
        "scaling": live.menu_slot(SCALINGS, display.scaling),
        "ellipses": live.menu_slot(ELLIPSES, display.ellipses),
        **{field: live.menu_slot(*menu) for field, menu in chart.menus.items()},
        "actions": {
            "buttons": [(f"Leave out {who}", ["without.assessor", who]) for who in chart.suspects]
        },
        **(live.table_slots(chart.table) if as_numbers else {"numbers": {"hidden": True}}),
        "plot": {"height": chart.height},
        "figure": {"figure": chart.figure},
    }


def _tools(view: View) -> list[Component]:
    tools = []
    if "axes" in view.uses:
        tools += [
            live.menu("axes", "across", "Horizontal axis"),
            live.menu("axes", "up", "Vertical axis"),
        ]
    tools += [live.menu(field, field, label) for field, label in view.menus.items()]
    if "scaling" in view.uses:
        tools.append(live.menu("scaling", "scaling", "Scaling"))
    shown: list[Component] = [
        html.Button(label, className="switch", **flags(field))
        for field, label in SWITCHES.items()
        if field in view.uses
    ]
    if "ellipses" in view.uses:
        shown.append(widgets.labelled("Ellipses", live.menu("ellipses", "ellipses", "Ellipses")))
    return [*tools, widgets.popover("Show", shown, "show")] if shown else tools


def _axis_menus(chart: Chart, display: Display) -> live.Slots:
    """Choosing the dimension that is on the other axis swaps the two."""
    shown = across, up = tuple(display.shown_axes(max(chart.dimensions, 2)))
    numbers = range(1, chart.dimensions + 1)
    return {
        "across": live.menu_slot(
            {(n, across if n == up else up): f"Dim {n}" for n in numbers}, shown
        ),
        "up": live.menu_slot(
            {(up if n == across else across, n): f"Dim {n}" for n in numbers}, shown
        ),
    }
