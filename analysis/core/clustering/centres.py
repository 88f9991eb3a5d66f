"""K-means of many small clouds at once, and how many centres one cloud needs.

`known` is 0 where a coordinate was not given. The cloud is 0 there too, and that does not count.
"""

import numpy as np
from numpy.random import Generator

from analysis.core.arrays import Floats
from analysis.core.decomposition import divide

MOST_PASSES = 20
SOFTNESS = 1.3  # a cluster's own members lie closer to its centre than a newcomer would
REACHES = np.array([0.4, 0.6, 0.8, 1, 1.25, 1.6])  # how widely people use a scale
# Log likelihood that a further centre must add, for each coordinate and hundred people. Akaike's 1
# and Schwarz's 2.3 each gave a wrong count for a third of simulated panels with three segments.
PRICE = 1.4


def k_means(
    clouds: Floats, known: Floats, count: int, starts: int, random: Generator
) -> tuple[Floats, Floats]:
    """The best of several starts for each of clouds x points x coordinates: each point's squared
    distance from each centre, and the sum of squares between the clusters.
    """
    points, given, moving = clouds[:, None], known[:, None], np.arange(len(clouds))
    centres, labels = _spread_out(clouds, count, starts, random), np.full(1, -1)
    best, between = np.zeros((*clouds.shape[:2], count)), np.zeros(len(clouds))
    for left in reversed(range(MOST_PASSES)):
        apart = given @ (centres**2).swapaxes(2, 3) - points @ (2 * centres).swapaxes(2, 3)
        labels, before = apart.argmin(axis=3), labels
        members = (labels[:, :, None] == np.arange(count)[:, None]) * 1.0
        centres = (sums := members @ points) / np.maximum(members @ given, 1)
        # A cloud whose starts have all settled would stay as it is, so it takes no further part.
        if (done := np.all(labels == before, axis=(1, 2)) | (not left)).any():
            squares = (sums[done] * centres[done]).sum(axis=(2, 3))
            best[moving[done]] = apart[done, squares.argmax(axis=1)]
            between[moving[done]] = squares.max(axis=1)
            if done.all():
                break
            points, given, centres = points[~done], given[~done], centres[~done]
            labels, moving = labels[~done], moving[~done]
    return best + (clouds**2).sum(axis=2, keepdims=True), between


def memberships(clouds: Floats, known: Floats, count: int, random: Generator) -> Floats:
    """Clouds x points x clusters: the chance that a point belongs to each."""
    apart = k_means(clouds, known, count, 4, random)[0]
    nearest = apart.min(axis=2, keepdims=True)
    variance = divide(nearest.sum(axis=1), known.sum(axis=(1, 2))[:, None])[:, None]
    odds = np.exp((nearest - apart) / (2 * SOFTNESS * np.maximum(variance, 1e-12)))
    return odds / odds.sum(axis=2, keepdims=True)


def merit(cloud: Floats, known: Floats, count: int, random: Generator) -> float:
    """The penalised likelihood of a normal mixture, in which each person has a reach of their own.

    The rows of `cloud` have had their level removed.
    """
    evened = divide(cloud, np.linalg.norm(cloud, axis=1, keepdims=True) ** 0.5)
    labels = k_means(evened[None], known[None], count, 12, random)[0][0].argmin(axis=1)
    shares = np.eye(count)[labels][:, :, None] * np.full(len(REACHES), 1 / len(REACHES))
    freedom = np.maximum(known.sum(axis=1) - 1, 0)[:, None, None]
    lengths = (cloud**2).sum(axis=1)[:, None, None] / REACHES**2
    for _ in range(MOST_PASSES + 5):
        centres = divide((shares @ (1 / REACHES)).T @ cloud, shares.sum(axis=2).T @ known)
        apart = lengths - 2 * (cloud @ centres.T)[:, :, None] / REACHES
        apart += (known @ (centres**2).T)[:, :, None]
        variance = max((shares * apart).sum() / freedom.sum(), 1e-12)
        prior = np.outer(shares.sum(axis=2).mean(axis=0), shares.sum(axis=1).mean(axis=0))
        logs = np.log(prior + 1e-12) - apart / (2 * variance)
        logs -= freedom * np.log(REACHES * variance**0.5)
        odds = np.exp(logs - (top := logs.max(axis=(1, 2), keepdims=True)))
        shares = odds / (total := odds.sum(axis=(1, 2), keepdims=True))
    price = PRICE * (cloud.shape[1] + 1) * max(len(cloud) / 100, 1)
    return float((np.log(total) + top).sum() - price * count)


def _spread_out(clouds: Floats, count: int, starts: int, random: Generator) -> Floats:
    """Points drawn with a chance that grows with their distance from those before (k-means++)."""
    lengths, rows = (clouds**2).sum(axis=2)[:, None], np.arange(len(clouds))[:, None]
    apart, centres = np.ones((len(clouds), starts, clouds.shape[1])), []
    for turn in range(count):
        chosen = clouds[rows, (apart / random.exponential(size=apart.shape)).argmax(axis=2)]
        own = lengths - 2 * chosen @ clouds.swapaxes(1, 2) + (chosen**2).sum(axis=2)[:, :, None]
        apart = np.minimum(apart, own) if turn else own
        centres.append(chosen)
    return np.stack(centres, axis=2)
