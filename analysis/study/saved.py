"""The .panelmap file: a zip of JSON and the original files. docs/reports.md gives the format."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import PanelError
from analysis.panel import Extras, Panel
from analysis.panel.course import LEVELS, TASKS, Course
from analysis.panel.kinds import KINDS
from analysis.panel.questions import TYPES, Question
from analysis.reading import limits
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.sheet import Source
from analysis.reading.interpret import Reading
from analysis.reading.origin import Origin
from analysis.study.model import Study
from analysis.study.settings import Settings
from analysis.study.stored_notes import note_record, stored_notes
from analysis.study.stored_questions import questions_of_format_1
from analysis.study.stored_settings import settings_of_format_1

FORMAT, EXTENSION = 2, ".panelmap"
INDEX, PANEL = "panelmap.json", "panel.json"
FILE_ROLES = ("data", "products", "liking", "template")
LABELS = ("products", "assessors", "attributes", "levels", "sessions", "ignored")
TABLES = ("products", "assessors", "servings", "liking")
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, LookupError)
SHAPELESS = (TypeError, AttributeError, ArithmeticError)
DAMAGED = "This saved study is damaged. Save it again from the page, or open the original data."


def opened(origin: Origin) -> Study:
    """The saved study, if that is what the file is, or else a new one."""
    if not (saved := loaded(origin.files.get("data", ()))):
        return Study(origin.read(), origin=origin)
    if origin.flags not in (ReadingFlags(), ReadingFlags(gaps="estimate")) or len(origin.files) > 1:
        raise PanelError("A saved study keeps how it was read. Leave the reading flags out.")
    return saved


def reading_of(origin: Origin) -> Reading:
    """A saved study was read once and for all."""
    saved = any(map(is_saved, origin.files.get("data", ())))
    return Reading(opened(origin).whole) if saved else origin.reading()


def is_saved(source: Source) -> bool:
    return source.name.lower().endswith(EXTENSION) or INDEX.encode() in source.content[:64]


def dumped(study: Study) -> bytes:
    origin = study.origin
    index = {
        "format": FORMAT,
        "title": origin.title,
        "files": {role: [file.name for file in files] for role, files in origin.files.items()},
        "reading": asdict(origin.flags),
        "settings": dict(study.settings.stored),
    }
    parts = {INDEX: json.dumps(index, indent=1).encode(), PANEL: panel_record(study.whole).encode()}
    for role, files in origin.files.items():
        parts |= {f"{role}/{at}": file.content for at, file in enumerate(files)}
    return zipped(parts)


def zipped(parts: Mapping[str, bytes]) -> bytes:
    """Without dates, so that the same content gives the same bytes."""
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def loaded(sources: Sequence[Source]) -> Study | None:
    """The saved study, if that is what these files are."""
    if not any(map(is_saved, sources)):
        return None
    if sources[1:]:
        raise PanelError("A saved study holds its own data. Open it by itself.")
    with _or_damaged(), zipfile.ZipFile(io.BytesIO(sources[0].content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        limits.check_bytes(size, limits.UNZIPPED_BYTES, "MB when unzipped")
        return _unpacked(archive)


def checked(study: Study) -> Study:
    """Raises PanelError for settings that the page could not have written."""
    with _or_damaged():
        settings, report = study.settings, study.settings.part("report")
        for own in (settings, *(pinned for _, pinned in settings.pins.values())):
            _ = own.analysis, own.display(), own.edits
        _ = study.tabs, study.title
        _ = list(report.get("order") or ()), {**(report.get("shown") or {})}, settings.rewritten
    return study


def panel_record(panel: Panel) -> str:
    extras = {name: _table_record(getattr(panel.extras, name)) for name in TABLES}
    course = panel.extras.course
    record = {
        "kind": panel.kind,
        **{name: getattr(panel, name) for name in LABELS},
        "remarks": list(map(str, panel.remarks)),
        "notes": list(map(note_record, panel.remarks)),
        "columns": panel.columns.tolist(),
        "edges": panel.edges.tolist(),
        "scores": np.where(np.isnan(panel.scores), np.array(None), panel.scores).tolist(),
        "missing": int(panel.missing),
        "questions": list(map(asdict, panel.questions)),
        "unnamed": panel.unnamed,
        "of_blocks": panel.of_blocks,
        "course": course and {**vars(course), "spells": _table_record(course.spells)},
        "extras": extras | {"group": panel.extras.group, "order": panel.extras.order},
    }
    return json.dumps(record, allow_nan=False, separators=(",", ":"))


@contextmanager
def _or_damaged() -> Iterator[None]:
    try:
        yield
    except PanelError:
        raise
    except (*DAMAGE, *SHAPELESS):
        raise PanelError(DAMAGED) from None


def _unpacked(archive: zipfile.ZipFile) -> Study:
    index = json.loads(archive.read(INDEX))
    if index["format"] > FORMAT:
        raise PanelError(
            f"This study was saved by a newer Panelmap (format {index['format']}; this one reads "
            f"up to {FORMAT}). Update Panelmap to open it."
        )
    files = {
        role: [Source(str(name), archive.read(f"{role}/{at}")) for at, name in enumerate(names)]
        for role, names in index["files"].items()
        if role in FILE_ROLES
    }
    origin = Origin(str(index["title"]), files, ReadingFlags(**index["reading"]))
    record = json.loads(archive.read(PANEL))
    panel, settings = _panel(record), dict(index["settings"])
    if index["format"] == 1:
        settings = settings_of_format_1(settings)
        panel = replace(panel, questions=questions_of_format_1(panel))
    else:
        questions = tuple(map(_question, record["questions"]))
        panel = replace(panel, questions=questions, unnamed=bool(record["unnamed"]))
        panel = replace(panel, of_blocks=bool(record.get("of_blocks")))
    return Study(panel, Settings(settings), origin)


def _question(record: dict[str, Any]) -> Question:
    low, high = (None if record[end] is None else float(record[end]) for end in ("low", "high"))
    points = tuple((str(text), float(number)) for text, number in record["points"])
    if record["type"] not in TYPES:
        raise PanelError(DAMAGED)
    zero = bool(record["blank_is_zero"])
    levels = tuple(map(str, record.get("levels", ())))
    return Question(str(record["name"]), record["type"], low, high, points, zero, levels)


def _panel(record: dict[str, Any]) -> Panel:
    labels: dict[str, Any] = {name: tuple(map(str, record[name])) for name in LABELS}
    tables: dict[str, Any] = {name: _table(record["extras"][name]) for name in TABLES}
    panel = Panel(
        record["kind"],
        columns=np.array(record["columns"], dtype=int),
        edges=np.array(record["edges"], dtype=int),
        scores=np.array(record["scores"], dtype=float),
        missing=int(record["missing"]),
        extras=Extras(
            **tables,
            group=record["extras"]["group"],
            order=record["extras"].get("order"),
            course=_course(record.get("course")),
        ),
        remarks=stored_notes(list(map(str, record["remarks"])), record.get("notes")),
        **labels,
    )
    given = panel.scores[~np.isnan(panel.scores)]
    sound = (
        panel.kind in KINDS
        and panel.scores.shape[1:] == (len(set(panel.products)), len(panel.columns))
        and len(panel.edges) == len(set(panel.assessors)) + 1
        and (panel.edges[0], panel.edges[-1]) == (0, len(panel.columns))
        and (np.diff(panel.edges) > 0).all()
        and set(panel.columns.tolist()) == set(range(len(panel.attributes)))
        and len(panel.sessions) in (0, len(panel.scores))
        and np.isfinite(given).all()
        and (not panel.rules.has_levels or np.isin(given, range(len(panel.levels))).all())
    )
    if not sound:
        raise PanelError(DAMAGED)
    single = not panel.rules.has_assessors
    limits.check_study(len(panel.assessors), len(panel.products), single_table=single)
    return panel


def _course(record: dict[str, Any] | None) -> Course | None:
    if record is None:
        return None
    spells, moments = _table(record["spells"]), np.array(record["moments"], dtype=float)
    if spells is None:
        raise PanelError(DAMAGED)
    start, stop, level = spells[["start", "stop", "level"]].to_numpy(float).T
    sound = (
        tuple(spells.index.names) == LEVELS
        and np.isfinite([*start, *level, moments[0], moments[-1]]).all()
        and not (stop < start).any()
        and (np.diff(moments) > 0).all()
        and record["task"] in TASKS
    )
    if not sound:
        raise PanelError(DAMAGED)
    return Course(spells, tuple(moments.tolist()), record["task"], str(record["unit"]))


def _table_record(table: pd.DataFrame | None) -> dict[str, Any] | None:
    if table is None:
        return None
    levels = [table.index.get_level_values(level).tolist() for level in range(table.index.nlevels)]
    columns = {
        str(name): [None if pd.isna(cell) else cell for cell in column.tolist()]
        for name, column in table.items()
    }
    numeric = list(map(str, table.select_dtypes("number")))
    return {
        "names": list(table.index.names),
        "index": levels,
        "columns": columns,
        "numeric": numeric,
    }


def _table(record: dict[str, Any] | None) -> pd.DataFrame | None:
    if record is None:
        return None
    rows = pd.MultiIndex.from_arrays(record["index"], names=record["names"])
    table = pd.DataFrame(record["columns"], rows if rows.nlevels > 1 else rows.get_level_values(0))
    return table.astype(dict.fromkeys(record["numeric"], float))
