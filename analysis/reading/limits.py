"""How large a study may be. The limits lie well above real use, and are checked before the work."""

from analysis.errors import PanelError

MEGABYTE = 1_000_000
FILE_BYTES = 100 * MEGABYTE
UNZIPPED_BYTES = 500 * MEGABYTE
CELLS = 20_000_000


def check(amount: int, limit: int, what: str, remedy: str) -> None:
    """Refuse an amount above its limit."""
    if amount > limit:
        raise PanelError(f"This has {amount:,} {what}; the limit is {limit:,}. {remedy}")


def check_bytes(size: int, limit: int = FILE_BYTES, what: str = "MB of data") -> None:
    """Refuse a file, or the contents of a zipped one, by its size."""
    remedy = "Remove the sheets and columns that you do not need, or split the study."
    check(-(-size // MEGABYTE), limit // MEGABYTE, what, remedy)


def check_cells(count: int) -> None:
    """Refuse a sheet by its number of cells."""
    check(count, CELLS, "cells or more", "Remove the columns that you do not need.")
