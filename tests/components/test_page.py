"""The dashboard in Chromium, as an analyst uses it."""

import base64
import io
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

from analysis import analyze, read
from tests.browser.actions import card, do, drawn, map_points, press, shows
from tests.browser.driver import settle, upload
from tests.support import EXAMPLES, as_csv, random_tables, saved_as_xlsx, study_rows

PROFILE = EXAMPLES / "simulated_profile.csv"
OVERVIEW = ["map", "sparsity_path", "rv", "dendrogram"]
PUBLIC = ["perfumes", "turkey", "chocolates", "wines", "wine_sorting", "smoothies_napping"]


@pytest.fixture
def study(page):
    upload(page, PROFILE)
    return page


def click_point(page, view, trace, point):
    mark = card(page, view).locator(".scatterlayer .trace").nth(trace).locator(".point").nth(point)
    do(page, mark.click, force=True)


def download(page, view, label):
    card(page, view).get_by_text("Download", exact=True).click()
    with page.expect_download() as started:
        card(page, view).get_by_text(label).click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def as_printed(page, figure):
    """At 300 dpi. At a screen's resolution the browser thickens pale letters on dark cells."""
    figure.scroll_into_view_if_needed()
    box, top = figure.bounding_box(), page.evaluate("scrollY")
    clip = box | {"x": round(box["x"]), "y": round(box["y"] + top), "scale": 300 / 96}
    shot = page.context.new_cdp_session(page).send("Page.captureScreenshot", {"clip": clip})
    return Image.open(io.BytesIO(base64.b64decode(shot["data"])))


@pytest.mark.parametrize("name", PUBLIC)
def test_public_panels_show_four_plots_unaided(page, shared, tmp_path, name):
    """In turn as CSV and as a workbook. The reader's tests show that both give the same panel."""
    file = shared / "panels" / f"{name}.csv"
    (workbook := tmp_path / f"{name}.xlsx").write_bytes(saved_as_xlsx(file))
    upload(page, (file, workbook)[PUBLIC.index(name) % 2])
    assert drawn(page) == OVERVIEW
    shows(page, analyze(read(file)))
    press(page, "Best value")
    best = analyze(read(file), sparsity="auto").options["sparsity"]
    expect(page.get_by_role("slider", name="Sparsity", exact=True)).to_have_attribute(
        "aria-valuenow", f"{best:g}"
    )
    labels = card(page, "map").locator(".textpoint text")
    boxes = labels.evaluate_all("all => all.map((text) => text.getBoundingClientRect().toJSON())")
    assert set(labels.all_text_contents()) >= set(map_points(page).index)
    for a, b in combinations(boxes, 2):
        gaps = [
            a["left"] - b["right"],
            b["left"] - a["right"],
            a["top"] - b["bottom"],
            b["top"] - a["bottom"],
        ]
        assert max(gaps) > -1
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("number", range(len(list(EXAMPLES.iterdir()))))
def test_each_example_is_one_click_away_and_every_tab_draws(page, number):
    do(page, page.locator(".example").nth(number).click)
    expect(page.locator("#headline")).to_contain_text("(simulated)")
    *tabs, data = page.locator("#tabs button").all_text_contents()
    for name in tabs:
        press(page, name, page.locator("#tabs"))
        for part in page.locator("#sections button").all_text_contents() or [None]:
            part and press(page, part, page.locator("#sections"))
            assert len(drawn(page)) == page.locator(".card:visible").count() > 0
    press(page, data)
    expect(page.locator("#cards thead")).to_contain_text("assessor")


def test_pasting(page):
    page.get_by_label("Or paste from Excel").fill(PROFILE.read_text().replace(",", "\t"))
    press(page, "Analyse")
    shows(page, analyze(read(PROFILE)))


def test_the_selector_lists_what_fits_and_options_apply(study):
    menu = study.get_by_label("Method")
    assert "DISTATIS" not in menu.locator("option").all_text_contents()
    do(study, menu.select_option, label="MFA")
    shows(study, analyze(read(PROFILE), "mfa"))
    study.get_by_text("More options").click()
    do(study, study.get_by_role("switch", name="Standardise attributes").click)
    do(study, card(study, "map").get_by_label("Vertical axis").select_option, label="Dim 3")
    shows(study, analyze(read(PROFILE), "mfa", scale=False), ["Dim 1", "Dim 3"])
    do(study, menu.select_option, label="PCA")
    do(study, menu.select_option, label="CLUSTATIS")
    expect(study.get_by_role("slider", name="Sparsity", exact=True)).to_be_hidden()
    do(study, study.get_by_label("Number of clusters").select_option, label="4")
    expect(card(study, "cluster_maps")).to_contain_text("Segment 4")


