"""Long files in which each person had one product, or each group of people its own products."""

import numpy as np
import pytest

from analysis.notes import Weight
from analysis.panel import Counts
from tests.support import reading_of

TERMS = ["Sweet", "Sour", "Bitter", "Crunchy", "Fruity", "Salty"]
PRODUCTS = {"names": ["Alder", "Birch", "Cedar", "Elm", "Fir", "Oak"], "numbers": range(1, 7)}
PRODUCTS["codes"] = [532, 118, 907, 264, 749, 385]


def rows_of(headers, answers, products, people, groups, each):
    random = np.random.default_rng(people)
    rows = [[*headers, *TERMS, *["Overall liking"] * (answers == "ticks and liking")]]
    for person, group in enumerate(random.integers(groups, size=people), 1):
        for product in PRODUCTS[products][group * each : (group + 1) * each]:
            given = random.integers(*(1, 10) if answers == "scores" else (0, 2), len(TERMS))
            rows.append([person, product, *given, random.integers(1, 10)][: len(rows[0])])
    return rows


@pytest.mark.parametrize(
    "headers", [("Consumer", "Product"), ("ID", "Sample"), ("Respondent", "Cell")]
)
@pytest.mark.parametrize("answers", ["scores", "ticks", "ticks and liking"])
@pytest.mark.parametrize(
    ("products", "people", "groups", "each"),
    [
        ("names", 60, 2, 1),
        ("codes", 150, 4, 1),
        ("names", 90, 3, 1),
        ("numbers", 60, 2, 3),
        ("codes", 90, 3, 2),
    ],
)
def test_they_read_unaided(headers, answers, products, people, groups, each):
    reading = reading_of(rows_of(headers, answers, products, people, groups, each))
    kind = "profile" if answers == "scores" else "cata"
    assert reading.panel.counts == Counts(kind, groups * each, people, len(TERMS), 1, 0)
    assert reading.sure
    assert all(note.weight is Weight.REMARK for note in reading.panel.remarks)


def test_a_few_numbered_rows_name_nobody():
    assert reading_of(rows_of(("ID", "Sample"), "scores", "names", 18, 3, 1)).panel.unnamed


def test_blinding_codes_are_no_counts():
    panel = reading_of(rows_of(("Nr", "Recipe"), "scores", "codes", 120, 3, 1)).panel
    assert (panel.kind, len(panel.products)) == ("profile", 3)
