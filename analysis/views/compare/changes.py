"""What to change in each product, from just-about-right scales or from people's ideals."""

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.products.penalties import ENOUGH
from analysis.methods.questions.ideals import has_ideals
from analysis.methods.steps.differences import MOST_COMPARED
from analysis.notes import Evidence, Finding, called, listing, natural, opening
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.compound import stacked_bars
from analysis.plotting.heatmaps import heatmap, two_sided
from analysis.plotting.text import bold, joined
from analysis.views.attributes.differences import MOST_ROWS
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View, drawn_from

PARTS = {"just_right": "#a6d3b5", "too_little": theme.ACCENT, "too_much": theme.WARM}
SIDES = theme.legend({"too little": "#4393c3", "too much": "#d6604d"})
GOOD, MOST_DESCRIBED = 70, 8  # the percent just right that is usually aimed at; products
NO_JAR, NO_IDEAL = "Nobody answered these scales.", "Nobody gave both an ideal and a score."


def changes(found: Result, display: Display) -> Chart:
    shares = found.tables["jar_shares"]
    products = sorted(shares.index.unique("product"), key=natural)[:MOST_COMPARED]
    little, much, right = (
        _by_product(shares[k], products) for k in ("too_little", "too_much", "just_right")
    )
    lean = much.where(much > little, -little)
    words = right.map(lambda share: "" if np.isnan(share) else f"{share:.0f}%")
    for product, name in found.tables.get("change_first", pd.DataFrame({"attribute": []}))[
        "attribute"
    ].items():
        if product in words and name in words.index:
            words.at[name, str(product)] = f"{words[str(product)][name]} ★"
    room, height = grown(display, 1.2 * len(right), products)
    figure = heatmap(
        right,
        room,
        **two_sided(lean.mask(lean.abs() < ENOUGH, 0).to_numpy(), 90),
        words=words,
        key=joined(
            "% just right",
            f"{SIDES} for {ENOUGH}% or more",
            "★ change first" * ("change_first" in found.tables),
        ),
        headed=True,
    )
    said = [_change(found, product) for product in products[:MOST_DESCRIBED]]
    finding = said.pop() if len(products) == 1 else _commonest_change(found)
    return Chart(figure, finding, shares, height, details=tuple(said))


def jar_shares(found: Result, display: Display) -> Chart:
    shares = found.tables["jar_shares"]
    products = sorted(shares.index.unique("product"), key=natural)
    menu = Menu.of(products, display.product, products[0])
    table = pd.DataFrame(shares.xs(menu.chosen)).sort_values("just_right", kind="stable")
    drawn = table[list(PARTS)].iloc[:MOST_ROWS].rename(columns=lambda own: own.replace("_", " "))
    room, height = grown(display, 1.3 * len(drawn))
    figure = stacked_bars(
        drawn,
        list(PARTS.values()),
        room,
        title=f"Share of {table['people'].max():,} people (%); dashed: {GOOD}% just right",
        key=bold(menu.chosen),
        guide=GOOD,
    )
    return Chart(figure, _change(found, str(menu.chosen)), table, height, menus={"product": menu})


def ideal_gaps(found: Result, display: Display) -> Chart:
    table, ticks = found.tables["ideal_gaps"], found.data.rules.ticks
    products = found.tables["ideal_distances"]["distance"].nsmallest(MOST_COMPARED).index.tolist()
    gaps, p = (_by_product(table[column], products) for column in ("gap", "p_fdr"))
    gaps = gaps * (100 if ticks else 1)
    digits = "{:+z.0f}" if gaps.abs().max().max() >= 10 else "{:+z.1f}"
    room, height = grown(display, len(gaps), products)
    figure = heatmap(
        gaps,
        room,
        **two_sided(gaps.mul(p <= level()).to_numpy(), 1.5 * gaps.abs().max().max()),
        number_format=digits.format,
        key=joined("Gap" + " in % ticked" * ticks, f"clearly {SIDES}", "the closest product first"),
        headed=True,
    )
    said = [_gap(gaps[name], p[name], digits + "%" * ticks) for name in products[:MOST_DESCRIBED]]
    return Chart(figure, said[0], table, height, details=tuple(said[1:]))