def test_the_map_follows_the_slider_while_it_is_dragged(study):
    before, handle = (
        map_points(study),
        study.get_by_role("slider", name="Sparsity", exact=True).bounding_box(),
    )
    study.get_by_role("slider", name="Sparsity", exact=True).hover()
    study.mouse.down()
    do(study, study.mouse.move, handle["x"] + 130, handle["y"], steps=12)
    sparsity = float(
        study.get_by_role("slider", name="Sparsity", exact=True).get_attribute("aria-valuenow")
    )
    result = analyze(read(PROFILE), sparsity=sparsity)
    np.testing.assert_allclose(map_points(study).abs(), result.tables["scores"].abs(), atol=1e-4)
    assert ((map_points(study) * before).sum() > 0).all()
    study.mouse.up()
    expect(card(study, "map").locator("h2")).to_contain_text("Sparse STATIS")
    expect(card(study, "sparsity_path")).to_contain_text(f"now ({sparsity:g})")
    shares = result.tables["assessor_contributions"]["Dim 1"]
    listed = study.locator("#kept li").first.text_content().split("assessors")[1].split(", ")
    assert set(listed) == set(shares.index[shares > 0])


def test_the_views_are_linked(study):
    click_point(study, "sparsity_path", -3, 10)
    expect(study.get_by_role("slider", name="Sparsity", exact=True)).to_have_attribute(
        "aria-valuenow", "0.5"
    )
    click_point(study, "dendrogram", -1, 0)
    expect(card(study, "map")).to_contain_text("as seen by A01")
    cells = card(study, "rv").locator(".hm image")
    do(study, cells.click, position={"x": 40, "y": cells.bounding_box()["height"] / 8}, force=True)
    second = card(study, "rv").locator(".figure").evaluate("plot => plot.data[0].meta.choices[1]")
    expect(card(study, "map")).to_contain_text(f"as seen by {second}")
    press(study, "Clear")
    card(study, "map").get_by_text("Show", exact=True).click()
    do(study, study.get_by_role("switch", name="Each assessor's points").click)
    expect(card(study, "map").locator(".point")).to_have_count(8 + 12 * 8)


def test_leaving_out_is_visible_and_can_be_undone(study):
    panel = read(PROFILE)
    click_point(study, "dendrogram", -1, 0)
    press(study, "Leave out")
    study.get_by_text("Benchmark, filter, leave out").click()
    study.get_by_text("Choose products…").click()
    do(study, study.locator("#pickers").get_by_role("option", name="Skyr").click)
    study.keyboard.press("Escape")
    expect(card(study, "rv")).to_contain_text("Without A01 and Skyr")
    shows(study, analyze(panel.without(assessors=["A01"], products=["Skyr"])))
    do(study, study.locator(".left-out").get_by_text("Skyr").click)
    shows(study, analyze(panel.without(assessors=["A01"])))
    press(study, "Put all back")
    shows(study, analyze(panel))


def test_downloads(study):
    assert Image.open(io.BytesIO(download(study, "rv", "PNG")[1])).width == 2000
    check_downloads(study, "map")
    for view in OVERVIEW[1:]:
        press(study, "Edit", card(study, view))
        check_downloads(study, view)
        press(study, "Close", card(study, view))


def check_downloads(study, view):
    figure = card(study, view).locator(".figure")
    name, content = download(study, view, "PNG")
    picture, screen = Image.open(io.BytesIO(content)), as_printed(study, figure)
    assert name == f"simulated_profile-statis-{view}.png"
    assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert picture.width == pytest.approx(screen.width, abs=4)
    small = [
        np.asarray(i.convert("RGB").resize((40, 24), Image.BOX), float) for i in (picture, screen)
    ]
    assert np.abs(small[0] - small[1]).mean() < 3, view
    svg = ElementTree.fromstring(download(study, view, "SVG")[1])
    words = {"".join(text.itertext()) for text in svg.iterfind(".//{*}text")}
    assert words >= set(figure.locator("text:not(:has(.line)), .line").all_text_contents())
    numbers = pd.read_csv(io.BytesIO(download(study, view, "CSV")[1]), index_col=0)
    do(study, card(study, view).get_by_role("switch", name="Numbers").click)
    expect(card(study, view).locator("tbody tr")).to_have_count(len(numbers))
    if view == "map":
        np.testing.assert_allclose(numbers, analyze(read(PROFILE)).tables["scores"].iloc[:, :2])


