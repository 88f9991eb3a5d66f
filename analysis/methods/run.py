"""Apply a method to a panel."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd
from numpy.random import default_rng

from analysis.core import progress
from analysis.core.sparsity import STEPS, Solution
from analysis.core.statistics.testing import current, under
from analysis.methods.frame.method import FactorModel, Method, Outcome, Result, noted
from analysis.methods.frame.options import ALPHA, Value
from analysis.methods.frame.tables import LazyTables
from analysis.methods.registry import block_for, find_method
from analysis.methods.steps import factor
from analysis.methods.steps.inference import inference
from analysis.methods.steps.preparation import SUPPLEMENTARY, active_part
from analysis.methods.steps.stability import stability
from analysis.notes import Note, Reader
from analysis.panel import Panel


@dataclass(frozen=True, eq=False)
class Sweep:
    """The sparsity path, with a result for each step, turned so that the map never jumps."""

    path: pd.DataFrame
    results: tuple[Result, ...]

    def at(self, sparsity: float) -> Result:
        return self.results[round(sparsity * STEPS)]

    @property
    def comparable(self) -> tuple[Result, ...]:
        """With sparse rows, the first step's zero ratio counts them alone, unlike the others'."""
        return self.results[bool(self.results[0].options.get("row_sparsity")) :]

    @property
    def best(self) -> Result:
        def index(result: Result) -> float:
            plain = result.summary["sparsity_index"]
            return round(result.summary.get("weighted_sparsity_index", plain), 9)

        return max(self.comparable, key=index)


def analyze(panel: Panel, method: str | None = None, **options: object) -> Result:
    """Run a method, by default the usual one for the kind of data.

    `panelmap methods` lists the names and options, and every method also takes `alpha`, the level
    of its tests. Raises PanelError for bad ones.
    """
    entry = find_method(method, panel := block_for(method, panel))
    if ALPHA.name in options and ALPHA not in entry.options:
        alpha = float(str(ALPHA.parse(options.pop(ALPHA.name))))
        with under(current()._replace(alpha=alpha)):
            return analyze(panel, entry.name, **options)
    settings, notes = resolve(entry, panel.kind, options)
    fitted = _fit(entry, panel, settings)
    if not isinstance(fitted, FactorModel):
        return _result(entry, panel, settings, notes, fitted)
    outcome, solution = factor.solve(fitted, settings)
    if settings["resamples"]:
        outcome |= _resampled(entry, panel, settings, fitted, solution, outcome)
    return _result(entry, panel, settings, notes, outcome)


def sweep(panel: Panel, method: str | None = None, **options: object) -> Sweep:
    """Run a sparse method at every step of the slider."""
    entry = find_method(method, panel)
    settings, notes = resolve(entry, panel.kind, options)
    model = _fit(entry, panel, settings)
    if not isinstance(model, FactorModel):
        raise TypeError(f"{entry.title} has no sparsity")
    path, outcomes = factor.sweep(model, settings)
    return Sweep(path, tuple(_result(entry, panel, settings, notes, step) for step in outcomes))


def resolve(
    method: Method, kind: str, given: Mapping[str, object]
) -> tuple[dict[str, Value | None], list[Note]]:
    """Every option's value, checked before any work, and notes on those that were overruled."""
    chosen = {name: method.option(name).parse(value) for name, value in given.items()}
    settings = {option.name: chosen.get(option.name, option.default) for option in method.options}
    notes = []
    for option in method.options:
        if not option.applies_to(kind):
            settings[option.name] = option.otherwise
            if chosen.get(option.name, option.otherwise) != option.otherwise:
                notes.append(Note(f"The option {option.name} does not apply to {kind} data."))
        elif (
            option.needs and not settings[option.needs] and settings[option.name] != option.default
        ):
            # A report draws its own resamples, so there this would not be true.
            reader = Reader.ANALYST if option.needs == "resamples" else Reader.CLIENT
            fact = f"The option {option.name} does nothing without {option.needs}."
            notes.append(Note(fact, reader=reader))
    return settings, notes


def _resampled(
    method: Method,
    panel: Panel,
    settings: factor.Settings,
    model: FactorModel,
    solution: Solution,
    outcome: Outcome,
) -> Outcome:
    """The tests, and the stability of a sparse selection."""
    resamples, seed = (int(str(settings[name])) for name in ("resamples", "seed"))
    # Options that name rows would find none of them among the resampled copies.
    cleared: dict[str, Value] = {"supplementary_rows": ()}
    cleared |= {"row_groups": ""} if not panel.rules.has_assessors else {}
    cleared |= {option.name: () for option in SUPPLEMENTARY} if method.tested else {}
    panel = active_part(panel, {k: v for k, v in outcome.resolved.items() if k in cleared})

    def refit(other: Panel, **changes: Value) -> FactorModel:
        changed = cleared | changes
        again = _fit(method, other, {name: changed.get(name, v) for name, v in settings.items()})
        assert isinstance(again, FactorModel)
        return again

    sparse = bool(solution.sparsity or solution.row_sparsity)
    with progress.stage(0, 0.3 if sparse else 1):
        if model.test:
            tests = model.test(0 if sparse else len(solution.found), resamples, default_rng(seed))
        elif method.tested:
            tests = inference(panel, refit, model, solution, outcome.tables, resamples, seed)
        else:
            tests = noted(Note(f"{method.title} has no test of its map."))
    with progress.stage(0.3, 1):
        return (
            tests | stability(panel, refit, model, solution, resamples, seed) if sparse else tests
        )


def _fit(method: Method, panel: Panel, settings: factor.Settings) -> Outcome | FactorModel:
    shared = factor.SHARED_OPTIONS if method.sparse else ()
    own = {name: value for name, value in settings.items() if name not in shared}
    return method.fit(panel, **own)


def _result(
    method: Method, panel: Panel, settings: factor.Settings, notes: list[Note], outcome: Outcome
) -> Result:
    used = {k: v for k, v in {**settings, **outcome.resolved}.items() if v is not None}
    sparse = used.get("sparsity") or used.get("row_sparsity")
    title = f"Sparse {method.title}" if sparse else method.title
    summary = {name: _plain(value) for name, value in outcome.summary.items()}
    all_notes = (*panel.full_notes, *notes, *outcome.notes)
    tables = LazyTables({**outcome.tables, **outcome.alike})
    return Result(method.name, title, used, panel.counts, all_notes, summary, tables)


def _plain(number: float) -> float:
    return number if isinstance(number, int) else float(number)
