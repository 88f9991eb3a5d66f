"""Workbooks -> sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from functools import partial
from typing import Any

from analysis.core import progress
from analysis.errors import PanelError
from analysis.reading import limits
from analysis.reading.formats.cells import Cells, Rows, from_rows
from analysis.reading.formats.grid import column_letters
from analysis.reading.formats.ods import ods_sheets
from analysis.reading.formats.sheet import Sheet

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
DAMAGED = (
    "This workbook cannot be opened: it is damaged, protected by a password, or not a workbook. "
    "Open it in Excel and save a copy as .xlsx or CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, COMPOUND))


@contextmanager
def open_workbook(content: bytes) -> Iterator[list[Sheet]]:
    """Every worksheet. Read the rows inside the block, where a failure gets a message."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, never data
            yield _xls(content) if content.startswith(COMPOUND) else _zipped(content)
    except PanelError:
        raise
    except Exception as error:  # each parser fails in its own ways on a damaged file
        raise PanelError(DAMAGED) from error


def cell_text(value: object, number_format: str | None = None) -> str:
    """A cell as text: numbers in full, and codes with the leading zeros that their format shows."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and abs(value) < 1e15 and value == int(value):
        padded = number_format and re.fullmatch("00+", number_format)
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    if isinstance(value, date | time):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def _zipped(content: bytes) -> list[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unzipped = sum(member.file_size for member in archive.infolist())
    limits.check_bytes(unzipped, limits.UNZIPPED_BYTES, "MB once unzipped")
    if "content.xml" in archive.namelist():
        return ods_sheets(archive)
    import openpyxl  # slow to import, and text files do without

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    sheets = []
    for sheet in book.worksheets:
        part = archive.getinfo(sheet._worksheet_path)  # type: ignore[attr-defined]
        large = part.file_size > 3 * limits.MEGABYTE
        distinct = partial(_xlsx_distinct, archive, part) if large else None
        hidden = sheet.sheet_state != "visible"
        sheets.append(Sheet(sheet.title, partial(_xlsx_cells, sheet), hidden, distinct=distinct))
    return sheets


def _xlsx_cells(sheet: Any, most_rows: int | None) -> Cells:
    return from_rows(_xlsx_rows(sheet), most_rows)


def _xlsx_rows(sheet: Any) -> Rows:
    height = sheet.max_row or 10_000
    sheet.reset_dimensions()  # the stated size is often wrong, and pads every row to its width
    for position, row in enumerate(sheet.iter_rows()):
        if position > 2**20:
            raise PanelError(DAMAGED)
        if row:
            yield position, [cell_text(cell.value, cell.number_format) for cell in row]
            progress.report(min(position / height, 1.0))


def _xlsx_distinct(
    archive: zipfile.ZipFile, part: zipfile.ZipInfo, columns: list[int]
) -> list[int]:
    """Straight from the XML, since openpyxl would take a minute to find a sheet too large."""
    letters = [column_letters(column).encode() for column in columns]
    cell = re.compile(rb'<c r="(%b)\d+"[^>/]*>(?:<v>|<is><t[^>]*>)([^<]+)<' % b"|".join(letters))
    seen: set[tuple[bytes, bytes]] = set()
    with archive.open(part) as stream:
        while chunk := stream.read(8 * limits.MEGABYTE):
            seen.update(cell.findall(chunk))
    return [sum(found == letter for found, _ in seen) for letter in letters]


def _xls(content: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return cell_text(value, style and style.format_str)

    def cells(sheet: Any, most_rows: int | None) -> Cells:
        return from_rows(enumerate(list(map(text, row)) for row in sheet.get_rows()), most_rows)

    return [
        Sheet(sheet.name, partial(cells, sheet), sheet.visibility != 0) for sheet in book.sheets()
    ]
