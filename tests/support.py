"""Made-up panels, built as text so that they pass through the reader."""

import csv
import io
import zipfile
from contextlib import suppress
from dataclasses import replace
from functools import cache
from html import escape
from itertools import groupby
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import openpyxl
import pandas as pd
import xlwt
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from analysis.reading.files import open_sources
from analysis.reading.flags import ReadingFlags
from analysis.reading.formats.sheet import Source
from analysis.reading.interpret import interpret
from analysis.reading.origin import Origin
from analysis.study.model import Study
from analysis.study.runner import Runner
from analysis.study.settings import Settings
from analysis.views.frame import Display, Results
from analysis.views.registry import VIEWS

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
EXAMPLES = ROOT / "data" / "examples"
# Where the data allow no test, these say so with NaN.
TESTS = {"attribute_tests", "attribute_pairs", "characteristics", "characteristic_p"}
TESTS |= {"assessor_performance", "assessor_summary", "consumer_models", "lifts", "penalties"}
TESTS |= {"question_tests", "top_two_percent", "factor_tests", "subgroup_tests", "tests"}


def unexplained_gaps(result):
    """The tables with an infinity, or with a NaN that does not stand for a test."""
    tables = dict(result.tables)
    if (own := tables.get("tests")) is not None:  # d′ has no upper end if every answer is right
        ends = own.filter(regex="^d_prime(_high|_at_most)?$")
        tables["tests"] = own.assign(**ends.where(own["pc"] < 1))
    numbers = {n: t.select_dtypes("number").to_numpy(float) for n, t in tables.items()}
    return [n for n, x in numbers.items() if (np.isinf(x) if n in TESTS else ~np.isfinite(x)).any()]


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


def as_xls(rows=(), **sheets):
    book = xlwt.Workbook()
    for name, content in (sheets or {"Sheet1": rows}).items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(content):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
    book.save(out := io.BytesIO())
    return out.getvalue()


def as_ods(rows=(), **sheets):
    """As LibreOffice writes it: runs of equal cells once, and every sheet padded to its limits."""

    def cells(row):
        for value, run in groupby(row):
            repeated = f'<table:table-cell table:number-columns-repeated="{len(list(run))}"'
            if isinstance(value, str):
                yield f"{repeated}><text:p>{escape(value)}</text:p></table:table-cell>"
            else:
                shown = f"<text:p>{value:.0f}</text:p>"
                yield f'{repeated} office:value="{value}">{shown}</table:table-cell>'

    empty = '<table:table-cell table:number-columns-repeated="16384"/>'
    padding = f'<table:table-row table:number-rows-repeated="1048000">{empty}</table:table-row>'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(cells(row))}</table:table-row>" for row in content)
        + f"{padding}</table:table>"
        for name, content in (sheets or {"Sheet1": rows}).items()
    )
    prefixes = ("office", "table", "text")
    spaces = " ".join(
        f'xmlns:{p}="urn:oasis:names:tc:opendocument:xmlns:{p}:1.0"' for p in prefixes
    )
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<office:body {spaces}>{tables}</office:body>")
    return out.getvalue()


def saved_as_xlsx(path):
    """A CSV file as Excel would save it, with numbers as numbers."""

    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    return as_xlsx([map(typed, row) for row in csv.reader(io.StringIO(path.read_text("utf-8")))])


def reading_of(content, **flags):
    """Read rows, text or bytes; a dictionary of them is several files."""

    def source(name, one):
        one = as_csv(one) if isinstance(one, list) else one
        return Source(name, one.encode() if isinstance(one, str) else one)

    files = content if isinstance(content, dict) else {"test": content}
    return interpret(open_sources([source(*file) for file in files.items()]), ReadingFlags(**flags))


