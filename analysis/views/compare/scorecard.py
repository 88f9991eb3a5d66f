"""Every question by every product, and the answers to one of them."""

import re
import string
from collections.abc import Callable

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.questions.compare import ORDERED, ordered_questions
from analysis.methods.questions.families import least_p
from analysis.methods.steps.differences import MOST_COMPARED
from analysis.notes import Evidence, Finding, bare, called, counted, listing, minus
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.compound import graded_colours, stacked_bars
from analysis.plotting.heatmaps import SIDES, above_and_below, heatmap
from analysis.plotting.text import bold, joined, short_p, widest
from analysis.views.attributes.differences import MOST_ROWS, leader
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View, drawn_from

MARKS = {"above": " ▲", "below": " ▼", "": ""}
TOO_FEW = "There are too few people to compare the products."
BENCHMARK = "options.compare-products.benchmark"
TOP_TWO = ", top two"
BUYING = re.compile("purchas|buy|achat|achet|kauf|compra", re.IGNORECASE)
QUESTION = {"attribute": "Question"}


def in_order(found: Result) -> pd.Index:
    """The overall liking first, and then by type."""
    tests = found.tables["question_tests"]
    places = tests["type"].map([*ORDERED, "tick"].index).where(tests["family"] != "overall", -1)
    return places.sort_values(kind="stable").index


def question_menu(found: Result, display: Display) -> tuple[str, dict[str, Menu]]:
    """By default the study's leading question; in a mere profile, the one that differs most."""
    tests, usual = found.tables["question_tests"], found.options["question"]
    if tests.loc[usual, "type"] in ("intensity", "tick") and found.options["standard"] == "none":
        usual = tests["p"].fillna(2).idxmin()
    menu = Menu.of(in_order(found), display.attribute, usual)
    return str(menu.chosen), {"attribute": menu}


def question_test(found: Result, question: str, column: str = "p_fdr") -> Evidence | None:
    tests = found.tables["question_tests"]
    p, counts = tests[column][question], column != "p_fdr" or tests["type"][question] == "tick"
    name = "test of the shares" if counts else "analysis of variance"
    return None if np.isnan(p) else Evidence(name, p)


def speller(found: Result, question: str, sign: str = "") -> Callable[[float], str]:
    """Writes numbers with the digits that suit the question's scale."""
    asks, low, high = (
        found.tables["question_tests"].at[question, k] for k in ("type", "low", "high")
    )
    length = float(str(high)) - float(str(low))
    digits = "0%" if asks == "tick" else "0f" if length >= 50 else "1f" if length > 2 else "2f"
    spell = minus if sign else str
    return lambda number: "" if np.isnan(number) else spell(format(number, f"{sign}z.{digits}"))


def spelt(found: Result, question: str, number: float, sign: str = "") -> str:
    return speller(found, question, sign)(number)


def scorecard(found: Result, display: Display) -> Chart:
    tables, products = (
        found.tables,
        display.in_order(found.tables["adjusted_means"].index)[:MOST_COMPARED],
    )
    boxed = tables["top_two_percent"].dropna(axis=1, how="all").columns
    top = display.shares and len(boxed) > 0
    most = len(tables["question_tests"]) if display.client else display.most_rows(MOST_ROWS)
    names = _rows(found, boxed if top else _shown(found, display), most)
    values = tables["top_two_percent" if top else "adjusted_means"].loc[products, names].T
    words, shades = _words(found, values, top=top), _standing(found, values, top=top)
    if not top:
        words, shades = _with_top_two(found, words, shades, boxed)
    cell = (display.width - widest(names, 11) - 24) / len(products)
    folded = widest(words.to_numpy().ravel(), 10) + 2 > cell
    words = words.map(lambda word: word.replace(" ", "\n", 1)) if folded else words
    room, height = grown(display, len(words) * (1.6 if folded else 1), products)
    figure = heatmap(
        shades,
        room,
        **above_and_below(shades.to_numpy(float), 2.2),
        words=words,
        key=_key(found, len(_shown(found, display)) - len(names), words, shades, top=top),
        picks="attribute",
        headed=True,
    )
    figure["data"][0]["meta"]["choices"] = [name.removesuffix(TOP_TWO) for name in words.index]
    numbers = values.join(tables[f"{'top_two_' * top}letters"].T.add_suffix(" letters"))
    menu = Menu({False: "Means"} | ({True: "Top two boxes"} if len(boxed) else {}), top)
    products_menu = {None: "No benchmark"} | {name: f"Against {name}" for name in products}
    menus = {"shares": menu, BENCHMARK: Menu(products_menu, found.options["benchmark"] or None)}
    return Chart(
        figure, _overall(found), numbers, height, menus=menus, details=_other_scales(found)
    )


