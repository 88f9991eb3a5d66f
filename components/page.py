"""The frame of the page: header, side panel and tabs."""

from itertools import groupby
from typing import Any

from dash import Dash, Input, Output, html, no_update, set_props
from dash.development.base_component import Component

from analysis.errors import PanelError
from analysis.methods.registry import METHODS
from analysis.methods.steps.subgroups import described
from analysis.notes import counted, listing
from analysis.report.teller import MAPS
from analysis.study.model import Study
from analysis.views.registry import VIEWS
from analysis.views.tabs import EACH_PRODUCT
from components.cards import asking, card, data_tab, findings
from components.dialogs import check, reporting
from components.kit import ids, widgets
from components.kit.state import ANALYSED, sets, watch
from components.server.errors import PendingError
from components.server.page_state import STUDY, PageState
from components.server.stores.uploads import Upload
from components.server.studies import Studies
from components.sidebar import choices, deletion, exclusion, selector, slider
from components.start import upload

ROOT, HEADLINE, PICKERS = "page", "headline", "pickers"
METHOD, PROMINENT, MORE = "method", "prominent-options", "more-options"
BOARD = "board"  # the map, with the three figures at its side
FOLD = "more-fold"
TABS, SECTIONS, CARDS, TIMER = "tabs", "sections", "cards", "frame-timer"


def build(app: Dash, studies: Studies) -> None:
    """Give the app its layout and all its callbacks."""
    upload.register(app, studies)
    slider.register(app, studies)
    card.register(app, studies)
    findings.register(app, studies)
    check.register(app, studies)
    selector.register(app)
    choices.register(app, studies)
    reporting.register(app, studies)
    data_tab.register(app, studies)
    deletion.register(app, studies)
    watchers = _register(app, studies)
    watchers[exclusion.BAR] = exclusion.register(app, studies)
    app.layout = _layout(watchers, studies.uploads.config.keep_days)


def _layout(watchers: dict[str, Component], keep_days: int) -> Component:
    logo: list[Component | str] = [html.Img(src="assets/icon.svg", alt=""), "Panelmap"]
    home = sets({"start": True, "draft": None})
    brand = html.Button(logo, className="brand", title="Start page", **home)
    more = [html.Summary("More options"), watchers.pop(MORE), html.Div(id=MORE)]
    side = [
        html.Section(id=METHOD),
        slider.sparsity_slider(),
        html.Section(id=PROMINENT),
        choices.section(html.Section(id=PICKERS), watchers.pop(PICKERS)),
        html.Details(more, FOLD, className="more", hidden=True),
        deletion.section(keep_days),
    ]
    top = [html.Nav(id=TABS, **widgets.aria(label="Tabs")), html.Div(id=exclusion.BAR)]
    product_page: dict[str, Any] = {"data-product-page": EACH_PRODUCT}
    main = [html.Div(top, className="top"), data_tab.notes(), html.Div(id=CARDS, **product_page)]
    return html.Div(
        [
            html.Header([brand, html.Div(id=HEADLINE), reporting.buttons()]),
            html.Div(id="exporting"),
            *upload.notice(),
            widgets.refusal(),
            html.Div([upload.introduction(), upload.drop_zone(), upload.other_ways()], id="start"),
            html.Div([html.Aside(side), html.Main(main)], id="study"),
            check.check_screen(),
            reporting.dialog(),
            widgets.retry_timer(TIMER),
            *watchers.values(),
        ],
        ROOT,
        className="loading",
    )


def _register(app: Dash, studies: Studies) -> dict[str, Component]:
    """The watchers, by the part that each redraws."""
    framed, study_changed = watch("frame", (*ANALYSED, "start", "without", "draft.token"))
    listed = [f"options.{name}" for name, method in METHODS.items() if method.listed]
    sided, options_changed = watch("side", (*ANALYSED, *listed, "without"))
    opening = f"?{choices.OWN}.benchmark", f"?{choices.OWN}.by", "without.product"  # more views
    tabbed, tab_changed = watch(
        "tabs", (*ANALYSED, *opening, *asking.FIELDS, "tab", "enlarged"), [choices.OWN]
    )
    # These two are folded away, and their lists of thousands of assessors are slow to build.
    filed, file_changed = watch("file", (*STUDY, "questions"), opened=True)
    folded, more_changed = watch("more", (*ANALYSED, *listed, "without"), opened=True)
    tick = Input(TIMER, "n_intervals")
    app.clientside_callback(  # with a study open, all that is left of the start page is a button
        "(mode) => (mode.includes('at-start') ? 'main' : null)",
        Output("start", "role"),
        Input(ROOT, "className"),
    )

    def opened(state: PageState | None) -> Study | None:
        """None if there is no study yet; `show_frame` says why, or asks again."""
        try:
            return _framed(studies.open(state or {}))
        except (PendingError, PanelError):
            return None

    @app.callback(
        Output(ROOT, "className"),
        Output(HEADLINE, "children"),
        Output(TIMER, "max_intervals"),
        study_changed,
        tick,
    )
    def show_frame(state: PageState | None, ticks: int) -> tuple[Any, ...]:
        if state and state.get("draft.token"):
            return "at-check", no_update, no_update
        if not state or not state.get("token"):
            return "at-start", None, no_update
        try:
            study, file = _framed(studies.open(state)), studies.upload(state)
        except PendingError as pending:
            return no_update, f"{pending.reason or 'Reading the file again'}…", ticks + 1
        except PanelError as error:
            set_props(ids.OPENING, {"data": {"error": str(error)}})
            return "at-start", None, no_update
        mode = "at-start has-study" if state.get("start") else "at-study"
        return mode, _headline(study, file, state), no_update

    @app.callback(
        Output(METHOD, "children"),
        Output(PROMINENT, "children"),
        Output(slider.KEEP, "children"),
        Output(slider.SECTION, "hidden"),
        Output(f"{slider.ROWS}-section", "hidden"),
        Output(FOLD, "hidden"),
        options_changed,
        tick,
    )
    def show_side(state: PageState | None, _ticks: int) -> tuple[Any, ...]:
        if not (study := opened(state)):
            return None, None, None, True, True, True
        hidden = not study.method.sparse, "row_sparsity" not in study.options(study.method)
        prominent, more = selector.option_controls(study)
        methods, kept = selector.method_selector(study), slider.what_is_dropped(study)
        return methods, prominent, kept, *hidden, not more

    @app.callback(Output(MORE, "children"), more_changed, tick)
    def show_more(state: PageState | None, _ticks: int) -> Any:
        study = opened(state)
        return study and selector.option_controls(study)[1]

    @app.callback(
        Output(TABS, "children"),
        Output(CARDS, "children"),
        Output(CARDS, "className"),
        tab_changed,
        tick,
    )
    def show_tab(state: PageState | None, _ticks: int) -> tuple[Any, Any, str]:
        study = opened(state)
        buttons, cards = _tab(study, state or {}) if study else ([], [])
        if study and state and state.get("tab") in (None, "Overview"):
            studies.begin(state)
        fills = any(getattr(own, "className", "") == BOARD for own in cards[1:2])
        return buttons, cards, "filling" * fills

    @app.callback(Output(PICKERS, "children"), file_changed, tick)
    def show_pickers(state: PageState | None, _ticks: int) -> Any:
        study = opened(state)
        return study and exclusion.pickers(study.panel, study.whole)

    return {ROOT: framed, METHOD: sided, TABS: tabbed, PICKERS: filed, MORE: folded}


