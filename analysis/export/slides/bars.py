"""Bars as a PowerPoint bar chart."""

from dataclasses import replace
from typing import Any

import numpy as np
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_TICK_LABEL_POSITION
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from analysis.export.slides import axes
from analysis.export.slides.shapes import Canvas, fill, write
from analysis.plotting import theme
from analysis.plotting.geometry import Scale, each
from analysis.plotting.text import plain
from analysis.plotting.theme import Json

FONT = {"size": 11, "color": theme.INK}
PLACES = {"outside": XL_LABEL_POSITION.OUTSIDE_END, "inside": XL_LABEL_POSITION.CENTER}


def add_bars(
    canvas: Canvas,
    traces: list[Json],
    x: Scale,
    y: Scale,
    outer: axes.Box,
    *,
    named: bool,
    stacked: bool,
) -> Any:
    bars = [t for t in traces if t["type"] == "bar"]
    lying = any(t.get("orientation") for t in traces)
    names, lengths = (y, x) if lying else (x, y)
    if all(t.get("textposition") == "outside" for t in bars):  # each bar has its number on it
        lengths = replace(lengths, axis=lengths.axis | {"showticklabels": False, "showgrid": False})
    else:
        lengths = axes.from_a_tick(lengths)
    kind = XL_CHART_TYPE.BAR_CLUSTERED if lying else XL_CHART_TYPE.COLUMN_CLUSTERED
    kind = XL_CHART_TYPE.BAR_STACKED if stacked else kind
    title = plain(lengths.axis["title"]["text"])
    series = [
        (plain(trace.get("name", "")) or title, trace["x" if lying else "y"]) for trace in bars
    ]
    data = axes.Categories(list(map(plain, bars[0]["customdata"])), series)
    frame = canvas.shapes.add_chart(kind, *canvas.box(outer), data)
    chart, inner = frame.chart, (*sorted(x.ends), *sorted(y.ends))
    axes.lay_out(chart, canvas, inner, outer)
    axes.value_axis(chart.value_axis, lengths, canvas)
    axes.name_axis(chart.category_axis, names, canvas, named=named)
    if lying and lengths.axis["showgrid"]:
        # The names run downwards, which would put the numbers on top.
        chart.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
    beside = 1 if stacked else len(bars)
    chart.plots[0].gap_width = min(round(100 / bars[0].get("width", 0.8) - 100) * beside, 500)
    for drawn, trace in zip(chart.plots[0].series, bars, strict=True):
        _style_bars(drawn, trace, canvas)
    for trace in (t for t in traces if t["type"] != "bar"):
        across, up = (lengths, names) if lying else (names, lengths)
        places = across.at(trace["x"]).clip(inner[0], inner[1]), up.at(trace["y"])
        for ends in np.column_stack(places).reshape(-1, 3, 2)[:, :2]:  # each ends in a break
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
    inside = trace.get("textposition") == "inside"
    for at, words in enumerate(trace["text"] if trace.get("textposition") in PLACES else ()):
        if words:
            label = drawn.points[at].data_label
            write(label.text_frame, words, trace["textfont"] if inside else FONT, canvas)
            label.position = PLACES[trace["textposition"]]
    axes.only_own_labels(drawn)
    if errors := trace.get("error_x") or trace.get("error_y"):
        plus, minus = map(_literal, (errors["array"], errors.get("arrayminus", errors["array"])))
        whiskers = (
            f'<c:errBars {nsdecls("c")}><c:errBarType val="both"/><c:errValType val="cust"/>'
            f'<c:noEndCap val="1"/><c:plus>{plus}</c:plus><c:minus>{minus}</c:minus></c:errBars>'
        )
        drawn._element.find(qn("c:cat")).addprevious(parse_xml(whiskers))


def _literal(numbers: list[float]) -> str:
    points = "".join(f'<c:pt idx="{n}"><c:v>{v}</c:v></c:pt>' for n, v in enumerate(numbers))
    return f'<c:numLit><c:ptCount val="{len(numbers)}"/>{points}</c:numLit>'
