"""Words and tables on a slide. Lengths are in points."""

from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

from pptx.enum.text import MSO_AUTO_SIZE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from analysis.export.slides.shapes import rgb
from analysis.plotting import theme
from analysis.plotting.text import legal, plain, runs, widest
from analysis.report.blocks import Cell, Line
from analysis.report.fitting import BOLD, PADDING, Piece, height_of, lines_of

SMALLEST, INSET = 11, 12
ACCENT = '<a:schemeClr val="accent1"/>'  # so that a template's own is used
NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
TINT = "#eef3f7"


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def emu(self) -> list[int]:
        return [Pt(length) for length in self]

    def under(self, taken: float) -> "Box":
        return self._replace(top=self.top + taken, height=self.height - taken)


def run(
    text: str, size: float, colour: str = theme.INK, *, bold: bool = False, font: str = ""
) -> str:
    paint = colour if colour == ACCENT else f'<a:srgbClr val="{colour[1:].upper()}"/>'
    face = f'<a:latin typeface="{font}"/>' * bool(font)
    look = (
        f'<a:rPr lang="en-GB" sz="{round(100 * size)}" b="{int(bold)}">'
        f"<a:solidFill>{paint}</a:solidFill>{face}</a:rPr>"
    )
    return f"<a:r>{look}<a:t>{escape(legal(text), quote=False)}</a:t></a:r>"


def paragraph(content: str, *, after: float = 0, align: str = "l", size: float = SMALLEST) -> str:
    spacing = (
        f'<a:spcBef><a:spcPts val="0"/></a:spcBef>'
        f'<a:spcAft><a:spcPts val="{round(100 * after)}"/></a:spcAft>'
    )
    ending = f'<a:endParaRPr lang="en-GB" sz="{round(100 * size)}"/>'
    return f'<a:p {nsdecls("a")}><a:pPr algn="{align}">{spacing}</a:pPr>{content}{ending}</a:p>'


def add_text(shapes: Any, box: Box, paragraphs: Sequence[str], name: str, anchor: str = "t") -> Any:
    shape = shapes.add_textbox(*box.emu)
    frame, shape.name = shape.text_frame, name
    frame.word_wrap = True
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    body = frame._txBody
    body.bodyPr.set("anchor", anchor)
    frame.auto_size = MSO_AUTO_SIZE.NONE
    body.remove(body.find(qn("a:p")))
    body.extend(map(parse_xml, paragraphs))
    return shape


def add_panel(shapes: Any, box: Box, paragraphs: Sequence[str]) -> None:
    """Words on a tint, beside a figure."""
    shape = add_text(shapes, box, paragraphs, "Reading")
    shape.fill.solid()
    shape.fill.fore_color.rgb, frame = rgb(TINT), shape.text_frame
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = Pt(INSET)


def marked(text: str, size: float = SMALLEST) -> list[str]:
    """A figure's caption, with its coloured marks."""
    return [
        paragraph("".join(run(r.text, size, r.colour or theme.MUTED, bold=r.bold) for r in line))
        for line in runs(text)
    ]


def marked_height(text: str, width: float) -> float:
    return (
        sum(height_of(plain(line), width, SMALLEST) for line in text.split("<br>")) if text else 0
    )


def line_paragraphs(lines: Sequence[Line], size: float, gap: float) -> list[str]:
    """What only helps to read a figure is set back from what was found."""

    def content(line: Line) -> str:
        lead = run(f"{line.lead}: ", size, ACCENT, bold=True) if line.lead else ""
        if not lead and isinstance(line.body, str):
            return run(line.text, SMALLEST, theme.MUTED)
        return lead + run(line.text, size)

    return [paragraph(content(line), after=gap, size=size) for line in lines]


def lines_height(lines: Sequence[Line], width: float, size: float, gap: float) -> float:
    def height(line: Line) -> float:
        aside = not line.lead and isinstance(line.body, str)
        text = (
            f"{line.lead}:n {line.text}" if line.lead else line.text
        )  # a letter more for the bold
        return height_of(text, width, SMALLEST if aside else size)

    return sum(height(line) + gap for line in lines)


def add_list(
    shapes: Any, box: Box, lines: Sequence[Line], size: float, heights: list[float]
) -> None:
    """Each lead in a column of its own, with a rule above it."""
    widths = list_widths(lines, box.width, size)
    rows, rules = [], ["", *(theme.RULE * bool(line.lead) for line in lines[1:]), ""]
    for at, line in enumerate(lines):
        look: dict[str, Any] = {"above": rules[at], "below": rules[at + 1]}
        lead = _cell(run(line.lead, size, ACCENT, bold=True), size, **look)
        rows.append(lead + _cell(run(line.text, size), size, **look))
    _add_table(shapes, box, rows, widths, heights, "Findings", headed=False)


