"""The report as a PowerPoint deck: one finding a slide, as its title."""

import copy
import io
import math
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.util import Mm, Pt

from analysis.core import progress
from analysis.export.pictures import picture
from analysis.export.slides.charts import add_charts, is_native
from analysis.export.slides.shapes import Canvas, rgb
from analysis.export.slides.template import Template
from analysis.export.word import signed
from analysis.plotting import theme
from analysis.plotting.text import legal, text_width
from analysis.report.content import Exhibit, Report

HEADING = Mm(8)  # for the figure's own title, under the finding
PIXEL = Pt(11 / 12)  # so that a figure's 12 px type is 11 pt
BODY, DETAIL = 13, 12  # points


def figure_size(template: Template) -> tuple[int, int]:
    _, _, width, height = template.area
    scale = max(PIXEL * height / Mm(149), PIXEL * 0.6)
    return round(width / scale), round((height - HEADING) / scale)


def deck(report: Report, template: Template) -> bytes:
    _slide(template, template.cover, report.title, 40, report.subtitle)
    for exhibit in report.exhibits:
        progress.report(exhibit.number / len(report.exhibits))
        _figure(_slide(template, template.content, exhibit.finding, 22), exhibit, template)
    _methods(report, template)
    signed(template.deck.core_properties, report.title)
    template.deck.save(out := io.BytesIO())
    return out.getvalue()


def _slide(template: Template, layout: Any, title: str, largest: int, subtitle: str = "") -> Any:
    """The title is in the largest type at which it fits, and placeholders left empty go."""
    slide = template.deck.slides.add_slide(layout)
    heading = slide.shapes.title
    room = (heading.width or template.area[2]) - Mm(6), (heading.height or Mm(25)) - Mm(2.5)
    fitting = (s for s in range(largest, 10, -1) if _height(title, s * 1.1, room[0]) <= room[1])
    size = next(fitting, 10)
    _add(heading.text_frame.paragraphs[0], title, size)
    for shape in list(slide.placeholders):
        if subtitle and shape != heading and shape.has_text_frame:
            _add(shape.text_frame.paragraphs[0], subtitle, 16)
            subtitle = ""
        elif shape != heading:
            shape._element.getparent().remove(shape._element)
    for shape in layout.placeholders:
        if (
            shape.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER
            and layout != template.cover
        ):
            slide.shapes._spTree.append(number := copy.deepcopy(shape._element))
            number.xpath(".//p:cNvPr")[0].set("id", "100")
    return slide


def _figure(slide: Any, exhibit: Exhibit, template: Template) -> None:
    (left, top, width, height), layout = template.area, exhibit.figure["layout"]
    # Figures are drawn for white paper, and a template may be dark.
    sheet = slide.shapes.add_textbox(left, top, width, height)
    sheet.fill.solid()
    sheet.fill.fore_color.rgb, sheet.text_frame.word_wrap = rgb("white"), True
    _add(sheet.text_frame.paragraphs[0], exhibit.title, BODY).font.color.rgb = rgb(theme.MUTED)
    for detail in exhibit.details:
        _add(sheet.text_frame.add_paragraph(), detail, DETAIL).font.color.rgb = rgb(theme.INK)
    above = HEADING + sum(_height(detail, DETAIL, width - Mm(6)) for detail in exhibit.details)
    unit = min(width / layout["width"], max(height - above, height / 3) / layout["height"])
    canvas = Canvas(slide.shapes, left + (width - unit * layout["width"]) / 2, top + above, unit)
    if is_native(exhibit.figure):
        add_charts(canvas, exhibit.figure, exhibit.finding)
        canvas.captions(exhibit.figure)
    else:
        drawn = picture(exhibit.figure, "png", unit * layout["width"] / Mm(1), dpi=180)
        box = canvas.box((0, layout["width"], 0, layout["height"]))
        shape = slide.shapes.add_picture(io.BytesIO(drawn), *box)
        shape._element.xpath(".//p:cNvPr")[0].set("descr", exhibit.finding)
    slide.notes_slide.notes_text_frame.text = f"Figure {exhibit.number}. {exhibit.guide}"


def _methods(report: Report, template: Template) -> None:
    """On as many slides as it takes."""
    width, height = template.area[2] - Mm(6), template.area[3] - Mm(3)
    frame, room, sections = None, 0.0, report.account.sections()
    every = [line for heading, lines in sections.items() for line in (heading, *lines)]
    fitting = (
        s for s in (BODY, 12, 11) if sum(_height(t, s, width) + Pt(6) for t in every) <= height
    )
    body = next(fitting, BODY)
    for heading, lines in sections.items():
        for line in [heading, *lines][heading == "Methods" :]:
            size = next((s for s in range(body, 6, -1) if _height(line, s, width) <= height), 6)
            needed = _height(line, size, width) + Pt(6)
            following = _height(lines[0], body, width) + Pt(6) if line is heading else 0
            if frame is None or needed + following > room:
                title = "Methods" + ", continued" * bool(frame)
                slide = _slide(template, template.content, title, 22)
                frame, room = slide.shapes.add_textbox(*template.area).text_frame, height
                frame.word_wrap = True
            paragraph = frame.add_paragraph() if frame.text else frame.paragraphs[0]
            run, room, paragraph.space_after = _add(paragraph, line, size), room - needed, Pt(6)
            run.font.bold = line is heading
            if line in report.account.commands.values():
                run.font.name, run.font.size = "Courier New", Pt(size * 0.8)


def _add(paragraph: Any, text: str, size: float) -> Any:
    run = paragraph.add_run()
    run.text, run.font.size = legal(text), Pt(size)
    return run


def _height(text: str, size: float, width: float) -> float:
    """In EMU, allowing for the room that is lost at the ends of lines."""
    return math.ceil(1.06 * Pt(text_width(text, size)) / width) * Pt(1.2 * size)
