"""A triangle of p-values, one for each pair."""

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
    half = pairs.pivot(index="first", columns="second", values=column)
    half = half.reindex(index=order, columns=order)
    return half.fillna(half.T)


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
