"""Generalised Procrustes analysis, with FactoMineR's conventions."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core import procrustes
from analysis.core.decomposition import Problem, axis_signs, divide, single_groups
from analysis.core.multitable import Compromise
from analysis.methods.frame import options
from analysis.methods.frame.labelled import by_dimension, eigenvalue_table, index
from analysis.methods.frame.method import Method, Outcome
from analysis.methods.frame.options import Option
from analysis.methods.frame.papers import ABDI
from analysis.methods.steps.compromise import (
    MAP_QUESTION,
    SEGMENT_VIEWS,
    agreement,
    attribute_tables,
    mean_tables,
    partial_table,
)
from analysis.methods.steps.factor import CLASSICAL_DIMENSIONS
from analysis.methods.steps.grand_table import constant_notes, grand_table
from analysis.panel import Panel

MOST_PAIRED = 200  # assessors; each pair of them takes a decomposition


def gpa(panel: Panel, *, scale: bool, scaling: bool, dimensions: int) -> Outcome:
    """Rotate, reflect and resize every assessor's table to fit the mean of them all."""
    table, products = grand_table(panel, scale=scale), index(panel.products, "product")
    active, assessors = np.asarray(table.stack.any(axis=(1, 2))), index(panel.assessors, "assessor")
    own, factors = procrustes.generalised(table.stack[active], scaling=scaling)
    consensus, residuals = own.mean(axis=0), (own - own.mean(axis=0)) ** 2 * 100 / len(own)
    problem = Problem(consensus, single_groups(consensus.shape[1]), labels=panel.products)
    every = problem.classical
    kept = every.take(slice(dimensions))
    axes = kept.columns * axis_signs(problem.scores(kept), panel.products)
    scores, partial = consensus @ axes, np.zeros((len(active), len(products), len(kept)))
    partial[active] = own @ axes
    # Those who fit badly are shrunk, so a residual says little unless it is set against their size.
    cosines = (own * consensus).sum(axis=(1, 2)) / np.linalg.norm(consensus)
    misfit = 100 * (1 - divide(cosines**2, (own**2).sum(axis=(1, 2))))
    fits = {"scaling": factors, "residual_percent": residuals.sum(axis=(1, 2))}
    fits["misfit_percent"] = misfit.clip(0)
    # Percentages are of everything that the assessors said, of which the consensus is a part.
    tables = {
        "scores": by_dimension(scores, products),
        "eigenvalues": eigenvalue_table(kept.variances, 1.0, 1 / len(products)),
        "all_eigenvalues": eigenvalue_table(every.variances, 1.0, 1 / len(products)),
        "partial_scores": partial_table(partial, panel, products),
        "assessor_fit": pd.DataFrame(fits, assessors[active]),
        "product_fit": pd.DataFrame({"residual_percent": residuals.sum(axis=(0, 2))}, products),
    }
    if len(own) <= MOST_PAIRED:
        names = assessors[active]
        alike = pd.DataFrame(procrustes.similarities(own), names, names.rename(None))
        tables["procrustes_similarity"] = alike
    if panel.rules.has_attributes:
        tables |= mean_tables(panel) | attribute_tables(panel.means(), scores)
    equal, matrix = active / active.sum(), consensus @ consensus.T
    compromise = Compromise(
        table.stack, active * 1.0, equal, equal, "none", combine=lambda _: matrix[None]
    )
    summary = {"consensus_percent": 100 * float(every.variances.sum())}
    found = Outcome(tables, summary, constant_notes(panel, table), {"dimensions": len(kept)})
    return agreement(panel, compromise) | found


GPA = Method(
    name="gpa",
    title="GPA",
    question=MAP_QUESTION,
    description="Generalised Procrustes analysis: turns and resizes each assessor's own picture to "
    "fit the others'. For free-choice profiles and napping.",
    kinds=("profile", "napping"),
    options=(
        replace(
            options.DIMENSIONS, default=CLASSICAL_DIMENSIONS, help="How many to keep.", auto=False
        ),
        options.SCALE,
        Option(
            "scaling",
            "Resize each assessor",
            "switch",
            True,
            "Allow for how much of the scale, or of the sheet, each one uses.",
        ),
    ),
    views={
        "Overview": ("consensus_map", "residuals", "rv", "dendrogram"),
        "Products": ("consensus_map", "eigenvalues"),
        "Attributes": ("correlations",),
        "Assessors": ("residuals", "agreement", "partial_map", "assessor_map"),
        "Segments": SEGMENT_VIEWS,
    },
    fit=gpa,
    citation=ABDI,
)