def _framed(study: Study) -> Study:
    """If a filter no longer leaves a study, the frame stays, so that it can be taken off."""
    try:
        study.method  # noqa: B018
    except PanelError:
        return study.changed(only=None, without=None)
    return study


def _headline(study: Study, file: Upload, state: PageState) -> list[Component]:
    panel = study.panel
    used = (panel.extras.products, panel.extras.assessors)
    facts = {name for table in used if table is not None for name in table} | {panel.extras.order}
    ignored = [name for name in panel.ignored if name not in facts]
    unused = counted(len(ignored), "column") if len(listing(ignored)) > 36 else listing(ignored)
    read = panel.size + f"; only {described(study.settings.only)}" * bool(study.settings.only)
    read += f"; {unused} ignored" if ignored else ""
    read += f"; {len(study.left_out)} left out" if study.left_out else ""
    reading = {key: own for key, own in (state.get("reading") or {}).items() if key != "accepted"}
    draft = sets({"draft": {"token": state["token"], "reading": reading or None}})
    change = widgets.button("Change", draft, "quiet", title="See and correct how the file is read")
    title = html.H1(file.title, title=file.title)
    return [title, html.Span(read, title=read), *[change] * (not file.is_saved_study)]


def _tab(study: Study, state: PageState) -> tuple[list[Component], list[Component]]:
    views = study.tabs
    places = [*views, data_tab.NAME]
    current = str(state["tab"] if state.get("tab") in places else places[0])
    tab = current.partition("/")[0]
    parts = {name: list(own) for name, own in groupby(places, lambda p: p.partition("/")[0])}
    buttons = [_link(name, own[0], name == tab, current) for name, own in parts.items()]
    lead: list[Component] = []
    if (sections := parts[tab])[1:]:
        links = [
            _link(place.partition("/")[2], place, place == current, current) for place in sections
        ]
        lead.append(html.Nav(links, SECTIONS, **widgets.aria(label=f"Parts of {tab}")))
    if current not in views:
        return buttons, data_tab.data_tab(study)
    if questions := asking.questions(study):
        return buttons, [questions]
    shown = views[current]
    if state.get("enlarged") in shown:
        return buttons, [card.card(state["enlarged"], "enlarged")]
    if current == "Overview":
        return buttons, [findings.overview(), *_overview(shown)]
    if current == EACH_PRODUCT:  # with where everyone put it
        shown = shown + ["map"] * ("map" in study.views)
        return buttons, [*lead, findings.product_heading(), *(card.card(n, "own") for n in shown)]
    return buttons, [*lead, *(card.card(name, _size(name, shown)) for name in shown)]


def _overview(shown: list[str]) -> list[Component]:
    """A map is the largest thing on screen, with the three figures that go with it at its side."""
    first, board = shown[:-4], shown[-4:]
    if len(board) < 4 or board[0] not in MAPS.split() or any(VIEWS[name].wide for name in board):
        return [card.card(name, _size(name, shown)) for name in shown]
    styles = "main", "small", "small", "low"
    cards = [card.card(name, style) for name, style in zip(board, styles, strict=True)]
    return [
        *(card.card(name, _size(name, first)) for name in first),
        html.Div(cards, className=BOARD),
    ]


def _link(name: str, place: str, marked: bool, current: str) -> Component:
    """A product stays selected no longer than its own page is open."""
    changes = {
        "tab": place,
        "enlarged": None,
        **({"product": None} if current == EACH_PRODUCT else {}),
    }
    return html.Button(name, **sets(changes), **widgets.aria(current="page" if marked else "false"))


def _size(name: str, shown: list[str]) -> str:
    """The class that makes a tab's cards fill their two columns."""
    paired = {"distribution"} if "mean_liking" in shown else set()
    narrow = [other for other in shown if not VIEWS[other].wide or other in paired]
    if name not in narrow or len(narrow) == 1:
        return "wide"
    if len(shown) == 2:
        return "tall"
    return "leading" if name in narrow[:2] else ""
