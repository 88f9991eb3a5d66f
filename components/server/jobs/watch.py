"""Ends by force the work that should have stopped and has not.

Work stops by itself at its next report of progress. Inside a library there is no report, and
nothing ends a thread, so its process has to go: a job's own, or else the web worker.
"""

import faulthandler
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from analysis.errors import PanelError
from components.server.stores.board import Board
from components.server.stores.cache import ResultCache

PATIENCE = 3.0  # seconds without a request after which work stops
GRACE = 2.0  # further seconds in which it may do so by itself
WORKER_GRACE = 8.0  # longer, as a web worker takes a moment to replace
OTHERS = 30.0  # further seconds for which a web worker stays, to finish its other jobs
FROZEN = 10.0  # seconds for which a library may keep the interpreter to itself
LOOK = 0.25
BRIEFLY = 20  # seconds for which a failure is remembered that may not happen again
TOO_LONG = (
    "This took longer than the server allows, and was stopped. "
    "Try fewer dimensions, a smaller study, or the command line."
)
SUPERVISED = "PANELMAP_SUPERVISED"  # set by whatever starts this process again if it ends


class TooLongError(PanelError):
    """On a less busy server it might be in time."""


@dataclass(eq=False)
class _Watched:
    key: str
    end: Callable[[], None] | None
    grace: float
    began: float = field(default_factory=time.monotonic)


class Watch:
    def __init__(self, cache: ResultCache, board: Board, seconds: float) -> None:
        self._cache, self._board, self.seconds = cache, board, seconds
        self._watched: set[_Watched] = set()
        self._lock, self._looking = threading.Lock(), False

    def unwanted_for(self, key: str) -> float:
        """Seconds; below zero while someone waits."""
        return (self._board.read(key, "wanted") or (0, 0))[1] - PATIENCE

    @contextmanager
    def over(self, key: str, kill: Callable[[], None] | None = None) -> Iterator[None]:
        """Work in the process that `kill` ends, or else in this one."""
        own = _end_worker if is_replaceable() else None
        watched = _Watched(key, kill or own, GRACE if kill else WORKER_GRACE)
        with self._lock:
            self._watched.add(watched)
            if watched.end is _end_worker:
                _end_if_frozen()
            if not self._looking:
                self._looking = True
                threading.Thread(target=self._look, daemon=True).start()
        try:
            yield
        finally:
            with self._lock:
                self._watched.discard(watched)

    def _look(self) -> None:
        while True:
            time.sleep(LOOK)
            with self._lock:
                watched = list(self._watched)
                if any(own.end is _end_worker for own in watched):
                    _end_if_frozen()
                elif is_replaceable():
                    faulthandler.cancel_dump_traceback_later()
                if not watched:
                    self._looking = False
                    return
            for own in watched:
                self._check(own)

    def _check(self, own: _Watched) -> None:
        late = self._late(own)
        if late > 0 and own in self._watched and self._cache.get(own.key) is None:
            self._cache.set(own.key, TooLongError(TOO_LONG), BRIEFLY)
        if own.end and (overdue := self._overdue(own)) > own.grace:
            with self._lock:  # so that a process is not killed at its next job
                shared = own.end is _end_worker and overdue < own.grace + OTHERS
                if shared and any(self._overdue(other) < 0 for other in self._watched):
                    return
                if own in self._watched:
                    self._board.clear(own.key, "progress", "tries", "queued")
                    self._watched.discard(own)
                    own.end()

    def _late(self, own: _Watched) -> float:
        return time.monotonic() - own.began - self.seconds

    def _overdue(self, own: _Watched) -> float:
        """Seconds since it should have stopped."""
        return max(self._late(own), self.unwanted_for(own.key))


def is_replaceable() -> bool:
    """Whether this is a web worker in whose place another is started."""
    return SUPERVISED in os.environ or os.environ.get("SERVER_SOFTWARE", "").startswith("gunicorn")


def _end_worker() -> None:
    os._exit(1)


def _end_if_frozen() -> None:
    """Unless this is called again in time. That timer needs no interpreter, as a thread would."""
    faulthandler.dump_traceback_later(FROZEN, exit=True)
