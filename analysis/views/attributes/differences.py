"""Which attributes tell the products apart, and which products differ on each."""

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.steps.differences import MOST_COMPARED, pair_test
from analysis.notes import Evidence, Finding, called, counted, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars, lying_bars
from analysis.plotting.categories import grown
from analysis.plotting.heatmaps import heatmap, two_sided
from analysis.plotting.pairs import VERDICTS, pair_matrix, square
from analysis.plotting.text import bold, joined, p_value, widest
from analysis.views.claims import tested, untested, weakest, with_p
from analysis.views.frame import Basis, Chart, Display, Menu, View, unavailable

MOST_ROWS = 42
TELLING = {"tells products apart": theme.ACCENT, "not clearly": theme.FAINT}
TOO_MANY = f"Pairs are compared for up to {MOST_COMPARED} products."


def ranked(found: Result) -> pd.Index:
    """The attributes, from the one that tells the products apart best."""
    tests = found.tables["attribute_tests"]
    return tests.sort_values(["p", "statistic"], ascending=[True, False], kind="stable").index


def best_attributes(found: Result, most: int) -> tuple[pd.Index, str]:
    """In the file's order, and a caption if there are others."""
    p = found.tables["attribute_tests"]["p"]
    most = min(most, int(p.count()) or len(p))  # one person's attribute is not the panel's
    key = f"the {most} of {len(p):,} attributes that differ most" * (len(p) > most)
    return p.index[p.index.isin(ranked(found)[:most])], key


def attribute_menu(found: Result, display: Display) -> tuple[str, dict[str, Menu]]:
    menu = Menu.of(found.tables["attribute_tests"].index, display.attribute, ranked(found)[0])
    return str(menu.chosen), {"attribute": menu}


def product_means(found: Result) -> tuple[pd.DataFrame, str, str]:
    """Products x attributes, what the numbers are, and their format."""
    means = found.tables["adjusted_means"]
    if found.data.rules.ticks:
        return 100 * means, "Ticked by (%)", "{:.0f}"
    top = means.abs().max().max()
    return means, "Mean score", "{:.0f}" if top >= 30 else "{:.1f}" if top > 1 else "{:.2f}"


def adjusted_means(found: Result, display: Display) -> Chart:
    (means, title, digits), (names, cut) = product_means(found), best_attributes(found, MOST_ROWS)
    words = _lettered(found, means, digits)
    table = means.T.loc[names].iloc[:, :MOST_COMPARED]
    deviations = table.sub(table.mean(axis=1), axis=0).to_numpy()
    cell = (display.width - widest(names, 11) - 72) / table.shape[1]
    folded = widest(words[names].to_numpy().ravel(), 10) + 2 > cell  # letters under the number
    words = words.map(lambda word: word.replace(" ", "\n")) if folded else words
    room, height = grown(display, len(table) * (1.6 if folded else 1), table.columns)
    figure = heatmap(
        table,
        room,
        title="Above or below average",
        **two_sided(deviations),
        words=words.T.loc[names].iloc[:, :MOST_COMPARED],
        key=joined(title, _letter_key(found), cut),
        picks="attribute",
    )
    row, numbers = means[ranked(found)[0]], means.T
    if "letters" in found.tables:
        numbers = numbers.join(found.tables["letters"].T.add_suffix(" letters"))
    digits += "%" * found.data.rules.ticks
    finding = (
        f"The products differ most clearly in {row.name}, from {digits.format(row.min())} for "
        f"{row.idxmin()} to {digits.format(row.max())} for {row.idxmax()}."
    )
    return Chart(figure, tested(finding, product_test(found), no_attribute(found)), numbers, height)


def attribute_tests(found: Result, display: Display) -> Chart:
    table = found.tables["attribute_tests"]
    names = ranked(found)[: len(best_attributes(found, MOST_ROWS)[0])]
    if table["p"].isna().all():
        return unavailable("The tests need two assessors, or replicates.")
    room, height = grown(display, len(names))
    telling = _telling(found).reindex(names, fill_value=False)
    figure = lying_bars(
        table["statistic"].loc[names].fillna(0),
        room,
        title="F for products" if "error_df" in table else "Cochran's Q",
        colours=np.where(telling, *TELLING.values()).tolist(),
        words=["" if np.isnan(p) else p_value(p) for p in table["p_fdr"].loc[names]],
        key=f"{theme.legend(TELLING)} · p adjusted",
        picks="attribute",
    )
    finding = tested(_tests_finding(found), product_test(found), no_attribute(found))
    return Chart(figure, finding, table, height)


def attribute_means(found: Result, display: Display) -> Chart:
    (means, title, digits), (name, menus) = product_means(found), attribute_menu(found, display)
    own = means[name].dropna().sort_values(ascending=False, kind="stable")
    figure = bars(
        own,
        display,
        title=title,
        colours=display.marks(own.index.tolist())[0],
        words=_lettered(found, means, digits)[name].loc[own.index].tolist(),
        key=joined(bold(name), _letter_key(found)),
    )
    table = means[[name]].set_axis(["mean"], axis=1)
    if "letters" in found.tables:
        table["letters"] = found.tables["letters"][name]
    test = product_test(found, name)
    finding = leader(own, table.get("letters"), f"scores highest on {name}", f"in {name}", test)
    return Chart(figure, finding, table, menus=menus)


