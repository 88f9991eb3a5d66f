"""The compiled inner loops of the sparse solver.

One half-step maximises a'x over unit vectors x whose group norms sum to at most a radius and
that are orthogonal to the earlier dimensions (Yu et al. 2022, eq. 27). docs/methods.md derives it.

Plain loops compile several times faster than array expressions. They share one file because
Numba's cache notices a change only in the file of the function that was called.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from analysis.core import uncompiled
from analysis.core.arrays import Floats, Ints
from analysis.core.compiler import apart, compiled, inner, looping
from analysis.core.uncompiled import RESIDUE

ORTHOGONAL = 1e-11  # largest overlap with the earlier dimensions that counts as none
TINY = 1e-12  # relative size below which a length or a difference is rounding error
LONGEST_LEAP = 0.02  # so that a climb stays on its own hill
PLAIN, SYMMETRIC, CONDENSED = range(3)


class Side(NamedTuple):
    """The constraints on the row vector or on the column vector of one dimension."""

    edges: Ints  # group g spans edges[g]:edges[g + 1]
    radius: float  # infinite on a side that stays dense
    earlier: Floats  # the earlier dimensions, one a row
    grams: Floats  # earlier x earlier x groups: their inner products within each group
    local: Floats  # the earlier dimensions, made orthonormal within each group


class Terrain(NamedTuple):
    """What is climbed. A SYMMETRIC matrix must be positive semidefinite, and has v = u."""

    form: int
    matrix: Floats  # if CONDENSED, the lower triangle of each group's cross-product, as a column
    pulls: Floats  # if CONDENSED, earlier x rows x groups: each group times its `local` vectors


# Loops


@looping(uncompiled.dot)
def _dot(x: Floats, y: Floats) -> float:
    apart()
    total = 0.0
    for j in range(len(x)):
        total += x[j] * y[j]
    return total


@looping(uncompiled.add)
def _add(target: Floats, factor: float, x: Floats) -> None:
    apart()
    for j in range(len(x)):
        target[j] += factor * x[j]


@looping(uncompiled.assign)
def _assign(target: Floats, factor: float, x: Floats) -> None:
    apart()
    for j in range(len(x)):
        target[j] = factor * x[j]


@looping(uncompiled.combine)
def _combine(matrix: Floats, weights: Floats, target: Floats) -> None:
    """weights @ matrix, four rows at a time, which saves most of the writing."""
    for j in range(len(target)):
        target[j] = 0.0
    fours = len(matrix) - len(matrix) % 4
    for i in range(0, fours, 4):
        a, b, c, d = matrix[i], matrix[i + 1], matrix[i + 2], matrix[i + 3]
        p, q, r, s = weights[i], weights[i + 1], weights[i + 2], weights[i + 3]
        for j in range(len(target)):
            target[j] += p * a[j] + q * b[j] + r * c[j] + s * d[j]
    for i in range(fours, len(matrix)):
        _add(target, weights[i], matrix[i])


@looping(uncompiled.against)
def _against(matrix: Floats, x: Floats, target: Floats) -> None:
    for i in range(len(matrix)):
        target[i] = _dot(matrix[i], x)


@looping(uncompiled.group_dots)
def _group_dots(x: Floats, y: Floats, edges: Ints, target: Floats) -> None:
    if len(x) == len(target):
        for g in range(len(target)):
            target[g] = x[g] * y[g]
    elif _in_pairs(edges):
        for g in range(len(target)):
            target[g] = x[2 * g] * y[2 * g] + x[2 * g + 1] * y[2 * g + 1]
    else:
        for g in range(len(target)):
            total = 0.0
            for j in range(np.uint64(edges[g]), np.uint64(edges[g + 1])):
                total += x[j] * y[j]
            target[g] = total


@looping(uncompiled.scale_groups)
def _scale_groups(x: Floats, edges: Ints, factors: Floats, target: Floats) -> None:
    if len(x) == len(factors):
        for g in range(len(factors)):
            target[g] = factors[g] * x[g]
    elif _in_pairs(edges):
        for g in range(len(factors)):
            target[2 * g], target[2 * g + 1] = factors[g] * x[2 * g], factors[g] * x[2 * g + 1]
    else:
        for g in range(len(factors)):
            for j in range(np.uint64(edges[g]), np.uint64(edges[g + 1])):
                target[j] = factors[g] * x[j]


@inner
def _in_pairs(edges: Ints) -> bool:
    """As in a condensed second dimension, where a loop for each group costs more than its sum."""
    if edges[-1] != 2 * (len(edges) - 1):
        return False
    odd = 0
    for g in range(len(edges)):
        odd |= edges[g] - 2 * g
    return odd == 0


@looping(uncompiled.roots)
def _roots(x: Floats) -> None:
    for j in range(len(x)):
        x[j] = sqrt(x[j])


@looping(uncompiled.ratios)
def _ratios(x: Floats, by: Floats, least: float) -> None:
    """x / by, or zero where that is no more than `least`."""
    apart()
    for j in range(len(x)):
        x[j] = x[j] / by[j] if by[j] > least else 0.0


@looping(uncompiled.top_and_total)
def _top_and_total(x: Floats) -> tuple[float, float]:
    top = total = 0.0
    for j in range(len(x)):
        top = x[j] if x[j] > top else top
        total += x[j]
    return top, total


@looping(uncompiled.within)
def _within(norms: Floats, top: float, depth: float) -> tuple[int, float, float]:
    """Of the gaps from the top that are less than `depth`: number, mean and sum of squares."""
    apart()
    active, total, spread = 0, 0.0, 0.0
    for g in range(len(norms)):
        gap = top - norms[g]
        active += gap < depth
        total += gap if gap < depth else 0.0
    mean = total / max(active, 1)
    for g in range(len(norms)):
        gap = top - norms[g]
        spread += (gap - mean) * (gap - mean) if gap < depth else 0.0
    return active, mean, spread


@looping(uncompiled.cut)
def _cut(norms: Floats, top: float, depth: float, target: Floats) -> None:
    for g in range(len(norms)):
        target[g] = max(depth - (top - norms[g]), 0.0)


@looping(uncompiled.curvature)
def _curvature(
    pulls: Floats, grams: Floats, norms: Floats, threshold: float, drift: Floats, target: Floats
) -> int:
    """The Hessian's sums over the active groups, and their number."""
    active = 0
    for g in range(len(norms)):
        active += norms[g] > threshold
    for k in range(len(pulls)):
        for m in range(k + 1):
            pull, other, gram, total, moved = pulls[k], pulls[m], grams[k, m], 0.0, 0.0
            for g in range(len(norms)):
                inverse = 1 / norms[g]
                cut = threshold * inverse
                own = (1 - cut) * gram[g] + cut * (pull[g] * inverse) * (other[g] * inverse)
                total += own if norms[g] > threshold else 0.0
                moved += pull[g] * inverse if norms[g] > threshold else 0.0
            target[k, m], drift[k] = total, moved
    return active


