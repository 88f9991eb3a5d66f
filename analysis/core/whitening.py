"""Inverse roots of covariance matrices, shrunk where there are too few rows for them."""

import numpy as np

from analysis.core.arrays import Floats

LEAST_SHRINKAGE = 0.05  # the estimate can be 0 for two rows, which would leave nothing to invert


def inverse_root(deviations: Floats, freedom: int, *, spare: int = 0) -> tuple[Floats, float]:
    """Of the covariance matrix deviations' deviations / freedom, and the shrinkage that it took.

    It is shrunk if singular, or if `freedom` exceeds the columns by less than `spare`. Columns of
    zeros stay out of it.
    """
    live, root = deviations.any(axis=0), np.zeros((deviations.shape[1],) * 2)
    if not live.any():
        return root, 0.0
    values, vectors = np.linalg.eigh(deviations[:, live].T @ deviations[:, live] / freedom)
    shrinkage = 0.0
    if values[0] < 1e-9 * values[-1] or live.sum() + spare > freedom:
        shrinkage = max(ledoit_wolf(deviations[:, live]), LEAST_SHRINKAGE)
        values = (1 - shrinkage) * values + shrinkage * values.mean()
    root[np.ix_(live, live)] = vectors / np.sqrt(values) @ vectors.T
    return root, shrinkage


def ledoit_wolf(deviations: Floats) -> float:
    """The share of a multiple of the identity that best steadies the covariance matrix."""
    count, width = deviations.shape
    covariance = deviations.T @ deviations / count
    apart = ((covariance - np.trace(covariance) / width * np.eye(width)) ** 2).sum()
    error = (((deviations**2).sum(axis=1) ** 2).mean() - (covariance**2).sum()) / count
    return float(min(error / apart, 1)) if apart > 0 else 1.0
