"""CA and MCA, classical and sparse (Yu et al. 2025, sections 3.2.1 and 3.2.3)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.core.arrays import Floats, Ints
from analysis.core.correspondence import Margins, benzecri, profiles
from analysis.core.decomposition import Problem, divide, single_groups
from analysis.core.sparsity import Solution
from analysis.errors import PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import by_dimension, eigenvalue_table
from analysis.methods.frame.method import FactorModel, Method, Outcome, Tables
from analysis.methods.frame.names import find_names, grouped
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.frame.papers import BENZECRI, YU_CATEGORIES
from analysis.methods.steps import map_tests
from analysis.methods.steps.compromise import MAP_QUESTION, SEGMENT_VIEWS, SPARSITY_VIEWS
from analysis.methods.steps.count_table import (
    USUAL_BINS,
    CountTable,
    categories_of,
    counts_of,
    with_facts,
    without_empty,
)
from analysis.methods.steps.differences import term_tests
from analysis.methods.steps.facts import fact_names
from analysis.notes import listing
from analysis.panel import Panel


@dataclass(frozen=True, eq=False)
class Split:
    """The counts that shape the map, and those that are only placed on it."""

    active: CountTable
    rows: CountTable
    columns: CountTable


def split(
    panel: Panel, table: CountTable, own: dict[str, Any], *, coded: bool
) -> tuple[Split, Outcome]:
    """Set the supplementary rows and columns apart, and drop what is empty."""
    table = with_facts(table, panel, own["supplementary_columns"])
    rows = find_names(own["supplementary_rows"], table.rows, "row")
    columns = find_names(own["supplementary_columns"], table.items, "column")
    extra_rows, extra_columns = table.rows.isin(rows), table.items.isin(columns)
    active = without_empty(table.take(~extra_rows, ~extra_columns), coded=coded)
    down, across = table.rows.isin(active.rows), table.columns.isin(active.columns)
    apart = table.take(extra_rows, across), table.take(down, extra_columns)
    placed = apart[0].counts.sum(axis=1) > 0, apart[1].counts.sum(axis=0) > 0
    empty = [*apart[0].rows[~placed[0]], *apart[1].columns[~placed[1]]]
    active = active.noting(empty, "Not placed, for having no counts: {}.")
    placed_rows = apart[0].take(placed[0], slice(None))
    parts = Split(active, placed_rows, apart[1].take(slice(None), placed[1]))
    resolved: dict[str, Any] = {"supplementary_rows": rows, "supplementary_columns": columns}
    return parts, Outcome(notes=active.notes, resolved=resolved)


def correspondence_model(
    parts: Split, fixed: Outcome, row_groups: Ints | None, column_groups: str
) -> FactorModel:
    """The generalised SVD of the active counts, in which an item's levels stay together."""
    table, margins = parts.active, Margins(parts.active.counts)
    residuals, labels = margins.residuals(), table.rows.tolist()
    if not residuals.any():
        raise PanelError("Every row has the same profile, so there is nothing to map.")
    groups, units = grouped(column_groups, table.items, "column")
    problem = Problem(
        residuals,
        single_groups(len(groups)),
        labels=labels,
        row_scale=margins.row_masses**-0.5,
        row_groups=row_groups,
        column_groups=groups if len(units) < len(groups) else None,
    )

    def describe(solution: Solution, _scores: Floats) -> Tables:
        found, sparse = solution.found, bool(solution.sparsity or solution.row_sparsity)
        rows, columns = margins.standard(found)
        tables = {
            "contributions": by_dimension(found.rows**2, table.rows),
            "column_scores": by_dimension(columns * np.sqrt(found.variances), table.columns),
            "column_contributions": by_dimension(found.columns**2, table.columns),
            "standard_scores": by_dimension(rows, table.rows),
            "loadings": by_dimension(columns, table.columns),
        }
        if len(parts.rows.rows) or len(parts.columns.columns):
            for_rows, for_columns = margins.projectors(found, sparse=sparse)
            placed = (
                profiles(parts.rows.counts) @ for_rows,
                profiles(parts.columns.counts.T) @ for_columns,
            )
            tables["supplementary_scores"] = by_dimension(placed[0], parts.rows.rows)
            tables["supplementary_column_scores"] = by_dimension(placed[1], parts.columns.columns)
        return tables

    inertia = Outcome({}, {"total_inertia": float((residuals**2).sum())})
    return FactorModel(problem, table.rows, table.columns, describe, fixed | inertia, 1.0, units)


def row_grouping(text: str, rows: pd.Index, panel: Panel) -> Ints | None:
    """From a product fact's name, or from lists of rows."""
    facts = panel.extras.products
    if not text:
        return None
    if facts is None or text not in facts:
        return grouped(text, rows, "row")[0]
    classes = facts[text].reindex(rows)
    if classes.isna().any():
        lacking = listing(rows[classes.isna()])
        raise PanelError(f"{lacking} has no {text}. Add it to the product facts.")
    return pd.factorize(classes, sort=True)[0]


def ca(panel: Panel, **own: Any) -> FactorModel:
    """A map on which rows lie close when their profiles across the columns are alike."""
    model = counts_model(panel, counts_of(panel), own, coded=False)[0]
    if not panel.rules.ticks:
        return model
    return replace(
        model, about=lambda: model.fixed | Outcome(term_tests(panel) | {"means": panel.means()})
    )


