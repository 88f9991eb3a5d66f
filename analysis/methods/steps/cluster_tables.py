"""The tables of any method that divides the assessors into groups, each with its compromise."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.core.arrays import Bools, Floats
from analysis.core.clustering.partition import SET_ASIDE, Partition
from analysis.core.decomposition import Problem, axis_signs, divide, single_groups
from analysis.core.multitable import consensus
from analysis.methods.frame.labelled import by_dimension, eigenvalue_table, index
from analysis.methods.frame.method import Outcome, Tables
from analysis.methods.frame.tables import Similarities
from analysis.methods.steps.factor import CLASSICAL_DIMENSIONS

Mapped: TypeAlias = tuple[pd.DataFrame, pd.DataFrame]  # scores and eigenvalues


def describe_clusters(
    found: Partition,
    everyone: Floats,
    assessors: pd.Index,
    mapped: Callable[[Floats], Mapped],
    noun: str,
    measure: str = "rv",
) -> Outcome:
    """`everyone` has a unit table a row; `found` and the weights for `mapped` skip its zeros."""
    active = np.asarray(everyone.any(axis=1))
    units, names = everyone[active], [f"{noun} {n + 1}" for n in range(len(found.eigenvalues))]
    eigenvalue, whole = consensus(units)
    weights = found.weights * (found.labels == np.arange(1, len(names) + 1)[:, None])
    each = side_by_side([mapped(own / own.sum()) for own in weights], index(names, "cluster"))
    tables = {
        **_membership_tables(found, active, assessors, names),
        **_cluster_tables(found, units, names),
        **dict(zip(("scores", "eigenvalues"), mapped(whole / whole.sum()), strict=True)),
        **dict(zip(("cluster_scores", "cluster_eigenvalues"), each, strict=True)),
    }
    summary = {
        "homogeneity_percent": 100 * found.eigenvalues.sum() / (found.labels != SET_ASIDE).sum(),
        "panel_homogeneity_percent": 100 * eigenvalue / len(units),
    }
    return Outcome(tables, summary, alike={measure: Similarities(everyone, assessors)})


def _membership_tables(
    found: Partition, active: Bools, assessors: pd.Index, names: list[str]
) -> Tables:
    def spread(values: NDArray[Any]) -> NDArray[Any]:
        full = np.zeros((len(active), *values.shape[1:]), dtype=values.dtype)
        full[active] = values
        return full

    totals = np.bincount(found.labels, found.weights)[found.labels].astype(float)
    return {
        "clusters": pd.DataFrame({"cluster": spread(found.labels)}, assessors),
        "weights": pd.DataFrame({"weight": spread(divide(found.weights, totals))}, assessors),
        "rv_with_clusters": pd.DataFrame(spread(found.similarities), assessors, names),
    }


def _cluster_tables(found: Partition, units: Floats, names: list[str]) -> Tables:
    sizes = np.bincount(found.labels)
    rows = dict(zip(names, zip(sizes[1:], found.eigenvalues, strict=True), strict=True))
    if sizes[SET_ASIDE]:
        rows["Set aside"] = sizes[SET_ASIDE], consensus(units[found.labels == SET_ASIDE])[0]
    homogeneity = [(size, 100 * value / size) for size, value in rows.values()]
    columns = ["size", "homogeneity_percent"]
    return {
        "homogeneity": pd.DataFrame(homogeneity, index(list(rows), "cluster"), columns),
        "cluster_rv": Similarities(found.centres, index(names, "cluster")).table,
    }


def side_by_side(maps: list[Mapped], names: pd.Index) -> Mapped:
    """The scores and eigenvalues of several maps, under their names."""
    scores, eigenvalues = (
        pd.concat(side, keys=names, names=[names.name]) for side in zip(*maps, strict=True)
    )
    # One of lower rank than the others lies at zero on the dimensions that it lacks.
    return scores.fillna(0), eigenvalues


def compromise_map(
    stack: Floats, rows: pd.Index, weights: Floats, mass_roots: Floats | float = 1.0
) -> Mapped:
    """The map of a weighted sum of cross-products."""
    labels, matrix = rows.tolist(), np.tensordot(weights, stack, axes=1)
    problem = Problem(matrix, single_groups(len(rows)), True, labels, mass_roots=mass_roots)
    return classical_map(problem, rows, 1 / len(rows))


def classical_map(problem: Problem, rows: pd.Index, mass: float) -> Mapped:
    kept = problem.classical.take(slice(CLASSICAL_DIMENSIONS))
    scores, total = problem.scores(kept), problem.classical.variances.sum()
    signed = by_dimension(scores * axis_signs(scores, rows.tolist()), rows)
    return signed, eigenvalue_table(kept.variances, total, mass)
