"""Panel performance: can the panel, and each assessor, tell the products apart and agree?"""

from collections.abc import Hashable
from typing import TypeAlias

import numpy as np
import pandas as pd

from analysis.core import progress
from analysis.core.arrays import Bools, Floats
from analysis.core.decomposition import divide
from analysis.core.gaps import known_mean
from analysis.core.statistics import anova
from analysis.core.statistics.testing import level
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Method, Outcome
from analysis.methods.steps import factor
from analysis.methods.steps.differences import by_attribute, differences
from analysis.methods.variants.reweighted import SUM_PCA
from analysis.notes import Note, listing
from analysis.panel import Panel

NO_REPLICATES = Note(
    "Without replicates, each assessor's discrimination and repeatability cannot be computed, nor "
    "can disagreement be told from noise."
)
NO_ESTIMATES = Note(
    "The analyses of variance use only the scores that were given, and no estimates."
)
# When an assessor needs a look; see docs/panel.md.
FAR_BELOW, SPREADS, ERRORS = 0.2, 2.5, 3
OFTEN, FLAT, REVERSED, CHANCE = 1 / 3, 0.5, -0.7, 0.01
Reasons: TypeAlias = dict[Hashable, tuple[str, str]]  # by assessor: what is wrong, and its figures


def performance(panel: Panel) -> Outcome:
    with progress.stage(0, 0.7):
        tables = differences(panel)
    if panel.rules.ticks:
        return Outcome(tables)
    tests, means = tables["attribute_tests"], tables["adjusted_means"].to_numpy().T
    with progress.stage(0.7, 1):
        people = index(panel.assessors, "assessor")
        parts = [
            _assessors(scores, average).set_axis(people[users])
            for (users, scores), average in zip(by_attribute(panel), means, strict=True)
        ]
    each = pd.concat(parts, keys=tests.index).swaplevel().loc[list(panel.assessors)]
    # Tucker-1 is the PCA of everyone's centred scores, side by side.
    tucker = factor.classical(SUM_PCA, panel, scale=False, table_norm="none").tables
    tables |= {name: tucker[name] for name in ("scores", "eigenvalues", "correlations")}
    tables |= {"assessor_performance": each, "assessor_summary": assessor_summary(each, tests)}
    notes = [NO_REPLICATES] * bool(tests["mse"].isna().all())
    notes += [NO_ESTIMATES] * bool(np.isnan(panel.given).any())
    telling = int((tests["p_fdr"] <= level()).sum())
    return Outcome(tables, {"discriminating_attributes": telling}, tuple(notes))


def _assessors(scores: Floats, panel_means: Floats) -> pd.DataFrame:
    """Everyone's figures on one attribute."""
    from scipy.special import betainc

    between, freedom, within, left = anova.one_way(scores)
    statistic, p = anova.f_tests(between, freedom, within, left)
    met, cells = ~np.all(np.isnan(scores), axis=2), known_mean(scores, 2)
    own = _deviations(cells, met)
    # The others' view of a product: its adjusted mean, without this assessor's pull on it.
    served, whole = met.sum(axis=0) * 1.0, _deviations(np.nan_to_num(panel_means) + 0 * cells, met)
    rest = _deviations(whole - divide(own - whole, served - 1 + 0 * own), met & (served > 1))
    with_rest, pairs = _cosines(own, rest), np.maximum(met.sum(axis=1) - 2, 0)
    chance = betainc(np.maximum(pairs, 1) / 2, 0.5, 1 - with_rest**2)
    figures = {
        "statistic": statistic,
        "p": p,
        "mse": np.where(left > 0, divide(within, left), np.nan),
        "repeatability_p": anova.f_tests(within, left, within.sum() - within, left.sum() - left)[1],
        "agreement": _cosines(own, whole),
        "agreement_with_rest": with_rest,
        "agreement_p": np.where(pairs > 0, chance, np.nan),
        "scaling": divide((own * whole).sum(axis=1), (whole**2).sum(axis=1)),
        "products": met.sum(axis=1),
        "flat": 1 * (~own.any(axis=1) & rest.any(axis=1)),  # where the others differ
    }
    return pd.DataFrame(figures)


def _deviations(values: Floats, met: np.ndarray) -> Floats:
    centres = divide((values * met).sum(axis=1), met.sum(axis=1) * 1.0)[:, None]
    deviations = (values - centres) * met
    return deviations * (np.abs(deviations) > 1e-10 * np.abs(values).max())


def _cosines(first: Floats, second: Floats) -> Floats:
    sizes = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return np.where(sizes > 0, divide((first * second).sum(axis=1), sizes).clip(-1, 1), np.nan)


