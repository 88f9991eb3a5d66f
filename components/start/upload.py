"""The start page, and the way from a dropped file to an open study."""

import base64
from contextlib import suppress
from typing import Any

from dash import (
    ALL,
    MATCH,
    ClientsideFunction,
    Dash,
    Input,
    Output,
    State,
    ctx,
    dcc,
    html,
    no_update,
    set_props,
)
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.errors import PanelError
from analysis.reading import limits
from analysis.reading.files import load
from analysis.reading.formats.sheet import Source
from analysis.reading.interpret import Reading
from analysis.reading.typed import typed_counts
from analysis.study.saved import loaded
from components.kit import ids, widgets
from components.kit.state import FORGOTTEN, sets
from components.server.config import BUNDLED
from components.server.errors import PendingError
from components.server.exports import restored
from components.server.page_state import state_of
from components.server.studies import Studies

EXAMPLES = {
    "profile": ("Descriptive profile", "12 trained assessors score 8 yoghurts twice."),
    "sorting": ("Sorting task", "30 people sort 12 beers into groups."),
    "napping": ("Napping", "20 people lay out 9 coffees on a sheet."),
    "segments": ("Consumer segments", "120 consumers describe and rate 10 juices."),
    "cata": ("Check-all-that-apply", "80 consumers tick terms for 9 breads."),
    "shelf_life": ("Shelf life", "24 crisps, scored fresh and after 2 and 4 months."),
    "questionnaire": ("Questionnaire", "240 coffee drinkers answer 12 questions."),
    "triangle": ("Triangle test", "36 people try to tell three new colas from the old."),
    "tds": ("Tasting over time", "16 assessors follow what dominates in 4 chocolates."),
}
OPENS_WITH: dict[str, dict[str, Any]] = {
    "shelf_life": {"method": "multiway-sir"},
    "triangle": {"options": {"discrimination": {"aim": "difference"}}},
}
TEMPLATES = BUNDLED / "data" / "templates"
DISMISS: dict[str, Any] = {"data-dismiss": ""}
OPENED = "opened"
NOTICE, TIMER, PASTED, PASTE = "notice", "opening-timer", "pasted", "paste"
RIGHT, ANSWERS, COUNT = "typed-right", "typed-answers", "typed-counts"


def drop_zone() -> Component:
    """The one upload control. With a study open, the style sheet makes it a header button."""
    words = [
        html.Img(src="assets/upload.svg", alt=""),
        html.Strong("Drop your panel's spreadsheet here"),
        html.Span(
            "Excel, CSV or text, as your panel software saved it; one file or several; or a saved "
            "study",
            className="hint",
        ),
        html.Button("Choose a file", className="button primary"),
        html.Button("Open another file", className="button another"),
    ]
    limit: dict[str, Any] = {"data-most-bytes": limits.FILE_BYTES}
    control = dcc.Upload(words, ids.UPLOAD, className="drop", style={}, multiple=True)
    return html.Div(control, className="drop-zone", **limit)


def introduction() -> Component:
    sentence = (
        "See how your products differ, which assessors agree and which consumers form segments."
    )
    back = widgets.button("Back to the open study", sets({"start": None}), "back")
    return html.Div([html.H1(sentence), back], className="introduction")


def other_ways() -> Component:
    cards = [
        html.Button(
            [html.Img(src=f"assets/{name}.svg", alt=""), html.Strong(title), html.Span(about)],
            ids.part("example", name),
            className="example",
        )
        for name, (title, about) in EXAMPLES.items()
    ]
    blanks = [
        html.A(path.stem.replace("_", " "), href=f"templates/{path.name}", download=path.name)
        for path in sorted(TEMPLATES.glob("*.xlsx"))
    ]
    box = dcc.Textarea(id=PASTED, placeholder="Copy the cells, headers included, and paste here")
    return html.Div(
        [
            html.Label("Or paste from Excel", htmlFor=PASTED, className="heading"),
            html.Div([box, html.Button("Analyse", PASTE, className="button")], className="paste"),
            _counts(),
            html.H2("Or try a simulated study", className="heading"),
            html.Div(cards, className="examples"),
            html.P(["Blank templates:", *blanks], className="templates"),
            html.P("Your data stay on the computer that runs Panelmap.", className="hint"),
        ],
        className="other-ways",
    )


def _counts() -> Component:
    def box(element: str, after: str) -> Component:
        number = dcc.Input(id=element, inputMode="numeric", autoComplete="off")
        return html.Label([number, after])

    parts = [
        html.Span("Or type the result of a triangle or other difference test", className="heading"),
        box(RIGHT, "right answers, of"),
        box(ANSWERS, "in all"),
        html.Button("Test", COUNT, className="button"),
    ]
    return html.Div(parts, className="counts")


def notice() -> list[Component]:
    return [
        html.Div(id=NOTICE),
        dcc.Store(ids.OPENING),
        dcc.Store(OPENED),
        widgets.retry_timer(TIMER),
    ]


def problem(title: str, text: str, token: str | None = None) -> Component:
    """An error over the page, which leaves whatever is open as it was."""
    words = html.Div([html.Strong(title), html.P(text)])
    look = widgets.button("Show the sheet", DISMISS | sets({"draft": {"token": token}}))
    buttons = [*[look] * bool(token), widgets.button("Close", DISMISS)]
    return html.Div([words, *buttons], className="problem", role="alert")


