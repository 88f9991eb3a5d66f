"""Time and memory by the size of the panel: `python -m benchmarks.scale`. Linux only."""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Browser

from analysis import read
from analysis.methods.run import sweep
from benchmarks.page import new_tab, start_page, upload_times
from benchmarks.panels import consumers
from benchmarks.timing import SHARED, seconds, whole_command, yardstick
from components.server.blas import use_one_thread
from tests.browser.driver import chromium, running

SIZES = (100, 1000, 5000)
COMMANDS = {
    "STATIS": ("--method", "statis"),
    "CLUSTATIS with noise cluster": ("--method", "clustatis", "--set", "noise=true"),
    "Panel performance": ("--method", "panel-performance"),
}
PERFUMES = SHARED / "panels" / "perfumes.csv"
LARGEST_REPLY = """Math.max(...performance.getEntriesByType('resource')
  .filter((entry) => entry.initiatorType == 'fetch').map((entry) => entry.decodedBodySize))"""


def command(*words: str) -> tuple[float, float]:
    """The median seconds and megabytes of three whole processes."""
    statuses, times, sizes = zip(*(whole_command("analyze", *words) for _ in range(3)), strict=True)
    if any(statuses):
        raise RuntimeError(f"{words} failed")
    return statistics.median(times), statistics.median(sizes)


def on_the_page(browser: Browser, url: str, file: Path) -> tuple[float, float]:
    """Seconds to the first three plots, and the megabytes of the largest reply, unpacked."""
    with start_page(new_tab(browser), url) as page:
        page.evaluate("performance.setResourceTimingBufferSize(1e5)")
        taken = upload_times(page, file)[0]
        return taken, page.evaluate(LARGEST_REPLY) / 1e6


def main() -> None:
    use_one_thread()
    stick = yardstick()

    def show(work: str, taken: float, megabytes: float | None = None) -> None:
        size = "" if megabytes is None else f"{megabytes:8.2f} MB"
        print(f"{work:52} {taken:6.2f} s {taken / stick:7.1f} yardsticks {size}", flush=True)

    perfumes = read(PERFUMES)
    show("Sparsity path of the perfumes, MFA", seconds(lambda: sweep(perfumes, "mfa")))
    show("A small file, whole process", *command(str(SHARED / "panels" / "wines.csv")))
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        for to in ("pptx", "docx", "pdf", "xlsx", "html", "zip"):
            liking = ("--liking", str(PERFUMES.with_stem("perfumes_liking")))
            show(
                f"Report of the perfumes, .{to}",
                *command(str(PERFUMES), *liking, "--out", str(home / f"r.{to}")),
            )
        files = {size: consumers(size, home) for size in SIZES}
        for size, file in files.items():
            for work, words in COMMANDS.items():
                show(f"{size:,}: {work}", *command(str(file), *words))
        with chromium() as browser, running(home) as url:
            on_the_page(browser, url, PERFUMES)  # a server's first study also loads its libraries
            for size, file in files.items():
                show(
                    f"{size:,}: upload to three plots; largest reply",
                    *on_the_page(browser, url, file),
                )


if __name__ == "__main__":
    main()
