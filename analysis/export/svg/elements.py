"""SVG's own elements: tags, paths, rules and text."""

import re
from html import escape
from typing import Any

import numpy as np

from analysis.core.arrays import Floats
from analysis.plotting.text import runs

ANCHORS = {"left": "start", "center": "middle", "right": "end"}
BEYOND_ARIAL, FALLBACK = "[◆\u2600-\uffff]+", "'Droid Sans Fallback', sans-serif"


def text(
    marked: str,
    x: float,
    y: float,
    size: float,
    colour: str,
    side: str = "center",
    held: str = "middle",
    *,
    turn: bool = False,
    **more: Any,
) -> str:
    """`side` and `held` name the edges of the text that lie at the point."""
    lines = runs(marked)
    height = size * (1.3 * len(lines) - 0.1)
    first = y + 0.95 * size - height * {"top": 0, "middle": 0.5, "bottom": 1}[held]
    more |= {"transform": f"rotate(-90 {x:.2f} {y:.2f})"} if turn else {}
    drawn = []
    for number, line in enumerate(lines):
        spans = "".join(
            tag(
                "tspan",
                _letters(run.text),
                font_weight="bold" if run.bold else None,
                fill=run.colour,
                font_size=run.size,
            )
            for run in line
        )
        look = {"font_size": size, "fill": colour, "text_anchor": ANCHORS[side]}
        baseline = first + 1.3 * size * number
        drawn.append(tag("text", spans, x=x, y=baseline, **look, **more) * bool(line))
    return "".join(drawn)


def _letters(text: str) -> str:
    """Letters that Arial lacks name their own font, or the whole line would change its type."""
    return re.sub(
        BEYOND_ARIAL, lambda own: tag("tspan", own[0], font_family=FALLBACK), escape(text)
    )


def rule(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour)


def path(xy: Floats) -> str:
    """NaN lifts the pen."""
    known = ~np.isnan(xy.sum(axis=1))
    joined = np.concatenate([[False], known])[:-1][known]
    return "".join(
        f"{'L' if on else 'M'}{x:.1f} {y:.1f}"
        for (x, y), on in zip(xy[known].tolist(), joined.tolist(), strict=True)
    )


def paint(colour: str) -> tuple[str, str | None]:
    """A colour and its opacity, since SVG 1.1 has no rgba()."""
    if not colour.startswith("rgba"):
        return colour, None
    *channels, opacity = colour[5:-1].split(",")
    return f"rgb({','.join(channels)})", opacity


def tag(name: str, content: str = "", /, **attributes: Any) -> str:
    written = "".join(
        f' {key.replace("_", "-")}="{round(value, 2) if isinstance(value, float) else value}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{content}</{name}>" if content else f"<{name}{written}/>"
