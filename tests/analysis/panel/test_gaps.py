"""Gaps, degenerate data, and the inputs that are known to break other tools."""

from contextlib import suppress

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import PanelError, analyze, read
from analysis.core.gaps import filled_scores
from analysis.errors import MissingInputError
from analysis.methods.registry import methods_for
from analysis.views.frame import Display
from analysis.views.products.product_map import product_map
from tests.support import (
    panel_of,
    profile_of,
    random_tables,
    reading_of,
    study_rows,
    unexplained_gaps,
)

TABLES = random_tables(4)
ROWS = study_rows("profile", TABLES)
SORTS = [
    ["Product", "Ann", "Bo", "Cy", "Di"],
    ["A", 1, 1, 2, 1],
    ["B", 1, 1, 2, 1],
    ["C", 2, 1, 1, 2],
    ["D", 2, 2, 1, 2],
    ["E", 3, 2, 3, 3],
    ["F", 3, 3, 3, 4],
]


def says(result, words):
    return any(words in note for note in result.notes)


def finite_everywhere(panel):
    unfit = ["covstatis", "covstatis-subspaces", "dual-statis", "multiway-sir"]
    results = []
    for method in methods_for(panel):
        if len(panel.attributes) > 1 or method.name not in unfit:  # those need two attributes
            with suppress(MissingInputError):
                results.append(analyze(panel, method.name))
    assert not any(map(unexplained_gaps, results))
    return results[0]


def test_assessor_and_product_effects_are_recovered_from_an_incomplete_block_design():
    random = np.random.default_rng(0)
    truth = random.uniform(0, 5, (7, 1)) + random.uniform(0, 5, 21)
    served = (np.arange(7)[:, None] - np.arange(21)) % 7 < 3
    scores = np.where(served, truth, np.nan)
    assert_allclose(
        filled_scores(scores), truth.clip(np.nanmin(scores), np.nanmax(scores)), atol=1e-5
    )


def test_estimates_beat_the_product_mean_on_deleted_chocolate_scores(shared):
    panel = read(shared / "panels" / "chocolates.csv")
    truth = panel.values.reshape(6, 29, 14)
    gone = np.random.default_rng(0).random(truth.shape) < 0.1
    scores = np.where(gone, np.nan, truth)
    ours = np.stack([filled_scores(scores[:, :, j]) for j in range(14)], axis=2)
    errors = [
        np.sqrt(np.mean((e - truth)[gone] ** 2))
        for e in (ours, np.nanmean(scores, 1, keepdims=True))
    ]
    assert errors[0] < 0.9 * errors[1]


def test_a_skipped_product_can_be_estimated_or_either_side_dropped():
    rows = [row for row in ROWS if row[:2] != ["Judge 3", "Wine 5"]]
    estimated = finite_everywhere(panel_of(rows))
    assert says(estimated, "Estimated 5 scores (1.8%)")
    assert says(estimated, "Assessors: Judge 3. Products: Wine 5. Attributes: all.")
    assert estimated.data.missing == 0
    assert not says(estimated, "Warning")
    for rule, left_out in (("assessors", "Judge 3"), ("products", "Wine 5")):
        dropped = analyze(panel_of(rows, gaps=f"drop-{rule}"))
        expected = analyze(panel_of(ROWS).without(**{rule: [left_out]}))
        assert_allclose(dropped.tables["scores"], expected.tables["scores"])
        assert says(dropped, f"left out for their missing scores: {left_out}.")


def test_much_estimation_is_a_warning_and_dropping_everyone_is_refused():
    rows = [row for number, row in enumerate(ROWS) if number == 0 or number % 3]
    assert says(finite_everywhere(panel_of(rows)), "Warning: 32% of the data is estimated")
    with pytest.raises(PanelError, match="Too few assessors"):
        panel_of(rows, gaps="drop-assessors")


def test_those_left_out_have_no_say_in_the_estimates():
    rows = [row for row in ROWS if row[:2] != ["Judge 3", "Wine 5"]]
    never_there = panel_of([row for row in rows if row[0] != "Judge 1"])
    assert_allclose(panel_of(rows).without(assessors=["Judge 1"]).values, never_there.values)


def test_unequal_replicates_are_averaged_as_they_are():
    first = [[*row, 1] for row in ROWS[1:]]
    again = [[*row[:2], *(score + 1 for score in row[2:]), 2] for row in ROWS[1:9]]
    panel = panel_of([[*ROWS[0], "Session"], *first, *again])
    assert_allclose(panel.values[:, :10], np.hstack([TABLES[0] + 0.5, TABLES[1]]))
    assert says(panel, "fewer than 2 replicates")


def test_an_unsorted_product_joins_its_usual_company():
    gap = panel_of([*SORTS[:2], ["B", "", 1, 2, 1], *SORTS[3:]])
    assert_allclose(
        finite_everywhere(gap).tables["scores"], analyze(panel_of(SORTS)).tables["scores"]
    )
    assert says(gap, "Estimated 1 grouping")


