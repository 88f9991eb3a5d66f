"""How segments differ: each one's mean answers beside those of everyone else."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.decomposition import divide
from analysis.core.gaps import known_mean, usual_and_levels
from analysis.methods.steps.grand_table import given_distances
from analysis.panel import Panel


@dataclass(frozen=True, eq=False)
class Contrasts:
    """Answers x segments. An answer is a product and an attribute, or two products."""

    numbers: list[int]
    own: pd.DataFrame
    rest: pd.DataFrame
    # The difference, as far as it is not that of all the segment's answers to the same question.
    leads: pd.DataFrame
    of_pairs: bool


def contrasts(panel: Panel, clusters: pd.Series) -> Contrasts:
    """From the answers given. `clusters` has 0 for those who are in none."""
    labels = clusters.reindex(list(panel.assessors), fill_value=0).to_numpy()
    if of_pairs := not panel.has_common_scores:
        first, second = np.triu_indices(len(panel.products), 1)
        apart = given_distances(panel)[:, first, second]
        furthest = np.nan_to_num(apart).max(axis=1, keepdims=True)
        answers: Floats = (100 - 100 * apart / np.where(furthest > 0, furthest, 1))[:, :, None]
        products = np.array(panel.products, dtype=object)
        rows = pd.MultiIndex.from_arrays([products[first], products[second]])
    else:
        answers = panel.cube * (100 if panel.rules.ticks else 1)
        rows = pd.MultiIndex.from_product([panel.products, panel.attributes])
    numbers = np.unique(labels[labels > 0]).tolist()
    own = np.stack([_means(answers[labels == number]) for number in numbers])
    rest = np.stack([_means(answers[(labels > 0) & (labels != number)]) for number in numbers])
    gaps = own - rest
    beyond = gaps - known_mean(gaps, 1)[:, None] * (not of_pairs)
    leads = np.where(gaps * beyond > 0, np.sign(gaps) * np.minimum(abs(gaps), abs(beyond)), 0)
    tables = (pd.DataFrame(x.reshape(len(x), -1).T, rows, numbers) for x in (own, rest, leads))
    return Contrasts(numbers, next(tables), next(tables), next(tables), of_pairs)


def _means(answers: Floats) -> Floats:
    """Adjusted for who was served what, and within the range of the answers."""
    given = ~np.isnan(answers)
    if not given.any():
        return np.full(answers.shape[1:], np.nan)
    usual, levels = usual_and_levels(answers)
    means = usual + divide(levels.sum(axis=0), given.any(axis=1).sum(axis=0) * 1.0)
    return np.where(given.any(axis=0), means.clip(np.nanmin(answers), np.nanmax(answers)), np.nan)
