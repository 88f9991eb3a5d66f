"""Penalty analysis: how much liking goes with a tick, or is lost when something is not right."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.statistics.comparisons import false_discovery
from analysis.core.statistics.preference import mean_drop
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Outcome, noted
from analysis.methods.steps.facts import liking_table
from analysis.notes import Note, listing
from analysis.panel import Panel

OTHER_PEOPLE = Note("There is no penalty analysis, as it needs liking from the same people.")
SIDES = {-1: "too little", 1: "too much"}
JAR = re.compile(
    r"(?<![a-z])jar(?![a-z])|(?-i:(?<=[a-z])JAR(?![A-Z])|JAR(?=[A-Z][a-z]))"
    r"|(just|about).?right|juste bien",
    re.IGNORECASE,
)
LITTLE = re.compile(
    r"not .*enough|pas assez|trop (peu|faible)\b|^(r_)?ne$"
    r"|too (little|few|weak|low|light|pale|thin|soft|small|short|mild|bland)",
    re.IGNORECASE,
)
MUCH = re.compile(r"\b(?:too|trop)\b\s*(\w*)|^(?:r_)?t$", re.IGNORECASE)
IDEAL = re.compile(r"(?<![a-z])id[eé]a(a?l|le)(?![a-z])", re.IGNORECASE)


def penalties(panel: Panel, product: str | None = None) -> Outcome:
    """Whichever of the analyses these answers allow, for one product or all together."""
    table, tables = liking_table(panel), {}
    liking = pd.Series((table.loc[[product]] if product else table).T.stack()).dropna()
    sides, notes = just_about_right(panel), []
    if sides.shape[1]:
        notes = [Note(f"Read as just-about-right scales: {listing(sides.columns, 12)}.")]
        answers = {name: (s, s == 0, s == 0) for name, s in sides.items()}
        tables["penalties"] = _drops(answers, liking)
    if panel.rules.ticks:
        ticks = _answers(panel)
        tables["lifts"] = _lifts(ticks, liking)
        if not sides.shape[1] and (ideal := next(filter(IDEAL.search, panel.products), None)):
            notes = [
                Note(f"Too little and too much are against each consumer's ticks for {ideal}.")
            ]
            tables["penalties"] = _against_ideal(ticks, ideal, liking)
    if tables and not table.columns.isin(panel.assessors).any():
        return noted(OTHER_PEOPLE)
    worded = (n for n, column in _candidates(panel).items() if _worded(column).eq(0).mean() > 0.1)
    if unread := [name for name in worded if name not in sides]:
        fact = f"Too little cannot be told from too much in {listing(unread, 12)}."
        remedy = "Number the answers from 1 to 5, and put JAR in the column's name."
        notes.append(Note(fact, remedy))
    return Outcome({name: t for name, t in tables.items() if len(t)}, notes=tuple(notes))


def just_about_right(panel: Panel) -> pd.DataFrame:
    """Answers by assessor and product: -1 for too little, 0 for right and 1 for too much."""
    columns = _candidates(panel)
    numbers = {name: c for name, c in columns.items() if pd.api.types.is_numeric_dtype(c)}
    named = {name: column for name, column in numbers.items() if JAR.search(name)}
    # Unnamed five-point scales count if they peak in the middle, and are no order of serving.
    fives = {
        name: column
        for name, column in numbers.items()
        if column.isin([1, 2, 3, 4, 5]).all() and column.reset_index(level=0).duplicated().any()
    }
    peaked = bool(fives) and pd.concat(fives).mode().tolist() == [3]
    found: dict[str, pd.Series] = {}
    for name, column in columns.items():
        if name in named:
            found[name] = _numbered(column, pd.concat(named))
        elif peaked and name in fives:
            found[name] = (column - 3).clip(-1, 1)
        elif _readable(column, sides := _worded(column)):
            found[name] = sides
    # Liking is averaged over replicates, so these are too.
    means = {name: sides.groupby(level=[0, 1], sort=False).mean() for name, sides in found.items()}
    return pd.DataFrame({name: np.sign(sides) for name, sides in means.items()})


def _candidates(panel: Panel) -> dict[str, pd.Series]:
    """The answers about each serving, and a profile's attributes that are called JAR."""
    columns: dict[str, pd.Series] = {}
    if panel.extras.servings is not None:
        kept = panel.extras.servings.droplevel("replicate")
        people, products = (kept.index.get_level_values(level) for level in (0, 1))
        kept = kept[people.isin(panel.assessors) & products.isin(panel.products)]
        columns = {str(name): column.dropna() for name, column in kept.items()}
    if panel.rules.intensities and (named := list(filter(JAR.search, panel.attributes))):
        answers = _answers(panel)
        columns |= {name: answers[name].dropna() for name in named}
    return {name: column for name, column in columns.items() if len(column)}


