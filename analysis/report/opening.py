"""The summary and the study: the pages that say what was found, and of what."""

from collections.abc import Iterator

import pandas as pd

from analysis.methods.questions.benchmark import BETTER, NONE
from analysis.methods.steps.facts import has_liking
from analysis.notes import called, counted, listing, natural
from analysis.panel import Panel
from analysis.panel.questions import TYPES, Question, alike, as_text
from analysis.panel.scored import scored
from analysis.report.base import footer, who
from analysis.report.blocks import Line, Page, Table, Words
from analysis.report.headlines import (
    CHANGE,
    CONTRAST,
    DIFFER,
    DRIVERS,
    VERDICT,
    WINS,
    Headline,
    headlines,
    riders,
)
from analysis.report.portrait import portrait
from analysis.report.teller import Teller, told
from analysis.study import drawing
from analysis.study.model import Study
from analysis.views.tabs import is_consumer_test, study_type

UNSCORED = ("group", "position", "distance", "trial")
TASKS = {
    "intensity": "Each person scored how strong each attribute is.",
    "tick": "Each person ticked the terms that apply to each product.",
    "group": "Each person put the products into groups of those that they found alike.",
    "position": "Each person laid the products out on a sheet, with those that they found "
    "alike close together.",
    "rank": "Each person put products in order.",
}
ASKED = {
    "intensity": "Attributes",
    "time": "Attributes",
    "tick": "Terms to tick",
    "rating": "Other ratings",
    "comment": "Comments",
}
MOST_FACTS, MOST_LISTED = 3, 18


def summary_page(teller: Teller) -> Iterator[Page]:
    found, lines = headlines(teller), []
    for headline in found:
        label, statement = headline
        judged = label == VERDICT and _standard(teller.study)
        lines += [Line("Verdict" if judged else label, statement)]
        lines += [Line("", own) for own in riders(teller, headline)]
    if CHANGE not in [own.label for own in found] and (advice := _advice(teller)):
        lines.append(Line(CHANGE if has_liking(teller.study.everything.panel) else WINS, advice))
    base = footer(
        teller.study, filter(None, (teller.exhibit(own.statement.view) for own in found[:3]))
    )
    gist = _gist(teller, found)
    yield Page(
        "Summary", gist or "Summary", (Words(tuple(lines)),), base, lead="Summary: " * bool(gist)
    )


def _gist(teller: Teller, found: list[Headline]) -> str:
    """Of the first finding, unless another says it better. A simplified map never does."""
    (label, first), better = found[0], []
    if (
        label == DIFFER
        and teller.study.active().products[2:]
        and not teller.study.settings.sparsity
    ):
        better = [own.statement for own in found if own.label == CONTRAST]
    elif label == WINS and not first.own:  # other scales may have another winner
        better = [own for own in riders(teller, found[0]) if own.claim]
    gists = [own.gist for own in (*better, first) if label != DRIVERS]
    whole = first.text.removesuffix(".")
    return next(filter(None, [*gists, whole * (len(whole) < 90 and not first.stale)]), "")


def study_page(teller: Teller) -> Iterator[Page]:
    study = teller.study.edited()
    panel = study.everything.edited().active()
    sizes = [
        who(study),
        *[counted(len(panel.products), panel.rules.product)] * panel.rules.has_assessors,
    ]
    asked = [own for own in panel.questions if own.type not in UNSCORED]
    if len(asked) > 1 or panel.rules.has_attributes:
        own = {q.name for q in asked} <= set(panel.attributes)
        noun = "term" if panel.rules.ticks else "attribute"
        sizes.append(
            counted(len(panel.attributes), noun) if own else counted(len(asked), "question")
        )
    words = Words(tuple(_about(study, panel)))
    listed = (
        []
        if panel.rules.rows_are_people or len(panel.products) > 120 or _is_nameless(panel)
        else [_products(teller, panel)]
    )
    yield Page("The study", f"The study had {listing(sizes)}", (words, *listed), beside=True)


def _is_nameless(panel: Panel) -> bool:
    """One pair, or one product, makes no list."""
    return panel.rules.one_is_enough and len(panel.products) == 1


def _advice(teller: Teller) -> str:
    """Where no just-about-right scale says so."""
    panel = teller.study.everything.panel
    if not panel.rules.has_assessors or panel.rules.trials or panel.asks("rank"):
        return ""
    if not has_liking(panel):
        return "Liking was not asked, so this study describes the products and picks no winner."
    if (drivers := teller.claimed("lifts", "drivers")) and drivers.finding.gist:
        return (
            f"Aim for {drivers.finding.gist}. That goes with liking, but is not shown to cause it."
        )
    if panel.rules.hedonic and not panel.asks("jar", "intensity", "tick", "comment"):
        return "Only liking was asked, so this study does not say what to change in a recipe."
    return "Nothing in these data clearly points to a change."


def _standard(study: Study) -> str:
    found = study.edited().comparison() if study.benchmark else None
    if not found or found.options["standard"] == NONE:
        return ""
    own = found.options
    aim = (
        "better than"
        if own["standard"] == BETTER
        else f"no more than {own['margin']:g} points below"
    )
    fails = f" A product fails if a gain of {own['margin']:g} is ruled out."
    aimed = f"To be {aim} {called([own['benchmark']])} on {own['question']}."
    return aimed + fails * (own["standard"] == BETTER)


