"""Get the sparse solver ready while the analyst is still looking for their file."""

import sys
import threading
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

import analysis
from analysis.core import progress
from components.server.jobs.processes import python
from components.server.stores.cache import content_key

FIRST_PAGE = 1.5  # seconds for which serving the first page has the processor to itself
COMPILE = "from analysis.core.sparse import warm_up\nwarm_up()"
_started = threading.Lock()
_wanted, _ready = threading.Event(), threading.Event()


def start(folder: Path) -> None:
    """Warm up in the background, once a process."""
    if _started.acquire(blocking=False):
        threading.Thread(target=_warm, args=(folder,), daemon=True).start()


def wait() -> None:
    """Return when the solver is ready, so that no thread compiles it a second time."""
    if _started.locked():
        _wanted.set()
        while not _ready.wait(0.1):
            progress.report(0.0)


def why_slow() -> str:
    """Nothing, unless the solver has to do without its compiler."""
    from analysis.core.compiler import SLOW

    return SLOW


def compile_once(folder: Path) -> None:
    """Compiling holds the interpreter lock for seconds, so a process of its own does it, once for
    all workers. They then load the machine code from Numba's cache.
    """
    root = Path(analysis.__file__).parents[1]
    kernel = root / "analysis" / "core" / "kernel.py"
    key = content_key("", sys.prefix, str(kernel), kernel.stat().st_mtime)
    with suppress(OSError), FileLock(folder / "compile.lock"):
        if not (marker := folder / f"{key}.compiled").exists():
            python(COMPILE, niceness=3).wait()
            marker.touch()


def _warm(folder: Path) -> None:
    try:
        compile_once(folder)
        _wanted.wait(FIRST_PAGE)
        from analysis.core.sparse import warm_up

        warm_up()
    finally:
        _ready.set()
