"""The figures, findings and slides of the kinds that have a method of their own."""

import io
from itertools import product

import numpy as np
import pytest
from pptx import Presentation

from analysis import analyze, read
from analysis.export.files import report_file
from analysis.report.content import report
from analysis.report.summary import summary
from analysis.report.teller import Teller
from analysis.study import drawing
from analysis.views.frame import Display, turns
from analysis.views.own import order
from tests.analysis.export.conformance import faults
from tests.analysis.export.test_deck import check_slide, text_in
from tests.support import EXAMPLES, names, panel_of, study_of


@pytest.fixture(scope="module")
def chocolates():
    return study_of(read(EXAMPLES / "simulated_tds.csv"))


def chart(study, view, **views):
    return drawing.chart(study, view, Display(1000, 500, views=views))


def curve(found, name):
    return next(trace for trace in found.figure["data"] if trace["name"] == name)


@pytest.mark.parametrize("view", ["curves", "product_curves", "bands", "gap", "paths"])
def test_smoothing_changes_the_figure_and_no_finding(chocolates, view):
    smooth, raw = chart(chocolates, view), chart(chocolates, view, smoothing="none")
    assert smooth.figure["data"] != raw.figure["data"]
    assert (smooth.finding, smooth.details) == (raw.finding, raw.details)


def test_an_unsmoothed_curve_is_the_tables_and_the_line_is_called_conventional(chocolates):
    found, result = chart(chocolates, "product_curves", smoothing="none"), chocolates.own()
    wanted = 100 * result.tables["curves"].loc["Dark 70%", "Cocoa"]
    np.testing.assert_allclose(curve(found, "Cocoa")["y"], wanted, atol=0.01)
    assert curve(found, "Conventional line")["y"][0] == pytest.approx(
        100 * result.summary["significance_line"], abs=0.01
    )
    for view in ("curves", "bands", "gap"):
        assert "conventional" in str(chart(chocolates, view).figure["layout"]["annotations"])


def test_the_example_has_its_planted_order(chocolates):
    said = [own.fact for own in chart(chocolates, "bands").details]
    assert "Dark 70% is led by Crunchy, then Cocoa, then Bitter." in said


def test_either_product_of_a_pair_can_come_first_under_its_new_name(chocolates):
    study = chocolates.changed(style={"names": {"Milk": "Ours"}})
    one, other = (
        drawing.chart(study, "gap", Display(product=first, views={"against": second}))
        for first, second in (("Milk", "Dark 85%"), ("Dark 85%", "Milk"))
    )
    np.testing.assert_allclose(one.table, -other.table)
    assert one.finding.fact.startswith("Ours has more")
    assert one.finding.fact.endswith("compared with Dark 85%.")
    assert other.menus["views.against"].labels["Milk"] == "against Ours"


def test_the_curves_stay_when_a_map_is_chosen(chocolates, few_draws):
    mapped = chocolates.changed(method="statis")
    assert {"map", "curves", "performance"} <= mapped.views
    assert summary(mapped).findings[0].text == summary(chocolates).findings[0].text


