import io
import shlex
from xml.etree import ElementTree

import docx
import numpy as np
import openpyxl
import pytest
from PIL import Image
from pptx import Presentation
from pptx.enum.chart import XL_CHART_TYPE
from pptx.util import Mm

from analysis import PanelError, analyze, read
from analysis.export.files import figure_file, report_file
from analysis.export.pictures import picture
from analysis.methods.registry import METHODS
from analysis.notes import Note, Weight
from analysis.plotting import theme
from analysis.plotting.finish import sized
from analysis.reading.formats.sheet import Source
from analysis.reading.origin import Origin
from analysis.report.content import report
from analysis.report.outline import picks
from analysis.study.saved import zipped
from cli import main
from tests.analysis.export.reading_back import exported, parts, text_of
from tests.consumer_tests import ROLES, everything, read_rows
from tests.support import AWKWARD, EXAMPLES, made_up, study_of

pytestmark = pytest.mark.usefixtures("few_draws")
PANEL = made_up("profile")
TYPED = [label for label in AWKWARD if len(label) < 26]


def only(panel, *views, **settings):
    shown = {pick.key: pick.key in views for pick in picks(study_of(panel, **settings))}
    return settings | {"report": {"shown": shown, "order": [*views, "appendix"]}}


def slides(content):
    return list(Presentation(io.BytesIO(content)).slides)


def chart_of(slide):
    return next(shape for shape in slide.shapes if shape.has_chart)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_every_method_gives_a_deck_of_findings(method):
    panel = made_up(method.kinds[0]) if method.listed else read_rows(everything(), roles=ROLES)
    views = study_of(panel, method=method.name).tabs["Overview"]
    study = study_of(panel, **only(panel, *views, method=method.name))
    pages, deck = report(study, ".pptx").pages, slides(report_file(study, ".pptx"))
    said = " ".join(text for slide in deck for text in slide.element.xpath(".//a:t/text()"))
    assert pages
    assert [page.title for page in pages if page.title.removesuffix(".") not in said] == []
    assert "Methods" in [slide.shapes.title.text for slide in deck]


@pytest.mark.parametrize("extension", [".pptx", ".docx", ".pdf", ".xlsx", ".html", ".zip"])
def test_labels_come_out_as_typed(extension):
    panel = made_up("profile", products=AWKWARD, assessors=AWKWARD[1:], attributes=AWKWARD[:5])
    content = exported(panel, extension, **only(panel, "map", "mean_liking", "pairs"))
    text = text_of(content)
    assert [label for label in TYPED if label not in text] == []
    assert "Computations used Panelmap" in text.replace("\n", " ")
    if extension == ".html":
        assert b"<b>x</b>" not in content
    elif extension != ".pdf":
        assert not [
            name for name, part in parts(content) if "worksheets" in name and b"<f>" in part
        ]


def test_chinese_has_its_letters_on_a_machine_without_fonts(monkeypatch):
    import typst

    from analysis.export import pictures

    bare = typst.Fonts(include_system_fonts=False, font_paths=[pictures.HERE / "fonts"])
    monkeypatch.setattr(pictures, "_fonts", lambda: bare)
    # Missing letters would all be the same box.
    assert len({picture(sized(theme.message(letter), 60, 40), "png") for letter in "绿茶酸"}) == 3


