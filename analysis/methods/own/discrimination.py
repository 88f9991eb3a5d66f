"""Triangle, tetrad, duo-trio and forced-choice tests of difference and similarity."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics import discrimination as exact
from analysis.core.statistics.discrimination import PROTOCOLS, Protocol
from analysis.core.statistics.permutation import holm
from analysis.core.statistics.testing import level
from analysis.errors import PanelError
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Method, Outcome
from analysis.methods.frame.names import find_names
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.frame.papers import Citation
from analysis.notes import Note, Reader, Topic, Weight, listing
from analysis.panel import Panel
from analysis.panel.kinds.discrimination import PROTOCOL, PROTOCOL_NAMES, PROTOCOL_TITLES

DIFFERENCE, SIMILARITY = "difference", "similarity"
DIFFERENT, SIMILAR, OPEN, SUSPECT = "different", "similar", "not shown", "check the key"
USUAL_PROTOCOL, USUAL_LIMIT = "triangle", 0.25  # ISO 4120 calls less than a quarter small
LIMITS: dict[float | None, str] = {step / 100: f"{step}% of people" for step in range(5, 55, 5)}
UNLIKELY = 0.01  # so few right answers, even by guessing
SUMMARY = (
    *("correct", "trials", "pd", "d_prime", "d_prime_error", "d_prime_low", "d_prime_high"),
    *("difference_p", "similarity_p", "power", "people_needed"),
)


def _in_the_file(panel: Panel) -> list[str]:
    facts = panel.extras.products
    said = pd.Series() if facts is None or PROTOCOL not in facts else facts[PROTOCOL].dropna()
    return [str(said.get(pair, "")) for pair in panel.products]


def named_protocols(panel: Panel) -> list[str]:
    """Each pair's, as the file has it; empty where it has none of ours."""
    known = {title: name for name, title in PROTOCOL_NAMES.items()}
    return [known.get(said, "") for said in _in_the_file(panel)]


def _unsupported(panel: Panel) -> str:
    """A sentence, if the file names another protocol."""
    others = sorted(set(_in_the_file(panel)) - {"", *PROTOCOL_NAMES.values()})
    return f'The file says "{listing(others)}", which Panelmap cannot analyse. ' * bool(others)


def discrimination(
    panel: Panel,
    *,
    protocol: str,
    aim: str,
    similar_pd: float | None,
    similar_d_prime: float,
    power: float,
    pair: str,
) -> Outcome:
    if protocol == AUTO and (other := _unsupported(panel)):
        raise PanelError(f"{other}If it was another test after all, set the protocol.")
    named, pairs = named_protocols(panel), index(panel.products, "product")
    used = [protocol if protocol != AUTO else own or USUAL_PROTOCOL for own in named]
    notes = [*_assumptions(named, protocol, aim, limited=bool(similar_pd or similar_d_prime))]
    aim = aim if aim != AUTO else SIMILARITY if similar_pd or similar_d_prime else DIFFERENCE
    people, rows = _people(panel), []
    for name, own in zip(pairs, used, strict=True):
        how = PROTOCOLS[own]
        limit = similar_pd or USUAL_LIMIT
        limit = min(how.noticing(how.right(similar_d_prime)), 0.999) if similar_d_prime else limit
        right, tried = people.loc[[name]].to_numpy(float).T
        row = _tested(how, right, tried, limit)
        rows.append({"protocol": own, **row, **_planned(how, row, aim, power, len(pairs))})
    table = _judged(pd.DataFrame(rows, pairs), aim)
    first = (find_names([pair], pairs, "pair") or pairs)[0]
    chosen = table.to_dict("index")[first]
    summary = {name: chosen[name] for name in SUMMARY if not np.isnan(chosen[name])}
    summary |= {name: int(summary[name]) for name in ("correct", "trials")}
    tables = {"tests": table, "power": _power(table, aim)}
    tables |= {} if panel.unnamed else {"people": people}
    resolved = {"protocol": chosen["protocol"], "aim": aim, "pair": first}
    resolved["similar_pd"] = float(chosen["limit_pd"])
    return Outcome(tables, summary, (*notes, *_notes(table, first)), resolved)


def _people(panel: Panel) -> pd.DataFrame:
    """Rows that name nobody are a person each."""
    answers = panel.scores.transpose(1, 2, 0)
    labels = panel.assessors
    if panel.unnamed:
        answers = answers.reshape(len(answers), -1, 1)
        labels = tuple(str(number + 1) for number in range(answers.shape[1]))
    rows = pd.MultiIndex.from_product([panel.products, labels], names=["product", "assessor"])
    counts = {"correct": np.nansum(answers, axis=2), "trials": (~np.isnan(answers)).sum(axis=2)}
    table = pd.DataFrame({name: own.ravel() for name, own in counts.items()}, rows, dtype=int)
    return table[table["trials"] > 0]


