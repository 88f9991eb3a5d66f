"""The report as a Word document."""

import io
from html import escape
from typing import Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from analysis.export import paper
from analysis.export.office import sign
from analysis.export.pictures import picture
from analysis.plotting import theme
from analysis.plotting.text import legal, runs
from analysis.report.blocks import Cell, Line
from analysis.report.content import Report
from analysis.report.fitting import Piece

STYLES = {
    "Normal": (10.5, theme.INK),
    "Title": (24, theme.INK),
    "Subtitle": (11, theme.MUTED),
    "Heading 1": (16, theme.ACCENT),
    "Heading 2": (12, theme.INK),
    "Caption": (9, theme.MUTED),
}


def word(report: Report) -> bytes:
    document = _blank(report.cover.title)
    if report.account:
        document.add_paragraph(report.cover.title, "Title")
        for line in report.cover.lines:
            document.add_paragraph(line, "Subtitle")
    for at, item in enumerate(flow := list(paper.flow(report))):
        if isinstance(item, paper.Heading):
            heading = document.add_heading(item.text, item.level)
            heading.paragraph_format.page_break_before = item.new_page
        elif isinstance(item, Line):
            paragraph = document.add_paragraph()
            paragraph.paragraph_format.keep_with_next = paper.kept_with_next(flow, at)
            if item.lead:
                paragraph.add_run(f"{item.lead}: ").bold = True
            paragraph.add_run(item.text)
        elif isinstance(item, paper.Small):
            font = document.add_paragraph().add_run(legal(item.text)).font
            font.size, font.name = Pt(9 if item.code else 8), "Courier New" if item.code else None
        elif isinstance(item, paper.Figure):
            _figure(document, item).keep_with_next = paper.kept_with_next(flow, at)
        else:
            _tables(document, item)
    document.save(out := io.BytesIO())
    return out.getvalue()


def _blank(title: str) -> Any:
    document = Document()
    sign(document, title)
    for mode in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or else Word opens it as a file of 2010
    for zoom in document.settings.element.xpath("w:zoom"):
        zoom.set(qn("w:percent"), "100")  # which the standard requires
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm((210 - paper.WIDTH) / 2)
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


def _figure(document: Any, figure: paper.Figure) -> Any:
    """Returns the format of its caption."""
    holder, width = document.add_paragraph(), figure.millimetres
    holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    drawn = io.BytesIO(picture(figure.drawn, "png", width, dpi=200))
    shape = holder.add_run().add_picture(drawn, Mm(width))
    shape._inline.docPr.set("descr", legal(figure.exhibit.chart.finding.on_paper))
    caption = _caption(document, "Figure", figure.number, figure.caption).paragraph_format
    caption.keep_together = True
    return caption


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


def _tables(document: Any, item: paper.Tabled) -> None:
    caption = (
        _caption(document, "Table", item.number, item.table.title)
        if item.number
        else document.add_paragraph(item.table.title, "Caption")
    )
    caption.paragraph_format.keep_with_next = True
    for line in runs(item.table.key) if item.table.key else ():
        caption.add_run("\n")
        for part in line:
            caption.add_run(part.text).font.color.rgb = RGBColor.from_string(
                (part.colour or theme.MUTED)[1:]
            )
    for piece in item.pieces:
        document.element.body.sectPr.addprevious(parse_xml(_table(piece)))
        document.add_paragraph().paragraph_format.space_after = Pt(0)  # or Word joins the tables


def _table(piece: Piece) -> str:
    """As XML, since python-docx takes seconds for a thousand cells."""
    table, size, widths, _ = piece
    twips = [round(20 * width) for width in widths]

    def cell(own: Cell, at: int, *, bold: bool, span: int) -> str:
        shade = f'<w:shd w:val="clear" w:color="auto" w:fill="{own.fill[1:]}"/>' * bool(own.fill)
        spans = f'<w:gridSpan w:val="{span}"/>' * (span > 1)
        look = (
            f'<w:tcW w:w="{sum(twips[at : at + span])}" w:type="dxa"/>'
            f'{spans}{shade}<w:vAlign w:val="center"/>'
        )
        side = "center" if at and not table.prose else "left"
        keep = "<w:keepNext/>" * (len(table.rows) <= paper.MOST_ROWS)
        place = (
            f'{keep}<w:spacing w:before="20" w:after="20" w:line="240" w:lineRule="auto"/>'
            f'<w:jc w:val="{side}"/>'
        )
        font = (
            f'{"<w:b/>" * bold}<w:color w:val="{theme.ink_on(own.fill)[1:]}"/>'
            f'<w:sz w:val="{round(2 * size)}"/>'
        )
        words = (
            f'<w:r><w:rPr>{font}</w:rPr><w:t xml:space="preserve">{escape(own.text)}</w:t></w:r>'
        )
        return f"<w:tc><w:tcPr>{look}</w:tcPr><w:p><w:pPr>{place}</w:pPr>{words}</w:p></w:tc>"

    def row(cells: list[Cell], *, head: bool = False) -> str:
        span = 1 + len(twips) - len(cells)
        own = "".join(
            cell(one, at, bold=head or span > 1, span=span) for at, one in enumerate(cells)
        )
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * head}</w:trPr>{own}</w:tr>"

    rules = "".join(
        f'<w:{side} w:val="single" w:sz="4" w:color="CCD3DB"/>' for side in ("bottom", "insideH")
    )
    margins = "".join(f'<w:{side} w:w="60" w:type="dxa"/>' for side in ("left", "right"))
    look = (
        f'<w:tblW w:w="{sum(twips)}" w:type="dxa"/><w:tblBorders>{rules}</w:tblBorders>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
    )
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    rows = row(list(map(Cell, table.head)), head=True) + "".join(map(row, table.rows))
    return (
        f"<w:tbl {nsdecls('w')}><w:tblPr>{look}</w:tblPr>"
        f"<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    )
