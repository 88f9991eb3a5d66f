"""Random panels, and ways to write them in every layout and format."""

from dataclasses import dataclass

import numpy as np

from tests.support import as_csv, as_ods, as_xls, as_xlsx

PRODUCTS = ["Plum", "Poire à l'eau", "Fig, dried", "Kiwi", "Lime", "Mango", "Nashi", "Sloe", "Ugli"]
ATTRIBUTES = ["Sweet", "Sour", "Âpre", "Nutty", "Woody", "Crisp", "Floral"]
HEADERS = [
    ("Assessor", "Product", "Session"),
    ("Juge", "Produit", "Répétition"),
    ("Prüfer", "Probe", "Wiederholung"),
    ("Catador", "Muestra", "Sesión"),
    ("Giudice", "Campione", "Replica"),
    ("Provador", "Amostra", "Repetição"),
    ("Panellid", "Monster", "Herhaling"),
    ("CJ", "ProductName", "NR"),
    ("Panelist_Code", "Sample_Name", "Rep"),
]


@dataclass
class Study:
    kind: str
    assessors: list
    products: list
    attributes: list
    scores: list  # [replicate][assessor][product][attribute]
    headers: tuple

    def each(self, replicate=0):
        return zip(self.assessors, self.scores[replicate], strict=True)

    def table(self, corner, rows):
        return [
            [corner, *self.attributes],
            *([p, *row] for p, row in zip(self.products, rows, strict=True)),
        ]

    def across(self, product):
        return [cell for _, table in self.each() for cell in table[product]]

    def wide(self, *head):
        return [*head, *([p, *self.across(i)] for i, p in enumerate(self.products))]


def random_study(kind, random, replicates):
    people, count, width = random.integers(5, 11), random.integers(5, 10), random.integers(3, 8)
    products = [str(p) for p in random.permutation(PRODUCTS)[:count]]
    if random.random() < 0.25:
        products = [
            f"{code:03}" for code in random.choice(np.arange(20, 999), count, replace=False)
        ]
    attributes = {"sorting": ["Group"], "napping": ["X", "Y"], "liking": ["Liking"]}
    attributes = attributes.get(kind, [str(a) for a in random.permutation(ATTRIBUTES)[:width]])
    shape = (replicates, people, count, len(attributes))
    scores = (random.uniform(2, 8, shape[2:]) + random.normal(0, 0.8, shape)).clip(0).round(1)
    if kind in ("distances", "covariances"):
        attributes = products
        if kind == "distances":
            scores = np.linalg.norm(scores[:, :, :, None] - scores[:, :, None], axis=-1).round(2)
        else:
            scores = (scores @ scores.swapaxes(2, 3)).round(2)
    elif kind == "cata":
        scores = (random.random(shape) < 0.45) * 1
    elif kind == "sorting":
        scores = np.array(["ripe", "green", "flat"])[random.integers(0, 3, shape)]
    elif kind == "liking":
        scores = random.integers(2, 10, shape)
    assessors = [f"{'S' if kind == 'napping' else 'J'}{n}" for n in range(1, people + 1)]
    return Study(
        kind, assessors, products, attributes, scores.tolist(), HEADERS[random.integers(9)]
    )


def long(s, rounds=None):
    who, what, when = s.headers
    numbered = rounds is None and len(s.scores) > 1
    return [[who, *[when] * numbered, what, *s.attributes]] + [
        [name, *[r + 1] * numbered, product, *row]
        for r in rounds or range(len(s.scores))
        for name, table in s.each(r)
        for product, row in zip(s.products, table, strict=True)
    ]


def long_merged(s):
    head, *rows = long(s)
    return [
        head,
        *([row[0] * (at % len(s.products) == 0), *row[1:]] for at, row in enumerate(rows)),
    ]


def long_from_r(s):
    head, *rows = long(s)
    return [head, *([number, *row] for number, row in enumerate(rows, 1))]


def long_cryptic(s):
    head, *rows = long(s)
    return [["qq", "zz", *head[2:]], *([row[1], row[0], *row[2:]] for row in rows)]


def vendor(s):
    questions = [f"Q2__{n}__{name}" for n, name in enumerate(s.attributes, 1)]
    head = ["Test_Name", "Sample_Number", "Sample_Name", "Panelist_Code", "Sample_Position"]
    return [[*head, *questions, "Q2___Time_Stamp"]] + [
        ["Demo", i + 1, product, name, (i + k) % len(table) + 1, *table[i], f"2020-01-01 10:{i}{k}"]
        for k, (name, table) in enumerate(s.each())
        for i, product in enumerate(s.products)
    ]


def stacked(s):
    head, *rows = long(s)
    keys = len(head) - len(s.attributes)
    return [[*head[:keys], "Attribute", "Score"]] + [
        [*row[:keys], name, score]
        for row in rows
        for name, score in zip(s.attributes, row[keys:], strict=True)
    ]


def two_rows(s):
    return s.wide(
        ["", *(n for n in s.assessors for _ in s.attributes)],
        ["", *s.attributes * len(s.assessors)],
    )


