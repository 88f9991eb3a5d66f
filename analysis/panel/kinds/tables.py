"""A single table with no assessors: measurements or counts, or the answers to a questionnaire."""

import numpy as np

from analysis.panel.kinds.kind import Kind

TABLE = Kind(
    "table",
    "One table of numbers",
    "pca",
    usual_for_counts="ca",
    map_for_liking="pca",
    has_assessors=False,
    has_attributes=True,
    gap_rule="each is the mean of its column",
)
CATEGORICAL = Kind(
    "categorical",
    "One table of categories",
    "mca",
    asks="group",
    has_assessors=False,
    has_attributes=True,
    has_levels=True,
    rows_are_people=True,
    fill=lambda table: np.nan_to_num(table.given, nan=len(table.levels)),
    gap_rule="they form a category of their own",
)
