"""Grid -> plan. Each layout returns None for a grid that is not its own."""

from analysis.errors import PanelError
from analysis.reading.grid import Grid
from analysis.reading.layouts.long import long_layout
from analysis.reading.layouts.wide import stacked_matrices, wide_layout
from analysis.reading.plan import Choices, Plan

LAYOUTS = (stacked_matrices, long_layout, wide_layout)


def recognise(grid: Grid, choices: Choices) -> Plan:
    """The plan of the first layout that fits."""
    if grid.height >= 3 and grid.width >= 2:
        for layout in LAYOUTS:
            if plan := layout(grid, choices):
                return plan
    raise PanelError(
        "No panel data was recognised. The sheet needs a row of headers, then one row for each "
        "product, or for each assessor and product. The templates show both."
    )
