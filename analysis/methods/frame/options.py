"""Typed options. Controls, command-line parsing and the method reference all come from these."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from analysis.core.statistics.testing import USUAL
from analysis.errors import PanelError
from analysis.notes import listing
from analysis.panel import Panel
from analysis.panel.kinds import with_their_like

Value: TypeAlias = bool | int | float | str | tuple[str, ...]
AUTO = "auto"
SWITCHES = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Option:
    """One setting of a method. A default of None depends on other options; `help` says how."""

    name: str
    label: str
    type: Literal["switch", "count", "fraction", "number", "choice", "text", "name", "names"]
    default: Value | None
    help: str
    choices: Mapping[str, str] = field(default_factory=dict)  # value -> label
    least: float = 0
    most: float = 1
    auto: bool = False
    kinds: frozenset[str] | None = None  # on other kinds of data it is fixed at `otherwise`
    otherwise: Value = False
    needs: str | None = None  # another option without which this option does nothing
    offers: Callable[[Panel], Sequence[str]] | None = None  # the names that there are to pick
    assessor_fact: bool = False  # it names one, and so may name the study's segments
    section: str = ""  # its heading under More options
    prominent: bool = False  # always in sight on the page
    steps: Mapping[float | None, str] = field(default_factory=dict)  # the numbers on offer there
    # The question that the page puts before it shows any result; none if the data answer it.
    question: Callable[[Panel], str] = lambda _panel: ""
    about: Mapping[str, str] = field(default_factory=dict)  # a line on each choice, for that

    def defaulting_to(self, default: Value) -> "Option":
        return replace(self, default=default)

    def applies_to(self, kind: str) -> bool:
        return self.kinds is None or kind in with_their_like(self.kinds)

    @property
    def allowed(self) -> str:
        """The values it takes, in words."""
        words = {
            "switch": "true or false",
            "count": f"a whole number from {self.least} to {self.most}",
            "fraction": "a number from 0 to 1",
            "text": "text",
            "number": f"a number from {self.least} to {self.most}",
            "name": "a name",
            "names": "names, separated by commas",
            "choice": listing(self.choices).replace(" and ", " or "),
        }[self.type]
        return words + (", or auto" if self.auto else "")

    def parse(self, given: object) -> Value:
        """Check a value from Python, the page or the command line."""
        if self.type == "names":
            return tuple(map(str, given)) if isinstance(given, list | tuple) else (str(given),)
        if self.type in ("text", "name"):
            return str(given).strip()
        word = str(given).strip().lower()
        if (self.auto and word == AUTO) or word in self.choices:
            return word
        if self.type == "switch" and word in SWITCHES:
            return SWITCHES[word]
        try:
            number = float(word)
        except ValueError:
            number = float("nan")
        if self.least <= number <= self.most:
            if self.type in ("fraction", "number"):
                return number + 0.0
            if self.type == "count" and number.is_integer():
                return int(number)
        raise PanelError(f'{self.name} cannot be "{given}". It takes {self.allowed}.')


DIMENSIONS = Option(
    "dimensions",
    "Dimensions",
    "count",
    None,
    "How many to keep: up to 5 by default, 2 when sparse. Auto tries 2 to 5 and keeps the best "
    "sparsity index.",
    steps={None: "Up to 5; 2 when sparse"},
    least=1,
    most=50,
    auto=True,
)
SPARSITY = Option(
    "sparsity",
    "Sparsity",
    "fraction",
    0.0,
    "0 is the classical analysis; higher values let fewer items define each dimension.",
    auto=True,
)
ROW_SPARSITY = Option(
    "row_sparsity",
    "Row sparsity",
    "fraction",
    0.0,
    "Also let fewer products, or rows, define each dimension.",
    auto=True,
)
KEEP = Option(
    "keep",
    "Keep fewer",
    "choice",
    "assessors",
    "What sparsity drops from each dimension: whole assessors, or an attribute for everyone.",
    choices={"assessors": "Assessors", "attributes": "Attributes"},
    kinds=frozenset({"profile", "cata", "mixed"}),
    otherwise="assessors",
)
SCALE = Option(
    "scale",
    "Standardise attributes",
    "switch",
    False,
    "Give every attribute the same spread. Napping sheets and sorts are never scaled.",
    kinds=frozenset({"profile", "cata", "liking", "table", "covariances", "mixed"}),
)
TABLE_NORM = Option(
    "table_norm",
    "Equalise assessors by",
    "choice",
    "rv",
    "Stops those who use more of the scale from dominating.",
    choices={
        "rv": "Overall size (RV norm)",
        "inertia": "Total variance",
        "first_eigenvalue": "First dimension",
        "none": "Nothing",
    },
)
WIDE_TABLE_NORM = replace(
    TABLE_NORM,
    choices={
        **TABLE_NORM.choices,
        "root_columns": "Root of their number of attributes",
        "columns": "Their number of attributes",
    },
)
SIMILARITY = Option(
    "similarity",
    "Weight assessors by",
    "choice",
    "rv",
    "The measure of agreement from which the weights are computed.",
    choices={"rv": "RV coefficient", "inner_product": "Inner product"},
)
ALPHA = Option(
    "alpha",
    "Level",
    "number",
    USUAL.alpha,
    "Of significance. The study has one, which all its tests and intervals use.",
    least=0.0001,
    most=0.5,
)
SEED = Option(
    "seed", "Random seed", "count", 0, "The same seed gives the same result.", most=2**31 - 1
)
INDEX_WEIGHT = Option(
    "index_weight",
    "Favour dropping over fit",
    "fraction",
    0.5,
    "In choosing the best sparsity: 0.5 is even, and more favours a simpler map.",
)
RESAMPLES = Option(
    "resamples",
    "Resamples",
    "count",
    0,
    "Draws for the test of the map; 1000 is usual. With sparsity, also refits to see how stable "
    "the selection is.",
    most=10_000,
)
# What every sparse method has, after the sliders and its own options.
SEARCH = (INDEX_WEIGHT, RESAMPLES, replace(SEED, needs="resamples"))
TESTED_SEARCH = (
    INDEX_WEIGHT,
    replace(
        RESAMPLES,
        help="Draws for the tests and ellipses; 1000 is usual. With sparsity, also refits to see "
        "how stable the selection is.",
    ),
    replace(SEED, needs="resamples"),
)
DOUBLE_CENTER = Option(
    "double_center",
    "Remove the general level of correlation",
    "switch",
    True,
    "Centre the rows and columns of each matrix.",
)
SQUARED = Option(
    "squared",
    "Distances are already squared",
    "switch",
    False,
    "Otherwise they are squared first. DistatisR takes them as already squared.",
    kinds=frozenset({"distances"}),
)
