"""The report as a Word document."""

import io
from datetime import UTC, datetime
from typing import Any

from docx import Document
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from analysis.core import progress
from analysis.export.pictures import picture
from analysis.plotting import theme
from analysis.plotting.text import legal, widest
from analysis.report.content import WIDTH, Exhibit, Printed, Report

STYLES = {
    "Normal": (10.5, theme.INK),
    "Title": (24, theme.INK),
    "Subtitle": (11, theme.MUTED),
    "Heading 1": (16, theme.ACCENT),
    "Heading 2": (12, theme.INK),
    "Caption": (9, theme.MUTED),
}


def word(report: Report) -> bytes:
    document = _blank(report.title)
    document.add_paragraph(report.title, "Title")
    document.add_paragraph(report.subtitle, "Subtitle")
    document.add_heading("Findings", 1)
    for exhibit in report.exhibits:
        document.add_paragraph(f"{exhibit.finding} (Figure {exhibit.number})", "List Bullet")
    part, tables = None, 0
    for exhibit in report.exhibits:
        progress.report(exhibit.number / len(report.exhibits))
        if part != (part := exhibit.part):
            document.add_heading(part, 1).paragraph_format.page_break_before = exhibit.number == 1
        _figure(document, exhibit)
        if printed := exhibit.printed():
            about = f"The numbers of Figure {exhibit.number}."
            caption = _caption(document, "Table", tables := tables + 1, about)
            caption.paragraph_format.keep_with_next = True
            _table(document, printed)
    for number, (title, lines) in enumerate(report.account.sections().items()):
        document.add_heading(title, 2 if number else 1)
        for line in lines:
            run = document.add_paragraph().add_run(legal(line))
            if line in report.account.commands.values():
                run.font.name, run.font.size = "Courier New", Pt(9)
    document.save(out := io.BytesIO())
    return out.getvalue()


def signed(properties: Any, title: str) -> None:
    """Replace what a template says of its author, in Word or PowerPoint."""
    properties.title, properties.author, properties.last_modified_by = title, "Panelmap", "Panelmap"
    properties.comments = properties.subject = properties.keywords = ""
    properties.created = properties.modified = datetime.now(UTC).replace(tzinfo=None)


def _blank(title: str) -> Any:
    document = Document()
    signed(document.core_properties, title)
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm((210 - WIDTH) / 2)
    page.top_margin = page.bottom_margin = Mm(20)
    for name, (size, colour) in STYLES.items():
        style = document.styles[name]
        for fonts in style.element.xpath(".//w:rFonts"):  # the theme's would win over ours
            fonts.getparent().remove(fonts)
        style.font.name, style.font.size, style.font.italic = "Arial", Pt(size), False
        style.font.color.rgb = RGBColor.from_string(colour[1:])
    document.styles["Normal"].paragraph_format.space_after = Pt(6)
    document.styles["Caption"].font.bold = False
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    _field(footer, "PAGE", "1")
    return document


def _figure(document: Any, exhibit: Exhibit) -> None:
    document.add_heading(exhibit.title, 2)
    for line in (exhibit.finding, *exhibit.details):
        document.add_paragraph(line).paragraph_format.keep_with_next = True
    holder, width = document.add_paragraph(), exhibit.width_on_paper
    holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    drawn = io.BytesIO(picture(exhibit.figure, "png", width, dpi=220))
    shape = holder.add_run().add_picture(drawn, Mm(width))
    shape._inline.docPr.set("descr", exhibit.finding)
    words = f"{exhibit.title.rstrip('.?')}. {exhibit.guide}"
    caption = _caption(document, "Figure", exhibit.number, words)
    caption.paragraph_format.keep_together = True


def _caption(document: Any, noun: str, number: int, text: str) -> Any:
    """Numbered by a field, so that Word renumbers it when figures move."""
    paragraph = document.add_paragraph(f"{noun} ", "Caption")
    _field(paragraph, f"SEQ {noun} \\* ARABIC", str(number))
    paragraph.add_run(f". {text}")
    return paragraph


def _field(paragraph: Any, code: str, shown: str) -> None:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): code})
    run = paragraph.add_run(shown)._r
    run.addprevious(field)
    field.append(run)


def _table(document: Any, printed: Printed) -> None:
    table = document.add_table(len(printed.rows) + 1, len(printed.head), "Light Shading Accent 1")
    table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    widths = [widest(column, 3.4) + 9 for column in zip(printed.head, *printed.rows, strict=True)]
    widths = [width * min(WIDTH / sum(widths), 1.3) for width in widths]
    table.autofit, table.alignment = False, WD_TABLE_ALIGNMENT.CENTER
    for own, width in zip(table.columns, widths, strict=True):
        own.width = Mm(width)
    for row, texts in zip(table.rows, [printed.head, *printed.rows], strict=True):
        for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            font = paragraph.add_run(text).font
            font.size, font.color.rgb = Pt(8.5), RGBColor.from_string(theme.INK[1:])
            cell.width = Mm(widths[column])
            paragraph.paragraph_format.space_after = Pt(1)
            paragraph.paragraph_format.keep_with_next = texts is not printed.rows[-1]
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if column >= printed.labels else None
