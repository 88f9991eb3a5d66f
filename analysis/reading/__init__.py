"""Bytes -> grids of cells -> tables -> layout and column roles -> labelled cells -> panel."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from analysis.errors import PanelError
from analysis.panel import Panel
from analysis.reading.files import load, open_sources
from analysis.reading.flags import ReadingFlags
from analysis.reading.interpret import interpret
from analysis.study.saved import Origin, Saved, loaded

File = str | PathLike[str]


def read(file: File | Sequence[File], **reading: Any) -> Panel:
    """Read a panel from one file or several. The keywords, which are those of `opened`, name what
    should not be guessed.

    The panel's `notes` say what was guessed, dropped or filled in. Raises PanelError, with the
    place and the remedy, for a file that cannot be read.
    """
    return opened(file, **reading).panel


def opened(
    file: File | Sequence[File],
    *,
    kind: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    orientation: str | None = None,
    assessor: str | Sequence[str] = (),
    product: str | Sequence[str] = (),
    replicate: str | None = None,
    group: str | None = None,
    ignore: str | Sequence[str] = (),
    roles: Mapping[str, str] | None = None,
    swap: str | None = None,
    gaps: str = "estimate",
    products: File | None = None,
    products_sheet: str | None = None,
    liking: File | None = None,
    liking_sheet: str | None = None,
) -> Saved:
    """The panel with its files, and with its settings if it is a saved study."""
    named = {"assessor": assessor, "product": product, "replicate": replicate, "group": group}
    given = _roles({**named, "ignore": ignore}) | dict(roles or {})
    flags = ReadingFlags(
        kind, sheet, header_row, orientation, given, gaps, products_sheet, liking_sheet, swap
    )
    files = [file] if isinstance(file, str | PathLike) else file
    paths = {"data": files, "products": [products], "liking": [liking]}
    sources = {role: [load(path) for path in own if path] for role, own in paths.items()}
    if saved := loaded(sources["data"]):
        if flags != ReadingFlags() or products or liking:
            raise PanelError("A saved study keeps how it was read. Leave the reading flags out.")
        return saved
    origin = Origin(Path(files[0]).stem, {r: own for r, own in sources.items() if own}, flags)
    return Saved(reread(origin), origin, {})


def reread(origin: Origin) -> Panel:
    main, facts, scores = (
        open_sources(origin.files[role]) if role in origin.files else None
        for role in ("data", "products", "liking")
    )
    return interpret(main or [], origin.choices, products=facts, liking=scores).result()


def _roles(columns: Mapping[str, str | Sequence[str] | None]) -> dict[str, str]:
    roles: dict[str, str] = {}
    for role, names in columns.items():
        for name in [names] if isinstance(names, str) else names or ():
            if (roles.get(name), role) == ("product", "replicate"):
                roles[name] = "product-replicate"
            elif roles.setdefault(name, role) != role:
                raise PanelError(
                    f"{name} cannot be both {roles[name]} and {role}. Give it one role."
                )
    return roles
