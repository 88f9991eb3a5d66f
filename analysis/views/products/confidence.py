"""What the tests add to a map, and the charts of their own."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.statistics.permutation import LEVEL
from analysis.errors import counted, listing
from analysis.methods.frame.method import Result
from analysis.panel.kinds import WITH_ATTRIBUTES
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.heatmaps import graded, heatmap
from analysis.plotting.text import p_value, short_p
from analysis.views.frame.chart import Chart, Display, Json, unavailable
from analysis.views.frame.view import View

ELLIPSES = {"total": "Total bootstrap", "partial": "Partial bootstrap (optimistic)", "none": "None"}
TURN = np.linspace(0, 2 * np.pi, 41)
VERDICTS = {"no clear difference": "#e6e9ee", "differ": "#9ecae1", "also after Holm": theme.ACCENT}
STEADY = 0.75
NOISE = "This map may be noise"


def outlines(tests: Result, xy: Floats, axes: list[int], kind: str) -> Floats:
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
    ends = [(places[first], places[second]) for first, second, p in pairs if p > LEVEL]
    return xy[np.array(ends, dtype=int).reshape(-1, 2)]


def warning(tests: Result | None) -> str:
    """What must be said on any map of a panel that does not agree."""
    p = tests.summary.get("consensus_p", 0) if tests else 0
    said = f"{NOISE}: the assessors agree no more than by chance ({p_value(p)})."
    return said if p > LEVEL else ""


def pairs(tests: Result, display: Display) -> Chart:
    """The swap test of every pair, with the products in their order along the first dimension."""
    if "product_pairs" not in tests.tables:
        return unavailable(tests.notes[-1])
    table, order = (
        tests.tables["product_pairs"],
        tests.tables["scores"]["Dim 1"].sort_values().index,
    )

    p, adjusted = (square(table, column, order) for column in ("p", "p_holm"))
    figure = pair_matrix(p, (p <= LEVEL) * 1.0 + (adjusted <= LEVEL), VERDICTS, display)
    return Chart(figure, _pairs_finding(tests), table)


def square(pairs: pd.DataFrame, column: str, order: pd.Index) -> pd.DataFrame:
    half = pairs.pivot(index="first", columns="second", values=column)
    half = half.reindex(index=order, columns=order)
    return half.fillna(half.T)


def pair_matrix(
    p: pd.DataFrame, grades: pd.DataFrame, verdicts: dict[str, str], display: Display
) -> Json:
    return heatmap(
        p,
        display,
        **graded(verdicts),
        colour_by=grades.where(p.notna()).to_numpy(),
        number_format=short_p,
        symmetric=True,
        key=f"p-values {theme.legend(verdicts)}",
    )


def attribute_ratios(tests: Result, display: Display) -> Chart:
    """Bootstrap ratios, coloured only on the dimensions that stand above noise."""
    if "attribute_ratios" not in tests.tables:
        return unavailable("This needs three assessors who used the same attribute.")
    table, p = tests.tables["attribute_ratios"], tests.tables["attribute_ratio_p"]
    real = int(tests.summary["dimensions_above_noise"])
    reliable = (p <= LEVEL) & (np.arange(p.shape[1]) < real)
    figure = heatmap(
        table,
        display,
        title="Bootstrap ratio",
        limits=(-10, 10),
        scale=theme.DIVERGING,
        colour_by=(table.clip(-10, 10) * reliable).to_numpy(),
        number_format=".1f",
        key="Shaded: reliable at 5%, on a dimension that stands above noise",
    )
    counts = [
        f"{reliable.iloc[:, d].sum()} load reliably on dimension {d + 1}"
        for d in range(min(real, 2))
    ]
    finding = f"Of {counted(len(table), 'attribute')}, {listing(counts)}."
    finding = finding if counts else "No dimension stands above noise, so no loading is reliable."
    return Chart(figure, finding, table.join(p.add_prefix("p ")))


def weights(result: Result, tests: Result | None, display: Display) -> Chart:
    """Each assessor's weight, with two jackknife errors either side."""
    table = tests.tables.get("weight_errors") if tests else None
    table = result.tables["weights"] if table is None else table
    drawn = 100 * table.sort_values("weight", kind="stable")
    reach, sets = 2 * drawn.get("standard_error", 0 * drawn["weight"]), "sets" in result.tables
    key = ["Within each set" if sets else "Dashed: an equal share"]
    key += ["whiskers: two jackknife errors"] * bool(reach.any())
    figure = bars(
        drawn["weight"],
        display,
        title="Weight (%)",
        colours=[theme.INK if name == display.assessor else "#9ecae1" for name in drawn.index],
        top=1.08 * float((drawn["weight"] + reach).max()),
        key=" · ".join(key),
    )
    trace: Json = theme.picking(figure["data"][0], "assessor", drawn.index.tolist())
    if reach.any():
        whiskers = {"array": theme.values(reach), "color": theme.INK, "thickness": 1, "width": 0}
        trace |= {"error_y": whiskers, "textposition": "none"}
    equal = 100 / len(table)
    line = theme.lines([[(-0.5, equal), (len(table) - 0.5, equal)]], theme.INK, 1, "dash")
    figure["data"] = [trace, *[line] * (not sets)]
    low, high = (f"{drawn['weight'].iloc[at]:.1f}% ({drawn.index[at]})" for at in (0, -1))
    apart = int(((drawn["weight"] - equal).abs() > reach + 1e-9).sum())
    clear = f"; {apart or 'none'} clearly off an equal share" * bool(reach.any() and not sets)
    if result.method == "mfa":
        clear = "; they only undo differences in spread, so that each has an equal say"
    return Chart(figure, f"Weights run from {low} to {high}{clear}.", table)


