"""Checks of the solver that need no reference."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from analysis.core.decomposition import Problem, group_sums, single_groups
from analysis.core.sparse import radius, sparse_decomposition, sparse_projections


def random_problem(seed):
    """Any shape, with the ties and zeros that real sorts and scores have."""
    random = np.random.default_rng(seed)
    edges = np.cumsum([0, *random.integers(1, random.integers(2, 6), random.integers(2, 12))])
    matrix = random.normal(size=(random.integers(3, 12), edges[-1]))
    if seed % 3 == 0:
        matrix = np.round(matrix)
        matrix[-1], matrix[:, -1] = matrix[0], matrix[:, 0]
    if seed % 4 == 0:
        return Problem(matrix @ matrix.T, single_groups(len(matrix)), symmetric=True)
    return Problem(matrix * 10.0 ** random.integers(-6, 7), edges)


@pytest.mark.parametrize("seed", range(60))
def test_constraints_hold(seed):
    problem = random_problem(seed)
    for sparsity, row_sparsity in [(0.2, 0), (0.6, 0.3), (0.85, 0), (0.95, 0.8), (1, 1), (0, 0.6)]:
        found = sparse_decomposition(problem, 4, sparsity, row_sparsity)
        assert len(found) >= 1
        for vectors in (found.rows, found.columns):
            assert_allclose(vectors.T @ vectors, np.eye(len(found)), atol=1e-8)
        bound = radius(sparsity, problem.live_groups.sum())
        assert (
            np.sqrt(group_sums(found.columns**2, problem.edges)).sum(axis=0).max() <= bound + 1e-8
        )
        bound = bound if problem.symmetric else radius(row_sparsity, len(found.rows))
        assert np.abs(found.rows).sum(axis=0).max() <= bound + 1e-8
        values = np.diag(found.rows.T @ problem.matrix @ found.columns)
        assert_allclose(values if problem.symmetric else values**2, found.variances, rtol=1e-7)


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_a_slack_radius_gives_the_classical_result(seed):
    problem = random_problem(seed)
    found, classical = sparse_decomposition(problem, 2, 1e-9, 1e-9), problem.classical
    assert_allclose(found.variances, classical.variances[:2], rtol=1e-8)
    assert_allclose(np.abs(found.rows.T @ classical.rows[:, :2]), np.eye(2), atol=1e-6)


def test_a_planted_structure_is_recovered():
    random = np.random.default_rng(0)
    rows = np.linalg.qr(random.normal(size=(12, 2)))[0]
    columns = np.zeros((60, 2))
    columns[:9, 0], columns[30:39, 1] = random.choice([-1, 1], (2, 9))
    matrix = rows * [3, 2] @ columns.T + random.normal(0, 0.15, (12, 60))
    problem = Problem(matrix, np.arange(21) * 3)
    found = sparse_decomposition(problem, 2, 0.8, 0)
    kept = group_sums(found.columns**2, problem.edges) > 0
    assert [np.flatnonzero(side).tolist() for side in kept.T] == [[0, 1, 2], [10, 11, 12]]


def best_on_support(matrix, bound, earlier, random):
    """A general-purpose optimiser, with the signs fixed so that the L1 norm is linear."""
    best = 0.0
    for _ in range(6):
        signs = random.choice([-1.0, 1.0], len(matrix))
        signed = matrix * np.outer(signs, signs)
        limits = [
            {
                "type": "eq",
                "fun": lambda x, s=signs: np.append(earlier @ (s * x), x @ x - 1),
                "jac": lambda x, s=signs: np.vstack([earlier * s, 2 * x]),
            },
            {"type": "ineq", "fun": lambda x: bound - x.sum(), "jac": lambda x: -np.ones_like(x)},
        ]
        start, bounds = random.uniform(size=len(matrix)), [(0, 1)] * len(matrix)
        end = minimize(
            lambda x, m=signed: (-x @ m @ x, -2 * m @ x),
            start,
            jac=True,
            bounds=bounds,
            constraints=limits,
            tol=1e-12,
        )
        best = max(best, -end.fun) if end.success else best
    return best


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("sparsity", [0.4, 0.7])
def test_small_cases_match_a_search_over_supports(seed, sparsity):
    random = np.random.default_rng(seed)
    factor = random.normal(size=(5, 4))
    matrix = factor @ factor.T
    found = sparse_decomposition(Problem(matrix, single_groups(5), True), 2, sparsity, 0)
    supports = [list(s) for size in range(1, 6) for s in combinations(range(5), size)]
    for dimension in range(2):
        earlier = found.rows[:, :dimension].T
        searched = max(
            best_on_support(
                matrix[np.ix_(s, s)],
                radius(sparsity, 5),
                earlier[:, s][earlier[:, s].any(axis=1)],
                random,
            )
            for s in supports
        )
        assert found.variances[dimension] >= searched * (1 - 1e-6)


def test_tied_groups_share_the_radius():
    projected = sparse_projections(np.array([[2.0, -2.0, 2.0, 2.0, 1.0]]), np.zeros((0, 5)), 0.5)[0]
    assert np.linalg.norm(projected) == pytest.approx(1, abs=1e-12)
    assert projected @ [2, -2, 2, 2, 1] == pytest.approx(2 * radius(0.5, 5), abs=1e-12)


def test_it_stops_when_no_further_dimension_exists():
    matrix = np.outer([1.0, 2, 3], [3.0, 2, 1, 0])
    assert len(sparse_decomposition(Problem(matrix, single_groups(4)), 3, 1, 0)) == 1
