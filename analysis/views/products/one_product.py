"""One product by itself: what it has more and less of, how it is liked, and what it is like."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.notes import Evidence, Finding, called, few, listing, minus, ordinal
from analysis.panel import Panel
from analysis.panel.kinds import kinds_that
from analysis.panel.scored import overall_liking
from analysis.plotting import theme
from analysis.plotting.bars import bars, lying_bars
from analysis.plotting.compound import grouped_bars
from analysis.plotting.text import joined
from analysis.views.attributes.differences import product_means, standing
from analysis.views.claims import of_map, tested
from analysis.views.frame import (
    Basis,
    Chart,
    Display,
    View,
    chosen_product,
    drawn_from,
    unavailable,
)
from analysis.views.products.alike import likeness, not_told_from, pair_tests, pairs_finding
from analysis.views.products.reading import telling_words
from analysis.views.segments.verdict import divides

MOST_BARS, LONGEST_SCALE = 16, 11  # rows; points
SIDES = {"clearly more": theme.ACCENT, "clearly less": theme.WARM, "not clearly": theme.FAINT}
OTHERS = "The other products"


def product_profile(found: Result, display: Display) -> Chart:
    """Against the average product; of two, against the other."""
    means, title, digits = product_means(found)
    product, ticks = chosen_product(means.index, display), found.data.rules.ticks
    others = means.drop(product) if len(means) == 2 else means
    own, clear = means.T[product].dropna(), standing(found).T[product]
    table = pd.DataFrame({"mean": own, "difference": own - others.mean()[own.index]})
    gaps = table["difference"][clear != 0]
    strength = found.tables["characteristics"].T[product].abs().fillna(0) + 1000 * (clear != 0)
    strength[pd.concat(_largest(gaps)).index] = np.inf  # what the sentence names is always drawn
    kept = strength[own.index].nlargest(display.most_rows(MOST_BARS)).index
    drawn = table.loc[kept].sort_values("difference", ascending=False, kind="stable")
    signed, spell = digits.replace("{:", "{:+z").format, (digits + found.data.rules.sign).format
    colours = theme.signed_colours(clear[drawn.index])
    figure = lying_bars(
        drawn["difference"],
        display,
        title=f"Against the {'other' if len(means) == 2 else 'average'}; in brackets, "
        + ("% who ticked" if ticks else "its mean"),
        reach=_reach(means),
        colours=colours,
        words=[f"{minus(signed(gap))} ({spell(mean)})" for mean, gap in drawn.to_numpy()],
        key=joined(
            theme.legend_of(colours, SIDES),
            f"the {len(drawn)} clearest of {len(table)}" * (len(drawn) < len(table)),
        ),
    )
    whom = called(others.index) if len(others) == 1 else "the average product"
    finding = _character(found, gaps, product, display.subject(product), whom)
    return Chart(figure, finding, table.rename_axis(title))


def _largest(gaps: pd.Series) -> list[pd.Series]:
    return [gaps[gaps > 0].nlargest(3), gaps[gaps < 0].nsmallest(3)]


def _character(found: Result, gaps: pd.Series, product: str, who: str, whom: str) -> Finding:
    """From the `gaps` that are clear."""
    (verb, *words), digits = found.data.rules.compared, product_means(found)[2]
    signed = (
        digits.replace("{:", "{:+z") + found.data.rules.sign * (not found.data.rules.ticks)
    ).format
    ends = {word: side for word, side in zip(words, _largest(gaps), strict=True) if len(side)}
    said = [
        f"{word} {listing(f'{name} ({minus(signed(gap))})' for name, gap in side.items())}"
        for word, side in ends.items()
    ]
    brief = [
        f"{word.replace('er on', ' on')} {listing(few(side.index, 2, 24))}"
        for word, side in ends.items()
    ]
    p = found.tables["characteristic_p"].T[product][gaps.index].min()
    sized = ", and ".join(said) + "," * (len(said) > 1)
    return tested(
        f"{who} {verb} {sized} than {whom}.",
        Evidence("test against the average product", p) if ends else None,
        f"{who} does not clearly stand out on any attribute.",
        f"{verb} {' but '.join(brief)}",
    )


def _reach(means: pd.DataFrame) -> float:
    """One scale for every product, on which a gap of no account looks small."""
    widest = (means - means.mean()).abs().max().max() * (2 if len(means) == 2 else 1)
    return float(max(widest, 0.15 * means.abs().max().max()))


def product_liking(found: Result, display: Display) -> Chart:
    tables, tests = found.tables, found.tables["question_tests"]
    if not len(overall := tests.index[tests["family"] == "overall"]):
        return unavailable("There is no overall liking.", needless=True)
    means = tables["adjusted_means"][name := overall[0]].dropna()
    product = chosen_product(tables["adjusted_means"].index, display)
    if product not in means.index:
        return unavailable(f"{called([product])} has no liking scores.", needless=True)
    percent = tables["distributions"]["percent"].xs(name)
    shares = percent.unstack("product").loc[percent.index.unique("answer")]
    table, colours = shares[[product]].rename_axis(name), {product: theme.ACCENT}
    if len(means) > 1:
        table[OTHERS], colours[OTHERS] = shares.drop(columns=product).mean(axis=1), theme.FAINT
    figure = grouped_bars(
        table, colours, display, title="Share of answers (%)", under=name, digits=0
    )
    test = Evidence("analysis of variance", tests["p_fdr"][name])
    finding = _place(means, tables["letters"][name], product, test, display)
    if not np.isnan(top := tables["top_two_percent"][name][product]):
        share = f" {top:.0f}% gave it one of the top two scores."
        finding = replace(finding, fact=finding.fact + share)
    return Chart(figure, finding, table)


def product_segments(liking: Result, tastes: Result | None, display: Display) -> Chart:
    """Its scores from each segment of taste. They were made from these, so nothing is claimed."""
    if not tastes or not divides(tastes):
        return unavailable("No test finds segments of taste.", needless=True)
    scores, clusters = liking.tables["liking"], tastes.tables["clusters"]["cluster"]
    product = chosen_product(scores.index, display)
    own = scores.T[product].dropna()
    own = own[clusters.reindex(own.index) > 0]
    if own.empty or np.ptp(scores.stack().dropna()) > LONGEST_SCALE:
        return unavailable("The scale has too many points.", needless=True)
    counts = pd.crosstab(own.round().astype(int), clusters[own.index])
    counts = counts.reindex(range(round(scores.min().min()), round(scores.max().max()) + 1))
    colours = {
        f"Segment {number}": theme.cluster_colour(number) for number in map(int, counts.columns)
    }
    table = (100 * counts / counts.sum()).fillna(0).set_axis(list(colours), axis=1)
    table = table.rename(index=str).rename_axis("score")
    figure = grouped_bars(
        table, colours, display, title="Share of the segment (%)", under="Liking", digits=0
    )
    return Chart(figure, Finding(f"How each segment of taste scored {called([product])}."), table)


def product_places(found: Result, display: Display) -> Chart:
    ranks, places = found.tables["ranks"], found.tables["places"]
    product = chosen_product(ranks.index, display)
    title, own = "Share of the times that it was ranked (%)", places.T[product]
    figure = bars(own, display, title=title, number_format="{:.0f}", under="Place")
    test = Evidence("test of the ranks", found.summary["ranking_p"])
    finding = _place(-ranks["place"], ranks["letters"], product, test, display, "the ranking")
    return Chart(figure, finding, own.to_frame("percent"))


def neighbours(result: Result, tests: Result | None, panel: Panel, display: Display) -> Chart:
    scores = result.tables.get("scores")
    if scores is None or scores.index.name != "product" or len(scores) < 3:
        return unavailable("This needs a map of three products.", needless=True)
    product = chosen_product(scores.index, display)
    title = "Likeness to it: 0 is the least alike pair, and 100 the same"
    if panel.rules.rounds:
        title = "Sorted with it (%)" if panel.rules.groups else "Closeness on the sheets, of 100"
    near = likeness(result, panel)[product].drop(product).dropna()
    near = near.sort_values(ascending=False, kind="stable")
    if near.empty:
        return unavailable(f"Nobody had {called([product])} beside another.", needless=True)
    drawn = pd.concat([near.iloc[:-1].head(display.most_rows(MOST_BARS + 4) - 1), near.iloc[-1:]])
    unit = "%" * panel.rules.groups
    closest = few(near.index[near >= near.iloc[0] - 5], 2, 40)
    figure = lying_bars(
        drawn,
        display,
        title=title,
        colours=[theme.ACCENT if name in closest else theme.PALE for name in drawn.index],
        words=[f"{own:.0f}{unit}" for own in drawn],
        key=f"The {len(drawn) - 1} nearest, and the furthest" * (len(drawn) < len(near)),
    )
    gist = f"is most like {called(closest)}, and least like {called(near.index[-1:])}"
    most, least = (f"{called(near.index[[at]])} by {near.iloc[at]:.0f}%" for at in (0, -1))
    sizes = f" It was sorted with {most}, and with {least}." * bool(unit)
    finding = of_map(f"{display.subject(product)} {gist}.{sizes}", tests, gist=gist)
    # The test of a sort's pairs looks at each product's company, and not at the bars shown here.
    alike = () if panel.rules.rounds else _alike(tests, product, closest, display)
    details = (*alike, *_words(panel, tests, product, display))
    return Chart(figure, finding, near.to_frame(title), details=details * finding.claim)


def _alike(
    tests: Result | None, product: str, closest: list[str], display: Display
) -> Iterator[Finding]:
    """People may agree on a small difference and not on a larger, which is left to the table."""
    if (
        tests
        and (table := pair_tests(tests)) is not None
        and (pairs := pairs_finding(tests, table)).claim
    ):
        who, others = display.subject(product), not_told_from(table, product)
        if set(others) & set(closest):
            yield Finding(f"{who} does not clearly differ from {_named(others, 6)}.")
        elif not others:
            yield replace(pairs, fact=f"{who} clearly differs from every other product.")


def _words(panel: Panel, tests: Result | None, product: str, display: Display) -> Iterator[Finding]:
    """Those of a sort or a napping that it got well over its share of."""
    counts = telling_words(panel) if panel.rules.rounds else pd.DataFrame()
    if product in counts and len(counts):
        expected = counts.mean(axis=1)
        surprise = ((counts[product] - expected) / expected**0.5).loc[lambda own: own > 2]
        words = [f"“{word}” ({counts[product][word]})" for word in surprise.nlargest(4).index]
        if words:
            yield of_map(f"{display.subject(product)} is often called {listing(words)}.", tests)


def _named(products: Collection[str], most: int) -> str:
    brief = len(few(products, most, 13 * most)) == len(products)
    return called(products) if brief else f"{len(products)} others"


def _place(
    values: pd.Series,
    letters: pd.Series,
    product: str,
    test: Evidence,
    display: Display,
    what: str = "liking",
) -> Finding:
    who, own = display.subject(product), set(letters[product])
    mean = f" ({values[product]:.1f})" * (what == "liking")
    if len(values) == 1:
        return Finding(f"{who} has a mean liking of {values[product]:.1f}.")
    apart = values[[bool(own) and not own & set(letters[name]) for name in values.index]]
    apart = apart.sort_values(ascending=False, kind="stable")
    sides = {"ahead of": apart[apart < values[product]], "behind": apart[apart > values[product]]}
    said = [f"{word} {_named(side.index, 3)}" for word, side in sides.items() if len(side)]
    none = f"{who} is not clearly ahead of or behind any other in {what}{mean}."
    if not said or not (test.p or 0) <= level():
        return Finding(none, evidence=test)
    shown = values.map("{:.1f}".format).astype(float)  # those that look level are said to be
    place = "joint " * bool((shown == shown[product]).sum() > 1)
    place += ordinal(int((shown > shown[product]).sum()) + 1)
    gist = f"is {place} of {len(values)} in {what}"
    return tested(f"{who} {gist}{mean}, clearly {', and '.join(said)}.", test, none, gist)


VIEWS = {
    "product_profile": View(
        "What it has more and less of",
        "Each bar is this product's mean less that of the average product. It is coloured where "
        "that is clear, allowing for the number of attributes.",
        lambda study, display: product_profile(study.performance(), display),
        Basis.PERFORMANCE,
        ("product",),
        product_colours=False,
    ),
    "product_liking": View(
        "How it is liked",
        "The share who gave each score. Many at both ends mean that it divides people.",
        lambda study, display: drawn_from(
            study.comparison(), "Too few people.", product_liking, display
        ),
        Basis.COMPARISON,
        ("product",),
        needs=overall_liking,
        product_colours=False,
    ),
    "product_segments": View(
        "How each segment likes it",
        "The share of each segment of taste who gave each score. The segments were made from these "
        "scores, so they differ somewhat less in new people.",
        lambda study, display: product_segments(study.liking(), study.tastes(), display),
        Basis.LIKING | Basis.TASTES,
        ("product",),
        product_colours=False,
    ),
    "product_places": View(
        "Where it was placed",
        "How often it took each place. Many at both ends mean that it divides people.",
        lambda study, display: drawn_from(
            study.ranking(), "Too few people.", product_places, display
        ),
        Basis.RANKING,
        ("product",),
        needs=lambda panel: panel.asks("rank"),
        product_colours=False,
    ),
    "neighbours": View(
        "What it is like",
        "The longer the bar, the more alike the two products were found.",
        lambda study, display: neighbours(
            study.classical(), study.tests(), study.active(), display
        ),
        Basis.TESTS,
        ("product",),
        kinds=kinds_that(
            lambda kind: bool(kind.map_for_liking) and not (kind.hedonic or kind.trials)
        ),
        needs=lambda panel: panel.products[2:],
        product_colours=False,
    ),
}
