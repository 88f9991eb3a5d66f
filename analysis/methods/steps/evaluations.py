"""A temporal study's spells as arrays: on the chosen clock, and only of what is not left out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.errors import MissingInputError
from analysis.panel import Panel
from analysis.panel.course import LEVELS, Course

WHOLE = 100  # of an evaluation, in standardised time


@dataclass(frozen=True, eq=False)
class Evaluations:
    product: Ints  # for each evaluation, as positions in the panel
    assessor: Ints
    spells: pd.DataFrame  # evaluation, attribute, start, stop and level; an open stop is infinite
    moments: Floats
    attributes: int

    def curves(self) -> Floats:
        """Products x attributes x moments: the mean level, which for ticks is a share."""
        own, counts = self.spells, np.bincount(self.product)
        steps = np.zeros((len(counts), self.attributes, len(self.moments) + 1))
        series = self.product[own["evaluation"]], own["attribute"].to_numpy()
        for end, sign in (("start", 1), ("stop", -1)):
            at = np.searchsorted(self.moments, own[end].to_numpy() - 1e-9)
            np.add.at(steps, (*series, at), sign * own["level"].to_numpy())
        return steps.cumsum(axis=2)[:, :, :-1].round(10) / counts[:, None, None] + 0.0

    def totals(self, edges: Floats) -> Floats:
        """Evaluations x attributes x edges: for how long it had been on by then."""
        start, stop, level = self.spells[["start", "stop", "level"]].to_numpy().T
        series = self.spells["evaluation"] * self.attributes + self.spells["attribute"]
        size = len(self.product) * self.attributes
        each = [
            np.bincount(series, level * (edge.clip(start, stop) - start), size) for edge in edges
        ]
        return np.stack(each, axis=1, dtype=float).reshape(len(self.product), self.attributes, -1)


def course_of(panel: Panel) -> Course:
    if panel.extras.course is None:
        raise MissingInputError("This needs the times at which each sensation was on.")
    return panel.extras.course


def evaluations(panel: Panel, *, standardised: bool) -> Evaluations:
    course = course_of(panel)
    spells = course.spells.assign(stop=course.spells["stop"].fillna(np.inf))
    spells = spells[spells["stop"] > spells["start"]]
    spells = _standardised(spells, course.moments[-1]) if standardised else spells
    made = np.logical_or.reduceat(~np.isnan(panel.scores), panel.edges[:-1], axis=2)
    assessor, product, turn = np.nonzero(made.T)
    names = np.array(panel.assessors)[assessor], np.array(panel.products)[product], turn + 1
    own = spells.reset_index(drop=True).assign(
        evaluation=pd.MultiIndex.from_arrays(names).get_indexer(
            spells.droplevel("attribute").index
        ),
        attribute=pd.Index(panel.attributes).get_indexer(spells.index.get_level_values(-1)),
    )
    own = own[(own["evaluation"] >= 0) & (own["attribute"] >= 0)]
    moments = np.arange(WHOLE + 1.0) if standardised else np.array(course.moments)
    return Evaluations(product, assessor, own, moments, len(panel.attributes))


def _standardised(spells: pd.DataFrame, last: float) -> pd.DataFrame:
    """From each evaluation's first click to its last moment, as in Lenfant et al. (2009)."""
    closed = spells.assign(stop=spells["stop"].clip(upper=last))
    each = closed.groupby(level=list(LEVELS[:3]), sort=False)
    first, end = each["start"].transform("min"), each["stop"].transform("max")
    length = (end - first).replace(0, np.inf)
    start, stop = (WHOLE * (closed[side] - first) / length for side in ("start", "stop"))
    return closed.assign(start=start, stop=stop.where(closed["stop"] < end, np.inf))
