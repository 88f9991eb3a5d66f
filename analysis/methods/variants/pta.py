"""X-STATIS, or partial triadic analysis (Abdi et al. 2012, eq. 100 to 102)."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.decomposition import Problem, divide, single_groups, unit_length
from analysis.core.multitable import Compromise, powered_weights, statis_weights, table_sizes
from analysis.core.sparsity import Solution
from analysis.errors import PanelError
from analysis.methods.frame.labelled import by_dimension, index
from analysis.methods.frame.method import FactorModel, Outcome, Tables
from analysis.methods.steps.compromise import (
    agreement,
    attribute_tables,
    mean_tables,
    partial_table,
)
from analysis.methods.steps.family import WEIGHTING, variant
from analysis.methods.steps.grand_table import constant_notes, shared_attributes, stacked
from analysis.methods.steps.preparation import Prepared
from analysis.methods.steps.supplementary import placed
from analysis.notes import Note, listing
from analysis.panel import Panel


def pta(study: Prepared, *, table_norm: str, similarity: str) -> FactorModel:
    """The weighted mean of the tables themselves, so an attribute must mean the same to all."""
    panel, stack, roots = study.panel, study.table.stack, study.mass_roots
    sizes = table_sizes(stack, table_norm, study.table.widths)
    tables, extra = (
        divide(stacked(matrix, panel), np.sqrt(sizes)[:, None, None])
        for matrix in (study.table.matrix, study.rows.to_numpy())
    )
    flat = tables.reshape(len(tables), -1)
    if similarity == "rv":
        flat = unit_length(flat, axis=1)
    weights = statis_weights(flat)
    matrix, rows = (np.tensordot(weights, part, axes=1) for part in (tables, extra))

    def combine(shares: Floats) -> Floats:
        means = np.tensordot(shares, tables, axes=1)
        return means @ means.swapaxes(1, 2)

    reweigh = partial(powered_weights, flat, 2)
    compromise = Compromise(stack, sizes, weights, weights, table_norm, "rv", reweigh, combine)
    means, assessors = panel.means(), index(panel.assessors, "assessor")
    own = {"compromise": pd.DataFrame(matrix / roots, means.index, means.columns)}
    opposed = assessors[(weights == 0) & flat.any(axis=1)]
    note = Note(
        f"{listing(opposed)} scored against the rest of the panel, and so carried no weight.",
        "Check for a reversed scale; STATIS does not mind one.",
    )
    notes = (*constant_notes(panel, study.table), *(note,) * bool(len(opposed)))
    fixed = agreement(panel, compromise) | study.outcome
    fixed |= Outcome(own | mean_tables(panel), notes=notes)

    def describe(solution: Solution, scores: Floats) -> Tables:
        found = solution.found
        seen = tables @ found.columns
        shares = weights[:, None] * (seen * found.rows).sum(axis=1) / np.sqrt(found.variances)
        return {
            "loadings": by_dimension(found.columns, means.columns),
            "partial_scores": partial_table(seen / roots, panel, means.index),
            "assessor_contributions": by_dimension(shares, assessors),
            **attribute_tables(means, scores, roots**2),
            **placed(study, compromise, fixed.tables, found, scores, rows),
        }

    edges = single_groups(matrix.shape[1])
    problem = Problem(matrix, edges, labels=panel.products, mass_roots=roots)
    labels = means.index, means.columns
    return FactorModel(
        problem, *labels, describe, fixed, 1 / len(means), means.columns, compromise=compromise
    )


def _fit(panel: Panel, **settings: Any) -> FactorModel:
    shared, notes = shared_attributes(panel, least=1)
    model = _ON_SHARED.fit(shared, **settings)
    assert isinstance(model, FactorModel)
    if not model.problem.matrix.any():
        raise PanelError("The assessors' scores cancel out, so there is nothing to map.")
    return model.adding(Outcome(notes=notes))


_ON_SHARED = variant(
    "pta",
    "X-STATIS (PTA)",
    "Choose it for a trained panel, in which every attribute means the same to everyone.",
    pta,
    WEIGHTING,
)
PTA = replace(_ON_SHARED, fit=_fit)