@looping(uncompiled.condense)
def _condense(forms: Floats, pulls: Floats, u: Floats, target: Floats) -> None:
    """X'u in each group: its part along each `local` vector, then the length of the rest."""
    count, groups, cell = len(pulls), forms.shape[1], 0
    products, whole, part = np.empty(len(forms)), np.empty(groups), np.empty(groups)
    for i in range(len(u)):
        for j in range(i + 1):
            products[cell], cell = u[i] * u[j] * (1 if i == j else 2), cell + 1
    _combine(forms, products, whole)
    rest = np.empty(groups)
    _assign(rest, 1.0, whole)
    for k in range(count):
        _combine(pulls[k], u, part)
        for g in range(groups):
            target[np.uint64(g * (count + 1) + k)] = part[g]
            rest[g] -= part[g] * part[g]
    for g in range(groups):
        rest[g] = sqrt(rest[g] if rest[g] > RESIDUE * abs(whole[g]) else 0.0)
    for g in range(groups):
        target[np.uint64(g * (count + 1) + count)] = rest[g]


@looping(uncompiled.spread)
def _spread(forms: Floats, pulls: Floats, u: Floats, a: Floats, v: Floats, target: Floats) -> None:
    """Xv, for a v that has the coordinates in which `_condense` made u into a."""
    count, groups, cell = len(pulls), forms.shape[1], 0
    factors, part, summed = np.empty(groups), np.empty(groups), np.empty(len(forms))
    for g in range(groups):
        last = np.uint64(g * (count + 1) + count)
        factors[g], part[g] = v[last], a[last]
    _ratios(factors, part, 0.0)
    _against(forms, factors, summed)
    for i in range(len(u)):
        target[i] = 0.0
        for j in range(i):
            target[i] += summed[cell + j] * u[j]
            target[j] += summed[cell + j] * u[i]
        target[i] += summed[cell + i] * u[i]
        cell += i + 1
    for k in range(count):
        for g in range(groups):
            own = np.uint64(g * (count + 1) + k)
            part[g] = v[own] - factors[g] * a[own]
        for i in range(len(u)):
            target[i] += _dot(pulls[k, i], part)


