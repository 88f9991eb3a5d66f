"""Are there distinct segments, and does each cluster survive resampling? See docs/inference.md.

Assessors always differ, and clustering always finds something. The tests ask whether what the
common view leaves unexplained falls into separate lumps, by more than one spread-out group would.
"""

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.clustering.centres import k_means
from analysis.core.clustering.partition import SET_ASIDE, consolidate, partition
from analysis.core.clustering.prediction import sample
from analysis.core.clustering.tree import grow
from analysis.core.decomposition import divide, leading_vectors, unit_length
from analysis.core.multitable import flattened
from analysis.core.statistics.permutation import ENOUGH, as_met, centring_matrices

FEWEST = 6  # assessors
DIRECTIONS = 4
# Of the null's beta distribution, by the number of assessors. Flatter than the normal, under which
# noisy panels gave up to 48% false findings. The main directions of a small panel are flatter yet:
# there even the uniform, which is 1, gave up to 6%.
SIZES, SHAPES = (12, 40), (0.7, 1.5)
# Once the panel is known to divide, the rival is a continuum blurred by noise, which is less flat.
SHAPE_OF_CONTINUUM = 4.0
# Of points spread evenly round half a circle, so many lie in the middle third between two centres.
IN_THE_VALLEY, FEWEST_FOR_VALLEY = 0.14, 50
CAUTION = 1.5  # real sorters are not the simulated ones; the plain p gave up to 7% false findings
MOST_SIMULATED, MOST_SORTERS, TUNING = 200, 300, 12
MOST_REGROWN = 200  # assessors in the tree of one refit


def shapes_of(stack: Floats, met: Bools) -> tuple[Floats, Floats]:
    """Unit square roots of the cross-products, whose noise is less skewed, and what they share."""
    values, vectors = np.linalg.eigh(stack if met.all() else as_met(stack, met))
    values = np.where(values > 1e-12 * values[:, -1:], values, 0.0)
    roots = vectors * np.sqrt(values)[:, None] @ vectors.swapaxes(1, 2)
    return flattened(roots, unit=True), _precision(roots, met)


