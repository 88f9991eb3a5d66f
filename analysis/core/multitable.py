"""The three steps of the STATIS family: cross-products, weights, and their weighted sum.

Abdi, Williams, Valentin and Bennani-Dosse (2012), doi:10.1002/wics.198.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import pairwise

import numpy as np

from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import divide, leading_vectors, unit_length

MOST_STEPS = 300


@dataclass(frozen=True, eq=False)
class Compromise:
    """The sum over assessors of share x cross-product / size."""

    stack: Floats  # the cross-products as they were
    sizes: Floats
    shares: Floats
    weights: Floats  # as reported, summing to 1
    table_norm: str
    similarity: str = "rv"
    # From how often each assessor is drawn to their shares; without it, each copy keeps its own.
    reweigh: Callable[[Floats], Floats] | None = None
    # From shares to compromises, for a method in which that is not the sum above.
    combine: Callable[[Floats], Floats] | None = None

    @cached_property
    def units(self) -> Floats:
        """A row a table, whose inner products are the RVs."""
        return flattened(self.stack, unit=True)

    @property
    def normalised(self) -> Floats:
        return divide(self.stack, self.sizes[:, None, None])

    @property
    def matrix(self) -> Floats:
        return self.combined(self.shares[None])[0]

    def combined(self, shares: Floats) -> Floats:
        """One compromise for each row of shares."""
        if self.combine:
            return self.combine(shares)
        return np.tensordot(divide(shares, self.sizes), self.stack, axes=1)

    def redrawn(self, counts: Floats) -> Floats:
        """Draws x assessors: the shares, copies together, of panels with these counts."""
        shares = self.reweigh(counts) if self.reweigh else counts * self.shares
        return divide(shares, shares.sum(axis=1, keepdims=True)) * self.shares.sum()


def statis_compromise(
    stack: Floats,
    table_norm: str,
    similarity: str,
    widths: Ints | None = None,
    *,
    exponent: float = 2,
    compared: Callable[[Floats], Floats] | None = None,
) -> Compromise:
    """Weight each table by its similarity to the others, or by that of what is `compared` of it."""
    sizes = table_sizes(stack, table_norm, widths)
    unit = similarity == "rv"
    if compared:
        tables = flattened(compared(divide(stack, sizes[:, None, None])), unit=unit)
    else:
        tables = flattened(stack, unit=unit, sizes=sizes)
    reweigh = partial(powered_weights, tables, exponent)
    weights = (
        statis_weights(tables) if exponent == 2 else reweigh(np.ones((1, len(stack))), 1e-13)[0]
    )
    found = Compromise(stack, sizes, weights, weights, table_norm, similarity, reweigh)
    if unit and not compared and np.array_equal(sizes > 0, stack.any(axis=(1, 2))):
        vars(found)["units"] = tables  # a second copy can take 240 MB
    return found


def centred(columns: Floats, *, scale: bool) -> Floats:
    """Centre each column, and scale it to unit variance (divisor n). Constants become zeros."""
    # Averaged replicates can differ by rounding alone; scaling would blow that up into a signal.
    low, high = columns.min(axis=0), columns.max(axis=0)
    varies = high - low > 1e-12 * np.maximum(np.abs(low), np.abs(high))
    own = columns - columns.mean(axis=0)
    own[:, ~varies] = 0.0
    return divide(own, own.std(axis=0)) if scale else own


def cross_products(columns: Floats, edges: Ints) -> Floats:
    """Stack X_k X_k' for each group of columns."""
    return group_products(columns, columns, edges)


def group_products(left: Floats, right: Floats, edges: Ints) -> Floats:
    """Stack L_k R_k' for each group of columns, a run of equally wide groups at a time."""
    widths = np.diff(edges)
    stack = np.empty((len(widths), len(left), len(right)))
    for low, high in pairwise([0, *np.flatnonzero(np.diff(widths)) + 1, len(widths)]):
        first, second = (
            own[:, edges[low] : edges[high]].reshape(len(own), high - low, widths[low])
            for own in (left, right)
        )
        np.matmul(first.transpose(1, 0, 2), second.transpose(1, 2, 0), out=stack[low:high])
    return stack


def double_centred(matrices: Floats) -> Floats:
    """Remove the row and column means of each matrix in a stack."""
    by_row = matrices - matrices.mean(axis=2, keepdims=True)
    return by_row - by_row.mean(axis=1, keepdims=True)


