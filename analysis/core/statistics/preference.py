"""Regress each consumer's liking on a map, and compare liking between kinds of answer."""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.statistics.anova import f_tests

TERMS = {
    "vector": ("constant", "x", "y"),
    "circular": ("constant", "x", "y", "x² + y²"),
    "elliptic": ("constant", "x", "y", "x²", "y²"),
    "quadratic": ("constant", "x", "y", "x²", "y²", "xy"),
}


@dataclass(frozen=True, eq=False)
class Models:
    """One for each consumer who did not like everything alike."""

    model: str
    consumers: Ints
    coefficients: Floats  # consumers x terms
    means: Floats
    r_squared: Floats
    p: Floats

    def satisfied(self, xy: Floats) -> Floats:
        """At each place, the share of consumers who would like it more than their own average."""
        predicted = _design(xy, self.model) @ self.coefficients.T
        return (predicted > self.means + 1e-9).sum(axis=1) / max(len(self.means), 1)


def regressions(xy: Floats, liking: Floats, model: str) -> Models:
    """`liking` is products x consumers. Each is fitted to the products that they scored."""
    consumers = np.flatnonzero(np.nanmax(liking, axis=0) > np.nanmin(liking, axis=0))
    known, means = ~np.isnan(liking[:, consumers].T), np.nanmean(liking[:, consumers], axis=0)
    deviations, design = np.nan_to_num(liking[:, consumers] - means).T, _design(xy, model)
    sizes = np.linalg.norm(design, axis=0)
    sizes[sizes == 0] = 1
    own = known[:, :, None] * design / sizes
    coefficients = (np.linalg.pinv(own, 1e-9) @ deviations[:, :, None])[:, :, 0]
    total = (deviations**2).sum(axis=1)
    explained = np.minimum(((own @ coefficients[:, :, None]) ** 2).sum(axis=(1, 2)), total)
    rank = np.linalg.matrix_rank(own, 1e-9)
    p = f_tests(explained, rank - 1.0, total - explained, known.sum(axis=1) - rank)[1]
    coefficients = coefficients / sizes
    coefficients[:, 0] += means
    return Models(model, consumers, coefficients, means, explained / total, p)


def mean_drop(liking: Floats, off: Bools, right: Bools, consumers: Ints) -> tuple[float, float]:
    """Mean liking of the `right` servings less that of the `off` ones, and its p.

    One consumer's servings are not independent, so the error is clustered by consumer.
    """
    from scipy.special import stdtr

    if not off.any() or not right.any():
        return np.nan, np.nan
    means = liking[right].mean(), liking[off].mean()
    parts = (liking - means[0]) * right / right.sum() - (liking - means[1]) * off / off.sum()
    people, drop = len(np.unique(consumers[off | right])), float(means[0] - means[1])
    # A handful of people on one side make the clustered error far too small.
    fewest = min(len(np.unique(consumers[side])) for side in (off, right))
    variance = (np.bincount(consumers, parts) ** 2).sum() * people / max(people - 1, 1)
    if fewest < 5 or variance == 0:
        return drop, np.nan
    return drop, float(2 * stdtr(fewest - 1, -abs(drop) / np.sqrt(variance)))


def _design(xy: Floats, model: str) -> Floats:
    x, y = xy.T
    terms = {"x": x, "y": y, "x² + y²": x**2 + y**2, "x²": x**2, "y²": y**2, "xy": x * y}
    return np.column_stack([terms.get(name, np.ones(len(x))) for name in TERMS[model]])
