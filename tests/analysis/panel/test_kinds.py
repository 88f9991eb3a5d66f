"""What must hold for every registered kind of data, and that a new one needs only its entry."""

import ast
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis import analyze
from analysis.methods.products.preference import BASES
from analysis.methods.registry import METHODS
from analysis.panel.kinds import KINDS
from tests.support import ROOT, made_up

every_kind = pytest.mark.parametrize(
    "kind", [KINDS[name] for name in sorted(KINDS)], ids=sorted(KINDS)
)


def with_a_gap(panel):
    scores = panel.scores.copy()
    if panel.rules.square:  # both halves of one pair
        scores[0, 1, 2] = scores[0, 2, 1] = np.nan
    else:
        scores[0, 1, 2 : 2 + panel.rules.width] = np.nan
    return replace(panel, scores=scores)


@every_kind
def test_the_methods_that_it_names_exist_and_take_it(kind):
    assert KINDS[kind.name] is kind
    for name in filter(None, (kind.usual_method, kind.usual_for_counts)):
        assert kind.name in METHODS[name].kinds
    if kind.name in METHODS["preference-map"].kinds and not kind.hedonic:
        assert kind.name in BASES[kind.map_for_liking].kinds
    assert analyze(made_up(kind.name)).method in (kind.usual_method, kind.usual_for_counts)


def test_no_method_or_option_names_a_kind_that_there_is_not():
    named = {name for m in METHODS.values() for o in (m, *m.options) for name in o.kinds or ()}
    assert named == KINDS.keys()


@every_kind
def test_a_panel_has_the_shape_that_its_kind_declares(kind):
    panel = made_up(kind.name)
    widths = set(np.diff(panel.edges))
    assert (len(panel.assessors) > 1) == kind.has_assessors == ("assessor" in str(panel.counts))
    assert (panel.counts.attributes is not None) == kind.has_attributes
    assert bool(panel.levels) == kind.has_levels
    assert widths == {8 if kind.square else 5 if kind.has_attributes else kind.width}


@pytest.mark.parametrize("kind", [own for own in KINDS.values() if own.estimated])
def test_a_gap_is_filled_and_said_and_changes_no_given_answer(kind):
    whole = made_up(kind.name)
    panel = with_a_gap(whole)
    given, filled = (panel.scores, panel.rounds) if kind.rounds else (panel.given, panel.values)
    assert np.isnan(given).any()
    assert np.isfinite(filled).all()
    np.testing.assert_array_equal(filled[~np.isnan(given)], given[~np.isnan(given)])
    (said,) = set(panel.notes) - set(whole.notes)
    assert said.startswith(f"Estimated {kind.width} {kind.unit}")
    assert kind.gap_rule in said
    assert np.isfinite(main_scores(panel)).all()


def main_scores(panel):
    return analyze(panel, (panel.rules.scored_as and "statis") or None).tables["scores"].to_numpy()


@every_kind
def test_leaving_out_a_product_keeps_the_other_answers(kind):
    panel = made_up(kind.name)
    fewer = panel.without(products=["Wine 2"]).long_table()
    expected = panel.long_table().drop(index="Wine 2", level="product")
    pd.testing.assert_frame_equal(fewer, expected.drop(columns=["Wine 2"] * kind.square))


def test_only_the_reader_asks_for_a_kind_by_name():
    asking = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for folder in ("analysis", "components")
        for path in (ROOT / folder).rglob("*.py")
        if "reading" not in path.relative_to(ROOT).parts
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Compare)
        and ast.unparse(node.left).endswith("kind")
        and any(getattr(part, "value", None) in list(KINDS) for part in ast.walk(node))
    ]
    assert asking == []
