"""Text and shapes on a slide, placed by a figure's own pixels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_CONNECTOR
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Emu, Length, Pt

from analysis.core.arrays import Floats
from analysis.plotting.geometry import anchor, scales
from analysis.plotting.text import marked_width, runs
from analysis.plotting.theme import Json


@dataclass(frozen=True)
class Canvas:
    """A slide's shapes, where the figure's top left is, and the length of its pixel, in EMU."""

    shapes: Any
    left: float
    top: float
    unit: float

    def length(self, pixels: float) -> Length:
        return Emu(round(pixels * self.unit))

    def points(self, pixels: float) -> float:
        return pixels * self.unit / Pt(1)

    def font(self, pixels: float) -> Length:
        """At least 11 points, unless the analyst has asked for a smaller figure or type."""
        return Pt(max(round(2 * self.points(max(pixels, 11))) / 2, 5))

    def place(self, x: float, y: float) -> tuple[Length, Length]:
        return Emu(round(self.left + x * self.unit)), Emu(round(self.top + y * self.unit))

    def box(self, edges: Sequence[float]) -> tuple[Length, ...]:
        left, right, top, bottom = edges
        return *self.place(left, top), self.length(right - left), self.length(bottom - top)

    def polygon(self, xy: Floats, colour: str) -> None:
        first, *rest = (self.place(x, y) for x, y in xy)
        shape = self.shapes.build_freeform(*first).add_line_segments(rest).convert_to_shape()
        shape.fill.solid()
        shape.fill.fore_color.rgb = rgb(colour)
        shape.line.fill.background()
        _unstyled(shape)

    def rule(self, ends: Floats, colour: str, dash: Any) -> None:
        start = self.place(*ends[0])
        shape = self.shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *start, *self.place(*ends[1]))
        shape.line.color.rgb, shape.line.width, shape.line.dash_style = rgb(colour), Pt(0.75), dash
        _unstyled(shape)

    def captions(self, figure: Json) -> None:
        for note in figure["layout"].get("annotations", ()):
            if not note["text"]:
                continue
            x, y = anchor(note, figure["layout"], scales(figure))
            width = marked_width(note["text"], note["font"]["size"]) * 1.02 + 6
            height = 1.4 * note["font"]["size"]
            x -= width / 2 * (note["xanchor"] == "center")
            y -= height * {"top": 0, "middle": 0.5, "bottom": 1}[note["yanchor"]]
            shape = self.shapes.add_textbox(*self.box((x, x + width, y, y + height)))
            write(shape.text_frame, note["text"], note["font"], self)
            shape.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE
            shape.text_frame.word_wrap = True  # or else LibreOffice centres it
            if "bgcolor" in note:
                shape.text_frame.paragraphs[0].alignment = PP_ALIGN.CENTER
                shape.fill.solid()
                shape.fill.fore_color.rgb = rgb(note["bgcolor"])


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string("FFFFFF" if colour == "white" else colour[1:].upper())


def write(frame: Any, marked: str, font: Json, canvas: Canvas) -> None:
    """A figure's text, on as many lines as it has and no more."""
    frame.word_wrap = False
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    for number, line in enumerate(runs(marked)):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        for part in line:
            run = paragraph.add_run()
            run.text, run.font.bold = part.text, part.bold
            run.font.size = canvas.font(part.size or font["size"])
            run.font.color.rgb = rgb(part.colour or font["color"])


def fill(element: Any, colour: str | None, opacity: float = 1, *, edge: str | None = None) -> None:
    """Paint a part of a chart."""

    def paint(own: str | None) -> str:
        # Blended with white: LibreOffice would give every bar the opacity of its series.
        mixed = bytes(round(255 - opacity * (255 - part)) for part in rgb(own or "white"))
        tint = f'<a:srgbClr val="{mixed.hex().upper()}"/>'
        return f"<a:solidFill>{tint}</a:solidFill>" if own else "<a:noFill/>"

    look = parse_xml(
        f'<c:spPr {nsdecls("c", "a")}>{paint(colour)}<a:ln w="9525">{paint(edge)}</a:ln></c:spPr>'
    )
    if element.tag == qn("c:plotArea"):
        element.append(look)
    else:
        element.replace(element.get_or_add_spPr(), look)


def _unstyled(shape: Any) -> None:
    """Without the shadow that a theme gives new shapes."""
    shape._element.remove(shape._element.find(qn("p:style")))
