"""What leads, and what follows. This describes the curves, and claims nothing."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from analysis.methods.frame.method import Result
from analysis.methods.own.temporal import conventional_line
from analysis.notes import Finding, called, listing, out_of
from analysis.panel.course import INTENSITY, TCATA, TDS
from analysis.views.frame import IN_A_TURN

LEADING = {TDS: "Most often dominant", TCATA: "Most often ticked", INTENSITY: "Strongest"}
NOTHING = "nothing for long"
FEW = 2  # products, whose orders fit in one sentence
TELLING = 1 / 3  # of a product's highest point: below it, no attribute is said to lead
BLOCKS = 8  # of time, in each of which the attributes are compared
NEAR = 2 / 3  # of the leader's mean over a phase, to be named with it
MOST_TOGETHER = 3
# A gap of shares counts from this many standard errors of one moment, which overstate a block's.
# Two attributes that are equally likely then seem to change places in about 1 product in 25.
BEHIND = 1.0
WEAKER = 0.1  # of the top intensity, likewise


def are_shares(found: Result) -> bool:
    return bool(found.options["task"] != INTENSITY)


def standing_out(found: Result, curves: pd.DataFrame) -> pd.DataFrame:
    """Where these attributes are above the conventional line, so that noise has no leader.

    TCATA has no level of chance, and takes the average attribute at that moment in its place.
    """
    if not are_shares(found):
        return curves > TELLING * curves.max().max()
    chance = found.summary.get("chance") or curves.mean().clip(0, 1).to_numpy()
    fewest = found.tables["evaluations"]["evaluations"].min()
    return (curves > conventional_line(chance, fewest)) & (curves > TELLING * curves.max().max())


def _level_with_the_top(found: Result, means: pd.DataFrame, count: int) -> pd.DataFrame:
    gaps = (top := means.max()) - means
    if not are_shares(found):
        return gaps <= WEAKER * top.max()
    both = means + top if found.options["task"] == TDS else (means + top) - 2 * means * top
    return gaps <= BEHIND * np.sqrt((both - gaps**2).clip(lower=0) / count)


def _phases(level: pd.DataFrame) -> Iterator[list[int]]:
    """Runs of blocks. Each lasts while any one attribute stays level with the top."""
    names, blocks = np.ones(len(level), dtype=bool), list[int]()
    for block, own in enumerate(level.to_numpy().T):
        if (names & own).any():
            names, blocks = names & own, [*blocks, block]
        else:
            yield blocks
            names, blocks = own, [block]
    if blocks:
        yield blocks


def leaders(found: Result, product: str | None = None) -> list[list[str]]:
    """Phase by phase, in one product or over all. Those that take turns by chance lead together."""
    curves, counts = found.tables["curves"], found.tables["evaluations"]["evaluations"]
    own = curves.xs(product) if product else curves.groupby(level="attribute", sort=False).mean()
    blocks = np.array_split(own.to_numpy(), min(BLOCKS, own.shape[1]), axis=1)
    means = pd.DataFrame(np.column_stack([block.mean(axis=1) for block in blocks]), own.index)
    above, count = standing_out(found, means), counts[product] if product else counts.sum()
    means, above = (table.loc[:, above.any()] for table in (means, above))

    def named(during: list[int]) -> list[str]:
        sizes = means.iloc[:, during].mean(axis=1)
        return list(sizes[sizes >= NEAR * sizes.max()].sort_values(ascending=False).index)

    each = [[], *map(named, _phases(_level_with_the_top(found, means, count))), []]
    # One that only joins the leader for a while has changed nothing.
    kept = (
        b
        for a, b, c in zip(each, each[1:], each[2:], strict=False)
        if not ({*a} == {*c} != set() and {*a} < {*b})
    )
    return [next(alike) for _, alike in groupby(kept, key=set)]


def _in_turn(phases: list[list[str]]) -> str:
    return ", then ".join(listing(names, MOST_TOGETHER) for names in phases) or NOTHING


def of_one(found: Result, product: str | None = None, *, of: str = "") -> Finding:
    if not (names := leaders(found, product)):
        return Finding(f"No one attribute leads for long{of}.")
    return Finding(f"{LEADING[found.options['task']]}{of}: {_in_turn(names)}.")


def of_each(found: Result, products: list[str], *, differ: bool) -> list[Finding]:
    """That of them all unless the products `differ`. Of more than a few, each has a line."""
    each = {name: leaders(found, name) for name in products} if differ else {}
    if not any(each.values()):
        return [of_one(found, of=" over all the products" * (len(products) > 1))]
    lead = LEADING[found.options["task"]]
    gist = f"{lead} in each product, from first to last"
    if len(each) <= FEW:
        said = (f"in {called([name])}: {_in_turn(own)}" for name, own in each.items())
        return [Finding(f"{lead} {'; '.join(said)}.", gist=gist)]
    lines = [
        Finding(f"{called([name])} is led by {_in_turn(own)}.")
        for name, own in each.items()
        if len(each) <= IN_A_TURN
    ]
    return [Finding(_first_and_last(list(each.values())), gist=gist), *lines]


def _first_and_last(each: list[list[list[str]]]) -> str:
    """A lead that is shared counts for each who shares it."""

    def commonest(end: int) -> str:
        counts = Counter(name for own in each if own for name in own[end])
        most = max(counts.values())
        names = [name for name, count in counts.items() if count == most]
        often = out_of(most, len(each), "product")
        return f"{listing(names, MOST_TOGETHER)}, {'each ' * (len(names) > 1)}in {often}"

    first, last = commonest(0), commonest(-1)
    if first == last:
        return f"In the lead both at first and at the end: {first}."
    return f"In the lead at first: {first}. At the end: {last}."
