"""Fit against zero ratio, with the five zones of Yu et al. (2022), figure 1."""

from functools import cache

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.methods.frame.method import Result
from analysis.methods.run import Sweep
from analysis.notes import Finding
from analysis.plotting import theme
from analysis.plotting.theme import Json
from analysis.views.frame import Basis, Chart, Display, View

# The paper gives no boundaries: each corner is a quarter disc of radius 0.5.
CORNERS = {
    (0, 0): ("Neither simple<br>nor faithful", "#f8e9e4"),
    (0, 1): ("Faithful,<br>not simple", "#fbf3df"),
    (1, 0): ("Simple,<br>not faithful", "#fbf3df"),
    (1, 1): ("Simple and<br>faithful", "#dff1e7"),
}
MIDDLE = "Middle<br>ground"
# Where a name may go, best first: measured from its corner, and in the plot for the middle zone.
CORNER_SPOTS = np.array([(0.13, 0.1), (0.33, 0.1), (0.11, 0.35), (0.24, 0.24)])
MIDDLE_SPOTS = np.array([(0.5, 0.5), (0.56, 0.56), (0.44, 0.44), (0.34, 0.5), (0.5, 0.34)])
EQUAL_INDEX = (0.1, 0.25, 0.5, 0.75)
MARGIN, SMALL_MARGIN = (66, 34, 26, 50), (60, 18, 26, 45)


def sparsity_path(sweep: Sweep, result: Result, display: Display) -> Chart:
    """The whole path, with the best and the current point marked."""
    steps = [step.options["sparsity"] for step in sweep.comparable]
    xy = [_position(step) for step in sweep.comparable]
    hover = [_hover(step) for step in sweep.comparable]
    path = theme.points(xy, hover, color=theme.ACCENT, size=6) | {"cliponaxis": False}
    path |= {"mode": "lines+markers", "line": {"color": theme.ACCENT, "width": 1.5}}
    if len({step.options.get("row_sparsity") for step in sweep.comparable}) > 1:
        path["mode"] = "markers"  # each step has a row sparsity of its own, so they form no curve
    # With only the rows sparse, the zero ratio counts other things than on the path.
    here = [_position(result)] if result.options["sparsity"] in steps else []
    ring: Json = {
        "symbol": "circle-open",
        "size": 13 if display.small else 19,
        "color": theme.INK,
        "line": {"width": 2},
    }
    best = theme.points(
        _position(sweep.best), symbol="star", size=11 if display.small else 15, color=theme.WARM
    )
    marks = [mark | {"cliponaxis": False} for mark in (best, theme.points(here, **ring))]
    traces = [
        *_background()[: len(CORNERS) if display.small else None],
        _alternatives(sweep.path),
        theme.picking(path, "sparsity", steps),
        *marks,
    ]
    now = "now" if display.small else "current"
    key = (
        f'<span style="color:{theme.WARM}">★</span> best ({sweep.best.options["sparsity"]:g})'
        f'   <span style="color:{theme.INK}">○</span> {now} ({result.options["sparsity"]:g})'
    ) + "   dotted: equal sparsity index" * (not display.small)
    scale = {
        "range": [0, 1],
        "tickformat": ".0%",
        "dtick": 0.5 if display.small else 0.25,
        "mirror": True,
    }
    scale |= {
        "ticklen": 8 if display.small else 12,
        "tickcolor": "white",
    }  # room for a ring on the edge
    dropped = "Dropped per dimension" + " (zero ratio)" * (not display.small)
    figure = theme.figure(
        traces + ([] if display.small else _zone_names(np.array(xy))),
        SMALL_MARGIN if display.small else MARGIN,
        xaxis=theme.axis(dropped, **scale),
        yaxis=theme.axis("Share kept (fit)", **scale),
        annotations=[theme.caption(key, yshift=7, xshift=12)],
    )
    return Chart(figure, Finding(_finding(sweep.best, result)), sweep.path)


def _position(result: Result) -> tuple[float, float]:
    return result.summary["zero_ratio"], result.summary["fit"]


def _hover(result: Result) -> str:
    zeros, fit = _position(result)
    rows = f", rows {value:g}" if (value := result.options.get("row_sparsity")) else ""
    return (
        f"<b>Sparsity {result.options['sparsity']:g}{rows}</b>"
        f"<br>fit {fit:.0%}, zero ratio {zeros:.0%}"
        f"<br>index {zeros * fit:.3f} with {result.options['dimensions']} dimensions"
    )


@cache
def _background() -> list[Json]:
    turn, traces = np.linspace(0, np.pi / 2, 19), []
    for (x, y), (_, colour) in CORNERS.items():
        arc = np.column_stack([abs(x - np.cos(turn) / 2), abs(y - np.sin(turn) / 2)])
        outline = theme.lines([np.vstack([(x, y), arc])], colour, 0)
        traces.append(outline | {"fill": "toself", "fillcolor": colour})
    across = [np.geomspace(index, 1, 21) for index in EQUAL_INDEX]
    curves = [np.column_stack([x, x[0] / x]) for x in across]
    ends, words = [(1, index) for index in EQUAL_INDEX], [f" {i:g}" for i in EQUAL_INDEX]
    values = theme.texts(ends, words, 10, theme.MUTED, "middle right")
    return [*traces, theme.lines(curves, theme.FAINT, 0.8, "dot"), values]


def _zone_names(path: Floats) -> list[Json]:
    """Each zone's name, at the first of its spots that the path leaves clear."""
    line = np.linspace(path[:-1], path[1:], 5).reshape(-1, 2)

    def clearest(spots: Floats) -> Floats:
        gaps = (np.abs(spots[:, None] - line) / [0.11, 0.1]).max(axis=2).min(axis=1)
        return spots[np.minimum(gaps, 1).argmax()]

    places = [clearest(np.abs(corner - CORNER_SPOTS)) for corner in CORNERS]
    names = [name for name, _ in CORNERS.values()]
    return [theme.texts([*places, clearest(MIDDLE_SPOTS)], [*names, MIDDLE], 11, theme.MUTED)]


def _alternatives(path: pd.DataFrame) -> Json:
    """The other numbers of dimensions and row sparsities that were tried."""
    single = path["sparsity"].is_unique
    tried = np.empty((0, 2)) if single else path[["zero_ratio", "fit"]].to_numpy()
    return theme.points(tried, color=theme.FAINT, size=4)


def _finding(best: Result, current: Result) -> str:
    if best.summary["sparsity_index"] == 0:
        return "No sparsity drops anything from these data, so the classical map is the simplest."
    chosen = current if current.options["sparsity"] else best
    zeros, fit = _position(chosen)
    at, ideal = chosen.options["sparsity"], best.options["sparsity"]
    items = f"{best.tables['selection'].index.name}s"
    rows = f" and {best.tables['scores'].index.name}s"
    items += rows if chosen.options.get("row_sparsity") else ""
    trade = (
        f"each dimension drops about {zeros:.0%} of the {items}, and {fit:.0%} of the fit remains"
    )
    if at == ideal:
        return f"The best balance is at sparsity {ideal:g}: {trade}."
    return f"At sparsity {at:g}, {trade}; the best balance is at {ideal:g}."


VIEWS = {
    "sparsity_path": View(
        "What simplifying costs",
        "Each dot is one position of the sparsity slider. Further right, more is dropped from "
        "each dimension. Lower down, more of the classical map's variation is lost. The star has "
        "the best product of the two, the sparsity index.",
        lambda study, display: sparsity_path(study.sweep(), study.result(), display),
        Basis.SLIDER,
        on_screen="Click a dot to go there.",
    ),
}
