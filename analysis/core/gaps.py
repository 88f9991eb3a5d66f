"""Estimates for missing scores, groups, positions and distances. NaN marks a gap."""

import numpy as np

from analysis.core.arrays import Floats
from analysis.core.decomposition import divide
from analysis.core.multitable import double_centred

NEARLY_NONE = 1e-8  # a ridge that only makes the equations solvable
SHEET_DIMENSIONS = 3


def known_mean(values: Floats, axis: int) -> Floats:
    """Of the values that are there; zero if there is none."""
    return divide(np.nansum(values, axis=axis), (~np.isnan(values)).sum(axis=axis) * 1.0)


def over_replicates(scores: Floats) -> Floats:
    """People x products x replicates, as each person's mean of a product; a gap if none."""
    return np.where(np.isnan(scores).all(axis=2), np.nan, known_mean(scores, 2))


def usual_and_levels(scores: Floats) -> tuple[Floats, Floats]:
    """People x products x questions, as each product's usual score plus each person's level."""
    levels = np.zeros_like(scores[:, 0])
    for _ in range(6 if np.isnan(scores).any() else 1):
        usual = known_mean(scores - levels[:, None], 0)
        levels = known_mean(scores - usual, 1)
    return usual, levels


def filled_scores(scores: Floats) -> Floats:
    """Products x assessors of one attribute, completed as product mean + assessor's level.

    Both come from least squares on the scores that are there, so a product is not marked down for
    having met the harsh assessors. Levels are shrunk by the ratio of noise to their own variance.
    """
    known = ~np.isnan(scores)
    if known.all() or not known.any():
        return np.nan_to_num(scores)
    if scores.shape[1] > 1 and known.sum(axis=0).max() == 1:  # a level cannot be told from error
        means = np.where(known.any(axis=1), known_mean(scores, 1), np.nanmean(scores))
        return np.where(known, scores, means[:, None])
    means, levels = _additive(scores, NEARLY_NONE)
    freedom = known.sum() - known.any(axis=0).sum() - known.any(axis=1).sum() + 1
    noise = np.nansum((scores - means[:, None] - levels) ** 2) / freedom if freedom > 0 else 0.0
    spread = levels.var() - noise * np.mean(1 / np.maximum(known.sum(axis=0), 1))
    if noise > 0:
        means, levels = _additive(scores, max(noise / max(spread, noise / 100), NEARLY_NONE))
    estimates = np.clip(means[:, None] + levels, np.nanmin(scores), np.nanmax(scores))
    return np.where(known, scores, estimates)


def filled_groups(groups: Floats, alone: int) -> Floats:
    """Products x sorts. An unsorted product joins the group that the other sorts most often put it
    with; if that is rarer than for an average pair, it gets the new code `alone` + its position.
    """
    known = ~np.isnan(groups)
    together = sum((sort[:, None] == sort) for sort in groups.T) - np.diag(known.sum(axis=1))
    met = (known * 1.0) @ known.T - np.diag(known.sum(axis=1))
    shares, usual = divide(together, met), together.sum() / max(met.sum(), 1)
    filled = groups.copy()
    for product, sort in np.argwhere(~known):
        codes, member = np.unique(groups[known[:, sort], sort], return_inverse=True)
        pull = np.bincount(member, shares[product, known[:, sort]]) / np.bincount(member)
        if len(codes) == 1:  # one who told nothing apart must not seem to
            filled[product, sort] = codes[0]
        else:
            filled[product, sort] = codes[pull.argmax()] if pull.max() > usual else alone + product
    return filled


def filled_matrices(matrices: Floats) -> Floats:
    """A stack of distance or covariance matrices. A gap gets the mean of the others' values for
    that pair, on the matrix's own scale.
    """
    known = ~np.isnan(matrices)
    given = np.nan_to_num(matrices)
    sizes: Floats = np.ones((len(matrices), 1, 1))
    for _ in range(1 if known.all() else 30):
        mean = divide((given * sizes).sum(axis=0), (known * sizes**2).sum(axis=0))
        fits = (given * mean).sum(axis=(1, 2)), (known * mean**2).sum(axis=(1, 2))
        sizes = divide(*fits)[:, None, None]
    seen = np.any(known, axis=0)
    apart = seen & ~np.eye(len(mean), dtype=bool)
    mean = np.where(seen, mean, mean[apart].mean() if apart.any() else 0.0)
    return np.where(known, matrices, sizes * mean)


def filled_sheets(sheets: Floats) -> Floats:
    """Sheets x products x 2. An unplaced product goes where the sheet's own view of the panel's
    consensus puts it, by regression of the placed products on that consensus.
    """
    distances = np.linalg.norm(sheets[:, :, None] - sheets[:, None], axis=3)
    distances[:, *np.diag_indices(sheets.shape[1])] = 0
    whole = filled_matrices(distances) ** 2
    mean = divide(whole, whole.sum(axis=(1, 2), keepdims=True)).mean(axis=0, keepdims=True)
    values, vectors = np.linalg.eigh(-double_centred(mean)[0])
    consensus = (vectors * np.sqrt(np.maximum(values, 0)))[:, -SHEET_DIMENSIONS:]
    ridge = (0.01 * values[-1] or 1.0) * np.eye(consensus.shape[1])
    filled = sheets.copy()
    for sheet in filled:
        placed = ~np.any(np.isnan(sheet), axis=1)
        if placed.any() and not placed.all():
            basis, centre = consensus - consensus[placed].mean(axis=0), sheet[placed].mean(axis=0)
            known = basis[placed]
            slopes = np.linalg.solve(known.T @ known + ridge, known.T @ (sheet[placed] - centre))
            sheet[:] = np.where(np.isnan(sheet), centre + basis @ slopes, sheet)
    return np.nan_to_num(filled)


def _additive(scores: Floats, ridge: float) -> tuple[Floats, Floats]:
    """Product means and assessor levels, with the levels eliminated from the normal equations."""
    known, centre = ~np.isnan(scores), np.nanmean(scores)
    given, per_assessor = np.nan_to_num(scores - centre), known.sum(axis=0) + ridge
    if scores.shape[1] == 1:  # one table, which may have thousands of rows
        return centre + given[:, 0], np.zeros(1)
    shares = known / per_assessor
    normal = np.diag(known.sum(axis=1) + NEARLY_NONE / 100) - shares @ known.T
    means = np.linalg.solve(normal, given.sum(axis=1) - shares @ given.sum(axis=0))
    return centre + means, (given.sum(axis=0) - means @ known) / per_assessor
