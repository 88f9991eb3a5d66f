"""Heatmaps whose margins and labels adapt to their content."""

from collections.abc import Callable, Mapping
from math import isnan
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.plotting import theme
from analysis.plotting.categories import label_axis
from analysis.plotting.room import Room
from analysis.plotting.text import LONGEST, escaped, text_width, widest
from analysis.plotting.theme import Json

COLOUR_BAR = 58
SIDES = {"above": "#92c5de", "below": "#f4a582"}
MOST_CELLS = 150  # along a heatmap's side; more than that are thinner than two pixels
# Invisible. Without it, the tick at position 3 would go to the assessor whose code is 3.
NOT_A_NUMBER = "\u200b"


def leading_rows(
    table: pd.DataFrame, most: int, *, fading: bool = False
) -> tuple[pd.DataFrame, str]:
    """The rows that lead in any column, by their first, and a caption if others are not shown.

    If `fading`, the second column gets half as many rows as the first, and so on.
    """
    most = max(most, 2 * table.shape[1])
    caption = ""
    if len(table) > most:
        ranks = (
            table.where(table > 0)
            .rank(ascending=False)
            .mul(np.arange(1, table.shape[1] + 1) if fading else 1)
            .min(axis=1)
            .rank(method="first", na_option="bottom")
        )
        table, caption = table[ranks <= most], f"{most} of {len(table):,}: each column's largest"
    return table.sort_values(table.columns.tolist(), ascending=False, kind="stable"), caption


def pool_size(rows: int) -> int:
    """How many neighbours a cell must average for a large panel to stay a small picture."""
    return -(-rows // MOST_CELLS)


def graded(colours: Mapping[str, str]) -> Json:
    """What makes a heatmap show the grades 0, 1, ... in these colours."""
    last = len(colours) - 1
    scale = [[step / last, colour] for step, colour in enumerate(colours.values())]
    return {"limits": (0, last), "scale": scale}


def two_sided(values: Floats, reach: float | None = None) -> Json:
    """What makes a heatmap blue below zero and red above, as far as `reach` or the largest."""
    top = reach or float(np.nanmax(np.abs(values))) or 1.0
    return {"limits": (-top, top), "scale": theme.DIVERGING, "colour_by": values.clip(-top, top)}


def above_and_below(values: Floats, reach: float | None = None) -> Json:
    """Blue for above and orange for below, as in the bars."""
    return two_sided(-values, reach)


def cell_colours(cells: Json) -> Floats:
    """Red, green and blue along a new last axis; NaN for an empty cell."""
    depths = (np.array(cells["z"], dtype=float) - cells["zmin"]) / (cells["zmax"] - cells["zmin"])
    stops, colours = zip(*cells["colorscale"], strict=True)
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]).T
    return np.stack([np.interp(depths, stops, channel) for channel in channels], axis=-1).round()


