"""Which columns of a long table say who, what and when: by their structure, then by their names."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd

from analysis.notes import Note
from analysis.reading import words
from analysis.reading.layouts.columns import Columns
from analysis.reading.tidy.table import is_unique

MOST_CANDIDATES = 12
LEFTMOST = 6  # numbers without a telling header are taken for codes only this far left


@dataclass
class Keys:
    """The columns that identify a row, and what was guessed about them."""

    assessor: list[int]
    product: list[int]
    replicate: list[int] = field(default_factory=list)
    attribute: list[int] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    questions: list[Note] = field(default_factory=list)

    @property
    def all(self) -> list[int]:
        return [*self.assessor, *self.product, *self.replicate, *self.attribute]


def find_keys(columns: Columns, chosen: dict[int, str], *, owned: bool) -> Keys | None:
    """None if the table is not long."""

    def given(*roles: str) -> list[int]:
        return [column for column, role in chosen.items() if role in roles]

    free = _candidates(columns, chosen)
    keys = Keys(
        given("assessor") or _named(columns, free, "assessor"),
        given("product", "product-replicate") or _named(columns, free, "product"),
        given("replicate"),
        given("attribute"),
    )
    height = columns.body.height
    alone = keys.assessor or keys.product
    if not (keys.assessor and keys.product):
        if alone and columns.levels(*alone) == height:
            return None
        found = _crossed(columns, [c for c in free if c not in keys.all], keys, owned=owned)
        stacked = keys.attribute or "attribute" in map(columns.meanings.__getitem__, free[:3])
        if not found and not (keys.product and stacked and columns.scores.sum() <= 3):
            return None
    elif columns.levels(*keys.assessor) == height and not given("assessor"):
        keys.notes.append(Note("Each assessor has one row, and so scored a single product."))
    _explain_repeats(columns, [c for c in free if c not in keys.all], keys, chosen)
    return keys


def _candidates(columns: Columns, chosen: dict[int, str]) -> list[int]:
    telling = ("assessor", "product", "replicate", "site", "attribute")
    found = []
    for column, meaning in enumerate(columns.meanings):
        if column in chosen or meaning in ("liking", "comment", "order", "value"):
            continue
        coded = columns.scores[column]
        if coded and meaning not in telling and (column >= LEFTMOST or not columns.whole(column)):
            continue
        if meaning in telling or (columns.labels(column) != "").mean() > 0.9:
            found.append(column)
        if len(found) > 100:
            break
    return found


def _named(columns: Columns, free: list[int], meaning: str) -> list[int]:
    """Among columns that the headers offer for a role: the most telling, in words, by name."""
    offered = [c for c in free if columns.meanings[c] == meaning and any(columns.labels(c))]
    # "Judge 1", "Judge 2", ... head a column for each judge, not a column of judges.
    headers = [
        header
        for header, m in zip(columns.table.header, columns.meanings, strict=True)
        if m == meaning
    ]
    if words.stem(headers) is not None or any(
        c > 0 and columns.table.header[c][-1].isdigit() for c in offered
    ):
        offered = [c for c in offered if not any(map(str.isdigit, columns.table.header[c]))]

    def merit(column: int) -> tuple[bool, int, bool, bool]:
        named = bool({"name", "nom"} & set(words.tokens(columns.table.header[column])))
        levels = columns.levels(column)
        people = levels if meaning == "assessor" else min(levels, 2)
        return levels < columns.body.height, people, not columns.scores[column], named

    return [max(offered, key=merit)] if offered else []


def _crossed(columns: Columns, free: list[int], keys: Keys, *, owned: bool) -> bool:
    """Fill in the missing keys with columns whose pairs are unique, or repeat evenly."""
    body, known = columns.body, keys.assessor or keys.product
    # Rows with names of their own make a wide table; row numbers beside scores may not.
    numbered = (np.diff(body.numbers[:, 0]) == 1).all() and columns.scores[1:].any()
    if not known and is_unique(body.text[:, 0]) and not numbered:
        return False
    numbered_headers = words.stem(columns.table.header[2:]) is not None
    usable = [
        column
        for column in free
        if columns.meanings[column] not in ("replicate", "site", "about", "attribute", "group")
        and 1 < columns.levels(column) <= body.height / 2
        and columns.series(column) != "replicate"
        and not (
            numbered_headers
            and (known or not columns.scores[2:].any() or column > 1)
            and columns.table.header[column][-1:].isdigit()
        )
        and not (owned and keys.product and columns.scores[column])
    ][:MOST_CANDIDATES]
    pairs = (
        [(known, [c]) for c in usable]
        if known
        else [([a], [b]) for a, b in combinations(usable, 2)]
    )
    rated = [(rating, pair) for pair in pairs if (rating := _rating(columns, *pair, bool(known)))]
    if not rated:
        return False
    first, second = max(rated, key=lambda entry: entry[0])[1]
    sure = True
    if not known:
        lead = _assessor_evidence(columns, first[0], second[0]) - _assessor_evidence(
            columns, second[0], first[0]
        )
        first, second, sure = (first, second, lead > 1) if lead >= 0 else (second, first, lead < -1)
    keys.assessor, keys.product = (second, first) if keys.product else (first, second)
    assessor, product = (columns.table.names[side[0]] for side in (keys.assessor, keys.product))
    guess = f"{assessor} was taken as the assessor and {product} as the product."
    (keys.notes if sure else keys.questions).append(Note(guess))
    return True


def _rating(
    columns: Columns, first: list[int], second: list[int], known: bool
) -> tuple[float, ...] | None:
    """How much two keys look like a design; None if they do not."""
    counts = np.bincount(columns.codes(*first, *second))
    sizes = columns.levels(*first), columns.levels(*second)
    even, crossed = np.bincount(counts).max() / len(counts), len(counts) / (sizes[0] * sizes[1])
    worded = sum(not columns.scores[side[0]] for side in (first, second))
    guessed = [second[0]] if known else [first[0], second[0]]
    if len(counts) < 1.5 * max(sizes) or even < 0.6:
        return None
    if any(columns.scores[column] for column in guessed):
        # Scores can pair up evenly by chance; codes do so exactly, and one of them is sorted.
        ordered = any(
            columns.runs(s[0]) <= columns.levels(*s) * counts.max() / 1 for s in (first, second)
        )
        small = min(sizes) < 3 or columns.body.height < 12
        balanced = all(
            np.ptp(np.bincount(columns.codes(c))) <= 0.5 * np.bincount(columns.codes(c)).mean()
            for c in guessed
            if columns.scores[c]
        )
        if (
            even < 0.9
            or not balanced
            or (not (ordered or crossed == 1))
            or (small and not (worded and ordered and crossed == 1))
        ):
            return None
    stacked = columns.scores.sum() <= 2 and sum(~columns.scores) > 2
    hinted = sum(columns.series(column) in ("assessor", "product") for column in guessed)
    position = -sum(guessed) if stacked else len(counts)
    return worded, hinted if stacked else 0, position, sum(map(columns.influence, guessed))


def _assessor_evidence(columns: Columns, column: int, other: int) -> int:
    """Assessors tend to be the more numerous, to be coded, and to have their rows together."""
    hint = {"assessor": 3, "product": -3}.get(columns.series(column) or "", 0)
    coded = words.stem(pd.unique(columns.labels(column))[:200]) is not None
    many = columns.levels(column) / columns.levels(other)
    together = columns.runs(column) < columns.runs(other)
    return hint + coded + together + (many > 1) + (many > 3)


def _explain_repeats(columns: Columns, free: list[int], keys: Keys, chosen: dict[int, str]) -> None:
    """When a pair has several rows, find what tells them apart, and what that means."""
    if not keys.attribute and columns.scores.sum() - sum(columns.scores[keys.all]) <= 3:
        keys.attribute = [
            c for c in free if columns.meanings[c] == "attribute" and not columns.scores[c]
        ][:1]
    for _ in range(3):
        rows, before = columns.body.height, columns.levels(*keys.all)
        rest = [c for c in free if c not in keys.all and _separates(columns, c, keys)]
        if before == rows or not rest:
            return
        named = ("replicate", "site", "assessor", "product")
        column = max(
            rest,
            key=lambda c: (
                columns.meanings[c] in named,
                columns.levels(*keys.all, c),
                -columns.levels(c),
            ),
        )
        _adopt(columns, column, keys, chosen)


def _is_name(columns: Columns, column: int) -> bool:
    found = words.tokens(columns.table.header[column])
    return found in (("first", "name"), ("last", "name"), ("surname",), ("prenom",), ("vorname",))


def _separates(columns: Columns, column: int, keys: Keys) -> bool:
    before, after = columns.levels(*keys.all), columns.levels(*keys.all, column)
    if columns.meanings[column] in ("replicate", "site", "assessor", "product"):
        return after > before
    if _is_name(columns, column):
        return after > before
    if columns.scores[column] and after < columns.body.height:
        return False
    deepest = np.bincount(columns.codes(*keys.all)).max()
    return bool(after >= 1.3 * before and columns.levels(column) <= deepest)


def _adopt(columns: Columns, column: int, keys: Keys, chosen: dict[int, str]) -> None:
    name, meaning = columns.table.names[column], columns.meanings[column]
    numbers = np.unique(columns.body.numbers[:, column])
    counts_up = columns.scores[column] and (np.diff(numbers) == 1).all()
    others = [c for c in np.flatnonzero(columns.scores) if c not in (*keys.all, column, *chosen)]
    values = [c for c in others if columns.meanings[c] not in ("replicate", "order", "about")]
    restart = f"The assessors' codes seem to restart at each {name}"
    if _is_name(columns, column):
        keys.assessor = sorted([*keys.assessor, column])
    elif meaning in ("assessor", "product"):  # the analyst named only one of its two columns
        getattr(keys, meaning).append(column)
    elif (
        meaning in ("replicate", "about")
        or columns.series(column) == "replicate"
        or (counts_up and meaning != "site")
    ):
        keys.replicate.append(column)
        keys.notes += (
            [] if meaning == "replicate" else [Note(f"{name} was taken as the replicate.")]
        )
    elif meaning == "site" and "assessor" in chosen.values():
        keys.replicate.append(column)
        fact = f"{restart}, but were read as the same people."
        keys.notes.append(Note(fact, f"If they are not, make {name} an assessor column too."))
    elif meaning == "site":
        keys.assessor.insert(0, column)
        fact = f"{restart}, so each was read as another person."
        keys.notes.append(Note(fact, f"If they are the same people, make {name} the replicate."))
    elif len(values) == 1 and not keys.attribute and columns.meanings[values[0]] != "liking":
        keys.attribute.append(column)
    elif "product" in chosen.values():
        keys.replicate.append(column)
        keys.notes.append(Note(f"Rows that differ only in {name} were taken as replicates."))
    else:
        keys.product.append(column)
        first = columns.table.names[keys.product[0]]
        fact = f"Each {first} at each {name} was taken as a product of its own."
        remedy = (
            f"If {name} only repeats the tasting, make it the replicate; if it separates groups of "
            "people, make it an assessor column too."
        )
        keys.questions.append(Note(fact, remedy))
