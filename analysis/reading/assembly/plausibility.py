"""What is odd about a panel as a whole, and so counts against the reading that gave it.

A reading is sure only if it leaves no such loose end.
"""

from collections.abc import Iterator

import numpy as np

from analysis.notes import Note, Weight, listing
from analysis.panel import Panel
from analysis.reading.columns.answers import SAMPLE, are_ranks
from analysis.reading.columns.evidence import side
from analysis.reading.language import labels, words
from analysis.reading.plan import Doubt, Plan

MANY_PRODUCTS, MANY_REPLICATES = 100, 4
ROLES = "If that is wrong, check the columns' roles."


def doubts_about(panel: Panel, plan: Plan) -> list[Doubt]:
    if not panel.rules.has_assessors:
        return []
    return [*_design(panel, plan), *_answers(panel, plan)]


def _design(panel: Panel, plan: Plan) -> Iterator[Doubt]:
    rules, served = panel.rules, panel.met.sum(axis=1)
    times = (~np.isnan(panel.scores)).sum(axis=0, dtype=np.int32)
    count, rounds = len(panel.products), len(panel.scores)
    planned = np.bincount(served).max() >= 0.8 * len(served)  # everyone had as many
    if rules.trials or panel.extras.course:
        return
    if (missing := 1 - np.count_nonzero(times) / times.size) > 0.4 and not (planned or plan.named):
        yield Doubt(Note(f"Read so, {missing:.0%} of the scores are missing.", ROLES), cost=2)
    if count > MANY_PRODUCTS and len(panel.assessors) < 3:
        yield Doubt(Note(f"Read so, there are {count:,} products and no panel.", ROLES), cost=3)
    if panel.unnamed and rounds * len(panel.assessors) == 1 and not rules.hedonic:
        yield Doubt(Note("Each product has one row, which could also be a table of means."), cost=3)
    if count == 1 and (rounds > 2 or not (rules.hedonic or plan.named)):
        remedy = "If the rows are different products, add a column to name them."
        yield Doubt(Note("All rows were read as one product.", remedy), cost=1)
    uneven = rounds > 2 and ((times > 0) & (times < rounds)).mean() > 0.3
    unexplained = uneven and not plan.named
    unexplained |= rounds > MANY_REPLICATES and not panel.sessions
    if unexplained and count > 1 and not panel.unnamed:
        fact = f"Read so, the same person had the same product up to {rounds} times."
        yield Doubt(Note(fact, ROLES), cost=1)
    names = side(panel.products)
    if not plan.named and (names.unlike_names or names.are(r"(\S+ ){8,}.*")):
        yield Doubt(Note(f"{listing(panel.products, 3)} were read as products.", ROLES), cost=2)


def _answers(panel: Panel, plan: Plan) -> Iterator[Doubt]:
    rules, asked = panel.rules, listing(panel.attributes)
    if rules.rounds and (panel.unnamed or np.median(panel.met.sum(axis=1)) < 3):
        yield Doubt(Note("Read so, most people sorted or placed only one or two products."), cost=9)
    elif rules.groups and words.meaning(panel.attributes[0]) != "group" and not plan.kind:
        together = (np.diff(np.sort(panel.scores[0], axis=0), axis=0) == 0).mean()
        if together < 0.25 or len(panel.levels) < 3 or plan.orientation:
            written = together < 0.25 and panel.only_written
            read_as = "comments, and as all that was asked" if written else "each person's groups"
            yield Doubt(Note(f"{asked} was read as {read_as}."), cost=3 - 2 * together)
    if not rules.intensities or len(panel.attributes) < 2 or panel.extras.course:
        return
    low, high = float(np.nanmin(panel.scores)), float(np.nanmax(panel.scores))
    if (low, high) == (1, 2) and not (panel.scores % 1 > 0).any():
        fact = "The only scores are 1 and 2, which were read as intensities."
        yield Doubt(Note(fact, "For CATA, write ticks as 1 and the rest as 0."))
    described = words.share(panel.attributes, labels.DESCRIPTORS)
    if len(panel.attributes) == 2 and high > 15 and not (described or panel.unnamed):
        remedy = "If they are places on a sheet, set the kind to napping."
        yield Doubt(Note(f"{asked} were read as intensities.", remedy), {"kind": "napping"})


def ranks_as_liking(panel: Panel) -> Iterator[Note]:
    """The analyst may insist, but then the product that came last wins."""
    if panel.rules.hedonic and len(panel.products) > 2 and are_ranks(panel.scores[0].T[:SAMPLE]):
        fact = (
            "These scores look like ranks, and the highest number is shown as the best. If 1 is "
            "the best, every result is the wrong way round."
        )
        yield Note(fact, f"If so, turn the scale of {panel.attributes[0]} round.", Weight.WARNING)


def wider_scales(panel: Panel) -> Iterator[Note]:
    if not panel.rules.intensities or len(panel.attributes) < 3:
        return
    gaps = np.isnan(panel.given)
    values = np.where(gaps, 0, panel.given) if gaps.any() else panel.given
    sums = len(gaps) - gaps.sum(axis=0, dtype=np.int32), values.sum(axis=0)
    squared = np.einsum("ij,ij->j", values, values)
    count, total, squares = (np.bincount(panel.columns, own) for own in (*sums, squared))
    spans = np.sqrt(np.maximum(squares / count - (total / count) ** 2, 0))
    if (wide := (spans > 8 * np.median(spans)) & (np.median(spans) > 0)).any():
        fact = (
            f"{listing(np.array(panel.attributes)[wide])} is on a far wider scale than the other "
            "attributes, and will dominate the map unless attributes are standardised."
        )
        yield Note(fact, "If it is no score, ignore it.", Weight.WARNING)
