"""Delimited text -> sheet: the encoding, line ends and separator are worked out from the bytes."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import islice

import pandas as pd

from analysis.core import progress
from analysis.errors import PanelError
from analysis.notes import Note
from analysis.reading import limits
from analysis.reading.formats.alphabets import WESTERN, guess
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
ENCODINGS = {
    WESTERN: "Western European",
    "mac_roman": "Western European (Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}
STRAYS = {0xDC00 + byte: bytes([byte]).decode(WESTERN, "replace") for byte in range(128, 256)}
NOT_A_TABLE = "This is not a spreadsheet or a text table. Open it in Excel and save it as .xlsx."
UNCLOSED = (
    'Row {} opens a quote mark (") that it does not close, which hides the rows below it. '
    "Remove the mark or close it."
)


def read_text(content: bytes, encoding: str | None = None) -> Sheet:
    """Split a text file into cells. `encoding` counts only if the file is not Unicode."""
    text, legacy, notes = _decode(content, encoding)
    text = _checked(text)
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
    return Sheet("", cells, notes=notes, encoding=legacy, distinct=distinct if large else None)


def _with_newlines(text: str) -> str:
    if "\r" not in text:
        return text
    text = re.sub(r"\r+\n", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
    return text.replace("\r", "\n")


def _decode(content: bytes, chosen: str | None) -> tuple[str, str, tuple[Note, ...]]:
    """The text, the code page if it took one, and a note on that."""
    with suppress(UnicodeDecodeError):
        return content.decode(_unicode_form(content)), "", ()
    _checked(content[:100_000].decode("ascii", "replace"))  # a picture has no alphabet to guess
    remedy = "If names look wrong, choose another encoding, or save it as CSV UTF-8 or .xlsx."
    if chosen in (None, WESTERN) and (text := _mostly_utf8(content)):
        fact = "The file is not all UTF-8, so the rest was read as Western European text."
        return text, WESTERN, (Note(fact, remedy),)
    encoding = chosen or guess(content, ENCODINGS)
    fact = f"The file is not UTF-8, so it was read as {ENCODINGS[encoding]} text."
    return content.decode(encoding, "replace"), encoding, (Note(fact, remedy),)


def _unicode_form(content: bytes) -> str:
    marked = next((name for mark, name in MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if marked is None and head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked or "utf-8"


def _mostly_utf8(content: bytes) -> str | None:
    """A stray byte in a UTF-8 file should not garble the rest of it."""
    valid = content.decode("utf-8", "ignore")
    strays = len(content) - len(valid.encode())
    letters = len(valid) - len(valid.encode("ascii", "ignore"))
    if letters <= strays and not content.startswith(codecs.BOM_UTF8):
        return None
    return content.decode("utf-8", "surrogateescape").translate(STRAYS)


def _checked(text: str) -> str:
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if re.search(r"[\x00-\x08\x0e-\x1a]", text[:100_000]):
        raise PanelError(NOT_A_TABLE)
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|%PDF|\{\\rtf|[\[{]\s*[\[{\"])", text, re.I):
        raise PanelError(NOT_A_TABLE)
    return text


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

    merits = dict.fromkeys(SEPARATORS, 0.0)
    for mark in SEPARATORS:
        merits[mark] = merit(mark) if mark in sample and max(merits.values()) < 2 else 0.0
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
