"""What a method must be told before it shows any result, since a guess would change them all."""

from dash import html
from dash.development.base_component import Component

from analysis.methods.frame.options import Option
from analysis.methods.registry import METHODS
from analysis.study.model import Study
from components.kit import widgets
from components.kit.state import sets

FIELDS = [f"options.{name}" for name, own in METHODS.items() if any(o.about for o in own.options)]


def questions(study: Study) -> Component | None:
    """None once they are all answered."""
    if not study.unanswered:
        return None
    chosen = study.options(study.method)
    asked = [option for option in study.method.options if option.question(study.panel)]
    return html.Section(
        [_question(study, own, chosen.get(own.name)) for own in asked],
        "asking",
        className="card wide text",
    )


def _question(study: Study, option: Option, chosen: object) -> Component:
    answers = [
        html.Button(
            [html.Strong(label), html.Span(option.about[value])],
            className="example",
            **sets({f"options.{study.method.name}.{option.name}": value}),
            **widgets.aria(pressed=str(value == chosen).lower()),
        )
        for value, label in option.choices.items()
    ]
    return html.Fieldset([html.Legend(option.question(study.panel)), html.Div(answers)])