def distribution(found: Result, display: Display) -> Chart:
    (name, menus), tables = question_menu(found, display), found.tables
    means = tables["adjusted_means"][name].dropna().sort_values(ascending=False, kind="stable")
    percent = tables["distributions"]["percent"].xs(name)
    shares = percent.unstack(sort=False).loc[
        means.index[:MOST_COMPARED], percent.index.unique("answer")
    ]
    top, bases = tables["top_two_percent"][name], tables["bases"][name]
    beside = [
        joined(
            f"mean {spelt(found, name, means[p])} {tables['letters'][name][p]}".strip()
            * (not display.client),  # who has the means beside it
            "" if np.isnan(top[p]) else f"top two {top[p]:.0f}%",
        )
        for p in shares.index
    ]
    people = "–".join(f"{n:,}" for n in sorted({bases[means.index].min(), bases.max()}))
    room, height = grown(display, 1.3 * len(shares))
    colours = graded_colours(shares.shape[1])
    title = f"Share of answers (%), from {people} people"
    figure = stacked_bars(
        shares, colours, room, title=title, key=bold(name) * (not display.client), beside=beside
    )
    table = shares.assign(mean=means, **{"top two (%)": top}, people=bases)
    return Chart(figure, _top_finding(found, name), table, height, menus=menus)


def question_leader(found: Result, name: str) -> Finding:
    """Of the overall liking it is the very sentence that the means of liking have."""
    means = (
        found.tables["adjusted_means"][name].dropna().sort_values(ascending=False, kind="stable")
    )
    if len(means) < 2:
        people = counted(int(found.tables["bases"][name].max()), "assessor")
        mean = spelt(found, name, means.iloc[0])
        return Finding(f"{called(means.index)} has a mean of {mean} on {name}, from {people}.")
    overall = found.tables["question_tests"]["family"][name] == "overall"
    words = ("is liked most", "liking") if overall else (f"scores highest on {name}", name)
    values = means.map(speller(found, name))
    return leader(values, found.tables["letters"][name], *words, question_test(found, name))


def every_question(found: Result, products: list[str]) -> pd.DataFrame:
    """As the scorecard words them, with each question's test."""
    values = found.tables["adjusted_means"].loc[products, in_order(found)].T
    p = found.tables["question_tests"]["p_fdr"].map(short_p, na_action="ignore")
    return pd.concat(
        [_words(found, values, top=False), p[values.index].fillna("").rename("p")], axis=1
    )


def _shown(found: Result, display: Display) -> pd.Index:
    """A client's leaves descriptions and just-about-right scales to tables of their own."""
    names = in_order(found)
    judged = names[found.tables["question_tests"]["type"][names].isin(("liking", "rating"))]
    return judged if display.client and len(judged) else names


