"""Where a figure's axes lie, in pixels from its top left. Its layout must have a size."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core.arrays import Floats, round_step
from analysis.plotting.theme import Json


@dataclass(frozen=True, eq=False)
class Scale:
    """One axis. `ends` are the pixels of the two values of its range."""

    axis: Json
    ends: tuple[float, float]
    categories: dict[str, int]
    upright: bool

    @property
    def span(self) -> tuple[float, float]:
        first, last = self.axis.get("range", (0, 1))
        return first, last

    @property
    def unit(self) -> float:
        """Of the data, to a pixel rightwards or downwards."""
        return (self.span[1] - self.span[0]) / (self.ends[1] - self.ends[0])

    @property
    def step(self) -> float:
        """Between ticks, by Plotly's rule."""
        length = abs(self.ends[1] - self.ends[0]) / (40 if self.upright else 80)
        count = self.axis.get("nticks") or np.clip(length, 4, 9) + 1
        return self.axis.get("dtick") or round_step(float(np.ptp(self.span)) / count)

    def at(self, values: Sequence[Any]) -> Floats:
        numbers = [self.categories.get(v, v) for v in values] if self.categories else values
        return self.ends[0] + (np.array(numbers, dtype=float) - self.span[0]) / self.unit

    def ticks(self) -> list[tuple[float, str]]:
        if "tickvals" in self.axis:
            return list(zip(self.at(self.axis["tickvals"]), self.axis["ticktext"], strict=True))
        low, high = np.sort(self.span) / self.step
        values = (self.step * np.arange(np.ceil(low - 1e-9), high + 1e-9)).round(12).tolist()
        words = [f"{v:z{self.axis.get('tickformat', ',.10g')}}".replace("-", "−") for v in values]
        return list(zip(self.at(values), words, strict=True))


def paper(layout: Json) -> tuple[float, float, float, float]:
    """The left, right, top and bottom of what lies inside the margins."""
    margin = layout["margin"]
    return margin["l"], layout["width"] - margin["r"], margin["t"], layout["height"] - margin["b"]


def scales(figure: Json) -> dict[str, Scale]:
    """By the names that traces use: x, y, x2, ..."""
    layout, found = figure["layout"], {}
    left, right, top, bottom = paper(layout)
    cells: Json = next((trace for trace in figure["data"] if trace["type"] == "heatmap"), {})
    for key, axis in layout.items():
        if key[1:5] == "axis":
            start, end = (left, right) if key[0] == "x" else (bottom, top)
            first, last = (start + share * (end - start) for share in axis.get("domain", (0, 1)))
            names = {name: at for at, name in enumerate(cells.get(key[0], ()))}
            found[key[0] + key[5:]] = Scale(axis, (first, last), names, key[0] == "y")
    return found


def axes_of(trace: Json) -> tuple[str, str]:
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")


def anchor(note: Json, layout: Json, axes: dict[str, Scale]) -> tuple[float, float]:
    """The point by which an annotation is held."""
    left, right, top, bottom = paper(layout)
    y = axes["y"].at([note["y"]])[0] if note["yref"] == "y" else bottom + note["y"] * (top - bottom)
    return left + note["x"] * (right - left) + note.get("xshift", 0), y - note.get("yshift", 0)


def each(setting: Any, count: int) -> list[Any]:
    """A setting that is given once, or for each point."""
    return list(setting) if isinstance(setting, list | tuple) else [setting] * count
