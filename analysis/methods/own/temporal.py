"""TDS (Pineau et al. 2009) and TCATA (Castura et al. 2016): curves, and where they differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.random import Generator, default_rng

from analysis.core import progress
from analysis.core.arrays import Floats, Ints, round_step
from analysis.core.decomposition import alphabetical, axis_signs
from analysis.core.statistics.stretches import Scan, largest, scan
from analysis.core.statistics.testing import level
from analysis.errors import PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import by_dimension, eigenvalue_table, index
from analysis.methods.frame.method import Method, Outcome, Tables, noted
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.frame.papers import Citation
from analysis.methods.steps.evaluations import Evaluations, course_of, evaluations
from analysis.notes import Note, Topic, Weight, counted
from analysis.panel import Panel
from analysis.panel.course import INTENSITY, PERCENT, TASKS, TCATA, TDS

RECORDED, STANDARDISED = "recorded", "standardised"
IN_SECONDS, IN_PERCENT = "seconds", "percent"  # the name of the curves' columns
SLICES, MOST_PAIRED, MOST_DRAWS = 30, 16, 20_000  # of time, at most; products; for a pair
STRETCH = ["start", "stop", "own", "other", "size", "z", "p"]
LENGTH_COUNTS = 1 / 3  # the power of a stretch's length in its size, by which one of many is named


@dataclass(frozen=True, eq=False)
class Tastings:
    """A row for each assessor and product, in an order that the file's does not change."""

    totals: Floats  # rows x attributes x edges, averaged over the replicates
    product: Ints
    person: Ints
    edges: Floats
    means: Floats  # products x attributes x edges, over the evaluations, as the curves are


def temporal(
    panel: Panel, *, time: str, task: str, offered: int, resamples: int, seed: int
) -> Outcome:
    course, found = course_of(panel), evaluations(panel, standardised=time == STANDARDISED)
    task = course.task if task == AUTO or course.task == INTENSITY else task
    clock = IN_PERCENT if time == STANDARDISED or course.unit == PERCENT else IN_SECONDS
    rows = pd.MultiIndex.from_product([panel.products, panel.attributes])
    curves = pd.DataFrame(
        found.curves().reshape(len(rows), -1),
        rows.set_names(["product", "attribute"]),
        pd.Index(found.moments, name=clock),
    )
    bases = pd.DataFrame(
        {"assessors": panel.met.sum(axis=0), "evaluations": np.bincount(found.product)},
        index(panel.products, "product"),
    )
    summary: dict[str, float] = {"evaluations": len(found.product)}
    if task == TDS:
        chance = 1 / _offered(offered, len(course.spells.index.unique("attribute")))
        bases["significance_line"] = conventional_line(chance, bases["evaluations"].to_numpy())
        summary |= {"chance": chance, "significance_line": bases["significance_line"].max()}
    tables = {"curves": curves, "evaluations": bases, "durations": panel.means(), **_paths(curves)}
    fact = f"the file looks like {TASKS[course.task]}, but as asked it was taken as {TASKS[task]}."
    notes = (
        *[Note(fact, weight=Weight.WARNING)] * (task != course.task),
        *_notes(found, bases, task, time),
    )
    outcome = Outcome(tables, summary, notes, {"task": task})
    return outcome | _tests(panel, found, resamples, default_rng(seed))


def _offered(given: int, clicked: int) -> int:
    if 0 < given < clicked:
        raise PanelError(
            f"The file has {clicked} attributes, so {given} cannot be all that were on offer."
        )
    return given or clicked


def conventional_line(chance: float | Floats, evaluations: Floats) -> Floats:
    """One-sided, for one moment by itself, as if every evaluation were by someone else."""
    from scipy.special import ndtri

    return np.asarray(chance + ndtri(1 - level()) * np.sqrt(chance * (1 - chance) / evaluations))


def conventional_limit(shares: Floats, evaluations: Floats) -> Floats:
    """Of the difference between the two curves in `shares`, on the same terms, as in tempR."""
    from scipy.special import ndtri

    pooled = np.average(shares, axis=0, weights=evaluations)
    variance = (1 / evaluations).sum() * (pooled * (1 - pooled)).clip(0)
    return np.asarray(ndtri(1 - level()) * np.sqrt(variance))


