"""Every view, by the name that methods, tabs and saved studies know it by."""

from analysis.panel import Panel
from analysis.views import variants
from analysis.views.assessors import agreement, one_attribute, performance, weights
from analysis.views.attributes import differences, on_the_map
from analysis.views.compare import benchmark, changes, comments, divisions, ranking, scorecard
from analysis.views.frame import View
from analysis.views.liking import penalties, preference
from analysis.views.own import discrimination, temporal
from analysis.views.products import (
    as_grouped,
    blocks,
    confidence,
    dimensions,
    joint_map,
    one_product,
    product_map,
    profiles,
)
from analysis.views.segments import clusters, contrasts, dendrogram, facts, number
from analysis.views.sparsity import path, selection
from analysis.views.story import Story

_OWN = {"discrimination": discrimination, "temporal": temporal}  # by their methods
_MODULES = (
    *(product_map, joint_map, confidence, dimensions, profiles, as_grouped, one_product),
    *(differences, on_the_map, agreement, weights, performance, one_attribute),
    *(dendrogram, number, clusters, contrasts, facts),
    *(preference, penalties, path, selection, variants, blocks),
    *(scorecard, benchmark, divisions, ranking, changes, comments),
    *_OWN.values(),
)
VIEWS: dict[str, View] = {name: view for own in _MODULES for name, view in own.VIEWS.items()}
STORIES: dict[str, Story] = {name: own.STORY for name, own in _OWN.items()}
TOPIC_OF = {view: own.STORY.topic for own in _OWN.values() for view in own.VIEWS}


def story_of(panel: Panel) -> Story:
    """An empty one, unless its kind has a method of its own."""
    return STORIES.get(panel.rules.usual_method) or Story()
