"""Cells that hold several things, as a web form writes the boxes that were ticked."""

import re
from collections import Counter
from collections.abc import Mapping

SEPARATORS = (";", "|", ",", "、", "\uff0c", "\uff1b", "┋", "/", "+", ">")
NOTHING = ("", "(空)", "(跳过)", "-", "NA")
MOST_TERMS = 80


def items(text: str, separator: str) -> list[str]:
    if re.fullmatch(r"\d{3}([ ,;]+\d{3})+[ ,;]*", text):  # codes, parted in any way
        return re.findall(r"\d+", text)
    return [item for part in text.split(separator) if (item := part.strip()) not in NOTHING]


def separator_of(counts: Mapping[str, int]) -> str | None:
    """The mark that parts many of these cells."""
    parted = {s: sum(n for text, n in counts.items() if s in text) for s in SEPARATORS}
    most = max(parted.values())
    if most <= sum(counts.values()) / 5:
        return None
    return next(mark for mark in SEPARATORS if parted[mark] >= 0.6 * most)


def terms(counts: Mapping[str, int]) -> tuple[str, list[str]] | None:
    """The separator and the terms, if these cells combine a few terms in many ways."""
    if len(counts) < 4 or not (separator := separator_of(counts)):
        return None
    found = Counter(item for text in counts for item in items(text, separator))
    shared = sum(times for times in found.values() if times > 1)
    listed = len(found) <= min(MOST_TERMS, 1.2 * len(counts)) and shared > 0.85 * found.total()
    worded = sum(not item.replace(".", "").isdigit() for item in found) > len(found) / 2
    return (separator, list(found)) if listed and (worded or separator in ";|") else None
