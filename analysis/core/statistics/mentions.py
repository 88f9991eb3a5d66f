"""Tests of many rare terms at once, from terms x people x products, with NaN where not served."""

import numpy as np

from analysis.core.arrays import Floats
from analysis.core.decomposition import divide


def term_tests(uses: Floats) -> tuple[Floats, Floats]:
    """Each term's Cochran's Q and p; chi-squared where most people had one product."""
    from scipy.special import chdtrc

    met, said = ~np.isnan(uses[0]) * 1.0, np.nan_to_num(uses)
    if not _within_people(met):
        bases, share = met.sum(axis=0), said.sum(axis=(1, 2))[:, None] / met.sum()
        squares = divide((said.sum(axis=1) - share * bases) ** 2, bases * share * (1 - share))
        statistic, freedom = squares.sum(axis=1), np.full(len(uses), np.count_nonzero(bases) - 1)
    else:
        sizes, totals = met.sum(axis=1), said.sum(axis=2)
        spread = divide(totals - totals**2 / sizes, sizes - 1 + 0 * totals)
        patterns, which = np.unique(met, axis=0, return_inverse=True)
        pooled = np.stack([np.bincount(which.ravel(), own) for own in spread])
        covariance = -(patterns.T * (pooled / patterns.sum(axis=1))[:, None]) @ patterns
        covariance += (pooled @ patterns)[:, None] * np.eye(met.shape[1])
        values, vectors = np.linalg.eigh(covariance)
        along = np.einsum("tp,tpk->tk", said.sum(axis=1) - totals / sizes @ met, vectors)
        statistic = divide(along**2, values * (values > 1e-9)).sum(axis=1)
        freedom = (values > 1e-9).sum(axis=1)
    return statistic, np.where(freedom > 0, chdtrc(np.maximum(freedom, 1), statistic), 1.0)


def excesses(uses: Floats) -> tuple[Floats, Floats]:
    """Terms x products: the count that chance would give, and the p of so many or more.

    The tails are binomial, as a normal one is far too thin for a term that five people used.
    """
    from scipy.special import bdtrc

    met, said = ~np.isnan(uses[0]) * 1.0, np.nan_to_num(uses)
    counts = said.sum(axis=1)
    if not _within_people(met):
        tries = counts.sum(axis=1, keepdims=True) + 0 * counts
        expected, sure = tries * met.sum(axis=0) / met.sum(), 0 * counts
    else:  # who used it for all their products, or for none, says nothing of which it fits
        shares = said.sum(axis=2) / met.sum(axis=1)
        sure, partly = (shares == 1) @ met, (shares > 0) & (shares < 1)
        tries, expected = partly @ met, shares @ met
    chance = divide(expected - sure, tries).clip(0, 1)
    beyond = (counts - sure).round()
    p = bdtrc(np.maximum(beyond - 1, 0), tries.round().astype(int), chance)
    return expected, np.where(beyond > 0, p, 1.0)


def _within_people(met: Floats) -> bool:
    return bool(np.median(met.sum(axis=1)) > 1)
