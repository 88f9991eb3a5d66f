"""Grids and flags -> a reading: the panel or the reason that there is none, and a preview."""

from dataclasses import dataclass, field, replace

import numpy as np

from analysis.errors import PanelError
from analysis.notes import Note, Reader, Weight, listing
from analysis.panel import Panel
from analysis.reading import words
from analysis.reading.assembly.assemble import assemble
from analysis.reading.assembly.cells import gather
from analysis.reading.assembly.extras import extras_of, with_liking, with_product_facts
from analysis.reading.assembly.summaries import without_summaries
from analysis.reading.assembly.values import doubts, read_values
from analysis.reading.assembly.verdict import judge
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.preview import Position, Preview, column_roles, preview, problem_places
from analysis.reading.sheets import find_sheet, plan_of, select
from analysis.reading.tidy.headers import headed
from analysis.reading.tidy.table import Table
from analysis.reading.tidy.trimming import trimmed

SET_ASIDE = {
    "order": "the serving order",
    "liking": "liking",
    "group": "the products' group",
    "description": "not scores",
    "ignore": "ignored or empty",
}


@dataclass(frozen=True, eq=False)
class Reading:
    """Everything that the check screen shows. Exactly one of `panel` and `error` is set."""

    panel: Panel | None
    error: str | None
    questions: tuple[Note, ...]
    sheets: tuple[str, ...]
    sheet: str
    orientation: str | None
    preview: Preview | None

    def result(self) -> Panel:
        if self.panel is None:
            raise PanelError(self.error)
        return self.panel


@dataclass
class _Findings:
    """What has been learnt so far, which a failure further on should not lose."""

    grid: Grid | None
    tables: list[Table] = field(default_factory=list)
    roles: dict[int, str] = field(default_factory=dict)
    problems: dict[Position, str] = field(default_factory=dict)
    questions: tuple[Note, ...] = ()
    orientation: str | None = None


def interpret(
    grids: list[Grid],
    flags: ReadingFlags,
    *,
    products: list[Grid] | None = None,
    liking: list[Grid] | None = None,
) -> Reading:
    """`products` and `liking` are the sheets of further files; `flags` may name one of each."""
    filled = sorted((grid for grid in grids if grid.height), key=lambda grid: grid.hidden)
    found = _Findings(
        next((grid for grid in filled if grid.name == flags.sheet or not flags.sheet), None)
    )
    panel, error = None, None
    try:
        panel = _panel(grids, flags, found)
        if products or flags.products_sheet:
            panel = _with_facts(panel, products or grids, flags.products_sheet)
        if liking or flags.liking_sheet:
            panel = _with_liking(panel, liking or grids, flags.liking_sheet)
        panel = _grouped(panel, flags, found.tables[0])
    except PanelError as refusal:
        panel, error = None, str(refusal)
    shown = preview(found.grid, found.tables, found.roles, found.problems) if found.grid else None
    sheets = tuple(grid.name for grid in filled if grid.name)
    sheet = found.grid.name if found.grid else ""
    return Reading(panel, error, found.questions, sheets, sheet, found.orientation, shown)


