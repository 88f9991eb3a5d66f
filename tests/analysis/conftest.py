import pytest


@pytest.fixture(scope="session", autouse=True)
def _after_the_browser(yielding):
    """These tests only compute, so they take the time that the page leaves over."""
