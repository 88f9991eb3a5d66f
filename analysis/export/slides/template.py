"""The presentation that a deck starts from: the company's template, or a plain one."""

import io
import re
import zipfile
from dataclasses import dataclass
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Emu, Mm

from analysis.errors import PanelError
from analysis.plotting import theme
from analysis.reading import limits
from analysis.study.saved import zipped

TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
FOOTERS = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)
UNREADABLE = "The template is not a PowerPoint file. Save it from PowerPoint as .pptx or .potx."
# Left, top, width and height in millimetres, on a slide of 338.7 by 190.5.
PLACES = {
    PP_PLACEHOLDER.TITLE: (15, 6, 309, 23),
    PP_PLACEHOLDER.BODY: (15, 30, 309, 149),
    PP_PLACEHOLDER.CENTER_TITLE: (25, 55, 289, 45),
    PP_PLACEHOLDER.SUBTITLE: (25, 102, 289, 30),
    PP_PLACEHOLDER.DATE: (15, 180, 60, 7),
    PP_PLACEHOLDER.FOOTER: (90, 180, 159, 7),
    PP_PLACEHOLDER.SLIDE_NUMBER: (264, 180, 60, 7),
}


@dataclass(frozen=True)
class Template:
    deck: Any  # without slides
    cover: Any
    content: Any
    area: tuple[int, int, int, int]  # left, top, width and height of the room under a title, in EMU


def template(content: bytes | None) -> Template:
    deck = _plain() if content is None else _opened(content)
    layouts = [
        own for master in deck.slide_masters for own in master.slide_layouts if _of(own, TITLES)
    ]
    if not layouts:
        raise PanelError(
            "The template has no layout with a title. Add one under View, Slide Master."
        )

    def unfit(layout: Any) -> tuple[bool, int]:
        title = _of(layout, TITLES)[0]
        low = (title.top or 0) + (title.height or 0) > deck.slide_height / 3
        return low, len(layout.placeholders) - len(_of(layout, FOOTERS))

    cover = next((own for own in layouts if _of(own, TITLES[1:])), layouts[0])
    return Template(deck, cover, chosen := min(layouts, key=unfit), _area(deck, chosen))


def _opened(content: bytes) -> Any:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.infolist())
            limits.check_bytes(size, what="MB when unzipped")
            parts = {name: archive.read(name) for name in archive.namelist()}
        kinds = "[Content_Types].xml"  # all that tells a .potx from a .pptx
        parts[kinds] = parts[kinds].replace(
            b"presentationml.template.main", b"presentationml.presentation.main"
        )
        deck = Presentation(io.BytesIO(zipped(parts)))
        listed = deck.slides._sldIdLst
    except PanelError:
        raise
    except Exception:  # a file that is not a presentation fails in many ways
        raise PanelError(UNREADABLE) from None
    for slide in list(listed):
        deck.part.drop_rel(slide.rId)
        listed.remove(slide)
    # Sections and custom shows would point to the slides that are gone.
    for stale in deck.element.xpath("p:custShowLst | p:extLst/p:ext[*[local-name()='sectionLst']]"):
        stale.getparent().remove(stale)
    return deck


def _plain() -> Any:
    deck = Presentation()
    deck.slide_width, deck.slide_height = Emu(12_192_000), Emu(6_858_000)
    for layout in list(deck.slide_layouts):
        if layout.name not in ("Title Slide", "Title Only", "Title and Content"):
            deck.slide_layouts.remove(layout)
    master = deck.slide_master
    for shape in (*master.placeholders, *deck.slide_layouts[0].placeholders):
        place = PLACES[shape.placeholder_format.type]
        shape.left, shape.top, shape.width, shape.height = map(Mm, place)
    for style in (
        *master.element.xpath(".//p:titleStyle/a:lvl1pPr"),
        *deck.slide_layouts[0].element.xpath(".//a:lvl1pPr"),
    ):
        style.set("algn", "l")
    master.element.xpath(".//p:titleStyle//a:defRPr")[0].attrib.update({"sz": "2200", "b": "1"})
    look = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    text = look.blob.decode().replace('typeface="Calibri"', 'typeface="Arial"')
    ink = f'<a:dk1><a:srgbClr val="{theme.INK[1:]}"/></a:dk1>'
    look._blob = re.sub("<a:dk1>.*?</a:dk1>", ink, text, flags=re.DOTALL).encode()
    return deck


def _area(deck: Any, layout: Any) -> tuple[int, int, int, int]:
    """The master's body, which its designer kept clear of logos, as far as the title allows."""
    width, height, title = deck.slide_width, deck.slide_height, _of(layout, TITLES)[0]
    left, top, right, bottom = width // 20, height // 5, width * 19 // 20, height * 23 // 25
    for body in _of(layout.slide_master, (PP_PLACEHOLDER.BODY,)):
        if (body.width or 0) > width / 2 and (body.height or 0) > height / 2:
            left, top = body.left, body.top
            right, bottom = left + body.width, top + body.height
    top = max(top, min((title.top or 0) + (title.height or 0), height // 2))
    return left, top, right - left, bottom - top


def _of(layout: Any, kinds: tuple[Any, ...]) -> list[Any]:
    return [shape for shape in layout.placeholders if shape.placeholder_format.type in kinds]
