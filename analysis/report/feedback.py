"""Feedback sheets: a page for each assessor, with their scores against the panel's."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.core import progress
from analysis.core.statistics.testing import level, under
from analysis.errors import PanelError
from analysis.methods.frame.method import Result
from analysis.notes import counted, listing, natural
from analysis.panel import Panel
from analysis.panel.memory import kept
from analysis.plotting import theme
from analysis.plotting.heatmaps import SIDES
from analysis.report.blocks import Cell, Line, Page, Table, Words
from analysis.report.content import Cover, Report, today
from analysis.study.model import Study
from analysis.views.attributes.differences import product_means, telling_attributes

MOST_SHEETS, MOST_ROWS, MOST_PRODUCTS = 1000, 30, 8  # the last two fit one page
FOLLOWS, NARROW, WIDE = 0.5, 0.5, 1.7  # a correlation with the others; ranges against the panel's
MOST, ENOUGH_PRODUCTS = 0.75, 5  # of the panel; for their agreement to be more than luck
TINTS = {1: "#d1e5f0", -1: "#fddbc7", 0: ""}


def sheets(study: Study) -> Report:
    """No sheet names another assessor, so each can be handed out."""
    if "performance" not in study.views or not study.active().assessors[1:]:
        raise PanelError(
            "Feedback sheets need a profile, in which several assessors scored the same attributes."
        )
    # Whoever was left out needs a sheet most, but must not move the panel on the others' sheets.
    everyone = study.changed(without={**study.settings.part("without"), "assessor": []}).edited()
    if len(names := everyone.active().assessors) > MOST_SHEETS:
        raise PanelError(f"There can be {MOST_SHEETS:,} feedback sheets. Filter the study first.")
    pages, panels = [], [(own.active(), own.performance()) for own in (study.edited(), everyone)]
    with under(study.testing):
        for done, name in enumerate(sorted(names, key=natural)):
            progress.report(done / len(names))
            panel, found = panels[name not in panels[0][0].assessors]
            pages.append(_sheet(name, panel, found, f"{study.title} · {today()}"))
    return Report(Cover(f"Feedback: {study.title}", ""), pages, [], None)


def _sheet(name: str, panel: Panel, found: Result, footer: str) -> Page:
    each = pd.DataFrame(found.tables["assessor_performance"].xs(name))
    usual = kept(found, ("usual", level()), lambda: _usual(found))
    each["scaling"] /= usual["slope"]
    each["faults"] = [
        list(_faults(row, telling=usual["telling"][str(attribute)]))
        for attribute, row in each.iterrows()
    ]
    cube = panel.cube[panel.assessors.index(name)]
    scores = pd.DataFrame(cube, list(panel.products), list(panel.attributes))[each.index]
    lines = (*_standing(name, found, scores), *_practice(each))
    return Page(
        "Feedback", f"Feedback for {name}", (Words(lines), _scores(scores, each, found)), footer
    )


def _usual(found: Result) -> pd.DataFrame:
    """By attribute, the slope of those who follow the rest, and whether there is a lead to follow.

    One who reverses a scale makes the others' slopes steep, and in a small panel spoils the test.
    """
    table = found.tables["assessor_performance"]
    follows = table["agreement_with_rest"] >= FOLLOWS
    slopes = table["scaling"].where(follows).groupby(level=1).median().fillna(1)
    most = (follows.groupby(level=1).mean() >= MOST) & (found.data.products >= ENOUGH_PRODUCTS)
    return pd.DataFrame(
        {"slope": slopes, "telling": most | most.index.isin(telling_attributes(found))}
    )


def _faults(row: pd.Series, *, telling: bool) -> Iterator[str]:
    """Nobody is asked to follow a panel that itself finds no difference."""
    r = row["agreement_with_rest"]
    if telling and row["flat"]:
        yield "flat"
    elif telling and r < 0:
        yield "order"
    elif telling and r >= FOLLOWS and not NARROW <= row["scaling"] <= WIDE:
        yield "narrow" if row["scaling"] < NARROW else "wide"
    if row["repeatability_p"] <= level() / 5:
        yield "repeat"


def _standing(name: str, found: Result, scores: pd.DataFrame) -> Iterator[Line]:
    everyone = found.tables["assessor_summary"]
    own, usual = everyone.to_dict("index")[name], everyone.median(numeric_only=True)
    if not np.isnan(own["agreement"]):
        yours = (
            f"Yours is {own['agreement']:z.2f}, and a typical assessor's {usual['agreement']:z.2f}"
        )
        yield Line("Agreement", f"{yours}. At 1 you would order the products as the others do.")
    if not np.isnan(own["discrimination"]):
        apart = f"You told them apart on {own['discrimination']:.0%} of the attributes that differ"
        typical = f"A typical assessor did on {usual['discrimination']:.0%}"
        yield Line("The products", f"{apart}. {typical}.")
    if not np.isnan(own["repeatability"]):
        varied = f"Your repeats varied more than the others' on {1 - own['repeatability']:.0%} of"
        steady = "You were as steady as the others on all"
        yield Line(
            "Repeating yourself",
            f"{steady if own['repeatability'] == 1 else varied} the attributes.",
        )
    offset = (scores - found.tables["adjusted_means"][scores.columns]).stack().mean()
    side = f"{abs(offset):.1f} points {'above' if offset > 0 else 'below'}"
    side = "as high as" if abs(offset) < 0.05 else side
    yield Line("Use of the scale", f"On average you score {side} the panel.")


def _practice(each: pd.DataFrame) -> Iterator[Line]:
    advice = {
        "order": "Go over the definition and references of {}, where you order the products "
        "unlike the others.",
        "flat": "Taste the references for {}, where you gave every product the same score "
        "and the panel did not.",
        "repeat": "Score blind repeats for {}, where yours lay further apart than the others'.",
        "narrow": "Use more of the scale for {}. Your order is right, but the steps are small.",
        "wide": "Use smaller steps for {}. Your order is right, but the range is far wider "
        "than the panel's.",
    }
    worst = each.sort_values("agreement_with_rest", kind="stable")["faults"]
    said = [
        text.format(listing(names, 12))
        for fault, text in advice.items()
        if (names := [name for name, own in worst.items() if fault in own])
    ]
    for at, text in enumerate(said or ["Nothing stands out. Keep it up."]):
        yield Line("What to practise" * (not at), text)


def _scores(scores: pd.DataFrame, each: pd.DataFrame, found: Result) -> Table:
    """Of a large study, the attributes and products on which they are furthest from the panel."""
    means, _, digits = product_means(found)
    scores = scores.dropna(how="all")
    gaps = scores - means.loc[scores.index, scores.columns]
    gaps -= gaps.mean()  # scoring everything higher is no disagreement
    weakest = (each["agreement_with_rest"].fillna(1) - 2 * each["faults"].map(bool)).nsmallest(
        MOST_ROWS
    )
    names = each.index[each.index.isin(weakest.index)]
    products = sorted(gaps.abs().mean(axis=1).nlargest(MOST_PRODUCTS).index, key=natural)
    far = max(2 * float(np.nanmean(gaps.to_numpy() ** 2)) ** 0.5, 1e-9)

    def cell(product: str, name: str) -> Cell:
        own, panel, gap = (float(table[name][product]) for table in (scores, means, gaps))
        tint = TINTS[int(np.sign(gap)) if abs(gap) > far else 0]
        return Cell("" if np.isnan(own) else f"{digits.format(own)} ({digits.format(panel)})", tint)

    def agreement(name: str) -> Cell:
        r = each["agreement_with_rest"][name]
        return Cell("" if np.isnan(r) else f"{r:z.2f}")

    rows = [[Cell(name), *(cell(p, name) for p in products), agreement(name)] for name in names]
    some = [
        f"the {counted(len(own), noun)} of {len(whole)} that differ most"
        for own, whole, noun in ((products, scores, "product"), (names, each, "attribute"))
        if len(own) < len(whole)
    ]
    key = " · ".join(
        [
            f"Shaded where you are furthest {theme.legend(SIDES)} the panel, beyond your usual gap",
            *some,
        ]
    )
    return Table(
        ["", *products, "Agreement"], rows, "Your mean scores, with the panel's in brackets", key
    )
