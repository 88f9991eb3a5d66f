"""Analyses of variance of one attribute: assessors x products x sessions, with NaN for gaps."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.core.arrays import Bools, Floats
from analysis.core.decomposition import divide
from analysis.core.gaps import known_mean

SESSION_TESTS = ("session_p", "interaction_p_with_session", "mse_with_session")


class Term(NamedTuple):
    """A sum of squares and its degrees of freedom."""

    squares: float
    freedom: int

    @property
    def mean_square(self) -> float:
        return self.squares / self.freedom if self.freedom > 0 else np.nan

    def beyond(self, fuller: "Term") -> "Term":
        """What a fuller model explains of this residual."""
        squares = self.squares - fuller.squares
        return Term(
            squares if squares > 1e-10 * self.squares else 0.0, self.freedom - fuller.freedom
        )


@dataclass(frozen=True, eq=False)
class Means:
    """Products' least-squares means; NaN for one that nobody scored."""

    values: Floats
    covariance: Floats  # of their contrasts
    freedom: int
    # Where the error has two parts: matrices whose quadratic forms, squared, add up to the
    # sampling variance of a contrast's variance.
    doubts: Floats | None = None

    def freedoms(self, contrasts: Floats) -> Floats:
        """Of each row; Satterthwaite's where the error has two parts."""
        if self.doubts is None:
            return np.full(len(contrasts), max(self.freedom, 1.0))
        both = np.concatenate([self.covariance[None], self.doubts])
        variances, *doubts = ((contrasts @ both) * contrasts).sum(axis=2)
        return np.maximum(divide(2 * variances**2, np.square(doubts).sum(axis=0)), 1)


def f_test(effect: Term, error: Term) -> tuple[float, float]:
    """F and its p. An effect without any error has no F, and a p of 0."""
    statistic, p = f_tests(*map(np.array, (*effect, *error)))
    return float(statistic), float(p)


def f_tests(squares: Floats, freedom: Floats, error: Floats, left: Floats) -> tuple[Floats, Floats]:
    from scipy.special import fdtrc

    with np.errstate(all="ignore"):
        ratio = np.where((freedom > 0) & (left > 0), squares / freedom / (error / left), np.nan)
        return np.where(np.isinf(ratio), np.nan, ratio), fdtrc(freedom, left, ratio)


def mixed_model(scores: Floats, means: Floats) -> dict[str, float]:
    """Product against product x assessor, also with scaling taken out of that (MAM).

    Main effects are of type III, or of type II if an assessor lacks a product altogether.
    """
    scores, means = scores[:, ~np.isnan(means)], means[~np.isnan(means)]
    _, products, sessions = scores.shape
    one, none = np.ones((products * sessions, 1)), np.zeros((products * sessions, 0))
    product = np.repeat(np.eye(products), sessions, axis=0)
    error, additive = residual(scores, product, none), residual(scores, one, product)
    interaction, counts = additive.beyond(error), (~np.isnan(scores)).sum(axis=2)
    if counts.all() and counts.size > 1:
        cells = np.nanmean(scores, axis=2)
        effect, assessor = _weighted_means(cells, counts), _weighted_means(cells.T, counts.T)
    else:
        effect = residual(scores, one, none).beyond(additive)
        assessor = residual(scores, none, product).beyond(additive)
    # In units of its own, or the rank would depend on those of the scores.
    apart = means - means.mean()
    size = np.abs(apart).max()
    slope = product @ apart[:, None] / size if size > 1e-10 * np.abs(means).max() else none
    scaled = residual(scores, np.hstack([one, slope]), product)
    scaling, disagreement = additive.beyond(scaled), scaled.beyond(error)
    tests = {
        "": (effect, interaction if len(scores) > 1 else error),
        "assessor_": (assessor, error if error.freedom else interaction),
        "interaction_": (interaction, error),
        "mam_": (effect, disagreement),
        "scaling_": (scaling, disagreement),
        "disagreement_": (disagreement, error),
    }
    found = {}
    for name, terms in tests.items():
        found[f"{name}statistic"], found[f"{name}p"] = f_test(*terms)
    found |= {"df": effect.freedom, "error_df": tests[""][1].freedom, "mse": error.mean_square}
    if sessions > 1 and len(scores) == 1:  # nothing is left to test sessions against
        return found | dict.fromkeys(SESSION_TESTS, np.nan)
    return found | (_session_tests(scores, product) if sessions > 1 else {})


