"""What the tests add to a map, and which pairs of products differ."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.notes import Topic, about, natural
from analysis.panel import Panel
from analysis.plotting.pairs import VERDICTS, pair_matrix, square
from analysis.plotting.plane import Axes
from analysis.views.frame import Basis, Chart, Display, View, unavailable
from analysis.views.products.alike import likeness, pair_tests, pairs_finding

ELLIPSES = {"none": "None", "total": "Total bootstrap", "partial": "Partial bootstrap (optimistic)"}
TURN = np.linspace(0, 2 * np.pi, 41)


def outlines(tests: Result, xy: Floats, axes: Axes, kind: str) -> Floats:
    """Rows x vertices x 2; empty where there is no ellipse for these axes."""
    table, pair = tests.tables.get("ellipses"), "-".join(map(str, sorted(axes)))
    if table is None or (kind, pair) not in {label[:2] for label in table.index}:
        return np.zeros((0, len(TURN), 2))
    length, width, degrees = table.xs(kind).xs(pair).to_numpy().T[:, :, None]
    ring = (length * np.cos(TURN) + 1j * width * np.sin(TURN)) * np.exp(1j * np.radians(degrees))
    around = np.stack([ring.real, ring.imag], axis=2)
    return xy[:, None] + (around if axes[0] < axes[1] else around[:, :, ::-1])


def pairs(tests: Result | None, panel: Panel, display: Display) -> Chart:
    """The test of every pair, with the products in their order along the first dimension."""
    if not tests or (table := pair_tests(tests)) is None:
        why = about(Topic.UNTESTED, tests.full_notes) if tests else None
        return unavailable(why or "No pair could be tested.", needless=not why)
    order = pd.Index(sorted({*table["first"], *table["second"]}, key=natural))
    near = None
    if "scores" in tests.tables and order.isin(tests.tables["scores"].index).all():
        order, near = tests.tables["scores"]["Dim 1"].sort_values().index, likeness(tests, panel)
    p, adjusted = (square(table, column, order) for column in ("p", "p_holm"))
    figure = pair_matrix(p, (p <= level()) * 1.0 + (adjusted <= level()), VERDICTS, display)
    return Chart(figure, pairs_finding(tests, table, near), table)


VIEWS = {
    "pairs": View(
        "Which products differ?",
        "Each cell is the smaller of two p-values: of the swap test, which exchanges the two "
        "products at random, assessor by assessor; and of their difference on any attribute. Of "
        "pairs that do not differ, about one in twenty is coloured by chance at a level of 5%; the "
        "dark ones allow for that. It ignores the slider.",
        lambda study, display: pairs(study.tests(), study.active(), display),
        Basis.TESTS,
        needs=lambda panel: panel.rules.has_assessors and not panel.of_blocks,
        patient=True,
    ),
}
