"""The report as a PowerPoint deck, in which each title is a finding."""

import copy
import io
import uuid
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from html import escape
from itertools import groupby
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from analysis.core import progress
from analysis.export.office import sign
from analysis.export.slides import layout, text
from analysis.export.slides.package import complete
from analysis.export.slides.shapes import rgb
from analysis.export.slides.template import Template
from analysis.export.slides.text import SMALLEST, Box
from analysis.plotting import theme
from analysis.plotting.text import in_wider_type, legal, wrapped
from analysis.report import fitting
from analysis.report.account import NOTES, Account
from analysis.report.appendix import APPENDIX, contents
from analysis.report.blocks import EACH_PRODUCT, Page, Words
from analysis.report.content import Cover, Report
from analysis.report.statement import Statement

FOOTER, FOOT = 9, 26  # points: its type, and the room for it
TITLES = range(22, 15, -1)
SECTIONS = (
    '<p:ext {} uri="{{521415D9-36F7-43E2-AB2F-B90AF26B5E84}}"><p14:sectionLst '
    'xmlns:p14="http://schemas.microsoft.com/office/powerpoint/2010/main">{}</p14:sectionLst></p:ext>'
)


def deck(report: Report, template: Template) -> bytes:
    with in_wider_type(template.wider):
        return _deck(report, template)


def _deck(report: Report, template: Template) -> bytes:
    left, top, width, height = (length / Pt(1) for length in template.area)
    area, parts = Box(left, top, width, height - FOOT), ["Cover"]
    _cover(template, report.cover)
    pages = [*report.pages, *_opening_of_appendix(report), *report.appendix]
    products = [page for page in pages if page.part == EACH_PRODUCT]
    wordiest = sorted(products, key=lambda own: sum(len(line.text) + 40 for line in own.lines))[-3:]
    for done, page in enumerate(pages):
        progress.report(done / len(pages))
        series = wordiest if page in products else []
        page = _with_short_title(page, template)
        for number, drawings in enumerate(layout.slides(page, area, series)):
            _slide(template, page, drawings, area, continued=number > 0)
            parts.append(APPENDIX if done >= len(report.pages) else page.part)
    for page, drawing in _methods(report.account, area) if report.account else ():
        _slide(template, page, [drawing], area, continued=False)
        parts.append(APPENDIX)
    _sections(template.deck, parts)
    sign(template.deck, report.cover.title)
    complete(template.deck)
    template.deck.save(out := io.BytesIO())
    return out.getvalue()


def _cover(template: Template, cover: Cover) -> None:
    slide = template.deck.slides.add_slide(template.cover)
    heading = slide.shapes.title
    _write(heading, cover.title, _fitting(cover.title, heading, range(40, 15, -2), 3) or 14)
    others = [shape for shape in slide.placeholders if shape != heading]
    if holder := next((shape for shape in others if shape.has_text_frame), None):
        others.remove(holder)
    else:
        below = (heading.top or 0) + (heading.height or 0)
        room = min(template.deck.slide_height - below, Pt(120))
        holder = slide.shapes.add_textbox(heading.left or 0, below, heading.width or Pt(400), room)
        holder.text_frame.word_wrap = True
    width, height = _room(holder)
    fits = (
        s
        for s in (18, 16, 14, 12)
        if sum(fitting.height_of(t, width, s) + s / 2 for t in cover.lines) <= height
    )
    size = next(fits, SMALLEST)
    for at, line in enumerate(cover.lines):
        _write(holder, line, size, new=at > 0)
    for shape in others:
        shape._element.getparent().remove(shape._element)


def _slide(
    template: Template, page: Page, drawings: layout.Slide, area: Box, *, continued: bool
) -> None:
    slide = template.deck.slides.add_slide(template.content)
    heading, title = slide.shapes.title, _title(page)
    title += " (continued)" * (continued and not page.part == page.title == APPENDIX)
    _write(
        heading,
        title,
        _fitting(title, heading, TITLES) or _fitting(title, heading, range(15, 10, -1)) or SMALLEST,
    )
    for shape in list(slide.placeholders):
        if shape != heading:
            shape._element.getparent().remove(shape._element)
    if template.dark:  # figures are drawn for white paper
        sheet = slide.shapes.add_textbox(*template.area)
        sheet.fill.solid()
        sheet.fill.fore_color.rgb = rgb("white")
    if template.label and not page.title.startswith(page.part):
        label = text.paragraph(text.run(page.part.upper(), SMALLEST, text.ACCENT, bold=True))
        text.add_text(
            slide.shapes, Box(area.left, template.label, area.width, 14), [label], "Section"
        )
    for drawing in drawings:
        drawing(slide.shapes)
    if page.footer:
        foot = area._replace(top=area.top + area.height + 3, height=FOOT - 3)
        words = [text.paragraph(text.run(page.footer, FOOTER, theme.MUTED), size=FOOTER)]
        text.add_text(slide.shapes, foot, words, "Footer", "b")
    for shape in template.content.placeholders:
        if shape.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER:
            slide.shapes._spTree.append(number := copy.deepcopy(shape._element))
            number.xpath(".//p:cNvPr")[0].set("id", "1000")
    if guides := [f"{own.title}: {own.guide}" for own in page.exhibits()]:
        slide.notes_slide.notes_text_frame.text = legal("\n".join(guides))


