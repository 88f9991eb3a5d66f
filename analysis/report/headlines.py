"""The three to five findings that open the page, the summary and every report."""

from dataclasses import replace
from typing import NamedTuple

from analysis.methods.questions.benchmark import NONE
from analysis.methods.questions.compare import COMPARE
from analysis.report.statement import Statement
from analysis.report.teller import Teller
from analysis.report.trust import segments_verdict, trust
from analysis.views.products.reading import FAMILY
from analysis.views.segments.contrasts import FAVOURITES

FEWEST, MOST = 3, 5
VERDICT, CHANGE, DRIVERS = "Against the benchmark", "What to change", "What drives liking"
WINS = "Which wins"
DIFFER, CONTRAST = "How they differ", "The main contrast"
# In the order in which they are read.
LABELS = (
    *(VERDICT, WINS, DIFFER, CONTRAST, "Which are alike"),
    *(
        "Design factors",
        DRIVERS,
        CHANGE,
        "Subgroups",
        "Segments",
        "In their words",
        "In detail",
        "The evidence",
    ),
)


class Headline(NamedTuple):
    label: str
    statement: Statement


def headlines(teller: Teller) -> list[Headline]:
    """What every client asks is answered even with a no; the rest only by a claim."""
    differ = teller.said("adjusted_means", teller.map_view, "scorecard", "cooccurrence")
    winner = teller.said("mean_liking", "ranking")
    asked = {
        VERDICT: teller.said("benchmark"),
        WINS: winner,
        DIFFER: differ,
    }
    by = teller.study.options(COMPARE).get("by")
    claims = {
        CHANGE: lambda: teller.claimed("changes", "penalties", "ideal_gaps"),
        "Segments": lambda: divided(teller),
        DRIVERS: lambda: teller.claimed("lifts", "drivers"),
        "Subgroups": lambda: teller.claimed("subgroups") if by else None,
        "Design factors": lambda: teller.claimed("factors"),
        CONTRAST: lambda: teller.claimed(teller.map_view),
        "Which are alike": lambda: (
            teller.claimed("pairs") if teller.study.panel.products[2:] else None
        ),
        "In their words": lambda: teller.claimed("typical_words"),
    }
    rest = {
        "The evidence": lambda: trust(teller),
        "Segments": lambda: segments_verdict(teller),
    }
    last = {
        CHANGE: lambda: teller.said("changes", "penalties", "ideal_gaps"),
        "In their words": lambda: teller.said("typical_words"),
        "Which are alike": lambda: teller.said("pairs"),
        "In detail": lambda: (
            teller.said("places", "distribution")
            or next(iter(teller.all_said(teller.map_view)[1:]), None)
            or teller.said("eigenvalues")
        ),
    }
    found: dict[str, Statement] = {}

    def offer(label: str, own: Statement | None) -> None:
        if own and own.finding.fact not in [known.finding.fact for known in found.values()]:
            found.setdefault(label, own)

    for label, view in teller.story.headlines.items():
        offer(label, teller.said(view) if teller.tells(view) else None)
    for label, own in asked.items():
        offer(label, own)
    for candidates, enough in ((claims, MOST), (rest, MOST), (last, FEWEST)):
        if candidates is last and teller.study.runner.lacking:
            break  # the tests that are on their way will have more to say
        for label, candidate in candidates.items():
            if len(found) < enough and label not in found:
                offer(label, candidate())
    order = dict.fromkeys([*teller.story.headlines, *LABELS])
    return [Headline(label, found[label]) for label in order if label in found]


def riders(teller: Teller, headline: Headline) -> list[Statement]:
    """What it would mislead without: the other verdicts or changes, a small base, who is meant."""
    view = headline.statement.view
    more = teller.all_said(view)[1:]
    if headline.label == VERDICT and teller.study.options(COMPARE).get("standard", NONE) != NONE:
        return more
    if view in teller.story.headlines.values():
        return [own for own in more if own.finding.gist][:MOST]
    if view == "mean_liking":
        return [*more, *teller.all_said("scorecard")[1:]]
    if view == "changes" and headline.statement.claim:
        return [*([_other_changes(teller, more)] if more[1:] else more), *_of_all(teller, headline)]
    if headline.label == CHANGE or view == "factors":
        return more[: 1 + (view == "ideal_gaps")]
    return [own for own in more if own.finding.gist in (FAMILY, FAVOURITES)]


def _of_all(teller: Teller, change: Headline) -> list[Statement]:
    """The costliest complaint over all the products, unless the first change is that one."""
    whole = teller.claimed("penalties")
    known = whole and whole.finding.gist.removeprefix("needs") in change.statement.finding.gist
    return [whole] if whole and not known else []


def _other_changes(teller: Teller, changes: list[Statement]) -> Statement:
    """In one line, so that every product has its advice and the findings stay few."""
    first, gists = changes[0], "; ".join(own.finding.gist for own in changes)
    finding, numbers = replace(first.finding, fact=f"{gists}."), [c.finding.fact for c in changes]
    return teller.saying("changes/rest", first.topic, first.view, finding, " ".join(numbers))


def divided(teller: Teller) -> Statement | None:
    """How the segments differ, if a test found any. Those of taste matter more to a client."""
    if teller.study.panel.rules.hedonic:
        return teller.claimed("liking_segments", "segment_liking")
    return teller.claimed("taste_segments", "segment_differences")
