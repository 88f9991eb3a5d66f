"""Canonical STATIS (Abdi et al. 2012, eq. 106 to 110)."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.correspondence import nearest
from analysis.core.decomposition import divide
from analysis.core.sparsity import Solution
from analysis.core.whitening import inverse_root
from analysis.errors import PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import by_dimension, index
from analysis.methods.frame.method import FactorModel, Method, Outcome
from analysis.methods.frame.papers import ABDI
from analysis.methods.steps.cross_product import cross_product_model
from analysis.methods.steps.facts import product_groups
from analysis.methods.steps.family import SIMILARITY, SPECIALIST
from analysis.methods.steps.grand_table import grand_table
from analysis.methods.variants.reweighted import shrinkage_note
from analysis.panel import Panel


def canostatis(panel: Panel, *, table_norm: str, similarity: str) -> FactorModel:
    """DISTATIS of each assessor's Mahalanobis distances between the groups of products."""
    products, table = index(panel.products, "product"), grand_table(panel, scale=True)
    groups, names, notes = product_groups(panel, products)
    if len(names) == len(products):
        raise PanelError(
            "Each product is alone in its group, so there is nothing to map against the variation "
            "within groups. Use fewer groups."
        )
    membership = (groups == np.arange(len(names))[:, None]) / np.bincount(groups)[:, None]
    means = membership @ table.matrix
    centre, within = means.mean(axis=0), table.matrix - means[groups]
    sides = (np.split(m, table.edges[1:-1], axis=1) for m in (table.matrix - centre, within))
    inner, shrunk = [], []
    for columns, residuals in zip(*sides, strict=True):
        # An attribute that varies between groups alone would set them infinitely far apart.
        floor = np.diag(1e-6 * columns.any(axis=0))
        root, shrinkage = inverse_root(np.vstack([residuals, floor]), len(products) - len(names))
        inner.append(columns @ root @ (membership @ columns @ root).T)
        shrunk.append(shrinkage)
    members = np.stack(inner)  # assessors x products x groups
    stack = membership @ members
    stack[np.abs(stack).max(axis=(1, 2)) < 1e-12] = 0
    if not stack.any():
        raise PanelError("No assessor tells the groups apart, so there is nothing to map.")
    model = cross_product_model(panel, stack, names, table_norm, similarity)
    compromise = model.weighting
    placed = np.tensordot(divide(compromise.shares, compromise.sizes), members, axes=1)

    def describe(solution: Solution, _scores: Floats) -> Outcome:
        own = placed @ solution.found.rows / np.sqrt(solution.found.variances)
        every = model.problem.classical
        positions = placed @ every.rows / np.sqrt(every.variances)
        assigned = nearest(positions, model.problem.scores(every))
        tables = {"member_scores": by_dimension(own, products)}
        return Outcome(tables, {"accuracy": float((assigned == groups).mean())})

    about = Outcome({"groups": pd.DataFrame({"group": names[groups]}, products)}, notes=notes)
    return model.describing(describe).adding(about | shrinkage_note(shrunk, "assessors"))


CANOSTATIS = Method(
    name="canostatis",
    title="CANOSTATIS",
    question=SPECIALIST,
    description="Choose it to see how well the panel tells groups of products apart.",
    kinds=("profile", "napping"),
    options=(
        options.SPARSITY,
        options.DIMENSIONS,
        options.TABLE_NORM.defaulting_to("first_eigenvalue"),
        SIMILARITY,
        *options.TESTED_SEARCH,
    ),
    views={
        "Overview": ("canonical_map", "weights", "eigenvalues"),
        "Assessors": ("partial_map", "assessor_contributions"),
    },
    fit=canostatis,
    citation=ABDI,
    sparse=True,
    tested=True,
)
