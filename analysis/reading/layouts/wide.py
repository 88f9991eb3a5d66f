"""One row for each product."""

import re

import numpy as np

from analysis.arrays import Texts
from analysis.reading.grid import Grid
from analysis.reading.plan import Block, Choices, Plan


def wide_layout(grid: Grid, choices: Choices) -> Plan | None:
    """Two header rows, napping pairs, or one column of group labels for each assessor."""
    two_rows = np.isnan(grid.numbers[1, 1:]).all() and not np.isnan(grid.numbers[2, 1:]).all()
    body = grid.take(slice(2 if two_rows else 1, None))
    cells, products, headers = body.take(columns=slice(1, None)), body.text[:, :1], grid.text[0, 1:]
    if len(set(products.ravel())) < body.height:
        return None
    if two_rows:
        block = Block(cells, headers, products, grid.text[1, 1:])
        return Plan(choices.kind or "profile", (block,))
    if all(re.fullmatch(r"[XY]\d+", header) for header in headers):
        assessors, axes = _texts([f"S{h[1:]}" for h in headers]), _texts([h[0] for h in headers])
        return Plan("napping", (Block(cells, assessors, products, axes),))
    if (cells.numbers % 1 > 0).any():
        return None
    note = "Each column was read as one assessor's groups."
    return Plan("sorting", (Block(cells, headers, products, _texts(["Group"])),), notes=(note,))


def stacked_matrices(grid: Grid, choices: Choices) -> Plan | None:
    """One distance matrix under the other, each with its assessor in the corner."""
    size = grid.width
    if grid.height % size or list(grid.text[0, 1:]) != list(grid.text[1:size, 0]):
        return None
    blocks = []
    for top in range(0, grid.height, size):
        rows = slice(top + 1, top + size)
        labels = grid.text[top, :1], grid.text[rows, :1], grid.text[top, 1:]
        blocks.append(Block(grid.take(rows, slice(1, None)), *labels))
    return Plan(choices.kind or "distances", tuple(blocks))


def _texts(words: list[str]) -> Texts:
    return np.array(words, dtype=object)
