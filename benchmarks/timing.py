"""Timing helpers, and the yardstick by which peers that cannot be installed are compared."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

SHARED = Path(__file__).resolve().parents[2] / "shared"


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time of `work`, after one run that is not counted."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def yardstick() -> float:
    """The time of 2,000 eigenvalue calls on one symmetric 40 x 40 matrix."""
    matrix = np.random.default_rng(0).normal(size=(40, 40))
    matrix += matrix.T
    return seconds(lambda: [np.linalg.eigvalsh(matrix) for _ in range(2000)])
