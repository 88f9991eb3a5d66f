"""Sorting tasks: one column an assessor, which holds each product's group."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.core import gaps
from analysis.core.arrays import Floats
from analysis.notes import Note, listing
from analysis.panel.answers import Answers, Columns
from analysis.panel.kinds.kind import Kind, Rounds


def _indicators(sorts: Answers, groups: Floats) -> Columns:
    """A column for each group, as in Llobell and Qannari (2020)."""
    product, owner = np.nonzero(~np.isnan(groups))
    names = [*sorts.levels, *(f"{product} alone" for product in sorts.products)]
    keys = owner * len(names) + groups[product, owner].astype(int)
    column, distinct = pd.factorize(keys)
    matrix = np.zeros((len(groups), len(distinct)))
    matrix[product, column] = 1
    owners, levels = np.divmod(distinct, len(names))
    return matrix / np.sqrt(matrix.mean(axis=0)), owners, [names[at] for at in levels]


def _all_alone(sorts: Answers) -> Iterator[Note]:
    ordered = np.sort(sorts.scores[0], axis=0)
    alone = ~np.any(np.diff(ordered, axis=0) == 0, axis=0) & ~np.isnan(ordered[1])
    if alone.any() and len(sorts.products) > 2:
        names = listing(np.array(sorts.assessors)[alone])
        yield Note(f"{names} put every product alone, which says nothing of which are alike.")


SORTING = Kind(
    "sorting",
    "Sorting task",
    "distatis",
    asks="group",
    map_for_liking="distatis",
    has_levels=True,
    groups=True,
    rounds=Rounds(
        lambda sorts, groups: gaps.filled_groups(groups.T, len(sorts.levels)).T,
        _indicators,
        lambda apart: 1.0 * (apart == 0),
    ),
    gap_rule="each went into the group that the other sorters most often put it with",
    unit="grouping",
    oddities=_all_alone,
)
