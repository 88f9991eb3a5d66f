"""A study with the analyst's settings: all that an export needs, and the figures that it picks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from analysis.errors import PanelError
from analysis.study.edits import Edits
from analysis.study.model import Study
from analysis.study.saved import DAMAGE, DAMAGE_TOO, DAMAGED, Origin, Saved
from analysis.study.settings import SELECTION, Settings, display_of, one_line, setup_of, style_of
from analysis.views.frame.chart import Display
from analysis.views.registry import VIEWS

# A report's parts, and in each the views that it has unless the analyst says otherwise.
PARTS = {
    "Products": "map means_map joint_map consensus_map group_map canonical_map attribute_map "
    "slice_map dual_products external_map pairs cooccurrence word_map confusion",
    "Attributes": "correlations target_correlations target_fit column_contributions "
    "correlation_ratios adjusted_means attribute_tests spider characteristics",
    "Liking": "mean_liking liking_map preference_contour internal_map penalties lifts",
    "Segments": "dendrogram cluster_maps subspace_maps set_maps segment_liking liking_segments "
    "segment_traits",
    "Assessors": "performance map_moved agreement rv similarity residuals",
    "Sparsity": "sparsity_path loadings",
}
USUAL = {view: part for part, views in PARTS.items() for view in views.split()}
IF_DIVIDED = ("cluster_maps", "liking_segments")


class Pick(NamedTuple):
    """A figure that a report may have: a view as it is now, or as it was pinned."""

    key: str
    view: str
    part: str
    settings: Settings
    shown: bool


@dataclass(frozen=True, eq=False)
class Work:
    study: Study
    settings: Settings
    origin: Origin

    @classmethod
    def of(cls, saved: Saved) -> "Work":
        """Raises PanelError for settings that the page could not have written."""
        try:
            work = cls(Study(saved.panel, setup_of(saved.settings)), saved.settings, saved.origin)
            for settings in (work.settings, *(pick.settings for pick in work.picks())):
                setup_of(settings), display_of(settings), style_of(settings), work.title
        except PanelError:
            raise
        except (*DAMAGE, *DAMAGE_TOO):
            raise PanelError(DAMAGED) from None
        return work

    @cached_property
    def style(self) -> Edits:
        return style_of(self.settings)

    @property
    def report(self) -> Settings:
        return self.settings.get("report") or {}

    @property
    def usual_title(self) -> str:
        return self.origin.title.replace("_", " ")

    @property
    def title(self) -> str:
        return one_line(self.report.get("title")) or self.usual_title

    def saved(self) -> Saved:
        return Saved(self.study.panel, self.origin, self.settings)

    def viewing(self, pick: Pick) -> tuple[Study, Display]:
        return replace(self.study, setup=setup_of(pick.settings)), display_of(pick.settings)

    def picks(self) -> list[Pick]:
        """Every figure on offer, in the analyst's order, or else the usual ones first."""
        places = {v: p.partition("/")[0] for p, views in self.study.tabs.items() for v in views}
        lead = {*self.study.tabs.get("Overview", ())} - {"sparsity_path"}
        now = {key: value for key, value in self.settings.items() if key not in SELECTION}
        sparse = self.study.method.sparse and self.study.setup.sparsity
        usual = [view for view in USUAL if view in places and (sparse or USUAL[view] != "Sparsity")]
        usual += sorted(lead - set(usual))
        picks = [Pick(view, view, USUAL.get(view, "Details"), now, True) for view in usual]
        picks += [
            Pick(key, pin["view"], "Pinned", {**now, **pin, "without": now.get("without")}, True)
            for key, pin in (self.settings.get("pins") or {}).items()
            if pin["view"] in VIEWS
        ]
        picks += [Pick(v, v, tab, now, False) for v, tab in places.items() if v not in usual]
        order, shown = list(self.report.get("order") or ()), self.report.get("shown") or {}
        picks.sort(key=lambda pick: order.index(pick.key) if pick.key in order else len(order))
        return [pick._replace(shown=bool(shown.get(pick.key, pick.shown))) for pick in picks]
