"""Excel 97-2003 workbooks -> sheets."""

import io
import struct
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import xlrd

from analysis.core import progress
from analysis.reading.formats.cells import Cells, Rows, from_rows
from analysis.reading.formats.sheet import Sheet
from analysis.reading.formats.spelling import unescaped
from analysis.reading.formats.values import number_text, style_of

FORMULA, END, SHEET = 0x06, 0x0A, 0x85  # kinds of record
# What xlwt stores for any formula: the result "", then flags and a place in no calculation chain.
NO_RESULT = b"\x03\0\0\0\0\0\xff\xff" + bytes(6)


def xls_sheets(content: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    suspect = book.biff_version == 80 and NO_RESULT in content
    unstored = _unstored(content) if suspect else [[]] * book.nsheets
    return [
        Sheet(sheet.name, partial(_cells, book, sheet, formulas), sheet.visibility != 0)
        for sheet, formulas in zip(book.sheets(), unstored, strict=True)
    ]


def _cells(book: Any, sheet: Any, unstored: list[tuple[int, int]], most_rows: int | None) -> Cells:
    return replace(
        from_rows(_rows(book, sheet), most_rows),
        hidden_rows=[row for row, info in sheet.rowinfo_map.items() if info.hidden],
        hidden_columns=[column for column, info in sheet.colinfo_map.items() if info.hidden],
        unstored=unstored,
    )


def _rows(book: Any, sheet: Any) -> Rows:
    @cache
    def text(kind: int, value: Any, style: int) -> str:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#ERROR")
        if kind == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if value else "FALSE"
        if kind == xlrd.XL_CELL_TEXT:
            return unescaped(value)
        number_format = book.format_map.get(book.xf_list[style].format_key)
        shown = style_of((number_format and number_format.format_str) or "")
        shown = shown._replace(date=kind == xlrd.XL_CELL_DATE)
        return number_text(value, shown, from_1904=bool(book.datemode))

    for row in range(sheet.nrows):
        if row % 200 == 0:
            progress.report(row / sheet.nrows)
        cells = enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True))
        yield (
            row,
            ["" if v == "" else text(k, v, sheet.cell_xf_index(row, at)) for at, (k, v) in cells],
        )


def _unstored(content: bytes) -> list[list[tuple[int, int]]]:
    """Each worksheet's formulas, if none has a result: a single "" may well be a true one."""
    document = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    entries = [struct.unpack_from("<IBB", data) for data in _records(stream, 0, SHEET)]
    sheets = [list(_records(stream, start, FORMULA)) for start, _, chart in entries if not chart]
    if any(data[6:20] != NO_RESULT for formulas in sheets for data in formulas):
        return [[] for _ in sheets]
    return [[struct.unpack_from("<HH", data) for data in formulas] for formulas in sheets]


def _records(stream: bytes, start: int, wanted: int) -> Iterator[bytes]:
    while True:
        kind, size = struct.unpack_from("<HH", stream, start)
        if kind == END:
            return
        if kind == wanted:
            yield stream[start + 4 : start + 4 + size]
        start += 4 + size
