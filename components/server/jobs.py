"""Compute in the background, once, for as long as someone is waiting.

A request waits briefly for its result. If the work takes longer, the request returns how far it
is and the page asks again. Work that nobody has asked about for a while stops by itself, which
serves for Cancel, for a changed option and for a closed tab alike.
"""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock

from analysis import progress
from analysis.errors import PanelError
from analysis.study import Effort
from components.server.cache import ResultCache

T = TypeVar("T")
WAIT = 0.45  # seconds before the page is told to show progress
PATIENCE = 3.0  # seconds without a request after which work stops
# Slow work has lanes of its own, so that it never holds up someone's first plots.
LANES: dict[Effort, int] = {"quick": 4, "sparse": 2, "resampling": 2, "report": 2}
UNEXPECTED = (
    "Panelmap could not finish this because of a fault of its own. Your data are unchanged. "
    "Try other options, and report the error in the server's log."
)


class PendingError(Exception):
    """The result is not ready; ask again."""

    def __init__(self, fraction: float = 0.0) -> None:
        self.fraction = fraction


class _AbandonedError(BaseException):
    """Not an Exception, so that no handler in the computation takes it for bad input."""


class Jobs:
    """Threads in this worker, and files by which workers share locks and progress."""

    def __init__(self, cache: ResultCache, folder: Path) -> None:
        self.cache, self._folder = cache, folder
        self._lanes = {effort: ThreadPoolExecutor(threads) for effort, threads in LANES.items()}
        self._running: dict[str, Future[Any]] = {}
        self._lock = threading.RLock()

    def fetch(
        self,
        key: str,
        compute: Callable[[], T],
        effort: Effort,
        *,
        start: bool = True,
        wait: float = WAIT,
    ) -> T:
        """The cached result. Raises PendingError while it is computed, or its PanelError."""
        value = self.cache.get(key)
        if value is None and start:
            with suppress(TimeoutError, _AbandonedError):
                value = self._submit(key, compute, effort).result(wait)
        if value is None:
            raise PendingError(self._fraction(key))
        if isinstance(value, PanelError):
            raise type(value)(*value.args)
        return value

    def _submit(self, key: str, compute: Callable[[], Any], effort: Effort) -> Future[Any]:
        with suppress(OSError):
            self._file(key, "wanted").touch()
        with self._lock:
            future = self._running.get(key)
            if future is None:
                future = self._running[key] = self._lanes[effort].submit(self._run, key, compute)
            return future

    def _run(self, key: str, compute: Callable[[], Any]) -> Any:
        try:
            # The system releases this lock if a worker dies, and another then takes over.
            with FileLock(self._file(key, "lock")):
                value = self.cache.get(key)
                if value is None:
                    value = self._compute(key, compute)
                    self.cache.set(key, value)
                return value
        finally:
            for suffix in ("wanted", "progress", "lock"):
                with suppress(OSError):
                    self._file(key, suffix).unlink()
            with self._lock:
                del self._running[key]

    def _compute(self, key: str, compute: Callable[[], Any]) -> Any:
        reported = 0.0

        def listen(fraction: float) -> None:
            nonlocal reported
            if time.time() > reported + 0.1:
                reported = time.time()
                with suppress(OSError):
                    if self._file(key, "wanted").stat().st_mtime < reported - PATIENCE:
                        raise _AbandonedError
                    self._file(key, "progress").write_text(f"{fraction:.3f}")

        try:
            with progress.listening(listen):
                listen(0.0)
                return compute()
        except PanelError as error:
            return type(error)(*error.args)
        except Exception:
            logging.getLogger(__name__).exception("A computation failed")
            return PanelError(UNEXPECTED)

    def _fraction(self, key: str) -> float:
        try:
            return float(self._file(key, "progress").read_text())
        except (OSError, ValueError):
            return 0.0

    def _file(self, key: str, suffix: str) -> Path:
        return self._folder / f"{key}.{suffix}"
