"""What each dimension carries, and which products and columns build it."""

import pandas as pd

from analysis.methods.frame.method import Result
from analysis.notes import Finding, counted, listing
from analysis.plotting import theme
from analysis.plotting.bars import bars
from analysis.plotting.heatmaps import heatmap, leading_rows
from analysis.views.claims import dimension_test, reading_the_map, tested
from analysis.views.frame import Basis, Chart, Display, View

MOST_BARS = 12
MOST_ROWS = 40


def eigenvalues(result: Result, tests: Result | None, display: Display) -> Chart:
    """The scree plot; for a sparse result, of the dimensions that were computed."""
    sparse = result.is_sparse
    table = result.tables["eigenvalues" if sparse else "all_eigenvalues"]
    percent = table["percent"].iloc[:MOST_BARS].rename(lambda name: name.removeprefix("Dim "))
    on_map = display.shown_axes(len(result.tables["eigenvalues"]))
    colours = [theme.ACCENT if int(name) in on_map else theme.FAINT for name in percent.index]
    figure = bars(
        percent,
        display,
        title="Share of variation (%)",
        colours=colours,
        under="Dimension",
        key=theme.legend({"on the map": theme.ACCENT}),
    )
    totals = table["percent"].cumsum().to_numpy()
    if sparse:
        finding = f"The sparse dimensions together keep {totals[-1]:.0f}% of the variation."
    else:
        needed = counted(int((totals.round() < 80).sum()) + 1, "dimension")  # as the map rounds
        finding = (
            f"The first dimension carries {totals[0]:.0f}% of the variation; 80% takes {needed}."
        )
    if tests and "dimension_tests" in tests.tables and not sparse:
        real, p = int(tests.summary["dimensions_above_noise"]), tests.tables["dimension_tests"]
        table, trace = table.join(p), figure["data"][0]
        trace["text"] = [word + "*" * (at < real) for at, word in enumerate(trace.get("text", ()))]
        figure["layout"]["annotations"][0]["text"] += " · * stands above noise"
        many = f"at least {real}" if real == len(p) < len(table) else real
        claim = f"{finding} In all, {many} stand{'s' * (real < 2)} above noise."
        none = f"{finding} No dimension stands above noise."
        return Chart(figure, tested(claim, dimension_test(tests, 1), none), table)
    return Chart(figure, Finding(finding), table)


def product_contributions(result: Result, display: Display) -> Chart:
    """How much each product builds each dimension, and how well the map shows it."""
    shares, cosines = result.tables["contributions"], result.tables["squared_cosines"]
    axes = display.shown_axes(shares.shape[1])
    quality = axes.of(cosines).sum(axis=1)
    drawn = 100 * shares.assign(**{"Shown on map": quality})
    drawn, key = (drawn, "") if len(drawn) <= MOST_ROWS else leading_rows(drawn, MOST_ROWS)
    figure = heatmap(drawn, display, title="%", limits=(0, 100), number_format=".0f", key=key)
    finding = Finding(
        f"{shares[f'Dim {axes[0]}'].idxmax()} shapes dimension {axes[0]} most; the map does least "
        f"justice to {quality.idxmin()}, showing {quality.min():.0%} of what sets it apart."
    )
    table = pd.concat([shares.add_prefix("contribution "), cosines.add_prefix("cos² ")], axis=1)
    return Chart(figure, finding, table)


def column_shares(name: str, verb: str, result: Result, display: Display) -> Chart:
    """A table of shares by dimension, such as the columns' contributions, largest first."""
    table = result.tables[name]
    drawn, key = leading_rows(100 * table, (display.height - 46) // 16, fading=True)
    figure = heatmap(drawn, display, title="%", limits=(0, None), number_format=".0f", key=key)
    first = table["Dim 1"][table["Dim 1"] > 0].nlargest(3)
    named = listing(f"{label} ({share:.0%})" for label, share in first.items())
    return Chart(figure, Finding(f"Dimension 1 {verb} {named}."), table)


VIEWS = {
    "eigenvalues": View(
        "Variation by dimension",
        "Each bar is one dimension's share of all the variation between products. Dimensions "
        "after the bars level off are mostly noise. Where there is a test, a star marks those on "
        "which the assessors agree more than by chance.",
        lambda study, display: eigenvalues(study.result(), study.tests(), display),
        Basis.SLIDER | Basis.TESTS,
        ("axes",),
    ),
    "product_contributions": View(
        "Products behind each dimension",
        "Each dimension's column adds up to 100%. The last column says how much of a product's "
        "distance from the average the map shows (its squared cosine): where that is low, do not "
        "trust its position.",
        lambda study, display: product_contributions(study.result(), display),
        uses=("axes",),
    ),
    "column_contributions": View(
        "What builds each dimension",
        "Each dimension's column adds up to 100% over all the table's columns or categories.",
        lambda study, display: column_shares(
            "column_contributions", "owes most to", study.result(), display
        ),
    ),
    "correlation_ratios": View(
        "Items and the dimensions",
        "The share of a dimension's variation that lies between an item's levels (its correlation "
        "ratio). At 100%, the answer to that item fixes the position.",
        lambda study, display: column_shares(
            "correlation_ratios", "is best predicted by", study.result(), display
        ),
    ),
}
VIEWS |= {name: reading_the_map(view) for name, view in VIEWS.items() if name != "eigenvalues"}
