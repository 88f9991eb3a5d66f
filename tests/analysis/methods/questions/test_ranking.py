"""Friedman's and Durbin's tests, and the worths of best-worst and paired choices."""

from itertools import combinations, permutations

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from analysis import PanelError, analyze
from analysis.core.statistics.ranking import mid_ranks, rank_test
from analysis.core.statistics.worths import worths
from tests.consumer_tests import long_scores, read_rows
from tests.support import panel_of

# Their sums are those of the example in ISO 8587: 17, 31, 32, 23 and 17.
ROWS = "54312 15342 34152 13542 14523 43512 14532 14532"
RANKS = np.array([list(map(float, row)) for row in ROWS.split()])


def ranked(ranks, **options):
    return analyze(read_rows(long_scores(ranks, "Preference rank"), kind="ranking"), **options)


def chosen(sets, truth, seed=0):
    """Ranks drawn from the model itself."""
    values = truth + np.random.default_rng(seed).gumbel(size=(len(sets), len(truth)))
    served = np.array([np.isin(range(len(truth)), own) for own in sets])
    return mid_ranks(np.where(served, -values, np.nan))


def test_the_standards_example():
    found = ranked(RANKS)
    assert found.tables["ranks"]["sum"].tolist() == [17, 31, 32, 23, 17]
    expected = {"friedman": 10.6, "ranking_p": 0.03145, "least_difference": 12.396}
    assert dict(found.summary) == pytest.approx(expected, rel=1e-4)
    assert found.tables["ranks"]["letters"].tolist() == ["a", "b", "b", "ab", "a"]
    assert any("1 was taken as the best" in note for note in found.notes)


def test_the_other_end_can_be_the_best():
    found = ranked(6 - RANKS, best="highest")
    assert found.tables["ranks"].equals(ranked(RANKS).tables["ranks"])
    assert any("its highest number is the best" in note for note in found.notes)


def test_liking_is_ranked_with_its_ties_and_the_highest_is_best():
    scores = np.random.default_rng(0).normal([5, 7, 6, 5], 1.3, (25, 4)).round()
    found = analyze(read_rows(long_scores(scores)), "ranking")
    theirs = stats.friedmanchisquare(*scores.T)
    assert (found.summary["friedman"], found.summary["ranking_p"]) == pytest.approx(tuple(theirs))
    assert found.tables["ranks"]["mean"].idxmin() == "P1"


def test_a_balanced_incomplete_design_has_durbins_statistic():
    ranks = chosen(list(combinations(range(5), 3)) * 3, np.linspace(1, -1, 5))
    found, (t, k, r, together) = ranked(ranks), (5, 3, 18, 9)
    squares = ((np.nansum(ranks, axis=0) - r * (k + 1) / 2) ** 2).sum()
    assert found.summary["friedman"] == pytest.approx(
        12 * (t - 1) * squares / (r * t * (k * k - 1))
    )
    least = stats.norm.isf(0.025) * np.sqrt((k + 1) * (r * k - r + together) / 6)
    assert found.summary["least_difference"] == pytest.approx(least)
    assert any("Durbin" in note for note in found.notes)


def test_leaving_a_product_out_closes_its_place():
    panel = read_rows(long_scores(RANKS, "Preference rank"), kind="ranking").without(
        products=["P0"]
    )
    expected = stats.friedmanchisquare(*RANKS[:, 1:].T).statistic
    assert analyze(panel).summary["friedman"] == pytest.approx(expected)


def test_paired_preference_is_the_sign_test():
    rows = [["Consumer", "Preferred"], *([f"C{n}", "New" if n < 60 else "Old"] for n in range(100))]
    found = analyze(panel_of(rows))
    assert found.summary["ranking_p"] == pytest.approx(stats.binomtest(60, 100).pvalue)
    assert found.tables["ranks"]["worth_percent"].tolist() == pytest.approx([60, 40])
    assert set(found.tables["ranks"]["letters"]) == {"a"}


def test_bradley_terry_is_a_logistic_regression():
    pairs = [pair for n, pair in enumerate(combinations(range(4), 2)) for _ in range(8 + 3 * n)]
    ranks = chosen(pairs, np.array([0.8, 0, 0.2, -1]))
    design = np.array([np.eye(4)[a] - np.eye(4)[b] for a, b in pairs])[:, 1:]
    theirs = sm.Logit([row[a] == 1 for row, (a, _) in zip(ranks, pairs, strict=True)], design).fit(
        disp=0
    )
    ours, first = worths(ranks, np.arange(len(ranks))).logarithms, np.eye(4)[1:] - np.eye(4)[0]
    np.testing.assert_allclose(first @ ours.values, theirs.params, atol=1e-7)
    np.testing.assert_allclose(first @ ours.covariance @ first.T, theirs.cov_params(), atol=1e-7)


def test_best_and_worst_sum_over_every_order_of_the_rest():
    ranks = chosen(list(combinations(range(5), 4)) * 5, np.linspace(1, -1, 5))
    ranks[(ranks == 2) | (ranks == 3)] = 2.5

    def loss(free):
        worth, total = np.exp([0, *free]), 0
        for row in ranks:
            middles = permutations(np.flatnonzero(row == 2.5))
            orders = (worth[[np.nanargmin(row), *own, np.nanargmax(row)]] for own in middles)
            total -= np.log(sum((own / own[::-1].cumsum()[::-1]).prod() for own in orders))
        return total

    ours = worths(ranks, np.arange(len(ranks))).logarithms.values
    theirs = optimize.minimize(loss, np.zeros(4), jac="3-point", tol=1e-8).x
    np.testing.assert_allclose(ours[1:] - ours[0], theirs, atol=1e-5)


def test_a_product_that_never_loses_has_a_finite_worth_and_a_warning():
    found = ranked(chosen(list(combinations(range(4), 2)) * 6, np.array([30.0, 0, 0, 0])))
    assert found.tables["ranks"]["worth_percent"].idxmax() == "P0"
    assert found.tables["ranks"]["worth_percent"].max() < 99
    assert any("never won or never lost" in note for note in found.notes)


def test_one_persons_tasks_are_not_taken_for_several_peoples():
    random, people = np.random.default_rng(0), np.repeat(np.arange(20), 4)
    values = (
        2 * random.normal(size=(20, 4))[people] + random.normal(size=(80, 4)) for _ in range(200)
    )
    p = np.array(
        [[rank_test(mid_ranks(v), who).p for who in (people, np.arange(80))] for v in values]
    )
    assert (p[:, 0] <= 0.05).mean() <= 0.08 < 0.3 < (p[:, 1] <= 0.05).mean()


def test_sets_that_nobody_links_have_no_common_order():
    with pytest.raises(PanelError, match="no common order"):
        ranked(chosen([(0, 1, 2), (3, 4, 5)] * 6, np.zeros(6)))


def test_best_and_worst_may_be_words_in_one_column():
    ranks = chosen(list(combinations(range(5), 4)) * 12, np.linspace(1, -1, 5))
    rows = [["Respondent", "Set", "Product", "Choice"]] + [
        [
            f"R{task // 3}",
            task % 3 + 1,
            f"Tea {at}",
            {1: "Best", 4: "Worst"}.get(ranks[task, at], ""),
        ]
        for task, at in np.argwhere(~np.isnan(ranks))
    ]
    odd = next(row for row in rows if row[3] == "Best")
    odd[3] = "best."
    found = analyze(panel_of(rows)).tables["ranks"].sort_index()
    ranks[(ranks == 2) | (ranks == 3)] = 2.5
    np.testing.assert_allclose(found["sum"], np.nansum(ranks, axis=0))
