"""A figure's traces as SVG: lines, marks, labels, bars and cells."""

import base64
import io
from collections.abc import Iterator

import numpy as np

from analysis.core.arrays import Floats
from analysis.export.svg.elements import paint, path, rule, tag, text
from analysis.plotting import theme
from analysis.plotting.geometry import Scale, axes_of, each
from analysis.plotting.heatmaps import cell_colours
from analysis.plotting.theme import Json

DASHES = {"dash": "9 9", "dot": "3 3"}
MOST_CELLS = 2500  # a larger heatmap is one bitmap
# Corners, first angle and radius of each symbol, in units of half its size.
POLYGONS = {
    "square": (4, 45, 1.414),
    "diamond": (4, 0, 1.3),
    "triangle-up": (3, -90, 1.2),
    "triangle-down": (3, 90, 1.2),
    "pentagon": (5, -90, 1.0),
    "star": (10, -90, 1.4),
}


def trace_elements(trace: Json, figure: Json, x: Scale, y: Scale) -> Iterator[str]:
    if trace["type"] == "heatmap":
        yield from _cells(trace, x, y)
    elif trace["type"] == "bar":
        beside = [t for t in figure["data"] if t["type"] == "bar" and axes_of(t) == axes_of(trace)]
        turn = [t is trace for t in beside].index(True)
        if figure["layout"].get("barmode") == "stack":
            yield from _part(trace, beside[:turn], x, y)
        else:
            yield from _bars(trace, turn, len(beside), x, y)
    else:
        xy = np.column_stack([x.at(trace["x"]), y.at(trace["y"])])
        yield from [_line(xy, trace)] if "lines" in trace["mode"] else ()
        yield from _markers(xy, trace["marker"]) if "markers" in trace["mode"] else ()
        yield from _labels(xy, trace) if "text" in trace["mode"] else ()


def _line(xy: Floats, trace: Json) -> str:
    line, (fill, opacity) = trace["line"], paint(trace.get("fillcolor", "none"))
    stroke = {"stroke": line["color"], "stroke_width": line["width"]} if line["width"] else {}
    look = {"stroke_dasharray": DASHES.get(line.get("dash")), "stroke_linejoin": "round"}
    return tag(
        "path", d=path(xy), fill=fill, fill_opacity=opacity, fill_rule="evenodd", **stroke, **look
    )


def _markers(xy: Floats, marker: Json) -> Iterator[str]:
    edge = marker.get("line", {})
    # Plotly gives dots of several sizes a white edge, and makes them translucent.
    bubbles = isinstance(marker.get("size"), list)
    settings = (
        marker.get("symbol", "circle"),
        marker.get("size", 6),
        marker.get("color", theme.INK),
        edge.get("color", "white"),
        edge.get("width", int(bubbles)),
    )
    opacity = marker.get("opacity", 0.7 if bubbles else None)
    for place, symbol, size, colour, rim, width in zip(
        xy, *(each(s, len(xy)) for s in settings), strict=True
    ):
        if np.isnan(place).any():
            continue
        shape, hollow = symbol.removesuffix("-open"), symbol.endswith("-open")
        outline = {"fill": "none", "stroke": colour, "stroke_width": width or 1}
        look = outline if hollow else {"fill": colour}
        look |= {"stroke": rim, "stroke_width": width} if width and not hollow else {}
        if shape == "circle":
            yield tag("circle", cx=place[0], cy=place[1], r=size / 2, opacity=opacity, **look)
        else:
            yield tag("path", d=_symbol(shape, place, size / 2), opacity=opacity, **look)


def _symbol(shape: str, place: Floats, radius: float) -> str:
    if shape == "x-thin":
        return path(place + radius * np.array([(-1, -1), (1, 1), (np.nan, 0), (-1, 1), (1, -1)]))
    corners, first, reach = POLYGONS[shape]
    angles = np.radians(first + 360 * np.arange(corners) / corners)
    radii = radius * reach * np.where((shape == "star") & (np.arange(corners) % 2 == 1), 0.38, 1)
    return path(place + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])) + "Z"


def _labels(xy: Floats, trace: Json) -> Iterator[str]:
    font, count = trace["textfont"], len(xy)
    settings = trace["text"], each(font["color"], count), each(trace["textposition"], count)
    for (x, y), words, colour, position in zip(xy, *settings, strict=True):
        up, across = position.split()
        side = {"left": "right", "right": "left"}.get(across, across)
        held = {"top": "bottom", "bottom": "top"}.get(up, up)
        y -= 0.1 * font["size"] * (up == "middle")  # as Plotly has it
        # A separate outline, since not every editor can paint a stroke behind its fill.
        if "shadow" in font:
            outline: Json = {"stroke": "white", "stroke_width": 2.4, "stroke_linejoin": "round"}
            yield text(words, x, y, font["size"], "white", side, held, opacity=0.75, **outline)
        yield text(words, x, y, font["size"], colour, side, held)


