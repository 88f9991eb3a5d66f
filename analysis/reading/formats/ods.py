"""OpenDocument spreadsheets -> sheets.

Read here, as a stream, because a file may say "repeat this empty cell a billion times", which the
libraries for the format take literally.
"""

import re
import zipfile
from dataclasses import dataclass, field, replace
from itertools import product
from xml.etree.ElementTree import Element

from analysis.reading import limits
from analysis.reading.formats.cells import Cells, from_rows
from analysis.reading.formats.markup import elements
from analysis.reading.formats.sheet import Sheet

TABLE, OFFICE, STYLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "text")
)
ROW, FORMULA, STYLES = f"{TABLE}table-row", f"{TABLE}formula", f"{OFFICE}automatic-styles"
ROWS, COLUMNS = 2**24, 2**14
REMOVE = "Remove those that you do not need."


@dataclass
class _Table:
    """A sheet as far as it has been read."""

    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    unstored: list[tuple[int, int]] = field(default_factory=list)
    height: int = 0
    width: int = 0
    size: int = 0  # cells, with those of the sheets before it

    def add_row(self, element: Element) -> None:
        (row, unstored), repeats = _row(element), _repeats(element, "rows")
        self.size += (len(row) + len(unstored)) * repeats
        limits.check_cells(self.size)
        if row or unstored:
            limits.check(self.height + repeats, ROWS, "rows", REMOVE)
            positions = range(self.height, self.height + repeats)
            self.rows += [(position, row) for position in positions]
            self.unstored += product(positions, unstored)
            self.hidden_rows += positions if _is_hidden(element) else ()
        self.height += repeats

    def add_column(self, element: Element) -> None:
        first, self.width = self.width, min(self.width + _repeats(element, "columns"), COLUMNS)
        self.hidden_columns += range(first, self.width) if _is_hidden(element) else ()

    def cells(self, most_rows: int | None) -> Cells:
        return replace(
            from_rows(self.rows, most_rows),
            hidden_rows=self.hidden_rows,
            hidden_columns=self.hidden_columns,
            unstored=self.unstored,
        )


def ods_sheets(archive: zipfile.ZipFile) -> list[Sheet]:
    sheets, hidden_styles, table, styles = [], set(), _Table(), 0
    for parent, element in elements(archive, "content.xml", whole={"table-row", "style"}):
        if element.tag == ROW:
            table.add_row(element)
        elif parent.tag == STYLES:
            limits.check_styles(styles := styles + 1)
            if _hides(element):
                hidden_styles.add(element.get(f"{STYLE}name"))
        elif element.tag == f"{TABLE}table-column":
            table.add_column(element)
        elif element.tag == f"{TABLE}table":
            hidden = element.get(f"{TABLE}style-name") in hidden_styles
            sheets.append(Sheet(element.get(f"{TABLE}name") or "Sheet", table.cells, hidden))
            limits.check_sheets(len(sheets))
            table = _Table(size=table.size)
    return sheets


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{TABLE}number-{what}-repeated", 1)), 0)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility") in ("collapse", "filter")


def _hides(style: Element) -> bool:
    return any(part.get(f"{TABLE}display") == "false" for part in style)


def _row(element: Element) -> tuple[list[str], list[int]]:
    """The texts, and the columns of the formulas without a result."""
    row: list[str] = []
    unstored: list[int] = []
    position = 0
    for cell in element:
        text, repeats = _text(cell), _repeats(cell, "columns")
        # A result of "" has an empty paragraph.
        if text or (not len(cell) and cell.get(FORMULA)):
            limits.check(position + repeats, COLUMNS, "columns", REMOVE)
            row += [""] * (position - len(row)) + [text] * repeats
            unstored += () if text else range(position, position + repeats)
        position += repeats
    return row, unstored


def _text(cell: Element) -> str:
    for space in cell.iterfind(f".//{TEXT}s"):
        space.text = " "
    shown = " ".join("".join(line.itertext()) for line in cell.iterfind(f"{TEXT}p"))
    if cell.get(f"{OFFICE}value-type") == "boolean":
        return cell.get(f"{OFFICE}boolean-value", shown).upper()
    value = cell.get(f"{OFFICE}value")
    # What is shown may be rounded, so it counts only for a code with leading zeros.
    if value is None or re.fullmatch(r"0\d+|#.*", shown):
        return shown
    return value.removesuffix(".0")
