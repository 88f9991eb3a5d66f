"""The three verdicts on panels whose segments are known: `python -m benchmarks.segments [panels]`.

The output is the table in docs/validation.md. It ends with the time that a verdict takes.
"""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from analysis import Panel, analyze
from analysis.core.arrays import Floats
from analysis.core.statistics.testing import level
from benchmarks.panels import configuration, liking, panel_of, simulated, thinned
from components.server.blas import use_one_thread

DRAWS, ALLOWED, NOISE = 199, 0.05, 0.7
CONTINUUM = 0


@dataclass(frozen=True)
class Case:
    segments: int  # 1 if there are none
    make: Callable[[int, Generator], Panel]


def tastes(
    segments: int,
    random: Generator,
    *,
    products: int = 8,
    apart: float = 1.0,
    spread: float = 0.6,
    unserved: float = 0,
    people: int = 100,
    **use: float,
) -> Panel:
    """Segments whose liking lies `apart` from the panel's means, as a root mean square."""
    own = random.normal(size=(segments or 1, products))
    own -= own.mean(axis=1, keepdims=True)
    own = own[np.arange(people) % segments] if segments else random.normal(size=(people, 1)) * own
    own -= own.mean(axis=0)
    own *= 0 if segments == 1 else apart / np.sqrt((own**2).mean())
    scores = liking(own + random.normal(0, spread, products), random, **use)
    return panel_of("liking", thinned(scores, unserved, random)[:, :, None])


def perceptions(
    kind: str, size: tuple[int, int], segments: int, random: Generator, unserved: float = 0
) -> Panel:
    """Each segment has a configuration of its own; in a continuum each adds some of a second."""
    people, products = size
    own = np.stack([configuration(random, products) for _ in range(segments or 2)])
    mixed = own[0] + random.normal(0, 0.7, (people, 1, 1)) * own[-1]
    truths = own[np.arange(people) % segments] if segments else mixed
    noise = random.choice([0.3, NOISE, 1.2]) if segments == 1 else NOISE
    return panel_of(kind, thinned(simulated(kind, truths, noise, random).cube, unserved, random))


def own_attributes(segments: int, random: Generator) -> Panel:
    """All share one map. A second segment reverses two attributes; or each has their own mix."""
    tables = perceptions("profile", (40, 8), 1, random).cube
    if segments == 1:
        mix = np.eye(tables.shape[2]) + 0.4 * random.normal(size=(40, *tables.shape[2:] * 2))
        return panel_of("profile", tables @ mix)
    tables[::2, :, :2] *= -1
    return panel_of("profile", tables)


CASES = {
    "Liking, no segments": Case(1, tastes),
    "Liking, none, at the ceiling": Case(1, partial(tastes, spread=1.2, middle=8)),
    "Liking, none, unequal use of the scale": Case(1, partial(tastes, spread=1.2, reach=0.7)),
    "Liking, none, both, 600 consumers": Case(
        1, partial(tastes, spread=1.2, middle=8, reach=0.7, people=600)
    ),
    "Liking, none, 4 products": Case(1, partial(tastes, products=4)),
    "Liking, none, 3 products": Case(1, partial(tastes, products=3)),
    "Liking, none, both, 3 products": Case(
        1, partial(tastes, products=3, spread=1.2, middle=8, reach=0.7)
    ),
    "Liking, none, 40% of 10 not served": Case(1, partial(tastes, products=10, unserved=0.4)),
    "Liking, a continuum": Case(CONTINUUM, tastes),
    "Liking, 2 segments, 0.75 from the mean": Case(2, partial(tastes, apart=0.75)),
    "Liking, 3 segments": Case(3, tastes),
    "Liking, 4 segments, 1.25 from the mean": Case(4, partial(tastes, apart=1.25)),
    "Liking, 2 segments, 4 products": Case(2, partial(tastes, products=4)),
    "Liking, 2 segments, 30% of 10 not served": Case(2, partial(tastes, products=10, unserved=0.3)),
}
CASES["Profile, 40 × 8, none, each with their own use of attributes"] = Case(1, own_attributes)
CASES["Profile, 40 × 8, 2 segments, of which one reverses two attributes"] = Case(2, own_attributes)
TRUTHS = {1: "no segments", CONTINUUM: "a continuum", 2: "2 segments", 3: "3 segments"}
for _kind in ("profile", "cata", "sorting", "napping"):
    _name = _kind.capitalize().replace("Cata", "CATA")
    for _size, _counts in (((24, 8), (1, 2)), ((100, 10), TRUTHS)):
        CASES |= {
            f"{_name}, {_size[0]} × {_size[1]}, {TRUTHS[count]}": Case(
                count, partial(perceptions, _kind, _size)
            )
            for count in _counts
        }
    CASES[f"{_name}, 100 × 10, none, 40% not served"] = Case(
        1, partial(perceptions, _kind, (100, 10), unserved=0.4)
    )


def one_panel(name: str, seed: int, draws: int = DRAWS) -> tuple[float, ...]:
    """Whether it is divided, called distinct and rightly counted; its gain; and the seconds."""
    case = CASES[name]
    panel = case.make(case.segments, np.random.default_rng([seed, *name.encode()]))
    method, start = "cluscata" if panel.rules.ticks else "clustatis", time.perf_counter()
    found = analyze(panel, method, resamples=draws, refits=0, seed=seed).summary
    count, seconds = found["recommended_clusters"], time.perf_counter() - start
    distinct, gain = found["clusters_p"] <= level(), found.get("segment_gain_percent", np.nan)
    return count > 1, distinct, count == case.segments, gain, seconds


def rates(name: str, panels: int) -> Floats:
    each = np.array([one_panel(name, seed) for seed in range(panels)])
    return np.append(each[:, :3].mean(axis=0), np.nanmedian(each[:, 3]))


def main() -> int:
    panels, worst = int(sys.argv[1]) if sys.argv[1:] else 200, 0.0
    names = [name for name in CASES if all(word in name for word in sys.argv[2:])]
    print("| Panel | Divided | Called distinct | Right count | Median gain |\n" + "|---" * 5 + "|")
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:
        for name, found in zip(names, pool.map(partial(rates, panels=panels), names), strict=True):
            divided, distinct, right, gain = found
            count = f"{right:.0%}" * (CASES[name].segments > 1)
            print(
                f"| {name} | {divided:.1%} | {distinct:.1%} | {count} | {gain:z.0f}% |", flush=True
            )
            worst = max(worst, divided * (CASES[name].segments == 1))
    print(f"\nHighest share divided without segments: {worst:.1%}; allowed: {ALLOWED:.0%}\n")
    use_one_thread()
    for name in (name for name in names if name.endswith("3 segments")):
        seconds = np.median([one_panel(name, seed, 1000)[-1] for seed in range(5)])
        print(f"{name}: {seconds:.2f} s for the tree and its verdict, with 1,000 draws")
    return int(worst > ALLOWED)


if __name__ == "__main__":
    sys.exit(main())
