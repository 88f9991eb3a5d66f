"""Panelmap's analyses, for notebooks and scripts.

import analysis
panel = analysis.read("panel.xlsx")
analysis.analyze(panel, "statis", sparsity=0.4).tables["scores"]

The names in `__all__` are the public interface; the modules beneath may change.
"""

from analysis.errors import PanelError
from analysis.methods.frame.method import Result
from analysis.methods.run import analyze
from analysis.panel import Panel
from analysis.reading import read

__all__ = ["Panel", "PanelError", "Result", "analyze", "read"]
