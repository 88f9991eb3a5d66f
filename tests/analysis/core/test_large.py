"""The ways that large panels take give what the plain ways give."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import analyze
from analysis.core import decomposition
from analysis.core.decomposition import leading_vectors
from analysis.core.multitable import consensus, group_products
from analysis.study.drawing import chart
from analysis.study.model import Study
from analysis.views.frame import Display
from tests.support import profile_of, random_tables


@pytest.mark.parametrize("method", ["statis", "mfa", "clustatis"])
def test_a_result_is_the_same_by_lanczos_and_by_the_rows_cross_product(method, monkeypatch):
    tables = random_tables(1, assessors=70, products=10)
    tables[3][:] = 5  # tells no products apart
    expected = analyze(profile_of(tables), method)
    monkeypatch.setattr(decomposition, "LARGE", 40)
    monkeypatch.setattr(decomposition, "WIDE", 0)
    found = analyze(profile_of(tables), method)
    assert dict(found.summary) == pytest.approx(dict(expected.summary), rel=1e-9)
    for name, table in expected.tables.items():
        numbers = table.select_dtypes("number")
        assert_allclose(found.tables[name][numbers.columns], numbers, atol=1e-8, err_msg=name)


def test_lanczos_copes_with_ties_low_rank_and_a_useless_start(monkeypatch):
    monkeypatch.setattr(decomposition, "LARGE", 40)
    two_camps = np.repeat(np.eye(60)[:2], 30, axis=0)
    assert_allclose(consensus(two_camps)[1], 60**-0.5)
    assert_allclose(leading_vectors(two_camps, 3)[0], [30, 30])
    opposed = np.kron([[1.0], [-1.0]], np.random.default_rng(0).normal(size=(30, 60)))
    assert_allclose(leading_vectors(opposed, 2)[0], np.linalg.svd(opposed)[1][:2] ** 2)


def test_products_of_groups_of_any_widths():
    left, right = np.random.default_rng(0).normal(size=(2, 4, 13))
    edges = np.array([0, 2, 4, 7, 8, 9, 13])
    naive = [left[:, a:b] @ right[:3, a:b].T for a, b in pairwise(edges)]
    assert_allclose(group_products(left, right[:3], edges), naive)


def test_the_rv_table_is_made_only_when_it_is_asked_for():
    study = Study(profile_of(random_tables(0, assessors=160))).changed(style={"flipped": [1]})
    for view in ("map", "rv", "dendrogram"):
        chart(study.changed(options={"statis": {"resamples": 20}}), view, Display())
    result = study.classical()
    assert "rv" in result.tables
    assert "rv" in study.edited().classical().tables
    assert "table" not in vars(result.similarities("rv"))
    size = len(pickle.dumps(result))
    assert result.tables["rv"].shape == (160, 160)
    assert result.tables["rv"] is result.tables["rv"]
    assert len(pickle.dumps(result)) == size
    assert pickle.loads(pickle.dumps(result)).tables["rv"].equals(result.tables["rv"])
    assert (result.tables | {"own": 1}).keys() == {*result.tables.copy(), "own"}
