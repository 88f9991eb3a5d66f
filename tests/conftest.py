import gc
import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import Error

from components.server.blas import use_one_thread
from tests.browser.driver import SCREEN, chromium
from tests.support import SHARED

use_one_thread()
gc.set_threshold(50_000)  # with so many results kept, looking for garbage gets slow

# Emulating a graphics card, and optimising scripts that soon end, took a quarter of the time.
THRIFTY = ("--disable-gpu", "--js-flags=--max-opt=2 --min-semi-space-size=64")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The long ones first, so that no worker is left with them while the other has finished."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("slow")
        if "tab" in item.fixturenames:  # on one worker, so that they share a server and a page
            item.add_marker(pytest.mark.xdist_group("page"))
        elif "browser" in item.fixturenames:  # on another, so that they share a browser and a tab
            item.add_marker(pytest.mark.xdist_group("servers"))
    items.sort(key=lambda item: [name not in item.fixturenames for name in ("tab", "browser")])


def pytest_sessionfinish():
    gc.freeze()  # or pytest spends seconds going through all that the tests have kept


@pytest.fixture(scope="session")
def yielding(request):
    """Lower this worker's priority for good, if others drive a browser.

    The tests of the page run one after another and take longest, and a page that waits keeps asking
    its server. They come first, so a worker that gets here has none of them left.
    """
    browsing = any("browser" in item.fixturenames for item in request.session.items)
    if browsing and hasattr(request.config, "workerinput") and hasattr(os, "nice"):
        os.nice(19)


@pytest.fixture(scope="session")
def shared():
    """The folder of public panels and published results that lies beside the checkout."""
    if not SHARED.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{SHARED} is absent")
    return SHARED


@pytest.fixture(scope="session")
def browser():
    with ExitStack() as stack:
        try:
            yield stack.enter_context(chromium(*THRIFTY))
        except Error as error:
            reason = f"No browser; install Chrome or set PANELMAP_BROWSER. {error.message[:80]}"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture
def few_draws(monkeypatch):
    monkeypatch.setattr("analysis.study.model.DRAWS", 39)
    monkeypatch.setattr("analysis.study.model.REFITS", 3)


@pytest.fixture(scope="session")
def spare_tab(browser):
    with browser.new_page(viewport=SCREEN) as tab:
        yield tab


@pytest.fixture
def visitor(spare_tab):
    """For a test with a server of its own. A new tab would spend seconds compiling the scripts."""
    yield spare_tab
    spare_tab.goto("about:blank")
