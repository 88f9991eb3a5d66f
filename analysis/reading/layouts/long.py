"""One row for each assessor and product, or even for each score."""

import re
from collections import Counter
from itertools import accumulate

import numpy as np
import pandas as pd

from analysis.core.arrays import Texts
from analysis.errors import PanelError
from analysis.notes import Note
from analysis.panel.kinds import SINGLE_TABLE
from analysis.reading import words
from analysis.reading.flags import ReadingFlags
from analysis.reading.layouts.columns import Columns
from analysis.reading.layouts.keys import Keys, find_keys
from analysis.reading.layouts.plan import Block, Plan, down, texts
from analysis.reading.tidy.table import Table

VENDOR_PREFIX = re.compile(r"(Q\d+)_+(?:\d+_+)?(?=\D)")  # Compusense: Q2__1__Crisp
CODED_REPLICATE = re.compile(r"(.+?)[ _.-]*(?:[ _.(-](rep\w*?|r)?[ _.-]*|(rep|R))(\d)\)?", re.I)
COLUMN_REPLICATE = re.compile(r"(.+?)[ _.(-]+(?:rep\w*?|r|session)[ _.]?(\d+)\)?", re.I)
DESIGN = ("assessor", "product", "replicate", "site", "about")


def long_layout(table: Table, flags: ReadingFlags, *, owned: bool) -> Plan | None:
    """Find the columns that identify a row; the others go on as attributes or descriptions."""
    if flags.kind in SINGLE_TABLE:
        return None
    columns, chosen = Columns(table), table.chosen(flags)
    keys = find_keys(columns, chosen, owned=owned)
    if keys is None:
        return None
    rest = [column for column in range(table.body.width) if column not in keys.all]
    uses = {c: chosen.get(c) or _use(columns, c, keys, rest) for c in rest}
    kept = [
        c
        for c in rest
        if uses[c] != "ignore" and not (keys.attribute and uses[c] not in (None, "score"))
    ]
    if not kept:
        raise PanelError("There is no column of scores beside the assessor and the product.")
    products, replicates = _products_and_replicates(columns, keys, chosen)
    names = _attribute_names(table, kept)
    rounds = [match for name in names if (match := COLUMN_REPLICATE.fullmatch(name))]
    if len(rounds) == len(names) > len({match[1] for match in rounds}):
        names, replicates = [m[1] for m in rounds], replicates + texts(*(m[2] for m in rounds))
        keys.notes.append(Note(f'Columns such as "{rounds[0][0]}" were taken as replicates.'))
    if keys.attribute:
        kept = [c for c in kept if uses[c] == "score"][:1] or [
            max(kept, key=lambda c: (columns.meanings[c] == "value", columns.scores[c], c))
        ]
    block = Block(
        table.body.take(columns=kept),
        _labels(columns, keys.assessor, "assessor"),
        products,
        _labels(columns, keys.attribute, "attribute") if keys.attribute else texts(*names),
        replicates,
    )
    roles = {c: "ignore" for c in rest if c not in kept}
    for role in ("assessor", "product", "replicate", "attribute"):
        roles |= {column: chosen.get(column, role) for column in getattr(keys, role)}
    fixed = (
        {}
        if keys.attribute
        else {n: use for n, c in zip(names, kept, strict=True) if (use := uses[c])}
    )
    return Plan(
        (block,),
        flags.kind,
        {table.names[column]: role for column, role in roles.items()},
        fixed,
        tuple(keys.notes),
        tuple(keys.questions),
        anonymous=not keys.assessor,
    )


def _labels(columns: Columns, keys: list[int], noun: str) -> Texts:
    if not keys:
        return texts("")
    parts = [columns.labels(column) for column in keys]
    if noun != "replicate" and not (named := np.any([part != "" for part in parts], axis=0)).all():
        address = columns.body.address(int(named.argmin()), keys[0])
        raise PanelError(
            f"Cell {address} should name the {noun}, but is empty. Fill it in, or delete the row."
        )
    return down(
        parts[0] if len(parts) == 1 else [" ".join(row).strip() for row in zip(*parts, strict=True)]
    )


def _use(columns: Columns, column: int, keys: Keys, rest: list[int]) -> str | None:
    """The role of a column that holds no scores although it may hold numbers, or None."""
    meaning, body = columns.meanings[column], columns.body
    numeric = [c for c in rest if columns.scores[c]]
    if not columns.scores[column] or len(numeric) == 1:
        return "description" if meaning in DESIGN else None
    if meaning == "order" and columns.whole(column):
        return "order"
    aged = words.tokens(columns.table.header[column]) == ("age",)  # a cheese has one to score
    aged = aged and not columns.follows(column, keys.assessor)
    if (meaning in DESIGN and not aged) or _is_blinding_code(columns, column, numeric):
        return "description"
    if (
        not columns.whole(column)
        and column > max(keys.all)
        and columns.levels(column) > 3 * body.height / 4
    ):
        return None
    numbers = body.numbers[:, column]
    if columns.whole(column) and (np.diff(numbers) > 0).all() and (column == 0 or body.height > 12):
        return "ignore"  # row numbers
    if _is_order(columns, column, keys):
        # Where every column is a ranking, as in a flash profile, they are the scores.
        others = [c for c in numeric[:4] if c != column]
        return None if all(_is_order(columns, c, keys) for c in others) else "order"
    return "description" if _describes(columns, column, keys, numeric) else None


