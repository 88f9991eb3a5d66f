"""A finding as a report has it: in Panelmap's words, or in the analyst's."""

import hashlib
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.notes import Finding
from analysis.plotting.text import legal
from analysis.study.settings import Settings

STALE = "[Check: the numbers have changed since this was written.]"
LONGEST = 600  # letters of the analyst's own


@dataclass(frozen=True)
class Statement:
    key: str  # by which a rewriting is kept
    topic: str
    view: str  # its evidence
    finding: Finding
    stamp: str  # of the numbers under it
    own: str = ""
    stale: bool = False

    @property
    def text(self) -> str:
        return legal(self.own or self.finding.on_paper)

    @property
    def printed(self) -> str:
        """A sentence that may no longer be true never leaves without saying so."""
        return f"{self.text} {STALE}" if self.stale else self.text

    @property
    def claim(self) -> bool:
        return self.finding.claim

    @property
    def gist(self) -> str:
        return "" if self.own else legal(self.finding.gist)


def stated(
    settings: Settings,
    key: str,
    topic: str,
    view: str,
    finding: Finding,
    numbers: pd.DataFrame | str,
) -> Statement:
    """`numbers` is the table under it, or text that has them."""
    stamp, kept = _stamp(finding, numbers), settings.rewritten.get(key, {})
    own = " ".join(str(kept.get("text") or "").split())[:LONGEST]
    return Statement(
        key, topic, view, finding, stamp, own, bool(own) and kept.get("stamp") != stamp
    )


def _stamp(finding: Finding, numbers: pd.DataFrame | str) -> str:
    """Blind to names, order and the signs of axes, none of which changes what is true."""
    if isinstance(numbers, str):
        values = np.array(re.findall(r"(?<![\w.])\d+\.?\d*", numbers), dtype=float)
    else:
        values = numbers.select_dtypes("number").to_numpy(float).ravel()
    values = np.sort(np.abs(values[np.isfinite(values)]))
    # Sums, as they stay the same where another machine rounds one cell the other way.
    sums = [f"{(values**power).sum():.5g}" for power in (0, 1, 2)]
    return hashlib.sha256(repr([finding.claim, sums]).encode()).hexdigest()[:12]
