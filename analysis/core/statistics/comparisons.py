"""Comparisons of products on one attribute, and what keeps many of them honest."""

from functools import cache
from string import ascii_letters

import numpy as np

from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.decomposition import divide
from analysis.core.statistics.anova import Means

SHUFFLES = 4000


def false_discovery(p: Floats) -> Floats:
    """Benjamini and Hochberg's adjustment. NaN is no test, and stays."""
    order = np.argsort(p, kind="stable")[: int((~np.isnan(p)).sum())]
    adjusted, scaled = np.full(len(p), np.nan), p[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def tukey(means: Means) -> Floats:
    """The Tukey-Kramer p of each pair of products, in the order of `np.triu_indices`."""
    t, freedoms = contrast_tests(means, _pairs(len(means.values)))
    count, p = int((~np.isnan(means.values)).sum()), np.full(len(t), np.nan)
    freedoms = freedoms.round(1)
    for freedom in np.unique(freedoms[~np.isnan(t)]):
        own = freedoms == freedom
        p[own] = range_tail(np.abs(t[own]) * np.sqrt(2), count, freedom)
    return p


def plain_pairs(means: Means) -> Floats:
    """Student's p of each pair, which makes no allowance for their number."""
    return _student(*contrast_tests(means, _pairs(len(means.values))))


def against_average(means: Means) -> tuple[Floats, Floats]:
    """Student's t and p of each product against the average of them all."""
    known = ~np.isnan(means.values)
    t, freedoms = contrast_tests(means, np.eye(len(known)) - known / known.sum())
    return t, _student(t, freedoms)


def range_tail(q: Floats, count: int, freedom: float) -> Floats:
    """The studentised range's upper tail, to about 1e-5; SciPy's takes seconds for a study."""
    return studentised_tail(q, *_normal_range(count), freedom)


def studentised_tail(q: Floats, widths: Floats, tail: Floats, freedom: float) -> Floats:
    """Of a statistic over an estimated spread, from its tail where the spread is known."""
    from scipy.special import chdtri

    ends = np.log(chdtri(freedom, np.array([1 - 1e-10, 1e-10])) / freedom) / 2
    logs = np.linspace(ends[0], ends[1], 400)
    weights = np.exp(freedom * (logs - (np.exp(2 * logs) - 1) / 2))
    return np.interp(q[:, None] * np.exp(logs), widths, tail) @ weights / weights.sum()


def letters(values: Floats, differ: Bools) -> list[str]:
    """Products share a letter unless they differ, with "a" for the highest. `differ` is by pair."""
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        return [""] * len(values)
    groups = {frozenset(known.tolist())}
    for i, j in np.column_stack(np.triu_indices(len(values), 1))[differ].tolist():
        if broken := {group for group in groups if i in group and j in group}:
            groups -= broken
            parts = {group - {gone} for group in broken for gone in (i, j)}
            groups |= {part for part in parts if not any(part < group for group in groups | parts)}
    ranks = np.argsort(np.argsort(-np.round(values, 9), kind="stable"))
    ordered = sorted(groups, key=lambda group: sorted(ranks[list(group)]))
    names = [ascii_letters[n % 52] + "'" * (n // 52) for n in range(len(ordered))]
    return [
        "".join(name for name, group in zip(names, ordered, strict=True) if product in group)
        for product in range(len(values))
    ]


def cochran(ticks: Floats) -> tuple[float, int, Floats]:
    """Q, its degrees of freedom, and each product's z, from assessors x products.

    It is the score test under shuffling within assessors, so products that some were not served,
    and ticks averaged over replicates, need no special case.
    """
    deviations, _, covariance = shuffled_totals(ticks)
    totals, freedom = deviations.sum(axis=0), int(np.linalg.matrix_rank(covariance, 1e-9))
    q = totals @ np.linalg.pinv(covariance, 1e-10, hermitian=True) @ totals
    return float(q), freedom, divide(totals, np.sqrt(np.maximum(np.diagonal(covariance), 0)))


def shuffled_totals(rows: Floats) -> tuple[Floats, Floats, Floats]:
    """Each row's deviations and variance, and the covariance of the totals if rows are shuffled."""
    met = ~np.isnan(rows)
    deviations = np.nan_to_num(rows - np.nanmean(rows, axis=1, keepdims=True))
    spread = (deviations**2).sum(axis=1) / np.maximum(met.sum(axis=1) - 1, 1)
    return deviations, spread, np.diag(spread @ met) - met.T * (spread / met.sum(axis=1)) @ met


def mcnemar(ticks: Floats) -> Floats:
    """The exact p of each pair, among the assessors who met both."""
    from scipy.special import bdtr

    first, second = np.triu_indices(ticks.shape[1], 1)
    more, fewer = (
        (ticks[:, a] > ticks[:, b]).sum(axis=0) for a, b in ((first, second), (second, first))
    )
    return np.minimum(2 * bdtr(np.minimum(more, fewer), more + fewer, 0.5), 1)


def association(first: Ints, second: Ints) -> tuple[Floats, float]:
    """The adjusted residuals of two classings' cross table, and the p of its chi-squared.

    Where a cell expects fewer than five, p comes from seeded shuffles. Empty classes are ignored.
    """
    from scipy.special import chdtrc

    shape = first.max() + 1, second.max() + 1

    def crossed(other: Ints) -> Floats:
        return np.bincount(first * shape[1] + other, minlength=np.prod(shape)).reshape(shape) * 1.0

    counts = crossed(second)
    rows, columns = counts.sum(axis=1) / len(first), counts.sum(axis=0) / len(first)
    expected = len(first) * np.outer(rows, columns)
    statistic = divide((counts - expected) ** 2, expected).sum()
    freedom = (np.count_nonzero(rows) - 1) * (np.count_nonzero(columns) - 1)
    residuals = divide(counts - expected, np.sqrt(expected * np.outer(1 - rows, 1 - columns)))
    if expected[expected > 0].min() >= 5:
        return residuals, float(chdtrc(freedom, statistic)) if freedom else 1.0
    random = np.random.default_rng(0)
    drawn = np.stack([crossed(random.permutation(second)) for _ in range(SHUFFLES)])
    beyond = (divide((drawn - expected) ** 2, expected).sum(axis=(1, 2)) >= statistic - 1e-9).sum()
    return residuals, float(1 + beyond) / (1 + SHUFFLES)


def _pairs(count: int) -> Floats:
    first, second = np.triu_indices(count, 1)
    return np.eye(count)[first] - np.eye(count)[second]


def contrast_tests(means: Means, contrasts: Floats) -> tuple[Floats, Floats]:
    """Each row's t and its degrees of freedom. It is NaN if it has a product without a mean."""
    variances = ((contrasts @ means.covariance) * contrasts).sum(axis=1)
    t = _ratio(contrasts @ np.nan_to_num(means.values), np.sqrt(np.maximum(variances, 0)), means)
    return np.where((contrasts != 0) @ np.isnan(means.values), np.nan, t), means.freedoms(contrasts)


def _student(t: Floats, freedoms: Floats) -> Floats:
    from scipy.special import stdtr

    return 2 * stdtr(freedoms, -np.abs(t))


def _ratio(differences: Floats, errors: Floats, means: Means) -> Floats:
    """Finite where the assessors agree exactly, and zero where the means are equal."""
    tiny = 1e-9 * max(float(np.nanmax(np.abs(means.values))), 1e-9)
    return np.where(np.abs(differences) < tiny, 0, differences) / np.maximum(errors, tiny)


@cache
def _normal_range(count: int) -> tuple[Floats, Floats]:
    from scipy.special import ndtr

    widths, z = np.linspace(0, 14, 2801), np.linspace(-8.5, 8.5, 137)
    inside = (ndtr(z) - ndtr(z - widths[:, None])) ** (count - 1)
    density = np.exp(-(z**2) / 2)
    return widths, np.clip(1 - count * inside @ density / density.sum(), 0, 1)
