"""A corner of the sheet with each column's role and the cells that need a look."""

from dataclasses import dataclass, field

import numpy as np

from analysis.core.arrays import Ints
from analysis.panel import Panel
from analysis.panel.model import ALONE
from analysis.reading.assembly.cells import Cells
from analysis.reading.formats.grid import Grid, column_letters
from analysis.reading.plan import Plan
from analysis.reading.tidy.table import Table

FIRST_ROWS, PROBLEM_ROWS, MOST_COLUMNS = 30, 60, 250
Position = tuple[int, int]  # row and column of the sheet, from 0


@dataclass(frozen=True)
class Preview:
    """The first rows, and later ones that have a problem."""

    letters: list[str]
    names: list[str | None]  # None for a column that is outside the table
    roles: list[str | None]
    numbers: list[int]  # of the rows, from 1
    rows: list[list[str]]
    data: list[bool]  # whether each row was read
    problems: dict[Position, str] = field(default_factory=dict)  # by position in `rows`
    cut: int = 0  # columns that are not shown


def preview(
    grid: Grid,
    tables: list[Table],
    roles: dict[int, str],
    problems: dict[Position, str],
) -> Preview:
    """`roles` and `problems` are by position in the sheet."""
    troubled = sorted({row for row, _ in problems})[:PROBLEM_ROWS]
    shown = np.union1d(grid.rows[:FIRST_ROWS], troubled).astype(int)
    part = grid.take(np.searchsorted(grid.rows, shown), slice(MOST_COLUMNS))
    columns = part.columns.tolist()
    names = (
        dict(zip(tables[0].body.columns.tolist(), tables[0].names, strict=True)) if tables else {}
    )
    read = np.concatenate([table.body.rows for table in tables]) if tables else grid.rows
    down, across = (
        {at: index for index, at in enumerate(side)} for side in (shown.tolist(), columns)
    )
    return Preview(
        [column_letters(column) for column in columns],
        [names.get(column) for column in columns],
        [roles.get(column) for column in columns],
        (shown + 1).tolist(),
        [[text[:40] for text in row] for row in part.text],
        np.isin(shown, read).tolist(),
        {
            (down[r], across[c]): why
            for (r, c), why in problems.items()
            if r in down and c in across
        },
        grid.width - part.width,
    )


def column_roles(table: Table, plan: Plan, uses: dict[str, str]) -> dict[int, str]:
    """Each sheet column's role: from the plan if it holds labels, or else its attribute's use."""
    roles = {}
    for block in plan.blocks:
        if block.cells.name == table.body.name:
            each = np.broadcast_to(block.attribute[:1], (1, block.cells.width))[0]
            by_row = len(block.attribute) > 1
            for column, attribute in zip(block.cells.columns.tolist(), each, strict=True):
                roles[column] = "score" if by_row else uses.get(attribute, "score")
    places = zip(table.body.columns.tolist(), table.names, strict=True)
    return roles | {column: plan.roles[name] for column, name in places if name in plan.roles}


def problem_places(cells: Cells, problems: dict[str, Ints], sheet: str) -> dict[Position, str]:
    places = {}
    for why, found in problems.items():
        for cell in found[:500]:
            grid, row, column = cells.locate(cell)
            if grid.name == sheet:
                places[int(grid.rows[row]), int(grid.columns[column])] = why
    return places


def first_rows(panel: Panel) -> list[list[str]]:
    """The headers and a few rows of the scores, as they were read."""
    rules, width = panel.rules, min(int(panel.edges[1]), 2)
    named = panel.assessors[0] != ALONE and not panel.unnamed
    head = [*["Assessor"] * named, "Row" if rules.rows_are_people else "Product"]
    rows = [[*head, *(panel.attributes[column] for column in panel.columns[:width])]]
    given = np.any(~np.isnan(panel.scores[:, :, : panel.edges[1]]), axis=2)
    for product, turn in np.argwhere(given.T)[:3]:
        scores = panel.scores[turn, product, :width]
        cells = (
            "" if np.isnan(x) else panel.levels[int(x)] if rules.has_levels else f"{x:.4g}"
            for x in scores
        )
        rows.append([*panel.assessors[:1] * named, panel.products[product], *cells])
    return [[cell[:24] for cell in row] for row in rows]
