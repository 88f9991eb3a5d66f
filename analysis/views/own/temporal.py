"""Sensations over time: each product's curves and bands, two products' gap, and paths on a map."""

from itertools import cycle

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.own.temporal import conventional_limit
from analysis.notes import called
from analysis.panel.course import TCATA, TDS
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.curves import Curve, Spans, band_plot, curve_plots, height_for, line
from analysis.plotting.pairs import VERDICTS, pair_matrix, square
from analysis.plotting.plane import Axes, Plane
from analysis.plotting.room import Room
from analysis.plotting.text import escaped, joined
from analysis.views.claims import passed, tested
from analysis.views.frame import Basis, Chart, Display, Menu, View, chosen_product, unavailable
from analysis.views.own import order, stretches
from analysis.views.own.order import are_shares
from analysis.views.own.stretches import in_percent, stretches_of
from analysis.views.story import Story

FIRST, AGAINST, SMOOTHING = "views.first", "views.against", "views.smoothing"
SMOOTHINGS = {None: "Smoothed", "none": "Not smoothed"}
WIDTH, POINTS = 0.02, 120  # of the smoothing, as a share of the time; of a smoothed curve
MOST_PLOTS, MOST_ON_A_SLIDE = 24, 12
MORE_COLOURS = ("#999933", "#000000", "#44aa99", "#aa4499", "#8c6d31", "#6b7b8c")


def _drawn(table: pd.DataFrame, display: Display) -> pd.DataFrame:
    """Rows over time, under a Gaussian kernel unless the analyst wants them as they are."""
    times = table.columns.to_numpy(float)
    if display.views.get("smoothing") or len(times) < 3:
        return table
    at = np.linspace(times[0], times[-1], POINTS + 1)
    steps = np.gradient(times)
    width = np.maximum(WIDTH * np.ptp(times), 0.7 * np.interp(at, times, steps))
    weights = np.exp(-(((times[:, None] - at) / width) ** 2) / 2) * steps[:, None]
    return pd.DataFrame(table.to_numpy() @ (weights / weights.sum(axis=0)), table.index, at)


def _smoothing(display: Display) -> tuple[str, dict[str, Menu]]:
    own = "none" if display.views.get("smoothing") else None
    return "" if own else "smoothed for the eye", {SMOOTHING: Menu(SMOOTHINGS, own)}


def _colours(found: Result) -> dict[str, str]:
    names = found.tables["curves"].index.unique("attribute")
    return dict(zip(names, cycle((*theme.COLOURS, *MORE_COLOURS)), strict=False))


def _titles(found: Result) -> tuple[str, str]:
    shares = {TDS: "Dominant (%)", TCATA: "Ticked (%)"}
    across = "Time (% of the evaluation)" if in_percent(found) else "Time (s)"
    return across, shares.get(found.options["task"], "Mean intensity")


def _scaled(found: Result) -> pd.DataFrame:
    return found.tables["curves"] * (100 if are_shares(found) else 1)


def _spans(own: pd.DataFrame, attribute: object) -> Spans:
    return [tuple(ends) for ends in own[own.index == attribute][["start", "stop"]].to_numpy()]


def _clearly_more(found: Result, product: str) -> pd.DataFrame:
    if "stretches" not in found.tables:
        return pd.DataFrame(columns=["start", "stop"])
    return stretches_of(found.tables["stretches"], product).query("z > 0")


def _room(count: int, display: Display) -> tuple[Room, int | None]:
    height = None if display.fixed else height_for(count, display)
    return Room(display.width, max(display.height, height or 0)), height


def _shown(found: Result, display: Display) -> list[str]:
    products = display.in_turn(found.tables["evaluations"].index)
    return products[: MOST_ON_A_SLIDE if display.fixed else MOST_PLOTS]


def _of_how_many(found: Result, display: Display) -> str:
    shown, count = len(_shown(found, display)), len(found.tables["evaluations"])
    first = "the first " * (display.turn is None)
    return f"{first}{shown} of the {count} products" * (shown < count)


