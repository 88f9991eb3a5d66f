"""What is kept beside the scores: liking, and facts about products, assessors and servings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Ints
from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel import Extras, Panel
from analysis.panel.questions import SCALED, TYPES
from analysis.reading.assembly.cells import Cells
from analysis.reading.language import words
from analysis.reading.tidy.table import Table, score_columns

MOST_KEPT = 2_000_000  # cells of facts; a file with more beside its answers keeps none of them
UNKEPT = ("score", "ignore", "personal")


def extras_of(cells: Cells, uses: Mapping[str, str], liking: str | None) -> Extras:
    """The other questions' answers, and the facts sorted by what they are about."""
    roles = [uses[name] for name in cells.attribute.names]
    aside = np.isin(roles, UNKEPT, invert=True)
    asked = np.isin(roles, list(TYPES))
    about_them = aside & ~asked
    if about_them.any() and about_them.take(cells.attribute.codes).sum() > MOST_KEPT:
        aside &= asked
    if not aside.any():
        return Extras()
    kept = cells.take(aside[cells.attribute.codes])
    serving, servings = _servings(kept)
    short = kept.attribute.codes.astype(np.min_scalar_type(len(kept.attribute)))  # sorts by radix
    order = np.argsort(short, kind="stable")
    edges = np.cumsum(np.bincount(kept.attribute.codes))[:-1]
    texts = np.array(kept.text.names, dtype=object)
    facts: dict[str, dict[str, pd.Series]] = {"product": {}, "assessor": {}}
    given, answered = {}, np.zeros(len(servings), dtype=bool)
    for name, every in zip(kept.attribute.names, np.split(order, edges), strict=True):
        own = every[~kept.blank[every]]
        if not len(own):
            continue
        scaled = uses[name] in (*SCALED, "tick", "rank")
        numeric = scaled or (uses[name] != "comment" and np.isnan(kept.numbers[own]).mean() < 0.1)
        values = kept.numbers[own] if numeric else texts[kept.text.codes[own]]
        if uses[name] == "tick" and not (values == 0).any():  # an empty cell is then no tick
            own, values = every, np.nan_to_num(kept.numbers[every])
        about = None if uses[name] in TYPES else _about(kept, own)
        if about:
            labels = getattr(kept, about)
            first = ~pd.Index(labels.codes[own]).duplicated()
            names = np.array(labels.names, dtype=object)[labels.codes[own[first]]]
            facts[about][name] = pd.Series(values[first], names).rename_axis(about)
        else:
            given[name] = np.full(len(servings), np.nan, dtype=values.dtype)
            given[name][serving[own]], answered[serving[own]] = values, True
    products, assessors = (pd.DataFrame(own) if own else None for own in facts.values())
    if not given:
        return Extras(products, assessors)
    answers = pd.DataFrame(given, servings)
    answers = answers if answered.all() else answers[answered]
    numbers = answers.select_dtypes("number")
    extras = Extras(products, assessors, answers, order=_first(numbers, uses, "order"))
    if liking not in answers:
        return extras
    means = answers[liking].dropna().groupby(level=["product", "assessor"], sort=False).mean()
    return replace(extras, liking=means.unstack(sort=False))


def with_factors(panel: Panel, factors: pd.DataFrame | None) -> Panel:
    """The columns that together name a product are facts about it."""
    if factors is None or not pd.Index(panel.products).isin(factors.index).all():
        return panel
    facts, own = panel.extras.products, factors.reindex(list(panel.products)).rename_axis("product")
    facts = (
        own if facts is None else facts.join(own.drop(columns=facts, errors="ignore"), how="outer")
    )
    return replace(panel, extras=replace(panel.extras, products=facts))


def _first(table: pd.DataFrame, uses: Mapping[str, str], use: str) -> str | None:
    return next((str(name) for name in table if uses[str(name)] == use), None)


def _servings(cells: Cells) -> tuple[Ints, pd.MultiIndex]:
    """Each cell's serving, and their labels. Rows that nothing tells apart are numbered."""
    sides = cells.assessor, cells.product, cells.replicate
    key = np.ravel_multi_index([side.codes for side in sides], [len(side) for side in sides])
    starts = np.flatnonzero(np.diff(key, prepend=-1))  # a serving's cells mostly stand together
    each = pd.factorize(key[starts])[0]
    serving, turn = each.repeat(np.diff(starts, append=len(key))), np.zeros(len(key), dtype=int)
    first = starts[np.unique(each, return_index=True)[1]]
    asked = serving * len(cells.attribute) + cells.attribute.codes
    if np.bincount(asked if asked.max() < 8 * len(asked) else pd.factorize(asked)[0]).max() > 1:
        turn = pd.Series(asked).groupby(asked).cumcount().to_numpy()
        serving = pd.factorize(serving * (turn.max() + 1) + turn)[0]
        first = np.unique(serving, return_index=True)[1]
    who, what, when = (np.array(side.names, dtype=object)[side.codes[first]] for side in sides)
    if turn.any():
        when = np.array(
            [f"{own} {n + 1}".strip() for own, n in zip(when, turn[first], strict=True)]
        )
    return serving, pd.MultiIndex.from_arrays(
        [who, what, when], names=["assessor", "product", "replicate"]
    )


