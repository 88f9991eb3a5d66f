"""Heavy jobs in processes of their own, at low priority.

In a thread they would share the interpreter with the sliders, and hold those up.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import Empty, LifoQueue
from typing import Any, Literal

import analysis
from components.server.config import Config
from components.server.jobs.watch import SUPERVISED, Watch


def python(code: str, niceness: int = 10, **options: Any) -> "subprocess.Popen[bytes]":
    """Run code at low priority, with Panelmap importable and not whatever lies in this folder."""
    environment = {k: v for k, v in os.environ.items() if k not in (SUPERVISED, "SERVER_SOFTWARE")}
    paths = str(Path(analysis.__file__).parents[1]), environment.get("PYTHONPATH")
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    if niceness and sys.platform == "win32":
        options["creationflags"] = subprocess.BELOW_NORMAL_PRIORITY_CLASS
    lowered = f"import os\nhasattr(os, 'nice') and os.nice({niceness})\n{code}"
    return subprocess.Popen([sys.executable, "-P", "-c", lowered], env=environment, **options)


class Processes:
    """Started when needed, one for each job at a time. They end when their parent's pipe closes."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._idle: LifoQueue[subprocess.Popen[bytes]] = LifoQueue()

    def do(self, task: dict[str, Any], watch: Watch) -> Literal["done", "died", "stopped"]:
        """Its result is in the cache."""
        try:
            process = self._idle.get_nowait()
        except Empty:
            code = "from components.server.delegated import listen\nlisten()"
            process = python(code, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert process.stdin
        assert process.stdout
        stopped, answered = threading.Event(), False

        def stop() -> None:
            stopped.set()
            process.kill()

        with suppress(OSError), watch.over(task["key"], stop):
            pickle.dump((self._config, task), process.stdin)
            process.stdin.flush()
            answered = bool(process.stdout.readline())
        if answered and not stopped.is_set():
            self._idle.put(process)
            return "done"
        process.kill()
        process.wait()
        return "stopped" if stopped.is_set() else "died"

    def rest(self) -> None:
        """End the idle ones, which gives their memory back."""
        with suppress(Empty):
            while True:
                self._idle.get_nowait().communicate()
