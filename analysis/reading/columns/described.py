"""Each column described once: its values, its repeats, and what it fixes and is fixed by."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints, Texts
from analysis.reading.columns.evidence import Side, side
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.language import phrases, words
from analysis.reading.tidy.table import Table, score_columns

LEFTMOST = 6  # merged cells, and codes without a telling header, are looked for only this far left
GLANCE = 2000  # rows, in which most questions about a long table are settled


@dataclass(frozen=True, eq=False)
class Column:
    at: int
    name: str
    header: str
    body: Grid
    scored: bool  # most entries are numbers or ticks
    role: str | None  # as the analyst gave it

    @cached_property
    def meaning(self) -> str | None:
        return words.meaning(self.header)

    @cached_property
    def role_named(self) -> str | None:
        """Its meaning, unless it is one of a series: "Judge 1" and "CJ" head a judge's scores."""
        numbered = self.header[-1:].isdigit() and (self.scored or self.meaning != "product")
        numbered |= self.meaning in ("about", "site") and self.header[:1].isdigit() and self.scored
        initials = self.scored and self.at > 2 and len(self.header) < 3 and not self.designed
        general = self.meaning in ("liking", "value", "comment", "total")
        return None if (numbered or initials) and not general else self.meaning

    def hints(self, role: str) -> bool:
        return words.hinted(self.header, role)

    @property
    def numbers(self) -> Floats:
        return self.body.numbers[:, self.at]

    @cached_property
    def filled(self) -> float:
        return 1 - float(self.body.blank[:, self.at].mean())

    @cached_property
    def span(self) -> tuple[float, float]:
        """NaN for a column without numbers."""
        return float(np.fmin.reduce(self.numbers)), float(np.fmax.reduce(self.numbers))

    @cached_property
    def whole(self) -> bool:
        parts = self.numbers[:GLANCE], self.numbers  # the first rows mostly settle it
        return not any((np.abs(own - np.rint(own)) > 0).any() for own in parts)

    @cached_property
    def binary(self) -> bool:
        """Every answer is a tick or its absence, in any spelling."""
        return self.scored and not np.isnan([words.tick(text) for text in self.entries]).any()

    @cached_property
    def entries(self) -> list[str]:
        """The different things that its cells say."""
        codes = self.body.codes[:, self.at][~self.body.blank[:, self.at]]
        return list(self.body.words[pd.unique(codes)])

    @cached_property
    def _spread(self) -> Ints:
        """A label written once for a run of rows, as in merged cells, holds for them all."""
        codes = self.body.codes[:, self.at]
        filled = codes != 0
        labelling = self.at < LEFTMOST or self.role or self.meaning in ("assessor", "product")
        if not filled[0] or filled.mean() > 0.6 or not labelling:
            return codes
        return codes[np.maximum.accumulate(np.where(filled, np.arange(len(codes)), 0))]

    @cached_property
    def labels(self) -> Texts:
        return self.body.words[self._spread]

    @cached_property
    def labelled(self) -> float:
        """The share of rows that it could name."""
        return float((self._spread != 0).mean())

    @cached_property
    def codes(self) -> Ints:
        """From 0, in order of appearance; the same for labels that differ only in spelling."""
        codes, distinct = pd.factorize(self._spread)
        if self.scored or len(distinct) > 10_000:
            return codes
        spellings = [words.folded(label) for label in self.body.words[distinct]]
        return pd.factorize(np.array(spellings, dtype=object))[0][codes]

    @cached_property
    def counts(self) -> Ints:
        return np.bincount(self.codes)

    @property
    def levels(self) -> int:
        return len(self.counts)

    @cached_property
    def runs(self) -> int:
        return int(np.count_nonzero(np.diff(self.codes))) + 1

    @cached_property
    def side(self) -> Side:
        return side(self.entries, self.header)

    @cached_property
    def designed(self) -> bool:
        """Whether its values are too evenly spread, or too well sorted, to be answers."""
        height = len(self.codes)
        if self.levels < 2 or height < 2 * self.levels or height < 8:
            return False
        even = self.counts.std() <= 0.25 * np.sqrt(self.counts.mean()) and self.levels > 2
        chance = height * (1 - ((self.counts / height) ** 2).sum())
        return bool(even or self.runs <= max(0.45 * chance, self.levels * (height > 12)))

    @cached_property
    def serial(self) -> bool:
        """Whether it numbers the rows."""
        parts = self.numbers[:GLANCE], self.numbers
        rising = all((np.diff(own) > 0).all() for own in parts)
        return rising and len(self.numbers) > 2 and self.whole

    @cached_property
    def prose(self) -> bool:
        """Free text, or moments in time."""
        if self.scored or not self.entries:
            return False
        lengths = [len(entry.split()) for entry in self.entries[:50]]
        return bool(np.mean(lengths) > 6) or self.moments

    @cached_property
    def moments(self) -> bool:
        return not self.scored and words.mostly(words.MOMENT, self.entries)

    @cached_property
    def worded(self) -> bool:
        """Whether it holds the points of a scale in words."""
        return not self.scored and bool(phrases.worded(dict.fromkeys(self.entries[:40], 1)))

    def is_personal(self, *, of_people: bool) -> bool:
        entries = [] if self.scored else self.entries
        return words.is_personal(self.header, entries, of_people=of_people)


