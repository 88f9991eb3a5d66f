"""Hide one answer from everyone, and describe each person by the others. NaN is a gap."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.random import Generator

from analysis.core.arrays import Floats
from analysis.core.decomposition import divide, leading_vectors
from analysis.core.gaps import known_mean, usual_and_levels
from analysis.core.multitable import flattened

MOST_PRODUCTS, MOST_PAIRS = 16, 36  # that are hidden in turn
MOST_COORDINATES = 16


@dataclass(frozen=True, eq=False)
class Fold:
    hidden: Floats  # people x questions, less the panel's mean
    habits: Floats  # people x questions x what predicts that without segments; the slope first
    slope: Floats  # of each person on the panel's means, less 1
    lead: Floats  # people x questions: the panel's hidden answer over the others that they gave
    cloud: Floats  # people x coordinates, from which clusters are made
    known: Floats


def product_folds(scores: Floats, random: Generator, *, by_shape: bool) -> Iterator[Fold]:
    """Of people x products x questions. `by_shape` clusters on cross-products, as RV does."""
    for product in random.permutation(scores.shape[1])[:MOST_PRODUCTS]:
        rest = np.delete(scores, product, axis=1)
        fold = _fold(scores[:, product], rest)
        yield replace(fold, **_cloud(_shapes(rest))) if by_shape else fold


def pair_folds(distances: Floats, random: Generator, *, relative: bool) -> Iterator[Fold]:
    """Of people x products x products. If `relative`, each person has a unit of their own.

    Someone who misjudges a product does so in all its pairs, so a pair is predicted only from
    pairs of other products.
    """
    pairs = np.array(list(combinations(range(distances.shape[1]), 2)))
    answers = distances[:, pairs[:, 0], pairs[:, 1], None]
    for pair in random.permutation(len(pairs))[:MOST_PAIRS]:
        rest = answers[:, ~np.isin(pairs, pairs[pair]).any(axis=1)]
        unit = np.sqrt(known_mean(rest**2, 1)) if relative else np.ones((len(rest), 1))
        usable = np.where(unit > 0, unit, np.nan)
        fold = _fold(answers[:, pair] / usable, rest / usable[:, None])
        sizes = np.nan_to_num(np.log(usable))[:, :, None]
        yield replace(fold, habits=np.dstack([fold.habits, sizes]))


def _fold(hidden: Floats, rest: Floats) -> Fold:
    given = ~np.isnan(rest)
    usual, levels = usual_and_levels(rest)
    own = rest - usual - levels[:, None]
    served = known_mean(np.where(given, usual, np.nan), 1)
    spread = (usual - served[:, None]) * given
    # Over a common divisor, which draws the slope of someone who was served little towards 1.
    slope = divide(np.nansum(own * spread, axis=(1, 2)), (spread**2).sum() / len(own))
    hidden = np.where(given.sum(axis=1) > 1, hidden, np.nan)
    mean = known_mean(hidden - levels, 0)
    general = np.broadcast_to(levels.mean(axis=1, keepdims=True), levels.shape)
    habits = [slope[:, None] * (mean - served), np.ones_like(levels), levels, levels**2, general]
    cloud = _cloud(own.reshape(len(own), -1))
    return Fold(hidden - mean, np.stack(habits, axis=2), slope, mean - served, **cloud)


def _shapes(scores: Floats) -> Floats:
    """Each person's unit cross-product, less the panel's."""
    usual, levels = usual_and_levels(scores)
    tables = np.nan_to_num(scores - levels[:, None] - usual.mean(axis=0))
    met, (first, second) = ~np.all(np.isnan(scores), axis=2), np.triu_indices(scores.shape[1])
    rows = flattened(tables @ tables.swapaxes(1, 2), unit=False)
    rows = np.where(met[:, first] & met[:, second], rows, np.nan)
    rows = divide(rows, np.sqrt(known_mean(rows**2, 1))[:, None])
    return rows - known_mean(rows, 0)


def _cloud(rows: Floats) -> dict[str, Floats]:
    """Many coordinates give way to their principal components."""
    cloud = np.nan_to_num(rows)
    if cloud.shape[1] <= MOST_COORDINATES:
        return {"cloud": cloud, "known": 1.0 * ~np.isnan(rows)}
    values, vectors = leading_vectors(cloud, MOST_COORDINATES)
    main = np.zeros((len(cloud), MOST_COORDINATES))
    main[:, : len(values)] = vectors * np.sqrt(values)
    return {"cloud": main, "known": np.ones_like(main)}
