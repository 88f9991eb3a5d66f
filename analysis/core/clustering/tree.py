"""The CLUSTATIS tree (Llobell and Qannari 2020, section 2.2), on flattened unit tables.

Merging A and B costs lambda(A) + lambda(B) - lambda(A and B), with lambda the first eigenvalue of
their RV matrix. A cheap lower bound stands in for each cost until that pair is the cheapest, so
few eigenvalues are computed, and the tree is the same as if all were.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.core import progress
from analysis.core.arrays import Floats, Ints
from analysis.core.multitable import consensus

TIE = 1e-11  # costs this close are tied, and the first pair in file order wins
MOST_RECOMMENDED = 6
BLOCK = 128  # rows of RVs that are made at a time


@dataclass(frozen=True, eq=False)
class Tree:
    """Merges in order. A cluster goes by the position of its first member."""

    pairs: Ints  # merges x 2; the first absorbs the second
    heights: Floats

    def cut(self, clusters: int) -> Ints:
        """Labels from 1, numbered in order of first member."""
        owner = np.arange(len(self.pairs) + 1)
        for first, second in self.pairs[: len(owner) - clusters][::-1]:
            owner[second] = owner[first]
        return np.unique(owner, return_inverse=True)[1] + 1

    def leaves(self) -> list[int]:
        """The order in which a dendrogram has no crossing."""
        members = {leaf: [leaf] for leaf in range(len(self.pairs) + 1)}
        for first, second in self.pairs:
            members[first] += members.pop(second)
        return members[0]

    def losses(self) -> Floats:
        """The criterion D for 1, 2, ... clusters: the heights spent to get there."""
        return np.concatenate([[0.0], np.cumsum(self.heights)])[::-1]

    def recommended(self) -> int:
        """The largest drop in Hartigan's index, as in ClustBlock; an exact fit comes first."""
        losses, count = self.losses(), len(self.pairs) + 1
        most = min(MOST_RECOMMENDED, count - 2)
        exact = np.flatnonzero(losses[: most + 1] < 1e-9)
        if len(exact):
            return int(exact[0]) + 1
        if most < 2:
            return max(count - 1, 1)
        k = np.arange(1, most + 1)
        hartigan = (losses[k - 1] / losses[k] - 1) * (count - k - 1)
        return int(np.argmax(-np.diff(hartigan))) + 2


def grow(tables: Floats) -> Tree:
    """Merge the cheapest pair of clusters until one is left."""
    forest, count = _Forest(tables), len(tables)
    pairs, heights = np.zeros((count - 1, 2), dtype=int), np.zeros(count - 1)
    for step in range(count - 1):
        progress.report(step / count)
        first, second, cost = forest.cheapest()
        pairs[step], heights[step] = (first, second), max(cost, 0.0)
        forest.merge(first, second)
    return Tree(pairs, heights)


class _Union(NamedTuple):
    """Two clusters taken together."""

    members: Ints
    eigenvalue: float
    weights: Floats


