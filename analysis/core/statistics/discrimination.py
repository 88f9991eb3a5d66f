"""Right and wrong answers: exact tests, Thurstone's d′, repeated trials and power.

The psychometric functions are those of Ennis (1993) and, for the tetrad, Ennis et al. (1998).
Counts need not be whole, so that repeated trials can count for less than one each.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.core.arrays import Floats

REACH = 12.0  # standard deviations, beyond which nothing is left to integrate
MOST_PEOPLE = 100_000


def _normal(z: ArrayLike) -> Floats:
    from scipy.special import ndtr

    return np.asarray(ndtr(np.asarray(z, float)))


def _expected(of: Callable[[Floats], Floats]) -> float:
    """Over a standard normal variable. Each of the functions here is smooth."""
    z = np.linspace(-REACH, REACH, 481)
    return float(np.average(of(z), weights=np.exp(-(z**2) / 2)))


def _triangle(d: float) -> float:
    """The odd one is furthest if a noncentral F on 1 and 1 degrees of freedom exceeds 3."""
    from scipy.special import ncfdtr

    return 1 - float(ncfdtr(1, 1, 2 * d**2 / 3, 3)) if d else 1 / 3


def _tetrad(d: float) -> float:
    return 1 - 2 * _expected(lambda z: (2 * _normal(z) - _normal(z - d)) * _normal(z - d))


def _duo_trio(d: float) -> float:
    first, second = _normal([d / 2**0.5, d / 6**0.5])
    return float(1 - first - second + 2 * first * second)


class Protocol(NamedTuple):
    guessing: float
    right: Callable[[float], float]  # the share of right answers at a d′

    def share_right(self, noticing: float) -> float:
        return self.guessing + noticing * (1 - self.guessing)

    def noticing(self, right: float) -> float:
        """The share who discriminate, if the rest guess."""
        return max((right - self.guessing) / (1 - self.guessing), 0.0)

    def d_prime(self, right: float) -> float:
        """0 at or below chance, and infinite if every answer is right."""
        if right <= self.guessing or right >= 1:
            return np.inf if right >= 1 else 0.0
        return _root(lambda d: self.right(d) - right, 0, 20)

    def error(self, right: float, trials: float) -> float:
        """The standard error of d′ by the delta method; NaN at either bound."""
        if not 0 < (d := self.d_prime(right)) < np.inf:
            return np.nan
        step = min(1e-4, d / 2)
        slope = (self.right(d + step) - self.right(d - step)) / (2 * step)
        return float(np.sqrt(right * (1 - right) / trials) / slope)


PROTOCOLS = {
    "triangle": Protocol(1 / 3, _triangle),
    "tetrad": Protocol(1 / 3, _tetrad),
    "duo-trio": Protocol(1 / 2, _duo_trio),
    "2-afc": Protocol(1 / 2, lambda d: float(_normal(d / 2**0.5))),
    "3-afc": Protocol(1 / 3, lambda d: _expected(lambda z: _normal(z + d) ** 2)),
}


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """By halving, which spares the import of scipy.optimize."""
    for _ in range(44):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return (low + high) / 2


def at_least(right: ArrayLike, trials: ArrayLike, chance: float) -> Floats:
    """The upper tail of the binomial distribution."""
    from scipy.special import betainc

    hits, misses = np.asarray(right, float), np.subtract(trials, right, dtype=float)
    tail = betainc(np.maximum(hits, 1e-12), np.maximum(misses + 1, 1e-12), chance)
    return np.select([hits <= 0, misses <= -1], [1.0, 0.0], tail)


def at_most(right: ArrayLike, trials: ArrayLike, chance: float) -> Floats:
    return at_least(np.subtract(trials, right), trials, 1 - chance)


def bounds(right: float, trials: float, tail: float) -> tuple[float, float]:
    """Clopper and Pearson's, each of which leaves out this `tail`."""
    from scipy.special import betaincinv

    wrong = trials - right
    low = betaincinv(right, wrong + 1, tail) if right > 0 else 0
    return float(low), float(betaincinv(right + 1, wrong, 1 - tail) if wrong > 0 else 1)


def critical(trials: ArrayLike, chance: float, level: float) -> Floats:
    """The fewest right answers that reject `chance`; one more than the trials if none do."""
    count = np.asarray(trials, float)
    low, high = 0 * count, count + 1
    while (high - low > 1).any():
        middle = np.ceil((low + high) / 2)
        enough = at_least(middle, count, chance) <= level
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def power(trials: ArrayLike, null: float, true: float, level: float) -> Floats:
    """Of the exact one-sided test of one share of right answers, if the other is true."""
    null, true = (null, true) if true > null else (1 - null, 1 - true)
    return at_least(critical(trials, null, level), trials, true)


def people_needed(null: float, true: float, level: float, wanted: float) -> float:
    """The first number with that power, which then rises in a sawtooth. NaN if it is too many."""
    from scipy.special import ndtri

    sides = ndtri([1 - level, wanted]) @ np.sqrt([null * (1 - null), true * (1 - true)])
    about = (sides / max(abs(true - null), 1e-6)) ** 2  # by the normal approximation
    first = max(int(0.9 * about) - 50, 1)
    last = first + 255
    while first <= MOST_PEOPLE:
        counts = np.arange(first, min(last, MOST_PEOPLE) + 1)
        if (enough := power(counts, null, true, level) >= wanted).any():
            return float(counts[enough.argmax()])
        first, last = last + 1, last + 2048
    return np.nan


class Repeats(NamedTuple):
    gamma: float  # the correlation of two answers of one person
    inflation: float  # of the variance of the share of right answers
    p: float  # of people's differing at all


def repeats(right: Floats, trials: Floats) -> Repeats:
    """The beta-binomial model of each person's count (Ennis and Bi 1998), by its moments.

    Dividing the counts by the inflation is Brockhoff and Schlich's (1998) correction.
    """
    from scipy.special import chdtrc

    people, total, share = len(trials), trials.sum(), right.sum() / trials.sum()
    if people < 2 or total == people or share in (0, 1):
        return Repeats(0.0, 1.0, np.nan)
    pearson = ((right - trials * share) ** 2 / trials).sum() / (share * (1 - share))
    size = (trials**2).sum() / total  # of the series that a typical answer belongs to
    gamma = float(np.clip((pearson - (people - 1)) / (total - size - (people - 1)), 0, 1))
    return Repeats(gamma, 1 + gamma * (size - 1), float(chdtrc(people - 1, pearson)))
