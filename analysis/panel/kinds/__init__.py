"""The kinds of data."""

from typing import Literal, get_args

Kind = Literal[
    "profile",
    "sorting",
    "napping",
    "cata",
    "liking",
    "distances",
    "covariances",
    "table",
    "categorical",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
KIND_NAMES: dict[Kind, str] = {
    "profile": "Descriptive profile",
    "sorting": "Sorting task",
    "napping": "Napping",
    "cata": "Check-all-that-apply",
    "liking": "Liking scores",
    "distances": "Distance matrices",
    "covariances": "Covariance matrices",
    "table": "One table of numbers",
    "categorical": "One table of categories",
}
WITH_ATTRIBUTES = frozenset({"profile", "cata", "table", "categorical"})
WITH_LEVELS = frozenset({"sorting", "categorical"})
SQUARE = frozenset({"distances", "covariances"})
SINGLE_TABLE = frozenset({"table", "categorical"})