# The half-step


@inner
def _remove(x: Floats, earlier: Floats) -> None:
    """Make x orthogonal to the rows of `earlier`; the second pass removes the first's rounding."""
    for _ in range(2):
        for k in range(len(earlier)):
            _add(x, -_dot(x, earlier[k]), earlier[k])


@inner
def _remove_within_groups(x: Floats, edges: Ints, local: Floats) -> None:
    overlaps, along = np.empty(len(edges) - 1), np.empty(len(x))
    for _ in range(2):
        for k in range(len(local)):
            _group_dots(x, local[k], edges, overlaps)
            _scale_groups(local[k], edges, overlaps, along)
            _add(x, -1.0, along)


@inner
def _group_norms(x: Floats, edges: Ints, norms: Floats) -> None:
    _group_dots(x, x, edges, norms)
    _roots(norms)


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
    top, total = _top_and_total(norms)
    if top == 0.0:
        _assign(weights, 0.0, norms)
        return 0.0, 0.0
    # Measuring down from the top keeps near-ties exact.
    depth, previous = top, -1
    binding = total > radius * sqrt(_dot(norms, norms))
    while binding:
        active, mean, spread = _within(norms, top, depth)
        if active == previous or active <= radius * radius:
            break
        if mean <= 4 * TINY * top and _within(norms, top, 4 * TINY * top)[0] >= active:
            _share_tie(norms, top, radius, weights)
            return top, 0.0
        previous = active
        depth = min(depth, mean + radius * sqrt(spread / (active * (active - radius * radius))))
    _cut(norms, top, depth, weights)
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
    _ratios(factors, norms, 0.0)
    _scale_groups(b, edges, factors, x)
    return value, threshold, length


@inner
def _hessian(
    b: Floats, side: Side, norms: Floats, threshold: float, overlap: Floats, out: Floats
) -> None:
    """The dual's Hessian times the shrunk length, lower triangle only."""
    count = len(overlap)
    pulls, drift = np.empty((count, len(norms))), np.empty(count)
    for k in range(count):
        _group_dots(side.earlier[k], b, side.edges, pulls[k])
    active = _curvature(pulls, side.grams, norms, threshold, drift, out)
    for k in range(count):
        for m in range(k + 1):
            out[k, m] -= overlap[k] * overlap[m]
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
    grams, local = np.zeros((count, count, groups)), np.zeros((count, earlier.shape[1]))
    norms, factors = np.zeros(groups), np.zeros(groups)
    for k in range(count):
        _assign(local[k], 1.0, earlier[k])
        _remove_within_groups(local[k], edges, local[:k])
        _group_norms(local[k], edges, norms)
        factors.fill(1.0)
        _ratios(factors, norms, 1e-10)
        _scale_groups(local[k], edges, factors, local[k])
        for m in range(k + 1):
            _group_dots(earlier[k], earlier[m], edges, grams[k, m])
    return grams, local


