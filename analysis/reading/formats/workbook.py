"""Workbooks -> sheets."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from analysis.errors import PanelError
from analysis.reading import limits
from analysis.reading.formats.ods import ods_sheets
from analysis.reading.formats.sheet import Sheet
from analysis.reading.formats.xlsx import xlsx_sheets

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
        yield _sheets(content)
    except PanelError:
        raise
    except Exception as error:  # each parser fails in its own ways on a damaged file
        raise PanelError(DAMAGED) from error


def _sheets(content: bytes) -> list[Sheet]:
    if content.startswith(COMPOUND):
        from analysis.reading.formats.xls import xls_sheets  # few files need xlrd

        return xls_sheets(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    unzipped = sum(member.file_size for member in archive.infolist())
    limits.check_bytes(unzipped, limits.UNZIPPED_BYTES, "MB once unzipped")
    return ods_sheets(archive) if "content.xml" in archive.namelist() else xlsx_sheets(archive)
