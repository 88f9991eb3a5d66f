"""Score cells -> panel. Every layout ends here, so all are checked alike."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel import Panel
from analysis.panel.kinds import SINGLE_TABLE, SQUARE
from analysis.reading import limits, words
from analysis.reading.assembly.cells import Cells, Labels
from analysis.reading.assembly.values import Values


def assemble(cells: Cells, values: Values, kind: str) -> Panel:
    """Lay the scores out by replicate, product and assessor's column."""
    assessors, products = cells.assessor, cells.product
    limits.check_study(len(assessors), len(products), single_table=kind in SINGLE_TABLE)
    attributes = _as_products(cells) if kind in SQUARE else cells.attribute
    pair = assessors.codes.astype(np.int64) * len(attributes) + attributes.codes
    column, pairs = pd.factorize(pair)
    if kind in SQUARE:
        column, pairs = pair, np.arange(len(assessors) * len(products))
    # Each assessor's columns together, in the order in which that assessor has them.
    order = np.argsort(pairs // len(attributes), kind="stable")
    column, pairs = np.argsort(order)[column], pairs[order]
    replicate, notes = _replicates(cells, products.codes.astype(np.int64) * len(pairs) + column)
    if kind == "categorical" and replicate.any():
        again = int(replicate.argmax())
        raise PanelError(
            f"{products.names[products.codes[again]]} has a second answer in "
            f"{cells.address(again)}, and categories cannot be averaged. Give each row a name "
            "of its own."
        )
    shape = int(replicate.max()) + 1, len(products), len(pairs)
    limits.check(
        int(np.prod(shape)), 2 * limits.CELLS, "places for scores", "Check the columns' roles."
    )
    scores = np.full(shape, np.nan)
    scores[replicate, products.codes, column] = values.numbers
    missing = int(np.isnan(values.numbers).sum())
    if kind in SQUARE:
        scores, missing, remarks = _symmetric(scores, kind, assessors.names)
        notes += remarks
    owners, columns = np.divmod(pairs, len(attributes))
    edges = np.searchsorted(owners, np.arange(len(assessors) + 1))
    labels = tuple(products.names), tuple(assessors.names), tuple(attributes.names)
    return Panel(
        kind,
        *labels,
        columns,
        edges,
        scores,
        values.levels,
        _sessions(cells, replicate),
        missing,
        remarks=(*values.notes, *notes),
    )


def _sessions(cells: Cells, replicate: Ints) -> tuple[str, ...]:
    labelled = len(cells.replicate) > 1 and np.array_equal(replicate, cells.replicate.codes)
    return tuple(cells.replicate.names) if labelled else ()


def _as_products(cells: Cells) -> Labels:
    places = {words.folded(name): place for place, name in enumerate(cells.product.names)}
    across = [places.get(words.folded(name), -1) for name in cells.attribute.names]
    if -1 in across:
        raise PanelError(
            f'"{cells.attribute.names[across.index(-1)]}" heads a column but no row. A matrix '
            "needs the same names across its top and down its side."
        )
    return replace(cells.product, codes=np.array(across)[cells.attribute.codes])


def _replicates(cells: Cells, slot: Ints) -> tuple[Ints, list[Note]]:
    """Number the repeats of each score: by their label if labels suffice, or else in turn."""
    counts = np.bincount(pd.factorize(slot)[0])
    if counts.max() == 1:
        return np.zeros(len(slot), dtype=int), []
    labels = cells.replicate
    labelled = pd.Series(slot * len(labels) + labels.codes)
    twice = np.flatnonzero(labelled.duplicated())
    if not len(twice) and len(labels) == counts.max():
        return labels.codes, []
    turn = pd.Series(slot).groupby(slot).cumcount().to_numpy()
    if not len(twice):
        return turn, []
    again = int(twice[0])
    first = int((labelled == labelled[again]).argmax())
    who, what = (side.names[side.codes[again]] for side in (cells.assessor, cells.product))
    case = f"{who} has {what} in both {cells.address(first)} and {cells.address(again)}"
    places = cells.places([first, again])
    if len(labels) == 1 and counts.min() == counts.max():
        fact = f"Nothing numbers the replicates, so repeated rows were taken as such: {case}."
        return turn, [Note(fact, places=places)]
    people = listing(dict.fromkeys(np.array(cells.assessor.names)[cells.assessor.codes[twice]]))
    fact = f"Some rows of {people} repeat, and were averaged as replicates: {case}."
    remedy = (
        "If one is a typing error, or two people share a code because codes restart at each site, "
        "correct it."
    )
    return turn, [Note(fact, remedy, places=places)]


def _symmetric(scores: Floats, kind: str, assessors: list[str]) -> tuple[Floats, int, list[Note]]:
    """Mirror a triangle, and average two halves that disagree."""
    count = scores.shape[1]
    matrices = scores.reshape(len(scores), count, -1, count).transpose(0, 2, 1, 3)
    mirrored = matrices.swapaxes(2, 3)
    present = ~np.all(np.isnan(matrices), axis=(2, 3))
    uneven = np.abs(matrices - mirrored) > 1e-6 * np.nanmax(np.abs(matrices), initial=0)
    whole = (
        np.where(np.isnan(matrices), mirrored, matrices)
        + np.where(np.isnan(mirrored), matrices, mirrored)
    ) / 2
    names, diagonal = np.array(assessors), np.arange(count)
    if kind == "distances":
        odd = np.any(whole < 0, axis=(0, 2, 3)) | np.any(
            whole[..., diagonal, diagonal] > 0, axis=(0, 2)
        )
        if odd.any():
            raise PanelError(
                f"The matrix of {listing(names[odd])} has a negative distance, or one above zero "
                "from a product to itself. Correct it, or turn similarities into distances."
            )
        whole[..., diagonal, diagonal] = np.where(present, 0.0, np.nan)[..., None]
    lopsided = names[np.any(uneven, axis=(0, 2, 3))]
    note = Note(f"The two halves of the matrix differ for {listing(lopsided)}, and were averaged.")
    missing = int(np.triu(np.isnan(whole[present])).sum())
    return (
        whole.transpose(0, 2, 1, 3).reshape(scores.shape),
        missing,
        [note] if len(lopsided) else [],
    )
