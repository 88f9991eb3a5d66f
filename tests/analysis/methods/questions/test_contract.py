"""What must hold for every method that takes a study's other questions, and for its views."""

import json
import pickle
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from analysis import analyze
from analysis.export.svg.figure import svg
from analysis.export.tables import result_json, table_csv
from analysis.export.text import result_text
from analysis.methods.registry import METHODS
from analysis.study import drawing
from analysis.views.frame import Display
from analysis.views.tabs import PLACES
from tests.consumer_tests import ROLES, everything, read_rows
from tests.support import AWKWARD, study_of

UNLISTED = [name for name, method in METHODS.items() if not method.listed]
VIEWS = {name for place, names in PLACES.items() if place.startswith("Compare") for name in names}
pytestmark = pytest.mark.usefixtures("few_draws")


def options_of(name, panel):
    asked = {"benchmark": min(panel.products), "margin": 0.5, "by": "Gender"}
    return asked if name == "compare-products" and panel.products[1:] else {}


@pytest.mark.parametrize("name", UNLISTED)
def test_the_order_of_rows_changes_nothing_and_results_can_be_stored(name):
    rows = everything()
    panels = [read_rows(own, roles=ROLES) for own in (rows, rows.sample(frac=1, random_state=0))]
    first, second = (analyze(panel, name, **options_of(name, panel)) for panel in panels)
    for title, table in first.tables.items():
        pd.testing.assert_frame_equal(
            second.tables[title].loc[table.index, table.columns], table, obj=title
        )
    assert result_json(pickle.loads(pickle.dumps(first))) == result_json(first)
    assert set(first.options) == {option.name for option in METHODS[name].options}
    assert "auto" not in first.options.values()
    assert len(result_text(first).splitlines()) > 10


def designs():
    rows = everything(24, products=AWKWARD[:4])
    turn, person = np.arange(len(rows)) % 4, np.arange(len(rows)) // 4
    answers = rows.loc[:, "Overall liking":"Crisp"].columns
    return {
        "complete": everything(products=AWKWARD[:4]).rename(columns={"Crisp": "<b>x</b> %{x}"}),
        "one product each": rows[turn == person // 2 % 4],
        "three of four": rows[turn != person // 2 % 4],
        "two products": rows[turn < 2],
        "one product": rows[turn == 2],
        "three people": rows[:12],
        "nobody salts": rows.assign(**{"JAR salt": 3, "Purchase intent": 4}),
        "gaps": rows.assign(**rows[answers].mask(np.random.default_rng(0).random((96, 6)) < 0.3)),
    }


@pytest.mark.parametrize("design", designs())
def test_every_view_draws_and_shows_labels_as_text(design):
    panel = read_rows(designs()[design], roles=ROLES)
    study = study_of(panel, options={"compare-products": options_of("compare-products", panel)})
    assert study.views >= VIEWS or design != "complete"
    for name in VIEWS & study.views:
        chart = drawing.chart(study, name, Display(shares=design == "gaps"))
        json.dumps(chart.figure, allow_nan=False)
        ElementTree.fromstring(svg(chart.figure))
        assert table_csv(chart.table)
        for finding in (chart.finding, *chart.details):
            assert not re.search(r"\b(nan|inf)\b|\(\)|  ", finding.fact), name
        if design == "complete":
            go.Figure(chart.figure)
            traces = [
                {k: v for k, v in t.items() if k not in ("meta", "hovertemplate")}
                for t in chart.figure["data"]
            ]
            text = json.dumps([traces, chart.figure["layout"]])
            assert not any(markup in text for markup in ("<b>x</b>", "$5", "%{x}")), name


def test_long_names_that_differ_in_the_middle_stay_apart():
    names = [
        f"Strawberry yoghurt, {a} sugar, {b} fat, batch A"
        for a in ("low", "high")
        for b in ("no", "full")
    ]
    chart = drawing.chart(
        study_of(read_rows(everything(8, products=names), roles=ROLES)), "distribution", Display()
    )
    assert len(set(chart.figure["layout"]["yaxis"]["ticktext"])) == 4
