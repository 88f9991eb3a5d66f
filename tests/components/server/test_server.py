"""The upload store, the cache and the jobs. Two of each on one folder stand for two workers."""

import os
import stat
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import Flask

from analysis import PanelError, progress
from analysis.reading.sheet import Source
from components.server import jobs as jobs_module
from components.server.cache import ResultCache, content_key
from components.server.jobs import Jobs, PendingError
from components.server.settings import Settings
from components.server.studies import Request, Studies
from components.server.uploads import UploadStore
from tests.support import as_csv, random_tables, study_rows


@pytest.fixture
def settings(tmp_path):
    return Settings(tmp_path / "home", cache_megabytes=1)


def new_cache(settings):
    return ResultCache(Flask(__name__), settings)


def new_jobs(settings):
    return Jobs(new_cache(settings), settings.folder("jobs"))


def finished(work):
    for _ in range(100):
        try:
            return work()
        except PendingError:
            continue
    pytest.fail("still pending")


def test_the_cache_is_shared_bounded_and_private(settings):
    cache = new_cache(settings)
    for number in range(8):
        cache.set(f"key {number}", os.urandom(300_000))
    folder = settings.folder("cache")
    assert sum(path.stat().st_size for path in folder.iterdir()) <= 1_000_000
    assert new_cache(settings).get("key 7") == cache.get("key 7")
    assert new_cache(settings).get("key 0") is None
    assert os.name == "nt" or stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_a_damaged_entry_is_a_miss(settings):
    new_cache(settings).set("key", list(range(1000)))
    for path in settings.folder("cache").iterdir():
        path.write_bytes(path.read_bytes()[:40])
    assert new_cache(settings).get("key") is None


def test_keys_tell_contents_apart_and_ignore_the_order_of_options():
    assert content_key("a", {"x": 1, "y": 2}) == content_key("a", {"y": 2, "x": 1})
    assert content_key("a", {"x": 1}) != content_key("b", {"x": 1})


def test_identical_requests_in_two_workers_compute_once(settings):
    calls, workers = [], [new_jobs(settings), new_jobs(settings)]

    def compute():
        calls.append(1)
        time.sleep(0.2)
        return "done"

    def ask(jobs):
        return finished(lambda: jobs.fetch("key", compute, "quick"))

    assert list(ThreadPoolExecutor(6).map(ask, workers * 3)) == ["done"] * 6
    assert len(calls) == 1


def test_slow_work_reports_progress_and_stops_when_nobody_waits(settings, monkeypatch):
    monkeypatch.setattr(jobs_module, "PATIENCE", 1.0)
    stopped = threading.Event()

    def endless():
        try:
            for _ in range(3000):
                progress.report(0.25)
                time.sleep(0.01)
            return "ran to the end"
        except BaseException:
            stopped.set()
            raise

    with pytest.raises(PendingError) as pending:
        new_jobs(settings).fetch("key", endless, "sparse")
    assert pending.value.fraction in (0, 0.25)
    assert stopped.wait(20)
    assert new_cache(settings).get("key") is None


def test_a_fault_becomes_a_message(settings):
    with pytest.raises(PanelError, match="a fault of its own"):
        finished(lambda: new_jobs(settings).fetch("key", lambda: 1 / 0, "quick"))


@pytest.mark.parametrize("token", [None, "", "..", "../cache", "0" * 32, 7])
def test_a_token_names_only_an_upload(settings, token):
    with pytest.raises(PanelError, match="no longer on the server"):
        UploadStore(settings.folder("uploads"), 30).get(token)


def test_unused_uploads_expire(settings):
    store = UploadStore(settings.folder("uploads"), 30)
    old, used = (store.add([Source("a.csv", b"1")]) for _ in range(2))
    for token in (old, used):
        os.utime(store.folder / token, (0, 0))
    store.get(used)
    new = store.add([Source("b.csv", b"2")])
    assert {path.name for path in store.folder.iterdir()} == {used, new}


def test_a_study_survives_an_emptied_cache(settings):
    store = UploadStore(settings.folder("uploads"), 30)
    token = store.add([Source("a.csv", as_csv(study_rows("profile", random_tables(0))).encode())])

    def scores():
        studies = Studies(store, new_jobs(settings))
        return finished(lambda: studies.open(Request(token)).result()).tables["scores"]

    before = scores()
    for path in settings.folder("cache").iterdir():
        path.unlink()
    assert scores().equals(before)
