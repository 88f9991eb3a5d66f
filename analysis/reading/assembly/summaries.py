"""An "assessor" or "product" that is only the mean or the sum of the others."""

import numpy as np

from analysis.core.arrays import Floats
from analysis.notes import Note, listing
from analysis.panel import Panel
from analysis.reading import words

ROUNDED = 0.051  # a mean may be written to one decimal


def without_summaries(panel: Panel) -> Panel:
    """The numbers decide. A name such as Mean or SD only earns a note, since it may be real."""
    if panel.kind not in ("profile", "liking", "cata"):
        return panel
    count = len(panel.assessors)
    uniform = len(panel.columns) == len(panel.assessors) * len(panel.attributes)
    tables: Floats = np.zeros((count, 0))
    if uniform:
        ordered = panel.given[:, np.lexsort((panel.columns, panel.owners))]
        tables = ordered.reshape(len(ordered), count, -1).swapaxes(0, 1).reshape(count, -1)
    found = {
        "assessors": [panel.assessors[at] for at in _summaries(tables)],
        "products": [panel.products[at] for at in _summaries(panel.given)],
    }
    panel = panel.without(**found, reason="for being the mean or sum of the others")
    named = [name for name in (*panel.assessors, *panel.products) if words.meaning(name) == "total"]
    note = Note(f"{listing(named)} was kept, as it is not the mean or sum of the others.")
    return panel.noting(note) if named else panel


def _summaries(rows: Floats) -> list[int]:
    known = ~np.isnan(rows)
    if len(rows) < 4 or rows.shape[1] < 6:
        return []
    filled = np.nan_to_num(rows)
    sums, counts = filled.sum(axis=0) - filled, np.maximum(known.sum(axis=0) - known, 1)
    fits = np.all(~known | (np.abs(filled - sums / counts) <= ROUNDED), axis=1)
    fits |= np.all(~known | np.isclose(filled, sums), axis=1) & np.any(filled, axis=1)
    found = np.flatnonzero(fits & (known.sum(axis=1) >= 6))
    # Where the rows hardly differ, each is close to the mean of the others.
    spread = (np.where(known, filled - sums / counts, 0) ** 2).mean() ** 0.5
    return found.tolist() if len(found) == 1 and spread > 6 * ROUNDED else []
