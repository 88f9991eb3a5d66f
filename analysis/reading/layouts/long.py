"""Tables whose rows are told apart by columns of labels: who, what, and perhaps which attribute."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Texts
from analysis.notes import Note, Weight, listing
from analysis.reading.columns.described import Column, Columns, row_labels
from analysis.reading.columns.design import use_of
from analysis.reading.columns.evidence import NAMED, fit, header_fit, side
from analysis.reading.columns.keys import Keys, evenness, key_fit, pairs
from analysis.reading.columns.repeats import explained, value_columns
from analysis.reading.language import words
from analysis.reading.language.wording import shortened
from analysis.reading.plan import Block, Doubt, Plan, down, texts, with_numbers
from analysis.reading.tidy.table import Table

VENDOR_PREFIX = re.compile(r"(Q\d+)_+(?:\d+_+)?(?=\D)")  # Compusense: Q2__1__Crisp
CODED_REPLICATE = re.compile(r"(.+?)[ _.-]*(?:[ _.(-](rep\w*?|r)?[ _.-]*|(rep|R))(\d)\)?", re.I)
COLUMN_REPLICATE = re.compile(r"(.+?)[ _.(-]+(?:rep\w*?|r|session)[ _.]?(\d+)\)?", re.I)
# What the keys are, by what the other columns' headers are.
ACROSS = {
    "attribute": ("assessor", "product"),
    "product": ("assessor", "attribute"),
    "assessor": ("product", "attribute"),
}
MOST_PLANS, CLOSE = 5, 7


def long_layouts(columns: Columns, *, owned: bool) -> Iterator[Plan]:
    """An `owned` table is one of several, whose sheet or block may name what its columns do not."""
    found = [
        (across, replace(keys, merit=keys.merit + _rest_merit(columns, keys, across, owned=owned)))
        for across in ACROSS
        for pair in _pairs(columns, across)
        for keys in explained(columns, pair, stackable=across == "attribute")
        if columns.flags.layout in (None, _name(across, keys))
    ]
    found.sort(key=lambda entry: entry[1].merit)
    distinct = {frozenset(keys.roles.items()): (across, keys) for across, keys in found}
    best = sorted(distinct.values(), key=lambda entry: -entry[1].merit)[:MOST_PLANS]
    for across, keys in best:
        if keys.merit > best[0][1].merit - CLOSE and (plan := _plan(columns, keys, across)):
            yield plan


def _pairs(columns: Columns, across: str) -> list[Keys]:
    """Attributes run across unless something shows that they run down."""
    if across == "attribute":
        return pairs(columns, ACROSS[across])
    return [
        pair
        for pair in ([] if columns.given(across) else pairs(columns, ACROSS[across], partial=False))
        if key_fit(pair.attribute[0], "attribute") >= 3
        or _rest_merit(columns, pair, across, owned=False) >= 2
    ]


def _name(across: str, keys: Keys) -> str:
    if across != "attribute":
        return f"long-{across}s-across"
    return "long-one-product" if not keys.product else "long" if keys.assessor else "long-unnamed"


def _rest_merit(columns: Columns, keys: Keys, across: str, *, owned: bool) -> float:
    """Of the columns that the keys leave, as attributes or whatever else stands `across`."""
    rest = [column for column in columns if column not in keys.all]
    # Leaving out a column that its header calls the assessor or the product needs a reason.
    called = {column.role_named for column in rest if not column.role}
    merit = -3.0 * any(role in called and not getattr(keys, role) for role in ACROSS["attribute"])
    named = (c.name for c in rest if c.scored and c.role_named in (None, "liking", "value"))
    answers = side(m[1] if (m := COLUMN_REPLICATE.fullmatch(name)) else name for name in named)
    if across != "attribute":
        own = fit(answers, across) - 4 * any(
            c.hints("value") or c.hints("about") for c in rest if c.name in answers.labels[:3]
        )
        return merit + own - 1 - 2 * (own < 2) if answers.count > 1 else -99
    merit -= 3 * (not keys.product and not owned)
    merit -= 0 if keys.assessor or keys.attribute else _like_a_table(columns, keys, rest)
    if keys.attribute:
        return merit + 1
    if not answers.count:
        return merit + (1 if keys.assessor and keys.product else -3)
    return merit + max(fit(answers, across), 1 if answers.count < 3 else -3)


def _like_a_table(columns: Columns, keys: Keys, rest: list[Column]) -> float:
    """Rows that each have a name, in groups of any size, are products with their classes."""
    named = any(not c.scored and not c.prose and c.levels == len(c.codes) for c in rest[:2])
    return named * (1 + 3 * (1 - evenness(columns, keys)))


def _plan(columns: Columns, keys: Keys, across: str) -> Plan | None:
    rest = [column for column in columns if column not in keys.all]
    numeric = [column for column in rest if column.scored and column.role != "ignore"]
    uses = {column: column.role or use_of(columns, column, keys, numeric) for column in rest}
    if not keys.attribute:
        kept = [column for column in rest if uses[column] != "ignore"]
    elif across == "attribute":  # a row for each answer, or for each ticked term
        kept = value_columns(columns, keys.all)[:1]
    else:
        kept = [column for column in numeric if uses[column] in (None, "score", "rank")]
    named, unnamed = _named_rows(columns, keys, [c for c in kept if not uses[c]])
    if not named.any() or not (kept or (keys.attribute and across == "attribute")):
        return None
    products, replicates, keys = _products_and_replicates(keys)
    names, wording = _attribute_names(columns.table, kept)
    rounds = [match for name in names if (match := COLUMN_REPLICATE.fullmatch(name))]
    if len(rounds) == len(names) > len({match[1] for match in rounds}):
        names, replicates = [m[1] for m in rounds], replicates + texts(*(m[2] for m in rounds))
        keys = keys.noting(Note(f'Columns such as "{rounds[0][0]}" were taken as replicates.'))
    sides = {"assessor": row_labels(keys.assessor), "product": products, across: texts(*names)}
    sides |= {"attribute": row_labels(keys.attribute)} if keys.attribute else {}
    cells = columns.cells(kept) if kept else with_numbers(columns.cells(keys.attribute), np.ones(1))
    blocks = [Block(cells, **sides, replicate=replicates)]
    fixed = {name: use for name, column in zip(names, kept, strict=True) if (use := uses[column])}
    if keys.attribute:
        facts = [column for column in rest if column not in kept and uses[column] == "description"]
        fixed = dict.fromkeys((column.name for column in facts), "description")
        owners = row_labels(keys.assessor), products, texts(*fixed)
        blocks += [Block(columns.cells(facts), *owners)] if facts else []
    if across != "attribute":
        keys = keys.noting(Note(f"Each column was read as one {across}."))
    ignored = [column.name for column in rest if column not in kept and column.name not in fixed]
    lacking = [role for role in ACROSS["attribute"] if role != across and not getattr(keys, role)]
    guessed = _guessed(keys)
    return Plan(
        _name(across, keys),
        keys.merit - 8 * sum(len(note.places) for note in unnamed) / len(named),
        tuple(block if named.all() else block.keeping(named) for block in blocks),
        lacks=next(iter(lacking), None),
        keys=keys.roles,
        roles=keys.roles | dict.fromkeys(ignored, "ignore"),
        uses=fixed,
        wording=wording,
        notes=(*keys.notes, *guessed, *unnamed),
        doubts=(*keys.doubts, *_unread(kept, uses)),
        named=not lacking and not guessed,
        only_ticked=not kept,
        factors=_factors(keys, products),
    )


def _factors(keys: Keys, products: Texts) -> pd.DataFrame | None:
    if len(keys.product) < 2:
        return None
    table = pd.DataFrame({column.name: column.labels for column in keys.product}, products[:, 0])
    return table[~table.index.duplicated()].replace("", np.nan)


def _guessed(keys: Keys) -> list[Note]:
    sides = {role: own for role in ("assessor", "product") if (own := getattr(keys, role))}
    if all(own[0].role or header_fit(own[0].header, role) == NAMED for role, own in sides.items()):
        return []
    verbs = ("was taken as", "as")
    said = zip(sides.items(), verbs, strict=False)
    parts = (
        f"{' with '.join(c.name for c in own)} {verb} the {role}" for (role, own), verb in said
    )
    return [Note(f"{' and '.join(parts)}.")]


def _unread(kept: list[Column], uses: dict[Column, str | None]) -> Iterator[Doubt]:
    """A reading that finds far more facts than answers has probably missed its answers."""
    facts = [column.name for column in kept if column.scored and uses[column] == "description"]
    if not kept:  # the rows would be mere ticks
        facts = [column.name for column in uses if column.scored and not column.role]
    varied = [name for name in facts if not words.hinted(name, "about")]
    if len(varied) > 5 + 3 * (len(kept) - len(facts)):
        yield Doubt(Note(f"{listing(varied)} were read as facts, and not as answers."), cost=3)


def _named_rows(columns: Columns, keys: Keys, answers: list[Column]) -> tuple[Bools, list[Note]]:
    """The rows that say whose they are, and a warning about the others that hold answers."""
    body = columns.body
    named, notes = np.ones(body.height, dtype=bool), []
    for noun in ("assessor", "product", "attribute"):
        own: tuple[Column, ...] = getattr(keys, noun)
        if not own or max(column.labelled for column in own) == 1:
            continue
        empty = np.all([column.labels == "" for column in own], axis=0) & named
        named &= ~empty
        given = (~columns.cells(answers).blank).sum(axis=1)
        if len(lost := np.flatnonzero(empty & (given >= np.median(given) / 2) & (given > 0))):
            cells = listing(body.address(row, own[0].at) for row in lost.tolist())
            fact = f"Rows that do not name their {noun} were left out: see {cells}."
            places = tuple(body.place(row, own[0].at) for row in lost[:1000])
            remedy = "If they belong to the study, fill those cells in."
            notes.append(Note(fact, remedy, Weight.WARNING, places=places))
        elif empty.any():
            notes.append(Note(f"Skipped row {listing(body.rows[empty] + 1)}, with no {noun}."))
    return named, notes


def _products_and_replicates(keys: Keys) -> tuple[Texts, Texts, Keys]:
    """Split codes such as Plum_R1 when the analyst asks, or when the R leaves no doubt."""
    products, replicates = row_labels(keys.product), row_labels(keys.replicate)
    if len(keys.product) == 2 and keys.product[1].meaning == "product":
        return _told_apart(*keys.product), replicates, keys
    asked = keys.product[0].role if len(keys.product) == 1 else "product"
    if asked == "product" or (keys.replicate and not asked):
        return products, replicates, keys
    codes, labels = pd.factorize(products.ravel())
    matches = [CODED_REPLICATE.fullmatch(label) for label in labels]
    stems = Counter(match[1] for match in matches if match)
    numbers = {match[4] for match in matches if match}
    regular = all(matches) and len(stems) > 1 and min(stems.values()) > 1
    if not asked and not (regular and numbers <= set("123456789"[: max(stems.values())])):
        return products, replicates, keys
    if not asked and not all(match and (match[2] or match[3]) for match in matches):
        fact = f'Codes such as "{labels[0]}" were taken as different products.'
        remedy = 'If the number is the replicate, give the column the role "product-replicate".'
        instead = {"roles": {keys.product[0].name: "product-replicate"}}
        return products, replicates, keys.doubting(Doubt(Note(fact, remedy), instead))
    example = next((match[0] for match in matches if match), labels[0])
    note = Note(f'Codes such as "{example}" were taken as replicates of one product.')
    parts = [(m[1], m[4]) if m else (label, "1") for m, label in zip(matches, labels, strict=True)]
    stem, number = (down(own)[codes] for own in zip(*parts, strict=True))
    return stem, number, keys.noting(note)


def _told_apart(name: Column, number: Column) -> Texts:
    """A name gets its number only where it has two."""
    both = list(zip(name.labels, number.labels, strict=True))
    times = Counter(label for label, _ in set(both))
    return down([f"{label} {code}" if times[label] > 1 else label for label, code in both])


def _attribute_names(table: Table, kept: list[Column]) -> tuple[list[str], dict[str, str]]:
    """Without question numbers, unless they tell twins apart; and what else is said of each."""
    above, times = table.headings, Counter(table.header)
    twins = [
        f"{above[c.at]} {c.header}" if above[c.at] and times[c.header] > 1 else c.name for c in kept
    ]
    names = twins if len(set(twins)) == len(twins) else [column.name for column in kept]
    bare = [name[match.end() :] if (match := VENDOR_PREFIX.match(name)) else name for name in names]
    times = Counter(map(words.folded, bare))
    names = [b if times[words.folded(b)] == 1 else n for n, b in zip(names, bare, strict=True)]
    short = [
        own if column.scored and "[" in name else name
        for name, own, column in zip(names, shortened(names), kept, strict=True)
    ]
    said = (
        f"{above[c.at]} {name * (name != own)}"
        for c, name, own in zip(kept, names, short, strict=True)
    )
    return short, {name: more for name, more in zip(short, said, strict=True) if more.strip()}
