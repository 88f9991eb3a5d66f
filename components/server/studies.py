"""From a page's state to a study whose panel and results come from the cache."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from analysis.errors import PanelError
from analysis.methods.frame.method import Result
from analysis.panel import Panel
from analysis.reading.files import open_sources
from analysis.reading.formats.grid import Grid
from analysis.reading.interpret import Reading, interpret
from analysis.reading.origin import Origin
from analysis.study.model import Study
from analysis.study.runner import MethodCall, Runner
from analysis.study.saved import loaded
from components.server.errors import PendingError
from components.server.jobs import warmup
from components.server.jobs.scheduler import WAIT, Job, Jobs
from components.server.page_state import PageState, flags_of, settings_of, tokens_of
from components.server.stores.cache import content_key
from components.server.stores.uploads import Upload, UploadStore

HEAVY = 50_000_000  # scores × draws; about two seconds


@dataclass(frozen=True)
class Studies:
    uploads: UploadStore
    jobs: Jobs

    def open(
        self, state: PageState, *, hurried: bool = False, waiting: bool = False, wait: float = WAIT
    ) -> Study:
        """Raises PendingError while the file is being read, and PanelError if it cannot be.

        So do its results, unless it is `waiting`.
        """
        job, origin = self.reading_job(state), Origin(self.upload(state).stem)
        panel = (self.jobs.now if waiting else self.jobs.fetch)(job).result()
        runner = CachedRunner(self, state, job, hurried, waiting, wait)
        return Study(panel, settings_of(state), origin, runner)

    def begin(self, state: PageState) -> None:
        """While the browser is still building the overview, start on the work that it will need."""
        with suppress(PendingError, PanelError):
            study = self.open(state, wait=0)
            first = study.tabs.get("Overview", ())
            work = [study.classical] * ("map" in first)
            work += [study.untested_segments] * ("dendrogram" in first)
            for start in work + [study.performance] * ("adjusted_means" in study.views):
                with suppress(PendingError):
                    start()

    def upload(self, state: PageState) -> Upload:
        return self.uploads.get(state.get("token"))

    def reading(self, state: PageState) -> Reading:
        return self.jobs.fetch(self.reading_job(state))

    def reading_job(self, state: PageState) -> Job[Reading]:
        files = {role: self.uploads.get(token) for role, token in tokens_of(state).items()}
        main, flags = files.pop("data"), flags_of(state)

        def compute() -> Reading:
            if main.is_saved_study and (saved := loaded(main.sources())):
                return Reading(saved.whole)
            added = {role: self._grids(upload, flags.encoding) for role, upload in files.items()}
            return interpret(self._grids(main, flags.encoding), flags, **added)

        key = content_key(main.digest, {r: own.digest for r, own in files.items()}, asdict(flags))
        return Job(key, compute, task={"state": state}, alive=main.exists)

    def _grids(self, upload: Upload, encoding: str | None) -> list[Grid]:
        """Kept apart from the reading, so that changing a column's role parses no file again."""
        key = content_key(upload.digest, "grids", encoding)
        return self.jobs.now(
            Job(key, lambda: open_sources(upload.sources(), encoding), alive=upload.exists)
        )


@dataclass
class CachedRunner(Runner):
    """Runs methods as jobs. In a state that is `stopped` it looks results up, but starts none."""

    studies: Studies
    state: PageState
    reading: Job[Reading]
    hurried: bool = False  # do without the tests while they are not there
    waiting: bool = False  # in a job of its own, which computes whatever it needs
    wait: float = WAIT  # seconds for each result

    def run(self, call: MethodCall, panel: Panel) -> Any:
        jobs, job = self.studies.jobs, self.job(call, panel)
        if self.waiting:
            return jobs.now(job)
        # While a card waits for its tests it cannot follow the slider, so it does not wait long.
        wait = 0.03 if self.state.get("refining") else self.wait
        try:
            return jobs.fetch(job, start=not self.state.get("stopped"), wait=wait)
        except PendingError as pending:
            pending.brief = job.effort == "quick"
            raise

    def if_ready(self, call: MethodCall, panel: Panel) -> Result | None:
        """A first request is drawn without the tests; only the next, `refining`, starts them."""
        if not self.hurried:
            return self.run(call, panel)
        try:
            return self.studies.jobs.fetch(self.job(call, panel), start=False)
        except PendingError:
            self.lacking = True
            return None

    def derived(self, how: str) -> Runner:
        key = content_key(self.reading.key, how)
        return replace(self, reading=replace(self.reading, key=key))

    def job(self, call: MethodCall, panel: Panel) -> Job[Any]:
        options, effort = call.resolved(panel), call.effort(panel)
        for name, most in self.studies.uploads.config.caps.items():
            if isinstance(asked := options.get(name), int) and asked > most:
                raise PanelError(f"This server allows at most {most:,} {name}, not {asked:,}.")

        def compute() -> Any:
            if effort == "sparse":
                warmup.wait()
            return call.run(panel)

        key = content_key(self.reading.key, call.identity(panel))
        task = {"state": self.state, "call": vars(call)}
        draws = int(str(options["resamples"])) if effort == "resampling" else 0
        heavy = panel.scores.size * draws > HEAVY
        return Job(key, compute, effort, task, self.reading.alive, heavy)
