"""Principal component analysis of the product means."""

import numpy as np
from numpy.random import Generator

from analysis.core.arrays import Floats
from analysis.core.decomposition import Problem, single_groups
from analysis.core.multitable import centred
from analysis.core.sparsity import Solution
from analysis.errors import PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import by_dimension
from analysis.methods.frame.method import FactorModel, Method, Outcome, Tables
from analysis.methods.steps import compromise, map_tests
from analysis.notes import Note, listing
from analysis.panel import Panel


def pca(panel: Panel, *, scale: bool) -> FactorModel:
    """Average over assessors and replicates, then centre and decompose."""
    means = panel.means()
    matrix = centred(means.to_numpy(), scale=scale)
    if not matrix.any():
        raise PanelError("Every product has the same means, so there is nothing to map.")

    def describe(solution: Solution, scores: Floats) -> Tables:
        loadings = solution.found.columns
        return compromise.attribute_tables(means, scores) | {
            "loadings": by_dimension(loadings, means.columns),
            "attribute_contributions": by_dimension(loadings**2, means.columns),
        }

    def test(_dimensions: int, resamples: int, random: Generator) -> Outcome:
        if panel.rules.has_assessors:
            return map_tests.of_means(panel, 1, resamples, random, profiles=False)
        return map_tests.of_columns(matrix, np.arange(matrix.shape[1]), resamples, random)

    flat = means.columns[~np.any(matrix, axis=0)]
    note = Note(f"Every product has the same mean for {listing(flat)}; that carries no weight.")
    rare = means.columns[panel.users() < len(panel.assessors) / 2]
    warning = Note(
        f"Fewer than half the assessors used {listing(rare)}, yet PCA counts those means like any "
        "other.",
        "STATIS and MFA are made for assessors with different attributes.",
    )
    notes = (note,) * bool(len(flat)) + (warning,) * bool(len(rare))
    fixed = Outcome(compromise.mean_tables(panel), notes=notes)
    problem = Problem(matrix, single_groups(matrix.shape[1]), labels=panel.products)
    mass = 1 / len(means)
    labels = means.index, means.columns
    return FactorModel(problem, *labels, describe, fixed, mass, means.columns, test=test)


PCA = Method(
    name="pca",
    title="PCA",
    question=compromise.MAP_QUESTION,
    description="A map of the product means. It does not show how assessors differ.",
    kinds=("profile", "cata", "table"),
    options=(
        options.SPARSITY,
        options.DIMENSIONS,
        options.ROW_SPARSITY,
        options.SCALE,
        *options.SEARCH,
    ),
    views={
        "Overview": ("means_map", "sparsity_path", "eigenvalues", "correlations"),
        "Products": ("means_map", "pairs", "product_contributions"),
        "Attributes": ("correlations", "means"),
        **compromise.SPARSITY_VIEWS,
    },
    fit=pca,
    sparse=True,
)
