"""Incomplete blocks, separate groups and one product a person, for scores and for ticks."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols

from analysis import analyze, read
from benchmarks import claims
from benchmarks.panels import panel_of, thinned


def fault(shared, name):
    return read(shared / "faults" / "statistics" / f"{name}.csv")


def test_two_groups_keep_their_own_means_and_are_told_apart(shared):
    result = analyze(fault(shared, "two_groups_no_common_product"))
    table = result.tables["liking_means"]
    np.testing.assert_allclose(table["mean"], [7.8, 7.45, 6.95, 4.2, 4.25, 4.0])
    assert "".join(table["letters"]) == "aaabbb"
    assert result.summary["liking_p"] < 1e-10
    assert any("ProdA, ProdB and ProdC; ProdD, ProdE and ProdF" in note for note in result.notes)


def test_two_panels_differ_though_no_assessor_could_have_seen_it(shared):
    panel = fault(shared, "two_panels_profile")
    tables = analyze(panel, "panel-performance").tables
    plain = panel.long_table().groupby("product").mean()
    np.testing.assert_allclose(tables["adjusted_means"], plain)
    assert "".join(tables["letters"]["sweet"]) == "aaabbb"
    tested = analyze(panel, resamples=199)
    assert tested.summary["map_p"] < 0.001
    assert tested.tables["product_pairs"].loc["ProdA - ProdD", "p_holm"] < 0.001


def test_ticks_are_adjusted_for_who_was_served(shared):
    panel = fault(shared, "cata_incomplete_plain_shares")
    table = panel.long_table().reset_index()
    assert np.ptp(table.groupby("product")["sweet"].mean()) > 0.6
    fit = ols("sweet ~ 0 + C(product) + C(assessor, Sum)", table).fit()
    found = analyze(panel, "panel-performance").tables["adjusted_means"]["sweet"].sort_index()
    np.testing.assert_allclose(found, fit.params.iloc[:7])


def test_letters_of_ticks_have_power_in_an_incomplete_design(shared):
    panel = read(shared / "real-files" / "sound_cata_incomplete_design.csv")
    letters = analyze(panel, "panel-performance").tables["letters"]
    assert letters.map(lambda own: "a" not in own).any().sum() >= 16


@pytest.mark.parametrize("kind", ["profile", "cata"])
def test_one_product_each_gives_the_plain_means_on_every_table(kind):
    panel = claims.described(kind, 96, 1, np.random.default_rng(0), design="one product each")
    long = panel.long_table()
    plain = long.groupby("product").mean()
    tables = analyze(panel, "panel-performance").tables
    np.testing.assert_allclose(tables["adjusted_means"], plain, atol=1e-9)
    np.testing.assert_allclose(panel.means(), plain)
    expected = stats.f_oneway(*(own for _, own in long["V0"].groupby("product")))
    assert tables["attribute_tests"].loc["V0", "p"] == pytest.approx(expected.pvalue)
    assert analyze(panel).method == {"profile": "pca", "cata": "ca"}[kind]
    assert [note[:26] for note in panel.notes] == ["Nobody scored two products"]


def test_liking_from_separate_groups_beside_a_complete_profile_says_so():
    panel = claims.described("profile", 20, 1, np.random.default_rng(0), liked=True)
    liking = panel.extras.liking
    liking.iloc[:4, :10] = liking.iloc[4:, 10:] = np.nan
    result = analyze(panel, "preference-map")
    pd.testing.assert_series_equal(
        result.tables["liking_means"]["mean"],
        liking.mean(axis=1),
        check_names=False,
        check_index=False,
    )
    assert any(note.startswith("Warning: nobody links") for note in result.notes)


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0.08, 0.4])
def test_letters_of_ticks_hold_their_level_with_40_percent_not_served(rate):
    random = np.random.default_rng(1)
    odds = np.log(rate / (1 - rate)) + random.normal(size=(40, 1, 300))
    ticks = 1.0 * (odds + random.logistic(size=(40, 8, 300)) > 0)
    tables = analyze(panel_of("cata", thinned(ticks, 0.4, random)), "panel-performance").tables
    assert (tables["letters"] != "a").any().mean() <= 0.08
    assert (tables["attribute_tests"]["p"] <= 0.05).mean() <= 0.08
