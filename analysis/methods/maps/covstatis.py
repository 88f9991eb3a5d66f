"""COVSTATIS (Yu et al. 2022, section 3.4)."""

from analysis.methods.frame import options
from analysis.methods.frame.method import FactorModel, Method, Outcome
from analysis.methods.frame.papers import ABDI
from analysis.methods.steps.compromise import ASSESSOR_VIEWS, SPARSITY_VIEWS
from analysis.methods.steps.cross_product import cross_product_model
from analysis.methods.steps.grand_table import covariance_stack
from analysis.panel import Panel


def covstatis(
    panel: Panel, *, scale: bool, double_center: bool, table_norm: str, similarity: str
) -> FactorModel:
    """STATIS of the assessors' covariance matrices, or with `scale` their correlations."""
    stack, rows, notes = covariance_stack(panel, scale=scale, double_center=double_center)
    model = cross_product_model(panel, stack, rows, table_norm, similarity)
    return model.adding(Outcome(notes=notes))


MATRIX_OPTIONS = (
    options.SCALE.defaulting_to(True),
    options.DOUBLE_CENTER,
    options.TABLE_NORM.defaulting_to("first_eigenvalue"),
    options.SIMILARITY,
)
COVSTATIS = Method(
    name="covstatis",
    title="COVSTATIS",
    question="Which attributes go together?",
    description="A map of the attributes, from how each assessor's scores for them correlate.",
    kinds=("covariances", "profile"),
    options=(options.SPARSITY, options.DIMENSIONS, *MATRIX_OPTIONS, *options.TESTED_SEARCH),
    views={
        "Overview": ("attribute_map", "sparsity_path", "rv", "dendrogram"),
        "Assessors": ASSESSOR_VIEWS,
        **SPARSITY_VIEWS,
    },
    fit=covstatis,
    citation=ABDI,
    sparse=True,
    tested=True,
    tree={"compare": "attributes"},
)
