"""The check screen: the rival readings of a file, its questions, and the sheet with its roles.

It edits a draft, so the open study stays as it is until the analyst accepts the new reading.
"""

from collections.abc import Mapping
from typing import Any

from dash import Dash, dcc, html
from dash.development.base_component import Component

from analysis.notes import Weight, counted
from analysis.panel import Panel
from analysis.panel.questions import TYPES
from analysis.reading.filters import ONE_TEST
from analysis.reading.interpret import Reading, Rival
from analysis.views.tabs import study_type
from components.dialogs.check_menus import DRAFT, MENUS, menus, question_groups, sheet_table
from components.kit import ids, live, widgets
from components.kit.state import DERIVED, FORGOTTEN, clears, sets
from components.server.page_state import STUDY, PageState, flags_of, reading_state, tokens_of
from components.server.studies import Studies

EXTRAS = {"products": "Product facts", "liking": "Liking scores"}
BUSY: live.Slots = {"use": {"sets": None}}
SHOWN = 3  # readings with their rows; a fourth is a line of text
MOST_TESTS = 6  # the menu has the rest
OF_ROWS = ("where", "hidden")
REMEMBERED = "Read as you corrected a file with these headers before."


def check_screen() -> Component:
    actions = [
        widgets.button("Cancel", sets({"draft": None})),
        html.Button("Analyse", className="button primary", **live.slot("use")),
    ]
    heading = [html.H1(**live.slot("title")), html.P(role="status", **live.slot("counts"))]
    fields = [
        live.field_menu(f"{DRAFT}.{name}", name, menu.label, **clears(*menu.undoes))
        for name, menu in MENUS.items()
    ]
    reset = html.Button("Undo my changes", className="button small", **live.slot("reset"))
    cells = html.Div(className="table", tabIndex=0, **live.slot("sheet-cells"))
    count = html.Span(**live.slot("asked-count"))
    summary = html.Summary([count, html.Small("A menu changes the ticked questions of its row.")])
    asked = [summary, html.Div(**live.slot("asked"))]
    sheet = [
        html.Ul(className="questions", **live.slot("questions")),
        html.P(className="refusal", role="alert", hidden=True, **live.slot("refusal")),
        html.Div(className="readings", **live.slot("readings")),
        html.Details(asked, className="asked", hidden=True, **live.slot("asked-part")),
        html.Div([cells, live.status({"draft": None})], className="plot"),
        html.Ul(className="remarks", **live.slot("notes")),
    ]
    side = html.Aside([html.Section([*fields, reset]), *map(_adder, EXTRAS)])
    main = html.Main([widgets.row(html.Div(heading), html.Div(actions)), *sheet])
    follows = live.follows("check", ("draft", *STUDY))
    return html.Div([side, main], "check", className="live", **follows)


def register(app: Dash, studies: Studies) -> None:
    live.plain_route(
        app, "check", lambda state: {"slots": _content(studies, state)}, meanwhile=BUSY
    )


def _adder(extra: str) -> Component:
    """Product facts or liking, from another file or another sheet."""
    label = EXTRAS[extra]
    named = widgets.aria(label=f"{label} file")
    pick = html.Button("Add a file…", className="button small", **named)
    parts = [
        widgets.row(html.H2(label), dcc.Upload(pick, ids.part("extra", extra), style={})),
        live.file_chip(f"{extra}-file", f"{DRAFT}.{extra}_file", f"{DRAFT}.{extra}_sheet"),
        live.menu(f"{DRAFT}.{extra}_sheet", f"{extra}_sheet", f"{label} sheet"),
    ]
    return html.Section(parts, className="drop-target")


