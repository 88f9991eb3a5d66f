"""Grids -> one plan: choose the sheet that holds the panel, or join those that share it."""

from dataclasses import dataclass, replace

from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel.kinds import SINGLE_TABLE, SQUARE
from analysis.reading import words
from analysis.reading.flags import SWAPS, ReadingFlags
from analysis.reading.formats.grid import Grid
from analysis.reading.layouts import recognise
from analysis.reading.layouts.plan import Block, Plan, texts
from analysis.reading.tidy.headers import headed
from analysis.reading.tidy.parts import split
from analysis.reading.tidy.table import NO_TABLE, Table
from analysis.reading.tidy.trimming import trimmed

ALONE = "Panel"  # the assessor of a table that names none
DEFAULT_NAMES = [
    (word,) for word in ("sheet", "feuil", "tabelle", "hoja", "foglio", "planilha", "blad")
]


@dataclass(frozen=True, eq=False)
class Selection:
    """The tables to read, each with its owner, which is empty if there is just one."""

    parts: list[tuple[str, Table]]
    grids: list[Grid]
    notes: tuple[Note, ...] = ()


def find_sheet(grids: list[Grid], name: str) -> Grid:
    for match in (str, words.folded):
        for grid in grids:
            if grid.name and match(grid.name) == match(name):
                return grid
    names = [grid.name for grid in grids if grid.name]
    hint = f"The sheets are {listing(names, 20)}." if names else "A text file has no sheets."
    raise PanelError(f'There is no sheet "{name}". {hint}')


def tables_of(grid: Grid, flags: ReadingFlags) -> list[tuple[str, Table]]:
    table = headed(grid, flags)
    parts = split(table)
    if len(parts) > 1 and not table.title:  # what stood above the first block was not its owner
        parts[0] = (
            parts[0][0],
            replace(parts[0][1], notes=table.notes if table.over is None else ()),
        )
    return [(owner, trimmed(part, flags)) for owner, part in parts]


def select(grids: list[Grid], flags: ReadingFlags) -> Selection:
    """Prefer the largest panel on visible sheets, together with the sheets that look like it."""
    if flags.sheet is not None:
        grids = [find_sheet(grids, flags.sheet)]
    taken = (flags.products_sheet, flags.liking_sheet) if grids[1:] else ()
    filled = [grid for grid in grids if grid.height and grid.name not in taken]
    candidates = [grid for grid in filled if not grid.hidden] or filled
    if len(candidates) == 1:
        return Selection(tables_of(candidates[0], flags), candidates, _hidden(candidates, filled))
    families: list[Selection] = []
    errors = []
    for grid in candidates:
        try:
            parts = tables_of(grid, flags)
        except PanelError as error:
            errors.append(PanelError(f"{grid.name}: {error}"))
            continue
        kin = next((f for f in families if _alike(f.parts[0][1], parts[0][1])), None)
        if kin and "total" not in map(words.meaning, (grid.name, kin.grids[0].name)):
            kin.parts.extend(parts)
            kin.grids.append(grid)
        else:
            families.append(Selection(parts, [grid]))
    if not families:
        raise errors[0] if errors else PanelError(NO_TABLE)
    best = max(families, key=lambda family: _merit(family, flags))
    others = [grid.name for grid in candidates if grid not in best.grids]
    note = Note(
        f"Sheets read: {listing(grid.name for grid in best.grids)}. Not read: {listing(others)}.",
        "If the study is on another sheet, choose that sheet.",
    )
    return replace(best, notes=(note,) if others else _hidden(best.grids, filled))


def plan_of(selection: Selection, flags: ReadingFlags) -> Plan:
    """One plan for all the tables. Those with the same headers get the same roles."""
    several = len(selection.parts) > 1
    first = selection.parts[0][1]
    plans = [recognise(first, flags, owned=several)]
    keys = {name: role for name, role in plans[0].roles.items() if role != "product-replicate"}
    uses = {name: use for name, use in plans[0].uses.items() if first.find(name) is not None}
    for _, table in selection.parts[1:]:
        same = table.names == first.names and plans[0].orientation is None
        fixed = replace(flags, roles={**keys, **uses, **flags.roles} if same else flags.roles)
        fixed = replace(fixed, kind=plans[0].kind, orientation=plans[0].orientation)
        plans.append(recognise(table, fixed, owned=True))
    owners = [owner or table.body.name for owner, table in selection.parts]
    owners = [o if several else selection.parts[0][0] or ALONE for o in owners]
    blocks = [
        _owned(block, owner, table, plan, selection)
        for owner, (_, table), plan in zip(owners, selection.parts, plans, strict=True)
        for block in plan.blocks
    ]
    said, asked = _joining(selection, plans, owners) if several else ((), ())
    swap = flags.swap
    if several and words.are_descriptors(owners) and not swap:
        swap = "assessor-attribute" if plans[0].anonymous else "product-attribute"
        fact = f"Each sheet or block was read as one attribute: {listing(owners, 3)}."
        said, asked = (Note(fact),), ()
    if swap:
        first_role, second_role = swap.split("-")
        pairs = (
            {first_role: getattr(b, second_role), second_role: getattr(b, first_role)}
            for b in blocks
        )
        blocks = [replace(block, **labels) for block, labels in zip(blocks, pairs, strict=True)]
    if flags.swap:
        said, asked = (Note(f"As asked, {SWAPS[flags.swap].lower()} were exchanged."),), ()
    grid_notes = (note for grid in selection.grids for note in grid.notes)
    notes = (*selection.notes, *grid_notes, *said, *(note for plan in plans for note in plan.notes))
    return replace(
        plans[0],
        blocks=tuple(blocks),
        uses={name: use for plan in plans for name, use in plan.uses.items()},
        notes=tuple(dict.fromkeys(notes)),
        questions=(*plans[0].questions, *asked),
    )


