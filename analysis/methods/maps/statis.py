"""STATIS (Abdi, Williams, Valentin and Bennani-Dosse 2012, doi:10.1002/wics.198)."""

from analysis.core.multitable import statis_compromise
from analysis.methods.frame import options
from analysis.methods.frame.method import FactorModel
from analysis.methods.steps.compromise import MAP_QUESTION, grand_table_model
from analysis.methods.steps.family import variant
from analysis.methods.steps.preparation import Prepared


def statis(
    study: Prepared, *, table_norm: str, similarity: str, exponent: float = 2
) -> FactorModel:
    """The compromise in which assessors count by their agreement with the others."""
    stack, widths = study.table.stack, study.table.widths
    compromise = statis_compromise(stack, table_norm, similarity, widths, exponent=exponent)
    return grand_table_model(study, compromise)


STATIS = variant(
    "statis",
    "STATIS",
    "One map for the panel. Assessors who agree with the others count for more.",
    statis,
    (options.SCALE, options.WIDE_TABLE_NORM, options.SIMILARITY),
    question=MAP_QUESTION,
    kinds=("profile", "napping", "sorting", "cata", "liking", "mixed"),
)
