from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from analysis import analyze
from analysis.plotting.compound import stacked_bars
from analysis.plotting.labels import place_labels
from analysis.plotting.plane import plot_area
from analysis.plotting.text import escaped
from analysis.views.assessors.agreement import rv_heatmap
from analysis.views.frame import Display
from analysis.views.products.product_map import product_map
from analysis.views.segments.dendrogram import dendrogram
from tests.support import profile_of, random_tables

PANEL = profile_of(random_tables(2, assessors=12))


@pytest.mark.parametrize("spread", [0, 10, 60])
def test_labels_all_appear_and_cover_nothing(spread):
    random = np.random.default_rng(spread)
    points = random.normal([250, 150], spread, (16, 2)).clip(10, [490, 290])
    sizes = np.column_stack([random.uniform(20, 70, 16), np.full(16, 14)])
    found = place_labels(points, sizes, (500, 300))
    assert found.placed.all()
    assert ((found.centres >= sizes / 2) & (found.centres <= [500, 300] - sizes / 2)).all()
    for a, b in combinations(range(16), 2):
        assert (np.abs(found.centres[a] - found.centres[b]) >= (sizes[a] + sizes[b]) / 2).any()
    assert (np.abs(found.centres[:, None] - points) >= sizes[:, None] / 2).any(axis=2).all()


def test_the_map_has_equal_scales_and_shows_the_chosen_axes():
    result, display = analyze(PANEL), Display(axes=(3, 1))
    figure = product_map(result, display).figure
    x, y = figure["layout"]["xaxis"], figure["layout"]["yaxis"]
    width, height = plot_area(display)
    assert np.ptp(x["range"]) / width == pytest.approx(np.ptp(y["range"]) / height)
    percent = result.tables["eigenvalues"]["percent"]
    assert x["title"]["text"] == f"Dimension 3 ({percent.iloc[2]:.1f}%)"
    np.testing.assert_allclose(figure["data"][-1]["x"], result.tables["scores"]["Dim 3"], atol=1e-5)


def test_a_product_keeps_its_colour_when_another_is_left_out():
    display = Display(products=PANEL.products)
    whole, fewer = (
        product_map(analyze(panel), display).figure["data"][-1]["marker"]["color"]
        for panel in (PANEL, PANEL.without(products=["Wine 1"]))
    )
    assert fewer == whole[1:]


def test_the_heatmap_follows_the_tree_and_the_cut_crosses_one_branch_a_cluster():
    segments = analyze(PANEL, "clustatis", clusters=3)
    heatmap = rv_heatmap(analyze(PANEL), segments, Display()).figure["data"][0]
    *branches, cut, leaves = dendrogram(segments, Display()).figure["data"]
    order = heatmap["meta"]["choices"]
    assert order == leaves["meta"]["choices"]
    assert (heatmap["zmin"], heatmap["zmax"]) == (0, 1)
    np.testing.assert_allclose(heatmap["z"], segments.tables["rv"].loc[order, order], atol=1e-3)
    heights = np.array([y for trace in branches for y in trace["y"]], dtype=float) - cut["y"][0]
    assert (heights[1:] * heights[:-1] < 0).sum() == 3


def test_a_large_heatmap_is_pooled():
    panel = profile_of(random_tables(0, assessors=400))
    chart = rv_heatmap(analyze(panel), analyze(panel, "clustatis"), Display())
    assert len(chart.figure["data"][0]["z"]) <= 150
    assert chart.numbers.shape == (400, 400)
    blocks = np.arange(400) // 3
    means = chart.numbers.groupby(blocks).mean().T.groupby(blocks).mean()
    np.testing.assert_allclose(chart.table, means, atol=1e-12)
    between = (chart.numbers.to_numpy().sum() - 400) / (400 * 399)
    assert f"is {between:.2f}" in str(chart.finding)


def test_a_guide_breaks_off_where_it_would_strike_through_a_number():
    shares = pd.DataFrame([[40, 60], [80, 20]], ["struck", "free"], ["right", "wrong"])
    guide = stacked_bars(shares, ["#ffffff", "#000000"], Display(), title="%", guide=70)["data"][-1]
    assert guide["y"] == [-0.5, -0.3, None, 0.3, 1.5, None]


def test_escaping():
    assert escaped("<i>$1$ & %{x}") == "&lt;i&gt;&#36;1&#36; &amp; &#37;{x}"
