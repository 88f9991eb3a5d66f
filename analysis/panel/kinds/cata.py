"""Check-all-that-apply: each assessor ticks the terms that fit each product."""

from collections.abc import Iterator

import numpy as np

from analysis.notes import Note, listing
from analysis.panel.answers import Answers
from analysis.panel.kinds.kind import Kind


def _unticked(cata: Answers) -> Iterator[Note]:
    ticks = np.nan_to_num(cata.given) > 0
    if (unused := np.bincount(cata.columns, np.any(ticks, axis=0)) == 0).any():
        terms = listing(np.array(cata.attributes)[unused])
        yield Note(f"Nobody ticked {terms}, which takes no part in the map.")
    if (bare := ~np.any(ticks, axis=1)).any():
        yield Note(f"Nobody ticked anything for {listing(np.array(cata.products)[bare])}.")


CATA = Kind(
    "cata",
    "Check-all-that-apply",
    "ca",
    asks="tick",
    map_for_liking="ca",
    has_attributes=True,
    ticks=True,
    sign="%",
    compared=("is", "more often called", "less often called"),
    oddities=_unticked,
)
