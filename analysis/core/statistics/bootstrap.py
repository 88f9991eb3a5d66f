"""Draw the assessors again, and see how far the map moves."""

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Floats
from analysis.core.decomposition import divide
from analysis.core.multitable import Compromise
from analysis.core.statistics.testing import level

BATCH = 2_000_000  # cells of compromises at a time


def drawn_counts(compromise: Compromise, resamples: int, random: Generator) -> Floats:
    """Draws x assessors: how often each is drawn. Those without weight never are."""
    active = compromise.shares > 0
    return random.multinomial(active.sum(), active / active.sum(), resamples).astype(float)


def refitted_scores(compromise: Compromise, shares: Floats, dimensions: int) -> Floats:
    """The total bootstrap: draws x rows x dimensions, each draw on axes of its own."""
    step, parts = max(BATCH // compromise.stack[0].size, 1), []
    for done in range(0, len(shares), step):
        progress.report(done / len(shares))
        values, vectors = np.linalg.eigh(compromise.combined(shares[done : done + step]))
        leading = slice(None, -dimensions - 1, -1)
        parts.append(vectors[:, :, leading] * np.sqrt(np.maximum(values[:, None, leading], 0)))
    return np.concatenate(parts)


def ellipses(clouds: Floats, assessors: int) -> Floats:
    """Rows x (half length, half width, degrees) of the regions of draws x rows x 2 positions.

    The radius is Hotelling's, since the chi-squared one is too short for a small panel.
    """
    deviations = (clouds - clouds.mean(axis=0)).transpose(1, 0, 2)
    values, vectors = np.linalg.eigh(deviations.swapaxes(1, 2) @ deviations / len(clouds))
    squared_radius = assessors * (level() ** (-2 / (assessors - 2)) - 1)
    halves = np.sqrt(squared_radius * np.maximum(values[:, ::-1], 0))
    degrees = np.degrees(np.arctan2(vectors[:, 1, 1], vectors[:, 0, 1])) % 180
    return np.column_stack([halves, degrees])


def ratios(draws: Floats) -> Floats:
    """Mean over standard deviation of the draws (Abdi et al. 2012, eq. 62 and 63).

    What never varies gets a large ratio rather than an infinite one.
    """
    mean = np.nanmean(draws, axis=0)
    mean = np.where(np.abs(mean) > 1e-12 * np.abs(mean).max(), mean, 0.0)
    return divide(mean, np.maximum(np.nanstd(draws, axis=0), 1e-3 * np.abs(mean)))


def jackknife(whole: Floats, without_each: Floats) -> tuple[Floats, Floats]:
    """The estimate and its standard error (eq. 57 to 60)."""
    count = len(without_each)
    pseudo = count * whole - (count - 1) * without_each
    return np.maximum(pseudo.mean(axis=0), 0), pseudo.std(axis=0, ddof=1) / np.sqrt(count)
