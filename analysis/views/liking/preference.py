"""Preference maps: who likes what, and where on a map most consumers would be satisfied."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.multitable import correlations
from analysis.core.statistics.permutation import LEVEL
from analysis.methods.frame.method import Result
from analysis.methods.products.preference import MODELS, external
from analysis.notes import Evidence, Finding, counted, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.plane import Plane
from analysis.plotting.text import escaped, p_value
from analysis.plotting.theme import Json
from analysis.views.assessors.agreement import colouring
from analysis.views.attributes.differences import leader
from analysis.views.attributes.on_the_map import common_attributes
from analysis.views.frame import Basis, Chart, Display, Menu, View
from analysis.views.products.product_map import product_plane

MODEL = "options.preference-map.model"
BANDS = {0: "#92c5de", 20: "#d1e5f0", 40: "#ececec", 60: "#fddbc7", 80: "#f4a582"}  # % satisfied
GRID, MOST_DOTS = 70, 1500
MEAN = "Mean liking"


def liking_map(result: Result, liking: Result, display: Display) -> Chart:
    """Each consumer's direction of liking on the method's map, and that of the mean."""
    base, scores, xy, titles = _base(result, liking, display)
    table, means = liking.tables["liking"], liking.tables["liking_means"]["mean"]
    own = table.assign(**{MEAN: means}).reindex(scores.index)
    scored = own[MEAN].notna().to_numpy()
    along = correlations(own[scored].fillna(own.mean()).to_numpy(), xy[scored])
    reach = np.linalg.norm(xy, axis=1).max()
    tips, tip = along[:-1] * reach, along[-1] * reach
    plane = Plane.filling(display, xy, tips, tip)
    named, shaft = {MEAN: (tip, theme.WARM)}, np.linspace(0 * tip, tip, 14)
    marks = plane.products(xy, scores.index, display, others=named, avoid=shaft)
    traces = [_consumers(tips, table.columns, theme.FAINT), _arrow(tip, 9 * plane.unit), *marks]
    figure = plane.figure(traces, titles, f"{base.title} · grey: each consumer's direction")
    towards = listing(scores.index[np.argsort(-xy @ tip, kind="stable")[:2]])
    sharing = (along[:-1] @ along[-1] > 0).mean()
    why, r = _drivers(base, display, along[-1]), np.linalg.norm(along[-1])
    finding = f"Liking rises towards {towards}{why}; {sharing:.0%} of consumers lean that way."
    if r < 0.5:
        finding = f"Mean liking follows no direction on this map closely (r = {r:.2f})."
    numbers = pd.DataFrame(along, own.columns, ["correlation across", "correlation up"])
    return Chart(figure, Finding(finding), numbers, dimensions=scores.shape[1])


def contour(result: Result, liking: Result, display: Display) -> Chart:
    """The share of consumers satisfied at every place of the map."""
    base, scores, xy, titles = _base(result, liking, display)
    places = pd.DataFrame(xy, scores.index, ["across", "up"])
    models, warning = external(places, liking.tables["liking"], liking.options["model"])
    plane, shares = Plane.filling(display, xy), 100 * models.satisfied(xy)
    sides = [
        low + plane.unit * np.linspace(0, size, GRID)
        for low, size in zip(plane.corner, plane.area, strict=True)
    ]
    x, y = np.meshgrid(*sides)
    grid = 100 * models.satisfied(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    marks = plane.products(xy, scores.index, display)
    own_map = base.data.rules.hedonic
    lead = "<b>Too few products</b>" if warning else "Internal map" if own_map else base.title
    legend = theme.legend({f"{low}–{low + 20}": colour for low, colour in BANDS.items()})
    figure = plane.figure([*_bands(x, y, grid), *marks], titles, f"{lead} · % satisfied {legend}")
    finding = Finding(
        f"Most would be satisfied near {scores.index[int(shares.argmax())]} "
        f"({shares.max():.0f}%); the {models.model} model is significant for "
        f"{'only ' * bool((models.p <= LEVEL).mean() < 0.5)}{(models.p <= LEVEL).sum():,} of "
        f"{counted(len(models.p), 'consumer')}{', on a map of their own liking' * own_map}.",
        evidence=Evidence("each consumer's regression"),
    )
    menus = {MODEL: Menu(MODELS, models.model)}
    table = places.assign(**{"satisfied (%)": shares})
    return Chart(figure, warning or finding, table, dimensions=scores.shape[1], menus=menus)


def internal_map(liking: Result, traits: pd.DataFrame, display: Display) -> Chart:
    scores, consumers = liking.tables["internal_scores"], liking.tables["consumers"]
    axes = display.shown_axes(scores.shape[1])
    xy, along = axes.xy(scores), axes.xy(consumers)
    tips = along * np.linalg.norm(xy, axis=1).max()
    colours, key, menus = colouring(consumers.index, None, traits, display)
    plane = Plane.filling(display, xy, tips)
    marks = plane.products(xy, scores.index, display)
    titles = axes.titles(liking.tables["internal_eigenvalues"])
    dots = _consumers(tips, consumers.index, colours if key else theme.FAINT)
    figure = plane.figure([dots, *marks], titles, key or "Grey: each consumer's direction")
    right, left = (scores.index[int(pick(xy[:, 0]))] for pick in (np.argmax, np.argmin))
    finding = Finding(
        f"Along dimension {axes[0]}, {(along[:, 0] > 0).mean():.0%} of consumers lean towards "
        f"{right}, and {(along[:, 0] < 0).mean():.0%} towards {left}."
    )
    table = pd.concat({"product": scores, "consumer": consumers}, names=["set", "name"])
    return Chart(figure, finding, table, dimensions=scores.shape[1], menus=menus)


def mean_liking(liking: Result, display: Display) -> Chart:
    table = liking.tables["liking_means"].sort_values("mean", ascending=False, kind="stable")
    p = liking.summary.get("liking_p")
    words = [f"{mean:.1f} {own}" for mean, own in zip(table["mean"], table["letters"], strict=True)]
    key = "A shared letter: no clear difference · products: "
    key = "" if p is None else key + escaped(p_value(p))
    colours = display.marks(table.index.tolist())[0]
    figure = bars(table["mean"], display, title=MEAN, colours=colours, words=words, key=key)
    fact = leader(table["mean"], table["letters"], "is liked most")
    if len(table) == 1:
        people = counted(int(table["consumers"].iloc[0]), "consumer")
        fact = f"{table.index[0]} has a mean liking of {table['mean'].iloc[0]:.1f}, from {people}."
    test = None if p is None else Evidence("analysis of variance", p)
    return Chart(figure, Finding(fact, evidence=test), table)


def _base(
    result: Result, liking: Result, display: Display
) -> tuple[Result, pd.DataFrame, Floats, list[str]]:
    """The method's map of the products, or the usual one if it has none."""
    base = result if product_plane(result, display) else liking
    mapped = product_plane(base, display)
    assert mapped is not None
    return base, *mapped