def panel_of(content, **flags):
    return reading_of(content, **flags).result()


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
        groups = [(t[:, 0] > 10) + 2 * (t[:, 1] > 10) for t in tables]
        body = zip(products, *([f"G{g}" for g in column] for column in groups), strict=True)
        return [["Product", *assessors], *map(list, body)]
    if kind == "napping":
        head = [f"{axis}{number}" for number in range(1, len(tables) + 1) for axis in "XY"]
        return [["Product", *head]] + [
            [p, *tables[:, i, :2].ravel()] for i, p in enumerate(products)
        ]
    if kind in ("table", "categorical"):
        cells = (
            tables[0].round()
            if kind == "table"
            else np.array(list("abc"))[np.digitize(tables[0], [9, 11])]
        )
        return [
            ["Product", *attributes],
            *([p, *row] for p, row in zip(products, cells, strict=True)),
        ]
    if kind == "mixed":  # the second assessor, if there is one, sorts into as many as five groups
        rows = study_rows("profile", tables, products, assessors, attributes)
        sorter, table = people[:2][-1]
        groups = dict(zip(products, np.digitize(table[:, 0], [8, 9, 10, 12]), strict=True))
        return [[*rows[0], "Group"]] + [
            [who, what, *[""] * len(own), f"G{groups[what]}"]
            if who == sorter
            else [who, what, *own, ""]
            for who, what, *own in rows[1:]
        ]
    if kind == "ranking":
        ranks = tables[:, :, :1].argsort(axis=1).argsort(axis=1) + 1
        return study_rows("profile", ranks, products, assessors, attributes[:1])
    if kind == "discrimination":
        right = (tables[:, :, :1] > 10) * 1
        return study_rows("profile", right, products, assessors, ["Correct"])
    if kind == "temporal":  # each attribute comes on in its turn, and lasts as long as its score
        return [["Assessor", "Product", "Attribute", "Start (s)", "Stop (s)"]] + [
            [who, what, term, at, round(at + abs(score), 3)]
            for who, table in people
            for what, scores in zip(products, table, strict=True)
            for at, (term, score) in enumerate(zip(attributes, scores, strict=True))
        ]
    if kind in ("cata", "liking"):
        ticks = (tables > 10) * 1 if kind == "cata" else tables[:, :, :1]
        return study_rows("profile", ticks, products, assessors, attributes[: ticks.shape[2]])
    between = {
        "covariances": lambda table, i: (table - 10) @ (table[i] - 10),
        "distances": lambda table, i: np.linalg.norm(table - table[i], axis=1),
    }
    if kind in between:
        return [
            row
            for name, table in people
            for row in (
                [name, *products],
                *([p, *between[kind](table, i)] for i, p in enumerate(products)),
            )
        ]
    return [["Assessor", "Product", *attributes]] + [
        [name, product, *scores]
        for name, table in people
        for product, scores in zip(products, table, strict=True)
    ]


def profile_of(tables, **labels):
    return panel_of(study_rows("profile", np.asarray(tables), **labels))


TABLES = random_tables(11)
LIKING = np.random.default_rng(3).integers(1, 10, (8, 7)) * 1.0
# In alphabetical order, like the plain labels, because exact ties are broken by that order.
AWKWARD = ["$5 $6", "%{x}", "007", "<b>x</b>", "=1+2", "A & B " * 9 + "C", "Crème brûlée", "绿茶"]


def made_up(kind, tables=TABLES, **labels):
    """With facts about products and assessors, for the methods that need them."""
    panel = panel_of(study_rows(kind, tables, **labels), kind=kind)
    products, people = len(panel.products), len(panel.assessors)
    facts = {"class": list("uvwuvwuv"), "sugar": [3.0, 1, 4, 1.5, 9, 2.6, 5, 8]}
    facts = pd.DataFrame(facts)[:products].set_axis(sorted(panel.products))
    sites = pd.DataFrame({"site": list("nsnsnsn")[:people]}, list(panel.assessors))
    liking = pd.DataFrame(LIKING[:products, :people], facts.index, list(panel.assessors))
    extras = replace(panel.extras, products=facts, assessors=sites, liking=liking, group="class")
    return replace(panel, extras=extras)


def study_of(panel, origin=None, runner=None, **settings):
    return Study(panel, Settings(settings), origin or Origin(), runner or Runner())


def pins(name):
    lines = (ROOT / name).read_text("utf-8").splitlines()
    wanted = [Requirement(line) for line in lines if not line.startswith("#")]
    here = [r for r in wanted if not r.marker or r.marker.evaluate()]
    return {canonicalize_name(r.name): str(r.specifier).removeprefix("==") for r in here}


@cache
def asked_by(view):
    """The calls that a view makes of a study; it has made them all by the time that it draws."""
    study = Mock(spec=Results)
    with suppress(TypeError, AttributeError, AssertionError):
        VIEWS[view].draw(study, Display())
    return study.method_calls
