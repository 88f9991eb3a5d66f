"""What sparsity keeps: against the classical loadings, and under resampling."""

import pandas as pd

from analysis.core.decomposition import matching
from analysis.methods.frame.method import Result
from analysis.notes import Finding, Topic, about
from analysis.plotting import theme
from analysis.plotting.categories import label_axis
from analysis.plotting.heatmaps import heatmap, leading_rows
from analysis.plotting.text import escaped
from analysis.plotting.theme import Json
from analysis.views.frame import Basis, Chart, Display, View, unavailable

RELIABLE = 0.8
ROW = 17  # pixels for a pair of bars
DRAG = "Raise the sparsity to see what it keeps."


def loadings(classical: Result, result: Result, display: Display) -> Chart:
    """A pair of bars for each unit, one panel for each dimension of the map."""
    after = result.tables["selection"]
    before = _lined_up(classical, "selection", result, signed=True)
    axes = display.shown_axes(before.shape[1])
    shown = [f"Dim {axis}" for axis in axes]
    sides = before[shown].add_prefix("classical "), after[shown].add_prefix("sparse ")
    table = pd.concat(sides, axis=1)
    drawn, key = leading_rows(table.abs(), (display.height - 70) // ROW)
    drawn = table.loc[drawn.index]
    y, left = label_axis(drawn.index.tolist(), display.height - 70, across=False)
    reach, traces = 1.05 * float(drawn.abs().to_numpy().max()), []
    signed = bool((table.to_numpy() < 0).any())
    layout: Json = {"yaxis": y | {"showline": False}, "barmode": "group", "bargap": 0.2}
    for panel, dimension in enumerate(shown):
        suffix = str(panel + 1) * bool(panel)
        domain = [panel / len(shown) + 0.02, (panel + 1) / len(shown) - 0.02]
        title = f"{'Loading' if signed else 'Size of loadings'}, dimension {axes[panel]}"
        span = [-reach * signed, reach]
        layout[f"xaxis{suffix}"] = theme.axis(
            title, domain=domain, range=span, zeroline=True, nticks=5, anchor="y"
        )
        for name, colour in (("classical", theme.FAINT), ("sparse", theme.ACCENT)):
            traces.append(_bars(drawn[f"{name} {dimension}"], colour) | {"xaxis": f"x{suffix}"})
    legend = theme.legend({"classical": theme.FAINT, "sparse": theme.ACCENT})
    notes = [theme.caption(f"{legend}{key and ' · '}{key.lower()}")]
    figure = theme.figure(traces, (left, 8, 24, 42), annotations=notes, **layout)
    return Chart(figure, _gain_and_loss(table, shown[0], result), table, dimensions=after.shape[1])


def stability(resampled: Result, result: Result, display: Display) -> Chart:
    """How often each unit is kept, with the dimensions in the order that the map has them."""
    note = about(Topic.STABILITY, resampled.full_notes)
    if not note or not note.evidence:
        return unavailable(note or DRAG, needless=not note)
    kept = result.tables["selection"] != 0
    names = [name for name in ("stability", "row_stability") if name in resampled.tables]
    units, *rows = (_lined_up(resampled, name, result, signed=False) for name in names)
    table = pd.concat([units, *(part.rename(index="{} (row)".format) for part in rows)])
    drawn, key = leading_rows(100 * table, (display.height - 46) // ROW)
    figure = heatmap(
        drawn, display, title="% of refits", limits=(0, 100), number_format=".0f", key=key
    )
    steady = ((units >= RELIABLE) & kept).to_numpy().sum()
    finding = Finding(
        f"Held at least {RELIABLE:.0%} of the time: {steady:,} of the {kept.to_numpy().sum():,} "
        f"places that {kept.index.name}s have on the map ({note.evidence.test}). Chance alone "
        f"gives {kept.to_numpy().mean():.0%}.",
        evidence=note.evidence,
    )
    return Chart(figure, finding, table)


def _lined_up(other: Result, name: str, result: Result, *, signed: bool) -> pd.DataFrame:
    """Another result's table, each dimension under the name of the one here that it resembles."""
    ours, theirs = (r.tables["column_vectors"] for r in (result, other))
    likeness = ours.to_numpy().T @ theirs.to_numpy()
    order, signs = (part[: ours.shape[1]] for part in matching(likeness))
    columns = ours.columns[: len(order)]
    table = other.tables[name].iloc[:, order.astype(int)].set_axis(columns, axis=1)
    # Sizes of groups have no sign to turn.
    return table * signs if signed and len(table) == len(theirs) else table


def _bars(lengths: pd.Series, colour: str) -> Json:
    hover = [
        f"{escaped(name)}, {lengths.name}: <b>{value:.2f}</b>" for name, value in lengths.items()
    ]
    places = {"x": theme.values(lengths), "y": list(range(len(lengths))), "orientation": "h"}
    return {
        "type": "bar",
        "marker": {"color": colour},
        "hovertext": hover,
        "hoverinfo": "text",
        "name": str(lengths.name),
        "customdata": list(map(escaped, lengths.index)),
    } | places


def _gain_and_loss(table: pd.DataFrame, dimension: str, result: Result) -> Finding:
    before, after = table[f"classical {dimension}"].abs(), table[f"sparse {dimension}"]
    dropped = before[(after == 0) & (before > 0)]
    if dropped.empty:
        return Finding(f"No {table.index.name} is dropped from dimension {dimension[4:]}.", DRAG)
    return Finding(
        f"Dimension {dimension[4:]} keeps {(after != 0).sum():,} of {len(after):,} "
        f"{table.index.name}s, and {result.summary['fit']:.0%} of the fit remains; of those "
        f"dropped, {dropped.idxmax()} weighed most."
    )


VIEWS = {
    "loadings": View(
        "Classical and sparse loadings",
        "Dark is how much each one weighs in the sparse dimension, and pale in the classical one "
        "that is closest to it. A pale bar with no dark one beside it was dropped.",
        lambda study, display: loadings(study.classical(), study.result(), display),
        Basis.SLIDER,
        ("axes",),
    ),
    "stability": View(
        "Is the selection stable?",
        "The analysis is repeated on resampled data at the same sparsity. Trust what is kept "
        "nearly every time. Leaving out one product changes little, so that check is lenient.",
        lambda study, display: stability(study.validated(resampled=True), study.result(), display),
        Basis.SLIDER,
    ),
}
