"""Checks of the solver that need no reference."""

import pickle
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from analysis.core import kernel, sides
from analysis.core.compiler import why_slow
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


def wide_problem(seed):
    """Few rows and wide groups, some of them empty, of rank one, or copies of another."""
    random = np.random.default_rng(seed)
    edges = np.cumsum([0, *random.integers(3, 9, 30)])
    matrix = random.normal(size=(7, 2)) @ random.normal(size=(2, edges[-1]))
    matrix += random.normal(0, 1 + seed % 3, matrix.shape)
    if seed % 2:
        matrix[:, : edges[1]] = 0
        matrix[:, edges[1] : edges[2]] = 2 * matrix[:, [edges[1]]]
        matrix[:, edges[2] : edges[2] + 3] = matrix[:, edges[3] : edges[3] + 3]
    return Problem(matrix, edges)


@pytest.mark.parametrize("seed", range(6))
def test_condensed_groups_give_what_their_columns_give(seed, monkeypatch):
    problem, settings = wide_problem(seed), [(0.2, 0), (0.5, 0.4), (0.8, 0), (0.95, 0), (1, 0)]
    plain = [sparse_decomposition(problem, 3, *own) for own in settings]
    monkeypatch.setattr(sides, "FEWEST_CELLS", 0)
    assert sides.pays(7, problem.edges)
    for own, expected in zip(settings, plain, strict=True):
        found = sparse_decomposition(problem, 3, *own)
        assert_allclose(found.variances, expected.variances, rtol=1e-8)
        assert_allclose(np.abs(found.columns), np.abs(expected.columns), atol=1e-6)
        assert_allclose(found.columns.T @ found.columns, np.eye(3), atol=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_leaps_end_where_plain_steps_do(seed):
    problem = wide_problem(seed)
    terrain = kernel.Terrain(kernel.PLAIN, problem.matrix, np.zeros((0, 0, 0)))
    rows = sides.side(single_groups(7), np.inf, np.zeros((0, 7)))
    columns = sides.side(problem.edges, 3.0, np.zeros((0, problem.edges[-1])))
    ends = []
    for leaping in (False, True):
        u, v = np.zeros(7), np.zeros(problem.edges[-1])
        kernel.climb(terrain, rows, columns, np.eye(7)[0].copy(), 1e-3, False, u, v)
        kernel.climb(terrain, rows, columns, u.copy(), 1e-10, leaping, u, v)
        ends.append(u)
    assert_allclose(*ends, atol=1e-7)


WITHOUT_NUMBA = """
import pickle, sys

class NoLibrary:
    def find_spec(self, name, *_):
        if name == "llvmlite":
            raise OSError("Could not find/load shared object file")

sys.meta_path.insert(0, NoLibrary())
from analysis.core import sides
from analysis.core.sparse import sparse_decomposition
sides.FEWEST_CELLS = 0
cases = pickle.load(sys.stdin.buffer)
pickle.dump([sparse_decomposition(*case) for case in cases], sys.stdout.buffer)
"""


def test_without_its_compiler_the_solver_finds_the_same_and_says_why_it_is_slow():
    problems = [random_problem(seed) for seed in (1, 3, 4, 12)] + [wide_problem(1)]
    cases = [(own, 3, *how) for own in problems for how in [(0.3, 0), (0.7, 0.4), (1, 0)]]
    command = [sys.executable, "-W", "error", "-c", WITHOUT_NUMBA]
    root = Path(kernel.__file__).parents[2]
    done = subprocess.run(command, input=pickle.dumps(cases), capture_output=True, cwd=root)
    assert done.stderr.decode().startswith("Sparsity gives the same results but is slower")
    for case, found in zip(cases, pickle.loads(done.stdout), strict=True):
        expected = sparse_decomposition(*case)
        assert_allclose(found.variances, expected.variances, rtol=1e-8)
        assert_allclose(np.abs(found.columns), np.abs(expected.columns), atol=1e-6)


def test_the_reason_for_a_slow_solver_has_its_remedy(monkeypatch):
    assert "not installed" in why_slow(ModuleNotFoundError(name="numba"))
    monkeypatch.setattr(sys, "platform", "linux")
    assert why_slow(ImportError("Needs NumPy 2.3.\nMore")).endswith("(Needs NumPy 2.3).")
    monkeypatch.setattr(sys, "platform", "win32")
    assert "Visual C++ Redistributable" in why_slow(OSError("llvmlite.dll"))
