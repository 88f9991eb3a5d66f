"""Sorts and napping as they were done: what went together, in which words, and on whose sheet."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.procrustes import fitted_to
from analysis.core.statistics.structure import independence
from analysis.methods.frame.method import Result
from analysis.methods.products.groupings import cooccurrence, word_counts
from analysis.notes import Evidence, Finding, counted, listing
from analysis.panel import Panel
from analysis.panel.kinds import kinds_that
from analysis.plotting import theme
from analysis.plotting.heatmaps import heatmap
from analysis.plotting.plane import Plane, plot_area
from analysis.plotting.text import escaped, shortened
from analysis.plotting.theme import Json
from analysis.views.claims import of_map, tested, weakest
from analysis.views.frame import Basis, Chart, Display, Menu, View, unavailable
from analysis.views.products.product_map import product_plane

GROUPED = kinds_that(lambda kind: kind.rounds)
AREA_A_WORD = 5200  # square pixels
NO_MAP = "This method has no map of the products."


def together(panel: Panel, tests: Result | None, display: Display) -> Chart:
    from scipy.cluster.hierarchy import leaves_list, linkage

    table, pairs = cooccurrence(panel), np.triu_indices(len(panel.products), 1)
    shares = np.nan_to_num(table.to_numpy()[pairs])
    order = leaves_list(linkage(1 - shares, "average", optimal_ordering=len(table) < 100))
    drawn = 100 * table.iloc[order, order].mask(np.eye(len(table), dtype=bool))
    sorts = panel.rules.groups
    title = "Sorted together (%)" if sorts else "Closeness on the sheets"
    figure = heatmap(drawn, display, title=title, limits=(0, 100), number_format=".0f")
    first, second = (table.index[side[shares.argmax()]] for side in pairs)
    how = f"were sorted together most often ({shares.max():.0%})" if sorts else "lay closest"
    tied = int(np.isclose(shares, shares.max()).sum()) - 1
    level = f", level with {counted(tied, 'other pair')}" * bool(tied)
    return Chart(figure, of_map(f"{first} and {second} {how}{level}.", tests), 100 * table)


def word_map(result: Result, tests: Result | None, panel: Panel, display: Display) -> Chart:
    """Each word at the average of the products that it was used for."""
    if not (mapped := product_plane(result, display)):
        return unavailable(NO_MAP, needless=True)
    (scores, xy, titles), area = mapped, plot_area(display)
    counts = word_counts(panel)[scores.index].loc[lambda table: table.sum(axis=1) > 0]
    if counts.empty:
        return unavailable("No word was used by two people.", needless=True)
    totals = counts.sum(axis=1).to_numpy()
    places = counts.to_numpy() @ xy / totals[:, None]
    # A word that is used often and lies far out says most.
    telling = np.argsort(-totals * (places**2).sum(axis=1), kind="stable")
    drawn = telling[: max(int(area[0] * area[1] / AREA_A_WORD) - len(xy), 8)]
    words = {f"{counts.index[at]} ": (places[at], theme.MUTED) for at in drawn}
    plane = Plane.filling(display, xy)
    marks = plane.products(xy, scores.index, display, others=words)
    hover = [f"{escaped(counts.index[at])}: used {totals[at]} times" for at in drawn]
    dots = theme.crosses(places[drawn], hover, theme.MUTED, 5, 1)
    some = f"the {len(drawn)} most telling of {len(counts)} " * (len(drawn) < len(counts))
    key = f"{result.title} · crosses: {some}words"
    figure = plane.figure([dots, *marks], titles, key)
    along = pd.Series(places[drawn, 0], counts.index[drawn])
    left, right = (listing(side[side > 0].nlargest(2).index) for side in (-along, along))
    said = f"Furthest left are the words {left or '(none)'}; furthest right, {right or '(none)'}."
    finding = of_map(said, tests, display.shown_axes(scores.shape[1])[0])
    if finding.claim:  # the sorts can agree, and the words still be used at random
        test = Evidence(
            "chi-squared test of words by products",
            independence(counts.loc[:, counts.any()].to_numpy()),
        )
        finding = tested(
            said, weakest(test, finding.evidence), "No word clearly goes with any product."
        )
    table = counts.assign(across=places[:, 0], up=places[:, 1])
    return Chart(figure, finding, table, dimensions=scores.shape[1])


def own_sheet(result: Result, panel: Panel, display: Display) -> Chart:
    """One assessor's sheet turned to fit the map, or their groups drawn on it."""
    if not (mapped := product_plane(result, display)):
        return unavailable(NO_MAP, needless=True)
    (scores, xy, titles), rv = mapped, result.tables.get("rv_with_compromise")
    least = panel.assessors[0] if rv is None else rv["rv"].idxmin()
    menu = Menu.of(panel.assessors, display.assessor, least)
    at = panel.assessors.index(str(menu.chosen))
    rows = pd.Index(panel.products).get_indexer(scores.index)
    rounds = panel.scores[:, rows, panel.edges[at] : panel.edges[at + 1]]
    own = rounds[np.isnan(rounds).sum(axis=(1, 2)).argmin()]
    met = ~np.isnan(own).any(axis=1)
    if not met.any():
        return replace(unavailable(f"{menu.chosen} met none of these."), menus={"assessor": menu})
    draw = _groups if panel.rules.groups else _sheet
    traces, spots, said, table = draw(own[met], xy[met], scores.index[met], panel, display)
    plane = Plane.filling(display, xy, spots)
    marks = plane.products(xy, scores.index, display, avoid=spots)
    what = "Joined: the groups of" if panel.rules.groups else "○ the sheet of"
    key = f"{what} {escaped(shortened(menu.chosen))}" + " · one replicate" * (len(rounds) > 1)
    figure = plane.figure([*traces, *marks], titles, key)
    finding, menus = Finding(f"{menu.chosen} {said}."), {"assessor": menu}
    return Chart(figure, finding, table, dimensions=scores.shape[1], menus=menus)


