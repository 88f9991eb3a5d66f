"""Long computations report how far they are, without knowing who listens.

A listener stops the work by raising, so every report is also a point of cancellation.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)


def report(fraction: float) -> None:
    """Tell the listener, if any, that this share of the work is done."""
    listener = _listener.get()
    if listener is not None:
        listener(fraction)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """Within this block, reports from 0 to 1 stand for this part of the whole."""
    outer = _listener.get()
    with listening(lambda done: outer(start + done * (end - start)) if outer else None):
        yield


@contextmanager
def listening(listener: Callable[[float], None]) -> Iterator[None]:
    """Send this thread's reports to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
