"""Edits that apply to a figure once it is drawn. Each returns a new one."""

import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from analysis.plotting import theme
from analysis.plotting.geometry import axes_of, scales
from analysis.plotting.heatmaps import digit_colours
from analysis.plotting.text import escaped, marked_width
from analysis.plotting.theme import Json

LINE = 16  # pixels for a line of notes
PIXELS = {"size", "width", "thickness", "xshift", "yshift", "standoff", "ticklen", *"lrtb"}
GREYS = dict(zip(theme.COLOURS, (0, 160, 70, 195, 35, 110, 215, 135), strict=True))
GREYS |= {theme.ACCENT: 50, "#f4a582": 140, "#92c5de": 255, "#d1e5f0": 238, "#ececec": 215}
GREYS |= {"#fddbc7": 183, "#d6604d": 60, "#4393c3": 225, "#9ecae1": 185}
GREY_SCALE = [[0, "#ffffff"], [0.5, "#c4c4c4"], [1, "#1a1a1a"]]


def sized(figure: Json, width: float, height: float) -> Json:
    return _with(figure, width=round(width), height=round(height))


def footnoted(figure: Json, lines: Sequence[str]) -> Json:
    """Notes are part of the figure, so a download cannot lose them. The margin grows."""
    margin, font = figure["layout"]["margin"], {"size": 10, "color": theme.MUTED}
    notes = [
        theme.caption(line, 0, 0, font=font, xshift=2 - margin["l"], yshift=-margin["b"] - LINE * n)
        for n, line in enumerate(lines, 1)
    ]
    return _noting(figure, notes, margin | {"b": margin["b"] + LINE * len(lines)})