def _about(study: Study, panel: Panel) -> Iterator[Line]:
    own = told(study)
    task = (
        ""
        if is_consumer_test(panel) or not panel.rules.has_assessors
        else TASKS.get(panel.rules.asks, own.task)
    )
    yield Line(
        "Test",
        f"{study_type(panel)}.{task and ' '}{task}",
    )
    yield Line("Who", ". ".join([who(study), *_make_up(study)]) + ".")
    if panel.rules.has_assessors and not panel.unnamed and not panel.rules.trials:
        counts = panel.met.sum(axis=1)
        had = " to ".join(map(str, sorted({counts.min(), counts.max()})))
        had = "every product" if panel.met.all() else f"{had} of the products"
        times = {1: "once", 2: "twice"}.get(len(panel.scores), f"{len(panel.scores)} times")
        up_to = "up to " * bool(len(panel.scores) > 1 and pd.isna(panel.scores).mean() > 0.05)
        yield Line("Design", f"Each had {had}, {up_to}{times}.")
    yield from map(Line._make, own.design.items())
    by_type: dict[str, list[str]] = {}
    for (asks, scale), names in alike(_asked(panel)).items():
        on = f", {_scale(study, panel, names, scale)}" if scale and asks != "tick" else ""
        brief = len(", ".join(names)) <= (200 if len(alike(_asked(panel))) <= 2 else 40)
        by_type.setdefault(asks, []).append(
            (listing(names, 30) if brief else counted(len(names), "question")) + on
        )
    for asks, parts in by_type.items():
        lead = ASKED.get(asks, TYPES[asks])
        yield Line(lead, "; ".join(parts).replace(f"{lead}, from", "From", 1) + ".")
    if not by_type and not panel.rules.has_assessors:
        yield Line(
            "Questions" if panel.rules.rows_are_people else "Columns",
            f"{listing(panel.attributes, 30)}.",
        )
    if standard := _standard(study):
        yield Line("Action standard", standard)
    if scope := drawing.scope(study, client=True):
        yield Line("Left out", f"{scope}.")


def _scale(study: Study, panel: Panel, names: list[str], scale: str) -> str:
    """The end of a line that nobody reached was guessed, and is no fact to give a client."""
    lines = [own for name, own in scored(panel, "intensity").items() if name in names]
    if not lines or len(lines[0].boxes) or study.origin.flags.scales:
        return f"from {scale}"
    low, high = min(own.given.min() for own in lines), max(own.given.max() for own in lines)
    guessed = high < 0.99 * lines[0].ends[1]
    return f"with scores from {low:.3g} to {high:.3g}" if guessed else f"from {scale}"


def _asked(panel: Panel) -> list[Question]:
    """With liking that came in a file of its own."""
    every = {q.name: q for q in panel.questions} | {
        n: own.question for n, own in scored(panel, "liking").items()
    }
    return [own for own in every.values() if own.type not in UNSCORED]


def _make_up(study: Study) -> list[str]:
    """Only facts whose classes are shared, and so name nobody."""
    if (facts := study.panel.extras.assessors) is None:
        return []
    traits, said = study.traits(), []
    for name in traits.columns.intersection(facts.columns):
        own = traits[name].reindex(study.active().assessors).dropna()
        # Numbers that are long or nearly all differ are codes, whatever they were cut into.
        codes = facts[name].nunique() > max(len(facts) * 0.7, 2)
        codes |= bool(own.astype(str).str.contains(r"\d{6}").any())
        if not codes and 1 < own.nunique() <= min(4, len(own) / 3):
            shares = (f"{n} ({(own == n).mean():.0%})" for n in sorted(set(own), key=natural))
            said.append(f"{str(name).replace('_', ' ')}: {', '.join(shares)}")
    return [own[0].upper() + own[1:] for own in said[:2]]


def _products(teller: Teller, panel: Panel) -> Table:
    benchmark = teller.display.benchmark
    order = teller.display.in_order(panel.products)
    marked = [name + " (benchmark)" * (name == benchmark) for name in order]
    if len(order) > MOST_LISTED:  # side by side, with only their names
        columns = -(-len(order) // MOST_LISTED)
        rows = -(-len(order) // columns)
        padded = marked + [""] * (rows * columns - len(order))
        lists = {" " * at: padded[at * rows : (at + 1) * rows] for at in range(columns)}
        frame = pd.DataFrame(lists).set_index("").rename_axis("Products")
        return Table.of(frame, prose=True)
    table, facts = pd.DataFrame(index=pd.Index(order, name="Product")), panel.extras.products
    known = pd.DataFrame() if facts is None else facts.reindex(order).apply(as_text).fillna("")
    # A fact that all share, or that is part of every name, says nothing more.
    telling = [
        n
        for n, own in known.items()
        if own.nunique() > 1 and not all(map(str.__contains__, order, own))
    ]
    table = (
        table.join(known[telling[:MOST_FACTS]].rename(columns=str), how="left")
        if telling
        else table
    )
    as_read = {new: old for old, new in teller.study.names.products.items()}
    briefs = [portrait(teller, as_read.get(name, name)).brief for name in order]
    in_brief = any(briefs) and max(map(len, order)) < 40
    bare = table.columns.empty and not in_brief
    if panel.rules.has_assessors and not panel.unnamed and (bare or not panel.met.all()):
        table["People"] = pd.Series(panel.met.sum(axis=0), panel.products).map("{:,}".format)
    if in_brief and len(table.columns) < 2:
        table["In brief"] = [own or "Does not clearly stand out" for own in briefs]
    return Table.of(
        table.set_axis(pd.Index(marked, name=panel.rules.product.capitalize())), prose=True
    )
