"""Write the method reference from the registry: `python -m docs.generate [--screenshot]`."""

import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from analysis.methods.frame.options import Option
from analysis.methods.registry import METHODS
from analysis.report.wording import value_word
from cli import main

HERE = Path(__file__).parent
EXAMPLE = HERE.parent / "data" / "examples" / "simulated_segments.csv"
SLIDES, GREY = (2, 4, 5, 16), "#d9dee5"
LEAD = """# Method reference

To run a method or change its settings without the page, find their names here:

```sh
panelmap analyze panel.xlsx --method mfa --set sparsity=0.4
```

[Options that several methods share](#shared-options) are described once, at the end. This page is
written from the registry by `docs/generate.py`."""
HEAD = ["", "| Option | Values | Default | Meaning |", "|---|---|---|---|"]


def reference() -> str:
    uses = Counter(_row(option) for method in METHODS.values() for option in method.options)
    shared: dict[str, Row] = {}
    for row, count in uses.most_common():
        if count > 1:
            shared.setdefault(row.name, row)
    lines = [LEAD]
    for method in METHODS.values():
        lines += ["", f"## {method.title} (`{method.name}`)", "", method.description]
        lines += [f"Data: {', '.join(method.kinds)}."]
        named, own = [], []
        for row in map(_row, method.options):
            usual = shared.get(row.name)
            if usual and row._replace(default=usual.default) == usual:
                named.append(f"`{row.name}`" + f" (default {row.default})" * (row != usual))
            else:
                own.append(str(row))
        lines += ["", f"Shared options: {', '.join(named)}."] * bool(named)
        lines += [*HEAD, *own] * bool(own)
    lines += ["", "## Shared options", *HEAD, *map(str, sorted(shared.values()))]
    return "\n".join(lines) + "\n"


class Row(NamedTuple):
    name: str
    allowed: str
    default: str
    help: str

    def __str__(self) -> str:
        return f"| `{self.name}` | {self.allowed} | {self.default} | {self.help} |"


def _row(option: Option) -> Row:
    default = "" if option.default is None else value_word(option.default)
    return Row(option.name, option.allowed, default, option.help)


def slides() -> None:
    """Four of the deck's, for the README. Needs LibreOffice and poppler."""
    from PIL import Image

    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder) / "deck.pptx"
        main(["analyze", str(EXAMPLE), "--out", str(deck)])
        subprocess.run(
            ["soffice", "--headless", "--convert-to", "pdf", deck], cwd=folder, check=True
        )
        pages = ["pdftoppm", "-png", "-scale-to", "800", "deck.pdf", "slide"]
        subprocess.run(pages, cwd=folder, check=True)
        files, sheet = sorted(Path(folder).glob("slide*.png")), Image.new("RGB", (1630, 930), GREY)
        for at, number in enumerate(SLIDES):
            sheet.paste(Image.open(files[number - 1]), (10 + at % 2 * 810, 10 + at // 2 * 460))
        sheet.save(HERE / "deck.png")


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
        slides()