def register(app: Dash, studies: Studies) -> None:
    app.clientside_callback(ClientsideFunction("panelmap", "opened"), Input(OPENED, "data"))

    @app.callback(
        Output(ids.OPENING, "data"),
        Input(ids.UPLOAD, "contents"),
        Input(PASTE, "n_clicks"),
        Input(ids.part("example", ALL), "n_clicks"),
        Input(COUNT, "n_clicks"),
        Input(ANSWERS, "n_submit"),
        State(ids.UPLOAD, "filename"),
        State(PASTED, "value"),
        State(RIGHT, "value"),
        State(ANSWERS, "value"),
    )
    def store(contents: list[str], *given: Any) -> Any:
        *_, names, text, right, answers = given
        if not ctx.triggered[0]["value"]:
            raise PreventUpdate
        # Emptied, the control holds no data in the browser and takes the same file again.
        set_props(ids.UPLOAD, {"contents": None})
        try:
            typed = (origin := ctx.triggered_id) in (COUNT, ANSWERS)
            sources = (
                [typed_counts(right, answers)] if typed else _sources(origin, contents, names, text)
            )
            if saved := loaded(sources):
                tokens = restored(studies.uploads, saved)
                as_read = not studies.uploads.get(tokens["data"]).is_saved_study
                listed = {"uploads": dict.fromkeys(tokens.values(), True)}  # for Delete study
                return {"saved": True, **state_of(saved, tokens, as_read=as_read), **listed}
            token = studies.uploads.add(sources)
            with suppress(PanelError, PendingError):  # `open_study` asks a moment later
                studies.jobs.fetch(studies.reading_job({"token": token}), wait=0)
            example = origin.get("name") if isinstance(origin, dict) else None
            return {"token": token, **OPENS_WITH.get(str(example), {})}
        except (PanelError, PendingError) as error:
            return _refusal(error)

    @app.callback(
        Output(ids.part("extra", MATCH), "contents"),
        Input(ids.part("extra", MATCH), "contents"),
        State(ids.part("extra", MATCH), "filename"),
    )
    def store_extra(content: str | None, name: str) -> None:
        if not content:
            raise PreventUpdate
        field = f"draft.reading.{ctx.triggered_id['name']}"
        try:
            source, for_slides = _decoded(name, content), ctx.triggered_id["name"] == "template"
            if for_slides:
                from analysis.export.slides.template import template

                template(source.content)  # refuse it now, and not when the report is due
            token = studies.uploads.add([source])
            added = {f"{field}_file": token, f"{field}_sheet": None}
            changes = {"report.template": token} if for_slides else added
            # Listed, so that Delete study finds it even after it is replaced.
            set_props(OPENED, {"data": {**changes, f"uploads.{token}": True}})
        except (PanelError, PendingError) as error:
            set_props(ids.OPENING, {"data": _refusal(error)})

    @app.callback(
        Output(NOTICE, "children"),
        Output(TIMER, "max_intervals"),
        Output(OPENED, "data"),
        Input(ids.OPENING, "data"),
        Input(TIMER, "n_intervals"),
    )
    def open_study(opening: dict[str, Any] | None, ticks: int) -> tuple[Any, Any, Any]:
        if not opening:
            return None, no_update, no_update
        if "error" in opening:
            return problem("Nothing was opened", opening["error"]), no_update, no_update
        token, title, reading = opening["token"], "The file", None
        try:
            title = studies.uploads.get(token).title
            reading = studies.reading(opening)
            obstacle = reading.result().obstacle
        except PendingError as pending:
            cancel = widgets.button("Cancel", DISMISS)
            return (
                widgets.working(pending.reason or f"Reading {title}", cancel, pending.fraction),
                ticks + 1,
                no_update,
            )
        except PanelError as error:
            shown = token if reading and reading.preview else None
            if not shown:
                studies.uploads.remove(token)
            known = _signature(reading, token) if shown and reading else no_update
            return problem(f"{title} could not be read", str(error), shown), no_update, known
        own = {key: value for key, value in opening.items() if key != "saved"}
        if opening.get("saved"):
            return None, no_update, dict.fromkeys(FORGOTTEN) | own
        if not (asking := reading.questions or obstacle):
            studies.begin(own)
        changes = {"draft": {"token": token}} if asking else dict.fromkeys(FORGOTTEN) | own
        return None, no_update, changes | _signature(reading, token)


def _signature(reading: Reading, token: str) -> dict[str, Any]:
    """By which assets/remembered.js finds how the analyst corrected such a file before."""
    return {"signature": {"headers": reading.signature, "token": token}}


def _refusal(error: PanelError | PendingError) -> dict[str, str]:
    away = "The server's storage does not answer. Try again in a moment."
    return {"error": away if isinstance(error, PendingError) else str(error)}


def _decoded(name: str, content: str) -> Source:
    return Source(name, base64.b64decode(content.partition(",")[2]))


def _sources(
    origin: Any, contents: list[str], names: list[str], pasted: str | None
) -> list[Source]:
    if origin == ids.UPLOAD:
        return [_decoded(*file) for file in zip(names, contents, strict=True)]
    if origin == PASTE:
        if not (pasted or "").strip():
            raise PanelError("The box is empty. Copy your cells in Excel and paste them into it.")
        return [Source("Pasted cells", (pasted or "").encode(errors="replace"))]
    title, _ = EXAMPLES[origin["name"]]
    example = load(BUNDLED / "data" / "examples" / f"simulated_{origin['name']}.csv")
    return [Source(f"{title} (simulated)", example.content)]
