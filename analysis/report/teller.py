"""A study's views as a client is to see them, each drawn once, with their findings."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from analysis.core.statistics.testing import under
from analysis.errors import MissingInputError
from analysis.notes import Finding, Reader
from analysis.plotting.text import legal
from analysis.plotting.theme import Json
from analysis.report.statement import Statement, stated
from analysis.study import drawing
from analysis.study.edits import SIZES
from analysis.study.error_rate import upheld
from analysis.study.model import Study
from analysis.views import registry
from analysis.views.frame import Basis, Chart, Display, turns
from analysis.views.registry import VIEWS, story_of
from analysis.views.story import Story, Told

MAPS = "map means_map joint_map consensus_map group_map canonical_map attribute_map slice_map"
TOPICS = {
    "benchmark": "benchmark versus",
    "ranking": "ranking places",
    "products": f"{MAPS} pairs cooccurrence word_map confusion",
    "attributes": "attribute_tests adjusted_means characteristics spider",
    "liking": "mean_liking",
    "questions": "scorecard distribution",
    "subgroups": "subgroups",
    "factors": "factors interaction",
    "drivers": "drivers liking_map lifts preference_contour",
    "penalties": "penalties",
    "changes": "changes ideal_gaps",
    "comments": "typical_words",
    "segments": "dendrogram segment_differences segment_liking liking_segments segment_traits "
    "internal_map taste_segments",
    "panel": "performance agreement",
}
TOPIC_OF = registry.TOPIC_OF | {v: topic for topic, views in TOPICS.items() for v in views.split()}
# What the analyst happened to be looking at, which is no choice about the report.
PASSING = ("assessor", "product", "attribute", "trait", "measure", "shares", "comment", "term")
ROOMY = 3000, 700  # pixels, at which no table has to fold its cells


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A view, which each format draws at a size of its own."""

    view: str
    key: str
    study: Study
    display: Display
    chart: Chart

    @property
    def title(self) -> str:
        return legal(drawing.title(self.study, self.view, client=self.display.client))

    @property
    def own_title(self) -> bool:
        return bool(self.study.settings.edits.of(self.view).title)

    @property
    def guide(self) -> str:
        return VIEWS[self.view].guide_to(self.chart)

    @property
    def millimetres(self) -> float | None:
        """The printed width that the analyst chose."""
        size = SIZES.get(self.study.settings.edits.of(self.view).size)
        return size.millimetres if size else None

    def drawn(self, width: float, height: float, *, fixed: bool = False) -> Json:
        """One that is not `fixed` grows taller with its rows."""
        size: Json = {"width": round(width), "height": round(height)}
        display = replace(self.display, **size, fixed=fixed, smallest=11 if fixed else 10)
        return drawing.framed(self.study, self.view, display).figure

    def statements(self) -> list[Statement]:
        """Its finding, and then its details."""
        findings = self.chart.finding, *self.chart.details
        about = TOPIC_OF.get(self.view, ""), self.view
        return [
            stated(
                self.study.settings, self.key + f"#{at}" * bool(at), *about, own, self.chart.table
            )
            for at, own in enumerate(findings)
            if own.reader is Reader.CLIENT
        ]


def exhibit(study: Study, view: str, key: str, display: Display) -> Exhibit | None:
    """None if these data cannot give it."""
    if view not in study.views:
        return None
    try:
        chart = drawing.chart(study, view, display)
    except MissingInputError:
        return None
    return None if chart.empty or chart.needless else Exhibit(view, key, study, display, chart)


def told(study: Study) -> Told:
    if Basis.OWN not in study.basis:
        return Told()
    with under(study.testing):
        return story_of(study.panel).told(study.edited().own())


@dataclass(frozen=True, eq=False)
class Teller:
    study: Study
    prefix: str = ""  # of its keys, if it tells of other questions than the study's own
    _drawn: dict[tuple[str, str | None], Exhibit | None] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Study) -> "Teller":
        study.result()  # a method that cannot run says why
        return cls(study.changed(**dict.fromkeys(PASSING)))

    @property
    def display(self) -> Display:
        benchmark = self.study.names.products.get(self.study.benchmark, self.study.benchmark)
        return replace(self.study.settings.display(ROOMY), client=True, benchmark=benchmark)

    @property
    def story(self) -> Story:
        return story_of(self.study.panel)

    def tells(self, view: str) -> bool:
        """Of a view of its story."""
        with under(self.study.testing):
            return view not in self.story.untold(self.study.own())

    @property
    def map_view(self) -> str:
        views = (*self.study.tabs["Overview"], *self.study.tabs.get("Products/Map", ()))
        return next((view for view in views if view in MAPS.split()), "")

    def exhibit(self, view: str, product: str | None = None) -> Exhibit | None:
        """Of one product, by its name in the file."""
        if (view, product) not in self._drawn:
            key = self.prefix + view + (f":{product}" if product else "")
            display = replace(self.display, product=product)
            self._drawn[view, product] = exhibit(self.study, view, key, display)
        return self._drawn[view, product]

    def in_turns(self, view: str) -> list[Exhibit]:
        """A view of its story: once, or for a few of the products at a time."""
        count = turns(len(self.study.active().products)) if view in self.story.in_turns else 1
        each = (
            exhibit(self.study, view, f"{self.prefix}{view}/{n}", replace(self.display, turn=n))
            for n in range(count)
        )
        return list(filter(None, each if count > 1 else [self.exhibit(view)]))

    def all_said(self, view: str, product: str | None = None) -> list[Statement]:
        found = self.exhibit(view, product)
        return found.statements() if found else []

    def said(self, *views: str) -> Statement | None:
        """The finding of the first of these that the study has."""
        return next((own[0] for view in views if (own := self.all_said(view))), None)

    def claimed(self, *views: str) -> Statement | None:
        found: Iterable[Statement | None] = map(self.said, views)
        return next((own for own in found if own and own.claim), None)

    def saying(
        self, key: str, topic: str, view: str, finding: Finding, numbers: str = ""
    ) -> Statement:
        """A finding that belongs to no one view, under the study's error rate like the others."""
        with under(self.study.testing):
            (finding,) = upheld(self.study, [finding], VIEWS[view].basis if view else Basis.NONE)
        return stated(self.study.settings, key, topic, view, finding, numbers or finding.fact)
