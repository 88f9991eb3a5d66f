"""Delimited text -> cells with NumPy, making a string only of each distinct cell.

It takes the files whose quote marks are all in order, and gives what the `csv` module would.
"""

import csv
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.core import progress
from analysis.core.arrays import Ints
from analysis.reading.formats.cells import Cells, ragged

BLOCK = 2**19  # bytes at a time, so that the arrays stay in the processor's cache
QUOTE, NEWLINE = b'"\n'
SHORT = 8  # a cell of up to so many bytes is compared as one integer
NAME = 3 * SHORT  # a cell of up to so many is cut out without a loop
MASKS = np.array([256**length - 1 for length in range(SHORT + 1)], dtype=np.uint64)


def split(text: str, separator: str) -> Cells | None:
    """None if the text needs the `csv` module's leniency, or its errors."""
    if separator in ' "' or not separator.isascii() or "\0" in text:
        return None
    content = (text if text.endswith("\n") else text + "\n").encode()
    known: defaultdict[bytes, int] = defaultdict(count(1).__next__, {b"": 0})
    codes, lengths = [], []
    for block in _blocks(content):
        ends = _ends(block, ord(separator))
        if ends is None:
            return None
        codes.append(_codes(block, ends, known))
        last = np.flatnonzero(np.frombuffer(block, np.uint8).take(ends) == NEWLINE)
        lengths.append(np.diff(last, prepend=-1))
    words, widths = [_unquoted(cell.decode()) for cell in known], np.concatenate(lengths)
    swallowed = max((word.count(separator) for word in words if "\n" in word), default=0)
    if swallowed >= max(widths[0] - 1, 2) or max(map(len, words)) >= csv.field_size_limit():
        return None
    return ragged(words, np.concatenate(codes), np.arange(len(widths)), widths)


def _blocks(content: bytes) -> Iterator[bytes]:
    """Whole rows: a line end between quote marks belongs to a cell."""
    start = 0
    while start < len(content):
        progress.report(start / len(content))
        end = content.find(b"\n", start + BLOCK) + 1 or len(content)
        quotes = content.count(QUOTE, start, end) if QUOTE in content[start:end] else 0
        while quotes % 2 and end < len(content):
            closing = content.find(QUOTE, end)
            further = len(content) if closing < 0 else content.index(b"\n", closing) + 1
            quotes, end = quotes + content.count(QUOTE, end, further), further
        yield content[start:end]
        start = end


def _ends(block: bytes, separator: int) -> Ints | None:
    """Where each cell ends, unless a quote mark stands anywhere but round a cell or doubled."""
    letters = np.frombuffer(block, np.uint8)
    breaks = (letters == separator) | (letters == NEWLINE)
    if QUOTE not in block:
        return np.flatnonzero(breaks)
    quoted = letters == QUOTE
    quotes, edges = np.flatnonzero(quoted), breaks | quoted
    # Before the block's first byte comes its last, a line end.
    if len(quotes) % 2 or not (edges[quotes[::2] - 1].all() and edges[quotes[1::2] + 1].all()):
        return None
    outside = np.arange(len(quotes) + 1) % 2 == 0
    return np.flatnonzero(breaks & outside.repeat(np.diff(quotes, prepend=0, append=len(block))))


def _codes(block: bytes, ends: Ints, known: defaultdict[bytes, int]) -> Ints:
    """Each cell's code in `known`, which gains the new ones in the order of their first use."""
    starts = np.concatenate([[0], ends[:-1] + 1])
    lengths = ends - starts
    padded = block + bytes(NAME)
    windows = np.ndarray(len(padded) - SHORT, "<u8", padded, strides=(1,)).copy()

    def packed(starts: Ints, lengths: Ints) -> NDArray[np.uint64]:
        return np.asarray(windows.take(starts) & MASKS.take(lengths, mode="clip"), dtype="<u8")

    keys = packed(starts, lengths)
    long = np.flatnonzero(lengths > SHORT)
    # Names and dates are cut out all at once, and only prose one by one.
    starts, ends, steps = starts[long], ends[long], np.arange(0, NAME, SHORT)
    parts = packed(starts[:, None] + steps, lengths[long, None] - steps)
    names, prose = parts.view(f"S{NAME}")[:, 0].astype(object), ends - starts > NAME
    spans = zip(starts[prose].tolist(), ends[prose].tolist(), strict=True)
    names[prose] = np.array([block[start:end] for start, end in spans], dtype=object)
    numbers, distinct = pd.factorize(names)
    keys[long] = (numbers + 1) << 8  # no short cell starts with a zero byte
    codes, used = pd.factorize(keys, size_hint=1024)
    cells = used.astype("<u8").view(f"S{SHORT}").astype(object)
    cells[(used > 0) & (used & 255 == 0)] = distinct
    return np.fromiter(map(known.__getitem__, cells), np.int32, len(cells)).take(codes)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if cell.startswith('"') else cell
