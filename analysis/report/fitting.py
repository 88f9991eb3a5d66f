"""How text and tables fit a width, and where a table breaks. Lengths are in points."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from analysis.plotting.text import text_width, wrapped
from analysis.report.blocks import Table

LEADING, BOLD = 1.2, 1.09  # of a line to its type; of bold letters to plain
PADDING = 4, 2.5  # in a cell, at the sides and above


class Piece(NamedTuple):
    """As much of a table as fits, with its columns' widths and its rows' heights."""

    table: Table
    size: float
    widths: list[float]
    heights: list[float]


def lines_of(text: str, width: float, size: float, *, bold: bool = False) -> int:
    own = size * (BOLD if bold else 1.02)
    return sum(
        math.ceil(max(text_width(line, own), 1) / width) for line in wrapped(text, width, own)
    )


def height_of(text: str, width: float, size: float, *, bold: bool = False) -> float:
    return lines_of(text, width, size, bold=bold) * LEADING * size


def pieces(table: Table, width: float, height: float, sizes: Sequence[float]) -> list[Piece]:
    """In the largest type, and the way round, that takes fewest."""
    ways = [own for own in (table, table.turned()) if own]
    tried = [list(_pieces(own, width, height, size)) for own in ways for size in sizes]
    return min(tried, key=len)


def _pieces(table: Table, width: float, height: float, size: float) -> Iterator[Piece]:
    least, wanted = _widths(table, width, size)
    for columns in runs(least[1:], width - least[0]):
        kept = [0, *(at + 1 for at in columns)]
        head = [table.head[at] for at in kept]
        rows = [[row[at] for at in kept] if row[1:] else row for row in table.rows]
        widths = _spread([least[at] for at in kept], [wanted[at] for at in kept], width)
        top = _row_height(head, widths, size, bold=True)
        heights = [_row_height([cell.text for cell in row], widths, size) for row in rows]
        for run in runs(heights, height - top):
            own = replace(table, head=head, rows=[rows[at] for at in run])
            yield Piece(own, size, widths, [top, *(heights[at] for at in run)])


def _widths(table: Table, width: float, size: float) -> tuple[list[float], list[float]]:
    """What each column needs, and what it would take with nothing folded."""
    least, wanted = [], []
    columns = zip(*(row for row in table.rows if row[1:] or not table.head[1:]), strict=True)
    for at, (name, cells) in enumerate(zip(table.head, columns, strict=True)):
        body = max(text_width(cell.text, 1.02 * size) for cell in cells)
        whole = text_width(name, BOLD * size)
        word = max(text_width(own, BOLD * size) for own in name.split(" "))
        folded = min(body, width * (0.3 if not at else 0.2)) if table.prose or not at else body
        least.append(
            min(max(folded, word, whole / 3.5) + 2 * PADDING[0] + 1 + 14 * table.prose, width / 2)
        )
        wanted.append(max(body, whole) + 2 * PADDING[0] + 1 + 14 * table.prose)
    return least, wanted


def _spread(least: list[float], wanted: list[float], width: float) -> list[float]:
    """Spare room goes first to what is folded, and then to every column, within reason."""
    lacking = [max(want - have, 0) for have, want in zip(least, wanted, strict=True)]
    share = min((width - sum(least)) / (sum(lacking) or 1), 1)
    widths = [have + share * more for have, more in zip(least, lacking, strict=True)]
    spare = width - sum(widths)
    if (
        len(set(map(round, widths[1:]))) > 1
        and max(widths[1:]) * len(widths[1:]) <= width - widths[0]
    ):
        widths[1:] = [max(widths[1:])] * len(widths[1:])
        spare = width - sum(widths)
    return [own + spare / len(widths) for own in widths]


def _row_height(texts: list[str], widths: list[float], size: float, *, bold: bool = False) -> float:
    spans = widths if texts[1:] else [sum(widths)]
    cells = zip(texts, spans, strict=True)
    return 2 * PADDING[1] + max(height_of(t, w - 2 * PADDING[0], size, bold=bold) for t, w in cells)


def runs(lengths: Sequence[float], room: float) -> list[range]:
    """As few runs as fit the room, about equally long, so that the last is not nearly empty."""

    def greedy(limit: float) -> list[range]:
        found, start, used = list[range](), 0, 0.0
        for at, length in enumerate(lengths):
            if used + length > limit and at > start:
                found, start, used = [*found, range(start, at)], at, 0.0
            used += length
        return [*found, range(start, len(lengths))]

    fewest = greedy(room)
    even = sum(lengths) / len(fewest) + max(lengths, default=0) * 0.99
    balanced = greedy(min(even, room))
    return balanced if len(balanced) == len(fewest) else fewest
