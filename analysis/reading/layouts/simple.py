"""One name for each row and column: matrices, a column an assessor, and plain tables."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats
from analysis.errors import PanelError, listing
from analysis.kinds import SINGLE_TABLE, SQUARE, Kind
from analysis.reading import words
from analysis.reading.grid import Grid
from analysis.reading.layouts.keys import Columns
from analysis.reading.layouts.rows import Rows
from analysis.reading.plan import Block, Choices, Plan, down, texts
from analysis.reading.table import Table, score_columns

MOST_SORTED = 60  # more rows of words than this are respondents, not products
USUAL_SCALES = (5, 7, 9, 10)


def matrix_layout(table: Table, rows: Rows, choices: Choices) -> Plan | None:
    """The same names across the top and down the side."""
    across = [words.folded(table.header[column]) for column in rows.columns]
    side = [words.folded(label) for label in rows.labels[:, 0]]
    cells = table.body.take(columns=rows.columns)
    if sorted(across) != sorted(side) or choices.kind not in (None, *SQUARE):
        return None
    square = cells.numbers[:, [across.index(label) for label in side]]
    lopsided = np.nan_to_num(np.abs(square - square.T)).sum() > 0.1 * np.nansum(np.abs(square))
    if choices.kind is None and (
        np.isnan(square).all() or (lopsided and np.nansum(np.diag(square)))
    ):
        return None  # products and assessors that happen to be numbered alike
    headers = texts(*table.header[rows.columns])
    kind: Kind = "covariances" if np.nansum(np.abs(np.diag(square))) else "distances"
    block = Block(cells, texts(""), rows.labels, headers)
    return Plan((block,), choices.kind or kind, rows.roles, anonymous=True)


def attribute_rows_layout(table: Table, choices: Choices) -> Plan | None:
    """A row for each attribute of an assessor, with the products across; or the other way round."""
    if choices.kind in SINGLE_TABLE:
        return None
    chosen, scores = table.chosen(choices), score_columns(table.body)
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
    note = f"Each column was read as one {'product' if 'assessor' in roles else 'assessor'}."
    return Plan(
        (Block(table.body.take(columns=columns), *sides),), choices.kind, named, notes=(note,)
    )


def simple_layout(table: Table, rows: Rows, choices: Choices, *, owned: bool) -> Plan:
    """Decide whether the columns are assessors, products or attributes."""
    if choices.kind in SQUARE:
        raise PanelError("A matrix needs the same names across its top and down its side.")
    names = [table.names[column] for column in rows.columns]
    cells = table.body.take(columns=rows.columns)
    across = words.series_meaning(names)
    people_down = rows.are == "assessor" and across != "assessor"
    turned = (
        choices.orientation == "columns"
        if choices.orientation
        else people_down or across == "product"
    )
    kind, doubt = (
        (choices.kind, "")
        if choices.kind or (owned and across != "assessor")
        else _kind(cells, names, rows, turned)
    )
    if kind not in ("sorting", "liking"):
        plain = _plain(table, rows, choices, kind, owned=owned)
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
    odd = [column for column in odd if table.chosen(choices).get(column) != "score"]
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
    notes, questions = ((), (f"{guess} {doubt}",)) if doubt else ((guess,) * (not choices.kind), ())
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


def _kind(cells: Grid, names: list[str], rows: Rows, turned: bool) -> tuple[Kind, str]:
    """The likeliest kind, and what else it could be if that is a close call."""
    scored = score_columns(cells)
    series, across = words.stem(names), words.series_meaning(names)
    questionnaire = across == "attribute" or rows.are == "attribute"
    if scored.mean() <= 0.5:
        many = cells.height > MOST_SORTED and across != "product"
        if (
            questionnaire
            or (len(names) == 1 and across is None)
            or (many and across != "assessor")
            or (turned and across != "product" and not _repeat_within(cells))
        ):
            return "categorical", ""
        named = series is not None or turned or (rows.are == "product" and len(names) > 4)
        return (
            "sorting",
            "" if named else "If the columns are questions, it is a table of categories.",
        )
    numbers = cells.numbers[:, scored].T if turned else cells.numbers[:, scored]
    if questionnaire:
        few = len(np.unique(numbers[~np.isnan(numbers)])) <= 10 and rows.are == "assessor"
        return "categorical" if few or np.isnan(numbers).all() else "table", ""
    grouped, tops = _numbered_groups(numbers)
    if grouped >= 0.85 and (series is not None or numbers.shape[1] >= 4):
        sure = (
            (len(set(tops)) > 1 or tops[0] < 5) and (series is not None or turned) and len(tops) > 3
        )
        like_a_scale = len(set(tops)) == 1 and tops[0] in USUAL_SCALES
        other = "numbers of groups" if like_a_scale else "scores"
        return (
            "liking" if like_a_scale else "sorting",
            "" if sure else f"They could also be {other}.",
        )
    if series is None and not turned:
        if (
            words.are_descriptors(names)
            or not np.isin(numbers[~np.isnan(numbers)], range(1, 11)).all()
        ):
            return "table", ""
        return (
            "table",
            "The columns were read as attributes. If these are liking scores, set the kind.",
        )
    if turned and rows.are != "assessor" and words.stem(rows.labels[:200, 0]) is None:
        return "table", ""
    if grouped > 0.5:
        return "liking", "They could also be numbers of groups from a sort."
    if across == "assessor" or rows.are == "assessor" or (rows.are == "product" and series == ""):
        return "liking", ""
    if series and (numbers % 1 > 0).any():
        return "table", "The columns were read as attributes. They could also be consumers' liking."
    return "liking", "Nothing in the headers confirms that, or that the products are in the rows."


def _repeat_within(cells: Grid) -> bool:
    """Whether rows reuse their own labels, as a sorter does and a respondent rarely does."""
    sample = cells.text[:50]
    return bool(
        np.mean([len(set(row)) < 0.8 * len(row) for row in sample]) > 0.8 and cells.width > 4
    )


def _numbered_groups(numbers: Floats) -> tuple[float, list[int]]:
    """The share of columns that use exactly 1, 2, ... k, as sorters do, and each one's k."""
    tops = []
    for column in numbers.T:
        used = np.unique(column[~np.isnan(column)])
        if len(used) and np.array_equal(used, np.arange(1, len(used) + 1)):
            tops.append(len(used))
    return len(tops) / numbers.shape[1], tops


def _plain(table: Table, rows: Rows, choices: Choices, kind: Kind | None, *, owned: bool) -> Plan:
    """Products by attributes: a whole study's means or counts, or one assessor's share of it."""
    names = [table.names[column] for column in rows.columns]
    across = words.series_meaning(names)
    turned = (
        choices.orientation == "columns"
        if choices.orientation
        else rows.are == "attribute" or across == "product"
    )
    cells, headers = table.body.take(columns=rows.columns), texts(*names)
    chosen = table.chosen(choices)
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
    if kind == "table" and not choices.orientation:
        products = listing(sides[0].ravel(), 3)
        side = "columns" if turned else "rows"
        notes += (f"Read as one table, with the products in its {side} ({products}).",)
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
