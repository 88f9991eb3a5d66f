"""Seeded studies as they are really written down: mixed, cryptic, foreign and untidy."""

from dataclasses import dataclass, replace

import numpy as np

from tests.analysis.reading.layouts import HEADERS, LAYOUTS, Study
from tests.support import as_csv, as_xlsx, names, reading_of

# None of the words in the last two rows of each is known to the reader.
KEYS = [
    *HEADERS,
    ("ID", "Trt", "Rep"),
    ("pp", "var", "blk"),
    ("V1", "V2", "V3"),
    ("Arvioija", "Näyte", "Toisto"),
    ("Bíráló", "Minta", "Ismétlés"),
]
ATTRIBUTES = [
    ["Sweet", "Sour", "Bitter", "Fruity", "Woody", "Crisp", "Creamy", "Smoky"],
    ["Dulce", "Ácido", "Amargo", "Afrutado", "Madera", "Crujiente", "Cremoso", "Ahumado"],
    ["甜味", "酸味", "苦味", "果香", "木香", "脆度", "奶香", "烟熏"],
    ["Makeus", "Happamuus", "Karvaus", "Hedelmäisyys", "Puu", "Rapeus", "Kermaisuus", "Savu"],
    names("Q", 8),
]
PRODUCTS = ["Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Maple", "Rowan", "Yew"]
PEOPLE = ["Ana", "Ben", "Chloe", "Dan", "Eva", "Finn", "Greta", "Hugo", "Ines", "Jo", "Kai", "Lena"]
LONG = ("long", "long with replicates", "long with merged cells", "long from R", "stacked")
WIDE = ("two rows merged", "Sweet.J1", "a column each", "a row each", "web form")
APART = ("titled blocks", "a sheet each", "a sheet a product", "a sheet a session")
KINDS = ("profile", "profile", "cata", "liking", "liking", "mixed", "sorting", "napping", "ranking")


@dataclass
class Surprise:
    content: object
    kinds: tuple
    expected: dict
    traits: tuple  # what was done to it


def verdict(case):
    """Right, one click away, unsure and wrong, refused, or sure and wrong."""

    def fits(counts):
        same = all(getattr(counts, name) == own for name, own in case.expected.items())
        return same and counts.kind in case.kinds

    reading = reading_of(case.content)
    if not reading.panel:
        return "refused"
    if fits(reading.panel.counts):
        return "right"
    if any(fits(rival.counts) for rival in reading.rivals):
        return "one click"
    return "sure and wrong" if reading.sure else "unsure and wrong"


def surprise(seed):
    random = np.random.default_rng([13, seed])
    kind = pick(random, KINDS)
    like = {"mixed": "profile", "ranking": "liking"}.get(kind, kind)
    usable = [name for name in (*LONG, *LONG[:2], *WIDE, *APART) if like in LAYOUTS[name][1]]
    layout = pick(random, ("long", "web form") if kind == "mixed" else usable)
    write, _, rounds = LAYOUTS[layout]
    study = made_up(kind, random, rounds)
    written = write(study)
    sheets, traits = written if isinstance(written, dict) else {"Data": written}, [layout, kind]
    changes = [absences, decoys] * (layout in LONG[:2]) + [preamble]
    for change in (own for own in changes if random.random() < 0.4):
        sheets = {name: change(rows, study, random) for name, rows in sheets.items()}
        traits.append(change.__name__)
    if len(sheets) == 1 and kind == "profile" and random.random() < 0.4:
        sheets[pick(random, ["Means", "Sheet2"])] = summary(study)
        traits.append("summary")
    expected = {"products": len(study.products), "assessors": len(study.assessors)}
    expected |= {"attributes": len(study.attributes)} if kind in ("profile", "cata") else {}
    content = as_xlsx(**sheets) if len(sheets) > 1 else as_csv(*sheets.values())
    return Surprise(content, ("liking", "cata") if kind == "mixed" else (kind,), expected, traits)


