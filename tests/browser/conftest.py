from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tests.browser import driver

expect.set_options(timeout=30_000)  # other tests share the processor


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    with driver.running(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture
def new_page(browser, url):
    """Opens the page as a new person. Any console error or outside request fails the test."""
    faults = []
    with ExitStack() as stack:

        def new_page():
            page = stack.enter_context(browser.new_page(viewport={"width": 1280, "height": 720}))
            page.on("console", lambda line: line.type == "error" and faults.append(line.text))
            page.on("pageerror", faults.append)
            local = (url, "data:", "blob:")
            page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
            page.goto(url)
            page.wait_for_selector(".at-start")
            return page

        yield new_page
    assert not faults


@pytest.fixture
def page(new_page):
    return new_page()
