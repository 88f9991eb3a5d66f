"""The wording that messages share."""

from collections.abc import Iterable


def listing(names: Iterable[object], most: int = 6) -> str:
    """Join names as a person would: "A, B and C", or "A, B and 7 more"."""
    words = [str(name) for name in names]
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} and {len(words) - most + 1} more"
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    """Write "1 product" or "1,200 products"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
