"""The views of performance, differences, liking and segments say what was planted."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis import read
from analysis.plotting.heatmaps import leading_rows
from analysis.study import drawing
from analysis.study.model import Study
from analysis.views.frame import Display
from tests.support import EXAMPLES, names, panel_of, profile_of, study_of


def example(name, **settings):
    return study_of(read(EXAMPLES / f"simulated_{name}.csv"), **settings)


def inside(x, y, place):
    """By the even-odd rule."""
    x, y = (np.array(side[:-1], float) - at for side, at in zip((x, y), place, strict=True))
    crossing = (y > 0) != (np.roll(y, 1) > 0)
    x0, y0, x1, y1 = (side[crossing] for side in (x, y, np.roll(x, 1), np.roll(y, 1)))
    return bool((x0 - y0 * (x1 - x0) / (y1 - y0) > 0).sum() % 2)


@pytest.mark.parametrize(
    ("name", "present", "absent"),
    [
        ("profile", {"performance", "p_mse", "spider"}, {"liking_map", "word_map", "penalties"}),
        ("segments", {"liking_map", "segment_traits"}, {"p_mse", "lifts"}),
        ("sorting", {"cooccurrence", "word_map", "own_sheet"}, {"performance", "spider"}),
        ("napping", {"cooccurrence", "own_sheet"}, {"word_map"}),
        ("cata", {"lifts", "attribute_tests"}, {"performance", "penalties"}),
    ],
)
def test_only_what_applies_is_offered(name, present, absent):
    study = example(name)
    assert len(study.tabs["Overview"]) == 4
    assert study.views >= present
    assert not study.views & absent


def test_the_poor_assessor_is_named_and_the_map_barely_moves_without_them():
    (action,) = drawing.chart(example("profile"), "performance", Display()).actions
    assert (action.field, action.item) == ("without.assessor", "A12")
    assert drawing.chart(example("profile"), "map_moved", Display()).needless
    moved = drawing.chart(example("profile", without={"assessor": ["A12"]}), "map_moved", Display())
    assert 0 < moved.table.to_numpy().max() < 5


def test_the_attributes_that_tell_products_apart_are_named_from_the_clearest():
    random = np.random.default_rng(0)
    strengths = np.array([0, 0, 0, 0, 1, 4, 2, 0])
    panel = profile_of(random.normal(size=(12, 6, 8)) + np.arange(6)[:, None] * strengths)
    own = panel.attributes
    finding = drawing.chart(Study(panel), "attribute_tests", Display()).finding
    assert finding.fact.endswith(f": {own[5]}, {own[6]} and {own[4]}.")


def test_pairs_that_tie_for_the_most_sorted_together_are_counted():
    rows = [
        ["Product", *names("Judge ", 6)],
        *zip("PQRST", *["aabbc", "aabbb", "aabba"] * 2, strict=True),
    ]
    study = Study(panel_of([list(row) for row in rows], kind="sorting"))
    finding = drawing.chart(study, "cooccurrence", Display()).finding
    assert (
        finding.fact == "P and Q were sorted together most often (100%), level with 1 other pair."
    )


def test_earlier_dimensions_get_more_of_the_rows():
    table = pd.DataFrame({"Dim 1": range(12, 0, -1), "Dim 2": range(1, 13)})
    assert leading_rows(table, 6, fading=True)[0].index.tolist() == [0, 1, 2, 3, 10, 11]


def test_without_replicates_the_overview_says_what_is_lacking():
    figure = drawing.chart(example("segments"), "performance", Display()).figure
    assert "no replicates" in figure["layout"]["annotations"][0]["text"]


def test_a_product_lies_in_the_band_of_its_share():
    chart = drawing.chart(example("segments"), "preference_contour", Display())
    bands = [trace for trace in chart.figure["data"] if trace.get("fill")]
    colours = list(dict.fromkeys(trace["fillcolor"] for trace in bands))
    clear = chart.table[(chart.table["satisfied (%)"] % 20).between(5, 15)]
    assert len(colours) == 5
    assert len(clear) > 2
    for *place, share in clear.to_numpy():
        on_top = [band["fillcolor"] for band in bands if inside(band["x"], band["y"], place)][-1]
        assert on_top == colours[int(share // 20)]


def test_segments_are_crossed_with_their_age_band_and_can_be_coloured_by_it():
    study, display = example("segments"), Display()
    crossed = drawing.chart(study, "segment_traits", display)
    assert crossed.table.to_numpy().sum() == 120
    assert crossed.finding.fact.startswith("The segments differ in age band")
    dots = drawing.chart(study, "assessor_map", replace(display, trait="age band")).figure["data"][
        0
    ]
    pairs = set(zip(dots["marker"]["color"], study.traits()["age band"], strict=True))
    assert len(pairs) == len(dict(pairs)) == 3


def test_a_word_lies_by_the_products_that_it_describes():
    study = example("sorting")
    words = drawing.chart(study, "word_map", Display()).table[["across", "up"]]
    scores = study.result().tables["scores"].iloc[:, :2]
    nearest = ((scores - words.loc["dark"].to_numpy()) ** 2).sum(axis=1).idxmin()
    assert nearest in ("Brown ale", "Porter", "Stout")


def test_a_sheet_keeps_its_shape_on_the_consensus():
    table = drawing.chart(example("napping"), "own_sheet", Display()).table.to_numpy()
    before, after = (np.linalg.norm(xy[1:] - xy[0], axis=1) for xy in np.hsplit(table, 2))
    np.testing.assert_allclose(before / before[0], after / after[0])


def test_a_panel_of_random_scores_is_not_to_be_trusted_and_agrees_as_by_chance():
    noise = np.random.default_rng(0).normal(9, 1, (40, 6, 10)).round(2)
    study = Study(profile_of(noise))
    assert drawing.chart(study, "performance", Display()).finding.fact.startswith(
        "The panel does not clearly tell"
    )
    rv = study.result().tables["rv"].to_numpy()[np.triu_indices(40, 1)]
    assert study.result().summary["chance_rv"] == pytest.approx(rv.mean(), abs=0.01)


def test_lifts_of_one_product_are_from_its_own_answers():
    study = example("cata")
    lifts = drawing.chart(study, "lifts", Display(product="Spelt")).table["lift"]
    rows = pd.read_csv(EXAMPLES / "simulated_cata.csv").query("product == 'Spelt'")
    assert lifts["Nutty"] == pytest.approx(rows.groupby("Nutty")["Liking"].mean().diff().iloc[1])