def _content(studies: Studies, state: PageState) -> live.Slots:
    draft = state.get("draft")
    if not draft:
        return BUSY
    reading, flags, chosen = studies.reading(draft), flags_of(draft), draft.get("reading") or {}
    panel = reading.panel
    refusal = reading.error or (panel.obstacle if panel else "")
    notes = [n for n in panel.full_notes if n.weight is not Weight.QUESTION] if panel else []
    # The cards say better what the rival readings are.
    asked = [own for own in reading.questions if not own.topic or not reading.rivals]
    several = bool(reading.stack and reading.rivals)  # tests in one file
    doubts = [own.fact if several and own.remedy == ONE_TEST else str(own) for own in asked]
    lines = [("", REMEMBERED)] * bool(draft.get("remembered") and chosen)
    lines += [("Is this right? ", doubt) for doubt in doubts]
    lines += [("To analyse one test, click it below.", "")] * several
    lines += [("Which of these is your study? ", "")] * bool(reading.rivals and not doubts)
    accept = _accepting(state, reading, chosen)
    editing = (
        not reading.rivals
        or bool(flags.scales)
        or not TYPES.keys().isdisjoint(flags.roles.values())
    )
    slots: live.Slots = {
        "title": {"text": f"How {studies.upload(draft).title} is read"},
        "counts": {"text": _counts(panel)},
        "use": {
            "text": "Analyse all as one" if several else "Analyse",
            "sets": None if refusal else accept["set"],
            "remember": accept["remember"],
        },
        "reset": {"sets": {DRAFT: None} if chosen else None},
        "questions": {"lines": lines},
        "refusal": {"text": refusal, "hidden": not refusal},
        "readings": {"readings": _cards(state, reading)},
        "asked-part": {"hidden": not panel or panel.rules.square, "open": editing},
        "asked-count": {"text": counted(len(panel.questions) if panel else 0, "question")},
        "asked": {"groups": question_groups(panel, flags) if panel else []},
        "notes": {"lines": [("", str(note)) for note in notes if str(note) != refusal]},
        "sheet-cells": {"table": sheet_table(reading.preview, flags)},
    }
    for name, labels in menus(reading, chosen).items():
        slots[name] = live.menu_slot(labels, chosen.get(name))
        slots[f"{name}-field"] = {"hidden": len(labels) < 2}
    for extra in EXTRAS:
        token = tokens_of(draft).get(extra)
        title = studies.uploads.get(token).title if token else ""
        slots[f"{extra}-file"] = {"text": title, "hidden": not token}
        sheets = {
            name: f"Sheet {name}" for name in reading.sheets if name != reading.sheet and not token
        }
        own = getattr(flags, f"{extra}_sheet")
        slots[f"{extra}_sheet"] = live.menu_slot({None: "From no other sheet"} | sheets, own)
    return slots


def _counts(panel: Panel | None) -> str:
    if panel is None:
        return ""
    as_chosen = panel.obstacle or panel.rules.hedonic  # so that it echoes the menu of kinds
    return f"{panel.rules.title if as_chosen else study_type(panel)}: {panel.size}"


def _accepting(state: PageState, reading: Reading, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """What a click changes to open the study so, and what the browser keeps for the next file."""
    token = state["draft"]["token"]
    own = {**chosen, **({"accepted": True} if reading.questions else {})} or None
    stale = DERIVED if state.get("token") == token else FORGOTTEN
    same = (state.get("token"), state.get("reading") or None) == (token, own)
    changes = {} if same else dict.fromkeys(stale) | {"token": token, "reading": own}
    changes.pop("uploads", None)  # the files that were added to the draft
    return {
        "set": changes | {"draft": None, "start": None},
        "remember": [reading.signature, _lasting(chosen)],
    }


def _lasting(chosen: Mapping[str, Any]) -> dict[str, Any]:
    """Another file has other rows, and comes without this one's further files."""
    given = {name: own for name, own in chosen.items() if own or name == "header_row"}  # may be 0
    return {n: own for n, own in given.items() if n not in OF_ROWS and not n.endswith("_file")}


def _cards(state: PageState, reading: Reading) -> list[dict[str, Any]]:
    """One click opens a reading; or shows it here, if no analysis takes it."""
    chosen = state["draft"].get("reading") or {}
    files = {key: own for key, own in chosen.items() if key.endswith("_file")}

    def card(rival: Rival, at: int) -> dict[str, Any]:
        own = chosen if rival is reading.own else reading_state(rival.flags) | files
        actions = _accepting(state, reading, own) if rival.usable else {"set": {DRAFT: own or None}}
        return {"text": rival.sentence, "rows": rival.rows if at < SHOWN else [], **actions}

    if not reading.rivals or not reading.own:
        return []
    offered = reading.rivals if reading.stack else (reading.own, *reading.rivals)
    cards = [card(rival, at) for at, rival in enumerate(offered)]
    if stack := reading.stack:
        for test, size in list(stack.tests.items())[len(cards) : MOST_TESTS]:
            own = chosen | {"where": {**(chosen.get("where") or {}), stack.column: [test]}}
            text = f"{counted(size, 'product')} ({stack.column} = {test})"
            cards.append({"text": text, "rows": [], **_accepting(state, reading, own)})
    return cards
