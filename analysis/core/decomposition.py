"""A matrix to decompose, its classical solution, and how axes are signed and ordered."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Bools, Floats, Ints

ROUNDING = 1e-11  # share of the first eigenvalue below which a dimension is rounding error
LARGE = 700  # rows and columns, above which a few eigenvectors are far cheaper than all
WIDE = 50  # columns a row, above which the rows' cross-product is far cheaper than an SVD


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Unit row and column vectors, one a column, with the variance that each pair carries."""

    variances: Floats  # squared (pseudo-)singular values, or (pseudo-)eigenvalues
    rows: Floats
    columns: Floats

    def __len__(self) -> int:
        return len(self.variances)

    def take(self, order: Ints | slice, signs: Floats | float = 1.0) -> "Decomposition":
        """Pick or reorder dimensions, then flip those whose sign is -1."""
        # Adding zero turns -0.0 into 0.0.
        rows, columns = (side[:, order] * signs + 0.0 for side in (self.rows, self.columns))
        return Decomposition(self.variances[order], rows, columns)

    def predecessors(self) -> list[Ints]:
        """For each dimension, those that carry more variance, however they are ordered."""
        order = np.argsort(-self.variances, kind="stable")
        return [order[:rank] for rank in np.argsort(order)]


class Layout(NamedTuple):
    """An order of one side's elements in which each group is a run."""

    order: Ints
    edges: Ints

    @classmethod
    def of(cls, groups: Ints, order: Ints) -> "Layout":
        """Groups are numbered from 0, with none empty."""
        edges = np.concatenate([[0], np.cumsum(np.bincount(groups))])
        return cls(order[np.argsort(groups[order], kind="stable")], edges)

    def norms(self, vectors: Floats) -> Floats:
        """Groups x dimensions."""
        return np.sqrt(group_sums(vectors[self.order] ** 2, self.edges))


@dataclass(frozen=True, eq=False)
class Problem:
    """A matrix whose columns are kept or dropped in groups; a symmetric one has single columns."""

    matrix: Floats
    edges: Ints  # group g spans columns edges[g]:edges[g + 1]
    symmetric: bool = False
    labels: Sequence[str] = ()  # of the rows; they break exact ties, so that file order never does

    row_scale: Floats | None = None  # of a generalised SVD: 1 / sqrt(row mass)
    row_groups: Ints | None = None  # a number for each row; rows that share one stay together
    column_groups: Ints | None = None  # the same for columns, in place of `edges`
    mass_roots: Floats | float = 1.0  # a column by which the rows were multiplied; scores undo it

    @cached_property
    def order(self) -> Ints:
        return alphabetical(self.labels) if self.labels else np.arange(len(self.matrix))

    @cached_property
    def row_layout(self) -> Layout:
        if self.row_groups is None:
            return Layout(self.order, single_groups(len(self.matrix)))
        return Layout.of(self.row_groups, self.order)

    @cached_property
    def column_layout(self) -> Layout:
        if self.symmetric:
            return self.row_layout
        order = np.arange(self.matrix.shape[1])
        groups = self.column_groups
        return Layout(order, self.edges) if groups is None else Layout.of(groups, order)

    @cached_property
    def classical(self) -> Decomposition:
        """Every dimension that is more than rounding error."""
        if self.symmetric:
            values, vectors = np.linalg.eigh(self.matrix)
            whole = Decomposition(values[::-1], vectors[:, ::-1], vectors[:, ::-1])
        elif self.matrix.shape[1] > WIDE * max(len(self.matrix), 100):
            values, left = leading_vectors(self.matrix, len(self.matrix))
            whole = Decomposition(values, left, self.matrix.T @ (left / np.sqrt(values)))
            return _untied(whole, self.order)
        else:
            left, singular, right = np.linalg.svd(self.matrix, full_matrices=False)
            whole = Decomposition(singular**2, left, right.T * np.any(self.matrix, axis=0)[:, None])
        real = whole.take(np.flatnonzero(whole.variances > ROUNDING * whole.variances[0]))
        return _untied(real, self.order)

    @cached_property
    def live_groups(self) -> Bools:
        """Groups of zeros cannot be selected, so they count in neither radius nor zero ratio."""
        return self.column_layout.norms(np.abs(self.matrix).max(axis=0)[:, None])[:, 0] > 0

    def part(self, matrix: Floats, rows: Ints, columns: Ints, row_scale: Floats) -> "Problem":
        """Another matrix over some of these rows and columns, which keep their names and groups."""
        row_groups, column_groups = (
            None if groups is None else np.unique(groups[kept], return_inverse=True)[1]
            for groups, kept in ((self.row_groups, rows), (self.column_groups, columns))
        )
        labels, edges = [self.labels[row] for row in rows.tolist()], single_groups(len(columns))
        return Problem(matrix, edges, False, labels, row_scale, row_groups, column_groups)

    def scores(self, found: Decomposition, *, sparse_rows: bool = False) -> Floats:
        """Row coordinates: XQ (Yu et al. 2022, eq. 23), or P Delta where rows may be zero."""
        if self.row_scale is not None:  # Yu et al. 2025, eq. 7
            return found.rows * np.sqrt(found.variances) * self.row_scale[:, None]
        if self.symmetric or sparse_rows:
            return found.rows * np.sqrt(found.variances) / self.mass_roots
        return self.matrix @ found.columns / self.mass_roots