def _title(page: Page) -> str:
    """Without the full stop of a single sentence."""
    title = page.title
    return title if ". " in title else title.removesuffix(".")


def _with_short_title(page: Page, template: Template) -> Page:
    """A finding too long for two lines goes under the title, which then has its gist."""
    shape = next(
        own for own in template.content.placeholders if own.placeholder_format.idx == template.title
    )
    if not isinstance(page.heading, Statement) or _fitting(
        f"{page.title} (continued)", shape, TITLES
    ):
        return page
    if page.part == EACH_PRODUCT and not page.heading.own:  # it must start with the name
        return page
    gist = page.heading.gist
    gist = gist if gist[:1].isupper() and _fitting(gist, shape, TITLES) else page.part
    return replace(page, heading=gist, lead="", blocks=(Words.of([page.heading]), *page.blocks))


def _room(shape: Any) -> tuple[float, float]:
    return (shape.width or Pt(600)) / Pt(1) - 15, (shape.height or Pt(70)) / Pt(1) - 7


def _fitting(title: str, shape: Any, sizes: range, lines: int = 2) -> int | None:
    width, height = _room(shape)
    counts = ((size, fitting.lines_of(title, width, size, bold=True)) for size in sizes)
    return next((s for s, n in counts if n <= lines and n * s * fitting.LEADING <= height), None)


def _write(shape: Any, words: str, size: float, *, new: bool = False) -> None:
    frame = shape.text_frame
    run = (frame.add_paragraph() if new else frame.paragraphs[0]).add_run()
    run.text, run.font.size = legal(words), Pt(size)


def _opening_of_appendix(report: Report) -> list[Page]:
    if not report.account:
        return []
    return [Page(APPENDIX, APPENDIX, (contents(report.pages, report.appendix),))]


def _methods(account: Account, area: Box) -> list[tuple[Page, layout.Drawing]]:
    """On one slide if they fit; or else the notes on the data have their own."""
    sections, commands = account.sections(), account.commands.values()
    if not (together := list(_prose("Methods", sections, commands, area)))[1:]:
        return together
    notes = {NOTES: sections.pop(NOTES)} if NOTES in sections else {}
    apart = _prose(NOTES, notes, commands, area) if notes else ()
    return [*_prose("Methods", sections, commands, area), *apart]


def _prose(
    title: str, sections: dict[str, list[str]], commands: Collection[str], area: Box
) -> Iterator[tuple[Page, layout.Drawing]]:
    """On as many slides as it takes. A heading stays with what follows it."""

    def blocks(size: int) -> list[tuple[list[str], float]]:
        found = []
        for heading, lines in sections.items():
            parts = [own for line in lines for own in _chunks(line, area, size)]
            for at, line in enumerate(parts):
                font = "Courier New" * (line in commands)
                words = [
                    text.paragraph(text.run(line, SMALLEST if font else size, font=font), after=5)
                ]
                height = fitting.height_of(line, area.width * (0.8 if font else 1), size) + 5
                if not at and heading != title:
                    words.insert(
                        0, text.paragraph(text.run(heading, size, text.ACCENT, bold=True), after=3)
                    )
                    height += fitting.LEADING * size + 3
                found.append((words, height))
        return found

    tried = (
        (own, fitting.runs([h for _, h in own], area.height)) for own in map(blocks, layout.TYPE)
    )
    chosen, runs = min(tried, key=lambda own: len(own[1]))
    for number, run in enumerate(runs):
        words = [paragraph for at in run for paragraph in chosen[at][0]]
        page = Page(APPENDIX, title + " (continued)" * bool(number), ())
        yield page, partial(text.add_text, box=area, paragraphs=words, name="Methods")


def _chunks(line: str, area: Box, size: int) -> list[str]:
    """A paragraph taller than a slide, cut between words."""
    rows = wrapped(line, area.width * 0.9, size)
    most = int(0.8 * area.height / (fitting.LEADING * size))
    return [" ".join(rows[at : at + most]) for at in range(0, len(rows), most)]


def _sections(presentation: Any, parts: list[str]) -> None:
    """PowerPoint's own, by which its list of slides folds."""
    sections = []
    for name, own in groupby(zip(parts, presentation.slides, strict=True), lambda pair: pair[0]):
        ids = "".join(f'<p14:sldId id="{slide.slide_id}"/>' for _, slide in own)
        key = str(uuid.uuid5(uuid.NAMESPACE_OID, ids)).upper()
        sections.append(
            f'<p14:section name="{escape(name)}" id="{{{key}}}">'
            f"<p14:sldIdLst>{ids}</p14:sldIdLst></p14:section>"
        )
    if not (lists := presentation.element.xpath("p:extLst")):
        presentation.element.append(made := parse_xml(f"<p:extLst {nsdecls('p')}/>"))
        lists = [made]
    lists[0].insert(0, parse_xml(SECTIONS.format(nsdecls("p"), "".join(sections))))
