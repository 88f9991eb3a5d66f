"""Panel performance against SensoMineR, and on panels with planted faults."""

import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from analysis import analyze, read
from analysis.methods.products.performance import NO_REPLICATES, _beyond_chance
from tests.support import names, panel_of


@pytest.fixture(scope="module")
def chocolates(shared):
    path = shared / "reference" / "chocolates.panel-performance.json"
    panel = read(shared / "panels" / "chocolates.csv")
    values = json.loads(path.read_text("utf-8"))["values"]
    return panel, analyze(panel, "panel-performance").tables, values


def same(ours, theirs):
    np.testing.assert_allclose(ours, np.array(theirs, dtype=float), rtol=1e-6, atol=1e-12)


def clean(seed, shape=(10, 8, 2, 8), signal=2):
    """Assessors x products x sessions x attributes; everyone is as good as everyone else."""
    random, (people, products, _, attributes) = np.random.default_rng(seed), shape
    truth = signal * random.normal(size=(products, 1, attributes))
    own = random.normal(size=(people, 1, 1, attributes))
    own = own + random.normal(0, 0.3, (people, products, 1, attributes))
    return (20 + truth + own + random.normal(size=shape)).round(2)


def performance(scores):
    rows = [["Assessor", "Product", "Session", *names("Taste ", scores.shape[3])]] + [
        [f"J{k + 1}", f"Wine {i + 1}", r + 1, *("" if np.isnan(v) else v for v in scores[k, i, r])]
        for k, i, r in np.ndindex(scores.shape[:3])
    ]
    return analyze(panel_of(rows), "panel-performance")


def concerns(scores):
    found = performance(scores).tables["assessor_summary"]["concern"]
    return found[found != ""].to_dict()


def test_the_panel_as_sensominer(chocolates):
    _, tables, values = chocolates
    tests, theirs = tables["attribute_tests"], pd.DataFrame(values["panel"]).T
    assert list(tests.index) == list(theirs.index) == values["attribute_order"]
    ours = ["statistic", "p", "assessor_p", "interaction_statistic", "interaction_p", "mse"]
    np.testing.assert_allclose(tests[ours], theirs.drop(columns="with_session").astype(float), 1e-6)
    ours = ["p", "session_p", "interaction_p_with_session", "mse_with_session"]
    np.testing.assert_allclose(tests[ours], pd.DataFrame(list(theirs["with_session"])), 1e-6)


def test_each_assessor_as_sensominer(chocolates):
    panel, tables, values = chocolates
    assert list(panel.assessors) == list(values["assessors"])
    columns = {"statistic": "F", "p": "p", "mse": "residual_mse", "agreement": "agreement"}
    for name, theirs in values["assessors"].items():
        own = tables["assessor_performance"].loc[name]
        assert list(own.index) == values["attribute_order"]
        for ours, column in columns.items():
            same(own[ours], theirs[column])


def test_agreement_scaling_and_repeatability(chocolates):
    panel, tables, _ = chocolates
    scores = panel.long_table()["Sticky"].groupby(["assessor", "product"])
    cells, errors = scores.mean().unstack(), scores.var().unstack().mean(axis=1)
    for name, own in cells.iterrows():
        found = tables["assessor_performance"].loc[name, "Sticky"]
        expected = stats.pearsonr(own, cells.drop(name).mean())
        same([found["agreement_with_rest"], found["agreement_p"]], tuple(expected))
        same(found["scaling"], stats.linregress(cells.mean(), own).slope)
        same(found["repeatability_p"], stats.f.sf(errors[name] / errors.drop(name).mean(), 6, 168))


