"""What the browser tests do to the page, and read off it."""

import json

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import settle


def card(page, view):
    return page.locator(f"[data-view={view}]")


def drawn(page):
    """The views whose figure is on screen, after checking that none has failed."""
    expect(page.locator(".card.live:not([data-status=ready])")).to_have_count(0)
    cards = page.locator(".card:visible:has(.main-svg)")
    return cards.evaluate_all("cards => cards.map((card) => card.dataset.view)")


def map_points(page, view="map"):
    trace = card(page, view).locator(".figure").evaluate("plot => plot.data.at(-1)")
    return pd.DataFrame({"x": trace["x"], "y": trace["y"]}, trace["meta"]["choices"])


def shows(page, result, columns=("Dim 1", "Dim 2")):
    points, scores = map_points(page), result.tables["scores"]
    assert list(points.index) == list(scores.index)
    np.testing.assert_allclose(points, scores[list(columns)], atol=1e-4)


def do(page, action, *arguments, **options):
    action(*arguments, **options)
    settle(page)


def press(page, name, within=None):
    do(page, (within or page).get_by_role("button", name=name, exact=True).click)


def saved(page, button, folder):
    with page.expect_download(timeout=90_000) as started:
        page.get_by_role("button", name=button, exact=True).click()
    started.value.save_as(file := folder / started.value.suggested_filename)
    return file


def pick_method(page, name):
    """From the few that suit, or else from the specialist ones."""
    menu, value = page.get_by_label("Method", exact=True), json.dumps(name)
    if not menu.locator(f"option[value='{value}']").count():
        page.locator("#specialist:not([open]) summary").click()
        menu = page.get_by_label("Specialist analyses")
    menu.select_option(value)


def choose(page, name):
    do(page, pick_method, page, name)
