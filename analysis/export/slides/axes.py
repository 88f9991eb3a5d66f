"""What native charts share: the place of the plot, its axes and its data sheet."""

import io
import math
from dataclasses import replace
from typing import Any

from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_TICK_LABEL_POSITION, XL_TICK_MARK
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from xlsxwriter import Workbook

from analysis.export.slides.shapes import Canvas, rgb, write
from analysis.plotting import theme
from analysis.plotting.geometry import Scale

DASHES = {"dash": MSO_LINE.DASH, "dot": MSO_LINE.ROUND_DOT}
Box = tuple[float, float, float, float]  # left, right, top, bottom


def only_own_labels(drawn: Any) -> None:
    for element in drawn._element.xpath("c:dLbls/c:showVal | c:dLbls/c:dLbl/c:showSerName"):
        element.set("val", "0")
    for element in drawn._element.xpath("c:dLbls/c:showLeaderLines"):
        element.getparent().remove(element)


def lay_out(chart: Any, canvas: Canvas, inner: Any, outer: Any) -> None:
    """No title, legend or background, and the plot exactly where the figure has it."""
    chart.has_title = chart.has_legend = chart.plots[0].vary_by_categories = False
    chart.font.size, chart.font.color.rgb = canvas.font(11), rgb(theme.MUTED)
    width, height = outer[1] - outer[0], outer[3] - outer[2]
    shares = (
        (inner[0] - outer[0]) / width,
        (inner[2] - outer[2]) / height,
        (inner[1] - inner[0]) / width,
        (inner[3] - inner[2]) / height,
    )
    place = "".join(
        f'<c:{name} val="{share:.6f}"/>' for name, share in zip("xywh", shares, strict=True)
    )
    modes = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
    area = chart._chartSpace.chart.plotArea
    for old in area.findall(qn("c:layout")):
        area.remove(old)
    layout = f"<c:layout {nsdecls('c')}><c:manualLayout>{modes}{place}</c:manualLayout></c:layout>"
    area.insert(0, parse_xml(layout))
    bare = f"<c:spPr {nsdecls('c', 'a')}><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>"
    chart._chartSpace.chart.addnext(parse_xml(bare))


def value_axis(axis: Any, scale: Scale, canvas: Canvas) -> None:
    axis.minimum_scale, axis.maximum_scale = (round(float(end), 12) for end in scale.span)
    axis.major_unit, axis.major_tick_mark = scale.step, XL_TICK_MARK.NONE
    shown = scale.axis.get("showticklabels", True)
    axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW if shown else XL_TICK_LABEL_POSITION.NONE
    decimals = len(f"{scale.step:.10f}".rstrip("0").partition(".")[2])
    axis.tick_labels.number_format = f"0.{'0' * decimals}".rstrip(".")
    axis.has_major_gridlines = scale.axis["showgrid"]
    axis.format.line.color.rgb = rgb("#ccd3db")
    if not shown:
        axis.format.line.fill.background()
    if scale.axis["showgrid"]:
        axis.major_gridlines.format.line.color.rgb = rgb(theme.RULE)
    _title(axis, scale, canvas)


def name_axis(axis: Any, scale: Scale, canvas: Canvas, *, named: bool) -> None:
    axis.reverse_order, axis.major_tick_mark = scale.upright, XL_TICK_MARK.NONE
    axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW if named else XL_TICK_LABEL_POSITION.NONE
    axis.format.line.color.rgb = rgb(theme.FAINT)
    font = axis.tick_labels.font
    font.size, font.color.rgb = canvas.font(scale.axis["tickfont"]["size"]), rgb(theme.INK)
    axis._element.xpath("c:txPr/a:bodyPr")[0].set("rot", str(60_000 * scale.axis["tickangle"]))
    _title(axis, scale, canvas)


def _title(axis: Any, scale: Scale, canvas: Canvas) -> None:
    if "title" in scale.axis:
        font = {"size": 12, "color": theme.INK}
        write(axis.axis_title.text_frame, scale.axis["title"]["text"], font, canvas)


def data_sheet(rows: list[list[Any]]) -> bytes:
    """The chart's data. python-pptx would write a label such as =1+2 as a formula."""
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(out := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                (sheet.write_string if isinstance(cell, str) else sheet.write)(row, column, cell)
    return out.getvalue()


class Categories(CategoryChartData):
    def __init__(self, names: list[str], series: list[tuple[str, list[Any]]]) -> None:
        super().__init__()
        self.categories = names
        for name, values in series:
            self.add_series(name, values)
        body = zip(names, *(values for _, values in series), strict=True)
        self.rows = [[None, *(name for name, _ in series)], *map(list, body)]

    @property
    def xlsx_blob(self) -> bytes:
        return data_sheet(self.rows)


def from_a_tick(scale: Scale) -> Scale:
    """PowerPoint counts its ticks from the start of an axis."""
    span = math.floor(scale.span[0] / scale.step + 1e-9) * scale.step, scale.span[1]
    return replace(scale, axis=scale.axis | {"range": span, "dtick": scale.step})
