"""OpenDocument spreadsheets -> sheets.

Read here, as a stream, because a file may say "repeat this empty cell a billion times", which the
libraries for the format take literally.
"""

import re
import zipfile
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from analysis.reading import limits
from analysis.reading.formats.cells import from_rows
from analysis.reading.formats.sheet import Sheet

TABLE, OFFICE, STYLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "text")
)


def ods_sheets(archive: zipfile.ZipFile) -> list[Sheet]:
    sheets, hidden_styles = [], set()
    rows: list[tuple[int, list[str]]] = []
    position = cells = 0
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == f"{TABLE}table-row":
                row, repeats = _row(element), int(element.get(f"{TABLE}number-rows-repeated", 1))
                limits.check_cells(cells := cells + len(row) * repeats)
                rows += [(position + repeat, row) for repeat in range(repeats if row else 0)]
                position += repeats
                element.clear()
            elif element.tag == f"{TABLE}table":
                hidden = element.get(f"{TABLE}style-name") in hidden_styles
                sheets.append(
                    Sheet(element.get(f"{TABLE}name") or "Sheet", partial(from_rows, rows), hidden)
                )
                rows, position = [], 0
            elif element.tag == f"{STYLE}style" and _hides(element):
                hidden_styles.add(element.get(f"{STYLE}name"))
    return sheets


def _hides(style: Element) -> bool:
    return any(part.get(f"{TABLE}display") == "false" for part in style)


def _row(element: Element) -> list[str]:
    row: list[str] = []
    position = 0
    for cell in element:
        text, repeats = _text(cell), int(cell.get(f"{TABLE}number-columns-repeated", 1))
        if text:
            limits.check(position + repeats, 2**14, "columns", "Remove those that you do not need.")
            row += [""] * (position - len(row)) + [text] * repeats
        position += repeats
    return row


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
