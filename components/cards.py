"""One card a view: its figure, finding, help, numbers and downloads. One callback serves all."""

import hashlib
import json
from typing import Any

from dash import MATCH, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.errors import PanelError
from analysis.figures import theme
from analysis.figures.chart import Chart, Display
from analysis.figures.product_map import product_map
from analysis.figures.views import VIEWS, View
from components import ids, widgets
from components.server.jobs import PendingError
from components.server.studies import Studies, Study
from components.state import ANALYSIS, PageState, display_of, request_of, sets

# Panel data is confidential: nothing in a figure may offer to send it anywhere.
GRAPH: Any = {"displayModeBar": False, "showSendToCloud": False, "doubleClick": False}


def card(name: str, study: Study, *, enlarged: bool = False, style: str = "") -> Component:
    view = VIEWS[name]
    fields = [*ANALYSIS, *view.uses, f"numbers.{name}"]
    fields += ["sparsity"] if "result" in view.sources else []
    size = sets({"enlarged": None if enlarged else name})
    actions = [
        widgets.popover("How to read", [html.P(view.guide)]),
        html.Div(id=ids.part("numbers-switch", name)),
        widgets.popover("Download", _downloads(name, study), "downloads"),
        widgets.button("Close" if enlarged else "Enlarge", size, "quiet"),
    ]
    graph = dcc.Graph(
        ids.part("graph", name), figure=theme.message(""), config=GRAPH, responsive=True
    )
    named: dict[str, Any] = {"data-view": name}
    return html.Article(
        [
            html.H2(view.title, ids.part("title", name)),
            html.P(id=ids.part("finding", name), className="finding"),
            html.Div(
                [
                    graph,
                    html.Div(id=ids.part("numbers", name), className="numbers"),
                    html.Div(id=ids.part("status", name), className="status"),
                ],
                ids.part("plot", name),
                className="plot",
            ),
            html.Footer([html.Div(id=ids.part("tools", name), className="tools"), *actions]),
            dcc.Store(ids.part("fields", name), data=fields),
            dcc.Store(ids.part("request", name)),
            dcc.Store(ids.part("shown", name), data={}),
            dcc.Download(ids.part("file", name)),
            widgets.retry_timer(ids.part("timer", name)),
        ],
        className=f"card {'enlarged' if enlarged else 'wide' if view.wide else style}",
        **named,
    )


def draw(study: Study, name: str, display: Display) -> Chart:
    view = VIEWS[name]
    return view.draw(*(study.source(source) for source in view.sources), display)


def register(app: Dash, studies: Studies) -> None:
    def each(role: str) -> dict[str, Any]:
        return ids.part(role, MATCH)

    app.clientside_callback(
        ClientsideFunction("panelmap", "request"),
        Output(each("request"), "data"),
        Input(ids.STATE, "data"),
        Input(ids.VIEWPORT, "data"),
        Input(each("fields"), "data"),
        State(each("request"), "data"),
        State(each("request"), "id"),
    )
    app.clientside_callback(
        ClientsideFunction("panelmap", "pick"),
        Input(each("graph"), "clickData"),
        State(each("graph"), "figure"),
        prevent_initial_call=True,
    )
    parts = {
        "title": Output(each("title"), "children"),
        "finding": Output(each("finding"), "children"),
        "status": Output(each("status"), "children"),
        "tools": Output(each("tools"), "children"),
        "numbers": Output(each("numbers"), "children"),
        "switch": Output(each("numbers-switch"), "children"),
        "style": Output(each("plot"), "style"),
    }

    @app.callback(
        output=parts
        | {
            "figure": Output(each("graph"), "figure"),
            "shown": Output(each("shown"), "data"),
            "ticks": Output(each("timer"), "max_intervals"),
        },
        inputs=[Input(each("request"), "data"), Input(each("timer"), "n_intervals")],
        state=[State(each("shown"), "data"), State(each("request"), "id")],
    )
    def show(state: PageState | None, ticks: int, before: dict[str, str], own: Any) -> Any:
        if not state:
            raise PreventUpdate
        content = _content(studies, own["name"], state, ticks)
        # Sending a part again redraws it, which costs time and takes the keyboard's focus.
        marks = {part: _mark(content[part]) for part in parts if part in content}
        fresh = {part: content[part] for part in content if before.get(part, "") != marks.get(part)}
        unchanged = dict.fromkeys([*parts, "figure", "ticks"], no_update)
        return unchanged | fresh | {"shown": before | marks}

    @app.callback(
        Output(each("file"), "data"),
        Input(each("csv"), "n_clicks"),
        State(each("request"), "data"),
        prevent_initial_call=True,
    )
    def download_numbers(clicks: int | None, state: PageState) -> Any:
        if not clicks:
            raise PreventUpdate
        name = ctx.triggered_id["name"]
        try:
            study = studies.open(request_of(state))
            chart = draw(study, name, display_of(state, study.panel.products))
        except (PendingError, PanelError):  # the card says why, and hides this menu meanwhile
            raise PreventUpdate from None
        return widgets.csv_file(chart.table, study.file_stem(name))


