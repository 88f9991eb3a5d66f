"""CLUSCATA: CLUSTATIS for ticks, with ClustBlock's conventions."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.core import progress
from analysis.core.arrays import Floats
from analysis.core.correspondence import Margins
from analysis.core.decomposition import Problem, single_groups
from analysis.methods.frame.labelled import by_dimension, eigenvalue_table, index
from analysis.methods.frame.method import Outcome
from analysis.methods.frame.papers import LLOBELL_CATA
from analysis.methods.maps.catatis import unit_tables
from analysis.methods.segments.clustatis import CLUSTATIS, CUTTING, segmented, streams
from analysis.methods.segments.verdict import verdict
from analysis.methods.steps.cluster_tables import Mapped, classical_map, describe_clusters
from analysis.panel import Panel


def cluscata(panel: Panel, **settings: Any) -> Outcome:
    """Groups of assessors who tick alike, each with the CA of its own compromise."""
    (units, notes), assessors = unit_tables(panel), index(panel.assessors, "assessor")
    active, products = np.asarray(units.any(axis=1)), index(panel.products, "product")

    def mapped(weights: Floats) -> Mapped:
        return _correspondence((weights @ units[active]).reshape(len(products), -1), products)

    with progress.stage(0, 0.2):
        draws = settings["resamples"]
        tested = verdict(panel, active, None, draws, streams(settings)[0]) if draws else None
    found, own = segmented(units[active], assessors[active], settings, tested)
    described = describe_clusters(found, units, assessors, mapped, "Cluster", "similarity")
    return described | Outcome(notes=notes) | own


def _correspondence(counts: Floats, products: pd.Index) -> Mapped:
    """A product without ticks lies at the centre, as all do if their profiles are the same."""
    rows = np.asarray(counts.any(axis=1))
    margins, labels = Margins(counts[rows][:, counts.any(axis=0)]), products[rows].tolist()
    residuals = margins.residuals()
    if not residuals.any():
        return by_dimension(np.zeros((len(rows), 1)), products), eigenvalue_table(np.zeros(1), 1, 1)
    edges = single_groups(residuals.shape[1])
    problem = Problem(residuals, edges, labels=labels, row_scale=margins.row_masses**-0.5)
    scores, eigenvalues = classical_map(problem, products[rows], 1.0)
    return scores.reindex(products, fill_value=0.0), eigenvalues


CLUSCATA = replace(
    CLUSTATIS,
    name="cluscata",
    title="CLUSCATA",
    description="Groups assessors who tick the same terms for the same products.",
    kinds=("cata",),
    options=CUTTING,
    views={**CLUSTATIS.views, "Overview": ("dendrogram", "similarity", "cluster_maps")},
    fit=cluscata,
    citation=LLOBELL_CATA,
    clusterer="cluscata",
)
