from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.driver import SCREEN

expect.set_options(timeout=30_000)  # other tests share the processor
# Loading the page again would take longer than most tests do.
START_AGAIN = """() => {
  for (const open of document.querySelectorAll("dialog[open], details[open]")) open.open = false;
  document.querySelector("[data-dismiss]")?.click();
  document.getElementById("exporting").replaceChildren();
  document.activeElement.blur();
  dash_clientside.set_props("pasted", { value: "" });
  panelmap.change(Object.fromEntries(Object.keys(panelmap.state()).map((key) => [key, null])));
  localStorage.clear();
  scrollTo(0, 0);
}"""
LEFT_OVER = ".card, .problem, [aria-busy=true], [data-dash-is-loading=true]"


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
    for event, listener in listeners.items():
        tab.on(event, listener)
    if tab.url != url:
        tab.goto(url)
    tab.wait_for_selector(".at-start:not(.has-study)")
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
def page(tab, url, request):
    failed = request.session.testsfailed
    with watched(tab, url):
        yield tab
    tab.evaluate(START_AGAIN)
    if request.session.testsfailed > failed:  # it may have been left in any state
        tab.goto("about:blank")
    tab.wait_for_function("(some) => !document.querySelector(some)", arg=LEFT_OVER)


@pytest.fixture
def new_page(browser, url):
    """Opens the page as another person."""
    with ExitStack() as stack:

        def new_page():
            tab = stack.enter_context(browser.new_page(viewport=SCREEN))
            return stack.enter_context(watched(tab, url))

        yield new_page
