"""What a method declares, what it computes, and the result that callers get."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, TypeAlias

import pandas as pd
from numpy.random import Generator

from analysis.core.arrays import Floats
from analysis.core.decomposition import Problem
from analysis.core.multitable import Compromise
from analysis.core.sparsity import Solution
from analysis.errors import PanelError
from analysis.methods.frame.options import Option, Value
from analysis.methods.frame.papers import Citation
from analysis.methods.frame.tables import LazyTables, Similarities
from analysis.notes import Note, listing
from analysis.panel import Counts, Panel
from analysis.panel.kinds import with_their_like

Tables: TypeAlias = dict[str, pd.DataFrame]


@dataclass(frozen=True, eq=False)
class Result:
    """One analysis. The mappings are read-only; treat the tables as read-only too."""

    method: str
    title: str
    options: Mapping[str, Any]
    data: Counts
    full_notes: tuple[Note, ...]
    summary: Mapping[str, float]
    tables: Mapping[str, pd.DataFrame]

    def __post_init__(self) -> None:
        for name in ("options", "summary"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))
        object.__setattr__(self, "tables", LazyTables(self.tables))

    @property
    def stored(self) -> dict[str, pd.DataFrame | Similarities]:
        """Its tables, without making any."""
        return LazyTables(self.tables).stored

    def similarities(self, name: str) -> Similarities:
        """What one of the tables that pair the assessors is made from."""
        found = self.stored[name]
        assert isinstance(found, Similarities)
        return found

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(map(str, self.full_notes))

    @property
    def is_sparse(self) -> bool:
        return bool(self.options.get("sparsity") or self.options.get("row_sparsity"))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Read-only mappings cannot be pickled.
        fields = (dict(v) if isinstance(v, MappingProxyType) else v for v in vars(self).values())
        return Result, tuple(fields)

    def __repr__(self) -> str:
        return f"<{self.title} of {self.data}; tables: {', '.join(self.tables)}>"


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a method computed, with the values that it gave to options left on auto."""

    tables: Tables = field(default_factory=dict)
    summary: dict[str, float] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    resolved: dict[str, Value] = field(default_factory=dict)
    alike: dict[str, Similarities] = field(default_factory=dict)  # tables still to be made

    def __or__(self, other: "Outcome") -> "Outcome":
        mappings = self.tables | other.tables, self.summary | other.summary
        notes, resolved = (*self.notes, *other.notes), self.resolved | other.resolved
        return Outcome(*mappings, notes, resolved, self.alike | other.alike)


def noted(*notes: Note) -> Outcome:
    return Outcome(notes=notes)


Describe: TypeAlias = Callable[[Solution, Floats], Tables | Outcome]


@dataclass(frozen=True, eq=False)
class FactorModel:
    """A matrix to decompose, and how to describe a solution of it.

    A method that returns one gets dimensions, sparsity and the sparsity path from `factor`.
    """

    problem: Problem
    rows: pd.Index
    columns: pd.Index
    describe: Describe  # the rest, given the row scores
    # Whatever does not depend on the solution; a function if refits should not pay for it.
    about: Outcome | Callable[[], Outcome]
    mass: float  # eigenvalue = mass x variance
    units: pd.Index  # the groups of columns, which sparsity keeps or drops whole
    # Work too slow for every step of the slider, done for a single solution only.
    validate: Callable[[Solution], Outcome] | None = None
    compromise: Compromise | None = None  # of the assessors; the tests and ellipses start from it
    # Without a compromise: is the map more than noise? It takes dimensions, draws and a generator.
    test: Callable[[int, int, Generator], Outcome] | None = None

    @cached_property
    def fixed(self) -> Outcome:
        return self.about() if callable(self.about) else self.about

    def adding(self, outcome: Outcome) -> "FactorModel":
        return replace(self, about=lambda: self.fixed | outcome)

    def described(self, solution: Solution, scores: Floats) -> Outcome:
        return _outcome(self.describe(solution, scores))

    def describing(self, more: Describe) -> "FactorModel":
        """With these tables too."""
        return replace(self, describe=lambda *own: self.described(*own) | _outcome(more(*own)))

    @property
    def weighting(self) -> Compromise:
        """The compromise of a model that is known to have one."""
        assert self.compromise
        return self.compromise


def _outcome(found: Tables | Outcome) -> Outcome:
    return found if isinstance(found, Outcome) else Outcome(found)


Refit: TypeAlias = Callable[..., FactorModel]  # takes a panel, and options to change


@dataclass(frozen=True, eq=False)
class Method:
    """A registry entry."""

    name: str
    title: str
    question: str  # the selector groups methods by this
    description: str
    kinds: tuple[str, ...]
    options: tuple[Option, ...]
    views: Mapping[str, tuple[str, ...]]  # tab -> names in analysis.views.registry
    fit: Callable[..., Outcome | FactorModel]  # takes a panel, and its own options by keyword
    citation: Citation = field(default_factory=Citation)
    sparse: bool = False  # whether `fit` returns a FactorModel
    tested: bool = False  # whether that has a compromise
    clusterer: str = "clustatis"  # the method that gives its segments
    tree: Mapping[str, Value] = field(default_factory=dict)  # how that sees the same tables
    needs: Callable[[Panel], object] = lambda _panel: True  # what the study must have asked
    listed: bool = True  # in the selector; or else the page shows it wherever it applies
    mapped: bool = True  # or else no view speaks of a map while it is the chosen method

    def __post_init__(self) -> None:
        object.__setattr__(self, "kinds", with_their_like(self.kinds))

    def option(self, name: str) -> Option:
        for option in self.options:
            if option.name == name:
                return option
        names = listing((option.name for option in self.options), most=24)
        raise PanelError(f'{self.title} has no option "{name}". Its options are {names}.')
