"""Comparisons between people, against statsmodels' mixed model and the textbook's special cases."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import mixedlm

from analysis.core.statistics import comparisons, mixed


def scores_of(groups, people=30, seed=0):
    """Assessors x products x one session; each has the products of one of the groups."""
    random, products = np.random.default_rng(seed), max(map(max, groups)) + 1
    scores = random.normal(5, 1, products) + random.normal(0, 1.2, (people, 1))
    scores = scores + random.normal(size=scores.shape)
    served = [np.isin(range(products), groups[who % len(groups)]) for who in range(people)]
    return np.where(served, scores, np.nan)[:, :, None]


def with_gaps(scores):
    scores[[0, 3, 4, 7], [0, 4, 1, 3]] = np.nan
    return scores


DESIGNS = {
    "two groups": scores_of([(0, 1, 2), (3, 4, 5)]),
    "unequal groups with gaps": with_gaps(scores_of([(0, 1, 2), (3, 4), (0, 1, 2)], 31)),
    "a group of one product": scores_of([(0, 1, 2), (3,)]),
    "one person links them": scores_of([(0, 1), (2, 3)] * 30 + [(1, 2)], 61),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_means_and_errors_as_statsmodels(name):
    scores = DESIGNS[name][:, :, 0]
    who, what = np.nonzero(~np.isnan(scores))
    table = pd.DataFrame({"y": scores[who, what], "what": what})
    fit = mixedlm("y ~ 0 + C(what)", table, groups=who).fit(reml=True, method="powell", ftol=1e-14)
    found = mixed.product_means(DESIGNS[name])
    np.testing.assert_allclose(found.values, fit.fe_params, rtol=1e-5)
    covariance = fit.scale * np.eye(len(who)) + fit.cov_re.iloc[0, 0] * (who[:, None] == who)
    design = fit.model.exog
    expected = np.linalg.inv(design.T @ np.linalg.solve(covariance, design))
    np.testing.assert_allclose(found.covariance, expected, rtol=1e-4, atol=1e-7)


def test_balanced_groups_have_the_degrees_of_freedom_of_a_split_plot():
    scores = DESIGNS["two groups"]
    groups = scores[::2, :3, 0], scores[1::2, 3:, 0]
    between = sum(3 * own.mean(axis=1).var() * 15 for own in groups) / 28
    within = sum(((own - own.mean(axis=0)).var(axis=1) * 3).sum() for own in groups) / 56
    parts = np.array([between / 3, within * 2 / 3])
    across = parts.sum() ** 2 / (parts**2 / [28, 56]).sum()
    contrasts = np.array([[1.0, -1, 0, 0, 0, 0], [1, 1, 1, -1, -1, -1], [1, 0, 0, -1, 0, 0]])
    found = mixed.product_means(scores).freedoms(contrasts)
    np.testing.assert_allclose(found, [56, 28, across], rtol=1e-5)


def test_one_product_each_is_a_one_way_analysis():
    scores = scores_of([(0,), (1,), (2,), (0,)], 41)
    groups = [column[~np.isnan(column)] for column in scores[:, :, 0].T]
    means, expected = mixed.product_means(scores), stats.f_oneway(*groups)
    test = mixed.product_test(means)
    assert (test["statistic"], test["p"]) == pytest.approx(tuple(expected))
    pairs = stats.tukey_hsd(*groups).pvalue[np.triu_indices(3, 1)]
    np.testing.assert_allclose(comparisons.tukey(means), pairs, atol=1e-5)


def test_only_designs_without_a_firm_link_are_compared_between_people():
    def between(groups):
        return mixed.between_people(~np.isnan(scores_of(groups)[:, :, 0]))

    assert between([(0, 1), (2, 3)])
    assert not between([(0, 1, 2, 6), (3, 4, 5, 6)])
    assert not between([(0, 1), (1, 2), (0, 2)])


def test_a_product_that_nobody_scored_changes_nothing():
    scores = DESIGNS["two groups"]
    more = mixed.product_means(np.concatenate([scores, np.full((30, 1, 1), np.nan)], axis=1))
    assert mixed.product_test(more) == pytest.approx(
        mixed.product_test(mixed.product_means(scores))
    )
    assert np.isnan(comparisons.tukey(more)).sum() == 6


def test_one_person_a_product_gives_means_and_no_test():
    means = mixed.product_means(scores := scores_of([(0,), (1,)], 2))
    np.testing.assert_allclose(means.values, np.diagonal(scores[:, :, 0]))
    assert np.isnan([mixed.product_test(means)["p"], *comparisons.tukey(means)]).all()
