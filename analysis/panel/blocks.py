"""A study's other questions, as panels of their own.

A panel's scores are one block: its intensities, its ticks or one question of liking. The answers
to the rest wait in `extras.servings`, from which an analysis takes the block that it needs.
"""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from analysis.notes import Note, Topic, counted, listing
from analysis.panel.joined import across_questions, block_names, sort_beside_sheets, sorted_napping
from analysis.panel.kinds import KINDS
from analysis.panel.kinds.mixed import MIXED
from analysis.panel.memory import once_a_panel
from analysis.panel.model import ALONE, Panel
from analysis.panel.questions import level_names

POOLED = {"intensity": ("profile", "Intensities"), "tick": ("cata", "Ticks")}
ALL, SORTED = "all", "sorted"
JOINED = {ALL: across_questions, SORTED: sorted_napping}
_TAKEN: WeakKeyDictionary[Panel, dict[str, Panel]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Block:
    kind: str
    title: str
    questions: tuple[str, ...]


@once_a_panel
def blocks(panel: Panel) -> dict[str, Block]:
    """By the key that a study's settings keep. The panel's own scores come first, under ""."""
    title = next((title for kind, title in POOLED.values() if kind == panel.kind), "")
    title = f"{title} ({len(panel.attributes)})" if title else panel.rules.title
    title = _liking(panel.attributes[0]) if panel.rules.hedonic else title
    found = {"": Block(panel.kind, title, panel.attributes)}
    for key, (kind, title) in POOLED.items() if _has_categories(panel) else ():
        own = (q.name for q in panel.questions if q.type == key and q.name in panel.attributes)
        if names := tuple(own):
            found[key] = Block(kind, f"{title} ({len(names)})", names)
    return found | _waiting(panel) | _joined(panel)


def _joined(panel: Panel) -> dict[str, Block]:
    found = {}
    if sort_beside_sheets(panel):
        found[SORTED] = Block(MIXED.name, "Sheets and groups", ())
    if len(names := block_names(panel)) > 1:
        found[ALL] = Block(MIXED.name, f"All on one map ({len(names)} blocks)", ())
    return found


def _waiting(panel: Panel) -> dict[str, Block]:
    found: dict[str, Block] = {}
    if (servings := panel.extras.servings) is None or not panel.rules.has_assessors:
        return found
    waiting = [q for q in panel.questions if q.name in servings and q.name not in panel.attributes]
    for key, (kind, title) in POOLED.items():
        if len(names := tuple(q.name for q in waiting if q.type == key)) > 1:
            found[key] = Block(kind, f"{title} ({len(names)})", names)
    liked = [question for question in waiting if question.type == "liking"]
    found |= {f"liking: {q.name}": Block("liking", _liking(q.name), (q.name,)) for q in liked}
    scale = next((q.scale for q in panel.questions if q.name == panel.attributes[0]), "")
    if panel.rules.hedonic and len(names := tuple(q.name for q in liked if q.scale == scale)) > 1:
        found["aspects"] = Block("profile", f"Aspects of liking ({len(names)})", names)
    return found


def _has_categories(panel: Panel) -> bool:
    return not set(level_names(panel.questions)).isdisjoint(panel.attributes)


def _liking(name: str) -> str:
    return name if "liking" in name.casefold() else f"Liking: {name}"


def taken(panel: Panel, key: str) -> Panel:
    """The study with another block as its scores; the same panel if there is no such block."""
    if not key:
        return panel
    known = _TAKEN.setdefault(panel, {})
    if key not in known and key in JOINED and key in _joined(panel):
        known[key] = JOINED[key](panel)
    elif key not in known and (block := blocks(panel).get(key)):
        among = _has_categories(panel) and block.questions[0] in panel.attributes
        known[key] = _without_categories(panel, block) if among else _panel(panel, block)
    return known.get(key, panel)


def answers(panel: Panel, name: str) -> pd.Series:
    """One question's answers as numbers, by assessor and product; a replicate repeats those."""
    servings = panel.extras.servings
    if name in panel.attributes:
        own = np.flatnonzero(panel.columns == panel.attributes.index(name))
        people = [panel.assessors[owner] for owner in panel.owners[own]]
        rows = pd.MultiIndex.from_product([people, panel.products], names=["assessor", "product"])
        rounds = (pd.Series(scores[:, own].T.ravel(), rows) for scores in panel.scores)
        return pd.concat(rounds).dropna()
    if servings is None or name not in servings:
        return pd.Series(index=pd.MultiIndex.from_arrays([[], []]), dtype=float)
    column = servings[name].droplevel("replicate")
    if not pd.api.types.is_numeric_dtype(column):
        column = column.map(dict(next(q.points for q in panel.questions if q.name == name)))
    return column.dropna()


def _without_categories(whole: Panel, block: Block) -> Panel:
    levels = [name for name in level_names(whole.questions) if name in whole.attributes]
    said = Note("The blocks of categories are not in this analysis.", topic=Topic.BLOCK)
    remarks = said, *(note for note in whole.remarks if note.topic is not Topic.BLOCK)
    return replace(whole.without(attributes=levels), kind=block.kind, remarks=remarks)


def _panel(whole: Panel, block: Block) -> Panel:
    servings = whole.extras.servings
    assert servings is not None
    table = servings[list(block.questions)].dropna(how="all")
    table = table[table.index.get_level_values(1).isin(whole.products)]
    who, assessors = pd.factorize(table.index.get_level_values(0))
    together = whole.unnamed and not KINDS[block.kind].hedonic
    who, assessors = (0 * who, pd.Index([ALONE])) if together else (who, assessors)
    what = pd.Index(whole.products).get_indexer(table.index.get_level_values(1))
    labels = table.index.get_level_values(2)
    sessions = whole.sessions if labels.isin(whole.sessions).all() else ()
    turn = table.groupby([who, what]).cumcount().to_numpy()
    turn = pd.Index(sessions).get_indexer(labels) if sessions else turn
    width = len(block.questions)
    shape = len(sessions) or turn.max(initial=0) + 1, len(whole.products), len(assessors), width
    scores = np.full(shape, np.nan)
    scores[turn, what, who] = table.to_numpy(float)
    liking = whole.extras.liking
    if whole.rules.hedonic:
        liking = pd.DataFrame(whole.given, list(whole.products), list(whole.assessors))
    fact = f"{KINDS[block.kind].title}, from {listing(block.questions, 4)}"
    said = Note(f"{fact}: {counted(len(assessors), 'assessor')}.", topic=Topic.BLOCK)
    return replace(
        whole,
        kind=block.kind,
        assessors=tuple(assessors),
        attributes=block.questions,
        columns=np.tile(np.arange(width), len(assessors)),
        edges=np.arange(len(assessors) + 1) * width,
        scores=scores.reshape(*shape[:2], -1),
        levels=(),
        sessions=sessions,
        missing=int(table.isna().to_numpy().sum()),
        ignored=tuple(name for name in whole.ignored if name not in block.questions),
        remarks=(said, *(note for note in whole.remarks if note.topic is not Topic.BLOCK)),
        extras=replace(whole.extras, liking=liking),
    ).pruned()
