"""One row for each assessor and product."""

import re

import numpy as np

from analysis.arrays import Texts
from analysis.errors import listing
from analysis.reading.grid import Grid, distinct_names
from analysis.reading.plan import Block, Choices, Plan, find_column

ASSESSOR = r"assessor|judge|panell?ist|consumer|subject"
PRODUCT = r"product|sample"
REPLICATE = r"session|rep|replicate"
ORDER = r"rank|order|position|serving order"


def long_layout(grid: Grid, choices: Choices) -> Plan | None:
    """Find the assessor, product and replicate columns; the other numeric ones are attributes."""
    names, body = distinct_names(grid.text[0]), grid.take(slice(1, None))

    def named(chosen: tuple[str, ...], pattern: str) -> list[int]:
        matching = [c for c, name in enumerate(names) if re.fullmatch(pattern, name, re.I)]
        return [find_column(names, name) for name in chosen] or matching[:1]

    def labels(columns: list[int]) -> Texts:
        return np.array([[" ".join(row)] for row in body.text[:, columns]], dtype=object)

    assessor, product = named(choices.assessor, ASSESSOR), named(choices.product, PRODUCT)
    if not assessor or not product:
        return None
    replicate = named((choices.replicate,) if choices.replicate else (), REPLICATE)
    words = np.flatnonzero(np.isnan(body.numbers).all(axis=0)).tolist()
    aside = {*named((), ORDER), *words, *(find_column(names, name) for name in choices.ignore)}
    ignored = tuple(names[c] for c in sorted(aside - {*assessor, *product, *replicate}))
    scores = np.setdiff1d(np.arange(grid.width), [*aside, *assessor, *product, *replicate])
    if not len(scores):
        return None
    attributes = np.array(names, dtype=object)[scores]
    block = Block(body.take(columns=scores), labels(assessor), labels(product), attributes)
    notes = (f"Set aside, as not scores: {listing(ignored)}.",) if ignored else ()
    return Plan(choices.kind or "profile", (block,), ignored, notes)