STUDIES = {
    "tds": lambda: read(EXAMPLES / "simulated_tds.csv"),
    "one product": lambda: read(EXAMPLES / "simulated_tds.csv", where={"Product": "Milk"}),
    "pairs": lambda: read(EXAMPLES / "simulated_triangle.csv"),
    "all right": lambda: panel_of([["Correct", "Answers"], [12, 12]]),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_the_slides_fit_and_their_charts_can_be_edited(name):
    deck = Presentation(io.BytesIO(content := report_file(study_of(STUDIES[name]()), ".pptx")))
    assert faults(content, ".pptx") == []
    slides = list(deck.slides)[1:]
    for slide in slides:
        check_slide(slide, deck)
        assert not slide.element.xpath(".//p:pic")
    charts = [shape.chart for slide in slides for shape in slide.shapes if shape.has_chart]
    series = {own.name for one in charts for own in one.plots[0].series}
    assert ("Cocoa" if name in ("tds", "one product") else "Right answers (%)") in series
    assert not any("similar" in text_in(slide).lower() for slide in slides)


@pytest.mark.parametrize("count", [1, 6, 7, 13, 14, 40])
def test_the_turns_share_the_products_evenly(count):
    every = names("P", count)
    each = [Display(turn=n).in_turn(every) for n in range(turns(count))]
    assert [name for own in each for name in own] == every
    assert max(map(len, each)) <= min(6, min(map(len, each)) + 1)


def test_many_products_go_over_several_slides_and_the_summary_stays_short():
    """Only H ends bitter."""
    rows = [["Assessor", "Product", "Attribute", "Start", "Stop"]]
    for person, name in product(range(12), "ABCDEFGH"):
        turn, last = 8 + (person * 7 + ord(name)) % 5, "Bitter" if name == "H" else "Sour"
        rows += [[f"J{person}", name, "Sweet", 1, turn], [f"J{person}", name, last, turn, 20]]
    study = study_of(panel_of(rows))
    pages = report(study, ".pptx", without=["products"]).pages
    curves, bands = ([p for p in pages if p.part == part] for part in ("Over time", "In order"))
    for own in (curves, bands):
        shown = ["".join(next(page.exhibits()).chart.table.index.unique(0)) for page in own]
        assert shown == ["ABCD", "EFGH"]
    assert curves[0].title == "None of A, B, C and D clearly stands out."
    assert curves[1].title.startswith("H has more Bitter than the others")
    assert summary(study).findings[1].text == (
        "In the lead at first: Sweet, in all 8 products. At the end: Sour, in 7 of 8 products."
    )


def test_attributes_that_take_turns_by_chance_are_named_together():
    random, rows = np.random.default_rng(0), [["Assessor", "Product", "Attribute", "Start", "Stop"]]
    for name, person in product(names("P", 40), names("J", 32)):
        edges = np.cumsum(random.gamma(3, 1.6, 9)).round(1)
        on = random.choice(["Sweet", "Cocoa", *names("Rare ", 4)], 8, p=[0.42] * 2 + [0.04] * 4)
        rows += [[person, name, own, *edges[at : at + 2]] for at, own in enumerate(on)]
    found = analyze(panel_of(rows), resamples=0)
    each = [order.leaders(found, name) for name in names("P", 40)]
    assert np.mean([len(own) > 1 for own in each]) <= 0.1
    assert np.mean([[*map(set, own)] == [{"Sweet", "Cocoa"}] for own in each]) > 0.8


def test_an_order_is_no_claim_and_has_no_p_value(chocolates):
    finding = chart(chocolates, "bands").finding
    assert not finding.claim
    assert not finding.evidence


def test_a_report_has_the_pair_that_the_analyst_chose(chocolates):
    study = chocolates.changed(views={"first": "Milk", "against": "Dark 70%"}, product="Dark 85%")
    said = Teller.of(study).said("gap").text
    assert said.startswith("Milk has")
    assert said.endswith("compared with Dark 70%.")


def said_of(rows, **options):
    study = study_of(panel_of(rows)).changed(options={"discrimination": options})
    return " ".join(own.text for own in summary(study).findings)


def test_no_further_test_is_advised_where_none_could_help():
    clear = said_of([["Correct", "Answers"], [18, 18]], protocol="triangle", aim="similarity")
    assert clear.startswith("The samples are not similar: at least 77% of people notice")
    suspect = said_of([["Correct", "Answers"], [5, 40]], protocol="2-afc", aim="similarity")
    assert suspect.startswith("No verdict")
    assert "test needs" not in clear + suspect
    assert "test needs" in said_of([["Correct", "Answers"], [9, 18]], aim="similarity")


@pytest.mark.parametrize(("right", "of", "advised"), [(24, 72, False), (8, 18, True)])
def test_no_further_test_is_advised_for_a_difference_below_the_limit(right, of, advised):
    said = said_of([["Correct", "Answers"], [right, of]], protocol="triangle", aim="difference")
    assert said.startswith("No difference was found")
    assert ("test needs" in said) == advised
