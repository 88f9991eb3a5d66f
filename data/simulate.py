"""Make the simulated example studies and the blank templates: `python data/simulate.py`.

No value here comes from a real product or person. Each study has a planted structure, which the
tests recover.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator
from xlsxwriter import Workbook

HERE = Path(__file__).parent
SEED = 7

YOGHURTS = {  # richness, fruitiness, sourness
    "Greek plain": (1.3, -1.0, 0.8),
    "Greek honey": (1.4, 0.1, -1.1),
    "Low-fat plain": (-1.2, -1.2, 0.9),
    "Low-fat peach": (-1.1, 1.0, -0.3),
    "Strawberry": (0.2, 1.4, -0.6),
    "Vanilla": (0.6, -0.1, -1.2),
    "Skyr": (0.3, -0.9, 1.3),
    "Oat-based": (-1.0, -0.3, -0.4),
}
YOGHURT_ATTRIBUTES = {
    "Creamy": (1.0, 0.0, -0.2),
    "Thick": (1.0, -0.2, 0.3),
    "Buttery": (0.8, -0.1, -0.3),
    "Watery": (-1.0, 0.1, 0.0),
    "Fruity": (0.0, 1.1, 0.0),
    "Floral": (-0.1, 0.6, -0.2),
    "Sweet": (0.1, 0.5, -0.8),
    "Sour": (0.0, -0.1, 1.1),
    "Astringent": (-0.2, -0.3, 0.6),
    "Chalky": (-0.4, -0.5, 0.1),
}
AGE_BANDS = ("18 to 34", "35 to 54", "55 and over")
COLAS = {"Less sugar": 2.2, "Stevia": 1.5, "New supplier": 0.0}  # d′ from the current recipe
SENSATIONS = ("Crunchy", "Sweet", "Cocoa", "Bitter", "Milky", "Melting")
CHOCOLATES = {  # what dominates in each quarter of the tasting
    "Dark 70%": ("Crunchy", "Cocoa", "Cocoa", "Bitter"),
    "Dark 85%": ("Crunchy", "Bitter", "Cocoa", "Bitter"),
    "Milk": ("Sweet", "Melting", "Milky", "Sweet"),
    "Milk, less sugar": ("Crunchy", "Melting", "Milky", "Cocoa"),
}
BEER_WORDS = (("light", "dark"), ("mild", "bitter"), ("smooth", "sour"))  # the ends of each trait
BEERS = {  # roast, hops, sourness
    "Pilsner": (-1.0, 0.0, -0.4),
    "Helles": (-1.0, -0.6, -0.5),
    "Light lager": (-1.3, -0.9, -0.4),
    "Pale ale": (-0.3, 1.0, -0.2),
    "IPA": (-0.2, 1.7, -0.1),
    "Hazy IPA": (-0.5, 1.4, 0.3),
    "Brown ale": (0.9, -0.3, -0.3),
    "Porter": (1.5, -0.2, -0.2),
    "Stout": (1.8, 0.1, -0.1),
    "Wheat": (-0.7, -0.7, 0.6),
    "Gose": (-0.6, -0.6, 1.7),
    "Kriek": (0.0, -0.8, 1.8),
}
COFFEES = {  # roast, fruitiness, body
    "Ethiopia light": (-1.4, 1.2, -0.6),
    "Kenya light": (-1.0, 1.4, 0.2),
    "Colombia": (-0.3, 0.3, 0.1),
    "Guatemala": (0.1, 0.5, 0.6),
    "Brazil": (0.2, -0.7, 0.5),
    "Sumatra": (0.9, -0.3, 1.2),
    "French roast": (1.7, 0.1, -0.2),
    "Robusta blend": (1.2, -1.1, 0.3),
    "Decaf": (-0.8, -1.3, -1.0),
}
JUICE_ATTRIBUTES = {  # sweetness, freshness, body
    "Sweet": (1.0, 0.0, 0.1),
    "Honey": (0.8, -0.2, 0.2),
    "Sour": (-1.0, 0.2, 0.0),
    "Fresh apple": (0.0, 1.0, 0.1),
    "Green": (-0.3, 0.8, -0.1),
    "Cooked": (0.2, -1.0, 0.1),
    "Thick": (0.1, 0.0, 1.0),
    "Pulpy": (0.0, 0.2, 0.9),
}
BREAD_TERMS = {
    "White": ["Soft", "Light", "Sweet", "Bland"],
    "Wholegrain": ["Nutty", "Grainy", "Dense", "Dry"],
    "Sourdough": ["Sour", "Chewy", "Crusty", "Toasted"],
}
ALL_TERMS = [*(term for terms in BREAD_TERMS.values() for term in terms), "Salty", "Yeasty"]
BREADS = {
    **dict.fromkeys(["Sandwich loaf", "Milk bread", "Brioche"], "White"),
    **dict.fromkeys(["Wholemeal", "Seeded", "Spelt"], "Wholegrain"),
    **dict.fromkeys(["Country loaf", "Rye sour", "Levain"], "Sourdough"),
}
QUESTIONS = {
    "Brewing": ("filter", "capsule", "instant"),
    "Milk": ("none", "a little", "plenty"),
    "Sugar": ("never", "sometimes", "always"),
    "Buys for": ("origin", "price", "flavouring"),
    "Drinks at": ("home", "work", "café"),
    "Roast": ("light", "dark", "medium"),
    "Cup": ("small", "medium", "large"),
    "Tea": ("never", "weekly", "daily"),
    "Shops": ("online", "market", "supermarket"),
    "Decaf": ("never", "evenings", "always"),
    "Snack": ("none", "sweet", "savoury"),
    "Loyalty card": ("none", "one", "several"),
}
CRISP_ATTRIBUTES = {  # how each follows a crisp's frailty when fresh, and after 2 and 4 months
    "Crunchy": (-0.5, -1.1, -1.0),
    "Oily": (0.7, 0.5, 0.3),
    "Rancid": (0.0, 0.6, 1.6),
    "Cardboard": (0.0, 0.3, 0.9),
    "Salty": (0.0, 0.0, 0.0),
    "Potato": (0.0, 0.0, 0.0),
}
SEGMENT_SIZES = (50, 40, 30)  # each attends mostly to one of the three traits


def profile(random: Generator) -> pd.DataFrame:
    """A trained panel, in which the last assessor scores mostly at random."""
    truth = np.array(list(YOGHURTS.values())) @ np.array(list(YOGHURT_ATTRIBUTES.values())).T
    tables = {}
    for number in range(1, 13):
        signal, noise = (random.uniform(1.2, 1.9), 0.9) if number < 12 else (0.35, 1.8)
        level = random.normal(4.8, 0.5, truth.shape[1])
        for session in (1, 2):
            scores = (level + signal * truth + random.normal(0, noise, truth.shape)).clip(0, 10)
            table = pd.DataFrame(scores.round(1), list(YOGHURTS), list(YOGHURT_ATTRIBUTES))
            tables[f"A{number:02}", session] = table
    return pd.concat(tables, names=["assessor", "session", "product"])


def sorting(random: Generator) -> pd.DataFrame:
    """Each sorter picks a few unlike beers and puts every other with the closest of them."""
    groups = {}
    for number in range(1, 31):
        seen = np.array(list(BEERS.values())) * random.uniform(0.5, 1.3, 3)
        seen += random.normal(0, 0.35, seen.shape)
        apart = np.linalg.norm(seen[:, None] - seen, axis=2)
        anchors = [int(random.integers(len(seen)))]
        for _ in range(random.integers(2, 5)):
            anchors.append(int(apart[anchors].min(axis=0).argmax()))
        owners = apart[anchors].argmin(axis=0)
        words = _group_words(
            np.array([seen[owners == g].mean(axis=0) for g in range(len(anchors))])
        )
        groups[f"S{number:02}"] = [words[group] for group in owners]
    return pd.DataFrame(groups, pd.Index(BEERS, name="product"))


def _group_words(centres: np.ndarray) -> list[str]:
    """Each group is named after as few of its strongest traits as tell it from the others."""
    strongest = [
        [BEER_WORDS[trait][int(own[trait] > 0)] for trait in np.argsort(-np.abs(own))]
        for own in centres - centres.mean(axis=0)
    ]
    for count in (1, 2, 3):
        if len(set(words := [", ".join(own[:count]) for own in strongest])) == len(words):
            return words
    return ["very " * words[:at].count(word) + word for at, word in enumerate(words)]


def napping(random: Generator) -> pd.DataFrame:
    """Each sheet, 60 by 40 cm, is a noisy view of the coffees from an angle of its own."""
    columns = {}
    for number in range(1, 21):
        seen = np.array(list(COFFEES.values())) * [1.3, 1.0, 0.7] @ random.normal(size=(3, 2))
        seen = seen / seen.std() + random.normal(0, 0.3, seen.shape)
        sheet = (seen - seen.min(axis=0)) / np.ptp(seen, axis=0) * [52, 32] + 4
        columns[f"X{number}"], columns[f"Y{number}"] = sheet.round(1).T
    return pd.DataFrame(columns, pd.Index(COFFEES, name="product"))


def planted_segments() -> np.ndarray:
    """Each consumer's segment, from 0."""
    return np.random.default_rng(SEED).permutation(np.repeat(range(3), SEGMENT_SIZES))


