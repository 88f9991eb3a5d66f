"""The kinds of data, each declared once. They see `Answers`, and may not import the panel."""

from collections.abc import Callable

from analysis.panel.kinds.awaited import DISCRIMINATION, TEMPORAL
from analysis.panel.kinds.cata import CATA
from analysis.panel.kinds.kind import Kind
from analysis.panel.kinds.liking import LIKING
from analysis.panel.kinds.matrices import COVARIANCES, DISTANCES
from analysis.panel.kinds.mixed import MIXED
from analysis.panel.kinds.napping import NAPPING
from analysis.panel.kinds.profile import PROFILE
from analysis.panel.kinds.ranking import RANKING
from analysis.panel.kinds.sorting import SORTING
from analysis.panel.kinds.tables import CATEGORICAL, TABLE

_ENTRIES = (
    *(PROFILE, SORTING, NAPPING, CATA, LIKING, DISTANCES, COVARIANCES, TABLE, CATEGORICAL),
    *(MIXED, RANKING, DISCRIMINATION, TEMPORAL),
)
KINDS = {kind.name: kind for kind in _ENTRIES}


def kinds_that(have: Callable[[Kind], object]) -> frozenset[str]:
    return frozenset(name for name, kind in KINDS.items() if have(kind))


SINGLE_TABLE = kinds_that(lambda kind: not kind.has_assessors)
ANALYSED = kinds_that(lambda kind: kind.usual_method)
SQUARE = kinds_that(lambda kind: kind.square)
OF_PEOPLE = tuple(name for name, kind in KINDS.items() if name in ANALYSED and kind.has_assessors)
