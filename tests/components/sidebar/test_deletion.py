from playwright.sync_api import expect
from pptx import Presentation

from tests.browser.actions import press
from tests.browser.driver import upload
from tests.support import EXAMPLES


def test_delete_study_takes_a_replaced_template_too(page, tmp_path, tmp_path_factory):
    def stored():
        found = tmp_path_factory.getbasetemp().glob("server0/uploads/*/upload.json")
        return [index for index in found if b"-house.pptx" in index.read_bytes()]

    upload(page, EXAMPLES / "simulated_sorting.csv")
    press(page, "Report options")
    for name in ("old-house.pptx", "new-house.pptx"):
        Presentation().save(tmp_path / name)
        page.set_input_files("#report input[type=file]", tmp_path / name)
        expect(page.locator("#report .chip")).to_have_text(name)
    assert len(stored()) == 2
    page.keyboard.press("Escape")
    page.get_by_text("Delete study", exact=True).click()
    page.get_by_role("button", name="Delete it for good").click()
    page.wait_for_selector(".at-start:not(.has-study)")
    assert stored() == []
