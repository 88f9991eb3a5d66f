"""PowerPoint scatter charts: maps, with equal scales and labels that can be moved, and curves."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from pptx.chart.data import XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_MARKER_STYLE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from analysis.core.arrays import round_step
from analysis.export.slides.axes import DASHES, data_sheet, lay_out, only_own_labels, value_axis
from analysis.export.slides.shapes import Canvas, fill, rgb, write
from analysis.plotting import theme
from analysis.plotting.geometry import Scale, each
from analysis.plotting.text import plain
from analysis.plotting.theme import Json

MARKERS = {
    "circle": XL_MARKER_STYLE.CIRCLE,
    "diamond": XL_MARKER_STYLE.DIAMOND,
    "square": XL_MARKER_STYLE.SQUARE,
    "triangle-up": XL_MARKER_STYLE.TRIANGLE,
    "x-thin": XL_MARKER_STYLE.X,
}
RIM = 15  # pixels; no other hollow mark is larger
AROUND = (52, 6, 1, 40)  # pixels left, right, above and below a map, for its axes
LEADERS = (
    f'<c:extLst {nsdecls("c")}><c:ext uri="{{CE6537A1-D6FC-4f65-9D91-7224C49458BB}}" '
    'xmlns:c15="http://schemas.microsoft.com/office/drawing/2012/chart">'
    '<c15:showLeaderLines val="%d"/></c:ext></c:extLst>'
)


@dataclass(frozen=True, eq=False)
class Series:
    trace: Json
    xy: list[tuple[Any, Any]]
    labels: dict[int, tuple[str, Json, tuple[float, float]]]  # words, font, pixels off the point
    far: list[int] = field(default_factory=list)  # labels that need a line to their point


def add_map(canvas: Canvas, traces: list[Json], x: Scale, y: Scale) -> Any:
    """PowerPoint starts its ticks at an axis's end, so that end moves to a round number."""
    wider = _rounded(x, traces, "x"), _rounded(y, traces, "y")
    traces = [t | {"y": [*wider[1].span, None]} if _is_guide(t) else t for t in traces]
    words = [t for t in traces if "labels" in t.get("meta", ())]
    leaders = [traces[traces.index(t) - 1] for t in words]
    series = [
        own
        for t in traces
        if t["x"]
        and t["mode"] != "text"
        and t.get("line", {}).get("width", 1)
        and not any(t is own for own in leaders)
        for own in _series(t)
    ]
    for trace in words:
        series += _tie_labels(trace, series, x, y)
    # LibreOffice fills a rim, but draws later series underneath.
    series.sort(key=lambda own: _is_rim(own.trace))
    # LibreOffice drops the series that come before a longer one.
    series.insert(0, series.pop(int(np.argmax([len(own.xy) for own in series]))))
    shrink = min(
        1.0, *(np.ptp(old.span) / np.ptp(new.span) for old, new in zip((x, y), wider, strict=True))
    )
    shrink = 1.0 if any(map(_is_guide, traces)) else shrink  # whose two scales differ anyway
    across, up = (_shrunk(old, new, shrink) for old, new in zip((x, y), wider, strict=True))
    inner = (*sorted(across.ends), *sorted(up.ends))
    sides = zip(inner, (-1, 1, -1, 1), AROUND, strict=True)
    outer = tuple(at + side * room for at, side, room in sides)
    for trace in traces:
        if trace.get("fill") and not trace["line"]["width"]:
            xy = np.column_stack([across.at(trace["x"][:-1]), up.at(trace["y"][:-1])])
            canvas.polygon(xy.clip(inner[::2], inner[1::2]), trace["fillcolor"])
    frame = canvas.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER, *canvas.box(outer), _MapData(series))
    lay_out(frame.chart, canvas, inner, outer)
    fill(frame.chart._chartSpace.chart.plotArea, None, edge=theme.RULE)
    for axis, scale in ((frame.chart.category_axis, across), (frame.chart.value_axis, up)):
        value_axis(axis, scale, canvas)
    size = (outer[1] - outer[0], outer[3] - outer[2])
    for drawn, own in zip(frame.chart.plots[0].series, series, strict=True):
        _style(drawn, own.trace, canvas)
        _label(drawn, own, canvas, np.array(size), shrink)
    return frame


