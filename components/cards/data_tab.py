"""The Data tab, and the notes on whatever was guessed, dropped or filled in."""

from functools import reduce
from operator import or_

from dash import Dash, html
from dash.development.base_component import Component

from analysis.methods.frame.tables import LazyTables
from analysis.notes import Note, Weight, listing
from analysis.panel.questions import TYPES, alike
from analysis.report.wording import table_title
from analysis.study.model import Study
from analysis.views.frame import Basis
from analysis.views.registry import VIEWS
from components.kit import live, widgets
from components.kit.state import COMPUTED
from components.server.page_state import PageState
from components.server.studies import Studies

NAME = "Data"
AS_READ = "scores_as_read"
MOST_LISTED = 200


def data_tab(study: Study) -> list[Component]:
    panel = study.panel
    facts = {
        "Kind of data": panel.rules.title,
        "Products": listing(panel.products, MOST_LISTED),
    }
    if panel.rules.has_assessors and not panel.unnamed:
        facts["Assessors"] = listing(panel.assessors, MOST_LISTED)
    scaled = {question.name for question in panel.questions if question.scale}
    if panel.rules.has_attributes and not scaled.issuperset(panel.attributes):
        facts["Attributes"] = listing(panel.attributes, MOST_LISTED)
    for (asks, scale), names in alike(study.whole.questions).items():
        if not set(names) <= set(panel.attributes) or scale:
            facts[TYPES[asks] + f", {scale}" * bool(scale)] = listing(names, MOST_LISTED)
    if panel.ignored:
        facts["Other columns"] = listing(panel.ignored, MOST_LISTED)
    extras = {"Product facts": panel.extras.products, "Assessor facts": panel.extras.assessors}
    facts |= {term: listing(t.columns, MOST_LISTED) for term, t in extras.items() if t is not None}
    terms = [part for term, text in facts.items() for part in (html.Dt(term), html.Dd(text))]
    download = widgets.button("Download CSV", {"data-save": ".csv"}, "small downloads")
    heading = html.H2(["Every table ", live.menu("table", "menu", "Table")])
    table = html.Div([live.table_holder(), live.status()], className="plot")
    return [
        html.Article([html.H2("What was read"), html.Dl(terms)], className="card wide text"),
        html.Article(
            [widgets.row(heading, download), table],
            className="card wide text tables live",
            **live.follows("scores-as-read", (*COMPUTED, "sparsity", "table")),
        ),
    ]


def notes() -> Component:
    """The first note in a line, which opens on all of them."""
    summary = html.Summary([html.Strong(**live.slot("count")), html.Span(**live.slot("first"))])
    parts = [summary, html.Ul(**live.slot("all"))]
    details = html.Details(parts, className="notes", hidden=True, **live.slot("notes"))
    follows = live.follows("notes", (*COMPUTED, "sparsity", "tab"), lazy=True)
    return html.Div(details, className="live", **follows)


def register(app: Dash, studies: Studies) -> None:
    live.route(app, studies, "notes", _notes, meanwhile={"notes": {"hidden": True}})
    live.route(app, studies, "scores-as-read", _content)


def _relevant(study: Study, tab: str) -> list[Note]:
    """The Compare tab has no map, and so need not wait for one."""
    if study.unanswered:  # nothing is assumed yet
        return list(study.panel.full_notes)
    if tab.startswith("Compare") and tab in study.tabs:
        basis = reduce(or_, (VIEWS[name].basis for name in study.tabs[tab]))
        return [note for result in study.others(basis) for note in result.full_notes]
    results = [study.result()]
    results += [study.untested_segments()] if Basis.SEGMENTS in study.basis else []
    results += [study.liking()] if Basis.LIKING in study.basis and tab.startswith("Liking") else []
    found = [note for result in results for note in result.full_notes]
    tests = study.tests()
    return found + [n for n in (tests.full_notes if tests else ()) if n.weight is Weight.WARNING]


def _notes(study: Study, state: PageState) -> live.Slots:
    found = _relevant(study, str(state.get("tab")))
    texts = list(dict.fromkeys(map(str, sorted(found, key=lambda note: note.weight))))
    return {
        "notes": {"hidden": not texts},
        "count": {"text": f"{len(texts)} notes" if texts[1:] else "Note"},
        "first": {"text": "".join(texts[:1])},
        "all": {"lines": [("", text) for text in texts]},
    }


def _content(study: Study, state: PageState) -> live.Slots:
    tables = LazyTables({**study.data(), **study.tables().stored})
    menu = live.menu_slot({name: table_title(name) for name in tables}, state.get("table"))
    return {"menu": menu, **live.table_slots(tables.get(state.get("table") or "", tables[AS_READ]))}