def assessor_summary(
    each: pd.DataFrame, tests: pd.DataFrame, *, brief: bool = False
) -> pd.DataFrame:
    """Discrimination and agreement are judged on the attributes that tell the products apart."""
    telling = tests.index[tests["p_fdr"] <= level()]
    people, attributes = each.index.unique("assessor"), each.index.get_level_values("attribute")
    judged = each[attributes.isin(telling)] if len(telling) else each
    # Finding no difference is no agreement; having nobody to compare with is no evidence.
    r = judged["agreement_with_rest"].mask(judged["flat"] == 1, 0)
    cases = {
        "discrimination": (judged["p"] <= level()).where(judged["mse"].notna()),
        "repeatability": (~(each["repeatability_p"] <= level())).where(each["mse"].notna()),
        "agreement": r,
        "scaling": judged["scaling"].where(r.notna()),
        "flat": judged["flat"].where(r.notna()),
        "pairs": (judged["products"] - 1).where(r.notna()),
    }
    grouped = pd.DataFrame(cases, dtype=float).groupby(level="assessor")
    means, counts = grouped.mean().reindex(people), grouped.count().reindex(people)
    reasons = [
        _disagreeing(means["agreement"], means["pairs"] * counts["pairs"]),
        _flat(means["flat"], counts["flat"]),
        _undiscerning(means["discrimination"], counts["discrimination"]),
        _erratic(1 - means["repeatability"], counts["repeatability"]),
        _reversing(judged) if len(telling) else {},
    ]
    own = ([found[who] for found in reasons if who in found] for who in people)
    concerns = ["; ".join(what + figures * (not brief) for what, figures in one) for one in own]
    return means.drop(columns=["flat", "pairs"]).assign(concern=concerns)


def _disagreeing(r: pd.Series, freedom: pd.Series) -> Reasons:
    if r.isna().all():
        return {}
    usual = r.median()
    # A small panel's own spread can be less than the sampling error of a mean correlation.
    spread, errors = 1.4826 * (r - usual).abs().median(), (1 - usual**2) / freedom**0.5
    named = r[r < usual - (ERRORS * errors).clip(lower=max(FAR_BELOW, SPREADS * spread))]
    return {who: ("disagrees", f" (r = {x:.2f}; usually {usual:.2f})") for who, x in named.items()}


def _flat(shares: pd.Series, counts: pd.Series) -> Reasons:
    named = shares[(shares >= shares.fillna(0).median() + FLAT) & _beyond_chance(shares, counts)]
    return {
        who: (f"scores every product alike on {x:.0%} of attributes", "")
        for who, x in named.items()
    }


def _undiscerning(shares: pd.Series, counts: pd.Series) -> Reasons:
    if shares.isna().all():
        return {}
    usual = shares.median()
    low = shares <= min(usual / 3, usual - FAR_BELOW) + 1e-9
    return {
        who: (f"tells products apart on {own:.0%} of attributes", f" (usually {usual:.0%})")
        for who, own in shares[low & _beyond_chance(1 - shares, counts)].items()
    }


def _erratic(shares: pd.Series, counts: pd.Series) -> Reasons:
    from scipy.special import bdtrc

    # Each attribute's test fails at its level by chance alone.
    chance = bdtrc((shares.fillna(0) * counts).round() - 1, counts, level())
    named = shares[(shares >= OFTEN - 1e-9) & (chance <= CHANCE)]
    return {who: (f"repeats poorly on {x:.0%} of attributes", "") for who, x in named.items()}


def _reversing(judged: pd.DataFrame) -> Reasons:
    r = judged["agreement_with_rest"]
    # Some correlations are negative by chance, so the test allows for how many there are.
    sure = judged["agreement_p"] / 2 <= level() / max((r < 0).sum(), 1)
    found = judged.index[(r <= REVERSED) & sure].to_frame(index=False)
    return {
        who: (f"may have reversed {listing(own, 3)}", "")
        for who, own in found.groupby("assessor")["attribute"]
    }


def _beyond_chance(shares: pd.Series, counts: pd.Series) -> Bools:
    """Whether each one's share is above the others', by Fisher's exact test."""
    from scipy.special import gammaln

    def log_ways(among: Floats, chosen: Floats) -> Floats:
        return gammaln(among + 1) - gammaln(chosen + 1) - gammaln(among - chosen + 1)

    # By hand, as importing scipy.stats takes longer than the whole analysis.
    tries, hits = counts.to_numpy(float), np.nan_to_num(shares * counts).round()
    own, more = tries[:, None], hits[:, None] + np.arange(tries.max() + 1)
    ways = log_ways(own, more) + log_ways(tries.sum() - own, hits.sum() - more)
    return np.exp(ways - log_ways(tries.sum(), hits.sum())).sum(axis=1) <= CHANCE


PERFORMANCE = Method(
    name="panel-performance",
    title="Panel performance",
    question="Can I trust my panel?",
    description="Tests each attribute, and each assessor's discrimination, repeatability and "
    "agreement.",
    kinds=("profile", "cata"),
    options=(),
    views={"Overview": ("performance", "attribute_tests", "attribute_means")},
    fit=performance,
)
