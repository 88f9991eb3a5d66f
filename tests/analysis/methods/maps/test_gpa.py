"""Generalised Procrustes analysis against FactoMineR, SciPy and planted sheets."""

import json

import numpy as np
import pytest
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist
from scipy.stats import ortho_group

from analysis import analyze, read
from analysis.core.procrustes import fitted_to
from tests.support import panel_of, profile_of, random_tables, study_rows


def same(ours, theirs):
    assert list(ours.index) == list(theirs)
    np.testing.assert_allclose(ours, list(theirs.values()), rtol=0, atol=1e-5)


def test_as_factominer(shared):
    values = json.loads((shared / "reference" / "turkey.gpa.json").read_text("utf-8"))["values"]
    result = analyze(read(shared / "panels" / "turkey.csv"), "gpa")
    tables = result.tables
    same(tables["scores"].iloc[:, :3], values["consensus"])
    same(tables["assessor_fit"]["scaling"], values["scaling"])
    same(tables["assessor_fit"]["residual_percent"], values["residual_percent_by_assessor"])
    same(tables["product_fit"]["residual_percent"], values["residual_percent_by_product"])
    same(tables["rv"]["A1"], values["rv_A1"])
    same(tables["procrustes_similarity"]["A1"], values["procrustes_similarity_A1"])
    percents = [result.summary["consensus_percent"], *tables["eigenvalues"]["percent"][:3]]
    expected = [values["consensus_percent"], *values["consensus_percent_by_dimension"]]
    assert percents == pytest.approx(expected, abs=1e-5)


def test_turned_and_resized_sheets_are_one_picture():
    picture, sizes = np.random.default_rng(0).normal(size=(7, 2)), np.arange(1, 6)
    turns = ortho_group.rvs(2, size=5, random_state=0)
    panel = panel_of(study_rows("napping", 30 + picture @ turns * sizes[:, None, None]))
    result = analyze(panel, "gpa")
    assert result.summary["consensus_percent"] == pytest.approx(100)
    for ratios in (
        pdist(result.tables["scores"]) / pdist(picture),
        result.tables["assessor_fit"]["scaling"].to_numpy() * sizes,
    ):
        np.testing.assert_allclose(ratios, ratios[0])
    unscaled = analyze(panel, "gpa", scaling=False)
    assert (unscaled.tables["assessor_fit"]["scaling"] == 1).all()
    expected = 100 * sizes.mean() ** 2 / (sizes**2).mean()
    assert unscaled.summary["consensus_percent"] == pytest.approx(expected)


def test_two_assessors_as_scipy():
    tables = random_tables(0, assessors=2)
    cosine = (1 - procrustes(*tables)[2]) ** 0.5
    result = analyze(profile_of(tables), "gpa")
    assert result.tables["procrustes_similarity"].iloc[0, 1] == pytest.approx(cosine)
    assert result.summary["consensus_percent"] == pytest.approx(50 * (1 + cosine))


def test_a_flat_assessor_takes_no_part():
    tables = random_tables(1)
    tables[-1] = 5
    found, without = (analyze(profile_of(own), "gpa").tables for own in (tables, tables[:-1]))
    np.testing.assert_allclose(found["scores"], without["scores"], atol=1e-8)
    assert "Judge 7" not in found["assessor_fit"].index


def test_a_sheet_is_laid_over_the_consensus():
    target = np.random.default_rng(0).normal(3, size=(6, 2))
    np.testing.assert_allclose(fitted_to(target[:, ::-1] * 7 + 20, target), target)
    np.testing.assert_allclose(fitted_to(np.ones((6, 2)), target), [target.mean(axis=0)] * 6)


def test_the_one_who_scores_at_random_fits_least():
    tables = random_tables(5, noise=0.3)
    tables[3] = np.random.default_rng(0).normal(10, 2, tables[3].shape).round(2)
    assert (
        analyze(profile_of(tables), "gpa").tables["assessor_fit"]["misfit_percent"].idxmax()
        == "Judge 4"
    )
