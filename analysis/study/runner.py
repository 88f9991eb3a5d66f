"""Running methods for a study, each only once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from analysis.core.statistics.testing import USUAL, Testing, under
from analysis.methods.frame.method import Result
from analysis.methods.frame.options import Value
from analysis.methods.registry import METHODS
from analysis.methods.run import analyze, resolve, sweep
from analysis.methods.steps.facts import liking_panel, with_segments
from analysis.methods.steps.preparation import active_part
from analysis.panel import Panel
from analysis.panel.kinds.liking import LIKING

Effort = Literal["quick", "sparse", "resampling", "report"]


@dataclass(frozen=True)
class MethodCall:
    """As plain data, so that it can be a cache key or go to another process."""

    method: str
    options: Mapping[str, object]
    without_assessors: Sequence[str]
    without_products: Sequence[str]
    aside: Mapping[str, object]  # what another method took as supplementary
    whole_path: bool = False
    of_liking: bool = False  # and not of the panel's own scores
    segments: Mapping[str, int] | None = None  # where an option names them as a fact
    testing: Sequence[Any] = USUAL
    scope: Mapping[str, object] = field(default_factory=dict)  # the settings that made its panel

    def resolved(self, panel: Panel) -> dict[str, Value | None]:
        kind = LIKING.name if self.of_liking else panel.kind
        return resolve(METHODS[self.method], kind, self.options)[0]

    def identity(self, panel: Panel) -> list[object]:
        """The same whether or not the defaults were spelt out."""
        left_out = sorted(self.without_assessors), sorted(self.without_products)
        block: list[object] = [
            panel.kind,
            panel.attributes[0],
            self.of_liking,
            self.segments,
            self.scope,
        ]
        block += self.testing
        return [self.method, block, self.resolved(panel), left_out, self.aside, self.whole_path]

    def effort(self, panel: Panel) -> Effort:
        resolved = self.resolved(panel)
        if self.whole_path or any(map(resolved.get, ("sparsity", "row_sparsity", "subspaces"))):
            return "sparse"
        return "resampling" if resolved.get("resamples") else "quick"

    def run(self, panel: Panel) -> Any:
        assessors, products = sorted(self.without_assessors), sorted(self.without_products)
        part = active_part(panel.without(assessors=assessors, products=products), self.aside)
        part = with_segments(part, self.segments) if self.segments else part
        part = liking_panel(part) if self.of_liking else part
        with under(Testing(*self.testing)):
            return (sweep if self.whole_path else analyze)(part, self.method, **self.options)


class Runner:
    """Keeps the results of one panel in memory. A server has a runner of its own."""

    hurried = False  # whether `if_ready` may do without what is not there yet
    lacking = False  # whether `if_ready` has done without something

    def __init__(self) -> None:
        self._kept: dict[str, Any] = {}

    def run(self, call: MethodCall, panel: Panel) -> Any:
        if (key := repr(call.identity(panel))) not in self._kept:
            self._kept[key] = call.run(panel)
        return self._kept[key]

    def if_ready(self, call: MethodCall, panel: Panel) -> Result | None:
        """For slow tests, which a page may draw without at first."""
        return self.run(call, panel)

    def derived(self, how: str) -> "Runner":
        """For another panel, made from this one in the named way."""
        return Runner()
