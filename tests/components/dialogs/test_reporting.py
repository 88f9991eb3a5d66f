"""Editing figures, the report, and saving a study, from the page."""

import io

import pytest
from playwright.sync_api import expect
from pptx import Presentation

from tests.analysis.export.reading_back import text_of
from tests.analysis.study.test_saved import FIRST, FIRST_ANONYMISED
from tests.browser.actions import card, do, map_points, press, saved
from tests.browser.driver import settle, upload
from tests.support import EXAMPLES


def typed(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    do(page, page.keyboard.press, "Enter")


def label_place(page, name):
    box = card(page, "map").locator(".textpoint", has_text=name).bounding_box()
    frame = card(page, "map").locator(".figure").bounding_box()
    return (
        box["x"] + box["width"] / 2 - frame["x"],
        box["y"] + box["height"] / 2 - frame["y"],
        frame,
    )


def test_edits_and_pins_reach_the_deck_and_come_back_with_a_saved_study(page, new_page, tmp_path):
    upload(page, EXAMPLES / "simulated_profile.csv")
    press(page, "Best value")
    press(page, "Pin", card(page, "map"))
    do(page, page.get_by_label("Method", exact=True).select_option, label="MFA")
    press(page, "Edit", card(page, "map"))
    before = map_points(page)
    typed(page, "Name of Skyr", "Icelandic")
    typed(page, "Title", "Our yoghurts")
    do(page, page.get_by_label("Font size").select_option, label="Large")
    press(page, "Flip dimension 1")
    assert map_points(page)["x"].tolist() == pytest.approx((-before["x"]).tolist())
    x, y, frame = label_place(page, "Icelandic")
    page.mouse.move(frame["x"] + x, frame["y"] + y)
    page.mouse.down()
    page.mouse.move(frame["x"] + x + 60, frame["y"] + y + 5, steps=3)
    do(page, page.mouse.up)
    assert label_place(page, "Icelandic")[:2] == pytest.approx((x + 60, y + 5), abs=2)

    press(page, "Report options")
    do(page, page.get_by_role("checkbox", name="Each product", exact=True).click)
    press(page, "Earlier: The map")
    Presentation().save(template := tmp_path / "house.pptx")
    page.set_input_files("#report input[type=file]", template)
    expect(page.locator("#report .chip")).to_have_text("house.pptx")
    deck = Presentation(io.BytesIO(content := saved(page, "PowerPoint", tmp_path).read_bytes()))
    assert deck.slide_width == Presentation().slide_width
    titles = [slide.shapes.title.text for slide in deck.slides]
    assert titles[1].startswith("Summary")
    assert any(shape.has_chart for shape in deck.slides[3].shapes)
    assert not any(title.startswith("Icelandic scores") for title in titles)
    text = text_of(content)
    assert all(said in text for said in ("Icelandic", "Our yoghurts", "is from Sparse STATIS"))

    other = new_page()
    other.set_input_files("#upload input", saved(page, "Saved study", tmp_path))
    settle(other)
    assert map_points(other).equals(map_points(page))
    press(other, "Edit", card(other, "map"))
    assert label_place(other, "Icelandic")[:2] == pytest.approx((x + 60, y + 5), abs=2)
    assert text_of(saved(other, "Report", tmp_path).read_bytes()).count("Icelandic") == text.count(
        "Icelandic"
    )


@pytest.mark.parametrize(("file", "name"), [(FIRST, "C007"), (FIRST_ANONYMISED, "A07")])
def test_version_1_is_restored(page, file, name):
    page.set_input_files("#upload input", file)
    settle(page)
    expect(card(page, "map")).to_contain_text("Our juices")
    expect(card(page, "map")).to_contain_text("Sparse MFA, sparsity 0.4")
    expect(page.locator(".left-out")).to_contain_text(name)
    expect(page.locator("#headline")).to_contain_text("7 attributes")
    expect(page.get_by_role("button", name="Change")).to_have_count(int(file == FIRST))


def test_the_web_page_opens_offline_and_anonymised(page, browser, tmp_path):
    upload(page, EXAMPLES / "simulated_sorting.csv")
    press(page, "Report options")
    do(page, page.get_by_role("switch", name="Anonymise").click)
    file = saved(page, "Interactive HTML", tmp_path)
    assert file.name == "study.html"
    with browser.new_context(offline=True) as context:
        offline, faults = context.new_page(), []
        offline.on("console", lambda line: line.type == "error" and faults.append(line.text))
        offline.goto(file.as_uri())
        expect(offline.locator(".js-plotly-plot")).to_have_count(offline.locator("figure").count())
        expect(offline.locator("main")).to_contain_text("A30")
        expect(offline.locator("main")).not_to_contain_text("S30")
    assert not faults


def test_a_figure_is_copied(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    upload(page, EXAMPLES / "simulated_napping.csv")
    card(page, "map").get_by_text("Download", exact=True).click()
    card(page, "map").get_by_text("Copy to the clipboard").click()
    expect(page.locator("#exporting")).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.read().then(([item]) => item.types)") == ["image/png"]


def test_the_raspberry_test_goes_from_upload_to_a_deck(page, shared, tmp_path):
    page.set_input_files("#upload input", shared / "panels" / "berries_consumer_test.csv")
    do(page, page.locator(".readings").get_by_text("berry = raspberry").click)
    expect(page.locator("#headline")).to_contain_text("358 assessors × 6 products")
    for block, said in (("Ticks (21)", "21 attributes"), ("Liking: lms_overall", "× 6 products")):
        do(page, page.get_by_label("Questions").select_option, label=block)
        expect(page.locator("#headline")).to_contain_text(said)
    text = text_of(saved(page, "Report", tmp_path).read_bytes())
    assert all(f"raspberry {number}" in text for number in range(1, 7))
    assert "Please check" not in text
