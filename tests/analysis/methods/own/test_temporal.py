import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from analysis import PanelError, analyze, read
from analysis.export.files import report_file
from analysis.export.tables import result_json
from analysis.methods.own.temporal import conventional_limit
from analysis.methods.registry import methods_for
from analysis.reading.formats.sheet import Source
from analysis.report.summary import summary
from analysis.study.anonymous import anonymised
from analysis.study.saved import dumped, loaded
from benchmarks.trials_and_time import tasted
from tests.support import EXAMPLES, made_up, panel_of, study_of

HEAD = ["Assessor", "Product", "Attribute", "Start (s)", "Stop (s)"]


@pytest.fixture(scope="module")
def chocolates():
    return read(EXAMPLES / "simulated_tds.csv")


def test_the_bars_match_tempr(shared):
    wanted = json.loads((shared / "reference" / "bars_tds.curves.json").read_text("utf-8"))[
        "values"
    ]
    result = analyze(read(shared / "panels" / "bars_tds.csv"), resamples=0)
    assert result.summary["significance_line"] == pytest.approx(wanted["line"], abs=1e-10)
    grain = result.tables["curves"].xs("Grain Flavour", level="attribute")
    for bar, shares in wanted["at_5_10_20_seconds"].items():
        assert grain.loc[bar, [5, 10, 20]].tolist() == pytest.approx(shares, abs=1e-10)
    both = grain.loc[["1", "2"]].to_numpy()
    beyond = np.abs(both[0] - both[1]) > conventional_limit(both, np.array([72, 72]))
    assert grain.columns[beyond.argmax()] == wanted["first_difference_of_bars_1_and_2_seconds"]
    assert "1: Grain Flavour" in json.loads(result_json(result))["tables"]["curves"]["index"]


@pytest.mark.parametrize(("name", "task"), [("bars_tds", "tds"), ("juices_tcata", "tcata")])
def test_every_curve_is_the_mean_of_the_file(shared, name, task):
    table = pd.read_csv(file := shared / "panels" / f"{name}.csv")
    product = table["sample" if task == "tds" else "samp"].astype(str)
    means = table.filter(like="time_").groupby([product, table["attribute"]]).mean()
    result = analyze(read(file), resamples=0)
    np.testing.assert_allclose(result.tables["curves"].loc[means.index], means, atol=1e-12)
    assert result.options["task"] == task
    assert ("significance_line" in result.summary) == (task == "tds")


def test_standardised_time_takes_away_each_evaluations_pace():
    rows = [
        [f"A{n}", product, term, n + n * start, n + n * stop]
        for n in (1, 2, 3, 5)
        for product, turn in (("X", 3), ("Y", 6))
        for term, start, stop in (("Sweet", 0, turn), ("Sour", turn, 10))
    ]
    curves = analyze(panel_of([HEAD, *rows]), time="standardised").tables["curves"]
    assert curves.columns.tolist() == list(range(101))
    assert curves.loc["X", "Sweet"].tolist() == [1] * 30 + [0] * 71
    assert curves.loc["Y", "Sour"].tolist() == [0] * 60 + [1] * 41


def test_a_difference_in_timing_alone_is_found_where_it_was_planted():
    rows = [
        [f"A{n}", product, term, start, start + 10]
        for n in range(14)
        for product, terms in {"X": "ABC", "Twin": "ABC", "Y": "ACB"}.items()
        for term, start in zip(terms, (0, 10, 20), strict=True)
    ]
    panel = panel_of([HEAD, *rows], roles={"Attribute": "attribute"})
    tables = analyze(panel).tables
    assert np.ptp(tables["durations"].to_numpy()) == 0
    assert (tables["time_pairs"]["p"] <= 0.05).to_dict() == {
        "Twin - X": False,
        "Twin - Y": True,
        "X - Y": True,
    }
    found = tables["pair_stretches"].loc["X - Y", "B"][["start", "stop", "own", "other"]]
    assert sorted(found.to_numpy().tolist()) == [[10, 20, 1, 0], [20, 30, 0, 1]]
    assert tables["time_tests"]["p"]["A"] == 1
    assert summary(study_of(panel)).findings[0].claim


def test_noise_crosses_the_conventional_limits_but_claims_nothing():
    panel = tasted(0, np.random.default_rng(1), design="TDS, 12 × 2")
    both = np.stack(
        [analyze(panel, resamples=0).tables["curves"].xs(name) for name in ("P0", "P1")]
    )
    assert (np.abs(both[0] - both[1]) > conventional_limit(both, np.array([24, 24]))).any()
    assert not any(own.claim for own in summary(study_of(panel)).findings)


def test_products_that_different_people_had_are_compared_between_them():
    result = analyze(tasted(1, np.random.default_rng(0), design="TCATA, 160, one product each"))
    assert result.summary["over_time_p"] < 0.01
    assert result.tables["time_pairs"]["p"]["P0 - P1"] > 0.05


def test_the_durations_are_a_profile_for_every_method():
    timed = made_up("temporal")
    plain = replace(timed, kind="profile", extras=replace(timed.extras, course=None))
    np.testing.assert_allclose(timed.scores, made_up("profile").scores, atol=1e-9)
    for method in (own for own in methods_for(plain) if own.listed):
        ours, theirs = (
            json.loads(result_json(analyze(own, method.name))) for own in (timed, plain)
        )
        assert (ours["options"], ours["tables"]) == (theirs["options"], theirs["tables"])
    with pytest.raises(PanelError, match="does not take"):
        analyze(plain, "temporal")


def test_the_paths_are_a_pca_of_the_curves(chocolates):
    tables = analyze(chocolates, resamples=0).tables
    rows = tables["curves"].stack().unstack("attribute").loc[tables["path_scores"].index]
    left, values, _ = np.linalg.svd(rows - rows.mean(), full_matrices=False)
    np.testing.assert_allclose(tables["path_scores"].abs(), abs(left * values)[:, :2], atol=1e-9)


def test_leaving_out_an_attribute_keeps_chance_and_the_other_curves(chocolates):
    whole, fewer = (
        analyze(chocolates.without(attributes=gone), resamples=0) for gone in ([], ["Sweet"])
    )
    assert whole.summary["chance"] == fewer.summary["chance"] == 1 / 6
    pd.testing.assert_frame_equal(
        fewer.tables["curves"], whole.tables["curves"].drop("Sweet", level=1)
    )
    assert analyze(chocolates, resamples=0, offered=8).summary["chance"] == 1 / 8


def test_an_anonymous_saved_study_has_the_same_curves_and_no_names(chocolates):
    content = dumped(anonymised(study_of(chocolates)))
    back = loaded([Source("a.panelmap", content)]).whole
    assert not set(back.extras.course.spells.index.unique("assessor")) & {*chocolates.assessors}
    assert analyze(back).tables["curves"].equals(analyze(chocolates).tables["curves"])


def test_the_workbook_has_the_unsmoothed_curves_and_the_tests(chocolates):
    book = openpyxl.load_workbook(
        io.BytesIO(report_file(study_of(chocolates), ".xlsx")), read_only=True
    )
    assert {"Curves", "Durations", "Stretches", "Time pairs", "Spells as read"} <= {
        *book.sheetnames
    }
    head, first, *_ = book["Curves"].values
    assert head[2:4] == ("0.0", "0.1")
    assert list(first[2:]) == analyze(chocolates).tables["curves"].iloc[0].tolist()
