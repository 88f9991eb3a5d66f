"""CATATIS: STATIS for ticks, with ClustBlock's conventions.

Two assessors are alike by the cosine of their uncentred tables (Ochiai's coefficient).
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.decomposition import unit_length
from analysis.core.multitable import consensus
from analysis.errors import PanelError
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import FactorModel, Outcome
from analysis.methods.frame.papers import LLOBELL_CATA
from analysis.methods.frame.tables import Similarities
from analysis.methods.maps.correspondence import CA, counts_model
from analysis.methods.steps.compromise import SPARSITY_VIEWS
from analysis.methods.steps.count_table import counts_of
from analysis.methods.steps.differences import term_tests
from analysis.notes import Note, listing
from analysis.panel import Panel


def catatis(panel: Panel, **own: Any) -> FactorModel:
    """CA of a sum of the ticks in which those who agree with the others count for more."""
    units, notes = unit_tables(panel)
    (eigenvalue, vector), table = consensus(units), counts_of(panel)
    weights, assessors = vector / vector.sum(), index(panel.assessors, "assessor")
    compromise = (weights @ units).reshape(table.counts.shape)
    model = counts_model(panel, replace(table, counts=compromise), own, coded=False)[0]

    def about() -> Outcome:
        tables = {
            "weights": pd.DataFrame({"weight": weights}, assessors),
            "compromise": pd.DataFrame(compromise, table.rows, table.columns),
            "means": panel.means(),
            **term_tests(panel),
        }
        summary = {"homogeneity_percent": 100 * eigenvalue / units.any(axis=1).sum()}
        return model.fixed | Outcome(
            tables, summary, notes, alike={"similarity": Similarities(units, assessors)}
        )

    return replace(model, about=about)


def unit_tables(panel: Panel) -> tuple[Floats, tuple[Note, ...]]:
    """A row for each assessor: products x attributes, at unit length."""
    tables = np.zeros((len(panel.assessors), len(panel.attributes), len(panel.products)))
    tables[panel.owners, panel.columns] = panel.values.T
    flat = tables.swapaxes(1, 2).reshape(len(tables), -1)
    if not flat.any():
        raise PanelError("Nobody ticked anything, so there is nothing to map.")
    silent = np.array(panel.assessors)[~flat.any(axis=1)]
    note = Note(f"{listing(silent, 8)} ticked nothing, and so carried no weight.")
    return unit_length(flat, axis=1), (note,) * bool(len(silent))


CATATIS = replace(
    CA,
    name="catatis",
    title="CATATIS",
    description="A map of products and terms. Assessors who tick like the others count for more.",
    kinds=("cata",),
    views={
        **CA.views,
        "Overview": ("joint_map", "sparsity_path", "similarity", "dendrogram"),
        "Assessors": ("weights", "similarity"),
        **SPARSITY_VIEWS,
    },
    fit=catatis,
    citation=LLOBELL_CATA,
)
