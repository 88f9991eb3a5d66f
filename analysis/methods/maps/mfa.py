"""Multiple factor analysis (Yu et al. 2022, section 3.1), on FactoMineR's scale."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from analysis.core.decomposition import divide
from analysis.core.multitable import Compromise, table_sizes
from analysis.methods.frame import options
from analysis.methods.frame.method import FactorModel, Outcome
from analysis.methods.frame.papers import ESCOFIER
from analysis.methods.steps import map_tests
from analysis.methods.steps.compromise import MAP_QUESTION, grand_table_model
from analysis.methods.steps.family import variant
from analysis.methods.steps.preparation import Prepared


def mfa(study: Prepared) -> FactorModel:
    """The compromise in which every assessor's first dimension has the same variance."""
    stack, norm = study.table.stack, "first_variance"
    sizes = table_sizes(stack, norm)
    shares = np.where(sizes > 0, 1.0, 0.0)
    weights = divide(shares, sizes)
    compromise = Compromise(stack, sizes, shares, weights / weights.sum(), norm)
    model = grand_table_model(study, compromise)
    if not study.panel.of_blocks:
        return model

    def test(_dimensions: int, resamples: int, random: Generator) -> Outcome:
        return map_tests.of_blocks(stack, resamples, random)

    # Blocks are no sample of anything, so they give no ellipses and no tests of pairs.
    return replace(model, units=model.units.rename("block"), test=test)


MFA = variant(
    "mfa",
    "MFA",
    "Multiple factor analysis: one map in which every assessor or block has an equal say.",
    mfa,
    (options.SCALE.defaulting_to(True),),
    question=MAP_QUESTION,
    citation=ESCOFIER,
    kinds=("profile", "napping", "sorting", "cata", "liking", "mixed"),
)
