"""Which views a study has, and where: the method's own, and the answers that its data allow."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from analysis.methods.frame.method import Method
from analysis.methods.products.performance import PERFORMANCE
from analysis.methods.products.preference import PREFERENCE_MAP
from analysis.methods.questions.comments import COMMENTS, only_comments
from analysis.methods.questions.compare import COMPARE, ordered_questions
from analysis.methods.questions.jar import JAR
from analysis.methods.questions.ranking import RANKING
from analysis.methods.registry import METHODS, methods_for
from analysis.methods.steps.facts import has_liking, one_each
from analysis.panel import Panel
from analysis.panel.scored import overall_liking, scored
from analysis.views.frame import Basis, View
from analysis.views.registry import VIEWS, story_of

# A place is a tab, or a tab and one of its parts. The method's own views go where OWN stands.
OWN = ""
EACH_PRODUCT = "Products/Each product"
PLACES = {
    "Overview": (OWN,),
    "Compare/Scorecard": ("benchmark", "scorecard", "distribution"),
    "Compare/Product by product": ("versus",),
    "Compare/Subgroups": ("subgroups",),
    "Compare/Design factors": ("factors", "interaction"),
    "Compare/Ranking": ("ranking", "places"),
    "Compare/Just about right": ("changes", "jar_shares", "penalties"),
    "Compare/Ideal": ("ideal_gaps",),
    "Compare/Comments": ("typical_words", "quotations", "comment_map", "word_lifts"),
    EACH_PRODUCT: (
        *("jar_shares", "product_penalties", "product_profile", "product_liking", "product_places"),
        *("product_segments", "neighbours"),
    ),
    "Products/Map": (OWN,),
    "Products/Profiles": ("spider", "characteristics", "line_profiles"),
    "Products/As they were grouped": ("cooccurrence", "word_map", "own_sheet"),
    "Attributes/Differences": (
        *("adjusted_means", "attribute_tests", "attribute_means", "attribute_pairs"),
    ),
    "Attributes/On the map": (OWN,),
    "Categories": (OWN,),
    "Columns": (OWN,),
    "Assessors/Performance": ("performance", "map_moved", "attribute_performance", "anova"),
    "Assessors/By attribute": ("profile_plot", "p_mse", "tucker"),
    "Assessors/Agreement": (OWN,),
    "Segments": (OWN,),
    "Liking/Preference maps": (
        *("mean_liking", "drivers", "liking_map", "preference_contour"),
        "internal_map",
        "taste_segments",
    ),
    "Liking/Penalties": ("penalties", "lifts"),
    "Sparsity": (OWN,),
}
# A map of blocks has these in place of what is said of assessors.
OF_BLOCKS = {"rv": "block_shares", "dendrogram": "block_rv"}
OF_PEOPLE = ("Assessors", "Segments")
UNMAPPED = (
    "mean_liking",
    "penalties",
    "product_penalties",
    "lifts",
)  # need no consumer to have tried two products
# Every step of the slider asks, and looking through the data took a third of its time.
_KNOWN: WeakKeyDictionary[Panel, dict[str, dict[str, list[str]]]] = WeakKeyDictionary()


def tabs(method: Method, panel: Panel) -> dict[str, list[str]]:
    """Each place with the views that apply to these data, in the page's order."""
    known = _KNOWN.setdefault(panel, {})
    if method.name not in known:
        known[method.name] = _tabs(method, panel)
    return known[method.name]


def study_type(panel: Panel) -> str:
    """The study as its analyst would name it."""
    return "Consumer test" if is_consumer_test(panel) else panel.rules.title


def is_consumer_test(panel: Panel) -> bool:
    """Whether liking is its point: there is little else, or much else that goes with it."""
    judged = scored(panel, "liking", "rating", "jar")
    return bool(overall_liking(panel)) and (panel.rules.hedonic or len(judged) > 1)


