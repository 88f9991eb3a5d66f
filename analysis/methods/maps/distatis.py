"""DISTATIS (Yu et al. 2022, section 3.4)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.decomposition import divide
from analysis.core.sparsity import Solution
from analysis.methods.frame import options
from analysis.methods.frame.labelled import by_dimension, index
from analysis.methods.frame.method import FactorModel, Method, Tables
from analysis.methods.frame.papers import ABDI
from analysis.methods.steps import preparation
from analysis.methods.steps.compromise import MAP_QUESTION, VIEWS
from analysis.methods.steps.cross_product import cross_product_model
from analysis.methods.steps.grand_table import distance_stack
from analysis.methods.steps.preparation import Preparation, active_part, facts_table, named
from analysis.methods.steps.supplementary import placed_tables
from analysis.panel import Panel


def distatis(
    panel: Panel, *, table_norm: str, similarity: str, squared: bool, **aside: Any
) -> FactorModel:
    """STATIS of the cross-products that the assessors' distances imply."""
    how, outcome = named(panel, Preparation(**aside))
    active = active_part(panel, outcome.resolved)
    stack, products = distance_stack(active, squared=squared), index(active.products, "product")
    model = cross_product_model(active, stack, products, table_norm, similarity).adding(outcome)
    if not outcome.resolved:
        return model
    compromise = model.weighting
    # Everyone's cross-products with the active products, centred on those alone.
    inside, people = np.isin(panel.products, active.products), pd.Index(panel.assessors)
    centring = np.eye(len(inside)) - inside / inside.sum()
    whole = centring @ distance_stack(panel, squared=squared) @ centring[inside].T
    extra = index([name for name in panel.products if name in how.supplementary_rows], "product")
    own = whole[people.isin(active.assessors)][:, np.isin(panel.products, extra)]
    rows = np.tensordot(divide(compromise.shares, compromise.sizes), own, axes=1)
    names = people[people.isin(how.supplementary_tables)].tolist()
    tables = whole[people.isin(names)][:, inside]
    if len(names) < len(how.supplementary_tables):
        facts = facts_table(active, (), np.ones(len(products)), "A supplementary table")
        names, tables = [*names, preparation.FACTS], np.concatenate([tables, facts.stack])
    labels = pd.MultiIndex.from_product([index(names, "assessor"), products])

    def describe(solution: Solution, _scores: Floats) -> Tables:
        described, found = {}, solution.found
        if len(extra):
            placed = rows @ found.rows / np.sqrt(found.variances)
            described["supplementary_scores"] = by_dimension(placed, extra)
        if names:
            described |= placed_tables(tables, None, labels, compromise, model.fixed.tables, found)
        return described

    return model.describing(describe)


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
        replace(preparation.ROWS, kinds=None),
        preparation.TABLES,
        *options.TESTED_SEARCH,
    ),
    views=VIEWS,
    fit=distatis,
    citation=ABDI,
    sparse=True,
    tested=True,
)