def _is_blinding_code(columns: Columns, column: int, numeric: list[int]) -> bool:
    """Three digits, beside scores that have fewer."""
    numbers = columns.body.numbers
    own = numbers[~np.isnan(numbers[:, column]), column]
    if not len(own) or own.min() < 100 or own.max() > 999 or not columns.whole(column):
        return False
    return bool(np.mean(np.any(numbers[:, numeric[:40]] > 100, axis=0)) <= 0.5)


def _is_order(columns: Columns, column: int, keys: Keys) -> bool:
    """Whether it counts 1, 2, 3, ... through each assessor's products, in any order."""
    numbers = columns.body.numbers[:, column]
    if np.isnan(numbers).any() or numbers.min() != 1 or numbers.max() < 3 or len(numbers) < 9:
        return False
    for unit in (
        [*keys.assessor, *keys.replicate, *keys.attribute],
        [*keys.assessor, *keys.attribute],
    ):
        sittings = columns.codes(*unit)
        distinct = columns.levels(*unit, column) == len(numbers)
        if distinct and sittings.max() >= 2 and numbers.max() == np.bincount(sittings).max():
            return True
    return False


def _describes(columns: Columns, column: int, keys: Keys, numeric: list[int]) -> bool:
    """Whether it is a fact about the assessor or the product, which no tasting changes."""
    sides = [side for side in (keys.assessor, keys.product) if side]
    if len(sides) < 2 or min(columns.levels(*side) for side in sides) < 3:
        return False

    def fixed(candidate: int) -> bool:
        return any(columns.follows(candidate, side) for side in sides)

    if not fixed(column) or not (others := [c for c in numeric[:40] if not fixed(c)]):
        return False
    own, scores = columns.body.numbers[:, column], columns.body.numbers[:, others]
    if np.isnan(own).all() or np.isnan(scores).all():
        return False
    off_scale = np.nanmax(own) > np.nanmax(scores) or np.nanmin(own) < np.minimum(
        np.nanmin(scores), 0
    )
    return bool(off_scale or column < max(keys.all))


def _products_and_replicates(
    columns: Columns, keys: Keys, chosen: dict[int, str]
) -> tuple[Texts, Texts]:
    """Split codes such as Plum_R1 when the analyst asks, or when the R leaves no doubt."""
    products, asked = _labels(columns, keys.product, "product"), chosen.get(keys.product[0])
    replicates = _labels(columns, keys.replicate, "replicate")
    codes, labels = pd.factorize(products.ravel())
    matches = [match for label in labels if (match := CODED_REPLICATE.fullmatch(label))]
    stems = Counter(match[1] for match in matches)
    regular = len(matches) == len(labels) and len(stems) > 1 and min(stems.values()) > 1
    regular &= {match[4] for match in matches} <= set("123456789"[: max(stems.values(), default=0)])
    if asked == "product-replicate" and len(matches) < len(labels):
        odd = next(label for label in labels if not CODED_REPLICATE.fullmatch(label))
        raise PanelError(f'"{odd}" does not end in a replicate number, as "Plum_2" does.')
    if asked != "product-replicate" and (asked or not regular or keys.replicate):
        return products, replicates
    twin = next(m[0] for m in matches[1:] + matches if m[1] == matches[0][1])
    example = f'"{labels[0]}" and "{twin}"'
    if not asked and not all(match[2] or match[3] for match in matches):
        fact = f"Codes such as {example} were taken as different products."
        remedy = 'If the number is the replicate, give the column the role "product-replicate".'
        keys.questions.append(Note(fact, remedy))
        return products, replicates
    keys.notes.append(Note(f"Codes such as {example} were taken as replicates of one product."))
    return down([m[1] for m in matches])[codes], down([m[4] for m in matches])[codes]


def _attribute_names(table: Table, columns: list[int]) -> list[str]:
    """Drop question numbers, but tell twins apart by those or by the heading above them."""
    names, headers = [table.names[column] for column in columns], Counter(table.header)
    if table.over is not None:
        above: list[str] = list(accumulate(table.over, lambda left, own: own or left))
        twins = [
            f"{above[c]} {table.header[c]}"
            if above[c] and headers[table.header[c]] > 1
            else table.names[c]
            for c in columns
        ]
        names = twins if len(set(twins)) == len(twins) else names
    bare = [name[match.end() :] if (match := VENDOR_PREFIX.match(name)) else name for name in names]
    times = Counter(map(words.folded, bare))
    return [b if times[words.folded(b)] == 1 else n for n, b in zip(names, bare, strict=True)]
