"""Plan -> panel, with what was found on the way. Every layout ends here, and is checked alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from analysis.core.arrays import Ints
from analysis.errors import PanelError
from analysis.notes import Note, Reader, Topic, listing
from analysis.panel import Panel
from analysis.panel.kinds import KINDS, SINGLE_TABLE, SQUARE
from analysis.panel.kinds.discrimination import PROTOCOL
from analysis.panel.model import ALONE
from analysis.panel.questions import TYPES
from analysis.reading.assembly.assemble import assemble
from analysis.reading.assembly.categories import categories_of, category_blocks, with_levels
from analysis.reading.assembly.cells import Cells, a_person_a_row, gather
from analysis.reading.assembly.course import timed
from analysis.reading.assembly.extras import extras_of, with_factors
from analysis.reading.assembly.plausibility import doubts_about, ranks_as_liking, wider_scales
from analysis.reading.assembly.questions import asked
from analysis.reading.assembly.summaries import without_summaries
from analysis.reading.assembly.values import only_ticked, read_values
from analysis.reading.flags import ReadingFlags
from analysis.reading.language import headers, words
from analysis.reading.plan import Doubt, Plan, TimedBlock

SET_ASIDE = {
    **{name: title.lower() for name, title in TYPES.items()},
    "order": "the serving order",
    "description": "not scores",
    "ignore": "ignored or empty",
}
OWN_FACT = "discrimination", PROTOCOL  # which is used, and so not set aside
UNNAMED = Note(
    "No column says who gave each row, so the rows of a product count as separate answers. That "
    "gives the products' means and their differences, but rules out agreement, each assessor's "
    "performance and segments.",
    "If a column does name the assessors, give it that role.",
)
ABSENT = Note(
    "Many scores are absent and none is 0, so an absent one was read as 0: it does not apply.",
    "If they were forgotten, estimate them instead.",
)


@dataclass(frozen=True, eq=False)
class Built:
    panel: Panel  # without the doubts among its notes
    uses: Mapping[str, str]  # "score", a type or a role, by attribute
    scores: Cells
    problems: Mapping[str, Ints]  # among those
    doubts: tuple[Doubt, ...]


def build(plan: Plan, flags: ReadingFlags) -> Built:
    cells, merges = gather(plan.blocks)
    plan = replace(plan, notes=(*plan.notes, *merges))
    if mixed := _with_categories(cells, plan, flags):
        return mixed
    if flags.kind == "mixed":
        raise PanelError(
            "No assessor's block consists of categories. If their levels are numbers, give those "
            'columns the role "group"; or choose another kind.'
        )
    return _of_one_kind(cells, plan, flags)


def _with_categories(cells: Cells, plan: Plan, flags: ReadingFlags) -> Built | None:
    """The scores are read as if they stood alone, and the blocks of categories then join them."""
    if not (blocks := category_blocks(cells, plan, flags)):
        return None
    sorts, rest = categories_of(cells.take(blocks.cells)), cells.take(blocks.rest)
    if blocks.beside_scores:
        built = _of_one_kind(rest, plan, replace(flags, kind=None))
        if built.panel.kind not in ("profile", "cata"):
            return None
    else:
        built = _without_scores(sorts, rest, plan)
    dropping = (flags.gaps or "").startswith("drop-")
    panel = with_levels(built.panel, sorts, cells.assessor.names, gaps=dropping)
    panel = replace(panel, of_blocks=plan.measured)
    uses = {**built.uses, **dict.fromkeys(sorts.attributes, "score")}
    return replace(built, panel=_with_gap_rule(panel, flags.gaps), uses=uses)


def _without_scores(sorts: Panel, rest: Cells, plan: Plan) -> Built:
    uses = dict.fromkeys(rest.attribute.names, "ignore")
    none = np.zeros(0, dtype=int), np.zeros(1, dtype=int), np.zeros((1, len(sorts.products), 0))
    remarks = *plan.notes, *_aside_notes(uses, "mixed")
    panel = Panel("mixed", sorts.products, (), (), *none, ignored=tuple(uses), remarks=remarks)
    return Built(panel, uses, rest, {}, plan.doubts)


def _of_one_kind(cells: Cells, plan: Plan, flags: ReadingFlags) -> Built:
    measured = plan.measured and not flags.kind
    found = asked(cells, plan, replace(flags, kind="table") if measured else flags)
    cells, main = found.cells, found.verdict.scores
    kind = "profile" if measured else found.verdict.kind
    in_scores = np.isin(cells.attribute.names, main)[cells.attribute.codes]
    scores = cells.take(in_scores)
    unnamed = scores.assessor.names == [ALONE] and kind not in (*SINGLE_TABLE, *SQUARE)
    if unnamed:  # a person a row; but not in a profile, whose map would be mostly estimates
        cells = a_person_a_row(cells)
        scores = cells.take(in_scores) if kind == "liking" else scores
    scaled = found.verdict.kind == "profile"
    rata = not flags.gaps and not plan.only_ticked and scaled and only_ticked(scores)
    zeros = flags.gaps == "zero" or plan.only_ticked or rata
    values = read_values(scores, found.verdict.kind, "zero" if zeros else flags.gaps)
    course = None
    if isinstance(plan.blocks[0], TimedBlock):
        course, seconds, said = timed(scores, plan)
        values = replace(values, numbers=seconds, notes=(*said, *values.notes))
    panel = assemble(scores, values, kind, zeros=zeros, unnamed=unnamed)
    uses = found.uses | dict.fromkeys(main, "score")
    aside = {name: role for name, role in plan.roles.items() if role == "ignore"}
    aside |= {name: use for name, use in uses.items() if use != "score"}
    aside = {name: use for name, use in aside.items() if (kind, name) != OWN_FACT}
    written = {q.name: q.type for q in found.questions if q.type == "comment"}  # even as the scores
    plain = rata and _is_plainly_rata(scores, plan)
    extras = extras_of(cells, uses | written, None if kind == "liking" else found.verdict.liking)
    panel = replace(
        panel,
        remarks=(
            *[UNNAMED] * (unnamed and kind != "discrimination"),
            *(*plan.notes, *found.notes, *_aside_notes(aside, kind)),
            *[Note("As asked, empty cells were read as 0.")] * (flags.gaps == "zero"),
            *[ABSENT] * plain,
            *(*panel.remarks, *_ideal_notes(panel)),
        ),
        ignored=tuple(name for name, use in aside.items() if use not in TYPES),
        extras=replace(extras, course=course),
        questions=tuple(
            replace(own, low=0.0, blank_is_zero=True)
            if zeros and own.name in main and own.scale
            else own
            for own in found.questions
        ),
        unnamed=unnamed,
    )
    panel = _with_gap_rule(
        without_summaries(with_factors(panel.pruned(), plan.factors)), flags.gaps
    )
    doubts = [*plan.doubts, *found.doubts, *doubts_about(panel, plan)]
    doubts += [Doubt(ABSENT, {"gaps": "estimate"})] * (rata and not plain)
    doubts = [own for own in doubts if not (flags.kind and "kind" in own.instead)]
    remarks = *_liking_base(panel, found.verdict.liking), *(wider_scales(panel) if scaled else ())
    if not any(low > high for low, high in map(flags.ends, flags.scales)):
        panel = replace(panel, remarks=(*ranks_as_liking(panel), *panel.remarks))
    return Built(panel.noting(*remarks), uses, scores, values.problems, tuple(doubts))


def _is_plainly_rata(scores: Cells, plan: Plan) -> bool:
    """Its headers say so, or more cells of a short scale are empty than anyone could forget."""
    wording = " ".join((*scores.attribute.names[:5], *list(plan.wording.values())[:1]))
    empty = scores.blank.mean() > 0.3 and np.nanmax(scores.numbers) <= 5
    return bool(empty or "rata" in words.tokens(wording))


def _aside_notes(aside: Mapping[str, str], kind: str) -> Iterator[Note]:
    groups = [
        f"{listing(names, 4 if use in TYPES else 14)} ({reason})"
        for use, reason in SET_ASIDE.items()
        if (names := [name for name in aside if aside[name] == use])
    ]
    if groups:
        of = "analysis" if KINDS[kind].one_is_enough else "product map"
        yield Note(f"Kept out of the {of}: {'; '.join(groups)}.", topic=Topic.BLOCK)
    if personal := [name for name in aside if aside[name] == "personal"]:
        fact = f"Not read, as they identify people: {listing(personal, 14)}."
        yield Note(fact, reader=Reader.ANALYST)
    if kind == "napping" and "S" in aside:
        advice = (
            "To analyse the S columns instead, set the kind to sorting; for both, choose the "
            "questions of sorted napping."
        )
        yield Note(advice, reader=Reader.ANALYST)


def _liking_base(panel: Panel, question: str | None) -> list[Note]:
    """Where each group of consumers had another scale, liking rests on a part of them."""
    liking, asked = panel.extras.liking, len(panel.assessors)
    if liking is None or panel.unnamed or liking.shape[1] > 0.9 * asked:
        return []
    fact = f"Only {liking.shape[1]:,} of the {asked:,} assessors answered {question}."
    return [Note(fact, topic=Topic.BLOCK)]


def _ideal_notes(panel: Panel) -> list[Note]:
    ideal = [product for product in panel.products if words.says(product, headers.IDEAL)]
    note = Note(
        f"{listing(ideal)} seems to be an ideal that nobody tasted. It is analysed like the other "
        "products.",
        "leave it out to map only the real ones.",
    )
    return [note] if ideal else []


def _with_gap_rule(panel: Panel, rule: str | None) -> Panel:
    if not rule or not rule.startswith("drop-") or not (gaps := np.isnan(panel.given)).any():
        return panel
    noun = rule.removeprefix("drop-")
    if noun == "assessors":
        names = [panel.assessors[owner] for owner in np.unique(panel.owners[np.any(gaps, axis=0)])]
    else:
        names = [panel.products[row] for row in np.flatnonzero(np.any(gaps, axis=1))]
    if len(getattr(panel, noun)) - len(names) < (1 if noun == "assessors" else 2):
        raise PanelError(f"Too few {noun} have no missing scores. Estimate those scores instead.")
    fewer = panel.without(**{noun: names}, reason="for their missing scores")
    return replace(fewer, missing=panel.missing)
