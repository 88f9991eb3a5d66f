"""A workbook's numbers as text, as far as their format changes what they mean."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

# Formats that a workbook names by number alone; 27 to 36 and 50 to 58 are East Asian dates.
BUILT_IN = dict.fromkeys([*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)], "d")
BUILT_IN[46] = "[h]"
LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]', re.IGNORECASE)


class Style(NamedTuple):
    digits: int = 0  # to which a code is padded with zeros
    date: bool = False
    duration: bool = False


def style_of(number_format: str) -> Style:
    if re.fullmatch("00+", number_format):
        return Style(digits=len(number_format))
    fields = LITERAL.sub("", number_format).partition(";")[0].lower()
    dated = bool(re.search("[dmhys]", fields))
    return Style(date=dated, duration=dated and "[" in fields)


def number_text(value: float, style: Style, *, from_1904: bool = False) -> str:
    """Numbers in full, and codes with the leading zeros that their format shows."""
    if style.date:
        return _date_text(value, style, from_1904=from_1904)
    if abs(value) < 1e15 and value == int(value):
        return str(int(value)).zfill(style.digits)
    return str(value)


def moment_text(moment: datetime) -> str:
    return str(moment).removesuffix(" 00:00:00")


def _date_text(days: float, style: Style, *, from_1904: bool) -> str:
    # Excel counts a 29 February 1900, which never was.
    start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if 0 < days < 60 else 30)
    try:
        passed = timedelta(milliseconds=round(days * 86_400_000))
        if style.duration:
            return str(passed)
        return moment_text(start + passed) if passed.days else str((start + passed).time())
    except (OverflowError, ValueError):
        return "#VALUE!"
