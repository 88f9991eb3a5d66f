from playwright.sync_api import expect

from tests.browser.actions import card, do, drawn, press, saved
from tests.browser.driver import upload
from tests.support import EXAMPLES


def test_typed_counts_get_no_verdict_until_both_questions_are_answered(page, tmp_path):
    page.get_by_label("right answers, of").fill("26")
    page.get_by_label("in all").fill("75")
    press(page, "Test")
    do(page, page.locator("#asking").get_by_role("button", name="Triangle").click)
    expect(page.locator("#findings")).to_have_count(0)
    order = page.evaluate("panelmap.state()") | {"order": {"extension": ".pptx"}}
    while (reply := page.request.post(f"{page.url}_export", data=order)).status == 202:
        page.wait_for_timeout(100)
    assert "Answer the questions" in reply.json()["error"]
    do(page, page.locator("#asking").get_by_role("button", name="To show similarity").click)
    do(page, page.get_by_label("It matters if noticed by").select_option, label="20% of people")
    expect(card(page, "right_answers")).to_contain_text("similar enough: fewer than 20%")
    expect(card(page, "right_answers")).to_contain_text("p = 0.024")
    press(page, "Report options")
    file = saved(page, "Saved study", tmp_path)
    page.evaluate("document.querySelector('dialog[open]').close()")
    do(page, page.get_by_label("Aim").select_option, label="To show a difference")
    expect(page.locator("#findings")).to_contain_text("No difference was found")
    page.set_input_files("#upload input", file)
    expect(page.locator("#findings")).to_contain_text("similar enough: fewer than 20%")


def test_curves_follow_the_clock_and_the_chosen_pair(page):
    upload(page, EXAMPLES / "simulated_tds.csv")
    assert drawn(page) == ["curves"]
    do(page, page.get_by_label("Time", exact=True).select_option, index=1)
    expect(card(page, "curves")).to_contain_text("Time (% of the evaluation)")
    press(page, "Over time", page.locator("#tabs"))
    press(page, "Two products", page.locator("#sections"))
    do(page, card(page, "gap").get_by_label("Product").select_option, label="Dark 70%")
    do(page, card(page, "gap").get_by_label("Against").select_option, label="against Dark 85%")
    expect(card(page, "gap")).to_contain_text("below: more in Dark 85%")
