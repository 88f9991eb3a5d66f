"""The method selector, and option controls generated from the registry."""

from collections.abc import Sequence

from dash import ALL, ClientsideFunction, Dash, Input, dcc, html
from dash.development.base_component import Component

from analysis.methods.clustatis import CLUSTATIS
from analysis.methods.method import Method
from analysis.methods.options import AUTO, Option, Value
from analysis.methods.registry import methods_for
from analysis.methods.run import resolve
from components import ids, widgets
from components.server.studies import Study
from components.state import toggles

PROMINENT = ("clusters", "noise", "rho", "subspaces")
ELSEWHERE = ("sparsity", "row_sparsity", "resamples")  # the sliders, and the stability view
AUTOMATIC = {"dimensions": "Best for the sparsity"}
ROUND_COUNTS = (0, 10, 30, 100, 300, 1000, 3000, 10000)


def register(app: Dash) -> None:
    typed = Input(ids.part("text", ALL), "value")
    app.clientside_callback(ClientsideFunction("panelmap", "type"), typed)


def method_selector(study: Study) -> list[Component]:
    """The methods that fit the data, grouped by the question that they answer."""
    groups: dict[str, dict[str, str]] = {}
    for method in methods_for(study.panel):
        groups.setdefault(method.question, {})[method.name] = method.title
    options = [
        html.Optgroup(widgets.choices(titles, study.method.name), label=question)
        for question, titles in groups.items()
    ]
    control = widgets.labelled("Method", widgets.select("method", options, "Method"))
    return [control, html.P(study.method.description, className="hint")]


def option_controls(study: Study) -> tuple[list[Component], list[Component]]:
    """The controls that are always in sight, and those under More options."""
    method = study.method
    offered = [(method, option) for option in method.options if option.name not in ELSEWHERE]
    if method is not CLUSTATIS and study.has_segments:
        # Options that prepare the tables follow the chosen method.
        offered += [(CLUSTATIS, option) for option in CLUSTATIS.options if option.kinds is None]
    prominent: list[Component] = []
    more: list[Component] = []
    for owner, option in offered:
        settings = resolve(owner, study.panel.kind, study.options(owner))[0]
        if option.applies_to(study.panel.kind) and (not option.needs or settings[option.needs]):
            control = _control(owner, option, settings[option.name], study)
            (prominent if option.name in PROMINENT else more).append(control)
    return prominent, more


def _control(method: Method, option: Option, value: Value | None, study: Study) -> Component:
    field = f"options.{method.name}.{option.name}"
    if option.type == "switch":
        return widgets.switch(field, option.label, bool(value), option.help)
    if option.type == "text":
        box = dcc.Input(
            str(value), id=ids.part("text", field), debounce=True, placeholder="A, B; C, D"
        )
        return widgets.labelled(option.label, box, option.help)
    if isinstance(value, tuple):
        panel = study.panel
        columns = panel.assessors if panel.kind == "sorting" else panel.attributes
        if method.name in ("ca", "mca") and panel.extras.products is not None:
            columns += tuple(map(str, panel.extras.products.select_dtypes(exclude="number")))
        chips = [widgets.button(name, toggles(field, name), "chip") for name in value]
        picker = widgets.picker(
            field, panel.products if option.type == "products" else columns, "Add…"
        )
        return html.Div(
            [html.Span(option.label), picker, html.Div(chips)], className="field", title=option.help
        )
    labels: dict[Value | None, str] = (
        {None: "Up to 5; 2 when sparse"} if option.default is None else {}
    )
    labels |= {AUTO: AUTOMATIC.get(option.name, "Automatic")} if option.auto else {}
    labels |= {key: label for key, label in option.choices.items()}  # noqa: C416
    labels |= {number: f"{number:g}" for number in _numbers(option, study)}
    menu = widgets.select(field, widgets.choices(labels, value), option.label)
    return widgets.labelled(option.label, menu, option.help)


def _numbers(option: Option, study: Study) -> Sequence[float]:
    if option.type == "fraction":
        return [step / 20 for step in range(21)]
    if option.type != "count":
        return []
    panel = study.panel
    most = {
        "dimensions": len(panel.products) - 1,
        "clusters": len(panel.assessors),
        "subspaces": len(panel.assessors),
        "bins": 10,
        "seed": 9,
    }
    if option.name in most:
        return range(option.least, min(option.most, most[option.name], 20) + 1)
    return [count for count in ROUND_COUNTS if option.least <= count <= option.most]
