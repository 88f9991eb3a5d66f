"""Plan -> panel: every layout ends here, so all are checked alike."""

import numpy as np
import pandas as pd

from analysis.arrays import Ints, Texts
from analysis.errors import PanelError
from analysis.panel import SQUARE, WITH_LEVELS, Panel
from analysis.reading.plan import Plan


def assemble(plan: Plan) -> Panel:
    """Lay the scores out by replicate, product and assessor's column."""
    who, assessors = _labels(plan, [block.assessor for block in plan.blocks])
    what, products = _labels(plan, [block.product for block in plan.blocks])
    about, attributes = _labels(plan, [block.attribute for block in plan.blocks])
    if plan.kind in SQUARE:
        if set(attributes) != set(products):
            raise PanelError("Each matrix needs the same products across its top and its side.")
        about, attributes = np.array([products.index(a) for a in attributes])[about], products
    values = np.concatenate([block.cells.numbers.ravel() for block in plan.blocks])
    levels: tuple[str, ...] = ()
    if plan.kind in WITH_LEVELS:
        codes, levels = _labels(plan, [block.cells.text for block in plan.blocks])
        blank = np.concatenate([block.cells.blank.ravel() for block in plan.blocks])
        values = np.where(blank, np.nan, codes)
    _refuse_gaps(plan, np.flatnonzero(np.isnan(values)))
    pairs, column = np.unique(who * len(attributes) + about, return_inverse=True)
    slot = pd.Series(what * len(pairs) + column)
    replicate = slot.groupby(slot).cumcount().to_numpy()
    scores = np.full((replicate.max() + 1, len(products), len(pairs)), np.nan)
    scores[replicate, what, column] = values
    owners, columns = np.divmod(pairs, len(attributes))
    for product, gap in np.argwhere(np.isnan(scores[0]))[:1]:
        raise PanelError(
            f"{assessors[owners[gap]]} has no scores for {products[product]}. "
            "Add them, or remove that assessor or product from the file."
        )
    if len(products) < 2:
        raise PanelError("Only one product was found, and a map needs at least two.")
    edges = np.searchsorted(owners, np.arange(len(assessors) + 1))
    labels = products, assessors, attributes
    return Panel(plan.kind, *labels, columns, edges, scores, levels, 0, plan.ignored, plan.notes)


def _labels(plan: Plan, arrays: list[Texts]) -> tuple[Ints, tuple[str, ...]]:
    shapes = [block.cells.text.shape for block in plan.blocks]
    spread = [np.broadcast_to(a, shape).ravel() for a, shape in zip(arrays, shapes, strict=True)]
    codes, names = pd.factorize(np.concatenate(spread))
    return codes, tuple(names)


def _refuse_gaps(plan: Plan, gaps: Ints) -> None:
    if not len(gaps):
        return
    position = int(gaps[0])
    for block in plan.blocks:
        if position < block.cells.text.size:
            row, column = divmod(position, block.cells.width)
            text = block.cells.text[row, column]
            problem = f'holds "{text}", which is not a score' if text else "is empty"
            raise PanelError(
                f"Cell {block.cells.address(row, column)} {problem}. "
                "Fill it in, or remove that assessor or product from the file."
            )
        position -= block.cells.text.size
