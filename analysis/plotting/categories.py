"""Axes of categories, and the room that they need."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.notes import natural
from analysis.plotting import theme
from analysis.plotting.room import Room
from analysis.plotting.text import LONGEST, escaped, folded, text_width, told_apart, widest, wrapped
from analysis.plotting.theme import Json

LINE = 14  # pixels
SMALLEST_PITCH = 11  # pixels that a label needs beside its neighbour


def label_axis(
    labels: Sequence[object],
    length: float,
    *,
    across: bool,
    marked: object = None,
    named: bool = True,
) -> tuple[Json, float]:
    """An axis that names as many of its categories as fit, and the margin that they need.

    If they are not `named`, it has only the marked one.
    """
    pitch = length / max(len(labels), 1)
    size = 11 if pitch >= 14 else 10
    step = int(np.ceil(SMALLEST_PITCH / pitch))
    positions = list(range(0, len(labels), step)) * named
    if marked in labels:
        at = list(labels).index(marked)
        positions = sorted({at, *(p for p in positions if abs(p - at) >= step)})
    wanted = [labels[p] for p in positions]
    stacks, size, upright = (
        _side_by_side(wanted, pitch * step, size) if across else _down(wanted, pitch * step, size)
    )
    longest = max((text_width(line, size) for lines in stacks for line in lines), default=0)
    words = ["<br>".join(map(escaped, lines)) for lines in stacks]
    words = [
        f"<b>{w}</b>" if labels[p] == marked else w for p, w in zip(positions, words, strict=True)
    ]
    axis = theme.axis(
        tickvals=positions,
        ticktext=words,
        tickangle=-90 if upright else 0,
        tickfont={"size": size, "color": theme.INK},
        ticklen=2,
        range=[-0.5, len(labels) - 0.5] if across else [len(labels) - 0.5, -0.5],
    )
    if upright or not across:
        return axis, 1.03 * longest + 12
    return axis, 10 + 14 * max(map(len, stacks), default=0)


def grown(room: Room, rows: float, columns: Sequence[object] | pd.Index = ()) -> tuple[Room, int]:
    """The room for a figure with a line for each row, and the height that it asks for."""
    longest = widest(columns, 11)  # names that do not fit their column stand upright
    upright = longest * (longest * len(columns) > room.width - 250)
    height = int(np.clip(19 * rows + 90 + upright, 330, 1400))
    if (
        room.smallest > 10 and 12 * rows + 66 <= room.height
    ):  # a slide, on which they fit as they are
        return room, height
    return replace(room, height=max(room.height, height)), height


def levels_of(classes: pd.Series) -> list[str]:
    """In reading order: 9 comes before 10."""
    return sorted(classes.dropna().unique(), key=natural)


def _down(labels: Sequence[object], pitch: float, size: int) -> tuple[list[list[str]], int, bool]:
    """The lines of each label, their size of type, and whether they are turned."""
    lines = int(np.clip(pitch // LINE, 1, 3))
    letters = 44 if lines == 1 else 36 if lines == 2 else 28
    return [folded(n, letters, lines) for n in told_apart(labels, letters * lines)], size, False


def _side_by_side(
    labels: Sequence[object], pitch: float, size: int
) -> tuple[list[list[str]], int, bool]:
    """Folded if that makes them fit without breaking a word, and otherwise upright."""
    space, names = pitch - 6, told_apart(labels, 100)
    longest = max(text_width(name, size) for name in names or [""])
    size = 10 if space < longest <= space * 1.1 else size
    stacks = [_within(name, space, size) for name in names]
    if all(stacks):
        return stacks, size, False
    lines = 2 if pitch >= 2 * LINE else 1
    return [folded(n, LONGEST, lines) for n in told_apart(labels, LONGEST * lines)], size, True


def _within(name: str, space: float, size: int) -> list[str]:
    """Nothing, if it takes more than a few lines."""
    lines = wrapped(name, space, size)
    fits = (
        len(lines) <= 2 + len(name) // 20 and max(text_width(own, size) for own in lines) <= space
    )
    return lines if fits else []
