"""The study as read: who scored what."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints
from analysis.core.statistics.mixed import between_people
from analysis.errors import PanelError
from analysis.notes import Note, Reader, counted, listing
from analysis.panel import completion
from analysis.panel.answers import Answers
from analysis.panel.course import Course
from analysis.panel.kinds import KINDS
from analysis.panel.kinds.kind import Kind
from analysis.panel.questions import Question, level_names

ALONE = "Panel"  # the assessor of a file that names none
FEWEST_PEOPLE = 3  # that a filter may leave


@dataclass(frozen=True)
class Counts:
    """The size of a study. Kinds without named attributes have None for them."""

    kind: str
    products: int
    assessors: int
    attributes: int | None
    replicates: int
    missing: int

    @property
    def rules(self) -> Kind:
        return KINDS[self.kind]

    def __str__(self) -> str:
        nouns = ("row", "item") if self.rules.rows_are_people else (self.rules.product, "attribute")
        text = counted(self.products, nouns[0])
        if self.rules.has_assessors:
            text = f"{counted(self.assessors, 'assessor')} × {text}"
        if self.replicates > 1:
            text += f" × {self.replicates} replicates"
        if self.attributes is not None:
            text += f", {counted(self.attributes, nouns[1])}"
        return text + (f", {self.missing:,} missing" if self.missing else "")


@dataclass(frozen=True, eq=False)
class Extras:
    """What came with the scores and is in no map. Exclusions leave the facts as they are."""

    products: pd.DataFrame | None = None  # facts by product
    assessors: pd.DataFrame | None = None  # facts by assessor
    servings: pd.DataFrame | None = None  # other answers, by assessor, product and replicate
    liking: pd.DataFrame | None = None  # products x consumers
    group: str | None = None  # the product fact that classes the products
    order: str | None = None  # the column of `servings` that has the serving order
    course: Course | None = None


@dataclass(frozen=True, eq=False)
class Panel(Answers):
    """The answers under the rules of their kind, with all else that the file held."""

    sessions: tuple[str, ...] = ()  # the replicates' labels, where the file has one for each
    missing: int = 0
    ignored: tuple[str, ...] = ()  # columns of the file that are in no analysis
    remarks: tuple[Note, ...] = ()  # on how the file was read, and on who was left out
    extras: Extras = Extras()
    questions: tuple[Question, ...] = ()  # all that was asked, in the scores or beside them
    unnamed: bool = False  # the file does not say who gave which row, so no two can be paired
    of_blocks: bool = False  # its assessors are no people, but blocks of measurements

    def __repr__(self) -> str:
        return f"<Panel: {self.kind}, {self.counts}>"

    @property
    def rules(self) -> Kind:
        return KINDS[self.kind]

    @property
    def counts(self) -> Counts:
        attributes = len(self.attributes) if self.rules.has_attributes else None
        sizes = len(self.products), len(self.assessors), attributes, len(self.scores)
        return Counts(self.kind, *sizes, self.missing)

    @cached_property
    def full_notes(self) -> tuple[Note, ...]:
        """Whatever was guessed, dropped or filled in."""
        if self.obstacle:
            return (*self.remarks, Note(self.obstacle, reader=Reader.ANALYST))
        if self.only_written or not self.rules.estimated:
            return self.remarks
        if self.rules.one_is_enough and len(self.products) == 1:
            return self.remarks
        if self.monadic:  # nothing is estimated
            return (*self.remarks, *[completion.ONE_EACH] * (not self.rules.hedonic))
        gaps = completion.gap_notes(self, self.rules, self.met, rounds=not self.unnamed)
        odd = completion.oddity_notes(self, self.rules, named=not self.unnamed)
        apart = completion.group_notes(self.products, self.met) if self.between_people else ()
        return (*self.remarks, *apart, *gaps, *odd)

    @property
    def monadic(self) -> bool:
        """Whether nobody scored two products."""
        scored = self.rules.hedonic or (self.rules.has_attributes and self.rules.has_assessors)
        return scored and bool(self.met.sum(axis=1).max() < 2)

    @cached_property
    def between_people(self) -> bool:
        """Whether some products can be compared only through different people."""
        return between_people(self.met)

    @property
    def obstacle(self) -> str:
        """Why no analysis takes this study, if none does."""
        enough = self.rules.one_is_enough or self.rules.hedonic or self.asks("jar")
        if len(self.products) > 1 or enough:
            return ""
        return (
            "There is one product, and only its liking and just-about-right scales can be analysed "
            "by themselves. If there are more, say which column names them."
        )

    @property
    def only_written(self) -> bool:
        """Whether its scores are comments, as there was nothing else."""
        return any(q.type == "comment" and q.name in self.attributes for q in self.questions)

    def asks(self, *types: str) -> bool:
        return any(question.type in types for question in self.questions)

    @property
    def size(self) -> str:
        """The counts in words."""
        if self.of_blocks:
            nouns = {"product": self.products, "column": self.columns, "block": self.assessors}
            return "{}, {} in {}".format(*(counted(len(own), noun) for noun, own in nouns.items()))
        if not self.unnamed:
            return str(self.counts)
        given = np.logical_or.reduceat(~np.isnan(self.scores), self.edges[:-1], axis=2)
        rows = counted(int(given.sum()), "unnamed answer")
        own = f", {counted(len(self.attributes), 'attribute')}" * self.rules.has_attributes
        return f"{counted(len(self.products), self.rules.product)}, {rows}{own}"

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(map(str, self.full_notes))

    def noting(self, *notes: Note) -> "Panel":
        return replace(self, remarks=(*self.remarks, *notes))

    @cached_property
    def values(self) -> Floats:
        """`given`, with its gaps estimated from those who are not left out."""
        if np.isnan(self.given).any():
            return self.rules.fill(self)
        return np.ascontiguousarray(self.given)  # sums in another order end in other digits

    @cached_property
    def rounds(self) -> Floats:
        """For sorts and napping, which cannot be averaged: `scores` with the gaps estimated."""
        rules = self.rules.rounds
        return completion.completed_rounds(self, rules) if rules else self.scores

    @cached_property
    def met(self) -> Bools:
        """Assessors x products: whether that assessor has any score for that product."""
        scored = ~np.isnan(self.given)
        if self.rules.square:  # the diagonal of a matrix is there whatever was served
            scored &= np.arange(len(self.products))[:, None] != self.columns
        return np.logical_or.reduceat(scored, self.edges[:-1], axis=1).T

    @cached_property
    def cube(self) -> Floats:
        """`given`, as assessors x products x attributes."""
        cells = np.full((len(self.assessors), len(self.products), len(self.attributes)), np.nan)
        cells[self.owners, :, self.columns] = self.given.T
        return cells

    @property
    def has_common_scores(self) -> bool:
        """Whether assessors' scores can be compared as they are: mostly on the same attributes."""
        scored = self.rules.has_attributes or self.rules.hedonic
        return scored and 2 * len(self.columns) > len(self.assessors) * len(self.attributes)

    def long_table(self) -> pd.DataFrame:
        """The scores as read: a row for each assessor, product and replicate that has any."""
        shape = len(self.assessors), len(self.products), len(self.scores), len(self.attributes)
        cells = np.full(shape, np.nan)
        cells[self.owners, :, :, self.columns] = self.scores.T
        labels = [self.assessors, self.products, self.sessions or range(1, len(self.scores) + 1)]
        rows = pd.MultiIndex.from_product(labels, names=["assessor", "product", "replicate"])
        table = pd.DataFrame(cells.reshape(len(rows), -1), rows, list(self.attributes))
        table = table.dropna(how="all")
        if self.rules.has_levels:
            table = table.map(lambda code: self.levels[int(code)], na_action="ignore")
        return table if len(self.scores) > 1 else table.droplevel("replicate")

    def means(self) -> pd.DataFrame:
        """Products x attributes, over the assessors who used each attribute."""
        totals = np.zeros((len(self.attributes), len(self.products)))
        np.add.at(totals, self.columns, self.values.T)
        products = pd.Index(self.products, name="product")
        attributes = pd.Index(self.attributes, name="attribute")
        return pd.DataFrame(totals.T / np.bincount(self.columns), products, attributes)

    def users(self) -> pd.Series:
        """How many assessors used each attribute."""
        return pd.Series(np.bincount(self.columns), pd.Index(self.attributes, name="attribute"))

    def without(
        self,
        *,
        assessors: Collection[str] = (),
        products: Collection[str] = (),
        attributes: Collection[str] = (),
        reason: str = "",
    ) -> "Panel":
        """The same study with some of it left out, and a note that says so."""
        if not assessors and not products and not attributes:
            return self
        people = _kept(self.assessors, assessors, "assessor", least=1)
        least = 1 if self.rules.one_is_enough else min(len(self.products), 2)
        rows = _kept(self.products, products, "product", least=least)
        columns = self._columns_without(attributes)
        named = {"Assessors": assessors, "Products": products, "Attributes": attributes}
        reader = Reader.CLIENT if reason else Reader.ANALYST  # a report lists exclusions itself
        left_out = [
            Note(f"{noun} left out{reason and ' '}{reason}: {listing(names, 12)}.", reader=reader)
            for noun, names in named.items()
            if names
        ]
        panel = self._part(rows, people[self.owners] & columns, left_out).pruned()
        liking, servings, facts = self.extras.liking, self.extras.servings, self.extras.products
        if facts is not None and attributes:
            facts = facts.drop(columns=list(attributes), errors="ignore")
        if liking is not None:
            liking = liking.drop(columns=list(assessors), errors="ignore")
        if servings is not None:
            who, what = (servings.index.get_level_values(level) for level in (0, 1))
            kept = ~(who.isin(assessors) | what.isin(products))
            servings = servings.loc[kept, ~servings.columns.isin(attributes)]
        asked = tuple(question for question in self.questions if question.name not in attributes)
        extras = replace(self.extras, products=facts, liking=liking, servings=servings)
        return replace(panel, extras=extras, questions=asked)

    @property
    def droppable(self) -> tuple[str, ...]:
        """What can be left out as an attribute: its own, other questions and measurements."""
        levels, servings, facts = level_names(self.questions), *self._other_columns()
        own = [n for n in self.attributes if n not in levels] * self.rules.has_attributes
        asked = (q.name for q in self.questions if q.levels or q.name in servings)
        return tuple(dict.fromkeys([*own, *asked, *facts]))

    def _other_columns(self) -> Iterator[list[str]]:
        for table in (self.extras.servings, self.extras.products):
            yield [] if table is None else table.columns.tolist()

    def _columns_without(self, names: Collection[str]) -> Bools:
        if not names:
            return np.ones(len(self.columns), dtype=bool)
        if unknown := [name for name in names if name not in (*self.attributes, *self.droppable)]:
            there = f"Choose from {listing(self.droppable)}" if self.droppable else "There are none"
            raise PanelError(f"There is no attribute {listing(unknown)}. {there}.")
        gone = {*names, *level_names(q for q in self.questions if q.name in names)}
        if (own := gone.intersection(self.attributes)) and not self.rules.has_attributes:
            raise PanelError(
                f"The study rests on {listing(sorted(own))}. To read it without that, ignore the "
                "column (under Change; on the command line, --ignore)."
            )
        return _kept(self.attributes, own, "attribute", least=1)[self.columns]

    def resampled(self, *, assessors: Ints | None = None, products: Ints | None = None) -> "Panel":
        """The study with these positions, which may repeat. Copies get names of their own."""
        panel = self
        if products is not None:
            names = tuple(f"{self.products[at]} #{turn}" for turn, at in enumerate(products))
            facts = self.extras.products
            if facts is not None:
                facts = facts.reindex([self.products[at] for at in products]).set_axis(list(names))
            extras = replace(self.extras, products=facts)
            panel = replace(panel, products=names, scores=self.scores[:, products], extras=extras)
        if assessors is not None:
            spans = [np.arange(self.edges[at], self.edges[at + 1]) for at in assessors]
            names = tuple(f"{self.assessors[at]} #{turn}" for turn, at in enumerate(assessors))
            edges, columns = np.cumsum([0, *map(len, spans)]), np.concatenate(spans)
            scores, own = panel.scores[:, :, columns], self.columns[columns]
            panel = replace(panel, assessors=names, edges=edges, columns=own, scores=scores)
        return panel._part(
            np.ones(len(panel.products), bool), np.ones(len(panel.columns), bool), []
        )

    def by_session(self) -> "Panel":
        """A profile whose tables are its sessions, each averaged over the assessors."""
        if self.unnamed:
            raise PanelError("The file names no assessors, so its rows do not form sessions.")
        names = self.sessions or tuple(str(number + 1) for number in range(len(self.scores)))
        width, means = len(self.attributes), []
        for name, scores in zip(names, self.scores, strict=True):
            one = replace(self, scores=scores[None], sessions=()).pruned()
            if one.products != self.products or one.attributes != self.attributes:
                lacking = {*self.products, *self.attributes} - {*one.products, *one.attributes}
                raise PanelError(
                    f"Session {name} has no score for {listing(sorted(lacking))}. Leave that out, "
                    "or compare the assessors instead."
                )
            means.append(one.means().to_numpy())
        return replace(
            self,
            assessors=tuple(f"Session {name}" if name.isdigit() else name for name in names),
            columns=np.tile(np.arange(width), len(names)),
            edges=np.arange(len(names) + 1) * width,
            scores=np.hstack(means)[None],
            sessions=(),
        )

    def pruned(self) -> "Panel":
        """Without the products, assessors and columns that have no score at all."""
        scored = ~np.isnan(self.scores)
        if (width := self.rules.width) > 1:  # half a position is none
            whole = np.add.reduceat(scored.astype(int), self.edges[:-1], axis=2) == width
            scored = whole[:, :, self.owners]
        rows, columns = np.any(scored, axis=(0, 2)), np.any(scored, axis=(0, 1))
        people = np.bincount(self.owners, columns) > 0
        if rows.sum() < 2 and np.any(scored, axis=1).sum() <= np.diff(self.edges).max():
            raise PanelError(
                f"Scores were found for {counted(int(rows.sum()), 'product')}, and a study needs "
                "more than one row of them. Check which column was read as the product."
            )
        columns = people[self.owners] if self.rules.square else columns
        unused = np.flatnonzero(people[self.owners] & ~columns)
        cases = [
            f"{self.attributes[self.columns[c]]} by {self.assessors[self.owners[c]]}"
            for c in unused
        ]
        empty = [*_chosen(self.products, ~rows), *_chosen(self.assessors, ~people), *cases]
        panel = replace(self, scores=np.where(scored, self.scores, np.nan)) if width > 1 else self
        named = dict.fromkeys(name or "what has no name" for name in empty)
        note = Note(f"Left out, as never scored: {listing(named, 12)}.")
        return panel._part(rows, columns, [note]) if empty else panel

    def _part(self, rows: Bools, columns: Bools, remarks: list[Note]) -> "Panel":
        if self.rules.square:
            columns = columns & rows[self.columns]
        used, positions = np.unique(self.columns[columns], return_inverse=True)
        widths = np.bincount(self.owners[columns], minlength=len(self.assessors))
        scores = self.scores[:, rows][:, :, columns]
        held = np.any(~np.isnan(scores), axis=(1, 2))
        held[0] |= not held.any()
        return replace(
            self,
            products=_chosen(self.products, rows),
            assessors=_chosen(self.assessors, widths > 0),
            attributes=tuple(self.attributes[position] for position in used),
            columns=positions,
            edges=np.concatenate([[0], np.cumsum(widths[widths > 0])]),
            scores=scores[held],
            sessions=_chosen(self.sessions, held) if self.sessions else (),
            remarks=(*self.remarks, *remarks),
        )


def too_few(count: int, condition: str) -> PanelError:
    left = f"{count} people" if count > 1 else "1 person" if count else "nobody"
    return PanelError(
        f'Too few people: "Only {condition}" leaves {left}, and an analysis needs at least '
        f"{FEWEST_PEOPLE}. Choose a larger group."
    )


def _kept(names: tuple[str, ...], dropped: Collection[str], noun: str, *, least: int) -> Bools:
    unwanted = set(dropped)
    if unknown := sorted(unwanted - set(names)):
        raise PanelError(f"There is no {noun} {listing(unknown)}. Choose from {listing(names)}.")
    if len(names) - len(unwanted) < least:
        raise PanelError(f"Too many {noun}s are left out. Keep at least {least}.")
    return np.array([name not in unwanted for name in names])


def _chosen(names: tuple[str, ...], mask: Bools) -> tuple[str, ...]:
    return tuple(name for name, keep in zip(names, mask, strict=True) if keep)
