"""One name for each row and column: matrices, a column an assessor, and plain tables."""

from dataclasses import replace

import numpy as np

from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel.kinds import SINGLE_TABLE, SQUARE
from analysis.reading import words
from analysis.reading.flags import ReadingFlags
from analysis.reading.layouts.columns import Columns
from analysis.reading.layouts.plan import Block, Plan, down, texts
from analysis.reading.layouts.rows import Rows
from analysis.reading.layouts.wide_kind import wide_kind
from analysis.reading.tidy.table import Table, score_columns


def matrix_layout(table: Table, rows: Rows, flags: ReadingFlags) -> Plan | None:
    """The same names across the top and down the side."""
    across = [words.folded(table.header[column]) for column in rows.columns]
    side = [words.folded(label) for label in rows.labels[:, 0]]
    cells = table.body.take(columns=rows.columns)
    if sorted(across) != sorted(side) or flags.kind not in (None, *SQUARE):
        return None
    square = cells.numbers[:, [across.index(label) for label in side]]
    lopsided = np.nan_to_num(np.abs(square - square.T)).sum() > 0.1 * np.nansum(np.abs(square))
    if flags.kind is None and (np.isnan(square).all() or (lopsided and np.nansum(np.diag(square)))):
        return None  # products and assessors that happen to be numbered alike
    headers = texts(*table.header[rows.columns])
    kind: str = "covariances" if np.nansum(np.abs(np.diag(square))) else "distances"
    block = Block(cells, texts(""), rows.labels, headers)
    return Plan((block,), flags.kind or kind, rows.roles, anonymous=True)


def attribute_rows_layout(table: Table, flags: ReadingFlags) -> Plan | None:
    """A row for each attribute of an assessor, with the products across; or the other way round."""
    if flags.kind in SINGLE_TABLE:
        return None
    chosen, scores = table.chosen(flags), score_columns(table.body)
    roles = [chosen.get(c) or words.meaning(header) for c, header in enumerate(table.header[:2])]
    if (
        set(roles) not in ({"assessor", "attribute"}, {"product", "attribute"})
        or scores[2:].sum() < 2
    ):
        return None
    if not scores[2:].all() or any(
        words.meaning(h) in ("assessor", "product") and not h[-1].isdigit()
        for h in table.header[2:]
    ):
        return None
    keys = Columns(table)
    labels = {str(role): down(keys.labels(column)) for column, role in enumerate(roles)}
    columns = [c for c in range(2, table.body.width) if chosen.get(c, "score") == "score"]
    across = texts(*(table.names[column] for column in columns))
    sides = (labels.get(role, across) for role in ("assessor", "product", "attribute"))
    named = dict.fromkeys(table.names[2:], "ignore") | dict(
        zip(table.names, map(str, roles), strict=False)
    )
    named = {name: role for name, role in named.items() if name not in across}
    note = Note(f"Each column was read as one {'product' if 'assessor' in roles else 'assessor'}.")
    return Plan(
        (Block(table.body.take(columns=columns), *sides),), flags.kind, named, notes=(note,)
    )


def simple_layout(table: Table, rows: Rows, flags: ReadingFlags, *, owned: bool) -> Plan:
    """Decide whether the columns are assessors, products or attributes."""
    if flags.kind in SQUARE:
        raise PanelError("A matrix needs the same names across its top and down its side.")
    names = [table.names[column] for column in rows.columns]
    cells = table.body.take(columns=rows.columns)
    across = words.series_meaning(names)
    people_down = rows.are == "assessor" and across != "assessor"
    turned = (
        flags.orientation == "columns" if flags.orientation else people_down or across == "product"
    )
    kind, doubt = (
        (flags.kind, None)
        if flags.kind or (owned and across != "assessor")
        else wide_kind(cells, names, rows, turned)
    )
    if kind not in ("sorting", "liking"):
        plain = _plain(table, rows, flags, kind, owned=owned)
        return replace(plain, questions=(doubt,) if doubt else ())
    # Beside a numbered series, a column that is not of it describes the rows.
    odd = [
        c
        for c in rows.columns
        if words.stem(names) is not None and not table.header[c][-1:].isdigit()
    ]
    odd += [
        c
        for c, scored in zip(rows.columns, score_columns(cells), strict=True)
        if turned and kind == "liking" and not scored
    ]
    odd = [column for column in odd if table.chosen(flags).get(column) != "score"]
    columns = [column for column in rows.columns if column not in odd]
    if not columns:
        raise PanelError(
            "No column holds liking scores. Check the kind of data and the orientation."
        )
    headers = texts(*(table.names[column] for column in columns))
    sides = (rows.labels, headers) if turned else (headers, rows.labels)
    attribute = texts("Group" if kind == "sorting" else "Liking")
    block = Block(table.body.take(columns=columns), *sides, attribute, rows.replicates)
    described, uses = rows.descriptions(table, people=turned, more=odd)
    what = "groups" if kind == "sorting" else "liking scores"
    guess = f"Each {'row' if turned else 'column'} was read as one assessor's {what}."
    roles = {
        name: "assessor" if turned and role == "product" else role
        for name, role in rows.roles.items()
    }
    notes = () if doubt or flags.kind else (Note(guess),)
    questions = (replace(doubt, fact=f"{guess} {doubt.fact}".strip()),) if doubt else ()
    orientation = "columns" if turned else "rows"
    return Plan(
        (block, *described),
        kind,
        roles,
        uses,
        (*rows.notes, *notes),
        questions,
        orientation=orientation,
    )


def _plain(table: Table, rows: Rows, flags: ReadingFlags, kind: str | None, *, owned: bool) -> Plan:
    """Products by attributes: a whole study's means or counts, or one assessor's share of it."""
    names = [table.names[column] for column in rows.columns]
    across = words.series_meaning(names)
    turned = (
        flags.orientation == "columns"
        if flags.orientation
        else rows.are == "attribute" or across == "product"
    )
    cells, headers = table.body.take(columns=rows.columns), texts(*names)
    chosen = table.chosen(flags)
    uses = {table.names[column]: role for column, role in chosen.items() if column in rows.columns}
    if (
        owned
        and kind not in SINGLE_TABLE
        and (rows.are == "assessor" or table.header[0].casefold() == "name")
    ):
        block = Block(cells, rows.labels, texts(""), headers, rows.replicates)  # a sheet a product
        return Plan((block,), kind, rows.roles, uses, rows.notes)
    sides = (headers, rows.labels) if turned else (rows.labels, headers)
    block = Block(cells, texts(""), *sides, rows.replicates)
    described, more = ((), {}) if turned else rows.descriptions(table, people=False, more=[])
    more |= {table.names[c]: role for c, role in chosen.items() if c in rows.described}
    roles = {
        name: "attribute" if turned else "product" if role == "assessor" else role
        for name, role in rows.roles.items()
    }
    notes = rows.notes
    if kind == "table" and not flags.orientation:
        products = listing(sides[0].ravel(), 3)
        side = "columns" if turned else "rows"
        notes += (Note(f"Read as one table, with the products in its {side} ({products})."),)
    orientation = "columns" if turned else "rows"
    return Plan(
        (block, *described),
        kind,
        roles,
        uses | more,
        notes,
        anonymous=True,
        orientation=orientation,
    )
