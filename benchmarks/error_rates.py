"""False findings and power of every test: `python -m benchmarks.error_rates [panels a cell]`.

Each panel goes through `analyze`, as a user's would. The output is the table in docs/validation.md.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
from numpy.random import Generator

from analysis import Result, analyze
from analysis.core.arrays import Floats
from analysis.core.statistics.permutation import LEVEL
from benchmarks.panels import configuration, simulated
from components.server.blas import use_one_thread

KINDS: tuple[str, ...] = ("profile", "sorting", "napping")
SIZES = ((8, 6), (24, 8), (60, 12))  # assessors, products
DRAWS, ALLOWED = 199, 0.08
NOISE = 0.7  # of each trait, against a signal of 1
TESTS = (
    "Pair of products",
    "Panel agrees",
    "Assessor agrees",
    "Second dimension",
    "Attribute loads",
    "Segments",
)


def one_panel(kind: str, assessors: int, products: int, seed: int) -> Floats:
    """For each test, the share of findings where there is nothing, and where there is."""
    random = np.random.default_rng([seed, assessors, KINDS.index(kind)])

    def tested(truths: Floats, noise: float = NOISE, method: str | None = None) -> Result:
        everyone = np.broadcast_to(truths, (assessors, products, 3))
        more = {"refits": 0} if method else {"dimensions": 2}
        panel = simulated(kind, everyone, noise, random)
        return analyze(panel, method, resamples=DRAWS, seed=seed, **more)

    truth = configuration(random, products)
    truth[1] = truth[0]  # one pair is the same product twice
    with_stranger = np.stack([0 * truth, *[truth] * (assessors - 1)])
    halves = np.outer(np.resize([-1.0, 1.0], products), [1.0, 0, 0])
    nothing, real, flat = tested(0 * truth), tested(with_stranger), tested(halves)
    one = tested(configuration(random, products), random.choice([0.3, NOISE, 1.2]), "clustatis")
    two = tested(_two_segments(random, assessors, products), method="clustatis")

    def column(name: str, label: str = "p") -> Callable[[Result], Floats]:
        return lambda result: result.tables[name][label].to_numpy()

    pairs, people, axes = map(column, ("product_pairs", "assessor_tests", "dimension_tests"))
    loads = np.full(2, np.nan)
    if kind == "profile":  # the last attribute is noise
        loads = column("attribute_ratio_p", "Dim 1")(real)
    p: list[tuple[Floats | float, Floats | float]] = [
        (pairs(real)[0], pairs(real)[1:]),
        (nothing.summary["consensus_p"], real.summary["consensus_p"]),
        (people(real)[0], people(real)[1:]),
        (axes(flat)[1:2], axes(real)[1:2]),
        (loads[-1], loads[:-1]),
        (one.summary.get("clusters_p", 1), two.summary.get("clusters_p", 1)),
    ]
    return np.array([[_share(np.atleast_1d(side)) for side in both] for both in p])


def _share(p: Floats) -> float:
    return np.nan if np.isnan(p).any() else float((p <= LEVEL).sum() / max(len(p), 1))


def _two_segments(random: Generator, assessors: int, products: int) -> Floats:
    return np.stack([configuration(random, products) for _ in range(2)])[np.arange(assessors) % 2]


def rates(cell: tuple[str, tuple[int, int], int]) -> Floats:
    kind, size, panels = cell
    return np.mean([one_panel(kind, *size, seed) for seed in range(panels)], axis=0)


def main() -> int:
    panels = int(sys.argv[1]) if sys.argv[1:] else 500
    cells, worst = list(product(KINDS, SIZES, [panels])), 0.0
    print(f"| Data | Assessors × products | {' | '.join(TESTS)} |", "|---" * 8 + "|", sep="\n")
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:
        for (kind, size, _), found in zip(cells, pool.map(rates, cells), strict=True):
            words = [f"{100 * a:.1f} / {100 * b:.0f}" if a >= 0 else "" for a, b in found]
            print(f"| {kind} | {size[0]} × {size[1]} | {' | '.join(words)} |", flush=True)
            worst = max(worst, float(np.nanmax(found[:, 0])))
    print(f"\nHighest rate of false findings: {worst:.1%}; allowed: {ALLOWED:.0%}")
    return int(worst > ALLOWED)


if __name__ == "__main__":
    sys.exit(main())
