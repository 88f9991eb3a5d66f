"""What methods take from the facts that came with the scores: groups, measurements and sets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Ints
from analysis.core.statistics.mixed import product_means
from analysis.errors import MissingInputError, PanelError
from analysis.methods.frame.labelled import index
from analysis.methods.frame.names import find_names
from analysis.notes import Note, Topic, listing
from analysis.panel import Panel
from analysis.panel.kinds.liking import LIKING
from analysis.panel.kinds.tables import TABLE
from analysis.panel.memory import once_a_panel
from analysis.panel.model import ALONE
from analysis.panel.questions import as_text

ADD_FACTS = (
    "as a column of the file, or as product facts (under Change; on the command line, --products)"
)
MOST_CLASSES = 12
SEGMENT = "Segment"  # the assessor fact that a study's segments make
TASTE = "Taste segment"  # and the segments of its liking


def fact_names(panel: Panel, *, numeric: bool) -> list[str]:
    """The product facts that are numbers, or those that are not."""
    facts = panel.extras.products
    if facts is None:
        return []
    numbers = facts.select_dtypes("number").columns
    return [str(name) for name in facts if (name in numbers) == numeric]


def measurements(panel: Panel, names: Sequence[str], purpose: str) -> pd.DataFrame:
    """The named numeric facts, or else all of them, for every product of the panel."""
    known = fact_names(panel, numeric=True)
    if not known or panel.extras.products is None:
        raise MissingInputError(
            f"{purpose} needs measurements of the products, such as chemistry. "
            f"Add them {ADD_FACTS}."
        )
    chosen = list(find_names(names, known, "numeric product fact") or known)
    table = panel.extras.products[chosen].reindex(list(panel.products))
    for name, column in table.items():
        _complete(column, str(name))
    return table.astype(float)


def has_liking(panel: Panel) -> bool:
    return panel.rules.hedonic or panel.extras.liking is not None


def one_each(panel: Panel) -> bool:
    """Whether there is liking, but nobody gave it for two products."""
    if panel.rules.hedonic:
        return panel.monadic
    return panel.extras.liking is not None and bool(panel.extras.liking.count().max() < 2)


def liking_table(panel: Panel) -> pd.DataFrame:
    """Products x consumers, without those that have no score at all."""
    own = panel.extras.liking
    if panel.rules.hedonic:
        own = pd.DataFrame(panel.given, list(panel.products), list(panel.assessors))
    if own is None:
        raise MissingInputError(
            "This needs liking scores. Add a column called Liking to the file, or add them from "
            "another file or sheet (under Change; on the command line, --liking)."
        )
    order = [name for name in panel.assessors if name in own]
    consumers = [*order, *own.columns.difference(order, sort=False)]
    table = own.reindex(list(panel.products), columns=consumers)
    table = table.dropna(how="all").dropna(axis=1, how="all").astype(float)
    if len(table) < min(len(panel.products), 2):
        raise PanelError("Fewer than two of these products have liking scores. Put some back.")
    return table.set_axis(index(table.index.tolist(), "product")).rename_axis(columns="assessor")


def compares_liking(panel: Panel) -> bool:
    """Whether there is liking, and some gave it for two products."""
    return has_liking(panel) and not one_each(panel)


def liking_panel(panel: Panel) -> Panel:
    """The study's liking as a panel of its own."""
    if panel.rules.hedonic:
        return panel
    table = liking_table(panel)
    people = np.arange(table.shape[1] + 1)
    labels = tuple(table.index), tuple(table.columns), ("liking",)
    return Panel(LIKING.name, *labels, 0 * people[1:], people, table.to_numpy(copy=True)[None])


def one_table(table: pd.DataFrame) -> Panel:
    """Products x columns as a panel without assessors."""
    width, labels = table.shape[1], (tuple(table.index), (ALONE,), tuple(table.columns))
    return Panel(
        TABLE.name,
        *labels,
        np.arange(width),
        np.array([0, width]),
        table.to_numpy(float, copy=True)[None],
    )


def mean_liking(panel: Panel) -> pd.Series:
    """Of each product, allowing for each consumer's level where they did not all try everything."""
    table = liking_table(panel)
    adjusted = product_means(table.to_numpy().T[:, :, None])
    means = pd.Series(adjusted.values, table.index, name="liking")
    return _complete(means.reindex(index(panel.products, "product")), "liking score")


def product_groups(panel: Panel, rows: pd.Index) -> tuple[Ints, pd.Index, tuple[Note, ...]]:
    """By the fact that the analyst named, or else by the first that classes the rows."""
    facts, name, notes = panel.extras.products, panel.extras.group, []
    if name is None and facts is not None:
        usable = [
            c for c in fact_names(panel, numeric=False) if 1 < facts[c].nunique() < len(facts)
        ]
        called_so = [c for c in facts if str(c).casefold() == "group"]
        name = next(map(str, called_so + usable), None)
        notes = [Note(f"The rows were grouped by {name}.")]
    if name is None or facts is None:
        raise MissingInputError(
            "This method needs a column that puts each product in a group. Add one to the file or "
            "as product facts, and choose it as the product group (under Change; on the command "
            "line, --group)."
        )
    groups, names = _classes(facts[name].reindex(rows), name, "group")
    if len(names) < 2:
        raise PanelError(f"Every row has the same {name}, so there are no groups to tell apart.")
    return groups, names, tuple(notes)


