"""Is a sparse selection stable? Refit on resampled panels, and count what is kept."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from analysis.core import progress
from analysis.core.decomposition import Decomposition, matching
from analysis.core.sparsity import Solution, decompose
from analysis.errors import PanelError
from analysis.methods.frame.labelled import by_dimension
from analysis.methods.frame.method import FactorModel, Outcome, Refit, noted
from analysis.methods.steps.factor import selection
from analysis.notes import Evidence, Note, Topic, counted
from analysis.panel import Panel


def stability(
    panel: Panel, fit: Refit, model: FactorModel, solution: Solution, resamples: int, seed: int
) -> Outcome:
    """The share of refits, at the same sparsity, that keep each unit on each dimension."""
    how, count, draws = _scheme(panel, model, resamples, seed)
    units, rows = [], []
    for done, draw in enumerate(draws):
        progress.report(done / count)
        with suppress(PanelError):  # a draw can be without variation, or without a group
            refit = fit(draw())
            found = _refitted(refit, model, solution)
            units.append(selection(refit, found) != 0)
            rows.append(by_dimension(found.rows, refit.rows) != 0)
    if not units:
        return noted(Note("The study is too small to be resampled.", topic=Topic.STABILITY))
    chosen = selection(model, solution.found) != 0
    tables = {"stability": _shares(units, chosen)}
    if solution.row_sparsity and model.rows.isin(rows[0].index).any():
        tables["row_stability"] = _shares(rows, by_dimension(solution.found.rows, model.rows))
    summary = {"stability": float(tables["stability"].to_numpy()[chosen.to_numpy()].mean())}
    test = Evidence(f"{counted(len(units), 'refit')}, {how}")
    note = Note(f"Stability is from {test.test}.", evidence=test, topic=Topic.STABILITY)
    return Outcome(tables, summary, (note,))


def _scheme(
    panel: Panel, model: FactorModel, resamples: int, seed: int
) -> tuple[str, int, Iterator[Callable[[], Panel]]]:
    """What is selected cannot also be what is resampled."""
    random, products = np.random.default_rng(seed), panel.products
    if model.units.name == "assessor":
        omitted = random.permutation(sorted(products))[:resamples].tolist()
        draws = (partial(panel.without, products=[name]) for name in omitted)
        return "each without one product", len(omitted), draws
    if not panel.rules.has_assessors:
        side, size = "products", len(products)
    else:
        side, size = "assessors", len(panel.assessors)
    picks = (random.integers(size, size=size) for _ in range(resamples))
    how = f"each on {'rows' if side == 'products' else side} drawn with replacement"
    return how, resamples, (partial(panel.resampled, **{side: pick}) for pick in picks)


def _refitted(refit: FactorModel, model: FactorModel, solution: Solution) -> Decomposition:
    """The refit's dimensions, in the order of the original ones whose columns they resemble."""
    sparsities = solution.sparsity, solution.row_sparsity
    found = decompose(refit.problem, len(solution.found), *sparsities)
    original = pd.DataFrame(solution.found.columns, model.columns).reindex(refit.columns).fillna(0)
    return found.take(*matching(original.to_numpy().T @ found.columns))


def _shares(kept: list[pd.DataFrame], like: pd.DataFrame) -> pd.DataFrame:
    """Over the refits that had the unit at all."""
    each = np.stack([table.astype(float).reindex_like(like).to_numpy() for table in kept])
    times = np.maximum((~np.isnan(each)).sum(axis=0), 1)
    return pd.DataFrame(np.nansum(each, axis=0) / times, like.index, like.columns)
