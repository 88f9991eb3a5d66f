"""Bytes -> sheets -> grid of cells -> layout and column roles -> panel."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from analysis.errors import PanelError, listing
from analysis.panel import KINDS, Kind, Panel
from analysis.reading import limits
from analysis.reading.assemble import assemble
from analysis.reading.grid import to_grid
from analysis.reading.layouts import recognise
from analysis.reading.plan import Choices
from analysis.reading.sheet import Source
from analysis.reading.text import read_text
from analysis.reading.workbook import read_workbook


def read(
    file: str | PathLike[str],
    *,
    kind: Kind | None = None,
    sheet: str | None = None,
    assessor: str | Sequence[str] = (),
    product: str | Sequence[str] = (),
    replicate: str | None = None,
    ignore: str | Sequence[str] = (),
) -> Panel:
    """Read a panel's spreadsheet. The keywords name what should not be guessed.

    Raises PanelError, with the place and the remedy, for a file that cannot be read.
    """
    if kind is not None and kind not in KINDS:
        raise PanelError(f'There is no kind "{kind}". Choose from {listing(KINDS, most=9)}.')
    choices = Choices(kind, sheet, _names(assessor), _names(product), replicate, _names(ignore))
    return read_source(load(file), choices)


def read_source(source: Source, choices: Choices) -> Panel:
    """Read a file that is already in memory."""
    limits.check_bytes(len(source.content))
    zipped = source.content.startswith(b"PK\x03\x04")
    sheets = read_workbook(source.content) if zipped else [read_text(source.content)]
    usable = [s for s in sheets if s.name == choices.sheet or not (choices.sheet or s.hidden)]
    if not usable:
        raise PanelError(f"Choose one of the sheets {listing(s.name for s in sheets)}.")
    grid = to_grid(usable[0])
    plan = recognise(grid, choices)
    return assemble(replace(plan, notes=(*grid.notes, *plan.notes)))


def load(file: str | PathLike[str]) -> Source:
    """A file's bytes, unless there are too many."""
    path = Path(file)
    try:
        limits.check_bytes(path.stat().st_size)
        return Source(path.name, path.read_bytes())
    except OSError as error:
        raise PanelError(f"{path} cannot be opened: {error.strerror}. Check its name.") from None


def _names(names: str | Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
