"""Delimited text -> sheet: the encoding, line ends and separator are worked out from the bytes."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from analysis.errors import PanelError
from analysis.reading import limits
from analysis.reading.sheet import Sheet

SEPARATORS = "\t;|,"  # in order of preference: a comma may also be a decimal mark
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
NOT_A_TABLE = "This is not a spreadsheet or a text table. Save the data as .xlsx or CSV."


def read_text(content: bytes) -> Sheet:
    """Split a text file into cells."""
    text, notes = _decode(content)
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', text, flags=re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:200_000])
    limits.check_cells(text.count(separator) + text.count("\n"))
    rows = _split(text, separator)
    if '"' in text:
        _check_quotes(rows, separator)
    return Sheet("", dict(enumerate(rows)), notes=notes)


def _decode(content: bytes) -> tuple[str, tuple[str, ...]]:
    encoding = next((name for mark, name in MARKS if content.startswith(mark)), "utf-8-sig")
    head = content[:2000]
    if encoding == "utf-8-sig" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    notes: tuple[str, ...] = ()
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
        notes = (
            "The file is not UTF-8, so it was read as Western European text. "
            "If names look wrong, save it as CSV UTF-8 or .xlsx.",
        )
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if re.search(r"[\x00-\x08\x0e-\x1a]", text[:100_000]):
        raise PanelError(NOT_A_TABLE)
    return text, notes


def _separator(sample: str) -> str:
    """The separator that gives the most even rows, with the fewest other separators left inside."""

    def merit(separator: str) -> float:
        rows = [row for row in _split(sample, separator, 300) if any(row)]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if widths.total() < max(len(rows) / 3, 1):
            return 0.0
        cells = [cell for row in rows for cell in row]
        unsplit = sum(";" in cell or "\t" in cell or cell.count(",") > 1 for cell in cells)
        return round(1 + widths.most_common(1)[0][1] / len(rows) - unsplit / len(cells) / 2, 1)

    merits = {separator: merit(separator) for separator in SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    return best if merits[best] else " "


def _split(text: str, separator: str, most: int | None = None) -> list[list[str]]:
    if separator == " ":
        text = re.sub(r"(?m)^ +", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        return list(islice(reader, most))
    except csv.Error:
        if most:
            return []
        raise PanelError(
            f"The text near line {reader.line_num} cannot be split into cells. "
            'Look above it for a quote mark (") that is never closed.'
        ) from None


def _check_quotes(rows: list[list[str]], separator: str) -> None:
    """An unclosed quote swallows the rows below it into one cell."""
    usual = Counter(map(len, filter(None, rows))).most_common(1)[0][0]
    for number, row in enumerate(rows, 1):
        if any("\n" in cell and cell.count(separator) >= max(usual - 1, 2) for cell in row):
            raise PanelError(
                f'Row {number} opens a quote mark (") that it does not close, which hides the '
                "rows below it. Remove the mark or close it."
            )
