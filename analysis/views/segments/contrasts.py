"""How the segments differ, in one figure and a sentence each."""

import numpy as np
import pandas as pd

from analysis.core.statistics.effects import group_test
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.segments.contrasts import Contrasts, contrasts
from analysis.methods.steps.facts import compares_liking, liking_panel
from analysis.notes import Evidence, Finding, called, listing
from analysis.panel import Panel
from analysis.panel.kinds import kinds_that
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.heatmaps import SIDES, above_and_below, heatmap
from analysis.plotting.lines import line_chart
from analysis.plotting.theme import Json
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Results, View, unavailable
from analysis.views.segments.number import STEADY
from analysis.views.segments.verdict import MAY_BE_NOISE, divides, hedge, segments_test

MOST_ROWS, MOST_DESCRIBED = 14, 8
FAIRLY_STEADY = 0.6
FAVOURITES = "their favourites"  # the gist of the sentence that names them
UNDIVIDED = Finding("The panel is not divided.", "Choose a number of clusters in the side panel.")


def differences(segments: Result, panel: Panel, display: Display, noun: str = "segment") -> Chart:
    if (clusters := segments.tables["clusters"]["cluster"]).max() < 2:
        return unavailable(UNDIVIDED, needless=True)
    found, sizes = contrasts(panel, clusters), clusters[clusters > 0].value_counts()
    names = {n: f"{noun.capitalize()} {n} (n={sizes[n]:,})" for n in found.numbers}
    if panel.rules.hedonic:
        figure, table, height = *_liking_lines(found, names, display), None
    else:
        figure, table, height = _answers(found, names, panel, display)
    details = [_sentence(segments, found, n, panel, noun) for n in found.numbers[:MOST_DESCRIBED]]
    row = int(found.leads.abs().max(axis=1).to_numpy().argmax())
    what, (low, high) = _subject(found, panel, row), found.own.iloc[row].agg(["min", "max"])
    digits = ".0f" if panel.rules.ticks or found.of_pairs else ".1f"
    unit = "%" * (panel.rules.ticks or panel.rules.groups)
    distinct = segments.summary.get("clusters_p", 1) <= level()
    distinct &= segments.summary["recommended_clusters"] == len(names)
    lead = f"People fall into {len(names)} distinct {noun}s"
    lead = lead if distinct else f"People can be loosely divided into {len(names)} {noun}s"
    span = f"from {low:{digits}}{unit} to {high:{digits}}{unit}"
    claim = f"{lead}, which differ most in {what}: {span}.{hedge(segments)}"
    finding = tested(claim, segments_test(segments), MAY_BE_NOISE, lead)
    if panel.rules.hedonic and finding.claim and (best := _favourites(found)):
        details.append(Finding(best, gist=FAVOURITES))
    return Chart(figure, finding, table, height, details=tuple(details))


def segment_liking(segments: Result, panel: Panel, display: Display) -> Chart:
    """The liking of segments that were made from other answers, and so can be tested."""
    liked, clusters = liking_panel(panel), segments.tables["clusters"]["cluster"]
    labels = clusters.reindex(list(liked.assessors), fill_value=0).to_numpy()
    if len(numbers := np.unique(labels[labels > 0])) < 2:
        return unavailable(UNDIVIDED, needless=True)
    found = contrasts(liked, clusters)
    names = {number: f"Segment {number} (n={(labels == number).sum():,})" for number in numbers}
    figure, table = _liking_lines(found, names, display)
    p = group_test(liked.given.T[labels > 0, :, None], labels[labels > 0])["cautious_p"]
    test = None if np.isnan(p) else Evidence("test of segment × product", p)
    best = [
        f"{called([table[name].idxmax()])} in segment {number}" for number, name in names.items()
    ]
    claim = f"The segments differ in liking; the highest mean is {listing(best, 5)}."
    finding = tested(claim, test, "The segments do not clearly differ in liking.")
    return Chart(figure, finding, table)


def _favourites(found: Contrasts) -> str:
    """Nothing, if they have the same or the sentence would be long."""
    best = found.own.droplevel(1).idxmax()
    said = listing(f"{called([name])} in segment {number}" for number, name in best.items())
    return f"The highest mean is for {said}." * (best.nunique() > 1 and len(said) < 140)


def _liking_lines(
    found: Contrasts, names: dict[int, str], display: Display
) -> tuple[Json, pd.DataFrame]:
    """With the products in falling order for the first segment, so that crossings stand out."""
    table = found.own.droplevel(1).rename_axis("product").rename(columns=names)
    table = table.sort_values(table.columns[0], ascending=False, kind="stable")
    colours = {name: theme.cluster_colour(int(number)) for number, name in names.items()}
    return line_chart(table.T, colours, display, title="Mean liking"), table


