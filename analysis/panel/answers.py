"""Who gave which score, as labelled arrays. The rules of each kind of data work on these."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np

from analysis.core.arrays import Floats, Ints

Columns: TypeAlias = tuple[Floats, Ints, list[str]]  # a matrix, and each column's owner and name


@dataclass(frozen=True, eq=False)
class Answers:
    """Every assessor's table, side by side. Labels keep their order in the file."""

    kind: str
    products: tuple[str, ...]
    assessors: tuple[str, ...]
    attributes: tuple[str, ...]
    columns: Ints  # each column's position in `attributes`
    edges: Ints  # assessor k has columns edges[k]:edges[k + 1]
    scores: Floats = field(repr=False)  # replicates x products x columns; NaN where none was given
    levels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for array in (self.columns, self.edges, self.scores):
            array.flags.writeable = False

    @property
    def owners(self) -> Ints:
        """Each column's position in `assessors`."""
        return np.repeat(np.arange(len(self.assessors)), np.diff(self.edges))

    @cached_property
    def given(self) -> Floats:
        """Products x columns, averaged over the replicates that there are; NaN if there is none."""
        if len(self.scores) == 1:
            return self.scores[0]
        times = (~np.isnan(self.scores)).sum(axis=0)
        return np.where(times > 0, np.nansum(self.scores, axis=0) / np.maximum(times, 1), np.nan)
