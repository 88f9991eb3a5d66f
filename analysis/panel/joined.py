"""Panels for MFA that join different measurements of the same products."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics.mixed import product_means
from analysis.notes import Note, Topic, counted, listing
from analysis.panel.kinds.mixed import MIXED
from analysis.panel.model import Extras, Panel
from analysis.panel.questions import BY, Question, as_text
from analysis.panel.scored import scored, serving_places

MEANS = {"intensity": "Intensities", "tick": "Ticks", "jar": "Just about right"}
MEASUREMENTS, CATEGORIES = "Measurements", "Categories"
Table = tuple[pd.DataFrame, list[Question]]  # products x columns


def block_names(panel: Panel) -> list[str]:
    """What `across_questions` would join. It computes nothing, as every redrawing asks."""
    if len(panel.products) < 3 or panel.of_blocks or panel.rules.rows_are_people:
        return []
    names = [panel.rules.title] * bool(panel.rules.rounds or not panel.rules.has_assessors)
    names += [title for asks, title in MEANS.items() if _common(panel, asks)]
    numbers, classes = _facts(panel)
    return names + [MEASUREMENTS] * bool(numbers.shape[1]) + [CATEGORIES] * bool(classes.shape[1])


def across_questions(panel: Panel) -> Panel:
    """A block for each type of question, as the products' means, and for the products' facts."""
    tables = dict(zip(block_names(panel), _tables(panel), strict=True))
    sizes = listing(f"{name} ({table.shape[1]})" for name, (table, _) in tables.items())
    said = f"These blocks were joined, from the products' means and facts: {sizes}."
    liking = panel.extras.liking
    if panel.rules.hedonic:
        liking = pd.DataFrame(panel.given, list(panel.products), list(panel.assessors))
    extras = Extras(panel.extras.products, liking=liking, group=panel.extras.group)
    return replace(_side_by_side(panel, tables, said), extras=extras, of_blocks=True)


def sort_beside_sheets(panel: Panel) -> str | None:
    """In sorted napping, the question that holds the groups."""
    if (servings := panel.extras.servings) is None or panel.rules.width < 2:
        return None
    return next((q.name for q in panel.questions if q.type == "group" and q.name in servings), None)


def sorted_napping(panel: Panel) -> Panel:
    """Each person's sheet and groups weigh alike, so MFA of them is hierarchical MFA."""
    servings, name, tables = panel.extras.servings, sort_beside_sheets(panel), {}
    assert servings is not None
    people, who, what, turn = serving_places(panel)
    groups = np.full((len(panel.rounds), len(panel.products), len(people) + 1), None)
    here = (what >= 0) & (turn < len(groups))
    groups[turn[here], what[here], who[here]] = servings[str(name)].to_numpy(object)[here]
    theirs = people.get_indexer(pd.Index(panel.assessors))
    for at, person in enumerate(panel.assessors):
        sheets = np.hstack(list(panel.rounds[:, :, panel.edges[at] : panel.edges[at + 1]]))
        sheet = _balanced(sheets[:, ~np.isnan(sheets).any(axis=0)])
        axes = [f"{'XY'[n % 2]}{n // 2 + 1 if n > 1 else ''}" for n in range(sheet.shape[1])]
        sorts = pd.DataFrame(groups[:, :, theirs[at]].T, list(panel.products))
        sorts = sorts.rename(columns=lambda n: f"{name}{f' ({n + 1})' if n else ''}")
        levels, asked = _levels(sorts.dropna(axis=1, how="all"), f"{BY}{person}")
        own = pd.DataFrame(sheet, list(panel.products), [f"{a}{BY}{person}" for a in axes])
        tables[person] = own.join(levels), [*(Question(a, "position") for a in own.columns), *asked]
    said = f"Sorted napping: each of {counted(len(tables), 'sheet')} weighs as much as its groups."
    return _side_by_side(panel, tables, said)


