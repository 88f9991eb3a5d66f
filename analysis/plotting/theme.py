"""Colours, fonts and the small pieces from which every figure is built."""

import textwrap
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from analysis.plotting.text import escaped, marked_width, shortened, text_width

Json: TypeAlias = dict[str, Any]

FONT = "Arial, Helvetica, 'Liberation Sans', sans-serif"
INK, MUTED, FAINT, RULE = "#1d2733", "#5b6775", "#aab3be", "#e3e7ec"
ACCENT, WARM = "#14608a", "#d55e00"
PALE, GOLD = "#9dbfd6", "#e69f00"  # bars that are not picked out; the benchmark's
HALO = ", ".join(["0 0 3px white"] * 4)  # keeps a label legible over lines and points
# From the colour-blind safe sets of Okabe and Ito and of Tol. Shapes take over when they run out.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#332288", "#d55e00", "#56b4e9", "#882255")
SHAPES = ("circle", "diamond", "square", "triangle-up", "triangle-down", "pentagon", "star")
GLYPHS = {"diamond": "◆", "square": "■", "triangle-up": "▲", "triangle-down": "▼", "star": "★"}
SEQUENTIAL = [
    [0, "#fbfdf6"],
    [0.25, "#cfeab9"],
    [0.5, "#5fbdc0"],
    [0.75, "#2272b1"],
    [1, "#0b1f5c"],
]
DIVERGING = [[0, "#2166ac"], [0.25, "#92c5de"], [0.5, "#fafafa"], [0.75, "#f4a582"], [1, "#b2182b"]]


def product_marks(products: Sequence[str], study: Sequence[str]) -> tuple[list[str], list[str]]:
    """Each product's colour and shape, fixed by its place in the whole study."""
    known = study if set(products) <= set(study) else products  # groups and attributes are not
    places = {name: place for place, name in enumerate(known)}
    turns = [divmod(places[name], len(COLOURS)) for name in products]
    return [COLOURS[c] for _, c in turns], [SHAPES[s % len(SHAPES)] for s, _ in turns]


def darker(colour: str) -> str:
    """The same hue, dark enough to read as small text on white."""
    dimming = 92 / max(brightness(colour), 92)
    return "#" + bytes(round(part * dimming) for part in bytes.fromhex(colour[1:])).hex()


def brightness(colour: str) -> float:
    """From 0 for black to 255."""
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.3 * red + 0.59 * green + 0.11 * blue


def ink_on(fill: str) -> str:
    """The colour of text on this one, or on none."""
    return "#ffffff" if fill and brightness(fill) < 135 else INK


def cluster_colour(cluster: int) -> str:
    """Grey for those set aside."""
    return COLOURS[(cluster - 1) % len(COLOURS)] if cluster else FAINT


def values(array: ArrayLike, digits: int = 5) -> list[Any]:
    """Numbers for a trace, cut to what a screen can show. NaN becomes a break in a line."""
    numbers = np.asarray(array, dtype=float)
    missing = np.isnan(numbers)
    top = np.abs(numbers[~missing]).max(initial=0.0)
    rounded = np.round(numbers, digits - int(np.log10(top))) if top > 0 else numbers
    return (np.where(missing, np.array(None), rounded) if missing.any() else rounded).tolist()


def points(xy: ArrayLike, hover: Sequence[str] | None = None, **marker: Any) -> Json:
    """Markers. Hover text is given whole, never as a template, which users' text could alter."""
    x, y = np.asarray(xy, dtype=float).reshape(-1, 2).T
    trace = {"type": "scatter", "mode": "markers", "x": values(x), "y": values(y), "marker": marker}
    return trace | ({"hovertext": list(hover), "hoverinfo": "text"} if hover else _SILENT)


def crosses(xy: ArrayLike, hover: Sequence[str], colour: str, size: float, width: float) -> Json:
    return points(xy, hover, symbol="x-thin", size=size, line={"color": colour, "width": width})


def lines(paths: ArrayLike, colour: str, width: float = 1.0, dash: str = "solid") -> Json:
    """Separate polylines, from an array of paths x vertices x 2."""
    array = np.asarray(paths, dtype=float)
    x, y = np.concatenate([array, np.full((len(array), 1, 2), np.nan)], axis=1).reshape(-1, 2).T
    line = {"color": colour, "width": width, "dash": dash}
    trace = {"type": "scatter", "mode": "lines", "x": values(x), "y": values(y), "line": line}
    return trace | _SILENT


