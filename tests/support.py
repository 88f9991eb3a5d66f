"""Made-up panels, built as text so that they pass through the reader."""

import csv
import io
from pathlib import Path

import numpy as np
import openpyxl

from analysis.reading import read_source
from analysis.reading.plan import Choices
from analysis.reading.sheet import Source

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
EXAMPLES = ROOT / "data" / "examples"


def as_csv(rows, separator=","):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows(rows)
    return out.getvalue()


def as_xlsx(rows=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(list(row))
    book.save(out := io.BytesIO())
    return out.getvalue()


def saved_as_xlsx(path):
    """A CSV file as Excel would save it, with numbers as numbers."""

    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    return as_xlsx([map(typed, row) for row in csv.reader(io.StringIO(path.read_text("utf-8")))])


def panel_of(content, **choices):
    """Read rows, text or bytes."""
    content = as_csv(content) if isinstance(content, list) else content
    content = content.encode() if isinstance(content, str) else content
    return read_source(Source("test", content), Choices(**choices))


def names(prefix, count):
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def random_tables(seed, assessors=7, products=8, attributes=5, noise=0.8):
    """Assessors x products x attributes, around one shared picture."""
    random = np.random.default_rng(seed)
    truth = (
        random.normal(size=(products, 3)) * [1.6, 1.1, 0.7] @ random.normal(size=(3, attributes))
    )
    return (10 + truth + random.normal(0, noise, (assessors, *truth.shape))).round(3)


def study_rows(kind, tables, products=None, assessors=None, attributes=None):
    """A file of this kind of data, derived from the tables."""
    assessors = assessors or names("Judge ", len(tables))
    products = products or names("Wine ", tables.shape[1])
    attributes = attributes or names("Taste ", tables.shape[2])
    people = list(zip(assessors, tables, strict=True))
    if kind == "sorting":
        groups = [(t[:, 0] > np.median(t[:, 0])) + 2 * (t[:, 1] > t[:, 1].mean()) for t in tables]
        body = zip(products, *([f"G{g}" for g in column] for column in groups), strict=True)
        return [["Product", *assessors], *map(list, body)]
    if kind == "napping":
        head = [f"{axis}{number}" for number in range(1, len(tables) + 1) for axis in "XY"]
        return [["Product", *head]] + [
            [p, *tables[:, i, :2].ravel()] for i, p in enumerate(products)
        ]
    if kind == "distances":
        return [
            row
            for name, table in people
            for row in (
                [name, *products],
                *([p, *np.linalg.norm(table - table[i], axis=1)] for i, p in enumerate(products)),
            )
        ]
    return [["Assessor", "Product", *attributes]] + [
        [name, product, *scores]
        for name, table in people
        for product, scores in zip(products, table, strict=True)
    ]


def profile_of(tables, **labels):
    return panel_of(study_rows("profile", np.asarray(tables), **labels))
