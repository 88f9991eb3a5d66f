"""The raspberry test's choices, deck and comments: `python -m benchmarks.consumer_test`."""

import re
import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import snowballstemmer
from playwright.sync_api import Page

from analysis import analyze, read
from benchmarks.page import compiled, new_tab, start_page
from benchmarks.timing import SHARED, yardstick
from components.server.blas import use_one_thread
from tests.browser.driver import chromium, running, settle

BERRIES = SHARED / "panels" / "berries_consumer_test.csv"
# From the choice in a menu until the first `count` cards have been redrawn. On Compare those are
# all that are in sight.
WATCH_CHOICE = """(menu, [label, count]) => new Promise((done) => {
  const plots = [...document.querySelectorAll('.card .js-plotly-plot')].slice(0, count);
  const drawn = plots.map((plot) => new Promise((own) => plot.once('plotly_afterplot', own)));
  const began = performance.now();
  menu.value = [...menu.options].find((option) => option.text == label).value;
  menu.dispatchEvent(new Event('change', { bubbles: true }));
  Promise.all(drawn).then(() => done((performance.now() - began) / 1000));
})"""


def comment_times() -> dict[str, float]:
    """The baseline only stems and counts the words, with the same library."""
    panel, stemmer = read(BERRIES), snowballstemmer.stemmer("english")
    texts = pd.read_csv(BERRIES, usecols=["verbal_likes", "verbal_dislikes"]).stack().dropna()
    began = time.perf_counter()
    analyze(panel, "comments")
    between = time.perf_counter()
    Counter(
        stem for text in texts for stem in stemmer.stemWords(re.findall(r"\w+", str(text).lower()))
    )
    plain = time.perf_counter() - between
    return {
        f"Terms and tests of {len(texts):,} comments": between - began,
        "Baseline: stem and count": plain,
    }


def choose(page: Page, menu: str, label: str, cards: int) -> float:
    control = page.locator("#choices").get_by_label(menu, exact=True)
    page.wait_for_timeout(1500)  # as long as it takes to choose
    taken = control.evaluate(WATCH_CHOICE, [label, cards])
    settle(page)
    return float(taken)


def page_times(page: Page, file: Path) -> dict[str, float]:
    page.set_input_files("#upload input", file)
    settle(page)
    page.locator("#choices > summary").click()
    page.locator("#choices").get_by_label("Benchmark").select_option(label="raspberry 1")
    page.wait_for_selector("[data-view=benchmark][data-status=ready]")
    settle(page)
    times = {
        "Another benchmark": [choose(page, "Benchmark", f"raspberry {n}", 2) for n in range(2, 7)]
    }
    for tab, cards, values in (("Compare", 2, "abcde"), ("Overview", 1, "fghij")):
        page.locator("#tabs").get_by_role("button", name=tab).click()
        for value in values:
            settle(page)
            taken = choose(page, "Show only", f"Part {value} in", cards)
            times.setdefault(f"A filter, on {tab}", []).append(taken)
            page.locator("#selection .chip").click()
            page.locator("#selection .chip").wait_for(state="detached")
    return {f"{name} (median of 5)": statistics.median(own) for name, own in times.items()}


def deck_time(page: Page, file: Path) -> float:
    """From the click on Report, as soon as the page has settled, until the download starts."""
    page.set_input_files("#upload input", file)
    settle(page)
    began = time.perf_counter()
    with page.expect_download(timeout=120_000):
        page.get_by_role("button", name="Report", exact=True).click()
    return time.perf_counter() - began


def raspberries(folder: Path) -> Path:
    """With ten more facts that each halve the people, so that no filter is in the cache."""
    rows = pd.read_csv(BERRIES, dtype=str).query("berry == 'raspberry'").dropna(axis=1, how="all")
    person = pd.factorize(rows["Subject Code"])[0]
    halves = np.random.default_rng(0).choice(["in", "out"], (10, person.max() + 1))
    rows = rows.assign(
        **{f"Part {n}": own[person] for n, own in zip("abcdefghij", halves, strict=True)}
    )
    rows.to_csv(file := folder / "raspberries.csv", index=False)
    return file


def main() -> None:
    use_one_thread()
    stick, rows = yardstick(), comment_times()
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        running(Path(folder)) as url,
    ):
        compiled(Path(folder))
        file, decks = raspberries(Path(folder)), []
        for _ in range(3):
            file.write_bytes(file.read_bytes() + b"\n")  # a blank line makes it new to the cache
            decks.append(deck_time(start_page(new_tab(browser), url), file))
        rows |= {"The deck, first": decks[0], "The deck (median of 3)": statistics.median(decks)}
        rows |= page_times(start_page(new_tab(browser), url), file)
    for work, taken in rows.items():
        print(f"{work:48} {taken:7.3f} s {taken / stick:7.2f} yardsticks")


if __name__ == "__main__":
    main()
