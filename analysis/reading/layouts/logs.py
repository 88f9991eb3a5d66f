"""The rows of a table of clicks that are no sensation: starts, stops and other marks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints
from analysis.notes import Note, Weight, listing
from analysis.reading.columns.clocks import LONGEST
from analysis.reading.columns.described import Column, Columns
from analysis.reading.language import headers, words
from analysis.reading.layouts.timed import is_nothing

STARTS = headers.spaced("start started begin debut inicio beginn anfang inizio 开始")
ENDS = headers.spaced("stop stopped end offset fin fim fine ende stopp off 结束")
MARKS = headers.spaced("""
    swallow swallowed swallowing spit expectorate expectoration deglutition avale schlucken
    deglucion tragar engolir
""")


@dataclass(frozen=True, eq=False)
class Log:
    """A value for each row of the table."""

    evaluation: Ints
    time: Floats  # from the start of that
    offset: Floats  # which was taken from the time as written
    end: Floats  # of the evaluation; NaN where nothing says when
    sensed: Bools
    idle: Bools  # it neither turns an attribute on nor ends one
    started: bool  # whether any row says START
    notes: tuple[Note, ...]


def log_of(
    columns: Columns,
    terms: Column | None,
    states: list[Column],
    evaluation: Ints,
    time: Floats,
    end: Floats | None,
) -> Log:
    """Of a stop and the clicks that come after it, the fewer are taken to be wrong."""
    said = pd.Series(columns.body.text[:, terms.at] if terms else np.full(len(time), "all"))
    for column in states:  # a start or a stop may stand beside an empty attribute
        said = said.mask(said == "", column.labels)
    spelt = said.map({text: "".join(words.tokens(text)) for text in said.unique()})
    began, ended, marked = (spelt.isin(own).to_numpy() for own in (STARTS, ENDS, MARKS))
    nothing = (is_nothing(own := columns.cells([terms])) | own.blank)[:, 0] if terms else began
    sensed = ~(began | ended | marked | nothing)

    def each(values: Floats, among: Bools, how: Literal["min", "max", "mean"]) -> Floats:
        return pd.Series(values).where(among).groupby(evaluation).transform(how).to_numpy()

    first, last = (each(time, ~np.isnan(time), how) for how in ("min", "max"))
    offset = each(time, began, "min")
    offset = np.where(np.isnan(offset), first * (np.nanmedian(first) > LONGEST / 2), offset)
    stops = ended if ended.any() else marked & (time == last)
    end = each(time, stops, "max") if end is None else end
    late = sensed & (time > end)
    early = each(1.0 * late, sensed, "mean") > 0.5
    late, end = late & ~early, np.where(early, np.nan, end)
    wrong = stops & early if stops.any() else early & ~pd.Index(evaluation).duplicated()
    notes = [*_faults(columns, wrong, late)]
    notes += [Note(f"Read as no sensation: {listing(said[marked].unique())}.")] * bool(marked.any())
    idle = began | marked | late | (ended & early)
    return Log(
        evaluation,
        time - offset,
        offset,
        end - offset,
        sensed & ~late,
        idle,
        bool(began.any()),
        tuple(notes),
    )


def _faults(columns: Columns, early: Bools, late: Bools) -> Iterator[Note]:
    faults = {
        "A stop before the clicks of its evaluation did not count": early,
        "A click after the stop of its evaluation did not count": late,
    }
    for fault, rows in ((fault, np.flatnonzero(own).tolist()) for fault, own in faults.items()):
        if rows:
            named = listing((columns.body.row_name(row) for row in rows), 8)
            places = tuple(map(columns.body.place, rows[:100]))
            yield Note(f"{fault}: {named}.", "Correct the times.", Weight.DOUBT, places=places)
