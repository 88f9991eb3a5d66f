"""The tables of any method that divides the assessors into groups, each with its compromise."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.arrays import Bools, Floats
from analysis.core.decomposition import Problem, axis_signs, divide, single_groups
from analysis.core.multitable import consensus, flattened
from analysis.core.partition import SET_ASIDE, Partition
from analysis.methods.compromise import rv_table
from analysis.methods.labelled import by_dimension, eigenvalue_table, index
from analysis.methods.method import Outcome, Tables

MAP_DIMENSIONS = 5


def describe_clusters(
    found: Partition, stack: Floats, assessors: pd.Index, rows: pd.Index, noun: str
) -> Outcome:
    """`stack` has everyone's normalised cross-product; `found` covers those that are not zero."""
    active, everyone = np.any(stack, axis=(1, 2)), flattened(stack, unit=True)
    units, names = everyone[active], [f"{noun} {n + 1}" for n in range(len(found.eigenvalues))]
    eigenvalue, whole = consensus(units)
    tables = {
        **_membership_tables(found, active, assessors, names),
        **_cluster_tables(found, units, names),
        **_map_tables(found, stack[active], rows, names, whole),
        "rv": rv_table(everyone, assessors),
    }
    summary = {
        "homogeneity_percent": 100 * found.eigenvalues.sum() / (found.labels != SET_ASIDE).sum(),
        "panel_homogeneity_percent": 100 * eigenvalue / len(units),
    }
    return Outcome(tables, summary)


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
        "cluster_rv": rv_table(found.centres, index(names, "cluster")),
    }


def _map_tables(
    found: Partition, stack: Floats, rows: pd.Index, names: list[str], whole: Floats
) -> Tables:
    """One map a cluster, and the whole panel's to set beside them."""
    weights = found.weights * (found.labels == np.arange(1, len(names) + 1)[:, None])
    own = np.tensordot(weights / weights.sum(axis=1, keepdims=True), stack, axes=1)
    scores, eigenvalues = _mapped(np.tensordot(whole / whole.sum(), stack, axes=1), rows, 1.0)
    each = compromise_maps(own, rows, index(names, "cluster"))
    return {
        "scores": scores,
        "eigenvalues": eigenvalues,
        "cluster_scores": each[0],
        "cluster_eigenvalues": each[1],
    }


def compromise_maps(
    matrices: Floats, rows: pd.Index, names: pd.Index, mass_roots: Floats | float = 1.0
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The scores and eigenvalues of several compromises, under their names."""
    maps = [_mapped(matrix, rows, mass_roots) for matrix in matrices]
    scores, eigenvalues = (
        pd.concat(side, keys=names, names=[names.name]) for side in zip(*maps, strict=True)
    )
    # One of lower rank than the others lies at zero on the dimensions that it lacks.
    return scores.fillna(0), eigenvalues


def _mapped(
    matrix: Floats, rows: pd.Index, mass_roots: Floats | float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    labels = rows.tolist()
    problem = Problem(matrix, single_groups(len(rows)), True, labels, mass_roots=mass_roots)
    kept = problem.classical.take(slice(MAP_DIMENSIONS))
    scores, total = problem.scores(kept), problem.classical.variances.sum()
    signed = by_dimension(scores * axis_signs(scores, labels), rows)
    return signed, eigenvalue_table(kept.variances, total, 1 / len(rows))
