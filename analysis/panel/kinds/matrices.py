"""A square matrix from each assessor, of distances or of covariances."""

from typing import Any

from analysis.core import gaps
from analysis.core.arrays import Floats
from analysis.panel.answers import Answers
from analysis.panel.kinds.kind import Kind


def _filled(matrices: Answers) -> Floats:
    count = len(matrices.products)
    stack = matrices.given.copy().T.reshape(-1, count, count)
    return gaps.filled_matrices(stack).reshape(-1, count).T


RULE = "each is the others' mean for that pair, on the assessor's own scale"
MATRICES: dict[str, Any] = {"asks": "distance", "square": True, "fill": _filled, "gap_rule": RULE}
DISTANCES = Kind(
    "distances",
    "Distance matrices",
    "distatis",
    map_for_liking="distatis",
    unit="distance",
    **MATRICES,
)
COVARIANCES = Kind("covariances", "Covariance matrices", "covstatis", covariances=True, **MATRICES)
