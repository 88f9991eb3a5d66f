"""Whether a block of columns sorts the products into categories, or only describes them."""

from collections.abc import Mapping

import numpy as np

from analysis.reading.language import headers, words

CODES = headers.spaced("id ids code codes codigo name names batch lot")
DESCRIBING = headers.spaced("""
    info infos information informacion description descriptions descripcion details design meta
    metadata identification factors
""")
NOT_SORTING = ("assessor", "product", "replicate", "order", "comment", "liking", "total")
MOST_WORDS = 2.5  # of a level, on average


def may_sort(header: str) -> bool:
    """Whether the header allows categories: it names no code, comment or part of the design."""
    naming = words.meaning(header) != "group" and words.says(header, CODES | headers.NOTES)
    return not naming and words.meaning(header) not in NOT_SORTING


def are_categories(header: str, said: Mapping[str, int]) -> bool:
    """Levels are short and recur, as codes and comments do not. A sorter's may be long."""
    total = sum(said.values())
    if len(said) < 2 or not may_sort(header):
        return False
    if words.meaning(header) == "group":
        return len(said) < total
    length = np.average([len(text.split()) for text in said], weights=list(said.values()))
    dated = words.mostly(words.MOMENT, list(said))
    return bool(3 * len(said) <= 2 * total and length <= MOST_WORDS and not dated)


def may_own(owner: str) -> bool:
    """Whether it could name an assessor or a table, as "Product info" could not."""
    if owner[-1:].isdigit():
        return True
    describes = words.says(owner, DESCRIBING | CODES | headers.NOTES)
    return bool(owner) and not describes and words.meaning(owner) not in (*NOT_SORTING, "about")
