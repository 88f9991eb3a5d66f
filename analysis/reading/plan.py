"""What a layout makes of a table: one proposed reading, with the weight of its evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Texts
from analysis.notes import Note
from analysis.panel.course import SECONDS
from analysis.reading.flags import Change
from analysis.reading.formats.grid import Grid


class Spells(NamedTuple):
    """For each of a block's cells, when its attribute was on. NaN is no stop."""

    start: Floats
    stop: Floats
    level: Floats
    moments: tuple[float, ...] = ()  # those that the table has, unless its rows are clicks
    task: str = ""  # that its words name
    unit: str = SECONDS


@dataclass(frozen=True, eq=False)
class Block:
    """A rectangle of answers. Each label array broadcasts over it: a label a row or a column."""

    cells: Grid
    assessor: Texts
    product: Texts
    attribute: Texts
    replicate: Texts = field(default_factory=lambda: texts(""))

    def keeping(self, rows: Bools) -> "Block":
        if rows.all():
            return self
        sides = (self.assessor, self.product, self.attribute, self.replicate)
        return Block(self.cells.take(rows), *(own[rows] if len(own) > 1 else own for own in sides))


@dataclass(frozen=True, eq=False, kw_only=True)
class TimedBlock(Block):
    spells: Spells


@dataclass(frozen=True)
class Doubt:
    """A guess that changes the results and could well be wrong, which makes a reading unsure."""

    note: Note
    instead: Change = field(default_factory=dict)  # the flags that settle it the other way
    cost: float = 0  # the points that it takes from the reading


@dataclass(frozen=True, eq=False)
class Plan:
    """Where the answers are, and whose they are."""

    layout: str  # with `keys`, this tells it from the table's other plans
    merit: float  # see `columns.evidence`
    blocks: tuple[Block, ...]
    kind: str | None = None  # None leaves it to what the cells hold
    lacks: str | None = None  # the assessor, product or attribute, if nothing names it
    keys: Mapping[str, str] = field(default_factory=dict)  # the roles that select this plan
    roles: Mapping[str, str] = field(default_factory=dict)  # of the columns that hold no answers
    uses: Mapping[str, str] = field(default_factory=dict)  # roles fixed for attributes, by name
    wording: Mapping[str, str] = field(default_factory=dict)  # what else stood over an attribute
    notes: tuple[Note, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    orientation: str | None = None  # None where the layout has only one
    named: bool = False  # headers or flags name both the assessor and the product
    above: bool = False  # the rows above the headers were read too
    hedonic: bool = False  # those rows speak of liking
    only_ticked: bool = False  # an answer that has no cell is 0
    measured: bool = False  # its assessors are named tables, whose columns share no scale
    factors: pd.DataFrame | None = None  # by product: the columns that together name it


def texts(*labels: str) -> Texts:
    """Labels for a block's columns; a single one serves the whole block."""
    return np.array([labels], dtype=object)


def down(labels: Texts | Sequence[str]) -> Texts:
    """Labels for a block's rows."""
    return np.array(labels, dtype=object).reshape(-1, 1)


def with_numbers(cells: Grid, numbers: Floats) -> Grid:
    """Cells that keep their addresses, but hold what a layout worked out from them."""
    numbers = np.broadcast_to(numbers, cells.codes.shape).astype(float)
    codes, distinct = pd.factorize(numbers.ravel())
    words = np.array(["", *(f"{number:.10g}" for number in distinct)], dtype=object)
    shaped = (codes + 1).reshape(numbers.shape)
    return replace(cells, codes=shaped, words=words, numbers=numbers, blank=np.isnan(numbers))


def with_texts(cells: Grid, text: Texts) -> Grid:
    codes, words = pd.factorize(np.append("", text.ravel()).astype(object))
    values = pd.to_numeric(words, errors="coerce").astype(float)
    shaped = codes[1:].reshape(text.shape)
    return replace(cells, codes=shaped, words=words, numbers=values[shaped], blank=shaped == 0)