@pytest.mark.parametrize("size", [None, "column"])
def test_a_native_map_has_the_scores_equal_scales_and_movable_labels(size):
    settings = only(PANEL, "map", figures={"map": {"size": size}})
    frame = chart_of(slides(exported(PANEL, ".pptx", **settings))[1])
    chart, scores = frame.chart, analyze(PANEL).tables["scores"]
    wide, tall = (
        float(chart._chartSpace.xpath(f".//c:plotArea/c:layout//c:{s}/@val")[0]) for s in "wh"
    )
    across, up = (
        axis.maximum_scale - axis.minimum_scale for axis in (chart.category_axis, chart.value_axis)
    )
    assert chart.chart_type == XL_CHART_TYPE.XY_SCATTER
    assert across / (wide * frame.width) == pytest.approx(up / (tall * frame.height), rel=1e-4)
    own = {series.name: series for series in chart.plots[0].series if series.name in scores.index}
    heights = [own[name].values[0] for name in scores.index]
    np.testing.assert_allclose(heights, scores["Dim 2"], atol=1e-4)
    for name, series in own.items():
        assert series.points[0].data_label.text_frame.text == name
        assert series._element.xpath("c:dLbls/c:dLbl/c:layout/c:manualLayout")
    sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active
    cell = own["Wine 3"]._element.xpath("c:yVal//c:f")[0].text.split("!")[1].split(":")[0]
    assert sheet[cell.replace("$", "")].value == own["Wine 3"].values[0]


def test_native_bars_have_the_numbers():
    chart = chart_of(slides(exported(PANEL, ".pptx", **only(PANEL, "weights")))[1]).chart
    weights = 100 * analyze(PANEL).tables["weights"]["weight"]
    names = list(chart.plots[0].categories)
    np.testing.assert_allclose(chart.plots[0].series[0].values, weights[names], rtol=1e-4)


def test_a_template_gives_its_size_and_layouts_but_not_its_slides():
    company = Presentation()
    company.slide_master.shapes[0].text_frame.text = "House style"
    company.slides.add_slide(company.slide_layouts[0]).shapes.title.text = "Last year's secret"
    company.core_properties.author = "Its designer"
    company.save(out := io.BytesIO())
    potx = {n: p.replace(b"presentation.main", b"template.main") for n, p in parts(out.getvalue())}
    origin = Origin(files={"template": [Source("house.potx", zipped(potx))]})
    content = report_file(study_of(PANEL, origin, **only(PANEL, "map", "rv")), ".pptx")
    deck, text = Presentation(io.BytesIO(content)), text_of(content)
    assert deck.slide_width == company.slide_width
    assert ["House style" in text, "secret" in text, "designer" in text] == [True, False, False]
    for shape in (shape for slide in deck.slides for shape in slide.shapes):
        assert Mm(-1) < shape.left < shape.left + shape.width < deck.slide_width + Mm(1)
    with pytest.raises(PanelError, match="not a PowerPoint file"):
        report_file(study_of(PANEL, Origin(files={"template": [Source("a.pptx", b"no")]})), ".pptx")


def test_the_workbook_has_every_table_as_numbers_and_each_assessors_segment():
    content = exported(PANEL, ".xlsx", options={"clustatis": {"clusters": 2}})
    book, result = openpyxl.load_workbook(io.BytesIO(content)), analyze(PANEL)
    assert (book.sheetnames[1], book.sheetnames[-1]) == ("Segments", "Methods")
    assert {n.lower().replace(" ", "_") for n in book.sheetnames} >= set(result.tables)
    scores = [row[1:] for row in book["Scores"].iter_rows(min_row=2, values_only=True)]
    np.testing.assert_allclose(scores, result.tables["scores"], rtol=1e-12)
    clusters = analyze(PANEL, "clustatis", clusters=2).tables["clusters"]["cluster"]
    assert [row[:2] for row in book["Segments"].iter_rows(min_row=2, values_only=True)] == [
        *clusters.items()
    ]


def test_word_has_numbered_captions_and_tables():
    document = docx.Document(
        io.BytesIO(exported(PANEL, ".docx", **only(PANEL, "map", "adjusted_means", "rv")))
    )
    assert len(document.inline_shapes) == 2
    assert [cell.text for cell in document.tables[0].rows[0].cells][1:] == list(PANEL.products)
    assert len(document.element.xpath(".//w:fldSimple[contains(@w:instr, 'SEQ Figure')]")) == 2