def _hidden(read: list[Grid], filled: list[Grid]) -> tuple[Note, ...]:
    if read[0].hidden:
        return (Note(f"Read the hidden sheet {read[0].name}."),)
    hidden = [grid.name for grid in filled if grid.hidden]
    return (Note(f"Hidden sheets were not read: {listing(hidden, 3)}."),) if hidden else ()


def _alike(first: Table, second: Table) -> bool:
    """Mostly the same headers; or the same products, on sheets whose names form a series."""
    if len({"assessor" in map(words.meaning, table.header) for table in (first, second)}) > 1:
        return False
    ours, theirs = ({words.folded(h) for h in table.header[1:]} for table in (first, second))
    if len(ours & theirs) >= 0.6 * max(len(ours), len(theirs)):
        return True
    products = [set(map(words.folded, table.body.text[:500, 0])) for table in (first, second)]
    names = [first.body.name, second.body.name]
    series = words.stem(names) is not None and words.tokens(names[0]) not in DEFAULT_NAMES
    shared = (
        len(ours & theirs) >= 0.25 * min(len(ours), len(theirs))
        and len(products[0]) == first.body.height
    )
    return products[0] == products[1] and (series or shared)


def _merit(family: Selection, flags: ReadingFlags) -> tuple[bool, bool, bool, int]:
    size = sum(table.body.text.size for _, table in family.parts)
    named = all(family.parts[0][1].find(name) is not None for name in flags.roles)
    try:
        plan = plan_of(family, flags)
    except PanelError:
        return named, False, size > 200, size
    return named, plan.kind not in SINGLE_TABLE, True, size


def _owned(block: Block, owner: str, table: Table, plan: Plan, selection: Selection) -> Block:
    """The sheet or block supplies whichever label its table lacks; failing that, the replicate."""
    if plan.kind in SINGLE_TABLE:
        return replace(block, assessor=texts(ALONE), replicate=block.replicate + owner)
    if plan.anonymous:
        sessions = len(selection.grids) > 1 and owner != table.body.name
        replicate = block.replicate + table.body.name if sessions else block.replicate
        return replace(block, assessor=texts(owner), replicate=replicate)
    if len(selection.parts) == 1:
        return block
    if not block.product.any() and block is plan.blocks[0]:
        return replace(block, product=texts(owner))
    return replace(block, replicate=block.replicate + owner)


def _joining(
    selection: Selection, plans: list[Plan], owners: list[str]
) -> tuple[tuple[Note, ...], tuple[Note, ...]]:
    """A note on how several tables were joined, or a question."""
    unit = "block" if selection.parts[0][0] else "sheet or file"
    names, first = listing(dict.fromkeys(owners), 3), plans[0].blocks[0]
    if plans[0].kind in SINGLE_TABLE:
        return (Note(f"The rows of each {unit} were put together: {names}."),), ()
    if plans[0].anonymous or not first.product.any():
        noun = "assessor" if plans[0].anonymous else "product"
        guess = f"Each {unit} was read as one {noun}: {names}."
        # A panel seldom has fewer assessors than products, and nothing else says which these are.
        named = unit != "block" and words.meaning(selection.parts[0][1].header[0]) is not None
        fewer = len(set(owners)) < first.cells.height and words.stem(owners) is None
        if fewer and not named and noun == "assessor" and plans[0].kind not in SQUARE:
            return (), (Note(guess, "If they are the products, exchange assessors and products."),)
        return (Note(guess),), ()
    second = plans[1].blocks[0]
    if not set(first.assessor.ravel()) & set(second.assessor.ravel()) or not set(
        first.product.ravel()
    ) & set(second.product.ravel()):
        return (Note(f"The rows of each {unit} were put together: {names}."),), ()
    guess = f"Each {unit} was read as one session of the same assessors: {names}."
    if "replicate" in (words.series_meaning(owners), *map(words.meaning, owners[:1])):
        return (Note(guess),), ()
    remedy = "If they are different people or copies, read one at a time or change the codes."
    return (), (Note(guess, remedy),)