def add_curves(canvas: Canvas, traces: list[Json], x: Scale, y: Scale) -> Any:
    """One plot of `plotting.curves`, with room round it only for the labels that it has."""
    series = sorted((own for t in traces for own in _series(t)), key=lambda own: -len(own.xy))
    inner = (*sorted(x.ends), *sorted(y.ends))
    left, below = (scale.axis.get("showticklabels", True) for scale in (y, x))
    outer = (
        inner[0] - (50 if left else 11),
        inner[1] + 13,
        inner[2] - 7,
        inner[3] + (40 if below else 6),
    )
    frame = canvas.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER, *canvas.box(outer), _MapData(series))
    lay_out(frame.chart, canvas, inner, outer)
    for axis, scale in ((frame.chart.category_axis, x), (frame.chart.value_axis, y)):
        value_axis(axis, scale, canvas)
    frame.chart.category_axis.format.line.color.rgb = rgb(theme.FAINT)
    for drawn, own in zip(frame.chart.plots[0].series, series, strict=True):
        _style(drawn, own.trace, canvas)
        drawn.format.line._ln.set("cap", "flat")  # so that a band ends where its time does
    return frame


def _is_guide(trace: Json) -> bool:
    """A dashed upright line, which goes right across the plot however tall that becomes."""
    dashed = trace.get("line", {}).get("dash") == "dash"
    return dashed and len(trace["x"]) == 3 and trace["x"][0] == trace["x"][1]


def _is_rim(trace: Json) -> bool:
    """The larger, hollow mark of a product that another would hide."""
    symbol, size, _ = trace.get("marker") or ("", 0, "")
    return symbol.endswith("-open") and size > RIM


def _series(trace: Json) -> list[Series]:
    """One for each look of mark, so that a product can be restyled by itself."""
    xy, marker = list(zip(trace["x"], trace["y"], strict=True)), trace.get("marker")
    if not marker:
        return [Series(trace, xy, {})]
    look = (
        marker.get("symbol", "circle"),
        marker["size"],
        marker.get("color") or marker["line"]["color"],
    )
    groups: dict[tuple[Any, ...], list[Any]] = {}
    for point, *own in zip(xy, *(each(part, len(xy)) for part in look), strict=True):
        groups.setdefault(tuple(own), []).append(point)
    return [
        Series(trace | {"marker": own, "opacity": marker.get("opacity", 1)}, points, {})
        for own, points in groups.items()
    ]


def _tie_labels(trace: Json, series: list[Series], x: Scale, y: Scale) -> list[Series]:
    """Give each label to its point. Those without a mark get an unseen series of their own."""
    spares = [Series({"mode": "none"}, [], {}) for _ in range(2)]  # near, and far
    marks = [
        (own, at)
        for own in reversed(series)
        if own.trace["mode"] == "markers"
        for at in range(len(own.xy))
    ]
    units = np.array([x.unit, y.unit])
    places = np.array([own.xy[at] for own, at in marks], dtype=float).reshape(-1, 2)
    colours = each(trace["textfont"]["color"], len(trace["x"]))
    points = trace["meta"]["points"]
    labels = zip(
        points, trace["x"], trace["y"], trace["text"], colours, trace["meta"]["ends"], strict=True
    )
    for point, *centre, text, colour, end in labels:
        near = np.flatnonzero(np.abs((places - point) / units).max(axis=1) < 0.05)
        spare, free = (
            spares[end is not None],
            (marks[n] for n in near if marks[n][1] not in marks[n][0].labels),
        )
        # Leader lines are on or off for a whole series.
        fitting = (one for one in free if end is None or len(one[0].xy) == 1)
        own, at = next(fitting, (spare, len(spare.xy)))
        spare.xy.extend([tuple(point)] * (own is spare))
        own.far.extend([at] * (end is not None))
        font = {"size": trace["textfont"]["size"], "color": colour}
        own.labels[at] = text, font, tuple((np.array(centre) - point) / units)
    return [spare for spare in spares if spare.xy]


