"""Normalise a panel's tables, and set apart what is only placed on the map (Abdi et al. 2012)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.decomposition import divide, group_sums
from analysis.core.multitable import centred, cross_products
from analysis.errors import PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Outcome
from analysis.methods.frame.names import find_names
from analysis.methods.frame.options import Option
from analysis.methods.steps.facts import fact_names, measurements
from analysis.methods.steps.grand_table import (
    GrandTable,
    are_levels,
    are_positions,
    as_in_mca,
    informative,
    scored_columns,
)
from analysis.notes import Note, listing
from analysis.panel import Panel

FACTS = "Product facts"  # all the numeric ones, as one supplementary table
SCORED = frozenset({"profile", "cata"})
NUMERIC = SCORED | {"liking", "napping", "mixed"}


@dataclass(frozen=True)
class Preparation:
    """The options below, of which a method may offer any."""

    scale: bool = False
    column_norm: str = "variance"
    center: bool = True
    row_norm: str = "none"
    masses: str = ""
    supplementary_rows: tuple[str, ...] = ()
    supplementary_columns: tuple[str, ...] = ()
    supplementary_tables: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Prepared:
    """The part of a study that shapes the map, and the rest in the same units."""

    panel: Panel
    table: GrandTable  # its rows are multiplied by `mass_roots`
    mass_roots: Floats  # a column; the masses average 1
    rows: pd.DataFrame  # supplementary products x the table's columns
    columns: pd.DataFrame  # products x the means of supplementary attributes, and facts
    tables: list[GrandTable]  # supplementary ones
    outcome: Outcome

    def transformed(self, change: Callable[[Floats], Floats]) -> "Prepared":
        """With each assessor's columns multiplied by the square matrix that `change` finds."""

        def changed(table: GrandTable, rows: Floats) -> tuple[GrandTable, Floats]:
            whole = np.vstack([table.matrix, rows])
            parts = np.split(whole, table.edges[1:-1], axis=1)
            whole = np.hstack([part @ change(part[: len(table.matrix)]) for part in parts])
            matrix, rows = np.split(whole, [len(table.matrix)])
            return replace(table, matrix=matrix, stack=cross_products(matrix, table.edges)), rows

        table, rows = changed(self.table, self.rows.to_numpy())
        tables = [changed(other, other.matrix[:0])[0] for other in self.tables]
        placed = pd.DataFrame(rows, self.rows.index, self.rows.columns)
        return replace(self, table=table, rows=placed, tables=tables)


def prepared(panel: Panel, **settings: Any) -> Prepared:
    how, outcome = named(panel, Preparation(**settings))
    active = active_part(panel, outcome.resolved)
    masses = _masses(active, how.masses)
    table, rows = _normalised(active, how, masses, panel)
    placed = [name for name in how.supplementary_tables if name in panel.assessors]
    tables = []
    if placed:
        others = [name for name in panel.assessors if name not in placed]
        theirs = _on_products(panel, active).without(assessors=others)
        tables.append(_normalised(theirs, how, masses, active)[0])
    if len(placed) < len(how.supplementary_tables):
        tables.append(facts_table(active, (), masses, "A supplementary table of product facts"))
    if any(len(other.matrix) != len(table.matrix) for other in tables):
        raise PanelError(f"{listing(placed)} did not score every product, so cannot be placed.")
    columns = _supplementary_columns(panel, active, how)
    table = replace(table, stack=informative(table.stack))
    outcome |= _category_notes(active, table)
    return Prepared(active, table, np.sqrt(masses)[:, None], rows, columns, tables, outcome)


def named(panel: Panel, how: Preparation) -> tuple[Preparation, Outcome]:
    """The options with their names checked and spelt as in the study, and a note of them."""
    found: dict[str, Any] = {}
    notes = []
    for option, noun in zip(SUPPLEMENTARY, ("product", "attribute", "assessor"), strict=True):
        assert option.offers
        offered = option.offers(panel)
        found[option.name] = names = find_names(getattr(how, option.name), offered, noun)
        notes += [Note(f"{PLACED}: {listing(names, 12)}.")] * bool(names)
    given = {name: names for name, names in found.items() if names}
    return replace(how, **found), Outcome(notes=tuple(notes), resolved=given)


