"""Workbooks -> sheets."""

import io
import re
import warnings
import zipfile
from datetime import date, time
from typing import Any

from analysis import progress
from analysis.errors import PanelError
from analysis.reading import limits
from analysis.reading.sheet import Sheet

DAMAGED = (
    "This workbook cannot be opened: it is damaged, protected by a password, or not a workbook. "
    "Open it in Excel and save a copy as .xlsx or CSV."
)


def read_workbook(content: bytes) -> list[Sheet]:
    """Every worksheet of a zipped workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unzipped = sum(member.file_size for member in archive.infolist())
        limits.check_bytes(unzipped, limits.UNZIPPED_BYTES, "MB once unzipped")
        return _xlsx(content)
    except PanelError:
        raise
    except Exception as error:  # each parser fails in its own ways on a damaged file
        raise PanelError(DAMAGED) from error


def _xlsx(content: bytes) -> list[Sheet]:
    import openpyxl  # slow to import, and text files do without

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, never about data
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        return [
            Sheet(sheet.title, _rows(sheet), hidden=sheet.sheet_state != "visible")
            for sheet in book.worksheets
        ]


def _rows(sheet: Any) -> dict[int, list[str]]:
    height = sheet.max_row or 1
    sheet.reset_dimensions()  # the stated size is often wrong, and pads every row to its width
    rows, cells = {}, 0
    for position, row in enumerate(sheet.iter_rows()):
        if row:
            rows[position] = [cell_text(cell.value, cell.number_format) for cell in row]
            limits.check_cells(cells := cells + len(row))
            progress.report(min(position / height, 1.0))
    return rows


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
