"""The plots behind the performance overview: every assessor on one attribute."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.notes import Finding, listing
from analysis.panel import Panel
from analysis.plotting import theme
from analysis.plotting.lines import line_chart
from analysis.plotting.plane import Axes, Plane, scatter, unit_circle
from analysis.plotting.text import bold, escaped
from analysis.views.attributes.differences import attribute_menu, product_test
from analysis.views.claims import tested
from analysis.views.frame import PROFILE, Basis, Chart, Display, View, unavailable

MOST_LINES, MOST_NAMED = 40, 16
PANEL = "Panel mean"


def profile_plot(found: Result, panel: Panel, display: Display) -> Chart:
    name, menus = attribute_menu(found, display)
    own = panel.columns == panel.attributes.index(name)
    people = pd.Index([panel.assessors[at] for at in panel.owners[own]], name="assessor")
    mean = found.tables["adjusted_means"][name].dropna().sort_values(kind="stable")
    table = pd.DataFrame(panel.given[:, own].T, people, list(panel.products))[mean.index]
    r = _on(found, name)["agreement_with_rest"].fillna(0)
    who = str(display.assessor if display.assessor in people else r.idxmin())
    others = table.drop(who).iloc[:: len(table) // MOST_LINES + 1]
    drawn = pd.concat([others, mean.to_frame(PANEL).T, table.loc[[who]]])
    sample = "a sample of " * (len(others) < len(table) - 1)
    key = f"{bold(name)} · grey: {sample}the others"
    colours = {PANEL: theme.INK, who: theme.WARM}
    figure = line_chart(drawn, colours, display, title="Score", key=key, field="assessor")
    least = "" if who == display.assessor else ", the lowest"
    finding = f"On {name}, {who} has a correlation of {r[who]:.2f} with the others{least}."
    finding = finding if len(r) > 1 else "There is one assessor."
    return Chart(figure, Finding(finding), table, menus=menus)


def p_mse(found: Result, display: Display) -> Chart:
    name, menus = attribute_menu(found, display)
    table = _on(found, name)[["mse", "p"]].dropna()
    if table.empty:
        return replace(unavailable(f"Nobody's scores for {name} vary."), menus=menus)
    far = (table / table.max().replace(0, 1)).sum(axis=1).mask(table.index == display.assessor, 9)
    drawn = table.loc[far.sort_values(ascending=False, kind="stable").index]
    names, xy = drawn.index.tolist(), drawn.to_numpy()
    colours = np.where(drawn["p"] <= level(), theme.ACCENT, theme.WARM).tolist()
    dots = theme.points(xy, list(map(escaped, names)), color=colours, size=8)
    marks = theme.picking(dots, "assessor", names)
    legend = theme.legend({"tells products apart": theme.ACCENT, "not clearly": theme.WARM}, "●")
    titles = ["Noise between replicates (MSE)", "p for products"]
    key = f"{bold(name)} · {legend}"
    figure = scatter(xy, names[:MOST_NAMED], marks, titles, key, display)
    claim = (
        f"{(table['p'] <= level()).sum():,} of {len(table):,} assessors tell the products apart on "
        f"{name}; {table['mse'].idxmax()} repeats least well."
    )
    none = f"The panel does not clearly tell the products apart on {name}."
    finding = tested(claim, product_test(found, name), none)
    return Chart(figure, finding, table, menus=menus)


def tucker(found: Result, display: Display) -> Chart:
    name, menus = attribute_menu(found, display)
    every = found.tables["correlations"]
    table = pd.DataFrame(every.xs(name, level="attribute")).iloc[:, :2]
    axes, names, circle = Axes.first(table.shape[1]), table.index.tolist(), unit_circle()
    xy, plane = axes.xy(table), Plane.filling(display, circle, padding=(40, 14))
    apart = pd.Series(np.linalg.norm(xy - np.median(xy, axis=0), axis=1), table.index)
    furthest = np.argsort(-apart.mask(table.index == display.assessor, 9).to_numpy())
    named = furthest[: MOST_NAMED // 2]
    labels = plane.labels(xy[named], [names[at] for at in named], avoid=xy)
    colours = [theme.WARM if who == display.assessor else theme.ACCENT for who in names]
    dots = theme.points(xy, list(map(escaped, names)), color=colours, size=7)
    rings = theme.lines([circle, circle * 0.5**0.5], theme.FAINT)
    key = f"{bold(name)} · circles: 50% and 100% explained"
    titles = axes.titles(found.tables["eigenvalues"])
    figure = plane.figure([rings, *labels, theme.picking(dots, "assessor", names)], titles, key)
    finding = Finding(
        f"On {name}, {((xy**2).sum(axis=1) >= 0.5).sum():,} of {len(xy):,} assessors lie in the "
        f"outer ring; furthest from the others: {listing(apart.nlargest(2).index)}."
    )
    return Chart(figure, finding, table, menus=menus)


def _on(found: Result, attribute: str) -> pd.DataFrame:
    return pd.DataFrame(found.tables["assessor_performance"].xs(attribute, level="attribute"))


VIEWS = {
    "profile_plot": View(
        "Each assessor's scores",
        "The products are in the panel's order. A line that runs parallel to the mean only uses "
        "another part of the scale; one that crosses it disagrees.",
        lambda study, display: profile_plot(study.performance(), study.active(), display),
        Basis.PERFORMANCE,
        ("attribute", "assessor"),
        PROFILE,
        wide=True,
        on_screen="Click a dot to pick someone.",
    ),
    "p_mse": View(
        "Discrimination against repeatability (p and MSE)",
        "Bottom left is best: the assessor tells the products apart and repeats their scores. Top "
        "left is someone who gives everything the same score.",
        lambda study, display: p_mse(study.performance(), display),
        Basis.PERFORMANCE,
        ("attribute", "assessor"),
        PROFILE,
        needs=lambda panel: len(panel.scores) > 1,
    ),
    "tucker": View(
        "Agreement on the common map (Tucker-1)",
        "Each dot is one assessor's use of this attribute, on the map of everyone's scores. A "
        "panel that agrees is a tight bunch near the outer circle.",
        lambda study, display: tucker(study.performance(), display),
        Basis.PERFORMANCE,
        ("attribute", "assessor"),
        PROFILE,
    ),
}
