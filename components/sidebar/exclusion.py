"""Leaving things out, and the bar that shows what is selected, filtered or left out."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, html
from dash.development.base_component import Component

from analysis.panel import Panel
from analysis.study.model import Study
from analysis.study.settings import NOUNS, SELECTION
from analysis.views.assessors.performance import movement
from components.kit import ids, live, widgets
from components.kit.state import CHECKED, COMPUTED, sets, toggles, watch
from components.server.page_state import PageState, settings_of
from components.server.studies import Studies

BAR = "selection"


def pickers(panel: Panel, whole: Panel) -> list[Component]:
    names = {"assessor": panel.assessors, "product": panel.products}
    names["attribute"] = whole.droppable
    words = {
        "assessor": "blocks" if panel.of_blocks else "assessors",
        "attribute": "attributes",
        "product": "rows" if panel.rules.rows_are_people else f"{panel.rules.product}s",
    }
    nouns = [
        noun for noun in NOUNS if names[noun] and (panel.rules.has_assessors or noun != "assessor")
    ]
    menus = [widgets.picker(f"without.{n}", names[n], f"Choose {words[n]}…") for n in nouns]
    return [html.H2("Leave out"), *menus]


def register(app: Dash, studies: Studies) -> Component:
    live.route(app, studies, "moved", _moved, meanwhile={"moved": {"text": ""}})
    app.clientside_callback(
        ClientsideFunction("panelmap", "toggle"),
        Output(ids.part("picker", ALL), "value"),
        Input(ids.part("picker", ALL), "value"),
    )
    watcher, changed = watch("selection", ("without", "only", *SELECTION))

    @app.callback(Output(BAR, "children"), changed)
    def show_selection(state: PageState | None) -> list[Component]:
        state = state or {}
        return [*_selected(state), *_filtered(state), *_left_out(state.get("without") or {})]

    return watcher


def _selected(state: PageState) -> list[Component]:
    groups: list[Component] = []
    for noun in SELECTION:
        if name := state.get(noun):
            clear = sets({noun: None})
            parts = [
                html.Span([f"Selected {noun} ", html.Strong(name)]),
                widgets.button("Leave out", clear | toggles(f"without.{noun}", name), "small"),
                widgets.button("Clear", clear, "small"),
            ]
            groups.append(html.Div(parts, className="selected"))
    return groups


def _filtered(state: PageState) -> list[Component]:
    only, hint = settings_of(state).only, "Take this filter off"
    chips = [
        widgets.button(
            str(one),
            CHECKED | sets({"only": [c for c in only if c != one] or None}),
            "chip",
            title=hint,
        )
        for one in only
    ]
    return [html.Div([html.Span("Only"), *chips], className="left-out")] if chips else []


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
    found = movement(study.classical(), study.with_everyone()) if study.method.listed else None
    return {"moved": {"text": f"{found.summary}." if found else ""}}
