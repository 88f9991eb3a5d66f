"""Multiple factor analysis (Yu et al. 2022, section 3.1), on FactoMineR's scale."""

import numpy as np

from analysis.core.decomposition import divide
from analysis.core.multitable import table_sizes
from analysis.methods import options
from analysis.methods.compromise import MAP_QUESTION, VIEWS, Compromise, grand_table_model
from analysis.methods.grand_table import grand_table
from analysis.methods.method import FactorModel, Method
from analysis.panel import Panel


def mfa(panel: Panel, *, scale: bool) -> FactorModel:
    """The compromise in which every assessor's first dimension has the same variance."""
    table = grand_table(panel, scale=scale)
    sizes = table_sizes(table.stack, "first_eigenvalue") / len(panel.products)
    shares = np.where(sizes > 0, 1.0, 0.0)
    weights = divide(shares, sizes)
    compromise = Compromise(table.stack, sizes, shares, weights / weights.sum())
    return grand_table_model(panel, table, compromise)


MFA = Method(
    name="mfa",
    title="MFA",
    question=MAP_QUESTION,
    description="Multiple factor analysis: one map in which every assessor has an equal say.",
    kinds=("profile", "napping", "sorting", "cata", "liking"),
    options=(
        options.SPARSITY,
        options.DIMENSIONS,
        options.ROW_SPARSITY,
        options.SCALE.defaulting_to(True),
        *options.SEARCH,
    ),
    views=VIEWS,
    fit=mfa,
    sparse=True,
)
