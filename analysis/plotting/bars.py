"""Bar charts, upright and lying."""

from collections.abc import Sequence

import pandas as pd

from analysis.plotting import theme
from analysis.plotting.categories import label_axis
from analysis.plotting.room import Room
from analysis.plotting.text import escaped, widest
from analysis.plotting.theme import Json


def bars(
    heights: pd.Series,
    room: Room,
    *,
    title: str,
    colours: Sequence[str] | str = theme.ACCENT,
    number_format: str = "{:.1f}",
    words: Sequence[str] = (),
    under: str | None = None,
    top: float | None = None,
    key: str = "",
    picks: str = "",
) -> Json:
    """Upright bars, with their values on them where there is room."""
    labels, width = heights.index.tolist(), room.width - 62
    x, bottom = label_axis(labels, width, across=True, marked=room.assessor)
    words = words or [number_format.format(height) for height in heights]
    trace: Json = {
        "type": "bar",
        "x": list(range(len(labels))),
        "y": theme.values(heights),
        "customdata": list(map(escaped, labels)),
        "width": min(0.8, 70 * len(labels) / width) if len(labels) < 150 else 1,
        "marker": {"color": colours if isinstance(colours, str) else list(colours)},
        "hovertext": [f"{escaped(n)}: <b>{w}</b>" for n, w in zip(labels, words, strict=True)],
        "hoverinfo": "text",
    }
    pitch = width / max(len(labels), 1)
    words = words if pitch > widest(words, 11) + 4 else [w.replace(" ", "<br>") for w in words]
    if pitch > widest((line for word in words for line in word.split("<br>")), 11) + 4:
        trace |= {"text": list(words), "textposition": "outside", "cliponaxis": False}
        trace |= {"textfont": {"size": 11}, "constraintext": "none"}
    x |= {"title": theme.axis(under)["title"]} if under else {}
    span = [
        1.5 * min(heights.min(), 0),
        top or (1.24 if "<br>" in "".join(words) else 1.14) * heights.max() or 1,
    ]
    y = theme.axis(title, showgrid=True, showline=False, ticks="", range=span)
    margin = (52, 10, 26 if key else 16, bottom + (18 if under else 0))
    notes = [theme.caption(key, yshift=6)] if key else []
    traces = [theme.picking(trace, picks, labels)]
    return theme.figure(traces, margin, xaxis=x, yaxis=y, annotations=notes)


def lying_bars(
    lengths: pd.Series,
    room: Room,
    *,
    title: str,
    colours: Sequence[str],
    words: Sequence[str],
    key: str = "",
    picks: str = "",
    reach: float = 0,
) -> Json:
    """Horizontal bars, for long names, with a few words at the end of each.

    The axis goes at least as far as `reach`, on both sides of zero.
    """
    y, left = label_axis(lengths.index.tolist(), room.height - 66, across=False)
    hover = [
        f"{escaped(n)}: <b>{escaped(w)}</b>" for n, w in zip(lengths.index, words, strict=True)
    ]
    trace: Json = {
        "type": "bar",
        "orientation": "h",
        "x": theme.values(lengths),
        "customdata": list(map(escaped, lengths.index)),
        "y": list(range(len(lengths))),
        "width": min(0.75, 36 * len(lengths) / room.height),
        "marker": {"color": list(colours)},
        "hovertext": hover,
        "hoverinfo": "text",
    }
    if (room.height - 66) / len(lengths) >= 13:
        trace |= {"text": list(map(escaped, words)), "textposition": "outside", "cliponaxis": False}
        trace |= {"textfont": {"size": 11}, "constraintext": "none"}
    low, high = min(lengths.min(), -reach), max(lengths.max(), reach)
    ends, labelled = int(low < 0) + int(high > 0), widest(words, 11) + 8
    spare = (high - low or 1) * labelled / max(room.width - left - 10 - ends * labelled, 40)
    span = [float(low - spare * (low < 0)), float(high + spare * (high > 0 or not low))]
    x = theme.axis(title, showgrid=True, zeroline=True, range=span, nticks=7)
    layout = {"xaxis": x, "yaxis": y | {"showline": False}, "annotations": [theme.caption(key)]}
    traces = [theme.picking(trace, picks, lengths.index.tolist())]
    return theme.figure(traces, (left, 10, 24, 42), **layout)
