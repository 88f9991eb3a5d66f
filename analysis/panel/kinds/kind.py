"""What a kind of data declares. Code elsewhere asks these, and never for the kind's name."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from analysis.core import gaps
from analysis.core.arrays import Floats
from analysis.notes import Note
from analysis.panel.answers import Answers, Columns


def usual_levels(answers: Answers) -> Floats:
    values = answers.given.copy()
    for attribute in np.unique(answers.columns[np.any(np.isnan(values), axis=0)]):
        own = answers.columns == attribute
        values[:, own] = gaps.filled_scores(values[:, own])
    return values


@dataclass(frozen=True)
class Rounds:
    """For answers that cannot be averaged: each replicate stays a whole sort or sheet."""

    fill: Callable[[Answers, Floats], Floats]  # columns x products, without their gaps
    columns: Callable[[Answers, Floats], Columns]  # one round, as numbers for a map
    closeness: Callable[[Floats], Floats]  # from 0 to 1, given one person's distances


@dataclass(frozen=True)
class Kind:
    """The defaults describe assessors who each give every product one number."""

    name: str
    title: str
    usual_method: str
    asks: str = "intensity"  # the type of its questions
    usual_for_counts: str = ""  # in its place, if all the numbers could be counts
    map_for_liking: str = "statis"  # on which preference is modelled; empty if it has no map
    scored_as: str = ""  # another kind, all of whose methods and options take it too

    has_assessors: bool = True  # or else it is a single table
    has_attributes: bool = False  # with names that mean something
    has_levels: bool = False  # a score is a position in `levels`
    square: bool = False  # each assessor has a column for each product
    rows_are_people: bool = False
    width: int = 1  # columns that form one answer, which counts only if it is whole
    rounds: Rounds | None = None
    trials: bool = False  # a replicate is one task, which need not hold every product
    one_is_enough: bool = False  # its usual method needs no second product

    # What the answers mean, by which a method chooses its statistics.
    intensities: bool = False
    ticks: bool = False
    hedonic: bool = False
    groups: bool = False
    covariances: bool = False

    estimated: bool = True  # or else no analysis needs its gaps filled
    fill: Callable[[Answers], Floats] = usual_levels  # `given`, without its gaps
    gap_rule: str = "each is the product's mean plus that assessor's usual level"
    unit: str = "score"
    mean: str = "Mean score"  # over a table or an axis
    points: str = "points"  # of its scale
    sign: str = ""  # after a mean
    lasts: bool = False  # its scores are durations
    compared: tuple[str, str, str] = ("scores", "higher on", "lower on")  # a product does, or is
    product: str = "product"  # what one is called
    oddities: Callable[[Answers], Iterable[Note]] = lambda _: ()  # beyond those of every kind
