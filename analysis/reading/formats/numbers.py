"""Text -> numbers, under the decimal convention that the sheet as a whole shows."""

import re
from collections.abc import Sequence

import numpy as np

from analysis.core.arrays import Bools, Floats
from analysis.notes import Note

NOT_AVAILABLE = re.compile(r"|-+|[–—.?*]|#?n[./]?[ad]\.?|#nv|<na>|nan|null|k\.a\.|missing", re.I)
# The minus sign, and the full-width digits and marks of East Asian keyboards.
TYPOGRAPHIC = {ord("−"): "-"} | {ord(sign) + 0xFEE0: sign for sign in "0123456789.,+-"}
PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", re.ASCII)
COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d{1,2})?", re.ASCII)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
# 1,234 and 1.234 mean a thousand or about one, depending on the country.
DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# A mean with its Tukey letters or its standard deviation, as in a paper's table.
LETTERS = "[a-hA-Fᵃᵇᶜᵈᵉᶠ*]{1,4}"
LETTERED = re.compile(
    rf"(-?[0-9]+[.,][0-9]+|[0-9]+(?= ?±))(?: ?{LETTERS})?"
    rf"(?: ?(?:±|\+/-) ?[0-9.,]+| ?\([0-9.,]+\))?(?: ?{LETTERS})?"
)


def blanks(words: Sequence[str]) -> Bools:
    """Which words say that there is no value."""
    return np.array([bool(NOT_AVAILABLE.fullmatch(word)) for word in words])


def parse(words: Sequence[str], *, typed: bool) -> tuple[Floats, tuple[Note, ...]]:
    """Each word's number, or NaN, and notes on what was assumed.

    In a `typed` sheet, from a workbook, a point is always a decimal mark.
    """
    words = [(w if w.isascii() else w.translate(TYPOGRAPHIC)).removeprefix("'") for w in words]
    marked = (
        word for word in words if (word[:1].isdigit() and not word[-1].isdigit()) or "±" in word
    )
    lettered = [match for word in marked if (match := LETTERED.fullmatch(word))]
    if len(lettered) >= 8:
        bare = {match[0]: match[1] for match in lettered}
        numbers, notes = parse([bare.get(word, word) for word in words], typed=typed)
        dropped = Note(f'What follows the numbers, as in "{lettered[0][0]}", was dropped.')
        return numbers, (*notes, dropped)
    commas = [word for word in words if "," in word and COMMA.fullmatch(word)]
    thousands, notes = _thousands_mark(words, commas, typed=typed) if commas else ("", ())
    numbers = np.array([_number(word, thousands) for word in words], dtype=float)
    return np.where(np.abs(numbers) < 1e30, numbers, np.nan), notes


def _thousands_mark(
    words: Sequence[str], commas: Sequence[str], *, typed: bool
) -> tuple[str, tuple[Note, ...]]:
    points = [word for word in words if "." in word and PLAIN.fullmatch(word)]
    sure_comma, sure_point = (not all(map(DOUBTFUL.fullmatch, some)) for some in (commas, points))
    if sure_comma and (sure_point or typed or not points):
        return "", ()
    mark = "." if sure_comma else "," if sure_point else ""
    example = (points if sure_comma else commas)[0]
    taken = _number(example, mark)
    fact = f"Numbers such as {example} can be read in two ways; it was taken as {taken:g}."
    return mark, (Note(fact, "If that is wrong, save them without thousands separators."),)


def _number(word: str, thousands: str) -> float:
    if word[:1].isalpha():
        return np.nan
    if word.isdigit() and word.isascii():
        return float(word)
    if thousands and thousands in word and DOUBTFUL.fullmatch(word):
        return float(word.replace(thousands, ""))
    if PLAIN.fullmatch(word):
        return float(word)
    if COMMA.fullmatch(word):
        return float(word.replace(",", "."))
    if grouped := GROUPED.fullmatch(word):
        return float(word.replace(grouped[1], "").replace(",", "."))
    return np.nan
