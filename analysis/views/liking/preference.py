"""Preference maps: who likes what, and where on a map most consumers would be satisfied."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.multitable import correlations
from analysis.core.statistics.preference import Models, regressions
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.products.preference import MODELS, external
from analysis.notes import Evidence, Finding, called, counted, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.plane import Plane
from analysis.plotting.text import escaped, p_value
from analysis.plotting.theme import Json
from analysis.views.assessors.agreement import colouring
from analysis.views.attributes.differences import leader
from analysis.views.claims import PENDING, of_map, passed, tested, weakest, with_p
from analysis.views.frame import Basis, Chart, Display, Menu, View
from analysis.views.products.product_map import product_plane
from analysis.views.segments.verdict import PENDING as SEGMENTS_PENDING
from analysis.views.segments.verdict import sizes_of, verdict

MODEL = "options.preference-map.model"
BANDS = {0: "#92c5de", 20: "#d1e5f0", 40: "#ececec", 60: "#fddbc7", 80: "#f4a582"}  # % satisfied
GRID, MOST_DOTS = 70, 1500
MEAN = "Mean liking"
FOLLOWS = "regression of mean liking on the map"


def liking_map(result: Result, liking: Result, tests: Result | None, display: Display) -> Chart:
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
    follows = _follows(liking, pd.DataFrame(xy, scores.index), "vector")
    claim = f"Liking rises towards {towards}; {sharing:.0%} of consumers lean that way."
    finding, *details = _drivers(liking, tests, claim, follows)
    numbers = pd.DataFrame(along, own.columns, ["correlation across", "correlation up"])
    return Chart(figure, finding, numbers, dimensions=scores.shape[1], details=tuple(details))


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
    finding = _best_place(liking, places, shares, None if own_map else models)
    menus = {MODEL: Menu(MODELS, models.model)}
    table = places.assign(**{"satisfied (%)": shares})
    return Chart(figure, warning or finding, table, dimensions=scores.shape[1], menus=menus)


def internal_map(
    liking: Result, tastes: Result | None, traits: pd.DataFrame, display: Display
) -> Chart:
    scores, consumers = liking.tables["internal_scores"], liking.tables["consumers"]
    axes = display.shown_axes(scores.shape[1])
    xy, along = axes.xy(scores), axes.xy(consumers)
    tips = along * np.linalg.norm(xy, axis=1).max()
    divided = tastes is not None and len(sizes_of(tastes)) > 1
    colours, key, menus = colouring(consumers.index, tastes if divided else None, traits, display)
    plane = Plane.filling(display, xy, tips)
    marks = plane.products(xy, scores.index, display)
    titles = axes.titles(liking.tables["internal_eigenvalues"])
    dots = _consumers(tips, consumers.index, colours if key else theme.FAINT)
    figure = plane.figure([dots, *marks], titles, key or "Grey: each consumer's direction")
    finding = verdict(tastes) if tastes else SEGMENTS_PENDING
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
    if len(table) == 1:
        people = counted(int(table["consumers"].iloc[0]), "consumer")
        fact = f"{table.index[0]} has a mean liking of {table['mean'].iloc[0]:.1f}, from {people}."
        return Chart(figure, Finding(fact), table)
    finding = leader(
        table["mean"], table["letters"], "is liked most", "in liking", _liking_test(liking)
    )
    return Chart(figure, finding, table)


def _base(
    result: Result, liking: Result, display: Display
) -> tuple[Result, pd.DataFrame, Floats, list[str]]:
    """The method's map of the products, or the usual one if it has none."""
    base = result if product_plane(result, display) else liking
    mapped = product_plane(base, display)
    assert mapped is not None
    return base, *mapped


def _liking_test(liking: Result) -> Evidence | None:
    p = liking.summary.get("liking_p")
    return None if p is None else Evidence("analysis of variance", p)


def _follows(liking: Result, places: pd.DataFrame, model: str) -> Evidence | None:
    """Whether mean liking follows the map; None if there are too few products to tell."""
    means = liking.tables["liking_means"][["mean"]].reindex(places.index)
    p = regressions(places.to_numpy(), means.to_numpy(), model).p
    return Evidence(FOLLOWS, p[0]) if len(p) and not np.isnan(p[0]) else None


def _best_place(
    liking: Result, places: pd.DataFrame, shares: Floats, models: Models | None
) -> Finding:
    """Without `models` on a map made from the same liking, which they are bound to fit."""
    best, letters = places.index[int(shares.argmax())], liking.tables["liking_means"]["letters"]
    claim = f"The largest share would be satisfied near {called([best])} ({shares.max():.0f}%)"
    if models:
        holds = int((models.p <= level()).sum())
        claim += (
            f"; the {models.model} model is significant for {'only ' * (2 * holds < len(models.p))}"
            f"{holds:,} of {counted(len(models.p), 'consumer')}"
        )
    none = "No place is clearly best, as liking does not clearly differ."
    finding = tested(f"{claim}.", _liking_test(liking), none)
    if finding.claim and models:
        tried = [_follows(liking, places, model) for model in {"vector", models.model}]
        p = min((own.p * len(tried) for own in tried if own and own.p is not None), default=1)
        none = "No place is clearly best, as mean liking does not clearly follow this map."
        finding = tested(f"{claim}.", weakest(finding.evidence, Evidence(FOLLOWS, min(p, 1))), none)
    if finding.claim and "a" not in (letters.get(best) or "a"):
        return Finding(f"The map explains liking poorly: it wrongly favours {called([best])}.")
    return finding


def _drivers(
    liking: Result, tests: Result | None, direction: str, follows: Evidence | None
) -> list[Finding]:
    """The direction on the map, and the attributes that go with liking.

    The products are the sample here, so both need products that differ in liking and in character.
    """
    if not passed(liked := _liking_test(liking)):
        return [
            Finding(
                "No direction is clearly liked more, as no product clearly is.",
                evidence=liked,
            )
        ]
    mapped = of_map("", tests) if liking.data.rules.has_assessors else None
    if (mapped and mapped.evidence and not mapped.claim) or mapped is PENDING:
        return [mapped]
    none = f"Mean liking follows no direction on this map clearly{with_p(follows)}."
    found = [tested(direction, follows, none)]
    table = liking.tables.get("drivers")
    if table is not None and len(clear := table["r"][table["p_fdr"] <= level()]):
        sides = {"more": clear[clear > 0].nlargest(3), "less": clear[clear < 0].nsmallest(3)}
        said = [f"{word} {listing(side.index)}" for word, side in sides.items() if len(side)]
        test = Evidence("correlation across products", table["p_fdr"].min())
        claim = f"The better liked products have {', and '.join(said)}{with_p(test)}."
        found.append(tested(claim, test, "No attribute clearly goes with liking."))
    return found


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
        lambda study, display: liking_map(study.result(), study.liking(), study.tests(), display),
        Basis.SLIDER | Basis.LIKING | Basis.TESTS,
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
        lambda study, display: internal_map(
            study.liking(), study.tastes(), study.traits(), display
        ),
        Basis.LIKING | Basis.TASTES,
        ("axes", "product", "trait"),
    ),
    "mean_liking": View(
        MEAN,
        "Products that share a letter are not clearly liked differently. A middling mean can hide "
        "two segments who love and hate a product.",
        lambda study, display: mean_liking(study.liking(), display),
        Basis.LIKING,
        product_colours=True,
    ),
}
