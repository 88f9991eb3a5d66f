"""The appendix: the full tables, and any figure of the page."""

from collections.abc import Iterator

from analysis.core.statistics.testing import under
from analysis.methods.steps.differences import MOST_COMPARED, pair_test
from analysis.report.base import footer
from analysis.report.blocks import Line, Page, Table, Words, shown
from analysis.report.teller import MAPS, ROOMY, Teller, exhibit
from analysis.study.model import Study
from analysis.views.compare.scorecard import every_question
from analysis.views.registry import STORIES

APPENDIX = "Appendix"


# Each is explained if the report has one of these views.
TERMS = {
    "Letters": (
        "mean_liking scorecard ranking adjusted_means",
        "Two products that share a letter do not clearly differ. That does not make them the same.",
    ),
    "Top two": ("distribution", "The share who gave one of the two highest scores on the scale."),
    "Just about right": (
        "changes jar_shares penalties",
        "People said whether there was too little of something, too much, or about enough.",
    ),
    "The map": (
        MAPS,
        "The two strongest contrasts between the products, out of all that people said.",
    ),
    "Segments": (
        "dendrogram",
        "Groups of people who answer alike. They count only if a test finds them.",
    ),
    "RV": (
        "rv",
        "How alike two people's maps are, from 0 to 1. With few products it is high by chance, so "
        "it is no verdict on the panel.",
    ),
}


def contents(pages: list[Page], appendix: list[Page]) -> Words:
    """What the appendix holds, and the words that the report uses."""
    titles = [next((own.title for own in page.exhibits()), page.title) for page in appendix]
    views = {own.view for page in (*pages, *appendix) for own in page.exhibits()}
    follows = "; ".join(dict.fromkeys([*titles, "Methods and notes on the data"]))
    stories = [story for story in STORIES.values() if views & {*story.slides.values()}]
    views -= {"adjusted_means"} if stories else set()  # whose letters are then in no table
    terms = (Line(term, text) for term, (among, text) in TERMS.items() if views & {*among.split()})
    own = (Line(*term) for story in stories for term in story.terms.items())
    clear = Line(
        "Clear", "A difference that chance would seldom give, by the test at the foot of its slide."
    )
    return Words((Line("What follows", f"{follows}."), clear, *own, *terms))


def full_tables(teller: Teller) -> Iterator[Page]:
    study = teller.study.edited()
    found = study.comparison() if "scorecard" in study.views else None
    if found and len(found.tables["question_tests"]) > 1:
        products = teller.display.in_order(found.tables["adjusted_means"].index)
        with under(study.testing):
            key = "A shared letter: no clear difference" + f", by {pair_test()}" * (
                not study.panel.rules.ticks
            )
        key += " · ▲▼ clearly above or below the benchmark" * bool(study.benchmark)
        key += " · p allows for the number of questions; no letters unless it passes"
        key += f" · the first {MOST_COMPARED} products" * (len(products) > MOST_COMPARED)
        table = Table.of(every_question(found, products[:MOST_COMPARED]).rename_axis(""), key=key)
        base = footer(teller.study, filter(None, [teller.exhibit("scorecard")]))
        yield Page(APPENDIX, "Every question, by product", (table,), base)


def figure_page(study: Study, view: str, key: str) -> Iterator[Page]:
    """As the analyst sees it."""
    if found := exhibit(study, view, key, study.settings.display(ROOMY)):
        first, *details = found.statements()
        words = [Words.of(details)] * bool(details)
        yield Page(APPENDIX, first, (*words, shown(found)), footer(study, [found]))
