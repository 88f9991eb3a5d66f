"""Product facts and liking scores from another file or sheet."""

from dataclasses import replace

from analysis.errors import PanelError
from analysis.notes import Weight, listing
from analysis.panel import Panel
from analysis.reading.assembly.extras import with_liking, with_product_facts
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.language import words
from analysis.reading.rivals import attempts
from analysis.reading.sheets import find_sheet
from analysis.reading.tidy.headers import headed
from analysis.reading.tidy.table import Table
from analysis.reading.tidy.trimming import trimmed


def with_facts_from(panel: Panel, grids: list[Grid], sheet: str | None) -> Panel:
    usable = (
        [find_sheet(grids, sheet)] if sheet else [g for g in grids if g.height and not g.hidden]
    )
    if not usable:
        raise PanelError("The file of product facts is empty.")
    wanted = {words.folded(product) for product in panel.products}
    grid = max(
        usable, key=lambda g: len(wanted & set(map(words.folded, g.text[:2000, :20].ravel())))
    )
    return with_product_facts(panel, trimmed(headed(grid, ReadingFlags()), ReadingFlags()))


def with_liking_from(panel: Panel, grids: list[Grid], sheet: str | None) -> Panel:
    """Of its rival readings, take the one in which the study's products are the products."""
    wanted = {words.folded(product) for product in panel.products}
    try:
        found = attempts(grids, ReadingFlags("liking", sheet), within=30)
    except PanelError as error:
        raise PanelError(f"In the liking scores: {error}") from None
    if not (read := [attempt.built for attempt in found if attempt.built]):
        raise PanelError(f"In the liking scores: {found[0].error}")
    best = max(read, key=lambda own: len(wanted & set(map(words.folded, own.panel.products))))
    doubts = (replace(doubt.note, weight=Weight.QUESTION) for doubt in best.doubts)
    return with_liking(panel, best.panel.noting(*doubts))


def grouped(panel: Panel, flags: ReadingFlags, table: Table) -> Panel:
    """The role "group" is the class of the products, unless it was each assessor's own sort."""
    asked = {words.folded(question.name) for question in panel.questions}
    wanted = [
        n for n, role in flags.roles.items() if role == "group" and words.folded(n) not in asked
    ]
    if not wanted:
        return panel
    facts = [] if panel.extras.products is None else list(panel.extras.products.columns)
    for name in facts:
        if words.folded(name) == words.folded(wanted[0]):
            return replace(panel, extras=replace(panel.extras, group=name))
    if table.find(wanted[0]) is not None:
        raise PanelError(f"{wanted[0]} cannot group the products: it varies within a product.")
    others = listing([*facts, *table.names], 15)
    raise PanelError(f'There is no column "{wanted[0]}". The columns are {others}.')
