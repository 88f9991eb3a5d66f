"""A column or a row for each assessor, in which each cell is what they made of one product."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.core.arrays import Bools
from analysis.notes import Note, listing
from analysis.reading.columns.answers import Spread, single_answers
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.evidence import ONLY_ONE, fit, side
from analysis.reading.columns.rows import Rows
from analysis.reading.formats.grid import Grid
from analysis.reading.language import headers, labels, words
from analysis.reading.language.wording import MARKS, WORD, shortened
from analysis.reading.plan import Block, Doubt, Plan, texts, with_texts

ASKED = {
    "sorting": ("Group", "groups"),
    "liking": ("Liking", "liking scores"),
    "ranking": ("Rank", "ranks"),
    "cata": ("Ticks", "ticked terms"),
}
MOST_REPEATS = 2  # more unnumbered rows an assessor than this are products, not replicates
LOST = "If an assessor's rows are different products, add a column to name them."
MEANS = "If the numbers are a panel's means, set the kind to one table."


def wide_layouts(columns: Columns, rows: Rows) -> Iterator[Plan]:
    yield from _plans(columns, rows, "product", "assessor")
    yield from _plans(columns, rows, "assessor", "product")


def is_fact(column: Column) -> bool:
    """Whether its header is about the row, and so the name of no product or assessor."""
    if column.hints("product") or column.meaning == "liking":
        return column.hints("about") and not any(map(str.isdigit, column.header))
    placing = column.meaning in ("group", "order") or words.tokens(column.header) == ("place",)
    return column.hints("about") or "?" in column.header or placing


def _plans(columns: Columns, rows: Rows, down: str, across: str) -> Iterator[Plan]:
    people, asked = down == "assessor", columns.flags.kind
    kept = _alike(rows.columns, people=people)
    if len(kept) < (1 if asked else 2):
        return
    names = _without_question(shortened([column.name for column in kept]))
    over = set(columns.table.top[-1:, kept[0].at : kept[-1].at + 1].ravel()) - {""}
    heading = over.pop() if len(over) == 1 and kept[0].at else ""
    heading *= words.hinted(heading, across)  # as in "Members"; others name what was asked
    numbers = sum(column.scored for column in rows.columns)
    unread = 1 - sum(column.scored for column in kept) / numbers if kept[0].scored else 0
    merit = ONLY_ONE + rows.fit(down) + fit(side(names, heading), across) - 3 * unread
    sides = {down: rows.labels, across: texts(*names), "attribute": texts("")}
    answers = Block(columns.cells(kept), **sides, replicate=rows.replicates)
    facts = np.zeros(len(rows.labels), dtype=bool) if people else _fact_rows(answers.cells)
    described, uses = rows.descriptions(columns, down, kept)
    about, notes = ([] if people else _about_people(columns, answers, facts, kept)), rows.notes
    uses |= {name: "description" for block in about for name in block.attribute.ravel()}
    if facts.any():
        notes += (Note(f"Read as facts about the assessors: {listing(rows.labels[facts, 0])}."),)
    answers = answers.keeping(~facts)
    found = single_answers(answers.cells, by_row=people)
    lost = people and rows.repeats > MOST_REPEATS
    for kind in [str(asked)] if asked in ASKED else found:
        attribute, what = ASKED[kind]
        guess = Note(f"Each {'row' if people else 'column'} was read as one assessor's {what}.")
        means = not asked and kind == "liking" and _may_be_means(answers, rows, names, down)
        remedy = LOST if lost else MEANS if means else ""
        yield Plan(
            f"wide-{kind}-{down}s",
            merit + found.get(kind, 0),
            (replace(answers, attribute=texts(attribute)), *described, *about),
            kind,
            lacks="attribute",
            keys=rows.chosen(down),
            roles=rows.roles(down),
            uses=uses,
            notes=(*notes, *[guess] * (not asked and not remedy)),
            doubts=(Doubt(replace(guess, remedy=remedy)),) * bool(remedy),
            orientation="columns" if people else "rows",
        )


def _may_be_means(answers: Block, rows: Rows, names: list[str], down: str) -> bool:
    """Decimals under words, where nothing but their number makes either side the people."""
    across = side(names)
    people = side(rows.labels[:, 0]) if down == "assessor" else across
    said = down == "assessor" and any(key.hints("assessor") for key in rows.keys)
    if said or people.stem is not None or people.named_people or not across.worded:
        return False
    return Spread.of(answers.cells).decimals > 0


def _without_question(names: list[str]) -> list[str]:
    """The names in "Rank Alder" and "Rank Birch"."""
    for word in WORD.findall(names[0]):
        asked = words.meaning(word) == "liking" or words.says(word, headers.RANK)
        if asked and all(word in name for name in names):
            bare = [name.replace(word, "", 1).strip(MARKS) for name in names]
            return bare if all(bare) and len(set(bare)) == len(bare) else names
    return names


def _alike(among: list[Column], *, people: bool) -> list[Column]:
    """The columns that are of one sort, as all products or all assessors would be."""
    forced = [column for column in among if column.role]
    numbered = [column for column in among if column.header[-1:].isdigit()]
    stems = Counter(words.tokens(column.header) for column in numbered)
    series = [column for column in numbered if stems[words.tokens(column.header)] > 1]
    if len(series) >= 0.75 * len(among):  # but a control may stand among numbered products
        controls = [column for column in among if people and _is_control(column)]
        return sorted({*numbered, *controls, *forced}, key=lambda column: column.at)
    facts = [column for column in among if is_fact(column)]
    leading = max((c.at for c in facts if c.at < among[len(among) // 2].at), default=-1)
    among = [column for column in among if column not in facts and column.at > leading]
    numbers = [column for column in among if column.scored]
    if len(numbers) >= max(len(among) / 3, 2) and not all(column.binary for column in numbers):
        top = np.median(np.nan_to_num([column.span[1] for column in numbers], nan=1))
        yes_no = [c for c in numbers if people and c.binary and c.span[0] != 1 and top > 2]
        among = [c for c in numbers if not c.span[0] > 1.5 * top and c not in yes_no]
    return sorted({*among, *forced}, key=lambda column: column.at)


def _is_control(column: Column) -> bool:
    short = len(column.header) < 4 and column.header.isupper() and not is_fact(column)
    return column.scored and (short or words.says(column.header, labels.REFERENCES))


def _fact_rows(cells: Grid) -> Bools:
    """A few rows of words, or of numbers far off the others' scale, such as sex and age."""
    highs, lows = (own.reduce(cells.numbers, axis=1) for own in (np.fmax, np.fmin))
    worded = cells.numeric.sum(axis=1) < (~cells.blank).sum(axis=1) / 2
    if cells.width < 5 or worded.mean() > 0.4 or np.isnan(highs).all():
        return np.zeros(cells.height, dtype=bool)
    return worded | (lows > 1.5 * np.nanmedian(highs))


def _about_people(
    columns: Columns, answers: Block, facts: Bools, kept: list[Column]
) -> list[Block]:
    """Those rows, and a heading over the assessors, such as the panel that each belongs to."""
    own = answers.keeping(facts)
    blocks = [Block(own.cells, own.assessor, texts(""), own.product)] * bool(facts.any())
    headings = columns.table.headings[[column.at for column in kept]]
    if 1 < len(set(headings)) <= len(kept) / 2:
        cells = with_texts(answers.cells.take([0]), headings[None])
        corner = columns.table.headings[0] * (kept[0].at > 0)
        blocks.append(Block(cells, answers.assessor, texts(""), texts(corner or "Heading")))
    return blocks
