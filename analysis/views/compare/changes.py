"""What to change in each product, from just-about-right scales or from people's ideals."""

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.products.penalties import ENOUGH
from analysis.methods.questions.ideals import has_ideals
from analysis.methods.questions.jar import OWN_TEST
from analysis.methods.steps.differences import MOST_COMPARED
from analysis.notes import Evidence, Finding, bare, called, listing, natural
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.compound import stacked_bars
from analysis.plotting.heatmaps import heatmap, two_sided
from analysis.plotting.text import bold, joined
from analysis.views.attributes.differences import MOST_ROWS
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View, drawn_from
from analysis.views.liking.penalties import MORE

PARTS = {"just_right": "#a6d3b5", "too_little": theme.ACCENT, "too_much": theme.WARM}
SIDES = theme.legend({"too little": "#4393c3", "too much": "#d6604d"})
GOOD = 70  # the percent just right that is usually aimed at
OPPOSITE = {"too little": "too_much", "too much": "too_little"}
ARROWS = {"too little": "↑", "too much": "↓"}
SPLIT = ", though opinion is split"
NO_JAR, NO_IDEAL = "Nobody answered these scales.", "Nobody gave both an ideal and a score."


def changes(found: Result, display: Display) -> Chart:
    shares = found.tables["jar_shares"]
    products = display.in_order(shares.index.unique("product"))[:MOST_COMPARED]
    little, much, right = (
        _by_product(shares[k], products) for k in ("too_little", "too_much", "just_right")
    )
    lean = much.where(much > little, -little)
    words = right.map(lambda share: "" if np.isnan(share) else f"{share:.0f}%")
    for product, own in found.tables.get("change_first", pd.DataFrame()).to_dict("index").items():
        if product in words and own["attribute"] in words.index:
            words.loc[own["attribute"], str(product)] += f" ★{ARROWS[own['side']]}"
    room, height = grown(display, 1.2 * len(right), products)
    figure = heatmap(
        right.rename(index=bare),
        room,
        **two_sided(lean.mask(lean.abs() < ENOUGH, 0).to_numpy(), 130),
        words=words,
        key=joined(
            "% just right",
            f"{ENOUGH}% or more find {SIDES}" * bool((lean.abs() >= ENOUGH).any(axis=None)),
            "★ raise (↑) or lower (↓) this first" * bool(len(found.tables.get("change_first", ()))),
        ),
        headed=True,
    )
    finding, *said = (
        [_change(found, products[0], display)] if len(products) == 1 else _changes(found)
    )
    return Chart(figure, finding, _with_drops(found, shares), height, details=tuple(said))


def jar_shares(found: Result, display: Display) -> Chart:
    shares = found.tables["jar_shares"]
    products = sorted(shares.index.unique("product"), key=natural)
    menu = Menu.of(products, display.product, products[0])
    table = pd.DataFrame(shares.xs(menu.chosen)).sort_values("just_right", kind="stable")
    drawn = table[list(PARTS)].iloc[: display.most_rows(MOST_ROWS)]
    drawn = drawn.rename(index=bare, columns=lambda own: own.replace("_", " "))
    room, height = grown(display, 1.3 * len(drawn))
    figure = stacked_bars(
        drawn,
        list(PARTS.values()),
        room,
        title=f"% of {table['people'].max():,} people; dashed: {GOOD}% just right",
        key=bold(menu.chosen) * (not display.client),
        guide=GOOD,
    )
    finding = _change(found, str(menu.chosen), display)
    table = _with_drops(found, shares).loc[[menu.chosen]].droplevel("product").loc[table.index]
    return Chart(figure, finding, table, height, menus={"product": menu})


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
    said = [
        _gap(gaps[name], p[name], digits + "%" * ticks, display)
        for name in display.described(products)
    ]
    return Chart(figure, said[0], table, height, details=tuple(said[1:]))


def _with_drops(found: Result, shares: pd.DataFrame) -> pd.DataFrame:
    """So that the numbers under a finding are all that it rests on."""
    if (first := found.tables.get("change_first")) is None:
        return shares
    return shares.join(first.set_index("attribute", append=True)["mean_drop"])


def _by_product(column: pd.Series, products: list[str]) -> pd.DataFrame:
    return column.unstack("product").loc[column.index.unique("attribute")[:MOST_ROWS], products]


