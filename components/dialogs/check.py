"""The check screen: the sheet with each column's role, and every choice about how it is read.

It edits a draft, so the open study stays as it is until the analyst accepts the new reading.
"""

from typing import Any

from dash import Dash, dcc, html
from dash.development.base_component import Component

from analysis.notes import Weight
from analysis.panel.kinds import KINDS
from analysis.reading.flags import GAP_RULES, ORIENTATIONS, ROLES, SWAPS, ReadingFlags
from analysis.reading.interpret import Reading
from analysis.reading.preview import Preview
from components.kit import ids, live, widgets
from components.kit.state import DERIVED, sets
from components.server.page_state import STUDY, PageState, flags_of, role_key, tokens_of
from components.server.studies import Studies

DRAFT = "draft.reading"
MENUS = {
    "kind": "Kind of data",
    "sheet": "Sheet",
    "orientation": "Orientation",
    "swap": "Read the wrong way round",
    "header_row": "Headers",
    "gaps": "Missing scores",
    "group": "Product group",
}
EXTRAS = {"products": "Product facts", "liking": "Liking scores"}
PROBLEMS = {"empty": "no score", "unreadable": "not a score", "off-scale": "far off the scale"}
BUSY: live.Slots = {"use": {"sets": None}}


def check_screen() -> Component:
    actions = [
        widgets.button("Cancel", sets({"draft": None})),
        html.Button("Analyse", className="button primary", **live.slot("use")),
    ]
    heading = [html.H1(**live.slot("title")), html.P(role="status", **live.slot("counts"))]
    menus = [live.field_menu(f"{DRAFT}.{name}", name, label) for name, label in MENUS.items()]
    reset = html.Button("Undo my changes", className="button small", **live.slot("reset"))
    cells = html.Div(className="table", tabIndex=0, **live.slot("sheet-cells"))
    sheet = [
        html.Ul(className="questions", **live.slot("questions")),
        html.P(className="refusal", role="alert", hidden=True, **live.slot("refusal")),
        html.Div([cells, live.status({"draft": None})], className="plot"),
        html.Ul(className="remarks", **live.slot("notes")),
    ]
    side = html.Aside([html.Section([*menus, reset]), *map(_adder, EXTRAS)])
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
    reading, flags = studies.reading(draft), flags_of(draft)
    refusal = reading.error
    same = all((state.get(field) or None) == (draft.get(field) or None) for field in STUDY)
    accept = {} if same else dict.fromkeys(DERIVED) | {field: draft.get(field) for field in STUDY}
    panel = reading.panel
    notes = [n for n in panel.full_notes if n.weight is not Weight.QUESTION] if panel else []
    slots: live.Slots = {
        "title": {"text": f"How {studies.upload(draft).title} is read"},
        "counts": {"text": f"{panel.rules.title}: {panel.counts}" if panel else ""},
        "use": {"sets": None if refusal else accept | {"draft": None, "start": None}},
        "reset": {"sets": {DRAFT: None} if draft.get("reading") else None},
        "questions": {"lines": [("Is this right? ", str(asked)) for asked in reading.questions]},
        "refusal": {"text": refusal or "", "hidden": not refusal},
        "notes": {"lines": [("", str(note)) for note in notes]},
        "sheet-cells": {"table": _sheet(reading.preview, flags)},
    }
    for name, labels in _menus(reading, flags).items():
        slots[name] = live.menu_slot(labels, (draft.get("reading") or {}).get(name))
        slots[f"{name}-field"] = {"hidden": len(labels) < 2}
    for extra in EXTRAS:
        token = tokens_of(draft).get(extra)
        title = studies.uploads.get(token).title if token else ""
        slots[f"{extra}-file"] = {"text": title, "hidden": not token}
        sheets = {
            name: f"Sheet {name}" for name in reading.sheets if name != reading.sheet and not token
        }
        chosen = getattr(flags, f"{extra}_sheet")
        slots[f"{extra}_sheet"] = live.menu_slot({None: "From no other sheet"} | sheets, chosen)
    return slots


def _menus(reading: Reading, flags: ReadingFlags) -> dict[str, dict[Any, str]]:
    """Each menu starts with Panelmap's own guess, which it names while no choice overrides it."""

    def guess(chosen: object, found: str | None) -> dict[Any, str]:
        return {None: f"{found} (auto)" if found and chosen is None else "Auto"}

    panel, shown = reading.panel, reading.preview
    sheets = {name: name for name in reading.sheets}
    facts = panel.extras.products if panel else None
    ways = guess(flags.orientation, ORIENTATIONS.get(reading.orientation or "")) | ORIENTATIONS
    rows = {number: f"In row {number}" for number in (shown.numbers[:15] if shown else [])}
    gaps = not panel or any(note.weight is Weight.ESTIMATE for note in panel.full_notes)
    return {
        "kind": guess(flags.kind, panel.rules.title if panel else None)
        | {name: kind.title for name, kind in KINDS.items()},
        "sheet": guess(flags.sheet, reading.sheet) | sheets if len(sheets) > 1 else {},
        "orientation": ways if reading.orientation or flags.orientation else {},
        "swap": {None: "No"} | SWAPS,
        "header_row": guess(flags.header_row, "Above the data") | rows | {0: "None"},
        "group": {None: "Auto"}
        | {str(name): str(name) for name in ([] if facts is None else facts)},
        "gaps": dict(GAP_RULES) if gaps or flags.gaps != "estimate" else {},
    }


def _sheet(shown: Preview | None, flags: ReadingFlags) -> dict[str, Any]:
    if shown is None:
        return {"head": [], "rows": [], "labels": 0}
    styles = [f"role-{role or 'none'}" for role in shown.roles]
    columns = zip(shown.letters, shown.names, shown.roles, styles, strict=True)
    head = [
        [letter, style, "", name and _role_menu(name, role, flags)]
        for letter, name, role, style in columns
    ]

    def cell(row: int, column: int) -> list[str]:
        text, problem = shown.rows[row][column], shown.problems.get((row, column))
        if problem:
            address = f"{shown.letters[column]}{shown.numbers[row]}"
            hover = f"{address}: {PROBLEMS[problem]}"
            return [f"{address}: {text or 'empty'}", "problem-cell", hover]
        return [text, styles[column] if shown.data[row] else "not-data"]

    rows = [
        [str(number), *(cell(row, column) for column in range(len(styles)))]
        for row, number in enumerate(shown.numbers)
    ]
    more = [f"{shown.cut:,} more columns"] * bool(shown.cut)
    return {"head": ["Row", *head, *more], "rows": rows, "labels": 1}


def _role_menu(name: str, role: str | None, flags: ReadingFlags) -> dict[str, Any]:
    chosen = flags.roles.get(name)
    usual = "Auto" if chosen or not role else f"{ROLES[role]} (auto)"
    labels: dict[str | None, str] = {None: usual}
    labels |= ROLES.items()
    field = f"{DRAFT}.roles.{role_key(name)}"
    return {"field": field, "label": f"Role of {name}", **live.menu_slot(labels, chosen)}