def assessor_classes(panel: Panel) -> list[str]:
    """The assessor facts that divide the panel into a few classes."""
    facts = panel.extras.assessors
    if facts is None:
        return []
    levels = facts.reindex(list(panel.assessors)).nunique()
    few = (levels > 1) & (levels <= min(MOST_CLASSES, len(panel.assessors) - 1))
    return [str(name) for name in facts.columns[few]]


def with_segments(panel: Panel, clusters: Mapping[str, int]) -> Panel:
    """With each one's segment among the assessor facts."""
    facts, people = panel.extras.assessors, index(panel.assessors, "assessor")
    facts = pd.DataFrame(index=people) if facts is None else facts
    named = {who: f"{SEGMENT} {n}" if n else "Set aside" for who, n in clusters.items()}
    facts = facts.reindex(facts.index.union(people, sort=False)).assign(
        **{SEGMENT: pd.Series(named)}
    )
    note = Note(f"{SEGMENT} stands for the study's own segments.", topic=Topic.SEGMENTS)
    return replace(panel, extras=replace(panel.extras, assessors=facts)).noting(note)


@once_a_panel
def assessor_traits(panel: Panel) -> pd.DataFrame:
    """Whatever describes the assessors, as a few classes each."""
    people, facts = index(panel.assessors, "assessor"), panel.extras.assessors
    facts = pd.DataFrame(index=people) if facts is None else facts.reindex(people)
    return in_classes(facts.assign(**code_prefixes(panel)), people)


def code_prefixes(panel: Panel) -> dict[str, pd.Series]:
    """Codes such as E1, E2, N1, N2 are often all that tells experts from novices."""
    people = index(panel.assessors, "assessor")
    stems = pd.Series(people, people).str.extract(r"^(\D+?)[ _-]*\d+$")[0]
    telling = stems.notna().all() and stems.nunique() > 1 and stems.value_counts().min() > 2
    return {"code prefix": stems} if telling else {}


def in_classes(facts: pd.DataFrame, rows: pd.Index) -> pd.DataFrame:
    """The facts that divide these rows into a few classes. Numbers are cut into quarters."""
    classes = {str(name): in_ranges(column) for name, column in facts.reindex(rows).items()}
    table = pd.DataFrame(classes, rows)
    return table.loc[:, table.nunique().between(2, min(MOST_CLASSES, len(rows) - 1))]


def in_ranges(column: pd.Series, starts: Sequence[float] = ()) -> pd.Series:
    """As text. Many numbers are cut into quarters, unless `starts` says where classes start."""
    if not pd.api.types.is_numeric_dtype(column) or not (starts or column.nunique() > 6):
        return as_text(column)
    cut = np.digitize(column, sorted(starts)) if starts else pd.qcut(column, 4, duplicates="drop")
    ranges = column.groupby(cut, observed=True)
    ends = zip(ranges.transform("min"), ranges.transform("max"), strict=True)
    names = pd.Series([f"{a:.10g} to {b:.10g}" for a, b in ends], column.index, name=column.name)
    return names.where(column.notna())


def assessor_sets(
    panel: Panel, column: str, picked: Sequence[Sequence[str]]
) -> tuple[Ints, pd.Index, str]:
    """Each assessor's set, the sets' names, and the assessor fact that gave them, if any did.

    Those who are in none of the picked sets form the last.
    """
    lists = [names for given in picked if (names := find_names(given, panel.assessors, "assessor"))]
    if lists:
        everyone = [name for names in lists for name in names]
        if twice := [name for name in dict.fromkeys(everyone) if everyone.count(name) > 1]:
            raise PanelError(f"{listing(twice)} is in two sets. Put each assessor in one.")
        place = {name: number for number, names in enumerate(lists) for name in names}
        sets = np.array([place.get(name, len(lists)) for name in panel.assessors])
        return sets, index([f"Set {number + 1}" for number in range(sets.max() + 1)], "set"), ""
    facts, usable = panel.extras.assessors, assessor_classes(panel)
    if facts is None or not (column or usable):
        raise MissingInputError(
            "This method needs sets of assessors, such as two panels or several countries. Pick "
            "the members of the first set (on the command line, first_set), or add a column that "
            "names each one's set."
        )
    name = (find_names([column], facts.columns, "assessor fact") or usable)[0]
    return *_classes(facts[name].reindex(list(panel.assessors)), name, "set"), name


def _classes(column: pd.Series, name: str, noun: str) -> tuple[Ints, pd.Index]:
    codes, found = pd.factorize(_complete(column, name))
    return codes, index([f"{v:g}" if isinstance(v, float) else str(v) for v in found], noun)


def _complete(column: pd.Series, name: str) -> pd.Series:
    if column.isna().any():
        lacking = listing(column.index[column.isna()])
        raise PanelError(f"{lacking} has no {name}. Fill it in, or leave it out.")
    return column
