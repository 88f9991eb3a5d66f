"""DISTATIS (Yu et al. 2022, section 3.4)."""

from analysis.methods import options
from analysis.methods.compromise import (
    MAP_QUESTION,
    VIEWS,
)
from analysis.methods.cross_product import cross_product_model
from analysis.methods.grand_table import distance_stack
from analysis.methods.labelled import index
from analysis.methods.method import FactorModel, Method
from analysis.panel import Panel


def distatis(panel: Panel, *, table_norm: str, similarity: str, squared: bool) -> FactorModel:
    """STATIS of the cross-products that the assessors' distances imply."""
    stack, products = distance_stack(panel, squared=squared), index(panel.products, "product")
    return cross_product_model(panel, stack, products, table_norm, similarity)


DISTATIS = Method(
    name="distatis",
    title="DISTATIS",
    question=MAP_QUESTION,
    description="One map from sorts or distances. Assessors who agree with the others count more.",
    kinds=("sorting", "distances", "napping"),
    options=(
        options.SPARSITY,
        options.DIMENSIONS,
        options.TABLE_NORM.defaulting_to("first_eigenvalue"),
        options.SIMILARITY,
        options.SQUARED,
        *options.SEARCH,
    ),
    views=VIEWS,
    fit=distatis,
    sparse=True,
)
