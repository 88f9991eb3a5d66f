"""Make downloads as background jobs, and open saved studies."""

import json
from dataclasses import asdict, dataclass, replace
from typing import Any

from analysis.errors import PanelError
from analysis.export.files import (
    FIGURE_FORMATS,
    REPORT_FORMATS,
    figure_file,
    report_file,
    table_file,
)
from analysis.panel import Panel
from analysis.reading import reread
from analysis.reading.formats.sheet import Source
from analysis.report.outline import Work
from analysis.study.saved import EXTENSION, Origin, Saved, dumped, loaded, panel_record
from analysis.study.settings import Settings
from components.server.errors import ExpiredError
from components.server.jobs.scheduler import Job
from components.server.stores.cache import content_key
from components.server.stores.uploads import UploadStore
from components.server.studies import OpenStudy, Request, Studies

MOST_PINS = 100


@dataclass(frozen=True)
class Download:
    """A report, or else one view or one table."""

    extension: str
    view: str = ""
    table: str = ""
    size: tuple[int, int] = (0, 0)

    def __post_init__(self) -> None:
        known = FIGURE_FORMATS if self.view or self.table else REPORT_FORMATS
        if self.extension not in known:
            raise PanelError("There is no such format.")


def export_job(
    studies: Studies, study: OpenStudy, settings: Settings, order: Download
) -> Job[bytes]:
    request, study = study.request, replace(study, waiting=True)
    if len(settings.get("pins") or ()) > MOST_PINS:
        raise PanelError(f"A report can have {MOST_PINS} pinned figures. Unpin some.")

    def compute() -> bytes:
        work = Work(study, settings, _origin(studies.uploads, request, settings))
        if order.view:
            return figure_file(work, order.view, order.size, order.extension)
        if order.table:
            return table_file(work, order.table)
        report = {key: value for key, value in work.report.items() if key != "template"}
        return report_file(replace(work, settings={**settings, "report": report}), order.extension)

    def task() -> dict[str, Any]:
        return {
            "key": key,
            "request": asdict(request),
            "settings": settings,
            "order": asdict(order),
        }

    key = content_key(study.key, settings, asdict(order))
    return Job(key, compute, "report", task, study.upload.exists, not (order.view or order.table))


def restored(uploads: UploadStore, saved: Saved) -> dict[str, str]:
    """Store a saved study's files, and return their tokens by role.

    The panel that was saved counts. Its original files take over only if they still read the same.
    """
    Work.of(saved)
    files = dict(saved.origin.files)
    if not _reads_the_same(saved):
        whole = Source(saved.origin.title + EXTENSION, dumped(saved))
        files = {"data": [whole]} | {role: files[role] for role in files.keys() & {"template"}}
    return {role: uploads.add(sources) for role, sources in files.items()}


def _reads_the_same(saved: Saved) -> bool:
    def content(panel: Panel) -> object:
        return json.loads(panel_record(replace(panel, remarks=(), ignored=())))

    try:
        return "data" in saved.origin.files and content(reread(saved.origin)) == content(
            saved.panel
        )
    except PanelError:
        return False


def _origin(uploads: UploadStore, request: Request, settings: Settings) -> Origin:
    tokens = {
        "data": request.token,
        "products": request.products_file,
        "liking": request.liking_file,
    }
    files = {role: uploads.get(token).sources() for role, token in tokens.items() if token}
    saved = loaded(files["data"])
    origin = (
        saved.origin if saved else Origin(uploads.get(request.token).stem, files, request.choices)
    )
    files = {role: list(own) for role, own in origin.files.items() if role != "template"}
    if token := (settings.get("report") or {}).get("template"):
        try:
            files["template"] = uploads.get(token).sources()
        except ExpiredError:
            raise PanelError("The template has expired. Add it again, or remove it.") from None
    return replace(origin, files=files)
