"""Office files as PowerPoint, Keynote, Word and Excel want them. test_deck.py has more decks."""

import io
import zipfile

import pytest
from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.opc.package import Part
from pptx.opc.packuri import PackURI
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from analysis.export.files import report_file
from analysis.reading.formats.sheet import Source
from analysis.reading.origin import Origin
from analysis.study.saved import zipped
from tests.analysis.export.conformance import faults, package_faults
from tests.analysis.export.reading_back import text_of
from tests.analysis.export.test_reports import PANEL, only
from tests.support import ROOT, study_of

pytestmark = pytest.mark.usefixtures("few_draws")
NS = nsdecls("p", "a", "r")


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def made(extension, template=None, **more):
    origin = Origin(files={"template": [Source("house.pptx", template)]} if template else {})
    views = only(PANEL, "map", "adjusted_means", "rv", "weights")
    return report_file(study_of(PANEL, origin, **views), extension, **more)


def custom_show(deck, slide):
    key = deck.part.relate_to(slide.part, RELATIONSHIP_TYPE.SLIDE)
    show = (
        f'<p:custShow name="Short" id="0"><p:sldLst><p:sld r:id="{key}"/></p:sldLst></p:custShow>'
    )
    shows = parse_xml(f"<p:custShowLst {NS}>{show}</p:custShowLst>")
    deck.element.xpath("p:notesSz")[0].addnext(shows)
    own = deck.part.part_related_by(RELATIONSHIP_TYPE.PRES_PROPS)
    shown = '<p:showPr><p:custShow id="0"/></p:showPr>'
    own.blob = f"<p:presentationPr {NS}>{shown}</p:presentationPr>".encode()


def link_from(holder, slide):
    key = holder.part.relate_to(slide.part, RELATIONSHIP_TYPE.SLIDE)
    link = f'<a:hlinkClick {NS} r:id="{key}" action="ppaction://hlinksldjump"/>'
    for shape in list(holder.shapes)[:2]:
        shape.element.xpath(".//p:cNvPr")[0].append(parse_xml(link))


def outline_view(deck, slide):
    view = deck.part.part_related_by(RELATIONSHIP_TYPE.VIEW_PROPS)
    key = view.relate_to(slide.part, RELATIONSHIP_TYPE.SLIDE)
    scale = '<p:scale><a:sx n="33" d="100"/><a:sy n="33" d="100"/></p:scale><p:origin x="0" y="0"/>'
    listed = f'<p:cViewPr>{scale}</p:cViewPr><p:sldLst><p:sld r:id="{key}"/></p:sldLst>'
    view.blob = f"<p:viewPr {NS}><p:outlineViewPr>{listed}</p:outlineViewPr></p:viewPr>".encode()


TIES = {
    "a custom show": custom_show,
    "a link from the master": lambda deck, slide: link_from(deck.slide_master, slide),
    "a link from a layout": lambda deck, slide: link_from(deck.slide_layouts[5], slide),
    "an outline view": outline_view,
}


@pytest.mark.parametrize("tie", TIES.values(), ids=TIES)
def test_nothing_keeps_a_templates_slide_in_the_deck(tie):
    company = Presentation()
    for _ in range(2):
        slide = company.slides.add_slide(company.slide_layouts[0])
        slide.shapes.title.text = slide.notes_slide.notes_text_frame.text = "Last year's secret"
    tie(company, slide)
    company.save(out := io.BytesIO())
    parts = unzipped(out.getvalue())
    parts["docProps/app.xml"] = parts["docProps/app.xml"].replace(b"Office Theme", b"A secret")
    deck = made(".pptx", zipped(parts))
    assert faults(deck, ".pptx") == []
    assert [word for word in ("secret", "custShow") if word in text_of(deck)] == []
    assert not any(b"custShow" in part or "thumb" in name for name, part in unzipped(deck).items())


def test_nor_do_its_comments_and_their_authors():
    company = Presentation()
    slide = company.slides.add_slide(company.slide_layouts[0])
    for owner, name, to in (
        (slide.part, "comments", RELATIONSHIP_TYPE.COMMENTS),
        (company.part, "commentAuthors", RELATIONSHIP_TYPE.COMMENT_AUTHORS),
    ):
        kind = f"application/vnd.openxmlformats-officedocument.presentationml.{name}+xml"
        part = Part(PackURI(f"/ppt/{name}.xml"), kind, company.part.package, b"<a>A secret</a>")
        owner.relate_to(part, to)
    company.save(out := io.BytesIO())
    assert "secret" not in text_of(deck := made(".pptx", out.getvalue()))
    assert package_faults(deck) == []


def test_a_deck_lists_its_notes_master_and_does_not_call_itself_four_by_three():
    root = Presentation(io.BytesIO(made(".pptx"))).element
    assert len(root.xpath("p:notesMasterIdLst/p:notesMasterId/@r:id")) == 1
    assert root.xpath("p:sldSz/@type") == []


@pytest.mark.parametrize("feedback", [False, True])
def test_word_files_follow_the_standard_and_open_in_no_compatibility_mode(feedback):
    content = made(".docx", feedback=feedback)
    assert faults(content, ".docx") == []
    settings = parse_xml(unzipped(content)["word/settings.xml"])
    mode = "//*[@*[local-name()='name']='compatibilityMode']/@*[local-name()='val']"
    assert settings.xpath(mode) == ["15"]


def test_workbooks_follow_the_standard():
    blanks = [file.read_bytes() for file in (ROOT / "data" / "templates").glob("*.xlsx")]
    assert len(blanks) > 3
    assert [fault for own in (made(".xlsx"), *blanks) for fault in faults(own, ".xlsx")] == []


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_the_checks_find_faults_that_are_planted():
    parts, slide = unzipped(made(".pptx")), "ppt/slides/slide2.xml"
    with zipfile.ZipFile(twice := io.BytesIO(zipped(parts)), "a") as archive:
        archive.writestr(slide, parts[slide])
    assert package_faults(twice.getvalue()) == [f"twice: {slide}"]
    without = zipped({name: part for name, part in parts.items() if name != slide})
    assert f"dangling: ppt/presentation.xml to {slide}" in package_faults(without)
    unlinked = zipped(parts | {slide: parts[slide].replace(b'r:id="rId', b'r:id="x')})
    assert any(own.startswith("unknown link") for own in package_faults(unlinked))
    invalid = zipped(parts | {slide: parts[slide].replace(b"<p:cSld>", b"<p:cSld><p:what/>")})
    assert any("what" in own for own in faults(invalid, ".pptx"))
