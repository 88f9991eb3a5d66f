"""Comparing products on every ordered question, and against a benchmark."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis import PanelError, analyze, read
from analysis.core.statistics import post_hoc
from analysis.core.statistics.mixed import product_means
from tests.consumer_tests import consumer_rows, consumer_test, long_scores, read_rows
from tests.support import panel_of


def compared(panel, **options):
    return analyze(panel, "compare-products", **options).tables


def reference(shared, name):
    return json.loads((shared / "reference" / f"{name}.json").read_text("utf-8"))["values"]


def one_each(sizes, means, seed=0):
    random = np.random.default_rng(seed)
    groups = [
        random.normal(m, 1.4, n).round().clip(1, 9) for n, m in zip(sizes, means, strict=True)
    ]
    scores = np.full((sum(sizes), len(sizes)), np.nan)
    scores[np.arange(sum(sizes)), np.repeat(range(len(sizes)), sizes)] = np.concatenate(groups)
    return groups, read_rows(long_scores(scores), scales={"Liking": "1:9"})


@pytest.mark.parametrize(
    ("data", "benchmark"), [("chocolates", "choc2"), ("perfumes_liking", "Angel")]
)
@pytest.mark.parametrize("test", ["lsd", "dunnett"])
def test_differences_from_the_benchmark_match_multcomp(shared, data, benchmark, test):
    found = compared(read(shared / "panels" / f"{data}.csv"), benchmark=benchmark, post_hoc=test)
    values = reference(shared, f"{data}.benchmark")
    questions = {name: own for name, own in values.items() if name in found["adjusted_means"]}
    assert questions
    for question, theirs in questions.items():
        ours = found["against_benchmark"].loc[question]
        expected = pd.DataFrame(theirs["products"]).T.loc[ours.index]
        quantile = (
            theirs["dunnett_quantile"] if test == "dunnett" else stats.t.isf(0.025, theirs["df"])
        )
        within = 2e-3 if test == "dunnett" else 1e-5
        np.testing.assert_allclose(ours["difference"], expected["difference"], atol=1e-9)
        np.testing.assert_allclose(ours["p"], expected[f"{test}_p"], atol=within)
        reach = quantile * expected["standard_error"]
        np.testing.assert_allclose(ours["low"], expected["difference"] - reach, atol=within)
        np.testing.assert_allclose(ours["high"], expected["difference"] + reach, atol=within)


def test_top_two_boxes_and_friedman_match_r(shared):
    panel, theirs = (
        read(shared / "panels" / "perfumes_liking.csv"),
        reference(shared, "perfumes_liking.benchmark"),
    )
    found = compared(panel)
    assert found["top_two_percent"]["liking"].to_dict() == pytest.approx(theirs["top_two_percent"])
    assert found["question_tests"]["top_two_statistic"].item() == pytest.approx(
        theirs["top_two_cochran_q"]
    )
    assert analyze(panel, "ranking").summary["friedman"] == pytest.approx(theirs["friedman"])


def test_rata_has_the_published_f_and_the_share_who_ticked(shared):
    file = shared / "panels" / "chocolates_rata.csv"
    found, rows = compared(read(file)), pd.read_csv(file).set_index("ProductName").iloc[:, 2:]
    theirs = reference(shared, "chocolates_rata.anova")["product_F"]
    assert found["question_tests"]["statistic"].to_dict() == pytest.approx(theirs)
    np.testing.assert_allclose(
        found["ticked_percent"], 100 * (rows > 0).groupby(level=0, sort=False).mean()
    )


def test_between_people_dunnett_tukey_and_chi_squared_match_scipy():
    groups, panel = one_each([14, 40, 25, 9], [6, 6.6, 5, 6.4])
    dunnett = compared(panel, benchmark="P0", post_hoc="dunnett")["against_benchmark"]
    theirs = stats.dunnett(*groups[1:], control=groups[0], rng=0)
    np.testing.assert_allclose(dunnett["p"], theirs.pvalue, atol=1e-3)
    found, tukey = compared(panel, benchmark="P0", alpha=0.1), stats.tukey_hsd(*groups)
    np.testing.assert_allclose(found["against_benchmark"]["p"], tukey.pvalue[1:, 0], atol=1e-5)
    low = tukey.confidence_interval(0.9).low[1:, 0]
    np.testing.assert_allclose(found["against_benchmark"]["low"], low, atol=1e-5)
    counts = [[(own >= 8).sum(), (own < 8).sum()] for own in groups]
    expected = stats.chi2_contingency(counts).statistic
    assert found["question_tests"]["top_two_statistic"].item() == pytest.approx(expected)


def test_dunnett_in_an_uneven_design_is_close_to_the_multivariate_t():
    random = np.random.default_rng(1)
    scores = np.where(
        random.random((30, 5)) < 0.3, np.nan, random.normal([0, 0.5, 0.8, 0, -0.6], 1, (30, 5))
    )
    means = product_means(scores[:, :, None])
    found, contrasts = post_hoc.against(means, 0, "dunnett"), np.eye(5)[1:] - np.eye(5)[0]
    shape = contrasts @ means.covariance @ contrasts.T / np.outer(found.error[1:], found.error[1:])
    joint = stats.multivariate_t(shape=shape, df=means.freedom, seed=0)
    ends = (np.full(4, abs(t)) for t in found.difference[1:] / found.error[1:])
    np.testing.assert_allclose(
        found.p[1:], [1 - joint.cdf(e, lower_limit=-e) for e in ends], atol=2e-3
    )


def test_every_ordered_question_is_compared_and_its_distribution_counted():
    found, rows = compared(consumer_test()), consumer_rows()
    asked = ["Overall liking", "Purchase intent", "JAR sweetness", "JAR salt", "Sweet", "Crisp"]
    means = rows.groupby("Product", sort=False)[asked].mean()
    pd.testing.assert_frame_equal(
        found["adjusted_means"], means, check_names=False, check_index_type=False
    )
    assert found["top_two_percent"]["JAR salt"].isna().all()
    shares = found["distributions"]["percent"]["Overall liking"]["Cheaper"]
    counted = rows["Overall liking"][rows["Product"] == "Cheaper"].value_counts(normalize=True)
    np.testing.assert_allclose(shares, 100 * counted.reindex(range(1, 10), fill_value=0))


def test_the_top_two_boxes_are_those_of_the_scale_and_not_of_the_answers():
    scores = np.random.default_rng(0).integers(2, 8, (30, 3)) * 1.0
    found = compared(read_rows(long_scores(scores), scales={"Liking": "1:9"}))
    assert (found["top_two_percent"] == 0).all().all()


def test_the_lsd_separates_nothing_without_a_significant_f():
    for seed in range(60):
        scores = np.random.default_rng(seed).normal(5, 1, (12, 8)).round(1)
        found = compared(read_rows(long_scores(scores)), benchmark="P0", post_hoc="lsd")
        if found["question_tests"]["p"].item() > 0.05 >= found["against_benchmark"]["p"].min():
            assert set(found["letters"]["Liking"]) == {"a"}
            assert set(found["against_benchmark"]["side"]) == {""}
            return
    pytest.fail("no such panel")


@pytest.mark.parametrize("test", ["tukey", "lsd", "dunnett"])
def test_the_letters_agree_with_the_marks_against_the_benchmark(test):
    found = compared(consumer_test(), benchmark="current", post_hoc=test, alpha=0.1)
    for (question, product), side in found["against_benchmark"]["side"].items():
        ours, theirs = (set(found["letters"][question][name]) for name in (product, "Current"))
        assert bool(side) == ours.isdisjoint(theirs)


def verdicts(people, **options):
    panel = read_rows(consumer_rows(people))
    return compared(panel, benchmark="Current", **options)["action_standard"]["verdict"].to_dict()


def test_an_action_standard_is_met_not_met_or_undecided():
    assert verdicts(200, margin=0.5) == {"Sweeter": "met", "Cheaper": "not met", "Twin": "met"}
    assert verdicts(200, standard="better") == {
        "Sweeter": "met",
        "Cheaper": "not met",
        "Twin": "not met",
    }
    assert (
        verdicts(8, margin=0.5)["Twin"]
        == verdicts(8, standard="better")["Twin"]
        == "too few people to tell"
    )


def test_parity_is_the_one_sided_bound_of_the_paired_t_test():
    scores = np.random.default_rng(2).integers(3, 9, (40, 2)) * 1.0
    found = compared(read_rows(long_scores(scores)), benchmark="P0", margin=0.5, alpha=0.1)
    bound = stats.ttest_rel(scores[:, 1], scores[:, 0], alternative="greater").confidence_interval(
        0.9
    )
    assert found["action_standard"]["lower_bound"].item() == pytest.approx(bound.low)


def test_a_margin_that_was_not_given_is_said():
    found = analyze(consumer_test(), "compare-products", benchmark="Current", standard="not-worse")
    assert found.options["margin"] == 0.5
    assert "No margin was given, so the margin is 0.5." in found.notes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"benchmark": "Old"}, 'no product "Old".* Choose from Current, Sweeter'),
        ({"benchmark": "Current, Twin"}, "is one product"),
        ({"post_hoc": "dunnett"}, "Dunnett's test needs a benchmark"),
        ({"margin": 0.5}, "An action standard needs a benchmark"),
        ({"benchmark": "Twin", "margin": 10}, "as long as the scale"),
        ({"benchmark": "Twin", "margin": 1, "question": "JAR salt"}, "more is not better"),
        ({"alpha": 5}, "alpha cannot be"),
    ],
)
def test_a_choice_that_cannot_hold_is_refused(options, message):
    with pytest.raises(PanelError, match=message):
        compared(consumer_test(), **options)


def test_one_person_is_too_few():
    with pytest.raises(PanelError, match="too few people"):
        compared(
            panel_of(
                [["Judge", "Product", "Liking"], *(["A", p, n] for n, p in enumerate("xyz", 4))],
                kind="liking",
            )
        )
