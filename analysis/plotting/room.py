"""All that the kit knows of where a figure will be shown: its size, and how labels are marked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from analysis.plotting import theme


@dataclass(frozen=True)
class Room:
    width: int = 720  # pixels; labels are placed for this size
    height: int = 480
    assessor: str | None = None  # in bold on an axis
    product: str | None = None  # with a ring, or a thicker line
    products: tuple[str, ...] = ()  # before any was left out, so that each keeps its colour
    own_marks: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # colour and shape
    smallest: int = 10  # pixels of the type of a label

    @property
    def small(self) -> bool:
        """Beside the overview's map, where a figure keeps only what it cannot do without."""
        return self.width < 330

    def marks(self, names: Sequence[str]) -> tuple[list[str], list[str]]:
        """The colours and shapes of these products."""
        if not (self.own_marks and self.own_marks.keys() >= set(names)):
            return theme.product_marks(names, self.products)
        return [self.own_marks[n][0] for n in names], [self.own_marks[n][1] for n in names]
