"""Make downloads as background jobs, and open saved studies."""

import json
from dataclasses import asdict, dataclass, replace

from analysis.errors import PanelError
from analysis.export.files import (
    FIGURE_FORMATS,
    REPORT_FORMATS,
    figure_file,
    report_file,
    table_file,
)
from analysis.methods.products.penalties import just_about_right
from analysis.panel import Panel
from analysis.reading.formats.sheet import Source
from analysis.reading.origin import Origin
from analysis.study.model import Study
from analysis.study.saved import EXTENSION, checked, dumped, loaded, panel_record
from components.server.errors import ExpiredError
from components.server.jobs.scheduler import Job
from components.server.page_state import PageState, flags_of, settings_of, tokens_of
from components.server.stores.cache import content_key
from components.server.stores.uploads import UploadStore
from components.server.studies import Studies

MOST_PINS = 100


@dataclass(frozen=True)
class Download:
    """A report, or else one view or one table."""

    extension: str
    view: str = ""
    table: str = ""
    size: tuple[int, int] = (0, 0)
    feedback: bool = False  # the assessors' sheets, in place of the report

    def __post_init__(self) -> None:
        known = FIGURE_FORMATS if self.view or self.table else REPORT_FORMATS
        if self.extension not in known:
            raise PanelError("There is no such format.")


def export_job(studies: Studies, state: PageState, download: Download) -> Job[bytes]:
    reading, settings = studies.reading_job(state), settings_of(state)
    if len(settings.part("pins")) > MOST_PINS:
        raise PanelError(f"A report can have {MOST_PINS} pinned figures. Unpin some.")

    def compute() -> bytes:
        study = replace(studies.open(state, waiting=True), origin=_origin(studies, state))
        if study.unanswered and download.extension != EXTENSION:
            raise PanelError("Answer the questions on the page first. The results depend on them.")
        if download.view:
            return figure_file(study, download.view, download.size, download.extension)
        if download.table:
            return table_file(study, download.table)
        report = {key: own for key, own in settings.part("report").items() if key != "template"}
        return report_file(
            study.changed(report=report), download.extension, feedback=download.feedback
        )

    key = content_key(reading.key, settings.stored, asdict(download))
    task = {"state": state, "download": asdict(download)}
    whole = not (download.view or download.table)
    return Job(key, compute, "report", task, reading.alive, whole)


def restored(uploads: UploadStore, saved: Study) -> dict[str, str]:
    """Store a saved study's files, and return their tokens by role.

    The panel that was saved counts. Its original files take over only if they still read the same.
    """
    files = dict(checked(saved).origin.files)
    if not _reads_the_same(saved):
        whole = Source(saved.origin.title + EXTENSION, dumped(saved))
        files = {"data": [whole]} | {role: files[role] for role in files.keys() & {"template"}}
    return {role: uploads.add(sources) for role, sources in files.items()}


def _reads_the_same(saved: Study) -> bool:
    def content(panel: Panel) -> object:
        """Format 1 knew no questions, and kept fewer of the other answers."""
        scales = just_about_right(panel).sort_index().sort_index(axis=1).to_csv()
        words = panel.extras.servings if panel.rules.rounds else None
        extras = replace(panel.extras, servings=words, order=None)
        own = replace(panel, remarks=(), ignored=(), questions=(), extras=extras)
        return json.loads(panel_record(own)), scales

    try:
        return "data" in saved.origin.files and content(saved.origin.read()) == content(saved.whole)
    except PanelError:
        return False


def _origin(studies: Studies, state: PageState) -> Origin:
    uploads = studies.uploads
    files = {role: uploads.get(token).sources() for role, token in tokens_of(state).items()}
    saved = loaded(files["data"])
    origin = saved.origin if saved else Origin(studies.upload(state).stem, files, flags_of(state))
    files = {role: list(own) for role, own in origin.files.items() if role != "template"}
    if token := settings_of(state).part("report").get("template"):
        try:
            files["template"] = uploads.get(token).sources()
        except ExpiredError:
            raise PanelError("The template has expired. Add it again, or remove it.") from None
    return replace(origin, files=files)
