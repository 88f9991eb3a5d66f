"""Write the method reference from the registry: `python -m docs.generate [--screenshot]`."""

import sys
import tempfile
from pathlib import Path

from analysis.export.summary import value_word
from analysis.methods.registry import METHODS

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


def screenshot() -> None:
    from tests.browser.driver import chromium, running, settle

    with tempfile.TemporaryDirectory() as home, running(Path(home)) as url, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(url)
        page.get_by_role("button", name="Consumer segments").click()
        settle(page)
        page.get_by_role("button", name="Best value").click()
        settle(page)
        page.screenshot(path=HERE / "overview.png")


if __name__ == "__main__":
    (HERE / "reference.md").write_text(reference(), encoding="utf-8")
    if "--screenshot" in sys.argv:
        screenshot()
