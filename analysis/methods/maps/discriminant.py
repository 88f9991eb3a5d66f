"""DiSCA and DiMCA: CA of the rows' group sums (Yu et al. 2025, sections 3.2.2 and 3.2.4)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Floats, Ints
from analysis.core.correspondence import Margins, left_out_groups, nearest, profiles
from analysis.core.decomposition import Problem, alphabetical
from analysis.core.sparsity import Solution, decompose
from analysis.methods.frame.labelled import by_dimension, dimension_names, index
from analysis.methods.frame.method import FactorModel, Outcome
from analysis.methods.frame.names import grouped
from analysis.methods.maps import correspondence
from analysis.methods.steps.compromise import SPARSITY_VIEWS
from analysis.methods.steps.count_table import CountTable, categories_of, counts_of
from analysis.methods.steps.facts import product_groups
from analysis.methods.steps.map_tests import of_groups
from analysis.notes import Note, listing
from analysis.panel import Panel

DRAWS = 1000  # of the bootstrap behind the ellipses
MOST_REFITS = 1000  # of a sparse leave-one-out


def disca(panel: Panel, **own: Any) -> FactorModel:
    """The map that best separates groups of rows by their counts."""
    return _model(panel, counts_of(panel), own, coded=False)


def dimca(panel: Panel, *, bins: int | str, **own: Any) -> FactorModel:
    """The same for categories."""
    model = _model(panel, categories_of(panel, bins), own, coded=True)
    return model.adding(Outcome({}, resolved=correspondence.used_bins(bins)))


def _model(panel: Panel, table: CountTable, own: dict[str, Any], *, coded: bool) -> FactorModel:
    parts, fixed = correspondence.split(panel, table, own, coded=coded)
    counts, members = parts.active.counts, parts.active.rows
    groups, names, notes = product_groups(panel, members)
    if len(alone := names[np.bincount(groups) == 1]):
        fact = f"With one member, {listing(alone)} has no ellipse and fails when left out."
        notes += (Note(fact),)
    membership = (groups == np.arange(len(names))[:, None]) * 1.0
    active, columns = (
        replace(t, counts=membership @ t.counts, rows=names) for t in (parts.active, parts.columns)
    )
    together = grouped(own["row_groups"], names, "group")[0] if own["row_groups"] else None
    fixed |= Outcome({"groups": pd.DataFrame({"group": names[groups]}, members)}, notes=notes)
    summed = replace(parts, active=active, columns=columns)
    model = correspondence.correspondence_model(summed, fixed, together, own["column_groups"])
    margins = Margins(active.counts)
    drawn = _bootstrap_profiles(counts, groups, alphabetical(members.tolist()))

    def describe(solution: Solution, _scores: Floats) -> Outcome:
        sparse = bool(solution.sparsity or solution.row_sparsity)
        projector = margins.projectors(solution.found, sparse=sparse)[0]
        judged = solution if sparse else replace(solution, found=model.problem.classical)
        assigned = _assigned(counts, margins, model.problem, judged)
        spread = np.stack([np.atleast_2d(np.cov((draws @ projector).T)) for draws in drawn])
        spread[np.bincount(groups) == 1] = 0
        dimensions = index(dimension_names(len(spread[0])), "dimension")
        pairs = pd.MultiIndex.from_product([names, dimensions])
        tables = {"member_scores": by_dimension(profiles(counts) @ projector, members)}
        tables["group_covariances"] = by_dimension(np.concatenate(spread), pairs)
        return Outcome(tables) | _judged(assigned, groups, names, "")

    def validate(solution: Solution) -> Outcome:
        if not solution.sparsity and not solution.row_sparsity:
            return _judged(
                left_out_groups(counts, groups, active.counts), groups, names, "leave_one_out_"
            )
        order = alphabetical(members.tolist())
        rows = order[:: -(-len(order) // MOST_REFITS)]
        assigned = _refitted_groups(counts, groups, rows, model.problem, solution)
        note = Note(
            f"The leave-one-out figures are from {len(rows):,} of the {len(counts):,} rows."
        )
        sampled = Outcome(notes=(note,) * (len(rows) < len(counts)))
        return _judged(assigned, groups[rows], names, "leave_one_out_") | sampled

    def test(_dimensions: int, resamples: int, random: Generator) -> Outcome:
        return of_groups(counts, groups, resamples, random)

    return replace(model.describing(describe), validate=validate, test=test)


def _bootstrap_profiles(counts: Floats, groups: Ints, order: Ints) -> list[Floats]:
    """For each group, its profile when its members are drawn with replacement."""
    drawn = []
    for group in range(groups.max() + 1):
        own = counts[order[groups[order] == group]]
        chances = np.full(len(own), 1 / len(own))
        times = np.random.default_rng(0).multinomial(len(own), chances, DRAWS)
        drawn.append(profiles(times @ own))
    return drawn


def _assigned(counts: Floats, margins: Margins, problem: Problem, solution: Solution) -> Ints:
    sparse = bool(solution.sparsity or solution.row_sparsity)
    placed = profiles(counts) @ margins.projectors(solution.found, sparse=sparse)[0]
    return problem.order[nearest(placed, problem.scores(solution.found)[problem.order])]


def _refitted_groups(
    counts: Floats, groups: Ints, rows: Ints, problem: Problem, solution: Solution
) -> Ints:
    """Each of these rows' nearest group in a sparse analysis made without it."""
    sums = np.stack([counts[groups == group].sum(axis=0) for group in range(groups.max() + 1)])
    assigned = np.zeros(len(rows), dtype=int)
    for turn, row in enumerate(rows):
        progress.report(turn / len(rows))
        rest = sums.copy()
        rest[groups[row]] -= counts[row]
        down, across = (np.flatnonzero(rest.sum(axis=a) > 1e-9 * sums.sum(axis=a)) for a in (1, 0))
        margins = Margins(rest[down][:, across])
        refit = problem.part(margins.residuals(), down, across, margins.row_masses**-0.5)
        assigned[turn] = down[0]
        if refit.matrix.any():
            found = decompose(refit, len(solution.found), solution.sparsity, solution.row_sparsity)
            refitted = replace(solution, found=found)
            assigned[turn] = down[_assigned(counts[row, across][None], margins, refit, refitted)[0]]
    return assigned


def _judged(assigned: Ints, groups: Ints, names: pd.Index, prefix: str) -> Outcome:
    cells = np.bincount(groups * len(names) + assigned, minlength=len(names) ** 2)
    confusion = pd.DataFrame(cells.reshape(len(names), -1), names, names.rename(None))
    accuracy = (assigned == groups).mean()
    return Outcome({f"{prefix}confusion": confusion}, {f"{prefix}accuracy": accuracy})


DISCA = replace(
    correspondence.CA,
    name="disca",
    title="DiSCA",
    question="What tells groups of products apart?",
    description="The map that best separates groups of products by their counts or ticks.",
    views={
        "Overview": ("group_map", "sparsity_path", "confusion", "column_contributions"),
        "Columns": ("joint_map", "eigenvalues"),
        **SPARSITY_VIEWS,
    },
    fit=disca,
)
DIMCA = replace(
    DISCA,
    name="dimca",
    title="DiMCA",
    description="The map that best separates groups of rows by their categories.",
    kinds=("categorical", "table", "sorting"),
    options=(*correspondence.OPTIONS, correspondence.BINS),
    fit=dimca,
)
