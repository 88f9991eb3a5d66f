"""Lines over categories, and spiders, as PowerPoint's line and radar charts."""

from typing import Any

from pptx.enum.chart import XL_CHART_TYPE, XL_MARKER_STYLE, XL_TICK_MARK

from analysis.export.slides import axes
from analysis.export.slides.maps import MARKERS
from analysis.export.slides.shapes import Canvas, fill, rgb
from analysis.plotting import theme
from analysis.plotting.geometry import Scale
from analysis.plotting.lines import RADAR
from analysis.plotting.text import plain
from analysis.plotting.theme import Json


def add_lines(canvas: Canvas, dots: list[Json], x: Scale, y: Scale, layout: Json) -> Any:
    radar = dots[0]["legendgroup"] == RADAR
    names = [plain(name) for name, _ in dots[0]["customdata"]]
    series = [(plain(own["name"]), [value for _, value in own["customdata"]]) for own in dots]
    outer = 0, layout["width"], min(y.ends) - 1, layout["height"]
    kind = XL_CHART_TYPE.RADAR_MARKERS if radar else XL_CHART_TYPE.LINE_MARKERS
    frame = canvas.shapes.add_chart(kind, *canvas.box(outer), axes.Categories(names, series))
    chart = frame.chart
    if radar:
        axes.lay_out(chart, canvas, (*x.at([-1, 1]), *y.at([1, -1])), outer)
        _web(chart, layout["meta"]["rings"], canvas)
    else:
        axes.lay_out(chart, canvas, (*sorted(x.ends), *sorted(y.ends)), outer)
        axes.value_axis(chart.value_axis, axes.from_a_tick(y), canvas)
        axes.name_axis(chart.category_axis, x, canvas, named=True)
    for drawn, trace in zip(chart.plots[0].series, dots, strict=True):
        marker, line = trace["marker"], drawn.format.line
        line.color.rgb, line.width = rgb(marker["color"]), canvas.length(marker["size"] / 3)
        drawn.marker.style = MARKERS.get(marker["symbol"], XL_MARKER_STYLE.TRIANGLE)
        drawn.marker.size = marker["size"]
        fill(drawn._element.marker, marker["color"], edge=marker["color"])
    for smooth in chart._chartSpace.xpath(".//c:radarChart/c:ser/c:smooth"):  # not in the schema
        smooth.getparent().remove(smooth)
    return frame


def _web(chart: Any, rings: list[float], canvas: Canvas) -> None:
    values, names = chart.value_axis, chart.category_axis
    values.minimum_scale, values.maximum_scale = rings[0], rings[-1]
    values.major_unit, values.major_tick_mark = rings[1] - rings[0], XL_TICK_MARK.NONE
    values.has_major_gridlines = True
    for line in (values.major_gridlines.format.line, values.format.line, names.format.line):
        line.color.rgb = rgb("#ccd3db")
    names.tick_labels.font.size, names.tick_labels.font.color.rgb = canvas.font(12), rgb(theme.INK)
