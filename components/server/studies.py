"""From what the page asks for to cached panels and results."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from analysis.errors import PanelError
from analysis.panel import Panel
from analysis.reading.files import open_sources
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.interpret import Reading, interpret
from analysis.study.model import Setup, Study
from analysis.study.runner import Recipe
from analysis.study.saved import loaded
from analysis.views.frame.view import Source
from components.server.errors import PendingError
from components.server.jobs import warmup
from components.server.jobs.scheduler import WAIT, Job, Jobs
from components.server.stores.cache import content_key
from components.server.stores.uploads import Upload, UploadStore

HEAVY = 50_000_000  # scores × draws; about two seconds


@dataclass(frozen=True)
class Request:
    """Everything on the page that changes a number."""

    token: str | None = None
    choices: ReadingFlags = field(default_factory=ReadingFlags)
    products_file: str | None = None  # tokens of further uploads
    liking_file: str | None = None
    setup: Setup = field(default_factory=Setup)
    stopped: bool = False  # look results up, but start no work
    refining: bool = False  # the part is on screen already, and waits for its tests

    @classmethod
    def of(cls, record: dict[str, Any]) -> "Request":
        """From `asdict`, by way of JSON."""
        setup: Any = {k: tuple(v) if isinstance(v, list) else v for k, v in record["setup"].items()}
        return replace(
            cls(**record), choices=ReadingFlags(**record["choices"]), setup=Setup(**setup)
        )


@dataclass(frozen=True)
class Studies:
    uploads: UploadStore
    jobs: Jobs

    def open(self, request: Request, *, waiting: bool = False) -> "OpenStudy":
        """Raises PendingError while the file is being read, and PanelError if it cannot be."""
        job, upload = self._reading(request)
        panel = (self.jobs.now if waiting else self.jobs.fetch)(job).result()
        return OpenStudy(panel, request.setup, self, request, upload, job.key, waiting=waiting)

    def reading(self, request: Request) -> Reading:
        return self.jobs.fetch(self._reading(request)[0])

    def _reading(self, request: Request) -> tuple[Job[Reading], Upload]:
        main, extras = self.uploads.get(request.token), (request.products_file, request.liking_file)
        others = [self.uploads.get(token) if token else None for token in extras]

        def compute() -> Reading:
            if main.is_saved_study and (saved := loaded(main.sources())):
                return Reading(saved.panel, None, (), (), "", None, None)
            products, liking = (self._grids(upload) if upload else None for upload in others)
            return interpret(self._grids(main), request.choices, products=products, liking=liking)

        key = content_key(main.digest, [u and u.digest for u in others], asdict(request.choices))
        return Job(key, compute, alive=main.exists), main

    def _grids(self, upload: Upload) -> list[Grid]:
        """Kept apart from the reading, so that changing a column's role parses no file again."""
        key = content_key(upload.digest, "grids")
        return self.jobs.now(Job(key, lambda: open_sources(upload.sources()), alive=upload.exists))


@dataclass(frozen=True, eq=False)
class OpenStudy(Study):
    """A study on the server. Its results raise PendingError until they are ready."""

    studies: Studies
    request: Request
    upload: Upload
    key: str
    hurried: bool = False  # do without the tests while they are not there
    waiting: bool = False  # in a job of its own, which computes whatever it needs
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

    def job(self, recipe: Recipe) -> Job[Any]:
        settings, effort = recipe.settings(self.panel), recipe.effort(self.panel)
        for name, most in self.studies.uploads.config.caps.items():
            if isinstance(asked := settings.get(name), int) and asked > most:
                raise PanelError(f"This server allows at most {most:,} {name}, not {asked:,}.")

        def compute() -> Any:
            if effort == "sparse":
                warmup.wait()
            return recipe.follow(self.panel)

        def task() -> dict[str, Any]:
            return {"key": key, "request": asdict(self.request), "recipe": asdict(recipe)}

        key = content_key(self.key, recipe.identity(self.panel))
        heavy = (
            effort == "resampling"
            and self.panel.scores.size * int(str(settings["resamples"])) > HEAVY
        )
        return Job(
            key, compute, effort, None if effort == "quick" else task, self.upload.exists, heavy
        )

    def _kept(self, recipe: Recipe) -> Any:
        if self.waiting:
            return self.studies.jobs.now(self.job(recipe))
        # While a card waits for its tests it cannot follow the slider, so it does not wait long.
        wait = 0.03 if self.request.refining else WAIT
        return self.studies.jobs.fetch(self.job(recipe), start=not self.request.stopped, wait=wait)