def active_part(panel: Panel, used: Mapping[str, Any]) -> Panel:
    """The study without what these resolved options make supplementary."""
    labels = panel.products, panel.attributes, panel.assessors
    products, attributes, assessors = (
        [name for name in used.get(option.name, ()) if name in own]
        for option, own in zip(SUPPLEMENTARY, labels, strict=True)
    )
    fewer = panel.without(assessors=assessors, products=products, attributes=attributes)
    return panel if fewer is panel else replace(fewer, remarks=panel.remarks)


def facts_table(panel: Panel, names: tuple[str, ...], masses: Floats, purpose: str) -> GrandTable:
    """Numeric product facts as one more table. Their units differ, so they are always scaled."""
    facts = measurements(panel, names, purpose)
    matrix = _standardised(facts.to_numpy(), masses, Preparation(scale=True))
    matrix, edges = matrix * np.sqrt(masses)[:, None], np.array([0, facts.shape[1]])
    if not matrix.any():
        constant = listing(facts.columns)
        raise PanelError(f"Every product has the same {constant}. Choose other facts.")
    columns = pd.MultiIndex.from_product([[FACTS], facts.columns], names=["assessor", "attribute"])
    return GrandTable(matrix, edges, columns, cross_products(matrix, edges))


def _on_products(panel: Panel, like: Panel) -> Panel:
    return panel.without(products=[name for name in panel.products if name not in like.products])


def _normalised(
    panel: Panel, how: Preparation, masses: Floats, whole: Panel
) -> tuple[GrandTable, pd.DataFrame]:
    """The panel's table, and the supplementary products that `whole` has on the same scales."""
    raw, edges, columns = scored_columns(panel)
    count = len(raw)
    if count != len(masses):
        return GrandTable(raw, edges, columns, raw), pd.DataFrame()
    extra = [name for name in whole.products if name in how.supplementary_rows]
    if extra:
        matrix, _, labels = scored_columns(whole)
        others = pd.DataFrame(matrix, list(whole.products), labels).loc[extra, columns]
        raw = np.vstack([raw, others.to_numpy()])
    matrix = _standardised(_row_normalised(raw, edges, how.row_norm), masses, how)
    if how.scale and (sheets := are_positions(panel, columns)).any():
        matrix[:, sheets] = _standardised(raw[:, sheets], masses, Preparation())
    if (levels := are_levels(panel, columns)).any():
        matrix[:, levels] = as_in_mca(raw[:, levels], masses, panel.owners[levels])
    own = matrix[:count] * np.sqrt(masses)[:, None]
    rows = pd.DataFrame(matrix[count:], index(extra, "product"), columns)
    return GrandTable(own, edges, columns, cross_products(own, edges)), rows


def _row_normalised(raw: Floats, edges: Any, norm: str) -> Floats:
    if norm == "none":
        return raw
    if norm != "squares" and (raw < 0).any():
        raise PanelError(
            f"row_norm={norm} takes shares of a total, so it needs scores of zero or more. "
            "Use row_norm=squares."
        )
    sums = group_sums(raw.T ** (1 + (norm == "squares")), edges)
    totals = np.repeat(sums, np.diff(edges), axis=0)
    shares = divide(raw, np.sqrt(totals.T) if norm == "squares" else totals.T)
    return np.sqrt(shares) if norm == "hellinger" else shares


def _standardised(raw: Floats, masses: Floats, how: Preparation) -> Floats:
    """By the means and spreads of the first rows, which are those that have masses."""
    count = len(masses)
    if how.center:
        varies = centred(raw[:count], scale=False).any(axis=0)
        raw = np.where(varies, raw - masses @ raw[:count] / count, 0.0)
    divisor = {"variance": count, "sample": count - 1, "unit": 1}[how.column_norm]
    return divide(raw, np.sqrt(masses @ raw[:count] ** 2 / divisor)) if how.scale else raw


