"""The sparsity slider, and the list of who still defines each dimension."""

import json
from typing import Any

import numpy as np
import pandas as pd
from dash import Dash, dcc, html
from dash.development.base_component import Component

from analysis.core.sparsity import STEPS
from analysis.study.model import Study
from components.kit import ids, live, widgets
from components.kit.state import COMPUTED, flags
from components.server.page_state import PageState
from components.server.studies import Studies

SECTION, ROWS = "sparsity-section", "row-sparsity"
NOTHING: live.Slots = {"best": {"sets": None}, "kept": {"lines": []}}
MOST_NAMED = 300


def sparsity_slider() -> Component:
    hint = "Go to the highest sparsity index: the most dropped for the least loss of fit"
    best = html.Button("Best value", className="button small", title=hint, **live.slot("best"))
    search = "Try every row sparsity at each step of the slider above, and keep the best"
    rows = [
        html.Summary(["Also drop rows ", _shown("rows.sparsity")]),
        _slider(ROWS, "rows.sparsity", "Row sparsity", 2 / STEPS),
        html.Button(
            "Find the best of both", className="switch", title=search, **flags("rows.auto")
        ),
    ]
    parts = [
        widgets.row(html.H2(["Sparsity ", _shown("sparsity")]), best),
        _slider(ids.SLIDER, "sparsity", "Sparsity", 1 / STEPS),
        html.P(id="sparsity-hint", className="hint", **live.slot("hint")),
        html.Ul(id="kept", **live.slot("kept")),
        html.Details(rows, f"{ROWS}-section", hidden=True),
    ]
    follows = live.follows("kept", (*COMPUTED, "sparsity"))
    return html.Section(parts, SECTION, className="live", **follows)


def register(app: Dash, studies: Studies) -> None:
    live.route(app, studies, "kept", _content, meanwhile=NOTHING)


def _slider(element: str, field: str, label: str, step: float) -> Component:
    marks = {0: {"label": "All"}, 1: {"label": "Fewest"}}
    slider = dcc.Slider(
        0, 1, step, value=0, marks=marks, updatemode="drag", allow_direct_input=False, id=element
    )
    declared = {"id": element, "field": field, "label": label}
    bound: dict[str, Any] = {"data-slider": json.dumps(declared)}
    return html.Div(slider, className="slider", **bound)


def _shown(field: str) -> Component:
    bound: dict[str, Any] = {"data-shows": field}
    return html.Span(**bound)


def _content(study: Study, _state: PageState) -> live.Slots:
    if not study.method.sparse:
        return NOTHING
    best, tables = study.sweep().best, study.result().tables
    noun = best.tables["selection"].index.name
    sides = [tables["selection"]] if study.settings.sparsity else []
    sides += [tables["row_vectors"]] if study.result().options.get("row_sparsity") else []
    return {
        "best": {"sets": {"sparsity": best.options["sparsity"]}},
        "hint": {"text": f"Drag to let fewer {noun}s define each dimension."},
        "kept": {"lines": [line for side in sides for line in _kept(side)]},
    }


def _kept(sizes: pd.DataFrame) -> list[tuple[str, str]]:
    """For each dimension, how many still define it, and who, the weightiest first."""
    lines, labels = [], sizes.index.to_numpy()
    for number, column in enumerate(np.abs(sizes.to_numpy()).T, 1):
        names = labels[np.argsort(-column, kind="stable")[: np.count_nonzero(column)]].tolist()
        count = f"Dimension {number}: {len(names):,} of {len(column):,} {sizes.index.name}s"
        lines.append((count, ", ".join(names[:MOST_NAMED]) + ", …" * bool(names[MOST_NAMED:])))
    return lines
