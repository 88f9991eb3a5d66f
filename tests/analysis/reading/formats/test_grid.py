"""A grid's codes and words."""

import numpy as np
import pytest

from analysis.reading.files import open_sources
from analysis.reading.formats.sheet import Source

(GRID,) = open_sources([Source("a.csv", b"Wine,Sweet,Sour\nRed  one,1, \nRed one ,NA,1\n" * 4)])


def test_texts_that_are_equal_once_trimmed_share_a_code():
    assert GRID.codes.dtype == np.int32
    assert GRID.codes[1, 0] == GRID.codes[2, 0]
    assert GRID.codes[1, 2] == 0
    assert sorted(GRID.words) == ["", "1", "NA", "Red one", "Sour", "Sweet", "Wine"]


@pytest.mark.parametrize("rows", [slice(1, None), [2], [2, 0, 1], [], np.arange(12) % 3 > 0])
@pytest.mark.parametrize("columns", [slice(None), [2, 0], np.array([True, False, True])])
def test_a_part_keeps_its_arrays_in_step(rows, columns):
    part = GRID.take(rows, columns)
    for name in ("text", "numbers", "blank", "filled"):
        np.testing.assert_array_equal(getattr(part, name), getattr(GRID, name)[rows][:, columns])
    np.testing.assert_array_equal(part.words[part.codes], part.text)
