"""Line charts over categories."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd

from analysis.plotting import theme
from analysis.plotting.categories import label_axis
from analysis.plotting.room import Room
from analysis.plotting.text import escaped
from analysis.plotting.theme import Json

LINES, RADAR = "lines", "radar"


def series(chart: str, row: pd.Series) -> Json:
    """What lets a line's dots become a series of that kind of native chart."""
    cells = zip(map(escaped, row.index), theme.values(row), strict=True)
    return {"legendgroup": chart, "name": escaped(row.name), "customdata": list(map(list, cells))}


def shapes_of(names: Sequence[str], room: Room) -> dict[str, str]:
    """Marks for a few lines: the products' own, or one after another."""
    own = room.marks(names)[1] if set(names) <= set(room.products) else cycle(theme.SHAPES)
    return dict(zip(names, own, strict=False))


def line_chart(
    table: pd.DataFrame,
    colours: Mapping[str, str],
    room: Room,
    *,
    title: str,
    key: str = "",
    field: str = "",
) -> Json:
    """A line for each row; grey for those without a colour. A click sets `field` to the row."""
    x, bottom = label_axis(table.columns.tolist(), room.width - 62, across=True)
    traces, shapes = [], shapes_of(list(colours), room)
    for name, row in table.iterrows():
        xy, colour = np.column_stack([np.arange(len(row)), row]), colours.get(str(name))
        width = 0.8 if not colour else 3.2 if name == room.product else 1.8
        hover = [f"{escaped(name)}, {escaped(at)}: <b>{value:.3g}</b>" for at, value in row.items()]
        dots = theme.points(
            xy,
            hover,
            color=colour or theme.FAINT,
            size=7 if colour else 3,
            symbol=shapes.get(str(name), "circle"),
        )
        dots |= series(LINES, row)
        traces += [
            theme.lines([xy], colour or theme.FAINT, width),
            theme.picking(dots, field, [name] * len(row)),
        ]
    low, high = float(table.min().min()), float(table.max().max())
    spare = 0.05 * (high - low) or 1
    span = [low - spare, high + spare]
    y = theme.axis(title, showgrid=True, showline=False, ticks="", range=span)
    notes, top = theme.key_lines(colours, key, room.width - 62, shapes)
    return theme.figure(traces, (52, 10, top, bottom), xaxis=x, yaxis=y, annotations=notes)
