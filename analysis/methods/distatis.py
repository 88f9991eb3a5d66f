"""DISTATIS (Yu et al. 2022, section 3.4)."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.core.decomposition import Problem, single_groups
from analysis.core.sparsity import Solution
from analysis.methods import options
from analysis.methods.compromise import (
    MAP_QUESTION,
    VIEWS,
    agreement,
    partial_table,
    statis_compromise,
)
from analysis.methods.grand_table import distance_stack
from analysis.methods.labelled import by_dimension, index
from analysis.methods.method import FactorModel, Method, Tables
from analysis.panel import Panel


def distatis(panel: Panel, *, table_norm: str, similarity: str, squared: bool) -> FactorModel:
    """STATIS of the cross-products that the assessors' distances imply."""
    stack = distance_stack(panel, squared=squared)
    compromise = statis_compromise(stack, table_norm, similarity)
    normalised, matrix = compromise.normalised, compromise.matrix
    products, assessors = index(panel.products, "product"), index(panel.assessors, "assessor")

    def describe(solution: Solution, scores: Floats) -> Tables:
        vectors, variances = solution.found.rows, solution.found.variances
        images = normalised @ vectors
        shares = compromise.shares[:, None] * (images * vectors).sum(axis=1) / variances
        partial = _sparse_images(images, solution, problem.order) if solution.sparsity else images
        return {
            "loadings": by_dimension(vectors, products),
            "partial_scores": partial_table(partial / np.sqrt(variances), panel),
            "assessor_contributions": by_dimension(shares, assessors),
        }

    fixed = agreement(panel, compromise)
    fixed = replace(fixed, notes=(*fixed.notes, *_curvature_notes(matrix)))
    problem = Problem(matrix, single_groups(len(products)), symmetric=True, labels=panel.products)
    return FactorModel(problem, products, products, describe, fixed, 1 / len(products))


def _sparse_images(images: Floats, solution: Solution, order: Ints) -> Floats:
    """Project each assessor's S_k p under the constraints that p itself met (eq. 59)."""
    from analysis.core.sparse import sparse_projections  # only sparse fits import Numba

    vectors, projected = solution.found.rows[order], np.zeros_like(images)
    for dimension, earlier in enumerate(solution.found.predecessors()):
        own = images[:, order, dimension]
        units = sparse_projections(own, vectors[:, earlier].T, solution.sparsity)
        projected[:, order, dimension] = units * (units * own).sum(axis=1, keepdims=True)
    return projected


def _curvature_notes(matrix: Floats) -> tuple[str, ...]:
    values = np.linalg.eigvalsh(matrix)
    share = -values[values < 0].sum() / np.abs(values).sum()
    note = (
        f"No map can show these distances exactly: {share:.0%} of the compromise lies in negative "
        "eigenvalues, which the percentages leave out."
    )
    return (note,) if share >= 0.005 else ()


DISTATIS = Method(
    name="distatis",
    title="DISTATIS",
    question=MAP_QUESTION,
    description="One map from sorts or distances. Assessors who agree with the others count more.",
    kinds=("sorting", "distances", "napping"),
    options=(
        options.SPARSITY,
        options.DIMENSIONS,
        options.TABLE_NORM.defaulting_to("first_eigenvalue"),
        options.SIMILARITY,
        options.SQUARED,
    ),
    views=VIEWS,
    fit=distatis,
    selects="product",
)
