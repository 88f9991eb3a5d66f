"""Which attributes tell the products apart, and which products differ on each."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.steps.differences import MOST_COMPARED, pair_test
from analysis.notes import Evidence, Finding, called, counted, few, listing, out_of, with_value
from analysis.panel.memory import kept
from analysis.plotting import theme
from analysis.plotting.bars import bars, lying_bars
from analysis.plotting.categories import grown
from analysis.plotting.heatmaps import SIDES, above_and_below, heatmap
from analysis.plotting.pairs import VERDICTS, pair_matrix, square
from analysis.plotting.text import bold, joined, p_value, widest
from analysis.views.claims import passed, tested, untested, weakest
from analysis.views.frame import Basis, Chart, Display, Menu, View, unavailable

MOST_ROWS, MOST_SHOWN = 42, 16  # on the page; on a slide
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
    noun = "terms" if found.data.rules.ticks else "attributes"
    key = f"the {most} of {len(p):,} {noun} that differ most" * (len(p) > most)
    return p.index[p.index.isin(ranked(found)[:most])], key


def attribute_menu(found: Result, display: Display) -> tuple[str, dict[str, Menu]]:
    menu = Menu.of(found.tables["attribute_tests"].index, display.attribute, ranked(found)[0])
    return str(menu.chosen), {"attribute": menu}


def product_means(found: Result) -> tuple[pd.DataFrame, str, str]:
    """Products x attributes, what the numbers are, and their format."""
    means = found.tables["adjusted_means"]
    if found.data.rules.ticks:
        return 100 * means, "Ticked by (%)", "{:.0f}"
    means = means.clip(lower=0) if found.data.rules.lasts else means  # as adjusting can overshoot
    top = means.abs().max().max()
    return (
        means,
        found.data.rules.mean,
        "{:.0f}" if top >= 30 else "{:.1f}" if top > 1 else "{:.2f}",
    )


def standing(found: Result) -> pd.DataFrame:
    """Each product's distance from the average, in errors, where that is clear; otherwise 0."""
    table, p = found.tables["characteristics"], found.tables["characteristic_p"]
    return table.where((p <= level()) & table.columns.isin(telling_attributes(found)), 0)


def adjusted_means(found: Result, display: Display) -> Chart:
    """A client's has the clearest attributes first, and leaves the letters to the appendix."""
    (means, title, digits), (names, cut) = product_means(found), best_attributes(found, MOST_ROWS)
    words, letters = _lettered(found, means, digits), _letter_key(found)
    if display.client:
        names, cut = best_attributes(found, MOST_SHOWN if len(means) <= 10 else MOST_SHOWN - 4)
        names, words, letters = ranked(found)[: len(names)], _spelt(means, digits), ""
    products = display.in_order(means.index)
    table = means.T.loc[names, products[:MOST_COMPARED]]
    cell = (display.width - widest(names, 11) - 24) / table.shape[1]
    folded = widest(words[names].to_numpy().ravel(), 10) + 2 > cell  # letters under the number
    words = words.map(lambda word: word.replace(" ", "\n")) if folded else words
    room, height = grown(display, len(table) * (1.6 if folded else 1), table.columns)
    clear = standing(found).T.reindex_like(table).where(table.notna()).to_numpy(float)
    shaded = f"clearly {theme.legend(SIDES)} average" * bool(np.nan_to_num(clear).any())
    figure = heatmap(
        table,
        room,
        **above_and_below(np.sign(clear) * np.minimum(3 + np.abs(clear) / 2, 8), 16),
        words=words.T.reindex_like(table),
        key=joined(title, shaded, letters, cut),
        picks="attribute",
        headed=True,
    )
    numbers = means.T
    if "letters" in found.tables:
        numbers = numbers.join(found.tables["letters"].T.add_suffix(" letters"))
    return Chart(figure, _how_they_differ(found), numbers, height)


