"""The sparsity slider, and the list of who still defines each dimension."""

from dash import Dash, dcc, html
from dash.development.base_component import Component

from analysis.core.sparsity import STEPS
from components import ids, live
from components.server.studies import Studies, Study
from components.state import ANALYSIS, PageState

SECTION, HINT = "sparsity-section", "sparsity-hint"
NOTHING: live.Slots = {"best": {"sets": None}, "kept": {"lines": []}}


def sparsity_slider() -> Component:
    slider = dcc.Slider(
        0,
        1,
        1 / STEPS,
        value=0,
        marks={0: {"label": "All"}, 1: {"label": "Fewest"}},
        updatemode="drag",
        allow_direct_input=False,
        id=ids.SLIDER,
    )
    hint = "Go to the highest sparsity index: the most dropped for the least loss of fit"
    best = html.Button("Best value", className="button small", title=hint, **live.slot("best"))
    heading = html.H2(["Sparsity ", html.Span(id="sparsity-value")])
    parts = [
        html.Div([heading, best], className="row"),
        slider,
        html.P(id=HINT, className="hint"),
        html.Ul(id="kept", **live.slot("kept")),
    ]
    follows = live.follows("kept", (*ANALYSIS, "sparsity"))
    return html.Section(parts, SECTION, className="live", **follows)


def register(app: Dash, studies: Studies) -> None:
    live.route(app, studies, "kept", _content, meanwhile=NOTHING)


def _content(study: Study, _state: PageState) -> live.Slots:
    if not study.method.selects:
        return NOTHING
    best = {"sparsity": study.sweep().best.options["sparsity"]}
    return {"best": {"sets": best}, "kept": {"lines": _kept(study)}}


def _kept(study: Study) -> list[tuple[str, str]]:
    """For each dimension, how many still define it, and who, the weightiest first."""
    if not study.request.sparsity:
        return []
    noun, tables = study.method.selects, study.result().tables
    shares = tables["contributions" if noun == "product" else f"{noun}_contributions"]
    lines = []
    for number, (_, column) in enumerate(shares.items(), 1):
        names = column[column > 0].sort_values(ascending=False, kind="stable").index.tolist()
        count = f"Dimension {number}: {len(names):,} of {len(column):,} {noun}s"
        lines.append((count, ", ".join(names)))
    return lines
