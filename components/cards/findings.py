"""The findings that open the overview, and those that head a product's own page."""

from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from analysis.notes import counted
from analysis.report.headlines import headlines, riders
from analysis.report.portrait import portrait
from analysis.report.statement import Statement
from analysis.report.teller import Teller
from analysis.study.model import Study
from analysis.views.frame import chosen_product
from analysis.views.tabs import EACH_PRODUCT
from components.kit import live, widgets
from components.kit.state import COMPUTED
from components.server.page_state import PageState
from components.server.studies import Studies

FOLLOWED = (*COMPUTED, "sparsity", "axes", "style", "report.findings")
MOST_BUTTONS = 24  # products; more get a menu


def overview() -> Component:
    """Asked for at once, but during a drag only when the slider rests."""
    waiting = html.P("Reading the results…", className="hint waiting")
    return html.Section(
        [html.Ul(**live.slot("findings")), waiting],
        "findings",
        className="live",
        **widgets.aria(label="Findings"),
        **live.follows("findings", FOLLOWED, lazy=True, eager=True),
    )


def product_heading() -> Component:
    parts = [
        html.Nav(**widgets.aria(label="Products"), **live.slot("products")),
        live.menu("product", "menu", "Product"),
        html.H2(**live.slot("title")),
        html.Ul(**live.slot("findings")),
    ]
    follows = live.follows("portrait", (*FOLLOWED, "product"), lazy=True, eager=True)
    return html.Section(parts, "portrait", className="live", **follows)


def register(app: Dash, studies: Studies) -> None:
    meanwhile: live.Slots = {"findings": {"findings": []}}
    # They show no progress, and a browser that is busy drawing is slow to ask again.
    live.route(app, studies, "findings", _findings, meanwhile=meanwhile, wait=1.2)
    live.route(app, studies, "portrait", _portrait, meanwhile=meanwhile)


def _findings(study: Study, _state: PageState) -> live.Slots:
    teller, rows = Teller.of(study), []
    for headline in headlines(teller):
        for lead, own in [headline, *(("", own) for own in riders(teller, headline))]:
            rows.append(live.finding_row(lead, own) | _evidence(study, own))
    return {"findings": {"findings": rows}}


def _evidence(study: Study, statement: Statement) -> dict[str, Any]:
    """Where its figure is; and for the analyst alone, whether anyone needs a look."""
    places = [place for place, views in study.tabs.items() if statement.view in views]
    elsewhere = [place for place in places if place not in ("Overview", EACH_PRODUCT)]
    found: dict[str, Any] = (
        {"tab": (elsewhere or places)[0], "view": statement.view} if places else {}
    )
    if statement.view == "performance":
        doubtful = int((study.performance().tables["assessor_summary"]["concern"] != "").sum())
        found["aside"] = f"{counted(doubtful, 'assessor')} to look at." * bool(doubtful)
    return found


def _portrait(study: Study, _state: PageState) -> live.Slots:
    products, names = study.active().products, study.names.products
    display, teller = study.settings.display(), Teller.of(study)
    shown = {names.get(name, name): name for name in products}
    selected = display.product if display.product in products else None
    product = selected or shown[chosen_product(shown, teller.display)]
    labels = {shown[name]: name for name in teller.display.in_order(shown)}
    title, lines, *_ = portrait(teller, product)
    few = len(labels) <= MOST_BUTTONS
    rows = [
        live.finding_row(lead, body)
        if isinstance(body, Statement)
        else {"label": lead, "text": body}
        for lead, body in lines
    ]
    return {
        "products": {
            "links": [(text, {"product": name}, name == product) for name, text in labels.items()]
            * few
        },
        "menu": live.menu_slot({} if few else labels, product),
        "title": {"text": title.printed.removesuffix(".")},
        "findings": {"findings": rows},
    }
