"""Which figures a report has, and in what order."""

from typing import NamedTuple

from analysis.study.model import Study
from analysis.study.settings import Settings

# A report's parts, and in each the views that it has unless the analyst says otherwise.
PARTS = {
    "Products": "map means_map joint_map consensus_map group_map canonical_map attribute_map "
    "slice_map dual_products external_map pairs cooccurrence word_map confusion",
    "Attributes": "correlations target_correlations target_fit column_contributions "
    "correlation_ratios adjusted_means attribute_tests spider characteristics",
    "Liking": "mean_liking liking_map preference_contour internal_map taste_segments "
    "penalties lifts",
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
    usual += sorted(lead - set(usual))
    found = [Pick(view, view, USUAL.get(view, "Details"), now, True) for view in usual]
    found += [Pick(key, view, "Pinned", then, True) for key, (view, then) in now.pins.items()]
    found += [Pick(v, v, tab, now, False) for v, tab in places.items() if v not in usual]
    order, shown = list(report.get("order") or ()), report.get("shown") or {}
    found.sort(key=lambda pick: order.index(pick.key) if pick.key in order else len(order))
    return [pick._replace(shown=bool(shown.get(pick.key, pick.shown))) for pick in found]
