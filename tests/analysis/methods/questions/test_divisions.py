"""Subgroups of people, and design factors of the products."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.formula.api import ols
from statsmodels.stats.anova import AnovaRM

from analysis import PanelError, analyze, read
from analysis.core.statistics.effects import group_test
from tests.consumer_tests import consumer_test, long_scores, read_rows


def compared(panel, **options):
    return analyze(panel, "compare-products", **options)


def test_hams_match_the_split_plot_and_the_mixed_model(shared):
    found = compared(read(shared / "panels" / "hams_consumers.csv"), by="gender").tables
    theirs = json.loads(
        (shared / "reference" / "hams_consumers.subgroups.json").read_text("utf-8")
    )["values"]
    (ours,) = found["subgroup_tests"].to_dict("records")
    for name, prefix in (("gender_by_product", ""), ("gender", "level_")):
        expected = theirs[name]["F"], theirs[name]["p"]
        assert (ours[f"{prefix}statistic"], ours[f"{prefix}p"]) == pytest.approx(expected)
    # lmerTest iterates, and stops at 79.9992 degrees of freedom; the test below has the exact F.
    factors = {name: own["F"] for name, own in theirs["factors"].items()}
    assert found["factor_tests"]["statistic"]["Informed.liking"].to_dict() == pytest.approx(
        factors, rel=5e-5
    )


def factorial(unserved=0.0, people=24, sugar=1.0):
    random = np.random.default_rng(4)
    levels = [(a, b) for a in ("low", "high") for b in "xyz"]
    scores = 5 + sugar * np.repeat([0, 1], 3) + random.normal(0, 1, (people, 6))
    rows = long_scores(np.where(random.random(scores.shape) < unserved, np.nan, scores.round(2)))
    design = pd.DataFrame(levels, [f"P{n}" for n in range(6)], ["Sugar", "Base"])
    return rows.join(design, on="Product")


def test_factors_have_the_f_of_a_repeated_measures_analysis():
    rows = factorial()
    ours = (
        compared(read_rows(rows, roles={"Product": "product"})).tables["factor_tests"].loc["Liking"]
    )
    theirs = AnovaRM(rows, "Liking", "Consumer", ["Sugar", "Base"]).fit().anova_table
    np.testing.assert_allclose(ours[["statistic", "df", "error_df", "p"]], theirs)
    assert list(ours.index) == ["Sugar", "Base", "Sugar:Base"]


def test_a_factor_is_found_where_not_everyone_had_everything():
    panel = read_rows(factorial(0.3, 60), roles={"Product": "product"})
    p = compared(panel).tables["factor_tests"]["p"]["Liking"]
    assert p["Sugar"] < 1e-4 < 0.05 < p[["Base", "Sugar:Base"]].min()


def test_a_fact_that_another_fixes_is_no_second_factor():
    panel = read_rows(
        factorial().assign(Cost=lambda t: t["Sugar"] + " cost"), roles={"Product": "product"}
    )
    assert compared(panel).options["factors"] == ("Sugar", "Base")
    with pytest.raises(PanelError, match="cannot be told from"):
        compared(panel, factors="Sugar, Cost")


@pytest.mark.parametrize("served", [1, 3])
def test_group_by_product_matches_least_squares_in_thin_designs(served):
    random = np.random.default_rng(served)
    scores, groups = random.normal(size=(90, 5)), random.integers(3, size=90)
    scores[random.random(scores.shape).argsort(axis=1) >= served] = np.nan
    rows = long_scores(scores, Group=groups.astype(str))
    rest = "Liking ~ Product + " + ("Group" if served == 1 else "Consumer")
    with np.errstate(all="ignore"):
        f, p, _ = ols(f"{rest} + Group:Product", rows).fit().compare_f_test(ols(rest, rows).fit())
    found = group_test(scores[:, :, None], groups)
    assert (found["statistic"], found["p"]) == pytest.approx((f, p))


def test_tastes_that_have_nothing_to_do_with_the_fact_make_no_more_findings():
    random, tastes = np.random.default_rng(0), np.linspace(-2, 2, 8)
    panels = (
        random.normal(size=(60, 1)) * tastes + random.normal(0, 0.7, (60, 8)) for _ in range(300)
    )
    found = pd.DataFrame(group_test(own[:, :, None], np.arange(60) % 2) for own in panels)
    assert (found["cautious_p"] <= 0.05).mean() <= 0.07 < (found["p"] <= 0.05).mean()


def test_the_planted_group_differs_and_each_has_its_means_and_base():
    found = compared(consumer_test(), by="Gender").tables
    p = found["subgroup_tests"]["p_fdr"]
    assert p["Overall liking"] < 0.001 < 0.05 < p["Crisp"]
    means = found["subgroup_means"].loc["Overall liking"]
    assert means["mean"]["F", "Sweeter"] - means["mean"]["M", "Sweeter"] > 1
    assert set(means["people"]) == {40}


def test_numbers_are_cut_into_classes_and_small_bases_are_named():
    found = compared(consumer_test(), by="Age", cuts="30, 50")
    assert list(found.tables["subgroups"].index) == ["18 to 29", "30 to 49", "50 to 67"]
    assert any("fewer than 30 people: 18 to 29 (" in note for note in found.notes)
    assert len(compared(consumer_test(), by="Age").tables["subgroups"]) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "Country"}, "Everyone has the same Country"),
        ({"by": "Height"}, 'no assessor fact "Height"'),
        ({"by": "Gender", "cuts": "3"}, "not a number"),
        ({"by": "Age", "cuts": "99"}, "leaves one class of Age"),
        ({"by": "Age", "cuts": "young"}, "Give numbers"),
        ({"by": "Site"}, "Everyone has the same Site"),
    ],
)
def test_a_fact_that_divides_nobody_is_refused(options, message):
    panel = consumer_test()
    facts = panel.extras.assessors.assign(Country="FR")
    with pytest.raises(PanelError, match=message):
        compared(replace(panel, extras=replace(panel.extras, assessors=facts)), **options)
