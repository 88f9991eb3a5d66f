"""What a view may ask of a study."""

from enum import Flag, auto
from typing import Protocol

import pandas as pd

from analysis.methods.frame.method import Result
from analysis.methods.run import Sweep
from analysis.panel import Panel


class Results(Protocol):
    """`analysis.study.model.Study` says what each of these is."""

    def result(self) -> Result: ...
    def validated(self, *, resampled: bool = False) -> Result: ...
    def classical(self) -> Result: ...
    def with_everyone(self) -> Result | None: ...
    def sweep(self) -> Sweep: ...
    def tests(self) -> Result | None: ...
    def segments(self, *, steady: bool = False) -> Result: ...
    def performance(self) -> Result: ...
    def liking(self) -> Result: ...
    def traits(self) -> pd.DataFrame: ...
    def active(self) -> Panel: ...


class Basis(Flag):
    """What must be known of a view before it is drawn: which of the above it will ask for."""

    NONE = 0
    SLIDER = auto()  # `result` or `validated`, which change with the sparsity
    TESTS = auto()
    SEGMENTS = auto()
    PERFORMANCE = auto()
    LIKING = auto()
