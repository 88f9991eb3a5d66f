"""A ranking, with the winner first."""

import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.notes import Evidence, Finding, called
from analysis.plotting.bars import lying_bars
from analysis.plotting.categories import grown
from analysis.plotting.compound import graded_colours, stacked_bars
from analysis.views.attributes.differences import MOST_ROWS, leader, picked_out
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View, drawn_from

BEST = "options.ranking.best"
ENDS = {"lowest": "Lowest is best", "highest": "Highest is best"}
UNRANKED = "Too few people ranked these products together."


def ranking(found: Result, display: Display) -> Chart:
    table = found.tables["ranks"].sort_values("place", kind="stable")
    drawn, p = table.iloc[:MOST_ROWS], found.summary["ranking_p"]
    lengths, title, digits = drawn["mean"], "Mean rank (1 is best)", "{:.2f}"
    if "worth_percent" in table:
        lengths, title, digits = (
            drawn["worth_percent"],
            "Chance of being chosen first (%)",
            "{:.0f}%",
        )
    room, height = grown(display, 1.3 * len(drawn))
    figure = lying_bars(
        lengths,
        room,
        title=title,
        colours=picked_out(lengths.map(digits.format), display, ahead=p <= level()),
        words=[
            f"{digits.format(n)} {own}" for n, own in zip(lengths, drawn["letters"], strict=True)
        ],
        key="Best first · a shared letter: no clear difference",
    )
    test = Evidence("test of the ranks", p)
    values = table["mean"].map("a mean rank of {:.1f}".format)
    values = table["worth_percent"].map(digits.format) if "worth_percent" in table else values
    finding = leader(values, table["letters"], "is ranked best", "the ranking", test)
    if len(table) == 2 and "worth_percent" in table:
        finding = _preferred(table, test)
    menus = {BEST: Menu(ENDS, found.options["best"])}
    return Chart(figure, finding, table, height, menus=menus, details=(_end(found),))


def places(found: Result, display: Display) -> Chart:
    order = found.tables["ranks"]["place"].sort_values(kind="stable").index
    table = found.tables["places"].loc[order]
    room, height = grown(display, 1.3 * min(len(table), MOST_ROWS))
    colours, numbered = graded_colours(table.shape[1])[::-1], table.columns[0] == "1"
    title = "Share of the times that it was ranked (%)"
    figure = stacked_bars(
        table.iloc[:MOST_ROWS], colours, room, title=title, key="Place" * numbered
    )
    first = table.iloc[0].get("1" if numbered else "Best", 0)
    fact = f"{first:.0f}% of the times that it was ranked, {called(order[:1])} came first."
    return Chart(figure, Finding(f"In {fact}"), table, height)


def _preferred(table: pd.DataFrame, test: Evidence) -> Finding:
    first, second = (called([name]) for name in table.index)
    shares = " against ".join(f"{share:.0f}%" for share in table["worth_percent"])
    shares += " of those with a preference"
    none = f"Neither {first} nor {second} is clearly preferred: {shares}."
    gist = f"{first} is preferred to {second}"
    return tested(f"{gist}: {shares}.", test, none, gist)


def _end(found: Result) -> Finding:
    end, name = found.options["best"], found.options["question"]
    best = "Rank 1, the first choice," if end == "lowest" else f"The highest {name}"
    return Finding(f"{best} was taken as the best.")


VIEWS = {
    "ranking": View(
        "Which product is ranked best?",
        "Products that share a letter are not clearly ranked differently. Where each person had "
        "only a few, the bar is a model's estimate of how often the product would be chosen from "
        "all of them.",
        lambda study, display: drawn_from(study.ranking(), UNRANKED, ranking, display),
        Basis.RANKING,
        needs=lambda panel: panel.asks("rank"),
        menus={BEST: "Which end is best"},
    ),
    "places": View(
        "Where each product was placed",
        "Each bar shows how often a product took each place. Many first and many last places mean "
        "that it divides people.",
        lambda study, display: drawn_from(study.ranking(), UNRANKED, places, display),
        Basis.RANKING,
        needs=lambda panel: panel.asks("rank"),
    ),
}