def _curves(
    found: Result, products: dict[str, str], display: Display
) -> tuple[theme.Json, int | None]:
    """`products` are by the headings of their plots."""
    drawn, colours, plots = _drawn(_scaled(found), display), _colours(found), {}
    times, bases = drawn.columns.to_numpy(float), found.tables["evaluations"]
    for heading, product in products.items():
        clear, ends = _clearly_more(found, product), times[[0, -1]]
        plots[heading] = [
            Curve(str(name), times, own.to_numpy(), colours[str(name)], thick=_spans(clear, name))
            for name, own in pd.DataFrame(drawn.xs(product)).iterrows()
        ]
        if "chance" in found.summary:
            chance, usual = (
                np.full(2, 100 * own)
                for own in (found.summary["chance"], bases["significance_line"][product])
            )
            plots[heading].append(Curve("Chance", ends, chance, theme.MUTED, 1, "dot"))
            plots[heading].append(Curve("Conventional line", ends, usual, theme.INK, 1, "dash"))
    thick = any(curve.thick for own in plots.values() for curve in own)
    key = ["Thick: clearly more than the other products, on average over that time" * thick]
    key += ["dashes: conventional line (not a test)", "dots: chance"] * ("chance" in found.summary)
    key += [_smoothing(display)[0], _of_how_many(found, display) * all(products)]
    room, height = _room(len(plots), display)
    return curve_plots(
        plots, room, titles=_titles(found), legend=colours, key=key, reach=drawn.max().max()
    ), height


def curves(found: Result, display: Display) -> Chart:
    shown, table = _shown(found, display), found.tables["curves"]
    figure, height = _curves(found, {called([name]): name for name in shown}, display)
    if display.turn is None:
        return Chart(figure, stretches.of_all(found), table, height, menus=_smoothing(display)[1])
    return Chart(figure, stretches.of_some(found, shown), table.loc[shown], height)


def product_curves(found: Result, display: Display) -> Chart:
    product = chosen_product(found.tables["evaluations"].index, display)
    finding = stretches.of_product(found, product, display.subject(product))
    figure, table = (
        _curves(found, {"": product}, display)[0],
        pd.DataFrame(found.tables["curves"].xs(product)),
    )
    details = (order.of_one(found, product),) * bool(stretches.overall(found))
    return Chart(figure, finding, table, menus=_smoothing(display)[1], details=details)


def _runs(on: np.ndarray, times: Floats) -> Spans:
    """Each moment holds until the next."""
    changes = np.flatnonzero(np.diff(on.astype(int), prepend=0, append=0)).clip(max=len(times) - 1)
    return [(start, stop) for start, stop in times[changes].reshape(-1, 2) if stop > start]


def _standing_out(found: Result, product: str, drawn: pd.DataFrame) -> pd.DataFrame:
    """Only TDS has a level of chance. In the others it is the attribute that leads."""
    if "chance" in found.summary:
        return drawn > found.tables["evaluations"]["significance_line"][product]
    return drawn.eq(drawn.max()) & order.standing_out(found, drawn)


def bands(found: Result, display: Display) -> Chart:
    drawn, task = _drawn(found.tables["curves"], display), found.options["task"]
    times, products = drawn.columns.to_numpy(float), display.in_turn(drawn.index.unique("product"))
    lanes: dict[str, dict[str, Spans]] = {}
    for product in _shown(found, display):
        on = _standing_out(found, product, pd.DataFrame(drawn.xs(product)))
        spans = {str(name): _runs(own.to_numpy(), times) for name, own in on.iterrows()}
        in_turn = sorted((name for name in spans if spans[name]), key=lambda own: spans[own][0])
        lanes[called([product])] = {name: spans[name] for name in in_turn}
    rows = [(who, name, *ends) for who, own in lanes.items() for name in own for ends in own[name]]
    if not rows:
        return unavailable("There are no bands, as no curve rises above the conventional line.")
    smoothed, menus = _smoothing(display)
    rule = "Above the conventional line (not a test)"
    key = [
        rule if task == TDS else f"{order.LEADING[task]} at each moment, if well above the rest",
        smoothed,
        _of_how_many(found, display),
    ]
    room, height = grown(display, sum(len(own) + 0.5 for own in lanes.values()))
    figure = band_plot(
        lanes,
        _colours(found),
        display if display.fixed else room,
        title=_titles(found)[0],
        span=(times[0], times[-1]),
        key=key,
    )
    table = pd.DataFrame(rows, columns=["product", "attribute", "start", "stop"])
    table, marks = table.set_index(["product", "attribute"]), frozenset({task})
    finding, *details = order.of_each(found, products, differ=passed(stretches.overall(found)))
    return Chart(figure, finding, table, height, menus=menus, drawn=marks, details=tuple(details))


