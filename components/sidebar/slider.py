"""The sparsity slider, and the list of who still defines each dimension."""

import json
from typing import Any

import numpy as np
import pandas as pd
from dash import Dash, dcc, html
from dash.development.base_component import Component

from analysis.core.sparsity import STEPS
from analysis.methods.frame import options
from analysis.methods.frame.method import Result
from analysis.study.model import Study
from components.kit import ids, live, widgets
from components.kit.state import COMPUTED, flags, sets
from components.server.jobs import warmup
from components.server.page_state import PageState
from components.server.studies import Studies

SECTION, ROWS, KEEP = "sparsity-section", "row-sparsity", "keep"
NOTHING: live.Slots = {"best": {"sets": None}, "kept": {"lines": []}, "lists": {"hidden": True}}
MOST_NAMED = 300


def sparsity_slider() -> Component:
    hint = "Go to the highest sparsity index: the most dropped for the least loss of fit"
    best = html.Button("Best value", className="button small", title=hint, **live.slot("best"))
    search = "Try every row sparsity at each step of the slider above, and keep the best"
    rows = [
        html.Summary(["Also drop products ", _shown("rows.sparsity")]),
        _slider(ROWS, "rows.sparsity", "Row sparsity", 2 / STEPS),
        html.Button(
            "Find the best of both", className="switch", title=search, **flags("rows.auto")
        ),
    ]
    parts = [
        widgets.row(html.H2(["Simplify ", _shown("sparsity")], title="Sparsity"), best),
        html.Div(id=KEEP),
        _slider(ids.SLIDER, "sparsity", "Sparsity", 1 / STEPS),
        html.P(id="sparsity-hint", className="hint", **live.slot("hint")),
        html.P(className="hint", hidden=True, **live.slot("slow")),
        html.Details(
            [html.Summary("What is kept"), html.Ul(id="kept", **live.slot("kept"))],
            hidden=True,
            **live.slot("lists"),
        ),
        html.Details(rows, f"{ROWS}-section", hidden=True),
    ]
    follows = live.follows("kept", (*COMPUTED, "sparsity"), late=True)
    return html.Section(parts, SECTION, className="live", **follows)


def what_is_dropped(study: Study) -> list[Component]:
    """Where the method leaves a choice."""
    if options.KEEP not in study.method.options or not options.KEEP.applies_to(study.panel.kind):
        return []
    chosen = study.options(study.method).get(options.KEEP.name, options.KEEP.default)
    labels = dict(options.KEEP.choices) | ({"assessors": "Blocks"} if study.panel.of_blocks else {})
    field = f"options.{study.method.name}.{options.KEEP.name}"
    buttons = [
        html.Button(
            label.lower(),
            **sets({field: key}),
            **widgets.aria(pressed=str(key == chosen).lower(), label=f"Keep fewer {label.lower()}"),
        )
        for key, label in labels.items()
    ]
    return [html.Span("Fewer"), *buttons]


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
    best, result = study.sweep().best, study.edited().result()
    tables, slow = result.tables, warmup.why_slow()
    noun = best.tables["selection"].index.name
    sides = [tables["selection"]] if study.settings.sparsity else []
    sides += [tables["row_vectors"]] if study.result().options.get("row_sparsity") else []
    return {
        "best": {"sets": {"sparsity": best.options["sparsity"]}},
        "hint": {
            "text": _what_it_did(result) if sides else f"Drag to build the map from fewer {noun}s."
        },
        "slow": {"text": slow, "hidden": not slow},
        "lists": {"hidden": not sides},
        "kept": {"lines": [line for side in sides for line in _kept(side)]},
    }


def _what_it_did(result: Result) -> str:
    table = result.tables["selection" if result.options["sparsity"] else "row_vectors"]
    counts = np.count_nonzero(table.to_numpy(), axis=0)
    each = " to ".join(f"{count:,}" for count in sorted({counts.min(), counts.max()}))
    kept = f"{each} of {len(table):,} {table.index.name}s"
    return f"{kept} make each dimension, and keep {result.summary['fit']:.0%} of the fit."


def _kept(sizes: pd.DataFrame) -> list[tuple[str, str]]:
    """For each dimension, how many still define it, and who, the weightiest first."""
    lines, labels = [], sizes.index.to_numpy()
    for number, column in enumerate(np.abs(sizes.to_numpy()).T, 1):
        names = labels[np.argsort(-column, kind="stable")[: np.count_nonzero(column)]].tolist()
        count = f"Dimension {number}: {len(names):,} of {len(column):,} {sizes.index.name}s"
        lines.append((count, ", ".join(names[:MOST_NAMED]) + ", …" * bool(names[MOST_NAMED:])))
    return lines
