"""Napping: two columns an assessor, which place each product on their sheet."""

import numpy as np

from analysis.core import gaps
from analysis.core.arrays import Floats
from analysis.panel.answers import Answers, Columns
from analysis.panel.kinds.kind import Kind, Rounds


def _filled(napping: Answers, columns: Floats) -> Floats:
    sheets = columns.reshape(-1, 2, len(napping.products)).transpose(0, 2, 1)
    return gaps.filled_sheets(sheets).transpose(0, 2, 1).reshape(columns.shape)


def _sheets(napping: Answers, coordinates: Floats) -> Columns:
    drawn = ~np.isnan(coordinates).all(axis=0)
    names = [napping.attributes[column] for column in napping.columns[drawn]]
    return coordinates[:, drawn], napping.owners[drawn], names


def _closeness(apart: Floats) -> Floats:
    return np.nan_to_num(1 - apart / (np.nan_to_num(apart).max() or 1))


NAPPING = Kind(
    "napping",
    "Napping",
    "mfa",
    asks="position",
    map_for_liking="mfa",
    width=2,
    rounds=Rounds(_filled, _sheets, _closeness),
    gap_rule="each was placed where the rest of that sheet and the panel's consensus imply",
    unit="coordinate",
)
