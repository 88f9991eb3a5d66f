"""The Data tab, and the notes on whatever was guessed, dropped or filled in."""

from typing import Any

import pandas as pd
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.errors import PanelError, listing
from analysis.panel import KIND_NAMES, SINGLE_TABLE, WITH_ATTRIBUTES
from components import ids, widgets
from components.server.jobs import PendingError
from components.server.studies import Studies, Study
from components.state import ANALYSIS, PageState, request_of, watch

NAME = "Data"
NOTES, NOTES_TIMER = "notes", "notes-timer"
TABLE, TIMER, CSV, FILE = "data-table", "data-timer", "data-csv", "data-file"
AS_READ = "scores_as_read"
MOST_LISTED = 200


def data_tab(study: Study) -> list[Component]:
    panel = study.panel
    facts = {
        "Kind of data": KIND_NAMES[panel.kind],
        "Products": listing(panel.products, MOST_LISTED),
    }
    if panel.kind not in SINGLE_TABLE:
        facts["Assessors"] = listing(panel.assessors, MOST_LISTED)
    if panel.kind in WITH_ATTRIBUTES:
        facts["Attributes"] = listing(panel.attributes, MOST_LISTED)
    if panel.ignored:
        facts["Not analysed"] = listing(panel.ignored, MOST_LISTED)
    terms = [part for term, text in facts.items() for part in (html.Dt(term), html.Dd(text))]
    download = html.Button("Download CSV", CSV, className="button small")
    tables = [html.Div([html.H2("Every table"), download], className="row"), html.Div(id=TABLE)]
    return [
        html.Article([html.H2("What was read"), html.Dl(terms)], className="card wide text"),
        html.Article(
            [*tables, widgets.retry_timer(TIMER), dcc.Download(FILE)], className="card wide text"
        ),
    ]


def notes() -> Component:
    return html.Div([html.Div(id=NOTES), widgets.retry_timer(NOTES_TIMER)], className="notes")


def register(app: Dash, studies: Studies) -> list[dcc.Store]:
    noted, analysis_changed = watch(app, "notes", ANALYSIS)
    tabled, table_changed = watch(app, "tables", (*ANALYSIS, "sparsity", "table"))

    @app.callback(
        Output(NOTES, "children"),
        Output(NOTES_TIMER, "max_intervals"),
        analysis_changed,
        Input(NOTES_TIMER, "n_intervals"),
    )
    def show_notes(state: PageState | None, ticks: int) -> tuple[Any, Any]:
        try:
            study = studies.open(request_of(state or {}))
            results = [study.classical(), *([study.segments()] if study.has_segments else [])]
        except PendingError:
            return None, no_update if (state or {}).get("stopped") else ticks + 1
        except PanelError:
            return None, no_update
        return _note_list(list(dict.fromkeys(n for r in results for n in r.notes))), no_update

    @app.callback(
        Output(TABLE, "children"),
        Output(TIMER, "max_intervals"),
        table_changed,
        Input(TIMER, "n_intervals"),
    )
    def show_table(state: PageState, ticks: int) -> tuple[Any, Any]:
        try:
            names, name, table = _chosen_table(studies.open(request_of(state)), state)
        except PendingError:
            return html.P("Computing…"), no_update if state.get("stopped") else ticks + 1
        except PanelError as error:
            return html.P(str(error), role="alert"), no_update
        labels = {key: key.replace("_", " ").capitalize().replace("Rv", "RV") for key in names}
        menu = widgets.select("table", widgets.choices(labels, name), "Table")
        return [menu, *widgets.number_table(table)], no_update

    @app.callback(
        Output(FILE, "data"),
        Input(CSV, "n_clicks"),
        State(ids.STATE, "data"),
        prevent_initial_call=True,
    )
    def download_table(clicks: int | None, state: PageState) -> Any:
        if not clicks:
            raise PreventUpdate
        try:
            study = studies.open(request_of(state))
            _, name, table = _chosen_table(study, state)
        except (PendingError, PanelError):
            raise PreventUpdate from None
        return widgets.csv_file(table, study.file_stem(name))

    return noted + tabled


def _note_list(texts: list[str]) -> Component | None:
    if not texts:
        return None
    count = html.Strong(f"{len(texts)} notes" if texts[1:] else "Note")
    items = html.Ul([html.Li(text) for text in texts])
    return html.Details([html.Summary([count, html.Span(texts[0])]), items])


def _chosen_table(study: Study, state: PageState) -> tuple[list[str], str, pd.DataFrame]:
    tables = study.result().tables
    name = state.get("table")
    if name in tables:
        return [AS_READ, *tables], str(name), tables[str(name)]
    return [AS_READ, *tables], AS_READ, study.panel.long_table()