def _tested(how: Protocol, right: Floats, tried: Floats, limit: float) -> dict[str, float]:
    """`low` and `high` are the usual interval, and the one-sided bounds go with the two tests."""
    repeats, correct, trials = exact.repeats(right, tried), right.sum(), tried.sum()
    counts, share = (correct / repeats.inflation, trials / repeats.inflation), correct / trials
    low, high = exact.bounds(*counts, level() / 2)
    least, most = exact.bounds(*counts, level())
    shares = {"": share, "_low": low, "_high": high, "_at_least": least, "_at_most": most}
    return {
        "people": len(tried),
        "correct": int(correct),
        "trials": int(trials),
        "guessing": how.guessing,
        "difference_p": float(exact.at_least(*counts, how.guessing)),
        "similarity_p": float(exact.at_most(*counts, how.share_right(limit))),
        **{f"pc{end}": own for end, own in shares.items()},
        **{f"pd{end}": how.noticing(own) for end, own in shares.items()},
        **{f"d_prime{end}": how.d_prime(own) for end, own in shares.items()},
        "d_prime_error": how.error(share, counts[1]),
        "limit_pd": limit,
        "limit_d_prime": how.d_prime(how.share_right(limit)),
        "below_chance_p": float(exact.at_most(*counts, how.guessing)),
        "effective_trials": counts[1],
        "gamma": repeats.gamma,
        "people_differ_p": repeats.p,
        "uncorrected_p": float(exact.at_least(correct, trials, how.guessing)),
    }


def _hypotheses(how: Protocol, limit: float, aim: str) -> tuple[float, float]:
    """The share of right answers that the test is to reject, and the one that is then true."""
    ends = how.guessing, how.share_right(limit)
    return ends if aim == DIFFERENCE else (ends[1], ends[0])


def _planned(
    how: Protocol, row: dict[str, float], aim: str, wanted: float, pairs: int
) -> dict[str, float]:
    """The next test is of one pair, and each person does one trial."""
    shares = _hypotheses(how, row["limit_pd"], aim)
    return {
        "power": float(exact.power(round(row["effective_trials"]), *shares, level() / pairs)),
        "people_needed": exact.people_needed(*shares, level(), wanted),
    }


def _judged(table: pd.DataFrame, aim: str) -> pd.DataFrame:
    table = table.assign(
        p_holm=holm(table[f"{aim}_p"].to_numpy()),
        difference_p_holm=holm(table["difference_p"].to_numpy()),
    )
    cases = [table["below_chance_p"] <= UNLIKELY, table["p_holm"] <= level()]
    verdicts = np.select(cases, [SUSPECT, DIFFERENT if aim == DIFFERENCE else SIMILAR], OPEN)
    table.insert(1, "verdict", verdicts)
    return table


def _power(table: pd.DataFrame, aim: str) -> pd.DataFrame:
    """Of one test with so many people, for each protocol that was used."""
    most = np.nanmax([20, *table["people_needed"], *table["effective_trials"].clip(upper=300)])
    people = np.unique(np.linspace(1, 1.25 * most, 250).round().astype(int))
    alike: dict[
        tuple[float, float], list[str]
    ] = {}  # protocols with one guessing rate share a curve
    for name, limit in table.groupby("protocol", sort=False)["limit_pd"].first().items():
        shares = _hypotheses(PROTOCOLS[str(name)], limit, aim)
        alike.setdefault(shares, []).append(PROTOCOL_TITLES[str(name)])
    curves = {listing(own): exact.power(people, *shares, level()) for shares, own in alike.items()}
    return pd.DataFrame(curves, pd.Index(people, name="people"))


def _assumptions(named: list[str], protocol: str, aim: str, *, limited: bool) -> Iterator[Note]:
    if protocol == AUTO and not all(named):
        yield Note(
            "The file does not name the protocol, so a triangle test was assumed. Every result "
            "depends on that.",
            "Choose the protocol (on the command line, as in --set protocol=duo-trio).",
            Weight.WARNING,
            topic=Topic.ASSUMED,
        )
    elif protocol == AUTO:
        said = listing(dict.fromkeys(PROTOCOL_TITLES[name] for name in named))
        yield Note(
            f"The protocol was assumed to be as the file says: {said}.", reader=Reader.ANALYST
        )
    elif others := set(named) - {"", protocol}:
        said = listing(sorted(PROTOCOL_TITLES[name] for name in others))
        fact = f"the file says {said}, but as asked it was analysed as {PROTOCOL_TITLES[protocol]}."
        yield Note(fact, weight=Weight.WARNING)
    if aim == AUTO and limited:
        fact = "A limit was given, so the aim was assumed to be to show similarity."
        yield Note(fact, "For the other aim, set aim=difference.", reader=Reader.ANALYST)
    elif aim == AUTO:
        fact = "The aim was assumed to be to show a difference."
        yield Note(fact, "For the other aim, set aim=similarity.", reader=Reader.ANALYST)
    if not limited:
        fact = f"A difference was assumed to matter if {USUAL_LIMIT:.0%} of people notice it."
        yield Note(fact, "Set your own limit (on the command line, similar_pd).", topic=Topic.LIMIT)


