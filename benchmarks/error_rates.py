"""False findings and power: `python -m benchmarks.error_rates [panels a row] [parts]`.

Each panel goes through `analyze` or `summary`, as a user's would. The parts are tests, questions,
trials-and-time and studies, which are tables of docs/validation.md; `benchmarks.segments` makes
another.
"""

import sys
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np

from analysis import Panel, Result, analyze
from analysis.core.arrays import Floats
from analysis.core.statistics.testing import level
from analysis.views.products.alike import pair_tests
from benchmarks import claims, questions, trials_and_time
from benchmarks.panels import configuration, panel_of, simulated, thinned
from components.server.blas import use_one_thread

KINDS: tuple[str, ...] = ("profile", "sorting", "napping", "cata")
SIZES = ((8, 6, 0.0), (24, 8, 0.0), (60, 12, 0.0), (40, 10, 0.4))  # assessors, products, not served
DRAWS, ALLOWED, ALLOWED_OF_STUDIES = 199, 0.08, 0.10
NOISE = 0.7  # of each trait, against a signal of 1
TESTS = (
    "Map",
    "Second dimension",
    "Pair of products",
    "Assessor agrees",
    "Attribute loads",
    "Attribute differs",
    "Any letter differs",
)
NONE = np.full(2, np.nan)


def one_panel(kind: str, assessors: int, products: int, unserved: float, seed: int) -> Floats:
    """For each test, the share of findings where there is nothing, and where there is."""
    random = np.random.default_rng([seed, assessors, KINDS.index(kind)])

    def panel(truths: Floats) -> Panel:
        everyone = np.broadcast_to(truths, (assessors, products, 3))
        tables = simulated(kind, everyone, NOISE, random).cube
        return panel_of(kind, thinned(tables, unserved, random))

    def column(name: str, label: str = "p") -> Callable[[Result], Floats]:
        return lambda own: own.tables[name][label].to_numpy() if name in own.tables else NONE

    truth = configuration(random, products)
    truth[1] = truth[0]  # one pair is the same product twice
    with_stranger = np.stack([0 * truth, *[truth] * (assessors - 1)])
    halves = np.outer(np.resize([-1.0, 1.0], products), [1.0, 0, 0])
    panels = panel(0 * truth), panel(with_stranger), panel(halves)
    nothing, real, flat = (analyze(p, resamples=DRAWS, seed=seed, dimensions=2) for p in panels)
    people, axes = map(column, ("assessor_tests", "dimension_tests"))
    loads = column("attribute_ratio_p", "Dim 1")
    p: list[tuple[Floats | float, Floats | float]] = [
        (nothing.summary["map_p"], real.summary["map_p"]),
        (axes(flat)[1:2], axes(real)[1:2]),
        _of_pairs(real, panels[1]),
        (people(real)[0], people(real)[1:]),
        (loads(nothing), loads(real)[:-1]),  # the last attribute is noise
        *zip(*map(_of_attributes, panels[:2]), strict=True),
    ]
    return np.array([[_share(np.atleast_1d(side)) for side in both] for both in p])


def _of_pairs(result: Result, panel: Panel) -> tuple[Floats, Floats]:
    """By the rule that the page and the reports follow. The first two products are the same."""
    if (table := pair_tests(result)) is None:
        return NONE, NONE
    twins = table[["first", "second"]].isin(panel.products[:2]).all(axis=1)
    return table["p"][twins].to_numpy(), table["p"][~twins].to_numpy()


def _of_attributes(panel: Panel) -> tuple[Floats, Floats]:
    """Each attribute's p, and that of its clearest pair, by which the letters go."""
    if not panel.rules.has_attributes:
        return NONE, NONE
    tables = analyze(panel, "panel-performance").tables
    clearest = tables["attribute_pairs"].iloc[:, -1].groupby(level=0).min()
    return tables["attribute_tests"]["p"].to_numpy(), clearest.to_numpy()


def _share(p: Floats) -> float:
    return np.nan if np.isnan(p).all() else float((p <= level()).mean())


def rates(cell: tuple[str, tuple[int, int, float], int]) -> Floats:
    kind, size, panels = cell
    return np.mean([one_panel(kind, *size, seed) for seed in range(panels)], axis=0)


