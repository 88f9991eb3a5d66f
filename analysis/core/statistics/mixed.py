"""Products that the assessors do not link are compared between people, by a mixed model.

Score = product + a random level for each assessor + error, fitted by REML, with Satterthwaite's
degrees of freedom.
"""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.gaps import known_mean
from analysis.core.statistics.anova import Means, adjusted_means, f_tests, within_information

# The share of a contrast's information that lies within assessors. Below this it would hang on
# the few who link two groups. One product in common among ten a person is still above it.
THIN = 0.08
LOG_RATIOS = (-12.0, 16.0)  # of the levels' variance to the error's


def linked_groups(met: Bools) -> Ints:
    """A number for each product, which it shares with those that chains of assessors link to it."""
    near, groups = (met * 1.0).T @ met > 0, np.arange(met.shape[1])
    while True:
        lowest = np.minimum(np.where(near, groups, len(groups)).min(axis=1), groups)
        if np.array_equal(lowest, groups):
            return np.unique(groups, return_inverse=True)[1]
        groups = lowest


def between_people(met: Bools) -> bool:
    """Whether some comparison of products rests wholly, or nearly so, on different people."""
    met = met[:, met.any(axis=0)]
    if met.all() or met.shape[1] < 2:
        return False
    roots = np.sqrt(met.sum(axis=0))
    return bool(np.linalg.eigvalsh(within_information(met) / np.outer(roots, roots))[1] < THIN)


def product_means(scores: Floats) -> Means:
    """Of assessors x products x sessions, by whichever model the design calls for."""
    met = ~np.all(np.isnan(scores), axis=2)
    if not between_people(met):
        return adjusted_means(scores)
    served, cells = met.any(axis=0), known_mean(scores, 2)
    found, places = _fitted(cells[:, served], met[:, served]), np.eye(len(served))[:, served]
    assert found.doubts is not None
    covariance, doubts = (places @ own @ places.T for own in (found.covariance, found.doubts))
    return Means(np.where(served, places @ found.values, np.nan), covariance, found.freedom, doubts)


def product_test(means: Means, basis: Floats | None = None) -> dict[str, float]:
    """Wald's F for any difference between the products, or for those in these columns."""
    known = ~np.isnan(means.values)
    if np.isnan(means.covariance).any():
        return {"statistic": np.nan, "p": np.nan, "df": known.sum() - 1, "error_df": 0}
    centring = np.diag(known * 1.0) - np.outer(known, known) / known.sum()
    basis = np.linalg.eigh(centring)[1][:, 1 - known.sum() :] if basis is None else basis
    variances, turn = np.linalg.eigh(basis.T @ means.covariance @ basis)
    contrasts = (basis @ turn).T
    each = means.freedoms(contrasts)
    expected = (each / (each - 2)).sum() if each.min() > 2 else 0
    freedom = 2 * expected / (expected - len(each)) if expected else each.min()
    tiny = 1e-20 * np.nanmax(means.values**2) or 1e-300
    found = (contrasts @ np.nan_to_num(means.values)) ** 2
    squares = (found * (found > tiny) / np.maximum(variances, tiny)).sum()
    statistic, p = f_tests(*map(np.array, (squares, len(each), freedom, freedom)))
    return {"statistic": float(statistic), "p": float(p), "df": len(each), "error_df": freedom}


@dataclass(frozen=True, eq=False)
class _Strata:
    """Each assessor's mean, and their departures from it, have independent errors."""

    within: Floats  # the cross-products of [products, score] within assessors
    means: Floats  # each assessor's mean of [products, score], times the root of their count
    counts: Floats

    def weighted(self, within: float, between: Floats) -> Floats:
        return within * self.within + self.means.T * between @ self.means


def _fitted(cells: Floats, met: Bools) -> Means:
    from scipy.optimize import minimize_scalar

    centre, counts = cells[met].mean(), met.sum(axis=1) * 1.0
    cells, freedom = (cells - centre) * met, int(met.sum() - met.shape[1])
    means = np.column_stack([met, cells.sum(axis=1)]) / np.sqrt(counts)[:, None]
    whole = np.diag([*met.sum(axis=0), (cells**2).sum()])
    whole[-1, :-1] = whole[:-1, -1] = cells.sum(axis=0)
    strata, tiny = _Strata(whole - means.T @ means, means, counts), 1e-12 * whole[-1, -1] or 1e-30

    def solved(ratio: float) -> tuple[Floats, Floats, float]:
        products = strata.weighted(1, 1 / (1 + counts * ratio))
        inverse = np.linalg.inv(products[:-1, :-1])
        effects = inverse @ products[:-1, -1]
        return effects, inverse, max(products[-1, -1] - effects @ products[:-1, -1], tiny)

    def deviance(log_ratio: float) -> float:
        _, inverse, squares = solved(ratio := np.exp(log_ratio))
        volume = np.log1p(counts * ratio).sum() - np.linalg.slogdet(inverse)[1]
        return float(freedom * np.log(squares) + volume)

    # With no degree of freedom within or between assessors, level and error cannot be told apart.
    groups, ratio = linked_groups(met).max() + 1, 0.0
    if groups < len(met) < freedom + groups:
        best = minimize_scalar(deviance, bounds=LOG_RATIOS, options={"xatol": 1e-7}).x
        ratio = float(np.exp(best)) if best > LOG_RATIOS[0] + 1 else 0.0
    effects, inverse, squares = solved(ratio)
    covariance = inverse * (squares / freedom if freedom else np.nan)
    if not ratio:
        doubts = covariance[None] * np.sqrt(2 / max(freedom, 1))
    else:
        doubts = _doubts(strata, ratio, inverse) * squares / freedom
    return Means(centre + effects, covariance, freedom, doubts)


def _doubts(strata: _Strata, ratio: float, inverse: Floats) -> Floats:
    """From REML's expected information on the two variances, for an error variance of 1."""
    counts = strata.counts
    totals, slopes = 1 + counts * ratio, ((1, np.ones_like(counts)), (0, counts))  # error, levels
    changes = [inverse @ strata.weighted(w, b / totals**2)[:-1, :-1] for w, b in slopes]
    information = np.zeros((2, 2))
    for i, j in np.ndindex(2, 2):
        within, between = slopes[i][0] * slopes[j][0], slopes[i][1] * slopes[j][1] / totals**2
        lost = 2 * inverse @ strata.weighted(within, between / totals)[:-1, :-1]
        everything = within * (counts - 1).sum() + between.sum()
        information[i, j] = (everything - np.trace(lost - changes[i] @ changes[j])) / 2
    sizes = np.sqrt(np.diagonal(information))
    values, vectors = np.linalg.eigh(information / np.outer(sizes, sizes))
    roots = vectors / np.sqrt(np.maximum(values, 1e-9)) / sizes[:, None]
    return np.tensordot(roots.T, np.stack(changes) @ inverse, axes=1)
