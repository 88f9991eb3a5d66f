"""Table -> plan. Each layout returns None for a table that is not its own. May import `tidy`."""

from dataclasses import replace

from analysis.errors import PanelError
from analysis.reading.flags import ReadingFlags
from analysis.reading.layouts.joined import joined_layout
from analysis.reading.layouts.long import long_layout
from analysis.reading.layouts.plan import Plan
from analysis.reading.layouts.rows import labelled_rows
from analysis.reading.layouts.simple import attribute_rows_layout, matrix_layout, simple_layout
from analysis.reading.tidy.table import NO_TABLE, Table


def recognise(table: Table, flags: ReadingFlags, *, owned: bool = False) -> Plan:
    """The plan of the first layout that fits. An `owned` table is known to be one of several."""
    plan = attribute_rows_layout(table, flags) or long_layout(table, flags, owned=owned)
    if plan is None:
        rows = labelled_rows(table, flags, owned=owned)
        if not rows.columns:
            raise PanelError(NO_TABLE)
        plan = (
            matrix_layout(table, rows, flags)
            or joined_layout(table, rows, flags, owned=owned)
            or simple_layout(table, rows, flags, owned=owned)
        )
    skipped = table.notes if table.over is None or plan.orientation is None else table.notes[1:]
    return replace(
        plan, notes=(*skipped, *plan.notes), questions=(*table.questions, *plan.questions)
    )