def area(outline: ArrayLike, colour: str) -> Json:
    """A closed outline, or several, with a pale fill."""
    red, green, blue = bytes.fromhex(colour[1:])
    fill = {"fill": "toself", "fillcolor": f"rgba({red},{green},{blue},0.12)"}
    return lines(np.array(outline, ndmin=3), colour, 0.8) | fill


def texts(
    xy: ArrayLike, words: Sequence[str], size: float, colour: Any, position: Any = "middle center"
) -> Json:
    """Text as a trace, which redraws far faster than annotations do."""
    trace = points(xy) | {"mode": "text", "text": list(words), "textposition": position}
    return trace | {"textfont": {"size": size, "color": colour}, "cliponaxis": False}


def picking(trace: Json, field: str, choices: Sequence[object]) -> Json:
    """Let a click on point (or heatmap row) i set the page's `field` to choices[i], if any."""
    return trace | {"meta": {"field": field, "choices": list(choices)}} if field else trace


def axis(title: str | None = None, **settings: Any) -> Json:
    plain = {"fixedrange": True, "showgrid": False, "zeroline": False, "showline": True}
    style = {"linecolor": FAINT, "gridcolor": RULE, "zerolinecolor": FAINT, "automargin": False}
    ticks = {"tickfont": {"size": 11, "color": MUTED}, "ticks": "outside", "ticklen": 3}
    heading = {"title": {"text": title, "standoff": 6, "font": {"size": 12}}} if title else {}
    return plain | style | ticks | {"tickcolor": FAINT, "type": "linear"} | heading | settings


def caption(text: str, x: float = 0.0, y: float = 1.0, **settings: Any) -> Json:
    """A line of small text above the plot; it travels with a downloaded figure."""
    place = {"xref": "paper", "yref": "paper", "x": x, "y": y, "xanchor": "left"}
    font = {"size": 11, "color": MUTED}
    return {"text": text, "showarrow": False, "yanchor": "bottom", "font": font} | place | settings


def alert(text: str) -> str:
    """A warning, to lead a caption."""
    return f'<span style="color:#a3261b"><b>{escaped(text)}</b></span>'


def legend(colours: Mapping[str, str], mark: str | Mapping[str, str] = "■") -> str:
    """A key to colours, as one line of a caption. `mark` is one for all, or each one's shape."""
    marks = {
        name: mark if isinstance(mark, str) else GLYPHS.get(mark[name], "●") for name in colours
    }
    return "  ".join(
        f'<span style="color:{colour};font-size:14px">{marks[name]}</span> {escaped(name)}'
        for name, colour in colours.items()
    )


def legend_of(drawn: Collection[str], colours: Mapping[str, str], mark: str = "■") -> str:
    """A key to only those of the colours that are drawn."""
    return legend({name: colour for name, colour in colours.items() if colour in drawn}, mark)


def signed_colours(clear: ArrayLike) -> list[str]:
    """For bars that are clearly above or below zero; `clear` is 0 for the others."""
    signs = np.asarray(clear, dtype=float)
    return np.select([signs > 0, signs < 0], [ACCENT, WARM], FAINT).tolist()


def key_lines(
    colours: Mapping[str, str], lead: str, width: float, shapes: Mapping[str, str] | None = None
) -> tuple[list[Json], int]:
    """A caption and a legend on as many lines as they need, and the margin that these take."""
    rows, room = [lead], width - marked_width(lead, 11) - 12
    for name, colour in colours.items():
        if (room := room - (needed := text_width(shortened(name, 70), 11) + 19)) < 0:
            rows, room = [*rows, ""], width - needed
        glyph = GLYPHS.get((shapes or {}).get(name, ""), "●")
        rows[-1] += "  " * bool(rows[-1]) + legend({shortened(name, 70): colour}, glyph)
    notes = [caption(row, yshift=16 * above) for above, row in enumerate(reversed(rows))]
    return notes, 8 + 16 * len(rows)


def figure(traces: Sequence[Json], margin: Sequence[float], **layout: Any) -> Json:
    """A whole figure. The margin is left, right, top, bottom."""
    base = {
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": dict(zip("lrtb", map(round, margin), strict=True)) | {"autoexpand": False},
        "showlegend": False,
        "dragmode": False,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "font": {"color": INK}},
    }
    return {"data": list(traces), "layout": base | layout}


def message(text: str) -> Json:
    """In place of a figure that the data cannot give."""
    lines = "<br>".join(map(escaped, textwrap.wrap(text, 60)))
    note = caption(lines, 0.5, 0.5, xanchor="center", font={"size": 13, "color": MUTED})
    hidden = {"visible": False}
    return figure([], (0, 0, 0, 0), xaxis=hidden, yaxis=hidden, annotations=[note])


_SILENT: Json = {"hoverinfo": "skip"}