def _two_products(found: Result, display: Display) -> tuple[Menu, Menu]:
    """As chosen, or else the two that differ most."""
    names = display.in_order(found.tables["evaluations"].index)
    usual = names[:2]
    if (pairs := found.tables.get("time_pairs")) is not None:
        pairs = pairs.assign(unclear=pairs["p"] > level(), near=-pairs["distance"])
        usual = (
            pairs.sort_values(["unclear", "near"], kind="stable")[["first", "second"]]
            .iloc[0]
            .tolist()
        )
    first = Menu.of(names, display.views.get("first") or display.product, usual[0])
    others = {name: f"against {name}" for name in names if name != first.chosen}
    wanted = (display.views.get("against"), *usual[::-1])
    return first, Menu(others, next(name for name in wanted if name in others))


def gap(found: Result, display: Display) -> Chart:
    menus = dict(zip((FIRST, AGAINST), _two_products(found, display), strict=True))
    pair = [str(menu.chosen) for menu in menus.values()]
    first, second = (pd.DataFrame(found.tables["curves"].xs(name)) for name in pair)
    counts, unit = (
        found.tables["evaluations"]["evaluations"][pair].to_numpy(),
        100 if are_shares(found) else 1,
    )
    table, colours = first - second, _colours(found)
    limits = pd.DataFrame(
        conventional_limit(np.stack([first, second]), counts), table.index, table.columns
    )
    drawn, limits = (_drawn(unit * own, display) for own in (table, limits))
    times, (clear, _), plots = (
        drawn.columns.to_numpy(float),
        stretches.pair_stretches(found, *pair),
        {},
    )
    largest = (
        table.abs().mean(axis=1).nlargest(MOST_ON_A_SLIDE if display.fixed else MOST_PLOTS).index
    )
    for name in table.index[table.index.isin(largest)]:
        usual = limits.loc[name].to_numpy()
        both = np.concatenate([times, [np.nan], times]), np.concatenate([usual, [np.nan], -usual])
        plots[name] = [Curve("Conventional limits", *both, theme.MUTED, 0.8, "dot")] * are_shares(
            found
        )
        plots[name].append(
            Curve(name, times, drawn.loc[name].to_numpy(), colours[name], thick=_spans(clear, name))
        )
    smoothed, smoothing = _smoothing(display)
    key = [
        f"Above 0: more in {escaped(called(pair[:1]))}",
        f"below: more in {escaped(called(pair[1:]))}",
    ]
    key += [
        "thick: a clear difference" * bool(len(clear)),
        "dots: conventional limits (not a test)" * are_shares(found),
    ]
    key += [smoothed, f"the {len(plots)} largest of {len(table)}" * (len(plots) < len(table))]
    room, height = _room(len(plots), display)
    titles = _titles(found)[0], "Gap (% points)" if are_shares(found) else "Gap in intensity"
    figure = curve_plots(plots, room, titles=titles, legend={}, key=key)
    return Chart(figure, stretches.of_pair(found, *pair), table, height, menus=menus | smoothing)


def time_pairs(found: Result, display: Display) -> Chart:
    if (table := found.tables.get("time_pairs")) is None:
        return unavailable("The pairs were not tested.", needless=True)
    p = square(table, "p", pd.Index(display.in_order(found.tables["evaluations"].index)))
    figure = pair_matrix(p, (p <= level()) * 1.0, dict(list(VERDICTS.items())[:2]), display)
    return Chart(figure, stretches.of_pairs(found), table)


def paths(found: Result, display: Display) -> Chart:
    if (scores := found.tables.get("path_scores")) is None:
        return unavailable("The map needs two attributes that change over time.", needless=True)
    products = pd.Index(display.in_order(found.tables["evaluations"].index), name="product")
    loadings = found.tables["path_loadings"]
    drawn = [_drawn(pd.DataFrame(scores.xs(name)).T, display) for name in products]
    each = np.stack([own.to_numpy().T for own in drawn])
    plane, times = Plane.filling(display, each.reshape(-1, 2), padding=(60, 30)), drawn[0].columns
    rest = each.mean(axis=0) if len(each) > 1 else each[:, :1]
    away = np.linalg.norm(each - rest, axis=2).argmax(axis=1)
    long = loadings[np.linalg.norm(loadings, axis=1) > 0.2]
    tips = long.to_numpy() * plane.reach(long.to_numpy())
    traces, half = (
        [theme.lines(np.stack([0 * tips, tips], axis=1), theme.FAINT, 0.8)],
        len(times) // 2,
    )
    for name, xy, colour in zip(products, each, display.marks(products.tolist())[0], strict=True):
        for which, part, dash in (("first", xy[: half + 1], "dot"), ("second", xy[half:], "solid")):
            own = Curve(f"{name}, {which} half", part[:, 0], part[:, 1], colour, 2, dash)
            traces.append(line(own) | {"hoverinfo": "text"})
    others = {str(name): (tip, theme.MUTED) for name, tip in zip(long.index, tips, strict=True)}
    marks = each[np.arange(len(each)), away]
    traces += plane.products(
        marks, products, display, others=others, avoid=each[:, ::3].reshape(-1, 2)
    )
    smoothed, menus = _smoothing(display)
    unit = "%" if in_percent(found) else " s"
    key = joined(
        f"Dotted until {times[half]:.3g}{unit}, then solid",
        "mark: where it stands out most",
        smoothed,
    )
    figure = plane.figure(traces, Axes.first(2).titles(found.tables["path_eigenvalues"]), key)
    widest = scores.groupby(level=1).var().sum(axis=1).round(12).idxmax()
    claim = f"The products take different paths, which lie furthest apart at {widest:g}{unit}."
    none = "Each line follows a product through the tasting."
    return Chart(figure, tested(claim, stretches.overall(found), none), scores, menus=menus)


