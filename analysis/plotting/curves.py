"""Curves along a numbered axis, in one plot or in several alike; and bands of time."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Floats, round_step
from analysis.plotting import theme
from analysis.plotting.room import Room
from analysis.plotting.text import escaped, marked_width, shortened, text_width, told_apart, widest
from analysis.plotting.theme import Json

LEFT, RIGHT, BOTTOM, HEADING = 52, 16, 40, 24  # pixels
GAPS = 26, 10  # between plots: across, and down to the next heading
CLEAR = 6  # above a plot, for the label of its highest tick
LOWEST, THICK = 150, 4.0  # of a plot on the page; of a line that is picked out
Spans = Sequence[tuple[float, float]]


class Curve(NamedTuple):
    name: str
    x: Floats
    y: Floats
    colour: str
    width: float = 1.5
    dash: str = "solid"
    thick: Spans = ()


def line(curve: Curve) -> Json:
    """Named, so that it becomes a series of a native chart. NaN is a break."""
    look = {"color": curve.colour, "width": curve.width, "dash": curve.dash}
    xy = {"x": theme.values(curve.x), "y": theme.values(curve.y, 3)}
    said = {"name": escaped(curve.name), "hovertext": escaped(curve.name), "hoverinfo": "x+y+text"}
    return {"type": "scatter", "mode": "lines", "line": look, "meta": {"curve": True}, **xy, **said}


def _traces(curve: Curve) -> list[Json]:
    parts = []
    for start, stop in curve.thick:
        x = np.array([start, *curve.x[(curve.x > start) & (curve.x < stop)], stop])
        parts += [np.column_stack([x, np.interp(x, curve.x, curve.y)]), np.full((1, 2), np.nan)]
    if not parts:
        return [line(curve)]
    x, y = np.vstack(parts).T
    clear = Curve(f"{curve.name}, where clear", x, y, curve.colour, THICK)
    return [line(curve), line(clear) | {"hoverinfo": "skip"}]


def grid_of(count: int, room: Room) -> tuple[int, int]:
    """The columns and rows that give plots about twice as wide as tall."""

    def size(columns: int) -> float:
        return min(room.width / columns / 1.7, (room.height - 90) / -(-count // columns))

    columns = max(range(1, min(count, max(room.width // 210, 1)) + 1), key=size)
    rows = -(-count // columns)
    return -(-count // rows), rows


def height_for(count: int, room: Room) -> int | None:
    """What so many plots ask for, if that is more than a card's usual height."""
    rows = -(-count // max(room.width // 300, 1))
    return int(max(rows, 2) * (LOWEST + HEADING + GAPS[1]) + 110) if count > 3 else None


def curve_plots(
    plots: Mapping[str, Sequence[Curve]],
    room: Room,
    *,
    titles: tuple[str, str],
    legend: Mapping[str, str],
    key: Sequence[str],
    reach: float = 0,
) -> Json:
    """All on the same axes, which go up to `reach` at least. An empty name takes no room."""
    heading, (columns, rows) = HEADING * any(plots), grid_of(len(plots), room)
    notes, top = _keyed(legend, key, room.width, heading)
    width, height = room.width - LEFT - RIGHT, room.height - top - heading - BOTTOM
    wide = (width - GAPS[0] * (columns - 1)) / columns
    tall = (height - (GAPS[1] + heading) * (rows - 1)) / rows
    every = [curve for own in plots.values() for curve in own]
    across = _ticked(np.concatenate([own.x for own in every]), wide / 60, to_a_tick=False)
    up = _ticked(np.concatenate([[0, reach], *(own.y for own in every)]), tall / 22, to_a_tick=True)
    traces, layout = [], {}
    names = told_apart(list(plots), max(int(wide / 7), 8))
    for at, (name, curves) in enumerate(zip(names, plots.values(), strict=True)):
        (row, column), n = divmod(at, columns), str(at + 1) * bool(at)
        left, upper = (
            column * (wide + GAPS[0]) / width,
            1 - row * (tall + GAPS[1] + heading) / height,
        )
        lowest, middle = at + columns >= len(plots), row == (rows - 1) // 2 or tall > 90
        x = theme.axis(titles[0] if lowest else None, showticklabels=lowest, **across)
        y = theme.axis(
            titles[1] if middle and not column else None, showticklabels=not column, **up
        )
        y |= {"showgrid": True, "showline": False, "ticks": "", "zeroline": True}
        layout[f"xaxis{n}"] = x | {"anchor": f"y{n}", "domain": [left, min(left + wide / width, 1)]}
        layout[f"yaxis{n}"] = y | {
            "anchor": f"x{n}",
            "domain": [max(upper - tall / height, 0), upper],
        }
        on = {"xaxis": f"x{n}", "yaxis": f"y{n}"}
        traces += [trace | on for curve in curves for trace in _traces(curve)]
        font = {"size": 12, "color": theme.INK}
        notes += [
            theme.caption(f"<b>{escaped(name)}</b>", left + 1e-9, upper, font=font, yshift=CLEAR)
        ] * bool(name)
    return theme.figure(traces, (LEFT, RIGHT, top + heading, BOTTOM), annotations=notes, **layout)


def _ticked(values: Floats, count: float, *, to_a_tick: bool) -> Json:
    """It starts on a tick, as PowerPoint's axes do."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    step = round_step((high - low or 1) / np.clip(count, 2, 8))
    high = max(np.ceil(high / step - 1e-9), 1) * step if to_a_tick else max(high, low + 1e-6)
    return {"range": [float(np.floor(low / step + 1e-9) * step), float(high)], "dtick": step}


def _keyed(
    legend: Mapping[str, str], key: Sequence[str], width: int, heading: int = 0
) -> tuple[list[Json], int]:
    """The colours, and under them the parts of the key, on as many lines as they need."""
    rows = [n["text"] for n in theme.key_lines(legend, "", width - LEFT)[0][::-1] if legend]
    for at, part in enumerate(filter(None, key)):
        if at and marked_width(f"{rows[-1]} · {part}", 11) < width - LEFT - 8:
            rows[-1] += f" · {part}"
        else:
            rows.append(part)
    lift = heading + (2 if heading else CLEAR)
    notes = [
        theme.caption(row, yshift=16 * above + lift) for above, row in enumerate(reversed(rows))
    ]
    return notes, 4 + lift - heading + 16 * len(rows)


def band_plot(
    bands: Mapping[str, Mapping[str, Spans]],
    colours: Mapping[str, str],
    room: Room,
    *,
    title: str,
    span: tuple[float, float],
    key: Sequence[str],
) -> Json:
    """For each group, a lane for each of its names. A legend stands in if the lanes are narrow."""
    count = sum(max(len(own), 1) + 0.5 for own in bands.values())
    named = (room.height - BOTTOM - 40) / count >= 14.5
    notes, top = _keyed({} if named else colours, key, room.width)
    groups = dict(zip(bands, told_apart(list(bands)), strict=True))
    pitch = (room.height - BOTTOM - top) / count
    first = 1.07 * max(text_width(name, 12) for name in groups.values()) + 14
    left = first + 8 + named * (widest((name for own in bands.values() for name in own), 11) + 12)
    notes = [own | {"xshift": round(2 - left)} for own in notes]
    traces, lane = [], 0.0

    def label(text: str, shift: float, size: int) -> Json:
        font, y = {"size": size, "color": theme.INK}, 1 - (lane + 0.75) / count
        return theme.caption(text, 0, y, xshift=round(shift - left), yanchor="middle", font=font)

    for group, own in bands.items():
        rule = np.array(span), np.full(2, count - lane)
        traces += [line(Curve(group, *rule, theme.FAINT, 0.6)) | {"hoverinfo": "skip"}]
        notes.append(label(f"<b>{escaped(groups[group])}</b>", 2, 12))
        for name, spans in own.items():
            at = np.array([(*ends, np.nan) for ends in spans]).ravel()
            band = Curve(f"{group}: {name}", at, 0 * at + count - lane - 0.75, colours[name])
            traces.append(
                line(band._replace(width=min(0.72 * pitch, 18))) | {"hoverinfo": "x+text"}
            )
            notes += [label(escaped(shortened(name)), first, 11)] * named
            lane += 1
        lane += 0.5 + (not own)
    x = theme.axis(
        title, showgrid=True, **_ticked(np.array(span), room.width / 90, to_a_tick=False)
    )
    y = theme.axis(range=[0, count], dtick=count, showticklabels=False, showline=False, ticks="")
    return theme.figure(traces, (left, RIGHT, top, BOTTOM), xaxis=x, yaxis=y, annotations=notes)
