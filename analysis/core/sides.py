"""The constraints on one side of a sparse dimension, in full or condensed.

Within a group, a half-step stays in the span of X'u and of the earlier dimensions. So it needs one
coordinate for each of those, however many columns the group has, and the group's cross-product
gives them. With few rows and wide groups, as for many assessors, that is far less work.
"""

import numpy as np

from analysis.core import kernel
from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import divide, group_sums, single_groups
from analysis.core.kernel import Side, Terrain
from analysis.core.multitable import group_products

FEWEST_CELLS = 10_000  # in a smaller matrix, condensing takes longer than it saves


def side(edges: Ints, bound: float, earlier: Floats) -> Side:
    # Fresh copies have one memory layout and are writable, so Numba compiles one signature.
    edges, earlier = np.array(edges, dtype=np.int64), np.array(earlier, order="C")
    return Side(edges, bound, earlier, *kernel.within_groups(earlier, edges))


def pays(height: int, edges: Ints) -> bool:
    """Whether the cross-products' triangles are little larger than the matrix, or smaller."""
    return height * edges[-1] >= FEWEST_CELLS and (height + 1) * (len(edges) - 1) <= 3 * edges[-1]


def condensed(matrix: Floats, stack: Floats, columns: Side) -> tuple[Terrain, Side]:
    """Each group has a coordinate for each of its `local` vectors, and one for the rest of X'u."""
    count, groups = len(columns.earlier), len(stack)
    forms = np.ascontiguousarray(stack.transpose(1, 2, 0)[np.tril_indices(len(matrix))])
    pulls = np.array(
        group_products(columns.local, matrix, columns.edges).transpose(1, 2, 0), order="C"
    )
    earlier = np.zeros((count, groups, count + 1))
    earlier[:, :, :-1] = group_products(columns.earlier, columns.local, columns.edges).swapaxes(
        0, 1
    )
    edges = single_groups(groups) * (count + 1)
    limits = side(edges, columns.radius, earlier.reshape(count, edges[-1]))
    return Terrain(kernel.CONDENSED, forms, pulls), limits


def expanded(matrix: Floats, columns: Side, u: Floats, v: Floats) -> Floats:
    """The column vector that has these condensed coordinates; zero if no unit vector has."""
    edges, widths = columns.edges, np.diff(columns.edges)
    rest: Floats = u @ matrix
    for local in [*columns.local] * 2:  # the second pass removes the first's rounding
        rest -= local * np.repeat(group_sums(rest * local, edges), widths)
    rest = divide(rest, np.repeat(np.sqrt(group_sums(rest**2, edges)), widths))
    coordinates = np.repeat(v.reshape(len(widths), -1).T, widths, axis=1)
    whole = (coordinates * np.vstack([columns.local, rest])).sum(axis=0)
    errors = np.append(columns.earlier @ whole, whole @ whole - 1)
    return whole * (np.abs(errors).max() < 1e-9)
