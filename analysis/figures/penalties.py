"""What liking gains with a tick, and loses when something is not just right."""

import numpy as np

from analysis.core.permutation import LEVEL
from analysis.errors import listing
from analysis.figures import theme
from analysis.figures.chart import Chart, Display, unavailable
from analysis.figures.differences import MOST_ROWS
from analysis.figures.grids import grown, lying_bars
from analysis.figures.plane import scatter
from analysis.figures.text import escaped
from analysis.figures.view import View
from analysis.methods.facts import has_liking
from analysis.methods.method import Result
from analysis.methods.penalties import IDEAL, just_about_right
from analysis.panel import Panel

SIDES = {"too little": theme.ACCENT, "too much": theme.WARM}
LIFTS = {"liked more": theme.ACCENT, "liked less": theme.WARM, "not clearly": theme.FAINT}
ENOUGH = 20  # percent of answers, from which a complaint is usually acted on
MOST_NAMED = 24
OTHER_PEOPLE = "This needs liking from the same people who described the products."


def penalties(liking: Result, display: Display) -> Chart:
    if "penalties" not in liking.tables:
        return unavailable(OTHER_PEOPLE)
    table = liking.tables["penalties"].sort_values("penalty", ascending=False, kind="stable")
    xy, clear = table[["percent", "mean_drop"]].to_numpy(), table["p_fdr"] <= LEVEL
    names = [f"{attribute}: {side}" for attribute, side in table.index]
    marks = theme.points(
        xy,
        list(map(escaped, names)),
        color=[SIDES[side] for _, side in table.index],
        symbol=np.where(clear, "circle", "circle-open").tolist(),
        size=9,
    )
    key = f"{theme.legend(SIDES, '●')} · ○ no clear drop · dashed: {ENOUGH}% of answers"
    titles = ["Share of answers (%)", "Drop in liking"]
    named = [str(attribute) for attribute, _ in table.index[:MOST_NAMED]]
    figure = scatter(xy, named, marks, titles, key, display)
    low, high = figure["layout"]["yaxis"]["range"]
    figure["data"].insert(0, theme.lines([[(ENOUGH, low), (ENOUGH, high)]], theme.FAINT, 1, "dash"))
    costly = np.flatnonzero(clear & (table["mean_drop"] > 0))
    if not len(costly):
        return Chart(figure, "No complaint goes with a clear drop in liking.", table)
    (attribute, side), (share, drop) = table.index[costly[0]], xy[costly[0]]
    finding = (
        f'The costliest complaint is "{attribute}: {side}": {share:.0f}% of answers, with '
        f"{drop:.1f} less liking."
    )
    return Chart(figure, finding, table)


def lifts(liking: Result, display: Display) -> Chart:
    if "lifts" not in liking.tables:
        return unavailable(OTHER_PEOPLE)
    table = liking.tables["lifts"].sort_values("lift", ascending=False, kind="stable")
    drawn = table[table["lift"].abs().rank(ascending=False, method="first") <= MOST_ROWS]
    clear, (room, height) = (
        drawn["lift"].where(drawn["p_fdr"] <= LEVEL, 0),
        grown(display, len(drawn)),
    )
    figure = lying_bars(
        drawn["lift"],
        room,
        title="Liking when ticked, less liking when not",
        colours=np.select([clear > 0, clear < 0], [theme.ACCENT, theme.WARM], theme.FAINT).tolist(),
        words=[f"{lift:+.1f}" for lift in drawn["lift"]],
        key=theme.legend(LIFTS),
    )
    sides = {"rises": clear[clear > 0].nlargest(2), "falls": clear[clear < 0].nsmallest(2)}
    said = [f"{verb} most with {listing(own.index)}" for verb, own in sides.items() if len(own)]
    finding = f"Liking {', and '.join(said) or 'goes clearly with no term'}."
    return Chart(figure, finding, table, height)


def _has_complaints(panel: Panel) -> bool:
    ideal = panel.kind == "cata" and any(map(IDEAL.search, panel.products))
    return has_liking(panel) and (ideal or just_about_right(panel).shape[1] > 0)


VIEWS = {
    "penalties": View(
        "What costs liking (penalty analysis)",
        "Each dot is one complaint: how often it was made, and how much less those products were "
        "liked than when that attribute was just right. Mend what lies top right. All products are "
        "pooled; leave the others out to see one.",
        penalties,
        ("liking",),
        needs=_has_complaints,
    ),
    "lifts": View(
        "Terms that go with liking",
        "Each bar is the mean liking when a term was ticked, less the mean when it was not. Terms "
        "that are ticked together share their credit, so a bar does not prove a cause.",
        lifts,
        ("liking",),
        kinds=frozenset({"cata"}),
        needs=has_liking,
    ),
}
