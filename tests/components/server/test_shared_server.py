"""Real servers, a real Redis and a real worker, and what the page does when each of them fails."""

import os
import sys
from contextlib import ExitStack

import psutil
import pytest
from playwright.sync_api import expect

from analysis import analyze, read
from tests.browser import driver
from tests.browser.actions import card, do, drawn, pick_method, press, shows
from tests.browser.driver import SCREEN, settle, upload
from tests.browser.services import OwnRedis, proxy, until, web_workers, worker
from tests.support import EXAMPLES, as_csv, random_tables, study_rows

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these faults are made on Linux")
PROFILE = EXAMPLES / "simulated_profile.csv"
OVERVIEW = ["map", "sparsity_path", "rv", "dendrogram"]


@pytest.fixture
def slow(tmp_path):
    """Its tests take long enough to be interrupted."""
    tables = random_tables(0, assessors=250, products=12, attributes=10, noise=3)
    (file := tmp_path / "slow.csv").write_text(as_csv(study_rows("profile", tables)))
    return file


def visit(page, url):
    page.goto(url)
    page.wait_for_selector(".at-start")
    return page


def recovered(page, file, method=None):
    settle(page)
    assert drawn(page) == OVERVIEW
    shows(page, analyze(read(file), method))
    expect(card(page, "map")).to_contain_text("Permutation test of agreement")


def test_faults_on_one_machine(visitor, tmp_path, slow):
    with driver.running(tmp_path) as url:
        page = visit(visitor, url)
        # Every web worker is killed in the middle of an analysis.
        page.set_input_files("#upload input", slow)
        page.wait_for_selector("[data-view=map] .main-svg")
        until(lambda: page.wait_for_timeout(10) or any(tmp_path.glob("jobs/*.tries")))
        for process in web_workers(tmp_path):
            process.kill()
        recovered(page, slow)

        # The cache is corrupted, and then emptied. New workers have nothing in their memory.
        upload(page, PROFILE)
        for spoil in (lambda f: f.write_bytes(f.read_bytes().replace(b"\xbf", b"\x3f")), os.unlink):
            for file in (tmp_path / "cache").iterdir():
                spoil(file)
            for process in web_workers(tmp_path):
                process.kill()
            page.reload()
            recovered(page, PROFILE)

        # No file can grow, as on a full disk.
        until(lambda: len(web_workers(tmp_path)) == 2)
        for process in web_workers(tmp_path):
            process.rlimit(psutil.RLIMIT_FSIZE, (0, 0))
        pick_method(page, "mfa")
        recovered(page, PROFILE, "mfa")
        page.set_input_files("#upload input", EXAMPLES / "simulated_sorting.csv")
        expect(page.locator(".problem")).to_contain_text("could not store the file")
        recovered(page, PROFILE, "mfa")


