"""In a wide table, which column names the rows, and whether they are products or people."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Texts
from analysis.errors import PanelError
from analysis.notes import Note
from analysis.reading import words
from analysis.reading.flags import ReadingFlags
from analysis.reading.layouts.plan import Block, down, texts
from analysis.reading.tidy.table import Table, is_unique, score_columns

ABOUT_ROWS = ("about", "site", "comment", "assessor", "product", "order", "replicate")
LEADING = 4  # how far from the left the column of names may be


@dataclass(frozen=True, eq=False)
class Rows:
    """A wide table's row names, and the columns that are left for its layout."""

    labels: Texts  # one a row
    replicates: Texts
    are: str | None  # "product", "assessor" or "attribute", where the table says so
    columns: list[int]
    described: list[int]  # columns that say something about each row
    roles: dict[str, str]
    notes: tuple[Note, ...]

    def descriptions(
        self, table: Table, *, people: bool, more: list[int]
    ) -> tuple[tuple[Block, ...], dict[str, str]]:
        """A block of what is said about each row, and the role of each of its columns."""
        columns = sorted({*self.described, *more})
        if not columns:
            return (), {}
        names = [table.names[column] for column in columns]
        sides = (self.labels, texts("")) if people else (texts(""), self.labels)
        block = Block(table.body.take(columns=columns), *sides, texts(*names))
        return (block,), dict.fromkeys(names, "description")


def labelled_rows(table: Table, flags: ReadingFlags, *, owned: bool = False) -> Rows:
    body, chosen = table.body, table.chosen(flags)
    scores = score_columns(body)
    # "Judge 1" heads a judge's column, and "Age" does not.
    meanings = [None if any(map(str.isdigit, h)) else words.meaning(h) for h in table.header]
    free = [column for column in range(body.width) if column not in chosen]
    keys = [c for c, role in chosen.items() if role in ("assessor", "product", "attribute")]
    rounds = [c for c, role in chosen.items() if role == "replicate"]
    rounds = rounds or [c for c in free[:LEADING] if meanings[c] == "replicate" and c > 0][:1]
    keys = keys or _name_column(table, [c for c in free if c not in rounds], meanings)
    notes: tuple[Note, ...] = ()
    if keys:
        labels = down([" ".join(row).strip() for row in body.text[:, keys]])
        are = (
            chosen.get(keys[0])
            or meanings[keys[0]]
            or words.series_meaning(labels[:200, 0].tolist())
        )
        timed = {"timestamp", "horodateur", "zeitstempel"} & set(words.tokens(table.header[0]))
        are = "assessor" if timed and are in (None, "about") else are
        _check_names(table, labels, keys[0], repeats=bool(rounds) or (owned and _even(labels)))
    else:
        labels = down([f"Row {row + 1}" for row in body.rows])
        are = "assessor" if "about" in meanings else None
        notes = (Note("No column names the rows, so they go by their row numbers."),)
    numbering = [c for c in free if keys and c < keys[0] and not table.header[c] and scores[c]]
    ignored = [c for c, role in chosen.items() if role == "ignore"] + numbering
    rest = [c for c in range(body.width) if c not in (*keys, *rounds, *ignored)]
    described = [
        c
        for c in rest
        if chosen.get(c, "score") != "score" or (c not in chosen and meanings[c] in ABOUT_ROWS)
    ]
    are = are if are in ("product", "assessor", "attribute") else None
    roles = (
        dict.fromkeys(keys, are or "product")
        | dict.fromkeys(rounds, "replicate")
        | dict.fromkeys(ignored, "ignore")
    )
    return Rows(
        labels,
        down(body.text[:, rounds[0]]) if rounds else texts(""),
        are,
        [c for c in rest if c not in described],
        described,
        {table.names[column]: role for column, role in roles.items()},
        notes,
    )


def _name_column(table: Table, free: list[int], meanings: list[str | None]) -> list[int]:
    """By its header; or else the first column, unless only another could name the rows."""
    body, leading = table.body, free[:LEADING]
    for column in free:
        if meanings[column] in ("product", "assessor"):
            return [column]
    usable = [column for column in leading if meanings[column] not in ("about", "comment")]
    if not usable:
        return []
    first, worded = usable[0], [c for c in usable if not body.numeric[:, c].all()]
    if not is_unique(body.text[:, first]) or (body.numbers[:, first] % 1 > 0).any():
        texts_only = [c for c in free if meanings[c] is None and not body.numeric[:, c].any()]
        if (
            len(unique := [c for c in texts_only if is_unique(body.text[:, c])]) == 1
            and body.height > 4
        ):
            return unique if first not in worded or unique == free[-1:] else [first]
    if first in worded:
        return [first] if first == leading[0] or is_unique(body.text[:, first]) else []
    counting = np.array_equal(
        body.numbers[:, first], np.arange(body.height) + body.numbers[0, first]
    )
    if counting and worded and worded[0] == first + 1 and is_unique(body.text[:, worded[0]]):
        return worded[:1]
    coded = (body.numbers[:, first] % 1 == 0).all() and is_unique(body.text[:, first])
    large = body.numbers[:, first].min() >= 100 or words.tokens(table.header[first]) in (
        (),
        ("id",),
        ("code",),
    )
    return [first] if coded and first == leading[0] and (counting or large) else []


def _even(labels: Texts) -> bool:
    times = Counter(labels[:, 0])
    return len(times) > 1 and len(set(times.values())) == 1


def _check_names(table: Table, labels: Texts, column: int, *, repeats: bool) -> None:
    seen: dict[str, int] = {}
    for row, label in enumerate(labels[:, 0]):
        if not label:
            address = table.body.address(row, column)
            raise PanelError(
                f"Cell {address} should name its row, but is empty. Fill it in, or delete the row."
            )
        if label in seen and not repeats:
            first, again = (table.body.address(at, column) for at in (seen[label], row))
            raise PanelError(
                f'"{label}" is in both {first} and {again}, and no column was found that tells the '
                "two rows apart. Rename one, or say which columns are the assessor and the product."
            )
        seen[label] = row
