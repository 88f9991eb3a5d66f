"""A presentation as a package of parts: emptied of a template's slides, and fit to be saved."""

from typing import Any

from lxml import etree
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.opc.oxml import serialize_part_xml
from pptx.opc.package import XmlPart
from pptx.oxml import parse_xml
from pptx.oxml.ns import namespaces, nsdecls
from pptx.parts.chart import ChartPart

# The last words of the relationships to slides, and to what is said of them.
OF_SLIDES = {"slide", "notesSlide", "comments"}
# What names a slide by its number or id, with no relationship.
MENTIONS = etree.XPath(
    "//p:custShowLst | //p:showPr/p:custShow | //p:showPr/p:sldRg"
    " | //p:ext[*[local-name() = 'sectionLst']]"
    " | //a:*[starts-with(@action, 'ppaction://customshow')]"
    " | //p:spTree/*[.//*[local-name() = 'sldZm' or local-name() = 'sectionZm'"
    " or local-name() = 'summaryZm']]",
    namespaces=namespaces("a", "p"),
)
REFERENCES = etree.XPath("descendant-or-self::*/@r:*", namespaces=namespaces("r"))


def remove_slides(deck: Any) -> None:
    """A part is saved as long as any other leads to it, so every way to a slide is cut."""
    package = deck.part.package
    for part in list(package.iter_parts()):
        cut = _cut(part.rels)
        if isinstance(part, XmlPart):
            _forget(part._element, part.rels, cut)
        elif part.content_type.endswith("xml") and (cut or "Props+" in part.content_type):
            _forget(root := parse_xml(part.blob), part.rels, cut)
            part._blob = serialize_part_xml(root)


def _cut(relationships: Any) -> set[str]:
    keys = {key for key, own in relationships.items() if own.reltype.split("/")[-1] in OF_SLIDES}
    for key in keys:
        relationships.pop(key)
    return keys


def _forget(root: Any, relationships: Any, cut: set[str]) -> None:
    """Remove the links and list entries, and the pictures of slides that only they used."""
    before = set(REFERENCES(root))
    stale = [key.getparent() for key in REFERENCES(root) if key in cut]
    for element in {*stale, *MENTIONS(root)}:
        holder = element.getparent()
        holder.remove(element)
        if etree.QName(holder).localname == "ext":  # which may not be empty
            holder.getparent().remove(holder)
    for key in (before - set(REFERENCES(root))) & set(relationships):
        relationships.pop(key)


def complete(deck: Any) -> None:
    """What python-pptx leaves out or leaves wrong. Keynote refuses an unlisted notes master."""
    root, size = deck.element, deck.element.sldSz
    if size is not None and size.get("type") == "screen4x3" and 3 * size.cx != 4 * size.cy:
        del size.attrib["type"]
    for key, own in deck.part.rels.items():
        if own.reltype == RELATIONSHIP_TYPE.NOTES_MASTER:
            for listed in root.xpath("p:notesMasterIdLst"):
                root.remove(listed)
            entry = f'<p:notesMasterId r:id="{key}"/>'
            listed = f"<p:notesMasterIdLst {nsdecls('p', 'r')}>{entry}</p:notesMasterIdLst>"
            root.sldMasterIdLst.addnext(parse_xml(listed))
    for part in deck.part.package.iter_parts():
        if isinstance(part, ChartPart):  # the ids of axes must be unsigned
            for axis in part._element.xpath("//c:axId | //c:crossAx"):
                axis.set("val", axis.get("val").removeprefix("-"))
