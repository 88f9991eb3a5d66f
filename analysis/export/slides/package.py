"""A presentation as a zip of linked parts, where python-pptx leaves one that Office may refuse."""

from typing import Any

from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.opc.oxml import serialize_part_xml
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

LINKS = qn("r:id").removesuffix("id")
# What else points to slides: sections, custom shows, a show's range, and links to a custom show.
STALE = (
    "//*[*[local-name()='sectionLst']] | //*[starts-with(@action, 'ppaction://customshow')]"
    " | //*[local-name()='custShowLst' or local-name()='custShow' or local-name()='sldRg']"
)


def remove_slides(deck: Any) -> None:
    """With all that points to them. One link left keeps a slide in the zip, under a name that a
    new slide then gets too.
    """
    for part in list(deck.part.package.iter_parts()):
        links = {key for key, link in part.rels.items() if link.reltype == RELATIONSHIP_TYPE.SLIDE}
        live = getattr(part, "_element", None)  # python-pptx parses only the parts that it knows
        if live is None and not (links or part.partname.endswith("presProps.xml")):
            continue
        root = parse_xml(part.blob) if live is None else live
        pointing = [
            element
            for element in root.iter("*")
            if any(name.startswith(LINKS) and key in links for name, key in element.items())
        ]
        for element in (*pointing, *root.xpath(STALE)):
            if (parent := element.getparent()) is not None:
                parent.remove(element)
        for key in links:
            part.rels.pop(key)
        if live is None:
            part.blob = serialize_part_xml(root)


def complete(deck: Any) -> None:
    """List the notes' master, without which Keynote refuses a deck; and mend the axes' numbers."""
    root = deck.element
    for key, link in deck.part.rels.items():
        if link.reltype == RELATIONSHIP_TYPE.NOTES_MASTER and not root.xpath("p:notesMasterIdLst"):
            own = f'<p:notesMasterId r:id="{key}"/>'
            listed = f"<p:notesMasterIdLst {nsdecls('p', 'r')}>{own}</p:notesMasterIdLst>"
            root.xpath("p:sldMasterIdLst")[0].addnext(parse_xml(listed))
    for part in deck.part.package.iter_parts():
        if part.partname.startswith("/ppt/charts/chart") and hasattr(part, "_element"):
            for axis in part._element.iter(qn("c:axId"), qn("c:crossAx")):
                axis.set("val", axis.get("val").lstrip("-"))  # the standard has no negative one
