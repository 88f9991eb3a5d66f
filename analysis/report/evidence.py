"""The pages between the summary and the appendix. Each appears only if it has something to say."""

from collections.abc import Iterable, Iterator

import pandas as pd

from analysis.core import progress
from analysis.core.statistics.testing import under
from analysis.methods.questions.compare import COMPARE
from analysis.notes import called, natural
from analysis.panel.blocks import blocks
from analysis.panel.scored import chosen_aspect
from analysis.plotting.text import plain
from analysis.report import trust
from analysis.report.base import footer
from analysis.report.blocks import EACH_PRODUCT, Block, Page, Table, Words, shown, stacked
from analysis.report.headlines import DIFFER, divided
from analysis.report.portrait import portrait
from analysis.report.statement import Statement
from analysis.report.teller import Exhibit, Teller
from analysis.views.attributes.differences import product_means, ranked
from analysis.views.frame import Chart
from analysis.views.registry import VIEWS

LONGEST_SPOKE, LONGEST_HEADING = 30, 195  # letters
FEWEST_ROWS = 5  # of a table that has a slide to itself
MOST_COLUMNS, MOST_PORTRAITS, MOST_EXTREMES = 16, 100, 12  # products; products; attributes


def page(
    teller: Teller,
    part: str,
    *views: str,
    more: Iterable[Statement | str | None] = (),
    beside: bool = False,
) -> Iterator[Page]:
    """Of those views that there are, under the finding of the first."""
    if exhibits := visible(teller, *views):
        yield _page_of(exhibits, teller, part, more, beside=beside)


def _page_of(
    exhibits: list[Exhibit],
    teller: Teller,
    part: str,
    more: Iterable[Statement | str | None],
    *,
    beside: bool,
) -> Page:
    first, *details = exhibits[0].statements()
    words = Words.of([*details, *more])
    parts = [*[words] * bool(words.lines), *map(shown, exhibits)]
    return Page(part, first, tuple(parts), footer(teller.study, exhibits), beside)


def visible(teller: Teller, *views: str) -> list[Exhibit]:
    return [
        own
        for view in views
        if _chosen(teller, view) is not False and (own := teller.exhibit(view))
    ]


def of_story(part: str, view: str, teller: Teller) -> Iterator[Page]:
    """A figure that is not wide has room for its guide, and for much to be said at its side."""
    chosen, narrow = _chosen(teller, view), not VIEWS[view].wide
    if chosen or (chosen is None and teller.tells(view)):
        exhibits = teller.in_turns(view)
        beside = narrow and any(_is_wordy(own.chart) for own in exhibits)
        for own in exhibits:
            yield _page_of([own], teller, part, [own.guide] * narrow, beside=beside)


def _is_wordy(chart: Chart) -> bool:
    return bool(chart.details or len(chart.finding.fact) > LONGEST_HEADING)


def scorecard(teller: Teller) -> Iterator[Page]:
    if not (own := _scorecard(teller)):
        return
    # With the shares who found it just right in place of those means, it is about what to change.
    said = [source.statements()[0] for source in own.sources]
    heading = said[-1] if said[-1].claim else said[0]
    yield Page("Scorecard", heading, (own,), footer(teller.study, own.sources))


def liking(teller: Teller) -> Iterator[Page]:
    beside = ["distribution"] * (not chosen_aspect(teller.study.panel))  # which is of the overall
    yield from page(teller, "Liking", "mean_liking", *beside, more=map(teller.said, beside))


def ranking(teller: Teller) -> Iterator[Page]:
    yield from page(teller, "Ranking", "ranking", "places")


def benchmark(teller: Teller) -> Iterator[Page]:
    yield from page(teller, "Against the benchmark", "benchmark")


def factors(teller: Teller) -> Iterator[Page]:
    if _worth(teller, "factors"):
        yield from page(teller, "Design factors", "factors", "interaction")


def product_map(teller: Teller) -> Iterator[Page]:
    """Two products make a line, and a map of noise is no evidence."""
    view = teller.map_view or "internal_map"
    if (teller.study.active().products[2:] and _worth(teller, view)) or _chosen(teller, view):
        for own in page(teller, "The map", view, beside=True):
            exhibit = next(own.exhibits())
            alike = teller.claimed("pairs") if teller.map_view else divided(teller)
            words = Words.of([alike, *exhibit.statements()[1:], exhibit.guide])
            yield Page(own.part, own.heading, (words, exhibit), own.footer, beside=True)


