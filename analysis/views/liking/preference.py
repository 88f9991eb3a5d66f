"""Preference maps: who likes what, and where on a map most consumers would be satisfied."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.multitable import correlations
from analysis.core.statistics.preference import Models, regressions
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.products.preference import MODELS, external
from analysis.methods.steps.differences import MOST_COMPARED
from analysis.notes import Evidence, Finding, called, counted, few, listing, minus
from analysis.panel.scored import chosen_aspect
from analysis.plotting import theme
from analysis.plotting.bars import lying_bars
from analysis.plotting.categories import grown
from analysis.plotting.plane import Plane
from analysis.plotting.text import escaped, joined
from analysis.plotting.theme import Json
from analysis.views.assessors.agreement import colouring
from analysis.views.attributes.differences import MOST_ROWS, leader, picked_key, picked_out
from analysis.views.claims import PENDING, of_map, passed, tested, weakest
from analysis.views.frame import Basis, Chart, Display, Menu, View, unavailable
from analysis.views.liking.penalties import LIFTS
from analysis.views.products.product_map import product_plane
from analysis.views.products.reading import NOTHING, axis_titles, describers
from analysis.views.segments.verdict import PENDING as SEGMENTS_PENDING
from analysis.views.segments.verdict import sizes_of, verdict

MODEL = "options.preference-map.model"
BANDS = {0: "#f4a582", 20: "#fddbc7", 40: "#ececec", 60: "#d1e5f0", 80: "#92c5de"}  # % satisfied
GRID, MOST_DOTS = 70, 1500
MEAN = "Mean liking"
FOLLOWS = "regression of mean liking on the map"


def liking_map(result: Result, liking: Result, tests: Result | None, display: Display) -> Chart:
    """Each consumer's direction of liking on the method's map, and that of the mean."""
    base, scores, xy, titles = _base(result, liking, tests, display)
    table, means = liking.tables["liking"], liking.tables["liking_means"]["mean"]
    own = table.assign(**{MEAN: means}).reindex(scores.index)
    scored = own[MEAN].notna().to_numpy()
    along = correlations(own[scored].fillna(own.mean()).to_numpy(), xy[scored])
    reach = np.linalg.norm(xy, axis=1).max()
    tips, tip = along[:-1] * reach, along[-1] * reach
    plane = Plane.filling(display, xy, tips, tip)
    named, shaft = {MEAN: (tip, theme.WARM)}, np.linspace(0 * tip, tip, 14)
    marks = plane.products(xy, scores.index, display, others=named, avoid=shaft)
    traces = [
        _consumers(tips, table.columns, theme.FAINT, display),
        _arrow(tip, 9 * plane.unit),
        *marks,
    ]
    figure = plane.figure(traces, titles, f"{base.title} · grey: each consumer's direction")
    towards = called(scores.index[np.argsort(-xy @ tip, kind="stable")[:2]])
    sharing = (along[:-1] @ along[-1] > 0).mean()
    follows = _follows(liking, pd.DataFrame(xy, scores.index), "vector")
    claim = f"Liking rises towards {towards}."
    none = "Mean liking follows no direction on this map clearly."
    finding = _doubt(liking, tests) or tested(claim, follows, none)
    numbers = pd.DataFrame(along, own.columns, ["correlation across", "correlation up"])
    details = (Finding(f"For {sharing:.0%} of consumers it rises that way."),) * finding.claim
    return Chart(figure, finding, numbers, dimensions=scores.shape[1], details=details)


def contour(result: Result, liking: Result, tests: Result | None, display: Display) -> Chart:
    """The share of consumers satisfied at every place of the map."""
    base, scores, xy, titles = _base(result, liking, tests, display)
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
    lead = "Internal map" if own_map else base.title * (not display.client)
    lead = "<b>Too few products</b>" if warning else lead
    legend = theme.legend({f"{low}–{low + 20}": colour for low, colour in BANDS.items()})
    figure = plane.figure(
        [*_bands(x, y, grid), *marks], titles, joined(lead, f"% satisfied {legend}")
    )
    finding = _best_place(liking, places, shares, None if own_map else models)
    menus = {MODEL: Menu(MODELS, models.model)}
    table = places.assign(**{"satisfied (%)": shares})
    holds = f"{int((models.p <= level()).sum()):,} of {counted(len(models.p), 'consumer')}"
    fits = [Finding(f"Taken one by one, the liking of {holds} clearly follows this map.")]
    details = tuple(fits * (finding.claim and not own_map and not warning))
    return Chart(
        figure, warning or finding, table, dimensions=scores.shape[1], menus=menus, details=details
    )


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
    marks = plane.products(xy, scores.index, display, avoid=tips)
    titles = axis_titles(
        replace(liking, tables={"eigenvalues": liking.tables["internal_eigenvalues"]}),
        axes,
        NOTHING,
        display,
    )
    dots = _consumers(tips, consumers.index, colours if key else theme.FAINT, display)
    figure = plane.figure([dots, *marks], titles, key or "Grey: each consumer's direction")
    finding = verdict(tastes) if tastes else SEGMENTS_PENDING
    table = pd.concat({"product": scores, "consumer": consumers}, names=["set", "name"])
    return Chart(figure, finding, table, dimensions=scores.shape[1], menus=menus)


def mean_liking(liking: Result, display: Display, aspect: str = "") -> Chart:
    """`aspect` names the question, if the analyst has chosen another than the overall liking."""
    table = liking.tables["liking_means"].sort_values("mean", ascending=False, kind="stable")
    test, drawn = _liking_test(liking), table.iloc[:MOST_COMPARED]
    words = [f"{mean:.1f} {own}" for mean, own in zip(drawn["mean"], drawn["letters"], strict=True)]
    colours = picked_out(drawn["mean"].map("{:.1f}".format), display, ahead=passed(test))
    room, height = grown(display, 1.3 * len(drawn))
    key = "A shared letter: no clear difference" * bool(test and drawn["letters"].any())
    key = joined(key, picked_key(colours, "liked most"))
    figure = lying_bars(drawn["mean"], room, title=MEAN, colours=colours, words=words, key=key)
    if len(table) == 1:
        people = counted(int(table["consumers"].iloc[0]), "consumer")
        mean = f"a mean liking of {table['mean'].iloc[0]:.1f}"
        return Chart(figure, Finding(f"{called(table.index)} has {mean}, from {people}."), table)
    values = table["mean"].map("{:.1f}".format)
    verb = f"scores highest on {aspect}" if aspect else "is liked most"
    finding = leader(values, table["letters"], verb, aspect or "liking", test)
    asked, everyone = int(liking.tables["liking"].count().astype(bool).sum()), liking.data.assessors
    some = [Finding(f"Those scores are from {asked:,} of the {everyone:,} people.")]
    return Chart(figure, finding, table, height, details=tuple(some * (asked < 0.8 * everyone)))


def drivers(liking: Result, tests: Result | None, display: Display) -> Chart:
    """Each attribute against mean liking, with the products as the sample."""
    if (table := liking.tables.get("drivers")) is None:
        return unavailable("This needs three products with attributes.", needless=True)
    table = table.sort_values("r", ascending=False, kind="stable")
    doubt, test = (
        _doubt(liking, tests),
        Evidence("correlation across products", table["p_fdr"].min()),
    )
    drawn = table[
        table["r"].abs().rank(ascending=False, method="first") <= display.most_rows(MOST_ROWS)
    ]
    clear = drawn["r"].where((drawn["p_fdr"] <= level()) & (doubt is None), 0)
    room, height = grown(display, len(drawn))
    figure = lying_bars(
        drawn["r"],
        room,
        title="How closely liking follows it, from −1 to +1",
        colours=(colours := theme.signed_colours(clear)),
        words=[minus(f"{r:+.2f}") for r in drawn["r"]],
        key=joined(
            theme.legend_of(colours, LIFTS),
            f"the {len(drawn)} closest of {len(table)}" * (len(drawn) < len(table)),
        ),
    )
    sides = {"higher": clear[clear > 0].nlargest(3), "lower": clear[clear < 0].nsmallest(3)}
    said = [
        f"{word} on {listing(few(own.index, 3, 40))}" for word, own in sides.items() if len(own)
    ]
    gist = " and ".join(f"{word} {own.index[0]}" for word, own in sides.items() if len(own))
    claim = f"The better liked products score {', and '.join(said)}."
    finding = doubt or tested(claim, test, "No attribute clearly goes with liking.", gist)
    return Chart(figure, finding, table, height)


def _base(
    result: Result, liking: Result, tests: Result | None, display: Display
) -> tuple[Result, pd.DataFrame, Floats, list[str]]:
    """The method's map of the products, or the usual one if it has none."""
    base = result if product_plane(result, display) else liking
    mapped = product_plane(base, display)
    assert mapped is not None
    scores, xy, _ = mapped
    axes = display.shown_axes(scores.shape[1])
    words = describers(base, tests) if tests else NOTHING
    return base, scores, xy, axis_titles(base, axes, words, display)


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
    claim = (
        f"The map predicts that {shares.max():.0f}% would like a product near {called([best])} "
        "more than their average"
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


def _doubt(liking: Result, tests: Result | None) -> Finding | None:
    """Nothing is said to drive liking unless the products differ in liking and in character."""
    if not passed(liked := _liking_test(liking)):
        return Finding(
            "Nothing clearly drives liking, as no product is clearly ahead.", evidence=liked
        )
    mapped = of_map("", tests) if liking.data.rules.has_assessors else None
    doubtful = mapped is PENDING or (mapped and mapped.evidence and not mapped.claim)
    return mapped if doubtful else None


def _consumers(tips: Floats, names: pd.Index, colours: list[str] | str, display: Display) -> Json:
    some = slice(None, None, len(tips) // MOST_DOTS + 1)
    colour = colours if isinstance(colours, str) else colours[some]
    hover = None if display.client else list(map(escaped, names[some]))
    return theme.points(tips[some], hover, color=colour, size=4, opacity=0.6)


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
        "The colour is the share who are expected to like a product at that place more than their "
        "own average. Far from any product it is a guess.",
        lambda study, display: contour(study.result(), study.liking(), study.tests(), display),
        Basis.SLIDER | Basis.LIKING | Basis.TESTS,
        ("axes", "product"),
        menus={MODEL: "Model"},
        on_screen="Each consumer's liking is fitted to the map. In the vector model more is always "
        "better; the others allow an ideal point.",
    ),
    "internal_map": View(
        "Who likes what",
        "This map is made from liking alone. Each small dot is a consumer, who prefers the "
        "products that lie in their direction from the centre.",
        lambda study, display: internal_map(
            study.liking(), study.tastes(), study.traits(), display
        ),
        Basis.LIKING | Basis.TASTES,
        ("axes", "product", "trait"),
        on_screen="It is known as the internal preference map.",
    ),
    "mean_liking": View(
        MEAN,
        "Products that share a letter are not clearly liked differently. A middling mean can hide "
        "two segments who love and hate a product.",
        lambda study, display: mean_liking(study.liking(), display, chosen_aspect(study.active())),
        Basis.LIKING,
    ),
    "drivers": View(
        "What goes with liking",
        "Each bar is the correlation, across the products, between an attribute and mean liking. "
        "Attributes that rise together share their credit, so a bar does not prove a cause.",
        lambda study, display: drivers(study.liking(), study.tests(), display),
        Basis.LIKING | Basis.TESTS,
        needs=lambda panel: panel.rules.has_attributes and panel.products[2:],
    ),
}
