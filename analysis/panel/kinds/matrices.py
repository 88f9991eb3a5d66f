"""A square matrix from each assessor, of distances or of covariances."""

from analysis.core import gaps
from analysis.core.arrays import Floats
from analysis.panel.answers import Answers
from analysis.panel.kinds.kind import Kind


def _filled(matrices: Answers) -> Floats:
    count = len(matrices.products)
    stack = matrices.given.copy().T.reshape(-1, count, count)
    return gaps.filled_matrices(stack).reshape(-1, count).T


RULE = "each is the others' mean for that pair, on the assessor's own scale"
DISTANCES = Kind(
    "distances",
    "Distance matrices",
    "distatis",
    map_for_liking="distatis",
    square=True,
    fill=_filled,
    gap_rule=RULE,
    unit="distance",
)
COVARIANCES = Kind(
    "covariances",
    "Covariance matrices",
    "covstatis",
    square=True,
    covariances=True,
    fill=_filled,
    gap_rule=RULE,
)
