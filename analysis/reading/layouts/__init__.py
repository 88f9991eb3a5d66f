"""Table -> plans. Every layout proposes the readings that it can see, each with its evidence.

May import `columns`, `tidy` and `language`.
"""

from collections.abc import Iterator
from dataclasses import replace

from analysis.panel.kinds import SINGLE_TABLE, SQUARE
from analysis.reading.columns.described import Columns
from analysis.reading.columns.options import served_together
from analysis.reading.columns.rows import labelled_rows
from analysis.reading.flags import ReadingFlags
from analysis.reading.language import headers, words
from analysis.reading.layouts.choices import choice_layouts
from analysis.reading.layouts.clicks import click_layouts
from analysis.reading.layouts.joined import joined_layouts
from analysis.reading.layouts.listed import listed_layouts
from analysis.reading.layouts.long import long_layouts
from analysis.reading.layouts.matrix import matrix_layouts, pair_layouts
from analysis.reading.layouts.paired import paired_layouts
from analysis.reading.layouts.tables import table_layouts
from analysis.reading.layouts.timed import timed_layouts
from analysis.reading.layouts.trials import trial_layouts
from analysis.reading.layouts.variations import VARIED, variations
from analysis.reading.layouts.wide import wide_layouts
from analysis.reading.plan import Doubt, Plan, TimedBlock
from analysis.reading.tidy.table import Table

# A long table with this merit and these rows is no wide one, which would take long to show.
UNMISTAKABLE, LARGE = 19, 2000
MANY_MOMENTS = 100
OWN_LAYOUTS = (*SINGLE_TABLE, *SQUARE, "temporal")  # kinds that no other plan can be taken as


def proposals(table: Table, flags: ReadingFlags, *, owned: bool = False) -> list[Plan]:
    """The plans that the flags allow, the best first. An `owned` table is one of several."""
    plans = [plan for plan in _plans(Columns(table, flags), owned=owned) if _allowed(plan, flags)]
    return sorted(plans, key=lambda plan: -plan.merit)


def _plans(columns: Columns, *, owned: bool) -> Iterator[Plan]:
    """A layout's name starts with that of its family, which spares the search for the others."""
    flags, wanted = columns.flags, (columns.flags.layout or "").partition("-")[0]
    timed = [*timed_layouts(columns, owned=owned)] if wanted != "long" else []
    if any(_runs_over_time(plan) and _allowed(plan, flags) for plan in timed):
        yield from (_with_notes(plan, columns.table) for plan in timed)
        return
    plans = [*long_layouts(columns, owned=owned)] if wanted in ("", "long") else []
    settled = columns.body.height > LARGE and any(plan.merit > UNMISTAKABLE for plan in plans)
    if wanted != "long":
        plans += (*timed, *click_layouts(columns, owned=owned))
    if wanted != "long" and (not settled or flags.kind in (*OWN_LAYOUTS, "discrimination")):
        plans += _wide_plans(columns, wanted, owned=owned)
        for name, table, merit in variations(columns) if wanted in ("", *VARIED) else ():
            found = long_layouts(Columns(table, replace(flags, layout=None)), owned=owned)
            for turn, plan in enumerate(found, 1):
                own = replace(plan, layout=f"{name}-{turn}", keys={}, merit=plan.merit + merit)
                yield _with_notes(own, table)
    yield from (_with_notes(plan, columns.table) for plan in plans)


def _runs_over_time(plan: Plan) -> bool:
    """So many moments that are on or off can be nothing else, which would take long to show."""
    block = plan.blocks[0]
    if not isinstance(block, TimedBlock) or plan.merit <= UNMISTAKABLE:
        return False
    return len(block.spells.moments) > MANY_MOMENTS and block.spells.level.max(initial=0) == 1


def _wide_plans(columns: Columns, wanted: str, *, owned: bool) -> Iterator[Plan]:
    rows = labelled_rows(columns)
    yield from wide_layouts(columns, rows) if wanted in ("", "wide") else ()
    yield from table_layouts(columns, rows, owned=owned) if wanted in ("", "table") else ()
    yield from matrix_layouts(columns, rows) if wanted in ("", "matrix") else ()
    if wanted not in ("wide", "table", "matrix"):
        options = served_together(columns)
        yield from joined_layouts(columns, rows, options, owned=owned)
        yield from (*listed_layouts(columns), *choice_layouts(columns, options))
        yield from (*trial_layouts(columns, owned=owned), *paired_layouts(columns))
        yield from pair_layouts(columns, options) if options else ()


def _with_notes(plan: Plan, table: Table) -> Plan:
    skipped = table.notes[1:] if plan.above else table.notes
    doubts = (*map(Doubt, table.questions), *plan.doubts)
    hedonic = words.says(table.preamble, headers.LIKING)
    return replace(plan, notes=(*skipped, *plan.notes), doubts=doubts, hedonic=hedonic)


def _allowed(plan: Plan, flags: ReadingFlags) -> bool:
    if flags.layout not in (None, plan.layout):
        return False
    if flags.orientation and plan.orientation not in (None, flags.orientation):
        return False
    keys = (name for name, role in flags.roles.items() if role in ("assessor", "product"))
    if any(plan.roles.get(name) == "ignore" for name in keys):
        return False
    return flags.kind in (None, plan.kind) or (plan.kind is None and flags.kind not in OWN_LAYOUTS)
