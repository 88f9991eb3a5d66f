"""The client's deck: what may be on a slide, and that it fits."""

import io
import re
from collections import namedtuple
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from PIL import ImageFont
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE
from pptx.enum.dml import MSO_FILL
from pptx.enum.shapes import MSO_SHAPE_TYPE
from pptx.util import Pt

from analysis import analyze, read
from analysis.export.files import report_file
from analysis.export.pictures import HERE
from analysis.notes import called
from analysis.reading.formats.sheet import Source
from analysis.reading.origin import Origin
from tests.analysis.export.conformance import faults
from tests.consumer_tests import ROLES, consumer_test, everything, read_rows
from tests.support import EXAMPLES, names, profile_of, random_tables, study_of

pytestmark = pytest.mark.slow
JARGON = re.compile(
    r"\b(dimension|axis|rv|homogeneity|compromise|statis|mfa|pca|anova|variance|eigen\w*|inertia"
    r"|sparsity|significant|p ?[=<]|cluster|holm|tukey|correlation|bootstrap|permutation)",
    re.IGNORECASE,
)
LONG = [f"Organic whole milk yoghurt with {x} (pilot batch, 2026)" for x in names("fruit ", 6)]
Box = namedtuple("Box", "name left top right bottom")  # a shape searches its XML for each of these
STANDARD = {"compare-products": {"benchmark": "Current", "standard": "better", "by": "Gender"}}


def example(name):
    return study_of(read(EXAMPLES / f"simulated_{name}.csv"))


def with_template(study, *, dark=False):
    company = Presentation()  # which is 4:3
    if dark:
        company.slide_master.background.fill.solid()
        company.slide_master.background.fill.fore_color.rgb = RGBColor(0, 20, 60)
    company.save(out := io.BytesIO())
    return replace(study, origin=Origin(files={"template": [Source("a.pptx", out.getvalue())]}))


STUDIES = {
    "consumer test": lambda: study_of(
        read_rows(everything(), roles=ROLES), options=STANDARD, without={"assessor": ["C003"]}
    ),
    "4:3": lambda: with_template(study_of(consumer_test(), options=STANDARD)),
    "segments": lambda: example("segments"),
    "ticks": lambda: example("cata"),
    "sorting": lambda: example("sorting"),
    "2 products": lambda: study_of(profile_of(random_tables(1, products=2))),
    "3 products": lambda: study_of(profile_of(random_tables(1, products=3))),
    "40 products": lambda: study_of(
        profile_of(random_tables(1, products=40), products=names("", 40))
    ),
    "long names": lambda: study_of(
        profile_of(
            random_tables(1, products=6),
            products=LONG,
            attributes=names("Chalky mouthcoating after swallowing, sip ", 5),
        )
    ),
    "noise": lambda: study_of(
        profile_of(np.random.default_rng(1).normal(9, 1, (9, 6, 5)).round(2))
    ),
}


@cache
def font(bold):
    return ImageFont.truetype(
        HERE / "fonts" / f"LiberationSans-{'Bold' if bold else 'Regular'}.ttf", 100
    )


@cache
def length(text, bold):
    return font(bold).getlength(text)


def lines_in(paragraph, width, bold):
    """By the font's own widths, which the deck's layout only estimates."""
    count, used = 1, 0.0
    for run in paragraph.runs:
        if not (words := re.findall(r"\S+\s*", run.text)):
            continue
        heavy, scale = bool(run.font.bold) or bold, run.font.size.pt / 100
        for word in words:
            if used and used + length(word.strip(), heavy) * scale > width:
                count, used = count + 1, 0
            assert length(word.strip(), heavy) * scale <= width + 1, word
            used += length(word, heavy) * scale
    return count


def height_of(frame, width, *, bold=False):
    own = [paragraph for paragraph in frame.paragraphs if paragraph.runs]
    lines = (1.15 * p.runs[0].font.size.pt * lines_in(p, width, bold) for p in own)
    return sum(lines) + sum(p.space_after.pt for p in own[:-1] if p.space_after)


