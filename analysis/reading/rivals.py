"""Weigh every proposed reading, and keep the best with those that come close to it."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.errors import PanelError
from analysis.notes import Note, counted
from analysis.panel import Panel
from analysis.panel.kinds import KINDS, SQUARE
from analysis.reading import limits
from analysis.reading.assembly.build import Built, build
from analysis.reading.flags import Change, ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.joining import first_plans, whole_plan
from analysis.reading.plan import Doubt, Plan
from analysis.reading.sheets import Selection, selections
from analysis.reading.tidy.table import NO_TABLE

# In points of evidence; see `columns.evidence`.
CLOSE = 1.5  # a rival within this of the best makes the reading unsure
POSSIBLE = 7  # one within this is offered, if the reading is unsure anyway
WEAK = 5  # a reading with less is unsure even without a rival
CLEAR = 11
STRONG, STILL_CLOSE = 16, 3.5  # two such readings, quite unlike, are rivals from further apart
MOST_TRIED = 10


@dataclass(frozen=True, eq=False)
class Attempt:
    """A plan carried through to a panel, or to the reason why it gives none."""

    selection: Selection
    plan: Plan
    change: Change  # the flags that select it
    merit: float
    built: Built | None = None
    error: str = ""

    def rivals(self, best: "Attempt") -> bool:
        """Whether it comes so close to the best that the analyst has to choose."""
        kinds = {own.built.panel.kind for own in (self, best) if own.built}
        strong = len(kinds) > 1 and _is_strong_and_unlike(self.merit, self.plan, best)
        return self.merit > best.merit - (STILL_CLOSE if strong else CLOSE)


def attempts(grids: list[Grid], flags: ReadingFlags, *, within: float) -> list[Attempt]:
    """Different readings, the best first, down to those `within` so many points of it.

    If the evident reading fails, its error is the cause to name, and no far worse one stands in.
    """
    tried: list[Attempt] = []
    for merit, selection, plan, role in sorted(_proposed(grids, flags), key=lambda own: -own[0]):
        if len(tried) == MOST_TRIED or not _is_worth_trying(merit, plan, tried, within):
            continue
        layout = plan.layout + f"+{role}" * bool(role)
        change = {**selection.change, "layout": layout, "roles": plan.keys}
        attempt = Attempt(selection, plan, change, merit)
        try:
            built = build(plan := whole_plan(selection, plan, role, flags), flags)
            cost = sum(doubt.cost for doubt in built.doubts)
            tried.append(replace(attempt, plan=plan, built=built, merit=merit - cost))
        except PanelError as error:
            tried.append(replace(attempt, error=str(error)))
            if isinstance(error, limits.LimitError) and len(tried) == 1:
                break
    if not tried[0].built:
        tried = [_in_its_place(attempt, tried[0]) for attempt in tried]
    read = sorted((attempt for attempt in tried if attempt.built), key=lambda own: -own.merit)
    return (_distinct(read) if read[1:] else read) or tried[:1]


def _is_worth_trying(merit: float, plan: Plan, tried: list[Attempt], within: float) -> bool:
    best = max((own for own in tried if own.built), key=lambda own: own.merit, default=None)
    if not best:
        return not tried or merit >= tried[0].merit - POSSIBLE
    far = within and _is_strong_and_unlike(merit, plan, best)
    return merit >= best.merit - max(within, STILL_CLOSE * bool(far))


def _is_strong_and_unlike(merit: float, plan: Plan, best: Attempt) -> bool:
    """But headers on two rows leave no such doubt, since any other layout ignores one of them."""
    unlike = plan.layout.split("-")[0] != best.plan.layout.split("-")[0]
    return merit > STRONG and unlike and not best.plan.above


def _distinct(read: list[Attempt]) -> list[Attempt]:
    firsts = {substance(own.built.panel): own for own in reversed(read) if own.built}
    return sorted(firsts.values(), key=read.index)


def _in_its_place(attempt: Attempt, failed: Attempt) -> Attempt:
    """A reading that stands in for a likelier one is never sure."""
    if not attempt.built or attempt.merit > failed.merit - CLOSE:
        return attempt
    doubt = Doubt(Note(f"A likelier reading failed: {failed.error}"))
    return replace(attempt, built=replace(attempt.built, doubts=(*attempt.built.doubts, doubt)))


def _proposed(grids: list[Grid], flags: ReadingFlags) -> list[tuple[float, Selection, Plan, str]]:
    found = selections(grids, flags)
    wanted = [name for name, role in flags.roles.items() if role in ("assessor", "product")]
    having = [own for own in found if all(own.parts[0][1].find(n) is not None for n in wanted)]
    proposed, errors = [], []
    for selection in having or found:
        try:
            plans = first_plans(selection, flags)
            lead = selection.merit + (_standing(plans[0][0]) if found[1:] and plans else 0)
            proposed += [(plan.merit + lead, selection, plan, role) for plan, role in plans]
        except PanelError as error:
            errors.append(error)
    if proposed:
        return proposed
    raise errors[0] if errors else PanelError(_no_plan(flags))


def _standing(best: Plan) -> float:
    """That a sheet is easy to read does not make it the study; that it holds raw answers does."""
    summary = best.kind == "table" or (best.kind in SQUARE and best.lacks == "assessor")
    return min(best.merit, CLEAR) - best.merit - 2.5 * summary


def _no_plan(flags: ReadingFlags) -> str:
    if flags.layout:
        return f'The layout "{flags.layout}" does not fit this file. Leave it to be worked out.'
    if flags.kind in SQUARE:
        return "A matrix needs the same names across its top and down its side."
    if flags.kind:
        return f'Nothing here can be read as "{KINDS[flags.kind].title}". Choose another kind.'
    return NO_TABLE


def substance(panel: Panel) -> tuple[object, ...]:
    """The same for readings that differ only in what they call things."""
    sums = np.nansum(panel.scores, axis=(0, 2)).round(6)
    return panel.counts, () if panel.rules.has_levels else tuple(np.sort(sums))


def sentence(panel: Panel) -> str:
    """A reading in plain words, by which an analyst knows their own study."""
    counts = panel.counts
    people, products = counted(counts.assessors, "assessor"), counted(counts.products, "product")
    asked = counted(width := len(panel.attributes), "attribute")
    people = "Unnamed assessors" if panel.unnamed else people
    said = {
        "profile": f"{people} scored {products} on {asked}",
        "mixed": f"{counted(counts.assessors, 'block')} of scores or categories for {products}",
        "cata": f"{people} ticked {counted(width, 'term')} for {products}",
        "liking": f"{people} said how much they liked {products}",
        "sorting": f"{people} sorted {products} into groups",
        "napping": f"{people} laid out {products} on a sheet",
        "ranking": f"{people} ranked {products}",
        "discrimination": f"{people} tried to tell samples apart{_pairs(panel)}",
        "temporal": f"{people} followed {asked} of {products} over time",
        "distances": f"The distances between {products}",
        "covariances": f"The similarities between {products}",
        "table": f"One table of {products} and {asked}, with no assessors",
        "categorical": f"{counts.products:,} people answered {counted(width, 'question')}",
    }[panel.kind]
    again = counts.replicates > 1 and not (panel.unnamed or panel.rules.trials)
    return said + (", twice" if counts.replicates == 2 else f", {counts.replicates} times") * again


def _pairs(panel: Panel) -> str:
    first, *others = panel.products
    return f", in {len(others) + 1} pairs" if others else f" ({first})" * (" " in first)
