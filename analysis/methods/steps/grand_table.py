"""Turn any kind of panel into centred numeric tables and their cross-products."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.decomposition import divide
from analysis.core.multitable import centred, cross_products, double_centred
from analysis.errors import PanelError
from analysis.methods.frame.labelled import index
from analysis.notes import Note, counted, listing
from analysis.panel import Panel, completion
from analysis.panel.answers import Columns
from analysis.panel.questions import level_names

MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class GrandTable:
    """The assessors' centred tables side by side."""

    matrix: Floats
    edges: Ints
    columns: pd.MultiIndex  # assessor, attribute
    stack: Floats  # one cross-product an assessor

    @property
    def widths(self) -> Ints:
        return np.diff(self.edges)


def grand_table(panel: Panel, *, scale: bool) -> GrandTable:
    raw, edges, columns = scored_columns(panel)
    matrix = centred(raw, scale=scale)
    if scale and (sheets := are_positions(panel, columns)).any():
        matrix[:, sheets] = centred(raw[:, sheets], scale=False)
    if (levels := are_levels(panel, columns)).any():
        matrix[:, levels] = as_in_mca(raw[:, levels], np.ones(len(raw)), panel.owners[levels])
    return GrandTable(matrix, edges, columns, informative(cross_products(matrix, edges)))


def scored_columns(panel: Panel) -> tuple[Floats, Ints, pd.MultiIndex]:
    """Scores as given, or the columns that a kind makes of each sort or sheet."""
    if rules := panel.rules.rounds:
        rounds = [rules.columns(panel, r) for r in panel.rounds]
        matrix, owners, names = _side_by_side(panel, rounds)
    else:
        matrix, owners = panel.values, panel.owners
        names = [panel.attributes[column] for column in panel.columns.tolist()]
    who, what = sorted_codes([panel.assessors[at] for at in owners.tolist()]), sorted_codes(names)
    columns = two_levels(
        [pd.Index(own, dtype="str") for own in (who[0], what[0])],
        [who[1], what[1]],
        ["assessor", "attribute"],
    )
    return matrix, np.searchsorted(owners, np.arange(len(panel.assessors) + 1)), columns


def sorted_codes(labels: Sequence[str]) -> tuple[list[str], Ints]:
    """The distinct labels in order, and the place of each label among them."""
    places = {label: at for at, label in enumerate(sorted(set(labels)))}
    return list(places), np.array([places[label] for label in labels], dtype=np.int64)


def two_levels(levels: list[pd.Index], codes: list[Ints], names: list[Any]) -> pd.MultiIndex:
    """From `sorted_codes`. Pandas takes longer to find those than a refit takes for its sums."""
    return pd.MultiIndex(levels, codes, names=names, verify_integrity=False)  # type: ignore[arg-type]


def are_levels(panel: Panel, columns: pd.MultiIndex) -> Bools:
    """Which of these columns mark a category."""
    return _named(columns, level_names(panel.questions))


def are_positions(panel: Panel, columns: pd.MultiIndex) -> Bools:
    """Which are coordinates. Standardising those would bend the sheet."""
    names = [question.name for question in panel.questions if question.type == "position"]
    return _named(columns, names)


def _named(columns: pd.MultiIndex, attributes: Collection[str]) -> Bools:
    if not attributes:
        return np.zeros(len(columns), dtype=bool)
    return columns.get_level_values("attribute").isin(attributes)


def as_in_mca(members: Floats, masses: Floats, owners: Ints) -> Floats:
    """Each level centred, over the root of its share times its block's number of questions.

    The shares are those among the first rows, which are the ones that have masses.
    """
    active = members[: len(masses)]
    shares = masses @ active / len(masses)
    questions = np.bincount(owners, shares)[owners]  # each one's shares add up to 1
    return divide((members - shares) * (np.ptp(active, axis=0) > 0), np.sqrt(shares * questions))


def shared_attributes(panel: Panel, *, least: int) -> tuple[Panel, tuple[Note, ...]]:
    """The study with only the attributes that everyone used, and a note on the others."""
    users = panel.users()
    others = users.index[users < len(panel.assessors)].tolist()
    if len(users) - len(others) < least:
        needed = counted(least, "attribute")
        raise PanelError(f"This method needs {needed} that every assessor used. Try STATIS.")
    note = Note(f"Left out, as not used by every assessor: {listing(others)}.")
    return panel.without(attributes=others), (note,) * bool(others)


def stacked(columns: Floats, panel: Panel) -> Floats:
    """Rows x the panel's columns, as assessors x rows x attributes, if everyone used them all."""
    ordered = columns[:, np.lexsort((panel.columns, panel.owners))]
    shape = len(columns), len(panel.assessors), len(panel.attributes)
    return ordered.reshape(shape).transpose(1, 0, 2)


