"""Which products do not clearly differ: one answer, for the map, the table and the text."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.products.groupings import cooccurrence
from analysis.notes import Evidence, Finding, Topic, about, called, listing, natural
from analysis.panel import Panel
from analysis.panel.memory import kept
from analysis.plotting.pairs import square
from analysis.views.claims import map_test, passed, tested

SOURCES = {"product_pairs": "swap test", "pairs_by_attributes": "tests of the attributes"}
MOST_NAMED = 3  # pairs
NEAR = 0.4  # of the map's longest distance


def pair_tests(tests: Result | None) -> pd.DataFrame | None:
    """A pair differs if the whole picture or any attribute says so.

    The swap test is weak with few products, and alone would deny what the attributes show.
    """
    if not tests or not any(name in tests.tables for name in SOURCES):
        return None
    return kept(tests, "pairs", lambda: _combined(tests))


def _combined(tests: Result) -> pd.DataFrame:
    tables = [tests.tables[name] for name in SOURCES if name in tests.tables]
    both = pd.concat([own.assign(p_holm=own.get("p_holm", own["p"])) for own in tables])
    pairs = [
        tuple(sorted(two, key=natural)) for two in zip(both["first"], both["second"], strict=True)
    ]
    both[["first", "second"]] = pairs
    table = both.groupby(["first", "second"], sort=False).min().reset_index()
    return table.set_axis(pd.Index(table["first"] + " - " + table["second"], name="pair"))


def likeness(result: Result, panel: Panel) -> pd.DataFrame:
    """Up to 100, from what a reader can check: the sorts, the sheets, or else the means.

    An odd product is far from all others in a weighted map, whose later dimensions then mislead.
    """
    if panel.rules.rounds:
        return 100 * cooccurrence(panel)
    scores, means = result.tables["scores"], result.tables.get("means", pd.DataFrame())
    means = means.reindex(scores.index).dropna(axis=1)
    if result.options.get("scale"):
        means = means / means.std().replace(0, 1)
    places = (means if means.shape[1] > 1 else scores.iloc[:, :2]).to_numpy()
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    return pd.DataFrame(100 * (1 - apart / (apart.max() or 1)), scores.index, scores.index)


def not_apart(tests: Result, names: list[str]) -> Bools | None:
    """Which pairs do not clearly differ; None unless all were tested, and some do."""

    def worked_out() -> list[Bools]:
        table = pair_tests(tests)
        if table is None or not set(names) <= {*table["first"], *table["second"]}:
            return []
        same = (square(table, "p", pd.Index(names)) > level()).to_numpy()
        return [same] * pairs_finding(tests, table).claim

    return next(iter(kept(tests, (level(), *names), worked_out)), None)


def groups(alike: Bools, xy: Floats) -> list[list[int]]:
    """Neighbours of which no two clearly differ, and among which no other product lies."""
    apart = np.linalg.norm(xy[:, None] - xy, axis=2)
    group = {at: [at] for at in range(len(xy))}
    first, second = np.nonzero(np.triu(alike & (apart <= NEAR * apart.max()), 1))
    for pair in np.argsort(apart[first, second], kind="stable"):
        one, other = group[first[pair]], group[second[pair]]
        if one is not other and alike[np.ix_(one, other)].all() and not _covers(one + other, xy):
            group |= dict.fromkeys(both := one + other, both)
    return [sorted(own) for at, own in group.items() if own[0] == at and own[1:]]


def pairs_finding(tests: Result, table: pd.DataFrame, near: pd.DataFrame | None = None) -> Finding:
    """One pair in twenty passes by chance, so none counts until the products differ at all."""
    sources = [test for name, test in SOURCES.items() if name in tests.tables]
    test = Evidence(listing(sources), min(table["p_holm"].min() * len(sources), 1))
    if not passed(test) and passed(whole := map_test(tests)):
        after = f"{listing(sources)}, after the test of the map"
        test = Evidence(after, max(table["p"].min(), whole.p or 0))
    alike = table[table["p"] > level()]
    twos = list(zip(alike["first"], alike["second"], strict=True))
    if near is not None:
        twos.sort(key=lambda two: -np.nan_to_num(near[two[0]][two[1]]))
    named, rest = list(map(called, twos)), len(table) - len(twos)
    claim = "Every product clearly differs from every other."
    if named:
        others = f"The other {rest:,} pairs do." if rest > 1 else "The other pair does."
        some = f"{len(named):,} of {len(table):,} pairs of products do not clearly differ"
        some += f", the closest being {named[0]}" * (near is not None)
        if len(named) <= MOST_NAMED and len("".join(named)) < 90:
            some = f"{named[0]} do not clearly differ" + "".join(f", nor do {n}" for n in named[1:])
        claim = f"{some}. {others}"
    none = f"None of the {len(table):,} pairs of products clearly differs."
    if passed(map_test(tests)):
        none = "The products differ, but the study is too small to say which pairs do."
    limit = about(Topic.FEW_ASSESSORS, tests.full_notes)
    return tested(claim, test, limit.fact if limit and len(named) == len(table) else none)


def _covers(members: list[int], xy: Floats) -> bool:
    """Whether an outline round these would take in another point."""
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    along = xy @ np.array([np.cos(turn), np.sin(turn)])
    edge = along[members].max(axis=0) + 0.02 * np.ptp(xy, axis=0).max()
    return bool(np.delete((along <= edge).all(axis=1), members).any())


def not_told_from(table: pd.DataFrame, product: str) -> list[str]:
    """The products from which this one does not clearly differ."""
    alike = table[table["p"] > level()]
    sides = alike["second"][alike["first"] == product], alike["first"][alike["second"] == product]
    return sorted(pd.concat(sides), key=natural)
