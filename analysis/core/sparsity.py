"""Decompose at a chosen sparsity, measure what that costs, and walk a grid of sparsities."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from analysis.core import progress
from analysis.core.decomposition import Decomposition, Problem

EVEN = 0.5  # the weight of the zero ratio against the fit in the plain index
STEPS = 20
GRID = tuple(step / STEPS for step in range(STEPS + 1))


@dataclass(frozen=True, eq=False)
class Solution:
    """A decomposition with its measures (Yu et al. 2022, eq. 7 to 13)."""

    found: Decomposition
    sparsity: float
    row_sparsity: float
    fit: float
    zero_ratio: float

    @property
    def sparsity_index(self) -> float:
        return self.fit * self.zero_ratio


def decompose(
    problem: Problem, dimensions: int, sparsity: float, row_sparsity: float
) -> Decomposition:
    """At most `dimensions` dimensions in the order found; classical when neither side is sparse."""
    dimensions = min(dimensions, len(problem.classical))
    if sparsity == 0 and row_sparsity == 0:
        return problem.classical.take(slice(dimensions))
    from analysis.core.sparse import sparse_decomposition  # Numba takes half a second to import

    return sparse_decomposition(problem, dimensions, sparsity, row_sparsity)


def measure(
    problem: Problem, found: Decomposition, sparsity: float, row_sparsity: float
) -> Solution:
    """Sort the dimensions by variance, and count zeros by whole groups on the sparse sides."""
    zeros = [np.zeros(0, dtype=bool)]
    if sparsity > 0:
        zeros.append(problem.column_layout.norms(found.columns)[problem.live_groups].ravel() == 0)
    if row_sparsity > 0:
        zeros.append(problem.row_layout.norms(found.rows).ravel() == 0)
    counted = np.concatenate(zeros)
    fit = found.variances.sum() / problem.classical.variances[: len(found)].sum()
    order = np.argsort(-np.round(found.variances / found.variances.max(), 9), kind="stable")
    zero_ratio = float(counted.mean()) if len(counted) else 0.0
    return Solution(found.take(order), sparsity, row_sparsity, min(float(fit), 1.0), zero_ratio)


def walk(
    problem: Problem,
    dimensions: Sequence[int],
    sparsities: Sequence[float],
    row_sparsities: Sequence[float],
) -> list[Solution]:
    """Solve every combination. No point starts from its neighbour, so each equals a single fit."""
    points, solutions = list(product(sparsities, row_sparsities)), []
    for done, (sparsity, row_sparsity) in enumerate(points):
        progress.report(done / len(points))
        found = decompose(problem, max(dimensions), sparsity, row_sparsity)
        for count in sorted({min(count, len(found)) for count in dimensions}):
            solutions.append(measure(problem, found.take(slice(count)), sparsity, row_sparsity))
    return solutions


def weighted_index(fit: float, zero_ratio: float, weight: float) -> float:
    """Yu et al. (2025), eq. H.1. At a weight of 0.5 it is the root of the plain index."""
    return float(zero_ratio**weight * fit ** (1 - weight))


def best(solutions: Sequence[Solution], weight: float = EVEN) -> Solution:
    """The highest sparsity index; a tie goes to the earlier, less sparse solution.

    A zero ratio over one side cannot be compared with one over both, so those over both come first.
    """

    def merit(found: Solution) -> tuple[bool, float]:
        index = weighted_index(found.fit, found.zero_ratio, weight)
        return bool(found.sparsity and found.row_sparsity), round(index, 9)

    return max(solutions, key=merit)
