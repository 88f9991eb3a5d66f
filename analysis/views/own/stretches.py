"""Curves over time in words. Only the tests of stretches claim anything, and no smoothed number."""

import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.own.temporal import IN_PERCENT, STANDARDISED
from analysis.notes import Evidence, Finding, called, listing
from analysis.panel.course import INTENSITY, TCATA, TDS
from analysis.views.claims import tested, weakest
from analysis.views.own.order import are_shares, of_one
from analysis.views.story import Told

TEST = "permutation test over all attributes and times"
UNTESTED = Finding("Differences between products were not tested.")
DONE = {
    TDS: "By temporal dominance (TDS): while tasting, each person clicked whichever one stood out.",
    TCATA: "By temporal check-all-that-apply (TCATA): each kept ticked all that they tasted.",
    INTENSITY: "While tasting, each person scored how strong they were.",
}
METHOD = (
    "Products were compared by the mean of each curve in every stretch of time, shuffling them "
    "within assessors ({:,} draws or more). The largest statistic of each draw allows for all the "
    "attributes and stretches, and Bonferroni's rule for the pairs."
)
LINES = (
    "The lines and limits in the figures are conventional: they look at one moment by itself and "
    "take every evaluation to be independent, so curves often cross them by chance."
)


def in_percent(found: Result) -> bool:
    return found.tables["curves"].columns.name == IN_PERCENT


def overall(found: Result) -> Evidence | None:
    return Evidence(TEST, found.summary["over_time_p"]) if "over_time_p" in found.summary else None


