"""Each kind of data, and the controls of the methods for counts, categories and covariances."""

import pytest
from playwright.sync_api import expect

from analysis import analyze, read
from analysis.methods.registry import everyday, methods_for
from analysis.panel.kinds import KINDS
from analysis.views.registry import STORIES
from analysis.views.tabs import tabs
from tests.browser.actions import card, choose, do, drawn, press
from tests.browser.driver import upload
from tests.support import EXAMPLES, as_csv, random_tables, study_rows

CATA = EXAMPLES / "simulated_cata.csv"
LACKING = {
    **dict.fromkeys(["disca", "dimca", "canostatis"], "puts each product in a group"),
    **dict.fromkeys(["do-act", "statis-4"], "needs sets of assessors"),
    "k1-statis": "needs measurements",
    "multiway-sir": "needs a number for each product",
    "preference-map": "needs liking scores",
}


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"categorical", "ranking"} - STORIES.keys()))
def test_every_method_and_each_kinds_everyday_ones_draw_their_overview(page, tmp_path, kind):
    rows = study_rows(
        kind,
        random_tables(0),
        attributes=["Liking", "Sweet", "Sour", "Dry", "Firm"][kind != "liking" :]
        + ["Soft"] * (kind != "liking"),
    )
    (file := tmp_path / "study.csv").write_text(as_csv(rows))
    upload(page, file)
    assert read(file).kind == kind
    # The methods' contract tests draw every pair of a method and a kind, without a browser.
    usual, listed = everyday(read(file)), (own for own in methods_for(read(file)) if own.listed)
    for method in (own for own in listed if own in usual or own.kinds[0] == kind):
        choose(page, method.name)
        views = tabs(method, read(file))["Overview"]
        if method.name in LACKING and not (kind == "liking" and method.name == "preference-map"):
            expect(card(page, views[0])).to_contain_text(LACKING[method.name])
        else:
            # What each cluster likes is shown only once the panel is divided.
            assert drawn(page) == [view for view in views if view != "segment_liking"]


def test_a_questionnaire_and_its_groups(page):
    upload(page, file := EXAMPLES / "simulated_questionnaire.csv")
    expect(card(page, "joint_map")).to_contain_text("of what the questions have in common")
    choose(page, "dimca")
    press(page, "Best value")
    result = analyze(read(file), "dimca", sparsity="auto")
    expect(card(page, "confusion")).to_contain_text(
        f"{result.summary['leave_one_out_accuracy']:.0%} go"
    )
    expect(card(page, "group_map").locator(".js-fill")).to_have_count(3)


def test_both_sliders_and_the_stability_of_what_they_keep(page):
    upload(page, CATA)
    page.get_by_text("Also drop products").click()
    for _ in range(5):
        do(page, page.get_by_role("slider", name="Row sparsity").press, "ArrowRight")
    expect(card(page, "joint_map")).to_contain_text("Sparse CA, rows 0.5")
    do(page, page.get_by_role("switch", name="Find the best of both").click)
    press(page, "Best value")
    best = analyze(read(CATA), sparsity="auto", row_sparsity="auto").options
    expect(card(page, "joint_map")).to_contain_text(
        f"sparsity {best['sparsity']:g}, rows {best['row_sparsity']:g}"
    )
    press(page, "Sparsity", page.locator("#tabs"))
    assert drawn(page) == ["loadings", "stability"]
    expect(card(page, "stability")).to_contain_text("100 refits")


def test_supplementary_points_groups_and_the_asymmetric_map(page):
    upload(page, CATA)
    page.get_by_text("More options").click()
    page.get_by_text("Add…").first.click()
    do(page, page.get_by_role("option", name="Spelt").click)
    page.keyboard.press("Escape")
    do(page, card(page, "joint_map").get_by_label("Scaling").select_option, label="Rows inside")
    expect(card(page, "joint_map")).to_contain_text("□ supplementary · rows inside")
    box = page.get_by_label("Columns that stay together")
    box.fill("Soft, Light")
    do(page, box.press, "Enter")
    press(page, "Best value")
    expect(page.locator("#kept")).to_contain_text("of 13 attributes")
    page.get_by_text("Benchmark, filter, leave out").click()
    page.get_by_text("Choose products…").click()
    do(page, page.locator("#pickers").get_by_role("option", name="Spelt").click)
    assert len(drawn(page)) == 4
