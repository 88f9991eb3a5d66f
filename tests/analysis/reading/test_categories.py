"""Blocks of categories beside blocks of scores: how they are read, weighted, shown and saved."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from analysis import PanelError, analyze, read
from analysis.study import drawing
from analysis.study.anonymous import anonymised
from analysis.views.frame import Display
from cli import main
from tests.support import as_csv, as_xlsx, panel_of, reading_of, study_of

PRODUCTS = list("ABCDEFGHI")
SCORES = np.random.default_rng(1).integers(1, 10, (4, 9))
GROUPS, COLOURS = list("aabbbcccc"), ["red", "green", "red"] * 3
ANN = {"Sweet": SCORES[0], "Sour": SCORES[1]}
MARIA = {"Sweet": SCORES[2], "Sour": SCORES[3]}
SORT = {"Group": GROUPS}


def sheet(block, corner="Product"):
    return [[corner, *block], *map(list, zip(PRODUCTS, *block.values(), strict=True))]


def side_by_side(blocks, corner="Assessor"):
    columns = [(who, name, own) for who, block in blocks.items() for name, own in block.items()]
    return [
        list(row)
        for row in zip(
            [corner, "Product", *PRODUCTS], *([a, b, *c] for a, b, c in columns), strict=True
        )
    ]


def naive_mfa(numeric, categorical, *, scale):
    """As FactoMineR: standardised indicators, with column weights (1 - p) / Q."""
    tables = []
    for block in map(pd.DataFrame, numeric):
        tables.append((block - block.mean()) / (block.std(ddof=0) if scale else 1))
    for block in map(pd.DataFrame, categorical):
        ones = pd.get_dummies(block, dtype=float)
        weights = (1 - ones.mean()) / block.shape[1]
        tables.append((ones - ones.mean()) / ones.std(ddof=0) * np.sqrt(weights))
    firsts = np.array([np.linalg.norm(table, 2) ** 2 / len(table) for table in tables])
    whole = np.hstack([t / np.sqrt(first) for t, first in zip(tables, firsts, strict=True)])
    left, values, _ = np.linalg.svd(whole, full_matrices=False)
    return values**2 / len(whole), left * values, (1 / firsts) / (1 / firsts).sum()


def aligned(ours, theirs):
    return ours * np.sign((ours * theirs).sum(axis=0))


@pytest.mark.parametrize("scale", [True, False])
@pytest.mark.parametrize(
    "sorts",
    [
        {"Bo": SORT},
        {"Bo": {"Shape": GROUPS, "Colour": COLOURS}},
        {"Bo": SORT, "Di": {"Group": GROUPS[::-1]}, "Ed": {"Pile": list("122333444")}},
    ],
)
def test_mfa_equals_a_naive_one(sorts, scale):
    result = analyze(panel_of(side_by_side({"Ann": ANN, "Maria": MARIA, **sorts})), scale=scale)
    values, scores, weights = naive_mfa([ANN, MARIA], sorts.values(), scale=scale)
    assert result.method == "mfa"
    assert sum("as in MCA" in note for note in result.notes) == 1
    np.testing.assert_allclose(result.tables["eigenvalues"]["eigenvalue"], values[:5])
    np.testing.assert_allclose(result.tables["weights"]["weight"], weights)
    ours = result.tables["scores"].to_numpy()[:, :3]
    np.testing.assert_allclose(aligned(ours, scores[:, :3]), scores[:, :3], atol=1e-9)


def test_loire_wines_as_factominer(shared):
    text = (shared / "reference" / "loire_wines_blocks.mfa.json").read_text("utf-8")
    values = json.loads(text)["values"]
    tables = analyze(read(shared / "panels" / "loire_wines_blocks.csv")).tables
    np.testing.assert_allclose(tables["eigenvalues"]["eigenvalue"], values["eigenvalues"])
    np.testing.assert_allclose(tables["eigenvalues"]["percent"], values["percent"])
    theirs = np.array(list(values["scores"].values()))
    np.testing.assert_allclose(aligned(tables["scores"].to_numpy()[:, :2], theirs), theirs)


BLOCKS = {"Ann": ANN, "Maria": MARIA, "Peter": SORT}
LONG = pd.concat({who: pd.DataFrame(own, PRODUCTS) for who, own in BLOCKS.items()})
LAYOUTS = {
    "two header rows": side_by_side(BLOCKS, ""),
    "sheets": as_xlsx(**{who: sheet(own) for who, own in BLOCKS.items()}),
    "stacked": [row for who, own in BLOCKS.items() for row in (*sheet(own, who), [])],
    "long": LONG.rename_axis(["Assessor", "Product"]).to_csv(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_keeps_the_block(layout):
    reading = reading_of(LAYOUTS[layout])
    panel = reading.result()
    assert reading.sure
    assert (panel.kind, panel.assessors, panel.missing) == ("mixed", tuple(BLOCKS), 0)
    assert panel.attributes == ("Sweet", "Sour", "Group=a", "Group=b", "Group=c")
    assert not any(word in note for note in panel.notes for word in ("Kept out", "Left out"))


@pytest.mark.parametrize("levels", [list("xxyyxyxxy"), [1, 1, 2, 2, 1, 2, 1, 1, 2]])
def test_groups_that_look_like_ticks_or_scores(levels):
    panel = panel_of(side_by_side({"Ann": ANN, "Bo": {"Group": levels}}))
    assert panel.attributes[2:] == (f"Group={levels[0]}", f"Group={levels[2]}")


@pytest.mark.parametrize(
    "block",
    [
        {"Bo": {"Comments": GROUPS}},
        {"Bo": {"Impression": [f"tastes of {own} and more" for own in GROUPS]}},
        {"Bo": {"Ref": [f"X{at}" for at in range(9)]}},
        {"Bo": {"Batch code": GROUPS}},
        {"Product info": {"Brand": GROUPS}},
        {"Maria": MARIA | {"Colour": COLOURS}},
    ],
)
def test_comments_codes_and_descriptions_are_no_block(block):
    rows = side_by_side({"Ann": ANN, "Maria": MARIA, **block})
    assert panel_of(rows).counts == panel_of(side_by_side({"Ann": ANN, "Maria": MARIA})).counts


def test_a_sheet_of_product_facts_is_no_block():
    book = as_xlsx(Ann=sheet(ANN), Maria=sheet(MARIA), Key=sheet({"Category": GROUPS}))
    assert panel_of(book).kind == "profile"


def test_named_tables_keep_measurements_of_any_size():
    chemistry = {"pH": 3 + SCORES[2] / 100, "SO2": 60 + 17 * SCORES[3]}
    blocks = {"Origin": {"Region": GROUPS}, "Chemistry": chemistry, "Taste": ANN}
    panel = panel_of(side_by_side(blocks, ""))
    values, _, _ = naive_mfa([chemistry, ANN], [blocks["Origin"]], scale=True)
    np.testing.assert_allclose(analyze(panel).tables["eigenvalues"]["eigenvalue"], values[:5])


def test_the_analyst_overrules():
    rows = side_by_side(BLOCKS)
    assert panel_of(rows, kind="profile").assessors == ("Ann", "Maria")
    assert panel_of(rows, roles={"Group": "description"}).kind == "profile"
    coded = side_by_side({"Ann": ANN, "Bo": {"Style": [1, 1, 2, 2, 2, 3, 3, 3, 3]}})
    assert "Style=3" in panel_of(coded, kind="mixed", roles={"Style": "group"}).attributes
    with pytest.raises(PanelError, match="consists of categories"):
        panel_of(coded, kind="mixed")


def test_no_answer_is_a_level_unless_gaps_are_dropped():
    rows = side_by_side({"Ann": ANN, "Bo": {"Group": [*GROUPS[:-1], ""]}})
    panel = panel_of(rows)
    assert (panel.attributes[-1], panel.missing) == ("Group=no answer", 1)
    assert panel_of(rows, gaps="drop-products").products == tuple(PRODUCTS[:-1])


def test_a_supplementary_product_has_no_say_in_the_levels_weights():
    panel = panel_of(side_by_side(BLOCKS))
    placed = analyze(panel, supplementary_rows=["A"]).tables["scores"]
    pd.testing.assert_frame_equal(placed, analyze(panel.without(products=["A"])).tables["scores"])


def test_levels_are_never_tested_as_intensities(few_draws):
    study = study_of(panel := panel_of(side_by_side(BLOCKS)))
    assert not {"attribute_tests", "adjusted_means", "spider", "performance"} & study.views
    for name in study.views:
        assert drawing.chart(study, name, Display()).finding.fact
    assert list(analyze(panel, "panel-performance").tables["attribute_tests"].index) == list(ANN)
    scores = study.changed(questions="intensity", without={"assessor": ["Peter"]})
    assert scores.result().data == panel_of(side_by_side({"Ann": ANN, "Maria": MARIA})).counts


def test_anonymising_hides_the_sorters_in_their_levels():
    study = study_of(panel_of(side_by_side({"Ann": ANN, "Bo": SORT, "Di": {"Group": COLOURS}})))
    assert study.panel.attributes[-1] == "Group=green, by Di"
    hidden = anonymised(study)
    assert hidden.panel.attributes[-1] == "Group=green, by A3"
    pd.testing.assert_frame_equal(hidden.result().tables["scores"], study.result().tables["scores"])


def test_reports_and_the_saved_study(tmp_path, few_draws):
    (file := tmp_path / "study.csv").write_text(as_csv(side_by_side(BLOCKS)))
    for name in ("x.html", "x.xlsx", "x.panelmap"):
        assert main(["analyze", str(file), "--anonymise", "--out", str(tmp_path / name)]) == 0
    assert "Peter" not in (tmp_path / "x.html").read_text("utf-8")
    assert zipfile.is_zipfile(tmp_path / "x.xlsx")
    before, after = (analyze(read(own)).tables["scores"] for own in (file, tmp_path / "x.panelmap"))
    pd.testing.assert_frame_equal(before, after)
