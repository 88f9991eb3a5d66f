"""The analyst's edits to figures, and those of them that apply to a result before it is drawn."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.methods.frame.method import Result
from analysis.methods.frame.tables import LazyTables
from analysis.methods.steps.facts import in_classes
from analysis.panel import Panel
from analysis.panel.memory import kept
from analysis.plotting import theme


class Names(NamedTuple):
    """By their names in the file; only those that differ."""

    products: Mapping[str, str]
    questions: Mapping[str, str]


class Size(NamedTuple):
    label: str
    width: int  # pixels of the drawing
    height: int
    millimetres: float  # its printed width


SIZES = {
    "slide": Size("Slide", 940, 440, 300),
    "column": Size("One journal column (85 mm)", 430, 380, 85),
    "page": Size("Two journal columns (175 mm)", 740, 450, 175),
}
FONT_SIZES = {0.85: "Small", 1.0: "Normal", 1.2: "Large", 1.45: "Very large"}
SIGNED = ("scores", "loadings", "correlations", "_vectors", "directions", "consumers")
SIGNED_TOO = ("score_ratios", "attribute_ratios", "group_covariances")


@dataclass(frozen=True)
class FigureEdits:
    """Of one figure."""

    title: str = ""
    size: str = ""
    labels: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # pixels off the point


@dataclass(frozen=True)
class Edits:
    """Of all a study's figures. Products and attributes go by their names in the file."""

    font: float = 1.0
    greyscale: bool = False
    names: Mapping[str, str] = field(default_factory=dict)
    attributes: Mapping[str, str] = field(default_factory=dict)  # their names
    colours: Mapping[str, str] = field(default_factory=dict)
    colour_by: str = ""  # a product fact
    flipped: tuple[int, ...] = ()  # dimensions, from 1
    figures: Mapping[str, FigureEdits] = field(default_factory=dict)

    def of(self, view: str) -> FigureEdits:
        return self.figures.get(view, FigureEdits())


def product_classes(panel: Panel) -> pd.DataFrame:
    """The product facts that can colour a map."""
    facts = panel.extras.products
    table = in_classes(pd.DataFrame() if facts is None else facts, pd.Index(panel.products))
    return table.loc[:, table.nunique() <= len(theme.COLOURS)]


def product_marks(panel: Panel, edits: Edits) -> tuple[dict[str, tuple[str, str]], dict[str, str]]:
    """Each product's colour and shape where they are not the usual, and a legend of the classes."""
    if not (edits.colour_by or edits.colours or edits.greyscale):
        return {}, {}
    turns, legend = np.arange(len(panel.products)), {}
    colours, shapes = theme.product_marks(panel.products, panel.products)
    if edits.colour_by and edits.colour_by in (classes := product_classes(panel)):
        turns, levels = pd.factorize(classes[edits.colour_by], sort=True)
        colours = [theme.cluster_colour(int(turn) + 1) for turn in turns]
        legend = dict(zip(map(str, levels), theme.COLOURS, strict=False))
    if legend or edits.greyscale:
        shapes = [theme.SHAPES[turn % len(theme.SHAPES)] for turn in turns]
    marks = zip(panel.products, colours, shapes, strict=True)
    return {name: (edits.colours.get(name, own), shape) for name, own, shape in marks}, legend


def renamed_panel(panel: Panel, names: Names) -> Panel:
    def make() -> Panel:
        (products, asked), own = names, panel.extras
        servings, liking, facts = own.servings, own.liking, own.products
        extras = replace(
            own,
            servings=None if servings is None else renamed(servings, names).rename(columns=asked),
            liking=None if liking is None else liking.rename(index=products),
            products=None if facts is None else facts.rename(index=products),
        )
        return replace(
            panel,
            products=tuple(products.get(name, name) for name in panel.products),
            attributes=tuple(asked.get(name, name) for name in panel.attributes),
            questions=tuple(replace(q, name=asked.get(q.name, q.name)) for q in panel.questions),
            extras=extras,
        )

    return kept(panel, ("renamed", repr(names)), make) if any(names) else panel


def edited(result: Result, names: Names, flipped: tuple[int, ...]) -> Result:
    """With new names and flipped dimensions, so that nothing is computed again."""
    return kept(result, (repr(names), flipped), lambda: _edited(result, names, flipped))


def _edited(result: Result, names: Names, flipped: tuple[int, ...]) -> Result:
    stored = result.stored  # a table that is still to be made has no sign and no edited name
    tables = {n: renamed(t, names) for n, t in stored.items() if isinstance(t, pd.DataFrame)}
    signed = {name for name in tables if name.endswith(SIGNED) or name in SIGNED_TOO}
    if "selection" in tables and len(tables["selection"]) == len(tables["column_vectors"]):
        signed.add("selection")  # of single columns; the sizes of groups have no sign
    for dimension in flipped:
        tables = {name: _flipped(name, t, dimension, name in signed) for name, t in tables.items()}
    options = dict(result.options)
    for option, own in zip(("benchmark", "question"), names, strict=True):
        if option in options:
            options[option] = own.get(options[option], options[option])
    return replace(result, tables=LazyTables(stored | tables), options=options)


def renamed(table: pd.DataFrame, names: Names) -> pd.DataFrame:
    products, asked = names
    by_level = {"product": products, "attribute": asked, "question": asked}
    rows, columns = (_relabelled(axis, by_level) for axis in (table.index, table.columns))
    if rows is not table.index or columns is not table.columns:
        table = table.set_axis(rows).set_axis(columns, axis=1)
    if asked and "side" in table.columns and "attribute" in table.columns:
        table = table.assign(attribute=table["attribute"].map(lambda name: asked.get(name, name)))
    if products and "pair" in table.index.names:
        sides = {s: table[s].map(lambda p: products.get(p, p)) for s in ("first", "second")}
        pairs = zip(table.index.get_level_values("pair"), *sides.values(), strict=True)
        relabelled = {old: f"{a} - {b}" for old, a, b in pairs}
        table = table.assign(**sides).rename(index=relabelled, level="pair")
    return table


def _relabelled(axis: pd.Index, by_level: Mapping[str, Mapping[str, str]]) -> pd.Index:
    """Each label once: pandas' own `rename` goes through every row, at each step of the slider."""
    for at, level in enumerate(axis.names):
        if names := by_level.get(str(level)):
            if isinstance(axis, pd.MultiIndex):
                axis = axis.set_levels([names.get(n, n) for n in axis.levels[at]], level=at)
            else:
                axis = pd.Index([names.get(n, n) for n in axis.tolist()], name=axis.name)
    return axis


def _flipped(name: str, table: pd.DataFrame, dimension: int, signed: bool) -> pd.DataFrame:
    column = f"Dim {dimension}"
    if name == "ellipses":
        turned = [str(dimension) in label[1].split("-") for label in table.index]
        return table.assign(degrees=table["degrees"] * np.where(turned, -1, 1))
    if name == "consumer_models" and dimension <= 2:
        return table * [-1 if term in ("xy"[dimension - 1], "xy") else 1 for term in table]
    if not signed or column not in table:
        return table
    table = table.assign(**{column: 0 - table[column]})
    rows = np.where(table.index.get_level_values(-1) == column, -1, 1)
    return table.mul(rows, axis=0) if name == "group_covariances" else table