def _panel(grids: list[Grid], flags: ReadingFlags, found: _Findings) -> Panel:
    selection = select(grids, flags)
    found.grid = selection.grids[0]
    found.tables = [table for _, table in selection.parts if table.body.name == found.grid.name]
    first = found.tables[0]
    for name, role in flags.roles.items():
        if role != "group" and all(table.find(name) is None for _, table in selection.parts):
            raise PanelError(
                f'There is no column "{name}". The columns are {listing(first.names, 15)}.'
            )
    plan = plan_of(selection, flags)
    found.roles, found.orientation = column_roles(first, plan, dict(plan.uses)), plan.orientation
    cells, merges = gather(plan.blocks)
    verdict = judge(cells, plan)
    uses = dict(zip(cells.attribute.names, verdict.uses, strict=True))
    found.roles = column_roles(first, plan, uses)
    found.questions = (*plan.questions, *verdict.questions)
    scores = cells.take((np.array(verdict.uses) == "score")[cells.attribute.codes])
    values = read_values(scores, verdict.kind, flags.gaps)
    warnings, doubted = doubts(scores, values.numbers, verdict.kind)
    found.questions += tuple(doubted)
    found.problems = problem_places(scores, values.problems, found.grid.name)
    panel = assemble(scores, values, verdict.kind)
    aside = {name: use for name, use in {**plan.roles, **uses}.items() if use in SET_ASIDE}
    asked = (replace(question, weight=Weight.QUESTION) for question in found.questions)
    remarks = (
        *asked,
        *plan.notes,
        *merges,
        *_aside_notes(aside, verdict.kind),
        *panel.remarks,
        *warnings,
        *_ideal_notes(panel),
    )
    panel = replace(
        panel,
        remarks=remarks,
        ignored=tuple(name for name in aside if aside[name] != "liking"),
        extras=extras_of(cells, verdict.uses),
    )
    return _with_gap_rule(without_summaries(panel.pruned()), flags.gaps)


def _aside_notes(aside: dict[str, str], kind: str) -> list[Note]:
    groups = [
        f"{listing(names, 14)} ({reason})"
        for use, reason in SET_ASIDE.items()
        if (names := [name for name in aside if aside[name] == use])
    ]
    notes = [Note(f"Kept out of the product map: {'; '.join(groups)}.")] if groups else []
    if kind == "napping" and aside.get("S") == "description":
        advice = "To analyse the S columns instead, set the kind to sorting."
        notes.append(Note(advice, reader=Reader.ANALYST))
    return notes


def _ideal_notes(panel: Panel) -> list[Note]:
    ideal = [p for p in panel.products if {"ideal", "ideale", "ideaal"} & set(words.tokens(p))]
    note = Note(
        f"{listing(ideal)} seems to be an ideal that nobody tasted. It is analysed like the other "
        "products.",
        "leave it out to map only the real ones.",
    )
    return [note] if ideal else []


def _with_gap_rule(panel: Panel, rule: str) -> Panel:
    gaps = np.isnan(panel.given)
    if not rule.startswith("drop-") or not gaps.any():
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


def _with_facts(panel: Panel, grids: list[Grid], sheet: str | None) -> Panel:
    usable = (
        [find_sheet(grids, sheet)] if sheet else [g for g in grids if g.height and not g.hidden]
    )
    if not usable:
        raise PanelError("The file of product facts is empty.")
    wanted = {words.folded(product) for product in panel.products}
    grid = max(
        usable, key=lambda g: len(wanted & set(map(words.folded, g.text[:2000, :20].ravel())))
    )
    return with_product_facts(panel, trimmed(headed(grid, ReadingFlags()), ReadingFlags()))


def _with_liking(panel: Panel, grids: list[Grid], sheet: str | None) -> Panel:
    """Of the two ways round, take the one in which the study's products are the products."""
    wanted = {words.folded(product) for product in panel.products}
    readings = [
        interpret(grids, ReadingFlags("liking", sheet, orientation=way))
        for way in (None, "rows", "columns")
    ]
    panels = [reading.panel for reading in readings if reading.panel]
    if not panels:
        raise PanelError(f"In the liking scores: {readings[0].error}")
    return with_liking(
        panel, max(panels, key=lambda p: len(wanted & set(map(words.folded, p.products))))
    )


def _grouped(panel: Panel, flags: ReadingFlags, table: Table) -> Panel:
    wanted = [name for name, role in flags.roles.items() if role == "group"]
    if not wanted:
        return panel
    facts = [] if panel.extras.products is None else list(panel.extras.products.columns)
    for name in facts:
        if words.folded(name) == words.folded(wanted[0]):
            return replace(panel, extras=replace(panel.extras, group=name))
    if table.find(wanted[0]) is not None:
        raise PanelError(f"{wanted[0]} cannot group the products: it varies within a product.")
    others = listing([*facts, *table.names], 15)
    raise PanelError(f'There is no column "{wanted[0]}". The columns are {others}.')
