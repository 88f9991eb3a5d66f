"""Delimited text -> sheet: the encoding, line ends and separator are worked out from the bytes."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice

import pandas as pd

from analysis.core import progress
from analysis.errors import PanelError
from analysis.notes import Note
from analysis.reading import limits
from analysis.reading.formats.cells import Cells, Rows, entries, from_rows
from analysis.reading.formats.sheet import Sheet
from analysis.reading.formats.split import split

SEPARATORS = "\t;|,"  # in order of preference: a comma may also be a decimal mark
SPLIT_AT_ONCE = 20 * limits.MEGABYTE  # up to here, a separate look at the labels saves no time
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
NOT_A_TABLE = "This is not a spreadsheet or a text table. Open it in Excel and save it as .xlsx."
UNCLOSED = (
    'Row {} opens a quote mark (") that it does not close, which hides the rows below it. '
    "Remove the mark or close it."
)


def read_text(content: bytes) -> Sheet:
    """Split a text file into cells."""
    text, notes = _decode(content)
    text = _with_newlines(text)
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', text, flags=re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:200_000])
    if len(text) > limits.CELLS:
        limits.check_cells(text.count(separator) + text.count("\n"))
    quickly = cache(partial(split, text, separator))

    def cells(most_rows: int | None) -> Cells:
        whole = quickly() if most_rows is None else None
        return whole or from_rows(_rows(text, separator), most_rows)

    def distinct(columns: list[int]) -> list[int]:
        whole = quickly() if len(text) < SPLIT_AT_ONCE else None
        found = entries(whole, columns) if whole else _entries(text, separator, columns)
        return [len({word.strip().casefold() for word in words}) for words in found]

    large = len(text) > limits.MEGABYTE
    return Sheet("", cells, notes=notes, distinct=distinct if large else None)


def _with_newlines(text: str) -> str:
    if "\r" not in text:
        return text
    text = re.sub(r"\r+\n", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
    return text.replace("\r", "\n")


def _decode(content: bytes) -> tuple[str, tuple[Note, ...]]:
    encoding = next((name for mark, name in MARKS if content.startswith(mark)), "utf-8-sig")
    head = content[:2000]
    if encoding == "utf-8-sig" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    notes: tuple[Note, ...] = ()
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # A stray byte in a UTF-8 file should not garble the rest of it.
        text = content.decode("utf-8", errors="surrogateescape")
        strays = len(re.findall("[\udc80-\udcff]", text))
        mostly = len(re.findall("[^\x00-\x7f]", text)) > 2 * strays
        text = text.translate(WESTERN) if mostly else content.decode("cp1252", errors="replace")
        fact = "The file is not all UTF-8, so the rest was read as Western European text."
        notes = (Note(fact, "If names look wrong, save it as CSV UTF-8 or .xlsx."),)
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if re.search(r"[\x00-\x08\x0e-\x1a]", text[:100_000]):
        raise PanelError(NOT_A_TABLE)
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|%PDF|\{\\rtf|[\[{]\s*[\[{\"])", text, re.I):
        raise PanelError(NOT_A_TABLE)
    return text, notes


def _separator(sample: str) -> str:
    """The separator that gives the most even rows, with the fewest other separators left inside."""

    def merit(separator: str) -> float:
        rows = [row for row in _first_rows(sample, separator) if any(row)]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if widths.total() < max(len(rows) / 3, 1):
            return 0.0
        cells = [cell for row in rows for cell in row]
        unsplit = sum(";" in cell or "\t" in cell or cell.count(",") > 1 for cell in cells)
        return round(1 + widths.most_common(1)[0][1] / len(rows) - unsplit / len(cells) / 2, 1)

    merits = {separator: merit(separator) for separator in SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    return best if merits[best] else " "


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    if separator == " ":
        text = re.sub(r"(?m)^ +", "", text)
    # Lines are cut as they are needed; a StringIO would copy the text at four bytes a letter.
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _first_rows(sample: str, separator: str) -> list[list[str]]:
    try:
        return list(islice(_reader(sample, separator), 300))
    except csv.Error:
        return []


def _rows(text: str, separator: str) -> Rows:
    quoted, position, widest, lines = '"' in text, -1, 0, cache(lambda: text.count("\n") + 1)
    try:
        for position, row in enumerate(_reader(text, separator)):
            widest = max(widest, len(row))
            if quoted and "\n" in "".join(row):
                swallowed = max(cell.count(separator) for cell in row if "\n" in cell)
                if swallowed >= max(widest - 1, 2) and separator != " ":
                    raise PanelError(UNCLOSED.format(position + 1))
            if position % 1000 == 0:
                progress.report(position and position / lines())
            yield position, row
    except csv.Error:
        raise PanelError(UNCLOSED.format(position + 2)) from None


def _entries(text: str, separator: str, columns: list[int]) -> list[list[str]]:
    """Each column's distinct entries, by pandas's C parser, which can pass over the rest."""
    content = io.BytesIO(text.encode(errors="replace"))
    skipped = next(p for p, row in enumerate(_reader(text, separator)) if len(row) > max(columns))
    try:
        table = pd.read_csv(
            content, sep=separator, header=None, skiprows=skipped, usecols=columns, dtype="category"
        )
    except ValueError:
        return [[] for _ in columns]
    return [list(map(str, table[at].cat.categories)) for at in columns]