def segments(random: Generator) -> pd.DataFrame:
    """Consumers in three segments, which notice different things about the same juices."""
    traits = np.linalg.qr(np.column_stack([np.ones(10), random.normal(size=(10, 3))]))[0][:, 1:] * 3
    loadings = np.array(list(JUICE_ATTRIBUTES.values())).T
    juices = [f"Juice {letter}" for letter in "ABCDEFGHIJ"]
    tables, other = {}, np.random.default_rng(SEED + 1)
    for number, segment in enumerate(planted_segments(), 1):
        attention = np.where(np.arange(3) == segment, 1.7, 0.6) * random.uniform(0.8, 1.2, 3)
        scores = 5 + traits * attention @ loadings + random.normal(0, 1.0, (10, loadings.shape[1]))
        rounded = scores.round().clip(1, 9).astype(int)
        table = pd.DataFrame(rounded, juices, list(JUICE_ATTRIBUTES))
        table.insert(0, "age band", other.choice(AGE_BANDS, p=np.roll([0.6, 0.2, 0.2], segment)))
        liked = _liking(traits[:, segment] + 0.5 * traits[:, 0], other)
        tables[f"C{number:03}"] = table.assign(Liking=liked)
    return pd.concat(tables, names=["consumer", "product"])


def _liking(appeal: np.ndarray, random: Generator) -> np.ndarray:
    scores = random.normal(5.8, 0.6) + appeal + random.normal(0, 1, len(appeal))
    return scores.round().clip(1, 9).astype(int)