def differences(teller: Teller) -> Iterator[Page]:
    count, card = len(teller.study.active().products), _scorecard(teller)
    spider, view = _has_spider(teller), "adjusted_means"
    paired = spider and count <= 3 and (not card or _judges(teller))
    if count > MOST_COLUMNS and (said := teller.claimed(view)):
        yield Page(DIFFER, said, (_extremes(teller),), footer(teller.study, visible(teller, view)))
    elif not card or _judges(teller):  # or else the scorecard has these means
        yield from page(teller, DIFFER, view, *["spider"] * paired)
    # It is what the clients of a trained panel expect, and adds little to a consumer test.
    if spider and not paired and (_chosen(teller, "spider") or not _judges(teller)):
        yield from _spider(teller)
    if (
        "adjusted_means" not in teller.study.views
        and count <= 2 * MOST_COLUMNS
        and _worth(teller, "cooccurrence")
    ):
        yield from page(teller, DIFFER, "cooccurrence")
    if (ticks := _of_ticks(teller)) and ticks.claimed("adjusted_means"):
        yield from page(ticks, DIFFER, "adjusted_means")
    if _worth(teller, "typical_words") and not teller.map_view:
        yield from page(teller, DIFFER, "typical_words")


def drivers(teller: Teller) -> Iterator[Page]:
    part = "What drives liking"
    for view in ("lifts", "drivers"):
        if _worth(teller, view):
            yield from page(teller, part, view)
            break
    if (ticks := _of_ticks(teller)) and ticks.claimed("lifts"):
        yield from page(ticks, part, "lifts")
    if teller.map_view and _worth(teller, "preference_contour") and teller.claimed(teller.map_view):
        for own in page(teller, part, "preference_contour"):
            (exhibit,), rises = own.exhibits(), teller.claimed("liking_map")
            words = Words.of([*exhibit.statements()[0 if rises else 1 :], exhibit.guide])
            yield Page(part, rises or own.heading, (words, exhibit), own.footer, beside=True)


def changes(teller: Teller) -> Iterator[Page]:
    card, part = _scorecard(teller), "What to change"
    if len(teller.study.active().products) > 1 and not (card and card.sources[1:]):
        yield from page(teller, part, "changes")
    if _worth(teller, "penalties"):
        guide = (own.guide for own in visible(teller, "penalties"))
        yield from page(teller, part, "penalties", more=guide)
    yield from page(teller, part, "ideal_gaps")


def segments(teller: Teller) -> Iterator[Page]:
    """Those that a test found, and those that the analyst asked for."""
    hedonic, found = teller.study.panel.rules.hedonic, divided(teller)
    own = next((v for v in ("liking_segments", "segment_liking") if v in teller.study.views), "")
    view = own if hedonic else "segment_differences"
    if found and found.view == "taste_segments":
        yield from page(teller, "Segments", found.view, beside=True)
    more = [None if hedonic else teller.said(own), teller.said("segment_traits")]
    more += [] if teller.claimed(view) else [teller.said("dendrogram")]  # why they may be noise
    yield from page(teller, "Segments", view, more=more, beside=True)


def subgroups(teller: Teller) -> Iterator[Page]:
    if teller.study.options(COMPARE).get("by") or _chosen(teller, "subgroups"):
        yield from page(teller, "Subgroups", "subgroups")


def products(teller: Teller) -> Iterator[Page]:
    panel = teller.study.active()
    if panel.rules.rows_are_people or len(panel.products) > MOST_PORTRAITS:
        return
    order = sorted(panel.products, key=lambda name: (name != teller.study.benchmark, natural(name)))
    portraits = []
    for done, name in enumerate(order):
        progress.report(done / len(order))
        portraits.append(portrait(teller, name))
    if not (
        any(own.title.claim for own in portraits)
        or panel.asks("jar")
        or _chosen(teller, "products")
    ):
        return  # each would only say that it does not stand out
    for name, (title, lines, figures, _) in zip(order, portraits, strict=True):
        if figures:
            parts: tuple[Block, ...] = (*[Words(tuple(lines))] * bool(lines), *figures)
            sources = [
                teller.exhibit(line.body.view, name)
                for line in lines
                if isinstance(line.body, Statement) and line.body.view != "versus"
            ]
            base = footer(teller.study, filter(None, [*figures, *sources]))
            yield Page(EACH_PRODUCT, title, parts, base, beside=len(figures) == 1)