def _tabs(method: Method, panel: Panel) -> dict[str, list[str]]:
    found, story = {"Overview": _overview(method, panel)}, story_of(panel)
    each = {EACH_PRODUCT: (*story.each_product.values(), *PLACES[EACH_PRODUCT])}
    for place, names in {**story.places, **PLACES, **each}.items():
        tab = place.partition("/")[0]
        fitting = _fitting(method.views.get(tab, ()) if names == (OWN,) else names, method, panel)
        repeats = (tab in ("Liking", "Compare") or place in story.places) and set(fitting) <= {
            *found["Overview"]
        }
        if fitting and not repeats and _applies(place, method, panel):
            found.setdefault(place, fitting)
    return found


def _overview(method: Method, panel: Panel) -> list[str]:
    """A consumer test opens on its scorecard, unless another method was asked for."""
    own = method.views["Overview"]
    if not method.listed:  # it was asked for by name
        return list(own)
    # A method that lacks an input keeps a card, which says what to add.
    names = _fitting(own, method, panel) or _possible(own, method, panel)[:1]
    lead = ["adjusted_means"] * (len(panel.products) == 2 and method.mapped)  # which is a line
    if is_consumer_test(panel):
        lead = (
            ["scorecard"] if len(ordered_questions(panel)) > 1 else ["mean_liking", "distribution"]
        )
    if method is not methods_for(panel)[0]:
        return names
    return list(dict.fromkeys([*_fitting(lead, method, panel), *names]))


def _applies(place: str, method: Method, panel: Panel) -> bool:
    tab = place.partition("/")[0]
    if tab == "Products":
        return not (method is COMMENTS and only_comments(panel))
    if tab in OF_PEOPLE:
        return not _nobody_to_compare(panel)
    return place != "Compare/Just about right" or panel.asks("jar")


def _possible(names: Sequence[str], method: Method, panel: Panel) -> list[str]:
    names = [OF_BLOCKS.get(name, name) for name in names] if panel.of_blocks else names
    return [name for name in names if panel.kind in _kinds(VIEWS[name], method)]


def _fitting(names: Sequence[str], method: Method, panel: Panel) -> list[str]:
    return [name for name in _possible(names, method, panel) if _has_data(name, panel)]


def _kinds(view: View, method: Method) -> frozenset[str]:
    """Those that the view takes, and every other method that it draws on."""
    others = {Basis.SEGMENTS: METHODS[method.clusterer], Basis.LIKING: PREFERENCE_MAP}
    others |= {Basis.PERFORMANCE: PERFORMANCE, Basis.COMPARISON: COMPARE, Basis.SUBGROUPS: COMPARE}
    others |= {Basis.RANKING: RANKING, Basis.JAR: JAR}
    if Basis.TESTS in view.basis and not (method.mapped or Basis.LIKING in view.basis):
        return frozenset()
    return view.kinds.intersection(*(others[s].kinds for s in view.basis if s in others))


def _has_data(name: str, panel: Panel) -> bool:
    view = VIEWS[name]
    if Basis.LIKING in view.basis and not has_liking(panel):
        return False
    if Basis.LIKING in view.basis and name not in UNMAPPED and one_each(panel):
        return False
    if Basis.SEGMENTS in view.basis and _nobody_to_compare(panel):
        return False
    if len(panel.products) < 2 and view.basis & (Basis.PERFORMANCE | Basis.RANKING):
        return False
    if Basis.PERFORMANCE in view.basis and panel.extras.course and _last_alike(panel):
        return False
    if panel.of_blocks and name == "attribute_ratios":  # it resamples people
        return False
    return bool(view.needs(panel))


def _last_alike(panel: Panel) -> bool:
    """Products can differ in timing alone, and then their durations have nothing to show."""
    return bool(np.allclose(np.nanmax(panel.given, axis=0), np.nanmin(panel.given, axis=0)))


def _nobody_to_compare(panel: Panel) -> bool:
    return panel.unnamed or panel.monadic or panel.of_blocks
