"""Leaving out assessors and products, and the bar that shows what is selected or left out."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, html
from dash.development.base_component import Component

from analysis.panel import Panel
from analysis.study.model import Study
from analysis.views.assessors.performance import movement
from components.kit import ids, live, widgets
from components.kit.state import COMPUTED, sets, toggles, watch
from components.server.page_state import PageState
from components.server.studies import Studies

BAR = "selection"
NOUNS = ("assessor", "product")


def pickers(panel: Panel) -> list[Component]:
    names = {"assessor": panel.assessors, "product": panel.products}
    words = {
        "assessor": "assessors",
        "product": "rows" if panel.rules.rows_are_people else "products",
    }
    nouns = NOUNS if panel.rules.has_assessors else ("product",)
    menus = [widgets.picker(f"without.{n}", names[n], f"Choose {words[n]}…") for n in nouns]
    return [html.H2("Leave out"), *menus]


def register(app: Dash, studies: Studies) -> list[Component]:
    live.route(app, studies, "moved", _moved, meanwhile={"moved": {"text": ""}})
    app.clientside_callback(
        ClientsideFunction("panelmap", "toggle"),
        Output(ids.part("picker", ALL), "value"),
        Input(ids.part("picker", ALL), "value"),
    )
    watcher, changed = watch("selection", ("without", *NOUNS))

    @app.callback(Output(BAR, "children"), changed)
    def show_selection(state: PageState | None) -> list[Component]:
        return [*_selected(state or {}), *_left_out((state or {}).get("without") or {})]

    return [watcher]


def _selected(state: PageState) -> list[Component]:
    groups: list[Component] = []
    for noun in NOUNS:
        if name := state.get(noun):
            clear = sets({noun: None})
            parts = [
                html.Span([f"Selected {noun} ", html.Strong(name)]),
                widgets.button("Leave out", clear | toggles(f"without.{noun}", name), "small"),
                widgets.button("Clear", clear, "small"),
            ]
            groups.append(html.Div(parts, className="selected"))
    return groups


def _left_out(without: dict[str, Any]) -> list[Component]:
    chips = [
        widgets.button(
            name, toggles(f"without.{noun}", name), "chip", title=f"Put this {noun} back"
        )
        for noun in NOUNS
        for name in without.get(noun, ())
    ]
    restore = widgets.button("Put all back", sets({"without": None}), "small")
    moved = html.Span(className="live", **live.slot("moved"), **live.follows("moved", COMPUTED))
    parts = [html.Span("Left out"), *chips, moved, restore]
    return [html.Div(parts, className="left-out")] if chips else []


def _moved(study: Study, _state: PageState) -> live.Slots:
    found = movement(study.classical(), study.with_everyone())
    return {"moved": {"text": f"{found.summary}." if found else ""}}
