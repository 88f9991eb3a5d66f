"""Stability of a sparse selection, subspaces of assessors, and COVSTATIS."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis import analyze, read
from analysis.core.clustering.subspaces import adjusted_rand
from data.simulate import QUESTIONS, planted_segments
from tests.support import EXAMPLES, names, panel_of, profile_of, random_tables, study_rows


@pytest.fixture
def random():
    return np.random.default_rng(0)


def survey(answers):
    return panel_of(
        pd.DataFrame(answers, names("R", len(answers)), names("Q", 12)).to_csv(), kind="categorical"
    )


def test_planted_items_are_stable_and_noise_is_not(random):
    options = {"sparsity": 0.45, "resamples": 40}
    planted = analyze(read(EXAMPLES / "simulated_questionnaire.csv"), **options)
    assert (planted.tables["stability"].loc[list(QUESTIONS)[:6]] > 0.9).all(axis=None)
    noise = analyze(survey(np.array(list("abc"))[random.integers(3, size=(240, 12))]), **options)
    assert noise.summary["stability"] < 0.75 < planted.summary["stability"]
    assert "rows drawn with replacement" in planted.notes[-1]


def test_planted_products_are_stable_when_assessors_are_resampled(random):
    signal = np.zeros((20, 10, 4))
    signal[:, 0, 0], signal[:, 1, 0] = 6, -6
    planted, noise = (
        analyze(
            panel_of(study_rows("distances", s + random.normal(size=s.shape))),
            sparsity=0.8,
            dimensions=1,
            resamples=50,
        )
        for s in (signal, 0 * signal)
    )
    assert planted.tables["stability"]["Dim 1"].iloc[:2].tolist() == [1, 1]
    assert noise.summary["stability"] < 0.7
    assert "assessors drawn with replacement" in planted.notes[-1]


def test_where_assessors_are_selected_products_are_left_out_in_turn(random):
    agreed = random.normal(size=(12, 9, 4))
    agreed[:3] += 5 * random.normal(size=(9, 1))
    options = {"sparsity": 0.72, "dimensions": 1, "resamples": 100}
    planted = analyze(profile_of(agreed), "statis", **options)
    noise = [
        analyze(profile_of(t), "statis", **options) for t in random.normal(size=(12, 12, 9, 4))
    ]
    assert planted.tables["stability"]["Dim 1"].iloc[:3].tolist() == [1, 1, 1]
    assert np.mean([result.summary["stability"] for result in noise]) < 0.8
    assert planted.notes[-1] == "Stability is from 9 refits, each without one product."


def test_resampling_is_seeded():
    panel = read(EXAMPLES / "simulated_cata.csv")
    runs = [
        analyze(panel, sparsity=0.6, row_sparsity=0.4, resamples=20, seed=s).tables
        for s in (1, 1, 2)
    ]
    assert runs[0]["row_stability"].equals(runs[1]["row_stability"])
    assert not runs[0]["stability"].equals(runs[2]["stability"])


def test_subspaces_recover_planted_segments():
    result = analyze(read(EXAMPLES / "simulated_segments.csv"), "statis-subspaces")
    clusters = result.tables["clusters"]["cluster"]
    assert result.options["subspaces"] == 3
    assert adjusted_rand(pd.crosstab(clusters, planted_segments()).to_numpy()) > 0.6
    assert result.tables["comparison"].to_numpy().sum() == 120
    assert_allclose(result.tables["weights"]["weight"].groupby(clusters).sum(), 1)


def test_one_subspace_is_the_ordinary_analysis():
    panel = read(EXAMPLES / "simulated_sorting.csv")
    whole = analyze(panel, "distatis-subspaces", subspaces=1).tables["cluster_scores"]
    assert_allclose(whole, analyze(panel, "distatis").tables["scores"], atol=1e-9)


def test_the_adjusted_rand_index():
    assert adjusted_rand(np.array([[0, 4], [3, 0]])) == 1
    assert adjusted_rand(np.array([[2, 0, 0], [0, 1, 1]])) == pytest.approx(4 / 7)


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("double_center", [False, True])
def test_covstatis_of_supplied_matrices_equals_that_of_the_profile(scale, double_center):
    tables, tastes = random_tables(2), names("Taste ", 5)
    rows = [
        row
        for k, table in enumerate(tables)
        for row in (
            [f"J{k}", *tastes],
            *([t, *c] for t, c in zip(tastes, np.cov(table.T), strict=True)),
        )
    ]
    options = {"scale": scale, "double_center": double_center}
    scores = analyze(profile_of(tables), "covstatis", **options).tables["scores"]
    assert_allclose(analyze(panel_of(rows), **options).tables["scores"], scores, atol=1e-9)
    assert np.allclose(scores.sum(), 0) == double_center


def test_sparse_distatis_loses_the_barycentre_of_the_partial_scores():
    panel = read(EXAMPLES / "simulated_sorting.csv")
    for sparsity in (0, 0.5):
        tables = analyze(panel, sparsity=sparsity).tables
        mean = np.tensordot(
            tables["weights"]["weight"], tables["partial_scores"].to_numpy().reshape(30, 12, -1), 1
        )
        assert np.allclose(mean, tables["scores"], atol=1e-3) == (sparsity == 0)


@pytest.mark.parametrize("method", ["statis", "mfa"])
def test_keeping_fewer_attributes_drops_each_for_everyone_within_the_same_bound(method):
    random = np.random.default_rng(0)
    truth = random.normal(size=(8, 2)) @ [[3, 3, 0, 0, 0, 0], [0, 0, 2, 2, 0, 0]]
    panel = profile_of(10 + truth + random.normal(size=(9, 8, 6)))
    result = analyze(panel, method, sparsity=0.72, keep="attributes")
    vectors = result.tables["column_vectors"]
    norms = (vectors**2).groupby(level="attribute").sum() ** 0.5
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(2), atol=1e-8)
    assert (norms.sum() <= 1 + 0.28 * (6**0.5 - 1) + 1e-8).all()
    np.testing.assert_allclose(result.tables["selection"], norms, atol=1e-12)
    assert {frozenset(own.nlargest(2).index) for _, own in norms.items()} == {
        frozenset({"Taste 1", "Taste 2"}),
        frozenset({"Taste 3", "Taste 4"}),
    }
    assert not norms.loc[["Taste 5", "Taste 6"]].any(axis=None)
    whole = analyze(panel, method, keep="attributes").tables["scores"]
    assert whole.equals(analyze(panel, method).tables["scores"])
