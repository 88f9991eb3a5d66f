"""Bars as a PowerPoint bar chart."""

from dataclasses import replace
from typing import Any

import numpy as np
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_TICK_LABEL_POSITION
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from analysis.export.slides import axes
from analysis.export.slides.shapes import Canvas, fill, write
from analysis.plotting import theme
from analysis.plotting.geometry import Scale, each
from analysis.plotting.text import plain
from analysis.plotting.theme import Json


def add_bars(
    canvas: Canvas, traces: list[Json], x: Scale, y: Scale, outer: axes.Box, *, named: bool
) -> Any:
    bars = [t for t in traces if t["type"] == "bar"]
    lying = any(t.get("orientation") for t in traces)
    names, lengths = (y, x) if lying else (x, y)
    step = lengths.step
    span = np.floor(lengths.span[0] / step + 1e-9) * step, lengths.span[1]
    lengths = replace(lengths, axis=lengths.axis | {"range": span, "dtick": step})
    kind = XL_CHART_TYPE.BAR_CLUSTERED if lying else XL_CHART_TYPE.COLUMN_CLUSTERED
    title = plain(lengths.axis["title"]["text"])
    data = _BarData(bars, "x" if lying else "y", title)
    frame = canvas.shapes.add_chart(kind, *canvas.box(outer), data)
    chart, inner = frame.chart, (*sorted(x.ends), *sorted(y.ends))
    axes.lay_out(chart, canvas, inner, outer)
    axes.value_axis(chart.value_axis, lengths, canvas)
    axes.name_axis(chart.category_axis, names, canvas, named=named)
    if lying:  # the names run downwards, which would put the numbers on top
        chart.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
    chart.plots[0].gap_width = min(round(100 / bars[0].get("width", 0.8) - 100) * len(bars), 500)
    for drawn, trace in zip(chart.plots[0].series, bars, strict=True):
        _style_bars(drawn, trace, canvas)
    for trace in (t for t in traces if t["type"] != "bar"):
        across = x.at(trace["x"][:2]).clip(inner[0], inner[1])
        ends = np.column_stack([across, lengths.at(trace["y"][:2])])
        canvas.rule(ends, trace["line"]["color"], axes.DASHES.get(trace["line"]["dash"]))
    return frame


def _style_bars(drawn: Any, trace: Json, canvas: Canvas) -> None:
    count, marker = len(trace["x"]), trace["marker"]
    drawn.invert_if_negative = False
    opacities = each(marker.get("opacity", 1), count)
    colours = list(zip(each(marker["color"], count), opacities, strict=True))
    usual = max(colours, key=colours.count)
    fill(drawn._element, *usual)
    for at, look in enumerate(colours):
        if look != usual:
            point = drawn._element.get_or_add_dPt_for_point(at)
            point.insert(1, parse_xml(f'<c:invertIfNegative {nsdecls("c")} val="0"/>'))
            fill(point, *look)
    for at, words in enumerate(trace["text"] if trace.get("textposition") == "outside" else ()):
        if words:
            label = drawn.points[at].data_label
            write(label.text_frame, words, {"size": 11, "color": theme.INK}, canvas)
            label.position = XL_LABEL_POSITION.OUTSIDE_END
    axes.only_own_labels(drawn)
    if "error_y" in trace:
        values = "".join(
            f'<c:pt idx="{n}"><c:v>{v}</c:v></c:pt>'
            for n, v in enumerate(trace["error_y"]["array"])
        )
        reach = f'<c:numLit><c:ptCount val="{count}"/>{values}</c:numLit>'
        whiskers = (
            f'<c:errBars {nsdecls("c")}><c:errBarType val="both"/><c:errValType val="cust"/>'
            f'<c:noEndCap val="1"/><c:plus>{reach}</c:plus><c:minus>{reach}</c:minus></c:errBars>'
        )
        drawn._element.find(qn("c:cat")).addprevious(parse_xml(whiskers))


class _BarData(CategoryChartData):
    def __init__(self, bars: list[Json], side: str, title: str) -> None:
        super().__init__()
        self.categories = names = list(map(plain, bars[0]["customdata"]))
        for trace in bars:
            self.add_series(trace.get("name", title), trace[side])
        body = zip(names, *(trace[side] for trace in bars), strict=True)
        self.rows = [[None, *(trace.get("name", title) for trace in bars)], *map(list, body)]

    @property
    def xlsx_blob(self) -> bytes:
        return axes.data_sheet(self.rows)
