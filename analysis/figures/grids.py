"""Heatmaps and bar charts whose margins and labels adapt to their content."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.figures import theme
from analysis.figures.chart import Display, Json
from analysis.figures.text import escaped, shortened, text_width, widest

SMALLEST_PITCH = 11  # pixels that a label needs beside its neighbour
COLOUR_BAR = 58
# Invisible. Without it, the tick at position 3 would go to the assessor whose code is 3.
NOT_A_NUMBER = "\u200b"


def label_axis(
    labels: Sequence[object], length: float, *, across: bool, marked: object = None
) -> tuple[Json, float]:
    """An axis that names as many of its categories as fit, and the margin that they need."""
    pitch = length / max(len(labels), 1)
    size = 11 if pitch >= 14 else 10
    step = int(np.ceil(SMALLEST_PITCH / pitch))
    positions = list(range(0, len(labels), step))
    if marked in labels:
        at = list(labels).index(marked)
        positions = sorted({at, *(p for p in positions if abs(p - at) >= step)})
    names = [shortened(labels[p]) for p in positions]
    longest, room = widest(names, size), pitch * step - 6
    size = 10 if across and room < longest <= room * 1.1 else size
    folded = [_folded(name, size) if text_width(name, size) > room else [name] for name in names]
    upright = across and widest((line for lines in folded for line in lines), size) > room
    stacks = folded if across and not upright else [[name] for name in names]
    words = ["<br>".join(map(escaped, lines)) for lines in stacks]
    words = [
        f"<b>{w}</b>" if labels[p] == marked else w for p, w in zip(positions, words, strict=True)
    ]
    axis = theme.axis(
        tickvals=positions,
        ticktext=words,
        tickangle=-90 if upright else 0,
        tickfont={"size": size, "color": theme.INK},
        ticklen=2,
        range=[-0.5, len(labels) - 0.5] if across else [len(labels) - 0.5, -0.5],
    )
    return axis, longest + 12 if upright or not across else 10 + 14 * max(map(len, stacks))


def leading_rows(table: pd.DataFrame, most: int) -> tuple[pd.DataFrame, str]:
    """The rows that lead in any column, by their first, and a caption if others are not shown."""
    most = max(most, 2 * table.shape[1])
    ranks = (
        table.where(table > 0)
        .rank(ascending=False)
        .min(axis=1)
        .rank(method="first", na_option="bottom")
    )
    drawn = table[ranks <= most].sort_values(table.columns.tolist(), ascending=False, kind="stable")
    return drawn, f"The {most} largest of {len(table):,}" if len(table) > most else ""


def grown(
    display: Display, rows: float, columns: Sequence[object] | pd.Index = ()
) -> tuple[Display, int]:
    """The room for a figure with a line for each row, and the height that it asks for."""
    longest = widest(columns, 11)  # names that do not fit their column stand upright
    upright = longest * (longest * len(columns) > display.width - 250)
    height = int(np.clip(19 * rows + 90 + upright, 330, 1400))
    return replace(display, height=max(display.height, height)), height


def graded(colours: Mapping[str, str]) -> Json:
    """What makes a heatmap show the grades 0, 1, ... in these colours."""
    last = len(colours) - 1
    scale = [[step / last, colour] for step, colour in enumerate(colours.values())]
    return {"limits": (0, last), "scale": scale}


def heatmap(
    table: pd.DataFrame,
    display: Display,
    *,
    title: str = "",
    limits: tuple[float, float] = (0, 1),
    scale: list[Any] = theme.SEQUENTIAL,
    colour_by: Floats | None = None,
    number_format: str | Callable[[float], str] = ".2f",
    words: pd.DataFrame | None = None,
    symmetric: bool = False,
    key: str = "",
) -> Json:
    """A table as coloured cells, with its numbers written in where there is room.

    `words` replace the numbers. Without a title there is no colour bar. NaN is an empty cell.
    """
    rows, columns = table.index.tolist(), table.columns.tolist()
    bar = COLOUR_BAR if title else 10
    top, left = 22 if key or (symmetric and len(rows) > 12) else 8, widest(rows, 11) + 12
    width = display.width - left - bar
    x, bottom = label_axis(columns, width, across=True, marked=display.assessor)
    # The rows name them already, and take less room for it.
    if symmetric and x["tickangle"] and display.height - top - bottom < 19 * len(rows):
        x, bottom = x | {"showticklabels": False, "ticks": ""}, 8
    height = min(display.height - top - bottom, 70 * len(rows))
    y, left = label_axis(rows, height, across=False, marked=display.assessor)
    width = min(display.width - left - bar, 130 * len(columns))
    spare = (display.width - left - width - bar) / 2
    trace: Json = {
        "type": "heatmap",
        "x": [escaped(name) + NOT_A_NUMBER for name in columns],
        "y": [escaped(name) + NOT_A_NUMBER for name in rows],
        "z": theme.values(table.to_numpy() if colour_by is None else colour_by, 3),
        "zmin": limits[0],
        "zmax": limits[1],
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
        words = table.map(lambda v: "" if np.isnan(v) else spell(v)) if words is None else words
        number, trace["text"] = (
            "%{text}",
            words.map(lambda word: escaped(word).replace("\n", "<br>")).to_numpy().tolist(),
        )
    trace["hovertemplate"] = f"%{{y}} · %{{x}}<br><b>{number}</b><extra></extra>"
    traces = [trace | {"xgap": 1, "ygap": 1}, _digits(trace)] if roomy else [trace]
    if symmetric and len(y["tickvals"]) < len(rows) and text_width(key, 11) < width - 125:
        key += " · some names are shown" if key else "Some names are shown"
    margin = (left + spare, bar + spare, top, display.height - top - height)
    plain = {"type": "category", "showline": False}
    notes = [theme.caption(key)] if key else []
    return theme.figure(traces, margin, xaxis=x | plain, yaxis=y | plain, annotations=notes)


def bars(
    heights: pd.Series,
    display: Display,
    *,
    title: str,
    colours: Sequence[str] | str = theme.ACCENT,
    number_format: str = "{:.1f}",
    words: Sequence[str] = (),
    under: str | None = None,
    top: float | None = None,
    key: str = "",
) -> Json:
    """Upright bars, with their values on them where there is room."""
    labels, width = heights.index.tolist(), display.width - 62
    x, bottom = label_axis(labels, width, across=True, marked=display.assessor)
    words = words or [number_format.format(height) for height in heights]
    trace: Json = {
        "type": "bar",
        "x": list(range(len(labels))),
        "y": theme.values(heights),
        "customdata": list(map(escaped, labels)),
        "width": min(0.8, 70 * len(labels) / width) if len(labels) < 150 else 1,
        "marker": {"color": colours if isinstance(colours, str) else list(colours)},
        "hovertext": [f"{escaped(n)}: <b>{w}</b>" for n, w in zip(labels, words, strict=True)],
        "hoverinfo": "text",
    }
    pitch = width / max(len(labels), 1)
    words = words if pitch > widest(words, 11) + 4 else [w.replace(" ", "<br>") for w in words]
    if pitch > widest((line for word in words for line in word.split("<br>")), 11) + 4:
        trace |= {"text": list(words), "textposition": "outside", "cliponaxis": False}
        trace |= {"textfont": {"size": 11}, "constraintext": "none"}
    x |= {"title": theme.axis(under)["title"]} if under else {}
    span = [
        1.5 * min(heights.min(), 0),
        top or (1.24 if "<br>" in "".join(words) else 1.14) * heights.max() or 1,
    ]
    y = theme.axis(title, showgrid=True, showline=False, ticks="", range=span)
    margin = (52, 10, 26 if key else 16, bottom + (18 if under else 0))
    notes = [theme.caption(key, yshift=6)] if key else []
    return theme.figure([trace], margin, xaxis=x, yaxis=y, annotations=notes)


def lying_bars(
    lengths: pd.Series,
    display: Display,
    *,
    title: str,
    colours: Sequence[str],
    words: Sequence[str],
    key: str = "",
) -> Json:
    """Horizontal bars, for long names, with a few words at the end of each."""
    y, left = label_axis(lengths.index.tolist(), display.height - 66, across=False)
    hover = [
        f"{escaped(n)}: <b>{escaped(w)}</b>" for n, w in zip(lengths.index, words, strict=True)
    ]
    trace: Json = {
        "type": "bar",
        "orientation": "h",
        "x": theme.values(lengths),
        "customdata": list(map(escaped, lengths.index)),
        "y": list(range(len(lengths))),
        "width": min(0.75, 36 * len(lengths) / display.height),
        "marker": {"color": list(colours)},
        "hovertext": hover,
        "hoverinfo": "text",
    }
    if (display.height - 66) / len(lengths) >= 13:
        trace |= {"text": list(map(escaped, words)), "textposition": "outside", "cliponaxis": False}
        trace |= {"textfont": {"size": 11}, "constraintext": "none"}
    low, high = min(lengths.min(), 0), max(lengths.max(), 0)
    ends, labelled = int(low < 0) + int(high > 0), widest(words, 11) + 8
    room = (high - low or 1) * labelled / max(display.width - left - 10 - ends * labelled, 40)
    span = [float(low - room * (low < 0)), float(high + room * (high > 0 or not low))]
    x = theme.axis(title, showgrid=True, zeroline=True, range=span, nticks=7)
    layout = {"xaxis": x, "yaxis": y | {"showline": False}, "annotations": [theme.caption(key)]}
    return theme.figure([trace], (left, 10, 24, 42), **layout)


def shapes_of(names: Sequence[str], display: Display) -> dict[str, str]:
    """Marks for a few lines: the products' own, or one after another."""
    own = display.marks(names)[1] if set(names) <= set(display.products) else cycle(theme.SHAPES)
    return dict(zip(names, own, strict=False))


