"""What liking gains with a tick, and loses when something is not just right."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result, Tables
from analysis.methods.products.penalties import ENOUGH, IDEAL, cost_p
from analysis.methods.products.penalties import penalties as penalties_of
from analysis.methods.questions.jar import jar
from analysis.notes import Evidence, Finding, listing
from analysis.panel import Panel
from analysis.panel.kinds import kinds_that
from analysis.panel.scored import scored
from analysis.plotting import theme
from analysis.plotting.bars import lying_bars
from analysis.plotting.categories import grown
from analysis.plotting.plane import scatter
from analysis.plotting.text import bold, escaped
from analysis.views.attributes.differences import MOST_ROWS
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, View, product_menu, unavailable

SIDES = {"too little": theme.ACCENT, "too much": theme.WARM}
LIFTS = {"liked more": theme.ACCENT, "liked less": theme.WARM, "not clearly": theme.FAINT}
MOST_NAMED = 24
OTHER_PEOPLE = "This needs liking from the same people who described the products."


def for_product(
    name: str, draw: Callable[..., Chart], liking: Result, panel: Panel, display: Display
) -> Chart:
    """Of all products together, or of the selected one."""
    if name not in liking.tables:
        return unavailable(OTHER_PEOPLE)
    menu = product_menu(liking.tables["liking"].index, display, "All products")
    tables = _of_product(panel, name, str(menu.chosen)) if menu.chosen else liking.tables
    subject = str(menu.chosen or ("All products" if panel.products[1:] else panel.products[0]))
    if name not in tables:
        return replace(unavailable(f"{subject} has too few answers."), menus={"product": menu})
    chart = draw(tables[name], subject, display)
    return replace(chart, menus={"product": menu})


def _of_product(panel: Panel, name: str, product: str) -> Tables:
    """Its penalties are those from which the thing to change first is chosen."""
    if name != "penalties" or not panel.asks("jar"):
        return penalties_of(panel, product).tables
    costs = jar(panel).tables.get("product_penalties")
    there = costs is not None and product in costs.index.unique("product")
    return {name: pd.DataFrame(costs.xs(product))} if costs is not None and there else {}


def penalties(table: pd.DataFrame, subject: str, display: Display) -> Chart:
    table = table.sort_values("penalty", ascending=False, kind="stable")
    xy, clear = table[["percent", "mean_drop"]].to_numpy(), cost_p(table) <= level()
    names = [f"{attribute}: {side}" for attribute, side in table.index]
    marks = theme.points(
        xy,
        list(map(escaped, names)),
        color=[SIDES[side] for _, side in table.index],
        symbol=np.where(clear, "circle", "circle-open").tolist(),
        size=9,
    )
    key = f"{bold(subject)} · {theme.legend(SIDES, '●')} · ○ no clear drop"
    key += f" · dashed: {ENOUGH}% of answers"
    titles = ["Share of answers (%)", "Drop in liking"]
    named = [str(attribute) for attribute, _ in table.index[:MOST_NAMED]]
    figure = scatter(xy, named, marks, titles, key, display)
    low, high = figure["layout"]["yaxis"]["range"]
    figure["data"].insert(0, theme.lines([[(ENOUGH, low), (ENOUGH, high)]], theme.FAINT, 1, "dash"))
    costly = np.flatnonzero(clear & (table["mean_drop"] > 0))
    costly = costly[np.argsort(xy[costly, 0] < ENOUGH, kind="stable")]  # the common ones first
    none = f"{subject}: no complaint goes with a clear drop in liking."
    if not len(costly):
        return Chart(figure, Finding(none, evidence=_test(table[table["mean_drop"] > 0])), table)
    (attribute, side), (share, drop) = table.index[costly[0]], xy[costly[0]]
    claim = (
        f'{subject}: the costliest complaint is "{attribute}: {side}": {share:.0f}% of answers, '
        f"with {drop:.1f} less liking."
    )
    return Chart(figure, tested(claim, _test(table.iloc[costly[:1]]), none), table)


def lifts(table: pd.DataFrame, subject: str, display: Display, verb: str = "ticked") -> Chart:
    table = table.sort_values("lift", ascending=False, kind="stable")
    drawn = table[table["lift"].abs().rank(ascending=False, method="first") <= MOST_ROWS]
    clear = drawn["lift"].where(cost_p(drawn) <= level(), 0)
    room, height = grown(display, len(drawn))
    figure = lying_bars(
        drawn["lift"],
        room,
        title=f"Change in liking when {verb}",
        colours=np.select([clear > 0, clear < 0], [theme.ACCENT, theme.WARM], theme.FAINT).tolist(),
        words=[f"{lift:+.1f}" for lift in drawn["lift"]],
        key=f"{bold(subject)} · {theme.legend(LIFTS)}",
    )
    sides = {"rises": clear[clear > 0].nlargest(2), "falls": clear[clear < 0].nsmallest(2)}
    said = [f"{way} most with {listing(own.index)}" for way, own in sides.items() if len(own)]
    claim = f"{subject}: liking {', and '.join(said)}."
    finding = tested(claim, _test(drawn), f"{subject}: no term clearly goes with liking.")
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
        "liked than when that attribute was just right. Look first at what lies top right.",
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
