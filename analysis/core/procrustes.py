"""Turn configurations of the same products to fit one another."""

import numpy as np

from analysis.core import progress
from analysis.core.arrays import Floats
from analysis.core.decomposition import unit_length

MOST_STEPS, STARTS = 3000, 4


def turned_to(configurations: Floats, target: Floats) -> Floats:
    """Each configuration rotated or reflected to lie closest to the target."""
    left, _, right = np.linalg.svd(configurations.swapaxes(-1, -2) @ target)
    return configurations @ (left @ right)


def fitted_to(configuration: Floats, target: Floats) -> Floats:
    """Also centred on the target and brought to its size, so that only their shapes differ."""
    own, centre = configuration - configuration.mean(axis=0), target.mean(axis=0)
    size = np.linalg.norm(target - centre) / (np.linalg.norm(own) or 1)
    return turned_to(own, target - centre) * size + centre


def generalised(stack: Floats, *, scaling: bool) -> tuple[Floats, Floats]:
    """The tables behind these cross-products, fitted to their mean, and the factor of each.

    Their squares sum to the number of tables. The fit has local optima, so it starts from the
    mean cross-product and from the tables that are closest to that, and keeps the best.
    """
    stack = stack * len(stack) / np.trace(stack.sum(axis=0))
    values, vectors = np.linalg.eigh(np.concatenate([stack, stack.mean(axis=0)[None]]))
    values = np.where(values > 1e-12 * values[:, -1:], values, 0.0)
    width = int((values[:-1] > 0).sum(axis=1).max())
    *tables, mean = (vectors * np.sqrt(values)[:, None])[:, :, -width:]
    closeness = np.round(
        (stack * stack.mean(axis=0)).sum(axis=(1, 2)) / np.linalg.norm(stack, axis=(1, 2)), 9
    )
    starts = [mean, *(tables[at] for at in np.argsort(-closeness, kind="stable")[:STARTS])]
    own = np.stack(tables)
    rough = [_fit(own, start, scaling, 1e-4)[0].mean(axis=0) for start in starts]
    return _fit(own, max(rough, key=lambda found: round((found**2).sum(), 7)), scaling, 1e-11)


def similarities(tables: Floats) -> Floats:
    """The cosine of each two tables after the best rotation."""
    units = unit_length(tables, axis=(1, 2))
    return np.stack([np.linalg.svd(one.T @ units, compute_uv=False).sum(axis=1) for one in units])


def _fit(tables: Floats, target: Floats, scaling: bool, tolerance: float) -> tuple[Floats, Floats]:
    sizes, factors = (tables**2).sum(axis=(1, 2)), np.ones(len(tables))
    for step in range(MOST_STEPS):
        progress.report(step / MOST_STEPS)
        fitted = turned_to(tables, target)
        if scaling:
            factors = (fitted * target).sum(axis=(1, 2)) / sizes
            factors *= np.sqrt(len(tables) / (factors**2 @ sizes))
        fitted *= factors[:, None, None]
        target, before = fitted.mean(axis=0), target
        if np.abs(target - before).max() < tolerance:
            break
    return fitted, factors
