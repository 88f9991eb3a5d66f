"""A figure as SVG, without a browser. It covers the part of Plotly that the figures use."""

import base64
import io
import re
from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np

from analysis.arrays import Floats
from analysis.figures import theme
from analysis.figures.geometry import Scale, anchor, axes_of, each, paper, scales
from analysis.figures.text import marked_width, runs
from analysis.figures.theme import Json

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
ANCHORS = {"left": "start", "center": "middle", "right": "end"}
BEYOND_ARIAL, FALLBACK = "[◆\u2600-\uffff]+", "'Droid Sans Fallback', sans-serif"


def svg(figure: Json, millimetres: float | None = None) -> str:
    """`millimetres` is its printed width; by default a pixel is 1/96 inch."""
    layout, axes = figure["layout"], scales(figure)
    width, height = layout["width"], layout["height"]
    pairs = {axes_of(trace) for trace in figure["data"]}
    parts = [_tag("rect", width=width, height=height, fill="white")]
    for x, y in sorted(pairs):
        parts += [_tag("clipPath", _box(axes[x], axes[y]), id=x + y), *_grid(axes[x], axes[y])]
    for trace in figure["data"]:
        x, y = axes_of(trace)
        drawn = "".join(_trace(trace, figure, axes[x], axes[y]))
        clip = f"url(#{x}{y})" if trace.get("cliponaxis", True) else None
        parts.append(_tag("g", drawn, clip_path=clip, opacity=trace.get("opacity")))
        parts += _colour_bar(trace, layout) if trace.get("showscale") else []
    named = dict(sorted(pairs)) | {y: x for x, y in sorted(pairs, reverse=True)}
    parts += [part for name, other in named.items() for part in _axis(axes[name], axes[other])]
    parts += [_outline(shape, axes) for shape in layout.get("shapes", ())]
    parts += [_note(note, layout, axes) for note in layout.get("annotations", ())]
    size = f"{millimetres}mm" if millimetres else width
    tall = f"{millimetres * height / width:.2f}mm" if millimetres else height
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{size}" height="{tall}" viewBox="0 0 {width} {height}" xml:space="preserve" '
        f'font-family="{theme.FONT}">{"".join(parts)}</svg>'
    )


def cell_colours(depths: Floats, scale: list[Any]) -> Floats:
    """Red, green and blue along a new last axis, for depths from 0 to 1."""
    stops, colours = zip(*scale, strict=True)
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]).T
    return np.stack([np.interp(depths, stops, channel) for channel in channels], axis=-1).round()


def _trace(trace: Json, figure: Json, x: Scale, y: Scale) -> Iterator[str]:
    if trace["type"] == "heatmap":
        yield from _cells(trace, x, y)
    elif trace["type"] == "bar":
        beside = [t for t in figure["data"] if t["type"] == "bar" and axes_of(t) == axes_of(trace)]
        yield from _bars(trace, [t is trace for t in beside].index(True), len(beside), x, y)
    else:
        xy = np.column_stack([x.at(trace["x"]), y.at(trace["y"])])
        yield from [_line(xy, trace)] if "lines" in trace["mode"] else ()
        yield from _markers(xy, trace["marker"]) if "markers" in trace["mode"] else ()
        yield from _labels(xy, trace) if "text" in trace["mode"] else ()


def _line(xy: Floats, trace: Json) -> str:
    line, (fill, opacity) = trace["line"], _paint(trace.get("fillcolor", "none"))
    stroke = {"stroke": line["color"], "stroke_width": line["width"]} if line["width"] else {}
    look = {"stroke_dasharray": DASHES.get(line.get("dash")), "stroke_linejoin": "round"}
    return _tag(
        "path", d=_path(xy), fill=fill, fill_opacity=opacity, fill_rule="evenodd", **stroke, **look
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
        look = (
            {"fill": "none", "stroke": colour, "stroke_width": width or 1}
            if hollow
            else {"fill": colour}
        )
        look |= {"stroke": rim, "stroke_width": width} if width and not hollow else {}
        if shape == "circle":
            yield _tag("circle", cx=place[0], cy=place[1], r=size / 2, opacity=opacity, **look)
        else:
            yield _tag("path", d=_symbol(shape, place, size / 2), opacity=opacity, **look)


def _symbol(shape: str, place: Floats, radius: float) -> str:
    if shape == "x-thin":
        return _path(place + radius * np.array([(-1, -1), (1, 1), (np.nan, 0), (-1, 1), (1, -1)]))
    corners, first, reach = POLYGONS[shape]
    angles = np.radians(first + 360 * np.arange(corners) / corners)
    radii = radius * reach * np.where((shape == "star") & (np.arange(corners) % 2 == 1), 0.38, 1)
    return _path(place + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])) + "Z"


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
            yield _text(words, x, y, font["size"], "white", side, held, opacity=0.75, **outline)
        yield _text(words, x, y, font["size"], colour, side, held)


