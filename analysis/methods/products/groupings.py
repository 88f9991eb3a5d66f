"""What a sort or a napping says before any map: what went together, and in which words."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from analysis.core.decomposition import divide
from analysis.methods.frame.labelled import index
from analysis.panel import Panel
from analysis.panel.memory import once_a_panel

CODE = re.compile(
    r"(g|gr|grp|group|groupe|gruppe|grupo|pile|cluster|set)?[ _.#-]*(\d+|[a-z]|[ivx]+)"
)
MOST_WORDS = 200
# Files that put a separator between all words leave these on their own.
QUALIFIERS = {"a bit", "and", "quite", "rather", "slightly", "too", "very", "et", "très", "trop"}
NEGATION = re.compile(r"\b(not|no|non|pas)\s*;\s*(?:(?:too|very|très|trop)\s*;\s*)?")


def cooccurrence(panel: Panel) -> pd.DataFrame:
    """The share of sorts that put two products together, of those that had both.

    For napping it is their mean closeness, from 0 for a sheet's furthest pair to 1.
    """
    products, rounds = index(panel.products, "product"), panel.scores.transpose(0, 2, 1)
    totals, times = np.zeros((2, len(products), len(products)))
    assert panel.rules.rounds
    for own in rounds.reshape(-1, panel.rules.width, len(products)):
        apart = np.linalg.norm(own[:, :, None] - own[:, None], axis=0)
        totals += panel.rules.rounds.closeness(apart)
        times += ~np.isnan(apart)
    shares = np.where(times > 0, divide(totals, times), np.nan)
    return pd.DataFrame(shares, products, products.rename(None))


@once_a_panel
def word_counts(panel: Panel) -> pd.DataFrame:
    """Words x products: how many assessors used each. Group codes, and one person's words, go."""
    said: list[tuple[str, str, object]] = []
    if panel.rules.groups:
        cells = np.argwhere(~np.isnan(panel.scores))
        said += [
            (panel.assessors[k], panel.products[i], panel.levels[int(panel.scores[r, i, k])])
            for r, i, k in cells
        ]
    if panel.extras.servings is not None:
        for _, column in panel.extras.servings.select_dtypes(exclude="number").items():
            texts = column.dropna()
            said += [(key[0], key[1], text) for key, text in zip(texts.index, texts, strict=True)]
    people, products = set(panel.assessors), set(panel.products)
    uses = {
        (word, who, what)
        for who, what, text in said
        if who in people and what in products
        for word in _words(str(text))
    }
    users = Counter(word for word, _ in {(word, who) for word, who, _ in uses})
    words = sorted((word for word in users if users[word] > 1), key=lambda w: (-users[w], w))
    counts = Counter((word, what) for word, _, what in uses)
    rows = [[counts[word, what] for what in panel.products] for word in words[:MOST_WORDS]]
    return pd.DataFrame(rows, index(words[:MOST_WORDS], "word"), list(panel.products), dtype=int)


def _words(text: str) -> list[str]:
    parts = map(str.strip, re.split(r"[;,/+&\n]", NEGATION.sub(r"\1 ", text.casefold())))
    return [word for word in parts if word and word not in QUALIFIERS and not CODE.fullmatch(word)]
