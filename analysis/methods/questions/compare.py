"""The products compared on every question with ordered answers."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core import progress
from analysis.core.arrays import Floats
from analysis.core.gaps import known_mean
from analysis.core.statistics.comparisons import association
from analysis.core.statistics.testing import Testing, level_percent, under
from analysis.errors import MissingInputError, PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Method, Outcome, Tables, noted
from analysis.methods.frame.names import find_names
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.questions import benchmark as against
from analysis.methods.questions.divisions import factor_effects, factor_names, subgroup_effects
from analysis.methods.questions.families import by_family, families
from analysis.methods.steps.differences import (
    PAIR_TESTS,
    Compared,
    compared_scores,
    compared_ticks,
    lettered,
    pair_test,
)
from analysis.methods.steps.subgroups import dividing_facts
from analysis.notes import Note, listing
from analysis.panel import Panel
from analysis.panel.kinds import OF_PEOPLE
from analysis.panel.scored import Scored, overall_liking, scored

ORDERED = ("liking", "rating", "intensity", "jar")  # in the order in which they are shown
BINS = 5  # of a line scale's distribution


class Row(NamedTuple):
    """One question."""

    answers: Scored
    means: Compared
    top_two: Compared | None


def ordered_questions(panel: Panel) -> dict[str, Scored]:
    """A study of ticks has its terms too, as their shares are what describes its products."""
    if panel.rules.ticks:
        ticks = {n: own for n, own in scored(panel, "tick").items() if n in panel.attributes}
        return scored(panel, *ORDERED) | ticks
    return scored(panel, *ORDERED)


def leading_question(panel: Panel) -> str:
    asked = ordered_questions(panel)
    order = [*ORDERED, "tick"]
    return overall_liking(panel) or min(asked, key=lambda n: order.index(asked[n].question.type))


def compare(
    panel: Panel,
    *,
    benchmark: str,
    post_hoc: str,
    alpha: float,
    standard: str,
    margin: float,
    question: str,
    by: str,
    cuts: str,
    factors: tuple[str, ...],
) -> Outcome:
    """From the answers as given; no estimate takes part."""
    asked = ordered_questions(panel)
    benchmark, question, plan = checked(panel, benchmark, question, post_hoc, standard, margin)
    _check_base(asked)
    with under(Testing(alpha, post_hoc, benchmark)):
        rows: dict[str, Row] = {}
        for name, own in asked.items():
            progress.report(len(rows) / len(asked))
            rows[name] = _row(own, panel.products)
        found = Outcome(_tables(panel, rows), notes=tuple(_notes(panel, rows)))
        compared = {name: row.means for name, row in rows.items()}
        if benchmark:
            found |= against.differences(compared, panel.products, benchmark)
            found |= against.verdicts(plan, compared[question], panel.products, benchmark)
        found |= subgroup_effects(panel, asked, compared, by, cuts) if by else Outcome()
        found |= factor_effects(panel, asked, compared, factors)
    used = {"benchmark": benchmark, "question": question, "standard": plan.kind}
    return (
        found
        | Outcome(resolved=used | {"margin": plan.margin if plan.kind != "none" else margin})
        | noted(*plan.notes)
    )


def checked(
    panel: Panel, benchmark: str, question: str, post_hoc: str, standard: str, margin: float
) -> tuple[str, str, against.Standard]:
    """The benchmark and the question as the study spells them, and the action standard."""
    if not (asked := ordered_questions(panel)):
        raise MissingInputError(
            "Products are compared on answers along a scale, and there are none."
        )
    benchmark = named_product(panel, benchmark)
    question = (find_names([question], asked, "question") or [leading_question(panel)])[0]
    plan = against.action_standard(asked[question], benchmark, post_hoc, standard, margin)
    return benchmark, question, plan


def named_product(panel: Panel, name: str) -> str:
    """As the study spells it."""
    if not name:
        return ""
    found = find_names([name], panel.products, "product")
    if len(found) > 1:
        raise PanelError(f"The benchmark is one product, not {listing(found)}.")
    if found and len(panel.products) < 2:
        raise PanelError("There is one product, and so nothing to compare with a benchmark.")
    return found[0] if found else ""


def _check_base(asked: Mapping[str, Scored]) -> None:
    if all(len(own.people) < 2 and own.scores.shape[2] < 2 for own in asked.values()):
        raise MissingInputError(
            "There are too few people to compare products: that needs two who answered the same "
            "question, or replicates. Keep more of them."
        )


def _row(own: Scored, products: Sequence[str]) -> Row:
    if own.question.type == "tick":
        return Row(own, compared_ticks(own.scores, products), None)
    means, boxes = compared_scores(own.scores, products, brief=True), own.boxes
    if own.question.type == "jar" or len(boxes) < 3:
        return Row(own, means, None)
    top = np.where(np.isnan(own.scores), np.nan, own.scores >= boxes[-2])
    return Row(own, means, _top_two(top, products))


def _top_two(top: Floats, products: Sequence[str]) -> Compared:
    """As counted, whoever was served what, so that it agrees with the distribution."""
    found, given = compared_ticks(top, products), ~np.isnan(top)
    found = found._replace(means=_shares(top))
    if given.sum(axis=(1, 2)).max() > 1:
        return found
    product, ticked = np.nonzero(given)[1], top[given].astype(int)
    counts = pd.crosstab(product, ticked).to_numpy()
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    statistic = float(((counts - expected) ** 2 / expected).sum())
    return found._replace(tests={"statistic": statistic, "p": association(product, ticked)[1]})


def _shares(marked: Floats) -> Floats:
    """Each product's, with every person counting once."""
    met = ~np.all(np.isnan(marked), axis=2)
    return known_mean(marked, 2).sum(axis=0) / np.where(met.any(axis=0), met.sum(axis=0), np.nan)


