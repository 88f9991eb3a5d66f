"""Divide tables into subspaces by sparsifying their RV matrix (Yu et al. 2022, algorithm 1)."""

from dataclasses import replace

import numpy as np

from analysis.core.arrays import Floats, Ints
from analysis.core.clustering.partition import Partition, partition
from analysis.core.decomposition import Problem, single_groups
from analysis.core.multitable import consensus
from analysis.core.sparsity import GRID, best, walk


def subspaces(compared: Floats, units: Floats, count: int) -> Partition:
    """Each subspace is the support of the best sparse eigenvector of the tables still left; the
    last takes the rest. `compared` gives the similarities, and `units` the RVs.
    """
    labels, weights = np.zeros(len(units), dtype=int), np.zeros(len(units))
    for number in range(1, count + 1):
        left = np.flatnonzero(labels == 0)
        if number == count:
            labels[left], weights[left] = number, consensus(compared[left])[1]
            break
        problem = Problem(compared[left] @ compared[left].T, single_groups(len(left)), True)
        path = walk(problem, [1], GRID[1:], [0])
        room = len(left) - (count - number)  # every later subspace needs a member
        vector = best([s for s in path if np.count_nonzero(s.found.rows) <= room]).found.rows[:, 0]
        labels[left[vector != 0]], weights[left] = number, np.abs(vector)
    found = partition(units, labels)
    centres = np.stack([weights[labels == k + 1] @ units[labels == k + 1] for k in range(count)])
    centres /= np.linalg.norm(centres, axis=1, keepdims=True)
    return replace(found, weights=weights, centres=centres, similarities=units @ centres.T)


def adjusted_rand(shared: Ints) -> float:
    """Agreement of two partitions from their cross-table: 1 if equal, about 0 by chance."""

    def pairs(counts: Ints) -> float:
        return float((counts * (counts - 1)).sum() / 2)

    first, second = pairs(shared.sum(axis=0)), pairs(shared.sum(axis=1))
    chance = first * second / max(pairs(shared.sum(keepdims=True)), 1)
    most = (first + second) / 2
    return 1.0 if most == chance else (pairs(shared) - chance) / (most - chance)
