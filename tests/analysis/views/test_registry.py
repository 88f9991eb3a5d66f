"""What must hold for every registered view."""

import pytest

from analysis.methods.registry import METHODS
from analysis.views.frame import Basis
from analysis.views.registry import STORIES, VIEWS
from analysis.views.tabs import OF_BLOCKS, OWN, PLACES
from tests.support import asked_by

ASKED = {
    "result": Basis.SLIDER,
    "validated": Basis.SLIDER,
    "own": Basis.OWN,
    "tests": Basis.TESTS,
    "segments": Basis.SEGMENTS,
    "tastes": Basis.TASTES,
    "performance": Basis.PERFORMANCE,
    "liking": Basis.LIKING,
    "comparison": Basis.COMPARISON,
    "subgroups": Basis.SUBGROUPS,
    "ranking": Basis.RANKING,
    "jar": Basis.JAR,
    "ideals": Basis.IDEALS,
    "comments": Basis.COMMENTS,
}


@pytest.mark.parametrize("name", VIEWS)
def test_a_view_declares_exactly_what_it_asks_of_the_study(name):
    assert asked_by(name)
    asked = {ASKED[called] for called, *_ in asked_by(name) if called in ASKED}
    assert asked == set(VIEWS[name].basis)


def test_every_view_has_a_place_and_every_place_a_view():
    own = [names for method in METHODS.values() for names in method.views.values()]
    own += [names for story in STORIES.values() for names in story.places.values()]
    own += [story.each_product.values() for story in STORIES.values()]
    assert {name for names in (*own, *PLACES.values(), OF_BLOCKS.values()) for name in names} - {
        OWN
    } == VIEWS.keys()
