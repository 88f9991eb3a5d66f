"""Which views a study has, and where: the method's own, and the answers that its data allow."""

from weakref import WeakKeyDictionary

from analysis.methods.frame.method import Method
from analysis.methods.products.performance import PERFORMANCE
from analysis.methods.products.preference import PREFERENCE_MAP
from analysis.methods.registry import METHODS
from analysis.methods.steps.facts import has_liking, one_each
from analysis.panel import Panel
from analysis.views.frame import Basis, View
from analysis.views.registry import VIEWS

# A place is a tab, or a tab and one of its parts. The method's own views go where OWN stands.
OWN = ""
PLACES = {
    "Overview": (OWN,),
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
        "liking_map",
        "preference_contour",
        "mean_liking",
        "internal_map",
        "taste_segments",
    ),
    "Liking/Penalties": ("penalties", "lifts"),
    "Sparsity": (OWN,),
}
OF_PEOPLE = ("Assessors", "Segments")
UNMAPPED = ("mean_liking", "penalties", "lifts")  # need no consumer to have tried two products
# Every step of the slider asks, and looking through the data took a third of its time.
_KNOWN: WeakKeyDictionary[Panel, dict[str, dict[str, list[str]]]] = WeakKeyDictionary()


def tabs(method: Method, panel: Panel) -> dict[str, list[str]]:
    """Each place with the views that apply to these data, in the page's order."""
    known = _KNOWN.setdefault(panel, {})
    if method.name not in known:
        known[method.name] = _tabs(method, panel)
    return known[method.name]


def _tabs(method: Method, panel: Panel) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for place, names in PLACES.items():
        tab = place.partition("/")[0]
        names = method.views.get(tab, ()) if names == (OWN,) else names
        possible = [name for name in names if panel.kind in _kinds(VIEWS[name], method)]
        fitting = [name for name in possible if _has_data(name, panel)]
        if tab in OF_PEOPLE and _nobody_to_compare(panel):
            continue
        # A method that lacks an input keeps a card, which says what to add.
        fitting = fitting or possible[:1] * (tab == "Overview")
        repeats = tab == "Liking" and set(fitting) <= {*found.get("Overview", ())}
        if fitting and not repeats:
            found[place] = fitting
    return found


def _kinds(view: View, method: Method) -> frozenset[str]:
    """Those that the view takes, and every other method that it draws on."""
    others = {Basis.SEGMENTS: METHODS[method.clusterer], Basis.LIKING: PREFERENCE_MAP}
    others[Basis.PERFORMANCE] = PERFORMANCE
    return view.kinds.intersection(*(others[s].kinds for s in view.basis if s in others))


def _has_data(name: str, panel: Panel) -> bool:
    view = VIEWS[name]
    if Basis.LIKING in view.basis and not has_liking(panel):
        return False
    if Basis.LIKING in view.basis and name not in UNMAPPED and one_each(panel):
        return False
    if Basis.SEGMENTS in view.basis and _nobody_to_compare(panel):
        return False
    return bool(view.needs(panel))


def _nobody_to_compare(panel: Panel) -> bool:
    return panel.unnamed or panel.monadic
