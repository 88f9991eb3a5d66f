"""Whole studies of every kind, of pure noise or with clear products, and what is said of them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis import Panel
from analysis.panel.model import Extras
from analysis.panel.questions import Question
from analysis.report.summary import summary
from analysis.study.model import Study
from analysis.study.settings import Settings
from benchmarks.panels import configuration, liking, panel_of, served, simulated
from benchmarks.questions import RANKINGS, consumer_test, rankings
from benchmarks.trials_and_time import answered, tasted

NOISE = 0.7


def described(
    kind: str,
    people: int,
    signal: float,
    random: Generator,
    *,
    design: str = "",
    liked: bool = False,
) -> Panel:
    truths = np.stack([signal * configuration(random, 8)] * people)
    panel = panel_of(kind, served(simulated(kind, truths, NOISE, random).cube, design, random))
    if not liked:
        return panel
    scores = liking(0.7 * truths[:, :, 0], random).T
    return replace(
        panel, extras=Extras(liking=pd.DataFrame(scores, panel.products, panel.assessors))
    )


def with_a_sort(signal: float, random: Generator) -> Panel:
    """Eleven assessors score, and a twelfth puts the products into three categories."""
    scored, names = described("profile", 12, signal, random), ("Group=a", "Group=b", "Group=c")
    start, width = scored.edges[-2], len(scored.attributes)
    members = np.eye(3)[scored.given[:, start].argsort().argsort() // 3]
    return replace(
        scored,
        kind="mixed",
        attributes=(*scored.attributes, *names),
        columns=np.append(scored.columns[:start], width + np.arange(3)),
        edges=np.append(scored.edges[:-1], start + 3),
        scores=np.hstack([scored.given[:, :start], members])[None],
        questions=(Question("Group", "group", levels=names),),
    )


def liked(signal: float, random: Generator, *, design: str = "", products: int = 6) -> Panel:
    truths = np.stack([signal * np.linspace(-1, 1, products)] * 120)
    return panel_of("liking", served(liking(truths, random)[:, :, None], design, random))


def with_jar(signal: float, random: Generator, *, products: int) -> Panel:
    """Liking falls with the distance from just right on the first of three scales."""
    answers = random.choice(np.arange(1.0, 6), (80, products, 3), p=[0.1, 0.2, 0.4, 0.2, 0.1])
    scores = liking(-signal * 1.2 * np.abs(answers[:, :, 0] - 3), random, middle=6.5)
    panel, names = panel_of("liking", scores[:, :, None]), ["Sweet", "Salt", "Sour"]
    levels = ["assessor", "product", "replicate"]
    rows = pd.MultiIndex.from_product([panel.assessors, panel.products, ["1"]], names=levels)
    servings = pd.DataFrame(answers.reshape(-1, 3), rows, names)
    questions = tuple(Question(name, "jar", 1, 5) for name in names)
    return replace(panel, extras=Extras(servings=servings), questions=questions)


def matrices(kind: str, signal: float, random: Generator) -> Panel:
    seen = signal * configuration(random, 8) + NOISE * random.normal(size=(12, 8, 3))
    apart = np.linalg.norm(seen[:, :, None] - seen[:, None], axis=3)
    panel = panel_of(kind, apart if kind == "distances" else seen @ seen.swapaxes(1, 2))
    return replace(panel, attributes=panel.products)


def one_table(what: str, signal: float, random: Generator) -> Panel:
    rows = 80 if what == "categories" else 12
    truth = signal * configuration(random, rows) @ random.normal(size=(3, 8)) * 0.7
    if what == "counts":
        return panel_of("table", random.poisson(20 * np.exp(truth / 3))[None] * 1.0)
    seen = truth + NOISE * random.normal(size=truth.shape)
    if what == "numbers":
        return panel_of("table", seen[None])
    panel = panel_of("categorical", np.digitize(seen, [-0.4, 0.4])[None] * 1.0)
    return replace(panel, levels=("low", "middle", "high"))


def discriminated(signal: float, random: Generator, *, design: str) -> Panel:
    return answered(0.6 * signal, random, design=design)


DESIGNS = ("40% not served", "two groups", "one product each")
JUDGED, JOINED = (
    "Consumer test, 120, with a standard and subgroups",
    "Consumer test, 120, as blocks",
)
CHOICES = {"benchmark": "P00", "standard": "better", "by": "Gender"}
SETTINGS: dict[str, dict[str, object]] = {
    JUDGED: {"options": {"compare-products": CHOICES}},
    JOINED: {"questions": "all"},
}
STUDIES: dict[str, Callable[[float, Generator], Panel]] = {
    "Profile, 12 assessors": partial(described, "profile", 12),
    "Profile with liking, 60": partial(described, "profile", 60, liked=True),
    **{f"Profile, 48, {d}": partial(described, "profile", 48, design=d) for d in DESIGNS},
    "Profile with a sort, 12": with_a_sort,
    "CATA, 60": partial(described, "cata", 60),
    "CATA with liking, 60": partial(described, "cata", 60, liked=True),
    **{f"CATA, 120, {d}": partial(described, "cata", 120, design=d) for d in DESIGNS},
    "Sorting, 24": partial(described, "sorting", 24),
    "Sorting, 60, 40% not served": partial(described, "sorting", 60, design=DESIGNS[0]),
    "Napping, 12": partial(described, "napping", 12),
    "Napping with liking, 60": partial(described, "napping", 60, liked=True),
    "Distances, 12": partial(matrices, "distances"),
    "Covariances, 12": partial(matrices, "covariances"),
    "Liking, 120": liked,
    **{f"Liking, 120, {d}": partial(liked, design=d) for d in DESIGNS},
    "Liking with JAR, 80": partial(with_jar, products=4),
    "Liking with JAR, 80, one product": partial(with_jar, products=1),
    **{
        f"A table of {what}": partial(one_table, what)
        for what in ("numbers", "counts", "categories")
    },
    **{f"Ranking, 60, {name}": partial(rankings, **how) for name, how in RANKINGS.items()},
    "Consumer test, 120": consumer_test,
    **{f"Consumer test, 120, {d}": partial(consumer_test, design=d) for d in DESIGNS[::2]},
    **{
        name: partial(discriminated, design=name)
        for name in ("Triangle, 36", "Triangle, 30 × 3 trials")
    },
    **{name: partial(tasted, design=name) for name in ("TDS, 12 × 2", "TCATA, 50")},
    JUDGED: consumer_test,
    JOINED: consumer_test,
}


def claims(name: str, signal: float, seed: int) -> bool:
    """Whether the study's summary claims anything."""
    panel = STUDIES[name](signal, np.random.default_rng([seed, *name.encode()]))
    said = summary(Study(panel, Settings(SETTINGS.get(name, {}))))
    return any(own.claim for own in said.findings)


def rates(name: str, studies: int) -> tuple[float, float]:
    """The share with any claim, of so many studies of noise and a third as many clear ones."""
    noise = np.mean([claims(name, 0, seed) for seed in range(studies)])
    return float(noise), float(np.mean([claims(name, 1, seed) for seed in range(studies // 3)]))
