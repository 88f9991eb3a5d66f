"""Columns that say when something happened during a tasting, in seconds."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.notes import Note
from analysis.reading.columns.described import Column
from analysis.reading.language import headers, words

MILLISECONDS = headers.spaced("ms msec millisecond milliseconds millis milisegundos millisekunden")
MINUTES = headers.spaced("min mins minute minutes minutos minuten")
SECONDS = headers.spaced("s sec secs second seconds seg segundos secondes sek sekunden 秒")
ON_A_CLOCK = re.compile(r"([\d/.-]{8,10}[ T])?((?:\d+:)?\d+:\d\d(?:[.,]\d+)?)Z?")
WITH_A_UNIT = re.compile(r"(\d+(?:[.,]\d+)?) ?(s|secs?|seg|ms|min|秒)", re.I)
LONGEST = 3600  # seconds of a tasting; bare numbers beyond it are taken for milliseconds


class Clock(NamedTuple):
    seconds: Floats
    notes: tuple[Note, ...] = ()


def per_second(wording: str) -> float | None:
    """Of the unit that these words name."""
    units = {MILLISECONDS: 1000, SECONDS: 1, MINUTES: 1 / 60}
    said = {*words.tokens(wording), *re.findall(r"[a-z]+", wording.lower())}
    return next((own for known, own in units.items() if said & known), None)


def shows_times(column: Column) -> bool:
    if column.scored:
        return column.span[0] >= 0
    return any(words.mostly(own, column.entries) for own in (ON_A_CLOCK, WITH_A_UNIT))


def clock_of(column: Column, like: Column | None = None) -> Clock:
    """A column without a unit has that of the one that it is `like`."""
    if not column.scored:
        read = {text: _written(text) for text in column.entries}
        return Clock(pd.Series(column.body.text[:, column.at]).map(read).to_numpy(float))
    both = [column, *filter(None, [like])]
    if unit := next(filter(None, (per_second(own.header) for own in both)), None):
        return Clock(column.numbers / unit)
    fine = any(own.scored and np.nanquantile(own.numbers, 0.9) > LONGEST for own in both)
    return without_unit(column.numbers, fine=fine)


def without_unit(times: Floats, *, fine: bool) -> Clock:
    said = Note(f"The times have no unit, and were read as {'milli' * fine}seconds.")
    return Clock(times / (1000 if fine else 1), (said,))


def _written(text: str) -> float:
    """Two parts on a clock are minutes and seconds."""
    if found := WITH_A_UNIT.fullmatch(text):
        return float(found[1].replace(",", ".")) / (per_second(found[2]) or 1)
    if not (found := ON_A_CLOCK.fullmatch(text)):
        return np.nan
    parts = reversed(found[2].replace(",", ".").split(":"))
    return sum(float(part) * 60**place for place, part in enumerate(parts))
