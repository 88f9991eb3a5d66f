"""Score cells -> panel. Every layout ends here, so all are checked alike."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Bools, Floats, Ints
from analysis.errors import PanelError
from analysis.notes import Note, listing
from analysis.panel import Panel
from analysis.panel.kinds import KINDS, SINGLE_TABLE, SQUARE
from analysis.reading import limits
from analysis.reading.assembly.cells import Cells, Labels
from analysis.reading.assembly.replicates import replicated
from analysis.reading.assembly.values import Values
from analysis.reading.language import words


def assemble(cells: Cells, values: Values, kind: str, *, zeros: bool, unnamed: bool) -> Panel:
    """Lay the scores out by replicate, product and assessor's column.

    With `zeros`, whatever was served has every attribute, at 0 if it has no cell.
    """
    assessors, products = cells.assessor, cells.product
    limits.check_study(len(assessors), len(products), single_table=kind in SINGLE_TABLE)
    attributes = _as_products(cells) if kind in SQUARE else cells.attribute
    whole = kind in SQUARE or (zeros and KINDS[kind].has_attributes)
    slot, pairs = _slots(cells, attributes, whole=whole or _in_whole_rows(cells))
    replicate, numbers, notes = replicated(cells, slot, values.numbers, kind, unnamed=unnamed)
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
    place = slot + replicate * np.int64(scores[0].size) if len(scores) > 1 else slot
    scores.ravel()[place] = numbers
    if zeros and whole and kind not in SQUARE:
        column, listed = slot % len(pairs), kind == "temporal"
        scores = _with_zeros(scores, cells, replicate, np.isnan(numbers), column, listed=listed)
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
        () if unnamed else _sessions(cells, replicate),
        missing,
        remarks=(*values.notes, *notes),
    )


def _slots(cells: Cells, attributes: Labels, *, whole: bool) -> tuple[Ints, Ints]:
    """Each cell's place among products x columns, and each column's assessor and attribute."""
    people, width = len(cells.assessor), len(attributes)
    if whole:
        slot = cells.product.crossed(cells.assessor.codes, people)
        slot *= width
        slot += attributes.codes
        return slot, np.arange(people * width)
    column, pairs = _in_turn(cells.assessor.crossed(attributes.codes, width), people * width, width)
    return cells.product.crossed(column, len(pairs)), pairs


def _in_whole_rows(cells: Cells) -> bool:
    """Whether everyone has every attribute in the same order, which spares the search for it."""
    width, people = len(cells.attribute), cells.assessor.codes
    if len(people) % width:
        return False
    terms, people = (own.reshape(-1, width) for own in (cells.attribute.codes, people))
    return bool(
        (terms == np.arange(width, dtype=np.int32)).all() and (people == people[:, :1]).all()
    )


def _in_turn(pair: Ints, every: int, width: int) -> tuple[Ints, Ints]:
    """Each cell's column, and each column's pair: an assessor's together, as that one has them."""
    codes, pairs = (pair, np.arange(every)) if every <= len(pair) else pd.factorize(pair)
    first = np.full(len(pairs), -1, dtype=np.int32)
    first[codes[::-1]] = np.arange(len(codes) - 1, -1, -1, dtype=np.int32)
    used = np.flatnonzero(first >= 0)
    used = used[np.lexsort((first[used], pairs[used] // width))]
    first[used] = np.arange(len(used))
    return first.take(codes), pairs[used]


def _sessions(cells: Cells, replicate: Ints) -> tuple[str, ...]:
    labelled = len(cells.replicate) > 1 and np.array_equal(replicate, cells.replicate.codes)
    return tuple(cells.replicate.names) if labelled else ()


def _with_zeros(
    scores: Floats, cells: Cells, replicate: Ints, unread: Bools, column: Ints, *, listed: bool
) -> Floats:
    """A product for which someone ticked nothing has no row, unless the design leaves many out.

    Or unless all that was served is `listed`.
    """
    served = np.zeros((*scores.shape[:2], len(cells.assessor)), dtype=bool)
    served[replicate, cells.product.codes, cells.assessor.codes] = True
    sparse = len(cells.numbers) < 0.95 * served.sum() * len(cells.attribute)
    if served.mean() > 0.75 and sparse and not listed:
        served |= np.any(served, axis=1, keepdims=True)
    filled = np.where(np.isnan(scores) & served.repeat(len(cells.attribute), axis=2), 0.0, scores)
    filled[replicate[unread], cells.product.codes[unread], column[unread]] = np.nan
    return filled


def _as_products(cells: Cells) -> Labels:
    places = {words.folded(name): place for place, name in enumerate(cells.product.names)}
    across = [places.get(words.folded(name), -1) for name in cells.attribute.names]
    if -1 in across:
        raise PanelError(
            f'"{cells.attribute.names[across.index(-1)]}" heads a column but no row. A matrix '
            "needs the same names across its top and down its side."
        )
    return replace(cells.product, codes=np.array(across)[cells.attribute.codes])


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
    elif np.isnan(whole[..., diagonal, diagonal]).all(axis=(0, 1)).any():
        raise PanelError("A matrix of covariances has a gap in its diagonal. Fill it in.")
    lopsided = names[np.any(uneven, axis=(0, 2, 3))]
    note = Note(f"The two halves of the matrix differ for {listing(lopsided)}, and were averaged.")
    missing = int(np.triu(np.isnan(whole[present])).sum())
    return (
        whole.transpose(0, 2, 1, 3).reshape(scores.shape),
        missing,
        [note] if len(lopsided) else [],
    )
