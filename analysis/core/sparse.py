"""The sparse singular value and eigendecomposition that every sparse method uses.

Yu, Gómez-Corona, Abdi and Guillemot (2022), doi:10.1002/cem.3443, eq. 6 and 27. Importing this
module imports Numba, so only `sparsity.decompose` and its neighbours do, when they need it.
"""

from typing import TypeAlias

import numpy as np

from analysis.core import kernel
from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import (
    ROUNDING,
    Decomposition,
    Layout,
    Problem,
    group_sums,
    leading_vectors,
    single_groups,
    unit_length,
)
from analysis.core.kernel import Side
from analysis.core.multitable import cross_products
from analysis.core.sides import condensed, expanded, pays, side

End: TypeAlias = tuple[float, Floats, Floats]  # of a climb: u'Xv, u and v

CANDIDATES, GROUP_STARTS, POWER_STEPS = 64, 8, 3
FINALISTS = 2
ROUGH, FINE = 1e-3, 1e-10  # how little the row vector moves when a climb ends
DUST = 1e-9  # a group of a unit vector that is shorter than this is zero


def radius(sparsity: float, groups: int) -> float:
    """The bound on the sum of group norms: sqrt(groups) at sparsity 0, down to 1 at sparsity 1."""
    return float(1 + (1 - sparsity) * (np.sqrt(groups) - 1)) if sparsity > 0 else np.inf


def sparse_decomposition(
    problem: Problem, dimensions: int, sparsity: float, row_sparsity: float
) -> Decomposition:
    """Find dimensions one after another, and stop early when the constraints allow no more.

    The first k dimensions do not depend on how many are asked for.
    """
    shift = max(0.0, -np.linalg.eigvalsh(problem.matrix)[0]) if problem.symmetric else 0.0
    # A shift leaves the best unit vector as it is, and the climb needs a semidefinite matrix.
    matrix = problem.matrix + shift * np.eye(len(problem.matrix)) if shift else problem.matrix
    down, across, basis = problem.row_layout, problem.column_layout, None
    if row_sparsity == 0 and not problem.symmetric and len(matrix) > matrix.shape[1]:
        # Dense rows lie in the span of the classical ones, which is far smaller for a survey.
        basis = problem.classical.rows
        matrix = basis.T @ matrix
        down = Layout(np.arange(basis.shape[1]), single_groups(basis.shape[1]))
    matrix = np.asarray(matrix[down.order].take(across.order, axis=1), np.float64, order="C")
    height, width = matrix.shape
    column_radius = radius(sparsity, int(problem.live_groups.sum()))
    row_radius = column_radius if problem.symmetric else radius(row_sparsity, len(down.edges) - 1)
    short = np.isfinite(column_radius) and not problem.symmetric and pays(height, across.edges)
    stack = cross_products(matrix, across.edges) if short else None
    variances, left, right = [], np.zeros((0, height)), np.zeros((0, width))
    for _ in range(dimensions):
        rows = side(down.edges, row_radius, left)
        columns = side(across.edges, column_radius, right)
        value, u, v = _best_climb(matrix, stack, rows, columns, problem.symmetric)
        variance = value - shift if problem.symmetric else value**2
        if variance <= ROUNDING * problem.classical.variances[0]:
            break
        variances.append(variance)
        left = np.vstack([left, _dusted(u, rows.edges)])
        right = np.vstack([right, _dusted(v, columns.edges)])
    left, right = left.T[down.order.argsort()], right.T[across.order.argsort()]
    return Decomposition(np.array(variances), left if basis is None else basis @ left, right)


def sparse_projections(directions: Floats, earlier: Floats, sparsity: float) -> Floats:
    """The unit vector closest to each row of `directions` under one dimension's constraints."""
    count = directions.shape[1]
    limits = side(single_groups(count), radius(sparsity, count), earlier)
    projected = np.zeros(directions.shape)
    for direction, target in zip(directions, projected, strict=True):
        kernel.half_step(direction.copy(), limits, np.zeros(len(earlier)), 0.0, target)
    return projected


def warm_up() -> None:
    """Compile the kernel, or load it from Numba's cache on disk."""
    sparse_decomposition(Problem(np.diag([3.0, 2.0, 1.0]), single_groups(3)), 2, 0.5, 0.5)
    sparse_projections(np.eye(3), np.zeros((0, 3)), 0.5)


