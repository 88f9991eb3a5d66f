"""CLUSTATIS (Llobell and Qannari 2020, doi:10.1285/i20705948v13n2p436)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.core.decomposition import divide
from analysis.core.multitable import flattened, table_sizes
from analysis.core.partition import (
    Partition,
    automatic_rho,
    best_of_starts,
    consolidate,
    partition,
)
from analysis.core.tree import Tree, grow
from analysis.errors import PanelError, counted
from analysis.methods import options
from analysis.methods.cluster_tables import describe_clusters
from analysis.methods.grand_table import (
    active_assessors,
    constant_notes,
    covariance_stack,
    distance_stack,
    grand_table,
)
from analysis.methods.labelled import index, numbered
from analysis.methods.method import Method, Outcome, Tables
from analysis.methods.options import AUTO, Option
from analysis.panel import Panel

SEGMENT_QUESTION = "Which assessors form segments?"
LISTED_CUTS = 10


def clustatis(
    panel: Panel, *, scale: bool, squared: bool, compare: str, double_center: bool, **settings: Any
) -> Outcome:
    """Group assessors who see the products alike, and give each group its own compromise."""
    rows, assessors = index(panel.products, "product"), index(panel.assessors, "assessor")
    remarks: tuple[str, ...] = ()
    if panel.kind == "covariances" or compare == "attributes":
        stack, rows, remarks = covariance_stack(panel, scale=scale, double_center=double_center)
    elif panel.kind == "distances":
        stack = distance_stack(panel, squared=squared)
    else:
        table = grand_table(panel, scale=scale)
        stack, remarks = table.stack, constant_notes(panel, table)
    active, notes = active_assessors(panel, stack)
    units = flattened(stack, unit=True)[active]
    tree = grow(units)
    found, resolved, said = _segment(units, tree, settings)
    summary: dict[str, float] = {"recommended_clusters": tree.recommended()}
    summary |= {"rho": resolved["rho"]} if settings["noise"] else {}
    normalised = divide(stack, table_sizes(stack, "rv")[:, None, None])
    own = Outcome(
        _tree_tables(tree, assessors[active]), summary, (*notes, *remarks, *said), resolved
    )
    return describe_clusters(found, normalised, assessors, rows, "Cluster") | own


def _segment(
    units: Floats, tree: Tree, settings: dict[str, Any]
) -> tuple[Partition, dict[str, Any], list[str]]:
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


CLUSTATIS = Method(
    name="clustatis",
    title="CLUSTATIS",
    question=SEGMENT_QUESTION,
    description="Groups assessors who see the products alike, with one map for each group.",
    kinds=("profile", "napping", "sorting", "distances", "cata", "liking", "covariances"),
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
        Option(
            "compare",
            "Compare assessors on",
            "choice",
            "products",
            "How they see the products differ, or how their attributes go together.",
            choices={"products": "The products", "attributes": "The attributes' covariances"},
            kinds=frozenset({"profile"}),
            otherwise="products",
        ),
        replace(options.DOUBLE_CENTER, kinds=frozenset({"profile", "covariances"}), otherwise=True),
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
