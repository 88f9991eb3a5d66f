"""The columns of a long table as codes, for asking which of them fix which others."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Ints, Texts
from analysis.reading import words
from analysis.reading.tidy.table import Table, score_columns


class Columns:
    """A table's columns as codes, each worked out when first needed."""

    def __init__(self, table: Table) -> None:
        self.table, self.body = table, table.body
        self.meanings = [words.meaning(header) for header in table.header]
        self.scores = score_columns(self.body)
        self._codes: dict[int, Ints] = {}

    def labels(self, column: int) -> Texts:
        """A label written once for a run of rows, as in merged cells, holds for them all."""
        text = self.body.text[:, column]
        filled = text != ""
        if not filled[0] or filled.mean() > 0.6:
            return text
        return text[np.maximum.accumulate(np.where(filled, np.arange(len(text)), 0))]

    def codes(self, *columns: int) -> Ints:
        """Rows that agree in all these columns share a code, from 0."""
        combined = np.zeros(self.body.height, dtype=np.int64)
        for column in columns:
            if column not in self._codes:
                codes, distinct = pd.factorize(self.labels(column))
                spellings = np.array([words.folded(label) for label in distinct], dtype=object)
                self._codes[column] = pd.factorize(spellings)[0][codes]
            combined = pd.factorize(combined * self.body.height + self._codes[column])[0]
        return combined

    def levels(self, *columns: int) -> int:
        return int(self.codes(*columns).max()) + 1

    def follows(self, column: int, keys: list[int]) -> bool:
        """Whether the keys fix this column's value."""
        return self.levels(*keys, column) == self.levels(*keys)

    def runs(self, column: int) -> int:
        return int(np.count_nonzero(np.diff(self.codes(column)))) + 1

    def series(self, column: int) -> str | None:
        return words.series_meaning(list(pd.unique(self.labels(column)))[:200])

    def whole(self, column: int) -> bool:
        numbers = self.body.numbers[:, column]
        return bool((numbers[~np.isnan(numbers)] % 1 == 0).all())

    def influence(self, column: int) -> float:
        """The mean F ratio of the scores on this column; a serving order has almost none."""
        scores = [
            c for c in np.flatnonzero(self.scores)[-20:] if c != column and not self.meanings[c]
        ]
        values = pd.DataFrame(self.body.numbers[:, scores])
        means = values.groupby(self.codes(column)).transform("mean")
        share = (means.var() / values.var()).fillna(0).mean() if scores else 0.0
        return float(share * self.body.height / self.levels(column))
