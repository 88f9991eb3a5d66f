"""What a view declares: its words, how it is drawn, and what it is drawn from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from analysis.figures import theme
from analysis.figures.chart import Chart, Display
from analysis.figures.text import escaped, shortened
from analysis.kinds import KINDS
from analysis.panel import Panel

# Each is a method of `analysis.study.Study`, which says what it is.
Source = Literal[
    "result",
    "classical",
    "tests",
    "sweep",
    "segments",
    "steady_segments",
    "validated",
    "resampled",
    "performance",
    "liking",
    "traits",
    "with_everyone",
    "active",
]
FOOTNOTE = 16  # pixels
COLOUR_BY, ATTRIBUTE = {"trait": "Colour"}, {"attribute": "Attribute"}
PROFILE, DESCRIBED = frozenset({"profile"}), frozenset({"profile", "cata"})


@dataclass(frozen=True)
class View:
    """`draw` takes the sources in order, then a Display, of which it reads the fields in `uses`."""

    title: str
    guide: str
    draw: Callable[..., Chart]
    sources: tuple[Source, ...] = ("result",)
    uses: tuple[str, ...] = ()
    kinds: frozenset[str] = frozenset(KINDS)
    needs: Callable[[Panel], object] = lambda _panel: True  # what else the data must have
    menus: Mapping[str, str] = field(default_factory=dict)  # field -> label; the chart fills them
    wide: bool = False
    names_method: bool = False  # in its title
    patient: bool = False  # it waits for the tests, where others are drawn first without them

    def chart(self, sources: Sequence[object], display: Display, footnote: str = "") -> Chart:
        """Draw the view. A footnote is part of the figure, so a download cannot lose it."""
        if not footnote:
            return self.draw(*sources, display)
        chart = self.draw(*sources, replace(display, height=display.height - FOOTNOTE))
        layout = chart.figure["layout"]
        words = escaped(shortened(footnote, display.width // 6))
        place = {"xshift": 2 - layout["margin"]["l"], "yshift": -layout["margin"]["b"] - FOOTNOTE}
        note = theme.caption(words, 0, 0, font={"size": 10, "color": theme.MUTED}, **place)
        margin = layout["margin"] | {"b": layout["margin"]["b"] + FOOTNOTE}
        layout = layout | {"margin": margin, "annotations": [*layout.get("annotations", []), note]}
        height = chart.height and chart.height + FOOTNOTE
        return replace(chart, figure=chart.figure | {"layout": layout}, height=height)