def two_rows_merged(s):
    upper = [n * (a == s.attributes[0]) for n in s.assessors for a in s.attributes]
    return s.wide(["", *upper], [s.headers[1], *s.attributes * len(s.assessors)])


def joined(pattern):
    def layout(s):
        return s.wide(
            [
                s.headers[1],
                *(pattern.format(who=n, what=a) for n in s.assessors for a in s.attributes),
            ]
        )

    return layout


def pairs(s):
    return s.wide([f"{a}{n[1:]}" for n in s.assessors for a in s.attributes])


def columns(s):
    return s.wide(["", *s.assessors])


def row_each(s):
    return [[s.headers[0], *s.products], *([n, *(row[0] for row in t)] for n, t in s.each())]


def form(s):
    head = [
        "Timestamp",
        s.headers[0],
        "Age",
        *(f"{p}: {a}" for p in s.products for a in s.attributes),
    ]
    return [head] + [
        [f"2020-01-01 10:0{k}", name, 20 + k, *(cell for row in table for cell in row)]
        for k, (name, table) in enumerate(s.each())
    ]


def blocks(s):
    return [row for name, table in s.each() for row in s.table(name, table)]


def titled_blocks(s):
    return [row for name, table in s.each() for row in ([name], *s.table("", table), [])]


def side_by_side(s):
    tables = [s.table(name, table) for name, table in s.each()]
    return [[cell for row in rows for cell in (*row, "")] for rows in zip(*tables, strict=True)]


def sheet_each(s):
    return {name: s.table(s.headers[1], table) for name, table in s.each()}


def sheet_per_session(s):
    return {f"Session {r + 1}": long(s, [r]) for r in range(len(s.scores))}


def sheet_per_product(s):
    head = [s.headers[0], *s.attributes]
    return {p: [head, *([n, *t[i]] for n, t in s.each())] for i, p in enumerate(s.products)}


SCORED, ANY = ("profile", "cata"), ("profile", "cata", "sorting", "napping", "liking")
SQUARE = ("distances", "covariances")
LAYOUTS = {
    "long": (long, ANY, 1),
    "long with replicates": (long, ANY, 2),
    "long with merged cells": (long_merged, ANY, 1),
    "long from R": (long_from_r, SCORED, 1),
    "long with cryptic headers": (long_cryptic, SCORED, 1),
    "vendor": (vendor, SCORED, 1),
    "stacked": (stacked, SCORED, 1),
    "stacked with replicates": (stacked, SCORED, 3),
    "two rows": (two_rows, (*SCORED, "napping"), 1),
    "two rows merged": (two_rows_merged, (*SCORED, "napping"), 1),
    "Sweet.J1": (joined("{what}.{who}"), (*SCORED, "napping"), 1),
    "J1 Sweet": (joined("{who} {what}"), (*SCORED, "napping"), 1),
    "J1_Sweet": (joined("{who}_{what}"), (*SCORED, "napping"), 1),
    "X1 Y1": (pairs, ("napping",), 1),
    "a column each": (columns, ("sorting", "liking"), 1),
    "a row each": (row_each, ("sorting", "liking"), 1),
    "web form": (form, (*SCORED, "liking"), 1),
    "blocks": (blocks, (*SCORED, "napping", *SQUARE), 1),
    "titled blocks": (titled_blocks, (*SCORED, *SQUARE), 1),
    "side by side": (side_by_side, (*SCORED, *SQUARE), 1),
    "a sheet each": (sheet_each, (*ANY, *SQUARE), 1),
    "a sheet a session": (sheet_per_session, ANY, 2),
    "a sheet a product": (sheet_per_product, SCORED, 1),
}


def text(separator, encoding="utf-8", ending="\n", decimal=".", first=""):
    def write(rows):
        spelled = [
            [str(c).replace(".", decimal) if isinstance(c, float) else c for c in r] for r in rows
        ]
        return (first + as_csv(spelled, separator)).replace("\n", ending).encode(encoding)

    return write


def numbers_as_text(**sheets):
    return as_xlsx(**{n: [map(str, row) for row in rows] for n, rows in sheets.items()})


TEXT = [
    text(","),
    text(";", "cp1252", "\r\n", ","),
    text("\t", "utf-16", "\r\n"),
    text("\t", "utf-16-le", "\r", ","),
    text("|", "utf-8-sig", "\r\r\n"),
    text(";", first="sep=;\n"),
    text(",", decimal=","),
]
WORKBOOKS = [as_xlsx, as_xls, as_ods, numbers_as_text]


def untidy(rows, random):
    """With a title, an empty first column and a note, as people leave a sheet."""
    if random.random() < 0.6 or len(rows[0]) == 1:
        return rows
    return [["Fruit study, March"], [], *(["", *row] for row in rows), [], ["", "Scored in booths"]]


CASES = [(layout, kind) for layout, (_, kinds, _) in LAYOUTS.items() for kind in kinds]