def _category_notes(panel: Panel, table: GrandTable) -> Outcome:
    if not (levels := are_levels(panel, table.columns)).any():
        return Outcome()
    owners = table.columns[levels].unique("assessor")
    note = Note(
        f"The categories of {listing(owners)} enter as in MCA: a column for each level, weighted "
        "by its rarity whether or not scores are standardised."
    )
    return Outcome(notes=(note,))


def _masses(panel: Panel, name: str) -> Floats:
    if not name:
        return np.ones(len(panel.products))
    masses = measurements(panel, [name], "Weighting the products").iloc[:, 0]
    if (masses <= 0).any():
        raise PanelError(
            f"{masses.name} is not above zero for {listing(masses.index[masses <= 0])}. A mass "
            "must be; to give a product no say, make it supplementary."
        )
    return (masses / masses.mean()).to_numpy()


def _supplementary_columns(panel: Panel, active: Panel, how: Preparation) -> pd.DataFrame:
    scored = [name for name in how.supplementary_columns if name in panel.attributes]
    facts = [name for name in how.supplementary_columns if name not in scored]
    parts = [panel.means().loc[list(active.products), scored]] if scored else []
    parts += [measurements(active, facts, "This")] if facts else []
    return pd.concat(parts, axis=1).rename_axis(columns="attribute") if parts else pd.DataFrame()


def _facts_table_name(panel: Panel) -> list[str]:
    return [FACTS] if fact_names(panel, numeric=True) else []


PLACED = "Placed on the map without shaping it"
SUPPLEMENTARY = ROWS, COLUMNS, TABLES = (
    Option(
        "supplementary_rows",
        "Products",
        "names",
        (),
        f"{PLACED}, such as an ideal or a prototype.",
        kinds=NUMERIC,
        otherwise=(),
        offers=lambda panel: panel.products,
        section="Supplementary",
    ),
    Option(
        "supplementary_columns",
        "Attributes or measurements",
        "names",
        (),
        f"{PLACED}: attributes, or product facts that are numbers.",
        kinds=SCORED | {"mixed"},
        otherwise=(),
        offers=lambda panel: [*panel.attributes, *fact_names(panel, numeric=True)],
        section="Supplementary",
    ),
    Option(
        "supplementary_tables",
        "Assessors or tables",
        "names",
        (),
        f'{PLACED}: assessors, or "{FACTS}" for all those that are numbers.',
        offers=lambda panel: [*_facts_table_name(panel), *panel.assessors],
        section="Supplementary",
    ),
)
NORMALISATIONS = tuple(
    replace(option, section="Preparing the scores")
    for option in (
        Option(
            "column_norm",
            "Standardise to",
            "choice",
            "variance",
            "The three differ by a constant, which any equalising of the assessors removes.",
            choices={
                "variance": "Variance 1 (divisor n)",
                "sample": "Variance 1 (divisor n − 1)",
                "unit": "Sum of squares 1",
            },
            kinds=options.SCALE.kinds,
            otherwise="variance",
            needs="scale",
        ),
        Option(
            "center",
            "Centre attributes",
            "switch",
            True,
            "Without it, the first dimension mostly shows the general level of the scores.",
            kinds=SCORED,
            otherwise=True,
        ),
        Option(
            "row_norm",
            "Rescale each product's scores to",
            "choice",
            "none",
            "Within each assessor, so that a profile's shape counts and its intensity does not.",
            choices={
                "none": "Nothing",
                "sum": "A sum of 1",
                "squares": "A sum of squares of 1",
                "hellinger": "Roots of shares (Hellinger)",
            },
            kinds=SCORED,
            otherwise="none",
        ),
        Option(
            "masses",
            "Weight products by",
            "name",
            "",
            "A product fact that is a number, such as market share.",
            kinds=NUMERIC,
            otherwise="",
            offers=lambda panel: fact_names(panel, numeric=True),
        ),
    )
)
OPTIONS = (*NORMALISATIONS, *SUPPLEMENTARY)
