"""Simulated consumer tests, and how often each test of their questions finds something."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis import Panel, analyze
from analysis.core.arrays import Floats
from analysis.core.statistics.ranking import mid_ranks
from analysis.core.statistics.testing import level
from analysis.panel.model import Extras
from analysis.panel.questions import Question
from benchmarks.panels import liking, panel_of, served

PEOPLE, PRODUCTS, MARGIN = 120, 6, 0.5
WORDS = [f"{first}{rest}" for first in "bcfghjkl" for rest in ("amp", "ork", "ulf", "inx", "ept")]
TRUTH = np.linspace(-1, 1, PRODUCTS)
DESIGN = {"Sugar": list("aaabbb"), "Base": list("xyzxyz")}


def consumer_test(
    signal: float, random: Generator, *, design: str = "", tastes: float = 0, step: float = 0
) -> Panel:
    """Liking, intent, three JAR scales, two intensities with their ideals, and comments.

    With `tastes`, people differ in what they like, but not by gender. Every product but the first
    is liked `step` more.
    """
    shape, women = (PEOPLE, PRODUCTS), np.arange(PEOPLE) // PRODUCTS % 2
    slopes = 0.7 * signal * (0.3 + 1.4 * women[:, None]) + tastes * random.normal(size=(PEOPLE, 1))
    jar = (3 + random.normal(0, 0.9, (*shape, 3))).round().clip(1, 5)
    truths = slopes * TRUTH - signal * np.abs(jar[:, :, 0] - 3) + step * (TRUTH > -1)
    truths += 0.4 * signal * np.array([1, 0, -1, -1, 0, 1])  # the factors' interaction
    liked, own = liking(truths, random, reach=0.4), random.normal(5, 1, (PEOPLE, 1, 2))
    intent = (liked / 2 + random.normal(0, 0.7, shape)).round().clip(1, 5)
    seen = own + signal * TRUTH[:, None] + random.normal(0, 1.5, (*shape, 2))
    wished = own + random.normal(0, 1, (*shape, 2))
    asked = [
        Question("Intent", "rating", 1, 5),
        *(Question(f"JAR {n}", "jar", 1, 5) for n in "abc"),
    ]
    asked += [
        Question(f"{lead}{name}", asks)
        for lead, asks in (("", "intensity"), ("Ideal ", "ideal"))
        for name in ("Sweet", "Sour")
    ]
    answers = served(np.dstack([liked, intent, jar, seen, wished]), design, random)
    panel, met = panel_of("liking", answers[:, :, :1]), ~np.isnan(answers[:, :, 0]).ravel()
    names = ["assessor", "product", "replicate"]
    rows = pd.MultiIndex.from_product([panel.assessors, panel.products, [""]], names=names)
    servings = pd.DataFrame(answers[:, :, 1:].reshape(len(rows), -1), rows, [q.name for q in asked])
    servings["Comment"] = _comments(signal, random)
    facts = (
        pd.DataFrame(DESIGN, panel.products),
        pd.DataFrame({"Gender": women * 1.0}, panel.assessors),
    )
    questions = Question("V0", "liking", 1, 9), *asked, Question("Comment", "comment")
    return replace(panel, extras=Extras(*facts, servings[met]), questions=questions)


def _comments(signal: float, random: Generator) -> list[str]:
    """Some words are far commoner than others, and each person has favourites."""
    odds = -1 - np.log(np.arange(1, len(WORDS) + 1)) + random.normal(size=(PEOPLE, 1, len(WORDS)))
    odds = odds + 1.5 * signal * np.eye(PRODUCTS, len(WORDS), 2)
    used = (odds + random.logistic(size=odds.shape) > 0).reshape(-1, len(WORDS))
    return [" ".join(np.array(WORDS)[own]) or "-" for own in used]


def rankings(signal: float, random: Generator, *, size: int, tasks: int = 1) -> Panel:
    """Each person's tastes hold from task to task. Of four, only the best and worst are named."""
    sets = np.array([np.isin(range(PRODUCTS), own) for own in combinations(range(PRODUCTS), size)])
    shown = sets[np.arange(60 * tasks).reshape(60, tasks) % len(sets)]
    shown = shown[:, :, random.permutation(PRODUCTS)]
    tastes = 0.6 * signal * TRUTH + 0.7 * random.normal(size=(60, 1, PRODUCTS))
    values = np.where(shown, tastes + random.gumbel(size=shown.shape), np.nan)
    ranks = mid_ranks(-values.reshape(-1, PRODUCTS)).reshape(shown.shape)
    ranks[(size == 4) & (ranks > 1) & (ranks < 4)] = 2.5
    panel = panel_of("ranking", ranks[:, 0, :, None])
    return replace(panel, scores=ranks.transpose(1, 2, 0), questions=(Question("V0", "rank"),))


