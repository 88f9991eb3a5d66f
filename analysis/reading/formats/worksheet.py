"""One sheet of an Open XML workbook -> cells."""

import re
import zipfile
from array import array
from dataclasses import dataclass
from datetime import datetime
from xml.etree.ElementTree import Element

import numpy as np

from analysis.core import progress
from analysis.core.arrays import Bools, Ints
from analysis.reading import limits
from analysis.reading.formats.addresses import column_letters, column_position, position
from analysis.reading.formats.cells import Cells, vocabulary
from analysis.reading.formats.markup import elements, local
from analysis.reading.formats.spelling import unescaped
from analysis.reading.formats.values import Style, moment_text, number_text

TRUE = ("1", "true")
ROWS, COLUMNS = 2**20, 2**14


@dataclass(frozen=True, eq=False)
class Book:
    """What the cells of every sheet refer to."""

    archive: zipfile.ZipFile
    strings: list[str]
    styles: dict[str, Style]
    from_1904: bool
    uncalculated: bool  # its writer left the formulas for Excel to work out


def sheet_cells(book: Book, part: str, most_rows: int | None) -> Cells:
    found, row, seen = _Collector(book), -1, 0
    hidden_rows, hidden_columns = array("i"), np.zeros(COLUMNS, dtype=bool)
    for parent, element in elements(book.archive, part, whole={"row"}):
        if local(parent.tag) == "sheetData":
            row = int(float(element.get("r", row + 2))) - 1
            if not 0 <= row < ROWS:
                raise ValueError("no such row")
            if not found.add_row(element, row):
                continue
            if _is_hidden(element, "ht"):
                hidden_rows.append(row)
            if (seen := seen + 1) == most_rows:
                break
        elif local(element.tag) == "col" and _is_hidden(element, "width"):
            first = int(element.get("min", 1))
            hidden_columns[first - 1 : int(element.get("max", first))] = True
        elif local(element.tag) == "sheetData":
            break
    codes, down, across = map(np.asarray, (found.codes, found.down, found.across))
    unstored = found.unstored(codes, down, across)
    return Cells(
        list(found.words),
        np.where(unstored, 0, codes),
        down,
        across,
        hidden_rows,
        np.flatnonzero(hidden_columns).tolist(),
        list(zip(down[unstored].tolist(), across[unstored].tolist(), strict=True)),
    )


def string(element: Element) -> str:
    """Plain or rich text, without the pronunciation that Japanese Excel keeps beside it."""
    runs = (part if local(part.tag) == "r" else [part] for part in element)
    return unescaped("".join(t.text or "" for run in runs for t in run if local(t.tag) == "t"))


def distinct(archive: zipfile.ZipFile, part: str, columns: list[int]) -> list[int]:
    """How many different entries each column has, by a search that is far quicker than parsing."""
    letters = [column_letters(column).encode() for column in columns]
    cell = re.compile(rb'<c r="(%b)\d+"[^>/]*>(?:<v>|<is><t[^>]*>)([^<]+)<' % b"|".join(letters))
    seen: set[tuple[bytes, bytes]] = set()
    with archive.open(part) as stream:
        while chunk := stream.read(8 * limits.MEGABYTE):
            progress.report(0)
            seen.update(cell.findall(chunk))
    return [sum(found == letter for found, _ in seen) for letter in letters]


class _Collector:
    """The cells that hold a value or a formula. Each distinct value is put into words once."""

    def __init__(self, book: Book) -> None:
        self.book, self.words = book, vocabulary()
        self.codes, self.down, self.across = array("i"), array("i"), array("i")
        self.known: dict[tuple[str | None, str | None, str], int] = {}
        self.formulas, self.valueless = array("i"), array("i")  # into `codes`
        self.arrays: list[str] = []  # the ranges that one formula fills

    def add_row(self, element: Element, row: int) -> bool:
        """Whether the row holds anything."""
        space = element.tag.removesuffix("row")
        value_tag, formula_tag, inline_tag = f"{space}v", f"{space}f", f"{space}is"
        codes, across, known, column = self.codes, self.across, self.known, -1
        for cell in element:
            address = cell.get("r")
            column = column_position(address.rstrip("0123456789")) if address else column + 1
            if not len(cell):
                continue
            kind, value = cell.get("t"), cell.findtext(value_tag)
            if kind == "inlineStr" and (inline := cell.find(inline_tag)) is not None:
                code = self.words[value := string(inline)]
            elif not value:
                code = 0
            elif (code := known.get(key := (kind, cell.get("s"), value), -1)) < 0:
                code = known[key] = self.words[_text(self.book, *key)]
            if (formula := cell.find(formula_tag)) is not None:
                self._add_formula(formula, kind, value)
            codes.append(code)
            across.append(column)
        added = len(codes) - len(self.down)
        self.down.extend(array("i", [row]) * added)
        limits.check_cells(len(codes))
        return added > 0

    def _add_formula(self, formula: Element, kind: str | None, value: str | None) -> None:
        self.formulas.append(len(self.codes))
        if value is None or not (value or kind in ("str", "inlineStr")):  # "" is a text's result
            self.valueless.append(len(self.codes))
        if formula.get("t") == "array" and ":" in (filled := formula.get("ref", "")):
            self.arrays.append(filled)

    def unstored(self, codes: Ints, down: Ints, across: Ints) -> Bools:
        """Formulas without a result. XlsxWriter stores 0 for them, so then all results are 0."""
        unstored, formulas = np.zeros((2, len(codes)), dtype=bool)
        unstored[np.asarray(self.valueless)] = formulas[np.asarray(self.formulas)] = True
        if not (self.book.uncalculated and self.formulas):
            return unstored
        zeros = [code for key, code in self.known.items() if key[0] != "s" and key[2] == "0"]
        zero = np.isin(codes, zeros)
        if (formulas & ~zero & (codes != 0)).any():
            return unstored
        for filled in self.arrays:
            (top, left), (bottom, right) = map(position, filled.split(":"))
            rows = slice(*np.searchsorted(down, [top, bottom + 1]))
            formulas[rows] |= (left <= across[rows]) & (across[rows] <= right)
        return unstored | (formulas & zero)


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in TRUE or element.get(size) in ("0", "0.0")


def _text(book: Book, kind: str | None, style: str | None, value: str) -> str:
    if kind == "s":
        return book.strings[int(value)]
    if kind == "b":
        return "TRUE" if value.strip() in TRUE else "FALSE"
    try:
        if kind == "d":
            return moment_text(datetime.fromisoformat(value.removesuffix("Z")))
        if kind in (None, "n"):
            number = int(value) if value.isdecimal() else float(value)  # a long code stays exact
            shown = book.styles.get(style or "0", Style())
            return number_text(number, shown, from_1904=book.from_1904)
    except ValueError:  # a time of day, or text that its writer did not mark as such
        pass
    return unescaped(value)
