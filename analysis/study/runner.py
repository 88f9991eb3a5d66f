"""One analysis of a panel as plain data, so that it can be a cache key or go to another process."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from analysis.methods.frame.options import Value
from analysis.methods.registry import METHODS
from analysis.methods.run import analyze, resolve, sweep
from analysis.methods.steps.preparation import active_part
from analysis.panel import Panel

Effort = Literal["quick", "sparse", "resampling", "report"]


@dataclass(frozen=True)
class Recipe:
    method: str
    options: Mapping[str, object]
    without_assessors: Sequence[str]
    without_products: Sequence[str]
    aside: Mapping[str, object]  # what another method took as supplementary
    whole_path: bool = False

    def settings(self, panel: Panel) -> dict[str, Value | None]:
        return resolve(METHODS[self.method], panel.kind, self.options)[0]

    def identity(self, panel: Panel) -> list[object]:
        """The same whether or not the defaults were spelt out."""
        left_out = sorted(self.without_assessors), sorted(self.without_products)
        return [self.method, self.settings(panel), left_out, self.aside, self.whole_path]

    def effort(self, panel: Panel) -> Effort:
        settings = self.settings(panel)
        if self.whole_path or any(map(settings.get, ("sparsity", "row_sparsity", "subspaces"))):
            return "sparse"
        return "resampling" if settings.get("resamples") else "quick"

    def follow(self, panel: Panel) -> Any:
        assessors, products = sorted(self.without_assessors), sorted(self.without_products)
        part = active_part(panel.without(assessors=assessors, products=products), self.aside)
        return (sweep if self.whole_path else analyze)(part, self.method, **self.options)
