"""Each header has two halves, as in Sweet.J1 or "Tea A - Strength"; the rows are the third side."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from analysis.notes import Note, listing
from analysis.reading.columns.categories import are_categories, may_own
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.evidence import NAMED, Side, are_axes, fit, nameless, side
from analysis.reading.columns.halves import Division, Halves, divisions, two_rows
from analysis.reading.columns.options import Options
from analysis.reading.columns.rows import SIDES, Rows
from analysis.reading.language import words
from analysis.reading.language.wording import shortened
from analysis.reading.plan import Block, Doubt, Plan, texts

# The roles of the rows, of the half that owns a run of columns, and of the other half.
TURNS = (
    ("product", "assessor", "attribute"),
    ("assessor", "product", "attribute"),
    ("attribute", "assessor", "product"),
    ("attribute", "product", "assessor"),
    *((down, first, "replicate") for down in SIDES for first in SIDES if first != down),
)
MOST_PLANS = 5


@dataclass(frozen=True, eq=False)
class Turn:
    """One division of the headers, with a role for each side."""

    merit: float
    division: Division
    roles: tuple[str, str, str]
    served: tuple[Column, ...] = ()  # the columns that name each block's product, row by row
    measured: bool = False  # the owners are tables, and no people

    @property
    def name(self) -> str:
        down, *across = self.roles
        return f"joined-{down}s-by-{'-and-'.join(across[:: -1 if self.division.flipped else 1])}"


def joined_layouts(
    columns: Columns, rows: Rows, options: Options | None, *, owned: bool
) -> Iterator[Plan]:
    # "Comments" under each product are asked about it, and say nothing of the row.
    times = Counter(column.meaning for column in rows.described if not column.role)
    asked = [
        c for c in rows.described if c.meaning in ("comment", "product") and times[c.meaning] > 1
    ]
    sorting = _in_blocks_of_categories(columns, rows)
    among = sorted({*rows.columns, *asked, *sorting}, key=lambda column: column.at)
    distinct = {tuple(d.halves.items()): d for d in list(divisions(columns, among, options))[::-1]}
    mixed = bool(sorting) and any(column.scored and column not in sorting for column in among)
    turns = [
        turn
        for division in distinct.values()
        for own in _both_ways(replace(division, mixed=mixed and division.stacked))
        for turn in _turns(rows, own, options, covered_over=columns.table.over is not None)
        if owned or "product" in turn.roles
    ]
    turns = [_as_tables(turn, rows) for turn in turns]
    best = {turn.name: turn for turn in sorted(turns, key=lambda turn: turn.merit)}
    ranked = sorted(best.values(), key=lambda turn: -turn.merit)
    wanted = columns.flags.layout or columns.flags.orientation or owned
    for turn in ranked if wanted else ranked[:MOST_PLANS]:
        yield _plan(columns, rows, turn)


def _holds_categories(column: Column, header: str) -> bool:
    if not np.isnan(column.span[0]) and words.meaning(header) != "group":
        return False
    said = Counter(text.casefold() for text in column.labels if text)
    return not column.worded and are_categories(header, said)


def _in_blocks_of_categories(columns: Columns, rows: Rows) -> list[Column]:
    """Under a heading that has no scores, even "Region" is an answer and no fact about the row."""
    every = sorted((*rows.columns, *rows.described), key=lambda column: column.at)
    forced, found = columns.flags.kind == "mixed", []
    for upper in columns.table.above:
        blocks = defaultdict(list)
        for column, (owner, _) in two_rows(upper, every).items():
            blocks[owner].append(column)
        for owner, own in blocks.items():
            free = [c for c in own if c.header != owner and not c.role]
            free = [column for column in free if _holds_categories(column, column.header)]
            free += [column for column in own if forced and column.role == "group"]
            scored = any(column.scored and column not in free for column in own)
            found += free if may_own(owner) and owner != upper[0] and not scored else []
    return found


def _as_tables(turn: Turn, rows: Rows) -> Turn:
    """Beside a block of categories, headings such as "Look" and "Taste" name tables."""
    division, halves = turn.division, turn.division.halves
    if not division.mixed or division.flipped or turn.roles != TURNS[0]:
        return turn
    own_columns = len({second for _, second in halves.values()}) > 0.75 * len(halves)
    of_products = rows.keys and rows.repeats < 1.2 and rows.fit("product") > rows.fit("assessor")
    if not (own_columns and of_products):
        return turn
    as_people = fit(side((owner for owner, _ in halves.values()), division.corner), "assessor")
    return replace(turn, merit=turn.merit + max(NAMED - as_people, 0), measured=as_people < 1)


def _both_ways(division: Division) -> Iterator[tuple[Division, Side, Side]]:
    """With either half as the owner, and the labels of both."""
    for flipped in (False, True)[: 2 - division.nameless] if len(division.halves) > 1 else ():
        halves = {c: (b, a) if flipped else (a, b) for c, (a, b) in division.halves.items()}
        halves = halves if division.stacked else _crossed(halves)
        corners = ("", division.corner) if flipped else (division.corner, "")
        owners, seconds = (side((own[at] for own in halves.values()), corners[at]) for at in (0, 1))
        if owners.count > 1:
            yield replace(division, halves=halves, flipped=flipped), owners, seconds


def _crossed(halves: Halves) -> Halves:
    """Without the headers that fit the pattern by chance, and so share no half with the rest."""
    coded = words.stem(half for pair in halves.values() for half in pair if half[1:]) == "Q"
    halves = {c: pair for c, pair in halves.items() if all(pair) and not (coded and "Q" in pair)}
    firsts = Counter(first for first, _ in halves.values())
    most = max(firsts.values(), default=0)
    usual = {first for first in firsts if firsts[first] > max(most / 3, most > 1)}
    seconds = Counter(second for first, second in halves.values() if first in usual)
    return {
        c: (a, b)
        for c, (a, b) in halves.items()
        if a in usual or seconds[b] > 1 or _is_a_sorter(c, a, b, usual)
    }


def _is_a_sorter(column: Column, owner: str, asked: str, others: set[str]) -> bool:
    """As in Group.J3, beside the scores of J1 and J2."""
    numbered = owner[-1:].isdigit() and words.tokens(owner) in map(words.tokens, others)
    kin = numbered or (words.meaning(asked) == "group" and side(others).named_people)
    return kin and may_own(owner) and _holds_categories(column, asked)


def _asked_alike(halves: Halves) -> Halves:
    """Products are asked the same questions. An owner with others is a question about the row."""
    asked = defaultdict(set)
    for owner, second in halves.values():
        asked[owner].add(second)
    times = Counter(second for own in asked.values() for second in own)
    kin = {owner for owner, own in asked.items() if any(times[second] > 1 for second in own)}
    return {column: pair for column, pair in halves.items() if pair[0] in kin} or halves


def _turns(
    rows: Rows, way: tuple[Division, Side, Side], options: Options | None, *, covered_over: bool
) -> Iterator[Turn]:
    division, owners, seconds = way
    halves, alike = division.halves, _asked_alike(division.halves)
    if len(alike) < len(halves):
        sides = (side(pair[at] for pair in alike.values()) for at in (0, 1))
        fewer = replace(division, halves=alike), next(sides), next(sides)
        found = _turns(rows, fewer, options, covered_over=covered_over)
        yield from (turn for turn in found if turn.roles == SIDES)
    if (structure := _structure(rows, division, owners, seconds)) is None:
        return
    served = tuple(c for c in options.served if c in halves) if options else ()
    if len(served) == owners.count and len({halves[c][1] for c in served}) == 1 < seconds.count:
        asked = side(pair[1] for column, pair in halves.items() if column not in served)
        merit = structure + rows.fit("assessor") + 7 + max(fit(asked, "attribute"), 1)
        yield Turn(merit, division, SIDES, served)
    if division.nameless:  # names in a row above are better than none
        owners, structure = nameless(owners.count), structure + 0.5 - 2 * covered_over
    early, late = (seconds, owners) if division.flipped else (owners, seconds)
    if early.stem == "Q" and late.stem == "":  # in Q3_1, either number may be the product's
        owners, seconds, structure = nameless(owners.count), nameless(seconds.count), structure + 4
    numbered = owners.stem == "" and not owners.blinded and are_axes(seconds.labels)
    for roles in TURNS:
        down, first, second = roles
        if seconds.count > 1 or second == "attribute":
            merit = structure + rows.fit(down) + fit(owners, first) + fit(seconds, second)
            merit -= 2 * (second == "replicate") + 4 * (roles == SIDES and alike != halves)
            merit -= 4 * (first == "product" and 2 * len(halves) < owners.count * seconds.count)
            merit -= 3 * (first == "product" and seconds.count == 1) * owners.descriptors
            merit += 1.5 * (first == "assessor" and numbered)  # X1 and Y1 are a person's sheet
            yield Turn(merit - 9 * (division.nameless and first == "attribute"), division, roles)


def _structure(rows: Rows, division: Division, owners: Side, seconds: Side) -> float | None:
    """The evidence that the headers are a table of their own; None if they cannot be."""
    halves, pairs = division.halves, set(division.halves.values())
    scored = any(column.scored for column in halves)
    answers, every = ([c for c in own if c.scored or not scored] for own in (halves, rows.columns))
    shares = (
        len(own) / max(len(of), len(own)) for own, of in ((answers, every), (halves, rows.columns))
    )
    covered = (2 * next(shares) + next(shares)) / 3
    together = len(list(groupby(owner for owner, _ in halves.values()))) == owners.count
    merit = 3 * covered - 3 * (1 - len(pairs) / len(halves)) - _unread(rows, halves)
    if seconds.count == 1:  # "Drink 1: Rating", "Drink 2: Rating" is more than a series
        (name,) = seconds.labels
        asked = words.asks(name) or words.hinted(name, "value") or len(words.tokens(name)) > 2
        return merit + 2 if asked or words.meaning(name) in ("order", "group") else None
    filled = len(pairs) / (owners.count * seconds.count)
    if filled >= 0.8:
        return merit + min(np.log2(len(pairs)) - 0.5, 4) + 0.3 * together - 5 * (1 - filled)
    if (len(halves) < 1.5 * owners.count and not division.mixed) or covered < 0.6:
        return None
    # Each assessor may have attributes of their own, but then they stand together.
    shared = len(pairs) / seconds.count >= 1.3
    if together and (division.stacked or owners.stem is not None or owners.count > 3):
        return merit + division.stacked + shared
    return merit - 3 if shared else None


def _unread(rows: Rows, halves: Halves) -> float:
    """What it costs to leave out columns that plainly belong with those that are read."""
    rest = [column for column in rows.columns if column.scored and column not in halves]
    starts = {words.tokens(column.header)[:1] for column in halves}
    start = next(iter(starts)) if len(starts) == 1 else ()
    alike = len("".join(start)) > 1 and any(words.tokens(c.header)[:1] == start for c in rest)
    # Facts about people are whole numbers, and seldom outnumber their answers.
    return 1.5 * alike + 5 * (sum(not column.whole for column in rest) > len(halves))


def _plan(columns: Columns, rows: Rows, turn: Turn) -> Plan:
    halves, (down, first, second) = turn.division.halves, turn.roles
    kept = [column for column in halves if column not in turn.served]
    owners, wordy = ([halves[column][at] for column in kept] for at in (0, 1))
    if turn.division.nameless:
        owners = [f"{first.capitalize()} {number}" for number in owners]
    if second == "attribute":
        owners, wordy = _named(owners, wordy)
    seconds, wordy_owners, owners = shortened(wordy), owners, shortened(owners)
    sides = {"assessor": texts(""), "product": texts(""), "attribute": texts("Liking")}
    sides |= {"replicate": texts(""), down: rows.labels, first: texts(*owners)}
    sides |= {second: texts(*seconds)}
    sides["replicate"] = rows.replicates + sides["replicate"]
    blocks = [Block(columns.cells(kept), **sides)]
    if turn.served:
        blocks = list(_served(columns, rows, turn, dict(zip(kept, seconds, strict=True))))
    described, uses = rows.descriptions(columns, down, list(halves))
    if second == "attribute":
        uses |= {name: c.role for c, name in zip(kept, seconds, strict=True) if c.role}
    some = [listing(dict.fromkeys(own), 3) for own in (owners, seconds)]
    some[0] = f"named in {listing((c.name for c in turn.served), 3)}" if turn.served else some[0]
    noun = "table" if turn.measured else first
    guess = Note(
        f"The headers were read as {noun}s ({some[0]}) with their {second}s ({some[1]}), and the "
        f"rows as {down}s."
    )
    said = down == "product" and any(key.meaning == down for key in rows.keys)
    obvious = said and (turn.division.stacked or are_axes(seconds))
    lead = "" if wordy_owners == owners else wordy_owners[0]
    return Plan(
        turn.name,
        turn.merit,
        (*blocks, *described),
        lacks=next((role for role in SIDES if role not in turn.roles), None),
        roles=rows.roles(down) | {column.name: "product" for column in turn.served},
        uses=uses,
        wording={a: f"{lead} {b}" for a, b in zip(seconds, wordy, strict=True) if lead or a != b},
        notes=(*rows.notes, *[guess] * (not obvious)),
        doubts=tuple(_left_over(rows, kept)) if down != "assessor" else (),
        orientation="rows" if down == "product" else "columns",
        above=turn.division.stacked,
        measured=turn.measured,
    )


def _left_over(rows: Rows, kept: list[Column]) -> Iterator[Doubt]:
    """Beside rows of products, many columns on the scale of the answers are answers too."""
    top = max(column.span[1] for column in kept)
    rest = [c for c in set(rows.columns) - set(kept) if c.scored and c.span[1] <= top]
    if len(rest) > max(len(kept) / 10, 2):
        names = listing(column.name for column in sorted(rest, key=lambda column: column.at))
        yield Doubt(Note(f"These headers do not fit the others, and were not read: {names}."))


def _served(columns: Columns, rows: Rows, turn: Turn, names: dict[Column, str]) -> Iterator[Block]:
    halves = turn.division.halves
    for code in turn.served:
        own = [column for column in names if halves[column][0] == halves[code][0]]
        sides = rows.labels, columns.cells([code]).text, texts(*map(names.__getitem__, own))
        block = Block(columns.cells(own), *sides, rows.replicates)
        yield block.keeping(~columns.body.blank[:, code.at])


def _named(owners: Sequence[str], attributes: Sequence[str]) -> tuple[list[str], list[str]]:
    """Napping sheets that have only a number are S1, S2, ..., as in the literature."""
    if are_axes(attributes):
        axes = [name.upper() if len(name) == 1 else name for name in attributes]
        return [f"S{owner}" if owner.isdigit() else owner for owner in owners], axes
    times: Counter[tuple[str, str]] = Counter()
    names = []
    for pair in zip(owners, attributes, strict=True):
        names.append(f"{pair[1]}.{times[pair]}" if times[pair] else pair[1])
        times[pair] += 1
    return list(owners), names