def distance_stack(panel: Panel, *, squared: bool) -> Floats:
    """Each assessor's distances as a cross-product (Yu et al. 2022, eq. 52)."""
    if panel.rules.groups:
        groups = panel.rounds.transpose(0, 2, 1)
        sorted_at_all = ~np.all(np.isnan(groups), axis=2)[:, :, None, None]
        apart = (groups[..., :, None] != groups[..., None, :]) & sorted_at_all
        distances = apart.sum(axis=0) / sorted_at_all.sum(axis=0)
    elif panel.rules.square:
        count = len(panel.products)
        distances = panel.values.T.reshape(-1, count, count) ** (1 if squared else 2)
    else:
        return grand_table(panel, scale=False).stack
    return informative(-0.5 * double_centred(distances))


def without_estimates(panel: Panel) -> Panel:
    """For tests, with its gaps filled so that they borrow nothing from the other assessors.

    Its `met` is no longer true, so take that from the panel itself.
    """
    if not np.isnan(panel.given).any():
        return panel
    return replace(panel, scores=completion.neutral(panel, panel.rules), sessions=())


def given_distances(panel: Panel) -> Floats:
    """Assessors x products x products; NaN for a pair that someone did not have."""
    if panel.rules.square:
        return panel.given.T.reshape(-1, len(panel.products), len(panel.products))
    stack, met = distance_stack(without_estimates(panel), squared=False), panel.met
    lengths = np.diagonal(stack, axis1=1, axis2=2)
    apart = np.sqrt(np.maximum(lengths[:, :, None] + lengths[:, None] - 2 * stack, 0))
    return np.where(met[:, :, None] & met[:, None], apart, np.nan)


def covariance_stack(
    panel: Panel, *, scale: bool, double_center: bool
) -> tuple[Floats, pd.Index, tuple[Note, ...]]:
    """Each assessor's covariances, as given or between the attributes that everyone used."""
    notes: tuple[Note, ...] = ()
    if panel.rules.covariances:
        names = list(panel.products)
        stack = panel.values.T.reshape(-1, len(names), len(names))
    else:
        panel, notes = shared_attributes(panel, least=2)
        names, tables = list(panel.attributes), stacked(centred(panel.values, scale=False), panel)
        stack = tables.swapaxes(1, 2) @ tables / len(panel.products)
    variances = np.diagonal(stack, axis1=1, axis2=2)
    if (variances < 0).any():
        who = panel.assessors[int(variances.min(axis=1).argmin())]
        raise PanelError(
            f"The matrix of {who} has a negative variance on its diagonal. Correct it."
        )
    if scale:
        stack = divide(stack, np.sqrt(variances[:, :, None] * variances[:, None]))
    if double_center:  # eq. 53; what is left of a matrix of equal entries is rounding error
        size, stack = np.abs(stack).max(axis=(1, 2), keepdims=True), double_centred(stack) / 2
        stack = stack * (np.abs(stack).max(axis=(1, 2), keepdims=True) > 1e-12 * size)
    rows = index(names, "product" if panel.rules.covariances else "attribute")
    return informative(stack), rows, notes


def active_assessors(panel: Panel, stack: Floats) -> tuple[Bools, tuple[Note, ...]]:
    """Who tells any products apart, and a note on those who do not."""
    active = np.any(stack, axis=(1, 2))
    flat = [name for name, varies in zip(panel.assessors, active, strict=True) if not varies]
    did = "put every product in one group" if panel.rules.groups else "told no products apart"
    note = Note(f"{listing(flat, MOST_NAMED)} {did}, and so carried no weight.")
    return active, (note,) if flat else ()


def constant_notes(panel: Panel, table: GrandTable) -> tuple[Note, ...]:
    """Name the columns in which an assessor gave every product the same score."""
    varies = table.matrix.any(axis=0)
    active = np.repeat(np.logical_or.reduceat(varies, table.edges[:-1]), np.diff(table.edges))
    constant = table.columns[active & ~varies & ~are_levels(panel, table.columns)]
    if not len(constant) or panel.rules.groups:
        return ()
    if len(constant) == 1:
        who, what = constant[0]
        return (
            Note(f"{who} gave every product the same score for {what}; that carries no weight."),
        )
    cases = listing((f"{who} for {what}" for who, what in constant), MOST_NAMED)
    fact = f"In {len(constant):,} cases an assessor gave every product the same score"
    return (Note(f"{fact}, which carries no weight: {cases}."),)


def informative(stack: Floats) -> Floats:
    if not stack.any():
        raise PanelError(
            "No assessor tells any two products apart, so there is nothing to map. "
            "Check that the right columns were read as scores."
        )
    return stack


def _side_by_side(panel: Panel, rounds: list[Columns]) -> Columns:
    """Repeated sorts and sheets share no labels or axes, so their cross-products are averaged."""
    owners = np.concatenate([owners for _, owners, _ in rounds])
    times = np.bincount(np.concatenate([np.unique(owners) for _, owners, _ in rounds]))
    matrix = np.hstack([matrix for matrix, _, _ in rounds]) / np.sqrt(times[owners])
    names = [
        f"{name} ({number})" if len(panel.scores) > 1 else name
        for number, (_, _, names) in enumerate(rounds, 1)
        for name in names
    ]
    order = np.argsort(owners, kind="stable")
    return matrix[:, order], owners[order], [names[position] for position in order]
