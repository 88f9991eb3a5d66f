"""The figure controls change the picture, and nothing else."""

import json
import re

import numpy as np
import pytest

from analysis.plotting.geometry import scales
from analysis.study import drawing
from analysis.views.frame import Display
from analysis.views.registry import VIEWS
from tests.support import made_up, study_of

pytestmark = pytest.mark.usefixtures("few_draws")
DRAGGED = {"map": {"labels": {"x:Wine 2": (-40, 25)}}}
METHODS = {"statis": "profile", "ca": "cata", "distatis": "sorting", "disca": "table"}


def opened(method="statis", **settings):
    return study_of(made_up(METHODS[method]), method=method, **settings)


def marks(chart):
    return [t for t in chart.figure["data"] if t.get("mode") == "markers" and t["x"]]


@pytest.mark.parametrize("method", METHODS)
def test_a_flip_mirrors_every_map_with_its_ellipses(method):
    own, display = opened(method), Display(partials=method == "distatis", ellipses="total")
    for name in (name for name in own.views if "axes" in VIEWS[name].uses):
        before, after = (
            drawing.chart(s, name, display) for s in (own, own.changed(style={"flipped": [1]}))
        )
        for old, new in zip(marks(before), marks(after), strict=True):
            np.testing.assert_allclose(
                [new["x"], new["y"]], [np.negative(old["x"]), old["y"]], atol=1e-5
            )
        rings = [
            [t for t in c.figure["data"] if "rgba" in t.get("fillcolor", "")]
            for c in (before, after)
        ]
        for old, new in zip(*rings, strict=True):
            xy = [np.array([t["x"], t["y"]], dtype=float) for t in (old, new)]
            tilts = [
                np.corrcoef(own[:, np.isfinite(own[0] + np.roll(own[0], -1))])[0, 1] for own in xy
            ]
            assert tilts[0] == pytest.approx(-tilts[1], abs=1e-3), name


@pytest.mark.parametrize("method", ["statis", "ca", "distatis"])
def test_a_new_name_replaces_the_old_everywhere_and_nothing_is_computed_again(method, monkeypatch):
    own, style = opened(method), {"names": {"Wine 3": "Rosé"}}
    charts = [drawing.chart(own, name, Display()) for name in own.views]
    assert any("Wine 3" in json.dumps(chart.figure) for chart in charts)
    monkeypatch.setattr("analysis.study.runner.active_part", None)
    for name in own.views:
        chart = drawing.chart(own.changed(style=style), name, Display(product="Wine 3"))
        shown = [{k: v for k, v in t.items() if k != "meta"} for t in chart.figure["data"]]
        text = (
            json.dumps([shown, chart.figure["layout"]]) + str(chart.finding) + chart.table.to_csv()
        )
        assert "Wine 3" not in text, name


def test_two_products_never_share_a_name_and_a_click_gives_the_files():
    chart = drawing.chart(opened(style={"names": {"Wine 1": "Wine 2"}}), "map", Display())
    assert list(chart.table.index[:2]) == ["Wine 2 (Wine 1)", "Wine 2"]
    assert chart.figure["data"][-1]["meta"]["choices"][:2] == ["Wine 1", "Wine 2"]


def test_colours_follow_a_fact_unless_chosen():
    style = {"colour_by": "class", "colours": {"Wine 8": "#123456"}}
    figure = drawing.chart(opened(style=style), "map", Display()).figure
    colours = figure["data"][-1]["marker"]["color"]
    assert colours == [*colours[:3] * 2, colours[0], "#123456"]
    assert len(set(colours[:3])) == 3
    assert figure["layout"]["annotations"][-1]["text"].startswith("class")


def test_greyscale_leaves_no_colour():
    own = opened(style={"greyscale": True})
    for name in own.views:
        text = json.dumps(drawing.chart(own, name, Display()).figure)
        assert all(own == own[:2] * 3 for own in re.findall(r"#([0-9a-f]{6})\b", text)), name


@pytest.mark.parametrize("width", [500, 900])
def test_a_dragged_label_keeps_its_place_by_its_point(width):
    figure = drawing.chart(opened(figures=DRAGGED), "map", Display(width=width)).figure
    words, dots, axes = figure["data"][-2], figure["data"][-1], scales(figure)
    offset = [np.diff(axes[s].at([dots[s][1], words[s][1]]))[0] for s in "xy"]
    assert offset == pytest.approx([-40, 25], abs=0.05)


def test_a_dragged_label_survives_a_new_name():
    old, new = (
        drawing.chart(opened(style={"names": names}, figures=DRAGGED), "map", Display()).figure[
            "data"
        ][-2]
        for names in ({}, {"Wine 2": "Wine Z"})
    )
    assert (new["text"][1], new["x"][1], new["y"][1]) == ("<b>Wine Z</b>", old["x"][1], old["y"][1])
