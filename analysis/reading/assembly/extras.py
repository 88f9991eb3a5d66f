"""What is kept beside the scores: liking, and facts about products, assessors and servings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Texts
from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel import Extras, Panel
from analysis.reading import words
from analysis.reading.assembly.cells import Cells, Labels
from analysis.reading.flags import ReadingFlags
from analysis.reading.layouts.rows import labelled_rows
from analysis.reading.tidy.table import Table, score_columns

MOST_KEPT = 2_000_000  # cells; a file with more text than this beside its scores keeps none of it


def extras_of(cells: Cells, uses: list[str]) -> Extras:
    """Sort the columns that were set aside by what they are about."""
    aside = np.isin(uses, ("score", "ignore"), invert=True)[cells.attribute.codes] & ~cells.blank
    if not 0 < aside.sum() <= MOST_KEPT:
        return Extras()
    roles, kept = dict(zip(cells.attribute.names, uses, strict=True)), cells.take(aside)
    long = pd.DataFrame(
        {
            name: _spelled(getattr(kept, name))
            for name in ("assessor", "product", "replicate", "attribute", "text")
        }
    )
    facts: dict[str, dict[str, pd.Series]] = {"product": {}, "assessor": {}, "serving": {}}
    liking = None
    for name, rows in long.assign(number=kept.numbers).groupby("attribute", sort=False):
        value = "number" if rows["number"].notna().mean() > 0.9 else "text"
        if roles[str(name)] == "liking" and liking is None:
            liking = rows.pivot_table("number", "product", "assessor", sort=False)
            continue
        fixed = (
            s
            for s in ("product", "assessor")
            if all(rows[s]) and rows.groupby(s)[value].nunique().max() == 1
        )
        side = next(fixed, "serving")
        keys = ["assessor", "product", "replicate"] if side == "serving" else [side]
        facts[side][str(name)] = rows.groupby(keys, sort=False)[value].first()
    products, assessors, servings = (
        pd.DataFrame(columns) if columns else None for columns in facts.values()
    )
    return Extras(products, assessors, servings, liking)


def with_product_facts(panel: Panel, table: Table) -> Panel:
    """Join a table that has a row for each product."""
    wanted = {words.folded(product) for product in panel.products}
    overlaps = [len(wanted & set(map(words.folded, column))) for column in table.body.text.T[:20]]
    key = int(np.argmax(overlaps))
    labels = (
        labelled_rows(table, ReadingFlags(roles={table.names[key]: "product"}))
        .labels[:, 0]
        .tolist()
    )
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
    return replace(panel, extras=extras).noting(added, *own, *notes)


def _spelled(labels: Labels) -> Texts:
    return np.array(labels.names, dtype=object)[labels.codes]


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