def attribute_pairs(found: Result, display: Display) -> Chart:
    if "attribute_pairs" not in found.tables:
        return unavailable(TOO_MANY, needless=True)
    name, menus = attribute_menu(found, display)
    table = pd.DataFrame(found.tables["attribute_pairs"].xs(name))
    if table["p"].isna().all():
        return unavailable("Pairs cannot be compared without a second assessor.", needless=True)
    order = found.tables["adjusted_means"][name].sort_values(ascending=False, kind="stable").index
    p, ticks = square(table, "p", order), "p_holm" in table
    grades = (p <= level()) * 1.0 + (square(table, "p_holm", order) <= level() if ticks else 0)
    figure = pair_matrix(p, grades, dict(list(VERDICTS.items())[: 2 + ticks]), display)
    differ = int(((judged := table["p_holm" if ticks else "p"]) <= level()).sum())
    test = "tests of pairs, after Holm's correction" if ticks else pair_test()
    claim = f"On {name}, {differ} of {counted(len(table), 'pair')} differ ({test})."
    needed = weakest(Evidence(test, judged.min()), product_test(found, name))
    finding = tested(claim, needed, f"On {name}, no pair of products clearly differs.")
    return Chart(figure, finding, table, menus=menus)


def leader(
    means: pd.Series, letters: pd.Series | None, verb: str, where: str, test: Evidence | None
) -> Finding:
    """Who is highest, and who shares a letter with them. The means are in falling order."""
    best, none = means.index[0], f"The products do not clearly differ {where}{with_p(test)}."
    first = called([best]).capitalize() if str(best).isdigit() else best
    ends = f"{first} {verb}, and {called(means.index[-1:])} comes last."
    if test is None:
        return untested(ends)
    if letters is None or not letters[best]:
        return tested(ends, test, none)
    near = [name for name in means.index[1:] if set(letters[name]) & set(letters[best])]
    if len(near) == len(means) - 1:
        claim = f"The products differ {where}, but none is clearly ahead of the rest."
    else:
        lead = f"but not clearly ahead of {called(near)}" if near else "clearly ahead of all"
        claim = f"{first} {verb}, {lead}."
    return tested(claim, test, none)


def product_test(found: Result, attribute: str | None = None) -> Evidence | None:
    """Of whether the products differ, on this attribute or else on any."""
    each = found.tables["attribute_tests"]["p_fdr"]
    p = each.min() if attribute is None else each[attribute]
    test = (
        "analysis of variance" if "error_df" in found.tables["attribute_tests"] else "Cochran's Q"
    )
    return None if np.isnan(p) else Evidence(test, p)


def telling_attributes(found: Result) -> pd.Index:
    return _telling(found).loc[lambda telling: telling].index


def no_attribute(found: Result) -> str:
    if product_test(found) is None:
        return "The differences between the products cannot be tested without a second assessor."
    return "No attribute clearly tells the products apart."


def _telling(found: Result) -> pd.Series:
    """Whether each tested attribute tells the products apart, from the clearest."""
    return found.tables["attribute_tests"]["p_fdr"].loc[ranked(found)].dropna() <= level()


def _lettered(found: Result, means: pd.DataFrame, digits: str) -> pd.DataFrame:
    words = means.map(lambda mean: "" if np.isnan(mean) else digits.format(mean))
    return words + " " + found.tables["letters"] if "letters" in found.tables else words


def _letter_key(found: Result) -> str:
    lettered = "letters" in found.tables and (found.tables["letters"] != "").any().any()
    return "a shared letter: no clear difference" if lettered else ""


def _tests_finding(found: Result) -> str:
    telling = _telling(found)
    if telling.all():
        return f"Every tested attribute tells the products apart, {ranked(found)[0]} most clearly."
    most = telling.mean() > 0.5
    which = f"{', all but' if most else ':'} {listing(telling.index[telling != most], 4)}"
    return f"{telling.sum():,} of {len(telling):,} attributes tell the products apart{which}."


VIEWS = {
    "adjusted_means": View(
        "Product means, with letters",
        "Each cell is a product's mean, adjusted for who tasted it. Along a row, products that "
        "share a letter do not clearly differ: by the study's test of pairs, or for ticks "
        "with Holm's correction.",
        lambda study, display: adjusted_means(study.performance(), display),
        Basis.PERFORMANCE,
        wide=True,
        on_screen="Click a row to see that attribute below.",
    ),
    "attribute_tests": View(
        "Which attributes tell the products apart?",
        "The longer the bar, the more the products differ beside the assessors' disagreement. The "
        "p-values allow for testing many attributes: at a level of 5%, about one blue bar in "
        "twenty is a false find.",
        lambda study, display: attribute_tests(study.performance(), display),
        Basis.PERFORMANCE,
    ),
    "attribute_means": View(
        "One attribute, product by product",
        "Products that share a letter do not clearly differ on this attribute.",
        lambda study, display: attribute_means(study.performance(), display),
        Basis.PERFORMANCE,
        ("attribute",),
        product_colours=True,
    ),
    "attribute_pairs": View(
        "One attribute, pair by pair",
        "Each cell is the p-value of one pair. Tukey's and Dunnett's tests allow for the number "
        "of pairs, and the LSD does not. "
        "For ticks it is McNemar's, or a t test in an incomplete design, and the dark "
        "cells allow for that number.",
        lambda study, display: attribute_pairs(study.performance(), display),
        Basis.PERFORMANCE,
        ("attribute",),
    ),
}
