"""What sorts and napping say before any map, and what describes the assessors."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from analysis import read
from analysis.methods.products.groupings import cooccurrence, word_counts
from analysis.methods.steps.facts import assessor_traits
from tests.support import names, panel_of, profile_of, random_tables, study_rows

SORT = [
    ["Product", "Ann", "Bob", "Cy"],
    ["Cola", "Sweet; dark", "very;sweet", "G1"],
    ["Tonic", "bitter", "not;sweet", "G1"],
    ["Soda", "Sweet; dark", "very;sweet", "not;very;sweet"],
    ["Water", "G1", "not;sweet", ""],
]


def test_cooccurrence_counts_only_sorts_that_had_both():
    found = cooccurrence(panel_of(SORT, kind="sorting"))
    np.testing.assert_allclose(squareform(1 - found), 1 - np.array([1 / 3, 2 / 3, 0, 0, 1 / 2, 0]))


def test_closeness_on_napping_sheets():
    tables = random_tables(0)
    apart = np.mean([pdist(t[:, :2]) / pdist(t[:, :2]).max() for t in tables], axis=0)
    found = cooccurrence(panel_of(study_rows("napping", tables)))
    np.testing.assert_allclose(found, 1 - squareform(apart))


def test_words_without_codes_qualifiers_or_one_persons_own():
    panel = panel_of(SORT, kind="sorting")
    found = word_counts(panel).T.to_dict("list")
    assert found == {"not sweet": [0, 1, 1, 1], "sweet": [2, 0, 2, 0]}
    assert word_counts(panel.without(assessors=["Ann"])).index.tolist() == ["not sweet"]
    assert word_counts(panel_of(study_rows("sorting", random_tables(0)))).empty


def test_a_sorted_napping_has_the_words_of_its_sort(shared):
    sort, napping = (
        word_counts(read(shared / "real-files" / f"perfume_{name}.csv"))
        for name in ("sorting_words_tabs", "sorted_napping_xys")
    )
    assert sort.equals(napping)
    assert sort.index[:3].tolist() == ["strong", "flower", "sweet"]
    assert not {"a", "too", "very"} & set(sort.index)


def test_traits_are_a_few_classes_each():
    head, *rows = study_rows("profile", random_tables(0, assessors=13))
    facts = {
        who: [["Lyon", "Oslo"][k % 2], 20 + 3 * k if k < 12 else "", k % 3, f"note {k}", "same"]
        for k, who in enumerate(names("Judge ", 13))
    }
    columns = ["Site", "Age", "Children", "Remark", "Study"]
    rows = [[*head, *columns], *([*row, *facts[row[0]]] for row in rows)]
    panel = panel_of(rows, roles=dict.fromkeys(columns, "description"))
    traits = assessor_traits(panel)
    assert list(traits) == columns[:3]
    assert traits.loc["Judge 2"].tolist() == ["Oslo", "20 to 26", "1"]
    quarters = ["20 to 26", "29 to 35", "38 to 44", "47 to 53"]
    assert traits["Age"].value_counts().to_dict() == dict.fromkeys(quarters, 3)
    assert "Site" not in assessor_traits(panel.without(assessors=names("Judge ", 13)[1::2]))


@pytest.mark.parametrize(
    ("people", "classes"),
    [
        ([*names("E", 3), *names("N", 4)], [["E"] * 3 + ["N"] * 4]),
        ([*names("E", 6), "N1"], []),
        (names("Judge ", 7), []),
        (names("", 7), []),
    ],
)
def test_codes_that_tell_experts_from_novices(people, classes):
    traits = assessor_traits(profile_of(random_tables(0), assessors=people))
    assert traits.T.to_numpy().tolist() == classes
