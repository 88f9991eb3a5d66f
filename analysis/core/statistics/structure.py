"""Is a map more than noise? For the maps that weigh no assessors; see docs/inference.md."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import divide, unit_length

MOST_ROWS, MOST_WORK, FEWEST_DRAWS = 500, 2e9, 199


def summed_test(tables: Floats, dimensions: int, resamples: int, random: Generator) -> Floats:
    """Of assessors x products x columns, each centred: do they add up to more than with random
    signs? One p for each dimension, from what the earlier ones leave, and never below the last.
    """
    signs = random.choice([-1.0, 1.0], (resamples, len(tables)))
    rows, _, columns = np.linalg.svd(tables.sum(axis=0), full_matrices=False)
    p = np.ones(dimensions)
    for gone in range(min(dimensions, len(columns))):
        progress.report(gone / dimensions)
        left = tables - rows[:, :gone] @ (rows[:, :gone].T @ tables)
        left = (left - left @ columns[:gone].T @ columns[:gone]).reshape(len(tables), -1)
        observed = (left.sum(axis=0) ** 2).sum() - 1e-9 * (tables**2).sum()
        p[gone] = (1 + (((signs @ left) ** 2).sum(axis=1) >= observed).sum()) / (1 + resamples)
    return np.maximum.accumulate(p)


def columns_test(matrix: Floats, owners: Ints, resamples: int, random: Generator) -> float:
    """Do the columns go together? Those of one owner are shuffled as a block."""
    matrix = matrix[random.permutation(len(matrix))[:MOST_ROWS]]
    matrix = matrix - matrix.mean(axis=0)
    matrix = unit_length(matrix, axis=0)
    rows = np.repeat(np.arange(len(matrix))[:, None], owners.max() + 1, axis=1)

    def size(table: Floats) -> float:
        return float(
            ((table.T @ table if len(table) > len(owners) else table @ table.T) ** 2).sum()
        )

    def shuffled() -> float:
        return size(np.take_along_axis(matrix, random.permuted(rows, axis=0)[:, owners], axis=0))

    return _beyond(size(matrix), shuffled, resamples, matrix.size * min(matrix.shape))


def groups_test(counts: Floats, groups: Ints, resamples: int, random: Generator) -> float:
    """Do groups of rows differ in their profiles? The rows change groups at random."""
    shares = counts.sum(axis=0) / counts.sum()

    def inertia(labels: Ints) -> float:
        sums = (labels == np.arange(groups.max() + 1)[:, None]) @ counts
        return float(divide(sums**2, np.outer(sums.sum(axis=1), shares)).sum() / counts.sum())

    work = counts.size * (groups.max() + 1)
    return _beyond(inertia(groups), lambda: inertia(random.permutation(groups)), resamples, work)


def independence(counts: Floats) -> float:
    """The p of Pearson's chi-squared, for a table with no empty row or column."""
    from scipy.special import chdtrc

    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    freedom = (len(counts) - 1) * (counts.shape[1] - 1)
    return float(chdtrc(freedom, ((counts - expected) ** 2 / expected).sum()))


def _beyond(observed: float, draw: Callable[[], float], resamples: int, work: float) -> float:
    draws, beyond = min(resamples, max(int(MOST_WORK / work), FEWEST_DRAWS)), 0
    for done in range(draws):
        progress.report(done / draws)
        beyond += draw() >= observed * (1 - 1e-9)
    return (1 + beyond) / (1 + draws)