def lumps_test(
    units: Floats, common: Floats, met: Bools, resamples: int, random: Generator
) -> float:
    """Against one cloud with the same variance along each of its main directions.

    `common` has, for all or for each assessor, the directions along which a difference is no
    segment. They are removed first.
    """
    design = _design(met)
    if not (main := _main_directions(units, common, design)[0]).size:
        return 1.0
    spread, observed = np.linalg.norm(main, axis=0), _best_split(main[None])[0]
    shape = float(np.interp(len(units), SIZES, SHAPES))
    beyond, step = 0, max(200_000 // len(units), 1)
    for done in range(0, resamples, step):
        progress.report(done / resamples)
        size = min(step, resamples - done), len(units), len(spread)
        cloud = random.beta(shape, shape, size)
        frames = np.linalg.qr(cloud - design @ (design.T @ cloud))[0]
        beyond += int((_best_split(frames * spread) >= observed).sum())
    return (1 + beyond) / (1 + resamples)


def clumps_test(
    units: Floats, common: Floats, met: Bools, clusters: int, resamples: int, random: Generator
) -> float:
    """The same for a known number of clusters, of which no two parts need lie far apart."""
    main = sample(_main_directions(units, common, _design(met))[0][:, : clusters - 1], random)
    if not main.size:
        return 1.0
    main = main - main.mean(axis=0)
    size = min(resamples, MOST_SIMULATED), *main.shape
    drawn = random.beta(SHAPE_OF_CONTINUUM, SHAPE_OF_CONTINUUM, size)
    frames = np.linalg.qr(drawn - drawn.mean(axis=1, keepdims=True))[0]
    clouds = np.concatenate([main[None], frames * np.linalg.svd(main, compute_uv=False)])
    between = k_means(clouds, np.ones_like(clouds), clusters, 3, random)[1]
    return float((between >= between[0]).mean())


def valley_test(
    units: Floats, common: Floats, met: Bools, clusters: int, random: Generator
) -> float:
    """Are fewer people near the borders of the clusters than along a bent continuum?

    Cross-products bend one into an arc, whose ends `lumps_test` takes for two lumps.
    """
    from scipy.special import bdtr

    main = sample(_main_directions(units, common, _design(met))[0], random)[None]
    apart = k_means(main, np.ones_like(main), clusters, 6, random)[0][0]
    first, second = apart.argsort(axis=1).T[:2]
    members = np.eye(clusters)[first].T
    centres = divide(members @ main[0], members.sum(axis=1, keepdims=True))
    lead = np.diff(np.sort(apart, axis=1)[:, :2])[:, 0]
    between = lead < ((centres[first] - centres[second]) ** 2).sum(axis=1) / 3
    borders = 2 * (clusters - 1) / clusters  # of a cluster, on average
    return float(bdtr(between.sum(), len(between), IN_THE_VALLEY * borders))


def sorts_test(stack: Floats, met: Bools, resamples: int, random: Generator) -> float:
    """Against simulated sorters who share one map, agree as much, and make as many groups.

    Sorts are lumpy even without segments, since a product between two groups must join one.
    """
    some = np.sort(random.permutation(len(stack))[:MOST_SORTERS])
    stack, met, design = as_met(stack[some], met[some]), met[some], _design(met[some])

    def measured(sorts: Floats) -> tuple[float, float]:
        """Their agreement, and the share of their differences that lies between two parts."""
        units = flattened(sorts, unit=True)
        main, total = _main_directions(units, _precision(sorts, met), design)
        split = float(_best_split(main[None])[0]) / total if main.size else 0.0
        return float(np.linalg.norm(units.mean(axis=0))), split

    groups = np.linalg.matrix_rank(stack, 1e-8 * np.abs(stack).max(), hermitian=True) + 1
    agreement, observed = measured(stack)
    draws, error, beyond = min(resamples, MOST_SIMULATED), 0.5, 0
    for turn in range(-TUNING, draws):
        progress.report(max(turn, 0) / draws)
        agreed, split = measured(_sorts(met, groups, error, random))
        error = float(
            np.clip(error * np.exp((4 if turn < 0 else 1) * (agreed - agreement)), 0.02, 8)
        )
        if (beyond := beyond + (turn >= 0 and split >= observed)) == ENOUGH:
            break
    return min(CAUTION * (1 + beyond) / (2 + turn), 1.0)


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


def _precision(stack: Floats, met: Bools) -> Floats:
    """Pure noise and the common view, between which lie assessors who differ only in precision."""
    units = unit_length(stack, axis=(1, 2))
    mean = divide(units.sum(axis=0), (met * 1.0).T @ met)
    centring = centring_matrices(met[:1] if met.all() else met)
    return np.stack([flattened(m, unit=True) for m in (centring, centring @ mean @ centring)], 1)


def _design(met: Bools) -> Floats:
    """An orthonormal basis of who was served what, since that too makes assessors look alike."""
    return leading_vectors(np.column_stack([np.ones(len(met)), met]), max(len(met) // 2, 1))[1]


def _main_directions(units: Floats, common: Floats, design: Floats) -> tuple[Floats, float]:
    """The principal components of the individual differences, and the sum of squares of all."""
    rest = units.copy()
    for direction in np.linalg.qr(common.swapaxes(1, 2))[0].transpose(2, 0, 1):
        rest -= (units * direction).sum(axis=1, keepdims=True) * direction
    rest -= rest.mean(axis=0)
    rest -= design @ (design.T @ rest)
    if (total := (rest**2).sum()) < 1e-12:
        return np.zeros((len(units), 0)), 0.0
    values, vectors = leading_vectors(rest, DIRECTIONS)
    return vectors * np.sqrt(values), total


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


def _sorts(met: Bools, groups: Ints, error: float, random: Generator) -> Floats:
    """Sorts of one random map. Each picks unlike products, and gathers the rest round them."""
    traits = random.normal(size=(products := met.shape[1], 3))
    salience = np.array([1, random.uniform(0.5, 1), random.uniform(0, 0.6)])[:products]
    truth = np.linalg.qr(traits - traits.mean(axis=0))[0] * salience * np.sqrt(products)
    seen = truth + error * random.normal(size=(len(groups), *truth.shape))
    sorters, labels = np.arange(len(groups)), np.zeros(met.shape, dtype=int)
    anchors, nearest = (random.random(met.shape) * met).argmax(axis=1), np.where(met, np.inf, -1)
    for group in range(groups.max()):
        apart = ((seen - seen[sorters, anchors][:, None]) ** 2).sum(axis=2)
        closer = (apart < nearest) & (group < groups)[:, None]
        labels[closer], nearest[closer] = group, apart[closer]
        anchors = nearest.argmax(axis=1)
    both = 1.0 * (met[:, :, None] & met[:, None])
    together = (labels[:, :, None] == labels[:, None]) * both
    own, everything = (m / np.maximum(m.sum(axis=2, keepdims=True), 1) for m in (together, both))
    return own - everything
