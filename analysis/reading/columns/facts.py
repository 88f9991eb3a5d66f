"""Facts about the people, in a table whose rows are trials, clicks or moments."""

from collections.abc import Collection, Sequence

import numpy as np

from analysis.reading.columns.described import Column, Columns, row_labels
from analysis.reading.plan import Block, texts

MOST_FACTS = 30


def about_people(
    columns: Columns, who: Sequence[Column], used: Collection[Column]
) -> tuple[tuple[Block, ...], dict[str, str]]:
    """A block of the columns that each person has one value in, and their uses."""
    free = [c for c in columns if c not in used and c.role in (None, "description") and c.entries]
    facts = [c for c in free if who and c.entries[1:] and not c.prose and columns.fixed_by(who, c)]
    if not (facts := facts[:MOST_FACTS]):
        return (), {}
    names, rows = [c.name for c in facts], np.unique(columns.codes(*who), return_index=True)[1]
    block = Block(columns.cells(facts).take(rows), row_labels(who)[rows], texts(""), texts(*names))
    return (block,), dict.fromkeys(names, "description")