def mca(panel: Panel, *, bins: int | str, **own: Any) -> FactorModel:
    """CA of the indicator table, with Benzécri's correction and the items' correlation ratios."""
    model, table = counts_model(panel, categories_of(panel, bins), own, coded=True)
    owners, items = pd.factorize(table.items)
    count, sizes = round(table.counts[0].sum()), table.counts.sum(axis=0)[:, None]
    everything = model.problem.classical.variances

    def describe(solution: Solution, scores: Floats) -> Tables:
        variances, spread = solution.found.variances, scores - scores.mean(axis=0)
        between = pd.DataFrame((table.counts.T @ spread) ** 2 / sizes).groupby(owners).sum()
        rounds = np.bincount(owners, sizes[:, 0])[:, None] / len(scores)
        ratios = divide(between.to_numpy() / rounds, (spread**2).sum(axis=0))
        corrected = benzecri(variances, count)
        percent = 100 * divide(corrected, benzecri(everything, count).sum(keepdims=True))
        eigenvalues = eigenvalue_table(variances, everything.sum(), 1.0)
        eigenvalues = eigenvalues.assign(benzecri_eigenvalue=corrected, benzecri_percent=percent)
        named = items.rename(table.items.name)
        return {"eigenvalues": eigenvalues, "correlation_ratios": by_dimension(ratios, named)}

    return model.describing(describe).adding(Outcome({}, resolved=used_bins(bins)))


def used_bins(bins: int | str) -> dict[str, Any]:
    return {"bins": USUAL_BINS if bins == AUTO else bins}


def counts_model(
    panel: Panel, table: CountTable, own: dict[str, Any], *, coded: bool
) -> tuple[FactorModel, CountTable]:
    parts, fixed = split(panel, table, own, coded=coded)
    rows = row_grouping(own["row_groups"], parts.active.rows, panel)
    model, active = correspondence_model(parts, fixed, rows, own["column_groups"]), parts.active

    def test(dimensions: int, resamples: int, random: Generator) -> Outcome:
        if not panel.rules.has_assessors and coded:
            return map_tests.of_columns(
                active.counts, pd.factorize(active.items)[0], resamples, random
            )
        if not panel.rules.has_assessors:
            return map_tests.of_counts(active.counts, resamples, random)
        items = table.items.unique().difference(active.items).tolist()
        mapped = panel.without(products=table.rows.difference(active.rows).tolist())
        if coded:
            return map_tests.of_sorts(mapped.without(assessors=items), resamples, random)
        mapped = mapped.without(attributes=items)
        return map_tests.of_means(mapped, dimensions, resamples, random, profiles=True)

    return replace(model, test=test), active


BINS = Option(
    "bins",
    "Classes for numbers",
    "count",
    AUTO,
    "A numeric column with more values than this is cut into so many classes of about equal size. "
    "Auto cuts those with more than 10 values into 4.",
    least=2,
    most=10,
    auto=True,
    kinds=frozenset({"table", "categorical"}),
    otherwise=AUTO,
)
OPTIONS = (
    options.SPARSITY,
    options.ROW_SPARSITY,
    options.DIMENSIONS,
    Option(
        "supplementary_rows",
        "Supplementary rows",
        "names",
        (),
        "Placed on the map without shaping it.",
        offers=lambda panel: panel.products,
    ),
    Option(
        "supplementary_columns",
        "Supplementary columns",
        "names",
        (),
        "Placed on the map without shaping it. Product facts can be named too.",
        offers=lambda panel: [
            *(panel.assessors if panel.rules.groups else panel.attributes),
            *fact_names(panel, numeric=False),
        ],
    ),
    Option(
        "row_groups",
        "Rows that stay together",
        "text",
        "",
        "Under row sparsity: the name of a product fact, or lists such as A, B; C, D.",
    ),
    Option(
        "column_groups",
        "Columns that stay together",
        "text",
        "",
        "Under sparsity: lists such as Sweet, Sour; Firm, Soft.",
    ),
    *options.SEARCH,
)
CA = Method(
    name="ca",
    title="CA",
    question=MAP_QUESTION,
    description="Correspondence analysis: products and terms on one map, from counts or ticks.",
    kinds=("table", "cata"),
    options=OPTIONS,
    views={
        "Overview": ("joint_map", "sparsity_path", "eigenvalues", "column_contributions"),
        "Products": ("joint_map", "pairs", "product_contributions"),
        "Segments": SEGMENT_VIEWS,
        **SPARSITY_VIEWS,
    },
    fit=ca,
    citation=BENZECRI,
    sparse=True,
    clusterer="cluscata",
)
MCA = replace(
    CA,
    name="mca",
    title="MCA",
    description="Multiple correspondence analysis: a map from answers or sorts.",
    kinds=("categorical", "table", "sorting"),
    options=(*OPTIONS, BINS),
    views={
        "Overview": ("joint_map", "sparsity_path", "eigenvalues", "correlation_ratios"),
        "Categories": ("joint_map", "column_contributions"),
        **SPARSITY_VIEWS,
    },
    fit=mca,
    citation=YU_CATEGORIES.as_described(),
)