def text_in(slide):
    charts = (shape.chart._chartSpace for shape in slide.shapes if shape.has_chart)
    texts = (part.xpath(".//a:t/text() | .//c:v/text()") for part in (slide.element, *charts))
    return " ".join(text for own in texts for text in own)


def check_fit(shape):
    if shape.has_text_frame:
        frame = shape.text_frame
        width = (shape.width - frame.margin_left - frame.margin_right) / Pt(1)
        room = (shape.height - frame.margin_top - frame.margin_bottom) / Pt(1)
        assert height_of(frame, width, bold=shape.is_placeholder) <= room + 1, frame.text
    if getattr(shape, "has_table", False):
        widths = [column.width / Pt(1) for column in shape.table.columns]
        for row in shape.table.rows:
            for cell, width in zip(row.cells, widths, strict=True):
                across = sum(widths) if cell.is_merge_origin else width
                assert height_of(cell.text_frame, across - 8) + 5 <= row.height / Pt(1) + 1, (
                    cell.text
                )


def check_slide(slide, deck):
    drawn = [
        s
        for s in slide.shapes
        if s.shape_type not in (MSO_SHAPE_TYPE.LINE, MSO_SHAPE_TYPE.FREEFORM)
    ]
    drawn = [s for s in drawn if not s.is_placeholder or s == slide.shapes.title]
    for shape in drawn:
        assert 0 <= shape.left <= shape.left + shape.width <= deck.slide_width
        assert 0 <= shape.top <= shape.top + shape.height <= deck.slide_height
        part = shape.chart._chartSpace if shape.has_chart else shape.element
        assert min(map(int, part.xpath(".//@sz")), default=1100) >= (
            900 if shape.name == "Footer" else 1100
        )
        check_fit(shape)
    boxes = [Box(s.name, s.left, s.top, s.left + s.width, s.top + s.height) for s in drawn]
    for a, b in combinations(boxes, 2):
        across = min(a.right, b.right) - max(a.left, b.left)
        down = min(a.bottom, b.bottom) - max(a.top, b.top)
        assert min(across, down) <= Pt(2), (slide.shapes.title.text, a.name, b.name)


def check_deck(study, noise=False):
    deck = Presentation(io.BytesIO(content := report_file(study, ".pptx")))
    assert faults(content, ".pptx") == []
    slides = list(deck.slides)
    titles = [slide.shapes.title.text for slide in slides]
    for slide in slides[1:]:
        check_slide(slide, deck)
        title = slide.shapes.title
        assert lines_in(title.text_frame.paragraphs[0], title.width / Pt(1), True) <= 2
    main = slides[1 : titles.index("Appendix")]
    people = [name for name in study.whole.assessors if not name.isdigit()]
    named = re.compile(rf"(?<!\w)({'|'.join(map(re.escape, people or ['nobody at all']))})(?!\w)")
    for slide in main:
        assert not JARGON.search(slide.shapes.title.text)
        assert MSO_SHAPE_TYPE.PICTURE not in [shape.shape_type for shape in slide.shapes]
        assert not named.search(text_in(slide))
        assert any(shape.has_chart or getattr(shape, "has_table", False) for shape in slide.shapes)
    assert titles[1].startswith("Summary")
    assert main[-1].shapes.title.text.startswith("Can we trust it?")
    own = titles[2 : titles.index("Appendix")]
    for product in study.edited().active().products:
        start = rf"{re.escape(called([product]))}\W"
        assert any(re.match(start, title) for title in own) is not noise
    return deck


@pytest.mark.parametrize("name", STUDIES)
def test_every_slide_is_fit_for_a_client(name, monkeypatch):
    monkeypatch.setattr("analysis.study.model.DRAWS", 199)
    check_deck(STUDIES[name](), noise=name == "noise")


@pytest.mark.parametrize(
    "file", ["panels/chocolates.csv", "panels/hams_consumers.csv", "panels/wine_sorting.csv"]
)
def test_and_so_are_those_of_public_studies(file, shared, monkeypatch):
    monkeypatch.setattr("analysis.study.model.DRAWS", 199)
    check_deck(study_of(read(shared / file)))


