"""Penalty analysis: how much liking goes with a tick, or is lost when something is not right."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Ints
from analysis.core.gaps import known_mean
from analysis.core.statistics.comparisons import false_discovery
from analysis.core.statistics.preference import mean_drop
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Outcome, noted
from analysis.methods.steps.facts import liking_table
from analysis.notes import Note, listing
from analysis.panel import Panel
from analysis.panel.memory import once_a_panel
from analysis.panel.scored import scored

OTHER_PEOPLE = Note("There is no penalty analysis, as it needs liking from the same people.")
ENOUGH = 20  # percent of answers, from which a complaint is usually acted on
SIDES = {-1: "too little", 1: "too much"}
IDEAL = re.compile(r"(?<![a-z])id[eé]a(a?l|le)(?![a-z])", re.IGNORECASE)


def penalties(panel: Panel, product: str | None = None) -> Outcome:
    """Whichever of the analyses these answers allow, for one product or all together."""
    table, liking, tables = liking_table(panel), liking_by_serving(panel), {}
    liking = liking[liking.index.get_level_values(1) == product] if product else liking
    sides, notes = just_about_right(panel), []
    if sides.shape[1]:
        notes = [Note(f"Read as just-about-right scales: {listing(sides.columns, 12)}.")]
        tables["penalties"] = jar_drops(sides, liking)
    if panel.rules.ticks and not panel.unnamed:
        ticks = _ticks(panel)
        tables["lifts"] = lifts(ticks, liking)
        if not sides.shape[1] and (ideal := next(filter(IDEAL.search, panel.products), None)):
            notes = [
                Note(f"Too little and too much are against each consumer's ticks for {ideal}.")
            ]
            tables["penalties"] = _against_ideal(ticks, ideal, liking)
    if tables and not table.columns.isin(panel.assessors).any() and not panel.unnamed:
        return noted(OTHER_PEOPLE)
    return Outcome({name: t for name, t in tables.items() if len(t)}, notes=tuple(notes))


def jar_drops(sides: pd.DataFrame, liking: pd.DataFrame) -> pd.DataFrame:
    return _drops({name: (s, s == 0, s == 0) for name, s in sides.items()}, liking)


def liking_by_serving(panel: Panel) -> pd.DataFrame:
    """As `given`, and less each person's `own` mean."""
    table = liking_table(panel)
    both = {"given": table, "own": table - table.mean()}
    return pd.DataFrame({name: own.T.stack() for name, own in both.items()}).dropna()


def cost_p(table: pd.DataFrame) -> pd.Series:
    """A change in liking must also hold within people, where they had several products."""
    return table["p_fdr"].clip(lower=table["within_p"].fillna(0))


@once_a_panel
def just_about_right(panel: Panel) -> pd.DataFrame:
    """Answers by assessor and product: -1 for too little, 0 for right and 1 for too much."""
    found = {}
    for name, (scale, people, scores) in scored(panel, "jar").items():
        off = scores - scale.middle
        # Nobody hits the very middle of a long line.
        sides = np.sign(off) * (np.abs(off) > (10 if (scale.high or 0) > 10 else 0))
        if panel.unnamed and len(people) == 1:  # each row is someone else
            people, sides = pd.RangeIndex(sides.shape[2]).astype(str), sides.T
        met = ~np.all(np.isnan(sides), axis=2)
        rows = pd.MultiIndex.from_product([people, panel.products], names=["assessor", "product"])
        # Liking is averaged over replicates, so these are too.
        found[name] = pd.Series(np.sign(known_mean(sides, 2))[met], rows[met.ravel()])
    return pd.DataFrame(found)


def _ticks(panel: Panel) -> pd.DataFrame:
    return panel.long_table().groupby(level=["assessor", "product"], sort=False).mean()


def lifts(ticks: pd.DataFrame, liking: pd.DataFrame) -> pd.DataFrame:
    ticks, rows = ticks.reindex(liking.index), {}
    people = pd.factorize(liking.index.get_level_values(0))[0]
    for name, column in ticks.items():
        ticked, unticked = (column >= 0.5).to_numpy(), (column < 0.5).to_numpy()
        if found := tested(liking, unticked, ticked, people):
            rows[str(name)] = 100 * ticked.sum() / column.count(), *found
    return _table(rows, index(list(rows), "attribute"), "lift")


def _against_ideal(ticks: pd.DataFrame, ideal: str, liking: pd.DataFrame) -> pd.DataFrame:
    ticks = (ticks + 0.5) // 1  # half of the replicates make a tick, as in the lifts
    real = ticks.drop(index=ideal, level="product")
    wanted = ticks.xs(ideal, level="product").reindex(real.index.get_level_values("assessor"))
    wanted = wanted.set_axis(real.index)
    cases = {
        name: (own - wish, (own == 1) & (wish == 1), (own == 0) & (wish == 0))
        for (name, own), (_, wish) in zip(real.items(), wanted.items(), strict=True)
    }
    return _drops(cases, liking)


def _drops(cases: Mapping[Any, tuple[pd.Series, ...]], liking: pd.DataFrame) -> pd.DataFrame:
    """`cases` has each attribute's sides, and what too little and too much are compared with."""
    people, rows = pd.factorize(liking.index.get_level_values(0))[0], {}
    for name, (sides, *references) in cases.items():
        sides = sides.reindex(liking.index)
        for (side, words), right in zip(SIDES.items(), references, strict=True):
            off, right = (sides == side).to_numpy(), right.reindex(liking.index, fill_value=False)
            if found := tested(liking, off, right.to_numpy(bool), people):
                rows[name, words] = 100 * off.sum() / sides.count(), *found
    labels = pd.MultiIndex.from_tuples(list(rows), names=["attribute", "side"])
    return drop_table(rows, labels)


def drop_table(rows: Mapping[Any, tuple[float, ...]], labels: pd.Index) -> pd.DataFrame:
    table = _table(rows, labels, "mean_drop")
    table.insert(4, "penalty", table["percent"] * table["mean_drop"] / 100)
    return table


def tested(liking: pd.DataFrame, off: Bools, right: Bools, people: Ints) -> tuple[float, ...]:
    """The drop, its p, and its p within people: the generous also find more things just right."""
    drop, p = mean_drop(liking["given"].to_numpy(), off, right, people)
    within, own_p = mean_drop(liking["own"].to_numpy(), off, right, people)
    return () if np.isnan(drop) else (drop, p, 1.0 if within * drop < 0 else own_p)


def _table(rows: Mapping[Any, tuple[float, ...]], labels: pd.Index, effect: str) -> pd.DataFrame:
    columns = ["percent", effect, "p", "within_p"]
    table = pd.DataFrame(list(rows.values()), labels, columns, dtype=float)
    table.insert(3, "p_fdr", false_discovery(table["p"].to_numpy()))
    return table