def table_sizes(stack: Floats, norm: str, widths: Ints | None = None) -> Floats:
    """What each cross-product is divided by, so that no table dominates by its size."""
    match norm:
        case "rv":
            return np.sqrt(np.einsum("kij,kij->k", stack, stack))
        case "inertia":
            return np.trace(stack, axis1=1, axis2=2)
        case "first_eigenvalue":
            return np.linalg.eigvalsh(stack)[:, -1]
        case "first_variance":
            return np.linalg.eigvalsh(stack)[:, -1] / stack.shape[1]
        case "root_columns" | "columns" if widths is not None:
            return widths ** (2.0 if norm == "columns" else 1.0)
    return np.ones(len(stack))


def flattened(stack: Floats, *, unit: bool, sizes: Floats | None = None) -> Floats:
    """One row a table, such that inner products of rows are trace(S_k S_l), or RV if `unit`.

    Each is first divided by its size, if there are `sizes`.
    """
    size = stack.shape[1]
    cells, weights = (_small_triangle if size <= SMALL else _triangle)(size)
    rows = stack.reshape(len(stack), size * size).take(cells, axis=1).astype(float, copy=False)
    rows *= weights
    rows = rows if sizes is None else _shrunk(rows, sizes[:, None])
    return _shrunk(rows, np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None]) if unit else rows


def _triangle(size: int) -> tuple[Ints, Floats]:
    first, second = np.triu_indices(size)
    return first * size + second, np.where(first == second, 1.0, np.sqrt(2))


SMALL = 40  # products, up to which finding the cells takes longer than reading them
_small_triangle = cache(_triangle)


def consensus(tables: Floats) -> tuple[float, Floats]:
    """The first eigenvalue and unit eigenvector of the similarities between flattened tables."""
    values, vectors = leading_vectors(tables, 1)
    first = np.where(active := tables.any(axis=1), vectors[:, 0], 0.0)
    first = first if first.sum() >= 0 else -first
    if first[active].min() <= 1e-9:
        # Unrelated groups of tables can tie for first place; favour none of them.
        values, vectors = leading_vectors(tables, len(tables))
        tied = vectors[:, values >= values[0] * (1 - 1e-9)]
        even = np.where(active, tied @ tied.sum(axis=0), 0.0)
        first = even / np.linalg.norm(even) if np.linalg.norm(even) > 1e-9 else first
    return float(values[0]), first


def statis_weights(tables: Floats) -> Floats:
    """Weights that sum to 1. Only non-Euclidean distances give a negative one; it becomes zero."""
    first = consensus(tables)[1]
    first = np.where(first > 1e-12, first, 0.0)
    return first / first.sum()


def powered_weights(
    tables: Floats, exponent: float, counts: Floats, tolerance: float = 1e-5
) -> Floats:
    """Weights that maximise the sum of <S_k, compromise> ** exponent (eq. 111), a row a panel.

    `counts` says how often each panel has each table. An exponent of 2 is STATIS, found by power
    iteration. From 1 up the criterion is convex, so a step along its gradient never lowers it;
    below 1, half steps keep it from swinging.
    """
    weights = counts / counts.sum(axis=1, keepdims=True)
    for _ in range(MOST_STEPS):
        pull = np.maximum(weights @ tables @ tables.T, 0)
        if exponent != 2:
            pull = divide(pull, pull.max(axis=1, keepdims=True))
            pull = np.where(pull > 1e-12, np.maximum(pull, 1e-12) ** (exponent - 1), 0.0)
            pull = np.maximum((counts * pull) @ tables @ tables.T, 0)
        moved = divide(counts * pull, (counts * pull).sum(axis=1, keepdims=True))
        weights, before = moved if exponent >= 1 else (moved + weights) / 2, weights
        if np.abs(weights - before).sum(axis=1).max() < tolerance:
            break
    return weights


def correlations(columns: Floats, scores: Floats, masses: Floats | float = 1.0) -> Floats:
    """Pearson correlation of each column with each dimension; zero for a constant.

    `masses` is a column that averages 1.
    """
    return unit_columns(columns, masses).T @ unit_columns(scores, masses)


def unit_columns(columns: Floats, masses: Floats | float) -> Floats:
    """Centred and of unit length under these masses, so that inner products are correlations."""
    return unit_length(deviations(columns, masses), axis=0)


def deviations(columns: Floats, masses: Floats | float) -> Floats:
    """From each column's weighted mean, times the roots of the masses."""
    own = centred(columns, scale=False)
    return (own - (own * masses).mean(axis=0)) * np.sqrt(masses)


def _shrunk(own: Floats, by: Floats) -> Floats:
    """As `divide`, but in place: at the limits of a study, a copy takes hundreds of megabytes."""
    own /= np.where(by != 0, by, np.inf)
    return own
