"""Files -> grids, one for each sheet, whatever the extension says."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path, PurePath

from analysis.core import progress
from analysis.errors import PanelError
from analysis.notes import Note
from analysis.reading import limits
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid, distinct_names, to_grid
from analysis.reading.formats.sheet import Sheet, Source
from analysis.reading.formats.text import ENCODINGS, read_text
from analysis.reading.formats.workbook import is_workbook, open_workbook
from analysis.reading.language import words
from analysis.reading.tidy.headers import headed
from analysis.reading.tidy.table import is_unique

SURVEYED_ROWS = 60


def load(file: str | PathLike[str]) -> Source:
    """A file's bytes, unless there are too many."""
    path = Path(file)
    try:
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as stream:
            return Source(path.name, stream.read(limits.FILE_BYTES + 1))
    except OSError as error:
        raise PanelError(f"{path} cannot be opened: {error.strerror}. Check its name.") from None


def open_sources(sources: Sequence[Source], encoding: str | None = None) -> list[Grid]:
    """Among several files, a sheet is named after its file.

    `encoding`, one of `ENCODINGS`, overrules the guess for the text files that are not Unicode.
    """
    if encoding and encoding not in ENCODINGS:
        known = ", ".join(ENCODINGS)
        raise PanelError(f'The encoding "{encoding}" is not known. Choose one of {known}.')
    limits.check_bytes(sum(len(source.content) for source in sources))
    if len(sources) == 1:
        return _grids(sources[0], "", encoding)
    grids = []
    stems = distinct_names([PurePath(source.name).stem for source in sources])
    for source, stem in zip(sources, stems, strict=True):
        try:
            grids += _grids(source, stem, encoding)
        except PanelError as error:
            raise type(error)(f"{source.name}: {error}") from None
    limits.check_cells(sum(grid.codes.size for grid in grids))
    return grids


def _grids(source: Source, file: str, encoding: str | None) -> list[Grid]:
    zipped = is_workbook(source.content)
    with (
        open_workbook(source.content)
        if zipped
        else nullcontext([read_text(source.content, encoding or None)]) as sheets
    ):
        grids, cells = [], 0
        for number, sheet in enumerate(sheets):
            with progress.stage(number / len(sheets), (number + 1) / len(sheets)):
                with progress.stage(0, 0):
                    _survey(sheet)
                grids.append(to_grid(sheet, sheet.name))
            limits.check_cells(cells := cells + grids[-1].codes.size)
    if not file:
        return grids
    used = [grid for grid in grids if (grid.height or grid.unstored) and not grid.hidden]
    return [_in_file(grid, file, f"{file} {grid.name}" if used[1:] else file) for grid in used]


def _in_file(grid: Grid, file: str, name: str) -> Grid:
    """Under its new name. What is said of its cells then has to name the file too."""

    def moved(note: Note) -> Note:
        places = tuple(place._replace(sheet=name) for place in note.places)
        return replace(note, fact=f"{file}: {note.fact}", places=places) if places else note

    unstored = grid.unstored and f"{file}: {grid.unstored}"
    return replace(grid, name=name, notes=tuple(map(moved, grid.notes)), unstored=unstored)


def _survey(sheet: Sheet) -> None:
    """Refuse a large sheet by its two columns of labels, before the rest takes time and memory."""
    if sheet.distinct is None or sheet.hidden:
        return
    try:
        table = headed(to_grid(sheet, "", SURVEYED_ROWS), ReadingFlags())
    except PanelError:
        return
    meanings = [words.meaning(header) for header in table.header]
    named = {
        role: meanings.index(role) for role in ("assessor", "product") if meanings.count(role) == 1
    }
    # A single column of names that do not repeat may be a table's rows, which have their own limit.
    if len(named) == 2 or any(not is_unique(table.body.text[:, at]) for at in named.values()):
        counts = sheet.distinct([int(table.body.columns[at]) for at in named.values()])
        above = int(table.body.rows[0])  # the header, and whatever stands over it, was counted too
        found = {role: max(count - above, 1) for role, count in zip(named, counts, strict=True)}
        limits.check_study(found.get("assessor", 1), found.get("product", 1))