RANKINGS: dict[str, dict[str, Any]] = {
    "all six": {"size": 6},
    "three of six": {"size": 3},
    "best and worst of four, five tasks": {"size": 4, "tasks": 5},
    "all pairs": {"size": 2, "tasks": 15},
}
TESTS = (
    *("Top two boxes", "Dunnett", "LSD", "Standard: better", "Standard: not worse"),
    *("Group × product", "Factor", "Interaction", "Change first", "Gap to ideal", "Typical word"),
)


def findings(design: str, seed: int) -> Floats:
    """For each of TESTS, whether it finds something where there is nothing, and where there is."""
    random = np.random.default_rng([seed, *design.encode()])
    how: dict[str, Any] = {"tastes": 1.0} if design == "tastes differ" else {"design": design}
    nothing, real = (_found(consumer_test(signal, random, **how)) for signal in (0, 1))
    # A product is truly at the margin, or truly as good. The scale's ends shrink a step.
    for found, step in ((nothing, -1.05 * MARGIN), (real, 0)):
        panel = consumer_test(0, random, **how, step=step)
        found[4] = _compared(panel, post_hoc="dunnett", margin=MARGIN).summary["standard_met"] > 0
    if "tastes" in how:  # a product that divides people truly has more in the top two boxes
        nothing[0] = np.nan
    return np.column_stack([nothing, real])


def ranking_findings(name: str, seed: int) -> Floats:
    """Whether the ranking's test passes, and whether any letter differs."""
    random = np.random.default_rng([seed, *name.encode()])
    found = [analyze(rankings(signal, random, **RANKINGS[name])) for signal in (0, 1)]
    tests: list[Callable[[Any], bool]] = [
        lambda own: own.summary["ranking_p"] <= level(),
        lambda own: own.tables["ranks"]["letters"].nunique() > 1,
    ]
    return np.array([[test(own) for own in found] for test in tests], dtype=float)


def _compared(panel: Panel, **options: object) -> Any:
    others = [question.name for question in panel.questions[1:]]
    return analyze(panel.without(attributes=others), "compare-products", benchmark="P00", **options)


def _found(panel: Panel) -> Floats:
    dunnett = _compared(panel, post_hoc="dunnett", standard="better", by="Gender")
    tables, factors = dunnett.tables, dunnett.tables["factor_tests"]["cautious_p"].to_numpy()
    costs = analyze(panel, "just-about-right").tables["change_first"]
    p = [
        tables["question_tests"]["top_two_p"].item(),
        tables["against_benchmark"]["p"].min(),
        (_compared(panel, post_hoc="lsd").tables["against_benchmark"]["side"] == "").all(),
        dunnett.summary["standard_met"] == 0,
        np.nan,
        tables["subgroup_tests"]["cautious_p"].item(),
        factors[0],
        factors[2],
        costs.empty,
        analyze(panel, "ideals").tables["ideal_gaps"]["p_fdr"].min(),
        analyze(panel, "comments", language="english").tables["typical_terms"]["p_fdr"].min(),
    ]
    return 1.0 * (np.array(p, dtype=float) <= level())
