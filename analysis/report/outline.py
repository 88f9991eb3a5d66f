"""Which sections and figures a report has, and in what order."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from analysis.methods.questions.compare import ordered_questions
from analysis.methods.registry import methods_for
from analysis.report import evidence, opening
from analysis.report.appendix import APPENDIX, full_tables
from analysis.report.blocks import Page
from analysis.report.teller import MAPS, Teller
from analysis.study.model import Study
from analysis.study.settings import Settings
from analysis.views.registry import VIEWS, story_of
from analysis.views.tabs import EACH_PRODUCT


class Section(NamedTuple):
    """It is on offer if the study has one of its `views`, the first of which is then its key.

    Saved studies chose and ordered figures by those names, and so their choices still apply.
    """

    label: str
    pages: Callable[[Teller], Iterator[Page]]
    views: str = ""
    key: str = ""


SECTIONS = (
    Section("Summary", opening.summary_page, key="summary"),
    Section("The study", opening.study_page, key="study"),
    Section("Scorecard", evidence.scorecard, "scorecard"),
    Section("Liking", evidence.liking, "mean_liking"),
    Section("Ranking", evidence.ranking, "ranking places"),
    Section("Design factors", evidence.factors, "factors interaction"),
    Section("The map", evidence.product_map, f"{MAPS} internal_map"),
    Section("How they differ", evidence.differences, "adjusted_means cooccurrence typical_words"),
    Section("Against the benchmark", evidence.benchmark, "benchmark"),
    Section("What drives liking", evidence.drivers, "lifts drivers"),
    Section("What to change", evidence.changes, "changes ideal_gaps penalties"),
    Section(
        "Segments",
        evidence.segments,
        "segment_differences liking_segments segment_liking taste_segments",
    ),
    Section("Each product", evidence.products, key="products"),
    Section("Can we trust it?", evidence.can_we_trust_it, key="trust"),
)
OPENING = 2  # of those, before the sections of a kind's own story
APPENDED = (
    Section("Full tables", full_tables, key="tables"),
    Section("Subgroups", evidence.subgroups, "subgroups"),
)
OF_ASSESSORS = ("dendrogram", "rv", "similarity")


class Pick(NamedTuple):
    """A section, or a figure as it is now or as it was pinned, or where the appendix starts."""

    key: str
    label: str
    shown: bool
    section: Section | None = None
    view: str = ""
    pinned: Settings | None = None


def picks(study: Study) -> list[Pick]:
    """All that is on offer, in the analyst's order."""
    now, report = study.settings.unselected, study.settings.part("report")
    told = story_of(study.panel).slides.items()
    own = (Section(part, partial(evidence.of_story, part, view), view) for part, view in told)
    every = (*SECTIONS[:OPENING], *own, *SECTIONS[OPENING:])
    main, tables = (list(_sections(study, among)) for among in (every, APPENDED))
    taken = {pick.key for pick in (*main, *tables)}
    places = (views for place, views in study.tabs.items() if place != EACH_PRODUCT)
    views = [view for view in dict.fromkeys(v for own in places for v in own) if view not in taken]
    usual = _usual_figures(study)
    figures = [Pick(v, now.edits.of(v).title or VIEWS[v].title, v in usual, view=v) for v in views]
    pins = [Pick(key, "", True, view=view, pinned=then) for key, (view, then) in now.pins.items()]
    appendix = [*tables, *pins, *sorted(figures, key=lambda pick: not pick.shown)]
    order, shown = list(report.get("order") or ()), report.get("shown") or {}
    divider = [Pick(APPENDIX.lower(), APPENDIX, True)]
    if APPENDIX.lower() in order:
        found = _ordered([*main, *divider, *appendix], order)
    else:
        found = [*_ordered(main, order), *divider, *_ordered(appendix, order)]
    return [pick._replace(shown=bool(shown.get(pick.key, pick.shown))) for pick in found]


def _sections(study: Study, among: tuple[Section, ...]) -> Iterator[Pick]:
    leading = (*study.tabs["Overview"], *study.tabs.get("Products/Map", ()))
    for section in among:
        views = [view for view in section.views.split() if view in study.views]
        if section.pages is evidence.product_map:
            views = sorted(filter(leading.__contains__, views), key=leading.index) or views
        if (
            section.pages is evidence.scorecard
            and len(ordered_questions(study.everything.panel)) < 2
        ):
            continue
        if key := section.key or "".join(views[:1]):
            yield Pick(key, section.label, True, section)


def _usual_figures(study: Study) -> set[str]:
    """An analyst who chose another method or moved the slider wants to show what that gave."""
    overview = set(study.tabs["Overview"])
    chosen = study.method is not methods_for(study.panel)[0]
    usual = overview - {"sparsity_path"} if chosen else set()
    if study.panel.products[2:]:  # everyone's picture of two products is the same
        usual |= study.views.intersection(OF_ASSESSORS)
    sparse = study.method.sparse and study.settings.sparsity
    return usual | ({"sparsity_path", "loadings"} if sparse else set())


def _ordered(found: list[Pick], order: list[str]) -> list[Pick]:
    """Those that the order does not name keep their places."""
    named = iter(sorted((p for p in found if p.key in order), key=lambda p: order.index(p.key)))
    return [next(named) if pick.key in order else pick for pick in found]
