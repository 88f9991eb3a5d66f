"""Start a real server and a real Chromium. The browser tests and the benchmarks share this."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
FROM_CHECKOUT = (sys.executable, str(ROOT / "cli.py"))
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
SCREEN: ViewportSize = {"width": 1280, "height": 720}
BROWSERS = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
# No callback or request is under way, and every card in sight has had its answer.
SETTLED = """() => document.querySelector('.at-study .card')
  && !document.querySelector('[data-dash-is-loading=true], [aria-busy=true]')
  && ![...document.querySelectorAll('.card.live:not([data-status])')]
    .some((card) => card.offsetParent)"""


def find_browser() -> str | None:
    names = [os.environ["PANELMAP_BROWSER"]] if "PANELMAP_BROWSER" in os.environ else BROWSERS
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=[*QUIET, *flags])
        yield browser
        browser.close()


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def fetch(url: str) -> bytes:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
        url, timeout=30
    ) as reply:
        return reply.read()


@contextmanager
def running(home: Path, command: Sequence[str] = FROM_CHECKOUT, **variables: str) -> Iterator[str]:
    """A server of our own on loopback, with its files under `home`. Yields its address."""
    port = free_port()
    environment = os.environ | {"PANELMAP_HOME": str(home)} | variables
    arguments = [*command, "--no-browser", "--port", str(port)]
    with subprocess.Popen(
        arguments, env=environment, cwd=home, stdout=subprocess.DEVNULL
    ) as server:
        try:
            wait_for_health(url := f"http://127.0.0.1:{port}/")
            yield url
        finally:
            server.terminate()


def wait_for_health(url: str) -> None:
    for _ in range(1500):
        with suppress(OSError):
            fetch(f"{url}healthz")
            return
        time.sleep(0.02)
    raise TimeoutError(f"{url} did not start")


def settle(page: Page) -> None:
    """Wait until the page has stayed finished for several frames in a row."""
    page.evaluate("window.calmFrames = 0")
    calm = f"() => (window.calmFrames = ({SETTLED})() ? window.calmFrames + 1 : 0) > 10"
    page.wait_for_function(calm, timeout=60_000)


def upload(page: Page, file: Path) -> None:
    page.set_input_files("#upload input", file)
    page.locator("#headline").get_by_text(file.name, exact=True).wait_for()
    settle(page)


if __name__ == "__main__":  # `run.py test`: fetch Playwright's own browser where there is no other
    if not find_browser():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
