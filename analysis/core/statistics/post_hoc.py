"""Which means differ, by Tukey's test, the least significant difference or Dunnett's test."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Floats
from analysis.core.statistics.anova import Means
from analysis.core.statistics.comparisons import (
    contrast_tests,
    plain_pairs,
    range_tail,
    studentised_tail,
    tukey,
)
from analysis.core.statistics.testing import level

Shares = tuple[float, ...]


class Differences(NamedTuple):
    """Each product less the benchmark. All but the difference is NaN for the benchmark itself."""

    difference: Floats
    error: Floats
    p: Floats
    reach: Floats  # of the two-sided interval
    one_sided: Floats  # how far a one-sided bound lies from the difference
    freedoms: Floats


def pair_p(means: Means, test: str, benchmark: int | None) -> Floats:
    """In the order of `np.triu_indices`. Dunnett's leaves the other pairs to Tukey's."""
    if test == "lsd":
        return plain_pairs(means)
    p = tukey(means)
    if test == "dunnett" and benchmark is not None:
        pairs = np.triu_indices(len(means.values), 1)
        own = (pairs[0] == benchmark) | (pairs[1] == benchmark)
        p[own] = np.delete(against(means, benchmark, test).p, benchmark)
    return p


def against(means: Means, benchmark: int, test: str) -> Differences:
    """Tukey's test has no one-sided form, so under it such a bound is Dunnett's."""
    count = len(means.values)
    contrasts = np.eye(count) - np.eye(count)[benchmark]
    t, freedoms = contrast_tests(means, contrasts)
    covariance = contrasts @ means.covariance @ contrasts.T
    errors = np.sqrt(np.maximum(np.diagonal(covariance), 0))
    tested = ~np.isnan(t) & (np.arange(count) != benchmark)
    shares, freedoms = _common_shares(covariance[np.ix_(tested, tested)]), freedoms.round(1)
    p, reach, one_sided = np.full((3, count), np.nan)
    for freedom in np.unique(freedoms[tested]).tolist():
        own = tested & (freedoms == freedom)
        p[own] = _tail(test, shares, freedom, 2)(np.abs(t[own]))
        reach[own], one_sided[own] = (_critical(test, shares, freedom, s, level()) for s in (2, 1))

    difference, errors = means.values - means.values[benchmark], np.where(tested, errors, np.nan)
    return Differences(difference, errors, p, reach * errors, one_sided * errors, freedoms)


def _tail(test: str, shares: Shares, freedom: float, sides: int) -> Callable[[Floats], Floats]:
    from scipy.special import stdtr

    def student(t: Floats) -> Floats:
        return sides * stdtr(freedom, -t)

    def dunnett(t: Floats) -> Floats:
        largest = studentised_tail(t, *_largest_normal(shares, sides), freedom)
        return largest.clip(student(t), len(shares) * student(t))  # exact far out in the tail

    if test == "lsd" or len(shares) == 1:
        return student
    if test == "dunnett" or sides == 1:
        return dunnett
    return lambda t: range_tail(t * np.sqrt(2), len(shares) + 1, freedom)


@lru_cache(maxsize=1000)
def _critical(test: str, shares: Shares, freedom: float, sides: int, alpha: float) -> float:
    """It lies between Student's and Bonferroni's, and the tail's logarithm is nearly straight."""
    from scipy.special import stdtrit

    pairs = len(shares) * (len(shares) + 1) / 2
    low, high = (-stdtrit(freedom, alpha / sides / times) for times in (1, pairs))
    for _ in range(3 * (test != "lsd" and len(shares) > 1)):
        tried = np.linspace(low, high, 12)
        beyond = np.log(np.maximum(_tail(test, shares, freedom, sides)(tried), 1e-300) / alpha)
        middle, step = np.interp(0, -beyond, tried), tried[1] - tried[0]
        low, high = middle - step / 2, middle + step / 2
    return float(low if test == "lsd" else (low + high) / 2)


def _common_shares(covariance: Floats) -> Shares:
    """Numbers whose products are the differences' correlations, which come from the benchmark.

    That is exact in balanced and one-way designs, and otherwise Hsu's approximation.
    """
    sizes = np.sqrt(np.maximum(np.diagonal(covariance), 0))
    shares = np.full(len(sizes), np.sqrt(0.5))
    if len(sizes) > 1 and sizes.all():
        others = 1 - np.eye(len(sizes))
        correlations = covariance / np.outer(sizes, sizes) * others
        for _ in range(60):
            fitted = correlations @ shares / np.maximum(others @ shares**2, 1e-12)
            if np.abs(fitted - shares).max() < 1e-7:
                break
            shares = (shares + fitted.clip(0, 0.995)) / 2
    return tuple(np.sort(shares).round(5).tolist())


@lru_cache(maxsize=100)
def _largest_normal(shares: Shares, sides: int) -> tuple[Floats, Floats]:
    """The upper tail of the largest of so correlated normal variables, or of their sizes."""
    from scipy.special import ndtr

    widths, z = np.linspace(0, 8, 641), np.linspace(-7, 7, 85)
    inside = np.ones((len(widths), len(z)))
    for share, times in zip(*np.unique(shares, return_counts=True), strict=True):
        above, below = (
            ndtr((end - share * z) / np.sqrt(1 - share**2))
            for end in (widths[:, None], -widths[:, None])
        )
        inside *= (above - below * (sides == 2)) ** times
    density = np.exp(-(z**2) / 2)
    return widths, np.clip(1 - inside @ density / density.sum(), 0, 1)
