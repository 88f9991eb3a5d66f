"""Rankings (ISO 8587): Friedman's and Durbin's tests, and worths where each task has a few."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.core.statistics import comparisons, post_hoc
from analysis.core.statistics.anova import Means
from analysis.core.statistics.mixed import linked_groups
from analysis.core.statistics.ranking import is_balanced, mid_ranks, rank_test
from analysis.core.statistics.testing import current, level, level_percent
from analysis.core.statistics.worths import Worths, worths
from analysis.errors import MissingInputError
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Method, Outcome
from analysis.methods.frame.names import find_names
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.steps.differences import MOST_COMPARED, position
from analysis.notes import Note, Weight, listing
from analysis.panel import Panel
from analysis.panel.kinds import OF_PEOPLE
from analysis.panel.scored import Scored, overall_liking, scored

PAIRS = {
    "lsd": "the least significant difference, after a significant test",
    "tukey": "the studentised range (Nemenyi's test)",
    "dunnett": "Dunnett's test with the benchmark, and the studentised range for the rest",
}


def rankable(panel: Panel) -> dict[str, Scored]:
    return scored(panel, "rank") | scored(panel, "liking", "rating")


def ranking(panel: Panel, *, question: str, best: str) -> Outcome:
    """Ranks count from 1 for the best, whichever way the file has them."""
    if not (asked := rankable(panel)):
        raise MissingInputError("This needs a ranking, or liking scores to rank.")
    usual = next(iter(scored(panel, "rank")), None) or overall_liking(panel) or next(iter(asked))
    own = asked[(find_names([question], asked, "question") or [usual])[0]]
    given = own.question.type == "rank"
    best = ("lowest" if given else "highest") if best == AUTO else best
    ranks, people = _tasks(own, best, panel)
    there = ~np.all(np.isnan(ranks), axis=0)
    ranks, names = ranks[:, there], np.array(panel.products, dtype=object)[there].tolist()
    _check_links(~np.isnan(ranks), names)
    test, balanced = rank_test(ranks, people), is_balanced(~np.isnan(ranks))
    model = worths(ranks, people) if given and _is_a_choice(ranks) else None
    means = model.logarithms if model and not balanced else test.means
    table = pd.DataFrame(
        {"sum": np.nansum(ranks, axis=0), "mean": np.nanmean(ranks, axis=0)},
        index(names, "product"),
    )
    scores = model.logarithms.values if model else means.values
    table["letters"] = _letters(means, scores, names, test.p)
    table["place"] = mid_ranks(-scores.round(9)[None])[0]
    table["tasks"] = (~np.isnan(ranks)).sum(axis=0)
    summary = {"friedman": test.statistic, "ranking_p": test.p}
    summary |= _least_difference(ranks, people) if balanced else {}
    tables = {
        "ranks": table.join(_worths(model, table.index)),
        "places": _places(ranks, table.index),
    }
    notes = _notes(own, best, ranks, people, model, balanced=balanced)
    unranked = [Note(f"Never ranked: {listing(np.array(panel.products)[~there])}.")] * (
        not there.all()
    )
    return Outcome(
        tables, summary, (*notes, *unranked), {"question": own.question.name, "best": best}
    )


def _tasks(own: Scored, best: str, panel: Panel) -> tuple[Floats, Ints]:
    """Ranked afresh, so that leaving a product out closes its place."""
    rows = own.scores.transpose(0, 2, 1)
    person, task = np.nonzero((~np.isnan(rows)).sum(axis=2) > 1)
    if len(person) < 2:
        raise MissingInputError(
            "There are too few people for a ranking: it needs two who each had two products."
        )
    people = np.arange(len(task)) if panel.unnamed and len(rows) == 1 else person
    ranks = mid_ranks(rows[person, task] * (1 if best == "lowest" else -1))
    return ranks, np.unique(people, return_inverse=True)[1]


def _check_links(met: np.ndarray, names: list[str]) -> None:
    if (groups := linked_groups(met)).any():
        first, second = (listing(np.array(names)[groups == group], 4) for group in (0, 1))
        raise MissingInputError(
            f"Nobody ranked any of {first} together with any of {second}, so they have no common "
            "order. Leave one of these sets out."
        )


def _is_a_choice(ranks: Floats) -> bool:
    """Tasks of a few products, of two, or in which only the ends were named."""
    sizes, tied = (~np.isnan(ranks)).sum(axis=1), (np.diff(np.sort(ranks), axis=1) == 0).any(axis=1)
    return bool((sizes < ranks.shape[1]).mean() > 0.5 or ranks.shape[1] == 2 or tied.mean() > 0.9)


def _letters(means: Means, scores: Floats, names: list[str], p: float) -> list[str]:
    if len(names) > MOST_COMPARED:
        return [""] * len(names)
    test = current().post_hoc or "lsd"
    pairs = post_hoc.pair_p(means, test, position(current().benchmark, names))
    pairs = np.array([p]) if len(names) == 2 else pairs
    return comparisons.letters(scores, (pairs <= level()) & (p <= level() or test != "lsd"))


def _least_difference(ranks: Floats, people: Ints) -> dict[str, float]:
    """ISO 8587's, of rank sums. It does not allow for ties, so the letters can be finer."""
    from scipy.special import ndtri

    if len(ranks) > people.max() + 1 or (current().post_hoc or "lsd") != "lsd":
        return {}
    met = ~np.isnan(ranks)
    times, size, meetings = met[:, 0].sum(), met[0].sum(), (met[:, 0] & met[:, 1]).sum()
    variance = (size + 1) * (times * (size - 1) + meetings) / 6
    return {"least_difference": float(ndtri(1 - level() / 2) * np.sqrt(variance))}


