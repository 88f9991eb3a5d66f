"""Who agrees with whom."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.core.multitable import centred
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.frame.tables import Similarities
from analysis.methods.steps.map_tests import AGREEMENT
from analysis.notes import Evidence, Finding, Weight, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.categories import levels_of
from analysis.plotting.heatmaps import heatmap, pool_size
from analysis.plotting.plane import Axes, Plane
from analysis.plotting.text import escaped, shortened
from analysis.plotting.theme import Json
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View
from analysis.views.segments.dendrogram import leaf_order, tree_cut

MOST_LABELS = 30


def rv_heatmap(result: Result, segments: Result, display: Display) -> Chart:
    """The RV of every pair of assessors, in the tree's order, with the cut's blocks outlined."""
    order = leaf_order(segments)
    measure = "RV" if "rv" in result.tables else "similarity"
    alike, size = result.similarities(measure.lower()).of(order), pool_size(len(order))
    drawn = alike.pooled(size).table
    averaged = f" · cells average {size}" if size > 1 else ""
    cut = tree_cut(segments).loc[order].to_numpy()
    boxed = not display.small and np.diff(cut).any()
    key = ("Boxes: groups in the tree of assessors" if boxed else "Darker: more alike") + averaged
    title = measure * (not display.small)
    figure = heatmap(drawn, display, title=title, symmetric=True, key=key, named=size == 1)
    figure["data"][0] = theme.picking(figure["data"][0], "assessor", order[::size])
    edges = np.concatenate([[0], np.flatnonzero(np.diff(cut)) + 1, [len(cut)]]) / size - 0.5
    shapes = [_outline(low, high, low, high, theme.INK) for low, high in pairwise(edges)]
    if display.assessor in order:
        row = order.index(display.assessor) // size
        shapes.append(_outline(edges[0], edges[-1], row - 0.5, row + 0.5, theme.WARM))
    figure["layout"]["shapes"] = shapes
    fact = _rv_finding(
        alike, measure, None if _estimated(result) else result.summary.get("chance_rv")
    )
    return Chart(figure, Finding(fact), drawn, in_full=lambda: alike.table)


def agreement(
    result: Result, segments: Result, traits: pd.DataFrame, tests: Result | None, display: Display
) -> Chart:
    """Each assessor's RV with the compromise, lowest first."""
    table = pd.concat([result.tables["rv_with_compromise"], result.tables["weights"]], axis=1)
    rv = table["rv"].sort_values(kind="stable")
    colours, key, menus = colouring(rv.index, segments, traits, display)
    figure = bars(
        rv,
        display,
        title="RV with the panel",
        colours=colours,
        number_format="{:.2f}",
        top=1,
        key=key,
        picks="assessor",
    )
    trace, weights = figure["data"][0], table["weight"].loc[rv.index]
    hover = zip(trace["hovertext"], weights, strict=True)
    trace["hovertext"] = [f"{text}<br>weight {weight:.2%}" for text, weight in hover]
    finding = (
        f"Each one's map is like the panel's by an RV of {rv.iloc[0]:.2f} to {rv.iloc[-1]:.2f}"
    )
    finding = finding if np.ptp(rv) >= 0.005 else f"Everyone has an RV of {rv.iloc[0]:.2f}"
    finding += ", raised by the estimates." if _estimated(result) else "."
    if tests and "assessor_tests" in tests.tables:
        table = table.join(tests.tables["assessor_tests"])
        chance = table["p"].loc[rv.index] > level()
        figure["data"][0]["marker"]["opacity"] = np.where(chance, 0.35, 1).tolist()
        figure["layout"]["annotations"][0]["text"] += " · pale: not clearly above chance" * bool(
            chance.any()
        )
        # Where there are attributes, their checks say who needs a look.
        if chance.any() and not result.data.rules.intensities:
            who = (
                listing(rv.index[chance], 4)
                if chance.sum() <= 4
                else f"{chance.sum():,} of {len(rv):,}"
            )
            finding += f" Not clearly above chance, one by one: {who}."
        test = Evidence(AGREEMENT, tests.summary["consensus_p"])
        weak = tests.summary["map_p"] <= level() < tests.summary["consensus_p"]
        why = " With so few products a person, that test is weak." * weak
        claim = f"The panel agrees more than by chance. {finding}"
        said = tested(claim, test, f"The panel does not clearly agree more than by chance.{why}")
        return Chart(figure, said, table, menus=menus)
    return Chart(figure, Finding(finding), table, menus=menus)


