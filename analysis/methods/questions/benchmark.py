"""Each product against a benchmark, and the verdict on an action standard."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core.statistics import post_hoc
from analysis.core.statistics.testing import current, level
from analysis.errors import PanelError
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Outcome
from analysis.methods.frame.options import AUTO
from analysis.methods.steps.differences import Compared
from analysis.notes import Note
from analysis.panel.scored import Scored

NONE, BETTER, NOT_WORSE = "none", "better", "not-worse"
STANDARDS = {NONE: "None", BETTER: "Better than it", NOT_WORSE: "Not worse, by a margin"}
MET, NOT_MET, UNDECIDED = "met", "not met", "too few people to tell"
BOUNDS = Note(
    "The standard's bounds are one-sided. The lower is wider, to allow for several products."
)
BY_PAIRS = Note(
    "The standard is met by Tukey's test, as in the scorecard, and not met by a one-sided bound.",
    "If only the pairs with the benchmark matter, Dunnett's test needs fewer people.",
)
SIDES = {1: "above", 0: "", -1: "below"}


class Standard(NamedTuple):
    kind: str
    margin: float = 0.0
    notes: tuple[Note, ...] = ()


def action_standard(own: Scored, benchmark: str, test: str, kind: str, margin: float) -> Standard:
    """Checked before any work is done."""
    kind = (NOT_WORSE if margin else NONE) if kind == AUTO else kind
    if not benchmark and (test == "dunnett" or kind != NONE):
        what = "Dunnett's test" if test == "dunnett" else "An action standard"
        raise PanelError(f"{what} needs a benchmark. Name the product to compare with.")
    if kind == NONE:
        return Standard(NONE)
    name, (low, high) = own.question.name, own.ends
    if own.question.type == "jar":
        raise PanelError(
            f"{name} is a just-about-right scale, on which more is not better. Judge the standard "
            "on another question."
        )
    if margin >= high - low:
        raise PanelError(
            f"A margin of {margin:g} is as long as the scale of {name}, {low:g} to {high:g}. Give "
            "it in points of that scale."
        )
    if margin:
        return Standard(kind, margin)
    margin = float(f"{(high - low) / 16:.1g}")
    what = "the smallest gain that matters" if kind == BETTER else "the margin"
    return Standard(kind, margin, (Note(f"No margin was given, so {what} is {margin:g}."),))


def differences(
    compared: Mapping[str, Compared], products: Sequence[str], benchmark: str
) -> Outcome:
    at, parts = list(products).index(benchmark), []
    for one in compared.values():
        found = _against(one, at)
        ends = found.difference - found.reach, found.difference + found.reach
        side = np.sign(np.nan_to_num(found.difference)) * _differs(one, found)
        parts.append(np.column_stack([found.difference, *ends, found.p, found.error, side]))
    rows = pd.MultiIndex.from_product([list(compared), products], names=["question", "product"])
    columns = ["difference", "low", "high", "p", "standard_error", "side"]
    table = pd.DataFrame(np.vstack(parts), rows, columns).drop(index=benchmark, level="product")
    table = table.assign(side=table["side"].map(SIDES)).dropna(subset="difference")
    return Outcome({"against_benchmark": table})


def verdicts(plan: Standard, one: Compared, products: Sequence[str], benchmark: str) -> Outcome:
    """A standard is not met when the data rule it out, and undecided when they allow either.

    Only the bound by which it is met allows for the number of products: of several, one might pass
    by luck, and be launched.
    """
    from scipy.special import stdtr, stdtrit

    if plan.kind == NONE:
        return Outcome()
    found = _against(one, list(products).index(benchmark))
    low = found.difference - found.one_sided
    high = found.difference + stdtrit(found.freedoms, 1 - level()) * found.error
    if plan.kind == BETTER:
        met, failed = _differs(one, found) & (found.difference > 0), high < plan.margin
    else:
        met, failed = low > -plan.margin, high < -plan.margin
    columns = {"difference": found.difference, "lower_bound": low, "upper_bound": high}
    table = pd.DataFrame(columns, index(products, "product"))
    table["verdict"] = np.select([met, failed], [MET, NOT_MET], UNDECIDED)
    if plan.kind == NOT_WORSE:
        beyond = (found.difference + plan.margin) / np.maximum(found.error, 1e-12)
        table["worse_p"] = stdtr(found.freedoms, beyond)
    table = table.drop(index=benchmark)
    test = current().post_hoc
    notes = (BY_PAIRS,) * (test == "tukey") if plan.kind == BETTER else (BOUNDS,) * (test != "lsd")
    return Outcome(
        {"action_standard": table},
        {"standard_met": int((table["verdict"] == MET).sum())},
        notes * (len(table) > 1),
    )


def _against(one: Compared, benchmark: int) -> post_hoc.Differences:
    found = post_hoc.against(one.model, benchmark, current().post_hoc)
    if "p_holm" not in one.pairs:
        return found
    pairs = np.triu_indices(len(one.means), 1)  # ticks have the test that their letters have
    own = one.pair_p[(pairs[0] == benchmark) | (pairs[1] == benchmark)]
    return found._replace(p=np.insert(own, benchmark, np.nan))


def _differs(one: Compared, found: post_hoc.Differences) -> np.ndarray:
    return (found.p <= level()) & (not one.barred)
