"""CLUSTATIS partitioning, with its noise cluster (Llobell and Qannari 2020, 2.2 and 2.3)."""

from dataclasses import dataclass

import numpy as np

from analysis.core import progress
from analysis.core.arrays import Floats, Ints
from analysis.core.multitable import consensus

SET_ASIDE = 0
MOST_PASSES = 200


@dataclass(frozen=True, eq=False)
class Partition:
    """Clusters of flattened unit tables, each with its STATIS compromise."""

    labels: Ints  # from 1; SET_ASIDE is the noise cluster
    eigenvalues: Floats  # per cluster
    weights: Floats  # per table, of unit length within its cluster
    centres: Floats  # clusters x features: the compromises, at unit length
    similarities: Floats  # tables x clusters: RV with each compromise

    def criterion(self, rho: float) -> float:
        """Equation 3, which partitioning raises."""
        return float(self.eigenvalues.sum() + rho**2 * (self.labels == SET_ASIDE).sum())


def partition(tables: Floats, labels: Ints) -> Partition:
    """Describe the given clusters, closing up the numbers of any that are empty."""
    numbers = np.unique(labels[labels != SET_ASIDE])
    labels = np.where(labels == SET_ASIDE, SET_ASIDE, np.searchsorted(numbers, labels) + 1)
    eigenvalues, weights = np.zeros(len(numbers)), np.zeros(len(tables))
    centres = np.zeros((len(numbers), tables.shape[1]))
    for index in range(len(numbers)):
        inside = labels == index + 1
        eigenvalues[index], weights[inside] = consensus(tables[inside])
        centres[index] = weights[inside] @ tables[inside] / np.sqrt(eigenvalues[index])
    return Partition(labels, eigenvalues, weights, centres, tables @ centres.T)


def consolidate(tables: Floats, start: Partition, rho: float, *, move: bool = True) -> Partition:
    """Move all tables at once to their closest compromise, until none moves.

    A table whose best RV is below rho is set aside, and may come back at a later pass. Without
    `move`, tables are only set aside: none changes cluster.
    """
    current = start
    for _ in range(MOST_PASSES):
        if not len(current.eigenvalues):
            break
        choice = np.round(current.similarities, 12).argmax(axis=1) + 1 if move else current.labels
        closeness = current.similarities[np.arange(len(tables)), choice - 1]
        labels = np.where((closeness < rho - 1e-12) & (rho > 0), SET_ASIDE, choice)
        if np.array_equal(labels, current.labels):
            break
        current = partition(tables, labels)
    return current


def automatic_rho(cut: Partition) -> float:
    """The mean RV of each table with its two closest compromises (eq. 4)."""
    return float(np.sort(cut.similarities, axis=1)[:, -2:].mean())


def best_of_starts(
    tables: Floats, incumbent: Partition, clusters: int, rho: float, starts: int, seed: int
) -> Partition:
    """Consolidate from random partitions too, and keep one only if it beats the incumbent."""
    random, best = np.random.default_rng(seed), incumbent
    for done in range(starts):
        progress.report(done / starts)
        labels = random.permutation(len(tables)) % clusters + 1
        found = consolidate(tables, partition(tables, labels), rho)
        if found.criterion(rho) > best.criterion(rho) + 1e-9:
            best = found
    return best if best is incumbent else partition(tables, _by_first_member(best.labels))


def _by_first_member(labels: Ints) -> Ints:
    numbers = dict.fromkeys([SET_ASIDE, *labels.tolist()])
    renamed = {old: new for new, old in enumerate(numbers)}
    return np.array([renamed[label] for label in labels.tolist()])
