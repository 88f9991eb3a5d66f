"""STATIS (Abdi, Williams, Valentin and Bennani-Dosse 2012, doi:10.1002/wics.198)."""

from analysis.methods import options
from analysis.methods.compromise import MAP_QUESTION, VIEWS, grand_table_model, statis_compromise
from analysis.methods.grand_table import grand_table
from analysis.methods.method import FactorModel, Method
from analysis.panel import Panel


def statis(panel: Panel, *, scale: bool, table_norm: str, similarity: str) -> FactorModel:
    """The compromise in which assessors count by their agreement with the others."""
    table = grand_table(panel, scale=scale)
    return grand_table_model(panel, table, statis_compromise(table.stack, table_norm, similarity))


STATIS = Method(
    name="statis",
    title="STATIS",
    question=MAP_QUESTION,
    description="One map for the panel. Assessors who agree with the others count for more.",
    kinds=("profile", "napping", "sorting", "cata", "liking"),
    options=(
        options.SPARSITY,
        options.DIMENSIONS,
        options.ROW_SPARSITY,
        options.SCALE,
        options.TABLE_NORM,
        options.SIMILARITY,
        *options.SEARCH,
    ),
    views=VIEWS,
    fit=statis,
    sparse=True,
)
