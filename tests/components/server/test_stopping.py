"""Cancel and the time limit end a job that is stuck inside a library, wherever it runs."""

import json
import re
import sys
import threading
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from flask import Flask

from analysis import PanelError
from components.server.config import Config
from components.server.errors import PendingError
from components.server.jobs import watch
from components.server.jobs.scheduler import Job
from components.server.wiring import studies_of
from tests.browser import driver
from tests.browser.services import until
from tests.components.server.test_server import PROFILE, finished
from tests.support import ROOT

pytestmark = pytest.mark.slow


class Stuck:
    """Whoever unpickles this never comes back, and lets no other thread run."""

    def __reduce__(self):
        return re.match, ("(a+)+$", "a" * 80 + "b")


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    monkeypatch.setattr(watch, "GRACE", 0.2)
    return studies_of(Flask(__name__), Config(tmp_path)).jobs


def started(jobs, job):
    before = set(psutil.Process().children())
    with pytest.raises(PendingError):
        jobs.fetch(job)
    until(lambda: set(psutil.Process().children()) - before)
    (process,) = set(psutil.Process().children()) - before
    return process


def test_a_process_of_its_own_is_ended_when_nobody_waits(jobs, monkeypatch):
    monkeypatch.setattr(watch, "PATIENCE", 1.5)
    process = started(jobs, Job("key", None, "report", {"state": Stuck()}, heavy=True))
    until(lambda: not process.is_running())
    assert jobs.cache.get("key") is None
    assert finished(lambda: jobs.fetch(Job("key", lambda: "resumed"))) == "resumed"


def test_and_at_the_time_limit_though_someone_does(jobs):
    jobs.watch.seconds = 1.5
    process = started(jobs, job := Job("key", None, "report", {"state": Stuck()}, heavy=True))
    with pytest.raises(PanelError, match="longer than the server allows"):
        finished(lambda: jobs.fetch(job))
    until(lambda: not process.is_running())


def test_the_page_is_told_of_the_time_limit_while_a_thread_is_still_stuck(jobs):
    jobs.watch.seconds, freed = 0.3, threading.Event()
    with pytest.raises(PanelError, match="longer than the server allows"):
        finished(lambda: jobs.fetch(Job("key", freed.wait)))
    freed.set()


def status(url, state, patience=30):
    headers = {"Content-Type": "application/json"}
    request = urllib.request.Request(f"{url}_live/notes", json.dumps(state).encode(), headers)
    with suppress(OSError):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return json.load(opener.open(request, timeout=patience))["status"]
    time.sleep(0.1)
    return "no answer"


@pytest.mark.parametrize("system", ["windows", "others"][: 1 + (sys.platform != "win32")])
def test_a_web_worker_is_replaced_if_a_thread_of_it_does_not_stop(system, tmp_path):
    state = {"token": studies_of(Flask(__name__), Config(tmp_path)).uploads.add([PROFILE])}
    command = sys.executable, str(Path(__file__).with_name("stuck_server.py")), system
    before = set(psutil.Process().children(recursive=True))
    with driver.running(tmp_path, command, PYTHONPATH=str(ROOT)) as url:
        for method in ("mfa", "gpa"):
            until(lambda: status(url, state) == "ready")
            family = set(psutil.Process().children(recursive=True)) - before
            assert status(url, state | {"method": method}, 1) != "ready"  # and then Cancel
            until(lambda family=family: not all(own.is_running() for own in family))
        until(lambda: status(url, state) == "ready")
        family = set(psutil.Process().children(recursive=True)) - before
    until(lambda: not any(p.is_running() and p.status() != "zombie" for p in family))
