"""The upload store, the cache and the jobs. Two of each on one folder stand for two workers."""

import os
import stat
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import psutil
import pytest
from flask import Flask

from analysis import PanelError
from analysis.core import progress
from analysis.reading.formats.sheet import Source
from components.server.config import Config
from components.server.errors import PendingError
from components.server.exports import Download, export_job
from components.server.jobs import scheduler as jobs_module
from components.server.jobs import watch
from components.server.jobs.scheduler import Job, Jobs
from components.server.stores.board import FileBoard
from components.server.stores.cache import ResultCache, content_key
from components.server.wiring import studies_of
from tests.support import as_csv, random_tables, study_rows

PROFILE = Source("a.csv", as_csv(study_rows("profile", random_tables(0))).encode())


@pytest.fixture
def config(tmp_path):
    return Config(tmp_path / "home", cache_megabytes=1)


def new_cache(config):
    return ResultCache(Flask(__name__), config)


def new_jobs(config):
    return Jobs(new_cache(config), FileBoard(config.folder("jobs")))


def new_studies(config):
    return studies_of(Flask(__name__), config)


def finished(work):
    for _ in range(100):
        try:
            return work()
        except PendingError:
            continue
    pytest.fail("still pending")


def test_the_cache_is_shared_bounded_and_private(config):
    cache = new_cache(config)
    for number in range(8):
        cache.set(f"key{number}", os.urandom(300_000))
    folder = config.folder("cache")
    assert sum(path.stat().st_size for path in folder.iterdir()) <= 1_000_000
    assert new_cache(config).get("key7") == cache.get("key7")
    assert new_cache(config).get("key0") is None
    assert os.name == "nt" or stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_a_damaged_entry_is_a_miss(config):
    new_cache(config).set("key", list(range(1000)))
    for path in config.folder("cache").iterdir():
        path.write_bytes(path.read_bytes()[:40])
    assert new_cache(config).get("key") is None


def test_keys_tell_contents_apart_and_ignore_the_order_of_options():
    assert content_key("a", {"x": 1, "y": 2}) == content_key("a", {"y": 2, "x": 1})
    assert content_key("a", {"x": 1}) != content_key("b", {"x": 1})


def test_identical_requests_in_two_workers_compute_once(config):
    calls, workers = [], [new_jobs(config), new_jobs(config)]

    def compute():
        calls.append(1)
        time.sleep(0.2)
        return "done"

    def ask(jobs):
        return finished(lambda: jobs.fetch(Job("key", compute, "quick")))

    assert list(ThreadPoolExecutor(6).map(ask, workers * 3)) == ["done"] * 6
    assert len(calls) == 1


def test_slow_work_reports_progress_and_stops_when_nobody_waits(config, monkeypatch):
    monkeypatch.setattr(watch, "PATIENCE", 1.0)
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
        new_jobs(config).fetch(Job("key", endless, "sparse"))
    assert pending.value.fraction in (0, 0.25)
    assert stopped.wait(20)
    assert new_cache(config).get("key") is None


def test_work_that_one_worker_gave_up_is_not_taken_over_by_the_next(config, monkeypatch):
    monkeypatch.setattr(watch, "PATIENCE", 0)
    first, second = new_jobs(config), new_jobs(config)
    first.board.post("key", "wanted", 1)
    time.sleep(0.02)
    for jobs in (first, second):
        with pytest.raises(jobs_module.AbandonedError):
            jobs.run(Job("key", lambda: "done"))
    os.utime(config.folder("jobs") / "key.wanted", (1, 1))
    first.board.tidy()
    assert not list(config.folder("jobs").glob("*.wanted"))


def test_a_studys_quick_jobs_take_turns_and_hold_up_no_other_study(config):
    jobs, free, study = new_jobs(config), threading.Event(), "a" * 24
    for job in (Job(f"{study}1", free.wait), waiting := Job(f"{study}2", lambda: "second")):
        with pytest.raises(PendingError):
            jobs.fetch(job, wait=0.1)
    assert finished(lambda: jobs.fetch(Job("b" * 25, lambda: "other"))) == "other"
    free.set()
    assert finished(lambda: jobs.fetch(waiting)) == "second"


def test_a_fault_becomes_a_message(config):
    with pytest.raises(PanelError, match="a fault of its own"):
        finished(lambda: new_jobs(config).fetch(Job("key", lambda: 1 / 0, "quick")))


@pytest.mark.parametrize("token", [None, "", "..", "../cache", "0" * 32, 7])
def test_a_token_names_only_an_upload(config, token):
    with pytest.raises(PanelError, match="no longer on the server"):
        new_studies(config).uploads.get(token)


