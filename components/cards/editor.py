"""The figure controls, beside an enlarged figure."""

from dash import html
from dash.development.base_component import Component

from analysis.plotting import theme
from analysis.study.edits import FONT_SIZES, SIZES, Edits, product_classes, product_marks
from analysis.study.model import Study
from analysis.views.frame import Chart, Display
from analysis.views.registry import VIEWS
from components.kit import live, widgets
from components.kit.state import flags, sets

MOST_PRODUCTS = 100


def editor(name: str) -> Component:
    own = [
        html.H3("This figure"),
        html.Div(**live.slot("title-box")),
        widgets.labelled("Size", live.menu(f"figures.{name}.size", "preset", "Size")),
        html.P("Drag a label to move it.", className="hint", **live.slot("drag")),
        widgets.button("Undo these edits", sets({f"figures.{name}": None}), "small"),
    ]
    shared = [
        html.H3("Every figure"),
        widgets.labelled("Font size", live.menu("style.font", "font", "Font size")),
        html.Button("Greyscale", className="switch", **flags("style.greyscale")),
        html.Div(className="actions", **live.slot("flips")),
        html.Div(
            widgets.labelled(
                "Colour products by", live.menu("style.colour_by", "by", "Colour products by")
            ),
            **live.slot("by-field"),
        ),
        html.Div(className="products", **live.slot("products")),
        widgets.button(
            "Undo these edits",
            sets({"style": None}),
            "small",
            **widgets.aria(label="Undo the edits to every figure"),
        ),
    ]
    return html.Div([*own, *shared], "editor")


def slots(name: str, study: Study, chart: Chart, display: Display) -> live.Slots:
    panel, edits = study.panel, study.settings.edits
    facts = {None: "Product"} | {str(fact): str(fact) for fact in product_classes(panel)}
    sizes = {None: "Fit the page or slide"} | {key: size.label for key, size in SIZES.items()}
    marks = product_marks(panel, Edits(colour_by=edits.colour_by))[0]
    usual = theme.product_marks(panel.products, panel.products)[0]
    products = [
        [
            live.box(
                ["style", "colours", own], f"Colour of {own}", marks.get(own, (colour,))[0], "color"
            ),
            live.box(["style", "names", own], f"Name of {own}", own),
        ]
        for own, colour in zip(panel.products[:MOST_PRODUCTS], usual, strict=False)
    ]
    axes = display.shown_axes(chart.dimensions) if chart.dimensions else []
    return {
        "title-box": {
            "boxes": [["Title", live.box(["figures", name, "title"], "Title", VIEWS[name].title)]]
        },
        "preset": live.menu_slot(sizes, edits.of(name).size or None),
        "font": live.menu_slot(FONT_SIZES, edits.font),
        "drag": {"hidden": not any("labels" in t.get("meta", ()) for t in chart.figure["data"])},
        "flips": {"buttons": [(f"Flip dimension {n}", ["style.flipped", n]) for n in axes]},
        "by": live.menu_slot(facts, edits.colour_by),
        "by-field": {"hidden": len(facts) < 2},
        "products": {"boxes": products},
    }
