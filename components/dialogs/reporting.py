"""The Report button and its dialog, and the one route by which every file is downloaded."""

import json
from typing import Any
from urllib.parse import quote

from dash import Dash, dcc, html
from dash.development.base_component import Component
from flask import Response, request

from analysis.errors import PanelError
from analysis.export.files import REPORT_FORMATS
from analysis.methods.registry import METHODS
from analysis.report.content import story, today
from analysis.report.outline import Pick, picks
from analysis.report.wording import file_stem
from analysis.study.model import Study
from analysis.study.settings import KEYS
from analysis.views.registry import VIEWS
from components.kit import ids, live, widgets
from components.kit.state import ANALYSED, sets
from components.server.errors import PendingError
from components.server.exports import Download, export_job
from components.server.page_state import PageState
from components.server.studies import Studies

DIALOG = "report"


def buttons() -> Component:
    options: dict[str, Any] = {"data-dialog": DIALOG}
    anonymous = html.Span("Anonymised", className="badge", **live.mirrors("report.anonymous"))
    hint = "Download the PowerPoint deck"
    report = widgets.button("Report", {"data-save": ".pptx"}, "primary", title=hint)
    more = widgets.button("Report options", options)
    return html.Div([anonymous, report, more], "reporting")


def dialog() -> Component:
    close: dict[str, Any] = {"data-dialog": DIALOG}
    pick = html.Button("Use your PowerPoint template…", className="button small")
    adder = dcc.Upload(pick, ids.part("extra", "template"), style={})
    chip = live.file_chip("template", "report.template")
    if_anonymous = live.mirrors("report.anonymous")
    formats = [widgets.button(text, {"data-save": to}) for to, text in REPORT_FORMATS.items()]
    reset = sets({"report.order": None, "report.shown": None})
    said = html.Div(
        [
            html.Ul(**live.slot("findings")),
            html.P("Reading the results…", className="hint waiting"),
        ],
        className="live",
        **live.follows(
            "statements", ("token", "reading", "stopped", *KEYS), lazy=True, opened=True
        ),
    )
    formats.append(widgets.feedback_sheets("", **live.slot("sheets")))
    parts = [
        widgets.row(html.H2("Report"), widgets.button("Close", close, "quiet")),
        html.Div(**live.slot("title-box")),
        widgets.row(html.H3("Sections"), widgets.button("Usual choice", reset, "quiet")),
        html.Ol(id="picks", tabIndex=0, **widgets.aria(label="Sections"), **live.slot("picks")),
        html.P("A section with nothing to show is passed over.", className="hint"),
        html.Details([html.Summary("Rewrite the findings"), said], "rewriting"),
        html.P(className="when-failed", role="alert", **live.slot("error")),
        widgets.flag("report.anonymous", "Anonymise assessors in every download"),
        html.P("Product names are kept as they are.", className="hint", **if_anonymous),
        html.Div([adder, chip], className="actions drop-target"),
        html.H3("Download"),
        html.P("What you rewrote is partly out of date, and will be marked so.", className="stale"),
        html.Div(formats, className="formats"),
    ]
    follows = live.follows(DIALOG, (*ANALYSED, "report", "pins", "dialog"), also=KEYS)
    return html.Dialog(parts, DIALOG, className="live", **widgets.aria(label="Report"), **follows)


def register(app: Dash, studies: Studies) -> None:
    live.route(app, studies, DIALOG, lambda study, _state: _content(studies, study))
    live.route(
        app,
        studies,
        "statements",
        _statements,
        meanwhile={"findings": {"findings": []}},
        patient=True,
    )

    def export() -> Response:
        """202 with the progress until the file is ready; the page asks again."""
        state = request.get_json()
        try:
            order, study = Download(**state["order"]), studies.open(state)
            content = studies.jobs.fetch(export_job(studies, state, order))
        except PendingError as pending:
            return _json({"fraction": pending.fraction, "reason": pending.reason}, 202)
        except Exception as error:
            return _json({"error": live.explained(error, "export")}, 422)
        name = quote(_file_name(study, order))
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
        return Response(content, mimetype="application/octet-stream", headers=headers)

    app.server.add_url_rule("/_export", "export", export, methods=["POST"])


def _json(content: dict[str, object], status: int) -> Response:
    return Response(json.dumps(content), status, mimetype="application/json")


def _file_name(study: Study, order: Download) -> str:
    source = "study" if study.settings.anonymous else study.origin.title[:40]
    subject = order.view or order.table
    source += "-feedback" * order.feedback
    name = f"{source}-{study.method.name}-{subject}" if subject else source
    return file_stem(name) + order.extension


def _content(studies: Studies, study: Study) -> live.Slots:
    token = study.settings.part("report").get("template")
    try:
        template = studies.uploads.get(token).title if token else ""
    except PanelError:
        template = "Expired template"
    rows = [
        (
            pick.key,
            _label(pick),
            pick.shown if pick.section or pick.view else None,
            bool(pick.pinned),
        )
        for pick in picks(study)
    ]
    hints = {
        "title": study.usual_title,
        "client": "",
        "objective": "What the study set out to learn",
        "date": today(),
    }
    boxes = [
        [key.capitalize(), live.box(["report", key], f"{key.capitalize()} of the report", hint)]
        for key, hint in hints.items()
    ]
    return {
        "title-box": {"boxes": boxes},
        "picks": {"picks": rows},
        "template": {"text": template, "hidden": not template},
        "sheets": {"hidden": "performance" not in study.views},
    }


def _statements(study: Study, _state: PageState) -> live.Slots:
    """Every sentence of the report that is a finding, once."""
    rows: dict[str, dict[str, Any]] = {}
    for page in (page for part in story(study)[:2] for page in part):
        for at, own in enumerate(page.statements()):
            label = page.part if not at else ""
            rows.setdefault(own.key, live.finding_row(label, own) | {"test": ""})
    return {"findings": {"findings": list(rows.values())}}


def _label(pick: Pick) -> str:
    if not pick.pinned:
        return pick.label
    title = pick.pinned.edits.of(pick.view).title or VIEWS[pick.view].title
    own, method = pick.pinned.stored, METHODS.get(pick.pinned.method or "")
    about = [own.get(field) for field in VIEWS[pick.view].uses if isinstance(own.get(field), str)]
    about += [method and method.title, own.get("sparsity") and f"sparsity {own['sparsity']:g}"]
    about += [own.get("axes") and "dimensions {} and {}".format(*own["axes"])]
    return " · ".join([f"Pinned: {title}", *map(str, filter(None, about))])
