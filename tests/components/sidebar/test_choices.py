"""The benchmark, the filter and the comments, on the page."""

from playwright.sync_api import expect

from tests.browser.actions import card, do, drawn, press
from tests.browser.driver import upload
from tests.consumer_tests import consumer_rows


def test_a_consumer_test_from_benchmark_to_quotation(page, tmp_path):
    rows = consumer_rows()
    rows.loc[:7, "Gender"] = "X"
    rows.to_csv(file := tmp_path / "consumers.csv", index=False)
    upload(page, file)
    side, verdict = page.locator("#choices"), card(page, "benchmark").locator(".finding")
    expect(side.get_by_label("Benchmark")).to_be_hidden()
    assert "Product comparison" not in page.get_by_label("Method").text_content()
    side.locator("summary").click()

    side.get_by_label("Benchmark").select_option(label="Current")
    expect(verdict).to_contain_text("Sweeter (+0.9) is clearly above")
    side.get_by_label("Action standard").select_option(label="Not worse, by a margin")
    expect(verdict).to_contain_text("Action standard met: Sweeter")
    margin = side.get_by_label("Margin, in points")
    margin.fill("40")
    margin.press("Enter")
    expect(page.locator("#refusal")).to_contain_text("as long as the scale")
    expect(margin).to_have_value("")

    only = side.get_by_label("Show only")
    only.select_option(label="Gender X")
    expect(page.locator("#refusal")).to_contain_text('"Only Gender X" leaves 2 people')
    expect(only).to_have_value("null")
    expect(page.locator("#headline")).to_contain_text("80 assessors")
    only.select_option(label="Gender F")
    expect(page.locator("#headline")).to_contain_text("39 assessors")
    expect(page.locator("#refusal")).to_be_hidden()
    page.locator("#selection .chip").click()
    expect(page.locator("#headline")).to_contain_text("80 assessors")

    side.get_by_text("Choose attributes…").click()
    page.locator("#pickers").get_by_role("option", name="Purchase intent").click()
    page.keyboard.press("Escape")
    expect(card(page, "scorecard").locator(".finding")).to_contain_text("of 5 questions")

    press(page, "Comments")
    assert drawn(page)[:2] == ["typical_words", "quotations"]
    quotes = card(page, "quotations")
    do(page, quotes.get_by_label("Word", exact=True).select_option, label="crunchy")
    expect(quotes.locator(".details")).to_contain_text("So sweet, and crunchy!")
    do(page, quotes.get_by_label("Merge with another word").select_option, label="size")
    expect(card(page, "typical_words").locator(".figure")).not_to_contain_text("size")
    press(page, "Hide “crunchy”")
    expect(card(page, "typical_words").locator(".figure")).not_to_contain_text("crunchy")