def test_two_web_servers_share_a_redis_and_a_worker(visitor, tmp_path, slow):
    for name in ("redis", "first", "second", "worker"):
        (tmp_path / name).mkdir()
    with ExitStack() as stack:
        store = OwnRedis(tmp_path / "redis")
        stack.callback(store.kill)
        first, second = (
            stack.enter_context(
                driver.running(tmp_path / name, PANELMAP_REDIS_URL=store.url, PANELMAP_WORKERS="1")
            )
            for name in ("first", "second")
        )
        jobs = stack.enter_context(worker(tmp_path / "worker", store))

        # Uploaded through one, analysed through the other, with the long jobs on the worker.
        upload(page := visit(visitor, first), PROFILE)
        state = page.evaluate("sessionStorage.panelmap")
        visit(page, second).evaluate("state => sessionStorage.setItem('panelmap', state)", state)
        do(page, page.reload)
        sent = store.client.info("commandstats")["cmdstat_lpush"]["calls"]
        pick_method(page, "mfa")
        recovered(page, PROFILE, "mfa")
        with page.expect_download(timeout=90_000) as deck:
            page.get_by_role("button", name="Report", exact=True).click()
        assert deck.value.path().read_bytes().startswith(b"PK")
        assert store.client.info("commandstats")["cmdstat_lpush"]["calls"] >= sent + 3
        assert not store.client.keys("*:unshared")
        assert not [*tmp_path.glob("*/uploads/*"), *tmp_path.glob("*/cache/*")]

        # The job worker's processes are killed in the middle of a job.
        page.set_input_files("#upload input", slow)
        page.locator("#headline").get_by_text(slow.name).wait_for()
        until(lambda: page.wait_for_timeout(5) or running_on_worker(store))
        for process in jobs.children():
            process.kill()
        recovered(page, slow)

        # Redis is killed, and comes back.
        upload(page, PROFILE)
        store.kill()
        slider = page.get_by_role("slider", name="Sparsity", exact=True)
        slider.press("ArrowRight")
        expect(card(page, "map")).to_contain_text("storage (Redis) does not answer")
        store.start()
        do(page, slider.press, "ArrowLeft")
        pick_method(page, "sum-pca")
        recovered(page, PROFILE, "sum-pca")

        # With no worker left, the web server does the long jobs itself.
        for process in (*jobs.children(), jobs):
            process.kill()
        pick_method(page, "power-statis")
        recovered(page, PROFILE, "power-statis")

        # Redis is full: results go, uploads stay, and a new one is refused.
        store.client.config_set("maxmemory", 1)
        pick_method(page, "pta")
        recovered(page, PROFILE, "pta")
        page.set_input_files("#upload input", EXAMPLES / "simulated_sorting.csv")
        expect(page.locator(".problem")).to_contain_text("no room")
        store.client.config_set("maxmemory", 0)
        press(page, "Close", page.locator(".problem"))
        pick_method(page, "gpa")
        settle(page)
        uploads = len(store.client.keys("panelmap:upload:*"))
        assert store.client.keys("panelmap:cache:*")
        delete(page)
        assert len(store.client.keys("panelmap:upload:*")) == uploads - 1
        assert not store.client.keys("panelmap:cache:*")


def running_on_worker(store):
    names = (key.removesuffix(b"queued") for key in store.client.keys("*:queued"))
    return any(store.client.exists(name + b"tries") for name in names)


def delete(page):
    page.get_by_text("Delete study", exact=True).click()
    page.get_by_role("button", name="Delete it for good").click()
    page.wait_for_selector(".at-start:not(.has-study)")


def test_behind_a_proxy_with_a_prefix_nothing_goes_elsewhere_and_deleting_leaves_nothing(
    browser, tmp_path
):
    settings = {
        "PANELMAP_PREFIX": "/tools/panelmap",
        "PANELMAP_USER_HEADER": "X-User",
        "PANELMAP_PASSWORD": "sesame",
    }
    with driver.running(tmp_path, **settings) as url:
        with proxy(url, "/tools/panelmap", {"X-User": "u1"}) as front, browser.new_page() as page:
            asked, faults = [], []
            page.on("request", lambda sent: asked.append(sent.url))
            page.on("console", lambda line: line.type == "error" and faults.append(line.text))
            page.goto(front)
            page.wait_for_selector(".at-start")
            upload(page, PROFILE)
            recovered(page, PROFILE)
            with page.expect_download(timeout=90_000):
                page.get_by_role("button", name="Report", exact=True).click()
            assert list(tmp_path.glob("cache/*"))
            delete(page)
            assert len(asked) > 20
            assert (
                [own for own in asked if not own.startswith((front, "data:", "blob:"))]
                == faults
                == []
            )
            assert not [*tmp_path.glob("uploads/*"), *tmp_path.glob("cache/*")]
        login = {"username": "anyone", "password": "sesame"}
        with browser.new_page(viewport=SCREEN, http_credentials=login) as page:
            upload(visit(page, f"{url}tools/panelmap"), PROFILE)
            recovered(page, PROFILE)