def test_a_reload_keeps_the_study_and_options(study):
    do(study, study.get_by_label("Method").select_option, label="MFA")
    press(study, "Best value")
    before, value = (
        map_points(study),
        study.get_by_role("slider", name="Sparsity", exact=True).get_attribute("aria-valuenow"),
    )
    do(study, study.reload)
    assert map_points(study).equals(before)
    expect(study.get_by_role("slider", name="Sparsity", exact=True)).to_have_attribute(
        "aria-valuenow", value
    )
    expect(study.get_by_label("Method").locator("option:checked")).to_have_text("MFA")


def test_a_bad_file_gets_a_message_and_leaves_the_study(study, tmp_path):
    before, file = map_points(study), tmp_path / "bad.csv"
    for content, said in (
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not a spreadsheet"),
        (b"", "is empty"),
        (bytes(101_000_000), "the limit is 100"),
    ):
        file.write_bytes(content)
        study.set_input_files("#upload input", file)
        expect(study.locator(".problem")).to_contain_text(said)
        press(study, "Close")
        expect(study.locator(".problem")).to_have_count(0)
        assert map_points(study).equals(before)


def test_a_file_is_read_again_after_it_was_corrected(page, tmp_path):
    for seed in (0, 1):
        (file := tmp_path / "a.csv").write_text(as_csv(study_rows("profile", random_tables(seed))))
        with page.expect_response(lambda reply: reply.url.endswith("_live/map")):
            page.set_input_files("#upload input", file)
        settle(page)
        shows(page, analyze(read(file)))


def test_two_people_see_their_own_studies(study, new_page):
    other = new_page()
    expect(other.locator("#study")).to_be_hidden()
    upload(other, EXAMPLES / "simulated_sorting.csv")
    do(study, study.reload)
    shows(study, analyze(read(PROFILE)))
    assert "IPA" in map_points(other).index


def test_labels_stay_text(page, tmp_path):
    labels = ["=1+2", "<b>x</b>", "$5 $6", "%{x}", "Crème", "绿茶", "007", "<img src=x>"]
    rows = study_rows("profile", random_tables(0), products=labels, assessors=labels[1:])
    (file := tmp_path / "labels.csv").write_text(as_csv(rows), "utf-8")
    upload(page, file)
    assert card(page, "map").locator(".textpoint").all_text_contents()[: len(labels)] == labels
    assert set(card(page, "rv").locator("g.ytick").all_text_contents()) == set(labels[1:])


def test_numeric_codes_label_their_own_rows(page, tmp_path):
    rows = study_rows("profile", random_tables(0), assessors=list("3150246"))
    (file := tmp_path / "codes.csv").write_text(as_csv(rows))
    upload(page, file)
    ticks = card(page, "rv").locator(".yaxislayer-above text").all()
    downwards = [t.text_content() for t in sorted(ticks, key=lambda t: t.bounding_box()["y"])]
    assert downwards == card(page, "dendrogram").locator(".xtick").all_text_contents()


def test_long_work_shows_progress_and_can_be_cancelled(page, tmp_path):
    rows = study_rows(
        "profile", random_tables(0, assessors=150, products=12, attributes=15, noise=4)
    )
    (file := tmp_path / "large.csv").write_text(as_csv(rows))
    page.set_input_files("#upload input", file)
    page.get_by_text("More options").click()
    page.get_by_label("Dimensions").select_option(label="11")
    path = card(page, "sparsity_path")
    expect(path.get_by_role("progressbar")).to_be_visible()
    path.get_by_role("button", name="Cancel").click()
    expect(path.get_by_text("Cancelled.")).to_be_visible()
    page.get_by_label("Dimensions").select_option(label="2")
    expect(path).to_have_attribute("data-status", "ready")
    assert drawn(page) == OVERVIEW


def test_the_keyboard_keeps_its_place(study):
    study.get_by_label("Method").focus()
    do(study, study.keyboard.press, "ArrowDown")
    expect(study.get_by_label("Method")).to_be_focused()
    expect(card(study, "map").locator("h2")).to_contain_text("MFA")
    do(study, study.get_by_role("button", name="Segments", exact=True).press, "Enter")
    expect(study.get_by_role("button", name="Segments", exact=True)).to_be_focused()


def test_a_doubtful_assessor_is_left_out_with_a_click(study):
    press(study, "Assessors")
    expect(card(study, "map_moved")).to_be_hidden()
    press(study, "Leave out A12")
    expect(study.locator(".left-out")).to_contain_text("The map moved by up to")
    assert "map_moved" in drawn(study)
    press(study, "By attribute")
    do(study, card(study, "tucker").get_by_label("Attribute").select_option, label="Chalky")
    expect(card(study, "profile_plot").locator(".finding")).to_contain_text("On Chalky")
