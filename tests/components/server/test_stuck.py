"""A job that is stuck inside a library does the other jobs no harm."""

import json
import os
import sys
import time
import urllib.request
from contextlib import suppress
from dataclasses import replace

import psutil
import pytest
from flask import Flask

from analysis.reading.formats.sheet import Source
from components.server.config import Config
from components.server.errors import PendingError
from components.server.exports import Download, export_job
from components.server.jobs import watch
from components.server.jobs.scheduler import Job
from components.server.wiring import studies_of
from tests.browser import driver
from tests.browser.services import OwnRedis, until, worker
from tests.support import as_csv, random_tables, study_rows

pytestmark = pytest.mark.slow
CSV = as_csv(study_rows("profile", random_tables(0))).encode()
# Every process that a test starts runs this first. Reading one file then sticks in C code that
# keeps the interpreter and heeds no signal.
STICKING = """
import itertools, os, pathlib
from components.server import studies
from components.server.jobs import warmup, watch

def open_sources(sources, encoding, usual=studies.open_sources):
    if sources[0].name == "holding.csv":
        pathlib.Path(__file__).with_name(f"{os.getpid()}.stuck").touch()
        sum(itertools.repeat(0))
    return usual(sources, encoding)

studies.open_sources, warmup.start = open_sources, lambda folder: None
warmup.compile_once = lambda folder: None
watch.PATIENCE, watch.GRACE, watch.WORKER_GRACE, watch.FROZEN = 1, 0, 0, 2
"""


@pytest.fixture
def stuck(tmp_path, monkeypatch):
    """Lists the processes that are stuck now."""
    (tmp_path / "sitecustomize.py").write_text(STICKING)
    monkeypatch.setenv("PYTHONPATH", str(driver.ROOT))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    def stuck():
        found = []
        for mark in tmp_path.glob("*.stuck"):
            with suppress(psutil.NoSuchProcess):
                if (process := psutil.Process(int(mark.stem))).status() != "zombie":
                    found.append(process)
        return found

    yield stuck
    for process in stuck():
        process.kill()


def state_of(studies, name):
    return {"token": studies.uploads.add([Source(name, CSV)])}


def saving(studies, name):
    """A job that the test's own process cannot do."""
    return replace(
        export_job(studies, state_of(studies, name), Download(".panelmap")), compute=None
    )


def asked(studies, job):
    with suppress(PendingError):
        return studies.jobs.fetch(job, wait=0.05)


@pytest.fixture
def with_celery(tmp_path, stuck):
    store = OwnRedis(tmp_path)
    try:
        with worker(tmp_path / "worker", store) as process:
            yield studies_of(Flask(__name__), Config(tmp_path, redis_url=store.url)), process
    finally:
        store.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="there is no Redis server for Windows")
def test_cancel_ends_a_stuck_job_of_celery_and_no_other(with_celery, stuck):
    studies, celery = with_celery
    job, other = saving(studies, "holding.csv"), saving(studies, "sound.csv")
    (process,) = until(lambda: asked(studies, job) or stuck())
    assert process.parent() == celery
    assert until(lambda: asked(studies, other))
    until(lambda: not stuck(), 10)
    assert studies.jobs.cache.get(job.key) is None
    assert not studies.jobs.board.read(job.key, "tries")
    assert celery.is_running()


def test_a_web_worker_finishes_its_other_jobs_before_it_ends(tmp_path, monkeypatch):
    ended, free = [], []
    monkeypatch.setattr(watch, "is_replaceable", lambda: True)
    monkeypatch.setattr(watch, "_end_if_frozen", lambda: None)
    monkeypatch.setattr(watch, "_end_worker", lambda: ended.append(jobs.cache.get("other")))
    for name, seconds in {"PATIENCE": 0.3, "WORKER_GRACE": 0, "LOOK": 0.02}.items():
        monkeypatch.setattr(watch, name, seconds)
    studies = studies_of(Flask(__name__), Config(tmp_path))
    jobs, other = studies.jobs, Job("other", lambda: until(lambda: free) and "done")
    asked(studies, Job("silent", lambda: until(lambda: ended)))
    end = time.monotonic() + 0.6
    until(lambda: asked(studies, other) or time.monotonic() > end)
    assert not ended
    free.append(True)
    assert until(lambda: asked(studies, other)) == "done"
    assert until(lambda: ended, 10) == ["done"]


def test_a_job_that_froze_its_web_worker_gets_a_process_of_its_own(tmp_path, stuck):
    studies = studies_of(Flask(__name__), Config(tmp_path))
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def status(state):
        order = json.dumps(state | {"order": {"extension": ".csv", "table": "scores_as_read"}})
        sent = urllib.request.Request(f"{url}_export", order.encode())
        sent.add_header("Content-Type", "application/json")
        with suppress(OSError), opener.open(sent, timeout=30) as reply:
            return reply.status

    with driver.running(tmp_path, PANELMAP_WORKERS="1") as url:
        state = state_of(studies, "holding.csv")
        until(lambda: status(state) == 202 and len(list(tmp_path.glob("*.stuck"))) == 2)
        (process,) = stuck()
        parent, sound = process.parent(), state_of(studies, "sound.csv")
        until(lambda: status(sound) == 200)
        until(lambda: not stuck(), 10)
        assert parent.is_running() or sys.platform == "win32"  # there it is only a launcher
