"""Maps, bars, lines and spiders as PowerPoint's own charts, from the screen's description."""

from analysis.export.slides.bars import add_bars
from analysis.export.slides.lines import add_lines
from analysis.export.slides.maps import add_curves, add_map
from analysis.export.slides.shapes import Canvas
from analysis.plotting.geometry import axes_of, scales
from analysis.plotting.theme import Json


def is_native(figure: Json) -> bool:
    """Heatmaps and trees are not, and go in as pictures."""
    return any(
        t["type"] == "bar" or {"labels", "curve"} & {*t.get("meta", ())} or "legendgroup" in t
        for t in figure["data"]
    )


def add_charts(canvas: Canvas, figure: Json, about: str) -> None:
    axes, layout = scales(figure), figure["layout"]
    pairs = list(dict.fromkeys(map(axes_of, figure["data"])))
    stacked = layout.get("barmode") == "stack"
    # Without room for the last tick's label the plot is narrowed, and a guide no longer lies true.
    spare = 5 if pairs[1:] or any(note["x"] == 1 for note in layout["annotations"]) else 16
    for number, (x, y) in enumerate(pairs):
        traces = [trace for trace in figure["data"] if axes_of(trace) == (x, y)]
        if any(trace["type"] == "bar" for trace in traces):
            left = min(axes[x].ends) - 8 if number else 0
            outer = (
                left,
                min(max(axes[x].ends) + spare, layout["width"]),
                min(axes[y].ends) - 1,
                layout["height"],
            )
            frame = add_bars(
                canvas, traces, axes[x], axes[y], outer, named=not number, stacked=stacked
            )
        elif dots := [trace for trace in traces if "legendgroup" in trace]:
            frame = add_lines(canvas, dots, axes[x], axes[y], layout)
        elif all("curve" in trace.get("meta", ()) for trace in traces):
            frame = add_curves(canvas, traces, axes[x], axes[y])
        else:
            frame = add_map(canvas, traces, axes[x], axes[y])
        frame._element.xpath(".//p:cNvPr")[0].set("descr", about)
