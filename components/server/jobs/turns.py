"""Let a worker's threads draw one at a time.

Drawing is many small NumPy calls, and threads that share the interpreter hand it over at each one.
Taking turns halves the delay when many analysts drag sliders at once.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST = 0.25  # seconds; after that a request goes ahead anyway, so a slow one holds up nobody
_turn, _own = threading.Lock(), threading.local()


@contextmanager
def taking_turns() -> Iterator[None]:
    _own.held = _turn.acquire(timeout=LONGEST)
    try:
        yield
    finally:
        give_way()


def give_way() -> None:
    """Before waiting for something else."""
    if getattr(_own, "held", False):
        _own.held = False
        _turn.release()