def _tables(panel: Panel, rows: Mapping[str, Row]) -> Tables:
    products, none = index(panel.products, "product"), np.full(len(panel.products), np.nan)

    def table(columns: Mapping[str, object]) -> pd.DataFrame:
        return pd.DataFrame(dict(columns), products).rename_axis(columns="question")

    tops = {name: row.top_two for name, row in rows.items()}
    tables = {
        "adjusted_means": table({name: row.means.means for name, row in rows.items()}),
        "letters": table({name: lettered(row.means) for name, row in rows.items()}),
        "top_two_percent": table({n: 100 * own.means if own else none for n, own in tops.items()}),
        "top_two_letters": table({n: lettered(own) if own else "" for n, own in tops.items()}),
        "bases": table({name: row.answers.bases() for name, row in rows.items()}),
        "question_tests": _tests(panel, rows),
        "distributions": _distributions(panel, rows),
    }
    rata = {name: row.answers.scores for name, row in rows.items() if row.answers.is_rata}
    ticked = {name: 100 * _shares(np.sign(scores)) for name, scores in rata.items()}
    return tables | ({"ticked_percent": table(ticked)} if ticked else {})


def _tests(panel: Panel, rows: Mapping[str, Row]) -> pd.DataFrame:
    def line(row: Row) -> dict[str, object]:
        own = {
            key: row.means.tests.get(key, np.nan) for key in ("statistic", "p", "df", "error_df")
        }
        top = {
            f"top_two_{k}": row.top_two.tests[k] if row.top_two else np.nan
            for k in ("statistic", "p")
        }
        low, high = map(float, row.answers.ends)
        return own | {"type": row.answers.question.type, "low": low, "high": high} | top

    table = pd.DataFrame(map(line, rows.values()), index(list(rows), "question"))
    family = families(panel)
    table.insert(2, "p_fdr", by_family(table["p"], family))
    return table.assign(top_two_p_fdr=by_family(table["top_two_p"], family), family=family)


