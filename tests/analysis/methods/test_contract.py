"""What must hold for every registered method, on every kind of data that it takes."""

import json
import pickle
import re
from dataclasses import FrozenInstanceError
from functools import cache, lru_cache
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from analysis import PanelError, analyze
from analysis.export.svg.figure import svg
from analysis.export.tables import result_json, table_csv
from analysis.methods.frame.method import Result
from analysis.methods.registry import METHODS
from analysis.methods.run import Sweep
from analysis.panel.kinds import KINDS
from analysis.study import drawing
from analysis.study.runner import MethodCall, Runner
from analysis.views.frame import Basis, Display
from analysis.views.registry import VIEWS
from tests.support import AWKWARD, TABLES, asked_by, made_up, names, study_of, unexplained_gaps

# Those that need other questions than the scores have their own, in questions/test_contract.py.
LISTED = {name: method for name, method in METHODS.items() if method.listed}
CASES = [
    pytest.param(
        method,
        kind,
        options,
        id=f"{method.name}-{kind}{'-sparse' * bool(options)}",
        marks=pytest.mark.xdist_group(kind),  # which keeps the results that they share
    )
    for method in LISTED.values()
    for kind in method.kinds
    if KINDS[kind].scored_as not in method.kinds  # own/test_temporal.py shows those to be the same
    for options in ({}, {"sparsity": 0.5})[: 1 + method.sparse]
]
pytestmark = pytest.mark.usefixtures("few_draws")
every_case = pytest.mark.parametrize(("method", "kind", "options"), CASES)


def main_table(result):
    names = "scores", "adjusted_means", "durations", "tests"
    return next(result.tables[name] for name in names if name in result.tables)


class Kept(Runner):
    """From test to test, as a server does, since many methods share a tree or a path."""

    def __init__(self):
        super().__init__()
        self.drawn = set()


@lru_cache(maxsize=100)
def runner_of(_panel):
    return Kept()


def analysed(panel, method, options):
    return runner_of(panel).run(MethodCall(method.name, options, (), (), {}), panel)


def charts(panel, method, options, display):
    """Those that no other method has drawn from the very same results."""
    study = study_of(panel, runner=runner_of(panel), method=method.name, **options)
    # The views that the data bring are the same under every method, so a few methods draw them.
    own = {name for names in method.views.values() for name in names}
    whole = method.name in ("statis", "distatis", "ca", "mca", "dual-statis", "preference-map")
    for name in (name for name in study.views if name in own or (whole and not options)):
        if options and Basis.SLIDER not in VIEWS[name].basis:  # as it is without sparsity
            continue
        asked = (getattr(study, one)(**how) for one, _, how in asked_by(name))
        key = name, repr(display), *(id(one) for one in asked if isinstance(one, Result | Sweep))
        if key not in study.runner.drawn:
            yield name, drawing.chart(study, name, display)
            study.runner.drawn.add(key)


def test_every_method_is_covered():
    assert {case.values[0].name for case in CASES} == LISTED.keys()


@every_case
def test_order_of_products_changes_nothing(method, kind, options):
    shuffled = in_another_order(kind)
    first, second = (analysed(p, method, options) for p in (ordinary(kind), shuffled))
    listed = second.tables.get("member_scores", main_table(second)).index
    assert listed.name != "product" or list(listed) == [p for p in shuffled.products if p in listed]
    for name, table in first.tables.items():
        reordered = second.tables[name].loc[table.index, table.columns]
        pd.testing.assert_frame_equal(reordered, table, atol=1e-6, obj=name)


@every_case
def test_labels_change_no_number(method, kind, options):
    renamed = awkward(kind)
    first, second = (analysed(p, method, options) for p in (ordinary(kind), renamed))
    assert set(main_table(second).index) <= {*AWKWARD, *"uvw"}
    for name, table in first.tables.items():
        numbers = [t.select_dtypes("number").to_numpy() for t in (table, second.tables[name])]
        np.testing.assert_allclose(*numbers, atol=1e-9, err_msg=name)


@every_case
def test_input_is_untouched_and_output_is_frozen_and_repeatable(method, kind, options):
    panel = ordinary(kind)
    before = panel.scores.copy()
    result = analyze(panel, method.name, **options)
    np.testing.assert_array_equal(panel.scores, before)
    assert result_json(analysed(panel, method, options)) == (printed := result_json(result))
    assert result_json(pickle.loads(pickle.dumps(result))) == printed
    assert set(result.options) == {option.name for option in method.options}
    assert "auto" not in result.options.values()
    with pytest.raises(FrozenInstanceError):
        result.title = ""
    with pytest.raises(TypeError):
        result.tables["scores"] = None


