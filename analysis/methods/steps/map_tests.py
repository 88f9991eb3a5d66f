"""With `resamples`, `map_p` says whether a map is more than noise, by the test that suits it."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import divide
from analysis.core.gaps import known_mean
from analysis.core.statistics import permutation, structure
from analysis.core.statistics.testing import level, level_percent
from analysis.methods.frame.labelled import dimension_names, index
from analysis.methods.frame.method import Outcome
from analysis.methods.steps.differences import term_tests
from analysis.methods.steps.grand_table import distance_stack, without_estimates
from analysis.notes import Evidence, Note, Topic, Weight
from analysis.panel import Panel

FEWEST_SIGNS = 10  # assessors; fewer have too few patterns of signs
MOST_SORTED = 100  # products
AGREEMENT = "permutation test of agreement"
SIGNS = "permutation test of the products"
ATTRIBUTES = "combined test of the attributes"
COLUMNS = "permutation test of the columns"
COUNTS = "chi-squared test"
GROUPS = "permutation test of the groups"
BLOCKS = "permutation test of the blocks"
FAILURES = {
    BLOCKS: "the blocks agree no more than by chance",
    AGREEMENT: "the assessors agree no more than by chance",
    SIGNS: "the products differ no more than by chance",
    ATTRIBUTES: "the products differ no more than by chance",
    COLUMNS: "the columns go together no more than by chance",
    COUNTS: "the rows' profiles differ no more than by chance",
    GROUPS: "the groups differ no more than by chance",
}


def judged(p: float, test: str, resamples: int, each: Floats | None = None) -> Outcome:
    """The p, a note that names its test, and the tests of the dimensions if there are any."""
    if np.isnan(p):
        return Outcome()
    evidence = Evidence(test, p)
    if p <= level():
        note = Note(f"The map was tested by the {test}.", evidence=evidence, topic=Topic.MAP)
    elif 1 / (resamples + 1) > level():
        enough = max(1000, round(10 / level()))
        note = Note(
            f"{resamples} resamples cannot give a p of {level_percent()}.", f"Use {enough}."
        )
    else:
        fact = f"{FAILURES[test]} (p = {p:.2f}), so the map may be noise."
        note = Note(fact, weight=Weight.WARNING, evidence=evidence, topic=Topic.MAP)
    outcome = Outcome({}, {"map_p": p}, (note,))
    if each is None:
        return outcome
    table = pd.DataFrame({"p": each}, index(dimension_names(len(each)), "dimension"))
    real = int((each <= level()).sum())
    return outcome | Outcome({"dimension_tests": table}, {"dimensions_above_noise": real})


def attribute_tests(panel: Panel) -> Outcome:
    """So that a sentence on the map names only attributes that differ."""
    scored = panel.rules.intensities or panel.rules.ticks or panel.rules.hedonic
    return Outcome(term_tests(panel) if scored else {})


def least_p(attributes: Outcome) -> float:
    """Simes's test of them all, which needs nobody to have had two products."""
    table = attributes.tables.get("attribute_tests")
    return np.nan if table is None else table["p_fdr"].min()


def of_means(
    panel: Panel, dimensions: int, resamples: int, random: Generator, *, profiles: bool
) -> Outcome:
    """Of the assessors' summed scores. CA compares `profiles`, in which totals do not count."""
    if len(panel.assessors) < FEWEST_SIGNS or panel.between_people:
        attributes = attribute_tests(panel)
        return attributes | judged(least_p(attributes), ATTRIBUTES, resamples)
    tables: Floats = np.nan_to_num(panel.cube - known_mean(panel.cube, 1)[:, None])
    tables /= np.sqrt(panel.met.sum(axis=0))[:, None]
    if not profiles:
        p = structure.summed_test(tables, 1, resamples, random)[0]
        return attribute_tests(panel) | judged(p, SIGNS, resamples)
    masses = (totals := np.nansum(panel.cube, axis=(0, 1))) / totals.sum()
    tables = divide(tables - tables.sum(axis=2, keepdims=True) * masses, np.sqrt(masses))
    each = structure.summed_test(tables, max(dimensions, 1), resamples, random)
    return judged(each[0], SIGNS, resamples, each if dimensions else None)


def of_sorts(panel: Panel, resamples: int, random: Generator) -> Outcome:
    if len(panel.assessors) < 2 or not 3 <= len(panel.products) <= MOST_SORTED:
        return Outcome()
    stack = permutation.as_met(distance_stack(without_estimates(panel), squared=False), panel.met)
    p = permutation.consensus_test(stack, panel.met, resamples, random).p
    return judged(p, AGREEMENT, resamples)


def of_blocks(stack: Floats, resamples: int, random: Generator) -> Outcome:
    if len(stack) < 2 or not 3 <= stack.shape[1] <= MOST_SORTED:
        return Outcome()
    met = np.ones(stack.shape[:2], dtype=bool)
    return judged(permutation.consensus_test(stack, met, resamples, random).p, BLOCKS, resamples)


def of_columns(matrix: Floats, owners: Ints, resamples: int, random: Generator) -> Outcome:
    if len(matrix) < 3 or not owners.any():
        return Outcome()
    return judged(structure.columns_test(matrix, owners, resamples, random), COLUMNS, resamples)


def of_counts(counts: Floats, resamples: int, random: Generator) -> Outcome:
    if (np.abs(counts - counts.round()) > 1e-9).any():  # measurements, or estimates
        return of_columns(counts, np.arange(counts.shape[1]), resamples, random)
    return judged(structure.independence(counts), COUNTS, resamples)


def of_groups(counts: Floats, groups: Ints, resamples: int, random: Generator) -> Outcome:
    return judged(structure.groups_test(counts, groups, resamples, random), GROUPS, resamples)
