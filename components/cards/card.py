"""One card a view: its figure, finding, help, numbers and downloads."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from analysis.errors import PanelError
from analysis.export.files import FIGURE_FORMATS
from analysis.plotting.finish import zoomed
from analysis.report.statement import stated
from analysis.study import drawing
from analysis.study.model import Study
from analysis.study.settings import ANALYSIS, DISPLAY, SELECTION
from analysis.views.claims import basis_of
from analysis.views.compare.divisions import BY
from analysis.views.frame import Basis, Chart, Display, View
from analysis.views.products.confidence import ELLIPSES
from analysis.views.products.joint_map import SCALINGS
from analysis.views.registry import VIEWS
from components.cards import editor
from components.kit import live, widgets
from components.kit.state import COMPUTED, clears, flags, sets
from components.server.page_state import PageState
from components.server.studies import Studies

SWITCHES = {
    "partials": "Each assessor's points",
    "unjoined": "Hide the rings round similar products",
}
PINNED = (*ANALYSIS[1:], *SELECTION, *DISPLAY, "figures")  # exclusions stay those of the study
LARGEST_ZOOM = 1.5
STALE = {BY: (BY.replace(".by", ".cuts"),)}  # by the menu that outdates them


def card(name: str, style: str) -> Component:
    view, enlarged = VIEWS[name], style == "enlarged"
    fields = [*COMPUTED, *view.uses, "style", "figures", "report.findings", f"numbers.{name}"]
    fields += ["enlarged"] * enlarged
    fields += ["sparsity"] if Basis.SLIDER in view.basis else []
    plot = html.Div(
        [html.Div(className="figure", **live.slot("figure")), live.table_holder(), live.status()],
        className="plot",
        **live.slot("plot"),
        **live.follows(name, fields, sized=True, late=name == "sparsity_path"),
    )
    downloads = [
        widgets.button(text, {"data-save": to}, "quiet") for to, text in FIGURE_FORMATS.items()
    ]
    downloads.append(widgets.button("Copy to the clipboard", {"data-copy": "png"}, "quiet"))
    size, hint = sets({"enlarged": None if enlarged else name}), "Enlarge, and edit the figure"
    footer = [
        html.Div(_tools(view), className="tools"),
        widgets.popover("How to read", [html.P(view.guide_to())]),
        widgets.button("Numbers", flags(f"numbers.{name}"), "quiet"),
        widgets.popover("Download", downloads, "downloads"),
        widgets.button("Close" if enlarged else "Edit", size, "quiet resize", title=hint),
    ]
    if name == "performance":
        footer.insert(1, widgets.feedback_sheets("quiet"))
    title = html.H2(view.title, **live.slot("title"))
    pinning = {"data-pin": json.dumps(PINNED)}
    pin = widgets.button("Pin", pinning, "quiet pin", title="Add to the report")
    said: list[Component | str] = [
        html.Span(**live.slot("finding")),
        " ",
        html.Small(**live.slot("test")),
    ]
    finding, actions = (
        html.P(said, className="finding"),
        html.P(className="actions", **live.slot("actions")),
    )
    named: dict[str, Any] = {"data-view": name}
    details = html.Ul(className="details", **live.slot("details"))
    parts = [title, pin, finding, details, actions, plot, html.Footer(footer)]
    parts += [editor.editor(name)] * enlarged
    return html.Article(
        parts,
        key=f"{name}-{style}",
        className=f"card live {style}",
        **named,
        **live.slot("card"),
    )


def register(app: Dash, studies: Studies) -> None:
    meanwhile: live.Slots = {"card": {"hidden": False}, "finding": {"text": ""}}
    meanwhile |= {"details": {"lines": []}, "test": {"text": ""}}
    for name, view in VIEWS.items():
        content = partial(_content, name)
        live.route(app, studies, name, content, meanwhile=meanwhile, patient=view.patient)


def _draw(name: str, study: Study, display: Display) -> Chart:
    """A figure with a size of its own, or larger type, is zoomed to fit its card."""
    if name not in study.views:  # the method has changed, and this card is about to go
        raise PanelError("")
    if (edits := study.settings.edits).font == 1 and not edits.of(name).size:
        chart = drawing.chart(study, name, display)
        del chart.figure["layout"]["width"], chart.figure["layout"]["height"]
        return chart
    chart = drawing.framed(study, name, display)
    width, height = (chart.figure["layout"][side] for side in ("width", "height"))
    zoom = min(display.width / width, LARGEST_ZOOM if chart.height else display.height / height)
    figure = zoomed(chart.figure, zoom)
    figure["layout"]["meta"] = {"zoom": zoom}
    return replace(chart, figure=figure, height=chart.height and figure["layout"]["height"])


def _content(name: str, study: Study, state: PageState) -> live.Slots:
    display = study.settings.display(state.get("size"))
    if (chart := _draw(name, study, display)).needless:
        return {"card": {"hidden": True}}
    as_numbers = state.get(f"numbers.{name}")
    buttons = [(label, [field, item]) for label, field, item in chart.actions]
    return {
        "card": {"hidden": False},
        "title": {"text": drawing.title(study, name)},
        "finding": {"text": _as_rewritten(name, study, chart) or str(chart.finding)},
        "test": {"text": basis_of(chart.finding)},
        "details": {"lines": [("", str(detail)) for detail in chart.details]},
        **_axis_menus(chart, display),
        "scaling": live.menu_slot(SCALINGS, display.scaling),
        "ellipses": live.menu_slot(ELLIPSES, display.ellipses),
        **{field: live.menu_slot(*menu) for field, menu in chart.menus.items()},
        "actions": {"buttons": buttons},
        **(editor.slots(name, study, chart, display) if state.get("enlarged") else {}),
        **(live.table_slots(chart.numbers) if as_numbers else {"numbers": {"hidden": True}}),
        "plot": {"height": chart.height},
        "figure": {"figure": chart.figure},
    }


def _as_rewritten(name: str, study: Study, chart: Chart) -> str:
    """The analyst's words, while the card shows the numbers that they were written for."""
    if name not in study.settings.rewritten:
        return ""
    said = stated(study.settings, name, "", name, chart.finding, chart.table)
    return "" if said.stale else said.own


def _tools(view: View) -> list[Component]:
    tools = []
    if "axes" in view.uses:
        tools += [
            live.menu("axes", "across", "Horizontal axis"),
            live.menu("axes", "up", "Vertical axis"),
        ]
    tools += [
        live.menu(field, field, label, **clears(*STALE.get(field, ())))
        for field, label in view.all_menus.items()
    ]
    if "scaling" in view.uses:
        tools.append(live.menu("scaling", "scaling", "Scaling"))
    shown: list[Component] = [
        widgets.flag(field, label) for field, label in SWITCHES.items() if field in view.uses
    ]
    if "ellipses" in view.uses:
        shown.append(widgets.labelled("Ellipses", live.menu("ellipses", "ellipses", "Ellipses")))
    return [*tools, widgets.popover("Show", shown, "show")] if shown else tools


def _axis_menus(chart: Chart, display: Display) -> live.Slots:
    """Choosing the dimension that is on the other axis swaps the two."""
    shown = across, up = tuple(display.shown_axes(max(chart.dimensions, 2)))
    numbers = range(1, chart.dimensions + 1)
    firsts = {(n, across if n == up else up): f"Dim {n}" for n in numbers}
    seconds = {(up if n == across else across, n): f"Dim {n}" for n in numbers}
    return {"across": live.menu_slot(firsts, shown), "up": live.menu_slot(seconds, shown)}
