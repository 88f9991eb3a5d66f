from functools import cache
from itertools import combinations

import numpy as np
import pytest

from analysis.core.clustering.tree import grow
from analysis.core.multitable import centred, cross_products, flattened


def naive_tree(rv):
    @cache
    def first(*members):
        return np.linalg.eigvalsh(rv[np.ix_(members, members)])[-1]

    clusters, merges = [[leaf] for leaf in range(len(rv))], []
    while len(clusters) > 1:
        costs = [
            (first(*a) + first(*b) - first(*a, *b), a, b) for a, b in combinations(clusters, 2)
        ]
        cheapest = min(cost for cost, _, _ in costs)
        cost, a, b = next(entry for entry in costs if entry[0] <= cheapest + 1e-11)
        merges.append((a[0], b[0], cost, [list(cluster) for cluster in clusters]))
        clusters.remove(b)
        a += b
    return merges


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("tied", [False, True])
def test_the_tree_is_the_naive_one(seed, tied):
    random = np.random.default_rng(seed)
    columns = random.normal(size=(6, 64))
    columns = (columns > np.median(columns, axis=0)) * 1.0 if tied else columns
    tables = flattened(cross_products(centred(columns, scale=False), np.arange(33) * 2), unit=True)
    tree, expected = grow(tables), naive_tree(tables @ tables.T)
    assert tree.pairs.tolist() == [[first, second] for first, second, _, _ in expected]
    np.testing.assert_allclose(tree.heights, [merge[2] for merge in expected], atol=1e-10)
    for _, _, _, clusters in expected:
        labels = tree.cut(len(clusters))
        assert all((labels[members] == k).all() for k, members in enumerate(clusters, 1))
        assert np.count_nonzero(np.diff(labels[tree.leaves()])) == len(clusters) - 1
