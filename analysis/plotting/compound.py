"""Bars with more to them: stacked shares, groups side by side, and differences with intervals."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from analysis.plotting import theme
from analysis.plotting.bars import bars, lying_bars
from analysis.plotting.room import Room
from analysis.plotting.text import escaped, text_width
from analysis.plotting.theme import Json

LOW_TO_HIGH = ("#b35806", "#f1a340", "#ececec", "#92c5de", "#14608a")
HALF_A_NUMBER = 9  # pixels


def graded_colours(count: int) -> list[str]:
    """For the points of a scale, from the worst to the best."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in LOW_TO_HIGH]).T
    places, stops = np.linspace(0, 1, count), np.linspace(0, 1, len(LOW_TO_HIGH))
    mixed = np.transpose([np.interp(places, stops, channel) for channel in channels])
    return [f"#{bytes(colour.round().astype(np.uint8)).hex()}" for colour in mixed]


def stacked_bars(
    shares: pd.DataFrame,
    colours: Sequence[str],
    room: Room,
    *,
    title: str,
    key: str = "",
    beside: Sequence[str] = (),
    guide: float | None = None,
) -> Json:
    """A lying bar of 100% for each row, with a part for each column."""
    blank = [""] * len(shares)
    figure = lying_bars(shares.sum(axis=1), room, title=title, colours=blank, words=blank)
    layout, whole = figure["layout"], figure["data"].pop()
    width = room.width - layout["margin"]["l"] - _write_beside(figure, beside)
    for (name, part), colour in zip(shares.items(), colours, strict=True):
        numbers = [f"{share:.0f}" for share in part]
        fits = [
            share * width / 100 > text_width(n, 11) + 4
            for share, n in zip(part, numbers, strict=True)
        ]
        look = {"size": 11, "color": "white" if theme.brightness(colour) < 135 else theme.INK}
        hover = [f"{escaped(row)}, {escaped(name)}: <b>{own:.0f}%</b>" for row, own in part.items()]
        trace = whole | {"name": escaped(name), "x": theme.values(part), "hovertext": hover}
        if "text" in whole:
            trace |= {
                "text": np.where(fits, numbers, "").tolist(),
                "textfont": look,
                "textangle": 0,
            }
            trace |= {"textposition": "inside", "insidetextanchor": "middle"}
        figure["data"].append(trace | {"marker": {"color": colour}})
    if guide is not None:
        middles = shares.cumsum(axis=1) - shares / 2
        struck = ((middles - guide).abs() * width / 100 < HALF_A_NUMBER).any(axis=1)
        figure["data"].append(_upright(guide, len(shares), np.flatnonzero(struck).tolist()))
    legend = dict(zip(map(str, shares.columns), colours, strict=True))
    notes, top = theme.key_lines(legend, key, room.width - 10, dict.fromkeys(legend, "square"))
    layout["annotations"] = [*notes, *layout["annotations"][1:]]
    layout |= {"barmode": "stack", "xaxis": layout["xaxis"] | {"range": [0, 100]}}
    layout["margin"]["t"] = top
    return figure


def grouped_bars(
    table: pd.DataFrame,
    colours: Mapping[str, str],
    room: Room,
    *,
    title: str,
    key: str = "",
    under: str | None = None,
    digits: int = 1,
) -> Json:
    """For each row, an upright bar for each column."""
    count, parts = table.shape[1], []
    digits *= bool(table.abs().max().max() < 30)
    narrow = Room((room.width - 62) * 4 // (5 * count) + 62, room.height)
    for name, column in table.items():
        words = ["" if np.isnan(mean) else f"{mean:.{digits}f}" for mean in column]
        (trace,) = bars(column, narrow, title="", colours=colours[str(name)], words=words)["data"]
        trace["hovertext"] = [f"{escaped(name)}, {text}" for text in trace["hovertext"]]
        parts.append({k: v for k, v in trace.items() if k != "width"} | {"name": escaped(name)})
    figure: Json = bars(table.max(axis=1), room, title=title, under=under and escaped(under)) | {
        "data": parts
    }
    layout = figure["layout"]
    layout["yaxis"]["range"][0] = 1.3 * min(float(table.min().min()), 0)
    shapes = dict.fromkeys(colours, "square")
    layout["annotations"], top = theme.key_lines(colours, key, room.width - 62, shapes)
    layout["margin"]["t"] = top
    return figure


def interval_bars(
    table: pd.DataFrame,
    room: Room,
    *,
    title: str,
    colours: Sequence[str],
    beside: Sequence[str],
    key: str,
    guide: float | None = None,
    picks: str = "",
) -> Json:
    """Lying bars from zero, as long as the first column, with a whisker between the other two."""
    lengths, low, high = (column.fillna(table.iloc[:, 0]) for _, column in table.items())
    figure = lying_bars(
        lengths, room, title=title, colours=colours, words=beside, key=key, picks=picks
    )
    trace = figure["data"][0]
    _write_beside(figure, beside if "text" in trace else ())
    whiskers = {"array": theme.values(high - lengths), "arrayminus": theme.values(lengths - low)}
    look = {"color": theme.INK, "thickness": 1.2, "width": 0, "symmetric": False}
    figure["data"] = [
        {k: v for k, v in trace.items() if k[:4] != "text"} | {"error_x": whiskers | look}
    ]
    ends = [0, guide or 0, *low, *high]
    spare = 0.04 * np.ptp(ends) or 1
    figure["layout"]["xaxis"]["range"] = [
        float(min(ends) - spare * (min(ends) < 0)),
        float(max(ends) + spare),
    ]
    figure["data"] += [] if guide is None else [_upright(guide, len(lengths))]
    return figure


def _upright(at: float, rows: int, numbered: Sequence[int] = ()) -> Json:
    """It breaks off in the middle of those rows where it would strike through a number."""
    ends = [-0.5, *(row + side for row in numbered for side in (-0.3, 0.3)), rows - 0.5]
    paths = np.column_stack([[at] * len(ends), ends]).reshape(-1, 2, 2)
    return theme.lines(paths, theme.INK, 1, "dash")


def _write_beside(figure: Json, words: Sequence[str]) -> int:
    """A column of text to the right of lying bars. Returns the margin that it takes."""
    layout, font = figure["layout"], {"size": 11, "color": theme.INK}
    layout["margin"]["r"] = round(max((text_width(w, 11) for w in words), default=0)) + 18
    layout["annotations"] += [
        theme.caption(escaped(word), 1, 1 - (at + 0.5) / len(words), xshift=6, font=font)
        | {"yanchor": "middle"}
        for at, word in enumerate(words)
    ]
    return layout["margin"]["r"]
