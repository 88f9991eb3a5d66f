"""One product: its page on screen, and its slide."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from analysis.notes import Finding, called, listing
from analysis.report.blocks import Line
from analysis.report.headlines import divided
from analysis.report.statement import Statement
from analysis.report.teller import Exhibit, Teller

# Each line's lead, and the view that it is from.
LINES = {
    "Liking": "product_liking",
    "Ranking": "product_places",
    "Against the benchmark": "versus",
    "Character": "product_profile",
    "To change": "jar_shares",
    "Against the ideal": "ideal_gaps",
    "Neighbours": "neighbours",
}
FIGURES = ("versus", "product_profile", "product_liking", "product_places", "neighbours")
TITLED = ("jar_shares", "versus", "product_profile", "neighbours", "")
LONGEST_TITLE = 150


class Portrait(NamedTuple):
    title: Statement
    lines: list[Line]
    figures: list[Exhibit]
    brief: str  # a few words for a list of the products


def portrait(teller: Teller, product: str) -> Portrait:
    """`product` is its name in the file."""
    study = teller.study
    name, is_benchmark = study.names.products.get(product, product), product == study.benchmark
    views = {lead: view for lead, view in LINES.items() if not (is_benchmark and view == "versus")}
    first = teller.story.each_product
    views = {**first, **views}
    said = {lead: own[0] for lead, view in views.items() if (own := _said(teller, view, product))}
    lines = [Line(lead, own) for lead, own in said.items() if own.claim or lead != "Neighbours"]
    lines[1:1] = [
        Line("", own) for view in first.values() for own in _said(teller, view, product)[1:]
    ]
    lines += [Line("", own) for own in _said(teller, "neighbours", product)[1:]]
    lines += [Line("In their words", own) for own in _said(teller, "typical_words", product)[1:]]
    by_segment, divides = _by_segment(teller, name)
    lines[1:1] = by_segment
    asked = [teller.exhibit(view, product) for view in ("jar_shares", "product_penalties")]
    usual = (teller.exhibit(v, product) for v in (*first.values(), *FIGURES) if v in views.values())
    figures = list(filter(None, asked)) or [own for own in [next(filter(None, usual), None)] if own]
    if divides and [own.view for own in figures] == ["product_liking"]:  # as the title will say
        figures = [teller.exhibit("product_segments", product) or figures[0]]
    title = _title(
        called([name]) + ", the benchmark," * is_benchmark,
        [*said.values(), *divides],
        [*first.values()],
    )
    numbers = " ".join(own.finding.fact for own in said.values())
    view = figures[0].view if figures else ""
    headed = teller.saying(f"product:{product}", "products", view, title, numbers)
    return Portrait(
        headed, lines, figures, headed.printed if headed.own else title.gist * headed.claim
    )


def _said(teller: Teller, view: str, product: str) -> list[Statement]:
    """A view falls back on another product if this one has no answers."""
    found = teller.exhibit(view, product)
    menu = found.chart.menus.get("product") if found else None
    return found.statements() if found and (not menu or menu.chosen == product) else []


def _title(who: str, said: list[Statement], first: list[str]) -> Finding:
    """Its place, and the most useful other thing that is clear of it."""
    gists = {own.view: own for own in said if own.claim and own.finding.gist}
    places = [gists[v] for v in ("product_liking", "product_places") if v in gists]
    others = [gists[v] for v in (*first, *TITLED) if v in gists]
    if not (chosen := places[:1] + others[:1]):
        return Finding(f"{who} does not clearly stand out.")
    text = f"{who} {', and '.join(own.finding.gist for own in chosen)}."
    text = text if len(text) <= LONGEST_TITLE else f"{who} {chosen[0].finding.gist}."
    brief = gists.get([*first, "product_profile"][0], chosen[-1]).finding.gist
    brief = brief.removeprefix("is ").removeprefix("scores ").removeprefix("has ")
    return replace(chosen[0].finding, fact=text, gist=brief[0].upper() + brief[1:])


def _by_segment(teller: Teller, name: str) -> tuple[list[Line], list[Statement]]:
    """And for the title, whether it is among those on which the segments differ most."""
    split = divided(teller)
    found = teller.exhibit(split.view) if split and split.view != "segment_differences" else None
    if not split or not found or name not in found.chart.table.index:
        return [], []
    table = found.chart.table.rename(columns=str.lower)
    means, gaps = pd.Series(table.loc[name]).dropna(), table.max(axis=1) - table.min(axis=1)
    said = listing(f"{mean:.1f} from {segment}" for segment, mean in means.items())
    most, least = (str(own).partition(" (")[0] for own in (means.idxmax(), means.idxmin()))
    gist = f"is liked more by {most} ({means.max():.1f}) than by {least} ({means.min():.1f})"
    divides = [replace(split, view="", finding=replace(split.finding, gist=gist))]
    line = Line("By segment", f"Its mean liking is {said}.")
    return [line], divides * bool(gaps[name] > 0.5 * gaps.max())
