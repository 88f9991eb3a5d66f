"""CATATIS and CLUSCATA against ClustBlock, and the tests of ticks against statsmodels."""

import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.contingency_tables import cochrans_q, mcnemar
from statsmodels.stats.multitest import multipletests

from analysis import analyze, read
from tests.support import panel_of, random_tables, study_rows


@pytest.fixture(scope="module")
def panel(shared):
    return read(shared / "panels" / "strawberries_cata.csv")


def reference(shared, method):
    path = shared / "reference" / f"strawberries_cata.{method}.json"
    return json.loads(path.read_text("utf-8"))["values"]


def same(ours, theirs):
    if isinstance(theirs, dict):
        assert list(ours.index) == list(theirs)
        theirs = list(theirs.values())
    np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-7)


def same_clusters(result, values):
    clusters = result.tables["clusters"]["cluster"]
    found = {str(k or "noise"): list(group.index) for k, group in clusters.groupby(clusters)}
    assert found == values["members"]
    same(result.summary["homogeneity_percent"], values["overall_homogeneity_percent"])
    if "homogeneity_percent" in values:
        same(result.tables["homogeneity"]["homogeneity_percent"][:2], values["homogeneity_percent"])
    return clusters


def test_catatis_as_clustblock(shared, panel):
    values, result = reference(shared, "catatis"), analyze(panel, "catatis", dimensions=3)
    tables, total = result.tables, sum(values["weights"].values())
    same(tables["weights"]["weight"] * total, values["weights"])
    same(tables["compromise"] * total, values["compromise"])
    same(np.linalg.eigvalsh(tables["similarity"])[-1], values["similarity_first_eigenvalue"])
    same(tables["eigenvalues"]["eigenvalue"], values["eigenvalues"])
    same(tables["eigenvalues"]["percent"], values["percent"])
    same(tables["scores"], values["scores"])
    same(tables["column_scores"], values["attribute_scores"])
    for name in ("homogeneity_percent", "total_inertia"):
        same(result.summary[name], values[name])


def test_cluscata_tree(shared, panel):
    values, result = reference(shared, "cluscata"), analyze(panel, "cluscata")
    same(result.tables["merges"]["height"], values["merge_heights"])
    assert result.options["clusters"] == values["recommended_k"]
    same(result.summary["panel_homogeneity_percent"], values["whole_panel_homogeneity_percent"])
    by_k = values["homogeneity_percent_by_k"]
    same(result.tables["cuts"]["homogeneity_percent"][:6], by_k["cut"])
    runs = [analyze(panel, "cluscata", clusters=k) for k in range(1, 7)]
    same([run.summary["homogeneity_percent"] for run in runs], by_k["consolidated"])
    same(
        runs[0].tables["cluster_scores"].loc["Cluster 1"],
        analyze(panel, "catatis").tables["scores"],
    )


def test_cluscata_partitions(shared, panel):
    values = reference(shared, "cluscata")
    cut, moved, noise = (
        analyze(panel, "cluscata", clusters=values["k"], **options)
        for options in ({"consolidate": False}, {}, {"noise": True})
    )
    changed = same_clusters(cut, values["cut"]) != same_clusters(moved, values["consolidated"])
    assert changed.sum() == values["consolidated"]["moved"]
    expected = values["noise"]
    same_clusters(noise, expected)
    same(noise.summary["rho"], expected["rho"])
    aside = noise.tables["homogeneity"].loc["Set aside"]
    same(aside, [expected["set_aside"], expected["noise_homogeneity_percent"]])


def test_terms_are_tested_as_statsmodels_does(panel):
    tables, long = analyze(panel, "panel-performance").tables, panel.long_table()
    ticks = {term: long[term].unstack()[list(panel.products)] for term in panel.attributes}
    tests = [cochrans_q(own) for own in ticks.values()]
    same(tables["attribute_tests"][["statistic", "p"]], [(t.statistic, t.pvalue) for t in tests])
    same(
        tables["attribute_tests"]["p_fdr"],
        multipletests([t.pvalue for t in tests], 0.05, "fdr_bh")[1],
    )
    assert analyze(panel, "catatis").tables["attribute_tests"].equals(tables["attribute_tests"])
    sweet, letters = ticks["Sweet"], tables["letters"]["Sweet"]
    same(tables["adjusted_means"]["Sweet"], sweet.mean())
    pairs = list(combinations(panel.products, 2))
    p = [mcnemar(pd.crosstab(sweet[a], sweet[b])).pvalue for a, b in pairs]
    differ, holm = multipletests(p, method="holm")[:2]
    same(tables["attribute_pairs"].loc["Sweet"][["p", "p_holm"]], np.transpose([p, holm]))
    assert [not set(letters[a]) & set(letters[b]) for a, b in pairs] == differ.tolist()


@pytest.mark.parametrize("method", ["catatis", "cluscata"])
def test_one_who_ticked_nothing_carries_no_weight(method):
    tables = random_tables(0)
    tables[-1] = 0
    found, without = (
        analyze(panel_of(study_rows("cata", t)), method) for t in (tables, tables[:-1])
    )
    same(found.tables["scores"], without.tables["scores"])
    same(found.summary["homogeneity_percent"], without.summary["homogeneity_percent"])
    assert found.tables["weights"]["weight"]["Judge 7"] == 0
    assert any("Judge 7 ticked nothing" in note for note in found.notes)


def test_cluscata_finds_planted_segments():
    tables = np.concatenate([random_tables(seed, 12, 6, 10) for seed in (1, 2)])
    result = analyze(panel_of(study_rows("cata", tables)), "cluscata", resamples=200, refits=0)
    assert result.tables["clusters"]["cluster"].tolist() == [1] * 12 + [2] * 12
    assert result.summary["clusters_p"] <= 0.05
