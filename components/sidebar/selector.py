"""The method selector, and option controls generated from the registry."""

from collections.abc import Sequence
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, dcc, html
from dash.development.base_component import Component

from analysis.methods.frame.method import Method
from analysis.methods.frame.options import AUTO, Option, Value
from analysis.methods.registry import METHODS, everyday, methods_for
from analysis.methods.run import resolve
from analysis.panel.blocks import JOINED, blocks
from analysis.study.model import DRAWS, Study
from analysis.views.frame import Basis
from components.kit import ids, widgets
from components.kit.state import clears, toggles

ELSEWHERE = (
    "sparsity",
    "keep",
    "row_sparsity",
    "resamples",
    "refits",
)  # the sliders, and fixed draws
OF_THE_TREE = ("clusters", "noise", "rho", "consolidate", "starts")
AUTOMATIC = {"dimensions": "Best for the sparsity"}
ROUND_NUMBERS = (0.5, 1, 1.5, 2, 3, 4, 6, 10)
ROUND_COUNTS = (0, 10, 30, 100, 300, 1000, 3000, 10000)


def register(app: Dash) -> None:
    typed = Input(ids.part("text", ALL), "value")
    app.clientside_callback(ClientsideFunction("panelmap", "type"), typed)


def method_selector(study: Study) -> list[Component]:
    """The few methods that suit the data, with the specialist ones a step further."""
    fitting = [own for own in methods_for(study.panel) if own.listed or own is study.method]
    usual = everyday(study.panel)
    few = [own for own in fitting if own in usual or own is study.method]
    parts = [
        *_questions(study, plain=True),
        widgets.labelled("Method", widgets.select("method", _grouped(few, study), "Method")),
        html.P(study.method.description, className="hint"),
    ]
    if others := [own for own in fitting if own not in few]:
        first = widgets.choices({study.method.name: "Choose…"}, study.method.name)
        menu = widgets.select("method", [*first, *_grouped(others, study)], "Specialist analyses")
        parts.append(
            html.Details(
                [html.Summary("Specialist analyses"), menu], "specialist", key=study.method.name
            )
        )
    return parts


def _grouped(methods: Sequence[Method], study: Study) -> list[Component]:
    """By the question that they answer."""
    groups: dict[str, dict[str, str]] = {}
    for method in methods:
        groups.setdefault(method.question, {})[method.name] = method.title
    return [
        html.Optgroup(widgets.choices(titles, study.method.name), label=question)
        for question, titles in groups.items()
    ]


def _questions(study: Study, *, plain: bool) -> list[Component]:
    """In `plain` sight if the study asked several kinds of question. Joining them is an option."""
    found = blocks(study.whole)
    if len(found) < 2 or plain != (len(found.keys() - JOINED) > 1):
        return []
    alike = {key: own for key, own in found.items() if own.kind == study.panel.kind}
    current = next(
        (k for k, own in alike.items() if study.panel.attributes[0] in own.questions), ""
    )
    current = study.settings.questions if study.settings.questions in JOINED else current
    titles = {key or None: block.title for key, block in found.items()}
    stale = clears(
        *(f"options.{name}" for name, method in METHODS.items() if method.listed),
        "method",
        "sparsity",
        "rows",
        "axes",
        "attribute",
        "assessor",
        "enlarged",
        "tab",
    )
    menu = widgets.select(
        "questions", widgets.choices(titles, current or None), "Questions", **stale
    )
    return [widgets.labelled("Questions", menu)]


def option_controls(study: Study) -> tuple[list[Component], list[Component]]:
    """The controls that are always in sight, and those under More options."""
    method = study.method
    offered = [(method, option) for option in method.options if option.name not in ELSEWHERE]
    offered *= method.listed  # the others have theirs on their cards, and among the study's choices
    if method is not (tree := study.clusterer) and Basis.SEGMENTS in study.basis:
        # Options that prepare the tables follow the chosen method.
        offered += [(tree, option) for option in tree.options if option.name in OF_THE_TREE]
    prominent: list[Component] = []
    sections: dict[str, list[Component]] = {}
    for owner, option in offered:
        settings = resolve(owner, study.panel.kind, study.options(owner))[0]
        settings |= {"resamples": DRAWS} if owner.tested else {}
        possible = not option.needs or settings[option.needs]
        wanted = option.applies_to(study.panel.kind) and possible
        if wanted and (not option.offers or option.offers(study.panel)):
            control = _control(owner, option, settings[option.name], study)
            shown = prominent if option.prominent else sections.setdefault(option.section, [])
            shown.append(control)
    more = [*_questions(study, plain=False), *sections.pop("", [])]
    return prominent, more + [part for s, own in sections.items() for part in (html.H3(s), *own)]


def _control(method: Method, option: Option, value: Value | None, study: Study) -> Component:
    field = f"options.{method.name}.{option.name}"
    names = option.offers(study.panel) if option.offers else ()
    if option.type == "switch":
        return widgets.switch(field, option.label, bool(value), option.help)
    if option.type == "text":
        element = ids.part("text", field)
        box = dcc.Input(str(value), id=element, debounce=True, placeholder="A, B; C, D")
        return widgets.labelled(option.label, box, option.help)
    if isinstance(value, tuple):
        chips = [widgets.button(name, toggles(field, name), "chip") for name in value]
        parts = [html.Span(option.label), widgets.picker(field, names, "Add…"), html.Div(chips)]
        return html.Div(parts, className="field", title=option.help)
    labels: dict[Any, str] = dict(option.steps)
    if option.type == "name":
        labels |= {"": "Automatic" if option.prominent else "Nothing", **{n: n for n in names}}
    unset = "Choose…" if option.question(study.panel) else "As in the file" * bool(option.about)
    labels |= {AUTO: unset or AUTOMATIC.get(option.name, "Automatic")} if option.auto else {}
    labels |= {key: label for key, label in option.choices.items()}  # noqa: C416
    numbers = [value] if option.steps.keys() - {None} else _numbers(option, study)
    labels |= {n: f"{n:g}" for n in numbers if n not in labels}
    menu = widgets.select(field, widgets.choices(labels, value), option.label)
    control = widgets.labelled(option.label, menu, option.help)
    if option.name == "criterion":  # its values are bare numbers
        return html.Div([control, html.P(option.help, className="hint")])
    return control


def _numbers(option: Option, study: Study) -> Sequence[float]:
    if option.type == "fraction":
        return [step / 20 for step in range(21)]
    if option.type == "number":
        return [number for number in ROUND_NUMBERS if option.least <= number <= option.most]
    if option.type != "count":
        return []
    panel = study.panel
    most = {
        "dimensions": len(panel.products) - 1,
        "clusters": len(panel.assessors),
        "subspaces": len(panel.assessors),
        "bins": 10,
        "seed": 9,
        "criterion": 3,
        "slices": len(panel.products),
    }
    if option.name in most:
        return range(int(option.least), int(min(option.most, most[option.name], 20)) + 1)
    return [count for count in ROUND_COUNTS if option.least <= count <= option.most]