def _change(found: Result, product: str, display: Display) -> Finding:
    who, shares = display.subject(product), pd.DataFrame(found.tables["jar_shares"].xs(product))
    complaints = shares[["too_little", "too_much"]]
    name, side = str(complaints.max(axis=1).idxmax()), str(complaints.max().idxmax())
    commonest = f"{complaints[side][name]:.0f}% find {side.replace('_', ' ')} {bare(name)}"
    if "change_first" not in found.tables:
        return Finding(f"{who} has this as its commonest complaint: {commonest}.")
    none = f"{who} has no common complaint that is shown to cost liking; at most, {commonest}."
    if product not in (first := found.tables["change_first"]).index:
        return Finding(none)
    row = first.to_dict("index")[product]
    name = row["attribute"]
    claim = (
        f"{who} needs {MORE[row['side']]} {bare(name)}: {row['percent']:.0f}% find {row['side']}, "
        f"which goes with {row['mean_drop']:.1f} points less liking"
        f"{_borrowed(found, first.loc[[product]])}."
    )
    if (other := _opposed(found, first)[product]) >= ENOUGH:
        claim += f" Opinion is split, as {other:.0f}% say the opposite."
    gist = f"needs {MORE[row['side']]} {bare(name)}" + SPLIT * bool(
        _split(found, first.loc[[product]])
    )
    return tested(claim, _cost_test(first.loc[[product]]), none, gist)


def _changes(found: Result) -> list[Finding]:
    """One for each thing to change first, with the products that need it; the costliest first."""
    shares = found.tables["jar_shares"]
    if (first := found.tables.get("change_first")) is None:
        good = int((shares["just_right"] >= GOOD).sum())
        return [Finding(f"In {good} of {len(shares)} cases, {GOOD}% or more find it just right.")]
    none, said = "Product by product, no common complaint is shown to cost liking.", []
    by_change = (own for _, own in first.groupby(["attribute", "side"]))
    for own in sorted(by_change, key=lambda rows: -rows["penalty"].sum()):
        name, side = bare(own["attribute"].iloc[0]), own["side"].iloc[0]
        everywhere = len(own) == len(shares.index.unique("product"))
        who = "Every product" if everywhere else called(sorted(own.index, key=natural), 8)
        gist = f"{who} need{'s' * (everywhere or len(own) == 1)} {MORE[side]} {name}"
        split = _split(found, own)
        on = f" on {called(split)}" * (len(own) > 1)
        claim = (
            f"{gist}: {_span(own['percent'], '.0f')}% find {side}, which goes with "
            f"{_span(own['mean_drop'], '.1f')} points less liking{_borrowed(found, own)}."
        )
        claim += f" Opinion is split{on}." * bool(split)
        gist += f" (opinion is split{on})" * bool(split)
        said.append(tested(claim, _cost_test(own), none, gist))
    return said or [Finding(none)]


def _borrowed(found: Result, first: pd.DataFrame) -> str:
    """The test may be that of all the products; and if few found it just right, the drop too."""
    rows = zip(first.index, first["attribute"], first["side"], strict=True)
    own = all(row in found.tables["product_penalties"].index for row in rows)
    pooled = " (clear over all the products together)" * bool((first["basis"] != OWN_TEST).any())
    return pooled if own else " across the products"


def _opposed(found: Result, first: pd.DataFrame) -> pd.Series:
    """By product, the share who make the opposite complaint."""
    shares = found.tables["jar_shares"]
    rows = zip(first.index, first["attribute"], first["side"], strict=True)
    return pd.Series({own: shares[OPPOSITE[side]][own, name] for own, name, side in rows})


def _split(found: Result, first: pd.DataFrame) -> list[str]:
    """The products of which two thirds as many say the opposite."""
    return sorted(first.index[_opposed(found, first) >= first["percent"] * 2 / 3], key=natural)


def _span(values: pd.Series, digits: str) -> str:
    return " to ".join(dict.fromkeys(format(end, digits) for end in (values.min(), values.max())))


def _cost_test(rows: pd.DataFrame) -> Evidence:
    return Evidence("test of the change in liking", rows["p"].max())


def _gap(gaps: pd.Series, p: pd.Series, digits: str, display: Display) -> Finding:
    clear, who = gaps[p <= level()], display.subject(str(gaps.name))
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
        "Just right, too little or too much",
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
        ("product",),
        product_colours=False,
        needs=has_ideals,
        wide=True,
    ),
}