def cluster_stability(segments: Result, display: Display) -> Chart:
    """How much of each cluster comes back when the panel is resampled."""
    if "cluster_stability" not in segments.tables:
        return unavailable("There is one cluster, so none that could fall apart.", needless=True)
    table = segments.tables["cluster_stability"]
    held = table["jaccard"]
    figure = bars(
        held,
        display,
        title="Overlap with its match (Jaccard)",
        colours=[theme.cluster_colour(number + 1) for number in range(len(held))],
        number_format="{:.2f}",
        top=1.08,
        key=f"Dashed: {STEADY}, above which a cluster is stable",
    )
    figure["data"].insert(
        0, theme.lines([[(-0.5, STEADY), (len(held), STEADY)]], theme.INK, 1, "dash")
    )
    weak = [name.split()[-1] for name in held.index[held < STEADY]]
    if not weak:
        return Chart(figure, "Every cluster comes back when the panel is resampled.", table)
    which = (
        "No cluster is stable" if len(weak) == len(held) else f"Unstable: cluster {listing(weak)}"
    )
    return Chart(figure, f"{which}; another sample would group these people otherwise.", table)


def segments_verdict(segments: Result) -> str:
    """What the test for segments found, as the start of a sentence; empty if it was not made."""
    if (p := segments.summary.get("clusters_p")) is None:
        return ""
    found = "The panel has distinct segments" if p <= LEVEL else "No distinct segments were found"
    return f"{found} ({p_value(p)})"


def _pairs_finding(tests: Result) -> str:
    table = tests.tables["product_pairs"]
    differ, surely = (int((table[column] <= LEVEL).sum()) for column in ("p", "p_holm"))
    limit = next((note for note in tests.notes if "cannot fall below" in note), "")
    if not differ:
        return limit or f"None of the {len(table):,} pairs clearly differs."
    alike = table[table["p"] > LEVEL]
    named = listing(f"{a} from {b}" for a, b in zip(alike["first"], alike["second"], strict=True))
    but = f"; the panel did not clearly tell {named}" if 0 < len(alike) <= 2 else ""
    after = "" if limit else f" ({surely:,} after Holm's correction for many tests)"
    limit = " There are too few assessors to allow for so many tests." * bool(limit)
    return f"{differ:,} of {len(table):,} pairs differ{after}{but}.{limit}"


VIEWS = {
    "pairs": View(
        "Which products differ?",
        "Each cell is the p-value of the swap test: how often exchanging the two products at "
        "random, assessor by assessor, gives as large a difference. Of pairs that do not differ, "
        "one in twenty is coloured by chance; the dark ones allow for that. It ignores sparsity. "
        "It weighs all attributes together, so it can miss a difference in just one.",
        pairs,
        ("tests",),
        patient=True,
    ),
    "attribute_ratios": View(
        "Which attributes reliably drive each dimension?",
        "A bootstrap ratio is a loading over its error when other assessors are drawn; beyond "
        "about 2 it is reliable. These are the dimensions of the classical map, at sparsity 0.",
        attribute_ratios,
        ("tests",),
        kinds=WITH_ATTRIBUTES,
        patient=True,
    ),
    "weights": View(
        "Weights of the assessors",
        "How much each one counts in the map. The whiskers show how far a weight depends on the "
        "products that were chosen. In MFA a weight only undoes a wide use of the scale.",
        weights,
        ("classical", "tests"),
        ("assessor",),
    ),
    "cluster_stability": View(
        "Do the clusters hold?",
        "The panel is resampled and clustered again, 100 times. Each bar is a cluster's average "
        "overlap with its closest match: 1 is the same people each time, and 0.5 is half of them.",
        cluster_stability,
        ("steady_segments",),
    ),
}