def _bars(trace: Json, turn: int, beside: int, x: Scale, y: Scale) -> Iterator[str]:
    lying = trace.get("orientation") == "h"
    (along, places), (across, lengths) = [(x, trace["x"]), (y, trace["y"])][:: -1 if lying else 1]
    width, marker, count = trace.get("width", 0.8 / beside), trace["marker"], len(places)
    centres = along.at(np.array(places) + (turn - (beside - 1) / 2) * width)
    half, zero, tips = abs(width / along.unit) / 2, across.at([0])[0], across.at(lengths)
    words = trace.get("text") if trace.get("textposition") == "outside" else None
    errors = np.abs(np.array(trace.get("error_y", {}).get("array", [0] * count)) / across.unit)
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
        corners = np.array([(-half, zero), (half, zero), (half, tip), (-half, tip)]) + np.array(
            [centre, 0]
        )
        yield _tag(
            "path",
            d=_path(corners[:, ::-1] if lying else corners) + "Z",
            fill=colour,
            opacity=opacity,
        )
        yield _rule(centre, tip - error, centre, tip + error, theme.INK) if error else ""
        if lying:
            side = "left" if tip >= zero else "right"
            yield _text(word, tip + (3 if tip >= zero else -3), centre, 11, theme.INK, side)
        else:
            held = "bottom" if tip <= zero else "top"
            yield _text(
                word, centre, tip + (-2 if tip <= zero else 2), 11, theme.INK, "center", held
            )


def _cells(trace: Json, x: Scale, y: Scale) -> Iterator[str]:
    z = np.array(trace["z"], dtype=float)
    colours = cell_colours(
        (z - trace["zmin"]) / (trace["zmax"] - trace["zmin"]), trace["colorscale"]
    )
    colours = np.where(np.isnan(colours), 255, colours).astype(np.uint8)
    left, top, wide, tall = min(x.ends), min(y.ends), 1 / x.unit, 1 / y.unit
    if z.size > MOST_CELLS:
        from PIL import Image

        Image.fromarray(colours.repeat(8, axis=0).repeat(8, axis=1)).save(
            out := io.BytesIO(), "PNG"
        )
        link = {"xlink:href": f"data:image/png;base64,{base64.b64encode(out.getvalue()).decode()}"}
        size = {"width": wide * z.shape[1], "height": tall * len(z), "preserveAspectRatio": "none"}
        yield _tag("image", x=left, y=top, **size, **link)
        return
    gap = trace.get("xgap", -0.4)  # cells that only touch would show seams
    xs, ys = (
        np.floor(start + size * np.arange(n + 1) + 0.5)
        for start, size, n in ((left, wide, z.shape[1]), (top, tall, len(z)))
    )
    for row, column in np.argwhere(~np.isnan(z)):
        size = {"width": xs[column + 1] - xs[column] - gap, "height": ys[row + 1] - ys[row] - gap}
        yield _tag(
            "rect", x=xs[column], y=ys[row], **size, fill=f"#{colours[row, column].tobytes().hex()}"
        )


def _colour_bar(trace: Json, layout: Json) -> list[str]:
    _, right, top, bottom = paper(layout)
    stops = "".join(
        _tag("stop", offset=at, stop_color=colour) for at, colour in trace["colorscale"]
    )
    ticks = Scale({"range": (trace["zmin"], trace["zmax"])}, (bottom, top), {}, True).ticks()
    beyond = right + 26 + max(marked_width(words, 10) for _, words in ticks)
    title = trace["colorbar"]["title"]["text"]
    return [
        _tag("linearGradient", stops, id="bar", x1=0, x2=0, y1=1, y2=0),
        _tag("rect", x=right + 7, y=top, width=9, height=bottom - top, fill="url(#bar)"),
        *(_text(words, right + 19, at, 10, theme.MUTED, "left") for at, words in ticks),
        _text(title, beyond + 3, (top + bottom) / 2, 11, theme.MUTED, turn=True),
    ]


def _grid(x: Scale, y: Scale) -> Iterator[str]:
    for own, other in ((x, y), (y, x)):
        if not own.axis.get("visible", True):
            continue
        rules = [(at, own.axis["gridcolor"]) for at, _ in own.ticks() if own.axis["showgrid"]]
        if own.axis["zeroline"] and min(own.span) <= 0 <= max(own.span):
            rules.append((own.at([0])[0], own.axis["zerolinecolor"]))
        for at, colour in rules:
            yield _across(own, at, *other.ends, colour)


