"""Write the method reference from the registry: `python -m docs.generate [--screenshot]`."""

import sys
import tempfile
from pathlib import Path

from analysis.methods.registry import METHODS
from analysis.report.wording import value_word

HERE = Path(__file__).parent


def reference() -> str:
    lines = ["# Method reference", "", "Written from the registry by `docs/generate.py`."]
    for method in METHODS.values():
        kinds = ", ".join(method.kinds)
        lines += ["", f"## {method.title} (`{method.name}`)", "", method.description, ""]
        lines += [
            f"Data: {kinds}.",
            "",
            "| Option | Values | Default | Meaning |",
            "|---|---|---|---|",
        ]
        for option in method.options:
            default = "" if option.default is None else value_word(option.default)
            lines.append(f"| `{option.name}` | {option.allowed} | {default} | {option.help} |")
    return "\n".join(lines) + "\n"


def screenshots() -> None:
    """The steps of the first study in dashboard.md."""
    from tests.browser.driver import chromium, running, settle

    with tempfile.TemporaryDirectory() as home, running(Path(home)) as url, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})

        def press(*names: str) -> None:
            for name in names:
                page.get_by_text(name, exact=True).locator("visible=true").first.click()
                settle(page)

        def keep(name: str) -> None:
            page.screenshot(path=HERE / f"{name}.png")

        page.goto(url)
        press("Descriptive profile")
        page.get_by_role("button", name="Change").click()
        page.wait_for_selector("#check td")
        keep("check")
        page.locator("#check").get_by_role("button", name="Cancel").click()
        settle(page)
        keep("overview")
        press("Products", "Each product", "Skyr")
        keep("product")
        press("Assessors")
        keep("assessors")
        press("Leave out A12", "Overview", "Report options")
        keep("report")


if __name__ == "__main__":
    (HERE / "reference.md").write_text(reference(), encoding="utf-8")
    if "--screenshot" in sys.argv:
        screenshots()