def stretches_of(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Of one product or pair, by attribute, with the largest gap first."""
    own = table[table.index.get_level_values(0) == name].droplevel([0, 2])
    return own.sort_values("size", ascending=False, kind="stable")


def _when(found: Result, row: pd.Series) -> str:
    first, last = found.tables["curves"].columns[[0, -1]]
    unit = "% of the time" if in_percent(found) else " s"
    if (row["start"], row["stop"]) == (first, last):
        return "over the whole tasting"
    return f"from {row['start']:g} to {row['stop']:g}{unit}"


def _against(found: Result, row: pd.Series) -> str:
    spell = "{:.0%}" if are_shares(found) else "{:.1f}"
    return f"{spell.format(row['own'])} against {spell.format(row['other'])}"


def _more_and_less(found: Result, own: pd.DataFrame) -> tuple[str, str]:
    """Two of what it has more of and one of what it has less, with their numbers; and a gist."""
    once = own[~own.index.duplicated()]
    more = once[once["z"] > 0].head(2)
    drawn = pd.concat([more, once[once["z"] < 0].head(2 - bool(len(more)))])
    said = [
        (f"{'more' if row['z'] > 0 else 'less'} {name} {_when(found, row)}", row)
        for name, row in drawn.iterrows()
    ]
    return listing(f"{text} ({_against(found, row)})" for text, row in said), said[0][0]


def _largest(found: Result, stretches: pd.DataFrame) -> tuple[str, str]:
    """In words, and its attribute. To have more of something is easier to picture than less."""
    among = stretches[stretches["z"] > 0] if (stretches["z"] > 0).any() else stretches
    row = among.iloc[at := int(among["size"].argmax())]
    product, attribute, _ = among.index[at]
    others = found.tables["evaluations"].index.drop(product)
    has = f"{called([product])} has {'more' if row['z'] > 0 else 'less'} {attribute}"
    than = called(others) if len(others) == 1 else "the others"
    return f"{has} than {than} {_when(found, row)} ({_against(found, row)})", attribute


def of_all(found: Result) -> Finding:
    none = "No stretch of time clearly separates the products."
    if not (test := overall(found)):
        return UNTESTED if len(found.tables["evaluations"]) > 1 else of_one(found)
    if (stretches := found.tables["stretches"]).empty:
        return Finding(none, evidence=test)
    largest, attribute = _largest(found, stretches)
    gist = f"The products differ over time, above all in {attribute}"
    return tested(f"The products differ over time. Above all, {largest}.", test, none, gist)


def of_some(found: Result, products: list[str]) -> Finding:
    if not (test := overall(found)):
        return UNTESTED
    none, stretches = f"None of {called(products)} clearly stands out.", found.tables["stretches"]
    if (own := stretches[stretches.index.isin(products, level=0)]).empty:
        return Finding(none, evidence=test)
    return tested(f"{_largest(found, own)[0]}.", Evidence(TEST, own["p"].min()), none)


def of_product(found: Result, product: str, who: str) -> Finding:
    none = f"{who} does not clearly stand out at any time."
    if not overall(found):
        return UNTESTED if len(found.tables["evaluations"]) > 1 else of_one(found)
    if (own := stretches_of(found.tables["stretches"], product)).empty:
        return Finding(none)
    said, gist = _more_and_less(found, own)
    others = found.tables["evaluations"].index.drop(product)
    than = called(others) if len(others) == 1 else "the other products"
    return tested(
        f"{who} has {said}, compared with {than}.",
        Evidence(TEST, own["p"].min()),
        none,
        f"has {gist}",
    )


def pair_stretches(found: Result, first: str, second: str) -> tuple[pd.DataFrame, float | None]:
    """As the first against the second, with their p; none if pairs were not tested."""
    if "time_pairs" not in found.tables:
        return pd.DataFrame(columns=["start", "stop"]), None
    pairs = found.tables["time_pairs"]
    pair = pairs[pairs[["first", "second"]].isin([first, second]).all(axis=1)].iloc[0]
    own = stretches_of(found.tables["pair_stretches"], str(pair.name))
    turned = own.assign(own=own["other"], other=own["own"], z=-own["z"])
    return own if pair["first"] == first else turned, pair["p"]


def of_pair(found: Result, first: str, second: str) -> Finding:
    own, p = pair_stretches(found, first, second)
    none = f"{called([first, second])} do not clearly differ at any time."
    if p is None or own.empty:
        return UNTESTED if p is None else Finding(none, evidence=Evidence(TEST, p))
    said, gist = _more_and_less(found, own)
    who, than = called([first]), called([second])
    test = weakest(Evidence(TEST, p), overall(found))
    return tested(
        f"{who} has {said}, compared with {than}.", test, none, f"{who} has {gist} than {than}"
    )


def of_pairs(found: Result) -> Finding:
    pairs = found.tables["time_pairs"]
    differ = pairs["p"] <= level()
    rest = [f"{a} and {b}" for a, b in pairs[~differ][["first", "second"]].to_numpy()]
    claim = f"Over time, {differ.sum()} of the {len(pairs)} pairs of products clearly differ"
    claim += f". No clear difference: {'; '.join(rest)}" if 0 < len("".join(rest)) <= 150 else ""
    claim = claim if rest else "Over time, every product clearly differs from every other"
    test = weakest(Evidence(TEST, pairs["p"].min()), overall(found))
    return tested(f"{claim}.", test, "No pair of products clearly differs over time.")


def told(found: Result) -> Told:
    times, shares = found.tables["curves"].columns, are_shares(found)
    counts = sorted({*found.tables["evaluations"]["evaluations"].agg(["min", "max"])})
    unit = "%" if in_percent(found) else " seconds"
    clock = f"As recorded, from {times[0]:g} to {times[-1]:g}{unit}."
    if found.options["time"] == STANDARDISED:
        clock = "As a share of each evaluation, from its first click to its end."
    curve = "share of evaluations with the attribute on" if shares else "mean intensity"
    methods = [f"A curve is the {curve}. Curves are smoothed only as they are drawn."]
    methods += [METHOD.format(found.options["resamples"])] * bool(overall(found))
    base = f"Each curve is from {' to '.join(map(str, counts))} evaluations."
    rule = " A stretch of time counts only after allowing for all that were looked at."
    return Told(
        task=DONE[found.options["task"]],
        design={"Time": clock},
        checks={"Over time": base + rule * bool(overall(found))},
        methods=" ".join(methods + [LINES] * shares),
    )
