"""Comparisons of products against SciPy and statsmodels."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats import contingency_tables
from statsmodels.stats.multitest import multipletests

from analysis.core.statistics import comparisons
from analysis.core.statistics.anova import Means, adjusted_means

TICKS = (np.random.default_rng(0).random((40, 5)) < [0.2, 0.3, 0.5, 0.5, 0.7]) * 1.0


def test_false_discovery_skips_what_was_not_tested():
    p = np.random.default_rng(0).random(30).round(1) ** 3
    adjusted = comparisons.false_discovery(np.insert(p, 4, np.nan))
    np.testing.assert_allclose(np.delete(adjusted, 4), multipletests(p, method="fdr_bh")[1])
    assert np.isnan(adjusted[4])


@pytest.mark.parametrize(("count", "freedom"), [(2, 1), (3, 4), (6, 140), (14, 1326), (60, 20)])
def test_the_studentised_range(count, freedom):
    q = np.array([0, 0.5, 2, 3.5, 5, 8, 30])
    expected = stats.studentized_range.sf(q, count, freedom)
    np.testing.assert_allclose(comparisons.range_tail(q, count, freedom), expected, atol=1e-5)


def test_tukey_kramer_with_unequal_sizes():
    random = np.random.default_rng(2)
    groups = [random.normal(mean, 1, size) for mean, size in ((0, 5), (1, 9), (1.2, 6), (3, 4))]
    variance = sum(len(group) * group.var() for group in groups) / 20
    errors = np.diag([variance / len(group) for group in groups])
    p = comparisons.tukey(Means(np.array([group.mean() for group in groups]), errors, 20))
    np.testing.assert_allclose(p, stats.tukey_hsd(*groups).pvalue[np.triu_indices(4, 1)], atol=1e-5)


def test_two_products_give_the_paired_t_test():
    scores = np.random.default_rng(3).normal([0, 0.6], size=(12, 2))
    means, paired = adjusted_means(scores[:, :, None]), stats.ttest_rel(*scores.T)
    assert comparisons.tukey(means) == pytest.approx([paired.pvalue], abs=1e-5)
    t, p = comparisons.against_average(means)
    assert (t[0], p[0]) == pytest.approx(tuple(paired))


def test_letters_start_from_the_highest():
    values = np.array([1, 4, 2, 3, np.nan])
    differ = np.array([abs(a - b) > 1.5 for a, b in combinations(values, 2)])
    assert comparisons.letters(values, differ) == ["c", "a", "bc", "ab", ""]


@pytest.mark.parametrize("seed", range(10))
def test_products_share_a_letter_unless_they_differ(seed):
    random = np.random.default_rng(seed)
    differ = random.random(28) < seed / 9
    letters = comparisons.letters(random.normal(size=8), differ)
    assert all(letters)
    assert [not set(a) & set(b) for a, b in combinations(letters, 2)] == differ.tolist()


def test_cochran():
    (q, freedom, z), expected = comparisons.cochran(TICKS), contingency_tables.cochrans_q(TICKS)
    assert (q, freedom) == pytest.approx((expected.statistic, expected.df))
    assert (z**2).sum() * 4 / 5 == pytest.approx(q)


def test_cochran_holds_its_level_in_an_incomplete_design():
    random, found = np.random.default_rng(0), []
    for _ in range(600):
        ticks = (random.random((60, 6)) < random.random((60, 1))) * 1.0
        ticks[random.random((60, 6)).argsort(axis=1) < 3] = np.nan
        found.append(comparisons.cochran(ticks)[:2])
    assert 0.025 < (stats.chi2.sf(*np.transpose(found)) <= 0.05).mean() < 0.075


def test_mcnemar_among_those_who_met_both():
    ticks = TICKS.copy()
    ticks[:9, 1] = np.nan
    expected = [
        contingency_tables.mcnemar(
            [[((a == i) & (b == j)).sum() for j in (0, 1)] for i in (0, 1)]
        ).pvalue
        for a, b in combinations(ticks.T, 2)
    ]
    np.testing.assert_allclose(comparisons.mcnemar(ticks), expected)
    assert comparisons.mcnemar(np.ones((5, 2))).tolist() == [1]


def classings(counts):
    return np.repeat(np.indices(np.shape(counts)).reshape(2, -1), np.ravel(counts), axis=1)


def test_chi_squared():
    counts = np.array([[20, 12, 9], [10, 18, 21]])
    residuals, p = comparisons.association(*classings(counts))
    assert p == pytest.approx(stats.chi2_contingency(counts).pvalue)
    np.testing.assert_allclose(residuals, contingency_tables.Table(counts).standardized_resids)


def test_small_tables_are_shuffled():
    counts = [[6, 2], [1, 7]]
    p = comparisons.association(*classings(counts))[1]
    assert p == pytest.approx(stats.fisher_exact(counts).pvalue, abs=0.01)


@pytest.mark.parametrize("counts", [[[20, 12], [10, 18]], [[6, 2], [1, 7]]])
def test_empty_classes_are_ignored(counts):
    first, second = classings(counts)
    assert (
        comparisons.association(first + 1, second)[1] == comparisons.association(first, second)[1]
    )
    assert comparisons.association(first * 0, second)[1] == 1
