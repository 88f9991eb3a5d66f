"""Can the panel be trusted: who needs a look, on what, and what leaving them out changes."""

import textwrap
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.multitable import flattened
from analysis.core.procrustes import fitted_to
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.products.performance import assessor_summary
from analysis.notes import Finding, counted, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.categories import grown
from analysis.plotting.heatmaps import graded, heatmap
from analysis.plotting.plane import Axes, Plane
from analysis.plotting.text import escaped, joined, widest
from analysis.plotting.theme import Json
from analysis.views.attributes.differences import (
    MOST_ROWS,
    best_attributes,
    no_attribute,
    product_test,
)
from analysis.views.claims import tested
from analysis.views.frame import PROFILE, Action, Basis, Chart, Display, Menu, View, unavailable

MOST_PEOPLE, MOST_SUSPECTS = 30, 12
MEASURES = {name: name.capitalize() for name in ("agreement", "discrimination", "repeatability")}
GRADES = {"poor": "#f4a582", "unclear": "#e6e9ee", "good": "#9ecae1"}
EFFECTS = {
    "": "Product",
    "mam_": "Product (MAM)",
    "assessor_": "Assessor",
    "interaction_": "Product × assessor",
    "scaling_": "Scaling",
    "disagreement_": "Disagreement",
}
SURENESS = ("#eef0f3", "#c6dbef", "#6baed6", theme.ACCENT)


@dataclass(frozen=True, eq=False)
class Movement:
    """The first two dimensions now, and with everyone, turned and resized to fit."""

    now: Floats
    before: Floats
    rows: pd.Index
    rv: float

    @property
    def shifts(self) -> pd.Series:
        width = np.linalg.norm(self.now[:, None] - self.now, axis=2).max() or 1
        return pd.Series(np.linalg.norm(self.now - self.before, axis=1) / width, self.rows)

    @property
    def summary(self) -> str:
        return f"The map moved by up to {self.shifts.max():.1%} of its width (RV {self.rv:.3f})"


def movement(result: Result, whole: Result | None) -> Movement | None:
    if whole is None or "scores" not in result.tables:
        return None
    scores = result.tables["scores"]
    now, before = (
        Axes.first(table.shape[1]).xy(table)
        for table in (scores, whole.tables["scores"].reindex(scores.index).fillna(0))
    )
    centred = np.stack([xy - xy.mean(axis=0) for xy in (now, before)])
    first, second = flattened(centred @ centred.swapaxes(1, 2), unit=True)
    return Movement(now, fitted_to(before, now), scores.index, float(first @ second))


def overview(found: Result, display: Display) -> Chart:
    """A row for each assessor, the doubtful first, with the reason beside it."""
    table = found.tables["assessor_summary"]
    measures = table[list(MEASURES)].dropna(axis=1, how="all").rename(columns=MEASURES)
    if measures.empty:
        return unavailable("One assessor without replicates cannot be checked.")
    doubtful = table["concern"] != ""
    order = (measures.mean(axis=1) - 10 * doubtful).sort_values(kind="stable").index
    drawn, reasons = measures.loc[order], table["concern"].loc[order]
    if list(drawn) == ["Agreement"]:
        figure, height = _one_measure(drawn, reasons, display), None
    else:
        figure, height = _measures(found, drawn, reasons, display)
    suspects = order[: doubtful.sum()]
    if len(suspects) == 1:
        finding = f"{suspects[0]} needs a look: {table['concern'][suspects[0]]}."
    elif len(suspects):
        finding = f"{len(suspects):,} of {len(order):,} assessors need a look: {listing(suspects)}."
    else:
        finding = "No assessor is far below the rest."
    said = _verdict(found, finding)
    actions = (
        Action(f"Leave out {who}", "without.assessor", who) for who in suspects[:MOST_SUSPECTS]
    )
    return Chart(figure, said, table, height, actions=tuple(actions))


def map_moved(result: Result, whole: Result | None, display: Display) -> Chart:
    if not (found := movement(result, whole)):
        return unavailable("No assessor is left out.", needless=True)
    plane = Plane.filling(display, found.now, found.before)
    marks = plane.products(found.now, found.rows, display, avoid=found.before)
    traces = [
        theme.lines(np.stack([found.before, found.now], axis=1), theme.MUTED),
        theme.points(found.before, color=theme.MUTED, size=8, symbol="circle-open"),
    ]
    eigenvalues = result.tables["eigenvalues"]
    titles = Axes.first(len(eigenvalues)).titles(eigenvalues)
    figure = plane.figure([*traces, *marks], titles, "○ with everyone")
    finding = f"{found.summary}; {found.shifts.idxmax()} moved most."
    table = (100 * found.shifts).to_frame("moved (% of the map's width)")
    return Chart(figure, Finding(finding), table)