def _paths(curves: pd.DataFrame) -> Tables:
    """A PCA in which each product at each moment is a row (Lenfant et al. 2009)."""
    products, attributes = (curves.index.unique(level) for level in (0, 1))
    cube = curves.to_numpy().reshape(len(products), len(attributes), -1)
    matrix = cube.swapaxes(1, 2).reshape(-1, len(attributes))
    matrix = matrix - matrix.mean(axis=0)
    variances, vectors = np.linalg.eigh(matrix.T @ matrix)
    if len(attributes) < 2 or variances[-2] < 1e-10:
        return {}
    loadings = vectors[:, :-3:-1]
    loadings = loadings * axis_signs(loadings, attributes.tolist())
    rows = pd.MultiIndex.from_product([products, curves.columns])
    return {
        "path_scores": by_dimension(matrix @ loadings, rows),
        "path_loadings": by_dimension(loadings, attributes),
        "path_eigenvalues": eigenvalue_table(variances[:-3:-1], variances.sum(), 1 / len(matrix)),
    }


def _tastings(panel: Panel, found: Evaluations) -> Tastings:
    first, last = found.moments[[0, -1]]
    step = round_step((last - first) / SLICES or 1)
    inner = np.arange(np.floor(first / step) + 1, last / step - 0.5) * step
    totals = found.totals(edges := np.array([first, *inner, last]).round(9))
    # The evaluations of one assessor, or of unnamed ones, are each a row.
    person = found.assessor if panel.assessors[1:] else np.arange(len(totals))
    places = alphabetical(panel.products).argsort()
    _, at, row = np.unique(
        person * len(places) + places[found.product], return_index=True, return_inverse=True
    )
    means = _averaged(totals, found.product)
    return Tastings(_averaged(totals, row), found.product[at], person[at], edges, means)


def _averaged(totals: Floats, groups: Ints) -> Floats:
    sums = np.zeros((groups.max() + 1, *totals.shape[1:]))
    np.add.at(sums, groups, totals)
    return sums / np.bincount(groups)[:, None, None]


def _tests(panel: Panel, found: Evaluations, draws: int, random: Generator) -> Outcome:
    tastings, count = _tastings(panel, found), len(panel.products)
    if count < 2 or not draws or len(tastings.person) <= count:
        fact = "Differences over time were not tested: that needs two products and two people."
        return noted(*[Note(fact, topic=Topic.UNTESTED)] * bool(draws and count > 1))
    with progress.stage(0, 0.3):
        whole = _scanned(tastings, np.arange(count), draws, random)
    stretches = {
        (product, attribute): own
        for at, product in enumerate(panel.products)
        for attribute, own in _stretches(panel, tastings, whole, at, np.arange(count))
    }
    each = pd.DataFrame({"p": whole.p.min(axis=(0, 2))}, index(panel.attributes, "attribute"))
    tables = {"time_tests": each, "stretches": _listed(stretches, "product")}
    outcome = Outcome(tables, {"over_time_p": whole.p.min()})
    if count > MOST_PAIRED:
        return outcome | noted(Note(f"Pairs are tested for up to {MOST_PAIRED} products."))
    with progress.stage(0.3, 1):
        return outcome | Outcome(_pairs(panel, tastings, whole, draws, random))


def _scanned(tastings: Tastings, products: Ints, draws: int, random: Generator) -> Scan:
    """Within each assessor; but those who had only one of these exchange it among themselves."""
    rows = np.flatnonzero(np.isin(tastings.product, products))
    person = tastings.person[rows]
    strata = np.where(np.bincount(person)[person] > 1, person, -1)
    rows, strata = rows[order := strata.argsort(kind="stable")], strata[order]
    labels = pd.Index(products).get_indexer(pd.Index(tastings.product[rows]))
    return scan(tastings.totals[rows], labels, strata, draws, random)


def _pairs(panel: Panel, tastings: Tastings, whole: Scan, draws: int, random: Generator) -> Tables:
    """Bonferroni's rule allows for their number, so that a small p has to be finer."""
    pairs = list(combinations(alphabetical(panel.products), 2))
    draws, tests, stretches = max(draws, min(round(4 * len(pairs) / level()), MOST_DRAWS)), {}, {}
    for done, pair in enumerate(map(np.array, pairs)):
        with progress.stage(done / len(pairs), (done + 1) / len(pairs)):
            own = (
                _scanned(tastings, pair, draws, random)
                if pairs[1:]
                else Scan(*(x[pair] for x in whole))
            )
        own = own._replace(p=np.minimum(own.p * len(pairs), 1))
        sides = {"first": panel.products[pair[0]], "second": panel.products[pair[1]]}
        name, gaps = " - ".join(sides.values()), np.diff(np.subtract(*tastings.means[pair]))
        tests[name] = sides | {"distance": np.abs(gaps).sum(), "p": own.p.min()}
        for attribute, found in _stretches(panel, tastings, own, 0, pair):
            stretches[name, attribute] = [sides | one for one in found]
    return {
        "time_pairs": pd.DataFrame(tests.values(), index(list(tests), "pair")),
        "pair_stretches": _listed(stretches, "pair", "first", "second"),
    }


