"""Each product's profile across the attributes, and what stands out in it."""

import numpy as np
import pandas as pd

from analysis.core.arrays import round_step
from analysis.core.multitable import centred
from analysis.methods.frame.method import Result
from analysis.methods.steps.differences import MOST_COMPARED
from analysis.notes import Evidence, Finding, called, listing, natural
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.heatmaps import SIDES, above_and_below, heatmap
from analysis.plotting.lines import RADAR, line_chart, series, shapes_of
from analysis.plotting.plane import Plane
from analysis.plotting.text import escaped, folded, joined, widest
from analysis.views.attributes.differences import (
    MOST_ROWS,
    best_attributes,
    no_attribute,
    product_means,
    product_test,
    standing,
    telling_attributes,
)
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View, product_menu, unavailable

MOST_LINES, MOST_WEBS, MOST_SPOKES = 8, 4, 14


def spider(found: Result, display: Display) -> Chart:
    (means, title, _), (names, cut) = product_means(found), best_attributes(found, MOST_SPOKES)
    if len(names) < 3:
        return unavailable("A spider plot needs three attributes.", needless=True)
    names = _round_the_clock(means[names])
    most = MOST_WEBS - (len(means) > MOST_WEBS)  # a fourth only if that makes it all of them
    drawn, colours, chosen = _chosen(means[names], display, most)
    rings = _round_steps(*_span(float(drawn.min().min()), float(drawn.max().max())))
    shapes, centre = shapes_of(list(colours), display), f"the centre is {rings[0]:g}"
    centre *= bool(rings[0])
    angles = np.pi / 2 - 2 * np.pi * np.arange(len(names) + 1) / len(names)
    spokes = np.column_stack([np.cos(angles), np.sin(angles)])
    key, top = theme.key_lines(colours, joined(title, centre, chosen, cut), display.width, shapes)
    area = (float(display.width), float(display.height - top))
    labels = [folded(name, 22, 3) for name in names]
    beside = round(widest((line for lines in labels for line in lines), 11)) + 14
    padding = beside, 22 + 14 * max(map(len, labels))
    plane = Plane.around(np.array([[-1.0, -1], [1, 1]]), area, padding)
    radii = (rings - rings[0]) / np.ptp(rings)
    traces = [
        theme.lines(radii[1:, None, None] * spokes, theme.RULE),
        theme.lines(np.stack([0 * spokes, spokes], axis=1), theme.RULE),
    ]
    for (product, row), colour in zip(drawn.iterrows(), colours.values(), strict=True):
        web = ((row - rings[0]) / np.ptp(rings)).to_numpy()[[*range(len(row)), 0], None] * spokes
        hover = [f"{escaped(product)}, {escaped(name)}: <b>{v:.3g}</b>" for name, v in row.items()]
        dots = theme.points(web[:-1], hover, color=colour, size=6, symbol=shapes[str(product)])
        dots |= series(RADAR, row)
        traces += [
            theme.lines([web], colour, 3 if product == display.product else 1.5),
            theme.picking(dots, "product", [product] * len(row)),
        ]
    places = [_beside(x, y) for x, y in spokes[:-1]]
    values = [f"{r:g} " for r in rings]
    steps = theme.texts(radii[:, None] * spokes[0], values, 10, theme.MUTED, "bottom left")
    traces += [
        steps,
        theme.texts(
            spokes[:-1] * (1 + 5 * plane.unit),
            ["<br>".join(map(escaped, own)) for own in labels],
            11,
            theme.INK,
            places,
        ),
    ]
    axes = {name: axis | {"visible": False} for name, axis in plane.axes(["", ""]).items()}
    figure = theme.figure(
        traces, (0, 0, top, 0), annotations=key, meta={"rings": rings.tolist()}, **axes
    )
    return Chart(figure, _contrast(found, means[names]), means.T, menus=_menu(means, display))


def line_profiles(found: Result, display: Display) -> Chart:
    (means, title, _), (names, cut) = product_means(found), best_attributes(found, MOST_ROWS)
    drawn, colours, chosen = _chosen(means[names], display, MOST_LINES)
    key = joined(chosen, cut)
    figure = line_chart(drawn, colours, display, title=title, key=key, field="product")
    ranges = (means.max() - means.min())[names]
    widest_on = ranges[names.isin(telling_attributes(found))].reindex(names, fill_value=0).idxmax()
    finding = f"The profiles spread widest on {widest_on}, and least on {ranges.idxmin()}."
    said = tested(finding, product_test(found), no_attribute(found))
    return Chart(figure, said, means.T, menus=_menu(means, display))


