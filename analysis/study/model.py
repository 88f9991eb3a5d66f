"""A panel with the analyst's choices, and every result that follows from them.

The page and the reports both draw from this, so they cannot disagree.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.core.sparsity import STEPS
from analysis.methods.frame.method import Method, Result
from analysis.methods.frame.options import RESAMPLES
from analysis.methods.products.performance import PERFORMANCE
from analysis.methods.products.preference import PREFERENCE_MAP
from analysis.methods.registry import METHODS, find_method
from analysis.methods.run import Sweep, resolve
from analysis.methods.steps.facts import assessor_traits
from analysis.methods.steps.preparation import NORMALISATIONS, SUPPLEMENTARY
from analysis.panel import Panel
from analysis.study.runner import Recipe
from analysis.views.frame.view import Source
from analysis.views.registry import VIEWS
from analysis.views.tabs import tabs
from analysis.wording import listing

DRAWS, REFITS = 1000, 100
Options = Mapping[str, object]
PREPARING = ("scale", "squared", "double_center", *(option.name for option in NORMALISATIONS))


@dataclass(frozen=True)
class Setup:
    """Every choice that changes a number, once the file is read."""

    without_assessors: tuple[str, ...] = ()
    without_products: tuple[str, ...] = ()
    method: str | None = None
    options: Mapping[str, Options] = field(default_factory=dict)  # by method
    sparsity: float = 0.0
    row_sparsity: float | str = 0.0


@dataclass(frozen=True, eq=False)
class Study:
    panel: Panel  # with nobody left out
    setup: Setup
    _results: dict[str, Any] = field(default_factory=dict, kw_only=True, repr=False)

    @cached_property
    def method(self) -> Method:
        return find_method(self.setup.method, self.panel)

    @property
    def clusterer(self) -> Method:
        return METHODS[self.method.clusterer]

    @cached_property
    def tabs(self) -> dict[str, list[str]]:
        return tabs(self.method, self.panel)

    @property
    def views(self) -> set[str]:
        return {name for names in self.tabs.values() for name in names}

    @property
    def sources(self) -> set[Source]:
        return {source for name in self.views for source in VIEWS[name].sources}

    @property
    def has_segments(self) -> bool:
        return "segments" in self.sources

    @property
    def draws(self) -> int:
        asked = self.setup.options.get(self.method.name, {}).get("resamples", 0)
        return int(str(RESAMPLES.parse(asked))) or DRAWS

    @property
    def left_out(self) -> str:
        names = [*self.setup.without_assessors, *self.setup.without_products]
        return f"Without {listing(names, 5)}" if names else ""

    def of(self, panel: Panel, setup: Setup, _variant: str) -> "Study":
        """The like study of a panel that is derived from this one, in the named way."""
        return replace(self, panel=panel, setup=setup, _results={})

    def options(self, method: Method) -> Options:
        """As chosen, but for what leaving someone out has made impossible."""
        chosen = dict(self.setup.options.get(method.name, {}))
        gone = {*self.setup.without_assessors, *self.setup.without_products}
        people = max(len(self.panel.assessors) - len(self.setup.without_assessors), 1)
        for option in method.options:
            value = chosen.get(option.name)
            if option.name == "row_sparsity":
                chosen[option.name] = self.setup.row_sparsity
            elif isinstance(value, list | tuple):
                chosen[option.name] = [name for name in value if name not in gone]
            elif option.name in ("clusters", "subspaces") and isinstance(value, int):
                chosen[option.name] = min(value, people)
        return chosen

    def source(self, name: Source) -> Any:
        return getattr(self, name)()

    def result(self) -> Result:
        sparse = self.method.sparse and any(self._sparsities().values())
        if not sparse:
            return self.classical()
        if round(self.setup.sparsity * STEPS, 6).is_integer():
            return self.sweep().at(self.setup.sparsity)
        return self._run(self.method, {**self.options(self.method), **self._sparsities()})

    def classical(self, **more: object) -> Result:
        if self.method is self.clusterer and not more:  # the test decides how many there are
            return self.source("segments")
        plain = dict.fromkeys([*self._sparsities(), "resamples"], 0) if self.method.sparse else {}
        return self._run(self.method, {**self.options(self.method), **plain, **more})

    def tests(self) -> Result | None:
        """The classical analysis with its tests and ellipses, if the method has any."""
        return self.classical(resamples=self.draws) if self.method.tested else None

    def validated(self, resamples: int = 0) -> Result:
        """The map on screen, with the checks that are too slow for every step of the slider."""
        if not any(self._sparsities().values()):
            return self.classical()
        used = self.result().options
        fixed = {name: used[name] for name in (*self._sparsities(), "dimensions")}
        options = {**self.options(self.method), **fixed, "resamples": resamples}
        return self._run(self.method, options)

    def resampled(self) -> Result:
        return self.validated(REFITS)

    def performance(self) -> Result:
        return self._run(PERFORMANCE, {})

    def liking(self) -> Result:
        return self._run(PREFERENCE_MAP, self.options(PREFERENCE_MAP))

    def traits(self) -> pd.DataFrame:
        return assessor_traits(self.panel)

    def active(self) -> Panel:
        """Without what is left out."""
        setup = self.setup
        return self.panel.without(
            assessors=setup.without_assessors, products=setup.without_products
        )

    def with_everyone(self) -> Result | None:
        """The classical analysis with the assessors put back, if any are left out."""
        if not self.setup.without_assessors:
            return None
        return replace(self, setup=replace(self.setup, without_assessors=())).classical()

    def sweep(self) -> Sweep:
        return self._run(self.method, self.options(self.method), path=True)

    def segments(self, *, tested: bool = True, refits: int = 0) -> Result:
        """The clusters of the tables as the chosen method prepares them, so tree and RV agree."""
        own = resolve(self.method, self.panel.kind, self.options(self.method))[0]
        shared = own.keys() & PREPARING & {option.name for option in self.clusterer.options}
        options = {**self.options(self.clusterer), **{name: own[name] for name in shared}}
        options |= {"seed": own["seed"]} if "seed" in own else {}
        options |= self.method.tree if self.panel.rules.intensities else {}
        options |= {"resamples": self.draws, "refits": refits} if tested else {"resamples": 0}
        aside = {option.name: own[option.name] for option in SUPPLEMENTARY if own.get(option.name)}
        used = self.classical().options if aside else {}
        return self._run(self.clusterer, options, {name: used[name] for name in aside})

    def steady_segments(self) -> Result:
        return self.segments(refits=REFITS)

    def results(self) -> list[Result]:
        """The method's, and those of the other analyses that its views draw on."""
        others = ("tests", "segments", "performance", "liking")
        found = [self.result(), *(self.source(name) for name in others if name in self.sources)]
        return [result for result in found if result is not None]

    def data(self) -> dict[str, pd.DataFrame]:
        """What was read, with nobody left out."""
        extras = self.panel.extras
        kept = {"product_facts": extras.products, "assessor_facts": extras.assessors}
        kept |= {"liking": extras.liking, "other_columns": extras.servings}
        tables = {name: table for name, table in kept.items() if table is not None}
        return {"scores_as_read": self.panel.long_table()} | tables

    def _sparsities(self) -> dict[str, object]:
        rows = self.options(self.method).get("row_sparsity")
        return {"sparsity": self.setup.sparsity} | ({} if rows is None else {"row_sparsity": rows})

    def _run(
        self, method: Method, options: Options, aside: Options | None = None, *, path: bool = False
    ) -> Any:
        left_out = self.setup.without_assessors, self.setup.without_products
        return self._kept(Recipe(method.name, options, *left_out, aside or {}, path))

    def _kept(self, recipe: Recipe) -> Any:
        """Compute once. A server keeps the results elsewhere."""
        if (key := repr(recipe.identity(self.panel))) not in self._results:
            self._results[key] = recipe.follow(self.panel)
        return self._results[key]


def merged(results: Sequence[Result]) -> dict[str, pd.DataFrame]:
    """All their tables. Where two have one of the same name, it is the first's."""
    tables: dict[str, pd.DataFrame] = {}
    for result in results:
        tables |= {name: table for name, table in result.tables.items() if name not in tables}
    return tables
