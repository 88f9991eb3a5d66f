"""The weights in which the variants of STATIS differ (Abdi et al. 2012, doi:10.1002/wics.198).

`tables` has one flattened cross-product a row, so that its inner products are the matrix C.
"""

import numpy as np

from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import group_sums, unit_length
from analysis.core.multitable import statis_weights

MOST_STEPS = 2000


def anisotropic_weights(columns: Floats, edges: Ints, criterion: int) -> Floats:
    """One weight a column, summing to 1 (eq. 117, 120 and 122).

    C, the squared covariances of all columns, can be huge; only its products are formed.
    """

    def times_c(weights: Floats) -> Floats:
        return np.einsum("ij,ij->j", (columns * weights) @ columns.T @ columns, columns)

    weights = times_c(np.ones(columns.shape[1]))
    weights /= weights.sum()
    for _ in range(MOST_STEPS if criterion < 3 else 0):
        image = times_c(weights)
        if criterion == 2:
            image = times_c(np.repeat(group_sums(image, edges), np.diff(edges)))
        weights, before = image / image.sum(), weights
        if np.abs(weights - before).sum() < 1e-13:
            break
    return np.maximum(weights, 0)


def coupled_weights(tables: Floats, sets: Ints) -> tuple[Floats, list[float]]:
    """Weights, summing to 1 in each set, under which the sets' compromises resemble each other.

    The criterion, returned for each iteration, is the sum over pairs of sets of the inner product
    of their compromises, with weights of unit length and each compromise divided by the root of its
    set's size. Each step is the best for one set given the others, so it never falls. Two sets give
    DO-ACT (eq. 132 to 135), and a single set, compared with itself, gives STATIS.
    """
    members = [sets == number for number in range(sets.max() + 1)]
    parts = [tables[inside] / np.sqrt(inside.sum()) for inside in members]
    weights = [_unit(statis_weights(part)) for part in parts]
    centres, criterion = np.stack([w @ part for w, part in zip(weights, parts, strict=True)]), []
    pairs = 1 - np.eye(len(parts)) if len(parts) > 1 else np.full((1, 1), 2.0)
    for _ in range(MOST_STEPS):
        criterion.append(float((pairs * (centres @ centres.T)).sum() / 2))
        before = np.concatenate(weights)
        for number, part in enumerate(parts):
            pull = np.maximum(part @ (pairs[number] @ centres), 0)
            # A set that shares nothing with the others keeps its own consensus.
            weights[number] = _unit(pull) if pull.max() > 1e-12 else weights[number]
            centres[number] = weights[number] @ part
        if np.abs(np.concatenate(weights) - before).max() < 1e-12:
            break
    shares = np.zeros(len(tables))
    for inside, own in zip(members, weights, strict=True):
        shares[inside] = own / own.sum()
    return shares, criterion


def _unit(vector: Floats) -> Floats:
    return unit_length(vector, axis=0)
