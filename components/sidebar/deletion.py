"""Delete study: the upload, the files added to it, and every result, at once."""

from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from analysis.notes import counted
from components.kit import live, widgets
from components.server.page_state import PageState, settings_of, tokens_of
from components.server.studies import Studies


def section(keep_days: int) -> Component:
    kept = f"Panelmap keeps its copy of this study for {counted(keep_days, 'day')} after last use."
    sure = widgets.button("Delete it for good", {"data-delete": ""}, "small danger")
    warning = html.P("Its files and results go at once. Save the study first if you want it back.")
    parts = [html.Summary("Delete study"), warning, sure]
    return html.Section([html.P(kept, className="hint"), html.Details(parts, "deletion")])


def register(app: Dash, studies: Studies) -> None:
    def delete(state: PageState) -> dict[str, Any]:
        template = settings_of(state).part("report").get("template")
        for token in (template, *(state.get("uploads") or ()), *tokens_of(state).values()):
            studies.uploads.remove(token)
        return {"slots": {}}

    live.plain_route(app, "delete", delete, meanwhile={})