def can_we_trust_it(teller: Teller) -> Iterator[Page]:
    words, said = Words(tuple(trust.checks(teller))), trust.trust(teller)
    yield Page("The evidence", said, (words,), footer(teller.study), lead="Can we trust it? ")


def _chosen(teller: Teller, view: str) -> bool | None:
    """True or False if the analyst has said whether they want it."""
    own = (teller.study.settings.part("report").get("shown") or {}).get(view)
    return None if own is None else bool(own)


def _worth(teller: Teller, view: str) -> bool:
    return bool(_chosen(teller, view) or teller.claimed(view))


def _has_spider(teller: Teller) -> bool:
    """Shares of ticks jump about, which tangles it, and long names leave it no room."""
    panel = teller.study.edited().active()
    suits = not panel.rules.ticks and max(map(len, panel.attributes), default=0) <= LONGEST_SPOKE
    suits &= not teller.story.each_product  # whose own figures say more
    return bool(_chosen(teller, "spider") or (suits and teller.claimed("spider")))


def _judges(teller: Teller) -> bool:
    return (
        teller.study.everything.panel.asks("liking", "rating")
        or "mean_liking" in teller.study.views
    )


def _scorecard(teller: Teller) -> Table | None:
    """A short one takes in the just-about-right scales, and else is left to the slide of liking."""
    if not (_judges(teller) or teller.study.benchmark or _chosen(teller, "scorecard")):
        return None
    tables = [
        own for own in map(shown, visible(teller, "scorecard", "changes")) if isinstance(own, Table)
    ]
    if not tables or tables[0].sources[0].view != "scorecard":
        return None
    if len(tables[0].rows) >= FEWEST_ROWS or not tables[1:]:
        enough = len(tables[0].rows) >= FEWEST_ROWS - 2 or _chosen(teller, "scorecard")
        return tables[0] if enough else None
    return stacked([("Mean scores", tables[0]), ("Share who found it just right", tables[1])])


def _of_ticks(teller: Teller) -> Teller | None:
    """The ticks beside the study's main questions. Nothing, if the study may be noise."""
    study = teller.study
    if "tick" not in blocks(study.whole) or study.panel.rules.ticks or study.settings.questions:
        return None
    if not teller.claimed("adjusted_means", "mean_liking", "scorecard"):
        return None
    return Teller(study.changed(questions="tick", method=None, sparsity=None, rows=None), "ticks/")


def _spider(teller: Teller) -> Iterator[Page]:
    """With a line on each product that is drawn."""
    for own in page(teller, DIFFER, "spider"):
        (exhibit,), as_read = own.exhibits(), {v: k for k, v in teller.study.names.products.items()}
        drawn = [plain(t["name"]) for t in exhibit.chart.figure["data"] if "legendgroup" in t]
        said = (
            portrait(teller, as_read.get(n, n)).title
            for n in drawn
            if as_read.get(n, n) in teller.study.panel.products
        )
        yield Page(
            DIFFER,
            own.heading,
            (Words.of([*said, exhibit.guide]), exhibit),
            own.footer,
            beside=True,
        )


def _extremes(teller: Teller) -> Table:
    """Of so many products, only those at the ends of each attribute."""
    study = teller.study.edited()
    with under(study.testing):
        (means, title, digits), names = product_means(found := study.performance()), ranked(found)

    def named(own: pd.Series) -> str:
        return ", ".join(f"{called([name])} ({digits.format(mean)})" for name, mean in own.items())

    top = 3 if max(map(len, means.index)) < 16 else 1
    rows = {
        name: (named(means[name].nlargest(top)), named(means[name].nsmallest(top)))
        for name in names[:MOST_EXTREMES]
    }
    frame = pd.DataFrame(rows, ["Highest", "Lowest"]).T
    key = f"{title} · the clearest attributes first · neighbours may not clearly differ"
    return Table.of(frame, "The products at each end", key, prose=True)
