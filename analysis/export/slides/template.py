"""The presentation that a deck starts from: the company's template, or a plain one."""

import io
import re
import zipfile
from dataclasses import dataclass
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Emu, Pt

from analysis.errors import PanelError
from analysis.export.slides.package import remove_slides
from analysis.plotting import theme
from analysis.reading import limits
from analysis.study.saved import zipped

TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
FOOTERS = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)
UNREADABLE = "The template is not a PowerPoint file. Save it from PowerPoint as .pptx or .potx."
# Left, top, width and height in points, on a slide of 960 by 540.
PLACES = {
    PP_PLACEHOLDER.TITLE: (42, 33, 876, 62),
    PP_PLACEHOLDER.BODY: (42, 98, 876, 420),
    PP_PLACEHOLDER.CENTER_TITLE: (72, 110, 816, 160),
    PP_PLACEHOLDER.SUBTITLE: (72, 296, 816, 190),
    PP_PLACEHOLDER.DATE: (42, 519, 170, 16),
    PP_PLACEHOLDER.FOOTER: (255, 519, 450, 16),
    PP_PLACEHOLDER.SLIDE_NUMBER: (858, 519, 60, 16),
}
LABEL = 19  # points from the top, of the section's name
BAND = (
    '<p:sp {}><p:nvSpPr><p:cNvPr id="90" name="Band"/><p:cNvSpPr/><p:nvPr userDrawn="1"/>'
    '</p:nvSpPr><p:spPr><a:xfrm><a:off x="{}" y="{}"/><a:ext cx="{}" cy="{}"/></a:xfrm>'
    '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
    '<a:solidFill><a:schemeClr val="{}"/></a:solidFill></p:spPr></p:sp>'
)


@dataclass(frozen=True)
class Template:
    deck: Any  # without slides
    cover: Any
    content: Any
    area: tuple[int, int, int, int]  # left, top, width and height of the room under a title, in EMU
    title: int  # the index of the content layout's title
    dark: bool  # or of a colour that cannot be told
    label: float  # points from the top to the section's name; 0 if there is no place for it
    wider: float  # how much wider than Arial its type may be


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
    chosen = min(layouts, key=unfit)
    title = _of(chosen, TITLES)[0].placeholder_format.idx
    label = LABEL * (content is None)
    return Template(
        deck, cover, chosen, _area(deck, chosen), title, _is_dark(chosen), label, _wider(chosen)
    )


def _wider(layout: Any) -> float:
    """Any other font may be as wide as Verdana, or be missing and get such a one in its place."""
    look = layout.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob
    fonts = re.findall(rb'<a:m(?:aj|in)orFont>\s*<a:latin typeface="([^"]*)"', look)
    return 1.0 if {*fonts} <= {b"Arial", b"Helvetica", b"Liberation Sans"} else 1.16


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
        remove_slides(deck)
    except PanelError:
        raise
    except Exception:  # a file that is not a presentation fails in many ways
        raise PanelError(UNREADABLE) from None
    return deck


def _plain() -> Any:
    deck = Presentation()
    deck.slide_width, deck.slide_height = Emu(12_192_000), Emu(6_858_000)
    for layout in list(deck.slide_layouts):
        if layout.name not in ("Title Slide", "Title Only", "Title and Content"):
            deck.slide_layouts.remove(layout)
    master, cover = deck.slide_master, deck.slide_layouts[0]
    for shape in (*master.placeholders, *cover.placeholders):
        place = PLACES[shape.placeholder_format.type]
        shape.left, shape.top, shape.width, shape.height = map(Pt, place)
        shape.text_frame.margin_left = shape.text_frame.margin_right = 0
    for style in (
        *master.element.xpath(".//p:titleStyle/a:lvl1pPr"),
        *cover.element.xpath(".//a:lvl1pPr"),
    ):
        style.set("algn", "l")
    master.element.xpath(".//p:titleStyle//a:defRPr")[0].attrib.update({"sz": "2400", "b": "1"})
    _of(master, TITLES)[0].text_frame.vertical_anchor = MSO_ANCHOR.TOP
    _of(cover, TITLES)[0].text_frame.vertical_anchor = MSO_ANCHOR.BOTTOM
    for style in master.element.xpath(".//p:sp[.//p:ph[@type='sldNum']]//a:defRPr"):
        style.set("sz", "900")
    _band(master, (0, 0, 12, 540), "accent1")
    _cover(cover)
    look = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    text = look.blob.decode().replace('typeface="Calibri"', 'typeface="Arial"')
    accents = theme.ACCENT, theme.GOLD, *theme.COLOURS[2:6]
    for name, colour in {
        "dk1": theme.INK,
        **{f"accent{n}": own for n, own in enumerate(accents, 1)},
    }.items():
        tint = f'<a:{name}><a:srgbClr val="{colour[1:].upper()}"/></a:{name}>'
        text = re.sub(f"<a:{name}>.*?</a:{name}>", tint, text, flags=re.DOTALL)
    look._blob = text.encode()
    return deck


def _cover(layout: Any) -> None:
    """White on the accent colour."""
    layout.background.fill.solid()
    layout.background.fill.fore_color.theme_color = MSO_THEME_COLOR.ACCENT_1
    white = '<a:solidFill><a:schemeClr val="bg1"/></a:solidFill>'
    level = (
        f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="l">'
        f"<a:buNone/><a:defRPr>{white}</a:defRPr></a:lvl1pPr>"
    )
    for shape in _of(layout, (PP_PLACEHOLDER.CENTER_TITLE, PP_PLACEHOLDER.SUBTITLE)):
        (styles,) = shape.element.xpath(".//a:lstStyle")
        styles[:] = [parse_xml(level)]
    _band(layout, (72, 280, 90, 4), "accent2")


def _band(layout: Any, place: tuple[int, ...], colour: str) -> None:
    shape = parse_xml(BAND.format(nsdecls("p", "a"), *map(Pt, place), colour))
    layout.shapes._spTree.insert(2, shape)


def _is_dark(layout: Any) -> bool:
    master = layout.slide_master
    behind = next(
        (own[0] for part in (layout, master) if (own := part.element.xpath("p:cSld/p:bg"))), None
    )
    if behind is not None and behind.xpath(".//a:blipFill | .//a:gradFill | .//a:lumMod"):
        return True
    given = [] if behind is None else behind.xpath(".//a:srgbClr/@val | .//a:schemeClr/@val")
    name = given[0] if given else "bg1"
    name = (
        next(iter(master.element.xpath(f"p:clrMap/@*[name() = '{name}']")), name)
        if name.isalnum()
        else ""
    )
    scheme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob.decode(errors="replace")
    found = re.search(rf'<a:{name}>[^/]*?(?:lastClr|srgbClr val)="(\w{{6}})"', scheme)
    colour = found[1] if found else name
    return not re.fullmatch("[0-9a-fA-F]{6}", colour) or theme.brightness(f"#{colour}") < 225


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