def cata(random: Generator) -> pd.DataFrame:
    """Each bread draws the terms of its family more often than the others."""
    chances = np.array(
        [[0.62 if t in BREAD_TERMS[f] else 0.12 for t in ALL_TERMS] for f in BREADS.values()]
    )
    chances = (chances + random.normal(0, 0.09, chances.shape)).clip(0.02, 0.95)
    tables, other = {}, np.random.default_rng(SEED + 2)
    appeal = other.normal(0, 0.5, len(ALL_TERMS))
    for number in range(1, 81):
        ticks = random.random(chances.shape) < chances * random.uniform(0.6, 1.3)
        tables[f"C{number:02}"] = pd.DataFrame(ticks * 1, list(BREADS), ALL_TERMS)
        tables[f"C{number:02}"].insert(0, "family", list(BREADS.values()))
        tables[f"C{number:02}"]["Liking"] = _liking(ticks @ appeal, other)
    return pd.concat(tables, names=["consumer", "product"])


def questionnaire(random: Generator) -> pd.DataFrame:
    """The first six answers follow the respondent's type of drinker; the rest are unrelated."""
    types = random.integers(3, size=240)
    answers = {"group": np.array(["Connoisseur", "Commuter", "Sweet tooth"])[types]}
    for position, (question, levels) in enumerate(QUESTIONS.items()):
        typical = random.random(len(types)) < (0.65 if position < 6 else 0)
        answers[question] = np.array(levels)[np.where(typical, types, random.integers(3, size=240))]
    return pd.DataFrame(answers, pd.Index([f"R{n:03}" for n in range(1, 241)], name="respondent"))


def shelf_life(random: Generator) -> pd.DataFrame:
    """Crisps that will not keep go soft first, and rancid later. Nothing else tells of it."""
    crisps = [f"Crisp {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWX"]
    frailty = random.permutation(np.linspace(-1.5, 1.5, len(crisps)))
    weeks = (26 - 8 * frailty + random.normal(0, 1, len(crisps))).round().astype(int)
    recipes = 5 + random.normal(0, 0.2, (len(crisps), len(CRISP_ATTRIBUTES)))
    tables = {}
    for number in range(1, 9):
        for month, effects in zip(
            (0, 2, 4), zip(*CRISP_ATTRIBUTES.values(), strict=True), strict=True
        ):
            scores = recipes + np.outer(frailty + 1, effects) + random.normal(0, 0.8, recipes.shape)
            table = pd.DataFrame(scores.clip(0, 10).round(1), crisps, list(CRISP_ATTRIBUTES))
            tables[f"A{number}", f"Month {month}"] = table.assign(**{"Shelf life (weeks)": weeks})
    return pd.concat(tables, names=["assessor", "session", "product"])


