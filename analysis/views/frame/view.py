"""What a view declares: its words, how it is drawn, and what it is drawn from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from analysis.panel import Panel
from analysis.panel.kinds import KINDS, kinds_that
from analysis.views.frame.chart import Chart, Display
from analysis.views.frame.results import Basis, Results

COLOUR_BY, ATTRIBUTE = {"trait": "Colour"}, {"attribute": "Attribute"}
PRODUCT = {"product": "Product"}
PROFILE = kinds_that(lambda kind: kind.intensities)
DESCRIBED = kinds_that(lambda kind: kind.intensities or kind.ticks)


@dataclass(frozen=True)
class View:
    """`draw` reads only those fields of the Display that are in `uses`."""

    title: str
    guide: str
    draw: Callable[[Results, Display], Chart]
    basis: Basis = Basis.SLIDER
    uses: tuple[str, ...] = ()
    kinds: frozenset[str] = frozenset(KINDS)
    needs: Callable[[Panel], object] = lambda _panel: True  # what else the data must have
    menus: Mapping[str, str] = field(default_factory=dict)  # field -> label; the chart fills them
    if_drawn: Mapping[str, str] = field(default_factory=dict)  # more of the guide, by mark
    on_screen: str = ""  # and the part of it that only makes sense on the page
    wide: bool = False
    names_method: bool = False  # in its title
    product_colours: bool | None = None  # None: if it shows the selected product
    patient: bool = False  # it waits for the tests, where others are drawn first without them

    @property
    def colours_products(self) -> bool:
        return "product" in self.uses if self.product_colours is None else self.product_colours

    def guide_to(self, chart: Chart | None = None) -> str:
        """All of it, or for paper the part that fits this chart."""
        more = [text for mark, text in self.if_drawn.items() if not chart or mark in chart.drawn]
        return " ".join([self.guide, *more, *[self.on_screen] * (not chart)]).strip()