def _with_top_two(
    found: Result, words: pd.DataFrame, shades: pd.DataFrame, boxed: pd.Index
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row more under the overall liking, and under the intent to buy."""
    family = found.tables["question_tests"]["family"]
    names = [n for n in boxed if n in words.index and (family[n] == "overall" or BUYING.search(n))]
    if not names:
        return words, shades
    values = found.tables["top_two_percent"].loc[words.columns, names].T
    order = [row for name in words.index for row in (name, name + TOP_TWO)[: 1 + (name in names)]]
    more = _words(found, values, top=True), _standing(found, values, top=True) * 0
    both = (
        pd.concat([own, extra.add_suffix(TOP_TWO, axis=0)]).loc[order]
        for own, extra in zip((words, shades), more, strict=True)
    )
    return next(both), next(both)


def _rows(found: Result, among: pd.Index, most: int) -> pd.Index:
    """If there are too many, those that differ most; the overall liking stays."""
    tests = found.tables["question_tests"].loc[among]
    kept = tests["p"].where(tests["family"] != "overall", -1).fillna(2).nsmallest(most).index
    return in_order(found)[in_order(found).isin(kept)]


def _words(found: Result, values: pd.DataFrame, *, top: bool) -> pd.DataFrame:
    """Letters would contradict a question on which the products are not found to differ."""
    tables = found.tables
    p = tables["question_tests"][f"{'top_two_' * top}p_fdr"]
    unclear = dict.fromkeys(p.index[p > level()], "")
    letters = tables[f"{'top_two_' * top}letters"].assign(**unclear).to_dict()
    ticked = {} if top else tables.get("ticked_percent", pd.DataFrame()).to_dict()
    sides = (
        {}
        if top or "against_benchmark" not in tables
        else tables["against_benchmark"]["side"].to_dict()
    )

    spellers = {name: speller(found, name) for name in values.index}

    def word(question: str, product: str, value: float) -> str:
        if np.isnan(value):
            return ""
        number = f"{value:.0f}%" if top else spellers[question](value)
        share = f" ({ticked[question][product]:.0f}%)" if question in ticked else ""
        mark = MARKS[sides.get((question, product), "")]
        return f"{number} {_brief(letters[question][product])}".strip() + mark + share

    rows = {q: [word(str(q), str(p), v) for p, v in row.items()] for q, row in values.iterrows()}
    return pd.DataFrame(rows, values.columns).T


def _brief(letters: str) -> str:
    """A long run, as many products give, by its ends: "b–m"."""
    run = len(letters) > 5 and letters in string.ascii_lowercase
    return f"{letters[0]}–{letters[-1]}" if run else letters


def _standing(found: Result, values: pd.DataFrame, *, top: bool) -> pd.DataFrame:
    """Within each row, as the scales differ. What does not clearly differ stays white."""
    tests, benchmark = found.tables["question_tests"], found.options["benchmark"]
    apart = values.sub(values[benchmark] if benchmark else values.mean(axis=1), axis=0)
    clear = tests["top_two_p_fdr" if top else "p_fdr"].loc[values.index] <= level()
    clear &= tests["type"].loc[values.index] != "jar"  # where more is not better
    scaled = apart.div(apart.abs().max(axis=1).replace(0, 1), axis=0).mul(clear, axis=0).fillna(0)
    if "against_benchmark" in found.tables and not top:
        sides = found.tables["against_benchmark"]["side"].unstack().reindex_like(values)
        scaled = scaled.where(sides.isin(["above", "below"]), 0)
    return scaled.where(values.notna()).astype(float)


def _key(
    found: Result, unseen: int, words: pd.DataFrame, shades: pd.DataFrame, *, top: bool
) -> str:
    benchmark = found.options["benchmark"]
    marked = dict(zip(SIDES, ("triangle-up", "triangle-down"), strict=True))
    sides = (
        f"clearly {theme.legend(SIDES, marked)}" if benchmark and not top else theme.legend(SIDES)
    )
    ticked = " (% who ticked)" * ("ticked_percent" in found.tables)
    lettered = any(map(str.islower, words.to_numpy().ravel()))
    return joined(
        "Top two boxes" if top else f"Means{ticked}",
        "a shared letter: no clear difference" * lettered,
        f"{sides} {bold(benchmark) if benchmark else 'average'}" * bool(shades.any(axis=None)),
        f"{unseen} more in the numbers" * (unseen > 0 and not top),
    )


def _overall(found: Result) -> Finding:
    tests, means = found.tables["question_tests"], found.tables["adjusted_means"]
    if len(tests) == 1 or len(means) == 1 or tests["p"].isna().all():
        return question_leader(found, found.options["question"])
    clear = tests[tests["p_fdr"] <= level()].sort_values("p", kind="stable")
    judged = clear[clear["type"].isin(("liking", "rating")) & (clear["family"] != "overall")]
    others = clear[clear["family"] != "overall"]
    named = next((own for own in (judged, others, clear) if len(own)), tests.nsmallest(1, "p"))
    most = str(named.index[0])
    low, high = (
        f"{spelt(found, most, means[most][str(own)])} for {called([own])}"
        for own in (means[most].idxmin(), means[most].idxmax())
    )
    which = f"{most}: from {low} to {high}"
    if named["type"][most] == "jar":
        middle = (named["low"][most] + named["high"][most]) / 2
        which = f"{bare(most)}: from {low} to {high}, where {middle:g} is just right"
    claim = f"The products differ on {len(clear)} of {len(tests)} questions, among them {which}."
    if len(judged) > 2:
        claim = _most_often(means[clear.index[clear["type"].isin(("liking", "rating"))]])
    name = "test of the shares" if (tests["type"] == "tick").all() else "analysis of variance"
    test = Evidence(name, least_p(tests["p_fdr"], tests["family"]))
    return tested(claim, test, "No question clearly tells the products apart.")


def _other_scales(found: Result) -> tuple[Finding, ...]:
    """Where the overall liking was also asked on another scale, and another product led there."""
    tests, means = found.tables["question_tests"], found.tables["adjusted_means"]
    if not len(overall := tests.index[tests["family"] == "overall"]):
        return ()
    stems = tests.index.str.replace(r" \(.*\)$", "", regex=True)
    same = tests[(stems == stems[tests.index.get_loc(overall[0])]) & (tests["p_fdr"] <= level())]
    leaders = means[same.index].idxmax().loc[lambda own: own != means[overall[0]].idxmax()]
    said = [
        f"{called([name])} has the highest mean on {listing(own.index)}"
        for name, own in leaders.groupby(leaders)
    ]
    test = Evidence("analysis of variance", same["p_fdr"][leaders.index].max())
    best = called(dict.fromkeys([means[overall[0]].idxmax(), *leaders]))
    gist = f"{best} are liked most, depending on the scale"
    return (tested(f"On other scales, {'; '.join(said)}.", test, "", gist),) if said else ()


def _most_often(means: pd.DataFrame) -> str:
    ends = []
    for times in (means.idxmax().value_counts(), means.idxmin().value_counts()):
        level_with = times.index[times == times.max()]
        ends.append((called(level_with, 3), f"{times.max()}{' each' * (len(level_with) > 1)}"))
    (best, wins), (worst, losses) = ends
    return (
        f"Of the {means.shape[1]} ratings that clearly differ, {best} came top on {wins}, "
        f"and {worst} last on {losses}."
    )


def _top_finding(found: Result, name: str) -> Finding:
    top = found.tables["top_two_percent"][name].dropna().sort_values(ascending=False, kind="stable")
    if top.empty:
        return question_leader(found, name)
    first, last = (f"{top.iloc[at]:.0f}% for {called(top.index[[at]])}" for at in (0, -1))
    if len(top) == 1:
        return Finding(f"The top two boxes of {name} hold {first}.")
    test, overall = (
        question_test(found, name, "top_two_p_fdr"),
        found.tables["question_tests"]["family"][name] == "overall",
    )
    of = f", on {name}" * (not overall)
    none = f"The share who gave one of the top two scores does not clearly differ{of}."
    claim = f"The share who gave one of the top two scores runs from {last} to {first}{of}."
    return tested(claim, test, none)


VIEWS = {
    "scorecard": View(
        "Scorecard",
        "Each cell is a product's mean, or the share who chose one of the two highest points of "
        "the scale. Along a row, products that share a letter do not clearly differ. A row is "
        "lettered and coloured only if the products differ on it, allowing for the number of "
        "questions. On a just-about-right scale the middle is best, so those rows stay white.",
        lambda study, display: drawn_from(study.comparison(), TOO_FEW, scorecard, display),
        Basis.COMPARISON,
        ("shares",),
        needs=ordered_questions,
        menus={"shares": "Show", BENCHMARK: "Benchmark"},
        on_screen="Click a row to see its answers below.",
        wide=True,
    ),
    "distribution": View(
        "How people answered",
        "Each bar is all the answers for one product, from the lowest point of the scale to the "
        "highest. Many answers at both ends mean that a product divides people, which its mean "
        "hides. A line scale is cut into five equal parts.",
        lambda study, display: drawn_from(study.comparison(), TOO_FEW, distribution, display),
        Basis.COMPARISON,
        ("attribute",),
        needs=ordered_questions,
        menus=QUESTION,
        wide=True,
    ),
}