def triangle(random: Generator) -> pd.DataFrame:
    """Each person does two triangles of each pair. Some have a keener palate than others."""
    rows = []
    for person, keenness in enumerate(random.gamma(4, 1 / 4, 36), 1):
        for (name, apart), turn in product(COLAS.items(), (1, 2)):
            codes = random.choice(np.arange(100, 1000), 3, replace=False)
            sensed = random.normal([keenness * apart, 0, 0])
            chosen = codes[np.abs(sensed - np.median(sensed)).argmax()]
            rows.append([f"T{person:02}", "Triangle", f"Current vs {name}", turn, codes[0], chosen])
    return pd.DataFrame(
        rows, columns=["Taster", "Test", "Pair", "Replicate", "Odd sample", "Chosen"]
    ).set_index("Taster")


def tds(random: Generator) -> pd.DataFrame:
    """A row for each click. Everyone goes through a chocolate's phases at a pace of their own."""
    rows = []
    for person, pace in enumerate(random.uniform(0.8, 1.2, 16), 1):
        for (name, phases), turn in product(CHOCOLATES.items(), (1, 2)):
            edges = (random.uniform(1, 4) + np.cumsum([0, *random.gamma(8, pace * 0.55, 8)])).round(
                1
            )
            strays = random.choice(SENSATIONS, 8)
            felt = np.where(random.random(8) < 0.6, np.repeat(phases, 2), strays)
            starts = np.flatnonzero(np.append(True, felt[1:] != felt[:-1]))
            for first, last in zip(starts, [*starts[1:], 8], strict=True):
                rows.append([f"A{person:02}", name, turn, felt[first], edges[first], edges[last]])
    return pd.DataFrame(
        rows, columns=["Assessor", "Product", "Replicate", "Attribute", "Start (s)", "Stop (s)"]
    ).set_index("Assessor")


def examples() -> dict[str, str]:
    """Each example's file name and CSV text."""
    makers = profile, sorting, napping, segments, cata, shelf_life, questionnaire, triangle, tds
    tables = {make.__name__: make(np.random.default_rng(SEED)) for make in makers}
    return {
        f"simulated_{name}.csv": own.to_csv(lineterminator="\n") for name, own in tables.items()
    }


def templates() -> dict[str, list[list[str]]]:
    """Each template's labels; the scores are left for the analyst."""
    products = [f"Product {letter}" for letter in "ABCD"]
    assessors = [f"Assessor {number}" for number in (1, 2, 3)]
    attributes = ["Sweet", "Sour", "Bitter"]
    rows = [[product] for product in products]
    return {
        "profile": [["Assessor", "Product", *attributes]]
        + [[assessor, product] for assessor in assessors for product in products],
        "consumer_test": [
            ["Consumer", "Product", "Overall liking", "Sweetness JAR", "Sourness JAR"]
        ]
        + [[f"Consumer {number}", product] for number in (1, 2, 3) for product in products],
        "triangle_test": [["Assessor", "Test", "Correct (yes or no)"]]
        + [[assessor, "Triangle"] for assessor in assessors],
        "free_choice": [
            ["Assessor", *(assessor for assessor in assessors for _ in range(2))],
            ["Product", "Sweet", "Sour", "Sweet", "Fruity", "Bitter", "Woody"],
            *rows,
        ],
        "sorting": [["Product", *assessors], *rows],
        "napping": [["Product", *(f"{axis}{n}" for n in (1, 2, 3) for axis in "XY")], *rows],
        "distances": [row for assessor in assessors for row in ([assessor, *products], *rows)],
    }


def main() -> None:
    for folder in ("examples", "templates"):
        (HERE / folder).mkdir(exist_ok=True)
    for name, text in examples().items():
        (HERE / "examples" / name).write_text(text, encoding="utf-8", newline="")
    for name, rows in templates().items():
        with Workbook(HERE / "templates" / f"{name}.xlsx") as book:
            book.set_properties({"author": "Panelmap"})
            sheet = book.add_worksheet(name.replace("_", " ").capitalize())
            bold = book.add_format({"bold": True})
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row, None if at else bold)
            sheet.set_column(0, len(rows[0]) - 1, 14)


if __name__ == "__main__":
    main()