def titled(figure: Json, title: str) -> Json:
    """For a picture that stands alone. It grows by the title's height."""
    layout, font = figure["layout"], {"size": 14, "color": theme.INK}
    margin, lines = layout["margin"], textwrap.wrap(title, layout["width"] // 8)
    words, height = "<br>".join(f"<b>{escaped(line)}</b>" for line in lines), 18 * len(lines) + 6
    note = theme.caption(words, font=font, xshift=2 - margin["l"], yshift=margin["t"] + 2)
    noted = _noting(figure, [note], margin | {"t": margin["t"] + height})
    return fitted(_with(noted, height=layout["height"] + height), layout["width"])


def fitted(figure: Json, width: float) -> Json:
    """Captions that would run off the edge go on a second line, start further left, or shrink."""
    figure = _with_caption_folded(figure, width)
    margin, notes = figure["layout"]["margin"], []
    for note in figure["layout"].get("annotations", []):
        if note["x"] == 0 and note["xanchor"] == "left":
            size, shift = note["font"]["size"], note.get("xshift", 0)
            needed = marked_width(note["text"], size) + 4
            shift = min(shift, max(width - margin["l"] - needed, -margin["l"]))
            size = min(size, round(size * width / needed - 0.05, 1))
            note = note | {"xshift": round(shift), "font": note["font"] | {"size": size}}
        notes.append(note)
    return _with(figure, annotations=notes)


def _with_caption_folded(figure: Json, width: float) -> Json:
    """A map cannot give up room, as its labels are placed and its scales equal."""
    layout, notes = figure["layout"], figure["layout"].get("annotations", [])
    above = [at for at, note in enumerate(notes) if (note["x"], note["y"]) == (0, 1)]
    if len(above) != 1 or layout.get("yaxis", {}).get("scaleanchor"):
        return figure
    note, lines = notes[above[0]], list[str]()
    for part in note["text"].split(" · "):
        if lines and marked_width(f"{lines[-1]} · {part}", note["font"]["size"]) + 4 <= width:
            lines[-1] += f" · {part}"
        else:
            lines.append(part)
    shifts = LINE * np.arange(len(lines))[::-1] + note.get("yshift", 0)
    split = [note | {"text": own, "yshift": int(up)} for own, up in zip(lines, shifts, strict=True)]
    margin = layout["margin"] | {"t": layout["margin"]["t"] + LINE * (len(lines) - 1)}
    return _with(figure, margin=margin, annotations=[*split, *(n for n in notes if n is not note)])


def lying_rows(figure: Json) -> int:
    """How many rows of lying bars it has."""
    return max((len(t["y"]) for t in figure["data"] if t.get("orientation") == "h"), default=0)


def some_rows(figure: Json, rows: range) -> Json:
    """Part of a figure of lying bars, on the scale of the whole."""
    count, part, layout = lying_rows(figure), slice(rows.start, rows.stop), figure["layout"]

    def cut(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: cut(own) for key, own in value.items()}
        return value[part] if isinstance(value, list) and len(value) == count else value

    def trace(own: Json) -> Json:
        if own["type"] == "bar":
            return cut(own) | {"y": list(range(len(rows)))}
        ups = np.array(own["y"], dtype=float) - rows.start
        return own | {"y": theme.values(ups.clip(-0.5, len(rows) - 0.5))}

    notes = []
    for note in layout["annotations"]:
        row = round((1 - note["y"]) * count - 0.5)
        if note["x"] != 1:
            notes.append(note)
        elif row in rows:
            notes.append(note | {"y": 1 - (row - rows.start + 0.5) / len(rows)})
    names = {"tickvals": list(range(len(rows))), "ticktext": layout["yaxis"]["ticktext"][part]}
    axis = layout["yaxis"] | names | {"range": [len(rows) - 0.5, -0.5]}
    return _with(figure | {"data": list(map(trace, figure["data"]))}, yaxis=axis, annotations=notes)


def label_key(trace: Json, name: str) -> str:
    """Of several small maps, each has its own labels."""
    return f"{axes_of(trace)[0]}:{name}"


def with_moved_labels(figure: Json, moved: Mapping[str, tuple[float, float]]) -> Json:
    """Dragged labels lie so many pixels right of and below their points, within the plot."""
    traces, axes = list(figure["data"]), scales(figure)
    for position, trace in enumerate(figure["data"]):
        if "labels" not in trace.get("meta", ()):
            continue
        meta, xy = trace["meta"], np.column_stack([trace["x"], trace["y"]])
        units, ends = np.array([axes[name].unit for name in axes_of(trace)]), list(meta["ends"])
        for at, name in enumerate(meta["labels"]):
            if (offset := np.array(moved.get(label_key(trace, name), ()))).size:
                size = trace["textfont"]["size"]
                text = trace["text"][at]
                half = np.array([marked_width(text, size), size * (1 + 1.3 * text.count("<br>"))])
                half = half / 2 + 2
                ends_at = np.array([sorted(axes[name].ends) for name in axes_of(trace)])
                own = [
                    axes[n].at([v])[0]
                    for n, v in zip(axes_of(trace), meta["points"][at], strict=True)
                ]
                offset = offset.clip(ends_at[:, 0] + half - own, ends_at[:, 1] - half - own)
                gap = offset - offset.clip(-half, half)
                xy[at] = meta["points"][at] + offset * units
                ends[at] = meta["points"][at] + gap * units if np.hypot(*gap) > 10 else None
        leaders = [
            (point, end) for point, end in zip(meta["points"], ends, strict=True) if end is not None
        ]
        redrawn = theme.lines(np.reshape(leaders, (-1, 2, 2)), "")
        traces[position - 1] = traces[position - 1] | {side: redrawn[side] for side in "xy"}
        traces[position] = trace | {"x": theme.values(xy[:, 0]), "y": theme.values(xy[:, 1])}
    return figure | {"data": traces}


def zoomed(figure: Json, factor: float) -> Json:
    """The same picture, larger or smaller."""

    def change(key: str, value: Any) -> Any:
        if key == "text" and isinstance(value, str):
            return value.replace('font-size:14px">', f'font-size:{14 * factor:.1f}px">')
        in_pixels = key in PIXELS and isinstance(value, int | float)
        return round(value * factor, 2) if in_pixels else value

    whole = _mapped(figure, change)
    # A bar's width is in the units of its axis.
    traces = zip(whole["data"], figure["data"], strict=True)
    whole["data"] = [new | {k: old[k] for k in old.keys() & {"width"}} for new, old in traces]
    return sized(whole, *(figure["layout"][side] * factor for side in ("width", "height")))


def greyed(figure: Json) -> Json:
    """The palette is spread over the greys, and a two-sided scale runs from light to dark."""

    def change(key: str, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if key == "text":
            return re.sub(r'(?<=<span style="color:)#\w{6}', lambda found: _grey(found[0]), value)
        return _grey(value) if "color" in key else value

    grey = _mapped(figure, change)
    for at, trace in enumerate(figure["data"]):
        if trace["type"] == "heatmap":
            cells = grey["data"][at]
            two_sided = trace["colorscale"] == theme.DIVERGING
            cells["colorscale"] = GREY_SCALE if two_sided else cells["colorscale"]
            for digits in grey["data"][at + 1 :]:
                digits["textfont"]["color"] = list(map(_grey, digit_colours(cells)))
    return grey


def _grey(colour: str) -> str:
    if colour.startswith("rgba"):
        return "rgba(90,90,90,0.12)"
    if not colour.startswith("#"):
        return colour
    return "#" + f"{GREYS.get(colour, round(theme.brightness(colour))):02x}" * 3


def _mapped(part: Any, change: Callable[[str, Any], Any], key: str = "") -> Any:
    if isinstance(part, dict):
        data = ("x", "y", "z", "meta", "hovertext", "customdata")
        return {k: v if k in data else _mapped(v, change, k) for k, v in part.items()}
    return [_mapped(v, change, key) for v in part] if isinstance(part, list) else change(key, part)


def _noting(figure: Json, notes: list[Json], margin: Json) -> Json:
    annotations = [*figure["layout"].get("annotations", []), *notes]
    return _with(figure, margin=margin, annotations=annotations)


def _with(figure: Json, **layout: Any) -> Json:
    return figure | {"layout": figure["layout"] | layout}
