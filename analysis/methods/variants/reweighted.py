"""The variants that change only STATIS's weights (Abdi et al. 2012, doi:10.1002/wics.198)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.decomposition import divide, group_sums
from analysis.core.multitable import Compromise, cross_products, statis_compromise, table_sizes
from analysis.core.weighting import anisotropic_weights
from analysis.core.whitening import inverse_root
from analysis.methods.frame.method import FactorModel, Outcome, noted
from analysis.methods.frame.options import Option
from analysis.methods.maps.statis import statis
from analysis.methods.steps.compromise import VIEWS, grand_table_model
from analysis.methods.steps.facts import fact_names
from analysis.methods.steps.family import SCALE, TABLE_NORM, WEIGHTING, variant
from analysis.methods.steps.preparation import FACTS, Prepared, facts_table
from analysis.notes import Note, listing


def anisostatis(study: Prepared, *, table_norm: str, criterion: int) -> FactorModel:
    """A weight for each of each assessor's attributes; an assessor's weight is their sum."""
    table = study.table
    sizes = table_sizes(table.stack, table_norm, table.widths)
    columns = divide(table.matrix, np.sqrt(np.repeat(sizes, table.widths)))
    each = anisotropic_weights(columns, table.edges, criterion)
    shares = group_sums(each, table.edges)
    own = cross_products(columns * np.sqrt(each), table.edges)

    def combine(drawn: Floats) -> Floats:
        return np.tensordot(divide(drawn, shares), own, axes=1)

    compromise = Compromise(table.stack, sizes, shares, shares, table_norm, combine=combine)
    weights = Outcome({"column_weights": pd.DataFrame({"weight": each}, table.columns)})
    return grand_table_model(study, compromise, each).adding(weights)


def k1_statis(
    study: Prepared, *, table_norm: str, similarity: str, external: tuple[str, ...]
) -> FactorModel:
    """Weight the assessors by what they share, seen through an external table (eq. 123 to 128)."""
    facts = facts_table(study.panel, external, study.mass_roots[:, 0] ** 2, "(K+1)-STATIS")
    stack, widths, h = study.table.stack, study.table.widths, facts.matrix
    compromise = statis_compromise(
        stack, table_norm, similarity, widths, compared=lambda s: h.T @ s @ h
    )
    names = tuple(facts.columns.get_level_values("attribute"))
    columns = pd.DataFrame(h / study.mass_roots, list(study.panel.products), list(names))
    shown = pd.concat([study.columns.drop(columns=list(names), errors="ignore"), columns], axis=1)
    tables = [facts, *(table for table in study.tables if table.columns[0][0] != FACTS)]
    study = replace(study, tables=tables, columns=shown.rename_axis(columns="attribute"))
    note = Note(f"The external table is {listing(names, 12)}, standardised.")
    outcome = Outcome({}, {}, (note,), {"external": names})
    return grand_table_model(study, compromise).adding(outcome)


def sum_pca(study: Prepared, *, table_norm: str) -> FactorModel:
    """Equal weights on tables of equal total variance."""
    stack = study.table.stack
    sizes, active = table_sizes(stack, table_norm, study.table.widths), stack.any(axis=(1, 2))
    shares = active / active.sum()
    return grand_table_model(study, Compromise(stack, sizes, shares, shares, table_norm))


def gcca(study: Prepared) -> FactorModel:
    """Equal weights on whitened tables (eq. 138): an eigenvalue is a mean squared correlation."""
    count, shrunk = len(study.panel.products), []

    def whitening(columns: Floats) -> Floats:
        # A table that spans every direction fits any map perfectly, and so would choose none.
        root, shrinkage = inverse_root(columns, count, spare=2)
        shrunk.append(shrinkage)
        return root

    model = sum_pca(study.transformed(whitening), table_norm="none")
    return model.adding(shrinkage_note(shrunk[: len(study.panel.assessors)], "assessors"))


def shrinkage_note(shrinkages: list[float], tables: str) -> Outcome:
    used = [shrinkage for shrinkage in shrinkages if shrinkage]
    if not used:
        return Outcome()
    note = Note(
        f"For {len(used):,} of {len(shrinkages):,} {tables} there are too few products to invert "
        f"the attributes' covariances, which were therefore shrunk (Ledoit-Wolf, by "
        f"{np.mean(used):.0%} on average)."
    )
    return noted(note)


POWER_STATIS = variant(
    "power-statis",
    "Power-STATIS",
    "Choose it to set how strongly agreement is rewarded: an exponent of 1 is gentler than STATIS.",
    statis,
    (
        Option(
            "exponent",
            "Exponent",
            "number",
            1.0,
            "2 is STATIS. Higher values favour those who agree most.",
            most=10,
            prominent=True,
        ),
        *WEIGHTING,
    ),
    kinds=("profile", "napping"),
)
ANISOSTATIS = variant(
    "anisostatis",
    "ANISOSTATIS",
    "Choose it when assessors are good at some attributes and poor at others: each gets a weight.",
    anisostatis,
    (
        Option(
            "criterion",
            "Criterion",
            "count",
            1,
            "What the weights maximise: 1, the compromise's variance; 2, its squared similarity to "
            "the assessors; 3, its similarity to them.",
            least=1,
            most=3,
            prominent=True,
        ),
        SCALE,
        TABLE_NORM,
    ),
    views=VIEWS | {"Attributes": ("column_weights", *VIEWS["Attributes"])},
)
K1_STATIS = variant(
    "k1-statis",
    "(K+1)-STATIS",
    "Choose it to favour the assessors who follow measurements of the products, such as chemistry.",
    k1_statis,
    (
        Option(
            "external",
            "External table",
            "names",
            (),
            "The product facts that form it; by default all those that are numbers.",
            offers=lambda panel: fact_names(panel, numeric=True),
            prominent=True,
        ),
        *WEIGHTING,
    ),
    kinds=("profile", "napping"),
    views=VIEWS | {"Overview": ("map", "external_map", "weights", "correlations")},
)
GCCA = variant(
    "gcca",
    "GCCA",
    "Choose it to find the directions that all assessors share, however faint each finds them.",
    gcca,
    (SCALE,),
    kinds=("profile", "napping"),
)
SUM_PCA = variant(
    "sum-pca",
    "SUM-PCA",
    "Choose it as a baseline: every assessor has the same total variance and the same weight.",
    sum_pca,
    (SCALE, TABLE_NORM),
    kinds=("profile", "napping"),
)
