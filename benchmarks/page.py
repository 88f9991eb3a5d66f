"""The page in Chromium, against a real server: `python -m benchmarks.page`."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, Locator, Page

from benchmarks.timing import SHARED, yardstick
from components.server.blas import use_one_thread
from tests.browser.driver import chromium, running, settle

# Timed in the page, since Plotly then loads and keeps an outside observer waiting.
WATCH_START = """(function look() {
  if (document.querySelector('.at-start')) window.shown = Date.now() / 1000;
  else requestAnimationFrame(look);
})()"""
# When the findings and each card's first real figure are drawn, from the choice of the file.
WATCH_UPLOAD = """() => {
  window.drawn = {};
  window.addEventListener('change', () => (window.chosen = performance.now()), true);
  (function look() {
    for (const card of document.querySelectorAll('.card[data-view]')) {
      if (card.querySelector('.scatterlayer .trace, .hm image'))
        window.drawn[card.dataset.view] ??= performance.now() - window.chosen;
    }
    if (document.querySelector('#findings .link'))
      window.drawn.findings ??= performance.now() - window.chosen;
    if (Object.keys(window.drawn).length < 5) requestAnimationFrame(look);
  })();
}"""
# From the key press on the slider until Plotly has redrawn the map.
WATCH_SLIDER = """() => {
  window.steps = [];
  window.addEventListener('keydown', () => (window.pressed = performance.now()), true);
  document.querySelector('[data-view=map] .js-plotly-plot').on('plotly_afterplot', () => {
    if (window.pressed) window.steps.push(performance.now() - window.pressed);
    window.pressed = null;
  });
}"""
WATCH_TAB = """(button) => new Promise((done) => {
  const began = performance.now(), old = [...document.querySelectorAll('.card')];
  button.click();
  (function look() {
    const cards = [...document.querySelectorAll('.card.live')];
    const ready = cards.every((card) => card.dataset.status == 'ready');
    ready && cards.some((card) => !old.includes(card))
      ? done(performance.now() - began) : requestAnimationFrame(look);
  })();
})"""


def new_tab(browser: Browser) -> Page:
    return browser.new_page(viewport={"width": 1440, "height": 900})


def start_page(page: Page, url: str) -> Page:
    page.goto(url, wait_until="commit")
    page.wait_for_selector(".at-start")
    return page


def cold_start(browser: Browser, home: Path) -> dict[str, float]:
    """With nothing compiled yet."""
    (tab := new_tab(browser)).add_init_script(WATCH_START)
    began = time.time()
    with running(home, NUMBA_CACHE_DIR=str(home / "numba")) as url:
        start_page(tab, url)
        shown = tab.wait_for_function("() => window.shown").json_value() - began
        compiled(home)
        return {"Start to first page": shown, "Start to compiled": time.time() - began}


def compiled(home: Path) -> None:
    """Wait until the server that has just started has its solver ready."""
    latest = time.time() + 120
    while not any(home.glob("jobs/*.compiled")) and time.time() < latest:
        time.sleep(0.05)


def upload_times(page: Page, file: Path) -> tuple[float, float, float]:
    """To the first three plots; from then to the path; and to the findings."""
    page.wait_for_timeout(2000)  # as long as it takes to find a file
    page.evaluate(WATCH_UPLOAD)
    page.set_input_files("#upload input", file)
    done = "() => Object.keys(window.drawn).length == 5"
    page.wait_for_function(done, polling=200, timeout=300_000)
    drawn = page.evaluate("window.drawn")
    first = max(drawn[view] for view in ("map", "rv", "dendrogram")) / 1000
    return first, max(drawn["sparsity_path"] / 1000 - first, 0), drawn["findings"] / 1000


def plots_time(page: Page, file: Path) -> float:
    """To the first three plots alone, which every release has."""
    page.evaluate(WATCH_UPLOAD)
    page.set_input_files("#upload input", file)
    last = "() => Math.max(window.drawn.map, window.drawn.rv, window.drawn.dendrogram)"
    return page.wait_for_function(last, polling=200, timeout=300_000).json_value() / 1000


def curves_time(page: Page, file: Path) -> float:
    """They come with their tests."""
    page.wait_for_timeout(2000)
    page.evaluate(WATCH_UPLOAD)
    page.set_input_files("#upload input", file)
    return page.wait_for_function("() => window.drawn.curves", polling=200).json_value() / 1000


def fresh_copy(name: str, folder: Path, number: int) -> Path:
    """Blank lines make it new to the cache."""
    (file := folder / name).write_bytes((SHARED / "panels" / name).read_bytes() + b"\n" * number)
    return file


def slider_times(page: Page) -> list[float]:
    settle(page)
    page.get_by_role("slider", name="Sparsity", exact=True).focus()
    page.evaluate(WATCH_SLIDER)
    for key in (["ArrowRight"] * 20 + ["ArrowLeft"] * 20) * 3:
        page.keyboard.press(key)
        page.wait_for_timeout(250)
    return [step / 1000 for step in page.evaluate("window.steps")]


def with_liking(folder: Path) -> Path:
    scores, liking = (pd.read_csv(SHARED / "panels" / f"perfumes{s}.csv") for s in ("", "_liking"))
    scores.merge(liking).to_csv(file := folder / "perfumes_and_liking.csv", index=False)
    return file


def tab_times(page: Page, file: Path) -> dict[str, float]:
    """From the click on each tab, and each of its parts, until its last figure is drawn."""
    page.set_input_files("#upload input", file)
    settle(page)
    times = {}
    for tab in page.locator("#tabs button").all()[1:-2]:
        times[name := str(tab.text_content())] = _drawing(page, tab)
        for part in page.locator("#sections button").all()[1:]:
            times[f"{name}, {part.text_content()}"] = _drawing(page, part)
    return times


def _drawing(page: Page, button: Locator) -> float:
    taken = button.evaluate(WATCH_TAB)
    settle(page)
    return taken / 1000


def main() -> None:
    use_one_thread()
    stick = yardstick()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        home = Path(folder)
        rows = cold_start(browser, home)
        with running(home, NUMBA_CACHE_DIR=str(home / "numba")) as url:
            uploads, curves = [], []
            for copy in range(1, 6):
                with new_tab(browser) as page:
                    file = fresh_copy("bars_tds.csv", home, copy)
                    curves.append(curves_time(start_page(page, url), file))
            for copy in range(1, 6):
                file = fresh_copy("perfumes.csv", home, copy)
                uploads.append(upload_times(page := start_page(new_tab(browser), url), file))
            steps = {"assessors": slider_times(page)}
            page.get_by_role("button", name="Keep fewer attributes").click()
            steps["attributes"] = slider_times(page)
            tabs = tab_times(start_page(new_tab(browser), url), with_liking(home))
    rows["Upload to first three plots (median of 5)"] = statistics.median(u[0] for u in uploads)
    rows["Upload to the findings (median of 5)"] = statistics.median(u[2] for u in uploads)
    rows["Upload of TDS to its curves (median of 5)"] = statistics.median(curves)
    rows["Upload of TDS to its curves (slowest of 5)"] = max(curves)
    rows["From the plots to the path (median of 5)"] = statistics.median(u[1] for u in uploads)
    for kept, own in steps.items():
        rows[f"Slider of {kept} (median of {len(own)} steps)"] = statistics.median(own)
        rows[f"Slider of {kept} (95th percentile)"] = float(np.percentile(own, 95))
    rows |= {f"Tab {name}": taken for name, taken in tabs.items()}
    for work, taken in rows.items():
        print(f"{work:48} {taken:7.3f} s {taken / stick:7.2f} yardsticks")


if __name__ == "__main__":
    main()
