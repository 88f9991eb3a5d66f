"""Compute in the background, once, for as long as someone is waiting.

A request waits briefly for its result. If the work takes longer, the request returns how far it
is and the page asks again. Work that nobody has asked about for a while stops by itself, which
serves for Cancel, for a changed option and for a closed tab alike. If a worker dies, the next
request starts its work again. Work that does not stop by itself is ended by the `Watch`.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar
from weakref import WeakValueDictionary

from analysis.core import progress
from analysis.errors import PanelError
from analysis.study.runner import Effort
from components.server.errors import ExpiredError, PendingError
from components.server.jobs.processes import Processes
from components.server.jobs.turns import give_way
from components.server.jobs.watch import BRIEFLY, TOO_LONG, TooLongError, Watch
from components.server.logs import UNEXPECTED, log_failure
from components.server.stores.board import Board
from components.server.stores.cache import OWNER, ResultCache

T = TypeVar("T")
WAIT = 0.45  # seconds before the page is told to show progress
POLL = 0.02
MOST_TRIES = 3
LONGEST_TURN = 3.0  # seconds, after which a job goes ahead anyway
# Slow work has lanes of its own, so that it never holds up someone's first plots.
LANES: dict[Effort, int] = {"quick": 4, "sparse": 2, "resampling": 2, "report": 2}
GAVE_UP = (
    f"This was started {MOST_TRIES} times and never finished, so the server may be short of memory "
    "or storage. Your data are unchanged. Try a smaller study, or tell whoever runs the server."
)


@dataclass(frozen=True)
class Job(Generic[T]):
    key: str
    compute: Callable[[], T]
    effort: Effort = "quick"
    task: dict[str, Any] | None = None  # as JSON, for another process to do
    alive: Callable[[], bool] = lambda: True  # whether its study still exists
    heavy: bool = False  # worth the second that a process takes to start


class Queue(Protocol):
    def offer(self, job: Job[Any]) -> bool:
        """Hand the job to another process, unless one has it already. False if there is none."""


class AbandonedError(BaseException):
    """Not an Exception, so that no handler in the computation takes it for bad input."""


class Jobs:
    def __init__(
        self,
        cache: ResultCache,
        board: Board,
        queue: Queue | None = None,
        processes: Processes | None = None,
        seconds: float = 600,
    ) -> None:
        self.cache, self.board, self.processes = cache, board, processes
        self._queue, self.watch = queue, Watch(cache, board, seconds)
        self._lanes = {effort: ThreadPoolExecutor(threads) for effort, threads in LANES.items()}
        self._running: dict[str, Future[Any]] = {}
        self._turns: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()
        self._lock = threading.RLock()

    def fetch(self, job: Job[T], *, start: bool = True, wait: float = WAIT) -> T:
        """The cached result. Raises PendingError while it is computed, or its PanelError."""
        value = self.cache.get(job.key)
        if value is None and start:
            give_way()
            self.board.post(job.key, "wanted", 1)
            queue = None if job.effort == "quick" or job.key in self._running else self._queue
            if queue and queue.offer(job):
                value = self._awaited(job.key, wait)
            else:
                with suppress(TimeoutError, AbandonedError):
                    value = self._submit(job).result(wait)
        if value is None:
            raise PendingError((self.board.read(job.key, "progress") or (0.0,))[0])
        return _unwrapped(value)

    def now(self, job: Job[T]) -> T:
        """For a job that needs another's result: computed here, so that it waits in no line."""
        while (value := self.cache.get(job.key)) is None and (done := self._under_way(job.key)):
            progress.report(done[0])  # and not a silent wait for the lock, which cannot stop
            time.sleep(POLL)
        if value is None:
            with self.board.lock(job.key):
                if (value := self.cache.get(job.key)) is None:
                    self._keep(job, value := job.compute())
            self.board.clear(job.key, "lock")
        return _unwrapped(value)

    def run(self, job: Job[Any]) -> Any:
        """Compute and store the job's result or its error, unless another worker just has."""
        with self.board.lock(job.key):
            if (value := self.cache.get(job.key)) is not None:
                return value
            # A try is struck off when it ends, so only those that killed their worker add up.
            tries = (self.board.read(job.key, "tries") or (0.0,))[0]
            self.board.post(job.key, "tries", tries + 1)
            try:
                with self.watch.over(job.key):  # till it is stored, or its worker might end first
                    value, seconds = (
                        self._compute(job) if tries < MOST_TRIES else (PanelError(GAVE_UP), BRIEFLY)
                    )
                    if not self._keep(job, value, seconds):  # whoever waits must compute it too
                        self.board.post(job.key, "unshared", 1)
                # Only now. By this note's age, any who wait for the lock see that they are to stop.
                self.board.clear(job.key, "wanted")
                return value
            finally:
                self.board.clear(job.key, "progress", "tries", "queued", "lock")

    def _submit(self, job: Job[Any]) -> Future[Any]:
        def run() -> Any:
            try:
                if job.heavy or self._lost(job.key):
                    return self._apart(job)
                with self._turn_of(job):
                    return self.run(job)
            finally:
                with self._lock:
                    del self._running[job.key]

        with self._lock:
            if job.key not in self._running:
                self._running[job.key] = self._lanes[job.effort].submit(run)
            return self._running[job.key]

    @contextmanager
    def _turn_of(self, job: Job[Any]) -> Iterator[None]:
        """A study's quick jobs take turns in a worker. Side by side they hand the interpreter over
        at every NumPy call, and take twice as long. Meanwhile another worker may do this one.
        """
        with self._lock:
            turn = self._turns.setdefault(job.key[:OWNER], threading.Semaphore())
        held = job.effort == "quick" and turn.acquire(timeout=LONGEST_TURN)
        if held and self.board.read(job.key, "tries"):  # it has, so this thread will only wait
            turn.release()
            held = False
        try:
            yield
        finally:
            if held:
                turn.release()

    def _apart(self, job: Job[Any]) -> Any:
        """None if the process died at work or was stopped; the next request then tries again."""
        if self.processes is None or job.task is None or self.board.read(job.key, "unshared"):
            return self.run(job)
        ending = self.processes.do(job.task | {"key": job.key}, self.watch)
        if ending == "stopped" or (ending == "died" and self.board.read(job.key, "tries")):
            return self.cache.get(job.key)
        return self.run(job)  # finds the result, unless the process could not make or store it

    def _lost(self, key: str) -> bool:
        """Whether a worker died at this job. It may be why, so it gets no thread again."""
        if not self.board.read(key, "tries"):
            return False
        with self.board.lock(key):  # a worker that lives strikes its try off
            return bool(self.board.read(key, "tries"))

    def _under_way(self, key: str) -> tuple[float, float] | None:
        done = self.board.read(key, "progress")
        return done if done and done[1] < 1 else None

    def _awaited(self, key: str, wait: float) -> Any:
        end = time.monotonic() + wait
        while (value := self.cache.get(key)) is None and time.monotonic() < end:
            time.sleep(POLL)
        return value

    def _keep(self, job: Job[Any], value: Any, seconds: int | None = None) -> bool:
        shared = self.cache.set(job.key, value, seconds)
        if not job.alive():  # deleted while this ran
            self.cache.forget(job.key)
        return shared

    def _compute(self, job: Job[Any]) -> tuple[Any, int | None]:
        """The value or the error, and for how long to keep it if not for good."""
        began = time.monotonic()
        reported = began - 1

        def listen(fraction: float) -> None:
            nonlocal reported
            if time.monotonic() > reported + 0.1:
                reported = time.monotonic()
                if self.watch.unwanted_for(job.key) > 0:
                    raise AbandonedError
                if reported > began + self.watch.seconds:
                    raise TooLongError(TOO_LONG)
                self.board.post(job.key, "progress", fraction)

        try:
            with progress.listening(listen):
                listen(0.0)
                return job.compute(), None
        except (PendingError, ExpiredError):  # the same file may be uploaded again
            raise
        except PanelError as error:
            return type(error)(*error.args), BRIEFLY if isinstance(error, TooLongError) else None
        except Exception as error:
            log_failure("A computation", error)
            return PanelError(UNEXPECTED), BRIEFLY


def _unwrapped(value: Any) -> Any:
    if isinstance(value, PanelError):
        raise type(value)(*value.args)
    return value