def _best_climb(
    matrix: Floats, stack: Floats | None, rows: Side, columns: Side, symmetric: bool
) -> End:
    """The problem is not convex: climb roughly from every start, then finish the best few.

    With the `stack` of its groups' cross-products, all but the last steps are condensed.
    """
    form = kernel.SYMMETRIC if symmetric else kernel.PLAIN
    whole = kernel.Terrain(form, matrix, np.zeros((0, 0, 0)))
    terrain, limits = (whole, columns) if stack is None else condensed(matrix, stack, columns)

    def climb(start: Floats, tolerance: float, u: Floats, v: Floats) -> End:
        leaping = tolerance == FINE  # earlier, a leap could change which hill is climbed
        return kernel.climb(terrain, rows, limits, start.copy(), tolerance, leaping, u, v), u, v

    def ranked(ends: list[End]) -> list[End]:
        # Rounding hands a tie to the earlier start, not to floating-point error.
        top = max(end[0] for end in ends) or 1.0
        return sorted(ends, key=lambda end: -round(end[0] / top, 9))

    height, width = len(matrix), limits.edges[-1]
    starts = _starts(matrix, stack, rows, columns, symmetric)
    if not starts:
        return 0.0, np.zeros(height), np.zeros(matrix.shape[1])
    rough = ranked([climb(start, ROUGH, np.zeros(height), np.zeros(width)) for start in starts])
    value, u, v = ranked([climb(u, FINE, u, v) for _, u, v in rough[:FINALISTS]])[0]
    if stack is not None:
        v = expanded(matrix, columns, u, v)
        value = kernel.climb(whole, rows, columns, u.copy(), FINE, True, u, v)
    return value, u, v


def _starts(
    matrix: Floats, stack: Floats | None, rows: Side, columns: Side, symmetric: bool
) -> list[Floats]:
    """Row directions to climb from: the leading ones still free, then the heaviest groups'."""
    rest = matrix
    if len(rows.earlier):
        rest = matrix - np.dot(rows.earlier.T, rows.earlier @ matrix)
        rest -= np.dot(rest @ columns.earlier.T, columns.earlier)
        if np.vdot(rest, rest) <= ROUNDING**2 * np.vdot(matrix, matrix):
            return []
        stack = None if stack is None else cross_products(rest, columns.edges)
    leading = leading_vectors(rest, 2)[1].T
    starts = list(leading)
    if np.isfinite(columns.radius) and not symmetric:
        directions, served = (
            _of_columns(rest, columns.edges, leading[0])
            if stack is None
            else _of_stack(stack, leading[0])
        )
        # A group's own weight says little where all are scaled alike, as in MFA and MCA. What
        # counts is how well its direction also serves the few that the radius has room for.
        promise = np.sort(served)[:, -int(np.ceil(columns.radius**2)) :].sum(axis=1)
        starts += [directions[group] for group in _heaviest(promise, GROUP_STARTS)]
    if np.isfinite(rows.radius):
        heaviest = _heaviest(np.linalg.norm(rest, axis=1), GROUP_STARTS)
        starts += [np.eye(1, len(rest), row)[0] for row in heaviest]
    return starts


def _of_columns(matrix: Floats, edges: Ints, seed: Floats) -> tuple[Floats, Floats]:
    """The main row direction of the heaviest groups, by a few power steps at once; and every
    group's sum of squares along each of those.
    """
    along = seed @ matrix
    for _ in range(POWER_STEPS):
        directions = np.add.reduceat(matrix * along, edges[:-1], axis=1)
        directions = unit_length(directions, axis=0)
        along = np.einsum("ij,ij->j", matrix, np.repeat(directions, np.diff(edges), axis=1))
    directions = directions[:, _heaviest(group_sums(along**2, edges), CANDIDATES)].T
    return directions, np.add.reduceat((directions @ matrix) ** 2, edges[:-1], axis=1)


def _of_stack(stack: Floats, seed: Floats) -> tuple[Floats, Floats]:
    """The same from the groups' cross-products."""
    images = stack @ seed
    for _ in range(POWER_STEPS):
        directions = unit_length(images, axis=1)
        images = np.einsum("gij,gj->gi", stack, directions)
    directions = directions[_heaviest((images * directions).sum(axis=1), CANDIDATES)]
    squares = (directions[:, :, None] * directions[:, None]).reshape(-1, stack[0].size)
    return directions, squares @ stack.reshape(len(stack), -1).T


def _heaviest(weights: Floats, count: int) -> Ints:
    order = np.argsort(-np.round(weights / (weights.max(initial=0.0) or 1.0), 9), kind="stable")[
        :count
    ]
    return order[weights[order] > 0]


def _dusted(vector: Floats, edges: Ints) -> Floats:
    kept = group_sums(vector**2, edges) > DUST**2
    return np.where(np.repeat(kept, np.diff(edges)), vector, 0.0)