def _worths(model: Worths | None, products: pd.Index) -> pd.DataFrame:
    if model is None:
        return pd.DataFrame(index=products)
    logs, errors = model.logarithms.values, np.sqrt(np.diagonal(model.logarithms.covariance))
    shares = 100 * np.exp(logs) / np.exp(logs).sum()
    return pd.DataFrame(
        {"worth_percent": shares, "log_worth": logs, "standard_error": errors}, products
    )


def _places(ranks: Floats, products: pd.Index) -> pd.DataFrame:
    """The share of its tasks in which a product had each place. A tie shares its places."""
    met = ~np.isnan(ranks)
    tied = np.stack([(ranks == column[:, None]).sum(axis=1) for column in ranks.T], axis=1)
    if met.all() and not _is_a_choice(ranks):
        inside = {str(n): np.abs(ranks - n) < tied / 2 for n in range(1, ranks.shape[1] + 1)}
        shares = {name: (own / tied).mean(axis=0) for name, own in inside.items()}
    else:
        ends = {"Best": ranks == 1, "Worst": ranks == met.sum(axis=1, keepdims=True)}
        kinds = {"Best": ends["Best"], "Neither": met & ~ends["Best"] & ~ends["Worst"]} | ends
        shares = {
            name: own.sum(axis=0) / met.sum(axis=0) for name, own in kinds.items() if own.any()
        }
    return 100 * pd.DataFrame(shares, products)


def _notes(
    own: Scored, best: str, ranks: Floats, people: Ints, model: Worths | None, *, balanced: bool
) -> Iterator[Note]:
    name, complete = own.question.name, not np.isnan(ranks).any()
    if own.question.type == "rank" and best == "highest":
        yield Note(f"As asked, {name} was then turned round: its highest number is the best.")
    elif own.question.type != "rank":
        yield Note(f"Each person's scores of {name} were ranked, with the {best} as the best.")
    test = (
        "Friedman's test" if complete else "Durbin's test" if balanced else "a score test of ranks"
    )
    test = "the sign test" if ranks.shape[1] == 2 and len(ranks) == people.max() + 1 else test
    pairs = "Wald tests of the worths and " * bool(model and not balanced)
    pairs += PAIRS[current().post_hoc or "lsd"]
    yield Note(f"The ranking was tested by {test}, and pairs by {pairs}, at {level_percent()}.")
    if len(ranks) > people.max() + 1:
        yield Note("People did several tasks, and the tests allow for one person's being alike.")
    if model:
        pairs_only = (~np.isnan(ranks)).sum(axis=1).max() == 2
        yield Note(
            f"The worths are from the {'Bradley–Terry' if pairs_only else 'Plackett–Luce'} model."
        )
    if model and model.shrunk:
        fact = "some products never won or never lost, so the worths were drawn towards equality."
        yield Note(fact, weight=Weight.WARNING)


RANKING = Method(
    name="ranking",
    title="Ranking test",
    question="Which product is best?",
    description="Which product is ranked best, and which others it clearly beats.",
    kinds=OF_PEOPLE,
    options=(
        Option(
            "question",
            "Question",
            "name",
            "",
            "By default the ranking, or else the overall liking.",
            offers=lambda panel: list(rankable(panel)),
        ),
        Option(
            "best",
            "The best is",
            "choice",
            AUTO,
            "Auto is the lowest of ranks and the highest of scores.",
            choices={"lowest": "The lowest number", "highest": "The highest number"},
            auto=True,
        ),
    ),
    views={"Overview": ("ranking", "places")},
    fit=ranking,
    needs=rankable,
    listed=False,
)