def test_a_pinned_figure_keeps_its_analysis_and_the_order_is_the_analysts():
    pins = {"p1": {"view": "map", "method": "mfa", "sparsity": 0.5, "axes": [2, 1]}}
    content = report(study_of(PANEL, **only(PANEL, "rv", "p1", "map", pins=pins)), ".pdf")
    assert [own.key for own in content.exhibits] == ["rv", "p1", "map"]
    assert list(content.exhibits[1].chart.table) == ["Dim 2", "Dim 1"]
    assert "“Product map · Sparse MFA” is from Sparse MFA" in content.account.paragraphs[-2]


def test_a_figure_has_its_printed_size():
    work = study_of(PANEL, figures={"map": {"size": "column", "title": "Our wines"}})
    png = Image.open(io.BytesIO(figure_file(work, "map", (600, 400), ".png")))
    assert png.width / png.info["dpi"][0] * 25.4 == pytest.approx(85, abs=0.1)
    assert (
        ElementTree.fromstring(figure_file(work, "map", (600, 400), ".svg")).get("width") == "85mm"
    )
    assert "Our wines" in text_of(figure_file(work, "map", (600, 400), ".pdf"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "flags",
    [
        "--method mfa --set sparsity=auto --set clustatis.clusters=3 --without-product 'Greek "
        "honey'",
        "--method clustatis --without-assessor A12 --ignore Chalky --gaps zero",
        "--set sparsity=0.33 --set supplementary_tables=A01,A02 --set seed=4",
    ],
)
def test_the_command_in_a_report_makes_that_report(flags, tmp_path, monkeypatch):
    def sheets(name):
        book = openpyxl.load_workbook(tmp_path / name)
        return {sheet.title: list(sheet.values) for sheet in book}

    monkeypatch.chdir(tmp_path)
    (tmp_path / "my $tudy.csv").write_bytes((EXAMPLES / "simulated_profile.csv").read_bytes())
    assert main(["analyze", "my $tudy.csv", *shlex.split(flags), "--out", "first.xlsx"]) == 0
    first = sheets("first.xlsx")
    assert main(shlex.split(first["Methods"][-1][0])[1:]) == 0
    assert sheets("report.xlsx") == first


def test_the_methods_say_what_was_left_out_and_estimated(tmp_path):
    lines = (EXAMPLES / "simulated_segments.csv").read_text().splitlines()
    (file := tmp_path / "gaps.csv").write_text("\n".join(lines[:5] + lines[6:101]))
    settings = only(read(file), "map", without={"assessor": ["C003"]}, sparsity=0.4)
    account = report(study_of(read(file), **settings), ".pdf").account
    for said in (
        "10 assessors",
        "Left out: 1 assessor (C003)",
        "Estimated",
        "sparsity 0.4",
        "seed 0",
    ):
        assert said in " ".join(account.paragraphs)
    assert len(account.references) == 2


def test_a_report_says_what_was_guessed_but_gives_its_reader_no_orders():
    panel = read(EXAMPLES / "simulated_sorting.csv")
    asked = panel.noting(Note("Rows are products.", "Turn the table if not.", Weight.QUESTION))
    assert "Rows are products." in report(study_of(asked), ".pdf").account.notes


@pytest.mark.parametrize(
    ("method", "kind", "options", "credited"),
    [
        ("ca", "cata", {}, ["Benzécri"]),
        ("ca", "cata", {"sparsity": 0.5}, ["Benzécri", "Yu, Le Borgne"]),
        ("mfa", "profile", {"sparsity": 0.5}, ["Escofier and Pagès", "Yu, Gómez-Corona"]),
        ("cluscata", "cata", {}, ["Llobell, Cariou"]),
    ],
)
def test_a_report_credits_the_methods_first_authors(method, kind, options, credited):
    panel = made_up(kind)
    study = study_of(panel, **only(panel, "map", "dendrogram", method=method, **options))
    said = str(report(study, ".pptx").account.sections())
    assert [name for name in credited if name not in said] == []
