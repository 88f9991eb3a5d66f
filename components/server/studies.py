"""From what the page asks for to cached panels and results."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from analysis import progress
from analysis.figures.view import Source
from analysis.panel import Panel
from analysis.reading.files import open_sources
from analysis.reading.grid import Grid
from analysis.reading.interpret import Reading, interpret
from analysis.reading.plan import Choices
from analysis.reading.saved import loaded
from analysis.study import Effort, Setup, Study
from components.server import warmup
from components.server.cache import content_key
from components.server.jobs import WAIT, Jobs, PendingError
from components.server.uploads import Upload, UploadStore


@dataclass(frozen=True)
class Request:
    """Everything on the page that changes a number."""

    token: str | None = None
    choices: Choices = field(default_factory=Choices)
    products_file: str | None = None  # tokens of further uploads
    liking_file: str | None = None
    setup: Setup = field(default_factory=Setup)
    stopped: bool = False  # look results up, but start no work
    refining: bool = False  # the part is on screen already, and waits for its tests


@dataclass(frozen=True)
class Studies:
    uploads: UploadStore
    jobs: Jobs

    def open(self, request: Request) -> "OpenStudy":
        """Raises PendingError while the file is being read, and PanelError if it cannot be."""
        panel, upload = self.reading(request).result(), self.uploads.get(request.token)
        return OpenStudy(panel, request.setup, self.jobs, request, upload, self._key(request))

    def reading(self, request: Request) -> Reading:
        def compute() -> Reading:
            upload = self.uploads.get(request.token)
            if upload.is_saved_study and (saved := loaded(upload.sources())):
                return Reading(saved.panel, None, (), (), "", None, None)
            main, products, liking = (self._grids(u) if u else None for u in self._uploads(request))
            return interpret(main or [], request.choices, products=products, liking=liking)

        return self.jobs.fetch(self._key(request), compute, "quick")

    def _uploads(self, request: Request) -> list[Upload | None]:
        extras = (request.products_file, request.liking_file)
        return [
            self.uploads.get(request.token),
            *(self.uploads.get(t) if t else None for t in extras),
        ]

    def _key(self, request: Request) -> str:
        return content_key(
            [u and u.digest for u in self._uploads(request)], asdict(request.choices)
        )

    def _grids(self, upload: Upload) -> list[Grid]:
        """Kept apart from the reading, so that changing a column's role parses no file again."""
        key = content_key("grids", upload.digest)
        if (grids := self.jobs.cache.get(key)) is None:
            self.jobs.cache.set(key, grids := open_sources(upload.sources()))
        return grids


@dataclass(frozen=True, eq=False)
class OpenStudy(Study):
    """A study on the server. Its results raise PendingError until they are ready."""

    jobs: Jobs
    request: Request
    upload: Upload
    key: str
    hurried: bool = False  # do without the tests while they are not there
    waiting: bool = False  # in a job of its own, which may wait for the results that it needs
    lacking: set[str] = field(default_factory=set)  # the sources that were done without

    def of(self, panel: Panel, setup: Setup, variant: str) -> "OpenStudy":
        return replace(self, panel=panel, setup=setup, key=content_key(self.key, variant))

    def source(self, name: Source) -> Any:
        """A first request is drawn without the tests; only the next, `refining`, starts them."""
        if not self.hurried or name not in ("tests", "segments"):
            return super().source(name)
        try:
            return Study.source(replace(self, request=replace(self.request, stopped=True)), name)
        except PendingError:
            self.lacking.add(name)
        return self.segments(tested=False) if name == "segments" else None

    def _kept(self, key: list[object], compute: Callable[[], Any], effort: Effort) -> Any:
        def work() -> Any:
            if effort == "sparse":
                warmup.wait()
            return compute()

        # While a card waits for its tests it cannot follow the slider, so it does not wait long.
        wait = 0.03 if self.request.refining else WAIT
        start, name = not self.request.stopped, content_key(self.key, key)
        while self.waiting:
            try:
                return self.jobs.fetch(name, work, effort)
            except PendingError as pending:
                progress.report(pending.fraction)
        return self.jobs.fetch(name, work, effort, start=start, wait=wait)