# The climb


@inner
def _leap(u: Floats, before: Floats, move: Floats, target: Floats) -> None:
    """Where the two moves that led to u are heading (Varadhan and Roland 2008, scheme S3).

    It leads away from a saddle, as plain steps do. Schemes that solve for a fixed point do not.
    """
    bend = np.empty(len(u))
    _assign(bend, 1.0, move)
    _add(bend, -1.0, before)
    size = sqrt(_dot(before, before))
    stride = max(min(size / (sqrt(_dot(bend, bend)) + TINY * size), LONGEST_LEAP / size), 1.0)
    _assign(target, 1.0, u)
    _add(target, 2 * stride - 2, before)
    _add(target, stride * stride - 1, bend)
    _assign(target, 1 / sqrt(_dot(target, target)), target)


@compiled
def climb(
    terrain: Terrain,
    rows: Side,
    columns: Side,
    start: Floats,
    tolerance: float,
    leaping: bool,
    u: Floats,
    v: Floats,
) -> float:
    """Raise u'Xv by half-steps from the row direction `start`, until u stops moving.

    u and v come in feasible or zero, and are overwritten. Returns u'Xv, or 0 when no feasible
    pair was found. If `leaping`, every third step starts further on, unless that loses height.
    """
    form, matrix, pulls = terrain
    last, along_rows, along_columns = np.zeros(len(u)), np.zeros(len(u)), np.zeros(len(v))
    move, before, safe_u = np.zeros(len(u)), np.zeros(len(u)), np.zeros(len(u))
    safe_v = np.zeros(len(v))
    row_mu, column_mu = np.zeros(len(rows.earlier)), np.zeros(len(columns.earlier))
    row_anchor = column_anchor = value = 0.0
    steps, leapt = 0, False
    _assign(last, 1.0, start)
    for _ in range(2000):
        if form == SYMMETRIC:
            _assign(v, 1.0, last)
        else:
            if form == CONDENSED:
                _condense(matrix, pulls, last, along_columns)
            else:
                _combine(matrix, last, along_columns)
            column_anchor = half_step(along_columns, columns, column_mu, column_anchor, v)
        if form == CONDENSED:
            _spread(matrix, pulls, last, along_columns, v, along_rows)
        else:
            _against(matrix, v, along_rows)
        row_anchor = half_step(along_rows, rows, row_mu, row_anchor, u)
        reached, anchored = _dot(u, along_rows), row_anchor + column_anchor > 0.0
        if leapt and (anchored or reached < value * (1 - 10 * ORTHOGONAL)):
            _assign(u, 1.0, safe_u)
            _assign(v, 1.0, safe_v)
            _assign(last, 1.0, u)
            row_anchor, column_anchor, steps, leapt = 0.0, 0.0, 0, False
            continue
        _assign(before, 1.0, move)
        _assign(move, 1.0, u)
        _add(move, -1.0, last)
        value, steps = reached, 0 if leapt else steps + 1
        if _dot(u, u) == 0.0 or _dot(move, move) <= tolerance**2:
            break
        leapt = leaping and steps >= 2 and form != SYMMETRIC and not anchored
        if leapt:
            _assign(safe_u, 1.0, u)
            _assign(safe_v, 1.0, v)
            _leap(u, before, move, last)
        else:
            _assign(last, 1.0, u)
    if form == SYMMETRIC:
        _assign(v, 1.0, u)
        _against(matrix, v, along_rows)
        return _dot(u, along_rows)
    return value
