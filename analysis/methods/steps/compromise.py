"""What STATIS, MFA and DISTATIS share once each has weighted its tables."""

from functools import cache

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats
from analysis.core.decomposition import Problem, axis_signs, divide, group_sums, leading_vectors
from analysis.core.multitable import (
    Compromise,
    correlations,
    deviations,
    flattened,
    group_products,
    table_sizes,
    unit_columns,
)
from analysis.core.sparsity import Solution
from analysis.methods.frame.labelled import by_dimension, eigenvalue_table, index
from analysis.methods.frame.method import FactorModel, Outcome, Tables
from analysis.methods.frame.tables import Similarities
from analysis.methods.steps.grand_table import (
    active_assessors,
    constant_notes,
    sorted_codes,
    two_levels,
)
from analysis.methods.steps.preparation import Prepared
from analysis.methods.steps.supplementary import placed
from analysis.panel import Panel

AT_A_TIME = 4000  # columns; copies of all of them can take hundreds of megabytes
MAP_QUESTION = "How do the products differ?"
SPARSITY_VIEWS = {"Sparsity": ("loadings", "stability")}
ASSESSOR_VIEWS = ("agreement", "partial_map", "assessor_map", "assessor_contributions", "weights")
SEGMENT_VIEWS = (
    "segment_differences",
    "segment_liking",
    "merges",
    "dendrogram",
    "segment_traits",
    "cluster_stability",
    "cluster_maps",
    "members",
    "homogeneity",
    "cluster_rv",
)
VIEWS = {
    "Overview": ("map", "sparsity_path", "rv", "dendrogram"),
    "Products": ("map", "pairs", "eigenvalues", "product_contributions"),
    "Attributes": ("correlations", "means", "attribute_ratios"),
    "Assessors": ASSESSOR_VIEWS,
    "Segments": SEGMENT_VIEWS,
    **SPARSITY_VIEWS,
}


def agreement(panel: Panel, compromise: Compromise) -> Outcome:
    """The tables about assessors, which do not depend on sparsity."""
    active, notes = active_assessors(panel, compromise.stack)
    assessors = index(panel.assessors, "assessor")
    units = compromise.units
    by_rv = compromise.similarity == "rv"
    compared = units if by_rv else flattened(compromise.stack, unit=False, sizes=compromise.sizes)
    values, vectors = leading_vectors(compared, 3)
    positions = vectors * np.sqrt(values)
    with_compromise = units @ flattened(compromise.matrix[None], unit=True)[0]
    tables = {
        "weights": pd.DataFrame({"weight": compromise.weights}, assessors),
        "rv_with_compromise": pd.DataFrame({"rv": with_compromise}, assessors),
        "assessor_map": by_dimension(positions * axis_signs(positions, panel.assessors), assessors),
        "assessor_eigenvalues": eigenvalue_table(values, float(np.vdot(compared, compared)), 1.0),
    }
    shared = values[0] if by_rv else leading_vectors(units, 1)[0][0]
    summary = {"homogeneity_percent": 100 * shared / active.sum()}
    summary |= _chance_rv(compromise.stack, active)
    return Outcome(tables, summary, notes, alike={"rv": Similarities(units, assessors)})


def _chance_rv(stack: Floats, active: Bools) -> dict[str, float]:
    """The mean RV of two assessors, if each one's products were shuffled."""
    traces = table_sizes(stack, "inertia")[active] / table_sizes(stack, "rv")[active]
    pairs = len(traces) * (len(traces) - 1) * (stack.shape[1] - 1)
    return {"chance_rv": (traces.sum() ** 2 - (traces**2).sum()) / pairs} if pairs else {}


def partial_table(partial: Floats, panel: Panel, rows: pd.Index) -> pd.DataFrame:
    """Assessors x rows x dimensions as one table."""
    (people, who), (names, what) = sorted_codes(panel.assessors), sorted_codes(rows.tolist())
    labels = two_levels(
        [pd.Index(people, dtype=object), pd.Index(names, dtype=rows.dtype)],
        [np.repeat(who, len(what)), np.tile(what, len(who))],
        ["assessor", rows.name],
    )
    return by_dimension(partial.reshape(-1, partial.shape[2]), labels)


def grand_table_model(
    study: Prepared, compromise: Compromise, column_shares: Floats | None = None
) -> FactorModel:
    """Decompose the weighted grand table, whose cross-product is the compromise."""
    panel, table, roots = study.panel, study.table, study.mass_roots
    shares, sizes = (
        np.repeat(each, table.widths) for each in (compromise.shares, compromise.sizes)
    )
    within = 1.0 if column_shares is None else divide(column_shares, shares)
    factors = np.sqrt(divide(shares * within, sizes))
    named = panel.rules.has_attributes
    assessors, products = index(panel.assessors, "assessor"), index(panel.products, "product")
    equalising = within * divide(np.ones(len(sizes)), np.sqrt(sizes))

    @cache
    def spreads() -> Floats:
        parts = np.array_split(table.matrix, -(-table.matrix.shape[1] // AT_A_TIME), axis=1)
        lengths = [np.linalg.norm(deviations(part / roots, roots**2), axis=0) for part in parts]
        return np.concatenate(lengths)[:, None]

    @cache
    def fixed() -> Outcome:
        own = Outcome(mean_tables(panel) if named else {}, {}, constant_notes(panel, table))
        return agreement(panel, compromise) | own | study.outcome

    def describe(solution: Solution, scores: Floats) -> Tables:
        found, rows = solution.found, study.rows.to_numpy() * factors
        loadings = divide(found.columns, np.sqrt(shares * within)[:, None])
        # The mean of the partial scores, weighted by the shares, is the compromise's.
        partial = group_products(table.matrix, loadings.T * equalising, table.edges) / roots
        along = divide(table.matrix.T @ unit_columns(scores, roots**2), spreads())
        parts = group_sums(found.columns**2, table.edges)
        tables = {
            "loadings": by_dimension(loadings, table.columns),
            "correlations": by_dimension(along, table.columns),
            "partial_scores": partial_table(partial * compromise.shares.sum(), panel, products),
            "assessor_contributions": by_dimension(parts, assessors),
            **placed(study, compromise, fixed().tables, found, scores, rows),
        }
        return tables | (
            attribute_tables(fixed().tables["means"], scores, roots**2) if named else {}
        )

    problem = Problem(table.matrix * factors, table.edges, labels=panel.products, mass_roots=roots)
    labels = products, table.columns
    mass = 1 / len(products)
    return FactorModel(problem, *labels, describe, fixed, mass, assessors, compromise=compromise)


def mean_tables(panel: Panel) -> Tables:
    return {"means": panel.means(), "attribute_use": panel.users().to_frame("assessors")}


def attribute_tables(means: pd.DataFrame, scores: Floats, masses: Floats | float = 1.0) -> Tables:
    """How each attribute's product means follow each dimension."""
    along = correlations(means.to_numpy(), scores, masses)
    return {"attribute_correlations": by_dimension(along, means.columns)}