def by_attribute(found: Result, display: Display) -> Chart:
    """Attributes x assessors, for one of the three measures."""
    each, summary = found.tables["assessor_performance"], found.tables["assessor_summary"]
    known = {name: label for name, label in MEASURES.items() if summary[name].notna().any()}
    if not known:
        return unavailable("There is nothing to check.", needless=True)
    measure = display.measure if display.measure in known else next(iter(known))
    values, grades, meaning = _graded(each, measure)
    people = summary.index[summary.index.isin(summary[measure].nsmallest(MOST_PEOPLE).index)]
    names, cut = best_attributes(found, MOST_ROWS)
    table, shades = (
        part.unstack("assessor").reindex(names, columns=people) for part in (values, grades)
    )
    room, height = grown(display, len(names), people)
    lowest = f"the lowest {len(people)} assessors" * (len(people) < len(summary))
    figure = heatmap(
        table,
        room,
        **graded(GRADES),
        colour_by=shades.to_numpy(),
        number_format=".1f",
        key=joined(f"{meaning} {theme.legend(GRADES)}", lowest, cut),
        picks="attribute",
    )
    mean = grades.groupby(level="attribute", sort=False).mean().dropna()
    if mean.empty:
        return unavailable("No attribute was used by two assessors.", needless=True)
    finding = f"{known[measure]} is best on {mean.idxmax()}, and weakest on {mean.idxmin()}."
    return Chart(figure, Finding(finding), each, height, menus={"measure": Menu(known, measure)})


def anova(found: Result, display: Display) -> Chart:
    tests, (names, cut) = found.tables["attribute_tests"], best_attributes(found, MOST_ROWS)
    f, p = (
        pd.DataFrame({label: tests[f"{effect}{what}"] for effect, label in EFFECTS.items()})
        for what in ("statistic", "p")
    )
    known = p.columns[p.notna().any()]
    if known.empty:
        return unavailable("There is nothing to test.", needless=True)
    steps = [level() / times for times in (1, 5, 50)]
    words = f"p above {steps[0]:g}", f"below {steps[0]:g}", *(f"{step:g}" for step in steps[1:])
    sure = dict(zip(words, SURENESS, strict=True))
    grades = p.loc[names, known].map(lambda v: sum(v <= step for step in steps))
    room, height = grown(display, len(names))
    figure = heatmap(
        f.loc[names, known],
        room,
        **graded(sure),
        colour_by=grades.where(p.loc[names, known].notna()).to_numpy(float),
        number_format=".1f",
        key=joined(f"F values {theme.legend(sure)}", cut),
    )
    count = (p <= level()).sum()
    finding = (
        f"The products differ on {count['Product']} of "
        f"{counted(p['Product'].count(), 'tested attribute')}"
    )
    if "Product (MAM)" in known:
        finding += f", and on {count['Product (MAM)']} once use of the scale is allowed for"
    rest = f"real disagreement remains on {count['Disagreement'] or 'none'}"
    rest = rest if "Disagreement" in known else "disagreement cannot be tested without replicates"
    said = tested(f"{finding}; {rest}.", product_test(found), no_attribute(found))
    return Chart(figure, said, tests, height)


