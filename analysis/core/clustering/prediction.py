"""Does dividing the panel help to predict an answer that was hidden? See docs/inference.md.

The rival prediction knows how each person uses the scale, and takes all to rank the products alike.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Floats, Ints
from analysis.core.clustering.centres import memberships, merit
from analysis.core.clustering.folds import Fold, pair_folds, product_folds
from analysis.core.clustering.tree import MOST_RECOMMENDED
from analysis.core.decomposition import divide
from analysis.core.gaps import usual_and_levels
from analysis.core.statistics.testing import level

PEOPLE_A_CLUSTER, FEWEST_PEOPLE, MOST_PEOPLE = 5, 15, 600
# Segments must add this share of what the common view explains. Less is misfit, as at a scale's
# ceiling. Sorters who share one map still differ predictably over where a group ends.
MARGIN, MARGIN_OF_SORTS = 0.02, 0.1
MOST_LEVERAGE = 0.9


@dataclass(frozen=True, eq=False)
class Gain:
    percents: dict[int, float]  # by which each number of clusters lowers the squared error
    p: float  # allowing for the numbers tried
    fewest: int  # that come within a standard error of the best
    likeliest: int  # if there are distinct segments


def score_gain(scores: Floats, random: Generator, *, by_shape: bool, ticks: bool) -> Gain | None:
    """Of people x products x questions, hiding a product at a time. None if there are too few."""
    scores = sample(scores, random)
    folds = product_folds(scores, random, by_shape=by_shape) if scores.shape[1] > 2 else ()
    if not (errors := _errors(folds, random)).size:
        return None
    if (gain := _judged(errors, MARGIN)).p > level() or by_shape or ticks:
        return gain
    usual, levels = usual_and_levels(scores)
    cloud = (scores - levels[:, None] - usual.mean(axis=0)).reshape(len(scores), -1)
    counts = [k for k, own in gain.percents.items() if own >= max(gain.percents.values()) / 2]
    # The largest gain often has one cluster too many; for scores a mixture counts better.
    merits = [merit(np.nan_to_num(cloud), 1.0 * ~np.isnan(cloud), k, random) for k in counts]
    return replace(gain, likeliest=counts[int(np.argmax(merits))])


def distance_gain(distances: Floats, random: Generator, *, sorts: bool) -> Gain | None:
    """Of people x products x products, hiding a pair at a time."""
    distances = sample(distances, random)
    folds = pair_folds(distances, random, relative=not sorts) if distances.shape[1] > 4 else ()
    if not (errors := _errors(folds, random)).size:
        return None
    return _judged(errors, MARGIN_OF_SORTS if sorts else MARGIN)


def sample(rows: Floats, random: Generator) -> Floats:
    return rows[np.sort(random.permutation(len(rows))[:MOST_PEOPLE])]


def _judged(errors: Floats, margin: float) -> Gain:
    """Student's t of each person's fall in error, for the best number of clusters."""
    from scipy.special import stdtr

    blind, plain, divided = errors[0], errors[1], errors[2:]
    falls = plain - divided - margin * max((blind - plain).mean(), 0)
    t = divide(falls.mean(axis=1), falls.std(axis=1, ddof=1)).max() * np.sqrt(len(plain))
    p = min(float(stdtr(len(plain) - 1, -t)) * len(divided), 1.0)
    percents = 100 * (1 - divided.sum(axis=1) / plain.sum())
    excess = divided - divided[percents.argmax()]
    fewest = 2 + int((excess.mean(axis=1) <= excess.std(axis=1) / np.sqrt(len(plain))).argmax())
    return Gain(dict(enumerate(percents.tolist(), 2)), p, fewest, fewest)


def _errors(folds: Iterable[Fold], random: Generator) -> Floats:
    """Each person's squared errors: of the mean answer, without clusters, and with 2, 3, ..."""
    used = [f for f in folds if (~np.isnan(f.hidden)).sum(axis=0).max() >= FEWEST_PEOPLE]
    if not used:
        return np.zeros((0, 0))
    whole = Fold(*(np.stack(part) for part in zip(*(vars(f).values() for f in used), strict=True)))
    counts = np.arange(2, min(MOST_RECOMMENDED, len(used[0].slope) // PEOPLE_A_CLUSTER) + 1)
    errors = (_residuals(whole, counts, random) ** 2).sum(axis=(1, 2))
    errors = errors[:, errors.any(axis=0)]
    return errors if errors[1].sum() > 1e-12 * errors[0].sum() else errors[:0]


def _residuals(folds: Fold, counts: Ints, random: Generator) -> Floats:
    """Models x folds x questions x people, each from a regression without that person."""
    given = ~np.isnan(folds.hidden.swapaxes(1, 2))
    hidden, lead = np.nan_to_num(folds.hidden.swapaxes(1, 2)), folds.lead.swapaxes(1, 2)
    design = folds.habits.swapaxes(1, 2) * given[..., None]
    inverse = np.linalg.pinv(design, 1e-9)
    coefficients = inverse @ hidden[..., None]
    left = hidden - (design @ coefficients)[..., 0]
    leverage = (design * inverse.swapaxes(2, 3)).sum(axis=3)
    # To rank the products the other way round is a taste, and no use of the scale.
    reversal = np.minimum(1 + coefficients[:, :, 0] * folds.slope[:, None], 0) * lead
    found: list[Floats] = [hidden + lead, _left_out(left, leverage) + reversal]
    for done, count in enumerate(counts):
        progress.report(done / len(counts))
        members = memberships(folds.cloud, folds.known, count, random)[:, None] * given[..., None]
        members -= design @ (inverse @ members)
        turned = members.swapaxes(2, 3)
        solved = np.linalg.inv(turned @ members + np.eye(count)) @ turned  # a ridge of one person
        fitted = (members @ (solved @ hidden[..., None]))[..., 0]
        found.append(_left_out(left - fitted, leverage + (turned * solved).sum(axis=2)))
    return np.stack(found) * (given & (leverage < MOST_LEVERAGE))


def _left_out(residuals: Floats, leverage: Floats) -> Floats:
    return residuals / (1 - np.minimum(leverage, MOST_LEVERAGE))