def test_an_unplaced_product_follows_the_turn_and_size_of_its_sheet():
    random = np.random.default_rng(1)
    shape = random.normal(size=(8, 2))
    sheets = np.stack(
        [shape @ np.linalg.qr(random.normal(size=(2, 2)))[0] * k + 30 for k in range(4, 9)]
    )
    rows = study_rows("napping", sheets)
    rows[3][1] = ""  # half a position is none
    panel = panel_of(rows)
    assert_allclose(panel.rounds[0, 2, :2], sheets[0, 2], atol=0.03 * np.ptp(sheets[0]))
    assert says(finite_everywhere(panel), "Estimated 2 coordinates")


def test_a_missing_distance_is_estimated_on_the_assessors_own_scale():
    rows = study_rows("distances", TABLES[:1] * np.arange(1, 5)[:, None, None])
    truth, rows[1][2], rows[2][1] = rows[1][2], "", ""
    panel = panel_of(rows)
    assert (panel.counts.missing, panel.values[0, 1]) == (1, pytest.approx(truth))


def test_repeated_sorts_are_averaged_as_distances():
    rows = [
        [a, r, row[0], row[k]]
        for k, (a, r) in enumerate(["A1", "A2", "B1", "B2"], 1)
        for row in SORTS[1:]
    ]
    repeated = analyze(panel_of([["Judge", "Rep", "Product", "Group"], *rows]), table_norm="none")
    apart = np.mean([np.not_equal.outer(c, c) for c in np.array(SORTS)[1:, 1:3].T], axis=0)
    other = np.mean([np.not_equal.outer(c, c) for c in np.array(SORTS)[1:, 3:].T], axis=0)
    matrices = [
        r
        for n, m in (("A", apart), ("B", other))
        for r in ([n + "n", *"ABCDEF"], *([p, *x] for p, x in zip("ABCDEF", m, strict=True)))
    ]
    expected = analyze(panel_of(matrices), table_norm="none", squared=True)
    assert_allclose(repeated.tables["scores"], expected.tables["scores"], atol=1e-9)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (study_rows("profile", TABLES[:, :2]), "With only Wine 1 and Wine 2, the map is a line"),
        (study_rows("profile", TABLES[:1]), "one assessor, Judge 1"),
        (study_rows("profile", TABLES[:, :, :1]), "one attribute, Taste 1"),
        (
            [[*row, "Ed" if n == 0 else 1] for n, row in enumerate(SORTS)],
            "Ed put every product in one group",
        ),
        (
            [[*row, "Ed" if n == 0 else n] for n, row in enumerate(SORTS)],
            "Ed put every product alone",
        ),
    ],
)
def test_degenerate_data_are_analysed_with_a_note(rows, said):
    assert says(finite_everywhere(panel_of(rows)), said)


def test_a_term_never_ticked_and_a_product_without_ticks():
    ticks = (TABLES > 10) * 1
    ticks[:, :, 2] = ticks[:, 4] = 0
    result = finite_everywhere(profile_of(ticks))
    assert says(result, "Nobody ticked Taste 3")
    assert says(result, "Nobody ticked anything for Wine 5")


def test_two_products_are_drawn_as_a_line():
    figure = product_map(analyze(profile_of(TABLES[:, :2])), Display()).figure
    assert figure["data"][-1]["y"] == [0, 0]
    assert figure["layout"]["yaxis"]["showticklabels"] is False


def test_groups_of_the_same_name_keep_their_owner():
    columns = analyze(panel_of(SORTS), "mfa").tables["loadings"].index
    assert {("Ann", "1"), ("Bo", "1")} <= set(columns)
    assert columns.is_unique


def test_leaving_out_the_only_product_of_a_group():
    fewer = panel_of(SORTS).without(products=["F"])
    assert_allclose(
        finite_everywhere(fewer).tables["scores"],
        analyze(panel_of(SORTS[:-1], kind="sorting")).tables["scores"],
    )


def test_dimensions_six_and_seven_of_an_eight_by_eight_table():
    table = np.random.default_rng(0).normal(size=(8, 8))
    panel = panel_of(
        [["", *"stuvwxyz"], *([name, *row] for name, row in zip("ABCDEFGH", table, strict=True))]
    )
    chart = product_map(analyze(panel, dimensions=8), Display(axes=(6, 7)))
    assert (list(chart.table), chart.dimensions) == (["Dim 6", "Dim 7"], 7)


def test_sorts_coded_by_letters_or_numbers():
    lettered = [SORTS[0], *([row[0], *("_WXYZ"[g] for g in row[1:])] for row in SORTS[1:])]
    assert (
        analyze(panel_of(lettered))
        .tables["scores"]
        .equals(analyze(panel_of(SORTS)).tables["scores"])
    )


@pytest.mark.parametrize("layout", ["long", "columns"])
def test_letters_among_scores_name_the_assessor(layout):
    if layout == "long":
        rows = [[*row[:2], *"ABCDE"] if row[0] == "Judge 4" else row for row in ROWS]
    else:
        rows = [["Product", *(f"Judge {k}" for k in range(1, 8))]]
        rows += [[f"P{i}", *TABLES[:3, i, 0], "ABC"[i % 3], *TABLES[4:, i, 0]] for i in range(8)]
    reading = reading_of(rows)
    assert "Judge 4 gave letters" in (reading.error or str(reading.questions[0]))
    assert "Judge 4" not in panel_of(rows, gaps="drop-assessors").assessors
