"""The three steps of the STATIS family: cross-products, weights, and their weighted sum.

Abdi, Williams, Valentin and Bennani-Dosse (2012), doi:10.1002/wics.198.
"""

from itertools import pairwise

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.core.decomposition import divide, leading_vectors


def centred(columns: Floats, *, scale: bool) -> Floats:
    """Centre each column, and scale it to unit variance (divisor n). Constants become zeros."""
    # Averaged replicates can differ by rounding alone; scaling would blow that up into a signal.
    varies = np.ptp(columns, axis=0) > 1e-12 * np.abs(columns).max(axis=0)
    deviations = np.where(varies, columns - columns.mean(axis=0), 0.0)
    return divide(deviations, deviations.std(axis=0)) if scale else deviations


def cross_products(columns: Floats, edges: Ints) -> Floats:
    """Stack X_k X_k' for each group of columns."""
    return np.stack([columns[:, a:b] @ columns[:, a:b].T for a, b in pairwise(edges)])


def double_centred(matrices: Floats) -> Floats:
    """Remove the row and column means of each matrix in a stack."""
    by_row = matrices - matrices.mean(axis=2, keepdims=True)
    return by_row - by_row.mean(axis=1, keepdims=True)


def table_sizes(stack: Floats, norm: str) -> Floats:
    """What each cross-product is divided by, so that no table dominates by its size."""
    match norm:
        case "rv":
            return np.linalg.norm(stack, axis=(1, 2))
        case "inertia":
            return np.trace(stack, axis1=1, axis2=2)
        case "first_eigenvalue":
            return np.linalg.eigvalsh(stack)[:, -1]
    return np.ones(len(stack))


def flattened(stack: Floats, *, unit: bool) -> Floats:
    """One row a table, such that inner products of rows are trace(S_k S_l), or RV if `unit`."""
    first, second = np.triu_indices(stack.shape[1])
    rows = stack[:, first, second] * np.where(first == second, 1.0, np.sqrt(2))
    return divide(rows, np.linalg.norm(rows, axis=1, keepdims=True)) if unit else rows


def consensus(tables: Floats) -> tuple[float, Floats]:
    """The first eigenvalue and unit eigenvector of the similarities between flattened tables."""
    values, vectors = leading_vectors(tables, 1)
    first = np.where(tables.any(axis=1), vectors[:, 0], 0.0)
    first = first if first.sum() >= 0 else -first
    if first.min() <= 1e-9:
        # Unrelated groups of tables can tie for first place; favour none of them.
        values, vectors = leading_vectors(tables, len(tables))
        tied = vectors[:, values >= values[0] * (1 - 1e-9)]
        even = np.where(tables.any(axis=1), tied @ tied.sum(axis=0), 0.0)
        first = even / np.linalg.norm(even) if np.linalg.norm(even) > 1e-9 else first
    return float(values[0]), first


def statis_weights(tables: Floats) -> Floats:
    """Weights that sum to 1. Only non-Euclidean distances give a negative one; it becomes zero."""
    first = consensus(tables)[1]
    first = np.where(first > 1e-12, first, 0.0)
    return first / first.sum()


def correlations(columns: Floats, scores: Floats) -> Floats:
    """Pearson correlation of each column with each dimension; zero for a constant."""
    return centred(columns, scale=True).T @ centred(scores, scale=True) / len(scores)