def line_chart(
    table: pd.DataFrame,
    colours: Mapping[str, str],
    display: Display,
    *,
    title: str,
    key: str = "",
    field: str = "",
) -> Json:
    """A line for each row; grey for those without a colour. A click sets `field` to the row."""
    x, bottom = label_axis(table.columns.tolist(), display.width - 62, across=True)
    traces, shapes = [], shapes_of(list(colours), display)
    for name, row in table.iterrows():
        xy, colour = np.column_stack([np.arange(len(row)), row]), colours.get(str(name))
        width = 0.8 if not colour else 3.2 if name == display.product else 1.8
        hover = [f"{escaped(name)}, {escaped(at)}: <b>{value:.3g}</b>" for at, value in row.items()]
        dots = theme.points(
            xy,
            hover,
            color=colour or theme.FAINT,
            size=7 if colour else 3,
            symbol=shapes.get(str(name), "circle"),
        )
        traces += [
            theme.lines([xy], colour or theme.FAINT, width),
            theme.picking(dots, field, [name] * len(row)) if field else dots,
        ]
    low, high = float(table.min().min()), float(table.max().max())
    spare = 0.05 * (high - low) or 1
    y = theme.axis(
        title, showgrid=True, showline=False, ticks="", range=[low - spare, high + spare]
    )
    notes, top = theme.key_lines(colours, key, display.width - 62, shapes)
    return theme.figure(traces, (52, 10, top, bottom), xaxis=x, yaxis=y, annotations=notes)


def _digits(cells: Json) -> Json:
    """The cells' numbers. Plotly's own are mid-grey, which cannot be read on a mid-tone."""
    colours = digit_colours(cells)
    places = {
        "x": cells["x"] * len(cells["y"]),
        "y": np.repeat(cells["y"], len(cells["x"])).tolist(),
    }
    return theme.texts([], [word for row in cells["text"] for word in row], 10, colours) | places


def digit_colours(cells: Json) -> list[str]:
    stops, colours = zip(*cells["colorscale"], strict=True)
    depth = (np.array(cells["z"], float).ravel() - cells["zmin"]) / (cells["zmax"] - cells["zmin"])
    light = np.interp(depth, stops, [theme.brightness(colour) for colour in colours])
    return np.where(light < 135, "white", theme.INK).tolist()


def _folded(name: str, size: float) -> list[str]:
    """The name on two lines, broken at the space that makes them narrowest."""
    breaks = [[name[:at], name[at + 1 :]] for at, letter in enumerate(name) if letter == " "]
    return min(breaks, key=lambda lines: widest(lines, size), default=[name])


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
