"""Turn a panel into counts for correspondence analysis: totals as they are, or categories coded."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats
from analysis.errors import PanelError
from analysis.methods.frame.labelled import index
from analysis.methods.frame.names import find_names
from analysis.methods.frame.options import AUTO
from analysis.notes import Note, listing
from analysis.panel import Panel

MOST_UNBINNED, USUAL_BINS = 10, 4
MOST_CELLS = 30_000_000


@dataclass(frozen=True, eq=False)
class CountTable:
    """Rows by columns. Each column belongs to an item, which for plain counts is itself."""

    counts: Floats
    rows: pd.Index
    columns: pd.Index
    items: pd.Index  # for each column
    notes: tuple[Note, ...] = ()

    def take(self, rows: Bools | slice, columns: Bools | slice) -> "CountTable":
        labels = self.rows[rows], self.columns[columns], self.items[columns]
        return CountTable(self.counts[rows][:, columns], *labels, self.notes)

    def noting(self, names: Iterable[str], note: str) -> "CountTable":
        named = listing(dict.fromkeys(names), 12)
        return replace(self, notes=(*self.notes, Note(note.format(named)))) if named else self


def counts_of(panel: Panel) -> CountTable:
    """A table as it is, or a CATA study's ticks summed over assessors."""
    totals = panel.means() * panel.users()
    if (negative := np.argwhere(totals.to_numpy() < 0)).size:
        row, column = negative[0]
        raise PanelError(
            f"{totals.columns[column]} is negative for {totals.index[row]}, but correspondence "
            "analysis needs counts. Use PCA for measurements."
        )
    columns = index(panel.attributes, "attribute")
    return CountTable(totals.to_numpy(), index(panel.products, "product"), columns, columns)


def categories_of(panel: Panel, bins: int | str) -> CountTable:
    """A 0/1 column for each level of each item, in the levels' natural order."""
    if panel.rules.groups:
        names = [*panel.levels, *(f"{product} alone" for product in panel.products)]
        again = len(panel.rounds) > 1
        answers = [
            (panel.assessors[k], f" ({r + 1})" * again, _spelled(panel.rounds[r, :, k], names))
            for k in range(len(panel.assessors))
            for r in range(len(panel.rounds))
            if not np.isnan(panel.rounds[r, :, k]).all()
        ]
        binned: list[str] = []
    else:
        answers, binned = _answers(panel, bins)
    columns: list[str] = []
    blocks, items = [], []
    for item, suffix, answer in answers:
        levels = sorted(set(answer), key=_natural)
        if len(answer) * (len(columns) + len(levels)) > MOST_CELLS:
            raise PanelError(f"{item} has too many different answers. Leave it out, or group them.")
        codes = pd.Index(levels).get_indexer(pd.Index(answer))
        blocks.append(codes[:, None] == np.arange(len(levels)))
        columns += [f"{item}{suffix}={level}" for level in levels]
        items += [item] * len(levels)
    noun = "assessor" if panel.rules.groups else "item"
    labels = index(panel.products, "product"), index(columns, "category"), index(items, noun)
    table = CountTable(np.hstack(blocks).astype(float), *labels)
    return table.noting(binned, "Cut into classes of about equal size: {}.")


def with_facts(table: CountTable, panel: Panel, wanted: Sequence[str]) -> CountTable:
    """Add the product facts that are named among `wanted` as further items."""
    facts = panel.extras.products
    if facts is None:
        return table
    named = find_names(wanted, [*table.items, *facts.columns], "column")
    for name in (name for name in named if name not in table.items):
        coded = pd.get_dummies(facts[name].reindex(table.rows), dtype=float).add_prefix(f"{name}=")
        table = replace(
            table,
            counts=np.hstack([table.counts, coded.to_numpy()]),
            columns=index([*table.columns, *coded.columns], str(table.columns.name)),
            items=index([*table.items, *[name] * coded.shape[1]], str(table.items.name)),
        )
    return table


def without_empty(table: CountTable, *, coded: bool) -> CountTable:
    """Drop what has no profile: empty rows and columns, and items that everyone answered alike."""
    used = table.counts.sum(axis=0) > 0
    if coded:
        levels = pd.Series(used).groupby(table.items.to_numpy()).transform("sum").to_numpy()
        table = table.noting(table.items[levels < 2], "Left out, for having one level only: {}.")
        used &= levels > 1
    else:
        table = table.noting(table.columns[~used], "Left out, as a column of zeros: {}.")
    filled = table.counts[:, used].sum(axis=1) > 0
    if filled.sum() < 2 or used.sum() < 2:
        raise PanelError("Fewer than two rows and two columns differ, so there is nothing to map.")
    return table.noting(table.rows[~filled], "Left out, as a row of zeros: {}.").take(filled, used)


def _answers(panel: Panel, bins: int | str) -> tuple[list[tuple[str, str, list[str]]], list[str]]:
    names = [*panel.levels, "no answer"]
    as_numbers = pd.to_numeric(pd.Series(names).str.replace(",", "."), errors="coerce").to_numpy()
    answers, binned = [], []
    for item, values in zip(panel.attributes, panel.values.T, strict=True):
        if panel.rules.has_levels:
            answer, numbers = _spelled(values, names), as_numbers[values.astype(int)]
            numeric = not np.isnan(numbers[values < len(panel.levels)]).any()
        else:
            answer, numbers, numeric = [f"{value:.12g}" for value in values], values, True
        distinct = len(np.unique(numbers[~np.isnan(numbers)]))
        if numeric and distinct > (MOST_UNBINNED if bins == AUTO else int(bins)):
            answer = _classes(numbers, USUAL_BINS if bins == AUTO else int(bins))
            binned.append(item)
        answers.append((item, "", answer))
    return answers, binned


def _classes(numbers: Floats, count: int) -> list[str]:
    """Named by their range. Equal values share a class, so ties can make classes uneven."""
    known = numbers[~np.isnan(numbers)]
    cuts = np.unique(np.quantile(known, np.arange(1, count) / count, method="inverted_cdf"))
    cuts = cuts if cuts[0] < known.max() else known[known < known.max()].max(keepdims=True)
    place = np.where(np.isnan(numbers), -1, np.searchsorted(cuts, numbers))
    names = {-1: "no answer"}
    for at in np.unique(place[place >= 0]):
        low, high = numbers[place == at].min(), numbers[place == at].max()
        names[at] = f"{low:.9g}" if low == high else f"{low:.9g} to {high:.9g}"
    return [names[at] for at in place]


def _spelled(codes: Floats, names: list[str]) -> list[str]:
    return np.array(names, dtype=object)[codes.astype(int)].tolist()


def _natural(level: str) -> tuple[float, str]:
    number = re.match(r"-?\d+(\.\d+)?", level)
    return float(number[0]) if number else np.inf, level
