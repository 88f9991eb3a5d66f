from itertools import permutations, product

import numpy as np
import pytest

from analysis.core.statistics.stretches import largest, scan


def test_the_scan_is_what_every_shuffle_in_turn_gives():
    totals = np.random.default_rng(0).random((12, 2, 4)).cumsum(axis=2)
    totals[::3, 0, 2:] += 1
    early, late = np.triu_indices(4, 1)
    each = (totals[..., late] - totals[..., early]).reshape(4, 3, 2, -1)
    sums = np.array(
        [
            sum(own[list(order)] for own, order in zip(each, orders, strict=True))
            for orders in product(permutations(range(3)), repeat=4)
        ]
    )
    z = (sums - sums.mean(axis=0)) / sums.std(axis=0)
    p = (np.abs(z).max(axis=(1, 2, 3))[:, None, None, None] >= np.abs(z[0]) - 1e-9).mean(axis=0)
    found = scan(
        totals, np.tile(range(3), 4), np.arange(4).repeat(3), 20_000, np.random.default_rng(1)
    )
    np.testing.assert_allclose(found.z, z[0], atol=1e-9)
    assert found.p == pytest.approx(p, abs=0.015)


def test_the_largest_stretches_do_not_overlap():
    early, late = np.triu_indices(5, 1)
    sizes = {(0, 2): 3, (1, 3): 5, (3, 4): 1, (0, 4): 9}
    each = np.array([sizes.get(ends, 0.0) for ends in zip(early, late, strict=True)])
    chosen = list(largest(each, (each > 0) & (each < 9), 5))
    assert list(zip(early[chosen], late[chosen], strict=True)) == [(1, 3), (3, 4)]
