"""The tests reach the map after the first plots, and each variant can be run from the page."""

import numpy as np
from playwright.sync_api import expect

from tests.browser.actions import card, choose, do, drawn, map_points, pick_method, press
from tests.browser.driver import settle, upload
from tests.support import EXAMPLES, as_csv, study_rows


def ellipses(page):
    count = "plot => plot.data.filter((trace) => trace.fill).length"
    return card(page, "map").locator(".figure").evaluate(count)


def test_the_map_is_drawn_first_and_then_gets_its_ellipses(page):
    def hold_back_the_tests(route):
        asking = route.request.post_data_json.get("refining")
        route.fulfill(json={"status": "pending"}) if asking else route.continue_()

    upload(page, EXAMPLES / "simulated_napping.csv")
    page.route("**/_live/*", hold_back_the_tests)
    try:
        pick_method(page, "sum-pca")
        expect(card(page, "map").locator(".finding")).to_contain_text("has not finished")
        assert len(map_points(page)) == 9
    finally:
        page.unroute("**/_live/*")
    settle(page)
    expect(card(page, "map").locator(".finding")).to_contain_text("p < 0.001")
    card(page, "map").get_by_text("Show", exact=True).click()
    rings = ellipses(page)
    do(page, page.get_by_label("Ellipses").select_option, '"total"')
    assert ellipses(page) == rings + 9
    do(page, page.get_by_label("Ellipses").select_option, '"partial"')
    expect(card(page, "map").locator(".figure")).to_contain_text("optimistic")
    press(page, "Best value")
    expect(card(page, "map").locator(".figure")).to_contain_text("no ellipses when sparse")
    assert ellipses(page) < 9


def test_noise_is_called_noise(page, tmp_path):
    noise = np.random.default_rng(1).normal(9, 1, (9, 8, 5)).round(2)
    (file := tmp_path / "noise.csv").write_text(as_csv(study_rows("profile", noise)))
    upload(page, file)
    expect(card(page, "map").locator(".figure")).to_contain_text("This map may be noise")
    expect(card(page, "dendrogram")).to_contain_text("No clear segments")
    press(page, "Segments")
    expect(card(page, "cluster_rv")).to_be_hidden()


def test_variants_say_what_they_lack_and_then_run(page):
    page.get_by_text("Shelf life", exact=True).click()
    expect(card(page, "slice_map")).to_contain_text("Shelf life (weeks)")
    choose(page, "k1-statis")
    assert "external_map" in drawn(page)
    choose(page, "do-act")
    expect(page.locator(".card:visible")).to_have_count(1)
    expect(page.locator(".card:visible")).to_contain_text("needs sets of assessors")
    page.locator("#prominent-options .dash-dropdown").click()
    page.get_by_role("option", name="A2").click()
    expect(card(page, "set_maps")).to_contain_text("Set 1 and Set 2 have an RV")
    settle(page)
    assert drawn(page) == ["set_maps", "map", "set_rv"]
