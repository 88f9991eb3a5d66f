"""Long jobs on Celery workers. Their results come back through the cache."""

import ssl
from typing import Any

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from components.server.jobs.scheduler import Job
from components.server.stores.redis_store import LEASE, RedisBoard

TASK, WORKERS = "panelmap.job", "workers"
SILENCE = 6  # seconds without a sign of life, after which there is no worker


def celery_app(url: str) -> Any:
    app = Celery("panelmap", broker=url)
    app.conf.update(
        accept_content=["json"],
        task_default_queue="panelmap",
        task_ignore_result=True,
        task_publish_retry=False,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 10},
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
    )
    if url.startswith("rediss:"):  # tasks carry studies' tokens, and kombu would trust anyone
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    return app


class CeleryQueue:
    """A task is never retried. If it is lost, the page's next request sends it again."""

    def __init__(self, url: str, board: RedisBoard) -> None:
        self._app, self._board = celery_app(url), board

    def offer(self, job: Job[Any]) -> bool:
        board, alive = self._board, self._board.read(WORKERS, "alive")
        if not job.task or not alive or alive[1] > SILENCE:
            return False
        try:
            if board.has(job.key, "unshared"):  # a worker had no room to store it
                return False
            if not board.has(job.key, "lease") and board.claim(job.key, "queued", LEASE):
                self._app.send_task(TASK, [job.task | {"key": job.key}], argsrepr="(not logged)")
        except (RedisError, OperationalError):
            return False
        return True
