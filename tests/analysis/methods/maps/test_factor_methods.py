"""Identities and planted structures for STATIS, MFA, DISTATIS and PCA."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis import PanelError, analyze
from analysis.methods.run import sweep
from tests.support import panel_of, profile_of, random_tables, study_rows

TABLES = random_tables(3)
PANEL = profile_of(TABLES)


@pytest.mark.parametrize("scale", [False, True])
def test_pca_is_the_eigendecomposition_of_the_covariance_of_means(scale):
    means = TABLES.mean(axis=0)
    tables = analyze(PANEL, "pca", scale=scale).tables
    values, vectors = np.linalg.eigh(np.corrcoef(means.T) if scale else np.cov(means.T, ddof=0))
    assert_allclose(tables["eigenvalues"]["eigenvalue"], values[::-1])
    assert_allclose(np.abs(tables["loadings"].T @ vectors[:, ::-1]), np.eye(5), atol=1e-9)
    expected = np.corrcoef(means.T, tables["scores"].T)[:5, 5:]
    assert_allclose(tables["attribute_correlations"], expected, atol=1e-9)


@pytest.mark.parametrize("method", ["statis", "mfa", "pca"])
def test_contributions_and_squared_cosines_are_shares(method):
    tables = analyze(PANEL, method, dimensions=50).tables
    squares = tables["scores"] ** 2
    assert_allclose(tables["contributions"], squares / 8 / tables["eigenvalues"]["eigenvalue"])
    assert_allclose(tables["squared_cosines"], squares.div(squares.sum(axis=1), axis=0), atol=1e-12)
    assert tables["eigenvalues"]["percent"].sum() == pytest.approx(100)


def test_distatis_of_euclidean_distances_is_statis():
    distances = panel_of(study_rows("distances", TABLES))
    ours, theirs = analyze(distances), analyze(PANEL, "statis", table_norm="first_eigenvalue")
    for name in (
        "scores",
        "weights",
        "partial_scores",
        "squared_cosines",
        "assessor_contributions",
    ):
        assert_allclose(ours.tables[name], theirs.tables[name], atol=1e-9, err_msg=name)


def test_distances_can_be_given_already_squared():
    rows = study_rows("distances", TABLES)
    squares = [[cell if isinstance(cell, str) else cell**2 for cell in row] for row in rows]
    given = analyze(panel_of(squares), squared=True)
    assert_allclose(given.tables["scores"], analyze(panel_of(rows)).tables["scores"], atol=1e-9)


def test_distances_that_no_map_can_show_get_a_note():
    rows = [
        ["J", *"ABCD"],
        ["A", 0, 1, 1, 9],
        ["B", 1, 0, 1, 1],
        ["C", 1, 1, 0, 1],
        ["D", 9, 1, 1, 0],
    ]
    result = analyze(panel_of(rows), sparsity=0.3)
    assert any("negative eigenvalues" in note for note in result.notes)
    assert (result.tables["eigenvalues"]["eigenvalue"] > 0).all()


@pytest.mark.parametrize("sparsity", [0, 0.6])
def test_the_compromise_is_the_mean_of_the_partial_scores(sparsity):
    for method in ("statis", "mfa"):
        tables = analyze(PANEL, method, sparsity=sparsity).tables
        weights = tables["weights"]["weight"] if method == "statis" else np.full(7, 1 / 7)
        partial = tables["partial_scores"].to_numpy().reshape(7, 8, -1)
        assert_allclose(np.tensordot(weights, partial, 1), tables["scores"], atol=1e-9)


def test_replicates_are_averaged():
    noise = np.random.default_rng(0).normal(size=TABLES.shape).round(2)
    twice = study_rows("profile", TABLES + noise) + study_rows("profile", TABLES - noise)[1:]
    assert_allclose(analyze(panel_of(twice)).tables["scores"], analyze(PANEL).tables["scores"])


def test_napping_is_never_scaled():
    panel = panel_of(study_rows("napping", TABLES))
    asked = analyze(panel, "mfa", scale=True)
    assert asked.options["scale"] is False
    assert "The option scale does not apply to napping data." in asked.notes
    assert_allclose(
        asked.tables["scores"],
        analyze(profile_of(TABLES[..., :2]), "mfa", scale=False).tables["scores"],
    )


def test_a_flat_assessor_is_named_and_changes_nothing():
    flat = profile_of(np.concatenate([TABLES, np.full((1, 8, 5), 0.1)]))
    for method in ("statis", "mfa"):
        result, plain = (analyze(panel, method, sparsity=0.5) for panel in (flat, PANEL))
        assert result.tables["weights"]["weight"]["Judge 8"] == 0
        assert any("Judge 8 told no products apart" in note for note in result.notes)
        assert result.summary == pytest.approx(dict(plain.summary))
        assert_allclose(result.tables["scores"], plain.tables["scores"], atol=1e-7)


def test_a_constant_column_stays_as_zeros():
    tables = TABLES.copy()
    tables[2, :, 3] = 0.1
    result = analyze(profile_of(tables), "mfa")
    assert not result.tables["column_vectors"].loc[("Judge 3", "Taste 4")].any()
    assert any("Judge 3 gave every product the same score for Taste 4" in n for n in result.notes)


def test_no_variation_at_all_is_refused():
    for method in ("statis", "mfa", "pca", "clustatis"):
        with pytest.raises(PanelError, match="nothing to map"):
            analyze(profile_of(np.ones((3, 4, 2)) * 2.5), method)


def test_only_real_dimensions_are_returned():
    result = analyze(profile_of(TABLES[:, :3]), dimensions=5)
    assert list(result.tables["scores"]) == ["Dim 1", "Dim 2"]
    assert "These data have only 2 dimensions." in result.notes


def test_two_products_face_the_same_way_in_either_order():
    pair = TABLES[:, :2]
    first = analyze(profile_of(pair, products=["A", "B"])).tables["scores"]
    second = analyze(profile_of(pair[:, ::-1], products=["B", "A"])).tables["scores"]
    assert_allclose(second.loc[["A", "B"]], first)


def test_auto_takes_the_highest_index_on_the_path():
    result = analyze(PANEL, "mfa", sparsity="auto", dimensions="auto")
    path = result.tables["sparsity_path"]
    assert set(path["dimensions"]) == {2, 3, 4, 5}
    assert result.summary["sparsity_index"] == pytest.approx(path["sparsity_index"].max())
    assert_allclose(path["sparsity_index"], path["fit"] * path["zero_ratio"])
    chosen = {name: result.options[name] for name in ("sparsity", "dimensions")}
    assert_allclose(analyze(PANEL, "mfa", **chosen).tables["scores"], result.tables["scores"])
    assert result.title == "Sparse MFA"


def test_the_best_point_compares_zero_ratios_over_the_same_sides():
    best = sweep(PANEL, "mfa", row_sparsity=0.8).best.options["sparsity"]
    assert 0 < best == analyze(PANEL, "mfa", sparsity="auto", row_sparsity=0.8).options["sparsity"]


def test_the_zero_ratio_counts_whole_groups_on_the_sparse_sides():
    result = analyze(PANEL, "mfa", sparsity=0.7)
    assert result.summary["zero_ratio"] == (result.tables["assessor_contributions"] == 0).mean(
        axis=None
    )
    both = analyze(PANEL, "mfa", sparsity=0.7, row_sparsity=0.5)
    zeros = pd.concat([both.tables["assessor_contributions"], both.tables["scores"]]) == 0
    assert both.summary["zero_ratio"] == zeros.mean(axis=None) > 0


@pytest.mark.parametrize(("kind", "method"), [("profile", "statis"), ("sorting", "distatis")])
def test_the_slider_gives_single_fits_turned_so_that_the_map_does_not_jump(kind, method):
    panel = panel_of(study_rows(kind, random_tables(5, assessors=12, products=10)))
    steps = sweep(panel, method).results
    for before, step in pairwise(steps):
        single = analyze(panel, method, sparsity=step.options["sparsity"])
        assert step.summary == single.summary
        assert_allclose(
            np.sort(step.tables["scores"].abs()), np.sort(single.tables["scores"].abs())
        )
        cosines = (before.tables["row_vectors"].T @ step.tables["row_vectors"]).to_numpy()
        assert (np.diag(cosines) >= 0).all()
        assert np.abs(cosines).max() == pytest.approx(np.diag(cosines).max())