def assessor_map(result: Result, segments: Result, traits: pd.DataFrame, display: Display) -> Chart:
    """The principal components of the similarities between assessors."""
    table, placed = result.tables["assessor_map"], result.tables.get("supplementary_assessor_map")
    active, table = len(table), pd.concat([table, placed])
    axes = Axes.first(table.shape[1])
    xy, names = axes.xy(table), table.index.tolist()
    plane = Plane.filling(display, xy)
    turn = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    outermost = (centred(xy, scale=True) @ np.array([np.cos(turn), np.sin(turn)])).argmax(axis=0)
    named = np.arange(len(names)) if len(names) <= MOST_LABELS else outermost
    aside = np.arange(len(table)) >= active
    named = np.union1d(named, np.flatnonzero(aside | (table.index == display.assessor)))
    labels = plane.labels(xy[named], [names[at] for at in named], avoid=xy)
    marker: Json = {"size": 9 if len(names) <= 150 else 5, "line": {"color": "white", "width": 0.7}}
    colours, key, menus = colouring(table.index[:active], segments, traits, display)
    colours += [theme.INK] * aside.sum()
    marker["symbol"] = np.where(aside, "square", "circle").tolist()
    dots = theme.points(xy, [escaped(name) for name in names], color=colours, **marker)
    titles = axes.titles(result.tables["assessor_eigenvalues"])
    traces = [theme.picking(dots, "assessor", names), *labels]
    key += " · ■ supplementary" * bool(aside.any())
    figure = plane.figure(traces, titles, key)
    finding = Finding(
        f"One common view accounts for {result.summary['homogeneity_percent']:.0f}% of what the "
        f"assessors said; {names[xy[:active, 0].argmin()]} shares least in it."
    )
    return Chart(figure, finding, table, menus=menus)


def colouring(
    people: pd.Index, segments: Result | None, traits: pd.DataFrame, display: Display
) -> tuple[list[str], str, dict[str, Menu]]:
    """Each one's colour, by cluster or by the chosen fact; its legend; and the menu of facts."""
    trait = display.trait if display.trait in traits else None
    if trait is None:
        classes = segments.tables["clusters"]["cluster"] if segments else pd.Series(1, people)
        levels = sorted(set(classes), key=lambda cluster: cluster or np.inf)
        palette = {level: theme.cluster_colour(level) for level in levels}
    else:
        classes = traits[trait]
        palette = {v: theme.cluster_colour(n) for n, v in enumerate(levels_of(classes), 1)}
    own = classes.reindex(people)
    colours = [
        theme.INK if name == display.assessor else palette.get(level, theme.FAINT)
        for name, level in own.items()
    ]
    named = {shortened(level or "set aside", 14): palette[level] for level in list(palette)[:12]}
    key = f"{escaped(shortened(trait or 'Segment'))}  {theme.legend(named, '●')}"
    key = key if len(palette) > 1 else "Undivided" * bool(segments)
    known = traits.columns[traits.reindex(people).notna().any()]
    labels = {None: "By segment" if segments else "One colour"} | {n: f"By {n}" for n in known}
    return colours, key, {"trait": Menu(labels, trait)}


def _estimated(result: Result) -> bool:
    """Estimates agree with the panel, so with them even noise lies above chance."""
    return any(note.weight is Weight.ESTIMATE for note in result.full_notes)


def _outline(x0: float, x1: float, y0: float, y1: float, colour: str) -> Json:
    corners = {"x0": float(x0), "x1": float(x1), "y0": float(y0), "y1": float(y1)}
    return {"type": "rect", "line": {"color": colour, "width": 1.5}} | corners


def _rv_finding(alike: Similarities, measure: str, chance: float | None) -> str:
    if len(alike.labels) < 2:
        return "There is only one assessor to compare."
    with_others = (alike.sums() - 1) / (len(alike.labels) - 1)
    if np.ptp(with_others) < 0.005:
        return f"The {measure} between two assessors is {with_others.mean():.2f}."
    return (
        f"The average {measure} between two assessors is {with_others.mean():.2f}"
        f"{f', against {chance:.2f} by chance' if chance and chance < 1 else ''}."
    )


VIEWS = {
    "rv": View(
        "Whose maps are alike (RV)",
        "RV runs from 0, for two assessors who see unrelated differences between the products, to "
        "1, for the same picture. The tree's order makes dark blocks even in noise; the "
        "outlines are the segments, if there are any.",
        lambda study, display: rv_heatmap(study.classical(), study.segments(), display),
        Basis.SEGMENTS,
        ("assessor",),
        on_screen="Click a row to see that assessor on the map.",
    ),
    "agreement": View(
        "Each one's map and the panel's",
        "Each bar is one assessor's RV with the compromise, from 0 to 1. A low bar is someone who "
        "sees the products differently, which is not always a fault.",
        lambda study, display: agreement(
            study.classical(), study.segments(), study.traits(), study.tests(), display
        ),
        Basis.SEGMENTS | Basis.TESTS,
        ("assessor", "trait"),
        on_screen=(
            "The numbers also give each one's RV with the rest alone, and its p-value. Click a "
            "bar to see that assessor."
        ),
    ),
    "assessor_map": View(
        "Map of assessors",
        "The further right, the more an assessor shares the common view. Those close together "
        "agree with each other. In a large panel only the outermost are named.",
        lambda study, display: assessor_map(
            study.classical(), study.segments(), study.traits(), display
        ),
        Basis.SEGMENTS,
        ("assessor", "trait"),
    ),
}
VIEWS |= {
    "similarity": replace(
        VIEWS["rv"],
        title="Whose ticks are alike",
        guide="Similarity runs from 0, for two assessors who never tick the same term for the same "
        "product, to 1, for the same ticks. Dark blocks are groups who agree.",
        on_screen="",
    ),
}
