"""Part of a file: the rows that the analyst asked for, and tests that are stacked in one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.errors import PanelError
from analysis.notes import Note, counted, listing
from analysis.panel import Panel
from analysis.panel.questions import TYPES
from analysis.reading.columns.described import Column, Columns
from analysis.reading.flags import ReadingFlags
from analysis.reading.language import headers, words
from analysis.reading.plan import Plan
from analysis.reading.tidy.table import Table

STUDIES = headers.spaced("test study experiment project estudio estudo etude studie ensayo prueba")
MOST_TESTS = 20
ONE_TEST = "To analyse one of them, keep only its rows."


@dataclass(frozen=True)
class Stack:
    """A column that says which of several tests each row belongs to."""

    column: str
    tests: dict[str, int]  # with their numbers of products; the one with the most rows first

    @property
    def question(self) -> Note:
        fact = (
            f"{len(self.tests)} tests seem to be stacked here, one for each {self.column}: "
            f"{listing(self.tests, 12)}. They were read as one."
        )
        return Note(fact, ONE_TEST)


def matching(table: Table, flags: ReadingFlags) -> Table:
    """The rows that have one of the wanted values in each column, without what they leave empty."""
    wanted = {at: own for name, own in flags.where.items() if (at := table.find(name)) is not None}
    if not wanted:
        return table
    columns, kept = Columns(table, ReadingFlags()), np.ones(table.body.height, dtype=bool)
    for at, values in wanted.items():
        kept &= _among(pd.Series(columns[at].labels), values, columns[at].name)
    said = described({columns[at].name: own for at, own in wanted.items()})
    if not kept.any():
        raise PanelError(f"No row has {said}. Keep fewer conditions.")
    blank = table.body.blank
    emptied = np.all(blank[kept], axis=0) & ~np.all(blank, axis=0)
    emptied[list(table.chosen(flags))] = False
    fact = f"Kept the {counted(int(kept.sum()), 'row')} of {len(kept):,} with {said}."
    return table.keeping(kept, ~emptied).noting(fact)


def of_matching_facts(panel: Panel, where: dict[str, Sequence[str]]) -> Panel:
    """For facts that are no column of the table, such as a heading over the assessors."""
    for name, values in where.items():
        sides = {"assessors": panel.extras.assessors, "products": panel.extras.products}
        facts = {
            words.folded(str(c)): (noun, t[c])
            for noun, t in sides.items()
            if t is not None
            for c in t
        }
        if words.folded(name) not in facts:
            raise PanelError(f'There is no column or fact "{name}" to keep rows by.')
        noun, column = facts[words.folded(name)]
        kept = set(column.index[_among(column, values, name)])
        gone = [own for own in getattr(panel, noun) if own not in kept]
        panel = panel.without(**{noun: gone}, reason=f"for not having {described({name: values})}")
    return panel


def _among(column: pd.Series, values: Sequence[str], name: str) -> np.ndarray:
    def spelt(value: object) -> str:
        number = pd.to_numeric(str(value), errors="coerce")
        return words.folded(str(value)) if pd.isna(number) else f"{number:.12g}"

    known = {own: spelt(own) for own in column.dropna().unique()}
    if unknown := [value for value in values if spelt(value) not in known.values()]:
        there = listing((own for own in known if own != ""), 12)
        private = words.is_personal(name, list(map(str, known)), of_people=False)
        raise PanelError(f'{name} is never "{unknown[0]}".' + f" It has {there}." * (not private))
    return column.map(known).isin(list(map(spelt, values))).to_numpy()


def described(where: Mapping[str, Sequence[str]]) -> str:
    return " and ".join(f"{name} = {' or '.join(values)}" for name, values in where.items())


def stacked(table: Table, plan: Plan, flags: ReadingFlags) -> Stack | None:
    """Tests have products of their own, and their own people or questions too."""
    columns = Columns(table, replace(flags, roles={}))
    who, what = (
        [c for c in columns if plan.keys.get(c.name) == r] for r in ("assessor", "product")
    )
    if not who or not what:
        return None
    facts = [name for name, use in plan.uses.items() if use not in TYPES]
    asked = [c.at for c in columns if c.scored and c.name not in (*plan.roles, *facts)]

    def parts(column: Column) -> bool:
        products = [c for c in what if c is not column]
        if not products or [column] == who or not 1 < column.levels <= MOST_TESTS:
            return False
        named = words.says(column.header, STUDIES) and column.meaning != "replicate"
        keyed = column.name in plan.keys  # the tests may use the same codes for their products
        if not (keyed or columns.fixed_by(what, column)):
            return False
        if min(_products(columns, column, products)) < 2:
            return False
        if named or (not keyed and columns.fixed_by(who, column)):
            return True
        given = pd.DataFrame(~table.body.blank[:, asked]).groupby(column.codes).any()
        return bool((given.any() & ~given.all()).sum() >= max(2, len(asked) / 7))

    others = [c for c in columns if c.at not in asked and c.filled > 0.9]
    column = min(filter(parts, others[:150]), key=lambda c: (c.levels, c.scored), default=None)
    if column is None:
        return None
    sizes = _products(columns, column, what)
    first = np.unique(column.codes, return_index=True)[1]
    order = np.argsort(-column.counts, kind="stable")
    return Stack(column.name, {column.labels[first[at]]: int(sizes[at]) for at in order})


def _products(columns: Columns, column: Column, what: list[Column]) -> list[int]:
    return pd.Series(columns.codes(*what)).groupby(column.codes).nunique().tolist()
