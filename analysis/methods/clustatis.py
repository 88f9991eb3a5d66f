"""CLUSTATIS (Llobell and Qannari 2020, doi:10.1285/i20705948v13n2p436)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.arrays import Bools, Floats
from analysis.core.decomposition import Problem, axis_signs, divide, single_groups
from analysis.core.multitable import consensus, flattened, table_sizes
from analysis.core.partition import (
    SET_ASIDE,
    Partition,
    automatic_rho,
    best_of_starts,
    consolidate,
    partition,
)
from analysis.core.tree import Tree, grow
from analysis.errors import PanelError, counted
from analysis.methods import options
from analysis.methods.compromise import rv_table
from analysis.methods.grand_table import (
    active_assessors,
    constant_notes,
    distance_stack,
    grand_table,
)
from analysis.methods.labelled import by_dimension, eigenvalue_table, index, numbered
from analysis.methods.method import Method, Outcome, Tables
from analysis.methods.options import AUTO, Option, Value
from analysis.panel import Panel

MAP_DIMENSIONS = 5
LISTED_CUTS = 10


def clustatis(panel: Panel, *, scale: bool, squared: bool, **settings: Value) -> Outcome:
    """Group assessors who see the products alike, and give each group its own compromise."""
    table = None if panel.kind == "distances" else grand_table(panel, scale=scale)
    stack = table.stack if table else distance_stack(panel, squared=squared)
    active, notes = active_assessors(panel, stack)
    everyone = flattened(stack, unit=True)
    units, assessors = everyone[active], index(panel.assessors, "assessor")
    tree = grow(units)
    found, resolved, remarks = _segment(units, tree, settings)
    units_stack = divide(stack, table_sizes(stack, "rv")[:, None, None])[active]
    tables = {
        **_membership_tables(found, active, assessors),
        **_tree_tables(tree, assessors[active]),
        **_cluster_tables(found, units),
        **_map_tables(found, units_stack, panel.products),
        "rv": rv_table(everyone, assessors),
    }
    summary = {
        "homogeneity_percent": 100 * found.eigenvalues.sum() / (found.labels != SET_ASIDE).sum(),
        "panel_homogeneity_percent": 100 * consensus(units)[0] / len(units),
        "recommended_clusters": tree.recommended(),
    }
    summary |= {"rho": float(resolved["rho"])} if settings["noise"] else {}
    constants = constant_notes(panel, table) if table else ()
    return Outcome(tables, summary, (*notes, *constants, *remarks), resolved)


def _segment(
    units: Floats, tree: Tree, settings: dict[str, Value]
) -> tuple[Partition, dict[str, Value], list[str]]:
    """Cut the tree, then improve on the cut as far as the settings ask."""
    asked = tree.recommended() if settings["clusters"] == AUTO else int(settings["clusters"])
    if asked > len(units):
        raise PanelError(
            f"{asked} clusters cannot be made from {counted(len(units), 'assessor')}. "
            f"Ask for {len(units)} or fewer."
        )
    cut = partition(units, tree.cut(asked))
    rho = automatic_rho(cut) if settings["rho"] == AUTO else float(settings["rho"])
    threshold = rho if settings["noise"] else 0.0
    found = consolidate(units, cut, threshold, move=bool(settings["consolidate"]))
    notes = []
    if settings["starts"]:
        from_cut, starts, seed = found, int(settings["starts"]), int(settings["seed"])
        found = best_of_starts(units, from_cut, asked, threshold, starts, seed)
        verdict = "No random start" if found is from_cut else "A random start"
        notes.append(f"{verdict} gave more homogeneous clusters than the tree did.")
    if not len(found.eigenvalues):
        raise PanelError(f"At a threshold (rho) of {rho:g} everyone is set aside. Lower it.")
    if len(found.eigenvalues) < asked:
        notes.append(f"Of {asked} clusters, {len(found.eigenvalues)} kept any member.")
    return found, {"clusters": asked, "rho": rho}, notes


def _membership_tables(found: Partition, active: Bools, assessors: pd.Index) -> Tables:
    def spread(values: NDArray[Any]) -> NDArray[Any]:
        full = np.zeros((len(active), *values.shape[1:]), dtype=values.dtype)
        full[active] = values
        return full

    totals = np.bincount(found.labels, found.weights)[found.labels].astype(float)
    return {
        "clusters": pd.DataFrame({"cluster": spread(found.labels)}, assessors),
        "weights": pd.DataFrame({"weight": spread(divide(found.weights, totals))}, assessors),
        "rv_with_clusters": pd.DataFrame(spread(found.similarities), assessors, _names(found)),
    }


def _tree_tables(tree: Tree, assessors: pd.Index) -> Tables:
    count, losses = len(assessors), tree.losses()[:LISTED_CUTS]
    first, second = (assessors[side].tolist() for side in tree.pairs.T)
    merges = {"height": tree.heights, "first": first, "second": second}
    homogeneity = {"homogeneity_percent": 100 * (count - losses) / count}
    return {
        "merges": pd.DataFrame(merges, numbered(count - 1, "merge")),
        "tree_order": pd.DataFrame({"position": np.argsort(tree.leaves()) + 1}, assessors),
        "cuts": pd.DataFrame(homogeneity, numbered(len(losses), "clusters")),
    }


def _cluster_tables(found: Partition, units: Floats) -> Tables:
    names, sizes = _names(found), np.bincount(found.labels)
    rows = dict(zip(names, zip(sizes[1:], found.eigenvalues, strict=True), strict=True))
    if sizes[SET_ASIDE]:
        rows["Set aside"] = sizes[SET_ASIDE], consensus(units[found.labels == SET_ASIDE])[0]
    homogeneity = [(size, 100 * value / size) for size, value in rows.values()]
    columns = ["size", "homogeneity_percent"]
    return {
        "homogeneity": pd.DataFrame(homogeneity, index(list(rows), "cluster"), columns),
        "cluster_rv": rv_table(found.centres, index(names, "cluster")),
    }


def _map_tables(found: Partition, stack: Floats, products: tuple[str, ...]) -> Tables:
    """One map a cluster, and the whole panel's to set beside them."""

    def mapped(weights: Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
        matrix = np.tensordot(weights / weights.sum(), stack, axes=1)
        problem = Problem(matrix, single_groups(len(products)), symmetric=True, labels=products)
        kept = problem.classical.take(slice(MAP_DIMENSIONS))
        scores, total = problem.scores(kept), problem.classical.variances.sum()
        signed = by_dimension(scores * axis_signs(scores, products), index(products, "product"))
        return signed, eigenvalue_table(kept.variances, total, 1 / len(products))

    scores, eigenvalues = mapped(consensus(flattened(stack, unit=False))[1])
    names = _names(found)
    maps = [mapped(found.weights * (found.labels == k + 1)) for k in range(len(names))]
    return {
        "scores": scores,
        "eigenvalues": eigenvalues,
        # A cluster of lower rank than the others lies at zero on the dimensions that it lacks.
        "cluster_scores": pd.concat([m[0] for m in maps], keys=names, names=["cluster"]).fillna(0),
        "cluster_eigenvalues": pd.concat([m[1] for m in maps], keys=names, names=["cluster"]),
    }


def _names(found: Partition) -> list[str]:
    return [f"Cluster {number}" for number in range(1, len(found.eigenvalues) + 1)]


CLUSTATIS = Method(
    name="clustatis",
    title="CLUSTATIS",
    question="Which assessors form segments?",
    description="Groups assessors who see the products alike, with one map for each group.",
    kinds=("profile", "napping", "sorting", "distances", "cata", "liking"),
    options=(
        Option(
            "clusters",
            "Number of clusters",
            "count",
            AUTO,
            "Auto takes the cut with the largest drop in Hartigan's index.",
            least=1,
            most=50,
            auto=True,
        ),
        Option(
            "noise",
            "Set atypical assessors aside",
            "switch",
            False,
            "Those who resemble no cluster go to a noise cluster, numbered 0.",
        ),
        Option(
            "rho",
            "Agreement needed to stay",
            "fraction",
            AUTO,
            "The least RV with a cluster. Auto is the assessors' mean RV with their two closest.",
            auto=True,
            needs="noise",
        ),
        Option(
            "consolidate",
            "Refine the tree's cut",
            "switch",
            True,
            "Move assessors to the cluster that they resemble most, until none moves.",
        ),
        Option(
            "starts",
            "Random starts",
            "count",
            0,
            "Also refine this many random partitions, and keep the best of all.",
            most=1000,
        ),
        replace(options.SEED, needs="starts"),
        options.SCALE,
        options.SQUARED,
    ),
    views={
        "Overview": ("dendrogram", "rv", "cluster_maps"),
        "Segments": (
            "cluster_maps",
            "members",
            "homogeneity",
            "merges",
            "cluster_rv",
            "dendrogram",
        ),
    },
    fit=clustatis,
)