def test_unused_uploads_expire_and_used_ones_do_not(config):
    store, folder = new_studies(config).uploads, config.folder("uploads")
    old, asked, used = (store.add([Source("a.csv", b"1")]) for _ in range(3))
    for token, days in ((old, 31), (asked, 31), (used, 29)):
        os.utime(folder / token, (time.time() - days * 86400,) * 2)
    with pytest.raises(PanelError, match="no longer on the server"):
        store.get(asked)
    store.get(used)
    store.expire()
    assert [path.name for path in folder.iterdir()] == [used]
    assert (folder / used).stat().st_mtime > time.time() - 100


def test_storage_is_capped(config):
    store = new_studies(replace(config, upload_megabytes=1)).uploads
    first = store.add([Source("a.csv", bytes(600_000))])
    with pytest.raises(PanelError, match="no room"):
        store.add([Source("b.csv", bytes(600_000))])
    store.remove(first)
    assert store.get(store.add([Source("b.csv", bytes(600_000))])).names == ("b.csv",)


@pytest.mark.parametrize("option", ["resamples", "dimensions"])
def test_options_that_cost_time_are_capped(config, option):
    studies = new_studies(config)
    token = studies.uploads.add([PROFILE])
    state = {"token": token, "options": {"statis": {option: config.caps[option] + 1}}}
    with pytest.raises(PanelError, match=f"allows at most .* {option}"):
        finished(lambda: studies.open(state).tests())


def test_a_job_has_a_time_limit(config):
    def endless():
        for _ in range(3000):
            progress.report(0.5)
            time.sleep(0.01)

    jobs = Jobs(new_cache(config), FileBoard(config.folder("jobs")), seconds=0.3)
    with pytest.raises(PanelError, match="longer than the server allows"):
        finished(lambda: jobs.fetch(Job("key", endless)))


def test_a_job_that_keeps_killing_its_worker_is_given_up(config):
    jobs = new_jobs(config)
    jobs.board.post("key", "tries", jobs_module.MOST_TRIES)
    with pytest.raises(PanelError, match="never finished"):
        finished(lambda: jobs.fetch(Job("key", lambda: "done")))


def test_an_entry_that_was_changed_or_swapped_is_a_miss(config):
    cache, folder = new_cache(config), config.folder("cache")
    for key in ("first", "second"):
        cache.set(key, f"the {key} result".encode())
    (folder / "second").write_bytes(whole := (folder / "first").read_bytes())
    (folder / "first").write_bytes(whole.replace(b"first result", b"wrong result"))
    assert [new_cache(config).get(key) for key in ("first", "second")] == [None, None]


def test_a_damaged_upload_is_not_read(config):
    studies = new_studies(config)
    token = studies.uploads.add([PROFILE])
    (config.folder("uploads") / token / "0").write_bytes(PROFILE.content.replace(b"9", b"1"))
    with pytest.raises(PanelError, match="copy of that file is damaged"):
        finished(lambda: studies.open({"token": token}))


def test_what_ends_after_its_study_was_deleted_is_not_kept(config):
    jobs = new_jobs(config)
    assert jobs.run(Job("key", lambda: "done", alive=lambda: False)) == "done"
    assert (jobs.cache.get("key"), list(config.folder("cache").iterdir())) == (None, [])


def test_a_fault_is_logged_without_its_text(config, caplog):
    name = "Secret " + "recipe"
    with pytest.raises(PanelError):
        finished(lambda: new_jobs(config).fetch(Job("key", lambda: {}[name])))
    assert "KeyError" in caplog.text
    assert name not in caplog.text


def test_a_study_survives_an_emptied_cache(config):
    store = new_studies(config).uploads
    token = store.add([PROFILE])

    def scores():
        studies = new_studies(config)
        return finished(lambda: studies.open({"token": token}).result()).tables["scores"]

    before = scores()
    for path in config.folder("cache").iterdir():
        path.unlink()
    assert scores().equals(before)


@pytest.mark.slow
def test_a_heavy_job_runs_in_another_process_and_again_if_that_is_killed(config):
    studies = new_studies(replace(config, cache_megabytes=100))
    state = {"token": studies.uploads.add([PROFILE])}
    job = replace(export_job(studies, state, Download(".pdf")), compute=None)
    before = set(psutil.Process().children())
    while not studies.jobs.board.read(job.key, "tries"):
        with pytest.raises(PendingError):
            studies.jobs.fetch(job, wait=0.01)
    (process,) = set(psutil.Process().children()) - before
    process.kill()
    assert finished(lambda: studies.jobs.fetch(job)).startswith(b"%PDF")
    for _ in range(200):  # its result is stored a moment before it is idle
        studies.jobs.processes.rest()
        if set(psutil.Process().children()) <= before:
            break
        time.sleep(0.02)
    assert set(psutil.Process().children()) <= before  # an earlier test's may have gone too