def _untold(found: Result) -> list[str]:
    """Bands in which nothing leads, and the tangle of many paths."""
    products = found.tables["evaluations"].index
    each = products if passed(stretches.overall(found)) else [None]
    leading = any(order.leaders(found, name) for name in each)
    return ["bands"] * (not leading) + ["paths"] * (len(products) > len(theme.COLOURS))


SMOOTHED = {SMOOTHING: "Smoothing"}
OF_CURVES = (
    "Each curve shows how many of the evaluations had that sensation at each moment. It is thick "
    "where the product clearly has more of it than the others, on average over that stretch. "
    "Smoothing changes no test."
)
VIEWS = {
    "curves": View(
        "What is tasted, and when",
        OF_CURVES,
        lambda study, display: curves(study.own(), display),
        Basis.OWN,
        ("views",),
        menus=SMOOTHED,
        wide=True,
    ),
    "product_curves": View(
        "How it changes over time",
        OF_CURVES,
        lambda study, display: product_curves(study.own(), display),
        Basis.OWN,
        ("product", "views"),
        menus=SMOOTHED,
        product_colours=False,
    ),
    "bands": View(
        "What comes first, and what follows",
        "Each band is a sensation that stands out in that product.",
        lambda study, display: bands(study.own(), display),
        Basis.OWN,
        ("views",),
        if_drawn={
            TDS: "In TDS a band runs while the curve is above the conventional line. That looks "
            "at one moment by itself, so a short band may be chance.",
            TCATA: "In TCATA a band is the sensation that most people had ticked, while that "
            "is above a conventional line over the average attribute.",
        },
        menus=SMOOTHED,
    ),
    "gap": View(
        "Two products over time",
        "Each curve is one product's less the other's. It is thick where they clearly differ, on "
        "average over that stretch and allowing for all the attributes, times and pairs. A curve "
        "often crosses the conventional limits by chance.",
        lambda study, display: gap(study.own(), display),
        Basis.OWN,
        ("product", "views"),
        needs=lambda panel: panel.products[1:],
        menus={FIRST: "Product", AGAINST: "Against", **SMOOTHED},
        wide=True,
        product_colours=False,
    ),
    "time_pairs": View(
        "Which products differ over time?",
        "Each cell is the p-value of one pair, allowing for all the attributes, times and pairs. "
        "Two that do not clearly differ are not shown to be the same.",
        lambda study, display: time_pairs(study.own(), display),
        Basis.OWN,
        needs=lambda panel: panel.products[2:],
    ),
    "paths": View(
        "Each product's path",
        "A map of the products at every moment. Each sets out from where nothing is tasted yet, "
        "and moves towards the sensations that are on. Paths that lie together taste alike.",
        lambda study, display: paths(study.own(), display),
        Basis.OWN,
        ("views",),
        menus=SMOOTHED,
        product_colours=True,
    ),
}
STORY = Story(
    topic="time",
    places={
        "Over time/Curves": ("curves",),
        "Over time/Bands and paths": ("bands", "paths"),
        "Over time/Two products": ("gap", "time_pairs"),
    },
    headlines={
        "Over time": "curves",
        "In order": "bands",
        "Which differ": "time_pairs",
        "For how long": "adjusted_means",
    },
    slides={
        "Over time": "curves",
        "In order": "bands",
        "The paths": "paths",
        "Two products": "gap",
    },
    in_turns=("curves", "bands"),
    each_product={"Over time": "product_curves"},
    terms={
        "Curve": "At each moment, the share of the evaluations in which a sensation was on.",
        "Duration": "For how many seconds of an evaluation a sensation was on.",
    },
    untold=_untold,
    main_p=lambda found: found.summary.get("over_time_p", 1),
    told=stretches.told,
)
