"""The kinds of data, each declared once. They see `Answers`, and may not import the panel."""

from collections.abc import Callable, Collection

from analysis.panel.kinds.cata import CATA
from analysis.panel.kinds.discrimination import DISCRIMINATION
from analysis.panel.kinds.kind import Kind
from analysis.panel.kinds.liking import LIKING
from analysis.panel.kinds.matrices import COVARIANCES, DISTANCES
from analysis.panel.kinds.mixed import MIXED
from analysis.panel.kinds.napping import NAPPING
from analysis.panel.kinds.profile import PROFILE
from analysis.panel.kinds.ranking import RANKING
from analysis.panel.kinds.sorting import SORTING
from analysis.panel.kinds.tables import CATEGORICAL, TABLE
from analysis.panel.kinds.temporal import TEMPORAL

_ENTRIES = (
    *(PROFILE, SORTING, NAPPING, CATA, LIKING, DISTANCES, COVARIANCES, TABLE, CATEGORICAL),
    *(MIXED, RANKING, DISCRIMINATION, TEMPORAL),
)
KINDS = {kind.name: kind for kind in _ENTRIES}


def kinds_that(have: Callable[[Kind], object]) -> frozenset[str]:
    return frozenset(name for name, kind in KINDS.items() if have(kind))


def with_their_like(names: Collection[str]) -> tuple[str, ...]:
    """These kinds, and those that are scored as one of them."""
    alike = (name for name, kind in KINDS.items() if kind.scored_as in names)
    return tuple(dict.fromkeys([*names, *alike]))


SINGLE_TABLE = kinds_that(lambda kind: not kind.has_assessors)
SQUARE = kinds_that(lambda kind: kind.square)
# Those who were asked about products, and so may have been asked other questions about them.
OF_PEOPLE = tuple(
    n for n, kind in KINDS.items() if kind.has_assessors and kind.product == "product"
)
