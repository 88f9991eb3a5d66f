"""The CLUSTATIS tree (Llobell and Qannari 2020, section 2.2), on flattened unit tables.

Merging A and B costs lambda(A) + lambda(B) - lambda(A and B), with lambda the first eigenvalue of
their RV matrix. A cheap lower bound stands in for each cost until that pair is the cheapest, so
few eigenvalues are computed, and the tree is the same as if all were.
"""

from dataclasses import dataclass

import numpy as np

from analysis.core import progress
from analysis.core.arrays import Floats, Ints
from analysis.core.multitable import consensus

TIE = 1e-11  # costs this close are tied, and the first pair in file order wins
MOST_RECOMMENDED = 6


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
        pairs[step] = first, second = forest.cheapest()
        heights[step] = max(forest.costs[first, second], 0.0)
        forest.merge(first, second)
    return Tree(pairs, heights)


class _Forest:
    """The clusters so far, with a cost or a lower bound for every pair (first < second)."""

    def __init__(self, tables: Floats) -> None:
        count = len(tables)
        self.tables = tables
        self.rv = tables @ tables.T
        self.members: dict[int, Ints] = {leaf: np.array([leaf]) for leaf in range(count)}
        self.alive = np.ones(count, dtype=bool)
        self.eigenvalues = np.ones(count)
        self.weights = np.ones(count)  # each table's entry in its cluster's first eigenvector
        self.links = self.rv**2  # summed squared RVs between clusters
        self.costs = 1 - np.abs(self.rv)
        self.costs[np.tri(count, dtype=bool)] = np.inf
        self.exact = np.ones((count, count), dtype=bool)
        self.floors = self.costs.min(axis=1)  # never above a row's true minimum

    def cheapest(self) -> tuple[int, int]:
        while True:
            row = int(self.floors.argmin())
            if not self._settled(row, int(self.costs[row].argmin()), self.floors[row]):
                continue
            limit = self.floors[row] + TIE
            first = int((self.floors <= limit).argmax())
            second = int((self.costs[first] <= limit).argmax())
            if self._settled(first, second, limit):
                return first, second

    def merge(self, first: int, second: int) -> None:
        members = np.concatenate([self.members[first], self.members[second]])
        self.eigenvalues[first], self.weights[members] = self._first_eigenpair(members)
        self.members[first] = members
        del self.members[second]
        self.alive[second] = False
        self.costs[:, second] = self.floors[second] = np.inf
        self.links[first] += self.links[second]
        self.links[:, first] = self.links[first]
        # lambda(A and B) is at most the top eigenvalue of [[lambda(A), s], [s, lambda(B)]].
        own, others = self.eigenvalues[first], self.eigenvalues
        bounds = (own + others) / 2 - np.sqrt(((own - others) / 2) ** 2 + self.links[first])
        bounds[~self.alive] = np.inf
        self.costs[:first, first] = bounds[:first]
        self.costs[first, first + 1 :] = bounds[first + 1 :]
        self.exact[:, first] = self.exact[first] = False
        self.floors[:first] = np.minimum(self.floors[:first], bounds[:first])
        self.floors[first] = self.costs[first].min()

    def _settled(self, first: int, second: int, limit: float) -> bool:
        """Whether the pair's cost is exact and within the limit. If not, learn more about it."""
        if self.costs[first, second] <= limit:
            if self.exact[first, second]:
                return True
            members = np.concatenate([self.members[first], self.members[second]])
            apart = self.eigenvalues[first] + self.eigenvalues[second]
            self.costs[first, second] = apart - self._first_eigenpair(members)[0]
            self.exact[first, second] = True
        self.floors[first] = self.costs[first].min()
        return False

    def _first_eigenpair(self, members: Ints) -> tuple[float, Floats]:
        if len(members) <= 20:
            values, vectors = np.linalg.eigh(self.rv[members[:, None], members])
            return values[-1], np.abs(vectors[:, -1])
        tables = self.tables[members]
        vector = self.weights[members] / np.linalg.norm(self.weights[members])
        for _ in range(60):
            image = tables @ (vector @ tables)
            value = vector @ image
            # The eigenvalue's error is of the order of this residual squared.
            if np.linalg.norm(image - value * vector) < 1e-8 * value:
                return float(value), vector
            vector = image / np.linalg.norm(image)
        return consensus(tables)