def _stretches(
    panel: Panel, tastings: Tastings, found: Scan, at: int, products: Ints
) -> Iterator[tuple[str, list[dict[str, object]]]]:
    """Those in which one of these products clearly differs from the rest, by attribute."""
    early, late = np.triu_indices(len(tastings.edges), 1)
    start, stop = tastings.edges[early], tastings.edges[late]
    both = tastings.means[products[at]], tastings.means[np.delete(products, at)].mean(axis=0)
    own, other = ((totals[:, late] - totals[:, early]) / (stop - start) for totals in both)
    # In an incomplete design the curves, which pool everyone, could point the other way.
    passed = (found.p[at] <= level()) & ((own - other) * found.z[at] > 0)
    sizes = np.abs(own - other) * (stop - start) ** LENGTH_COUNTS
    for n, attribute in enumerate(panel.attributes):
        rows = np.column_stack(
            [start, stop, own[n], other[n], sizes[n], found.z[at, n], found.p[at, n]]
        )
        chosen = largest(sizes[n], passed[n], len(tastings.edges))
        yield attribute, [dict(zip(STRETCH, rows[row], strict=True)) for row in chosen]


def _listed(
    stretches: dict[tuple[str, str], list[dict[str, object]]], of: str, *names: str
) -> pd.DataFrame:
    """Numbered from the largest of each attribute."""
    rows = {(*key, n): own for key, found in stretches.items() for n, own in enumerate(found, 1)}
    labels = pd.MultiIndex.from_tuples(list(rows), names=[of, "attribute", "stretch"])
    table = pd.DataFrame(rows.values(), labels, [*names, *STRETCH])
    return table.astype(dict.fromkeys(STRETCH, float))


def _notes(found: Evaluations, bases: pd.DataFrame, task: str, time: str) -> Iterator[Note]:
    if silent := len(found.product) - found.spells["evaluation"].nunique():
        yield Note(f"In {counted(silent, 'evaluation')} nothing was ever on. They count as such.")
    if task == TDS and bases["evaluations"].nunique() > 1:
        yield Note(
            "The products have different numbers of evaluations, so each has a conventional line "
            "of its own. The command's summary has the highest."
        )
    if time == STANDARDISED:
        yield Note(
            "Time runs from each evaluation's first click (0%) to its end (100%). The durations "
            "stay as they were recorded."
        )


TEMPORAL = Method(
    name="temporal",
    title="Curves over time",
    question="What is tasted, and when?",
    description="Each product's curves, and when the products differ. The other methods map how "
    "long each sensation lasts.",
    kinds=("temporal",),
    options=(
        Option(
            "time",
            "Time",
            "choice",
            RECORDED,
            "Standardised time runs from each evaluation's first click to its end, in percent.",
            choices={RECORDED: "As recorded", STANDARDISED: "Standardised"},
            prominent=True,
        ),
        Option(
            "task",
            "Task",
            "choice",
            AUTO,
            "Auto is TDS if one attribute is on at a time. Only TDS has a level of chance.",
            choices={TDS: TASKS[TDS], TCATA: TASKS[TCATA]},
            auto=True,
        ),
        Option(
            "offered",
            "Attributes on offer",
            "count",
            0,
            "For the level of chance in TDS, if some were never clicked and are not in the file.",
            most=30,
            steps={0: "Those in the file"} | {count: str(count) for count in range(3, 21)},
        ),
        Option(
            "resamples",
            "Resamples",
            "count",
            1000,
            "Shuffles for the tests of where the products differ; 0 gives only the curves.",
            most=options.RESAMPLES.most,
        ),
        options.SEED,
    ),
    views={"Overview": ("curves",)},
    fit=temporal,
    citation=Citation(
        "Pineau et al., 2009; Castura et al., 2016",
        "Pineau and others (2009). Temporal Dominance of Sensations: construction of the TDS "
        "curves and comparison with time–intensity. Food Quality and Preference 20, 450–455. "
        "Castura, Antúnez, Giménez and Ares (2016). Temporal Check-All-That-Apply (TCATA): a novel "
        "dynamic method for characterizing products. Food Quality and Preference 47, 79–90.",
    ),
    mapped=False,
)
