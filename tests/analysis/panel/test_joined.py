"""MFA across a study's questions and measurements, and of sorted napping."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis import analyze, read
from analysis.panel.blocks import blocks, taken
from analysis.study import drawing
from analysis.views.frame import Display
from tests.consumer_tests import PRODUCTS, consumer_rows, consumer_test, read_rows
from tests.support import study_of

FACTS = {"Brix": [9, 14, 6, 9.5], "pH": [3.1, 3.3, 3.9, 3.0], "Code": [1.0, 2, 3, 4]}
FACTS = pd.DataFrame(FACTS | {"Plant": list("nsns")}, PRODUCTS)


def balanced(table):
    """With a first eigenvalue of 1."""
    table = np.asarray(table, float) - np.asarray(table, float).mean(axis=0)
    return table * np.sqrt(len(table)) / np.linalg.norm(table, 2)


def levels(column):
    marks = pd.get_dummies(column)
    return marks / np.sqrt(marks.mean())


def assert_is_mfa(result, tables):
    values = np.linalg.svd(np.hstack([balanced(own) for own in tables]), compute_uv=False) ** 2
    ours = result.tables["eigenvalues"]["eigenvalue"]
    np.testing.assert_allclose(ours, values[: len(ours)] / len(tables[0]))


def with_facts(panel):
    return replace(panel, extras=replace(panel.extras, products=FACTS))


def test_means_measurements_and_categories_are_blocks_of_one_map():
    joined = taken(with_facts(consumer_test()), "all")
    assert joined.assessors == ("Intensities", "Just about right", "Measurements", "Categories")
    means = consumer_rows().groupby("Product", sort=False).mean(numeric_only=True)
    numbers = means[["Sweet", "Crisp"]], means.filter(like="JAR"), FACTS[["Brix", "pH"]]
    assert_is_mfa(analyze(joined), [*(own / own.std() for own in numbers), levels(FACTS["Plant"])])


def test_the_slider_chooses_among_the_blocks():
    found = analyze(taken(with_facts(consumer_test()), "all"), sparsity=1)
    selection = found.tables["selection"]
    assert (selection.index.name, (selection != 0).sum().tolist()) == ("block", [1, 1])


def test_people_are_left_out_before_their_means_are_taken():
    without = {"assessor": ["C000", "C001", "Categories"], "attribute": ["pH"]}
    study = study_of(with_facts(consumer_test()), questions="all", without=without)
    fewer = with_facts(read_rows(consumer_rows()[8:])).without(attributes=["pH", "Plant"])
    expected = analyze(taken(fewer, "all")).tables["scores"]
    pd.testing.assert_frame_equal(study.result().tables["scores"], expected)
    assert not {"Assessors/Agreement", "Segments"} & study.tabs.keys()


def test_one_type_of_question_is_no_choice():
    assert "all" not in blocks(
        read_rows(consumer_rows().filter(["Consumer", "Product", "Sweet", "Crisp"]))
    )


def test_sorted_napping_is_hierarchical_mfa(shared, few_draws):
    panel = read(shared / "real-files" / "perfume_sorted_napping_xys.csv")
    sheets, groups = panel.long_table(), panel.extras.servings["S"].droplevel("replicate")
    people = [
        np.hstack([balanced(sheets.loc[who]), balanced(levels(groups[who][list(panel.products)]))])
        for who in panel.assessors
    ]
    assert_is_mfa(analyze(taken(panel, "sorted")), people)
    study = study_of(panel, questions="sorted")
    for view in ("map", "correlations"):  # one person's column does not describe the map
        assert ", by S" not in drawing.chart(study, view, Display()).finding.fact
