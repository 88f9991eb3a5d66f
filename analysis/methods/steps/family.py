"""What the variants of STATIS declare alike. Each supplies only the step in which it differs."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import pandas as pd

from analysis.methods.frame import options
from analysis.methods.frame.method import FactorModel, Method
from analysis.methods.frame.options import Option
from analysis.methods.frame.papers import ABDI
from analysis.methods.steps import preparation
from analysis.methods.steps.compromise import VIEWS
from analysis.methods.steps.preparation import Preparation, prepared
from analysis.panel import Panel

SPECIALIST = "Specialist variants"
# The conventions of Abdi et al. (2012).
SCALE = options.SCALE.defaulting_to(True)
TABLE_NORM = options.WIDE_TABLE_NORM.defaulting_to("inertia")
SIMILARITY = options.SIMILARITY.defaulting_to("inner_product")
WEIGHTING = (SCALE, TABLE_NORM, SIMILARITY)


def variant(
    name: str,
    title: str,
    description: str,
    model: Callable[..., FactorModel],
    own: tuple[Option, ...],
    **declared: Any,
) -> Method:
    """A method on the prepared grand table. `model` takes that, and its own options."""

    def fit(panel: Panel, *, keep: str = "assessors", **settings: Any) -> FactorModel:
        how = {f.name: settings.pop(f.name) for f in fields(Preparation) if f.name in settings}
        fitted = model(prepared(panel, **how), **settings)
        return by_attribute(fitted) if keep == "attributes" else fitted

    sliders = options.SPARSITY, options.KEEP, options.DIMENSIONS, options.ROW_SPARSITY
    entry: dict[str, Any] = {
        "question": SPECIALIST,
        "kinds": ("profile",),
        "options": (*sliders, *own, *preparation.OPTIONS, *options.TESTED_SEARCH),
        "views": VIEWS,
        "citation": ABDI,
    }
    entry |= declared
    return Method(name, title, description=description, fit=fit, sparse=True, tested=True, **entry)


def by_attribute(model: FactorModel) -> FactorModel:
    """The same problem, in which everyone's columns of one attribute are kept or dropped whole."""
    groups, names = pd.factorize(model.columns.get_level_values("attribute"))
    problem = replace(model.problem, column_groups=groups)
    return replace(model, problem=problem, units=names.rename("attribute"))
