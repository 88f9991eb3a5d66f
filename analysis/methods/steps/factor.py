"""Solve a factor model: choose dimensions and sparsity, and build the tables that all share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.decomposition import Decomposition, axis_signs, divide, matched
from analysis.core.sparsity import EVEN, GRID, Solution, best, walk, weighted_index
from analysis.methods.frame.labelled import by_dimension, eigenvalue_table, numbered
from analysis.methods.frame.method import FactorModel, Method, Outcome, Tables
from analysis.methods.frame.options import AUTO, Value
from analysis.notes import Note, counted
from analysis.panel import Panel

SHARED_OPTIONS = ("dimensions", "sparsity", "row_sparsity", "index_weight", "resamples", "seed")
CLASSICAL_DIMENSIONS, SPARSE_DIMENSIONS = 5, 2
SEARCHED_DIMENSIONS = (2, 3, 4, 5)
Settings = Mapping[str, Value | None]


def solve(model: FactorModel, options: Settings) -> tuple[Outcome, Solution]:
    """The solution for these options; the best on the path where any of them is auto."""
    solutions = _candidates(model, options, _values(options["sparsity"]))
    solution = _signed(model, best(solutions, _weight(options)))
    outcome = _describe(model, solution, options)
    if len(solutions) > 1 or options["sparsity"] == AUTO:
        outcome |= Outcome({"sparsity_path": path_table(solutions)})
    return outcome | model.validate(solution) if model.validate else outcome, solution


def classical(method: Method, panel: Panel, **changes: Value) -> Outcome:
    """A sparse method with its default options, for another method to build on."""
    settings = {
        o.name: o.default if o.applies_to(panel.kind) else o.otherwise for o in method.options
    }
    own = {name: value for name, value in settings.items() if name not in SHARED_OPTIONS}
    model = method.fit(panel, **own | changes)
    assert isinstance(model, FactorModel)
    return solve(model, settings)[0]


def sweep(model: FactorModel, options: Settings) -> tuple[pd.DataFrame, list[Outcome]]:
    """The whole path, and an outcome for each step of GRID, turned to match the step before."""
    solutions = _candidates(model, {**options, "sparsity": AUTO}, GRID)
    steps = [best([s for s in solutions if s.sparsity == step], _weight(options)) for step in GRID]
    # With sparse rows even the first step differs from the classical map, and must follow it.
    classical = _signed(model, walk(model.problem, [len(steps[0].found)], [0], [0])[0])
    for position, step in enumerate(steps):
        before = steps[position - 1] if position else classical
        steps[position] = replace(step, found=matched(step.found, before.found))
    return path_table(solutions), [_describe(model, step, options) for step in steps]


def selection(model: FactorModel, found: Decomposition) -> pd.DataFrame:
    """Each unit's loading, or the length of its loadings if it has several columns."""
    problem, single = model.problem, len(model.units) == len(found.columns)
    single &= problem.column_groups is None
    return by_dimension(
        found.columns if single else problem.column_layout.norms(found.columns), model.units
    )


def path_table(solutions: Sequence[Solution]) -> pd.DataFrame:
    rows = [
        (s.sparsity, len(s.found), s.fit, s.zero_ratio, s.sparsity_index, s.row_sparsity)
        for s in solutions
    ]
    columns = ["sparsity", "dimensions", "fit", "zero_ratio", "sparsity_index", "row_sparsity"]
    table = pd.DataFrame(rows, numbered(len(rows), "point"), columns)
    return table if table["row_sparsity"].any() else table.drop(columns="row_sparsity")


def _values(setting: Value | None) -> Sequence[float]:
    return GRID if setting == AUTO else [setting if isinstance(setting, float) else 0.0]


def _weight(options: Settings) -> float:
    weight = options["index_weight"]
    return weight if isinstance(weight, float) else EVEN


def _candidates(
    model: FactorModel, options: Settings, sparsities: Sequence[float]
) -> list[Solution]:
    row_sparsities = _values(options.get("row_sparsity"))[::2]  # tenths, as it multiplies the work
    sparse = max(sparsities) > 0 or max(row_sparsities) > 0
    asked = options["dimensions"]
    if isinstance(asked, int):
        dimensions: Sequence[int] = [asked]
    elif sparse:
        dimensions = SEARCHED_DIMENSIONS if asked == AUTO else [SPARSE_DIMENSIONS]
    else:
        dimensions = [CLASSICAL_DIMENSIONS]
    return walk(model.problem, dimensions, sparsities, row_sparsities)


def _scores(model: FactorModel, solution: Solution) -> Floats:
    return model.problem.scores(solution.found, sparse_rows=solution.row_sparsity > 0)


def _signed(model: FactorModel, solution: Solution) -> Solution:
    signs = axis_signs(_scores(model, solution), model.rows.tolist())
    return replace(solution, found=solution.found.take(slice(None), signs))


def _describe(model: FactorModel, solution: Solution, options: Settings) -> Outcome:
    found, scores = solution.found, _scores(model, solution)
    everything, own = model.problem.classical.variances, model.described(solution, scores)
    inertias = (scores * model.problem.mass_roots) ** 2
    tables: Tables = {
        "eigenvalues": eigenvalue_table(found.variances, everything.sum(), model.mass),
        "scores": by_dimension(scores, model.rows),
        "contributions": by_dimension(inertias / inertias.sum(axis=0), model.rows),
        "squared_cosines": by_dimension(_squared_cosines(model, solution), model.rows),
        **own.tables,
        **model.fixed.tables,
        "selection": selection(model, found),
        "row_vectors": by_dimension(found.rows, model.rows),
        "column_vectors": by_dimension(found.columns, model.columns),
        "all_eigenvalues": eigenvalue_table(everything, everything.sum(), model.mass),
    }
    measures = {name: getattr(solution, name) for name in ("fit", "zero_ratio", "sparsity_index")}
    if _weight(options) != EVEN:
        index = weighted_index(solution.fit, solution.zero_ratio, _weight(options))
        measures["weighted_sparsity_index"] = index
    used = {"dimensions": len(found), "sparsity": solution.sparsity}
    used |= {"row_sparsity": solution.row_sparsity} if "row_sparsity" in options else {}
    notes = (*model.fixed.notes, *_shortfall(solution, len(everything), options["dimensions"]))
    summary = model.fixed.summary | measures | own.summary
    return Outcome(tables, summary, notes, model.fixed.resolved | used, model.fixed.alike)


def _squared_cosines(model: FactorModel, solution: Solution) -> Floats:
    """The share of each row's distance from the centre that lies along each dimension."""
    problem, found = model.problem, solution.found
    along = problem.matrix @ found.columns
    along = along**2 / found.variances if problem.symmetric else along**2
    distances = problem.classical.rows**2 @ problem.classical.variances[:, None]
    distances[distances < 1e-20 * distances.max()] = 0
    return np.where(found.rows == 0, 0.0, np.minimum(divide(along, distances), 1.0))


def _shortfall(solution: Solution, rank: int, asked: Value | None) -> tuple[Note, ...]:
    wanted, have = asked if isinstance(asked, int) else 2, len(solution.found)
    if have >= wanted:
        return ()
    if have == rank:
        return (Note(f"These data have only {counted(have, 'dimension')}."),)
    fact = f"Only {counted(have, 'dimension')} could be found at this sparsity."
    return (Note(fact, "lower it."),)
