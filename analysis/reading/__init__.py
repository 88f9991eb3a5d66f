"""Bytes -> grids of cells -> tables -> layout and column roles -> labelled cells -> panel."""

from collections.abc import Mapping, Sequence
from os import PathLike

from analysis.errors import PanelError
from analysis.kinds import Kind
from analysis.panel import Panel
from analysis.reading.files import load, open_sources
from analysis.reading.interpret import interpret
from analysis.reading.plan import Choices

File = str | PathLike[str]


def read(
    file: File | Sequence[File],
    *,
    kind: Kind | None = None,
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
) -> Panel:
    """Read a panel from one file or several. The keywords name what should not be guessed.

    The panel's `notes` say what was guessed, dropped or filled in. Raises PanelError, with the
    place and the remedy, for a file that cannot be read.
    """
    named = {"assessor": assessor, "product": product, "replicate": replicate, "group": group}
    given = _roles({**named, "ignore": ignore}) | dict(roles or {})
    choices = Choices(
        kind, sheet, header_row, orientation, given, gaps, products_sheet, liking_sheet, swap
    )
    files = [file] if isinstance(file, str | PathLike) else file
    grids = open_sources([load(path) for path in files])
    facts, scores = (open_sources([load(path)]) if path else None for path in (products, liking))
    return interpret(grids, choices, products=facts, liking=scores).result()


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
