"""CATATIS and CLUSCATA: STATIS and CLUSTATIS for ticks, with ClustBlock's conventions.

Two assessors are alike by the cosine of their uncentred tables (Ochiai's coefficient).
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.core.arrays import Floats
from analysis.core.clustering.segment_tests import lumps_test
from analysis.core.correspondence import Margins
from analysis.core.decomposition import Problem, axis_signs, divide, single_groups
from analysis.core.multitable import consensus
from analysis.errors import PanelError, listing
from analysis.methods.frame.labelled import by_dimension, eigenvalue_table, index
from analysis.methods.frame.method import FactorModel, Outcome
from analysis.methods.maps.correspondence import CA, counts_model
from analysis.methods.segments.clustatis import CLUSTATIS, CUTTING, segmented
from analysis.methods.steps.cluster_tables import MAP_DIMENSIONS, Mapped, describe_clusters
from analysis.methods.steps.compromise import SPARSITY_VIEWS, rv_table
from analysis.methods.steps.count_table import counts_of
from analysis.methods.steps.differences import differences
from analysis.panel import Panel


def catatis(panel: Panel, **own: Any) -> FactorModel:
    """CA of a sum of the ticks in which those who agree with the others count for more."""
    units, notes = _unit_tables(panel)
    (eigenvalue, vector), table = consensus(units), counts_of(panel)
    weights, assessors = vector / vector.sum(), index(panel.assessors, "assessor")
    compromise = (weights @ units).reshape(table.counts.shape)
    model = counts_model(panel, replace(table, counts=compromise), own, coded=False)[0]

    def about() -> Outcome:
        tables = {
            "weights": pd.DataFrame({"weight": weights}, assessors),
            "similarity": rv_table(units, assessors),
            "compromise": pd.DataFrame(compromise, table.rows, table.columns),
            "attribute_tests": differences(panel)["attribute_tests"],
        }
        summary = {"homogeneity_percent": 100 * eigenvalue / units.any(axis=1).sum()}
        return model.fixed | Outcome(tables, summary, notes)

    return replace(model, about=about)


def cluscata(panel: Panel, **settings: Any) -> Outcome:
    """Groups of assessors who tick alike, each with the CA of its own compromise."""
    (units, notes), assessors = _unit_tables(panel), index(panel.assessors, "assessor")
    active, products = np.asarray(units.any(axis=1)), index(panel.products, "product")

    def test(resamples: int, random: Generator) -> float:
        common = np.stack([np.ones(units.shape[1]), units.mean(axis=0)])
        return lumps_test(units[active], common, panel.met[active], resamples, random)

    def mapped(weights: Floats) -> Mapped:
        return _correspondence((weights @ units[active]).reshape(len(products), -1), products)

    found, own = segmented(units[active], assessors[active], settings, test)
    described = describe_clusters(found, units, assessors, mapped, "Cluster", "similarity")
    return described | Outcome({}, notes=notes) | own


def _unit_tables(panel: Panel) -> tuple[Floats, tuple[str, ...]]:
    """A row for each assessor: products x attributes, at unit length."""
    tables = np.zeros((len(panel.assessors), len(panel.attributes), len(panel.products)))
    tables[panel.owners, panel.columns] = panel.values.T
    flat = tables.swapaxes(1, 2).reshape(len(tables), -1)
    if not flat.any():
        raise PanelError("Nobody ticked anything, so there is nothing to map.")
    silent = np.array(panel.assessors)[~flat.any(axis=1)]
    note = f"{listing(silent, 8)} ticked nothing, and so carried no weight."
    return divide(flat, np.linalg.norm(flat, axis=1, keepdims=True)), (note,) * bool(len(silent))


def _correspondence(counts: Floats, products: pd.Index) -> Mapped:
    """A product without ticks lies at the centre, as all do if their profiles are the same."""
    rows = np.asarray(counts.any(axis=1))
    margins, labels = Margins(counts[rows][:, counts.any(axis=0)]), products[rows].tolist()
    residuals = margins.residuals()
    if not residuals.any():
        return by_dimension(np.zeros((len(rows), 1)), products), eigenvalue_table(np.zeros(1), 1, 1)
    edges = single_groups(residuals.shape[1])
    problem = Problem(residuals, edges, labels=labels, row_scale=margins.row_masses**-0.5)
    kept = problem.classical.take(slice(MAP_DIMENSIONS))
    scores = np.zeros((len(rows), len(kept)))
    scores[rows] = problem.scores(kept) * axis_signs(problem.scores(kept), labels)
    total = problem.classical.variances.sum()
    return by_dimension(scores, products), eigenvalue_table(kept.variances, total, 1.0)


CATATIS = replace(
    CA,
    name="catatis",
    title="CATATIS",
    description="A map of products and terms. Assessors who tick like the others count for more.",
    kinds=("cata",),
    views={
        **CA.views,
        "Overview": ("joint_map", "sparsity_path", "similarity", "dendrogram"),
        "Assessors": ("weights", "similarity"),
        **SPARSITY_VIEWS,
    },
    fit=catatis,
)
CLUSCATA = replace(
    CLUSTATIS,
    name="cluscata",
    title="CLUSCATA",
    description="Groups assessors who tick the same terms for the same products.",
    kinds=("cata",),
    options=CUTTING,
    views={**CLUSTATIS.views, "Overview": ("dendrogram", "similarity", "cluster_maps")},
    fit=cluscata,
    clusterer="cluscata",
)
