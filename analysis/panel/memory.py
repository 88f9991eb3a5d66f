"""What is worked out from a panel lasts as long as the panel, as every redrawing asks again."""

from collections import OrderedDict
from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from analysis.panel.model import Panel

Found = TypeVar("Found")
MOST_KEPT = 8  # copies of one thing
_KEPT: WeakKeyDictionary[object, OrderedDict[object, Any]] = WeakKeyDictionary()
_LOCK = Lock()


def once_a_panel(work: Callable[[Panel], Found]) -> Callable[[Panel], Found]:
    """The answer must not hold the panel itself, and is not to be changed."""
    known: WeakKeyDictionary[Panel, Found] = WeakKeyDictionary()

    @wraps(work)
    def remembered(panel: Panel) -> Found:
        if panel not in known:
            known[panel] = work(panel)
        return known[panel]

    return remembered


def kept(source: object, key: object, make: Callable[[], Found]) -> Found:
    """What is made from a panel or a result, such as a changed copy, for as long as that lasts."""
    with _LOCK:
        found = _KEPT.get(source, OrderedDict()).get(key)
    found = make() if found is None else found
    with _LOCK:
        known = _KEPT.setdefault(source, OrderedDict())
        known[key] = found = known.pop(key, found)
        while len(known) > MOST_KEPT:
            known.popitem(last=False)
    return found
