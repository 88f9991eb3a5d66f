"""`panelmap worker`: a Celery worker that does the long jobs of every web server."""

import threading
import time
from typing import Any

from celery.signals import worker_ready
from flask import Flask

from analysis.errors import PanelError
from components.server.config import Config
from components.server.jobs import warmup
from components.server.jobs.celery_queue import SILENCE, TASK, WORKERS, celery_app
from components.server.jobs.processes import Processes
from components.server.stores.redis_store import RedisBoard, connection
from components.server.wiring import studies_of


def work(config: Config) -> None:
    if not config.redis_url:
        raise PanelError("A worker needs PANELMAP_REDIS_URL, set as on the web servers.")
    app, processes = celery_app(config.redis_url), Processes(config)
    watch = studies_of(Flask(__name__), config, queued=False).jobs.watch

    @app.task(name=TASK)
    def job(task: dict[str, Any]) -> None:
        processes.do(task, watch)

    beat = threading.Thread(target=_show_life, args=(config,), daemon=True)
    worker_ready.connect(lambda **_: beat.start(), weak=False)
    warmup.compile_once(config.folder("jobs"))
    quiet = ["--loglevel=WARNING", "--without-gossip", "--without-mingle", "--without-heartbeat"]
    print("The Panelmap worker is running  (Ctrl+C stops it)", flush=True)
    # Celery's threads only hand each job to a process of ours, which can be ended if it is stuck.
    # Its own processes would not know this task where they are spawned, as on macOS and Windows.
    pool = ["--pool=threads", f"--concurrency={config.workers}"]
    app.worker_main(["--quiet", "worker", *pool, *quiet])


def _show_life(config: Config) -> None:
    board = RedisBoard(connection(config.redis_url))
    while True:
        board.post(WORKERS, "alive", 1)
        time.sleep(SILENCE / 4)
