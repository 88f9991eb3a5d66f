"""Axes of categories, and the room that they need."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.notes import natural
from analysis.plotting import theme
from analysis.plotting.room import Room
from analysis.plotting.text import escaped, text_width, told_apart, widest
from analysis.plotting.theme import Json

SMALLEST_PITCH = 11  # pixels that a label needs beside its neighbour


def label_axis(
    labels: Sequence[object], length: float, *, across: bool, marked: object = None
) -> tuple[Json, float]:
    """An axis that names as many of its categories as fit, and the margin that they need."""
    pitch = length / max(len(labels), 1)
    size = 11 if pitch >= 14 else 10
    step = int(np.ceil(SMALLEST_PITCH / pitch))
    positions = list(range(0, len(labels), step))
    if marked in labels:
        at = list(labels).index(marked)
        positions = sorted({at, *(p for p in positions if abs(p - at) >= step)})
    names = told_apart([labels[p] for p in positions])
    longest, space = max(text_width(name, size) for name in names or [""]), pitch * step - 6
    size = 10 if across and space < longest <= space * 1.1 else size
    folded = [_folded(name, size) if text_width(name, size) > space else [name] for name in names]
    upright = across and widest((line for lines in folded for line in lines), size) > space
    stacks = folded if across and not upright else [[name] for name in names]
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
    return axis, longest + 12 if upright or not across else 10 + 14 * max(map(len, stacks))


def grown(room: Room, rows: float, columns: Sequence[object] | pd.Index = ()) -> tuple[Room, int]:
    """The room for a figure with a line for each row, and the height that it asks for."""
    longest = widest(columns, 11)  # names that do not fit their column stand upright
    upright = longest * (longest * len(columns) > room.width - 250)
    height = int(np.clip(19 * rows + 90 + upright, 330, 1400))
    return replace(room, height=max(room.height, height)), height


def levels_of(classes: pd.Series) -> list[str]:
    """In reading order: 9 comes before 10."""
    return sorted(classes.dropna().unique(), key=natural)


def _folded(name: str, size: float) -> list[str]:
    """The name on two lines, broken at the space that makes them narrowest."""
    breaks = [[name[:at], name[at + 1 :]] for at, letter in enumerate(name) if letter == " "]
    return min(breaks, key=lambda lines: widest(lines, size), default=[name])
