"""Each screen against all of axe-core's usual rules: WCAG 2.2 AA and its best practices."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.actions import card, do, press
from tests.browser.driver import upload
from tests.support import EXAMPLES

TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
VIOLATIONS = "async (options) => (await axe.run(options)).violations"


def screens(page, tmp_path):
    yield "start"
    (empty := tmp_path / "empty.csv").touch()
    page.set_input_files("#upload input", empty)
    page.wait_for_selector(".problem")
    yield "refusal"
    upload(page, EXAMPLES / "simulated_profile.csv")
    for summary in ("More options", "Delete study", "Benchmark, filter, leave out"):
        page.get_by_text(summary, exact=True).click()
    do(page, card(page, "rv").get_by_role("switch", name="Numbers").click)
    card(page, "map").get_by_text("Show", exact=True).click()
    yield "overview"
    press(page, "Best value")
    press(page, "Edit", card(page, "map"))
    press(page, "Report options")
    page.get_by_text("Rewrite the findings").click()
    page.locator("#rewriting").get_by_role("button", name="Rewrite").first.click()
    yield "editor and report"
    page.locator("#report [data-dialog]").first.click()
    press(page, "Compare")
    yield "compare"
    press(page, "Products")
    press(page, "Each product")
    yield "product"
    press(page, "Assessors")
    press(page, "Leave out A12")
    yield "assessors"
    press(page, "Data")
    yield "data"
    page.get_by_role("button", name="Change").click()
    page.wait_for_selector("#check td")
    yield "check"


def test_no_screen_breaks_a_rule(page, tmp_path):
    page.evaluate(Axe().axe_script)  # once: `Axe.run` would compile it afresh for each screen
    found = [
        f"{screen}: {rule['id']}: {node['html'][:150]}"
        for screen in screens(page, tmp_path)
        for rule in page.evaluate(VIOLATIONS, {"runOnly": TAGS, "resultTypes": ["violations"]})
        for node in rule["nodes"]
    ]
    assert not found, "\n".join(found)


def test_files_and_lists_can_be_chosen_with_the_keyboard(page):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file").press("Enter")
    do(page, chooser.value.set_files, EXAMPLES / "simulated_profile.csv")
    page.get_by_role("switch", name="Set atypical assessors aside").press("Tab")
    do(page, page.keyboard.press, "Enter")
    page.locator("#choices").get_by_label("Test of pairs").press("Tab")
    expect(page.locator("#pickers .dash-dropdown").first).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("option", name="A01")).to_be_visible()
