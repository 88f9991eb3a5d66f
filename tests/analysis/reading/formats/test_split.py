"""The quick way to split text gives exactly what the `csv` module gives."""

import random

import numpy as np
import pytest

from analysis import PanelError
from analysis.core import progress
from analysis.reading.files import open_sources
from analysis.reading.formats import split, text
from analysis.reading.formats.sheet import Source

PLAIN = ["", " ", "1", "1 ", "1.250", "NA", "é", "12345678", "123456789", "a longer name", "甘味苦"]
PLAIN += ["x\x0by", "\u2028", "1234567é", "\\", "#", "a" * 24, "a" * 25, "a" * 24 + "b"]
QUOTED = ['""', '"1"', '"6,5"', '"a;b\t|"', '"say ""no"""', '""""', '"two\nlines"', '"a,;\n,;,;"']
UNRULY = ['"', '5" pot', ' "a,b"', '"a"b', '"a" ', '"open']


def random_text(rng):
    separator, width = rng.choice(",;\t|"), rng.randint(1, 6)
    pool = rng.choice([PLAIN, PLAIN + QUOTED, PLAIN * 4 + QUOTED + UNRULY])
    widths = [width if rng.random() < 0.8 else rng.randint(0, 8) for _ in range(rng.randint(0, 14))]
    lines = [f"sep={separator}", *(separator.join(rng.choices(pool, k=k)) for k in widths)]
    return rng.choice(["\n", "\r\n", "\r"]).join(lines + [""] * rng.randint(0, 2))


def outcome(content):
    try:
        (grid,) = open_sources([Source("a.csv", content.encode())])
    except PanelError as error:
        return str(error)
    arrays = grid.codes, grid.words, grid.numbers, grid.blank, grid.rows, grid.columns
    return [*arrays, [str(array.dtype) for array in arrays], [str(note) for note in grid.notes]]


@pytest.mark.parametrize("block", [1, 40, split.BLOCK])
def test_both_ways_give_the_same_grid(block, monkeypatch):
    rng, taken = random.Random(block), []
    texts = [random_text(rng) for _ in range(300)]

    def watched(*arguments):
        taken.append(split.split(*arguments))
        return taken[-1]

    monkeypatch.setattr(split, "BLOCK", block)
    monkeypatch.setattr(text, "split", watched)
    quick = [outcome(content) for content in texts]
    monkeypatch.setattr(text, "split", lambda *_: None)
    for content, found in zip(texts, quick, strict=True):
        np.testing.assert_equal(found, outcome(content), err_msg=repr(content))
    assert 0.5 < np.mean([cells is not None for cells in taken]) < 0.95


def test_a_long_file_reports_its_progress():
    heard = []
    with progress.listening(heard.append):
        outcome("Ann,Plum,7\n" * 160_000)
    assert len(set(heard)) > 2
    assert heard == sorted(heard)


@pytest.mark.parametrize("at_once", [0, text.SPLIT_AT_ONCE])
def test_labels_are_counted_alike_in_files_of_any_size(at_once, monkeypatch):
    monkeypatch.setattr(text, "SPLIT_AT_ONCE", at_once)
    lines = (f"J{k % 700},{'pP'[k % 2]}{k % 3},{'fine ' * 12}\n" for k in range(20_000))
    assert text.read_text("".join(lines).encode()).distinct([0, 1]) == [700, 3]
