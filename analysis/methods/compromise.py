"""What STATIS, MFA and DISTATIS share once each has weighted its tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.core.decomposition import Problem, axis_signs, divide, group_sums, leading_vectors
from analysis.core.multitable import (
    consensus,
    correlations,
    flattened,
    statis_weights,
    table_sizes,
)
from analysis.core.sparsity import Solution
from analysis.kinds import WITH_ATTRIBUTES
from analysis.methods.grand_table import GrandTable, active_assessors, constant_notes
from analysis.methods.labelled import by_dimension, eigenvalue_table, index
from analysis.methods.method import FactorModel, Outcome, Tables
from analysis.panel import Panel

MAP_QUESTION = "How do the products differ?"
SPARSITY_VIEWS = {"Sparsity": ("loadings", "stability")}
VIEWS = {
    "Overview": ("map", "sparsity_path", "rv", "dendrogram"),
    "Products": ("map", "eigenvalues", "product_contributions"),
    "Attributes": ("correlations", "means"),
    "Assessors": ("agreement", "partial_map", "assessor_map", "assessor_contributions"),
    "Segments": ("cluster_maps", "members", "dendrogram", "homogeneity", "merges", "cluster_rv"),
    **SPARSITY_VIEWS,
}


@dataclass(frozen=True, eq=False)
class Compromise:
    """The sum over assessors of share x cross-product / size."""

    stack: Floats  # the cross-products as they were
    sizes: Floats
    shares: Floats
    weights: Floats  # as reported, summing to 1
    similarity: str = "rv"

    @property
    def normalised(self) -> Floats:
        return divide(self.stack, self.sizes[:, None, None])

    @property
    def matrix(self) -> Floats:
        return np.tensordot(divide(self.shares, self.sizes), self.stack, axes=1)


def statis_compromise(stack: Floats, table_norm: str, similarity: str) -> Compromise:
    """Weight each table by the first eigenvector of the similarities between tables."""
    sizes = table_sizes(stack, table_norm)
    tables = flattened(divide(stack, sizes[:, None, None]), unit=similarity == "rv")
    weights = statis_weights(tables)
    return Compromise(stack, sizes, weights, weights, similarity)


def agreement(panel: Panel, compromise: Compromise) -> Outcome:
    """The tables about assessors, which do not depend on sparsity."""
    active, notes = active_assessors(panel, compromise.stack)
    assessors = index(panel.assessors, "assessor")
    units = flattened(compromise.stack, unit=True)
    compared = (
        units if compromise.similarity == "rv" else flattened(compromise.normalised, unit=False)
    )
    values, vectors = leading_vectors(compared, 3)
    positions = vectors * np.sqrt(values)
    with_compromise = units @ flattened(compromise.matrix[None], unit=True)[0]
    tables = {
        "weights": pd.DataFrame({"weight": compromise.weights}, assessors),
        "rv": rv_table(units, assessors),
        "rv_with_compromise": pd.DataFrame({"rv": with_compromise}, assessors),
        "assessor_map": by_dimension(positions * axis_signs(positions, panel.assessors), assessors),
        "assessor_eigenvalues": eigenvalue_table(values, (compared**2).sum(), 1.0),
    }
    return Outcome(tables, {"homogeneity_percent": 100 * consensus(units)[0] / active.sum()}, notes)


def rv_table(units: Floats, labels: pd.Index) -> pd.DataFrame:
    return pd.DataFrame(np.clip(units @ units.T, -1, 1), labels, labels.rename(None), copy=False)


def partial_table(partial: Floats, panel: Panel, rows: pd.Index) -> pd.DataFrame:
    """Assessors x rows x dimensions as one table."""
    labels = [index(panel.assessors, "assessor"), rows]
    return by_dimension(partial.reshape(-1, partial.shape[2]), pd.MultiIndex.from_product(labels))


def grand_table_model(panel: Panel, table: GrandTable, compromise: Compromise) -> FactorModel:
    """Decompose the weighted grand table, whose cross-product is the compromise."""
    widths = np.diff(table.edges)
    shares = np.repeat(compromise.shares, widths)
    weighted = table.matrix * np.sqrt(divide(shares, np.repeat(compromise.sizes, widths)))
    means = panel.means() if panel.kind in WITH_ATTRIBUTES else None
    assessors, products = index(panel.assessors, "assessor"), index(panel.products, "product")
    own = divide(table.matrix, np.sqrt(np.repeat(compromise.sizes, widths)))

    def describe(solution: Solution, scores: Floats) -> Tables:
        vectors = solution.found.columns
        loadings = divide(vectors, np.sqrt(shares)[:, None])
        # The mean of the partial scores, weighted by the shares, is the compromise's.
        partial = group_sums(own.T[:, :, None] * loadings[:, None, :], table.edges)
        tables = {
            "loadings": by_dimension(loadings, table.columns),
            "correlations": by_dimension(correlations(table.matrix, scores), table.columns),
            "partial_scores": partial_table(partial * compromise.shares.sum(), panel, products),
            "assessor_contributions": by_dimension(group_sums(vectors**2, table.edges), assessors),
        }
        return tables if means is None else tables | attribute_tables(means, scores)

    fixed = agreement(panel, compromise)
    about = fixed.tables if means is None else fixed.tables | mean_tables(panel)
    outcome = Outcome(about, fixed.summary, (*fixed.notes, *constant_notes(panel, table)))
    problem = Problem(weighted, table.edges, labels=panel.products)
    return FactorModel(
        problem, products, table.columns, describe, outcome, 1 / len(products), assessors
    )


def mean_tables(panel: Panel) -> Tables:
    return {"means": panel.means(), "attribute_use": panel.users().to_frame("assessors")}


def attribute_tables(means: pd.DataFrame, scores: Floats) -> Tables:
    """How each attribute's product means follow each dimension."""
    along = correlations(means.to_numpy(), scores)
    return {"attribute_correlations": by_dimension(along, means.columns)}