def _numbered(column: pd.Series, every: pd.Series) -> pd.Series:
    """A scale whose upper half nobody used is known by peaking at the middle of `every` scale."""
    scale = every if _middle(every) in column.mode().tolist() else column
    off = column - _middle(scale)
    return pd.Series(np.sign(off) * (off.abs() > (10 if scale.max() > 10 else 0)))


def _middle(answers: pd.Series) -> float:
    """Of a scale of 3, 5, 7 or 9 points, of one centred on 0, or of one from 0 to 10 or 100."""
    low, top = answers.min(), answers.max()
    if low < 0 or top > 10:
        return 0 if low < 0 else 50
    return float(np.ceil(top / 2) if low == 0 else np.clip((top + 2) // 2, 2, 5))


def _worded(column: pd.Series) -> pd.Series:
    return column.map({word: _side(str(word)) for word in column.unique()})


def _readable(column: pd.Series, sides: pd.Series) -> bool:
    """Opposites such as "too dry" and "too moist" must not be pooled as too much."""
    excesses = set(column[sides == 1].astype(str).str.extract(MUCH)[0].dropna().str.casefold())
    clear = len(excesses) < 2 or (sides == -1).any()
    return bool(clear and sides.notna().mean() > 0.9 and (sides == 0).any())


def _side(word: str) -> float:
    found = (side for side, words in ((0, JAR), (-1, LITTLE), (1, MUCH)) if words.search(word))
    return next(found, np.nan)


def _answers(panel: Panel) -> pd.DataFrame:
    return panel.long_table().groupby(level=["assessor", "product"], sort=False).mean()


def _lifts(ticks: pd.DataFrame, liking: pd.Series) -> pd.DataFrame:
    ticks, rows = ticks.reindex(liking.index), {}
    people = pd.factorize(liking.index.get_level_values(0))[0]
    for name, column in ticks.items():
        ticked, unticked = (column >= 0.5).to_numpy(), (column < 0.5).to_numpy()
        lift, p = mean_drop(liking.to_numpy(), unticked, ticked, people)
        if not np.isnan(lift):
            rows[str(name)] = 100 * ticked.sum() / column.count(), lift, p
    return _table(rows, index(list(rows), "attribute"), "lift")


def _against_ideal(ticks: pd.DataFrame, ideal: str, liking: pd.Series) -> pd.DataFrame:
    ticks = (ticks + 0.5) // 1  # half of the replicates make a tick, as in the lifts
    real = ticks.drop(index=ideal, level="product")
    wanted = ticks.xs(ideal, level="product").reindex(real.index.get_level_values("assessor"))
    wanted = wanted.set_axis(real.index)
    answers = {
        name: (own - wish, (own == 1) & (wish == 1), (own == 0) & (wish == 0))
        for (name, own), (_, wish) in zip(real.items(), wanted.items(), strict=True)
    }
    return _drops(answers, liking)


def _drops(answers: Mapping[Any, tuple[pd.Series, ...]], liking: pd.Series) -> pd.DataFrame:
    """`answers` has each attribute's sides, and what too little and too much are compared with."""
    people, rows = pd.factorize(liking.index.get_level_values(0))[0], {}
    for name, (sides, *references) in answers.items():
        sides = sides.reindex(liking.index)
        for (side, words), right in zip(SIDES.items(), references, strict=True):
            off, right = (sides == side).to_numpy(), right.reindex(liking.index, fill_value=False)
            drop, p = mean_drop(liking.to_numpy(), off, right.to_numpy(bool), people)
            if not np.isnan(drop):
                rows[name, words] = 100 * off.sum() / sides.count(), drop, p
    labels = pd.MultiIndex.from_tuples(list(rows), names=["attribute", "side"])
    table = _table(rows, labels, "mean_drop")
    return table.assign(penalty=table["percent"] * table["mean_drop"] / 100)


def _table(rows: Mapping[Any, tuple[float, ...]], labels: pd.Index, effect: str) -> pd.DataFrame:
    table = pd.DataFrame(list(rows.values()), labels, ["percent", effect, "p"], dtype=float)
    return table.assign(p_fdr=false_discovery(table["p"].to_numpy()))
