"""In a map of several blocks of measurements: what each block brings, and which agree."""

import numpy as np

from analysis.methods.frame.method import Result
from analysis.notes import Finding, listing
from analysis.plotting.heatmaps import heatmap
from analysis.views.claims import reading_the_map, untested
from analysis.views.frame import Chart, Display, View, unavailable


def block_shares(result: Result, display: Display) -> Chart:
    table = 100 * result.tables["assessor_contributions"].rename_axis("block")
    figure = heatmap(
        table,
        display,
        limits=(0, 100),
        number_format=lambda share: f"{share:.0f}%" if share else "",
        key="Each block's share of each dimension",
    )
    first = table.iloc[:, 0].sort_values(ascending=False, kind="stable")
    shares = listing((f"{name} ({share:.0f}%)" for name, share in first[first > 0].items()), 5)
    return Chart(figure, Finding(f"Dimension 1 is made by {shares}."), table)


def block_rv(result: Result, display: Display) -> Chart:
    if len(table := result.tables["rv"].rename_axis("block")) < 2:
        return unavailable("There is one block.", needless=True)
    pairs = np.where(np.eye(len(table), dtype=bool), -1, table.to_numpy())
    first, second = divmod(int(pairs.argmax()), len(table))
    said = f"{listing(table.index[[first, second]])} agree most (RV {pairs.max():.2f})."
    return Chart(heatmap(table, display, title="RV", symmetric=True), untested(said), table)


VIEWS = {
    "block_shares": reading_the_map(
        View(
            "What each block brings",
            "Every block has the same say, however many columns it has. A dimension that several "
            "blocks share shows in all those measurements. The slider keeps fewer blocks in each.",
            lambda study, display: block_shares(study.result(), display),
        )
    ),
    "block_rv": View(
        "Which blocks agree?",
        "The RV is 1 for two blocks that give the same picture of the products. With few products "
        "it is high even by chance.",
        lambda study, display: block_rv(study.result(), display),
    ),
}