def characteristics(found: Result, display: Display) -> Chart:
    """Each product against the average of them all, coloured where that is beyond doubt."""
    table, p = found.tables["characteristics"].T, found.tables["characteristic_p"].T
    if table.isna().all().all():
        return unavailable("This needs a second assessor.", needless=True)
    clear, (names, cut) = standing(found).T, best_attributes(found, MOST_ROWS)
    drawn = clear.loc[names].iloc[:, :MOST_COMPARED]
    room, height = grown(display, len(names), clear.columns)
    key = theme.legend(SIDES) + " average, in standard errors"
    figure = heatmap(
        drawn,
        room,
        **above_and_below(drawn.to_numpy(), 10),
        number_format=lambda t: f"{t:+.0f}" if t else "",
        key=joined(key, cut),
    )
    product = display.product if display.product in clear else (clear**2).sum().idxmax()
    own = clear[product][clear.index.isin(telling_attributes(found))]
    sides = {"more": own, "less": -own}
    said = [f"{w} {listing(t[t > 0].nlargest(3).index)}" for w, t in sides.items() if t.max() > 0]
    test = Evidence("test against the average product", p[product][own.index].min())
    who = (
        f"{product} does not clearly stand"
        if display.product in clear
        else "No product clearly stands"
    )
    none = f"{who} out on any attribute."
    if own.empty:
        test, none = product_test(found) or test, no_attribute(found)
    finding = tested(f"{called([product])} stands out for {', and '.join(said)}.", test, none)
    numbers = table.join(p.add_prefix("p "))
    return Chart(figure, finding, numbers, height, needless=not clear.to_numpy().any())


def _chosen(
    means: pd.DataFrame, display: Display, most: int
) -> tuple[pd.DataFrame, dict[str, str], str]:
    """The selected product, the benchmark, the two least alike, and those least like these."""
    colours = pd.Series(display.marks(means.index.tolist())[0], means.index)
    apart = _distances(means)
    chosen = [str(name) for name in (display.product, display.benchmark) if name in means.index]
    chosen = list(dict.fromkeys([*chosen, *_furthest(apart)]))
    while len(chosen) < most:
        free = ~means.index.isin(chosen) & (
            bool(display.own_marks) | ~colours.isin(colours[chosen])
        )
        if not free.any():
            break
        chosen.append(str(apart.loc[free, chosen].min(axis=1).idxmax()))
    drawn = means.loc[sorted(chosen, key=natural)]
    key = f"{len(drawn)} of {len(means):,} products" * (len(drawn) < len(means))
    return drawn, {str(name): colours[name] for name in drawn.index}, key


def _distances(means: pd.DataFrame) -> pd.DataFrame:
    own = means.fillna(means.mean()).to_numpy()
    return pd.DataFrame(((own[:, None] - own) ** 2).sum(axis=2), means.index, means.index)


def _furthest(apart: pd.DataFrame) -> list[str]:
    return apart.index[list(divmod(int(apart.to_numpy().argmax()), len(apart)))].tolist()


def _round_the_clock(means: pd.DataFrame) -> pd.Index:
    """Attributes that rise together become neighbours, so that outlines cross only twice."""
    axes = np.linalg.svd(centred(means.fillna(means.mean()).to_numpy(), scale=False))[2]
    along = axes[0] if len(means) < 3 else np.arctan2(axes[1], axes[0])
    return means.columns[np.argsort(along, kind="stable")]


def _menu(means: pd.DataFrame, display: Display) -> dict[str, Menu]:
    return {"product": product_menu(means.index, display, "Pick out…")}


def _span(low: float, high: float) -> tuple[float, float]:
    """From zero, unless the outlines would then lie on top of each other near the rim."""
    return (min(low, 0) if low < high / 4 else low - (high - low) / 3), high


def _round_steps(low: float, high: float) -> np.ndarray:
    step = round_step((high - low or 1) / 5)
    first = np.floor(low / step)
    return step * np.arange(first, max(np.ceil(high / step), first + 1) + 1)


def _beside(x: float, y: float) -> str:
    up = "top" if y > 0.9 else "bottom" if y < -0.9 else "middle"
    return f"{up} {'right' if x > 0.1 else 'left' if x < -0.1 else 'center'}"


def _contrast(found: Result, means: pd.DataFrame) -> Finding:
    """Of the attributes that tell the products apart."""
    telling = means.loc[:, means.columns.isin(telling_attributes(found))]
    if telling.empty:
        return Finding(no_attribute(found), evidence=product_test(found))
    pair = _furthest(_distances(means))
    most = str(telling.loc[pair].diff().iloc[1].abs().fillna(0).idxmax())
    digits = product_means(found)[2] + found.data.rules.sign
    values = " against ".join(map(digits.format, means.loc[pair, most]))
    lead = "are the least alike" if len(means) > 2 else "differ"
    claim = f"{called(pair)} {lead}, above all in {most}: {values}."
    return tested(claim, product_test(found, most), no_attribute(found))


VIEWS = {
    "spider": View(
        "Spider plot",
        "Each outline joins one product's means; further out is more. Of five products or more, "
        "three that differ widely are drawn. Attributes that rise together are neighbours.",
        lambda study, display: spider(study.performance(), display),
        Basis.PERFORMANCE,
        ("product",),
        menus={"product": "Product"},
        on_screen="Click a dot to pick that product out.",
    ),
    "line_profiles": View(
        "Line profiles",
        "Each line joins one product's means.",
        lambda study, display: line_profiles(study.performance(), display),
        Basis.PERFORMANCE,
        ("product",),
        menus={"product": "Product"},
        wide=True,
        on_screen="Click a dot to pick that product out.",
    ),
    "characteristics": View(
        "What characterises each product",
        "A number is the product's distance from the average product, in standard errors. It is "
        "shown where it holds at the study's level, allowing for the number of attributes.",
        lambda study, display: characteristics(study.performance(), display),
        Basis.PERFORMANCE,
        ("product",),
        product_colours=False,
    ),
}
