"""A discrimination test in words. To find no difference is never to show that there is none."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.statistics.discrimination import MOST_PEOPLE
from analysis.core.statistics.testing import level, level_percent
from analysis.methods.frame.method import Result
from analysis.methods.own.discrimination import DIFFERENCE, DIFFERENT, OPEN, SIMILAR, SUSPECT
from analysis.notes import Evidence, Finding, Topic, about, counted, listing, out_of
from analysis.panel.kinds.discrimination import PROTOCOL_TITLES
from analysis.views.claims import tested
from analysis.views.story import Told

TASKS = {
    "triangle": "Of three samples, two were the same, and each person picked the odd one.",
    "tetrad": "Each person put four samples, two of each product, into two pairs.",
    "duo-trio": "Each person said which of two samples matched a reference.",
    "2-afc": "Each person said which of two samples was the stronger.",
    "3-afc": "Each person said which of three samples was the strongest.",
}
MOST_LISTED, MOST_RIDERS = 5, 3  # pairs with a line of their own; of those, in a summary
AIMS = "To show that the samples are similar enough.", "To show that people notice a difference."
OF_REPEATS = (
    "The counts were divided by the overdispersion of the beta-binomial model (Brockhoff and "
    "Schlich, 1998)."
)
OF_PAIRS = "The verdicts allow for the number of pairs by Holm's rule; the intervals do not."


def percent(share: float) -> str:
    """Never 0% or 100% by rounding alone."""
    return f"{share:.1%}" if 0 < share < 0.005 or 0.995 <= share < 1 else f"{share:.0%}"


def interval_percent() -> str:
    """Each end of this interval goes with one of the two one-sided tests."""
    return f"{100 - 200 * level():g}%"


def individuals(found: Result) -> pd.Series:
    """For each pair, the p of some people's being right too often for guesses to explain.

    It takes a fifth of the level, as the verdict has had the whole.
    """
    own = found.tables["tests"].query("trials > people")
    return (5 * len(own) * own["people_differ_p"]).fillna(1).clip(upper=1)


def least_p(found: Result) -> float:
    return float(min([*found.tables["tests"]["difference_p_holm"], *individuals(found)]))


def _test(table: pd.DataFrame, p: float, *, similarity: bool = False) -> Evidence:
    of = " of similarity" * similarity
    repeated = (table["effective_trials"] < table["trials"]).any()
    name = f"binomial test{of}, corrected for repeats" if repeated else f"exact binomial test{of}"
    return Evidence(name + f", allowing for {len(table)} pairs" * (len(table) > 1), p)


def _counts(row: pd.Series) -> str:
    return (
        f"{row['correct']:,} of {counted(row['trials'], 'answer')} ({percent(row['pc'])}) "
        f"{'was' if row['correct'] == 1 else 'were'} right, where guessing gives "
        f"{percent(row['guessing'])}"
    )


def _may_notice(row: pd.Series) -> str:
    """Far below chance the bound would be nobody, which is more than luck can show."""
    most = row["pd_at_most"]
    return (
        f"up to {percent(most)} of people may notice"
        if most
        else "fewer were right than by guessing"
    )


def _extent(row: pd.Series) -> str:
    """With a lower end only if that agrees with the verdict, which allows for other pairs."""
    least, most = (percent(row[f"pd_at_{end}"]) for end in ("least", "most"))
    if not row["pd_at_least"] or row["difference_p_holm"] > level():
        return _may_notice(row)
    return f"{f'at least {least}' if row['pc'] == 1 else f'{least} to {most}'} of people notice"


def _too_different(row: pd.Series) -> bool:
    """Clearly beyond the limit, so that no larger test would show similarity."""
    return bool(row["pd_at_least"] > row["limit_pd"] and row["difference_p_holm"] <= level())


def _open(found: Result) -> pd.DataFrame:
    """The pairs that more people could settle. No difference below the limit is sought."""
    table, differ = found.tables["tests"], found.options["aim"] == DIFFERENCE
    small = table["pd_at_most"].between(0, table["limit_pd"], inclusive="neither") & differ
    return table[(table["verdict"] == OPEN) & ~small & ~table.apply(_too_different, axis=1)]


def _of_one(found: Result) -> Finding:
    table, differ = found.tables["tests"], found.options["aim"] == DIFFERENCE
    row = table.iloc[0]
    test, counts = _test(table, row["p_holm"], similarity=not differ), _counts(row)
    may, limit, none = _may_notice(row), percent(row["limit_pd"]), "No difference was found"
    if row["verdict"] == SUSPECT:
        fact = f"No verdict: only {counts}. So few suggest a fault in the key or the protocol."
        below = Evidence("exact binomial test of too few right", row["below_chance_p"])
        return Finding(fact, evidence=below, gist="No verdict: too few answers were right")
    if row["verdict"] == DIFFERENT:
        gist = "People can tell the samples apart"
        return tested(f"{gist}: {counts}.", test, f"{none}: {counts}.", gist)
    if row["verdict"] == SIMILAR:
        gist = f"The samples are similar enough: fewer than {limit} of people notice a difference"
        return Finding(f"{gist}. {counts}.", evidence=test, gist=gist)
    if not differ:
        said = "The samples are not similar" if _too_different(row) else "Similarity was not shown"
        gist = f"{said}: {_extent(row)}"
        return Finding(f"{gist}, and the limit is {limit}. {counts}.", evidence=test, gist=gist)
    fact = f"{none}: {counts}. That does not show that there is none"
    if not row["pd_at_most"]:
        return Finding(f"{fact}.", evidence=test, gist=none)
    return Finding(f"{fact}: {may} one.", evidence=test, gist=f"{none}, but {may} one")


def _in_a_list(found: Result, row: pd.Series) -> Finding:
    """One of several pairs."""
    aim, lead, table = found.options["aim"], f"{row.name}:", found.tables["tests"]
    test = _test(table, row["p_holm"], similarity=aim != DIFFERENCE)
    if row["verdict"] == SUSPECT:
        return Finding(
            f"{lead} no verdict, as far fewer were right than by guessing.", gist=SUSPECT
        )
    if row["verdict"] == DIFFERENT:
        claim = f"{lead} told apart; {_extent(row)}."
        return tested(claim, test, f"{lead} no difference was found.")
    if row["verdict"] == SIMILAR:
        return Finding(f"{lead} similar enough; {_may_notice(row)}.", evidence=test)
    said = "no difference was found" if aim == DIFFERENCE else "similarity was not shown"
    alone = bool(row[f"{aim}_p"] <= level())
    why = f" It is a near miss, as {len(table)} pairs need a stricter test than one." * alone
    few = bool((table["verdict"] == OPEN).sum() <= MOST_RIDERS)
    return Finding(f"{lead} {said}; {_extent(row)}.{why}", evidence=test, gist=OPEN * few)


def _of_several(found: Result) -> Finding:
    table, differ = found.tables["tests"], found.options["aim"] == DIFFERENCE
    shown = table.index[table["verdict"].isin([DIFFERENT, SIMILAR])]
    test = _test(table, table["p_holm"].min(), similarity=not differ)
    share = out_of(len(shown), len(table), "pair").replace("all 2 ", "both ")
    which = f": {listing(shown, 4)}" * (len(shown) < len(table))
    none = "No difference was found in" if differ else "Similarity was not shown for"
    none += " either pair" if len(table) == 2 else f" any of the {len(table)} pairs"
    if not len(shown):
        caution = " That does not show that there is none." * differ
        return Finding(f"{none}.{caution}", evidence=test, gist=none)
    if differ:
        gist = f"People can tell {share} apart"
        return tested(f"{gist}{which}.", test, f"{none}.", gist)
    gist = f"{share.capitalize()} {'are' if len(shown) > 1 else 'is'} similar enough"
    return Finding(f"{gist}{which}.", evidence=test, gist=gist)


def verdict(found: Result) -> tuple[Finding, list[Finding]]:
    """Of the test; and of each pair, if there are several."""
    table = found.tables["tests"]
    whole = _of_several(found) if len(table) > 1 else _of_one(found)
    each = [_in_a_list(found, row) for _, row in table.iterrows() if len(table) > 1]
    each = each if len(each) <= MOST_LISTED else [own for own in each if own.gist][:MOST_RIDERS]
    if found.options["aim"] != DIFFERENCE and about(Topic.LIMIT, found.full_notes):
        whole = replace(whole, fact=f"{whole.fact} The limit was assumed.")
    if about(Topic.ASSUMED, found.full_notes):
        fact = f"{whole.fact} A triangle test was assumed."
        whole = replace(whole, fact=fact, gist=f"{whole.gist} (triangle test assumed)")
    return whole, _noticed_anyway(found) + _noticed_by_some(found) + each


def _noticed_anyway(found: Result) -> list[Finding]:
    """A difference may be real and still be within the limit."""
    p = (table := found.tables["tests"])["difference_p_holm"]
    if found.options["aim"] == DIFFERENCE or not len(clear := p.index[p <= level()]):
        return []
    of, gist = f" in {listing(clear, 4)}" * (len(table) > 1), "some people do notice a difference"
    claim = f"More answers were right{of} than by guessing, so {gist}."
    return [tested(claim, _test(table, p.min()), "No difference was found.", gist)]


def _noticed_by_some(found: Result) -> list[Finding]:
    """Guesses are independent, so people who keep being right are not guessing."""
    table, p = found.tables["tests"], individuals(found)
    unclear = table.index[table["difference_p_holm"] > level()].intersection(p.index[p <= level()])
    if not len(unclear):
        return []
    of, gist = f" in {listing(unclear, 4)}" * (len(table) > 1), "some can tell them apart"
    claim = f"Some people were right{of} far more often than others, which guessing cannot explain."
    test = Evidence("test of overdispersion", p[unclear].min())
    return [tested(f"{claim} So {gist}, if not enough to show in the total.", test, "", gist)]


def _size(row: pd.Series) -> str:
    """In lower case, as it may follow the name of its pair."""
    low, high, limit = row[["d_prime_at_least", "d_prime_at_most", "limit_d_prime"]]
    side = "is above" if low > limit else "is below" if high < limit else "may be above or below"
    against = f"so it {side} the limit, a d′ of {limit:.2f}"
    if row["pc"] == 1 and not low:
        return "every answer was right, but there were too few to put any bound on d′."
    if row["pc"] == 1:
        return (
            f"every answer was right, which gives only a lower bound: {_extent(row)}. "
            f"d′ is {low:.2f} or more, {against}."
        )
    if row["pc"] <= row["guessing"]:
        bound = (
            f"It could be up to {high:.2f}, {against}."
            if high
            else "With so few right, no upper bound can be relied on."
        )
        return f"no more were right than by guessing, so the best estimate of d′ is 0. {bound}"
    return (
        f"{_extent(row)}; the best estimate is {percent(row['pd'])}. "
        f"d′ is {row['d_prime']:.2f} ({interval_percent()} interval {low:.2f} to {high:.2f}), "
        f"{against}."
    )


def size(found: Result) -> tuple[Finding, list[Finding]]:
    """Of several pairs, the largest and those that have only a bound."""
    table = found.tables["tests"]
    clear = table[table["difference_p_holm"] <= level()]
    row = (clear if len(clear) else table).sort_values(["d_prime", "d_prime_at_most"]).iloc[-1]
    if len(table) == 1:
        said = _size(row)
        return Finding(said[0].upper() + said[1:], gist=_extent(row).capitalize()), []
    bounded = table[(table["pc"] == 1) | (table["pc"] <= table["guessing"])].drop(
        row.name, errors="ignore"
    )
    lead = f"The largest {'clear difference' if len(clear) else 'estimate'} is in {row.name}:"
    each = [
        Finding(f"{name}: {_size(own)}")
        for name, own in bounded.iterrows()
        if len(table) <= MOST_LISTED
    ]
    return Finding(f"{lead} {_size(row)}", gist=f"{lead} {_extent(row)}"), each


def is_settled(found: Result) -> bool:
    return _open(found).empty


def next_test(found: Result) -> Finding:
    """After the weakest of the tests that reached no verdict, or else of any."""
    table, settled = found.tables["tests"], is_settled(found)
    among = table if settled else _open(found)
    row, wanted = among.iloc[among["power"].argmin()], percent(found.options["power"])
    aim, needed = "showing similarity if the samples are the same", row["people_needed"]
    if found.options["aim"] == DIFFERENCE:
        aim = f"finding a difference that {percent(row['limit_pd'])} of people notice"
    people = f"more than {MOST_PEOPLE:,}" if np.isnan(needed) else f"{needed:,.0f}"
    gist = f"{'Another' if settled else 'The next'} test needs {people} people"
    had = "over 99%" if row["power"] > 0.99 else percent(row["power"])
    this = f"For {row.name}, one of {len(table)} pairs," if len(table) > 1 else "In this test"
    aim += ", if it has only one pair" * (len(table) > 1)
    this = f" {this} that chance was {had}." * (not settled)
    return Finding(f"{gist} for a {wanted} chance of {aim}.{this}", gist=gist)


def told(found: Result) -> Told:
    table, differ = found.tables["tests"], found.options["aim"] == DIFFERENCE
    protocols, first = table["protocol"].unique().tolist(), table.iloc[0]
    assumed = ", as assumed" * bool(about(Topic.ASSUMED, found.full_notes))
    answers, counting = table["trials"].sum(), round(table["effective_trials"].sum())
    repeats = f"Each person answered once{' for each pair' * (len(table) > 1)}."
    if repeated := bool((table["trials"] > table["people"]).any()):
        repeats = f"People repeated the trial, so {answers:,} answers count as {counting:,}."
    design = {
        "Protocol": " ".join(f"{PROTOCOL_TITLES[p]}{assumed}. {TASKS[p]}" for p in protocols),
        "Aim": AIMS[differ],
        "Limit": f"A difference matters if {percent(first['limit_pd'])} of people notice it"
        + f" (d′ = {first['limit_d_prime']:.2f})" * (len(protocols) == 1)
        + "."
        + " That limit was assumed." * bool(about(Topic.LIMIT, found.full_notes)),
    }
    luck = listing(dict.fromkeys(map(percent, table["guessing"])))
    checks = {"Guessing": f"By luck alone, {luck} of the answers are right.", "Repeats": repeats}
    checks |= {} if is_settled(found) else {"What it could miss": next_test(found).fact}
    if not differ:
        rule = f"only if fewer than the limit clearly notice, by a test at {level_percent()}"
        checks["Chance"] = f"Samples are called similar {rule}. They may still differ a little."
    methods = [
        f"The test of {found.options['aim']} was the exact one-sided binomial test, at "
        f"{level_percent()}. The share who notice and Thurstone's d′ carry the Clopper–Pearson "
        f"{interval_percent()} interval of the right answers, whose ends are one-sided bounds.",
        *[OF_REPEATS] * repeated,
        *[OF_PAIRS] * (len(table) > 1),
    ]
    worth = f", which count as {counting:,} because people repeated the trial" * bool(
        counting < answers
    )
    trust = f"The findings rest on {counted(answers, 'answer')}{worth}."
    return Told(design=design, trust=trust, checks=checks, methods=" ".join(methods))
