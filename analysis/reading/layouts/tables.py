"""Attributes along one side: a study's means or counts, a questionnaire, or one part of more."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.notes import Note, listing
from analysis.panel.kinds import SINGLE_TABLE
from analysis.reading.columns.answers import Spread
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.evidence import ONLY_ONE, fit, side
from analysis.reading.columns.rows import Rows
from analysis.reading.language import headers, labels, words
from analysis.reading.layouts.wide import is_fact
from analysis.reading.plan import Block, Plan, texts

ERRORS = headers.spaced("sd se sem stdev std lsd hsd pvalue sig latitude longitude")
TESTS = (("p", "value"), ("f", "value"), ("p", "valor"))
LABELLING = headers.MEANINGS["about"] - {"time", "size", "set", "test"}
LABELLING |= headers.spaced("id code codigo vintage")


class Way(NamedTuple):
    down: str
    across: str
    kind: str | None
    merit: float


def table_layouts(columns: Columns, rows: Rows, *, owned: bool) -> Iterator[Plan]:
    asked, turned = columns.flags.kind, columns.flags.orientation
    kept = [c for c in rows.columns if c.role or asked == "categorical" or not _is_aside(c)]
    if not kept:
        return
    scored = [column for column in kept if column.scored]
    plain = [column for column in scored if not (is_fact(column) or _is_served(column))] or scored
    spread = Spread.of(columns.cells(plain)) if len(scored) > len(kept) / 2 else None
    answers = plain if spread else kept
    if owned and asked not in SINGLE_TABLE:
        ways = _parts(rows, answers)
    else:
        ways = [*_tables(rows, answers, spread, asked), _questionnaire(rows, kept, spread)]
        ways += [_one_product(rows, answers, spread)] if spread and not turned else []
    for way in ways:
        own = scored if way.down == "attribute" and spread else kept
        yield _plan(columns, rows, own, way, owned=owned)


def _way(
    rows: Rows, answers: list[Column], down: str, across: str, kind: str | None, merit: float
) -> Way:
    return Way(
        down, across, kind, merit + rows.fit(down) + fit(side(c.name for c in answers), across)
    )


def _parts(rows: Rows, answers: list[Column]) -> list[Way]:
    """The table's sheet or block names the third side. Attributes run across more often."""
    return [
        _way(rows, answers, *sides, None, merit)
        for sides, merit in {
            ("product", "attribute"): 2,
            ("assessor", "attribute"): 2,
            ("attribute", "product"): 0.4,
            ("attribute", "assessor"): 0.4,
        }.items()
    ]


def _tables(
    rows: Rows, answers: list[Column], spread: Spread | None, asked: str | None
) -> list[Way]:
    if not spread and asked != "table":
        return []
    merit = spread.as_table if spread else -3
    # Large counts make a table, whoever or however many its rows are.
    counts = merit > 4 and not rows.formlike and rows.repeats < 1.2
    odd_rows = np.clip(-1 - rows.fit("product"), 0, 8) * counts
    return [
        _way(rows, answers, "product", "attribute", "table", merit + odd_rows),
        _way(rows, answers, "attribute", "product", "table", merit - 1.5),
    ]


def _questionnaire(rows: Rows, kept: list[Column], spread: Spread | None) -> Way:
    """Its rows, who are people, stand where other studies have their products."""
    items = side(column.name for column in kept)
    numbered = items.series == "attribute"
    if spread:
        merit = 2.0 * numbered - 1 if spread.levels <= 10 else -6
    else:  # unlike sorters and products, its questions each have answers of their own
        merit = 1.5 + (len({frozenset(c.entries) for c in kept[:50]}) > len(kept[:50]) / 2)
    merit -= 4 * np.mean([len(column.entries) > 12 for column in kept[:50]]) + (not rows.keys)
    merit -= 2 * (len(kept) < 3) + 2 * (len(kept) < 6 and any(c.designed for c in kept))
    merit += min(fit(items, "attribute"), 4 if numbered else 2)
    merit += max(rows.fit("assessor"), rows.fit("product") - 1.5)
    return Way("product", "attribute", "categorical", merit)


def _one_product(rows: Rows, answers: list[Column], spread: Spread) -> Way:
    typed = any(words.asks(column.header) for column in answers)
    named = any(key.meaning == "assessor" for key in rows.keys)
    merit = 2 * typed - 1.5 - (not (typed or named)) - 3 * spread.mixed
    merit -= 2 * any(c.hints("factor") and not c.scored and 1 < c.levels < 9 for c in rows.columns)
    return _way(rows, answers, "assessor", "attribute", None, merit)


def _plan(columns: Columns, rows: Rows, kept: list[Column], way: Way, *, owned: bool) -> Plan:
    down, across, kind, merit = way
    sides = {"assessor": texts(""), "product": texts(""), down: rows.labels}
    sides[across] = texts(*(column.name for column in kept))
    if owned and down == "assessor" and not rows.keys:  # row 3 of each table is someone else
        sides[down] = texts("")
    described, uses = rows.descriptions(columns, down, kept)
    orientation = "rows" if down == "product" else "columns"
    products = listing(sides["product"].ravel(), 3)
    note = Note(f"Read as one table, with the products in its {orientation} ({products}).")
    return Plan(
        f"table-{kind or 'part'}-{down}s-by-{across}s".replace("table-table", "table"),
        ONLY_ONE + merit,
        (Block(columns.cells(kept), **sides, replicate=rows.replicates), *described),
        kind,
        lacks="assessor" if "product" in (down, across) else "product",
        keys=rows.chosen(down),
        roles=rows.roles(down),
        uses=uses | {column.name: column.role for column in kept if column.role},
        notes=(*rows.notes, *[note] * (kind == "table" and not columns.flags.orientation)),
        orientation=orientation,
    )


def _is_served(column: Column) -> bool:
    """A few products' blinding codes, which would pass for large counts."""
    return (
        column.hints("product") and 4 * column.levels <= column.body.height and column.side.blinded
    )


def _is_aside(column: Column) -> bool:
    """A code, an age or a standard error among a table's measurements."""
    if words.says(column.header, ERRORS) or words.tokens(column.header) in TESTS:
        return column.scored or len(words.tokens(column.header)) < 3
    if not column.scored or words.says(column.header, labels.DESCRIPTORS):
        return False
    (low, high), height = column.span, column.body.height
    counting = column.serial and height > 4 and high - low < height
    return counting or (column.whole and words.says(column.header, LABELLING))
