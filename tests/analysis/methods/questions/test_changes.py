"""What to change: just-about-right scales by product, and the gaps to an ideal."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis import analyze, read
from tests.consumer_tests import consumer_rows, consumer_test, read_rows


def test_shares_and_drops_are_those_counted_by_hand():
    found, rows = analyze(consumer_test(), "just-about-right").tables, consumer_rows()
    own = rows[rows["Product"] == "Cheaper"]
    sides = np.sign(own["JAR sweetness"] - 3)
    shares = found["jar_shares"].loc["Cheaper", "JAR sweetness"]
    assert shares.tolist() == pytest.approx([*(100 * (sides == s).mean() for s in (-1, 0, 1)), 80])
    liking = own["Overall liking"].groupby(sides).mean()
    drop = found["product_penalties"].loc["Cheaper", "JAR sweetness", "too little"]
    assert (drop["percent"], drop["mean_drop"]) == pytest.approx(
        (shares.iloc[0], liking[0] - liking[-1])
    )


def test_only_a_common_complaint_that_costs_liking_is_to_be_changed():
    first = analyze(read_rows(consumer_rows(200)), "just-about-right").tables["change_first"]
    assert first.loc["Cheaper", ["attribute", "side"]].tolist() == ["JAR sweetness", "too little"]
    assert first.loc["Sweeter", "side"] == "too much"
    assert set(first["attribute"]) == {"JAR sweetness"}
    assert first["percent"].min() >= 20


def test_one_product_without_liking_still_has_its_distribution():
    rows = consumer_rows().query("Product == 'Cheaper'").filter(regex="Consumer|Product|JAR")
    found = analyze(read_rows(rows, scales={"JAR sweetness": "1:5"}))
    assert any(note.startswith("Just right is 3, on a scale of 1 to 5") for note in found.notes)
    assert (found.method, list(found.tables)) == ("just-about-right", ["jar_shares"])
    expected = 100 * (rows["JAR sweetness"] < 3).mean()
    assert found.tables["jar_shares"]["too_little"].iloc[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "names", [("Ideal crisp", "Ideal sweet"), ("id_cri", "id_swe"), ("Crisp_ideal", "Sweet_ideal")]
)
def test_each_gap_is_a_paired_t_test_against_that_persons_ideal(names):
    rows = consumer_rows().filter(["Consumer", "Product", "Sweet", "Crisp"])
    random = np.random.default_rng(0)
    rows = rows.assign(
        **{n: random.integers(m, m + 3, len(rows)) for n, m in zip(names, (2, 6), strict=True)}
    )
    found = analyze(read_rows(rows, roles=dict.fromkeys(names, "ideal")), "ideals").tables
    wished = rows.groupby("Consumer")[names[1]].mean()
    theirs = stats.ttest_rel(rows.query("Product == 'Cheaper'")["Sweet"].to_numpy(), wished)
    ours = found["ideal_gaps"].loc["Cheaper", "Sweet"]
    assert ours[["low", "high", "p"]].tolist() == pytest.approx(
        [*theirs.confidence_interval(), theirs.pvalue]
    )
    assert ours["ideal"] == pytest.approx(wished.mean())


def test_the_ideal_may_be_a_product():
    rows = consumer_rows(products=["A", "B", "C", "Ideal"]).filter(
        ["Consumer", "Product", "Sweet", "Crisp"]
    )
    gaps = analyze(read_rows(rows), "ideals").tables["ideal_gaps"]["gap"].unstack()
    means = rows.groupby("Product")[["Crisp", "Sweet"]].mean()
    pd.testing.assert_frame_equal(
        gaps, (means - means.loc["Ideal"]).drop("Ideal"), check_names=False
    )


def test_a_complaint_that_everyone_makes_takes_its_cost_from_all_the_products():
    rows = consumer_rows()
    rows.loc[rows["Product"] == "Cheaper", "JAR sweetness"] = 2
    first = analyze(read_rows(rows), "just-about-right").tables["change_first"].loc["Cheaper"]
    assert first[["side", "percent", "basis"]].tolist() == ["too little", 100, "all products"]


def test_the_cost_of_the_first_change_is_that_products_own(shared):
    panel = read(shared / "real-files" / "orange_juice_liking_jar_cr_cr_lf.csv")
    tables = analyze(panel, "just-about-right").tables
    first, own = tables["change_first"], tables["product_penalties"]["mean_drop"]
    assert first["attribute"]["7TWA"] == "Ac"  # and not Pu, which costs more in the others
    rows = list(zip(first.index, first["attribute"], first["side"], strict=True))
    assert first["mean_drop"].tolist() == own[rows].tolist()