def _how_they_differ(found: Result) -> Finding:
    (means, _, digits), telling = product_means(found), _telling(found)
    name, spell = ranked(found)[0], (digits + found.data.rules.sign).format
    low, high = (
        f"{spell(means.at[own, name])} for {called([own])}"
        for own in (means[name].idxmin(), means[name].idxmax())
    )
    noun = "term" if found.data.rules.ticks else "attribute"
    share = out_of(int(telling.sum()), len(telling), noun)
    lead = f"on {share}, most clearly on {name}" if telling.sum() > 1 else f"on {name}"
    lead += f" alone, of {len(telling):,} {noun}s" * bool(telling.sum() == 1 < len(telling))
    lead = "in duration " * found.data.rules.lasts + lead
    claim = f"The products differ {lead}: from {low} to {high}."
    gist = f"The products differ most clearly on {name}"
    gist = f"{called(means.index)} differ on {share}" if len(means) == 2 else gist
    return tested(claim, product_test(found), no_attribute(found), gist)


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
        colours=(colours := np.where(telling, *TELLING.values()).tolist()),
        words=["" if np.isnan(p) else p_value(p) for p in table["p_fdr"].loc[names]],
        key=f"{theme.legend_of(colours, TELLING)} · p adjusted",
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
        colours=picked_out(
            own.map(digits.format), display, ahead=passed(product_test(found, name))
        ),
        words=_lettered(found, means, digits)[name].loc[own.index].tolist(),
        key=joined(bold(name), _letter_key(found)),
    )
    table = means[[name]].set_axis(["mean"], axis=1)
    if "letters" in found.tables:
        table["letters"] = found.tables["letters"][name]
    test = product_test(found, name)
    finding = leader(
        own.map(digits.format), table.get("letters"), f"scores highest on {name}", name, test
    )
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
    values: pd.Series, letters: pd.Series | None, verb: str, what: str, test: Evidence | None
) -> Finding:
    """Who is best, and who shares a letter with them. `values` are text, with the best first."""
    tied = values.index[values == values.iloc[0]][:3] if values.nunique() > 1 else values.index[:1]
    best, last, top, bottom = (
        called(tied),
        called(values.index[-1:]),
        values.iloc[0],
        values.iloc[-1],
    )
    several = len(tied) > 1
    verb = re.sub("^is ", "are ", re.sub("^scores", "score", verb)) if several else verb
    gist = f"{best} {verb}"
    none = f"No clear difference in {what}: the products run from {bottom} to {top}."
    lead, tail, are = f"{gist}, at {top}", f"{last} comes last, at {bottom}", ("is", "are")[several]
    if test is None:
        return untested(f"{lead}; {tail}.")
    own = set() if letters is None else set(letters[tied[0]])
    rest = values.drop(tied)
    near = rest[[bool(letters is not None and own & set(letters[name])) for name in rest.index]]
    behind, rivals = rest.drop(near.index), f", but {('has', 'have')[several]} close rivals"
    if not own or rest.empty:
        claim = f"{lead}; {tail}."
    elif near.empty:
        after = f"{called(rest.index[:1])}, {'which comes next, ' * (len(rest) > 1)}"
        claim = f"{lead}, and {are} clearly ahead of {after}at {rest.iloc[0]}."
    elif behind.empty:
        span = f"from {bottom} for {last} to {top} for {best}"
        claim = f"The products differ in {what}, {span}, but none is clearly ahead."
        gist = f"No product is clearly ahead in {what}"
    elif len(behind) <= 2 < len(near):
        claim = f"{lead}, but {are} clearly ahead only of {_with_values(behind)}."
        only = f", but only {called(behind.index)} clearly trail{'s' * (len(behind) == 1)}"
        gist += only if len(gist + only) < 120 else rivals
    else:
        claim = f"{lead}, but {are} not clearly ahead of {_with_values(near)}; {tail}."
        gist += rivals
    finding = tested(claim, test, none, gist)
    return finding if finding.claim else replace(finding, gist=f"No clear difference in {what}")


def _with_values(values: pd.Series) -> str:
    """As many as keep a sentence short."""
    names = few(values.index, 3 if len(values) == 3 else 2, 36)
    more = [counted(len(values) - len(names), "other")] * (len(names) < len(values))
    return listing([*(with_value(name, values[name]) for name in names), *more])


def picked_out(values: pd.Series, display: Display, *, ahead: bool) -> list[str]:
    """One colour for all bars, but for the benchmark and, if `ahead`, the joint best."""
    special = dict.fromkeys(values.index[(values == values.iloc[0]) & ahead], theme.ACCENT)
    return [(special | {display.benchmark: theme.GOLD}).get(n, theme.PALE) for n in values.index]


def picked_key(colours: list[str], best: str) -> str:
    return theme.legend_of(colours, {best: theme.ACCENT, "benchmark": theme.GOLD})


def product_test(found: Result, attribute: str | None = None) -> Evidence | None:
    """Of whether the products differ, on this attribute or else on any."""
    each = found.tables["attribute_tests"]["p_fdr"]
    p = each.min() if attribute is None else each[attribute]
    test = (
        "analysis of variance" if "error_df" in found.tables["attribute_tests"] else "Cochran's Q"
    )
    return None if np.isnan(p) else Evidence(test, p)


def telling_attributes(found: Result) -> pd.Index:
    return kept(found, ("telling", level()), lambda: _telling(found).loc[lambda own: own].index)


def no_attribute(found: Result) -> str:
    if product_test(found) is None:
        return "The differences between the products cannot be tested without a second assessor."
    return "No attribute clearly tells the products apart."


def _telling(found: Result) -> pd.Series:
    """Whether each tested attribute tells the products apart, from the clearest."""
    return found.tables["attribute_tests"]["p_fdr"].loc[ranked(found)].dropna() <= level()


def _spelt(means: pd.DataFrame, digits: str) -> pd.DataFrame:
    return means.map(lambda mean: "" if np.isnan(mean) else digits.format(mean))


def _lettered(found: Result, means: pd.DataFrame, digits: str) -> pd.DataFrame:
    words = _spelt(means, digits)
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
        "Product means",
        "Each cell is a product's mean, adjusted for who tasted it. It is shaded where it is "
        "clearly above or below the average product.",
        lambda study, display: adjusted_means(study.performance(), display),
        Basis.PERFORMANCE,
        wide=True,
        on_screen="Along a row, products that share a letter do not clearly differ: by the study's "
        "test of pairs, or for ticks with Holm's correction. Click a row to see that attribute.",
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
