"""CA and its relatives: what Yu et al. (2025, section 3.3) say is kept and lost under sparsity."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis import PanelError, analyze, read
from analysis.core.decomposition import Problem, single_groups
from analysis.core.sparse import sparse_decomposition, sparse_projections
from tests.support import EXAMPLES, names, panel_of

COUNTS = np.random.default_rng(0).poisson(np.random.default_rng(1).gamma(2, 10, (9, 7)))
ROWS, COLUMNS = names("r", 9), list("abcdefg")
SURVEY = read(EXAMPLES / "simulated_questionnaire.csv")
BREADS = read(EXAMPLES / "simulated_cata.csv")
SPARSE = {"sparsity": 0.5, "row_sparsity": 0.5}


def table_of(counts, rows=ROWS, columns=COLUMNS, groups=None):
    frame = pd.DataFrame(
        counts, pd.Index(rows[: len(counts)], name="Product"), columns[: counts.shape[1]]
    )
    return panel_of(
        (frame if groups is None else frame.assign(group=list(groups))).to_csv(), kind="table"
    )


def tables(panel=None, method="ca", **options):
    result = analyze(panel or table_of(COUNTS), method, **options)
    return {name: table.to_numpy() for name, table in result.tables.items()}


def masses(counts):
    return counts.sum(axis=1) / counts.sum(), counts.sum(axis=0) / counts.sum()


@pytest.mark.parametrize("options", [{}, SPARSE])
def test_orthogonality_and_asymmetric_coordinates_are_kept(options):
    found = tables(dimensions=3, **options)
    for name, mass in zip(("standard_scores", "loadings"), masses(COUNTS), strict=True):
        assert_allclose(found[name].T * mass @ found[name], np.eye(3), atol=1e-8)


def test_the_transition_formula_holds_classically_and_needs_the_projection_when_sparse():
    profiles = COUNTS / COUNTS.sum(axis=1, keepdims=True)
    classical, sparse = tables(), tables(**SPARSE)
    assert_allclose(profiles @ classical["loadings"], classical["scores"], atol=1e-10)
    assert np.abs(profiles @ sparse["loadings"] - sparse["scores"]).max() > 0.01
    r, c = masses(COUNTS)
    image = (
        (COUNTS / COUNTS.sum() - np.outer(r, c))
        / np.sqrt(np.outer(r, c))
        @ sparse["column_vectors"]
    )
    projected = sparse_projections(image.T[:1], np.zeros((0, 9)), 0.5)
    assert_allclose(projected[0], sparse["row_vectors"][:, 0], atol=1e-7)


def test_barycentres_are_lost_in_sparse_ca_and_kept_by_item_in_sparse_mca():
    assert_allclose(masses(COUNTS)[1] @ tables()["column_scores"], 0, atol=1e-12)
    assert np.abs(masses(COUNTS)[1] @ tables(**SPARSE)["column_scores"]).max() > 1e-3
    scores = analyze(SURVEY, sparsity=0.6).tables["column_scores"]
    answers = SURVEY.long_table()
    for item in answers:
        shares = answers[item].value_counts(normalize=True).add_prefix(f"{item}=")
        own = scores.loc[shares.index]
        assert_allclose(shares @ own, 0, atol=1e-9)
        assert ((own == 0).all() | (own != 0).all()).all()


def test_the_embedded_solution_is_lost():
    r, c = masses(COUNTS)
    uncentred = Problem(COUNTS / COUNTS.sum() / np.sqrt(np.outer(r, c)), single_groups(7))
    assert uncentred.classical.variances[0] == pytest.approx(1)
    assert sparse_decomposition(uncentred, 1, 0.3, 0.3).variances[0] < 0.99


@pytest.mark.parametrize("options", [{}, {"sparsity": 0.5}])
def test_proportional_rows_can_be_merged(options):
    apart, joined = np.vstack([COUNTS[:8], 2 * COUNTS[7]]), np.vstack([COUNTS[:7], 3 * COUNTS[7]])
    first, second = (tables(table_of(counts), **options) for counts in (apart, joined))
    assert_allclose(first["scores"][:8], second["scores"], atol=1e-7)


@pytest.mark.parametrize("options", [{}, SPARSE])
def test_a_supplementary_copy_lands_on_its_original_and_changes_nothing(options):
    square = COUNTS[:7]
    padded = np.vstack([square, 3 * square[2]])
    padded = np.column_stack([padded, 2 * padded[:, 4]])
    panel = table_of(padded, columns=[*COLUMNS, "h"])
    found = tables(panel, supplementary_rows="r8", supplementary_columns=["h"], **options)
    assert_allclose(found["scores"], tables(table_of(square), **options)["scores"], atol=1e-8)
    assert_allclose(found["supplementary_scores"][0], found["scores"][2], atol=1e-8)
    assert_allclose(found["supplementary_column_scores"][0], found["column_scores"][4], atol=1e-8)


def test_grouped_rows_and_columns_enter_and_leave_together():
    options = {"sparsity": 0.8, "row_sparsity": 0.8, "column_groups": "a, d, g; b, c"}
    result = analyze(table_of(COUNTS, groups="xyzxyzxyz"), "ca", row_groups="group", **options)
    rows, columns = (result.tables[f"{side}_vectors"] != 0 for side in ("row", "column"))
    assert (rows.groupby(list("xyzxyzxyz")).nunique() == 1).all(axis=None)
    assert (columns.groupby(list("1221341")).nunique() == 1).all(axis=None)
    assert list(result.tables["selection"].index) == ["a + d + g", "b + c", "e", "f"]
    assert result.summary["zero_ratio"] > 0
    with pytest.raises(PanelError, match='no column "z"'):
        analyze(table_of(COUNTS), "ca", column_groups="a, z")


def test_names_with_commas_and_product_facts_can_be_supplementary():
    panel = table_of(COUNTS, rows=["Fig, dried", "Fig", *ROWS[2:]], groups="xyzxyzxyz")
    result = analyze(panel, "ca", supplementary_rows="Fig, dried, r4")
    assert result.options["supplementary_rows"] == ("Fig, dried", "r4")
    found = analyze(SURVEY, supplementary_columns="group").tables
    centres = found["standard_scores"].groupby(SURVEY.extras.products["group"]).mean()
    assert_allclose(found["supplementary_column_scores"], centres, atol=1e-9)
    assert_allclose(found["scores"], analyze(SURVEY).tables["scores"], atol=1e-9)


def test_the_weighted_index_moves_the_best_sparsity():
    low, high = (analyze(SURVEY, sparsity="auto", index_weight=weight) for weight in (0.1, 0.9))
    assert low.options["sparsity"] < high.options["sparsity"]
    expected = high.summary["zero_ratio"] ** 0.9 * high.summary["fit"] ** 0.1
    assert high.summary["weighted_sparsity_index"] == pytest.approx(expected)


def test_the_path_covers_both_sparsities_and_the_dimensions():
    auto = dict.fromkeys(("sparsity", "row_sparsity", "dimensions"), "auto")
    path = analyze(table_of(COUNTS), **auto).tables["sparsity_path"]
    assert path[["sparsity", "row_sparsity", "dimensions"]].nunique().min() >= 4


def test_ca_of_ticks_is_ca_of_their_totals():
    totals = BREADS.long_table().groupby("product", sort=False).sum()
    assert_allclose(
        analyze(BREADS).tables["scores"], analyze(panel_of(totals.to_csv())).tables["scores"]
    )


def test_mca_of_sorts_is_mca_of_the_same_table_of_categories():
    file = EXAMPLES / "simulated_sorting.csv"
    assert_allclose(
        tables(read(file), "mca")["scores"], tables(read(file, kind="categorical"), "mca")["scores"]
    )


def test_numbers_are_cut_into_classes_of_equal_size():
    values = np.random.default_rng(0).permuted(np.tile(np.arange(12.0) / 2, (3, 1)), axis=1).T
    result = analyze(table_of(values, rows=names("r", 12)), "mca", bins=3)
    assert list(result.tables["column_scores"].index[:3]) == [
        "a=0 to 1.5",
        "a=2 to 3.5",
        "a=4 to 5.5",
    ]
    assert "Cut into classes of about equal size: a, b and c." in result.notes


def test_empty_rows_and_columns_and_one_level_get_a_note():
    holed = COUNTS.copy()
    holed[3], holed[:, 5] = 0, 0
    result = analyze(table_of(holed), "ca")
    assert {"Left out, as a column of zeros: f.", "Left out, as a row of zeros: r4."} <= set(
        result.notes
    )
    assert np.isfinite(result.tables["scores"]).all(axis=None)
    assert "Left out, for having one level only: f." in analyze(table_of(holed), "mca").notes
    with pytest.raises(PanelError, match="a is negative for r1"):
        analyze(table_of(-COUNTS), "ca")


def test_a_table_of_two_columns_has_one_dimension():
    assert tables(table_of(COUNTS[:5, :2]))["scores"].shape == (5, 1)


@pytest.mark.parametrize("options", [{}, {"sparsity": 0.4}])
def test_leave_one_out_equals_refitting_with_the_row_supplementary(options):
    groups = "xyzxyzxyz"
    panel = table_of(COUNTS, groups=groups)
    right = 0
    for row, group in zip(ROWS, groups, strict=True):
        without = analyze(panel, "disca", supplementary_rows=row, **options).tables
        gaps = without["scores"] - without["supplementary_scores"].iloc[0]
        right += (gaps**2).sum(axis=1).idxmin() == group
    assert analyze(panel, "disca", **options).summary["leave_one_out_accuracy"] == right / 9


def test_a_group_of_one_has_no_ellipse_and_ellipses_shrink_as_groups_grow():
    result = analyze(table_of(COUNTS, groups="xyxyxyxyz"), "disca")
    assert not result.tables["group_covariances"].loc["z"].any(axis=None)
    assert any("With one member, z" in note for note in result.notes)
    many = table_of(np.tile(COUNTS, (4, 1)), names("r", 36), groups="xyxyxyxyz" * 4)
    spreads = [
        np.trace(r.tables["group_covariances"].loc["x"]) for r in (result, analyze(many, "disca"))
    ]
    assert spreads[1] == pytest.approx(spreads[0] / 4, rel=0.25)


def test_planted_groups_are_told_apart_and_missing_ones_are_asked_for():
    assert analyze(SURVEY, "dimca").summary["leave_one_out_accuracy"] > 0.9
    assert analyze(BREADS, "disca").summary["leave_one_out_accuracy"] == 1
    with pytest.raises(PanelError, match="puts each product in a group"):
        analyze(table_of(COUNTS), "disca")
