import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import Error

from components.server.blas import use_one_thread
from tests.browser.driver import chromium
from tests.support import SHARED

use_one_thread()


def pytest_collection_modifyitems(items):
    """The long ones first, so that no worker is left with them while the other has finished."""
    items.sort(key=lambda item: "browser" not in item.fixturenames)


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
            yield stack.enter_context(chromium())
        except Error as error:
            reason = f"No browser; install Chrome or set PANELMAP_BROWSER. {error.message[:80]}"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture
def few_draws(monkeypatch):
    monkeypatch.setattr("analysis.study.model.DRAWS", 39)
    monkeypatch.setattr("analysis.study.model.REFITS", 3)