def degenerate():
    flat, constant, twins = TABLES.copy(), TABLES.copy(), TABLES.copy()
    flat[2], constant[:, :, 1], twins[:, 1] = 5, 3, twins[:, 0]
    return {
        "ordinary": TABLES,
        "flat assessor": flat,
        "constant attribute": constant,
        "identical products": twins,
        "identical assessors": np.stack([TABLES[0]] * 5),
        "two products": TABLES[:, :2],
        "two assessors": TABLES[:2],
        "one assessor": TABLES[:1],
        "rank one": TABLES[:1, :, :1] * np.arange(1, 21).reshape(4, 1, 5),
    }


@cache
def shaped(kind, shape):
    return made_up(kind, degenerate()[shape])


def ordinary(kind):
    return shaped(kind, "ordinary")


@cache
def in_another_order(kind):
    order = np.random.default_rng(0).permutation(8)
    return made_up(kind, TABLES[:, order], products=[f"Wine {i + 1}" for i in order])


@cache
def smaller_file(kind, several):
    return made_up(kind, TABLES[: 7 - several, :-1])


@cache
def awkward(kind):
    return made_up(kind, products=AWKWARD, assessors=AWKWARD[1:], attributes=AWKWARD[:5])


@pytest.mark.slow
@every_case
@pytest.mark.parametrize("shape", degenerate())
def test_output_is_finite_and_every_view_draws(method, kind, options, shape):
    panel = shaped(kind, shape)
    try:
        result = analysed(panel, method, options)
    except PanelError as error:
        in_sets = any(option.name == "sets" for option in method.options)
        assert shape in ("two products", "rank one", *["two assessors", "one assessor"] * in_sets)
        assert re.search("nothing to map" + "|sets" * in_sets, str(error))  # noqa: PT017
        return
    endless = {"d_prime", "d_prime_high"} if result.summary.get("pd") == 1 else set()
    assert {name for name, own in result.summary.items() if not np.isfinite(own)} == endless
    assert not unexplained_gaps(result)
    # Drawing takes most of the time, so odd shapes are drawn for each method and for each kind,
    # and not for each pair of them.
    leading = kind == method.kinds[0] or method.name in (KINDS[kind].usual_method, "clustatis")
    if shape != "ordinary" and not leading:
        return
    for name, chart in charts(panel, method, options, Display(partials=True)):
        json.dumps(chart.figure, allow_nan=False)
        assert chart.finding.fact.endswith("."), name
        assert "nan" not in chart.finding.fact.split(), name
        assert table_csv(chart.table)


@pytest.mark.slow
@every_case
def test_figures_are_valid_plotly_and_show_labels_as_text(method, kind, options):
    panel = awkward(kind)
    display = Display(axes=(2, 3), assessor=panel.assessors[0], product=AWKWARD[2])
    for name, chart in charts(panel, method, options, display):
        go.Figure(chart.figure)
        ElementTree.fromstring(svg(chart.figure))
        traces = [{k: v for k, v in t.items() if k != "meta"} for t in chart.figure["data"]]
        traces = [{k: v for k, v in t.items() if not k.endswith("template")} for t in traces]
        text = json.dumps([traces, chart.figure["layout"]])
        assert not any(markup in text for markup in ("<b>x</b>", "$5", "%{x}")), name


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_bad_options_are_refused_by_name(method):
    panel = ordinary(method.kinds[0])
    for option in (o for o in method.options if o.type not in ("text", "name", "names")):
        for value in ("nonsense", -1, float("nan"), 1e99):
            with pytest.raises(PanelError, match=f"{option.name} cannot be .* It takes"):
                analyze(panel, method.name, **{option.name: value})
    with pytest.raises(PanelError, match="has no option"):
        analyze(panel, method.name, colour="red")


@every_case
def test_leaving_out_equals_a_file_without_them(method, kind, options):
    whole = ordinary(kind)
    several = len(whole.assessors) > 1
    smaller = smaller_file(kind, several)
    left = whole.without(assessors=whole.assessors[6:], products=names("Wine ", 8)[-1:])
    first, second = (analyze(p, method.name, **options) for p in (left, smaller))
    pd.testing.assert_frame_equal(main_table(first), main_table(second), atol=1e-9)
    assert "Products left out: Wine 8." in first.notes