def _cells(found: Floats) -> str:
    return " | ".join(f"{100 * a:.1f} / {100 * b:.0f}" if a >= 0 else "" for a, b in found)


def of_tests(pool: Executor, panels: int) -> bool:
    cells, worst = list(product(KINDS, SIZES, [panels])), 0.0
    print(f"| Data | Assessors × products | {' | '.join(TESTS)} |", "|---" * 9 + "|", sep="\n")
    for (kind, size, _), found in zip(cells, pool.map(rates, cells), strict=True):
        design = f"{size[0]} × {size[1]}" + f", {size[2]:.0%} not served" * bool(size[2])
        print(f"| {kind} | {design} | {_cells(found)} |", flush=True)
        worst = max(worst, float(np.nanmax(found[:, 0])))
    print(f"\nHighest rate of false findings: {worst:.1%}; allowed: {ALLOWED:.0%}\n")
    return worst <= ALLOWED


def of_questions(pool: Executor, panels: int) -> bool:
    designs, worst = ("complete", "tastes differ", *claims.DESIGNS[::2]), 0.0
    parts = (
        (questions.findings, designs, questions.TESTS),
        (questions.ranking_findings, tuple(questions.RANKINGS), ("Ranking", "Any letter differs")),
    )
    for find, columns, tests in parts:
        runs = (pool.map(partial(find, own), range(panels), chunksize=10) for own in columns)
        found = np.stack([np.mean(list(own), axis=0) for own in runs], axis=1)
        print(f"| Test | {' | '.join(columns)} |", "|---" * 5 + "|", sep="\n")
        for test, row in zip(tests, found, strict=True):
            print(f"| {test} | {_cells(row)} |")
        worst = max(worst, float(np.nanmax(found[:, :, 0])))
    print(f"\nHighest rate of false findings: {worst:.1%}; allowed: {ALLOWED:.0%}\n", flush=True)
    return worst <= ALLOWED


def of_trials_and_time(pool: Executor, panels: int) -> bool:
    """The last column of each is what we do not rely on, and may err as often as it likes."""
    own, worst = trials_and_time, 0.0
    parts = (
        (own.trial_findings, tuple(own.TRIALS), own.OF_TRIALS),
        (own.tasting_findings, tuple(own.TASTINGS), own.OF_TASTINGS),
    )
    for find, designs, tests in parts:
        print(f"| Study | {' | '.join(tests)} |", "|---" * (len(tests) + 1) + "|", sep="\n")
        for design in designs:
            found = np.mean(list(pool.map(partial(find, design), range(panels), chunksize=10)), 0)
            print(f"| {design} | {_cells(found).replace(' / nan', '')} |", flush=True)
            worst = max(worst, float(found[:-1, 0].max()))
    print(f"\nHighest rate of false findings: {worst:.1%}; allowed: {ALLOWED:.0%}\n", flush=True)
    return worst <= ALLOWED


def of_studies(pool: Executor, studies: int) -> bool:
    print("| Study | Pure noise, with any claim | Clear, with a claim |\n|---|---|---|")
    found, worst = pool.map(partial(claims.rates, studies=studies), claims.STUDIES), 0.0
    for name, (noise, clear) in zip(claims.STUDIES, found, strict=True):
        print(f"| {name} | {noise:.1%} | {clear:.0%} |", flush=True)
        worst = max(worst, noise)
    print(
        f"\nHighest share with a claim from noise: {worst:.1%}; allowed: {ALLOWED_OF_STUDIES:.0%}"
    )
    return worst <= ALLOWED_OF_STUDIES


def main() -> int:
    panels = int(sys.argv[1]) if sys.argv[1:] else 300
    parts: dict[str, Callable[[Executor, int], bool]] = {
        "tests": of_tests,
        "questions": of_questions,
        "trials-and-time": of_trials_and_time,
        "studies": of_studies,
    }
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:
        held = [parts[name](pool, panels) for name in sys.argv[2:] or parts]
    return int(not all(held))


if __name__ == "__main__":
    sys.exit(main())
