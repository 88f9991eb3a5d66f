"""Table -> plan. Each layout returns None for a table that is not its own."""

from dataclasses import replace

from analysis.errors import PanelError
from analysis.reading.layouts.joined import joined_layout
from analysis.reading.layouts.long import long_layout
from analysis.reading.layouts.rows import labelled_rows
from analysis.reading.layouts.simple import attribute_rows_layout, matrix_layout, simple_layout
from analysis.reading.plan import Choices, Plan
from analysis.reading.tidy.table import NO_TABLE, Table


def recognise(table: Table, choices: Choices, *, owned: bool = False) -> Plan:
    """The plan of the first layout that fits. An `owned` table is known to be one of several."""
    plan = attribute_rows_layout(table, choices) or long_layout(table, choices, owned=owned)
    if plan is None:
        rows = labelled_rows(table, choices, owned=owned)
        if not rows.columns:
            raise PanelError(NO_TABLE)
        plan = (
            matrix_layout(table, rows, choices)
            or joined_layout(table, rows, choices, owned=owned)
            or simple_layout(table, rows, choices, owned=owned)
        )
    skipped = table.notes if table.over is None or plan.orientation is None else table.notes[1:]
    return replace(
        plan, notes=(*skipped, *plan.notes), questions=(*table.questions, *plan.questions)
    )