def _tables(panel: Panel) -> Iterator[Table]:
    products = list(panel.products)
    if panel.rules.rounds:
        yield _consensus(panel)
    elif not panel.rules.has_assessors:
        yield panel.means(), []
    for asks in MEANS:
        if names := _common(panel, asks):
            every = scored(panel, asks)
            means = {name: product_means(every[name].scores).values for name in names}
            yield pd.DataFrame(means, products), []
    numbers, classes = _facts(panel)
    yield from [(numbers, [])] * bool(numbers.shape[1])
    yield from [_levels(classes)] * bool(classes.shape[1])


def _common(panel: Panel, asks: str) -> list[str]:
    """The questions that at least half as many answered as any."""
    people = {name: len(own.people) for name, own in scored(panel, asks).items()}
    return [name for name, count in people.items() if 2 * count >= max(people.values())]


def _facts(panel: Panel) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Those that are measurements, and those that are classes. Codes are neither."""
    facts = pd.DataFrame() if panel.extras.products is None else panel.extras.products
    facts = facts.reindex(list(panel.products))
    facts = facts.loc[:, (facts.nunique() > 1) & (2 * facts.count() > len(facts))]
    numbers, classes = facts.select_dtypes("number"), facts.select_dtypes(exclude="number")
    measured = [name for name, own in numbers.items() if not _is_code(own)]
    return numbers[measured], classes.loc[:, classes.nunique() < classes.count()]


def _is_code(column: pd.Series) -> bool:
    known = column.dropna()
    in_name = all(f"{value:g}" in str(product) for product, value in known.items())
    return in_name or sorted(known) == list(range(1, len(known) + 1))


def _levels(classes: pd.DataFrame, ending: str = "") -> Table:
    columns: dict[str, pd.Series] = {}
    asked = []
    for name, column in classes.items():
        words = as_text(column).astype(object).fillna("no answer")
        own = {f"{name}={level}{ending}": 1.0 * (words == level) for level in words.unique()}
        columns |= own
        asked.append(Question(f"{name}{ending}", "group", levels=tuple(own)))
    return pd.DataFrame(columns, classes.index), asked


def _balanced(table: Floats) -> Floats:
    """Centred, with a first variance of 1, which is that of a sort in MCA."""
    centred = table - table.mean(axis=0)
    return centred * np.sqrt(len(table)) / (np.linalg.norm(centred, 2) or 1)


def _consensus(panel: Panel) -> Table:
    """All sorts or sheets as one block: the coordinates that their own MFA gives."""
    assert panel.rules.rounds
    parts = [panel.rules.rounds.columns(panel, one) for one in panel.rounds]
    own = [_balanced(matrix[:, owners == k]) for matrix, owners, _ in parts for k in set(owners)]
    vectors, sizes, _ = np.linalg.svd(np.hstack(own), full_matrices=False)
    places = (vectors * sizes)[:, sizes > 1e-9 * sizes[0]]
    names = [f"{panel.rules.title}, axis {n + 1}" for n in range(places.shape[1])]
    table = pd.DataFrame(places, list(panel.products), names)
    return table, [Question(name, "position") for name in names]


def _side_by_side(panel: Panel, tables: dict[str, Table], said: str) -> Panel:
    names = [str(name) for table, _ in tables.values() for name in table]
    columns, attributes = pd.factorize(np.array(names, dtype=object))
    kept = (note for note in panel.remarks if note.topic is not Topic.BLOCK)
    return replace(
        panel,
        kind=MIXED.name,
        assessors=tuple(tables),
        attributes=tuple(attributes),
        columns=columns,
        edges=np.cumsum([0, *(table.shape[1] for table, _ in tables.values())]),
        scores=np.hstack([table.to_numpy(float) for table, _ in tables.values()])[None],
        levels=(),
        sessions=(),
        missing=0,
        unnamed=False,
        remarks=(Note(said, topic=Topic.BLOCK), *kept),
        questions=tuple(question for _, asked in tables.values() for question in asked),
    )
