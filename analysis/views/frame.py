"""What a view declares, is given and returns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Any, NamedTuple, Protocol

import pandas as pd

from analysis.methods.frame.method import Result
from analysis.methods.run import Sweep
from analysis.notes import Finding, called, natural
from analysis.panel import Panel
from analysis.panel.kinds import KINDS, kinds_that
from analysis.plotting import theme
from analysis.plotting.plane import Axes
from analysis.plotting.room import Room
from analysis.plotting.theme import Json

MOST_DESCRIBED = 8  # products
MENUS = {"trait": "Colour", "attribute": "Attribute", "measure": "Measure"}  # by the field used
PROFILE = kinds_that(lambda kind: kind.intensities)
IN_A_TURN = 6  # products on a slide that has a plot for each


def turns(products: int) -> int:
    return -(-products // IN_A_TURN)


@dataclass(frozen=True)
class Display(Room):
    """How to show a result. None of this changes a number."""

    axes: tuple[int, int] = (1, 2)
    partials: bool = False  # every assessor's points on the map
    ellipses: str = "none"  # from which bootstrap, or "none"
    unjoined: bool = False  # no shade round products that do not clearly differ
    scaling: str = "symmetric"  # of a correspondence map
    attribute: str | None = None
    trait: str | None = None  # an assessor fact to colour by, in place of the clusters
    measure: str = "agreement"  # of the assessors' performance
    shares: bool = False  # the top two boxes, in place of the means
    comment: str | None = None  # the open question
    term: str | None = None
    views: Mapping[str, str] = field(default_factory=dict)  # what menus named "views.…" have set
    benchmark: str = ""
    client: bool = False  # for a reader who knows no statistics, and is to see nobody's name
    fixed: bool = False  # as on a slide, where a figure cannot grow
    turn: int | None = None  # from 0, if the products go over several slides

    def most_rows(self, usual: int) -> int:
        """A slide cannot grow, so it has only those that stay legible."""
        return min(usual, max((self.height - 70) // 17, 8)) if self.fixed else usual

    def subject(self, product: str) -> str:
        """What a sentence about one product starts with. Its own slide has named it already."""
        return "It" if self.client and product == self.product else called([product])

    def described(self, products: list[str]) -> list[str]:
        """Those that get a sentence each: the selected one, or else the first few."""
        return [self.product] if self.product in products else products[:MOST_DESCRIBED]

    def in_order(self, products: Iterable[str]) -> list[str]:
        """The benchmark first, and the rest in reading order."""
        return sorted(products, key=lambda name: (name != self.benchmark, natural(name)))

    def in_turn(self, products: Iterable[str]) -> list[str]:
        """Those of this slide, which has about as many as each of the others; or else all."""
        every = self.in_order(products)
        if self.turn is None:
            return every
        start, stop = (-(-len(every) * (self.turn + n) // turns(len(every))) for n in (0, 1))
        return every[start:stop]

    def shown_axes(self, available: int) -> Axes:
        """The chosen axes if the result has them, or else its first ones."""
        if max(self.axes) <= available and self.axes[0] != self.axes[1]:
            return Axes(self.axes)
        return Axes.first(available)


class Menu(NamedTuple):
    labels: Mapping[Any, str]
    chosen: object

    @classmethod
    def of(cls, names: Any, wanted: object, otherwise: object) -> "Menu":
        return cls({name: name for name in names}, wanted if wanted in list(names) else otherwise)


class Action(NamedTuple):
    """A button that puts an item into a list of the settings, or takes it out."""

    label: str
    field: str
    item: str


@dataclass(frozen=True, eq=False)
class Chart:
    """A figure, the one sentence that it supports, and its numbers."""

    figure: Json
    finding: Finding
    table: pd.DataFrame
    height: int | None = None  # of a figure that grows with its content
    dimensions: int = 0  # how many there are to choose axes from
    menus: Mapping[str, Menu] = field(default_factory=dict)  # by the field that each sets
    actions: tuple[Action, ...] = ()
    drawn: frozenset[str] = frozenset()  # those of the marks in its view's `if_drawn` that it has
    details: tuple[Finding, ...] = ()  # further sentences, such as one for each segment
    empty: bool = False  # it only says why there is no figure
    needless: bool = False  # and not even that is worth showing
    in_full: Callable[[], pd.DataFrame] | None = None  # where `table` sums up one that is costly

    @property
    def numbers(self) -> pd.DataFrame:
        """For whoever asks to see them."""
        return self.in_full() if self.in_full else self.table


def product_menu(names: pd.Index, display: Display, otherwise: str) -> Menu:
    chosen = display.product if display.product in names else None
    return Menu({None: otherwise} | {name: name for name in names}, chosen)


def chosen_product(names: Iterable[str], display: Display) -> str:
    """The selected one, or else the first in reading order."""
    known = list(names)
    return display.product if display.product in known else min(known, key=natural)


def unavailable(reason: Finding | str, *, needless: bool = False) -> Chart:
    """In place of a chart that these data cannot give."""
    said = Finding(reason) if isinstance(reason, str) else reason
    return Chart(theme.message(str(said)), said, pd.DataFrame(), empty=True, needless=needless)


def drawn_from(
    found: Result | None, otherwise: str, draw: Callable[..., Chart], *more: Any
) -> Chart:
    """For an analysis that these data may not allow."""
    return draw(found, *more) if found else unavailable(otherwise)


class Results(Protocol):
    """`analysis.study.model.Study` says what each of these is."""

    def result(self) -> Result: ...
    def own(self) -> Result: ...
    def validated(self, *, resampled: bool = False) -> Result: ...
    def classical(self) -> Result: ...
    def with_everyone(self) -> Result | None: ...
    def sweep(self) -> Sweep: ...
    def tests(self) -> Result | None: ...
    def segments(self, *, steady: bool = False) -> Result: ...
    def tastes(self, *, steady: bool = False) -> Result | None: ...
    def performance(self) -> Result: ...
    def liking(self) -> Result: ...
    def comparison(self) -> Result | None: ...
    def subgroups(self) -> Result | None: ...
    def ranking(self) -> Result | None: ...
    def jar(self) -> Result | None: ...
    def ideals(self) -> Result | None: ...
    def comments(self) -> Result | None: ...
    def traits(self) -> pd.DataFrame: ...
    def active(self) -> Panel: ...


class Basis(Flag):
    """What must be known of a view before it is drawn: which of the above it will ask for."""

    NONE = 0
    SLIDER = auto()  # `result` or `validated`, which change with the sparsity
    TESTS = auto()
    SEGMENTS = auto()
    PERFORMANCE = auto()
    LIKING = auto()
    TASTES = auto()
    COMPARISON = auto()
    SUBGROUPS = auto()
    RANKING = auto()
    JAR = auto()
    IDEALS = auto()
    COMMENTS = auto()
    OWN = auto()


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
    menus: Mapping[str, str] = field(default_factory=dict)  # beyond MENUS; the chart fills them
    if_drawn: Mapping[str, str] = field(default_factory=dict)  # more of the guide, by mark
    on_screen: str = ""  # and the part of it that only makes sense on the page
    wide: bool = False
    names_method: bool = False  # in its title
    product_colours: bool | None = None  # None: if it shows the selected product
    patient: bool = False  # it waits for the tests, where others are drawn first without them

    @property
    def colours_products(self) -> bool:
        return "product" in self.uses if self.product_colours is None else self.product_colours

    @property
    def all_menus(self) -> dict[str, str]:
        return {own: MENUS[own] for own in self.uses if own in MENUS} | dict(self.menus)

    def guide_to(self, chart: Chart | None = None) -> str:
        """All of it, or for paper the part that fits this chart."""
        more = [text for mark, text in self.if_drawn.items() if not chart or mark in chart.drawn]
        return " ".join([self.guide, *more, *[self.on_screen] * (not chart)]).strip()
