"""From what the page asks for to cached panels and results."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from analysis.errors import listing
from analysis.export.tables import file_stem
from analysis.figures.view import Source
from analysis.figures.views import VIEWS, tabs
from analysis.methods.clustatis import CLUSTATIS
from analysis.methods.method import Method, Result
from analysis.methods.registry import find_method
from analysis.methods.run import Sweep, analyze, resolve, sweep
from analysis.panel import Panel
from analysis.reading.files import open_sources
from analysis.reading.grid import Grid
from analysis.reading.interpret import Reading, interpret
from analysis.reading.plan import Choices
from components.server import warmup
from components.server.cache import content_key
from components.server.jobs import Jobs
from components.server.uploads import Upload, UploadStore

RESAMPLES = 100
Options = Mapping[str, object]


@dataclass(frozen=True)
class Request:
    """Everything on the page that changes a number."""

    token: str | None = None
    choices: Choices = field(default_factory=Choices)
    products_file: str | None = None  # tokens of further uploads
    liking_file: str | None = None
    without_assessors: tuple[str, ...] = ()
    without_products: tuple[str, ...] = ()
    method: str | None = None
    options: Mapping[str, Options] = field(default_factory=dict)  # by method
    sparsity: float = 0.0
    row_sparsity: float | str = 0.0
    stopped: bool = False  # look results up, but start no work


@dataclass(frozen=True)
class Studies:
    uploads: UploadStore
    jobs: Jobs

    def open(self, request: Request) -> "Study":
        """Raises PendingError while the file is being read, and PanelError if it cannot be."""
        panel, upload = self.reading(request).result(), self.uploads.get(request.token)
        return Study(self.jobs, request, upload, self._key(request), panel)

    def reading(self, request: Request) -> Reading:
        def compute() -> Reading:
            main, products, liking = (self._grids(u) if u else None for u in self._uploads(request))
            return interpret(main or [], request.choices, products=products, liking=liking)

        return self.jobs.fetch(self._key(request), compute, slow=False)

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


@dataclass(frozen=True)
class Study:
    """An open study. Its results raise PendingError until they are ready."""

    jobs: Jobs
    request: Request
    upload: Upload
    key: str
    panel: Panel  # with nobody left out

    @property
    def method(self) -> Method:
        return find_method(self.request.method, self.panel)

    @property
    def views(self) -> set[str]:
        return {name for names in tabs(self.method, self.panel.kind).values() for name in names}

    @property
    def has_segments(self) -> bool:
        return any("segments" in VIEWS[name].sources for name in self.views)

    @property
    def left_out(self) -> str:
        names = [*self.request.without_assessors, *self.request.without_products]
        return f"Without {listing(names, 5)}" if names else ""

    def file_stem(self, subject: str) -> str:
        study = self.upload.names[0].rsplit(".", 1)[0][:40]
        return file_stem(f"{study}-{self.method.name}-{subject}")

    def options(self, method: Method) -> Options:
        chosen = self.request.options.get(method.name, {})
        if any(option.name == "row_sparsity" for option in method.options):
            chosen = {**chosen, "row_sparsity": self.request.row_sparsity}
        if isinstance(placed := chosen.get("supplementary_rows"), list):
            gone = self.request.without_products
            chosen = {**chosen, "supplementary_rows": [name for name in placed if name not in gone]}
        people = max(len(self.panel.assessors) - len(self.request.without_assessors), 1)
        # Leaving someone out can make a number of groups impossible that was possible before.
        counts = {name: chosen.get(name) for name in ("clusters", "subspaces")}
        return {**chosen, **{n: min(c, people) for n, c in counts.items() if isinstance(c, int)}}

    def source(self, name: Source) -> Result | Sweep:
        return getattr(self, name)()

    def result(self) -> Result:
        sparse = self.method.sparse and any(self._sparsities().values())
        return self.sweep().at(self.request.sparsity) if sparse else self.classical()

    def classical(self) -> Result:
        plain = dict.fromkeys(self._sparsities(), 0) if self.method.sparse else {}
        return self._fetch(analyze, self.method, {**self.options(self.method), **plain})

    def validated(self, resamples: int = 0) -> Result:
        """The map on screen, with the checks that are too slow for every step of the slider."""
        used = self.result().options
        fixed = {name: used[name] for name in (*self._sparsities(), "dimensions")}
        if not any(self._sparsities().values()):
            return self.classical()
        options = {**self.options(self.method), **fixed, "resamples": resamples}
        return self._fetch(analyze, self.method, options)

    def resampled(self) -> Result:
        return self.validated(RESAMPLES)

    def _sparsities(self) -> dict[str, object]:
        rows = self.options(self.method).get("row_sparsity")
        return {"sparsity": self.request.sparsity} | (
            {} if rows is None else {"row_sparsity": rows}
        )

    def sweep(self) -> Sweep:
        return self._fetch(sweep, self.method, self.options(self.method))

    def segments(self) -> Result:
        """CLUSTATIS of the tables as the chosen method prepares them, so tree and RV agree."""
        own = resolve(self.method, self.panel.kind, self.options(self.method))[0]
        tree = self.method.tree if self.panel.kind == "profile" else {}
        shared: Options = {
            name: own[name] for name in ("scale", "squared", "double_center") if name in own
        }
        return self._fetch(analyze, CLUSTATIS, {**self.options(CLUSTATIS), **shared, **tree})

    def _fetch(self, run: Any, method: Method, options: Options) -> Any:
        request = self.request
        settings = resolve(method, self.panel.kind, options)[0]
        left_out = sorted(request.without_assessors), sorted(request.without_products)
        sparse = run is sweep or any(map(settings.get, ("sparsity", "row_sparsity", "subspaces")))

        def compute() -> Any:
            if sparse:
                warmup.wait()
            panel = self.panel.without(assessors=left_out[0], products=left_out[1])
            return run(panel, method.name, **options)

        key = content_key(self.key, left_out, run.__name__, method.name, settings)
        return self.jobs.fetch(key, compute, slow=sparse, start=not request.stopped)
