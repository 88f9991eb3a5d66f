"""Deleting files, which Windows refuses for as long as anyone has them open."""

import time
from pathlib import Path

TRIES, PAUSE = 10, 0.03


def erased(path: Path) -> bool:
    """Whether it is gone. Whoever has it open is only reading it, and soon done."""
    for _ in range(TRIES):
        try:
            path.unlink(missing_ok=True)
        except OSError:
            time.sleep(PAUSE)
        else:
            return True
    return False
