"""The tests against naive versions, and their error rates on panels whose truth is known."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy import linalg

from analysis import analyze, read
from analysis.core.procrustes import turned_to
from analysis.core.statistics import bootstrap, permutation
from analysis.export.tables import result_json
from analysis.methods.registry import METHODS
from benchmarks import error_rates
from benchmarks.panels import configuration, panel_of, simulated, thinned
from tests.support import EXAMPLES, profile_of, random_tables

TABLES = random_tables(5, noise=2.5)


def units(tables):
    centred = tables - tables.mean(axis=1, keepdims=True)
    stack = centred @ centred.swapaxes(1, 2)
    return stack / np.linalg.norm(stack, axis=(1, 2), keepdims=True)


def test_the_swap_test_equals_really_swapping_the_products():
    found = analyze(profile_of(TABLES), resamples=1000).tables["product_pairs"]
    for (i, j), p in zip(combinations(range(8), 2), found["p"], strict=True):
        order = np.arange(8)
        order[[i, j]] = j, i
        statistics = []
        for swaps in product([False, True], repeat=7):
            total = units(np.where(np.reshape(swaps, (7, 1, 1)), TABLES[:, order], TABLES)).sum(0)
            statistics.append(((total - total[order][:, order]) ** 2).sum())
        assert p == np.mean(np.array(statistics) >= statistics[0] - 1e-9)


def test_holm():
    adjusted = permutation.holm(np.array([0.04, 0.01, 0.03, 0.005, 0.9]))
    np.testing.assert_allclose(adjusted, [0.09, 0.04, 0.09, 0.025, 0.9])


def test_many_pairs_can_still_pass_holm():
    tables = random_tables(0, assessors=30, products=16, noise=0.3)
    pairs = analyze(profile_of(tables), resamples=200).tables["product_pairs"]
    assert (pairs["p_holm"] <= 0.05).mean() > 0.9


def test_a_small_panel_is_told_its_limit():
    result = analyze(profile_of(random_tables(0, assessors=4, noise=0.1)), resamples=1000)
    assert result.tables["product_pairs"]["p"].min() == 1 / 8
    assert any("cannot fall below 0.12, so no pair can" in note for note in result.notes)


def test_rv_with_the_rest():
    stack, found = units(TABLES), analyze(profile_of(TABLES), resamples=20).tables["assessor_tests"]
    rest = stack[1:].sum(axis=0)
    assert found["rv_with_rest"].iloc[0] == pytest.approx(
        (stack[0] * rest).sum() / linalg.norm(rest)
    )


@pytest.mark.parametrize("method", ["statis", "mfa", "power-statis", "pta", "dual-statis"])
def test_a_bootstrap_draw_equals_analysing_the_resampled_panel(method):
    panel, entry = profile_of(TABLES), METHODS[method]
    own = {
        o.name: o.default
        for o in entry.options
        if o.name in ("scale", "table_norm", "similarity", "exponent")
    }
    compromise, picks = entry.fit(panel, **own).compromise, np.array([0, 0, 0, 2, 3, 3, 6])
    shares = compromise.redrawn(np.bincount(picks)[None] * 1.0)
    again = analyze(panel.resampled(assessors=picks), method).tables["scores"].to_numpy()[:, :2]
    ours = turned_to(bootstrap.refitted_scores(compromise, shares, 2), again)[0]
    np.testing.assert_allclose(ours, again, atol=1e-4 * np.abs(again).max())


def test_an_ellipse_has_the_shape_of_its_cloud():
    turn = np.array([[3**0.5, 1], [-1, 3**0.5]]) / 2
    cloud = np.random.default_rng(0).normal(size=(50_000, 1, 2)) * [3, 1] @ turn
    wanted = [3 * 5.991**0.5, 5.991**0.5, 30]
    np.testing.assert_allclose(bootstrap.ellipses(cloud, 100_000)[0], wanted, rtol=0.02)


def test_ellipses_cover_the_position_that_a_huge_panel_gives():
    random, inside = np.random.default_rng(0), []
    truth = configuration(random, 8)
    whole = analyze(simulated("profile", np.stack([truth] * 2000), 0.7, random)).tables["scores"]
    for _ in range(40):
        tables = analyze(
            simulated("profile", np.stack([truth] * 15), 0.7, random), resamples=200
        ).tables
        scores = tables["scores"].to_numpy()[:, :2]
        x, y = (turned_to(whole.to_numpy()[:, :2], scores) - scores).T
        length, width, degrees = tables["ellipses"].xs("total").xs("1-2").to_numpy().T
        off = (x + 1j * y) * np.exp(-1j * np.radians(degrees))
        inside += list((off.real / length) ** 2 + (off.imag / width) ** 2 <= 1)
    assert 0.88 < np.mean(inside) < 0.995


@pytest.mark.slow
@pytest.mark.parametrize("kind", error_rates.KINDS)
def test_error_rates_and_power(kind):
    """A quick cut of the benchmark, with room for its sampling error."""
    false, found = error_rates.rates((kind, (24, 8, 0), 30)).T
    assert np.nanmean(false) <= 0.08
    assert np.nanmax(false) <= 0.17
    pairs = (np.array(error_rates.TESTS) == "Pair of products") & (kind == "cata")
    assert np.nanmin(found[~pairs]) >= 0.3
    assert all(found[pairs] > 0.2)  # ticks have no swap test, and 24 people are few for McNemar's


@pytest.mark.slow
@pytest.mark.parametrize("designs", [2, 40])
def test_estimates_are_not_taken_for_agreement_or_segments(designs):
    """Half of every assessor's products are missing, and nothing differs."""
    random, agreed, differ, split = np.random.default_rng(0), [], [], []
    for _ in range(30):
        tables = random.normal(size=(40, 8, 5))
        unserved = random.random((designs // 2, 8)).argsort(axis=1) < 4
        tables[np.resize([unserved, ~unserved], (40, 8))] = np.nan
        panel = panel_of("profile", tables).pruned()
        result = analyze(panel, resamples=99)
        agreed.append(result.summary["consensus_p"])
        differ += list(result.tables["product_pairs"]["p"])
        split.append(analyze(panel, "clustatis", resamples=99, refits=0).summary["clusters_p"])
    assert (np.array(differ) <= 0.05).mean() < 0.08
    assert max((np.array(p) <= 0.05).sum() for p in (agreed, split)) <= 4


@pytest.mark.slow
def test_noise_does_not_load_on_axes_that_its_estimates_made():
    random, p = np.random.default_rng(0), []
    for _ in range(60):
        panel = panel_of("profile", thinned(random.normal(size=(12, 8, 6)), 0.4, random))
        p.append(analyze(panel, resamples=99, dimensions=2).tables["attribute_ratio_p"])
    assert (np.array(p) <= 0.05).mean(axis=(0, 1)).max() <= 0.08


def test_noise_gets_a_warning():
    result = analyze(profile_of(np.random.default_rng(1).normal(size=(9, 8, 5)) + 9), resamples=500)
    assert result.summary["dimensions_above_noise"] == 0
    assert any("the map may be noise" in note for note in result.notes)


def test_a_sparse_map_keeps_the_tests_of_the_data_only():
    panel = profile_of(TABLES)
    plain, sparse = (analyze(panel, resamples=100, sparsity=s) for s in (0, 0.5))
    assert sparse.tables["product_pairs"].equals(plain.tables["product_pairs"])
    assert plain.tables.keys() - sparse.tables.keys() >= {"ellipses", "dimension_tests"}
    assert any("need sparsity 0" in note for note in sparse.notes)


def test_the_seed_fixes_the_result():
    panel = read(EXAMPLES / "simulated_napping.csv")
    first, again, other = (analyze(panel, resamples=100, seed=seed) for seed in (1, 1, 2))
    assert result_json(first) == result_json(again)
    assert not first.tables["ellipses"].equals(other.tables["ellipses"])


def test_clustatis_recommends_one_cluster_only_where_there_is_one():
    three = analyze(
        panel := read(EXAMPLES / "simulated_segments.csv"), "clustatis", resamples=200, refits=20
    )
    assert (three.options["clusters"], three.summary["clusters_p"] < 0.01) == (3, True)
    assert three.tables["cluster_stability"]["jaccard"].min() > 0.95
    others = three.tables["clusters"].query("cluster > 1").index.tolist()
    alone = panel.without(assessors=others)
    assert analyze(alone, "clustatis", resamples=200).options["clusters"] == 1
    forced = analyze(alone, "clustatis", resamples=200, refits=20, clusters=3)
    assert forced.tables["cluster_stability"]["jaccard"].max() < 0.75
