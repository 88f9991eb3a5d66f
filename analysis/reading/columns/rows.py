"""In a wide table, which column names the rows, and which others only describe them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.core.arrays import Texts
from analysis.notes import Note
from analysis.reading.columns.described import Column, Columns, row_labels, row_numbers
from analysis.reading.columns.evidence import NAMED, Side, fit, header_fit, nameless, side
from analysis.reading.language import headers, words
from analysis.reading.plan import Block, texts

SIDES = ("assessor", "product", "attribute")
ABOUT_ROWS = ("about", "site", "assessor", "product", "replicate")
NOT_ASKED = ("description", "order", "group")
OF_PEOPLE = headers.spaced("timestamp gender sex sexo sexe genero geschlecht edad idade 性别 성별")
LEADING = 4  # how far from the left a column of names may be, unless its header speaks for it


@dataclass(frozen=True, eq=False)
class Rows:
    """A wide table's row names, and the columns that are left for its layout."""

    labels: Texts  # one a row
    side: Side
    keys: tuple[Column, ...]
    rounds: tuple[Column, ...]
    columns: list[Column]
    described: list[Column]  # those that say something about each row
    ignored: list[Column]
    notes: tuple[Note, ...]

    @property
    def replicates(self) -> Texts:
        return row_labels(self.rounds)

    @cached_property
    def repeats(self) -> float:
        """The mean number of rows that share a name and a replicate."""
        return len(self.labels) / len(set(np.broadcast(self.labels, self.replicates)))

    @cached_property
    def formlike(self) -> bool:
        """Whether it has the moments, addresses and facts about people of a survey's export."""
        return any(
            words.says(column.header, OF_PEOPLE)
            or (column.moments and ":" in column.entries[0])
            or column.is_personal(of_people=False)
            for column in (*self.described[:12], *self.keys)
        )

    def fit(self, role: str) -> float:
        if given := next((key.role for key in self.keys if key.role), None):
            return 2 * NAMED if given == role else -99
        merit = fit(self.side, role) + self.formlike * (2 if role == "assessor" else -2)
        merit -= 0 if self.repeats < 1.2 else 2 + np.log2(self.repeats)
        if self.keys:
            return merit
        # Products have names. And a first column of words in runs is what the rows are about.
        grouped = any(c.designed and not c.scored and not c.meaning for c in self.columns[:1])
        return merit - 2.5 * (role != "assessor") - 2 * grouped

    def chosen(self, role: str) -> dict[str, str]:
        return dict.fromkeys((key.name for key in self.keys), role)

    def roles(self, role: str) -> dict[str, str]:
        """Of the columns that hold no answers, if the rows have this role."""
        named = ((self.keys, role), (self.rounds, "replicate"), (self.ignored, "ignore"))
        return {column.name: own for columns, own in named for column in columns}

    def descriptions(
        self, columns: Columns, role: str, answers: Sequence[Column]
    ) -> tuple[tuple[Block, ...], dict[str, str]]:
        """A block of all else that is said about each row, and the role of each of its columns."""
        rest = sorted({*self.described, *self.columns} - {*answers}, key=lambda column: column.at)
        if not rest or role == "attribute":
            return (), {}
        sides = (self.labels, texts("")) if role == "assessor" else (texts(""), self.labels)
        block = Block(columns.cells(rest), *sides, texts(*(column.name for column in rest)))
        return (block,), {column.name: "description" for column in rest}


def labelled_rows(columns: Columns) -> Rows:
    free = [column for column in columns if not column.role]
    sessions = [column for column in free[1:LEADING] if column.role_named == "replicate"]
    rounds = columns.given("replicate") or tuple(sessions[:1])
    keys = columns.given(*SIDES, "product-replicate")
    keys = keys or _name_column(columns, [c for c in free if c not in rounds], rounds)
    labels = row_numbers(columns)
    own, fact = nameless(len(labels)), "No column names the rows, so they go by their row numbers."
    if keys:
        named = row_labels(keys)
        # A corner that says "Liking" is about the cells, and not about the names under it.
        corner = keys[0].header * (keys[0].meaning not in ("liking", "value"))
        own, labels = side(named[:, 0], corner), np.where(named == "", labels, named)
        fact = "Rows without a name go by their row numbers." * bool((named == "").any())
    numbering = [c for c in free if keys and c.at < keys[0].at and not c.header and c.scored]
    ignored = [*columns.given("ignore"), *numbering]
    rest = [column for column in columns if column not in (*keys, *rounds, *ignored)]
    about = {c for c in rest if (c.role in NOT_ASKED if c.role else _describes(c))}
    left, described = ([c for c in rest if (c in about) == wanted] for wanted in (False, True))
    return Rows(labels, own, keys, rounds, left, described, ignored, (Note(fact),) * bool(fact))


def _describes(column: Column) -> bool:
    meaning = column.role_named
    if meaning in ABOUT_ROWS or (meaning == "comment" and len(words.tokens(column.header)) < 2):
        return True
    if column.scored:
        return meaning == "order" and not words.says(column.header, headers.RANK)
    return column.moments or column.is_personal(of_people=False)


def _name_column(
    columns: Columns, free: list[Column], rounds: Sequence[Column]
) -> tuple[Column, ...]:
    """One whose header says so, or else the first that is different in nearly every row."""
    only_words = free[-1:] if sum(not column.scored for column in free) == 1 else []

    def merit(column: Column) -> float:
        said = max(header_fit(column.header, role) for role in SIDES)
        measured = column.scored and (not column.whole or column.at >= LEADING) and said < NAMED
        said = 0 if measured or any(map(str.isdigit, column.header)) else said
        said = max(said, 0.5 * (words.tokens(column.header)[-1:] in (("id",), ("code",))))
        distinct = columns.levels(column, *rounds) / columns.body.height
        unlikely = column.scored and not _is_coded(column)
        unlikely |= (column.prose and column.at > 0) or column.role_named in ("about", "comment")
        laid_out = said == NAMED and column.designed
        repeated = distinct < (0.8 if said or not column.at else 0.97) and not laid_out
        unlikely = (unlikely and not said) or (column.moments and said < NAMED)
        if column.labelled < 0.7 or repeated or unlikely:
            return -9
        far = 1.5 if said or (column in only_words and column.levels > 4) else 9
        far = 0.3 * free.index(column) if column in free[:LEADING] else far
        personal = column.is_personal(of_people=said > 0 and column.meaning != "product")
        worded = 1.2 * (not column.scored)
        return 2 + min(said, 2.5) - far + worded - 2 * personal - 4 * (1 - distinct)

    few = [c for c in free if c.at < 30 or c in only_words or c.role_named in SIDES[:2]]
    best = max(few, key=merit, default=None)
    return (best,) if best and merit(best) > -1 else ()


def _is_coded(column: Column) -> bool:
    """Numbers that count the rows; or at the very left, that are too large for scores."""
    numbers = column.numbers
    counting = (np.diff(numbers) == 1).all() or (column.serial and len(numbers) > 9)
    called = set(words.tokens(column.header)) <= headers.FILLERS
    leftmost = column.at == 0 and (counting or called or column.span[0] >= 100)
    return column.whole and bool(leftmost or (column.serial and len(numbers) > 9))
