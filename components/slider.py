"""The sparsity slider, and the list of who still defines each dimension."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from analysis.core.sparsity import STEPS
from analysis.errors import PanelError
from analysis.methods.method import Result
from components import ids, widgets
from components.server.jobs import PendingError
from components.server.studies import Studies, Study
from components.state import ANALYSIS, PageState, request_of, sets, watch

SECTION, HINT, VALUE = "sparsity-section", "sparsity-hint", "sparsity-value"
BEST, KEPT, TIMER = "sparsity-best", "kept", "kept-timer"
MOST_NAMED = 12
SHARES = {"product": "contributions"}


def sparsity_slider() -> Component:
    marks = {0: {"label": "All"}, 1: {"label": "Fewest"}}
    slider = dcc.Slider(
        0,
        1,
        1 / STEPS,
        value=0,
        marks=marks,
        updatemode="drag",
        allow_direct_input=False,
        id=ids.SLIDER,
    )
    best = html.Button("Best value", BEST, className="button small", disabled=True)
    heading = html.Div([html.H2(["Sparsity ", html.Span(id=VALUE)]), best], className="row")
    parts = [heading, slider, html.P(id=HINT, className="hint"), html.Div(id=KEPT)]
    return html.Section([*parts, widgets.retry_timer(TIMER)], SECTION)


def register(app: Dash, studies: Studies) -> list[dcc.Store]:
    app.clientside_callback(
        ClientsideFunction("panelmap", "slide"),
        Output(ids.SLIDER, "value"),
        Output(VALUE, "children"),
        Input(ids.SLIDER, "value"),
        Input(ids.STATE, "data"),
    )
    stores, changed = watch(app, "kept", (*ANALYSIS, "sparsity"))

    @app.callback(
        Output(KEPT, "children"),
        Output(BEST, "data-set"),
        Output(BEST, "disabled"),
        Output(TIMER, "max_intervals"),
        changed,
        Input(TIMER, "n_intervals"),
        State(BEST, "data-set"),
    )
    def show_kept(state: PageState | None, ticks: int, jump: str | None) -> tuple[Any, ...]:
        try:
            study = studies.open(request_of(state or {}))
            if not study.method.selects:
                return None, no_update, True, no_update
            best = sets({"sparsity": study.sweep().best.options["sparsity"]})["data-set"]
            kept = _kept(study, study.result()) if study.request.sparsity else None
        except PendingError:
            return None, no_update, True, no_update if (state or {}).get("stopped") else ticks + 1
        except PanelError:
            return None, no_update, True, no_update
        return kept, no_update if best == jump else best, False, no_update

    return stores


def _kept(study: Study, result: Result) -> list[Component]:
    noun = study.method.selects
    shares = result.tables[SHARES.get(str(noun), f"{noun}_contributions")]
    lines: list[Component] = []
    for number, (_, column) in enumerate(shares.items(), 1):
        names = column[column > 0].sort_values(ascending=False, kind="stable").index.tolist()
        more = f" and {len(names) - MOST_NAMED:,} more" if names[MOST_NAMED:] else ""
        count = html.Strong(f"Dimension {number}: {len(names):,} of {len(column):,} {noun}s")
        listed = ", ".join(names[:MOST_NAMED]) + more
        lines.append(html.P([count, listed], className="kept", title=", ".join(names[:300])))
    return lines