def pick(random, among):
    return among[random.integers(len(among))]


def made_up(kind, random, rounds):
    """With products that differ, and people who use the scale in their own way."""
    trained = kind in ("profile", "napping")
    people = int(random.integers(*(8, 13) if trained else (20, 60)))
    count = int(random.integers(4, 9)) + 4 * (kind == "sorting")
    terms = pick(random, ATTRIBUTES)[: random.integers(4, 9)]
    shape = rounds, people, count, len(terms)
    felt = random.normal(0, 1, shape[2:]) + random.normal(0, 0.5, (people, 1, 1))
    felt = felt + random.normal(0, 0.8, shape)
    liking = (5.5 + 1.3 * felt[..., :1]).round().clip(1, 9).astype(int)
    jar = (3 + 0.6 * felt[..., 1:3]).round().clip(1, 5).astype(int)
    ticks, piles = (felt > 0.3) * 1, random.integers(2, 6, (people, 1))
    ranks = (-felt[..., :1]).argsort(axis=2).argsort(axis=2)
    asked = ["Overall liking", *(f"{term} JAR" for term in terms[:2]), *terms]
    attributes, scores = {
        "profile": (terms, (5 + 1.5 * felt).clip(0, 10).round(random.integers(2))),
        "cata": (terms, ticks),
        "liking": ([pick(random, ["Liking", "Score", "Agrado", "y"])], liking),
        "mixed": (asked, np.concatenate([liking, jar, ticks], axis=3)),
        "sorting": (["Group"], ranks * piles[..., None] // count + 1),
        "napping": (["X", "Y"], (25 + 7 * felt[..., :2]).clip(0).round(1)),
        "ranking": ([pick(random, ["Rank", "Rang", "y"])], ranks + 1),
    }[kind]
    study = Study(kind, [], [], attributes, scores.tolist(), pick(random, KEYS))
    return replace(study, **labels(random, people, count))


def labels(random, people, count):
    codes = random.choice(np.arange(101, 999), count, replace=False).tolist()
    products = [codes, names("Sample ", count), list("ABCDEFGHIJKLM")[:count]]
    products += [PRODUCTS[:count]] * (count <= len(PRODUCTS))
    assessors = [names("J", people), names("C", people), list(range(1, people + 1))]
    assessors += [PEOPLE[:people]] * (people <= len(PEOPLE))
    chosen = {"products": pick(random, products), "assessors": pick(random, assessors)}
    return {side: [str(label) for label in own] for side, own in chosen.items()}


def absences(rows, study, random):
    """A few servings never took place. A ranking, a sort or a sheet is whole."""
    whole = study.kind in ("ranking", "sorting", "napping")
    return [rows[0], *(row for row in rows[1:] if whole or random.random() > 0.06)]


def decoys(rows, study, random):
    """Facts about the person and the serving, among the answers."""
    ages = {name: random.integers(18, 70) for name in study.assessors}
    made = {
        "Age": lambda row, _: ages[row[0]],
        "Sex": lambda row, _: "FM"[ages[row[0]] % 2],
        "Booth": lambda row, _: ages[row[0]] % 6 + 1,
        "Timestamp": lambda _, at: f"2024-05-02 {9 + at // 60}:{at % 60:02}",
        "Comments": lambda *_: pick(random, ["", "", "a little flat", "would buy it again"]),
    }
    for name in random.choice(list(made), 3, replace=False).tolist():
        cells = [name, *(made[name](row, at) for at, row in enumerate(rows[1:]))]
        at = pick(random, [1, len(rows[0])])
        rows = [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells, strict=True)]
    return rows


def preamble(rows, _study, _random):
    return rows if len(rows[0]) == 1 else [["Spring test"], ["Date:", "2 May"], [], *rows]


def summary(study):
    means = np.mean(study.scores, axis=(0, 1)).round(2).tolist()
    return study.table(study.headers[1], means)
