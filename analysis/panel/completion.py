"""Fill a panel's gaps by the rule for its kind of data, and say what was filled and what is odd."""

from typing import TYPE_CHECKING

import numpy as np

from analysis.core import gaps
from analysis.core.arrays import Bools, Floats
from analysis.errors import counted, listing
from analysis.panel.kinds import SINGLE_TABLE, SQUARE, WITH_ATTRIBUTES

if TYPE_CHECKING:
    from analysis.panel import Panel

# From here on, estimates raise homogeneity by a point or more; see docs/validation.md.
INFLATING = 0.05
RULES = {
    "sorting": "each went into the group that the other sorters most often put it with",
    "napping": "each was placed where the rest of that sheet and the panel's consensus imply",
    "distances": "each is the others' mean for that pair, on the assessor's own scale",
    "covariances": "each is the others' mean for that pair, on the assessor's own scale",
    "table": "each is the mean of its column",
    "categorical": "they form a category of their own",
}
ADDITIVE = "each is the product's mean plus that assessor's usual level"
UNITS = {"sorting": "grouping", "napping": "coordinate", "distances": "distance"}


def completed_rounds(panel: "Panel") -> Floats:
    """Sorts or sheets without gaps. One that was never made stays empty."""
    rounds, count = panel.scores.copy(), len(panel.products)
    made = ~np.all(np.isnan(rounds), axis=1)
    columns = rounds.transpose(0, 2, 1)[made]
    if np.isnan(columns).any():
        if panel.kind == "sorting":
            columns = gaps.filled_groups(columns.T, len(panel.levels)).T
        else:
            sheets = columns.reshape(-1, 2, count).transpose(0, 2, 1)
            columns = gaps.filled_sheets(sheets).transpose(0, 2, 1).reshape(-1, count)
        rounds.transpose(0, 2, 1)[made] = columns
    return rounds


def completed_means(panel: "Panel") -> Floats:
    """Products x columns without gaps."""
    values, count = panel.given.copy(), len(panel.products)
    if not np.isnan(values).any():
        return values
    if panel.kind == "categorical":
        return np.nan_to_num(values, nan=len(panel.levels))
    if panel.kind in SQUARE:
        return gaps.filled_matrices(values.T.reshape(-1, count, count)).reshape(-1, count).T
    for attribute in np.unique(panel.columns[np.any(np.isnan(values), axis=0)]):
        own = panel.columns == attribute
        values[:, own] = gaps.filled_scores(values[:, own])
    return values


def neutral_means(panel: "Panel") -> Floats:
    """Products x columns, with each gap at the assessor's own mean, which borrows no agreement."""
    given, count = panel.given, len(panel.products)
    if panel.kind in SQUARE:
        apart = np.where(np.arange(count)[:, None] == panel.columns, np.nan, given)
        blocks = apart.reshape(count, -1, count)
        known = np.maximum((~np.isnan(blocks)).sum(axis=(0, 2)), 1)
        return np.where(
            np.isnan(given), (np.nansum(blocks, axis=(0, 2)) / known)[panel.owners], given
        )
    return np.where(np.isnan(given), np.nanmean(given, axis=0), given)


def gap_notes(panel: "Panel") -> list[str]:
    made = ~np.all(np.isnan(panel.scores), axis=1, keepdims=True)
    separate = panel.kind in ("sorting", "napping")
    missing = (np.isnan(panel.scores) & made) if separate else np.isnan(panel.given)[None]
    notes = _lone_labels(panel) + _unequal_replicates(panel)
    if not missing.any():
        return notes
    share = missing.sum() / (
        np.broadcast_to(made, missing.shape).sum() if separate else missing.size
    )
    where = np.any(missing, axis=0)
    amount = counted(
        int(missing.sum()) // (1 + (panel.kind in SQUARE)), UNITS.get(panel.kind, "score")
    )
    rule = RULES.get(panel.kind, ADDITIVE)
    notes.append(
        f"Estimated {amount} ({max(share, 0.001):.1%}): {rule}. {_concerned(panel, where)}"
    )
    if share >= INFLATING and panel.kind not in SINGLE_TABLE:
        notes.append(
            f"Warning: {share:.0%} of the data is estimated from the rest of the panel, which "
            "makes the assessors seem to agree more than they do, and can blur or create segments."
        )
    return notes


def oddity_notes(panel: "Panel") -> list[str]:
    """Data that can be analysed, though not as far as usual."""
    notes = []
    if len(panel.products) == 2:
        notes.append(f"With only {listing(panel.products)}, the map is a line.")
    if len(panel.assessors) == 1 and panel.kind not in SINGLE_TABLE:
        notes.append(
            f"There is one assessor, {panel.assessors[0]}, so agreement cannot be measured."
        )
    if len(panel.attributes) == 1 and panel.kind in WITH_ATTRIBUTES:
        notes.append(
            f"There is one attribute, {panel.attributes[0]}; dimensions after the first show only "
            "how the assessors disagree about it."
        )
    if panel.kind == "sorting" and len(panel.products) > 2:
        ordered = np.sort(panel.scores[0], axis=0)
        alone = ~np.any(np.diff(ordered, axis=0) == 0, axis=0) & ~np.isnan(ordered[1])
        if alone.any():
            names = listing(np.array(panel.assessors)[alone])
            notes.append(f"{names} put every product alone, which says nothing of which are alike.")
    if panel.kind == "cata":
        ticks = np.nan_to_num(panel.given) > 0
        unused = np.bincount(panel.columns, np.any(ticks, axis=0)) == 0
        for labels, none, note in (
            (panel.attributes, unused, "Nobody ticked {}, which takes no part in the map."),
            (panel.products, ~np.any(ticks, axis=1), "Nobody ticked anything for {}."),
        ):
            notes += [note.format(listing(np.array(labels)[none]))] if none.any() else []
    return notes


def _lone_labels(panel: "Panel") -> list[str]:
    """A misspelt name shows as a product with one assessor, or an assessor with one product."""
    met, notes = panel.met.T, []
    for names, counts, noun in (
        (panel.products, met.sum(axis=1), "assessor"),
        (panel.assessors, met.sum(axis=0), "product"),
    ):
        if np.median(counts) >= 3 and (counts == 1).any():
            lone = listing(f'"{name}"' for name in np.array(names)[counts == 1])
            notes.append(f"Warning: {lone} occurs with only one {noun}. If misspelt, correct it.")
    return notes


def _unequal_replicates(panel: "Panel") -> list[str]:
    times = (~np.isnan(panel.scores)).sum(axis=0)
    fewer = (times > 0) & (times < len(panel.scores))
    if not fewer.any():
        return []
    return [
        f"{fewer.mean():.1%} of the scores have fewer than {len(panel.scores)} replicates, and are "
        f"the mean of those that there are. {_concerned(panel, fewer)}"
    ]


def _concerned(panel: "Panel", where: Bools) -> str:
    """Name those with the most gaps first."""
    per_column = where.sum(axis=0)
    sides = {"Products": (panel.products, where.sum(axis=1))}
    if panel.kind not in SINGLE_TABLE:
        sides = {"Assessors": (panel.assessors, np.bincount(panel.owners, per_column))} | sides
    if panel.kind in WITH_ATTRIBUTES:
        sides["Attributes"] = panel.attributes, np.bincount(panel.columns, per_column)
    parts = []
    for noun, (names, counts) in sides.items():
        worst = [names[at] for at in np.argsort(-counts, kind="stable") if counts[at]]
        parts.append(f"{noun}: {'all' if len(worst) == len(names) > 3 else listing(worst, 12)}.")
    return " ".join(parts)
