"""What is worked out from a panel lasts as long as the panel, as every redrawing asks again."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from analysis.panel.model import Panel

Found = TypeVar("Found")


def once_a_panel(work: Callable[[Panel], Found]) -> Callable[[Panel], Found]:
    """The answer must not hold the panel itself, and is not to be changed."""
    known: WeakKeyDictionary[Panel, Found] = WeakKeyDictionary()

    @wraps(work)
    def remembered(panel: Panel) -> Found:
        if panel not in known:
            known[panel] = work(panel)
        return known[panel]

    return remembered
