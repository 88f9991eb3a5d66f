"""Just-about-right scales product by product: the answers, their cost, and what to change first."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.errors import MissingInputError
from analysis.methods.frame.method import Method, Outcome
from analysis.methods.products import penalties
from analysis.methods.products.penalties import ENOUGH, SIDES, cost_p, just_about_right
from analysis.methods.steps.facts import has_liking
from analysis.notes import Note, listing
from analysis.panel import Panel
from analysis.panel.kinds import OF_PEOPLE
from analysis.panel.questions import alike

SHARES = {-1: "too_little", 0: "just_right", 1: "too_much"}
FIRST = ("attribute", "side", "percent", "mean_drop", "penalty", "p", "basis")
OWN_TEST = "this product"
NO_LIKING = Note("Without liking from the same people, complaints are counted but have no cost.")


def jar(panel: Panel) -> Outcome:
    if not (sides := just_about_right(panel)).shape[1]:
        raise MissingInputError(
            "This needs just-about-right scales. If columns hold them, give them that type (under "
            "Change; on the command line, --role COL=jar)."
        )
    shares = _shares(sides, panel)
    costs = _costs(sides, shares, panel) if has_liking(panel) else shares.iloc[:0]
    if costs.empty:
        return Outcome({"jar_shares": shares}, notes=(*_scale_notes(panel), NO_LIKING))
    first = _first(shares, costs, penalties.jar_drops(sides, penalties.liking_by_serving(panel)))
    tables = {"jar_shares": shares, "product_penalties": costs, "change_first": first}
    return Outcome(tables, notes=tuple(_scale_notes(panel)))


def _scale_notes(panel: Panel) -> Iterator[Note]:
    """A scale whose top nobody used can have been read as a shorter one."""
    scales = [question for question in panel.questions if question.type == "jar"]
    for (_, scale), names in alike(scales).items():
        middle = next(own.middle for own in scales if own.name == names[0])
        fact = f"Just right is {middle:g}, on a scale of {scale}, for {listing(names, 8)}."
        yield Note(fact, "If the scale is another, change it.")


def _shares(sides: pd.DataFrame, panel: Panel) -> pd.DataFrame:
    product = pd.Index(panel.products).get_indexer(sides.index.get_level_values(1))
    members, answers = np.eye(len(panel.products))[product].T, sides.to_numpy()
    counts = np.stack([members @ (answers == side) for side in SHARES], axis=2).reshape(-1, 3)
    rows = pd.MultiIndex.from_product([panel.products, sides], names=["product", "attribute"])
    table = pd.DataFrame(counts, rows, list(SHARES.values()))[np.any(counts, axis=1)]
    people = table.sum(axis=1)
    return (100 * table.div(people, axis=0)).assign(people=people.astype(int))


def _costs(sides: pd.DataFrame, shares: pd.DataFrame, panel: Panel) -> pd.DataFrame:
    """A complaint's share is that of the distribution, even if only some gave their liking."""
    liking = penalties.liking_by_serving(panel)
    answers, rows = sides.reindex(liking.index).to_numpy(), {}
    people, served = (liking.index.get_level_values(level) for level in (0, 1))
    codes, percent = pd.factorize(people)[0], shares.to_dict("index")
    for product in panel.products:
        own = np.asarray(served == product)
        liked = liking[own]
        for name, column in zip(sides, answers[own].T, strict=True):
            for side, words in SIDES.items():
                if found := penalties.tested(liked, column == side, column == 0, codes[own]):
                    rows[product, name, words] = percent[product, name][SHARES[side]], *found
    labels = pd.MultiIndex.from_tuples(list(rows), names=["product", "attribute", "side"])
    return penalties.drop_table(rows, labels)


def _first(shares: pd.DataFrame, own: pd.DataFrame, pooled: pd.DataFrame) -> pd.DataFrame:
    """For each product that has one, the costliest complaint that is common and clearly costs.

    When nearly all complain, few are left to compare them with. So a cost that is clear over all
    the products counts too, unless this product's own is under half of it. The size is its own.
    """
    costs = [table.assign(p=cost_p(table)).to_dict("index") for table in (own, pooled)]
    rows = []
    for (product, name), percent in zip(shares.index, shares.to_dict("records"), strict=True):
        for side, words in SIDES.items():
            here, overall = costs[0].get((product, name, words)), costs[1].get((name, words))
            tried = {OWN_TEST: here, "all products": overall}
            clear = [
                (k, c) for k, c in tried.items() if c and c["p"] <= level() and c["mean_drop"] > 0
            ]
            share = percent[SHARES[side]]
            if not clear or share < max(ENOUGH, percent[SHARES[-side]]):  # never against the many
                continue
            basis, cost = clear[0]
            if (drop := (here or cost)["mean_drop"]) >= cost["mean_drop"] / 2:
                rows.append(
                    (product, name, words, share, drop, share * drop / 100, cost["p"], basis)
                )
    table = pd.DataFrame(rows, columns=["product", *FIRST]).set_index("product")
    first = table.sort_values("penalty", ascending=False, kind="stable")
    return first[~first.index.duplicated()].loc[table.index.unique()]


JAR = Method(
    name="just-about-right",
    title="Just-about-right analysis",
    question="What should change?",
    description="Each product's complaints, what they cost in liking, and what to change first.",
    kinds=OF_PEOPLE,
    options=(),
    views={"Overview": ("changes", "jar_shares")},
    fit=jar,
    needs=lambda panel: panel.asks("jar"),
    listed=False,
)
