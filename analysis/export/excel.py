"""Every table as a sheet of an Excel workbook. Text is written as text, never as a formula."""

import io
import math
from numbers import Real
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from analysis.core import progress
from analysis.plotting import theme
from analysis.plotting.text import legal
from analysis.report.content import Report
from analysis.report.wording import heading, is_p, table_title

MOST_CELLS, MOST_COLUMNS = 2_000_000, 16_000
SHEET_NAMES = {"clusters": "Segments"}
LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "head": {"bold": True, "font_color": "white", "bg_color": theme.ACCENT, "align": "right"},
    "corner": {"bold": True, "font_color": "white", "bg_color": theme.ACCENT},
    "label": {"bold": True},
    "text": {},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "whole": {"num_format": "#,##0"},
    "number": {"num_format": "#,##0.000"},
    "p": {"num_format": "[<0.001]0.0E+00;0.000"},
    "link": {"font_color": theme.ACCENT, "underline": 1},
}


def workbook(report: Report, tables: dict[str, pd.DataFrame]) -> bytes:
    """A contents sheet, the tables, the numbers of each figure, and the methods."""
    sheets = {_sheet_name(name): (table_title(name), table) for name, table in tables.items()}
    sheets |= {
        f"Fig {number} {e.view.replace('_', ' ')}"[:31]: (e.title, e.chart.numbers)
        for number, e in enumerate(report.exhibits, 1)
    }
    with Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        book.set_properties({"title": report.cover.title, "author": "Panelmap"})
        looks = {name: book.add_format(look) for name, look in LOOKS.items()}
        contents = _page(book, "Contents", 34, 70)
        contents.write_string(0, 0, report.cover.title, looks["title"])
        contents.write_string(1, 0, report.cover.subtitle)
        for done, (name, (title, table)) in enumerate(sheets.items()):
            progress.report(done / len(sheets))
            if table.size > MOST_CELLS or table.shape[1] > MOST_COLUMNS:
                why = "Too large for a sheet; the zip has it as CSV."
                contents.write_row(done + 3, 0, [name, why])
                continue
            contents.write_url(done + 3, 0, f"internal:'{name}'!A1", looks["link"], name)
            contents.write_string(done + 3, 1, f"{title} ({len(table):,} × {table.shape[1]:,})")
            _table(book.add_worksheet(name), table, looks)
        _methods(_page(book, "Methods", 120), report, looks)
    return out.getvalue()


def _sheet_name(table: str) -> str:
    return SHEET_NAMES.get(table) or table.replace("_", " ").capitalize().replace("Rv", "RV")[:31]


def _page(book: Any, name: str, *widths: int) -> Any:
    sheet = book.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    return sheet


def _table(sheet: Any, table: pd.DataFrame, looks: dict[str, Any]) -> None:
    levels = table.index.nlevels
    labels = [table.index.get_level_values(level).to_series() for level in range(levels)]
    for at, column in enumerate([*labels, *(column for _, column in table.items())]):
        name, numeric = (
            heading("" if column.name is None else column.name),
            pd.api.types.is_numeric_dtype(column),
        )
        whole = numeric and (column.dropna() % 1 == 0).all()
        look = looks["p" if is_p(column.name) else "whole" if whole else "number"]
        sheet.write_string(0, at, name, looks["head" if numeric else "corner"])
        for row, cell in enumerate(column.tolist(), 1):
            if isinstance(cell, Real) and math.isfinite(cell):
                sheet.write_number(row, at, cell, look)
            elif not isinstance(cell, Real) and not pd.isna(cell):
                sheet.write_string(row, at, legal(cell), looks["label" if at < levels else "text"])
        longest = 8 if numeric else max((len(str(cell)) for cell in column), default=0)
        sheet.set_column(at, at, min(max(longest, len(name)), 70) * 1.1 + 3)
    sheet.freeze_panes(1, levels)
    sheet.repeat_rows(0)


def _methods(sheet: Any, report: Report, looks: dict[str, Any]) -> None:
    assert report.account
    row = 0
    for title, lines in report.account.sections().items():
        sheet.write_string(row, 0, title, looks["title"])
        for row, line in enumerate(lines, row + 1):  # noqa: B020
            sheet.write_string(row, 0, legal(line), looks["wrapped"])
            sheet.set_row(row, min(15 * (len(line) // 115 + 1) + 3, 409))
        row += 2