def single_groups(count: int) -> Ints:
    """Edges that put each of `count` elements in a group of its own."""
    return np.arange(count + 1, dtype=np.int64)


def group_sums(values: Floats, edges: Ints) -> Floats:
    """Sum the rows of `values` within each group."""
    return np.add.reduceat(values, edges[:-1], axis=0)


def divide(top: Floats, bottom: Floats) -> Floats:
    """Elementwise top / bottom, with zero where bottom is zero."""
    zeros = np.zeros(np.broadcast(top, bottom).shape)
    return np.divide(top, bottom, out=zeros, where=bottom != 0)


def unit_length(values: Floats, axis: int | tuple[int, int]) -> Floats:
    """Scaled to a length of one along this axis. Zeros stay."""
    return divide(values, np.linalg.norm(values, axis=axis, keepdims=True))


def alphabetical(labels: Sequence[str]) -> Ints:
    return np.array(sorted(range(len(labels)), key=labels.__getitem__), dtype=int)


def _untied(found: Decomposition, order: Ints) -> Decomposition:
    """Dimensions of equal variance can be turned at will: point each at its furthest row."""
    drops = np.flatnonzero(-np.diff(found.variances) > 1e-10 * found.variances[:-1]) + 1
    if len(drops) == len(found) - 1:
        return found
    rows, columns = found.rows.copy(), found.columns.copy()
    for low, high in pairwise([0, *drops, len(found)]):
        if high - low > 1:
            rest, turn = rows[order, low:high], np.zeros((high - low, high - low))
            for axis in turn:
                lengths = np.linalg.norm(rest, axis=1)
                furthest = np.argmax(lengths >= lengths.max() * (1 - 1e-7))
                axis[:] = rest[furthest] / lengths[furthest]
                rest = rest - np.outer(rest @ axis, axis)
            rows[:, low:high] = rows[:, low:high] @ turn.T
            columns[:, low:high] = columns[:, low:high] @ turn.T
    return Decomposition(found.variances, rows, columns)


def axis_signs(scores: Floats, labels: Sequence[str]) -> Floats:
    """Signs that make each axis's largest absolute score positive.

    A tie goes to the first label in alphabetical order, so the order of rows never flips a map.
    """
    ordered = scores[alphabetical(labels)]
    size = np.abs(ordered)
    leader = np.argmax(size >= size.max(axis=0) * (1 - 1e-9), axis=0)
    return np.where(ordered[leader, np.arange(scores.shape[1])] < 0, -1.0, 1.0)


def matched(found: Decomposition, neighbour: Decomposition) -> Decomposition:
    """Order and sign the dimensions like their closest counterparts in `neighbour`."""
    return found.take(*matching(neighbour.rows.T @ found.rows))


def matching(cosines: Floats) -> tuple[Ints, Floats]:
    """The order and signs that line the columns of `cosines` up with its rows, closest first."""
    free, pairs = np.abs(cosines), []
    for _ in range(min(cosines.shape)):
        theirs, ours = np.unravel_index(np.argmax(free), free.shape)
        pairs.append((int(theirs), int(ours)))
        free[theirs, :] = free[:, ours] = -1
    signs = {ours: -1.0 if cosines[theirs, ours] < 0 else 1.0 for theirs, ours in sorted(pairs)}
    signs |= {ours: 1.0 for ours in range(cosines.shape[1]) if ours not in signs}
    return np.array(list(signs), dtype=int), np.array(list(signs.values()))


def leading_vectors(matrix: Floats, count: int) -> tuple[Floats, Floats]:
    """The top eigenvalues and eigenvectors of matrix @ matrix.T, from its smaller side."""
    few = min(matrix.shape) > LARGE and count <= 5 and _lanczos(matrix, count)
    wide = bool(few) or matrix.shape[0] <= matrix.shape[1]
    values, vectors = few or np.linalg.eigh(matrix @ matrix.T if wide else matrix.T @ matrix)
    kept = np.flatnonzero(values > ROUNDING * values[-1])[::-1][:count]
    values, vectors = values[kept], vectors[:, kept]
    return values, vectors if wide else matrix @ vectors / np.sqrt(values)


def _lanczos(matrix: Floats, count: int) -> tuple[Floats, Floats] | None:
    """Only the top of what `eigh` gives for matrix @ matrix.T, without making that; if it works.

    It starts from equal entries, which favour no row and depend on no order.
    """
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh  # slow to import

    shape = len(matrix), len(matrix)
    product = LinearOperator(shape, lambda x: matrix @ (x.ravel() @ matrix), dtype=matrix.dtype)
    try:
        start, room = np.ones(len(matrix)), 12 * count
        return eigsh(product, count, which="LA", v0=start, ncv=room, tol=1e-12, maxiter=50)
    except ArpackError:
        return None
