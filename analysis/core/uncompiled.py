"""The loops of `kernel` as array expressions, for where it cannot be compiled.

Each does what its namesake there does, which has the explanations.
"""

from functools import cache

import numpy as np

from analysis.core.arrays import Floats, Ints

RESIDUE = 1e-12  # share of a group's squared norm below which the rest of it is rounding error
_triangle = cache(np.tril_indices)


def dot(x: Floats, y: Floats) -> float:
    return x.dot(y)


def add(target: Floats, factor: float, x: Floats) -> None:
    target += factor * x


def assign(target: Floats, factor: float, x: Floats) -> None:
    np.multiply(x, factor, out=target)


def combine(matrix: Floats, weights: Floats, target: Floats) -> None:
    np.dot(weights, matrix, out=target)


def against(matrix: Floats, x: Floats, target: Floats) -> None:
    np.dot(matrix, x, out=target)


def group_dots(x: Floats, y: Floats, edges: Ints, target: Floats) -> None:
    np.add.reduceat(x * y, edges[:-1], out=target)


def roots(x: Floats) -> None:
    np.sqrt(x, out=x)


def ratios(x: Floats, by: Floats, least: float) -> None:
    np.divide(x, np.where(by > least, by, np.inf), out=x)


def scale_groups(x: Floats, edges: Ints, factors: Floats, target: Floats) -> None:
    np.multiply(x, factors.repeat(edges[1:] - edges[:-1]), out=target)


def top_and_total(x: Floats) -> tuple[float, float]:
    return x.max(), x.sum()


def within(norms: Floats, top: float, depth: float) -> tuple[int, float, float]:
    gaps = top - norms
    gaps = gaps[gaps < depth]
    mean = gaps.sum() / max(len(gaps), 1)
    gaps -= mean
    return len(gaps), mean, gaps.dot(gaps)


def cut(norms: Floats, top: float, depth: float, target: Floats) -> None:
    np.maximum(depth - (top - norms), 0.0, out=target)


def curvature(
    pulls: Floats, grams: Floats, norms: Floats, threshold: float, drift: Floats, target: Floats
) -> int:
    active = (norms > threshold).nonzero()[0]
    units, cuts = pulls[:, active] / norms[active], threshold / norms[active]
    target[:] = grams[:, :, active] @ (1 - cuts) + (units * cuts) @ units.T
    drift[:] = units.sum(axis=1)
    return len(active)


def condense(forms: Floats, pulls: Floats, u: Floats, target: Floats) -> None:
    first, second = _triangle(len(u))
    whole = (u[first] * u[second] * (2 - (first == second))) @ forms
    parts = u @ pulls
    rest = whole - (parts**2).sum(axis=0)
    cells = target.reshape(len(whole), -1)
    cells[:, :-1], cells[:, -1] = parts.T, np.sqrt(np.where(rest > RESIDUE * abs(whole), rest, 0))


def spread(forms: Floats, pulls: Floats, u: Floats, a: Floats, v: Floats, target: Floats) -> None:
    a, v = (own.reshape(forms.shape[1], -1).T for own in (a, v))
    factors = v[-1] / np.where(a[-1] > 0, a[-1], np.inf)
    (first, second), summed = _triangle(len(u)), np.zeros((len(u), len(u)))
    summed[first, second] = summed[second, first] = forms @ factors
    target[:] = summed @ u + np.einsum("kig,kg->i", pulls, v[:-1] - factors * a[:-1])