def _axis(own: Scale, other: Scale) -> Iterator[str]:
    axis = own.axis
    if not axis.get("visible", True):
        return
    edge = min(other.ends) if own.upright or axis.get("side") == "top" else max(other.ends)
    outwards, font, length = (
        (1 if edge == max(other.ends) else -1),
        axis["tickfont"],
        axis["ticklen"],
    )
    for at in (other.ends if axis.get("mirror") else [edge]) if axis["showline"] else ():
        yield _across(other, at, *own.ends, axis["linecolor"])
    ticks = own.ticks() if axis.get("showticklabels", True) else []
    start, turned = (
        edge + outwards * (3 + length * bool(axis["ticks"])),
        bool(axis.get("tickangle")),
    )
    for at, words in ticks:
        yield _across(own, at, edge, edge + outwards * length, axis["tickcolor"]) * bool(
            axis["ticks"]
        )
        if own.upright:
            yield _text(words, start, at, font["size"], font["color"], "right")
        elif turned:
            side = "right" if outwards > 0 else "left"
            yield _text(words, at, start, font["size"], font["color"], side, turn=True)
        else:
            held = "top" if outwards > 0 else "bottom"
            yield _text(words, at, start, font["size"], font["color"], "center", held)
    if "title" in axis:
        longest = max((marked_width(words, font["size"]) for _, words in ticks), default=0)
        tallest = 1.3 * font["size"] * max((len(runs(words)) for _, words in ticks), default=0)
        away = start + outwards * (12 + (longest if own.upright or turned else tallest))
        x, y = (max(away, 7), sum(own.ends) / 2) if own.upright else (sum(own.ends) / 2, away)
        yield _text(axis["title"]["text"], x, y, 12, theme.INK, turn=own.upright)


def _note(note: Json, layout: Json, axes: dict[str, Scale]) -> str:
    (x, y), size = anchor(note, layout, axes), note["font"]["size"]
    pad = 1 + note.get("borderpad", 1)
    x += pad * (note["xanchor"] == "left")
    y += pad * {"top": 1, "bottom": -1}.get(note["yanchor"], 0)
    words = _text(note["text"], x, y, size, note["font"]["color"], note["xanchor"], note["yanchor"])
    if "bgcolor" not in note:
        return words
    width = marked_width(note["text"], size) + 2 * pad
    box = {"x": x - width / 2, "y": y - pad, "width": width, "height": 1.2 * size + 2 * pad}
    return _tag("rect", **box, fill=note["bgcolor"]) + words


def _outline(shape: Json, axes: dict[str, Scale]) -> str:
    xs, ys = (
        axes[side].at([shape[f"{side}{end}"] for end in order])
        for side, order in (("x", "0110"), ("y", "0011"))
    )
    line = {"stroke": shape["line"]["color"], "stroke_width": shape["line"]["width"]}
    return _tag(
        "path", d=_path(np.column_stack([xs, ys])) + "Z", fill="none", clip_path="url(#xy)", **line
    )


def _text(
    marked: str,
    x: float,
    y: float,
    size: float,
    colour: str,
    side: str = "center",
    held: str = "middle",
    *,
    turn: bool = False,
    **more: Any,
) -> str:
    """`side` and `held` name the edges of the text that lie at the point."""
    lines = runs(marked)
    height = size * (1.3 * len(lines) - 0.1)
    first = y + 0.95 * size - height * {"top": 0, "middle": 0.5, "bottom": 1}[held]
    more |= {"transform": f"rotate(-90 {x:.2f} {y:.2f})"} if turn else {}
    drawn = []
    for number, line in enumerate(lines):
        spans = "".join(
            _tag(
                "tspan",
                _letters(run.text),
                font_weight="bold" if run.bold else None,
                fill=run.colour,
                font_size=run.size,
            )
            for run in line
        )
        look = {"font_size": size, "fill": colour, "text_anchor": ANCHORS[side]}
        drawn.append(
            _tag("text", spans, x=x, y=first + 1.3 * size * number, **look, **more) * bool(line)
        )
    return "".join(drawn)


def _letters(text: str) -> str:
    """Letters that Arial lacks name their own font, or the whole line would change its type."""
    return re.sub(
        BEYOND_ARIAL, lambda own: _tag("tspan", own[0], font_family=FALLBACK), escape(text)
    )


def _across(scale: Scale, at: float, start: float, end: float, colour: str) -> str:
    """A line at right angles to an axis."""
    return _rule(start, at, end, at, colour) if scale.upright else _rule(at, start, at, end, colour)


def _rule(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return _tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour)


def _box(x: Scale, y: Scale) -> str:
    return _tag("rect", x=min(x.ends), y=min(y.ends), width=np.ptp(x.ends), height=np.ptp(y.ends))


def _path(xy: Floats) -> str:
    """NaN lifts the pen."""
    known = ~np.isnan(xy.sum(axis=1))
    joined = np.concatenate([[False], known])[:-1][known]
    return "".join(
        f"{'L' if on else 'M'}{x:.1f} {y:.1f}" for (x, y), on in zip(xy[known], joined, strict=True)
    )


def _paint(colour: str) -> tuple[str, str | None]:
    """A colour and its opacity, since SVG 1.1 has no rgba()."""
    if not colour.startswith("rgba"):
        return colour, None
    *channels, opacity = colour[5:-1].split(",")
    return f"rgb({','.join(channels)})", opacity


def _tag(name: str, content: str = "", /, **attributes: Any) -> str:
    written = "".join(
        f' {key.replace("_", "-")}="{round(value, 2) if isinstance(value, float) else value}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{content}</{name}>" if content else f"<{name}{written}/>"
