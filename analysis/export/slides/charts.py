"""Maps and bar charts as PowerPoint's own charts, from the same description as the screen's."""

from analysis.export.slides.bars import add_bars
from analysis.export.slides.maps import add_map
from analysis.export.slides.shapes import Canvas
from analysis.plotting.geometry import axes_of, scales
from analysis.plotting.theme import Json


def is_native(figure: Json) -> bool:
    """Bars, and maps with their labels. Other figures go in as pictures."""
    return any(t["type"] == "bar" or "labels" in t.get("meta", ()) for t in figure["data"])


def add_charts(canvas: Canvas, figure: Json, about: str) -> None:
    axes, layout = scales(figure), figure["layout"]
    pairs = list(dict.fromkeys(map(axes_of, figure["data"])))
    stacked = layout.get("barmode") == "stack"
    for number, (x, y) in enumerate(pairs):
        traces = [trace for trace in figure["data"] if axes_of(trace) == (x, y)]
        if any(trace["type"] == "bar" for trace in traces):
            left = min(axes[x].ends) - 8 if number else 0
            outer = left, max(axes[x].ends) + 8, min(axes[y].ends) - 8, layout["height"]
            frame = add_bars(
                canvas, traces, axes[x], axes[y], outer, named=not number, stacked=stacked
            )
        else:
            frame = add_map(canvas, traces, axes[x], axes[y])
        frame._element.xpath(".//p:cNvPr")[0].set("descr", about)
