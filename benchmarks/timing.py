"""Timing helpers, and the yardstick by which peers that cannot be installed are compared."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

SHARED = Path(__file__).resolve().parents[2] / "shared"
# A child's peak memory starts at its parent's, so a small process starts the command.
LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.STDOUT)
print(status, time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time of `work`, after one run that is not counted."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def whole_command(*words: str, root: Path | None = None) -> tuple[int, float, float]:
    """A `panelmap` command's exit status, seconds and peak megabytes. Linux only."""
    command = [sys.executable, "-c", LAUNCHER, sys.executable, "-m", "cli", *words]
    status, taken, kilobytes = subprocess.check_output(command, cwd=root).split()
    return int(status), float(taken), int(kilobytes) / 1000


def yardstick() -> float:
    """The time of 2,000 eigenvalue calls on one symmetric 40 x 40 matrix."""
    matrix = np.random.default_rng(0).normal(size=(40, 40))
    matrix += matrix.T
    return seconds(lambda: [np.linalg.eigvalsh(matrix) for _ in range(2000)])
