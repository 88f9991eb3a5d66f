"""Which attributes tell the products apart, and which products differ on each."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core import progress
from analysis.core.arrays import Floats, Ints
from analysis.core.gaps import known_mean
from analysis.core.statistics import anova, comparisons, mixed, post_hoc
from analysis.core.statistics.permutation import holm
from analysis.core.statistics.testing import current, level
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Tables
from analysis.panel import Panel

MOST_COMPARED = 60  # products; more would need more letters than anyone can read
# Of the servings. With fewer, McNemar's test of those who had both products has little power.
NEARLY_ALL = 0.9
PAIR_TESTS = {"tukey": "Tukey's test", "lsd": "Fisher's LSD", "dunnett": "Dunnett's test"}


class Compared(NamedTuple):
    """One attribute."""

    tests: dict[str, float]
    model: anova.Means
    means: Floats
    deviations: Floats  # of each product from the average, as t or z
    deviation_p: Floats
    pairs: dict[str, Floats]  # the letters go by the last
    barred: bool = False  # the least significant difference counts only after a significant F

    @property
    def pair_p(self) -> Floats:
        return [*self.pairs.values()][-1] if self.pairs else np.full(1, np.nan)


def by_attribute(panel: Panel) -> Iterator[tuple[Ints, Floats]]:
    """Those who used each attribute, and their scores as assessors x products x sessions."""
    for at in range(len(panel.attributes)):
        progress.report(at / len(panel.attributes))
        own = panel.columns == at
        yield panel.owners[own], panel.scores[:, :, own].T


def differences(panel: Panel) -> Tables:
    """From the scores as given; no estimate takes part."""
    compare = compared_ticks if panel.rules.ticks else compared_scores
    found = [compare(scores, panel.products) for _, scores in by_attribute(panel)]
    attributes, products = index(panel.attributes, "attribute"), index(panel.products, "product")
    tests = pd.DataFrame([one.tests for one in found], attributes)
    tests.insert(2, "p_fdr", comparisons.false_discovery(tests["p"].to_numpy()))

    def table(columns: list[Floats] | list[list[str]]) -> pd.DataFrame:
        return pd.DataFrame(dict(enumerate(columns)), products).set_axis(attributes, axis=1)

    each = table([one.deviation_p for one in found]).to_numpy()
    tables = {
        "attribute_tests": tests,
        "adjusted_means": table([one.means for one in found]),
        "characteristics": table([one.deviations for one in found]),
        "characteristic_p": table(
            list(np.apply_along_axis(comparisons.false_discovery, 1, each).T)
        ),
    }
    if len(products) > MOST_COMPARED:
        return tables
    # Alphabetical within each pair, so that the order of the file changes no label.
    names = index([" - ".join(sorted(two)) for two in combinations(products, 2)], "pair")
    first, second = np.sort(np.array(list(combinations(products, 2)), dtype=object), axis=1).T
    pairs = [pd.DataFrame({"first": first, "second": second, **one.pairs}, names) for one in found]
    return tables | {
        "letters": table([lettered(one) for one in found]),
        "attribute_pairs": pd.concat(pairs, keys=attributes),
    }


def term_tests(panel: Panel) -> Tables:
    """Which attributes tell products apart, who stands out on them, and Simes's test of pairs."""
    tables = differences(panel)
    found = {name: tables[name] for name in ("attribute_tests", "characteristic_p")}
    if (pairs := tables.get("attribute_pairs")) is None:
        return found
    tests = pairs.filter(["p", "p_holm"]).items()
    p = {str(n): _simes(own.to_numpy().reshape(len(panel.attributes), -1)) for n, own in tests}
    named = pairs[["first", "second"]].iloc[: len(p["p"])].droplevel(0)
    return found | {"pairs_by_attributes": named.assign(**p)}


def _simes(p: Floats) -> Floats:
    """Of each column's tests together; 1 where there is none."""
    return np.nan_to_num(np.apply_along_axis(comparisons.false_discovery, 0, p), nan=1).min(axis=0)


def pairs_by_attributes(panel: Panel) -> Floats:
    """The p of each pair of products on any attribute, by Simes's test; 1 where there is none."""
    each = [comparisons.plain_pairs(mixed.product_means(own)) for _, own in by_attribute(panel)]
    return _simes(np.array(each))


def lettered(one: Compared) -> list[str]:
    if np.isnan(one.pair_p).all():
        return [""] * len(one.means)
    return comparisons.letters(one.means, (one.pair_p <= level()) & (not one.barred))


def pair_test() -> str:
    """The name of the study's test of pairs."""
    return PAIR_TESTS[current().post_hoc or "tukey"]


def position(name: str, products: Sequence[str]) -> int | None:
    return list(products).index(name) if name in products else None


def compared_scores(scores: Floats, products: Sequence[str], *, brief: bool = False) -> Compared:
    """If `brief`, only the products are tested, where that is quicker."""
    means, (_, test, benchmark), pairs = mixed.product_means(scores), current(), {}
    if len(products) <= MOST_COMPARED:
        pairs = {"p": post_hoc.pair_p(means, test, position(benchmark, products))}
    if brief and scores.shape[2] == 1 and (~np.isnan(means.values)).sum() > 1 and means.freedom:
        tests = mixed.product_test(means)
    else:
        tests = anova.mixed_model(scores, means.values)
    # The MAM would see only the differences within assessors.
    if means.doubts is not None and "mam_p" in tests:
        tests |= mixed.product_test(means) | {"mam_statistic": np.nan, "mam_p": np.nan}
    barred = test == "lsd" and not tests["p"] <= level()
    return Compared(tests, means, means.values, *comparisons.against_average(means), pairs, barred)


def compared_ticks(scores: Floats, products: Sequence[str]) -> Compared:
    from scipy.special import chdtrc, ndtr

    if len(scores) == 1 and scores.shape[2] > 1:  # answers that cannot be paired
        return compared_scores(scores, products)
    met, few = ~np.all(np.isnan(scores), axis=2), scores.shape[1] <= MOST_COMPARED
    ticks, means = np.where(met, known_mean(scores, 2), np.nan), mixed.product_means(scores)
    if means.doubts is None:
        q, freedom, z = comparisons.cochran(ticks)
        tests = {"statistic": q, "p": float(chdtrc(freedom, q)) if freedom else 1.0, "df": freedom}
        deviations = z, 2 * ndtr(-np.abs(z))
    else:
        tests, deviations = mixed.product_test(means), comparisons.against_average(means)
    pairs = {}
    if few:
        paired = met.mean() >= NEARLY_ALL
        p = comparisons.mcnemar(ticks) if paired else comparisons.plain_pairs(means)
        pairs = {"p": p, "p_holm": holm(p)}
    shares = np.nanmean(ticks, axis=0) if met.all() else means.values.clip(0, 1)
    return Compared(tests, means, shares, *deviations, pairs)