def _content(studies: Studies, name: str, state: PageState, ticks: int) -> dict[str, Any]:
    view, as_numbers = VIEWS[name], bool(state.get(f"numbers.{name}"))
    try:
        study = studies.open(request_of(state))
        display = display_of(state, study.panel.products)
        chart = draw(study, name, display)
    except PendingError as pending:
        if state.get("stopped"):
            resume = widgets.button("Resume", sets({"stopped": None}))
            return {"finding": "", "status": html.Div(["Cancelled.", resume], className="working")}
        cancel = widgets.button("Cancel", sets({"stopped": True}))
        status = widgets.working("Computing", pending.fraction, cancel)
        return {"finding": "", "status": status, "ticks": ticks + 1}
    except PanelError as error:
        status = html.P(str(error), role="alert")
        return {"finding": "", "status": status, "figure": theme.message(""), "numbers": None}
    flip = sets({f"numbers.{name}": None if as_numbers else True})
    return {
        "figure": chart.figure,
        "title": f"{view.title} · {study.result().title}" if view.draw is product_map else view.title,
        "finding": chart.finding,
        "status": None,
        "tools": _tools(view, chart, display),
        "numbers": widgets.number_table(chart.table) if as_numbers else None,
        "switch": widgets.button("Figure" if as_numbers else "Numbers", flip, "quiet"),
        "style": {"height": chart.height} if chart.height else {},
    }


def _tools(view: View, chart: Chart, display: Display) -> list[Component]:
    tools = []
    if chart.dimensions > 1:
        names = {number: f"Dim {number}" for number in range(1, chart.dimensions + 1)}
        across, up = display.shown_axes(chart.dimensions)
        for label, axis, pairs in (
            ("Horizontal axis", across, {n: (n, across if n == up else up) for n in names}),
            ("Vertical axis", up, {n: (up if n == across else across, n) for n in names}),
        ):
            options = widgets.choices({pairs[n]: names[n] for n in names}, pairs[axis])
            tools.append(widgets.select("axes", options, label))
    if "partials" in view.uses:
        hint = "Show where each assessor puts each product"
        tools.append(widgets.switch("partials", "Assessors", display.partials, hint))
    return tools


def _downloads(name: str, study: Study) -> list[Component]:
    def picture(label: str, extension: str) -> Component:
        return widgets.button(label, {"data-save": f"{study.file_stem(name)}.{extension}"}, "quiet")

    numbers = html.Button("Numbers (CSV)", ids.part("csv", name), className="button quiet")
    return [
        picture("Picture (PNG, 300 dpi)", "png"),
        picture("Vector drawing (SVG)", "svg"),
        numbers,
    ]


def _mark(content: Any) -> str:
    text = json.dumps(content, default=lambda component: component.to_plotly_json())
    return hashlib.sha256(text.encode()).hexdigest()[:12]
