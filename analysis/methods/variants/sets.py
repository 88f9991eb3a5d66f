"""Double STATIS (DO-ACT) and STATIS-4, for sets of assessors (Abdi et al. 2012, eq. 132 to 135)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import divide
from analysis.core.multitable import Compromise, flattened, statis_weights, table_sizes
from analysis.core.weighting import coupled_weights
from analysis.errors import PanelError
from analysis.methods.frame.labelled import index, numbered
from analysis.methods.frame.method import FactorModel, Outcome, Tables
from analysis.methods.frame.options import Option
from analysis.methods.frame.tables import Similarities
from analysis.methods.steps.cluster_tables import compromise_map, side_by_side
from analysis.methods.steps.compromise import VIEWS, grand_table_model
from analysis.methods.steps.facts import SEGMENT, assessor_classes, assessor_sets
from analysis.methods.steps.family import WEIGHTING, variant
from analysis.methods.steps.preparation import Prepared
from analysis.notes import Note, listing


def statis_4(
    study: Prepared, *, table_norm: str, similarity: str, sets: str, **picked: Any
) -> FactorModel:
    """A compromise for each set, made to resemble the others', and the compromise of those."""
    panel, stack = study.panel, study.table.stack
    owners, names, column = assessor_sets(panel, sets, list(picked.values()))
    if len(flat := names[np.bincount(owners, stack.any(axis=(1, 2))) == 0]):
        raise PanelError(f"Nobody in {listing(flat)} tells any products apart. Change the sets.")
    sizes = table_sizes(stack, table_norm, study.table.widths)
    normalised = divide(stack, sizes[:, None, None])
    weights, criterion = coupled_weights(flattened(normalised, unit=similarity == "rv"), owners)
    within = (owners == np.arange(len(names))[:, None]) * weights
    own = np.tensordot(within, normalised, axes=1)
    between = statis_weights(flattened(own, unit=True))
    compromise = Compromise(stack, sizes, between @ within, weights, table_norm, similarity)
    tables = _set_tables(study, own, owners, names, between)
    steps = numbered(len(criterion), "iteration")
    tables["iterations"] = pd.DataFrame({"criterion": criterion}, steps)
    notes = (Note(f"The sets of assessors are those of {column}."),) * bool(column and not sets)
    return grand_table_model(study, compromise).adding(Outcome(tables, {}, notes, {"sets": column}))


def do_act(study: Prepared, **settings: Any) -> FactorModel:
    """STATIS-4 of exactly two sets."""
    model = statis_4(study, **settings)
    if len(names := model.fixed.tables["set_weights"].index) != 2:
        raise PanelError(
            f"Double STATIS compares two sets of assessors, not {len(names)} ({listing(names)}). "
            "Pick the members of the first set, or use STATIS-4."
        )
    return model


def _set_tables(
    study: Prepared, own: Floats, owners: Ints, names: pd.Index, between: Floats
) -> Tables:
    products, assessors = index(study.panel.products, "product"), study.panel.assessors
    maps = [compromise_map(own, products, one, study.mass_roots) for one in np.eye(len(own))]
    scores, eigenvalues = side_by_side(maps, names)
    return {
        "sets": pd.DataFrame({"set": names[owners]}, index(assessors, "assessor")),
        "set_weights": pd.DataFrame({"size": np.bincount(owners), "weight": between}, names),
        "set_rv": Similarities(flattened(own, unit=True), names).table,
        "set_scores": scores,
        "set_eigenvalues": eigenvalues,
    }


SETS = Option(
    "sets",
    "Sets of assessors by",
    "name",
    "",
    "A column that describes the assessors, such as their country, or their Segment; by default "
    "the first column there is.",
    offers=lambda panel: list(dict.fromkeys([*assessor_classes(panel), SEGMENT])),
    assessor_fact=True,
    prominent=True,
)
FIRST = Option(
    "first_set",
    "Members of set 1",
    "names",
    (),
    "In place of a column. Those in no picked set form the last.",
    offers=lambda panel: panel.assessors,
    prominent=True,
)
LATER = (
    replace(FIRST, name="second_set", label="Members of set 2", needs="first_set"),
    replace(FIRST, name="third_set", label="Members of set 3", needs="second_set"),
)
DECLARED: dict[str, Any] = {
    "kinds": ("profile", "napping", "sorting"),
    "views": VIEWS | {"Overview": ("set_maps", "map", "set_rv")},
}
DO_ACT = variant(
    "do-act",
    "Double STATIS",
    "Choose it to compare two panels that assessed the same products (DO-ACT).",
    do_act,
    (SETS, FIRST, *WEIGHTING),
    **DECLARED,
)
STATIS_4 = variant(
    "statis-4",
    "STATIS-4",
    "Choose it to compare several panels, such as countries, and to map what they share.",
    statis_4,
    (SETS, FIRST, *LATER, *WEIGHTING),
    **DECLARED,
)
