"""A triangle of p-values, one for each pair."""

import numpy as np
import pandas as pd

from analysis.plotting import theme
from analysis.plotting.heatmaps import graded, heatmap
from analysis.plotting.room import Room
from analysis.plotting.text import short_p
from analysis.plotting.theme import Json

VERDICTS = {
    "no clear difference": "#e6e9ee",
    "differ": "#9ecae1",
    "differ beyond doubt": theme.ACCENT,
}


def square(pairs: pd.DataFrame, column: str, order: pd.Index) -> pd.DataFrame:
    places = {name: at for at, name in enumerate(order.tolist())}
    down, across = (
        [places.get(name, -1) for name in pairs[side].tolist()] for side in ("first", "second")
    )
    half = np.full((len(order) + 1,) * 2, np.nan)  # the last line takes those that are not shown
    half[down, across] = pairs[column].to_numpy(float)
    return pd.DataFrame(np.where(np.isnan(half), half.T, half)[:-1, :-1], order, order)


def pair_matrix(
    p: pd.DataFrame, grades: pd.DataFrame, verdicts: dict[str, str], room: Room
) -> Json:
    return heatmap(
        p,
        room,
        **graded(verdicts),
        colour_by=grades.where(p.notna()).to_numpy(),
        number_format=short_p,
        symmetric=True,
        key=f"p-values {theme.legend(verdicts)}",
    )
