"""Distinct segments, differences by degrees, or noise: the tests for each kind of data."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Bools, Floats
from analysis.core.clustering.prediction import Gain, distance_gain, score_gain
from analysis.core.clustering.segment_tests import (
    FEWEST,
    clumps_test,
    lumps_test,
    shapes_of,
    sorts_test,
)
from analysis.core.decomposition import divide
from analysis.core.gaps import usual_and_levels
from analysis.core.statistics.permutation import LEVEL
from analysis.methods.frame.method import Outcome
from analysis.methods.steps.grand_table import given_distances, without_estimates
from analysis.notes import Note, Topic
from analysis.panel import Panel

UNTESTABLE = Note(
    f"The test for segments needs {FEWEST} assessors who each had 3 products, so the panel is not "
    "divided unless a number of clusters is asked for.",
    topic=Topic.UNTESTED,
)


def verdict(
    panel: Panel,
    active: Bools,
    stack_of: Callable[[Panel], Floats] | None,
    *,
    suggested: int,
    resamples: int,
    random: Generator,
    scale: bool = False,
    of_products: bool = True,
) -> Outcome:
    """`stack_of` gives the cross-products that are clustered; `suggested` is the tree's number."""
    met, by_scores = panel.met[active], panel.rules.hedonic or panel.rules.ticks
    if (met.sum(axis=1) >= 3).sum() < FEWEST:
        return Outcome(summary={"recommended_clusters": 1}, notes=(UNTESTABLE,))
    with progress.stage(0, 0.5):
        gain = _gain(panel, active, random, scale=scale) if of_products else None
    helps = gain if gain and gain.p <= LEVEL else None
    with progress.stage(0.5, 1):
        if by_scores or stack_of is None:  # their tables are compared as they are
            rows = _rows(panel, active)
            p = lumps_test(*rows, met, resamples, random)
            p = min(p, clumps_test(*rows, met, helps.likeliest, resamples, random)) if helps else p
        elif panel.rules.groups and len(panel.scores) == 1:
            p = sorts_test(stack_of(without_estimates(panel))[active], met, resamples, random)
        else:
            stack = stack_of(without_estimates(panel))[active]
            shapes = shapes_of(stack, met if of_products else np.ones(stack.shape[:2], bool))
            p = lumps_test(*shapes, met, resamples, random)
    if p <= LEVEL:
        count = helps.likeliest if helps else max(suggested, 2)
    else:
        count = helps.fewest if helps else 1
    summary = {"recommended_clusters": count, "clusters_p": p}
    if gain:
        percent = gain.percents.get(count, max(gain.percents.values()))
        summary |= {"segment_gain_percent": percent, "segment_gain_p": gain.p}
    return Outcome(summary=summary)


def _gain(panel: Panel, active: Bools, random: Generator, *, scale: bool) -> Gain | None:
    if not panel.has_common_scores:
        return distance_gain(given_distances(panel)[active], random, sorts=panel.rules.groups)
    scores = panel.cube[active]
    if scale:
        scores = scores / np.where((spread := np.nanstd(panel.cube, axis=(0, 1))) > 0, spread, 1)
    return score_gain(scores, random, by_shape=not (panel.rules.hedonic or panel.rules.ticks))


def _rows(panel: Panel, active: Bools) -> tuple[Floats, Floats]:
    """A row an assessor, and the directions along which a difference is no segment."""
    scores = panel.cube[active].reshape(active.sum(), -1)
    usual, known = usual_and_levels(panel.cube[active])[0].ravel(), 1.0 * ~np.isnan(scores)
    if panel.rules.hedonic:
        return np.nan_to_num(scores - usual), known[:, None]
    units = divide(np.nan_to_num(scores), np.sqrt(np.nansum(scores**2, axis=1, keepdims=True)))
    return units, np.stack([known, usual * known], axis=1)
