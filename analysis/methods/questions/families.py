"""Many questions: those of one type are a family, and the overall liking is one by itself."""

import numpy as np
import pandas as pd

from analysis.core.statistics.comparisons import false_discovery
from analysis.panel import Panel
from analysis.panel.memory import once_a_panel
from analysis.panel.questions import TYPES
from analysis.panel.scored import overall_liking, scored

OVERALL = "overall"


@once_a_panel
def families(panel: Panel) -> pd.Series:
    """By question."""
    overall, asked = overall_liking(panel), scored(panel, *TYPES)
    return pd.Series(
        {n: OVERALL if n == overall else own.question.type for n, own in asked.items()}
    )


def by_family(p: pd.Series, family: pd.Series) -> pd.Series:
    """With the false discovery rate held within each. The first label of a row is its question."""
    own = family[p.index.get_level_values(0)].to_numpy()
    return p.groupby(own).transform(lambda part: false_discovery(part.to_numpy(float)))


def least_p(p_fdr: pd.Series, family: pd.Series) -> float:
    """Of all these tests together; NaN if there is none."""
    each = p_fdr.groupby(family[p_fdr.index.get_level_values(0)].to_numpy()).min().dropna()
    return min(float(each.min()) * len(each), 1.0) if len(each) else np.nan
