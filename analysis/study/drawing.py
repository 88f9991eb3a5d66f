"""A study's views with the analyst's edits. The page and every export draw through here."""

from dataclasses import replace
from itertools import cycle
from typing import Any

from analysis.core.statistics.testing import under
from analysis.methods.steps.subgroups import described
from analysis.notes import counted, listing
from analysis.plotting import finish, theme
from analysis.plotting.text import escaped, joined, shortened
from analysis.plotting.theme import Json
from analysis.study.edits import SIZES, Names, product_marks
from analysis.study.error_rate import upheld
from analysis.study.model import Study
from analysis.views.compare.scorecard import BENCHMARK
from analysis.views.frame import Chart, Display, Menu
from analysis.views.registry import VIEWS


def chart(study: Study, name: str, display: Display) -> Chart:
    """The view at the display's size."""
    view, edits, names = VIEWS[name], study.settings.edits, study.names.products
    marks, legend = product_marks(study.panel, edits)
    asked, without = study.names.questions, "" if display.client else scope(study)
    notes = [escaped(shortened(without, display.width // 6))] if without else []
    if legend and view.colours_products:
        classes = {shortened(level, 16): colour for level, colour in legend.items()}
        shapes = dict(zip(classes, cycle(theme.SHAPES), strict=False))
        notes.insert(0, f"{escaped(shortened(edits.colour_by))}  {theme.legend(classes, shapes)}")
    inner = replace(
        display,
        height=display.height - finish.LINE * len(notes),
        product=names.get(display.product or "", display.product),
        attribute=asked.get(display.attribute or "", display.attribute),
        comment=asked.get(display.comment or "", display.comment),
        views={key: names.get(own, own) for key, own in display.views.items()},
        benchmark=names.get(benchmark := study.benchmark, benchmark),
        products=tuple(names.get(product, product) for product in study.panel.products),
        own_marks={names.get(product, product): mark for product, mark in marks.items()},
    )
    with under(study.testing):
        drawn = view.draw(study.edited(), inner)
        finding, *details = upheld(study, [drawn.finding, *drawn.details], view.basis)
    drawn = replace(drawn, finding=finding, details=tuple(details))
    figure = finish.fitted(finish.footnoted(drawn.figure, notes), display.width)
    figure = finish.sized(figure, display.width, display.height)
    drawn = _picking_as_read(replace(drawn, figure=figure), study.names)
    figure = drawn.figure
    if moved := edits.of(name).labels:
        figure = finish.with_moved_labels(figure, moved)
    figure = finish.greyed(figure) if edits.greyscale else figure
    height = drawn.height and drawn.height + finish.LINE * len(notes)
    return replace(drawn, figure=figure, height=height)


def framed(study: Study, name: str, display: Display) -> Chart:
    """At the figure's chosen size, or else the display's, and in the chosen size of type.

    Larger type is a smaller drawing, to be shown enlarged. One with many rows gets taller,
    unless the display is `fixed`.
    """
    edits = study.settings.edits
    preset = SIZES.get(edits.of(name).size, display)
    width, height = (max(round(side / edits.font), 150) for side in (preset.width, preset.height))
    drawn = chart(study, name, replace(display, width=width, height=height))
    if not drawn.height or drawn.height == height or display.fixed:
        return drawn
    taller = replace(display, width=width, height=drawn.height or height)
    return chart(study, name, taller)


def title(study: Study, name: str, *, client: bool = False) -> str:
    method = f" · {study.result().title}" if VIEWS[name].names_method and not client else ""
    return study.settings.edits.of(name).title or VIEWS[name].title + method


def scope(study: Study, *, client: bool = False) -> str:
    """The filter and the exclusions. A client is told how many people, and not who."""
    people, names = study.absent("assessor"), {**study.names.products, **study.names.questions}
    others = [names.get(n, n) for noun in ("product", "attribute") for n in study.absent(noun)]
    gone = [*([counted(len(people), "assessor")] if client and people else people), *others]
    only = f"Only {described(study.settings.only)}" * bool(study.settings.only)
    return joined(only, f"Without {listing(gone, 5)}" * bool(gone))


def _picking_as_read(drawn: Chart, names: Names) -> Chart:
    """Clicks, menus and dragged labels go by the names in the file."""
    products, asked = ({new: old for old, new in own.items()} for own in names)
    by_field = {"product": products, BENCHMARK: products, "attribute": asked, "comment": asked}

    def restored(trace: dict[str, Any]) -> Json:
        meta = trace.get("meta", {})
        own = "labels" if "labels" in meta else "choices"
        as_read = asked | products if own == "labels" else by_field.get(meta.get("field"))
        if not as_read:
            return trace
        return trace | {"meta": meta | {own: [as_read.get(name, name) for name in meta[own]]}}

    menus = dict(drawn.menus)
    by_field |= {field: products for field in menus if field.startswith("views.")}
    for field in menus.keys() & by_field.keys():
        menu, as_read = menus[field], by_field[field]
        labels = {as_read.get(name, name): label for name, label in menu.labels.items()}
        menus[field] = Menu(labels, as_read.get(str(menu.chosen), menu.chosen))
    figure = drawn.figure | {"data": list(map(restored, drawn.figure["data"]))}
    return replace(drawn, figure=figure, menus=menus)
