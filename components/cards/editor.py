"""The figure controls, beside an enlarged figure."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from analysis.study.edits import FONT_SIZES, SIZES, Edits, product_classes, product_marks
from analysis.study.model import Study
from analysis.study.names import product_names, question_names
from analysis.views.frame import Chart, Display
from analysis.views.registry import VIEWS
from components.kit import live, widgets
from components.kit.state import sets

MOST_PRODUCTS = 100


def editor(name: str) -> Component:
    own = [
        html.H3("This figure"),
        html.Div(**live.slot("title-box")),
        widgets.labelled("Size", live.menu(f"figures.{name}.size", "preset", "Size")),
        html.P("Drag a label to move it.", className="hint", **live.slot("drag")),
        widgets.button("Undo these edits", sets({f"figures.{name}": None}), "small"),
    ]
    everywhere = widgets.aria(label="Undo the edits to every figure")
    shared = [
        html.H3("Every figure"),
        widgets.labelled("Font size", live.menu("style.font", "font", "Font size")),
        widgets.flag("style.greyscale", "Greyscale"),
        html.Div(className="actions", **live.slot("flips")),
        live.field_menu("style.colour_by", "by", "Colour products by"),
        html.Div(className="products", **live.slot("products")),
        html.Details(
            [
                html.Summary("Rename attributes"),
                html.Div(className="products", **live.slot("attributes")),
            ],
            **live.slot("renaming"),
        ),
        widgets.button("Undo these edits", sets({"style": None}), "small", **everywhere),
    ]
    return html.Div([*own, *shared], "editor")


def slots(name: str, study: Study, chart: Chart, display: Display) -> live.Slots:
    panel, edits = study.panel, study.settings.edits
    facts = {None: "Product"} | {str(fact): str(fact) for fact in product_classes(panel)}
    sizes = {None: "Fit the page or slide"} | {key: size.label for key, size in SIZES.items()}
    marks = product_marks(panel, Edits(colour_by=edits.colour_by))[0]
    usual = replace(display, products=panel.products, own_marks=marks).marks(panel.products)[0]
    products = [
        [
            live.box(["style", "colours", own], f"Colour of {own}", colour, "color"),
            live.box(
                ["style", "names", own], f"Name of {own}", product_names(study.whole).get(own, own)
            ),
        ]
        for own, colour in zip(panel.products[:MOST_PRODUCTS], usual, strict=False)
    ]
    tidy = question_names(study.whole)
    asked = dict.fromkeys(panel.attributes if panel.rules.has_attributes else ())
    asked |= dict.fromkeys(
        q.name for q in study.whole.questions if q.low is not None or q.name in tidy
    )
    attributes = [
        [live.box(["style", "attributes", own], f"Name of {own}", tidy.get(own, own))]
        for own in asked
    ]
    title = live.box(["figures", name, "title"], "Title", VIEWS[name].title)
    axes = display.shown_axes(chart.dimensions) if chart.dimensions else []
    return {
        "title-box": {"boxes": [["Title", title]]},
        "preset": live.menu_slot(sizes, edits.of(name).size or None),
        "font": live.menu_slot(FONT_SIZES, edits.font),
        "drag": {"hidden": not any("labels" in t.get("meta", ()) for t in chart.figure["data"])},
        "flips": {"buttons": [(f"Flip dimension {n}", ["style.flipped", n]) for n in axes]},
        "by": live.menu_slot(facts, edits.colour_by),
        "by-field": {"hidden": len(facts) < 2},
        "products": {"boxes": products},
        "attributes": {"boxes": attributes[:MOST_PRODUCTS]},
        "renaming": {"hidden": not attributes},
    }
