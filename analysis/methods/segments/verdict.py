"""Distinct segments, differences by degrees, or noise: the tests for each kind of data."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Bools, Floats
from analysis.core.clustering.prediction import FEWEST_PEOPLE, Gain, distance_gain, score_gain
from analysis.core.clustering.segment_tests import (
    FEWEST,
    FEWEST_FOR_VALLEY,
    clumps_test,
    lumps_test,
    shapes_of,
    sorts_test,
    valley_test,
)
from analysis.core.decomposition import unit_length
from analysis.core.gaps import known_mean, usual_and_levels
from analysis.core.statistics.testing import level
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
    resamples: int,
    random: Generator,
    *,
    scale: bool = False,
    of_products: bool = True,
) -> Outcome:
    """`stack_of` gives the cross-products that are clustered; without it, the scores are.

    Distinct segments that predict nothing get no `recommended_clusters`: that is left to the tree.
    """
    if ((met := panel.met[active]).sum(axis=1) >= 3).sum() < FEWEST:
        return Outcome(summary={"recommended_clusters": 1}, notes=(UNTESTABLE,))
    with progress.stage(0, 0.5):
        gain = _gain(panel, active, random, scale, stack_of is not None) if of_products else None
    helps = gain if gain and gain.p <= level() else None
    with progress.stage(0.5, 1):
        if stack_of is None:
            rows = _rows(panel, active, scale)
            p = lumps_test(*rows, met, resamples, random)
            p = min(p, clumps_test(*rows, met, helps.likeliest, resamples, random)) if helps else p
        elif panel.rules.groups and len(panel.scores) == 1:
            p = sorts_test(stack_of(without_estimates(panel))[active], met, resamples, random)
        else:
            stack = stack_of(without_estimates(panel))[active]
            shapes = shapes_of(stack, met if of_products else np.ones(stack.shape[:2], bool))
            p = lumps_test(*shapes, met, resamples, random)
            if helps and len(met) >= FEWEST_FOR_VALLEY:
                p = max(p, valley_test(*shapes, met, helps.likeliest, random))
    count = (helps.likeliest if p <= level() else helps.fewest) if helps else int(p > level())
    found: dict[str, float] = {"recommended_clusters": count} if count else {}
    found["clusters_p"] = p
    if gain:
        percent = gain.percents.get(count, max(gain.percents.values()))
        found |= {"segment_gain_percent": percent, "segment_gain_p": gain.p}
    return Outcome(summary=found)


def in_the_scores(
    panel: Panel, active: Bools, resamples: int, random: Generator, *, scale: bool
) -> Outcome | None:
    """Distinct segments of a profile that RV is blind to, as when some reverse an attribute.

    Everyone uses attributes in their own way by degrees, so here both tests must pass.
    """
    if active.sum() < FEWEST_PEOPLE or not panel.has_common_scores:
        return None
    if lumps_test(*_rows(panel, active, scale), panel.met[active], resamples, random) > level():
        return None
    found = verdict(panel, active, None, resamples, random, scale=scale)
    both = (found.summary.get(name, 1) for name in ("clusters_p", "segment_gain_p"))
    return found if max(both) <= level() else None


def _gain(
    panel: Panel, active: Bools, random: Generator, scale: bool, by_shape: bool
) -> Gain | None:
    if not panel.has_common_scores:
        return distance_gain(given_distances(panel)[active], random, sorts=panel.rules.groups)
    scores = _comparable(panel, scale=scale)[active]
    return score_gain(scores, random, by_shape=by_shape, ticks=panel.rules.ticks)


def _comparable(panel: Panel, *, scale: bool) -> Floats:
    """The scores as given; with `scale`, each attribute in units of its spread."""
    if not scale:
        return panel.cube
    spread = np.nanstd(panel.cube, axis=(0, 1))
    return panel.cube / np.where(spread > 0, spread, 1)


def _rows(panel: Panel, active: Bools, scale: bool) -> tuple[Floats, Floats]:
    """A row an assessor, and the directions along which a difference is no segment."""
    scores = _comparable(panel, scale=scale)[active]
    usual, known = usual_and_levels(scores)[0], 1.0 * ~np.isnan(scores)
    if panel.rules.hedonic:
        return np.nan_to_num(scores - usual)[:, :, 0], known.swapaxes(1, 2)
    common = [known, usual * known]
    if not panel.rules.ticks:
        scores, expected = (x - known_mean(x, 1)[:, None] for x in (scores, usual + 0 * scores))
        common = [np.nan_to_num(expected)]
    rows = np.nan_to_num(scores).reshape(len(scores), -1)
    units = unit_length(rows, axis=1)
    return units, np.stack(common, axis=1).reshape(len(rows), len(common), -1)
