"""Which figures a report has, and in what order."""

from typing import NamedTuple

from analysis.methods.questions.compare import COMPARE, ordered_questions
from analysis.panel.scored import scored
from analysis.study.error_rate import beyond_the_main
from analysis.study.model import Study
from analysis.study.settings import Settings

# A report's parts, and in each the views that it has unless the analyst says otherwise.
PARTS = {
    "Comparison": "benchmark scorecard ranking places",
    "Products": "map means_map joint_map consensus_map group_map canonical_map attribute_map "
    "slice_map dual_products external_map block_shares pairs cooccurrence word_map confusion",
    "Attributes": "correlations target_correlations target_fit column_contributions "
    "correlation_ratios adjusted_means attribute_tests spider characteristics",
    "Liking": "mean_liking liking_map preference_contour internal_map taste_segments "
    "penalties lifts",
    "Product test": "distribution versus subgroups factors interaction changes ideal_gaps "
    "typical_words",
    "Segments": "dendrogram segment_differences segment_liking liking_segments cluster_maps "
    "subspace_maps set_maps segment_traits",
    "Assessors": "performance map_moved agreement rv similarity residuals",
    "Sparsity": "sparsity_path loadings",
}
USUAL = {view: part for part, views in PARTS.items() for view in views.split()}
IF_DIVIDED = ("cluster_maps",)


class Pick(NamedTuple):
    """A figure that a report may have: a view as it is now, or as it was pinned."""

    key: str
    view: str
    part: str
    settings: Settings
    shown: bool


def picks(study: Study) -> list[Pick]:
    """Every figure on offer, in the analyst's order, or else the usual ones first."""
    places = {v: p.partition("/")[0] for p, views in study.tabs.items() for v in views}
    lead = {*study.tabs.get("Overview", ())} - {"sparsity_path"}
    now, report = study.settings.unselected, study.settings.part("report")
    sparse = study.method.sparse and now.sparsity
    usual = [view for view in USUAL if view in places and (sparse or USUAL[view] != "Sparsity")]
    usual = [view for view in usual if view in lead or _adds_something(study, view)]
    usual += sorted(lead - set(usual))
    found = [Pick(view, view, USUAL.get(view, "Details"), now, True) for view in usual]
    found += [Pick(key, view, "Pinned", then, True) for key, (view, then) in now.pins.items()]
    found += [Pick(v, v, tab, now, False) for v, tab in places.items() if v not in usual]
    order, shown = list(report.get("order") or ()), report.get("shown") or {}
    found.sort(key=lambda pick: order.index(pick.key) if pick.key in order else len(order))
    return [pick._replace(shown=bool(shown.get(pick.key, pick.shown))) for pick in found]


def _adds_something(study: Study, view: str) -> bool:
    """Subgroups wait until a fact is chosen, and a mere profile has its means elsewhere."""
    chosen, panel = study.options(COMPARE), study.everything.panel
    if view == "subgroups":
        return bool(chosen.get("by"))
    if view == "scorecard":
        rata = any(own.is_rata for own in ordered_questions(panel).values())
        return bool(chosen.get("benchmark")) or rata or beyond_the_main(study)
    return view != "distribution" or bool(scored(panel, "liking", "rating"))
