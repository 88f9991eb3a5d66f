"""Correspondence analysis as a generalised SVD (Yu et al. 2025, section 3), on plain counts."""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import Decomposition, divide


@dataclass(frozen=True, eq=False)
class Margins:
    """A table of counts with no empty row or column."""

    counts: Floats

    @property
    def row_masses(self) -> Floats:
        return self.counts.sum(axis=1) / self.counts.sum()

    @property
    def column_masses(self) -> Floats:
        return self.counts.sum(axis=0) / self.counts.sum()

    def residuals(self) -> Floats:
        """(P - rc') / sqrt(rc'), with what is only rounding error set to zero."""
        expected = np.outer(self.row_masses, self.column_masses)
        departure = self.counts / self.counts.sum() - expected
        return np.where(np.abs(departure) > 1e-13 * expected, departure, 0.0) / np.sqrt(expected)

    def standard(self, found: Decomposition) -> tuple[Floats, Floats]:
        """Row and column coordinates of unit variance (eq. 27 and 28)."""
        rows, columns = np.sqrt(self.row_masses)[:, None], np.sqrt(self.column_masses)[:, None]
        return found.rows / rows, found.columns / columns

    def projectors(self, found: Decomposition, *, sparse: bool) -> tuple[Floats, Floats]:
        """What row profiles, and column profiles, are multiplied by to place them on the map.

        The transition formulas (eq. C.5 and C.6) fail under sparsity; a sparse map uses the
        least-squares map from its own profiles to their scores instead (eq. 25).
        """
        rows, columns = self.standard(found)
        if not sparse:
            return columns, rows
        singular = np.sqrt(found.variances)
        sides = ((self.counts, rows), (self.counts.T, columns))
        first, second = (np.linalg.lstsq(profiles(c), s * singular)[0] for c, s in sides)
        return first, second


def profiles(counts: Floats) -> Floats:
    """Each row as shares of its total."""
    return divide(counts, counts.sum(axis=-1, keepdims=True))


def benzecri(eigenvalues: Floats, items: int) -> Floats:
    """MCA's eigenvalues without the inertia that the coding itself adds."""
    return (items / max(items - 1, 1) * np.maximum(eigenvalues - 1 / items, 0)) ** 2


def nearest(points: Floats, centres: Floats) -> Ints:
    """Each point's closest centre; a tie, as between groups at zero, goes to the first."""
    distances = (centres**2).sum(axis=1) - 2 * points @ centres.T
    return np.round(distances, 12).argmin(axis=1)


def left_out_groups(counts: Floats, groups: Ints, sums: Floats) -> Ints:
    """Each row's nearest group in a classical analysis made without that row.

    Over all dimensions the nearest group is the nearest in the chi-squared distance, since the rest
    of the row is equally far from every group. So nothing needs to be decomposed again.
    """
    weights, own = divide(np.ones(1), sums.sum(axis=0) - counts), profiles(counts)
    distances = np.zeros((len(counts), len(sums)))
    for group, total in enumerate(sums):
        rest = total - counts * (groups == group)[:, None]
        gaps = ((own - profiles(rest)) ** 2 * weights).sum(axis=1)
        distances[:, group] = np.where(rest.sum(axis=1) > 1e-9 * total.sum(), gaps, np.inf)
    return distances.argmin(axis=1)
