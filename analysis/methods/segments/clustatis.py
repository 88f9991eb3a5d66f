"""CLUSTATIS (Llobell and Qannari 2020, doi:10.1285/i20705948v13n2p436)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from analysis.core import progress
from analysis.core.arrays import Floats
from analysis.core.clustering.partition import (
    Partition,
    automatic_rho,
    best_of_starts,
    consolidate,
    partition,
)
from analysis.core.clustering.segment_tests import cluster_stability
from analysis.core.clustering.tree import Tree, grow
from analysis.core.decomposition import divide
from analysis.core.multitable import centred, flattened, table_sizes
from analysis.errors import PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import index, numbered
from analysis.methods.frame.method import Method, Outcome, Tables
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.frame.papers import LLOBELL
from analysis.methods.segments.verdict import verdict
from analysis.methods.steps.cluster_tables import compromise_map, describe_clusters
from analysis.methods.steps.compromise import SEGMENT_VIEWS
from analysis.methods.steps.grand_table import (
    active_assessors,
    constant_notes,
    covariance_stack,
    distance_stack,
)
from analysis.methods.steps.preparation import NORMALISATIONS, prepared
from analysis.notes import Note, Reader, Topic, counted
from analysis.panel import Panel

SEGMENT_QUESTION = "Which assessors form segments?"
LISTED_CUTS = 10
BY_CORRELATION = Note(
    "Consumers' liking is compared by correlation, rescaled so that unrelated tastes have a "
    "similarity of 0.5. Homogeneity therefore starts near 50%."
)
UNTESTED = Note(
    "The number of clusters is untested: it comes from the tree alone, which divides noise too.",
    "Set resamples=1000 to test it.",
    reader=Reader.ANALYST,
    topic=Topic.UNTESTED,
)


def clustatis(
    panel: Panel, *, scale: bool, squared: bool, compare: str, double_center: bool, **settings: Any
) -> Outcome:
    """Group assessors who see the products alike, and give each group its own compromise."""
    how = {option.name: settings[option.name] for option in NORMALISATIONS}
    of_products = not (panel.rules.covariances or compare == "attributes")

    def cross_products(of: Panel) -> tuple[Floats, pd.Index, tuple[Note, ...]]:
        if not of_products:
            return covariance_stack(of, scale=scale, double_center=double_center)
        if of.rules.square:
            return distance_stack(of, squared=squared), index(of.products, "product"), ()
        table = prepared(of, scale=scale, **how).table
        return table.stack, index(of.products, "product"), constant_notes(of, table)

    (stack, rows, remarks), assessors = cross_products(panel), index(panel.assessors, "assessor")
    active, notes = active_assessors(panel, stack)

    everyone = flattened(stack, unit=True)
    if panel.rules.hedonic:
        # RV is blind to sign, and would join those who like the very opposite. These cosines are
        # (1 + r) / 2.
        own = centred(panel.values, scale=True).T / np.sqrt(len(rows))
        everyone = np.column_stack([active, own]) / np.sqrt(2)
        remarks += (BY_CORRELATION,)

    test = partial(
        verdict,
        panel,
        active,
        lambda of: cross_products(of)[0],
        scale=scale,
        of_products=of_products,
    )
    found, cut = segmented(everyone[active], assessors[active], settings, test)
    equalised = divide(stack, table_sizes(stack, "rv")[:, None, None])
    mapped = partial(compromise_map, equalised[active], rows)
    measure = "similarity" if panel.rules.hedonic else "rv"
    described = describe_clusters(found, everyone, assessors, mapped, "Cluster", measure)
    return described | Outcome(notes=(*notes, *remarks)) | cut


def segmented(
    units: Floats,
    assessors: pd.Index,
    settings: dict[str, Any],
    test: Callable[..., Outcome],
) -> tuple[Partition, Outcome]:
    """Grow the tree of these unit tables and cut it; with resamples, test it too."""
    resamples, streams = settings["resamples"], np.random.default_rng(settings["seed"]).spawn(2)
    with progress.stage(0, 0.3 if resamples else 1):
        tree = grow(units)
    tables, suggested = _tree_tables(tree, assessors), tree.recommended()
    if resamples:
        with progress.stage(0.3, 0.5):
            tested = test(suggested=suggested, resamples=resamples, random=streams[0])
    else:
        notes = (UNTESTED,) * (settings["clusters"] == AUTO and suggested > 1)
        tested = Outcome(summary={"recommended_clusters": suggested}, notes=notes)
    summary = dict(tested.summary)
    found, resolved, said = _segment(units, tree, int(summary["recommended_clusters"]), settings)
    summary |= {"rho": resolved["rho"]} if settings["noise"] else {}
    refits, count = min(settings["refits"], resamples), len(found.eigenvalues)
    if refits and count > 1:
        with progress.stage(0.5, 1):
            move = settings["consolidate"]
            held = cluster_stability(units, found.labels, count, refits, streams[1], move=move)
        names = index([f"Cluster {number + 1}" for number in range(count)], "cluster")
        tables["cluster_stability"] = pd.DataFrame({"jaccard": held}, names)
    return found, Outcome(tables, summary, (*tested.notes, *said), resolved)


def _segment(
    units: Floats, tree: Tree, recommended: int, settings: dict[str, Any]
) -> tuple[Partition, dict[str, Any], list[Note]]:
    """Cut the tree, then improve on the cut as far as the settings ask."""
    asked = recommended if settings["clusters"] == AUTO else int(settings["clusters"])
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
        which = "No random start" if found is from_cut else "A random start"
        notes.append(Note(f"{which} gave more homogeneous clusters than the tree did."))
    if not len(found.eigenvalues):
        raise PanelError(f"At a threshold (rho) of {rho:g} everyone is set aside. Lower it.")
    if len(found.eigenvalues) < asked:
        notes.append(Note(f"Of {asked} clusters, {len(found.eigenvalues)} kept any member."))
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


CUTTING = (
    Option(
        "clusters",
        "Number of clusters",
        "count",
        AUTO,
        "Auto follows the tests for segments, and is 1 if they find none. Without resamples it is "
        "untested: the cut with the largest drop in Hartigan's index.",
        least=1,
        most=50,
        auto=True,
        prominent=True,
    ),
    Option(
        "noise",
        "Set atypical assessors aside",
        "switch",
        False,
        "Those who resemble no cluster go to a noise cluster, numbered 0.",
        prominent=True,
    ),
    Option(
        "rho",
        "Agreement needed to stay",
        "fraction",
        AUTO,
        "The least RV with a cluster. Auto is the assessors' mean RV with their two closest.",
        auto=True,
        prominent=True,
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
    replace(
        options.RESAMPLES,
        help="Draws for the tests for segments; 1000 is usual.",
    ),
    Option(
        "refits",
        "Refits",
        "count",
        100,
        "Cluster at most this many resampled panels, to see how stable each cluster is.",
        most=1000,
        needs="resamples",
    ),
    options.SEED,
)
CLUSTATIS = Method(
    name="clustatis",
    title="CLUSTATIS",
    question=SEGMENT_QUESTION,
    description="Groups assessors who see the products alike, with one map for each group.",
    kinds=("profile", "napping", "sorting", "distances", "cata", "liking", "covariances", "mixed"),
    options=(
        *CUTTING,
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
        *NORMALISATIONS,
    ),
    views={
        "Overview": ("dendrogram", "rv", "cluster_maps", "segment_liking"),
        "Segments": SEGMENT_VIEWS,
    },
    fit=clustatis,
    citation=LLOBELL,
)
