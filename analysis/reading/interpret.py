"""Grids and flags -> a reading: the panel or the reason that there is none, and its rivals."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from analysis.errors import PanelError
from analysis.notes import Note, Reader, Topic, Weight, listing
from analysis.panel import Counts, Panel
from analysis.panel.model import FEWEST_PEOPLE, too_few
from analysis.reading.additions import grouped, with_facts_from, with_liking_from
from analysis.reading.filters import Stack, described, of_matching_facts, stacked
from analysis.reading.flags import Change, ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.formats.hidden import shown
from analysis.reading.plan import Doubt
from analysis.reading.preview import Preview, column_roles, first_rows, preview, problem_places
from analysis.reading.rivals import CLOSE, POSSIBLE, WEAK, Attempt, attempts, sentence, substance
from analysis.reading.tidy.headers import headed

MOST_RIVALS = 3


@dataclass(frozen=True, eq=False)
class Rival:
    """A way to read the file, as the analyst is shown it."""

    flags: ReadingFlags
    counts: Counts
    sentence: str
    rows: list[list[str]]  # the headers, and a few rows as they are read
    usable: bool  # by some analysis


@dataclass(frozen=True, eq=False)
class Reading:
    """Everything that the check screen shows. Exactly one of `panel` and `error` is set."""

    panel: Panel | None
    error: str | None = None
    questions: tuple[Note, ...] = ()
    own: Rival | None = None
    rivals: tuple[Rival, ...] = ()
    stack: Stack | None = None
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    orientation: str | None = None
    preview: Preview | None = None
    signature: str = ""  # the same for files with the same headers
    choices: frozenset[str] = field(default_factory=frozenset)  # flags that only some files need

    @property
    def sure(self) -> bool:
        return self.panel is not None and not self.questions

    def result(self) -> Panel:
        if self.panel is None:
            raise PanelError(self.error)
        return self.panel


def interpret(
    grids: list[Grid],
    flags: ReadingFlags,
    *,
    products: list[Grid] | None = None,
    liking: list[Grid] | None = None,
) -> Reading:
    """`products` and `liking` are the sheets of further files; `flags` may name one of each."""
    filled = sorted((grid for grid in grids if grid.height), key=lambda grid: grid.hidden)
    needed = {
        "hidden": any(g.hidden_rows or g.hidden_columns for g in grids),
        "encoding": any(g.encoding for g in grids),
    }
    reading = Reading(
        None,
        sheets=tuple(grid.name for grid in filled if grid.name),
        signature=_signature(filled),
        choices=frozenset(name for name in needed if needed[name]),
    )
    grids = [shown(grid, skip=flags.hidden == "skip") for grid in grids]
    try:
        best, *others = attempts(grids, flags, within=CLOSE)
        reading = _looked_at(reading, best)
        panel = _completed(best, flags)
        _check_base(panel, grids, flags)
        if products or flags.products_sheet:
            panel = with_facts_from(panel, products or grids, flags.products_sheet)
        if liking or flags.liking_sheet:
            panel = with_liking_from(panel, liking or grids, flags.liking_sheet)
        panel = grouped(panel, flags, best.selection.parts[0][1])
        return _weighed(reading, panel, best, others, grids, flags)
    except PanelError as refusal:
        cause = next((grid.unstored for grid in grids if grid.unstored), str(refusal))
        grid = next((own for own in filled if own.name == flags.sheet or not flags.sheet), None)
        if grid and not reading.preview:
            reading = replace(reading, sheet=grid.name, preview=preview(grid, [], {}, {}))
        return replace(reading, error=cause)


def _signature(grids: list[Grid]) -> str:
    heads = set()
    for grid in (own for own in grids[:20] if not own.hidden):
        with suppress(PanelError):
            heads.add(tuple(headed(grid.take(slice(500)), ReadingFlags()).header))
    return hashlib.sha256(repr(sorted(heads)).encode()).hexdigest()[:24] if heads else ""


def _looked_at(reading: Reading, best: Attempt) -> Reading:
    grid, built = best.selection.grids[0], best.built
    tables = [table for _, table in best.selection.parts if table.body.name == grid.name]
    roles = column_roles(tables[0], best.plan, dict(built.uses if built else best.plan.uses))
    problems = problem_places(built.scores, dict(built.problems), grid.name) if built else {}
    corner = preview(grid, tables, roles, problems)
    return replace(reading, sheet=grid.name, orientation=best.plan.orientation, preview=corner)


def _completed(attempt: Attempt, flags: ReadingFlags) -> Panel:
    """The attempt's panel, if everything that the flags name is in it."""
    tables = [table for _, table in attempt.selection.parts]

    def is_column(name: str) -> bool:
        return any(table.find(name) is not None for table in tables)

    known = {*map(str.casefold, attempt.built.uses if attempt.built else ())}
    for name, role in flags.roles.items():
        if role != "group" and not is_column(name) and name.casefold() not in known:
            raise PanelError(
                f'There is no column "{name}". The columns are {listing(tables[0].names, 15)}.'
            )
    if not attempt.built:
        raise PanelError(attempt.error)
    facts = {name: own for name, own in flags.where.items() if not is_column(name)}
    return of_matching_facts(attempt.built.panel, facts)


