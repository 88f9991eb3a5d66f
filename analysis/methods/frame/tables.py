"""A result's tables, of which the one that pairs all the assessors is made only if asked for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Similarities:
    """The cosines between unit rows: RVs, if those are flattened cross-products.

    For 5,000 assessors of 14 products the rows take 4 MB, and their table 200 MB.
    """

    units: Floats
    labels: pd.Index

    @cached_property
    def table(self) -> pd.DataFrame:
        cosines = self.units @ self.units.T
        cosines.clip(-1, 1, out=cosines)
        return pd.DataFrame(cosines, self.labels, self.labels.rename(None), copy=False)

    def of(self, names: Sequence[str]) -> "Similarities":
        rows = self.labels.get_indexer(pd.Index(names, dtype=object))
        return Similarities(self.units[rows], self.labels[rows])

    def pooled(self, size: int) -> "Similarities":
        """Whose table has the means of blocks of `size` x `size`, each under its first name."""
        starts = np.arange(0, len(self.units), size)
        counts = np.diff(starts, append=len(self.units))[:, None]
        return Similarities(np.add.reduceat(self.units, starts) / counts, self.labels[starts])

    def sums(self) -> Floats:
        """Of the table's rows."""
        return self.units @ self.units.sum(axis=0)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Similarities, (self.units, self.labels)  # without the table, if that was made


class LazyTables(Mapping[str, pd.DataFrame]):
    """Read-only. Going through its values makes every table; `stored` makes none."""

    def __init__(self, tables: Mapping[str, pd.DataFrame | Similarities]) -> None:
        self._stored = dict(tables.stored if isinstance(tables, LazyTables) else tables)

    @property
    def stored(self) -> dict[str, pd.DataFrame | Similarities]:
        return dict(self._stored)

    def __getitem__(self, name: str) -> pd.DataFrame:
        found = self._stored[name]
        return found.table if isinstance(found, Similarities) else found

    def __contains__(self, name: object) -> bool:
        return name in self._stored

    def __iter__(self) -> Iterator[str]:
        return iter(self._stored)

    def __len__(self) -> int:
        return len(self._stored)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self)}>"

    # What a read-only view of a dict has besides.

    def copy(self) -> dict[str, pd.DataFrame]:
        return dict(self)

    def __or__(self, other: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        return {**other, **self}

    def __reversed__(self) -> Iterator[str]:
        return reversed(self._stored)
