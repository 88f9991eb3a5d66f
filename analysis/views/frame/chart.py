"""What a view is given, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from analysis.notes import Finding
from analysis.plotting import theme
from analysis.plotting.room import Room
from analysis.plotting.theme import Json


@dataclass(frozen=True)
class Display(Room):
    """How to show a result. None of this changes a number."""

    axes: tuple[int, int] = (1, 2)
    partials: bool = False  # every assessor's points on the map
    ellipses: str = "total"  # from which bootstrap, or "none"
    unjoined: bool = False  # no lines between products that do not clearly differ
    scaling: str = "symmetric"  # of a correspondence map
    attribute: str | None = None
    trait: str | None = None  # an assessor fact to colour by, in place of the clusters
    measure: str = "agreement"  # of the assessors' performance
    fixed: bool = False  # as on a slide, where a figure that grows has to shrink

    def shown_axes(self, available: int) -> list[int]:
        """The chosen axes if the result has them, or else its first ones."""
        if max(self.axes) <= available and self.axes[0] != self.axes[1]:
            return list(self.axes)
        return [1, 2][:available]


class Menu(NamedTuple):
    labels: Mapping[Any, str]
    chosen: object

    @classmethod
    def of(cls, names: Any, wanted: object, otherwise: object) -> "Menu":
        return cls({name: name for name in names}, wanted if wanted in list(names) else otherwise)


@dataclass(frozen=True, eq=False)
class Chart:
    """A figure, the one sentence that it supports, and its numbers."""

    figure: Json
    finding: Finding
    table: pd.DataFrame
    height: int | None = None  # of a figure that grows with its content
    dimensions: int = 0  # how many there are to choose axes from
    menus: Mapping[str, Menu] = field(default_factory=dict)  # by the field that each sets
    suspects: tuple[str, ...] = ()  # assessors whom the analyst may want to leave out
    drawn: frozenset[str] = frozenset()  # those of the marks in its view's `if_drawn` that it has
    empty: bool = False  # it only says why there is no figure
    needless: bool = False  # and not even that is worth showing


def product_menu(names: pd.Index, display: Display, otherwise: str) -> Menu:
    chosen = display.product if display.product in names else None
    return Menu({None: otherwise} | {name: name for name in names}, chosen)


def unavailable(reason: Finding | str, *, needless: bool = False) -> Chart:
    """In place of a chart that these data cannot give."""
    said = Finding(reason) if isinstance(reason, str) else reason
    return Chart(theme.message(str(said)), said, pd.DataFrame(), empty=True, needless=needless)
