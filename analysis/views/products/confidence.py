"""What the tests add to a map, and which pairs of products differ."""

import numpy as np

from analysis.core.arrays import Floats
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.notes import Evidence, Finding, Topic, about, listing
from analysis.plotting.pairs import VERDICTS, pair_matrix, square
from analysis.plotting.plane import Axes
from analysis.views.claims import map_test, passed, tested
from analysis.views.frame import Basis, Chart, Display, View, unavailable

ELLIPSES = {"total": "Total bootstrap", "partial": "Partial bootstrap (optimistic)", "none": "None"}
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


def joins(tests: Result, xy: Floats, names: list[str]) -> Floats:
    """A line between each two products that are not shown to differ."""
    if "product_pairs" not in tests.tables:
        return np.zeros((0, 2, 2))
    table, places = tests.tables["product_pairs"], {name: at for at, name in enumerate(names)}
    pairs = zip(*(table[column].tolist() for column in ("first", "second", "p")), strict=True)
    ends = [(places[first], places[second]) for first, second, p in pairs if p > level()]
    return xy[np.array(ends, dtype=int).reshape(-1, 2)]


def pairs(tests: Result | None, display: Display) -> Chart:
    """The swap test of every pair, with the products in their order along the first dimension."""
    if not tests or "product_pairs" not in tests.tables:
        why = about(Topic.UNTESTED, tests.full_notes) if tests else None
        return unavailable(why or "No pair could be tested.")
    table = tests.tables["product_pairs"]
    order = tests.tables["scores"]["Dim 1"].sort_values().index

    p, adjusted = (square(table, column, order) for column in ("p", "p_holm"))
    figure = pair_matrix(p, (p <= level()) * 1.0 + (adjusted <= level()), VERDICTS, display)
    return Chart(figure, _pairs_finding(tests), table)


def _pairs_finding(tests: Result) -> Finding:
    """One pair in twenty passes by chance, so none counts until the products differ at all."""
    table = tests.tables["product_pairs"]
    differ, surely = (int((table[column] <= level()).sum()) for column in ("p", "p_holm"))
    limit = about(Topic.FEW_ASSESSORS, tests.full_notes)
    test = Evidence("swap test", table["p_holm"].min())
    if not surely and passed(whole := map_test(tests)):
        test = Evidence("swap test, after the test of the map", max(table["p"].min(), whole.p or 0))
    alike = table[table["p"] > level()]
    named = listing(f"{a} from {b}" for a, b in zip(alike["first"], alike["second"], strict=True))
    but = f"; the panel did not clearly tell {named}" if 0 < len(alike) <= 2 else ""
    after = "" if limit else f" ({surely:,} after Holm's correction for many tests)"
    few = " There are too few assessors to allow for so many tests." * bool(limit)
    none = f"None of the {len(table):,} pairs clearly differs."
    none += " So many tests colour a cell or two by chance." * bool(differ)
    if not differ and passed(map_test(tests)):
        none = "This test of the whole picture is too weak here to say which pairs differ."
    claim = f"{differ:,} of {len(table):,} pairs differ{after}{but}.{few}"
    return tested(claim, test, limit.fact if limit and not differ else none)


VIEWS = {
    "pairs": View(
        "Which products differ?",
        "Each cell is the p-value of the swap test: how often exchanging the two products at "
        "random, assessor by assessor, gives as large a difference. Of pairs that do not differ, "
        "one in twenty is coloured by chance at a level of 5%; the dark ones allow for that. It "
        "ignores sparsity. "
        "It weighs all attributes together, so it can miss a difference in just one.",
        lambda study, display: pairs(study.tests(), display),
        Basis.TESTS,
        patient=True,
    ),
}
