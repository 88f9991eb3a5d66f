"""A figure as SVG, without a browser. It covers the part of Plotly that the figures use."""

from collections.abc import Iterator

import numpy as np

from analysis.export.svg.elements import path, rule, tag, text
from analysis.export.svg.traces import trace_elements
from analysis.plotting import theme
from analysis.plotting.geometry import Scale, anchor, axes_of, paper, scales
from analysis.plotting.text import marked_width, runs
from analysis.plotting.theme import Json


def svg(figure: Json, millimetres: float | None = None) -> str:
    """`millimetres` is its printed width; by default a pixel is 1/96 inch."""
    layout, axes = figure["layout"], scales(figure)
    width, height = layout["width"], layout["height"]
    pairs = {axes_of(trace) for trace in figure["data"]}
    parts = [tag("rect", width=width, height=height, fill="white")]
    for x, y in sorted(pairs):
        parts += [tag("clipPath", _box(axes[x], axes[y]), id=x + y), *_grid(axes[x], axes[y])]
    for trace in figure["data"]:
        x, y = axes_of(trace)
        drawn = "".join(trace_elements(trace, figure, axes[x], axes[y]))
        clip = f"url(#{x}{y})" if trace.get("cliponaxis", True) else None
        parts.append(tag("g", drawn, clip_path=clip, opacity=trace.get("opacity")))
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


def _colour_bar(trace: Json, layout: Json) -> list[str]:
    _, right, top, bottom = paper(layout)
    stops = "".join(tag("stop", offset=at, stop_color=colour) for at, colour in trace["colorscale"])
    ticks = Scale({"range": (trace["zmin"], trace["zmax"])}, (bottom, top), {}, True).ticks()
    beyond = right + 26 + max(marked_width(words, 10) for _, words in ticks)
    title = trace["colorbar"]["title"]["text"]
    return [
        tag("linearGradient", stops, id="bar", x1=0, x2=0, y1=1, y2=0),
        tag("rect", x=right + 7, y=top, width=9, height=bottom - top, fill="url(#bar)"),
        *(text(words, right + 19, at, 10, theme.MUTED, "left") for at, words in ticks),
        text(title, beyond + 3, (top + bottom) / 2, 11, theme.MUTED, turn=True),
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
    outwards = 1 if edge == max(other.ends) else -1
    font = axis["tickfont"]
    length = axis["ticklen"]
    for at in (other.ends if axis.get("mirror") else [edge]) if axis["showline"] else ():
        yield _across(other, at, *own.ends, axis["linecolor"])
    ticks = own.ticks() if axis.get("showticklabels", True) else []
    start = edge + outwards * (3 + length * bool(axis["ticks"]))
    turned = bool(axis.get("tickangle"))
    for at, words in ticks:
        tick = _across(own, at, edge, edge + outwards * length, axis["tickcolor"])
        yield tick * bool(axis["ticks"])
        if own.upright:
            yield text(words, start, at, font["size"], font["color"], "right")
        elif turned:
            side = "right" if outwards > 0 else "left"
            yield text(words, at, start, font["size"], font["color"], side, turn=True)
        else:
            held = "top" if outwards > 0 else "bottom"
            yield text(words, at, start, font["size"], font["color"], "center", held)
    if "title" in axis:
        longest = max((marked_width(words, font["size"]) for _, words in ticks), default=0)
        tallest = 1.3 * font["size"] * max((len(runs(words)) for _, words in ticks), default=0)
        away = start + outwards * (12 + (longest if own.upright or turned else tallest))
        x, y = (max(away, 7), sum(own.ends) / 2) if own.upright else (sum(own.ends) / 2, away)
        yield text(axis["title"]["text"], x, y, 12, theme.INK, turn=own.upright)


def _note(note: Json, layout: Json, axes: dict[str, Scale]) -> str:
    (x, y), size = anchor(note, layout, axes), note["font"]["size"]
    pad = 1 + note.get("borderpad", 1)
    x += pad * (note["xanchor"] == "left")
    y += pad * {"top": 1, "bottom": -1}.get(note["yanchor"], 0)
    words = text(note["text"], x, y, size, note["font"]["color"], note["xanchor"], note["yanchor"])
    if "bgcolor" not in note:
        return words
    width = marked_width(note["text"], size) + 2 * pad
    box = {"x": x - width / 2, "y": y - pad, "width": width, "height": 1.2 * size + 2 * pad}
    return tag("rect", **box, fill=note["bgcolor"]) + words


def _outline(shape: Json, axes: dict[str, Scale]) -> str:
    xs, ys = (
        axes[side].at([shape[f"{side}{end}"] for end in order])
        for side, order in (("x", "0110"), ("y", "0011"))
    )
    line = {"stroke": shape["line"]["color"], "stroke_width": shape["line"]["width"]}
    outline = path(np.column_stack([xs, ys])) + "Z"
    return tag("path", d=outline, fill="none", clip_path="url(#xy)", **line)


def _across(scale: Scale, at: float, start: float, end: float, colour: str) -> str:
    """A line at right angles to an axis."""
    return rule(start, at, end, at, colour) if scale.upright else rule(at, start, at, end, colour)


def _box(x: Scale, y: Scale) -> str:
    return tag("rect", x=min(x.ends), y=min(y.ends), width=np.ptp(x.ends), height=np.ptp(y.ends))
