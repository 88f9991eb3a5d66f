"""Tests on a stack of cross-products that hold their error rate; see docs/inference.md.

`met` says which products each assessor was served. The others take no part for that assessor.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Bools, Floats
from analysis.core.decomposition import divide, unit_length
from analysis.core.multitable import flattened
from analysis.core.statistics.testing import level

MOST_SWAPS = 20_000
ENOUGH = 20  # draws as extreme as the data, after which a p-value needs no more
BATCH = 1_000_000  # cells of permuted cross-products at a time


@dataclass(frozen=True, eq=False)
class Consensus:
    p: float  # of the panel as a whole
    rv_with_rest: Floats
    assessor_p: Floats


def as_met(stack: Floats, met: Bools) -> Floats:
    """Each cross-product centred on the products that its assessor met, and zero for the rest."""
    return (centring := centring_matrices(met)) @ stack @ centring


def centring_matrices(met: Bools) -> Floats:
    shares = met / np.maximum(met.sum(axis=1, keepdims=True), 1)
    return met[:, :, None] * (np.eye(met.shape[1]) - shares[:, None])


def swap_test(stack: Floats, met: Bools, resamples: int, random: Generator) -> Floats:
    """The p-value of each pair of products, in the order of `np.triu_indices`.

    Exchanging two products within an assessor flips the sign of the difference between their rows.
    The statistic is the squared length of the assessors' summed differences.
    """
    count, products, _ = stack.shape
    pairs = np.column_stack(np.triu_indices(products, 1))
    # Holm's adjustment multiplies by the number of pairs, so a small p must be finer than that.
    draws = max(resamples, min(round(2 * len(pairs) / level()), MOST_SWAPS))
    exact = 2 ** (count - 1) <= draws
    if exact:
        flips = np.arange(1, 2 ** (count - 1))[:, None] >> np.arange(count) & 1
    else:
        flips = random.integers(2, size=(draws, count), dtype=np.int8)
    signs = (1 - 2 * flips).astype(np.float32)
    stages = [signs] if exact else np.split(signs, [resamples])
    p = np.ones(len(pairs))
    for at, (i, j) in enumerate(pairs):
        progress.report(at / len(pairs))
        gaps = stack[:, i] - stack[:, j]
        gaps[:, i], gaps[:, j] = (stack[:, i, i] - stack[:, j, j]) / np.sqrt(2), 0
        gaps *= (np.abs(gaps) > 1e-9 * np.abs(stack).max()) & (met[:, i] & met[:, j])[:, None]
        single = divide(gaps, np.abs(gaps).max(keepdims=True)).astype(np.float32)
        observed, beyond, made = (single.sum(axis=0) ** 2).sum() * (1 - 1e-5), 0, 0
        for stage in stages:
            if beyond < ENOUGH:
                sums = stage @ single
                beyond += int((np.einsum("ij,ij->i", sums, sums) >= observed).sum())
                made += len(stage)
        p[at] = max((1 + beyond) / (1 + made), min(2.0 ** (1 - gaps.any(axis=1).sum()), 1))
    return p


def holm(p: Floats) -> Floats:
    """Adjusted so that the chance of any false finding is the level. NaN is no test, and stays."""
    order = np.argsort(p, kind="stable")[: int((~np.isnan(p)).sum())]
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def consensus_test(stack: Floats, met: Bools, resamples: int, random: Generator) -> Consensus:
    """Permute each assessor's products as a block, which keeps their attributes' correlations.

    The panel's statistic is the mean RV. An assessor's is the RV with the others' unweighted sum.
    """
    count, products, _ = stack.shape
    units = unit_length(stack, axis=(1, 2))
    first, second = np.triu_indices(products)
    twice, own = np.where(first == second, 1.0, 2.0), units[:, first, second]
    rest = own.sum(axis=0) - own
    rest = divide(rest, np.sqrt(rest**2 @ twice)[:, None]) * twice
    whole, each = own.sum(axis=0) ** 2 @ twice, np.einsum("kf,kf->k", own, rest)
    places = np.argsort(np.argsort(~met, axis=1, kind="stable"), axis=1)[:, :, None]
    starts, step = np.arange(count)[:, None, None] * products, max(BATCH // own.size, 1)
    beyond, each_beyond = 0, np.zeros(count)
    for done in range(0, resamples, step):
        progress.report(done / resamples)
        keys = random.random((count, products, min(step, resamples - done))) + ~met[:, :, None]
        order = np.take_along_axis(keys.argsort(axis=1), places, axis=1).astype(np.int32)
        rows = ((order + starts) * products).astype(np.int64 if units.size >= 2**31 else np.int32)
        shuffled = units.take(rows[:, first] + order[:, second])  # assessors x cells x draws
        beyond += int((twice @ shuffled.sum(axis=0) ** 2 >= whole - 1e-9).sum())
        each_beyond += ((rest[:, None] @ shuffled)[:, 0] >= each[:, None] - 1e-9).sum(axis=1)
    return Consensus((1 + beyond) / (1 + resamples), each, (1 + each_beyond) / (1 + resamples))


def dimension_tests(stack: Floats, met: Bools, first_p: float, most: int) -> Floats:
    """For each dimension, the p-value of any agreement that is left once the earlier are removed.

    The first is the panel's own. For the others, Rayleigh's test asks whether what is left of the
    assessors' cross-products points in one direction. A p is never below the one before, and the
    last dimension, which has nothing to be compared with, gets 1.
    """
    products = stack.shape[1]
    units = unit_length(stack, axis=(1, 2))
    # Lowering the constant vector's eigenvalue puts it first, and out of the way.
    vectors = np.linalg.eigh(units.sum(axis=0) - len(stack))[1][:, :0:-1]
    turned, even = (vectors.T @ matrices @ vectors for matrices in (units, centring_matrices(met)))
    p = np.ones(most)
    p[0] = first_p
    for gone in range(1, min(most, products - 2)):
        left, flat = (flattened(m[:, gone:, gone:], unit=False) for m in (turned, even))
        mean = divide(*(np.trace(m[:, gone:, gone:], axis1=1, axis2=2) for m in (turned, even)))
        shapes = left - mean[:, None] * flat
        sizes = (shapes**2).sum(axis=1)
        freedom = shapes.shape[1] - 1
        variance = 2 * (sizes.sum() ** 2 - (sizes**2).sum()) / freedom
        if variance > 1e-20:
            z = ((shapes.sum(axis=0) ** 2).sum() - sizes.sum()) / np.sqrt(variance)
            # An exponential tail: Rayleigh's chi-squared one gave up to 8% false findings.
            p[gone] = np.exp(-max(z + 1, 0))
    return np.maximum.accumulate(p)