class Columns:
    """A table's columns, and how they go together."""

    def __init__(self, table: Table, flags: ReadingFlags) -> None:
        self.table, self.body, self.flags = table, table.body, flags
        chosen, scored = table.chosen(flags), score_columns(table.body)
        self._each = [
            Column(at, name, table.header[at], table.body, bool(scored[at]), chosen.get(at))
            for at, name in enumerate(table.names)
        ]
        self._influences: dict[tuple[Column, ...], float] = {}
        self._fixed: dict[tuple[Column, ...], bool] = {}
        self._together: dict[tuple[int, ...], Ints] = {}

    def __iter__(self) -> Iterator[Column]:
        return iter(self._each)

    def __getitem__(self, at: int) -> Column:
        return self._each[at]

    def given(self, *roles: str) -> tuple[Column, ...]:
        chosen = self.table.chosen(self.flags)
        return tuple(self[at] for at, role in chosen.items() if role in roles)

    def cells(self, columns: Sequence[Column]) -> Grid:
        return self.body.take(columns=[column.at for column in columns])

    def codes(self, *columns: Column) -> Ints:
        """Rows that agree in all these columns share a code, from 0."""
        key = tuple(sorted({column.at for column in columns}))
        if len(key) < 2:
            return self[key[0]].codes if key else np.zeros(self.body.height, dtype=np.int64)
        if key not in self._together:
            others, last = self.codes(*map(self.__getitem__, key[:-1])), self[key[-1]]
            apart = others[-1] == len(others) - 1  # then no column can part the rows further
            joined = others if apart else pd.factorize(others * last.levels + last.codes)[0]
            self._together[key] = joined
        return self._together[key]

    def levels(self, *columns: Column) -> int:
        return columns[0].levels if len(columns) == 1 else int(self.codes(*columns).max()) + 1

    def fixed_by(self, keys: Sequence[Column], column: Column) -> bool:
        """Whether rows that agree in the keys agree in this column, where it is not empty."""

        def holds(first: int | None) -> bool:
            rows = ~self.body.blank[:first, column.at]
            groups, own = self.codes(*keys)[:first][rows], self.body.codes[:first, column.at][rows]
            last = np.zeros(len(rows), dtype=own.dtype)
            last[groups] = own
            return bool((last[groups] == own).all())

        if (asked := (column, *keys)) not in self._fixed:
            self._fixed[asked] = (self.body.height <= GLANCE or holds(GLANCE)) and holds(None)
        return self._fixed[asked]

    def influence(self, column: Column, answers: Sequence[Column] = ()) -> float:
        """The mean F ratio of the answers on this column; a serving order has about 1."""
        answers = answers or [c for c in self._answers if c is not column]
        if (asked := (column, *answers)) not in self._influences:
            self._influences[asked] = _mean_ratio(column, answers)
        return self._influences[asked]

    @cached_property
    def _answers(self) -> list[Column]:
        last = [c for c in self if c.scored and c.meaning in (None, "liking", "value")][-8:]
        return [column for column in last if not (column.whole and column.designed)]


def _mean_ratio(column: Column, answers: Sequence[Column]) -> float:
    ratios = []
    first = column.codes[: 2 * GLANCE]
    levels = int(first.max()) + 1
    for numbers in (answer.numbers[: len(first)] for answer in answers):
        known = ~np.isnan(numbers)
        values, codes = numbers[known], first[known]
        if len(values) > levels > 1 and (total := values.var() * len(values)) > 0:
            sums = np.bincount(codes, values - values.mean())
            between = (sums**2 / np.maximum(np.bincount(codes), 1)).sum()
            within = max(total - between, 1e-9) / (len(values) - levels)
            ratios.append(min(between / (levels - 1) / within, 50))
    return float(np.mean(ratios)) if ratios else 1.0


def row_numbers(columns: Columns) -> Texts:
    """A label for each row, where no column gives one."""
    return np.array([f"Row {row + 1}" for row in columns.body.rows], dtype=object).reshape(-1, 1)


def row_labels(keys: Sequence[Column]) -> Texts:
    """A label for each row, from one column or several."""
    if len(keys) == 1:
        return keys[0].labels.reshape(-1, 1)
    parts = zip(*(column.labels for column in keys), strict=True)
    return np.array([" ".join(row).strip() for row in parts] or [""], dtype=object).reshape(-1, 1)