def heatmap(
    table: pd.DataFrame,
    room: Room,
    *,
    title: str = "",
    limits: tuple[float, float | None] = (0, 1),
    scale: list[Any] = theme.SEQUENTIAL,
    colour_by: Floats | None = None,
    number_format: str | Callable[[float], str] = ".2f",
    words: pd.DataFrame | None = None,
    symmetric: bool = False,
    key: str = "",
    picks: str = "",
    headed: bool = False,
    named: bool = True,
) -> Json:
    """A table as coloured cells, with its numbers written in where there is room.

    `words` replace the numbers. Without a title there is no colour bar. NaN is an empty cell.
    An upper limit of None is the largest number. A `headed` one names its columns at the top.
    """
    rows, columns = table.index.tolist(), table.columns.tolist()
    bar = COLOUR_BAR if title else 10
    top, left = 22 if key or (symmetric and len(rows) > 12) else 8, widest(rows, 11) * named + 12
    if named and any(len(str(name)) > LONGEST for name in rows):
        left = label_axis(rows, room.height - top - 60, across=False)[1]
    width = room.width - left - bar
    x, bottom = label_axis(columns, width, across=True, marked=room.assessor, named=named)
    # The rows name them already, and take less room for it.
    if symmetric and x["tickangle"] and room.height - top - bottom < 19 * len(rows):
        x, bottom = x | {"showticklabels": False, "ticks": ""}, 8
    height = min(room.height - top - bottom, 70 * len(rows))
    y, left = label_axis(rows, height, across=False, marked=room.assessor, named=named)
    width = min(room.width - left - bar, 130 * len(columns))
    spare = (room.width - left - width - bar) / 2
    trace: Json = {
        "type": "heatmap",
        "x": [escaped(name) + NOT_A_NUMBER for name in columns],
        "y": [escaped(name) + NOT_A_NUMBER for name in rows],
        "z": theme.values(table.to_numpy() if colour_by is None else colour_by, 3),
        "zmin": limits[0],
        "zmax": float(table.max().max()) if limits[1] is None else limits[1],
        "colorscale": scale,
        "colorbar": _colour_bar(title),
        "showscale": bool(title),
        "hoverongaps": False,
    }
    spell = number_format if callable(number_format) else f"{{:z{number_format}}}".format
    lines = [] if words is None else [word.split("\n") for word in words.to_numpy().ravel()]
    needed = widest((line for own in lines for line in own), 10) + 2 if lines else 27
    tallest = 13 * max(map(len, lines), default=1) + 2
    roomy = width / len(columns) >= needed and height / len(rows) >= tallest
    number = f"%{{z:{number_format}}}"
    if roomy or colour_by is not None or words is not None or callable(number_format):
        spelt = (table if words is None else words).to_numpy(object).tolist()
        if words is None:
            spelt = [["" if isnan(v) else spell(v) for v in row] for row in spelt]
        number = "%{text}"
        trace["text"] = [[escaped(word).replace("\n", "<br>") for word in row] for row in spelt]
    trace["hovertemplate"] = f"%{{y}} · %{{x}}<br><b>{number}</b><extra></extra>"
    cells = theme.picking(trace | {"xgap": 1, "ygap": 1} if roomy else trace, picks, rows)
    ample = width / len(columns) >= 1.4 * needed and height / len(rows) >= 1.2 * tallest
    traces = [cells, _digits(trace, 12 if ample else 10)] if roomy else [cells]
    if symmetric and named and len(y["tickvals"]) < len(rows) and text_width(key, 11) < width - 125:
        key += " · some names are shown" if key else "Some names are shown"
    margin: tuple[float, ...] = (left + spare, bar + spare, top, room.height - top - height)
    plain = {"type": "category", "showline": False}
    notes = [theme.caption(key, yshift=bottom * headed)] if key else []
    if headed:
        x, margin = x | {"side": "top"}, (*margin[:2], margin[2] + bottom, margin[3] - bottom)
    return theme.figure(traces, margin, xaxis=x | plain, yaxis=y | plain, annotations=notes)


def _digits(cells: Json, size: int) -> Json:
    """The cells' numbers. Plotly's own are mid-grey, which cannot be read on a mid-tone."""
    colours = digit_colours(cells)
    places = {
        "x": cells["x"] * len(cells["y"]),
        "y": np.repeat(cells["y"], len(cells["x"])).tolist(),
    }
    return theme.texts([], [word for row in cells["text"] for word in row], size, colours) | places


def digit_colours(cells: Json) -> list[str]:
    stops, colours = zip(*cells["colorscale"], strict=True)
    depth = (np.array(cells["z"], float).ravel() - cells["zmin"]) / (cells["zmax"] - cells["zmin"])
    light = np.interp(depth, stops, [theme.brightness(colour) for colour in colours])
    return np.where(light < 135, "white", theme.INK).tolist()


def _colour_bar(title: str) -> Json:
    font = {"size": 10, "color": theme.MUTED}
    heading = {"text": title, "side": "right", "font": font | {"size": 11}}
    return {
        "title": heading,
        "thickness": 9,
        "outlinewidth": 0,
        "tickfont": font,
        "x": 1,
        "xpad": 7,
        "ypad": 0,
    }
