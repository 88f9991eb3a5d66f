"""`panelmap worker`: a Celery worker that does the long jobs of every web server."""

import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any

from celery.signals import worker_ready
from flask import Flask

from analysis.errors import PanelError
from analysis.recipe import Recipe
from components.server import warmup
from components.server.celery_queue import SILENCE, TASK, WORKERS, celery_app
from components.server.errors import PendingError
from components.server.exports import Order, export_job
from components.server.jobs import AbandonedError
from components.server.logs import log_failure
from components.server.redis_store import RedisBoard, connection
from components.server.settings import Settings
from components.server.studies import Request, Studies
from components.server.wiring import studies_of


def work(settings: Settings) -> None:
    if not settings.redis_url:
        raise PanelError("A worker needs PANELMAP_REDIS_URL, set as on the web servers.")
    app = celery_app(settings.redis_url)

    @app.task(name=TASK)
    def job(task: dict[str, Any]) -> None:
        do(_studies(settings), task)

    beat = threading.Thread(target=_show_life, args=(settings,), daemon=True)
    worker_ready.connect(lambda **_: beat.start(), weak=False)
    warmup.compile_once(settings.folder("jobs"))
    quiet = ["--loglevel=WARNING", "--without-gossip", "--without-mingle", "--without-heartbeat"]
    print("The Panelmap worker is running  (Ctrl+C stops it)", flush=True)
    app.worker_main(["--quiet", "worker", f"--concurrency={settings.workers}", *quiet])


def do(studies: Studies, task: dict[str, Any]) -> None:
    """Whatever goes wrong here, the web server that still waits will find out by itself."""
    try:
        with suppress(PanelError, PendingError, AbandonedError):
            request = Request.of(task["request"])
            study = studies.open(request, waiting=True)
            if "order" in task:
                job = export_job(studies, study, task["settings"], Order(**task["order"]))
            else:
                job = study.job(Recipe(**task["recipe"]))
            if job.key != task["key"]:  # that server runs other code, and must do it itself
                studies.jobs.board.post(task["key"], "unshared", 1)
            else:
                studies.jobs.run(job)
    except Exception as error:  # Celery's own report would quote the task
        log_failure("A job", error)


@cache
def _studies(settings: Settings) -> Studies:
    """Made in each process of the pool, since threads do not survive a fork."""
    return studies_of(Flask(__name__), settings, queued=False)


def _show_life(settings: Settings) -> None:
    board = RedisBoard(connection(settings.redis_url))
    while True:
        board.post(WORKERS, "alive", 1)
        time.sleep(SILENCE / 4)
