"""STATIS of square matrices, whose compromise is decomposed as it is (Yu et al. 2022, 3.4)."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import Problem, single_groups
from analysis.core.multitable import statis_compromise
from analysis.core.sparsity import Solution
from analysis.methods.frame.labelled import by_dimension, index
from analysis.methods.frame.method import FactorModel, Outcome, Tables
from analysis.methods.steps.compromise import agreement, partial_table
from analysis.notes import Note
from analysis.panel import Panel


def cross_product_model(
    panel: Panel, stack: Floats, rows: pd.Index, table_norm: str, similarity: str
) -> FactorModel:
    compromise = statis_compromise(stack, table_norm, similarity)
    normalised, matrix = compromise.normalised, compromise.matrix
    assessors = index(panel.assessors, "assessor")

    def describe(solution: Solution, scores: Floats) -> Tables:
        vectors, variances = solution.found.rows, solution.found.variances
        images = normalised @ vectors
        shares = compromise.shares[:, None] * (images * vectors).sum(axis=1) / variances
        partial = _sparse_images(images, solution, problem.order) if solution.sparsity else images
        return {
            "loadings": by_dimension(vectors, rows),
            "partial_scores": partial_table(partial / np.sqrt(variances), panel, rows),
            "assessor_contributions": by_dimension(shares, assessors),
        }

    def fixed() -> Outcome:
        return agreement(panel, compromise) | Outcome(notes=_curvature_notes(matrix))

    problem = Problem(matrix, single_groups(len(rows)), symmetric=True, labels=rows.tolist())
    mass = 1 / len(rows)
    return FactorModel(problem, rows, rows, describe, fixed, mass, rows, compromise=compromise)


def _sparse_images(images: Floats, solution: Solution, order: Ints) -> Floats:
    """Project each assessor's S_k p under the constraints that p itself met (eq. 59)."""
    from analysis.core.sparse import sparse_projections  # only sparse fits import Numba

    vectors, projected = solution.found.rows[order], np.zeros_like(images)
    for dimension, earlier in enumerate(solution.found.predecessors()):
        own = images[:, order, dimension]
        units = sparse_projections(own, vectors[:, earlier].T, solution.sparsity)
        projected[:, order, dimension] = units * (units * own).sum(axis=1, keepdims=True)
    return projected


def _curvature_notes(matrix: Floats) -> tuple[Note, ...]:
    values = np.linalg.eigvalsh(matrix)
    share = -values[values < 0].sum() / np.abs(values).sum()
    note = Note(
        f"No map can show these matrices exactly: {share:.0%} of the compromise lies in negative "
        "eigenvalues, which the percentages leave out."
    )
    return (note,) if share >= 0.005 else ()
