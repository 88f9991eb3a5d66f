"""Where curves differ: one permutation test of every attribute in every stretch of time.

The largest statistic of each shuffle is kept, so the chance of any false stretch is the level
(Westfall and Young 1993). See docs/inference.md.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.decomposition import divide

BATCH = 2_000_000  # numbers at a time
ENOUGH = 40  # shuffles as extreme as the data, after which nothing can pass


class Scan(NamedTuple):
    """Products x attributes x stretches, which are in the order of `np.triu_indices(edges, 1)`."""

    z: Floats  # against the average product
    p: Floats


def scan(totals: Floats, products: Ints, strata: Ints, draws: int, random: Generator) -> Scan:
    """Shuffle the products within each stratum, whose rows must stand together.

    `totals` is rows x attributes x edges: the time for which it has been on so far.
    """
    count, (early, late) = int(products.max()) + 1, np.triu_indices(totals.shape[2], 1)
    starts, stratum, sizes = np.unique(
        strata, return_index=True, return_inverse=True, return_counts=True
    )[1:]
    centred = totals - (np.add.reduceat(totals, starts) / sizes[:, None, None])[stratum]
    # The variance of each product's sum over the shuffles, which no shuffle changes.
    held = np.add.reduceat(np.eye(count)[products], starts)
    weights = (held * (1 - held / sizes[:, None]) / np.maximum(sizes - 1, 1)[:, None])[stratum]
    variance = np.stack(
        [weights.T @ (own[:, late] - own[:, early]) ** 2 for own in centred.swapaxes(0, 1)], axis=1
    )
    scale = divide(np.ones_like(variance), np.sqrt(variance * (variance > 1e-12)))
    flat, shown = centred.reshape(len(totals), -1), np.arange(1 if count == 2 else count)

    def statistics(labels: Ints, among: Ints, kind: type) -> Floats:
        members = (labels[:, None] == among[:, None]).astype(kind).reshape(-1, len(flat))
        sums = (members @ flat.astype(kind)).reshape(len(labels), len(among), *totals.shape[1:])
        return np.asarray((sums[..., late] - sums[..., early]) * scale[among].astype(kind))

    z, tops = statistics(products[None], np.arange(count), np.float64)[0], np.zeros(0)
    step = max(BATCH // (len(shown) * max(len(flat), scale[0].size)), 1)
    while len(tops) < draws and (tops >= np.abs(z).max() - 1e-4).sum() < max(ENOUGH, draws / 4):
        progress.report(len(tops) / draws)
        keys = random.random((min(step, draws - len(tops)), len(flat))) + stratum
        shuffled = statistics(products[keys.argsort(axis=1)], shown, np.float32)
        tops = np.append(tops, np.abs(shuffled).max(axis=(1, 2, 3)))
    beyond = len(tops) - np.searchsorted(np.sort(tops), np.abs(z) - 1e-4)
    return Scan(z, (1 + beyond) / (1 + len(tops)))


def largest(sizes: Floats, passed: Bools, edges: int) -> Iterator[int]:
    """Of one curve's stretches that passed, those that do not overlap, from the largest."""
    (early, late), free = np.triu_indices(edges, 1), passed.copy()
    while free.any():
        yield (at := int(np.where(free, sizes.round(9), -1).argmax()))
        free &= (late <= early[at]) | (early >= late[at])
