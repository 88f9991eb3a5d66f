"""Put labels on arrays."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats


def index(labels: Sequence[str], name: str) -> pd.Index:
    """An index of text labels; object dtype makes it the cheapest to build and slice."""
    return pd.Index(labels, name=name, dtype=object)


def dimension_names(count: int) -> list[str]:
    return [f"Dim {number}" for number in range(1, count + 1)]


@cache
def _dimensions(count: int) -> pd.Index:
    """Making this index took longer than the rest of a table."""
    return pd.Index(dimension_names(count))


def by_dimension(values: Floats, rows: pd.Index) -> pd.DataFrame:
    """A table with the columns Dim 1, Dim 2, ..."""
    return pd.DataFrame(values, rows, _dimensions(values.shape[1]).view())


def eigenvalue_table(variances: Floats, total: float, mass: float) -> pd.DataFrame:
    columns = {"eigenvalue": variances * mass, "percent": 100 * variances / total}
    return pd.DataFrame(columns, index(dimension_names(len(variances)), "dimension"))


def numbered(count: int, name: str) -> pd.Index:
    """1, 2, ... as an index."""
    return pd.Index(np.arange(1, count + 1), name=name)