def _notes(table: pd.DataFrame, first: str) -> Iterator[Note]:
    def of(pairs: pd.Series) -> str:
        return f" for {listing(table.index[pairs])}" * (len(table) > 1)

    if (suspect := table["verdict"] == SUSPECT).any():
        yield Note(
            f"far fewer answers are right{of(suspect)} than guessing would give.",
            "Check the protocol, that right and wrong are not exchanged, and which sample was "
            "meant to be the stronger.",
            Weight.WARNING,
        )
    elif (below := table["pc"] < table["guessing"]).any():
        yield Note(f"Fewer answers are right{of(below)} than by guessing, so d′ is put at 0.")
    if (lone := (table["trials"] < 3) & (table["trials"].median() >= 10)).any():
        yield Note(
            f"there is hardly an answer{of(lone)}.", "If misspelt, correct it.", Weight.WARNING
        )
    if (perfect := table["pc"] == 1).any():
        yield Note(f"Every answer is right{of(perfect)}, so d′ has only a lower bound.")
    if (table["trials"] > table["people"]).any():
        counts = table[["effective_trials", "trials"]].sum()
        yield Note(
            f"People repeated the trial. Allowing for that by the beta-binomial model, the "
            f"{counts.iloc[1]:,.0f} answers count as {counts.iloc[0]:,.0f} independent ones."
        )
    if len(table) > 1:
        yield Note(
            f"Each of the {len(table)} pairs was tested by itself. The command's summary is of "
            f"{first}, and the table of tests has them all.",
            reader=Reader.ANALYST,
        )


DISCRIMINATION = Method(
    name="discrimination",
    title="Discrimination test",
    question="Can people tell them apart?",
    description="Whether people notice a difference, how large it is, and what may be missed.",
    kinds=("discrimination",),
    options=(
        Option(
            "protocol",
            "Protocol",
            "choice",
            AUTO,
            "Auto is the one that the file names; if it names none, a triangle test is assumed.",
            choices=PROTOCOL_TITLES,
            auto=True,
            prominent=True,
            question=lambda panel: (
                f"{_unsupported(panel)}Which test was it?" * (not all(named_protocols(panel)))
            ),
            about={
                "triangle": "Three samples: pick the odd one.",
                "tetrad": "Four samples: make two pairs.",
                "duo-trio": "Match one of two to a reference.",
                "2-afc": "Two samples: pick the stronger.",
                "3-afc": "Three samples: pick the strongest.",
            },
        ),
        Option(
            "aim",
            "Aim",
            "choice",
            AUTO,
            "Choose it before you see the result. Auto is similarity if a limit is given, and "
            "otherwise difference.",
            choices={DIFFERENCE: "To show a difference", SIMILARITY: "To show similarity"},
            auto=True,
            prominent=True,
            question=lambda _panel: "What was it meant to show?",
            about={
                DIFFERENCE: "People should notice, as after an improvement.",
                SIMILARITY: "Hardly anyone should notice, as after a change of supplier.",
            },
        ),
        Option(
            "similar_pd",
            "It matters if noticed by",
            "number",
            None,
            "The limit: the share of people who may notice before a difference matters; "
            f"{USUAL_LIMIT} by default. Similarity is tested against it, and the next test is "
            "planned for it.",
            least=0.01,
            most=0.99,
            prominent=True,
            steps={None: f"{USUAL_LIMIT:.0%} of people (assumed)", **LIMITS},
        ),
        Option(
            "similar_d_prime",
            "Or the limit as d′",
            "number",
            0.0,
            "Above 0 it takes the place of similar_pd.",
            most=5,
            steps={n / 10: f"{n / 10:.1f}" if n else "Not used" for n in (0, *range(3, 21))},
        ),
        Option(
            "power",
            "Power of the next test",
            "number",
            0.9,
            "The chance that the next test is to have of reaching its aim.",
            least=0.5,
            most=0.999,
            steps={own: f"{own:.0%}" for own in (0.7, 0.8, 0.9, 0.95, 0.99)},
        ),
        Option(
            "pair",
            "Pair",
            "name",
            "",
            "Of several, the one that the summary's numbers are of; by default the first.",
            offers=lambda _panel: (),  # the page shows them all
        ),
    ),
    views={"Overview": ("right_answers", "d_prime", "next_test", "repeats")},
    fit=discrimination,
    citation=Citation(
        "Brockhoff and Christensen, 2010",
        "Brockhoff and Christensen (2010). Thurstonian models for sensory discrimination tests as "
        "generalized linear models. Food Quality and Preference 21, 330–338.",
    ).as_described(),
    mapped=False,
)
