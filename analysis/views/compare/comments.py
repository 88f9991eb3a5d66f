"""What people wrote: each product's typical words, and the comments behind a word."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.maps.correspondence import CA
from analysis.methods.questions.comments import BETWEEN, comment_questions
from analysis.methods.questions.languages import LANGUAGES
from analysis.methods.run import analyze
from analysis.methods.steps.differences import MOST_COMPARED
from analysis.methods.steps.facts import has_liking, one_table
from analysis.notes import Evidence, Finding, Reader, called, listing, natural
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.categories import grown
from analysis.plotting.heatmaps import heatmap
from analysis.plotting.text import bold, joined, shortened
from analysis.views.claims import tested
from analysis.views.frame import Action, Basis, Chart, Display, Menu, View, drawn_from, unavailable
from analysis.views.liking.penalties import lifts
from analysis.views.products.joint_map import joint_map

MERGE, HIDE, LANGUAGE = (f"options.comments.{name}" for name in ("merge", "hide", "language"))
MOST_ROWS, MOST_MAPPED, MOST_QUOTED = 22, 30, 6
NO_WORDS = "No word was used by enough people to be counted."
TEST = "binomial test of the words"


def typical_words(found: Result, display: Display) -> Chart:
    question, menus = _question_menu(found, display)
    table = pd.DataFrame(found.tables["typical_terms"].xs(question))
    products = sorted(table.index.unique("product"), key=natural)[:MOST_COMPARED]
    names = _telling(table)[: display.most_rows(MOST_ROWS)]
    shares, p = (table[k].unstack().loc[names, products] for k in ("percent", "p_fdr"))
    room, height = grown(display, len(names), products)
    figure = heatmap(
        shares,
        room,
        scale=[[0, "#f3f5f8"], [1, theme.ACCENT]],
        colour_by=(p <= level()).to_numpy(float),
        number_format=lambda share: f"{share:.0f}%",
        key=joined(bold(question), "% who wrote it", theme.legend({"typical of it": theme.ACCENT})),
        picks="term",
        headed=True,
    )
    finding, *details = _typical(found, products, display)
    language = Menu({name: name.capitalize() for name in LANGUAGES}, found.options["language"])
    menus |= {LANGUAGE: language}
    return Chart(figure, finding, table, height, menus=menus, details=tuple(details))


def quotations(found: Result, display: Display) -> Chart:
    question = _question_menu(found, display)[0]
    table = pd.DataFrame(found.tables["typical_terms"].xs(question))
    terms = sorted(table.index.unique("term"))
    menu = Menu.of(terms, display.term, _telling(table)[0])
    own = pd.DataFrame(table.xs(term := str(menu.chosen)))
    own = own.sort_values("percent", ascending=False, kind="stable")
    figure = bars(
        own["percent"],
        display,
        title="Wrote it (%)",
        colours=np.where(own["p_fdr"] <= level(), theme.ACCENT, theme.FAINT).tolist(),
        number_format="{:.0f}",
        key=joined(bold(term), theme.legend({"typical of it": theme.ACCENT})),
        picks="product",
    )
    quoted = _quoted(found, question, term, display.product)
    lines = (f"{product}: “{shortened(text, 160)}”" for product, text in _some(quoted, own.index))
    said = tuple(Finding(line, reader=Reader.ANALYST) for line in lines)
    fact = f"“{term}” was written {own['people'].sum():,.0f} times in {question}."
    remedy = "Numbers lists every comment." * bool(len(quoted))
    menus = {"term": menu, MERGE: _merge_menu(found.options["merge"], term, terms)}
    shown = [Action(f"Show “{name}” again", HIDE, name) for name in found.options["hide"]]
    actions = Action(f"Hide “{term}”", HIDE, term), *shown
    numbers = quoted if len(quoted) else own
    return Chart(figure, Finding(fact, remedy), numbers, menus=menus, actions=actions, details=said)


def comment_map(found: Result, display: Display) -> Chart:
    """The correspondence analysis of the words that differ most."""
    question = _question_menu(found, display)[0]
    table = pd.DataFrame(found.tables["typical_terms"].xs(question))
    shares = table["percent"].unstack("term")[_telling(table)[:MOST_MAPPED]]
    shares = shares[shares.sum(axis=1) > 0]
    if np.linalg.matrix_rank(shares.to_numpy()) < 3:
        return unavailable("A map of words needs three products.", needless=True)
    chart = joint_map(
        analyze(one_table(shares), CA.name), replace(display, scaling="symmetric"), noun="words"
    )
    test = Evidence(TEST, min(table["p_fdr"].min() * len(_questions(found)), 1))
    finding = tested(chart.finding.fact, test, "This map may be noise: no word is typical.")
    return replace(chart, finding=finding, details=())


def word_lifts(found: Result, display: Display) -> Chart:
    question, table = _question_menu(found, display)[0], found.tables.get("term_lifts")
    if table is None or question not in table.index.unique("question"):
        return unavailable("This needs liking from the same people.", needless=True)
    own = pd.DataFrame(table.xs(question)).nlargest(MOST_ROWS, "percent")
    return lifts(own, question, display, "written")


def words_test(found: Result) -> Evidence:
    """Of whether any word is typical of any product."""
    p = found.tables["typical_terms"]["p_fdr"].min() * len(_questions(found))
    return Evidence(TEST, min(p, 1))


def _questions(found: Result) -> pd.Index:
    return found.tables["typical_terms"].index.unique("question")


def _question_menu(found: Result, display: Display) -> tuple[str, dict[str, Menu]]:
    menu = Menu.of(_questions(found), display.comment, _questions(found)[0])
    return str(menu.chosen), {"comment": menu}


def _telling(table: pd.DataFrame) -> pd.Index:
    """The typical terms, and then the most used."""
    terms = table.groupby(level="term", sort=False)
    p = terms["p"].min().where(terms["p_fdr"].min() <= level())
    return p.sort_values(kind="stable").index


def _typical(found: Result, products: list[str], display: Display) -> Iterator[Finding]:
    table, test = found.tables["typical_terms"], words_test(found)
    clear = table[table["p_fdr"] <= level()].sort_values("p", kind="stable").reset_index()
    none = "No word is clearly typical of any product."
    if len(products) < 2:
        for question, own in table["percent"].droplevel("product").groupby(level=0, sort=False):
            most = (f"“{term}” ({n:.0f}%)" for term, n in own.droplevel(0).nlargest(4).items())
            yield Finding(f"The commonest words in {question} are {listing(most)}.")
        return
    if clear.empty:
        yield Finding(none, evidence=test)
        return
    top = clear.iloc[0]
    finding = tested(
        f"The most typical comment is “{top['term']}” of {called([top['product']])}: "
        f"{top['percent']:.0f}% said so in {top['question']}, against "
        f"{top['expected_percent']:.0f}% on average.",
        test,
        none,
    )
    yield finding
    for product in display.described(products) * finding.claim:
        its, who = clear[clear["product"] == product], display.subject(product)
        words = (its["term"][its["question"] == name][:3] for name in _questions(found))
        said = [
            f"{listing(f'“{term}”' for term in terms)} in {name}"
            for name, terms in zip(_questions(found), words, strict=True)
            if len(terms)
        ]
        if said:
            claim = f"{who} typically gets {'; '.join(said)}."
            yield tested(claim, test, f"{who} has no typical word.")


def _quoted(found: Result, question: str, term: str, product: str | None) -> pd.DataFrame:
    """Without who wrote them."""
    if "comments" not in found.tables:
        return pd.DataFrame(columns=["comment"])
    table = pd.DataFrame(found.tables["comments"].xs(question)).droplevel("assessor")
    table = table.loc[[term in own.split(BETWEEN) for own in table["terms"]], ["comment"]]
    return table[table.index == product] if product in table.index else table


def _some(quoted: pd.DataFrame, order: pd.Index) -> list[tuple[str, str]]:
    """Of each product in turn, those nearest to a short sentence."""
    comments = quoted["comment"].drop_duplicates().map(lambda text: " ".join(text.split()))
    comments = comments.sort_values(key=lambda own: (own.map(len) - 60).abs(), kind="stable")
    each = [
        [(name, text) for text in comments[comments.index == name][:MOST_QUOTED]] for name in order
    ]
    return [one for turn in zip_longest(*each) for one in turn if one][:MOST_QUOTED]


def _merge_menu(merged: str, term: str, terms: list[str]) -> Menu:
    """Each choice is the whole option, as it would then be."""
    groups = [own.strip() for own in merged.split(";") if own.strip()]
    labels: dict[str | None, str] = {merged or None: "Merge with…"}
    for group in groups:
        labels["; ".join(own for own in groups if own != group) or None] = f"Part {group}"
    labels |= {"; ".join([*groups, f"{term}, {own}"]): own for own in terms if own != term}
    return Menu(labels, merged or None)


VIEWS = {
    "typical_words": View(
        "Each product's typical words",
        "Each cell is the share of people who used that word for that product. It is dark where "
        "they used it clearly more than for the others, allowing for the number of words. Forms of "
        "one word count together, and “not sweet” and “too sweet” are apart from “sweet”.",
        lambda study, display: drawn_from(study.comments(), NO_WORDS, typical_words, display),
        Basis.COMMENTS,
        ("comment", "product"),
        needs=comment_questions,
        product_colours=False,
        menus={"comment": "Question", LANGUAGE: "Language"},
        on_screen="Click a row to read the comments behind it.",
    ),
    "quotations": View(
        "The comments behind a word",
        "Read a few before you rely on a word: counting cannot tell what was meant by it.",
        lambda study, display: drawn_from(study.comments(), NO_WORDS, quotations, display),
        Basis.COMMENTS,
        ("comment", "term", "product"),
        needs=comment_questions,
        menus={"term": "Word", MERGE: "Merge with another word"},
        product_colours=False,
        on_screen="Click a bar for that product's comments.",
    ),
    "comment_map": View(
        "Map of the words",
        "Products lie close when they were described in the same words, and towards the words "
        "that they got more than their share of (correspondence analysis).",
        lambda study, display: drawn_from(study.comments(), NO_WORDS, comment_map, display),
        Basis.COMMENTS,
        ("comment", "product"),
        needs=lambda panel: comment_questions(panel) and panel.products[2:],
    ),
    "word_lifts": View(
        "Words that go with liking",
        "Each bar is the mean liking when a word was written, less the mean when it was not. It "
        "does not prove a cause.",
        lambda study, display: drawn_from(study.comments(), NO_WORDS, word_lifts, display),
        Basis.COMMENTS,
        ("comment",),
        needs=lambda panel: comment_questions(panel) and has_liking(panel),
    ),
}
