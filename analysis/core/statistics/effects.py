"""Tests of what divides the people or the products. Scores are people x products x sessions.

People's tastes make some differences between products vary more than others, which the usual F
overlooks. `cautious_p` allows for that, with Huynh and Feldt's degrees of freedom.
"""

from collections.abc import Sequence

import numpy as np

from analysis.core.arrays import Floats, Ints
from analysis.core.gaps import over_replicates
from analysis.core.statistics import anova
from analysis.core.statistics.anova import Means, Term
from analysis.core.statistics.mixed import between_people, product_means, product_test

UNTESTED = dict.fromkeys(("statistic", "p", "df", "error_df", "cautious_p"), np.nan)


def group_test(scores: Floats, groups: Ints) -> dict[str, float]:
    """Of group x product: the split-plot F, or Wald's where products lie between people."""
    cells = over_replicates(scores)
    met, labels = ~np.isnan(cells), np.unique(groups)
    if len(labels) < 2 or met.any(axis=0).sum() < 2:
        return UNTESTED
    if between_people(met):
        return _between_groups(cells, groups)
    one, product = np.ones((cells.shape[1], 1)), np.eye(cells.shape[1])
    parts = [cells[groups == label] for label in labels]
    each = [anova.residual(part[:, :, None], one, product) for part in parts]
    error = Term(sum(own.squares for own in each), sum(own.freedom for own in each))
    effect = anova.residual(cells[:, :, None], one, product).beyond(error)
    residuals = np.vstack([_residuals(part) for part in parts])
    share = _sphericity(residuals, int(met.any(axis=0).sum()) - 1, len(cells) - len(labels))
    return _tested(effect, error, share)


def level_test(scores: Floats, groups: Ints, means: Floats) -> tuple[float, float]:
    """F and p of whether some groups score higher throughout."""
    levels = np.nanmean(over_replicates(scores) - means, axis=1)
    _, codes, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    within = levels - (np.bincount(codes, levels) / sizes)[codes]
    error = Term(float(within @ within), len(levels) - len(sizes))
    return anova.f_test(Term(len(levels) * levels.var(), len(levels) - 1).beyond(error), error)


def term_contrasts(term: Sequence[Ints], others: Sequence[Sequence[Ints]]) -> Floats:
    """Products x contrasts: what a factor or an interaction adds to the other terms (type II)."""
    rest = np.column_stack([np.ones(len(term[0])), *map(_indicators, others)])
    return _beyond(_indicators(term), rest)


def term_test(scores: Floats, means: Means, contrasts: Floats) -> dict[str, float]:
    """Of these contrasts between the products, against their own interaction with the people."""
    cells = over_replicates(scores)
    if not contrasts.shape[1] or np.isnan(means.covariance).any():
        return UNTESTED
    if means.doubts is not None or len(cells) == 1:
        return _wald(means, contrasts)
    inverse = np.linalg.pinv(anova.within_information(~np.isnan(cells)), 1e-10, hermitian=True)
    sizes, turn = np.linalg.eigh(contrasts.T @ inverse @ contrasts)
    white, count = contrasts @ turn / np.sqrt(sizes), contrasts.shape[1]
    # Each person's pull on the estimates, whose spread is their error even with gaps.
    pulls, products = _residuals(cells) @ inverse @ white, int((~np.isnan(means.values)).sum())
    variance = (pulls**2).sum() / count * (means.freedom + products - 1) / means.freedom
    freedom = max(round(means.freedom * count / (products - 1)), 1)
    effect = Term(float(((np.nan_to_num(means.values) @ white) ** 2).sum()), count)
    tiny = 1e-20 * np.nansum(cells**2)
    effect = effect if effect.squares > tiny else Term(0.0, count)
    error = Term(variance * freedom * (variance > tiny), freedom)
    return _tested(effect, error, _sphericity(pulls, count, len(cells) - 1))


def _residuals(cells: Floats) -> Floats:
    """Of product + person; 0 in a gap."""
    met = ~np.isnan(cells)
    own = np.nan_to_num(cells - np.nanmean(cells, axis=1, keepdims=True))
    inverse = np.linalg.pinv(anova.within_information(met), 1e-10, hermitian=True)
    left = cells - inverse @ own.sum(axis=0)
    return np.nan_to_num(left - np.nanmean(left, axis=1, keepdims=True))


def _sphericity(residuals: Floats, contrasts: int, freedom: int) -> float:
    products = residuals.T @ residuals
    seen = np.trace(products) ** 2 / ((products**2).sum() or 1)  # Box's epsilon x contrasts
    if seen >= freedom - 1e-9 or not seen:
        return 1.0
    return float(np.clip(((freedom + 1) * seen - 2) / (freedom - seen), 1, contrasts) / contrasts)


def _tested(effect: Term, error: Term, share: float) -> dict[str, float]:
    statistic, p = anova.f_test(effect, error)
    fewer = effect.squares, share * effect.freedom, error.squares, share * error.freedom
    cautious = np.fmax(anova.f_tests(*map(np.array, fewer))[1], p)
    found = {"statistic": statistic, "p": p, "df": effect.freedom, "error_df": error.freedom}
    return found | {"cautious_p": float(cautious)}


def _wald(means: Means, contrasts: Floats) -> dict[str, float]:
    found = product_test(means, contrasts)
    return found | {"cautious_p": found["p"]}


def _between_groups(cells: Floats, groups: Ints) -> dict[str, float]:
    """As if each group had products of its own."""
    members = groups[:, None] == np.unique(groups)
    apart = np.where(members[:, :, None], cells[:, None], np.nan).reshape(len(cells), -1)
    served = ~np.all(np.isnan(apart), axis=0)
    group, product = np.divmod(np.flatnonzero(served), cells.shape[1])
    contrasts = term_contrasts([group, product], [[group], [product]])
    if not contrasts.shape[1]:
        return UNTESTED
    return _wald(product_means(apart[:, served, None]), contrasts)


def _indicators(factors: Sequence[Ints]) -> Floats:
    cells = np.unique(np.column_stack(factors), axis=0, return_inverse=True)[1].ravel()
    return np.eye(cells.max() + 1)[cells]


def _beyond(columns: Floats, rest: Floats) -> Floats:
    left = columns - rest @ np.linalg.lstsq(rest, columns)[0]
    vectors, sizes, _ = np.linalg.svd(left, full_matrices=False)
    return vectors[:, sizes > 1e-8]
