"""Solve a factor model: choose dimensions and sparsity, and build the tables that all share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.core.decomposition import axis_signs, divide, matched
from analysis.core.sparsity import GRID, Solution, best, walk
from analysis.errors import counted
from analysis.methods.labelled import by_dimension, eigenvalue_table, numbered
from analysis.methods.method import FactorModel, Outcome, Tables
from analysis.methods.options import AUTO, Value

SHARED_OPTIONS = ("dimensions", "sparsity", "row_sparsity")
CLASSICAL_DIMENSIONS, SPARSE_DIMENSIONS = 5, 2
SEARCHED_DIMENSIONS = (2, 3, 4, 5)
Settings = Mapping[str, Value | None]


def solve(model: FactorModel, options: Settings) -> Outcome:
    """The solution for these options; the best on the path where any of them is auto."""
    solutions = _candidates(model, options, _values(options["sparsity"]))
    outcome = _describe(model, _signed(model, best(solutions)), options)
    searched = len(solutions) > 1 or options["sparsity"] == AUTO
    path = {"sparsity_path": path_table(solutions)} if searched else {}
    return replace(outcome, tables=outcome.tables | path)


def sweep(model: FactorModel, options: Settings) -> tuple[pd.DataFrame, list[Outcome]]:
    """The whole path, and an outcome for each step of GRID, turned to match the step before."""
    solutions = _candidates(model, {**options, "sparsity": AUTO}, GRID)
    steps = [best([found for found in solutions if found.sparsity == step]) for step in GRID]
    steps[0] = _signed(model, steps[0])
    for position in range(1, len(steps)):
        found = matched(steps[position].found, steps[position - 1].found)
        steps[position] = replace(steps[position], found=found)
    return path_table(solutions), [_describe(model, step, options) for step in steps]


def path_table(solutions: Sequence[Solution]) -> pd.DataFrame:
    rows = [
        (s.sparsity, len(s.found), s.fit, s.zero_ratio, s.sparsity_index, s.row_sparsity)
        for s in solutions
    ]
    columns = ["sparsity", "dimensions", "fit", "zero_ratio", "sparsity_index", "row_sparsity"]
    table = pd.DataFrame(rows, numbered(len(rows), "point"), columns)
    return table if table["row_sparsity"].any() else table.drop(columns="row_sparsity")


def _values(setting: Value | None) -> Sequence[float]:
    return GRID if setting == AUTO else [float(setting or 0)]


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
    everything = model.problem.classical.variances
    tables: Tables = {
        "eigenvalues": eigenvalue_table(found.variances, everything.sum(), model.mass),
        "scores": by_dimension(scores, model.rows),
        "contributions": by_dimension(scores**2 / (scores**2).sum(axis=0), model.rows),
        "squared_cosines": by_dimension(_squared_cosines(model, solution), model.rows),
        **model.describe(solution, scores),
        **model.fixed.tables,
        "row_vectors": by_dimension(found.rows, model.rows),
        "column_vectors": by_dimension(found.columns, model.columns),
        "all_eigenvalues": eigenvalue_table(everything, everything.sum(), model.mass),
    }
    measures = {name: getattr(solution, name) for name in ("fit", "zero_ratio", "sparsity_index")}
    used = {"dimensions": len(found), "sparsity": solution.sparsity}
    used |= {"row_sparsity": solution.row_sparsity} if "row_sparsity" in options else {}
    notes = (*model.fixed.notes, *_shortfall(solution, len(everything), options["dimensions"]))
    return Outcome(tables, model.fixed.summary | measures, notes, model.fixed.resolved | used)


def _squared_cosines(model: FactorModel, solution: Solution) -> Floats:
    """The share of each row's distance from the centre that lies along each dimension."""
    problem, found = model.problem, solution.found
    along = problem.matrix @ found.columns
    along = along**2 / found.variances if problem.symmetric else along**2
    distances = (problem.scores(problem.classical) ** 2).sum(axis=1, keepdims=True)
    distances[distances < 1e-20 * distances.max()] = 0
    return np.where(found.rows == 0, 0.0, np.minimum(divide(along, distances), 1.0))


def _shortfall(solution: Solution, rank: int, asked: Value | None) -> tuple[str, ...]:
    wanted, have = asked if isinstance(asked, int) else 2, len(solution.found)
    if have >= wanted:
        return ()
    if have == rank:
        return (f"These data have only {counted(have, 'dimension')}.",)
    return (f"Only {counted(have, 'dimension')} could be found at this sparsity; lower it.",)
