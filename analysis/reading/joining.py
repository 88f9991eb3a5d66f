"""One plan for several sheets or blocks, whose names supply what their tables lack."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel.kinds import SINGLE_TABLE, SQUARE
from analysis.panel.model import ALONE
from analysis.reading.columns.evidence import ONLY_ONE, Side, fit, nameless, side
from analysis.reading.flags import SWAPS, ReadingFlags
from analysis.reading.language import headers, words
from analysis.reading.layouts import proposals
from analysis.reading.plan import Block, Doubt, Plan, texts
from analysis.reading.sheets import Selection

DEFAULT_NAMES = headers.spaced("sheet feuil feuille tabelle hoja foglio planilha blad block 工作表")
MORE = "more"  # the owners only divide the rows or the questions among themselves
MOST_PLANS = 6


def first_plans(selection: Selection, flags: ReadingFlags) -> list[tuple[Plan, str]]:
    """Those of the first table, each with a role for the owners and the merit of both."""
    first = selection.parts[0][1]
    inner, _, wanted = (flags.layout or "").partition("+")
    if len(selection.parts) == 1:
        return [] if wanted else [(plan, "") for plan in proposals(first, flags)]
    owners = _side(selection)
    found = [
        (replace(plan, merit=plan.merit + merit), role)
        for plan in proposals(first, replace(flags, layout=inner or None), owned=True)
        for role, merit in _roles(plan, owners)
        if not flags.layout or role == wanted
    ]
    return sorted(found, key=lambda entry: -entry[0].merit)[:MOST_PLANS]


def _side(selection: Selection) -> Side:
    """Sheet1 and Sheet2 say no more than how many there are. "Sample: | Rye" says what Rye is."""
    above = [text for text in selection.parts[0][1].top.ravel() if text]
    labels = [label for label, text in pairwise(above) if text == selection.owners[0]]
    own = side(selection.owners, "".join(labels[:1]).strip(": "))
    return nameless(own.count) if own.stem and own.share(DEFAULT_NAMES) > 0.7 else own


def _roles(plan: Plan, owners: Side) -> Iterator[tuple[str, float]]:
    as_rounds = fit(owners, "replicate")
    if plan.kind in SINGLE_TABLE or not plan.lacks:
        yield MORE, 1 if plan.orientation is None else min(as_rounds + 1, 1)
    elif plan.lacks == "attribute":
        # That the cells look like groups is no evidence for their being scores.
        yield "attribute", fit(owners, "attribute") - 1 - 3 * (plan.kind == "sorting")
        yield MORE, min(as_rounds, ONLY_ONE)
    else:  # a ballot is one assessor's, unless something says otherwise
        yield plan.lacks, fit(owners, plan.lacks) + (plan.lacks == "assessor")
        if plan.lacks == "assessor" and plan.kind not in SQUARE:
            yield "replicate", as_rounds - 1


def whole_plan(selection: Selection, first: Plan, role: str, flags: ReadingFlags) -> Plan:
    """Every table read as the first is."""
    plans = [first, *_like_the_first(selection, first, flags)]
    repeated = role == MORE and _repeats(plans)
    given = "replicate" * repeated if role == MORE else role
    blocks = []
    for owner, (_, table), plan in zip(selection.owners, selection.parts, plans, strict=True):
        # Each of several sheets may hold a block for everyone.
        session = table.body.name * (len(selection.grids) > 1 and owner != table.body.name)
        for block in plan.blocks:
            answers = block is plan.blocks[0] or (block.assessor.any() and block.product.any())
            facts = not answers and plan.kind not in SQUARE
            if facts and given == "product" and not (block.assessor.any() or block.product.any()):
                block = replace(block, product=texts(owner))  # a fact about the whole table
            blocks.append(block if facts else _owned(block, owner, given, session))
    notes, doubts = _joining(selection, role, repeated=repeated)
    if flags.swap:
        one, other = flags.swap.split("-")
        blocks = [replace(b, **{one: getattr(b, other), other: getattr(b, one)}) for b in blocks]
        notes.append(Note(f"As asked, {SWAPS[flags.swap].lower()} were exchanged."))
    notes = [*selection.notes, *(note for grid in selection.grids for note in grid.notes), *notes]
    return replace(
        first,
        blocks=tuple(blocks),
        kind=None if role == "attribute" else first.kind,
        uses={name: use for plan in plans for name, use in plan.uses.items()},
        notes=_each_once([*notes, *(note for plan in plans for note in plan.notes)]),
        doubts=(*first.doubts, *doubts),
    )


def _each_once(notes: list[Note]) -> tuple[Note, ...]:
    """What was done alike to every table is said once, with all its places."""
    found: dict[str, Note] = {}
    for note in notes:
        earlier = found.get(str(note), note).places
        found[str(note)] = replace(note, places=tuple(dict.fromkeys((*earlier, *note.places))))
    return tuple(found.values())


def _like_the_first(selection: Selection, first: Plan, flags: ReadingFlags) -> Iterator[Plan]:
    head, owners = selection.parts[0][1], selection.owners
    uses = {name: use for name, use in first.uses.items() if head.find(name) is not None}
    places = {head.names.index(name): role for name, role in first.keys.items()}
    for owner, (_, table) in zip(owners[1:], selection.parts[1:], strict=True):
        names, shared = table.names, table.names[1:] == head.names[1:]
        keys = {names[at]: role for at, role in places.items() if at < len(names)}
        keys = dict(first.keys) if set(first.keys) <= set(names) else keys
        roles = {**keys, **(uses if shared else {}), **flags.roles}
        same = replace(flags, roles=roles, kind=first.kind or flags.kind, layout=first.layout)
        if not (found := proposals(table, same, owned=True)):
            raise PanelError(f"{owner} is not laid out as {owners[0]} is. Read one at a time.")
        yield found[0]


def _repeats(plans: list[Plan]) -> bool:
    """Whether the second table asks the same people the same about the same products."""

    def shared(role: str) -> float:
        first, second = (set(getattr(plan.blocks[0], role).ravel()) for plan in plans[:2])
        return len(first & second) / len(second)

    return shared("assessor") > 0 and shared("product") > 0 and shared("attribute") > 0.5


def _owned(block: Block, owner: str, role: str, session: str) -> Block:
    sides = {"assessor": block.assessor, "product": block.product, "attribute": block.attribute}
    if role in sides:
        sides[role] = texts(owner)
    if not sides["assessor"].any():
        sides["assessor"] = texts(owner if owner and not role else ALONE)
    if not sides["product"].any():
        sides["product"] = texts("Product")
    rounds = block.replicate + (owner if role == "replicate" else session * bool(role))
    who, what, asked = sides.values()
    return replace(block, assessor=who, product=what, attribute=asked, replicate=rounds)


def _joining(selection: Selection, role: str, *, repeated: bool) -> tuple[list[Note], list[Doubt]]:
    """A note on how several tables were joined, or a doubt."""
    unit, owners = "block" if selection.parts[0][0] else "sheet or file", selection.owners
    names = listing(dict.fromkeys(owners), 3)
    if role != MORE:
        return [Note(f"Each {unit} was read as one {role}: {names}.")] * bool(role), []
    if not repeated:
        return [Note(f"The rows of each {unit} were put together: {names}.")], []
    guess = f"Each {unit} was read as one session of the same assessors: {names}."
    if fit(side(owners), "replicate") > 0 or words.meaning(owners[0]) in ("replicate", "about"):
        return [Note(guess)], []
    remedy = "If they are different people or copies, read one at a time or change the codes."
    return [], [Doubt(Note(guess, remedy))]
