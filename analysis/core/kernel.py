"""The compiled inner loops of the sparse solver.

One half-step maximises a'x over unit vectors x whose group norms sum to at most a radius and
that are orthogonal to the earlier dimensions (Yu et al. 2022, eq. 27). docs/methods.md derives it.

Plain loops compile several times faster than array expressions. They share one file because
Numba's cache notices a change only in the file of the function that was called.
"""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from analysis.core.arrays import Floats, Ints

# Reassociation lets sums use vector instructions; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
# Leaving out the wrappers that nothing calls shortens the compile.
_OPTIONS |= {"no_cfunc_wrapper": True}
compiled = njit(cache=True, nogil=True, **_OPTIONS)
_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
inner = njit(**_INNER)

ORTHOGONAL = 1e-11  # largest overlap with the earlier dimensions that counts as none
TINY = 1e-12  # relative size below which a length or a difference is rounding error


class Side(NamedTuple):
    """The constraints on the row vector or on the column vector of one dimension."""

    edges: Ints  # group g spans edges[g]:edges[g + 1]
    radius: float  # infinite on a side that stays dense
    earlier: Floats  # the earlier dimensions, one a row
    grams: Floats  # groups x earlier x earlier: their inner products within each group
    local: Floats  # the earlier dimensions, made orthonormal within each group


@inner
def _dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for j in range(len(x)):
        total += x[j] * y[j]
    return total


@inner
def _add(target: Floats, factor: float, x: Floats) -> None:
    for j in range(len(x)):
        target[j] += factor * x[j]


@inner
def _assign(target: Floats, factor: float, x: Floats) -> None:
    for j in range(len(x)):
        target[j] = factor * x[j]


@inner
def _remove(x: Floats, earlier: Floats) -> None:
    """Make x orthogonal to the rows of `earlier`; the second pass removes the first's rounding."""
    for _ in range(2):
        for k in range(len(earlier)):
            _add(x, -_dot(x, earlier[k]), earlier[k])


@inner
def _remove_within_groups(x: Floats, edges: Ints, local: Floats) -> None:
    for _ in range(2):
        for k in range(len(local)):
            for g in range(len(edges) - 1):
                overlap = 0.0
                for j in range(edges[g], edges[g + 1]):
                    overlap += x[j] * local[k, j]
                for j in range(edges[g], edges[g + 1]):
                    x[j] -= overlap * local[k, j]


@inner
def _group_norms(x: Floats, edges: Ints, norms: Floats) -> None:
    for g in range(len(norms)):
        part = x[edges[g] : edges[g + 1]]
        norms[g] = sqrt(_dot(part, part))


@inner
def _scale_groups(x: Floats, edges: Ints, factors: Floats, target: Floats) -> None:
    for g in range(len(factors)):
        for j in range(edges[g], edges[g + 1]):
            target[j] = factors[g] * x[j]


@inner
def _share_tie(norms: Floats, top: float, radius: float, weights: Floats) -> None:
    """Groups tied at the top are equally good: fill the radius with the first of them."""
    whole = int(radius * radius)
    each = (radius * whole + sqrt(whole * (whole + 1 - radius * radius))) / (whole * (whole + 1))
    taken = 0
    for g in range(len(norms)):
        weights[g] = 0.0
        if top - norms[g] <= 4 * TINY * top and taken <= whole:
            weights[g] = each if taken < whole else max(radius - whole * each, 0.0)
            taken += 1


@inner
def _soft_threshold(norms: Floats, radius: float, weights: Floats) -> tuple[float, float]:
    """Shrink the norms until their L1/L2 ratio is the radius, and scale them to unit length.

    Returns the threshold and the length before scaling. The closed form for a set that holds all
    active groups underestimates the threshold, so repeating it ends on the exact one with no sort.
    """
    top = total = 0.0
    for g in range(len(norms)):
        top = max(top, norms[g])
        total += norms[g]
    if top == 0.0:
        _assign(weights, 0.0, norms)
        return 0.0, 0.0
    # Measuring down from the top keeps near-ties exact.
    for g in range(len(norms)):
        weights[g] = top - norms[g]
    depth, previous = top, -1
    binding = total > radius * sqrt(_dot(norms, norms))
    while binding:
        active, mean, deepest, spread = 0, 0.0, 0.0, 0.0
        for gap in weights:
            if gap < depth:
                active, mean, deepest = active + 1, mean + gap, max(deepest, gap)
        if active == previous or active <= radius * radius:
            break
        if deepest <= 4 * TINY * top:
            _share_tie(norms, top, radius, weights)
            return top, 0.0
        previous, mean = active, mean / active
        for gap in weights:
            if gap < depth:
                spread += (gap - mean) ** 2
        depth = min(depth, mean + radius * sqrt(spread / (active * (active - radius * radius))))
    for g in range(len(norms)):
        weights[g] = max(depth - weights[g], 0.0)
    length = sqrt(_dot(weights, weights))
    _assign(weights, 1 / length, weights)
    return top - depth, length


