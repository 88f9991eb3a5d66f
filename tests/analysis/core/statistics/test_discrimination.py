"""Against sensR's figures, SciPy, and tasters who are simulated sample by sample."""

import numpy as np
import pytest
from scipy import stats

from analysis.core.statistics import discrimination as exact
from analysis.core.statistics.discrimination import PROTOCOLS


def test_the_figures_of_sensr():
    tetrad, triangle = PROTOCOLS["tetrad"], PROTOCOLS["triangle"]
    assert tetrad.d_prime(10 / 15) == pytest.approx(1.5878, abs=1e-4)
    assert tetrad.error(10 / 15, 15) == pytest.approx(0.4193, abs=1e-4)
    assert exact.power(50, 1 / 3, tetrad.right(1), 0.05) == pytest.approx(0.731897, abs=1e-6)
    assert exact.people_needed(1 / 3, tetrad.right(1), 0.05, 0.9) == 82
    assert exact.at_least(60, 100, 1 / 3) == pytest.approx(4.32402e-08, rel=1e-5)
    assert triangle.d_prime(0.6) == pytest.approx(1.9756, abs=1e-4)
    assert exact.at_most(26, 75, triangle.share_right(0.2)) == pytest.approx(0.02377, abs=1e-5)


@pytest.mark.parametrize("d", [0, 0.7, 2.5])
def test_each_function_is_what_simulated_tasters_get_right(d):
    a, b, c, e = np.random.default_rng(0).normal(size=(4, 400_000))
    odd, second = c + d, e + d
    right = {
        "2-afc": odd > a,
        "3-afc": odd > np.maximum(a, b),
        "duo-trio": abs(a - b) < abs(a - odd),
        "triangle": abs(a - b) < np.minimum(abs(a - odd), abs(b - odd)),
        "tetrad": (np.maximum(a, b) < np.minimum(odd, second))
        | (np.minimum(a, b) > np.maximum(odd, second)),
    }
    for name, protocol in PROTOCOLS.items():
        assert protocol.right(d) == pytest.approx(right[name].mean(), abs=0.003), name
        assert protocol.d_prime(protocol.right(d)) == pytest.approx(d, abs=1e-6), name


@pytest.mark.parametrize(("right", "trials"), [(0, 9), (1, 9), (14, 36), (35, 36), (12, 12)])
def test_tails_and_bounds_are_scipys(right, trials):
    for ours, side in ((exact.at_least, "greater"), (exact.at_most, "less")):
        theirs = stats.binomtest(right, trials, 1 / 3, alternative=side).pvalue
        assert ours(right, trials, 1 / 3) == pytest.approx(theirs)
    interval = stats.binomtest(right, trials).proportion_ci(0.95)
    assert exact.bounds(right, trials, 0.025) == pytest.approx(tuple(interval))


@pytest.mark.parametrize(("null", "true"), [(1 / 3, 0.5), (0.5, 1 / 3), (0.5, 0.55), (0.9, 0.5)])
def test_the_people_needed_are_the_first_number_that_a_plain_search_finds(null, true):
    def power(count):
        right = np.arange(count + 1)
        tails = stats.binom.sf(right - 1, count, null), stats.binom.cdf(right, count, null)
        return stats.binom.pmf(right, count, true)[tails[true < null] <= 0.05].sum()

    needed = int(exact.people_needed(null, true, 0.05, 0.8))
    assert power(needed) >= 0.8 > max(map(power, range(max(needed - 150, 1), needed)))
    assert np.isnan(exact.people_needed(0.5, 0.5001, 0.05, 0.8))


def test_repeats_recover_a_planted_correlation_and_count_copies_once():
    random = np.random.default_rng(0)
    trials = random.integers(2, 9, 4000)
    right = random.binomial(trials, random.beta(2, 1, 4000))  # gamma is 1 / (2 + 1 + 1)
    assert exact.repeats(right, trials).gamma == pytest.approx(0.25, abs=0.02)
    copies = exact.repeats(np.array([4.0, 0, 4, 4, 0]), np.full(5, 4.0))
    assert (copies.gamma, copies.inflation) == (1, 4)
    assert exact.repeats(np.array([1.0, 0, 1]), np.ones(3)).inflation == 1
