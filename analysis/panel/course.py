"""How each evaluation ran over time. The panel's scores are the totals of these spells."""

from dataclasses import dataclass

import pandas as pd

TDS, TCATA, INTENSITY = "tds", "tcata", "intensity"
TASKS = {TDS: "TDS", TCATA: "TCATA", INTENSITY: "Time-intensity"}
LEVELS = ("assessor", "product", "replicate", "attribute")  # the replicates count from 1
SECONDS, PERCENT = "s", "%"


@dataclass(frozen=True, eq=False)
class Course:
    """Exclusions leave it as it is; an evaluation counts while the panel has its scores."""

    # By LEVELS: on from `start` until just before `stop`, at a `level` that is 1 unless it was
    # scored. One without a stop was still on at the last moment.
    spells: pd.DataFrame
    moments: tuple[float, ...]  # at which the curves are read
    task: str
    unit: str = SECONDS