def _bars(trace: Json, turn: int, beside: int, x: Scale, y: Scale) -> Iterator[str]:
    lying = trace.get("orientation") == "h"
    (along, places), (across, lengths) = [(x, trace["x"]), (y, trace["y"])][:: -1 if lying else 1]
    width, marker, count = trace.get("width", 0.8 / beside), trace["marker"], len(places)
    centres = along.at(np.array(places) + (turn - (beside - 1) / 2) * width)
    half, zero, tips = abs(width / along.unit) / 2, across.at([0])[0], across.at(lengths)
    words = trace.get("text") if trace.get("textposition") == "outside" else None
    whiskers = trace.get("error_x" if lying else "error_y", {})
    above = np.array(whiskers.get("array", [0] * count))
    reaches = -np.array(whiskers.get("arrayminus", above)), above
    errors = np.column_stack([across.at(np.array(lengths, float) + reach) for reach in reaches])
    looks = (
        each(marker["color"], count),
        each(marker.get("opacity"), count),
        each(words or "", count),
    )
    for centre, tip, error, colour, opacity, word in zip(
        centres, tips, errors, *looks, strict=True
    ):
        if np.isnan(tip):
            continue
        around = np.array([(-half, zero), (half, zero), (half, tip), (-half, tip)])
        corners = around + np.array([centre, 0])
        shape = path(corners[:, ::-1] if lying else corners) + "Z"
        yield tag("path", d=shape, fill=colour, opacity=opacity)
        (x0, y0), (x1, y1) = ((end, centre) if lying else (centre, end) for end in error)
        yield rule(x0, y0, x1, y1, theme.INK) if np.ptp(error) else ""
        if lying:
            side = "left" if tip >= zero else "right"
            yield text(word, tip + (3 if tip >= zero else -3), centre, 11, theme.INK, side)
        else:
            held = "bottom" if tip <= zero else "top"
            beyond = tip + (-2 if tip <= zero else 2)
            yield text(word, centre, beyond, 11, theme.INK, "center", held)


def _part(trace: Json, before: list[Json], x: Scale, y: Scale) -> Iterator[str]:
    """Of lying bars that are stacked."""
    starts = np.sum([np.zeros(len(trace["x"])), *(own["x"] for own in before)], axis=0)
    half, words = abs(trace["width"] / y.unit) / 2, each(trace.get("text", ""), len(starts))
    sides = x.at(starts), x.at(starts + trace["x"]), y.at(trace["y"]), words
    for left, right, middle, word in zip(*sides, strict=True):
        size = {"width": right - left, "height": 2 * half}
        yield tag("rect", x=left, y=middle - half, **size, fill=trace["marker"]["color"])
        if word:
            yield text(word, (left + right) / 2, middle, 11, trace["textfont"]["color"], "center")


def _cells(trace: Json, x: Scale, y: Scale) -> Iterator[str]:
    z = np.array(trace["z"], dtype=float)
    colours = cell_colours(trace)
    colours = np.where(np.isnan(colours), 255, colours).astype(np.uint8)
    left, top, wide, tall = min(x.ends), min(y.ends), 1 / x.unit, 1 / y.unit
    if z.size > MOST_CELLS:
        from PIL import Image

        bitmap = Image.fromarray(colours.repeat(8, axis=0).repeat(8, axis=1))
        bitmap.save(out := io.BytesIO(), "PNG")
        link = {"xlink:href": f"data:image/png;base64,{base64.b64encode(out.getvalue()).decode()}"}
        size = {"width": wide * z.shape[1], "height": tall * len(z), "preserveAspectRatio": "none"}
        yield tag("image", x=left, y=top, **size, **link)
        return
    gap = trace.get("xgap", -0.4)  # cells that only touch would show seams
    xs, ys = (
        np.floor(start + size * np.arange(n + 1) + 0.5)
        for start, size, n in ((left, wide, z.shape[1]), (top, tall, len(z)))
    )
    for row, column in np.argwhere(~np.isnan(z)):
        size = {"width": xs[column + 1] - xs[column] - gap, "height": ys[row + 1] - ys[row] - gap}
        colour = f"#{colours[row, column].tobytes().hex()}"
        yield tag("rect", x=xs[column], y=ys[row], **size, fill=colour)
