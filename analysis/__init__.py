"""Panelmap's analyses, for notebooks and scripts.

import analysis
panel = analysis.read("panel.xlsx")
analysis.analyze(panel, "statis", sparsity=0.4).tables["scores"]

The names in `__all__` are the public interface; the modules beneath may change. Data goes
through `reading`, `panel`, `methods`, `views`, `study`, `report` and `export`; see
docs/architecture.md.
"""

from collections.abc import Sequence
from typing import Any

from analysis.errors import PanelError
from analysis.methods.frame.method import Result
from analysis.methods.run import analyze
from analysis.panel import Panel
from analysis.reading.origin import File, origin_of
from analysis.study import batch
from analysis.study.model import Study
from analysis.study.saved import opened

__all__ = ["Panel", "PanelError", "Result", "analyze", "read", "select"]


def read(file: File | Sequence[File], **reading: Any) -> Panel:
    """Read a panel from one file or several, or from a saved study.

    The keywords are the reading flags, and name what should not be guessed. The panel's `notes` say
    what was guessed, dropped or filled in. Raises PanelError, with the place and the remedy, for a
    file that cannot be read.
    """
    return opened(origin_of(file, **reading)).whole


def select(panel: Panel, questions: str | None = None, only: str | Sequence[str] = ()) -> Panel:
    """Another block of the study's questions, or a subgroup, as `--questions` and `--only` take."""
    conditions = [only] if isinstance(only, str) else only
    return batch.changed(batch.about(Study(panel), questions), None, {}, {}, conditions).panel