def _by_product(column: pd.Series, products: list[str]) -> pd.DataFrame:
    return column.unstack("product").loc[column.index.unique("attribute")[:MOST_ROWS], products]


def _change(found: Result, product: str) -> Finding:
    who, shares = opening(called([product])), pd.DataFrame(found.tables["jar_shares"].xs(product))
    complaints = shares[["too_little", "too_much"]]
    name, side = str(complaints.max(axis=1).idxmax()), str(complaints.max().idxmax())
    commonest = f"{complaints[side][name]:.0f}% find {name} {side.replace('_', ' ')}"
    if "change_first" not in found.tables:
        return Finding(f"{who}: the commonest complaint is that {commonest}.")
    none = (
        f"{who}: {commonest}, the commonest complaint, but no common one is shown to cost liking."
    )
    if product not in (first := found.tables["change_first"]).index:
        return Finding(none)
    row = first.to_dict("index")[product]
    pooled = row["basis"] == "all products"
    name, little = row["attribute"], row["side"] == "too little"
    claim = (
        f"{who}: change {name} first. {row['percent']:.0f}% find it {row['side']}, which goes with "
        f"{row['mean_drop']:.1f} points less liking{' across the products' * pooled}."
    )
    if (other := shares["too_much" if little else "too_little"][name]) >= ENOUGH:
        claim += f" Opinion is split, as {other:.0f}% say the opposite."
    return tested(claim, _cost_test(first.loc[[product]]), none)


def _commonest_change(found: Result) -> Finding:
    shares = found.tables["jar_shares"]
    if (first := found.tables.get("change_first")) is None:
        good = int((shares["just_right"] >= GOOD).sum())
        return Finding(f"In {good} of {len(shares)} cases, {GOOD}% or more find it just right.")
    none = "Product by product, no common complaint is shown to cost liking."
    if first.empty:
        return Finding(none)
    costs = first.groupby(["attribute", "side"])["penalty"].sum()
    name, side = costs.index[int(costs.argmax())]
    own = first[(first["attribute"] == name) & (first["side"] == side)]
    everywhere = len(own) == len(shares.index.unique("product"))
    products = "every product" if everywhere else called(sorted(own.index, key=natural))
    return tested(
        f"The first thing to change in {products} is {name}: {side}.", _cost_test(own), none
    )


def _cost_test(rows: pd.DataFrame) -> Evidence:
    return Evidence("test of the change in liking", rows["p"].max())


def _gap(gaps: pd.Series, p: pd.Series, digits: str) -> Finding:
    clear, who = gaps[p <= level()], opening(called([gaps.name]))
    sides = {"too much": clear[clear > 0].nlargest(2), "too little": clear[clear < 0].nsmallest(2)}
    said = [
        f"{side} {listing(f'{name} ({digits.format(gap)})' for name, gap in own.items())}"
        for side, own in sides.items()
        if len(own)
    ]
    test = Evidence("paired t test", p.min()) if p.count() else None
    none = f"{who} is not clearly off the ideal on any attribute."
    return tested(f"{who} has {', and '.join(said)}, against the ideal.", test, none)


VIEWS = {
    "changes": View(
        "What to change in each product",
        "Each cell is the share who found that attribute just right; the colour says which way "
        "the others lean. The thing to change first is the complaint that a fifth or more made "
        "and that costs most liking in all.",
        lambda study, display: drawn_from(study.jar(), NO_JAR, changes, display),
        Basis.JAR,
        needs=lambda panel: panel.asks("jar"),
        wide=True,
    ),
    "jar_shares": View(
        "Just about right, for one product",
        "Each bar is all the answers on one scale, the worst first. An attribute is usually left "
        f"alone once {GOOD}% find it just right.",
        lambda study, display: drawn_from(study.jar(), NO_JAR, jar_shares, display),
        Basis.JAR,
        ("product",),
        needs=lambda panel: panel.asks("jar"),
        menus={"product": "Product"},
        product_colours=False,
    ),
    "ideal_gaps": View(
        "Each product's gap to the ideal",
        "Each cell is the product's mean less the same people's ideal. It is coloured where the "
        "gap is clear, allowing for the number of cells.",
        lambda study, display: drawn_from(study.ideals(), NO_IDEAL, ideal_gaps, display),
        Basis.IDEALS,
        needs=has_ideals,
        wide=True,
    ),
}
