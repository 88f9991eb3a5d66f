"""What liking gains with a tick, and loses when something is not just right."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics.testing import current, level
from analysis.methods.frame.method import Result, Tables
from analysis.methods.products.penalties import ENOUGH, IDEAL, cost_p
from analysis.methods.products.penalties import penalties as penalties_of
from analysis.methods.questions.jar import jar
from analysis.notes import Evidence, Finding, bare, called, minus
from analysis.panel import Panel
from analysis.panel.kinds import kinds_that
from analysis.panel.memory import kept
from analysis.panel.scored import scored
from analysis.plotting import theme
from analysis.plotting.bars import lying_bars
from analysis.plotting.categories import grown
from analysis.plotting.plane import scatter
from analysis.plotting.text import bold, escaped, joined
from analysis.views.attributes.differences import MOST_ROWS
from analysis.views.claims import tested
from analysis.views.frame import (
    Basis,
    Chart,
    Display,
    View,
    chosen_product,
    product_menu,
    unavailable,
)

SIDES = {"too little": theme.ACCENT, "too much": theme.WARM}
MORE = {"too little": "more", "too much": "less"}
LIFTS = {"liked more": theme.ACCENT, "liked less": theme.WARM, "not clearly": theme.FAINT}
MOST_NAMED, AREA_A_NAME = 24, 8_000  # square pixels
RARE = 10  # percent. A drop that rests on fewer people would only distract a client.
EVERY = "All products"
OTHER_PEOPLE = "This needs liking from the same people who described the products."


def for_product(
    name: str, draw: Callable[..., Chart], liking: Result, panel: Panel, display: Display
) -> Chart:
    """Of all products together, or of the selected one."""
    if name not in liking.tables:
        return unavailable(OTHER_PEOPLE)
    menu = product_menu(liking.tables["liking"].index, display, EVERY)
    tables = _of_product(panel, name, str(menu.chosen)) if menu.chosen else liking.tables
    subject = called([menu.chosen or (EVERY if panel.products[1:] else panel.products[0])])
    if name not in tables:
        return replace(unavailable(f"{subject} has too few answers."), menus={"product": menu})
    chart = draw(tables[name], subject, display)
    return replace(chart, menus={"product": menu})


def own_penalties(liking: Result, panel: Panel, display: Display) -> Chart:
    chosen = replace(display, product=chosen_product(panel.products, display))
    draw = partial(penalties, among=_costs(panel))
    return replace(for_product("penalties", draw, liking, panel, chosen), menus={})


def _costs(panel: Panel) -> pd.DataFrame | None:
    """Of every product. The thing to change first is chosen from these."""
    if not panel.asks("jar"):
        return None
    return kept(panel, ("jar", current()), lambda: jar(panel)).tables.get("product_penalties")


def _of_product(panel: Panel, name: str, product: str) -> Tables:
    if name != "penalties" or not panel.asks("jar"):
        return penalties_of(panel, product).tables
    costs = _costs(panel)
    there = costs is not None and product in costs.index.unique("product")
    return {name: pd.DataFrame(costs.xs(product))} if costs is not None and there else {}


def _common(table: pd.DataFrame) -> Floats:
    return table.loc[table["percent"] >= RARE, ["percent", "mean_drop"]].to_numpy()


def penalties(
    table: pd.DataFrame, subject: str, display: Display, among: pd.DataFrame | None = None
) -> Chart:
    """With room for the complaints `among` all products, so that each has the same axes."""
    table = table.sort_values("penalty", ascending=False, kind="stable")
    if hidden := display.client and 0 < (table["percent"] >= RARE).sum() < len(table):
        table = table[table["percent"] >= RARE]
    xy, clear = table[["percent", "mean_drop"]].to_numpy(), cost_p(table) <= level()
    names = [f"{side} {bare(attribute)}" for attribute, side in table.index]
    marks = theme.points(
        xy,
        list(map(escaped, names)),
        color=(colours := [SIDES[side] for _, side in table.index]),
        line={"color": colours, "width": 1.6},
        symbol=np.where(clear, "circle", "x-thin").tolist(),
        size=8,
    )
    key = joined(
        bold(subject) * (not display.client),
        theme.legend_of(colours, SIDES, "●"),
        "× no clear drop" * (not clear.all()),
        f"under {RARE}% not shown" * bool(hidden),
    )
    titles = [f"Share who say so (%); dashed: {ENOUGH}%", "Drop in liking"]
    most = min(MOST_NAMED, display.width * display.height // AREA_A_NAME)
    named = [bare(attribute) for attribute, _ in table.index[:most]]
    seen = np.vstack([[(0, 0), (ENOUGH, 0)], _common(table if among is None else among)])
    figure = scatter(xy, named, marks, titles, key, display, seen, guide=ENOUGH)
    costly = np.flatnonzero(clear & (table["mean_drop"] > 0))
    costly = costly[np.argsort(xy[costly, 0] < ENOUGH, kind="stable")]  # the common ones first
    none = f"{subject}: no complaint goes with a clear drop in liking."
    if not len(costly):
        return Chart(figure, Finding(none, evidence=_test(table[table["mean_drop"] > 0])), table)
    (attribute, side), (share, drop) = table.index[costly[0]], xy[costly[0]]
    lead = "Over all products," if subject == EVERY else f"{subject}:"
    claim = (
        f"{lead} the costliest complaint is {side} {bare(attribute)}, in {share:.0f}% of "
        f"answers, which goes with {drop:.1f} points less liking."
    )
    gist = f"needs {MORE[side]} {bare(attribute)}"
    return Chart(figure, tested(claim, _test(table.iloc[costly[:1]]), none, gist), table)


def lifts(table: pd.DataFrame, subject: str, display: Display, verb: str = "ticked") -> Chart:
    table = table.sort_values("lift", ascending=False, kind="stable")
    drawn = table[
        table["lift"].abs().rank(ascending=False, method="first") <= display.most_rows(MOST_ROWS)
    ]
    clear = drawn["lift"].where(cost_p(drawn) <= level(), 0)
    room, height = grown(display, len(drawn))
    figure = lying_bars(
        drawn["lift"],
        room,
        title=f"Change in liking when {verb}",
        colours=(colours := theme.signed_colours(clear)),
        words=[minus(f"{lift:+.1f}") for lift in drawn["lift"]],
        key=joined(bold(subject) * (not display.client), theme.legend_of(colours, LIFTS)),
    )
    sides = {"rises": clear[clear > 0].nlargest(2), "falls": clear[clear < 0].nsmallest(2)}
    ways = {"rises": "higher", "falls": "lower"}
    said = [
        f"{abs(own.iloc[0]):.1f} points {ways[way]} when {own.index[0]} is {verb}"
        for way, own in sides.items()
        if len(own)
    ]
    lead = "Liking" if subject == EVERY else f"{subject}: liking"
    claim, none = f"{lead} is {', and '.join(said)}.", f"{lead} does not clearly go with any term."
    words = {"rises": "more", "falls": "less"}
    gist = " and ".join(f"{words[w]} “{own.index[0]}”" for w, own in sides.items() if len(own))
    finding = tested(claim, _test(drawn), none, gist)
    return Chart(figure, finding, table, height)


def _test(table: pd.DataFrame) -> Evidence | None:
    p = cost_p(table).min()
    return None if np.isnan(p) else Evidence("test of the change in liking", p)


def _has_complaints(panel: Panel) -> bool:
    ideal = panel.rules.ticks and any(map(IDEAL.search, panel.products))
    return ideal or bool(scored(panel, "jar"))


VIEWS = {
    "penalties": View(
        "What costs liking (penalty analysis)",
        "Each dot is one complaint: how often it was made, and how much less those products were "
        "liked than when that attribute was just right. Its cost is the two multiplied, so look "
        "first at what lies top right.",
        lambda study, display: for_product(
            "penalties", penalties, study.liking(), study.active(), display
        ),
        Basis.LIKING,
        ("product",),
        menus={"product": "Product"},
        product_colours=False,
        needs=_has_complaints,
    ),
    "lifts": View(
        "Terms that go with liking",
        "Each bar is the mean liking when a term was ticked, less the mean when it was not. Terms "
        "that are ticked together share their credit, so a bar does not prove a cause.",
        lambda study, display: for_product("lifts", lifts, study.liking(), study.active(), display),
        Basis.LIKING,
        ("product",),
        menus={"product": "Product"},
        product_colours=False,
        kinds=kinds_that(lambda kind: kind.ticks),
    ),
}
VIEWS["product_penalties"] = replace(
    VIEWS["penalties"],
    title="What its complaints cost",
    draw=lambda study, display: own_penalties(study.liking(), study.active(), display),
    menus={},
)
