"""Are there segments at all, and does each cluster survive resampling? See docs/methods.md.

Assessors always differ, and clustering always finds something. The tests ask whether what the
common view leaves unexplained falls into separate lumps, by more than one spread-out group would.
"""

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.clustering.partition import SET_ASIDE, consolidate, partition
from analysis.core.clustering.tree import grow
from analysis.core.decomposition import leading_vectors
from analysis.core.multitable import flattened

FEWEST = 6  # assessors
DIRECTIONS = 4
# Of the null's beta distribution. Flatter than the normal, under which noisy panels gave up to 48%
# false findings; the uniform, the flattest with one peak, loses most of the power, but is
# what a small panel needs.
SHAPE, SMALL = 1.5, 15
MOST_SIMULATED, MOST_SORTERS, TUNING = 400, 300, 12
MOST_REGROWN = 200  # assessors in the tree of one refit


def shapes_of(stack: Floats) -> tuple[Floats, Floats]:
    """Unit square roots of the cross-products, whose noise is less skewed, and what they share."""
    values, vectors = np.linalg.eigh(stack)
    values = np.where(values > 1e-12 * values[:, -1:], values, 0.0)
    roots = vectors * np.sqrt(values)[:, None] @ vectors.swapaxes(1, 2)
    units = flattened(roots, unit=True)
    return units, _precision(units, stack.shape[1])


def lumps_test(
    units: Floats, common: Floats, met: Bools, resamples: int, random: Generator
) -> float:
    """Against one cloud with the same variance along each of its main directions.

    Differences along the rows of `common` are no segments, and are removed first.
    """
    design = _design(met)
    spread, observed, _ = _lumps(units, common, design)
    if not len(spread):
        return 1.0
    shape = SHAPE if len(units) >= SMALL else 1.0
    beyond, step = 0, max(200_000 // len(units), 1)
    for done in range(0, resamples, step):
        progress.report(done / resamples)
        size = min(step, resamples - done), len(units), len(spread)
        cloud = random.beta(shape, shape, size)
        frames = np.linalg.qr(cloud - design @ (design.T @ cloud))[0]
        beyond += int((_best_split(frames * spread) >= observed).sum())
    return (1 + beyond) / (1 + resamples)


def sorts_test(stack: Floats, met: Bools, resamples: int, random: Generator) -> float:
    """Against simulated sorters who share one map, agree as much, and make as many groups.

    Sorts are lumpy even without segments, since a product between two groups must join one.
    """
    sample = np.sort(random.permutation(len(stack))[:MOST_SORTERS])
    stack, design = stack[sample], _design(met[sample])
    units, products = flattened(stack, unit=True), stack.shape[1]

    def split(sorts: Floats) -> float:
        return _lumps(sorts, _precision(sorts, products), design)[2]

    groups = np.linalg.matrix_rank(stack, hermitian=True) + 1
    agreement, observed = np.linalg.norm(units.mean(axis=0)), split(units)
    draws, error, beyond = min(resamples, MOST_SIMULATED), 0.5, 0
    for turn in range(-TUNING, draws):
        progress.report(max(turn, 0) / draws)
        simulated = _sorts(products, groups, error, random)
        excess = np.linalg.norm(simulated.mean(axis=0)) - agreement
        error = float(np.clip(error * np.exp((4 if turn < 0 else 1) * excess), 0.02, 8))
        beyond += turn >= 0 and split(simulated) >= observed
    return (1 + beyond) / (1 + draws)


def cluster_stability(
    units: Floats, labels: Ints, clusters: int, refits: int, random: Generator, *, move: bool
) -> Floats:
    """Each cluster's mean Jaccard overlap with its closest match in a refit.

    A refit clusters the distinct assessors of a bootstrap draw, and then assigns everyone.
    """
    inside = np.flatnonzero(labels != SET_ASIDE)
    own = labels[inside] == np.arange(1, labels.max() + 1)[:, None]
    overlaps = []
    for done in range(refits):
        distinct = np.unique(random.integers(len(units), size=len(units)))
        drawn = units[np.sort(random.permutation(distinct)[:MOST_REGROWN])]
        with progress.stage(done / refits, (done + 1) / refits):
            cut = partition(drawn, grow(drawn).cut(min(clusters, len(drawn))))
        centres = consolidate(drawn, cut, 0.0, move=move).centres
        theirs = (units[inside] @ centres.T).argmax(axis=1)[:, None] == np.arange(len(centres))
        shared = own.astype(float) @ theirs
        overlaps.append((shared / (own.sum(axis=1)[:, None] + theirs.sum(0) - shared)).max(axis=1))
    return np.mean(overlaps, axis=0)


def _precision(units: Floats, products: int) -> Floats:
    """Pure noise and the common view, between which lie assessors who differ only in precision."""
    return np.vstack(
        [flattened((np.eye(products) - 1 / products)[None], unit=True), units.mean(axis=0)]
    )


def _design(met: Bools) -> Floats:
    """An orthonormal basis of who was served what, since that too makes assessors look alike."""
    return leading_vectors(np.column_stack([np.ones(len(met)), met]), max(len(met) // 2, 1))[1]


def _lumps(units: Floats, common: Floats, design: Floats) -> tuple[Floats, float, float]:
    """The main spreads of the individual differences, and their best split, also as a share."""
    basis = np.linalg.qr(common.T)[0]
    rest = units - units @ basis @ basis.T
    rest -= rest.mean(axis=0)
    rest -= design @ (design.T @ rest)
    if (total := (rest**2).sum()) < 1e-12:
        return np.zeros(0), 0.0, 0.0
    values, vectors = leading_vectors(rest, DIRECTIONS)
    between = float(_best_split((vectors * np.sqrt(values))[None])[0])
    return np.sqrt(values), between, between / total


def _best_split(clouds: Floats) -> Floats:
    """The largest sum of squares between two parts, cut across the first or second direction."""
    count = clouds.shape[1]
    fewest = max(2, count // 10)
    sizes, best = np.arange(fewest, count - fewest + 1), np.zeros(len(clouds))
    for along in clouds.transpose(2, 0, 1)[:2]:
        sums = np.take_along_axis(clouds, along.argsort(axis=1)[:, :, None], axis=1).cumsum(axis=1)
        between = (sums[:, sizes - 1] ** 2).sum(axis=2) * count / (sizes * (count - sizes))
        best = np.maximum(best, between.max(axis=1))
    return best


def _sorts(products: int, groups: Ints, error: float, random: Generator) -> Floats:
    """Flattened sorts of one random map. Each picks unlike products, and gathers the rest round."""
    traits = random.normal(size=(products, 3))
    salience = np.array([1, random.uniform(0.5, 1), random.uniform(0, 0.6)])[:products]
    truth = np.linalg.qr(traits - traits.mean(axis=0))[0] * salience * np.sqrt(products)
    seen = truth + error * random.normal(size=(len(groups), *truth.shape))
    sorters, labels = np.arange(len(groups)), np.zeros((len(groups), products), dtype=int)
    anchors, nearest = random.integers(products, size=len(groups)), np.full(labels.shape, np.inf)
    for group in range(groups.max()):
        apart = ((seen - seen[sorters, anchors][:, None]) ** 2).sum(axis=2)
        closer = (apart < nearest) & (group < groups)[:, None]
        labels[closer], nearest[closer] = group, apart[closer]
        anchors = nearest.argmax(axis=1)
    together = labels[:, :, None] == labels[:, None]
    return flattened(together / together.sum(axis=2, keepdims=True) - 1 / products, unit=True)
