"""Discrimination tests and tastings over time whose truth is known, and what is found in them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis import Panel, analyze
from analysis.core.arrays import Floats
from analysis.core.statistics.discrimination import PROTOCOLS
from analysis.core.statistics.testing import level
from analysis.methods.own.temporal import conventional_limit
from analysis.reading.formats.sheet import Source
from analysis.reading.origin import Origin
from benchmarks.panels import panel_of

LIMIT, TRAITS = 0.25, ("Sweet", "Sour", "Bitter", "Fruity", "Dry")
TRIALS = {  # the protocol, the people, each one's trials, and the pairs
    "Triangle, 36": ("triangle", 36, 1, 1),
    "Tetrad, 100": ("tetrad", 100, 1, 1),
    "Duo-trio, 60": ("duo-trio", 60, 1, 1),
    "2-AFC, 60, 5 pairs": ("2-afc", 60, 1, 5),
    "Triangle, 30 × 3 trials": ("triangle", 30, 3, 1),
    "3-AFC, 12 × 8 trials": ("3-afc", 12, 8, 1),
}
OF_TRIALS = ("Different", "Similar", "Interval misses", "The same, uncorrected for repeats")
TASTINGS = {  # the task, the people, their replicates, and how many of four products each has
    "TDS, 12 × 2": ("tds", 12, 2, 4),
    "TDS, 24 × 3": ("tds", 24, 3, 4),
    "TDS, 48, half not served": ("tds", 48, 1, 2),
    "TCATA, 50": ("tcata", 50, 1, 4),
    "TCATA, 160, one product each": ("tcata", 160, 1, 1),
}
OF_TASTINGS = ("Any difference", "A stretch of a pair", "Conventional limits of a pair")


def answered(noticing: float, random: Generator, *, design: str) -> Panel:
    """Each person's own chance of noticing varies widely around that share."""
    protocol, people, trials, pairs = TRIALS[design]
    own = random.beta(noticing or 1, 1 - noticing, (pairs, people)) * bool(noticing)
    right = random.random((trials, pairs, people)) < own + (1 - own) * PROTOCOLS[protocol].guessing
    return replace(panel_of("discrimination", np.zeros((people, pairs, 1))), scores=right * 1.0)


def trial_findings(design: str, seed: int) -> Floats:
    """For each of `OF_TRIALS`: where it is false, and where it is true."""
    random, (protocol, *_) = np.random.default_rng([seed, *design.encode()]), TRIALS[design]
    none, at_limit, clear = (answered(own, random, design=design) for own in (0, LIMIT, 2 * LIMIT))

    def tests(panel: Panel, aim: str) -> pd.DataFrame:
        return analyze(panel, protocol=protocol, aim=aim, similar_pd=LIMIT).tables["tests"]

    def found(false: pd.DataFrame, true: pd.DataFrame, verdict: str) -> list[float]:
        return [bool((false["verdict"] == verdict).any()), (true["verdict"] == verdict).mean()]

    edge, truth = tests(at_limit, "similarity"), PROTOCOLS[protocol].share_right(LIMIT)
    pooled = panel_of("discrimination", np.hstack(list(at_limit.scores)).T[:, :, None])
    missed = (
        [((own["pc_low"] > truth) | (own["pc_high"] < truth)).mean(), np.nan]
        for own in (edge, tests(pooled, "similarity"))
    )
    different = found(tests(none, "difference"), tests(clear, "difference"), "different")
    return np.array([different, found(edge, tests(none, "similarity"), "similar"), *missed], float)


def tasted(signal: float, random: Generator, *, design: str) -> Panel:
    """All four products share a course, and everyone has habits and a pace of their own.

    With a signal, the third and fourth each have one sensation more in the middle of the tasting.
    """
    task, people, replicates, served = TASTINGS[design]
    course, rows = random.normal(size=(6, len(TRAITS))), []
    for person in range(people):
        habits, pace = 0.7 * random.normal(size=course.shape), random.uniform(0.7, 1.3)
        had = [person % 4] if served == 1 else random.permutation(4)[:served]
        for product, turn in ((own, turn) for own in had for turn in range(replicates)):
            drive = course + habits + random.gumbel(size=course.shape)
            drive[2:4, product] += 3 * signal * (product > 1)
            on = drive == drive.max(axis=1, keepdims=True) if task == "tds" else drive > 1
            edges = np.cumsum(random.gamma(6, 0.7 * pace, 7)).round(1)
            rows += [
                (f"A{person}", f"P{product}", turn + 1, TRAITS[trait], *edges[at : at + 2])
                for at, trait in np.argwhere(on)
            ]
    head = ["Assessor", "Product", "Replicate", "Attribute", "Start (s)", "Stop (s)"]
    text = pd.DataFrame(rows, columns=head).to_csv(index=False)
    return Origin(files={"data": [Source("tasted", text.encode())]}).read()


def tasting_findings(design: str, seed: int) -> Floats:
    """For each of `OF_TASTINGS`, likewise. The false pair is the two that are the same."""
    random = np.random.default_rng([seed, *design.encode()])
    noise, real = (analyze(tasted(own, random, design=design), seed=seed) for own in (0, 1))
    pairs, curves = real.tables["time_pairs"]["p"] <= level(), real.tables["curves"]

    def crossed(*pair: str) -> bool:
        shares = np.stack([curves.xs(name) for name in pair])
        counts = real.tables["evaluations"]["evaluations"][list(pair)].to_numpy()
        return bool((np.abs(shares[0] - shares[1]) > conventional_limit(shares, counts)).any())

    whole = [own.summary["over_time_p"] <= level() for own in (noise, real)]
    each = [pairs["P0 - P1"], pairs.drop("P0 - P1").mean()]
    return np.array([whole, each, [crossed("P0", "P1"), crossed("P0", "P2")]], float)
