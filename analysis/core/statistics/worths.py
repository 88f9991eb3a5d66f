"""The Plackett-Luce model of rankings, which for pairs is Bradley and Terry's.

Each product has a worth, and is ranked first of a set in proportion to it. Tied products, such as
those between the best and the worst, count as ranked in an order that is not known.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.statistics.anova import Means
from analysis.core.statistics.ranking import NORMAL, inflation

LARGEST_TIE = 8  # every subset of a tie is a term of the likelihood
SHRINKAGE = 0.25  # the precision of a normal prior on the logarithms; a standard deviation of 2


class Worths(NamedTuple):
    logarithms: Means
    shrunk: bool  # because some products never lost to the rest, and would be infinitely good


class _Stages(NamedTuple):
    """Each says that a tie of some size came before the rest. Equal ones are held once."""

    ahead: Ints  # stages x the products of the tie
    behind: Floats  # stages x products
    stage: Ints  # of each occurrence
    task: Ints


def worths(ranks: Floats, people: Ints) -> Worths | None:
    """By maximum likelihood. None if a tie is too large, or nothing was preferred to anything."""
    from scipy.optimize import minimize

    stages, count = list(_stages(ranks)), ranks.shape[1]
    if not stages or max(own.ahead.shape[1] for own in stages) > LARGEST_TIE:
        return None
    prior = 0 if _all_beat_all(stages, count) else SHRINKAGE

    def loss(logs: Floats) -> tuple[float, Floats]:
        total, slope = prior * logs @ logs / 2, prior * logs
        for own in stages:
            (chances, slopes), times = _likelihood(own, logs), np.bincount(own.stage)
            total, slope = total - times @ np.log(chances), slope - times @ slopes
        return float(total), slope

    logs = minimize(loss, np.zeros(count), jac=True, method="L-BFGS-B", tol=1e-13).x
    curvature = np.array([loss(logs + s)[1] - loss(logs - s)[1] for s in 1e-4 * np.eye(count)])
    centring = np.eye(count) - 1 / count
    inverse = np.linalg.pinv(centring @ curvature @ centring / 2e-4, 1e-9, hermitian=True)
    logs = centring @ logs - inverse @ loss(logs)[1]
    scores = np.zeros((people.max() + 1, count))
    for own in stages:
        np.add.at(scores, people[own.task], _likelihood(own, logs)[1][own.stage])
    repeated = len(scores) < len(ranks)
    times, freedom = inflation(scores, inverse, count - 1) if repeated else (1.0, NORMAL)
    return Worths(Means(logs, inverse * times, freedom), bool(prior))


def _stages(ranks: Floats) -> Iterator[_Stages]:
    places = np.unique(ranks[~np.isnan(ranks)])
    rows = [(task, place) for place in places for task in np.flatnonzero((ranks == place).any(1))]
    task, place = (np.array(side) for side in zip(*rows, strict=True))
    ahead, behind = ranks[task] == place[:, None], ranks[task] > place[:, None]
    sizes = ahead.sum(axis=1) * np.any(behind, axis=1)
    for size in np.unique(sizes[sizes > 0]):
        both = np.hstack([ahead, behind])[sizes == size]
        distinct, stage = np.unique(both, axis=0, return_inverse=True)
        first, rest = np.hsplit(distinct, 2)
        tie = np.nonzero(first)[1].reshape(-1, size)
        yield _Stages(tie, rest * 1.0, stage.ravel(), task[sizes == size])


def _likelihood(stages: _Stages, logs: Floats) -> tuple[Floats, Floats]:
    """Each stage's chance, by inclusion and exclusion, and the slopes of its logarithm."""
    worth, size = np.exp(logs - logs.max()), stages.ahead.shape[1]
    rest, own = (stages.behind @ worth)[:, None], worth[stages.ahead]
    subsets = np.arange(1, 2**size)[:, None] >> np.arange(size) & 1
    signs, some = -((-1.0) ** subsets.sum(axis=1)), own @ subsets.T
    chances = np.maximum(some / (rest + some) @ signs, 1e-300)
    weights = signs / (rest + some) ** 2
    slopes = -(weights * some).sum(axis=1, keepdims=True) * stages.behind * worth
    np.put_along_axis(slopes, stages.ahead, rest * weights @ subsets * own, axis=1)
    return chances, slopes / chances[:, None]


def _all_beat_all(stages: list[_Stages], count: int) -> bool:
    """Through chains of wins, without which the likelihood has no maximum."""
    beats: Bools = np.eye(count, dtype=bool)
    for own in stages:
        beats |= np.eye(count)[own.ahead].sum(axis=1).T @ own.behind > 0
    for _ in range(count.bit_length()):
        beats = (beats * 1.0) @ beats > 0
    return bool(beats.all())
