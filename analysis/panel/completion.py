"""Fill gaps by the rules of a kind of data, and say what was filled and what is odd."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.core.arrays import Bools, Floats
from analysis.core.gaps import known_mean
from analysis.core.statistics.mixed import linked_groups
from analysis.notes import Note, Weight, counted, listing
from analysis.panel.answers import Answers
from analysis.panel.kinds.kind import Kind, Rounds

# From here on, estimates raise homogeneity by a point or more; see docs/validation.md.
INFLATING = 0.05
ONE_EACH = Note(
    "Nobody scored two products, so they are compared between people, and a map shows their means."
)


def completed_rounds(answers: Answers, rules: Rounds) -> Floats:
    """Sorts or sheets without gaps. One that was never made stays empty."""
    rounds = answers.scores.copy()
    made = ~np.all(np.isnan(rounds), axis=1)
    if np.isnan(columns := rounds.transpose(0, 2, 1)[made]).any():
        rounds.transpose(0, 2, 1)[made] = rules.fill(answers, columns)
    return rounds


def neutral_means(answers: Answers, kind: Kind) -> Floats:
    """Products x columns, with each gap at the assessor's own mean, which borrows no agreement."""
    given, count = answers.given, len(answers.products)
    if kind.square:
        apart = np.where(np.arange(count)[:, None] == answers.columns, np.nan, given)
        blocks = apart.reshape(count, -1, count)
        known = np.maximum((~np.isnan(blocks)).sum(axis=(0, 2)), 1)
        return np.where(
            np.isnan(given), (np.nansum(blocks, axis=(0, 2)) / known)[answers.owners], given
        )
    return np.where(np.isnan(given), np.nanmean(given, axis=0), given)


def neutral(answers: Answers, kind: Kind) -> Floats:
    """Scores in which an unsorted product is alone, and any other gap at that assessor's mean."""
    if not kind.rounds:
        return neutral_means(answers, kind)[None]
    scores, missing = answers.scores, np.isnan(answers.scores)
    alone = len(answers.levels) + np.arange(len(answers.products))[:, None]
    filling = alone if kind.groups else known_mean(scores, 1)[:, None]
    return np.where(missing & ~missing.all(axis=1, keepdims=True), filling, scores)


def gap_notes(answers: Answers, kind: Kind, met: Bools, *, rounds: bool) -> Iterator[Note]:
    """With `rounds`, every score is due as often as there are replicates."""
    yield from _lone_labels(answers, met)
    times = (~np.isnan(answers.scores)).sum(axis=0)
    if (fewer := (times > 0) & (times < len(answers.scores))).any() and rounds:
        yield Note(
            f"{fewer.mean():.1%} of the scores have fewer than {len(answers.scores)} replicates, "
            f"and are the mean of those that there are. {_concerned(answers, kind, fewer)}"
        )
    made = ~np.all(np.isnan(answers.scores), axis=1, keepdims=True)
    missing = (np.isnan(answers.scores) & made) if kind.rounds else np.isnan(answers.given)[None]
    if not missing.any():
        return
    share = missing.sum() / (made.sum() * len(answers.products) if kind.rounds else missing.size)
    amount = counted(int(missing.sum()) // (1 + kind.square), kind.unit)
    whose = _concerned(answers, kind, np.any(missing, axis=0))
    fact = f"Estimated {amount} ({max(share, 0.001):.1%}): {kind.gap_rule}. {whose}"
    yield Note(fact, weight=Weight.ESTIMATE)
    if share >= INFLATING and kind.has_assessors:
        yield Note(
            f"{share:.0%} of the data is estimated from the rest of the panel, which "
            "makes the assessors seem to agree more than they do, and can blur or create segments.",
            weight=Weight.WARNING,
        )


def group_notes(products: Sequence[str], met: Bools) -> Iterator[Note]:
    """For a design in which products are compared between people."""
    groups, names = linked_groups(met), np.array(products, dtype=object)
    sets = [listing(names[groups == group], 4) for group in range(min(groups.max() + 1, 4))]
    sets += ["and others"] * bool(groups.max() >= len(sets))
    lead = f"nobody links these sets of products: {'; '.join(sets)}."
    lead = lead if groups.any() else "very few people link some of the products."
    fact = "They are compared between people, so a difference may also be one between those people."
    yield Note(f"{lead} {fact}", weight=Weight.WARNING)


def oddity_notes(answers: Answers, kind: Kind, *, named: bool) -> Iterator[Note]:
    """Data that can be analysed, though not as far as usual."""
    if len(answers.products) == 2 and not kind.one_is_enough:
        yield Note(f"With only {listing(answers.products)}, the map is a line.")
    if len(answers.assessors) == 1 and kind.has_assessors and named:
        yield Note(
            f"There is one assessor, {answers.assessors[0]}, so agreement cannot be measured."
        )
    if len(answers.attributes) == 1 and kind.has_attributes:
        yield Note(
            f"There is one attribute, {answers.attributes[0]}; dimensions after the first show "
            "only how the assessors disagree about it."
        )
    yield from kind.oddities(answers)


def _lone_labels(answers: Answers, met: Bools) -> Iterator[Note]:
    """A misspelt name shows as a product with one assessor, or an assessor with one product."""
    for names, counts, noun in (
        (answers.products, met.sum(axis=0), "assessor"),
        (answers.assessors, met.sum(axis=1), "product"),
    ):
        if np.median(counts) >= 3 and (counts == 1).any():
            lone = listing(f'"{name}"' for name in np.array(names)[counts == 1])
            fact = f"{lone} occurs with only one {noun}."
            yield Note(fact, "If misspelt, correct it.", Weight.WARNING)


def _concerned(answers: Answers, kind: Kind, where: Bools) -> str:
    """Name those with the most gaps first."""
    per_column = where.sum(axis=0)
    sides = {"Products": (answers.products, where.sum(axis=1))}
    if kind.has_assessors:
        sides = {"Assessors": (answers.assessors, np.bincount(answers.owners, per_column))} | sides
    if kind.has_attributes:
        sides["Attributes"] = answers.attributes, np.bincount(answers.columns, per_column)
    parts = []
    for noun, (names, counts) in sides.items():
        worst = [names[at] for at in np.argsort(-counts, kind="stable") if counts[at]]
        parts.append(f"{noun}: {'all' if len(worst) == len(names) > 3 else listing(worst, 12)}.")
    return " ".join(parts)