def _rounded(scale: Scale, traces: list[Json], side: str) -> Scale:
    """With the step, and the tick to start from, that waste least room and hide nothing."""
    (start, end), length = scale.span, float(np.ptp(scale.span))
    drawn = [t for t in traces if t.get("line", {}).get("width", 1)]
    seen = np.array([value for trace in drawn for value in trace[side]], dtype=float)
    seen = seen[(seen > start) & (seen < end)]
    room = abs(scale.unit) * (8 if scale.upright else 30)
    least, most = max(seen.min(initial=end) - room, start), min(seen.max(initial=start) + room, end)
    if any(map(_is_guide, traces)):  # one of a series, which has the same axes whatever it shows
        least, most = start, end
    choices = []
    for step in (own * round_step(length / 13) for own in (1, 2, 2.5, 5)):
        if step <= length / 3 and f"{step:.1e}"[:3] in ("1.0", "2.0", "2.5", "5.0"):
            low = min(round(start / step), np.floor(least / step)) * step
            high = max(most, min(end, low + length))
            waste = max((high - low) / length, 1) + abs(low - start) / length / 2
            choices.append((round(waste * 25), -step, low, high))
    _, step, low, high = min(choices)
    return replace(scale, axis=scale.axis | {"range": (low, high), "dtick": -step})


def _shrunk(old: Scale, new: Scale, shrink: float) -> Scale:
    """Both axes shrink alike, so a map keeps equal scales."""
    half = np.ptp(new.span) / old.unit * shrink / 2
    half = np.sign(half) * min(abs(half), np.ptp(old.ends) / 2)
    start = old.ends[1] - 2 * half if old.upright else old.ends[0]
    return replace(new, ends=(start, start + 2 * half))


def _style(drawn: Any, trace: Json, canvas: Canvas) -> None:
    drawn.marker.style = XL_MARKER_STYLE.NONE
    if "lines" in trace["mode"]:
        line = drawn.format.line
        line.color.rgb = rgb(trace["line"]["color"])
        line.width = canvas.length(trace["line"]["width"])
        line.dash_style = DASHES.get(trace["line"].get("dash"))
    if "markers" not in trace["mode"]:
        return
    symbol, size, colour = trace["marker"]
    drawn.marker.style = MARKERS.get(symbol.removesuffix("-open"), XL_MARKER_STYLE.TRIANGLE)
    drawn.marker.size = int(np.clip(round(canvas.points(size)), 2, 72))
    hollow = symbol.endswith(("-open", "-thin"))
    opacity = trace.get("opacity", 1)
    fill(drawn._element.marker, None if hollow else colour, opacity, edge=colour)
    if _is_rim(trace):
        drawn.marker.format.line.width = canvas.length(2)


def _label(drawn: Any, own: Series, canvas: Canvas, size: Any, shrink: float) -> None:
    """Type shrinks with the map, as far as it stays legible."""
    for at, (words, font, offset) in sorted(own.labels.items()):
        label = drawn.points[at].data_label
        write(label.text_frame, words, font | {"size": font["size"] * shrink}, canvas)
        label.position = XL_LABEL_POSITION.CENTER
        right, down = offset / size
        place = f'<c:manualLayout><c:x val="{right:.5f}"/><c:y val="{down:.5f}"/></c:manualLayout>'
        label._dLbl.insert(1, parse_xml(f"<c:layout {nsdecls('c')}>{place}</c:layout>"))
    if own.labels:
        only_own_labels(drawn)
        drawn._element.dLbls.append(parse_xml(LEADERS % bool(own.far)))


class _MapData(XyChartData):
    def __init__(self, series: list[Series]) -> None:
        super().__init__()
        self.rows: list[list[Any]] = []
        for number, own in enumerate(series, 1):
            name = f"{'Lines' if 'lines' in own.trace['mode'] else 'Points'} {number}"
            name = plain(own.trace.get("name", "")) or name
            names = {at: plain(words) for at, (words, _, _) in own.labels.items()}
            added = self.add_series(name := names.get(0, name) if len(own.xy) == 1 else name)
            for x, y in own.xy:
                added.add_data_point(x, y)
            self.rows += [[None, name], *([*xy, names.get(at)] for at, xy in enumerate(own.xy)), []]

    @property
    def xlsx_blob(self) -> bytes:
        return data_sheet(self.rows)
