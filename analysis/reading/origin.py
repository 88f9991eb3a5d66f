"""Where a panel comes from: its files, and how they are to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from analysis.errors import PanelError
from analysis.panel import Panel
from analysis.reading.files import load, open_sources
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.sheet import Source
from analysis.reading.interpret import Reading, interpret

File = str | PathLike[str]


@dataclass(frozen=True, eq=False)
class Origin:
    """An anonymised study has no files."""

    title: str = "Study"
    files: Mapping[str, Sequence[Source]] = field(default_factory=dict)  # by their role
    flags: ReadingFlags = field(default_factory=ReadingFlags)

    def read(self) -> Panel:
        return self.reading().result()

    def reading(self) -> Reading:
        main, facts, scores = (
            open_sources(self.files[role], self.flags.encoding) if role in self.files else None
            for role in ("data", "products", "liking")
        )
        return interpret(main or [], self.flags, products=facts, liking=scores)


def origin_of(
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
    gaps: str | None = None,
    products: File | None = None,
    products_sheet: str | None = None,
    liking: File | None = None,
    liking_sheet: str | None = None,
    layout: str | None = None,
    where: Mapping[str, object] | None = None,
    scales: Mapping[str, str] | None = None,
    hidden: str | None = None,
    encoding: str | None = None,
) -> Origin:
    """Load the files. The keywords are the reading flags, which name what should not be guessed."""
    named = {"assessor": assessor, "product": product, "replicate": replicate, "group": group}
    given = _roles({**named, "ignore": ignore}) | dict(roles or {})
    kept = {
        name: list(map(str, own if isinstance(own, list | tuple) else [own]))
        for name, own in (where or {}).items()
    }
    flags = ReadingFlags(
        *(kind, sheet, header_row, orientation, given, gaps, products_sheet, liking_sheet, swap),
        *(layout, kept, dict(scales or {}), hidden, encoding),
    )
    files = [file] if isinstance(file, str | PathLike) else file
    paths = {"data": files, "products": [products], "liking": [liking]}
    sources = {role: [load(path) for path in own if path] for role, own in paths.items()}
    return Origin(Path(files[0]).stem, {r: own for r, own in sources.items() if own}, flags)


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
