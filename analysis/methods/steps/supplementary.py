"""Place supplementary products, attributes and tables on a map (Abdi et al. 2012, eq. 46 to 56)."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import Decomposition, divide
from analysis.core.multitable import Compromise, correlations, flattened, table_sizes
from analysis.methods.frame.labelled import by_dimension, index
from analysis.methods.frame.method import Tables
from analysis.methods.steps.preparation import Prepared


def placed(
    study: Prepared,
    compromise: Compromise,
    about: Tables,
    found: Decomposition,
    scores: Floats,
    rows: Floats,
) -> Tables:
    """`rows` are the supplementary products as rows of the matrix that was decomposed."""
    tables = {}
    if len(rows):
        tables["supplementary_scores"] = by_dimension(rows @ found.columns, study.rows.index)
    if study.columns.size:
        along = correlations(study.columns.to_numpy(), scores, study.mass_roots**2)
        tables["supplementary_correlations"] = by_dimension(along, study.columns.columns)
    if not study.tables:
        return tables
    stack = np.concatenate([table.stack for table in study.tables])
    widths = np.concatenate([np.diff(table.edges) for table in study.tables])
    columns = study.tables[0].columns.append([table.columns for table in study.tables[1:]])
    sizes = np.repeat(table_sizes(stack, compromise.table_norm, widths), widths)
    matrix = divide(np.hstack([table.matrix for table in study.tables]), np.sqrt(sizes))
    loadings = matrix.T @ found.rows / np.sqrt(found.variances)
    products, names = index(study.panel.products, "product"), columns.unique("assessor")
    tables["supplementary_loadings"] = by_dimension(loadings, columns)
    labels = pd.MultiIndex.from_product([names, products])
    return tables | placed_tables(stack, widths, labels, compromise, about, found, study.mass_roots)


def placed_tables(
    stack: Floats,
    widths: Ints | None,
    labels: pd.MultiIndex,
    compromise: Compromise,
    about: Tables,
    found: Decomposition,
    mass_roots: Floats | float = 1.0,
) -> Tables:
    """Their view of the products, their agreement, and their place among the assessors."""
    names, unit = labels.unique("assessor"), compromise.similarity == "rv"
    stack = divide(stack, table_sizes(stack, compromise.table_norm, widths)[:, None, None])
    partial = stack @ found.rows / np.sqrt(found.variances) * compromise.shares.sum() / mass_roots
    inner = flattened(stack, unit=unit) @ flattened(compromise.normalised, unit=unit).T
    others = about["assessor_map"].to_numpy()
    positions = inner @ others / (others**2).sum(axis=0)
    rv = flattened(stack, unit=True) @ flattened(compromise.matrix[None], unit=True)[0]
    agreement = pd.DataFrame({"rv": rv}, names)
    if np.allclose(others[:, 0], compromise.weights * others[:, 0].sum()):  # plain STATIS weights
        agreement["weight"] = positions[:, 0] / others[:, 0].sum()
    return {
        "supplementary_partial_scores": by_dimension(np.concatenate(partial), labels),
        "supplementary_agreement": agreement,
        "supplementary_assessor_map": by_dimension(positions, names),
    }
