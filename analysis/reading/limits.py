"""How large a study may be. The limits lie well above real use, and are checked before the work."""

from analysis.errors import PanelError

MEGABYTE = 1_000_000
FILE_BYTES = 100 * MEGABYTE
UNZIPPED_BYTES = 600 * MEGABYTE
CELLS = 30_000_000
STYLES = 400_000  # fonts, fills, borders and formats; Excel allows 65,490 formats
SHEETS = 20_000
ASSESSORS = 6_000
PRODUCTS = 600
TABLE_ROWS = 50_000  # a single table needs no products x products matrix
CROSS_PRODUCT_CELLS = 60_000_000  # assessors x products squared, which memory follows


class LimitError(PanelError):
    """The study is too large; no other way of reading it is tried."""


def check(amount: int, limit: int, what: str, remedy: str) -> None:
    """Refuse an amount above its limit."""
    if amount > limit:
        raise LimitError(f"This has {amount:,} {what}; the limit is {limit:,}. {remedy}")


def check_bytes(size: int, limit: int = FILE_BYTES, what: str = "MB of data") -> None:
    """Refuse a file, or the contents of a zipped one, by its size."""
    remedy = "Remove the sheets and columns that you do not need, or split the study."
    check(-(-size // MEGABYTE), limit // MEGABYTE, what, remedy)


def check_cells(count: int) -> None:
    """Refuse a sheet by its number of cells."""
    check(count, CELLS, "cells or more", "Remove the columns that you do not need.")


def check_styles(count: int) -> None:
    """Refuse a workbook whose styles would take longer to read than any study."""
    check(count, STYLES, "styles or more", "Copy the values into a new workbook, or save as CSV.")


def check_sheets(count: int) -> None:
    """Refuse a workbook by its number of sheets."""
    check(count, SHEETS, "sheets or more", "Remove those that you do not need.")


def check_study(assessors: int, products: int, *, single_table: bool = False) -> None:
    """Refuse a study by the memory that its analysis would take."""
    remedy = "Check that the right columns were read as assessor and product, or split the study."
    if single_table:
        check(products, TABLE_ROWS, "rows", "Analyse a sample of them.")
        return
    check(assessors, ASSESSORS, "assessors", remedy)
    check(products, PRODUCTS, "products", remedy)
    check(assessors * products**2, CROSS_PRODUCT_CELLS, "assessors × products²", remedy)