def _sheet(
    sheet: Floats, xy: Floats, rows: pd.Index, _panel: Panel, display: Display
) -> tuple[list[Json], Floats, str, pd.DataFrame]:
    own, colours = fitted_to(sheet, xy), display.marks(rows.tolist())[0]
    traces = [
        theme.lines(np.stack([xy, own], axis=1), theme.FAINT),
        theme.points(own, list(map(escaped, rows)), color=colours, size=9, symbol="circle-open"),
    ]
    said = f"lies furthest from the consensus on {rows[np.linalg.norm(own - xy, axis=1).argmax()]}"
    columns = ["x on the sheet", "y on the sheet", "across", "up"]
    return traces, own, said, pd.DataFrame(np.hstack([sheet, own]), rows, columns)


def _groups(
    codes: Floats, xy: Floats, rows: pd.Index, panel: Panel, _display: Display
) -> tuple[list[Json], Floats, str, pd.DataFrame]:
    groups = pd.Series([panel.levels[int(code)] for code in codes[:, 0]], rows, name="group")
    centres = pd.DataFrame(xy, rows).groupby(groups).transform("mean").to_numpy()
    traces = [
        theme.lines(np.stack([xy, centres], axis=1), theme.MUTED, 1.3),
        theme.points(centres, list(map(escaped, groups)), color=theme.MUTED, size=5),
    ]
    apart = np.linalg.norm(xy[:, None] - xy, axis=2) * (codes == codes.T)
    first, second = rows[list(np.unravel_index(apart.argmax(), apart.shape))]
    odd = f"; the least usual pair is {first} with {second}" * bool(apart.any())
    return traces, centres, f"made {groups.nunique()} groups{odd}", groups.to_frame()


VIEWS = {
    "cooccurrence": View(
        "What went together",
        "For a sort, each cell is the share of people who put two products in one group. For "
        "napping it is their mean closeness: 100 is the same spot, and 0 a sheet's furthest pair.",
        lambda study, display: together(study.active(), study.tests(), display),
        Basis.TESTS,
        kinds=GROUPED,
    ),
    "word_map": View(
        "The assessors' words on the map",
        "Each word lies at the average of the products that it was used for, so words near the "
        "centre were used for everything. Words that only one person used are left out.",
        lambda study, display: word_map(study.result(), study.tests(), study.active(), display),
        Basis.SLIDER | Basis.TESTS,
        ("axes", "product"),
        GROUPED,
        needs=lambda panel: len(word_counts(panel)),
    ),
    "own_sheet": View(
        "One assessor's own answer",
        "A napping sheet is turned and resized to fit the consensus, and keeps its shape. A sort "
        "is drawn by joining each group: long lines join products that most people kept apart.",
        lambda study, display: own_sheet(study.result(), study.active(), display),
        Basis.SLIDER,
        ("axes", "assessor"),
        GROUPED,
        menus={"assessor": "Assessor"},
    ),
}
