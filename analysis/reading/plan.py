"""What the analyst may choose about a reading, and what a layout makes of a grid."""

from dataclasses import dataclass

from analysis.arrays import Texts
from analysis.errors import PanelError, listing
from analysis.panel import Kind
from analysis.reading.grid import Grid


@dataclass(frozen=True)
class Choices:
    """Whatever is left empty is worked out from the file."""

    kind: Kind | None = None
    sheet: str | None = None
    assessor: tuple[str, ...] = ()
    product: tuple[str, ...] = ()
    replicate: str | None = None
    ignore: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Block:
    """A rectangle of scores. Each label array broadcasts over it: a label a row or a column."""

    cells: Grid
    assessor: Texts
    product: Texts
    attribute: Texts
    replicate: Texts | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """Where the scores are, and whose they are."""

    kind: Kind
    blocks: tuple[Block, ...]
    ignored: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def find_column(names: list[str], wanted: str) -> int:
    """The position of a column that the analyst named."""
    for candidates, name in ((names, wanted), ([n.casefold() for n in names], wanted.casefold())):
        if name.strip() in candidates:
            return candidates.index(name.strip())
    raise PanelError(f'There is no column "{wanted}". The columns are {listing(names, most=15)}.')