class _Forest:
    """The clusters so far. A pair's cost, or its lower bound, is in the row of the earlier one.

    Those rows are made when they are needed. The one large table, `links`, is only ever read and
    written along its rows: a column of 5,000 takes longer to write than a row takes to make.
    """

    def __init__(self, tables: Floats) -> None:
        count = len(tables)
        self.tables = tables
        self.members: list[Ints] = list(np.arange(count)[:, None])
        self.owners = np.arange(count)  # each table's cluster
        self.halves = np.full(count, 0.5)  # of each cluster's eigenvalue
        self.living = self.halves.copy()  # the same, but infinite once a cluster is absorbed
        self.weights = np.ones(count)  # each table's entry in its cluster's first eigenvector
        self.links = np.empty((count, count))  # clusters x tables: summed squared RVs
        self.floors = np.empty(count)  # never above a row's true minimum
        self.unions: list[dict[int, _Union]] = [{} for _ in range(count)]  # as far as worked out
        self.rows: dict[int, Floats] = {}  # those made since the last merge
        for low in range(0, count, BLOCK):
            block = np.matmul(tables[low : low + BLOCK], tables.T, out=self.links[low:][:BLOCK])
            block **= 2
            for leaf, row in enumerate(block, low):
                self.floors[leaf] = 1 - row[leaf + 1 :].max(initial=0.0) ** 0.5
        self.floors[-1] = np.inf

    def cheapest(self) -> tuple[int, int, float]:
        while True:
            row = int(self.floors.argmin())
            if not self._settled(row, int(self._costs(row).argmin()), self.floors[row]):
                continue
            limit = self.floors[row] + TIE
            first = int((self.floors[: row + 1] <= limit).argmax())
            place = int((self._costs(first) <= limit).argmax())
            if self._settled(first, place, limit):
                return first, first + 1 + place, self._costs(first)[place]

    def merge(self, first: int, second: int) -> None:
        members, eigenvalue, weights = self._union(first, second)
        self.members[first], self.owners[members], self.weights[members] = members, first, weights
        self.halves[first] = self.living[first] = eigenvalue / 2
        self.living[second] = self.floors[second] = np.inf
        self.links[first] += self.links[second]
        self.unions[first], self.unions[second] = {}, {}
        bounds = self._bounds(first, 0)
        np.minimum(self.floors[:first], bounds[:first], out=self.floors[:first])
        self.rows = {first: bounds[first + 1 :]}
        self.floors[first] = bounds[first + 1 :].min()

    def _bounds(self, cluster: int, start: int) -> Floats:
        """With each cluster from `start` on; exact for two single tables.

        lambda(A and B) is at most the top eigenvalue of [[lambda(A), s], [s, lambda(B)]].
        """
        links = np.bincount(self.owners[start:], self.links[cluster, start:], len(self.owners))
        roots = self.halves[start:] - (own := self.halves[cluster])
        roots *= roots
        roots += links[start:]
        bounds = self.living[start:] + own
        bounds -= np.sqrt(roots, out=roots)
        return bounds

    def _costs(self, first: int) -> Floats:
        """With each later cluster."""
        if first not in self.rows:
            self.rows[first] = costs = self._bounds(first, first + 1)
            for second in [*self.unions[first]]:
                if self._is_known(first, second):
                    costs[second - first - 1] = self._cost(first, second)
                else:
                    del self.unions[first][second]
        return self.rows[first]

    def _settled(self, first: int, place: int, limit: float) -> bool:
        """Whether this cost in the row is exact and within the limit. If not, learn more."""
        costs, second = self._costs(first), first + 1 + place
        if costs[place] <= limit:
            single = len(self.members[first]) == len(self.members[second]) == 1
            if single or self._is_known(first, second):
                return True
            costs[place] = self._cost(first, second)
        self.floors[first] = costs[costs.argmin()]
        return False

    def _is_known(self, first: int, second: int) -> bool:
        """A union holds until either side changes. A change of the first has cleared it."""
        union, size = self.unions[first].get(second), len(self.members[second])
        alive = self.living[second] < np.inf
        return alive and union is not None and len(union.members) == len(self.members[first]) + size

    def _cost(self, first: int, second: int) -> float:
        apart = 2 * (self.halves[first] + self.halves[second])
        return apart - self._union(first, second).eigenvalue

    def _union(self, first: int, second: int) -> _Union:
        if not self._is_known(first, second):
            members = np.concatenate([self.members[first], self.members[second]])
            self.unions[first][second] = _Union(members, *self._first_eigenpair(members))
        return self.unions[first][second]

    def _first_eigenpair(self, members: Ints) -> tuple[float, Floats]:
        if len(members) == 2:
            return 1 + self.links[members[0], members[1]] ** 0.5, np.full(2, 0.5**0.5)
        tables = self.tables[members]
        if len(members) <= 20:
            values, vectors = np.linalg.eigh(tables @ tables.T)
            return values[-1], np.abs(vectors[:, -1])
        vector = self.weights[members] / np.linalg.norm(self.weights[members])
        for _ in range(60):
            image = tables @ (vector @ tables)
            value = vector @ image
            residual = image - value * vector
            # The eigenvalue's error is of the order of this residual squared.
            if residual @ residual < (1e-8 * value) ** 2:
                return float(value), vector
            vector = image / (image @ image) ** 0.5
        return consensus(tables)