def _drivers(base: Result, display: Display, direction: Floats) -> str:
    table = base.tables.get("attribute_correlations", base.tables.get("column_scores"))
    if table is None or base.data.rules.groups:
        return ""
    table = table[common_attributes(base)] if "attribute_use" in base.tables else table
    along = pd.Series(display.shown_axes(table.shape[1]).xy(table) @ direction, table.index)
    sides = {"more": along.nlargest(2), "less": (-along).nlargest(2)}
    said = [
        f"{word} {listing(side.index[side > 0])}" for word, side in sides.items() if side.max() > 0
    ]
    return f" ({'; '.join(said)})" if said else ""


def _consumers(tips: Floats, names: pd.Index, colours: list[str] | str) -> Json:
    some = slice(None, None, len(tips) // MOST_DOTS + 1)
    colour = colours if isinstance(colours, str) else colours[some]
    hover = list(map(escaped, names[some]))
    return theme.points(tips[some], hover, color=colour, size=5, opacity=0.75)


def _arrow(tip: Floats, head: float) -> Json:
    end = complex(*tip)
    barbs = [end - head * np.exp(1j * (np.angle(end) + turn)) for turn in (0.45, -0.45)]
    return theme.lines([[(z.real, z.imag), tuple(tip)] for z in (0j, *barbs)], theme.WARM, 2.2)


def _bands(x: Floats, y: Floats, shares: Floats) -> list[Json]:
    """Plain polygons, which every export can draw; each band is painted over the one below."""
    from contourpy import contour_generator
    from scipy.ndimage import gaussian_filter

    # A share moves in steps of one consumer, which makes ragged edges.
    generator = contour_generator(x, y, gaussian_filter(shares, 1.2), fill_type="OuterOffset")
    traces = []
    for low, colour in BANDS.items():
        for vertices, ends in zip(*generator.filled(low - 1e-6, 101), strict=True):
            rings = np.split(vertices, ends[1:-1])
            # Each hole is reached from the first vertex and left the same way, so it stays empty.
            outline = np.vstack([part for ring in rings for part in (ring, vertices[:1])])
            fill = {"fill": "toself", "fillcolor": colour}
            traces.append(theme.lines([outline], colour, 0) | fill)
    return traces


VIEWS = {
    "liking_map": View(
        "Liking on the product map",
        "The arrow points where mean liking rises, and is longer the more closely liking follows "
        "the map. Each grey dot is the tip of one consumer's own arrow. Dots all round the centre "
        "mean that tastes differ, and the mean says little.",
        lambda study, display: liking_map(study.result(), study.liking(), display),
        Basis.SLIDER | Basis.LIKING,
        ("axes", "product"),
        needs=lambda panel: not panel.rules.hedonic,
    ),
    "preference_contour": View(
        "Where consumers would be satisfied",
        "Each consumer's liking is fitted to the map, and the colour is the share who would like a "
        "product at that place more than their own average. In the vector model more is always "
        "better; the others allow an ideal point. Far from any product it is a guess.",
        lambda study, display: contour(study.result(), study.liking(), display),
        Basis.SLIDER | Basis.LIKING,
        ("axes", "product"),
        menus={MODEL: "Model"},
    ),
    "internal_map": View(
        "Who likes what (internal preference map)",
        "This map is made from liking alone. Each dot is a consumer, who prefers the products that "
        "lie in their direction from the centre.",
        lambda study, display: internal_map(study.liking(), study.traits(), display),
        Basis.LIKING,
        ("axes", "product", "trait"),
    ),
    "mean_liking": View(
        MEAN,
        "Products that share a letter are not clearly liked differently (Tukey's test). A middling "
        "mean can hide two segments who love and hate a product.",
        lambda study, display: mean_liking(study.liking(), display),
        Basis.LIKING,
        product_colours=True,
    ),
}