def _distributions(panel: Panel, rows: Mapping[str, Row]) -> pd.DataFrame:
    labels, shares = [], []
    for name, (own, *_) in rows.items():
        answers, edges = _answers(own)
        given = ~np.isnan(own.scores)
        person, product, _ = np.nonzero(given)
        cells = product * len(answers) + np.digitize(own.scores[given], edges)
        size, times = len(panel.products) * len(answers), given.sum(axis=2)
        people = np.bincount(cells, 1 / times[person, product], size).reshape(-1, len(answers))
        labels += [(name, product, answer) for product in panel.products for answer in answers]
        bases = people.sum(axis=1, keepdims=True)
        shares.append((100 * people / np.where(bases > 0, bases, np.nan)).ravel())
    places = pd.MultiIndex.from_tuples(labels, names=["question", "product", "answer"])
    return pd.DataFrame({"percent": np.concatenate(shares)}, places).dropna()


def _answers(own: Scored) -> tuple[list[str], Floats]:
    """The points of the scale, or equal parts of a line; and the borders between them."""
    if len(boxes := own.boxes):
        return [f"{box:g}" for box in boxes], boxes[:-1] + 0.5
    ends = np.unique(np.linspace(*own.ends, BINS + 1).round(6))
    return [f"{a:.4g} to {b:.4g}" for a, b in pairwise(ends)] or [f"{ends[0]:g}"], ends[1:-1]


def _notes(panel: Panel, rows: Mapping[str, Row]) -> Iterator[Note]:
    if len(panel.products) > 1:
        yield Note(f"Pairs of products were compared by {pair_test()}, at {level_percent()}.")
    lines = [n for n, row in rows.items() if not len(row.answers.boxes)]
    if lines:
        yield Note(f"Line scales have no top two boxes: {listing(lines, 4)}.")
    if any(row.answers.is_rata for row in rows.values()):
        yield Note("A 0 on the short scales was taken as not ticked, and counts in the means.")


COMPARE = Method(
    name="compare-products",
    title="Product comparison",
    question="Which product is best?",
    description="Means, distributions and top-two shares on every ordered question, against a "
    "benchmark, by subgroup and by design factor.",
    kinds=(*OF_PEOPLE, "table"),  # which may come with liking
    options=(
        Option(
            "benchmark",
            "Benchmark",
            "name",
            "",
            "The product that the others are measured against.",
            offers=lambda panel: panel.products,
        ),
        Option(
            "post_hoc",
            "Test of pairs",
            "choice",
            "tukey",
            "Tukey's allows for all pairs, Dunnett's for those with the benchmark, and the LSD "
            "for none.",
            choices=PAIR_TESTS,
        ),
        options.ALPHA,
        Option(
            "standard",
            "Action standard",
            "choice",
            AUTO,
            "What a product must show against the benchmark. Auto is not-worse if there is a "
            "margin, and otherwise none.",
            choices=against.STANDARDS,
            auto=True,
        ),
        Option(
            "margin",
            "Margin",
            "number",
            0.0,
            "In points: the loss that would still do; for better, the smallest gain that matters. "
            "Without it a standard takes about a sixteenth of the scale.",
            most=1_000_000,
        ),
        Option(
            "question",
            "Judged on",
            "name",
            "",
            "The question of the action standard; by default the overall liking.",
            offers=lambda panel: list(ordered_questions(panel)),
        ),
        Option(
            "by",
            "Subgroups by",
            "name",
            "",
            "A fact about the people, or Segment.",
            offers=dividing_facts,
            assessor_fact=True,
        ),
        Option(
            "cuts",
            "Classes start at",
            "text",
            "",
            'For a fact that is a number, as in "30, 50". Without it there are four equal classes.',
            needs="by",
        ),
        Option(
            "factors",
            "Design factors",
            "names",
            (),
            "Product facts to test, with their interactions. By default those that class them.",
            offers=factor_names,
        ),
    ),
    views={"Overview": ("benchmark", "scorecard", "distribution")},
    fit=compare,
    needs=ordered_questions,
    listed=False,
)
