"""The server side put together: on this machine's disk, or in Redis."""

import threading
import time

from flask import Flask

from components.server.config import Config
from components.server.errors import PendingError
from components.server.jobs.processes import Processes
from components.server.jobs.scheduler import Jobs, Queue
from components.server.logs import log_failure, mute_warning_texts
from components.server.stores.board import Board, FileBoard
from components.server.stores.cache import ResultCache
from components.server.stores.uploads import FileShelf, Shelf, UploadStore
from components.server.studies import Studies

TIDY = 60  # seconds


def studies_of(server: Flask, config: Config, *, queued: bool = True) -> Studies:
    """`queued` hands long jobs to other processes: Celery's, if there is a Redis."""
    mute_warning_texts()
    board: Board = FileBoard(config.folder("jobs"))
    shelf: Shelf = FileShelf(config.folder("uploads"))
    queue: Queue | None = None
    if url := config.redis_url:
        from components.server.jobs.celery_queue import CeleryQueue
        from components.server.stores import redis_store

        redis = redis_store.connection(url)
        board, shelf = (shared := redis_store.RedisBoard(redis)), redis_store.RedisShelf(redis)
        queue = CeleryQueue(url, shared) if queued else None
        redis_store.check(url)
    cache = ResultCache(server, config)
    jobs = Jobs(cache, board, queue, Processes(config) if queued else None, 60 * config.job_minutes)
    studies = Studies(UploadStore(shelf, config, cache.forget), jobs)
    threading.Thread(target=_keep_tidy, args=(studies,), daemon=True).start()
    return studies


def _keep_tidy(studies: Studies) -> None:
    while True:
        time.sleep(TIDY)
        try:
            studies.jobs.cache.tidy()
            studies.jobs.board.tidy()
            if studies.jobs.processes:
                studies.jobs.processes.rest()
            studies.uploads.expire()
        except PendingError:
            continue
        except Exception as error:
            log_failure("Tidying up", error)
