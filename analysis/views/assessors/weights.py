"""How much each assessor counts in a map, and how well they fit it."""

import pandas as pd

from analysis.methods.frame.method import Result
from analysis.notes import Finding, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.heatmaps import heatmap, leading_rows
from analysis.plotting.text import joined
from analysis.views.frame import Basis, Chart, Display, View


def weights(result: Result, tests: Result | None, display: Display) -> Chart:
    """Each assessor's weight, with two jackknife errors either side."""
    table = tests.tables.get("weight_errors") if tests else None
    table = result.tables["weights"] if table is None else table
    drawn = 100 * table.sort_values("weight", kind="stable")
    reach, sets = 2 * drawn.get("standard_error", 0 * drawn["weight"]), "sets" in result.tables
    key = "Within each set" if sets else "Dashed: an equal share"
    figure = bars(
        drawn["weight"],
        display,
        title="Weight (%)",
        colours=[theme.INK if name == display.assessor else "#9ecae1" for name in drawn.index],
        top=1.08 * float((drawn["weight"] + reach).max()),
        key=joined(key, "whiskers: two jackknife errors" if reach.any() else ""),
        picks="assessor",
    )
    (trace,) = figure["data"]
    if reach.any():
        whiskers = {"array": theme.values(reach), "color": theme.INK, "thickness": 1, "width": 0}
        trace |= {"error_y": whiskers, "textposition": "none"}
    equal = 100 / len(table)
    line = theme.lines([[(-0.5, equal), (len(table) - 0.5, equal)]], theme.INK, 1, "dash")
    figure["data"] = [trace, *[line] * (not sets)]
    low, high = (f"{drawn['weight'].iloc[at]:.1f}% ({drawn.index[at]})" for at in (0, -1))
    apart = int(((drawn["weight"] - equal).abs() > reach + 1e-9).sum())
    clear = f"; {apart or 'none'} over two errors from an equal share" * bool(
        reach.any() and not sets
    )
    if result.method == "mfa":
        clear = "; they only undo differences in spread, so that each has an equal say"
    return Chart(figure, Finding(f"Weights run from {low} to {high}{clear}."), table)


def assessor_contributions(result: Result, display: Display) -> Chart:
    """Each assessor's share of each dimension."""
    table = result.tables["assessor_contributions"]
    drawn, key = leading_rows(100 * table, (display.height - 46) // 16)
    if display.assessor in table.index and display.assessor not in drawn.index:
        drawn = pd.concat([drawn, 100 * table.loc[[display.assessor]]])
    figure = heatmap(
        drawn, display, title="%", limits=(0, None), number_format=".1f", key=key, picks="assessor"
    )
    first = table["Dim 1"][table["Dim 1"] > 0].nlargest(2)
    finding = Finding(
        f"Dimension 1 owes most to {listing(first.index)} ({listing(f'{s:.1%}' for s in first)}); "
        f"an equal share would be {1 / len(table):.1%}."
    )
    return Chart(figure, finding, table)


def residuals(result: Result, display: Display) -> Chart:
    table = result.tables["assessor_fit"]
    left = table["misfit_percent"].sort_values(ascending=False, kind="stable")
    colours = [theme.INK if name == display.assessor else theme.ACCENT for name in left.index]
    figure = bars(
        left, display, title="Not fitted (% of own picture)", colours=colours, picks="assessor"
    )
    finding = Finding(
        f"The consensus holds {result.summary['consensus_percent']:.0f}% of the variation; "
        f"{left.index[0]} fits it least well."
    )
    return Chart(figure, finding, table)


VIEWS = {
    "weights": View(
        "Weights of the assessors",
        "How much each one counts in the map. The whiskers show how far a weight depends on the "
        "products that were chosen. In MFA a weight only undoes a wide use of the scale.",
        lambda study, display: weights(study.classical(), study.tests(), display),
        Basis.TESTS,
        ("assessor",),
    ),
    "assessor_contributions": View(
        "Assessors behind each dimension",
        "Each column adds up to 100% over all assessors. A dimension that rests on one or two "
        "people describes them rather than the panel.",
        lambda study, display: assessor_contributions(study.result(), display),
        uses=("assessor",),
    ),
    "residuals": View(
        "Who fits the consensus least",
        "What is left of each assessor's picture after it is turned and resized to fit the others.",
        lambda study, display: residuals(study.result(), display),
        uses=("assessor",),
    ),
}
