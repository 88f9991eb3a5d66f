"""Heavy jobs in processes of their own, at low priority.

In a thread they would share the interpreter with the sliders, and hold those up.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from queue import Empty, LifoQueue
from typing import Any

import analysis
from components.server.config import Config


def python(code: str, niceness: int = 10, **options: Any) -> "subprocess.Popen[bytes]":
    """Run code at low priority, with Panelmap importable and not whatever lies in this folder."""
    environment = os.environ | {"PYTHONPATH": str(Path(analysis.__file__).parents[1])}
    lowered = f"import os\nhasattr(os, 'nice') and os.nice({niceness})\n{code}"
    return subprocess.Popen([sys.executable, "-P", "-c", lowered], env=environment, **options)


class Processes:
    """Started when needed, one for each job at a time. They end when their parent's pipe closes."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._idle: LifoQueue[subprocess.Popen[bytes]] = LifoQueue()

    def do(self, task: dict[str, Any]) -> bool:
        """Whether the process lived to the end of the task. Its result is in the cache."""
        try:
            process = self._idle.get_nowait()
        except Empty:
            code = "from components.server.delegated import listen\nlisten()"
            process = python(code, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert process.stdin
        assert process.stdout
        with suppress(OSError):
            pickle.dump((self._config, task), process.stdin)
            process.stdin.flush()
            if process.stdout.readline():
                self._idle.put(process)
                return True
        process.kill()
        process.wait()
        return False

    def rest(self) -> None:
        """End the idle ones, which gives their memory back."""
        with suppress(Empty):
            while True:
                self._idle.get_nowait().communicate()
