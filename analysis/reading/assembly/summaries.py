"""An "assessor" or "product" that is only the mean or the sum of the others."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.notes import Note, listing
from analysis.panel import Panel
from analysis.reading.language import words
from analysis.reading.tidy.trimming import ROUNDED

COMPARED = 2000  # scores of a product; as many settle whether it is a mean
NAMED = 300  # the last assessors, among whom a summary would stand


def without_summaries(panel: Panel) -> Panel:
    """The numbers decide. A name such as Mean or SD only earns a note, since it may be real."""
    if panel.kind not in ("profile", "liking", "cata") or len(panel.products) < 2:
        return panel
    sides = {"assessors": _by_assessor(panel), "products": panel.given[:, :COMPARED]}
    found = {}
    for noun, rows in sides.items():
        names = getattr(panel, noun)
        found[noun] = list({*(names[at] for at in _summaries(rows)), *_as_named(rows, names)})
        found[noun].sort(key=names.index)
    panel = panel.without(**found, reason="for being the mean or sum of the others")
    few = (*panel.assessors[-NAMED:], *panel.products)
    named = [name for name in few if words.meaning(name) == "total"]
    note = Note(f"{listing(named)} was kept, as it is not the mean or sum of the others.")
    return panel.noting(note) if named else panel


def _by_assessor(panel: Panel) -> Floats:
    """A row of scores for each, or of none if they do not all have the same attributes."""
    count, width = len(panel.assessors), len(panel.attributes)
    if len(panel.columns) != count * width:
        return np.zeros((count, 0))
    given = panel.given if count <= NAMED else panel.given[: 60 // width + 1]
    ordered = given.take((panel.owners * width + panel.columns).argsort(kind="stable"), axis=1)
    return ordered.reshape(len(ordered), count, -1).swapaxes(0, 1).reshape(count, -1)


def _summaries(rows: Floats) -> list[int]:
    known = ~np.isnan(rows)
    if len(rows) < 4 or rows.shape[1] < 6:
        return []
    filled = np.nan_to_num(rows)
    sums, counts = filled.sum(axis=0) - filled, np.maximum(known.sum(axis=0) - known, 1)
    fits = np.all(~known | (np.abs(filled - sums / counts) <= ROUNDED), axis=1)
    fits |= np.all(~known | np.isclose(filled, sums), axis=1) & np.any(filled, axis=1)
    found = np.flatnonzero(fits & (known.sum(axis=1) >= 6))
    if len(found) != 1:
        return []
    # Where the rows hardly differ, each is close to the mean of the others.
    spread = (np.where(known, filled - sums / counts, 0) ** 2).mean() ** 0.5
    return found.tolist() if spread > 6 * ROUNDED else []


def _as_named(rows: Floats, names: tuple[str, ...]) -> list[str]:
    """Those that are called a mean, a median or a deviation, and are one of the others."""
    called = np.zeros(len(names), dtype=bool)
    called[-NAMED:] = [words.is_statistic(name) for name in names[-NAMED:]]
    if not called.any() or (~called).sum() < 3 or not rows.size:
        return []
    rest = pd.DataFrame(rows[~called])
    figures = [
        rest.agg(figure).to_numpy()
        for figure in ("mean", "median", "std", "sem", "sum", "min", "max", "count")
    ]
    figures.append(rest.std(ddof=0).to_numpy())
    return [
        names[at]
        for at in np.flatnonzero(called)
        if (known := ~np.isnan(rows[at])).sum() > 2
        and any(np.mean(np.abs(rows[at] - own)[known] <= ROUNDED) > 0.8 for own in figures)
    ]
