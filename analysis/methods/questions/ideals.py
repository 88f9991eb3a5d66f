"""Each product's gap to the ideal, which is a question beside each intensity or else a product."""

import re
from difflib import SequenceMatcher

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.gaps import known_mean, over_replicates
from analysis.core.statistics.comparisons import false_discovery
from analysis.core.statistics.testing import level
from analysis.errors import MissingInputError
from analysis.methods.frame.method import Method, Outcome
from analysis.methods.products.penalties import IDEAL
from analysis.notes import Note, listing
from analysis.panel import Panel
from analysis.panel.kinds import OF_PEOPLE
from analysis.panel.scored import Scored, scored

MARK = re.compile(r"id[eé]a(a?l|le)|(?<![a-z])(idl?|i)(?![a-z])|[\W_]+")
ALIKE = 0.6  # from which two headers are taken to name one attribute
COLUMNS = ["mean", "ideal", "gap", "low", "high", "p", "people"]


def ideal_product(panel: Panel) -> str | None:
    described = panel.rules.has_attributes and panel.rules.has_assessors and not panel.unnamed
    return next(filter(IDEAL.search, panel.products), None) if described else None


def has_ideals(panel: Panel) -> bool:
    return bool(ideal_product(panel)) or bool(scored(panel, "ideal") and scored(panel, "intensity"))


def ideals(panel: Panel) -> Outcome:
    """Against each person's own ideal, averaged over the times that they gave it."""
    wishes, note = _wishes(panel)
    gaps = {name: _gaps(*own) for name, own in wishes.items()}
    if not gaps:
        raise MissingInputError(
            "This needs an ideal: a product of that name, or an ideal level beside each intensity "
            "(under Change; on the command line, --role COL=ideal)."
        )
    rows = pd.MultiIndex.from_product([panel.products, list(gaps)], names=["product", "attribute"])
    table = pd.DataFrame(
        np.stack(list(gaps.values()), axis=1).reshape(len(rows), -1), rows, COLUMNS
    )
    real = rows.get_level_values(0) != ideal_product(panel)
    table = table[real & (table["people"] > 0)].astype({"people": int})
    if table.empty:
        raise MissingInputError(
            "Nobody gave both an ideal and a score. Check the assessors' names."
        )
    table.insert(6, "p_fdr", false_discovery(table["p"].to_numpy()))
    distance = (table["gap"] ** 2).groupby(level="product", sort=False).mean() ** 0.5
    tables = {"ideal_gaps": table, "ideal_distances": distance.to_frame("distance")}
    return Outcome(tables, notes=(note,))


def _wishes(panel: Panel) -> tuple[dict[str, tuple[Scored, Floats]], Note]:
    """Each attribute's scores, with the ideal of each of those people."""
    actual, wished = scored(panel, "intensity"), scored(panel, "ideal")
    if wished and actual:
        pairs, found = _paired(list(wished), list(actual), [q.name for q in panel.questions]), {}
        for ideal, name in pairs.items():
            own = pd.Series(np.nanmean(wished[ideal].scores, axis=(1, 2)), wished[ideal].people)
            found[name] = actual[name], own.reindex(actual[name].people).to_numpy(float)
        said = listing((f"{ideal} for {name}" for ideal, name in pairs.items()), 40)
        lone = [name for name in wished if name not in pairs]
        rest = f" No intensity goes with {listing(lone)}." * bool(lone)
        return found, Note(f"Taken as ideals: {said}.{rest}")
    if not (product := ideal_product(panel)):
        return {}, Note("")
    at, described = panel.products.index(product), scored(panel, panel.rules.asks)
    own_wishes = {
        name: (own, over_replicates(own.scores)[:, at]) for name, own in described.items()
    }
    return own_wishes, Note(f"Each person's answers for {product} were taken as their ideal.")


def _paired(ideals: list[str], actual: list[str], order: list[str]) -> dict[str, str]:
    """By the likeness of their headers; failing that, by their places in the file."""

    def likeness(ideal: str, name: str) -> float:
        ours, theirs = (MARK.sub("", own.casefold()) for own in (ideal, name))
        beside = order.index(ideal) - order.index(name) == 1
        shortened = len(ours) > 2 and theirs.startswith(ours)
        return max(SequenceMatcher(None, ours, theirs).ratio(), 0.8 * shortened) + 0.25 * beside

    pairs: dict[str, str] = {}
    tried = sorted(
        ((likeness(i, a), i, a) for i in ideals for a in actual), key=lambda own: -own[0]
    )
    for score, ideal, name in tried:
        if score >= ALIKE and ideal not in pairs and name not in pairs.values():
            pairs[ideal] = name
    lone, free = (
        [i for i in ideals if i not in pairs],
        [a for a in actual if a not in pairs.values()],
    )
    pairs |= dict(zip(lone, free, strict=True)) if len(lone) == len(free) else {}
    return {ideal: pairs[ideal] for ideal in ideals if ideal in pairs}


def _gaps(own: Scored, wished: Floats) -> Floats:
    """Products x COLUMNS, by the paired t test."""
    from scipy.special import stdtr, stdtrit

    cells = over_replicates(own.scores)
    gaps = cells - wished[:, None]
    count, gap = (~np.isnan(gaps)).sum(axis=0), known_mean(gaps, 0)
    mean, freedom = known_mean(cells + 0 * gaps, 0), np.where(count > 1, count - 1, np.nan)
    error = np.sqrt(np.nansum((gaps - gap) ** 2, axis=0) / freedom / np.maximum(count, 1))
    reach = stdtrit(freedom, 1 - level() / 2) * error
    p = 2 * stdtr(freedom, -np.abs(gap) / np.maximum(error, 1e-12))
    return np.column_stack([mean, mean - gap, gap, gap - reach, gap + reach, p, count])


IDEALS = Method(
    name="ideals",
    title="Gaps to the ideal",
    question="What should change?",
    description="How far each product is from people's own ideal, attribute by attribute.",
    kinds=OF_PEOPLE,
    options=(),
    views={"Overview": ("ideal_gaps",)},
    fit=ideals,
    needs=has_ideals,
    listed=False,
)
