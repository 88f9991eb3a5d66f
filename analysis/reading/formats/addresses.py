"""Cell addresses such as "C7", and positions from 0."""

import re
from functools import cache


def column_letters(position: int) -> str:
    """0 -> "A", 26 -> "AA"."""
    quotient, remainder = divmod(position, 26)
    return (column_letters(quotient - 1) if quotient else "") + chr(ord("A") + remainder)


@cache
def column_position(letters: str) -> int:
    """The reverse of `column_letters`."""
    if not re.fullmatch(r"\$?[A-Za-z]{1,3}\$?", letters):
        raise ValueError("no such column")
    digits = enumerate(reversed(letters.strip("$").upper()))
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in digits) - 1


def position(address: str) -> tuple[int, int]:
    """The row and column: "C7" -> (6, 2)."""
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, column_position(letters)