def test_tables_and_charts_have_the_numbers_of_the_analyses(few_draws):
    panel = consumer_test()
    deck = Presentation(io.BytesIO(report_file(study_of(panel), ".pptx")))
    means, shares = (
        analyze(panel, "compare-products").tables[n] for n in ("adjusted_means", "top_two_percent")
    )
    shapes = [shape for slide in deck.slides for shape in slide.shapes]
    card = next(shape.table for shape in shapes if shape.name == "Scorecard")
    head, *rows = ([cell.text for cell in row.cells] for row in card.rows)
    cells = {row[0]: [text.split(" ")[0] for text in row[1:]] for row in rows}
    assert head[1:] == sorted(panel.products)
    assert cells["Overall liking"] == [f"{means['Overall liking'][p]:.1f}" for p in head[1:]]
    assert cells["Overall liking, top two"] == [
        f"{shares['Overall liking'][p]:.0f}%" for p in head[1:]
    ]
    bars = next(shape.chart.plots[0] for shape in shapes if shape.has_chart)
    wanted = means["Overall liking"].sort_values(ascending=False)
    assert list(bars.categories) == list(wanted.index)
    np.testing.assert_allclose(bars.series[0].values, wanted, rtol=1e-4)


def test_products_have_their_charts_in_one_place_and_their_complaints_on_one_scale(few_draws):
    deck = Presentation(io.BytesIO(report_file(study_of(consumer_test()), ".pptx")))
    slides = [own for own in deck.slides if "EACH PRODUCT" in text_in(own)]
    frames = [[shape for shape in own.shapes if shape.has_chart] for own in slides]
    axes = [(costs.chart.category_axis, costs.chart.value_axis) for _, costs in frames]
    assert len(slides) == 4
    assert len({shares.top for shares, _ in frames}) == 1
    assert {across.minimum_scale for across, _ in axes} == {0}
    assert (
        len({(across.maximum_scale, up.minimum_scale, up.maximum_scale) for across, up in axes})
        == 1
    )


def test_lines_and_spiders_are_charts_with_their_means(few_draws):
    study = example("segments").changed(report={"shown": {"spider": True, "products": False}})
    study = study.changed(options={"clustatis": {"clusters": 3}})
    deck = Presentation(io.BytesIO(report_file(study, ".pptx")))
    charts = {
        s.chart.chart_type: s.chart.plots[0]
        for slide in deck.slides
        for s in slide.shapes
        if s.has_chart
    }
    web, means = charts[XL_CHART_TYPE.RADAR_MARKERS], study.performance().tables["adjusted_means"]
    assert len(web.series) == 3
    for series in web.series:
        np.testing.assert_allclose(
            series.values, means.loc[series.name, list(web.categories)], rtol=1e-4
        )


def test_coinciding_products_are_both_in_sight(few_draws):
    tables = random_tables(1, products=5)
    tables[:, 1] = tables[:, 0]
    deck = Presentation(io.BytesIO(report_file(study_of(profile_of(tables)), ".pptx")))
    plot = next(s.chart.plots[0] for slide in deck.slides for s in slide.shapes if s.has_chart)
    twins = (own.marker for own in plot.series if own.name in ("Wine 1", "Wine 2"))
    dot, rim = sorted(twins, key=lambda marker: marker.size)
    assert rim.size > dot.size + 4
    assert rim.format.fill.type == MSO_FILL.BACKGROUND


def test_a_dark_template_gets_a_white_sheet_and_a_light_one_none(few_draws):
    def sheets(dark):
        study = with_template(study_of(profile_of(random_tables(1, products=3))), dark=dark)
        slide = Presentation(io.BytesIO(report_file(study, ".pptx"))).slides[1]
        return len(slide.element.xpath(".//p:sp/p:spPr/a:solidFill/a:srgbClr[@val='FFFFFF']"))

    assert (sheets(True), sheets(False)) == (1, 0)
