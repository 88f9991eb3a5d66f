"""CLUSTATIS (Llobell and Qannari 2020, doi:10.1285/i20705948v13n2p436)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Bools, Floats
from analysis.core.clustering.partition import (
    Partition,
    automatic_rho,
    best_of_starts,
    consolidate,
    partition,
)
from analysis.core.clustering.segment_tests import cluster_stability
from analysis.core.clustering.tree import Tree, grow
from analysis.core.decomposition import unit_length
from analysis.core.multitable import centred, flattened, table_sizes
from analysis.core.statistics.testing import level
from analysis.errors import PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import index, numbered
from analysis.methods.frame.method import Method, Outcome, Tables, noted
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.frame.papers import LLOBELL
from analysis.methods.frame.tables import Similarities
from analysis.methods.segments.verdict import in_the_scores, verdict
from analysis.methods.steps.cluster_tables import Mapped, compromise_map, describe_clusters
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
SCORES = "scores"
BY_CORRELATION = Note(
    "People's scores are compared by correlation, rescaled so that unrelated ones have a "
    "similarity of 0.5. Homogeneity therefore starts near 50%."
)
BLIND = Note(
    "The scores themselves show distinct segments, which the arrangements of the products do not."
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

    # Ticks are tested as CLUSCATA tests them, so that both give one verdict.
    as_given = panel.rules.hedonic or panel.rules.ticks or compare == SCORES
    stack_of = None if as_given else lambda of: cross_products(of)[0]
    resamples, random, tested = settings["resamples"], streams(settings)[0], None
    with progress.stage(0, 0.2):
        if resamples:
            tested = verdict(
                panel, active, stack_of, resamples, random, scale=scale, of_products=of_products
            )
        unclear = tested is not None and tested.summary.get("clusters_p", 0) > level()
        unclear &= panel.rules.intensities and compare == "products"
        if unclear and (other := in_the_scores(panel, active, resamples, random, scale=scale)):
            tested, compare, remarks = other, SCORES, (*remarks, BLIND)

    everyone = shapes = flattened(stack, unit=True)
    if signed := panel.rules.hedonic or compare == SCORES:
        everyone = _signed_units(panel, active, scale=scale)
        remarks += (BY_CORRELATION,)
    found, cut = segmented(everyone[active], assessors[active], settings, tested)
    sizes = table_sizes(stack, "rv")[active]

    def mapped(weights: Floats) -> Mapped:
        shares = np.zeros(len(stack))
        shares[active] = weights / sizes
        return compromise_map(stack, rows, shares)

    measure = "similarity" if signed else "rv"
    described = describe_clusters(found, everyone, assessors, mapped, "Cluster", measure)
    also = {"rv": Similarities(shapes, assessors)} if compare == SCORES else {}
    return described | Outcome({}, {}, (*notes, *remarks), {"compare": compare}, also) | cut


def _signed_units(panel: Panel, active: Bools, *, scale: bool) -> Floats:
    """RV is blind to sign, and would join those who say the very opposite. The cosines of these
    rows are (1 + r) / 2.
    """
    tables = np.zeros((len(panel.assessors), len(panel.attributes), len(panel.products)))
    tables[panel.owners, panel.columns] = centred(panel.values, scale=scale).T
    own = tables.reshape(len(tables), -1)
    return np.column_stack([active, unit_length(own, axis=1)]) / np.sqrt(2)


def streams(settings: dict[str, Any]) -> list[Generator]:
    """For the tests, and for the refits."""
    return np.random.default_rng(settings["seed"]).spawn(2)


def segmented(
    units: Floats, assessors: pd.Index, settings: dict[str, Any], tested: Outcome | None
) -> tuple[Partition, Outcome]:
    """Grow the tree of these unit tables, and cut it as the tests say if there are any."""
    resamples = settings["resamples"]
    with progress.stage(*(0.2, 0.5) if resamples else (0, 1)):
        tree = grow(units)
    tables, suggested = _tree_tables(tree, assessors), tree.recommended()
    summary: dict[str, float] = {"recommended_clusters": max(suggested, 2) if tested else suggested}
    tested = tested or noted(*[UNTESTED] * (settings["clusters"] == AUTO and suggested > 1))
    summary |= tested.summary
    found, resolved, said = _segment(units, tree, int(summary["recommended_clusters"]), settings)
    summary |= {"rho": resolved["rho"]} if settings["noise"] else {}
    refits, count = min(settings["refits"], resamples), len(found.eigenvalues)
    if refits and count > 1:
        with progress.stage(0.5, 1):
            move = settings["consolidate"]
            held = cluster_stability(
                units, found.labels, count, refits, streams(settings)[1], move=move
            )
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
            "How they see the products differ, the very scores, or how their attributes go "
            "together. With resamples, the scores are taken if only they show distinct segments.",
            choices={
                "products": "The products",
                SCORES: "The scores",
                "attributes": "The attributes' covariances",
            },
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