def _check_base(panel: Panel, grids: list[Grid], flags: ReadingFlags) -> None:
    """A filter must leave enough people, unless it asks for them by name."""
    left = 1 if panel.unnamed else len(panel.assessors)
    if not flags.where or left >= FEWEST_PEOPLE:
        return
    whole = attempts(grids, replace(flags, where={}), within=0)[0]
    keys = {name.casefold() for name, role in whole.plan.keys.items() if role == "assessor"}
    if not whole.built or whole.built.panel.unnamed or keys & {*map(str.casefold, flags.where)}:
        return
    if len(whole.built.panel.assessors) > left:
        raise too_few(left, described(flags.where))


def _weighed(
    reading: Reading,
    panel: Panel,
    best: Attempt,
    others: list[Attempt],
    grids: list[Grid],
    flags: ReadingFlags,
) -> Reading:
    """With a question for every doubt, and the readings that would answer them otherwise."""
    assert best.built
    (_, table), *more = best.selection.parts
    stack = None if more else stacked(table, best.plan, flags)
    changes: list[Change] = [{"where": {stack.column: [t]}} for t in stack.tests] if stack else []
    found = [*best.built.doubts, *([Doubt(stack.question, changes[0])] if stack else [])]
    # Choosing a layout answers the doubts about it, but not those about the values in it.
    doubts = [d for d in found if not flags.accepted and (d.instead or not flags.layout)]
    panel = replace(panel, remarks=(*(d.note for d in found if d not in doubts), *panel.remarks))
    reading = replace(reading, panel=panel, own=_rival(flags, panel, best.change), stack=stack)
    if flags.accepted:
        return reading
    notes = [doubt.note for doubt in doubts]
    close = [own for own in others if own.rivals(best) and not flags.layout]
    weak = best.merit < WEAK and not flags.layout
    changes += [doubt.instead for doubt in doubts if doubt.instead]
    changes += [other.change for other in close]
    rivals = tuple(_rivals(grids, flags, panel, changes)) if doubts or close or weak else ()
    if close and rivals:
        said = "; or ".join(rival.sentence[:1].lower() + rival.sentence[1:] for rival in rivals)
        notes.append(_read_as(panel, f"It could also be: {said}."))
    elif weak and not doubts:
        notes.append(_read_as(panel, "Little in the file confirms that."))
    asked = (replace(note, weight=Weight.QUESTION) for note in notes)
    panel = replace(panel, remarks=(*asked, *panel.remarks))
    return replace(reading, panel=panel, questions=tuple(notes), rivals=rivals)


def _read_as(panel: Panel, doubt: str) -> Note:
    return Note(f"Read as: {sentence(panel)}. {doubt}", reader=Reader.ANALYST, topic=Topic.RIVALS)


def _rivals(
    grids: list[Grid], flags: ReadingFlags, panel: Panel, changes: list[Change]
) -> Iterator[Rival]:
    """Each is read again by its own flags, so that it is just what the analyst would get."""

    def every_change() -> Iterator[Change]:
        yield from changes
        if not flags.layout:
            found = attempts(grids, flags, within=POSSIBLE)[1:]
            places = [(own.change.get("sheet"), own.change.get("header_row")) for own in found]
            firsts = [own for at, own in enumerate(found) if places[at] not in places[:at]]
            yield from (own.change for own in (*firsts, *found))

    seen, tried = {substance(panel): sentence(panel)}, []
    for change in every_change():
        if len(seen) > MOST_RIVALS:
            return
        if (own := flags.changed(change)) in tried:
            continue
        tried.append(own)
        with suppress(PanelError):
            other = _completed(attempts(grids, own, within=0)[0], own)
            if substance(other) not in seen:
                twin = sentence(other) in seen.values()
                seen[substance(other)] = sentence(other)
                yield _rival(own, other, change, twin=twin)


def _rival(flags: ReadingFlags, panel: Panel, change: Change, *, twin: bool = False) -> Rival:
    """Its sentence says what sets it apart from a `twin`, a reading of the same size."""
    more = [f"{name} = {own[0]}" for name, own in change.get("where", {}).items()]
    more += [f"sheet {change['sheet']}"] if "sheet" in change else []
    more += ["absent scores estimated"] * (change.get("gaps") == "estimate")
    more += ["0 is a score"] * ("scales" in change)
    if twin and not more:
        more = [f"the products being {listing(panel.products, 3)}"]
    told = sentence(panel) + f" ({', '.join(more)})" * bool(more)
    return Rival(flags, panel.counts, told, first_rows(panel), not panel.obstacle)
