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
from analysis.report.outline import Pick, picks
from analysis.report.wording import file_stem
from analysis.study.model import Study
from analysis.study.settings import KEYS
from analysis.views.registry import VIEWS
from components.kit import ids, live, widgets
from components.kit.state import ANALYSED, sets
from components.server.errors import PendingError
from components.server.exports import Download, export_job
from components.server.studies import Studies

DIALOG = "report"


def buttons() -> Component:
    options: dict[str, Any] = {"data-dialog": DIALOG}
    anonymous = html.Span("Anonymised", className="badge", **live.mirrors("report.anonymous"))
    hint = "Download the PowerPoint deck"
    report = widgets.button("Report", {"data-save": ".pptx"}, "primary", title=hint)
    more = widgets.button("Options and formats", options)
    return html.Div([anonymous, report, more], "reporting")


def dialog() -> Component:
    close: dict[str, Any] = {"data-dialog": DIALOG}
    pick = html.Button("Use your PowerPoint template…", className="button small")
    adder = dcc.Upload(pick, ids.part("extra", "template"), style={})
    chip = live.file_chip("template", "report.template")
    if_anonymous = live.mirrors("report.anonymous")
    formats = [widgets.button(text, {"data-save": to}) for to, text in REPORT_FORMATS.items()]
    reset = sets({"report.order": None, "report.shown": None})
    parts = [
        widgets.row(html.H2("Report"), widgets.button("Close", close, "quiet")),
        html.Div(**live.slot("title-box")),
        widgets.row(html.H3("Figures"), widgets.button("Usual choice", reset, "quiet")),
        html.Ol(id="picks", tabIndex=0, **widgets.aria(label="Figures"), **live.slot("picks")),
        html.P("A figure with nothing to show is passed over.", className="hint"),
        html.P(className="when-failed", role="alert", **live.slot("error")),
        widgets.flag("report.anonymous", "Anonymise assessors in every download"),
        html.P("Product names are kept as they are.", className="hint", **if_anonymous),
        html.Div([adder, chip], className="actions drop-target"),
        html.H3("Download"),
        html.Div(formats, className="formats"),
    ]
    follows = live.follows(DIALOG, (*ANALYSED, "report", "pins", "dialog"), also=KEYS)
    return html.Dialog(parts, DIALOG, className="live", **widgets.aria(label="Report"), **follows)


def register(app: Dash, studies: Studies) -> None:
    live.route(app, studies, DIALOG, lambda study, _state: _content(studies, study))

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
    name = f"{source}-{study.method.name}-{subject}" if subject else source
    return file_stem(name) + order.extension


def _content(studies: Studies, study: Study) -> live.Slots:
    token = study.settings.part("report").get("template")
    try:
        template = studies.uploads.get(token).title if token else ""
    except PanelError:
        template = "Expired template"
    rows = [
        (pick.key, _label(study, pick), pick.shown, pick.key != pick.view) for pick in picks(study)
    ]
    title = live.box(["report", "title"], "Title of the report", study.usual_title)
    return {
        "title-box": {"boxes": [["Title", title]]},
        "picks": {"picks": rows},
        "template": {"text": template, "hidden": not template},
    }


def _label(study: Study, pick: Pick) -> str:
    title = study.settings.edits.of(pick.view).title or VIEWS[pick.view].title
    if pick.key == pick.view:
        return title
    own, method = pick.settings.stored, METHODS.get(pick.settings.method or "")
    about = [own.get(field) for field in VIEWS[pick.view].uses if isinstance(own.get(field), str)]
    about += [method and method.title, own.get("sparsity") and f"sparsity {own['sparsity']:g}"]
    about += [own.get("axes") and "dimensions {} and {}".format(*own["axes"])]
    return " · ".join([f"Pinned: {title}", *map(str, filter(None, about))])