@inner
def _shrink(
    b: Floats, edges: Ints, radius: float, norms: Floats, factors: Floats, x: Floats
) -> tuple[float, float, float]:
    """The half-step with no earlier dimension. Returns b'x, the threshold and the shrunk length."""
    _group_norms(b, edges, norms)
    threshold, length = _soft_threshold(norms, radius, factors)
    value = _dot(factors, norms)
    for g in range(len(norms)):
        factors[g] = factors[g] / norms[g] if norms[g] > 0.0 else 0.0
    _scale_groups(b, edges, factors, x)
    return value, threshold, length


@inner
def _hessian(
    b: Floats, side: Side, norms: Floats, threshold: float, overlap: Floats, out: Floats
) -> None:
    """The dual's Hessian times the shrunk length, lower triangle only."""
    count, active = len(overlap), 0
    pull, drift = np.zeros(count), np.zeros(count)
    for k in range(count):
        for m in range(k + 1):
            out[k, m] = -overlap[k] * overlap[m]
    for g in range(len(norms)):
        if norms[g] <= threshold:
            continue
        active += 1
        low, high, cut = side.edges[g], side.edges[g + 1], threshold / norms[g]
        for k in range(count):
            pull[k] = _dot(side.earlier[k][low:high], b[low:high]) / norms[g]
            drift[k] += pull[k]
            for m in range(k + 1):
                out[k, m] += (1 - cut) * side.grams[g, k, m] + cut * pull[k] * pull[m]
    if threshold > 0.0 and active > side.radius**2:
        _add(drift, -side.radius, overlap)
        for k in range(count):
            for m in range(k + 1):
                out[k, m] -= drift[k] * drift[m] / (active - side.radius**2)


@inner
def _solve(matrix: Floats, ridge: float, x: Floats) -> None:
    """Overwrite x with (matrix + ridge I)^-1 x, by Cholesky on the lower triangle."""
    for k in range(len(x)):
        for m in range(k + 1):
            rest = matrix[k, m]
            for j in range(m):
                rest -= matrix[k, j] * matrix[m, j]
            matrix[k, m] = sqrt(max(rest, 0.0) + ridge) if m == k else rest / matrix[m, m]
        for j in range(k):
            x[k] -= matrix[k, j] * x[j]
        x[k] /= matrix[k, k]
    for k in range(len(x) - 1, -1, -1):
        for j in range(k + 1, len(x)):
            x[k] -= matrix[j, k] * x[j]
        x[k] /= matrix[k, k]


@inner
def _newton(a: Floats, side: Side, mu: Floats, x: Floats) -> bool:
    """The exact half-step: minimise over mu the value of `_shrink` at a - earlier' mu.

    Fails when the optimum lies inside the unit ball, where that function has a kink.
    """
    count, groups, size = len(mu), len(side.edges) - 1, sqrt(_dot(a, a))
    b, norms, factors = np.zeros(len(a)), np.zeros(groups), np.zeros(groups)
    step, overlap, hessian = np.zeros(count), np.zeros(count), np.zeros((count, count))
    best, error, slope, stride = np.inf, np.inf, 0.0, 0.0
    for _ in range(80):
        _assign(b, 1.0, a)
        for k in range(count):
            _add(b, -(mu[k] + stride * step[k]), side.earlier[k])
        value, threshold, length = _shrink(b, side.edges, side.radius, norms, factors, x)
        if value <= TINY * size:
            return False
        for k in range(count):
            overlap[k] = _dot(side.earlier[k], x)
        gradient = sqrt(_dot(overlap, overlap))
        # Near the solution the value moves by less than rounding error, but the gradient falls.
        settled = gradient < error / 2 and value <= best + TINY * size
        if value > best - 1e-4 * stride * slope and not settled:
            stride /= 3
            if stride < 1e-7:
                return False
            continue
        _add(mu, stride, step)
        best, error = value, gradient
        if error <= ORTHOGONAL:
            return True
        if length < 1e-6 * threshold:
            return False
        _hessian(b, side, norms, threshold, overlap, hessian)
        _assign(step, length, overlap)
        _solve(hessian, 0.1 * error * length / size, step)
        slope, stride = _dot(step, overlap), 1.0
    return False