def _about(cells: Cells, own: Ints) -> str | None:
    """Whether these cells are the same for each product, or for each assessor."""
    for about in ("product", "assessor"):
        labels = getattr(cells, about)
        codes, said = labels.codes[own], cells.text.codes[own]
        last = np.zeros(len(labels), dtype=said.dtype)
        last[codes] = said
        if (last[codes] == said).all() and all(labels.names[code] for code in pd.unique(codes)):
            return about
    return None


def with_product_facts(panel: Panel, table: Table) -> Panel:
    """Join a table that has a row for each product."""
    wanted = {words.folded(product) for product in panel.products}
    overlaps = [len(wanted & set(map(words.folded, column))) for column in table.body.text.T[:20]]
    key = int(np.argmax(overlaps))
    labels = table.body.text[:, key].tolist()
    body, numeric = table.body, score_columns(table.body) & np.any(table.body.numeric, axis=0)
    columns = {
        name: body.numbers[:, c]
        if numeric[c]
        else np.where(body.blank[:, c], np.nan, body.text[:, c])
        for c, name in enumerate(table.names)
        if c != key
    }
    facts, notes = _matched(pd.DataFrame(columns, labels), panel.products, "product facts")
    unreadable = np.argwhere(numeric & ~body.numeric & ~body.blank & (np.arange(body.width) != key))
    if len(unreadable):
        cells = listing(body.address(*at) for at in unreadable)
        places = tuple(body.place(*at) for at in unreadable)
        notes.append(Note(f"In the product facts, not numbers: {cells}.", places=places))
    if (before := panel.extras.products) is not None:
        facts = before.drop(columns=facts.columns, errors="ignore").join(facts, how="outer")
    extras = replace(
        panel.extras, products=facts.reindex(list(panel.products)).rename_axis("product")
    )
    added = Note(f"Product facts added: {listing(columns)}.")
    return replace(panel, extras=extras).noting(added, *notes)


def with_liking(panel: Panel, liking: Panel) -> Panel:
    """Join liking scores. The consumers need not be the panel's assessors."""
    table = pd.DataFrame(liking.given, list(liking.products), list(liking.assessors))
    table, notes = _matched(table, panel.products, "liking scores")
    spelling = {words.folded(name): name for name in panel.assessors}
    table = table.rename(columns=lambda name: spelling.get(words.folded(name), name))
    strangers = [name for name in table if name not in panel.assessors]
    if len(strangers) == table.shape[1]:
        notes.append(Note("The liking scores come from other people than the assessors."))
    else:
        silent = [name for name in panel.assessors if name not in table]
        notes += [
            Note(f"In the liking scores but not among the assessors: {listing(strangers, 12)}.")
        ] * bool(strangers)
        notes += [Note(f"Assessors without liking scores: {listing(silent, 12)}.")] * bool(silent)
    added = Note(f"Liking scores added for {table.shape[1]:,} consumers.")
    own = [note.within("In the liking scores") for note in liking.remarks]
    extras = replace(panel.extras, liking=table.rename_axis(index="product", columns="assessor"))
    if (theirs := liking.extras.assessors) is not None:  # so that the consumers can be divided
        theirs, ours = (
            theirs.rename(index=lambda n: spelling.get(words.folded(n), n)),
            extras.assessors,
        )
        theirs = theirs[~theirs.index.duplicated()]
        extras = replace(extras, assessors=theirs if ours is None else ours.combine_first(theirs))
    return replace(panel, extras=extras).noting(added, *own, *notes)


def _matched(
    table: pd.DataFrame, products: Sequence[str], what: str
) -> tuple[pd.DataFrame, list[Note]]:
    """The table's rows under the panel's spelling, and notes on those that have no partner."""
    spelling = {words.folded(product): product for product in products}
    names = [
        name if name in products else spelling.get(words.folded(name), name) for name in table.index
    ]
    unknown = [name for name in names if name not in products]
    if len(unknown) == len(names):
        raise PanelError(
            f"No product in the {what} ({listing(names, 4)}) is one of the study's "
            f"({listing(products, 4)}). Use the same names in both."
        )
    if twice := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
        raise PanelError(f"The {what} have {listing(twice)} twice. Keep one row for each product.")
    absent = [product for product in products if product not in names]
    notes = [Note(f"In the {what} but not in the study: {listing(unknown, 12)}.")] * bool(unknown)
    notes += [Note(f"Products without {what}: {listing(absent, 12)}.")] * bool(absent)
    return table.set_axis(names).reindex(list(products)), notes