def _answers(
    found: Contrasts, names: dict[int, str], panel: Panel, display: Display
) -> tuple[Json, pd.DataFrame, int]:
    ranks = found.leads.abs().rank(ascending=False, method="first").min(axis=1)
    chosen = found.leads.loc[ranks.nsmallest(MOST_ROWS).index]
    rows = chosen.sort_values(chosen.columns[0], ascending=False, kind="stable").index
    labels = [f"{a} with {b}" if found.of_pairs else f"{b} of {a}" for a, b in rows]
    table = found.own.loc[rows].set_axis(labels).rename(columns=names)
    measure = "Ticked by (%)" if panel.rules.ticks else "Mean score"
    if found.of_pairs:
        measure = "Sorted together (%)" if panel.rules.groups else "Closeness, from 0 to 100"
    room, height = grown(display, 1.2 * len(table))
    apart = table.sub(table.mean(axis=1), axis=0).to_numpy()
    figure = heatmap(
        table,
        room,
        **above_and_below(apart, 1.8 * np.nanmax(np.abs(apart))),
        number_format=".0f" if table.abs().max().max() >= 30 else ".1f",
        key=f"{measure} · {theme.legend(SIDES)} the other segments",
        headed=True,
    )
    return figure, table.rename_axis("answer"), height


def _sentence(segments: Result, found: Contrasts, number: int, panel: Panel, noun: str) -> Finding:
    clusters, leads = segments.tables["clusters"]["cluster"], found.leads[number]
    size = int((clusters == number).sum())
    about = f"{size:,} {'people' if size > 1 else 'person'}, {size / len(clusters):.0%}"
    if (held := segments.tables.get("cluster_stability")) is not None:
        overlap = held["jaccard"].iloc[number - 1]
        grade = int(overlap >= FAIRLY_STEADY) + int(overlap >= STEADY)
        about += f"; {('unstable', 'fairly stable', 'stable')[grade]}"
    ends = [int(leads.argmax())] * bool(leads.max() > 0) + [int(leads.argmin())] * bool(
        leads.min() < 0
    )
    said = [_clause(panel, found, number, row) for row in ends]
    lead = f"{noun.capitalize()} {number} ({about})"
    if not said or not divides(segments):
        return Finding(f"{lead}.")
    claim = f"{lead}, compared with the others, {said[0][0]} {listing(own for _, own in said)}."
    return tested(claim, segments_test(segments), f"{lead}.")


def _subject(found: Contrasts, panel: Panel, row: int) -> str:
    product, other = found.own.index[row]
    if panel.rules.groups:
        return f"how often they put {called([product])} with {called([other])}"
    if found.of_pairs:
        return f"how alike they find {called([product, other])}"
    if panel.rules.ticks:
        return f"how often they tick {other} for {called([product])}"
    return f"how they {'like' if panel.rules.hedonic else f'score {other} in'} {called([product])}"


def _clause(panel: Panel, found: Contrasts, number: int, row: int) -> tuple[str, str]:
    """A verb, and what follows it."""
    own, rest = found.own[number].iloc[row], found.rest[number].iloc[row]
    (product, other), which = found.own.index[row], "more" if own > rest else "less"
    product, other = called([product]), called([other]) if found.of_pairs else other
    shares, scores = f"({own:.0f}% against {rest:.0f}%)", f"({own:.1f} against {rest:.1f})"
    if panel.rules.groups:
        return "puts", f"{product} with {other} {which} often {shares}"
    if found.of_pairs:
        return "finds", f"{product} and {other} {which} alike ({own:.0f} against {rest:.0f} of 100)"
    if panel.rules.ticks:
        return "ticks", f"{other} for {product} {which} often {shares}"
    if panel.rules.hedonic:
        return "likes", f"{product} {which} {scores}"
    return "scores", f"{product} {'higher' if own > rest else 'lower'} on {other} {scores}"


def _of_segments(study: Results, display: Display) -> Chart:
    segments = study.segments()
    divided = segments.tables["clusters"]["cluster"].max() > 1
    return differences(
        study.segments(steady=True) if divided else segments, study.active(), display
    )


def _of_tastes(study: Results, display: Display) -> Chart:
    if not (divides(study.tastes()) and (tastes := study.tastes(steady=True))):
        return unavailable(UNDIVIDED, needless=True)  # the internal map says so
    return differences(tastes, liking_panel(study.active()), display, "taste segment")


def _liking(study: Results, display: Display) -> Chart:
    segments, panel = study.segments(), study.active()
    if panel.rules.hedonic:
        return _of_segments(study, display)
    return segment_liking(segments, panel, display)


GUIDE = (
    "A segment is stable if three quarters of it come back when the panel is resampled. Where "
    "segments were made from the answers shown, they differ somewhat less in new people."
)
LINES = (
    "Each line is one segment's mean liking. Lines that cross are segments that want different "
    f"products; parallel ones only use the scale differently. {GUIDE}"
)
VIEWS = {
    "segment_differences": View(
        "How the segments differ",
        f"The rows are the answers on which the segments differ most. {GUIDE}",
        _of_segments,
        Basis.SEGMENTS,
        kinds=kinds_that(lambda kind: not kind.hedonic and not kind.covariances),
        wide=True,
    ),
    "taste_segments": View(
        "Segments of taste",
        LINES,
        _of_tastes,
        Basis.TASTES,
        kinds=kinds_that(lambda kind: not kind.hedonic),
        needs=compares_liking,
        wide=True,
    ),
    "segment_liking": View(
        "What each segment likes", LINES, _liking, Basis.SEGMENTS, needs=compares_liking, wide=True
    ),
}
VIEWS["liking_segments"] = VIEWS["segment_liking"]  # saved studies know it by both names