def residual(scores: Floats, own: Floats, common: Floats) -> Term:
    """Of a linear model with `own` columns for each assessor, and `common` ones for all.

    Each assessor's part is projected out first, so the work grows only in step with the panel.
    """
    flat = scores.reshape(len(scores), -1)
    known = ~np.isnan(flat)
    values = np.where(known, flat - np.nanmean(flat), 0.0)
    patterns, which, times = _patterns(known)
    bases, singular, _ = np.linalg.svd(patterns[:, :, None] * own, full_matrices=False)
    used = singular > 1e-9 * singular.max(initial=0)
    bases = bases * used[:, None]
    rest = values - np.einsum(
        "kia,ka->ki", bases[which], np.einsum("kia,ki->ka", bases[which], values)
    )
    shared = patterns[:, :, None] * common
    shared = (shared - bases @ (bases.swapaxes(1, 2) @ shared)) * np.sqrt(times)[:, None, None]
    sizes, axes = np.linalg.eigh(np.tensordot(shared, shared, axes=([0, 1], [0, 1])))
    kept = sizes > 1e-8
    explained = ((rest.sum(axis=0) @ common @ axes[:, kept]) ** 2 / sizes[kept]).sum()
    squares = float((rest**2).sum() - explained)
    freedom = int(known.sum() - times @ used.sum(axis=1) - kept.sum())
    return Term(squares if squares > 1e-11 * (values**2).sum() else 0.0, freedom)


def adjusted_means(scores: Floats) -> Means:
    """From product + assessor fitted to the cell means, so that every assessor counts alike.

    The assessors must link all the products; `mixed` is for the designs in which they do not.
    """
    counts = (~np.isnan(scores)).sum(axis=2)
    met, cells = counts > 0, known_mean(scores, 2)
    if len(scores) == 1 and counts.max() > 1:  # the repeats are then all the error that there is
        *_, within, left = one_way(scores)
        errors = np.diag(divide(within / left + 0.0 * counts[0], counts[0] * 1.0))
        return Means(np.where(met[0], cells[0], np.nan), errors, int(left[0]))
    shares = met / met.sum(axis=1, keepdims=True)
    own = (cells * shares).sum(axis=1)
    information = within_information(met)
    inverse = np.linalg.pinv(information, 1e-10, hermitian=True)
    effects = inverse @ ((cells - own[:, None]) * met).sum(axis=0)
    levels = own - shares @ effects
    rank = np.linalg.matrix_rank(information, 1e-8, hermitian=True)
    freedom = int(met.sum() - len(cells) - rank)
    squares = (((cells - levels[:, None] - effects) * met) ** 2).sum()
    variance = Term(squares, freedom).mean_square
    return Means(
        np.where(met.any(axis=0), effects + levels.mean(), np.nan), inverse * variance, freedom
    )


def within_information(met: Bools) -> Floats:
    """Products x products: what comparisons within assessors tell of the products' means."""
    return np.diag(met.sum(axis=0)) - (met / np.maximum(met.sum(axis=1, keepdims=True), 1)).T @ met


def one_way(scores: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Each assessor's sums of squares and degrees of freedom, between and within products."""
    counts = (~np.isnan(scores)).sum(axis=2).astype(float)
    cells = known_mean(scores, 2)
    overall = np.nanmean(scores, axis=(1, 2))[:, None]
    between = (counts * (cells - overall) ** 2).sum(axis=1)
    within = np.nansum((scores - cells[:, :, None]) ** 2, axis=(1, 2))
    tiny, products = 1e-20 * np.nansum(scores**2, axis=(1, 2)), (counts > 0).sum(axis=1) * 1.0
    left = counts.sum(axis=1) - products
    return between * (between > tiny), products - 1, within * (within > tiny), left


def _patterns(known: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    if known.all():
        return known[:1], np.zeros(len(known), dtype=int), np.array([len(known)])
    return np.unique(known, axis=0, return_inverse=True, return_counts=True)


def _weighted_means(cells: Floats, counts: np.ndarray) -> Term:
    """The columns' type III sum of squares (Yates's weighted squares of means)."""
    means, weights = cells.mean(axis=0), len(cells) ** 2 / (1 / counts).sum(axis=0)
    squares = float(weights @ (means - weights @ means / weights.sum()) ** 2)
    return Term(squares if squares > 1e-20 * (cells**2).sum() else 0.0, len(means) - 1)


def _session_tests(scores: Floats, product: Floats) -> dict[str, float]:
    """With session and its two-way interactions in the model."""
    _, products, sessions = scores.shape
    session, both = np.tile(np.eye(sessions), (products, 1)), np.eye(products * sessions)
    full = residual(scores, np.hstack([product, session]), both)
    effect = residual(scores, product, both[:, :0]).beyond(residual(scores, product, session))
    return {
        "session_p": f_test(effect, residual(scores, product, both).beyond(full))[1],
        "interaction_p_with_session": f_test(residual(scores, session, both).beyond(full), full)[1],
        "mse_with_session": full.mean_square,
    }
