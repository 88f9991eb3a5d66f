"""The Data tab, and the notes on whatever was guessed, dropped or filled in."""

import pandas as pd
from dash import Dash, html
from dash.development.base_component import Component

from analysis.errors import listing
from analysis.kinds import KIND_NAMES, SINGLE_TABLE, WITH_ATTRIBUTES
from analysis.methods.method import Result
from components import live, widgets
from components.server.studies import OpenStudy, Studies
from components.state import ANALYSIS, PageState

NAME = "Data"
AS_READ = "scores_as_read"
TITLES = {
    "scores": "Product coordinates (scores)",
    "partial_scores": "Each assessor's coordinates (partial scores)",
    "row_vectors": "Unit vectors of the rows",
    "column_vectors": "Unit vectors of the columns",
    "cuts": "Homogeneity by number of clusters",
}
URGENT = ("Warning", "Far outside", "Estimated")  # notes that open so come first
MOST_LISTED = 200


def data_tab(study: OpenStudy) -> list[Component]:
    panel = study.panel
    facts = {
        "Kind of data": KIND_NAMES[panel.kind],
        "Products": listing(panel.products, MOST_LISTED),
    }
    if panel.kind not in SINGLE_TABLE:
        facts["Assessors"] = listing(panel.assessors, MOST_LISTED)
    if panel.kind in WITH_ATTRIBUTES:
        facts["Attributes"] = listing(panel.attributes, MOST_LISTED)
    if panel.ignored:
        facts["Not analysed"] = listing(panel.ignored, MOST_LISTED)
    extras = {"Product facts": panel.extras.products, "Assessor facts": panel.extras.assessors}
    facts |= {term: listing(t.columns, MOST_LISTED) for term, t in extras.items() if t is not None}
    terms = [part for term, text in facts.items() for part in (html.Dt(term), html.Dd(text))]
    download = widgets.button("Download CSV", {"data-save": "csv"}, "small downloads")
    heading = html.H2(["Every table ", live.menu("table", "menu", "Table")])
    table = html.Div([live.table_holder(), live.status()], className="plot")
    return [
        html.Article([html.H2("What was read"), html.Dl(terms)], className="card wide text"),
        html.Article(
            [html.Div([heading, download], className="row"), table],
            className="card wide text tables live",
            **live.follows("scores-as-read", (*ANALYSIS, "sparsity", "table")),
        ),
    ]


def notes() -> Component:
    """The first note in a line, which opens on all of them."""
    summary = html.Summary([html.Strong(**live.slot("count")), html.Span(**live.slot("first"))])
    parts = [summary, html.Ul(**live.slot("all"))]
    details = html.Details(parts, className="notes", hidden=True, **live.slot("notes"))
    return html.Div(
        details, className="live", **live.follows("notes", (*ANALYSIS, "sparsity", "tab"))
    )


def register(app: Dash, studies: Studies) -> None:
    live.route(app, studies, "notes", _notes, meanwhile={"notes": {"hidden": True}})
    live.route(app, studies, "scores-as-read", _content, numbers=_table)


def _notes(study: OpenStudy, state: PageState) -> live.Slots:
    results = [study.result(), *([study.segments(tested=False)] if study.has_segments else [])]
    results += [study.liking()] if _on_liking(study, state) else []
    texts = [note for result in results for note in result.notes]
    if isinstance(tests := study.source("tests"), Result):
        texts += [note for note in tests.notes if note.startswith("Warning")]
    texts = list(dict.fromkeys(texts))
    texts.sort(key=lambda text: [not text.startswith(opening) for opening in URGENT])
    return {
        "notes": {"hidden": not texts},
        "count": {"text": f"{len(texts)} notes" if texts[1:] else "Note"},
        "first": {"text": "".join(texts[:1])},
        "all": {"lines": [("", text) for text in texts]},
    }


def _on_liking(study: OpenStudy, state: PageState) -> bool:
    return "liking" in study.sources and str(state.get("tab")).startswith("Liking")


def _content(study: OpenStudy, state: PageState) -> live.Slots:
    names = [AS_READ, *_tables(study)]
    labels = {
        name: TITLES.get(name, name.replace("_", " ").capitalize().replace("Rv", "RV"))
        for name in names
    }
    menu = live.menu_slot(labels, state.get("table"))
    return {"menu": menu, **live.table_slots(_table(study, state))}


def _tables(study: OpenStudy) -> dict[str, pd.DataFrame]:
    extras = study.panel.extras
    kept = {"product_facts": extras.products, "assessor_facts": extras.assessors}
    kept |= {"liking": extras.liking, "other_columns": extras.servings}
    tables = {name: table for name, table in kept.items() if table is not None}
    tables |= study.result().tables
    for name in ("tests", "segments", "performance", "liking"):
        if name in study.sources and isinstance(other := study.source(name), Result):
            tables |= {own: table for own, table in other.tables.items() if own not in tables}
    return tables


def _table(study: OpenStudy, state: PageState) -> pd.DataFrame:
    chosen = _tables(study).get(state.get("table") or AS_READ)
    return study.panel.long_table() if chosen is None else chosen
