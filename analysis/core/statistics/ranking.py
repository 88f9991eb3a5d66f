"""Tests of ranks. A task is one person's ranking of some products, with NaN for the others."""

from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.statistics.anova import Means, f_tests
from analysis.core.statistics.comparisons import shuffled_totals

NORMAL = 10**7  # degrees of freedom at which Student's t is the normal distribution


class RankTest(NamedTuple):
    statistic: float
    p: float
    means: Means  # the higher the better; their differences are tested as those of rank sums are


def mid_ranks(values: Floats) -> Floats:
    """Within each row, from 1 for the lowest. Ties share the mean of their places."""
    below, same = np.zeros((2, *values.shape))
    for column in values.T:
        below += column[:, None] < values
        same += column[:, None] == values
    return np.where(np.isnan(values), np.nan, below + (same + 1) / 2)


def is_balanced(met: Bools) -> bool:
    """Whether tasks are equally large, and every two products meet equally often."""
    meetings = ((met * 1.0).T @ met)[np.triu_indices(met.shape[1], 1)]
    return not (np.ptp(meetings) or np.ptp(met.sum(axis=1)))


def rank_test(ranks: Floats, people: Ints) -> RankTest:
    """Friedman's statistic with ties, which is Durbin's in a balanced incomplete design.

    Both are the score test under shuffling within tasks, so that serves every design.
    """
    from scipy.special import bdtr, chdtrc

    deviations, spread, covariance = shuffled_totals(ranks)
    inverse, totals = np.linalg.pinv(covariance, 1e-10, hermitian=True), deviations.sum(axis=0)
    effects, count = inverse @ totals, int(np.linalg.matrix_rank(covariance, 1e-9))
    statistic = float(totals @ effects)
    expected = np.where(np.isnan(ranks), np.nan, effects)
    expected = np.nan_to_num(expected - np.nanmean(expected, axis=1, keepdims=True))
    own = np.zeros((people.max() + 1, ranks.shape[1]))
    np.add.at(own, people, deviations - spread[:, None] * expected)
    times, freedom = inflation(own, inverse, count) if len(own) < len(ranks) else (1.0, NORMAL)
    if not count:
        p = 1.0
    elif freedom != NORMAL:
        terms = statistic / times, count, freedom, freedom
        p = float(f_tests(*map(np.array, terms))[1])
    elif ranks.shape[1] == 2:  # the exact sign test
        wins = (ranks == 1).sum(axis=0)
        p = min(2 * float(bdtr(wins.min(), wins.sum(), 0.5)), 1.0)
    else:
        p = float(chdtrc(count, statistic))
    return RankTest(statistic, p, Means(-effects, inverse * times, freedom))


def inflation(own: Floats, inverse: Floats, count: int) -> tuple[float, int]:
    """How much one person's tasks being alike widens the variance, and its degrees of freedom.

    `own` has each person's part of the residual score.
    """
    if len(own) < 2 or not count:
        return 1.0, NORMAL
    times = ((own @ inverse) * own).sum() / count * len(own) / (len(own) - 1)
    return max(float(times), 1.0), (len(own) - 1) * count
