"""The study's one level of significance and its test of pairs, for all that is computed within.

Like progress they pass through every layer, so they travel beside the arguments.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Testing(NamedTuple):
    alpha: float = 0.05
    post_hoc: str = ""  # none was chosen, so each analysis takes its usual one
    benchmark: str = ""  # for Dunnett's test


USUAL = Testing()
_current: ContextVar[Testing] = ContextVar("testing", default=USUAL)


def current() -> Testing:
    return _current.get()


def level() -> float:
    return current().alpha


def level_percent() -> str:
    return f"{100 * level():g}%"


def confidence_percent() -> str:
    return f"{100 - 100 * level():g}%"


@contextmanager
def under(testing: Testing) -> Iterator[None]:
    token = _current.set(testing)
    try:
        yield
    finally:
        _current.reset(token)
