"""The page opens on its findings and a large map, and each product has a page."""

import pytest
from playwright.sync_api import expect

from analysis import analyze, read
from analysis.report.summary import summary
from tests.analysis.export.reading_back import text_of
from tests.browser.actions import card, do, drawn, map_points, press, saved
from tests.browser.driver import SCREEN, settle, upload
from tests.consumer_tests import consumer_rows
from tests.support import EXAMPLES, study_of

PROFILE = EXAMPLES / "simulated_profile.csv"


def findings(page):
    return page.locator("#findings .link").all_text_contents()


@pytest.mark.parametrize(("width", "height"), [(1440, 900), (1366, 768)])
def test_the_findings_and_four_plots_are_in_view_and_the_map_is_largest(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    try:
        upload(page, PROFILE)
        boxes = [own.bounding_box() for own in page.locator("#findings, .card").all()]
    finally:
        page.set_viewport_size(SCREEN)
    assert findings(page) == [own.text for own in summary(study_of(read(PROFILE))).headlines]
    assert len(boxes) == 5
    assert max(box["y"] + box["height"] for box in boxes) <= height
    areas = [box["width"] * box["height"] for box in boxes]
    assert areas[1] > 1.9 * max(areas[0], *areas[2:])


def test_a_finding_leads_to_its_evidence_and_a_product_to_its_page(page):
    upload(page, PROFILE)
    said = findings(page)[0]
    do(page, page.locator("#findings .link").first.click)
    expect(card(page, "adjusted_means").locator(".finding")).to_contain_text(said)
    press(page, "Overview")
    name = map_points(page).index[2]
    do(
        page,
        card(page, "map").locator(".scatterlayer .trace").last.locator(".point").nth(2).click,
        force=True,
    )
    expect(page.locator("#portrait h2")).to_contain_text(name)
    assert drawn(page) == ["product_profile", "neighbours", "map"]
    press(page, "Skyr", page.locator("#portrait"))
    expect(page.locator("#portrait h2")).to_contain_text("Skyr")
    press(page, "Overview")
    expect(page.locator(".selected")).to_have_count(0)
    do(page, card(page, "map").locator(".textpoint", has_text=name).first.click, force=True)
    expect(page.locator("#portrait h2")).to_contain_text(name)


def test_the_slider_keeps_fewer_attributes(page):
    upload(page, PROFILE)
    press(page, "Keep fewer attributes")
    press(page, "Best value")
    best = analyze(read(PROFILE), keep="attributes", sparsity="auto")
    kept = best.tables["selection"].loc[lambda table: table.any(axis=1)].index
    most = (best.tables["selection"] != 0).sum().max()
    expect(page.locator("#sparsity-hint")).to_contain_text(
        f"{most} of {best.data.attributes} attributes make each dimension"
    )
    labels = set(card(page, "map").locator(".textpoint").all_text_contents())
    assert set() < labels - set(read(PROFILE).products) <= set(kept)


def test_a_rewritten_finding_is_saved_and_flagged_when_its_numbers_change(page, new_page, tmp_path):
    upload(page, PROFILE)
    page.locator("#findings").get_by_role("button", name="Rewrite").first.click()
    page.locator("#findings textarea").fill(own := "<i>Ours</i> is best")
    do(page, page.keyboard.press, "Enter")
    assert findings(page)[0] == own
    do(page, page.locator("#findings .link").first.click)
    expect(card(page, "adjusted_means").locator(".finding")).to_contain_text(own)
    press(page, "Assessors")
    press(page, "Leave out A12")
    assert "Feedback for A01" in text_of(saved(page, "Feedback sheets", tmp_path).read_bytes())
    press(page, "Report options")
    page.get_by_text("Rewrite the findings").click()
    expect(page.locator("#rewriting .stale")).to_have_count(1)
    other = new_page()
    other.set_input_files("#upload input", saved(page, "Saved study", tmp_path))
    settle(other)
    expect(other.locator("#findings .stale")).to_contain_text("The numbers have changed")
    do(other, other.get_by_role("button", name="Keep mine").click)
    expect(other.locator("#findings .stale")).to_have_count(0)
    do(other, other.locator("#findings").get_by_role("button", name="Undo").click)
    assert findings(other)[0].startswith("The products differ")


def test_a_consumer_test_opens_on_its_scorecard(page, tmp_path):
    consumer_rows().to_csv(file := tmp_path / "consumers.csv", index=False)
    upload(page, file)
    assert drawn(page)[:2] == ["scorecard", "map"]
    assert findings(page)[0].startswith("Sweeter is liked most")