def test_how_the_products_differ(chocolates):
    panel, tables, _ = chocolates
    cells = panel.long_table()["Sticky"].groupby(["assessor", "product"]).mean().unstack()
    means, letters = cells.mean()[list(panel.products)], tables["letters"]["Sticky"]
    rest = cells.sub(cells.mean(axis=1), axis=0) - (means - means.mean())
    error = ((rest**2).sum().sum() / 140 / 29) ** 0.5
    same(tables["adjusted_means"]["Sticky"], means)
    same(tables["characteristics"]["Sticky"], (means - means.mean()) / error / (5 / 6) ** 0.5)
    for a, b in combinations(sorted(panel.products), 2):
        p = stats.studentized_range.sf(abs(means[a] - means[b]) / error, 6, 140)
        assert tables["attribute_pairs"]["p"]["Sticky", f"{a} - {b}"] == pytest.approx(p, abs=1e-5)
        assert bool(set(letters[a]) & set(letters[b])) == (p > 0.05)
    plain = 2 * stats.t.sf(tables["characteristics"].abs(), 140)
    same(tables["characteristic_p"], [multipletests(p, method="fdr_bh")[1] for p in plain])


@pytest.mark.parametrize("seed", range(3))
def test_planted_faults_are_named(seed):
    scores, random = clean(seed, (14, 8, 2, 8), signal=3), np.random.default_rng(seed)
    scores[0, :, :, 2] = 40 - scores[0, :, :, 2]
    scores[1] += random.normal(0, 3, scores[1].shape).round(2)
    scores[2] = 20
    scores[3] = scores[3, np.roll(np.arange(8), 1)]
    found = concerns(scores)
    assert list(found) == ["J1", "J2", "J3", "J4"]
    assert "may have reversed Taste 3" in found["J1"]
    assert "repeats poorly" in found["J2"]
    assert "alike on 100%" in found["J3"]
    assert "apart on 0%" in found["J3"]
    assert "disagrees" in found["J4"]


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(10, 6, 2, 3), (12, 8, 2, 10), (12, 6, 1, 4)])
def test_a_clean_panel_names_almost_nobody(shape):
    named = [len(concerns(clean(seed, shape, (0.5, 1, 2)[seed % 3]))) for seed in range(30)]
    assert np.mean(named) <= 0.03 * shape[0]


def test_shares_are_compared_by_fishers_test():
    hits, tries = pd.Series([0, 1, 6, 8, 9, 2, 0, 3]), pd.Series([10, 10, 10, 10, 10, 4, 0, 30])
    tables = (
        [[h, t - h], [hits.sum() - h, (tries - hits).sum() - (t - h)]]
        for h, t in zip(hits, tries, strict=True)
    )
    expected = [stats.fisher_exact(table, "greater").pvalue <= 0.01 for table in tables]
    assert any(expected)
    assert _beyond_chance(hits / tries, tries).tolist() == expected


def test_without_replicates():
    scores = clean(0, (10, 8, 1, 8), signal=0.7)
    scores[4] = 20
    result = performance(scores)
    summary = result.tables["assessor_summary"]
    assert str(NO_REPLICATES) in result.notes
    assert summary[["discrimination", "repeatability"]].isna().all().all()
    assert "alike on 100%" in summary["concern"]["J5"]


def test_attributes_of_ones_own_are_no_disagreement():
    scores = clean(0)
    scores[1:, :, :, 3:] = np.nan
    assert concerns(scores) == {}
    found, common = (performance(s).tables["assessor_summary"] for s in (scores, scores[..., :3]))
    same(found[["agreement", "scaling"]], common[["agreement", "scaling"]])


def test_one_assessor_has_nobody_to_agree_with():
    summary = performance(clean(0, (1, 8, 2, 8))).tables["assessor_summary"]
    assert summary[["agreement", "scaling"]].isna().all().all()
    assert summary["concern"].tolist() == [""]


def test_no_estimate_enters_a_test():
    scores = clean(0)
    scores[0, 0] = scores[3, 5] = np.nan
    result = performance(scores)
    assert (result.tables["attribute_tests"]["error_df"] == 9 * 7 - 2).all()
    assert any("no estimates" in note for note in result.notes)