def _measures(
    found: Result, table: pd.DataFrame, reasons: pd.Series, display: Display
) -> tuple[Json, int | None]:
    drawn = table.iloc[: (display.height - 90) // 19 if display.fixed else MOST_PEOPLE]
    room, height = grown(display, len(drawn))
    lowest = f" · the lowest {len(drawn)} of {len(table):,}" * (len(table) > len(drawn))
    key = "Darker is better" + lowest
    words = drawn.map(lambda share: "" if np.isnan(share) else f"{share:.0%}")
    if "Agreement" in drawn:
        words["Agreement"] = drawn["Agreement"].map("r = {:z.2f}".format)
    figure = heatmap(drawn.clip(0), room, words=words, key=key, picks="assessor", headed=True)
    _beside_rows(found, figure, reasons.iloc[: len(drawn)], display.width)
    return figure, height


def _one_measure(table: pd.DataFrame, reasons: pd.Series, display: Display) -> Json:
    key = "Agreement only: no replicates, so no discrimination or repeatability"
    key += f" · {theme.legend({'needs a look': theme.WARM})}" * bool(reasons.any())
    colours = np.where(reasons != "", theme.WARM, theme.ACCENT).tolist()
    title, r = "Mean correlation with the others", table.iloc[:, 0]
    return bars(
        r, display, title=title, colours=colours, number_format="{:z.2f}", key=key, picks="assessor"
    )


def _verdict(found: Result, of_assessors: str) -> Finding:
    """Assessors are judged against each other, which says nothing of the panel as a whole."""
    p = found.tables["attribute_tests"]["p_fdr"].dropna()
    r = found.tables["assessor_summary"]["agreement"].median()
    usual = "" if np.isnan(r) else f" (usual agreement: r = {r:z.2f})"
    none = f"The panel does not clearly tell the products apart on any attribute{usual}."
    share = f"{(p <= level()).sum()} of {counted(len(p), 'attribute')}"
    claim = f"The panel separates the products on {share}{usual}. {of_assessors}"
    return tested(claim, product_test(found), none)


def _graded(each: pd.DataFrame, measure: str) -> tuple[pd.Series, pd.Series, str]:
    """The numbers, their grades from 0 for poor to 2 for good, and what the numbers are."""
    if measure == "agreement":
        values, meaning = each["agreement_with_rest"], "Correlation with the others"
        grades = 1.0 + (values >= 0.5) - (values < 0)
    elif measure == "discrimination":
        values, meaning = each["statistic"], "Own F for products"
        grades = 1.0 + (each["p"] <= level()) - (values < 1)
    else:
        values, meaning = each["mse"] ** 0.5, "Spread between replicates"
        grades = (
            2.0 - (each["repeatability_p"] <= level()) - (each["repeatability_p"] <= level() / 5)
        )
    return values, grades.where(values.notna()), meaning


def _beside_rows(found: Result, figure: Json, reasons: pd.Series, width: int) -> None:
    """Move the cells to the left, and write each reason in the room that this leaves."""
    if not reasons.any():
        return
    margin = figure["layout"]["margin"]
    cells = min(width - margin["l"] - margin["r"], int(0.45 * width))
    margin["l"] = round(widest(reasons.index, 11) + 16)
    margin["r"] = width - margin["l"] - cells
    most, font = int(margin["r"] / 5.4), {"size": 11, "color": "#a3261b"}
    if (long := reasons.str.len() > most).any():  # the figures go first, and then the end
        each, tests = found.tables["assessor_performance"], found.tables["attribute_tests"]
        reasons = reasons.mask(long, assessor_summary(each, tests, brief=True)["concern"])
    at: Json = {"yref": "y", "yanchor": "middle", "xshift": 6, "font": font}
    for row in np.flatnonzero(reasons != "").tolist():
        text = escaped(textwrap.shorten(reasons.iloc[row], max(most, 12), placeholder=" …"))
        figure["layout"]["annotations"].append(theme.caption(text, 1, row, **at))


VIEWS = {
    "performance": View(
        "Can I trust my panel?",
        "Agreement is the mean correlation with the others. Discrimination is the share of "
        "attributes on which the assessor tells the products apart, and repeatability the share on "
        "which their replicates are no further apart than the others'. Someone is named when far "
        "below the rest. That is a reason to look, not to leave them out.",
        lambda study, display: overview(study.performance(), display),
        Basis.PERFORMANCE,
        ("assessor",),
        kinds=PROFILE,
        wide=True,
    ),
    "map_moved": View(
        "How far the map moved",
        "Solid marks are the map without those left out. Open ones are the map with everyone, "
        "turned and resized to fit. If the lines are short, leaving out changes no conclusion.",
        lambda study, display: map_moved(study.classical(), study.with_everyone(), display),
        Basis.NONE,
        kinds=PROFILE,
        wide=True,
    ),
    "attribute_performance": View(
        "Each assessor on each attribute",
        "Agreement is good from 0.5 and poor below 0. Discrimination is good at the study's level "
        "and poor at an F below 1. Repeatability is poor when the replicates lie further apart "
        "than the others', at a fifth of that level. An orange row is an attribute to train on.",
        lambda study, display: by_attribute(study.performance(), display),
        Basis.PERFORMANCE,
        ("measure", "assessor"),
        kinds=PROFILE,
        wide=True,
    ),
    "anova": View(
        "Analysis of variance",
        "Product is tested against product × assessor. The mixed assessor model (MAM) splits that "
        "interaction into scaling, which is harmless, and disagreement, and tests product against "
        "the latter. An assessor effect only means that people use different parts of the scale.",
        lambda study, display: anova(study.performance(), display),
        Basis.PERFORMANCE,
        kinds=PROFILE,
        wide=True,
    ),
}