@inner
def _improve_feasibly(a: Floats, side: Side, x: Floats, alternate: bool) -> None:
    """Replace x by a feasible unit vector found without the dual, if that scores higher.

    Orthogonality within every group survives shrinking, so that candidate is always feasible, and
    is the optimum at radius 1. The papers' alternating projections may find a better one.
    """
    groups, size = len(side.edges) - 1, sqrt(_dot(a, a))
    b, trial = np.zeros(len(a)), np.zeros(len(a))
    norms, factors = np.zeros(groups), np.zeros(groups)
    _assign(b, 1.0, a)
    _remove_within_groups(b, side.edges, side.local)
    value = _shrink(b, side.edges, side.radius, norms, factors, trial)[0]
    if value > 1e-7 * size and value > _dot(a, x):
        _assign(x, 1.0, trial)
    if not alternate:
        return
    _assign(b, 1.0, a)
    for _ in range(40):
        _remove(b, side.earlier)
        _shrink(b, side.edges, side.radius, norms, factors, b)
    if _newton(b, side, np.zeros(len(side.earlier)), trial) and _dot(a, trial) > _dot(a, x):
        _assign(x, 1.0, trial)


@compiled
def half_step(a: Floats, side: Side, mu: Floats, anchor: float, x: Floats) -> float:
    """Move x, which is feasible or zero, to a feasible unit vector that scores no lower on a.

    Where the exact step fails, adding `anchor` times x to the direction pushes the optimum back
    out to the unit sphere. Returns the anchor to use next time; x stays zero if nothing is found.
    """
    size, trial = sqrt(_dot(a, a)), np.zeros(len(a))
    if side.radius == np.inf:
        _assign(trial, 1.0, a)
        _remove(trial, side.earlier)
        length = sqrt(_dot(trial, trial))
        if length > 1e-9 * size:
            _assign(x, 1 / length, trial)
        return anchor
    if side.radius > 1.0 and anchor == 0.0 and _newton(a, side, mu, trial):
        _assign(x, 1.0, trial)
        return anchor
    _improve_feasibly(a, side, x, side.radius > 1.0 and anchor == 0.0)
    if side.radius == 1.0 or _dot(x, x) == 0.0:
        return anchor
    anchor, b = max(anchor, 0.125), np.zeros(len(a))
    while anchor < 10.0:
        _assign(b, 1.0, a)
        _add(b, anchor * size, x)
        if _newton(b, side, mu, trial):
            _assign(x, 1.0, trial)
            break
        _assign(mu, 0.0, mu)
        anchor *= 4
    return anchor


@compiled
def within_groups(earlier: Floats, edges: Ints) -> tuple[Floats, Floats]:
    """The `grams` and `local` fields of a Side."""
    count, groups = len(earlier), len(edges) - 1
    grams, local = np.zeros((groups, count, count)), np.zeros((count, earlier.shape[1]))
    norms = np.zeros(groups)
    for k in range(count):
        _assign(local[k], 1.0, earlier[k])
        _remove_within_groups(local[k], edges, local[:k])
        _group_norms(local[k], edges, norms)
        for g in range(groups):
            norms[g] = 1 / norms[g] if norms[g] > 1e-10 else 0.0
            low, high = edges[g], edges[g + 1]
            for m in range(k + 1):
                grams[g, k, m] = _dot(earlier[k][low:high], earlier[m][low:high])
        _scale_groups(local[k], edges, norms, local[k])
    return grams, local


@compiled
def climb(
    matrix: Floats,
    rows: Side,
    columns: Side,
    symmetric: bool,
    start: Floats,
    tolerance: float,
    u: Floats,
    v: Floats,
) -> float:
    """Raise u'Xv by half-steps from the row direction `start`, until u stops moving.

    u and v come in feasible or zero, and are overwritten. A symmetric matrix must be positive
    semidefinite, and has v = u. Returns u'Xv, or 0 when no feasible pair was found.
    """
    last, along_rows, along_columns = np.zeros(len(u)), np.zeros(len(u)), np.zeros(len(v))
    row_mu, column_mu = np.zeros(len(rows.earlier)), np.zeros(len(columns.earlier))
    row_anchor = column_anchor = 0.0
    _assign(last, 1.0, start)
    for _ in range(2000):
        if symmetric:
            _assign(v, 1.0, last)
        else:
            _assign(along_columns, 0.0, v)
            for i in range(len(u)):
                _add(along_columns, last[i], matrix[i])
            column_anchor = half_step(along_columns, columns, column_mu, column_anchor, v)
        for i in range(len(u)):
            along_rows[i] = _dot(matrix[i], v)
        row_anchor = half_step(along_rows, rows, row_mu, row_anchor, u)
        _add(last, -1.0, u)
        if _dot(u, u) == 0.0 or _dot(last, last) <= tolerance**2:
            break
        _assign(last, 1.0, u)
    if symmetric:
        _assign(v, 1.0, u)
    value = 0.0
    for i in range(len(u)):
        value += u[i] * _dot(matrix[i], v)
    return value
