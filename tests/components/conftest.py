from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser import driver

expect.set_options(timeout=30_000)  # other tests share the processor
SCREEN = {"width": 1280, "height": 720}


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    with driver.running(tmp_path_factory.mktemp("server")) as address:
        yield address


@contextmanager
def watched(tab, url):
    """The start page with no study. Any console error or outside request fails the test."""
    faults, local = [], (url, "data:", "blob:")
    listeners = {
        "console": lambda line: line.type == "error" and faults.append(line.text),
        "pageerror": lambda error: faults.append(error),
        "request": lambda sent: sent.url.startswith(local) or faults.append(sent.url),
    }
    if tab.url == url:
        tab.evaluate("sessionStorage.clear()")
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.goto(url)
    tab.wait_for_selector(".at-start")
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not faults


@pytest.fixture(scope="session")
def tab(browser):
    """One for all tests, since a new one spends seconds compiling the page's scripts."""
    with browser.new_page(viewport=SCREEN) as page:
        yield page


@pytest.fixture
def page(tab, url):
    with watched(tab, url):
        yield tab


@pytest.fixture
def new_page(browser, url):
    """Opens the page as another person."""
    with ExitStack() as stack:

        def new_page():
            tab = stack.enter_context(browser.new_page(viewport=SCREEN))
            return stack.enter_context(watched(tab, url))

        yield new_page
