"""Do a job that a web server described, in another process."""

import faulthandler
import pickle
import signal
import sys
from contextlib import suppress
from functools import cache
from typing import Any

from flask import Flask

from analysis.errors import PanelError
from analysis.study.runner import MethodCall
from components.server.config import Config
from components.server.errors import PendingError
from components.server.exports import Download, export_job
from components.server.jobs.scheduler import AbandonedError, Job
from components.server.logs import log_failure
from components.server.studies import CachedRunner, Studies
from components.server.wiring import studies_of


def do(config: Config, task: dict[str, Any]) -> None:
    """Whatever goes wrong here, the web server that still waits will find out by itself."""
    try:
        with suppress(PanelError, PendingError, AbandonedError):
            studies, state = _studies(config), task["state"]
            job: Job[Any] = studies.reading_job(state)
            if "download" in task:
                job = export_job(studies, state, Download(**task["download"]))
            elif "call" in task:
                runner = CachedRunner(studies, state, job)
                call = MethodCall(**task["call"])
                job = runner.job(call, studies.open(state, waiting=True).scoped(call.scope).panel)
            if job.key != task["key"]:  # that server runs other code, and must do it itself
                studies.jobs.board.post(task["key"], "unshared", 1)
            else:
                studies.jobs.run(job)
    except Exception as error:  # Celery's own report would quote the task
        log_failure("A job", error)


@cache
def _studies(config: Config) -> Studies:
    """Made in each process, since threads do not survive a fork."""
    return studies_of(Flask(__name__), config, queued=False)


def listen() -> None:
    """Take tasks from the process that started this one, and answer each with a line."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # so that Ctrl+C ends it inside a library too
    with suppress(EOFError, OSError):
        while True:
            config, task = pickle.load(sys.stdin.buffer)
            # The parent ends work that is stuck. This is in case the parent has gone.
            faulthandler.dump_traceback_later(min(60 * config.job_minutes + 60, 10**6), exit=True)
            do(config, task)
            faulthandler.cancel_dump_traceback_later()
            print(flush=True)