def list_widths(lines: Sequence[Line], width: float, size: float) -> list[float]:
    shares = (0.14, 0.17, 0.2, 0.23, 0.26, 0.3)
    fitting = (
        share
        for share in shares
        if all(
            lines_of(own.lead, share * width - 3 * PADDING[0], size, bold=True) == 1
            for own in lines
        )
    )
    word = widest((word for own in lines for word in own.lead.split()), BOLD**2 * size)
    lead = max(width * next(fitting, shares[-1]), word + 3 * PADDING[0])
    return [lead, width - lead]


def list_heights(lines: Sequence[Line], width: float, size: float) -> list[float]:
    lead, body = (own - 2 * PADDING[0] for own in list_widths(lines, width, size))
    return [
        max(height_of(own.lead, lead, size, bold=True), height_of(own.text, body, size))
        + 2 * PADDING[1]
        + size / 3
        for own in lines
    ]


def add_table(shapes: Any, box: Box, piece: Piece) -> None:
    """Its rows grow towards the height of the box, as far as still looks like a table."""
    table, size, widths, heights = piece
    more = max(min((box.height - sum(heights)) / len(heights), 2.2 * size), 0)
    sides = ["l", *["l" if table.prose else "ctr"] * (len(widths) - 1)]

    def row(cells: list[Cell]) -> str:
        if len(cells) < len(widths):
            heading = _cell(
                run(cells[0].text, size, ACCENT, bold=True), size, fill=TINT, span=len(widths)
            )
            return heading + _cell("", size, merged=True) * (len(widths) - 1)
        return "".join(
            _cell(
                run(text, size, theme.ink_on(fill)) * bool(text),
                size,
                align=side,
                fill=fill,
                below=theme.RULE,
            )
            for (text, fill), side in zip(cells, sides, strict=True)
        )

    head = "".join(
        _cell(
            run(name, size, bold=True) * bool(name), size, align=side, below=theme.INK, anchor="b"
        )
        for name, side in zip(table.head, sides, strict=True)
    )
    grown = [heights[0] + more / 2, *(own + more for own in heights[1:])]
    _add_table(
        shapes,
        box,
        [head, *map(row, table.rows)],
        widths,
        grown,
        table.title or "Table",
        headed=True,
    )


def _cell(
    content: str,
    size: float,
    *,
    align: str = "l",
    anchor: str = "ctr",
    fill: str = "",
    above: str | None = None,
    below: str | None = None,
    span: int = 1,
    merged: bool = False,
) -> str:
    def paint(colour: str) -> str:
        solid = f'<a:solidFill><a:srgbClr val="{colour[1:].upper()}"/></a:solidFill>'
        return solid if colour else "<a:noFill/>"

    edges = "".join(
        f'<a:ln{side} w="9525">{paint(colour)}</a:ln{side}>'
        for side, colour in (("T", above), ("B", below))
        if colour is not None
    )
    across, up = map(Pt, PADDING)
    margins = f'marL="{across}" marR="{across}" marT="{up}" marB="{up}" anchor="{anchor}"'
    spans = f' gridSpan="{span}"' * (span > 1) + ' hMerge="1"' * merged
    body = (
        f"<a:txBody><a:bodyPr/><a:lstStyle/>{paragraph(content, align=align, size=size)}</a:txBody>"
    )
    return f"<a:tc{spans}>{body}<a:tcPr {margins}>{edges}{paint(fill)}</a:tcPr></a:tc>"


def _add_table(
    shapes: Any,
    box: Box,
    rows: list[str],
    widths: list[float],
    heights: list[float],
    name: str,
    *,
    headed: bool,
) -> None:
    """As XML: python-pptx takes a second for a thousand cells."""
    frame = shapes.add_table(1, 1, *box._replace(width=sum(widths), height=sum(heights)).emu)
    grid = "".join(f'<a:gridCol w="{Pt(width)}"/>' for width in widths)
    body = "".join(f'<a:tr h="{Pt(h)}">{row}</a:tr>' for row, h in zip(rows, heights, strict=True))
    look = (
        f'<a:tblPr firstRow="{int(headed)}"><a:tableStyleId>{NO_STYLE}</a:tableStyleId></a:tblPr>'
    )
    table, frame.name = frame.table._tbl, legal(name)
    made = parse_xml(f"<a:tbl {nsdecls('a')}>{look}<a:tblGrid>{grid}</a:tblGrid>{body}</a:tbl>")
    table.getparent().replace(table, made)
