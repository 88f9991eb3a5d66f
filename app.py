"""The dashboard's wiring. Any WSGI server can run `app:server`."""

import mimetypes

import plotly
from dash import Dash
from flask import Flask, Response, send_file, send_from_directory
from werkzeug.exceptions import HTTPException

from analysis.export.web_page import PLOTLY_JS
from analysis.reading import limits
from components import page
from components.server.blas import use_one_thread
from components.server.config import BUNDLED, Config
from components.server.guard import Guard
from components.server.jobs import warmup
from components.server.logs import UNEXPECTED, log_failure
from components.server.wiring import studies_of
from components.start import upload

PLOTLY_URL = f"plotly-{plotly.__version__}.js"
# Python takes these from the Windows registry, where other programs may have changed them. A
# browser runs no script that comes as text/plain.
TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""


def create_app(config: Config | None = None) -> Dash:
    """Build the Dash app; its `server` attribute is the WSGI application."""
    config = config or Config.from_environment()
    use_one_thread()
    for extension, kind in TYPES.items():
        mimetypes.add_type(kind, extension)
    flask = Flask(__name__, static_folder=None)
    # Uploads arrive in base 64, a third larger than the file.
    flask.config.update(MAX_CONTENT_LENGTH=limits.FILE_BYTES * 3 // 2, COMPRESS_MIN_SIZE=20_000)
    app = Dash(
        __name__,
        server=flask,  # type: ignore[arg-type]  # Dash documents this, but does not declare it
        title="Panelmap",
        update_title=None,
        index_string=INDEX,
        assets_folder=str(BUNDLED / "assets"),
        requests_pathname_prefix=f"{config.prefix}/",
        meta_tags=[{"name": "plotly", "content": PLOTLY_URL}],
        compress=True,
        suppress_callback_exceptions=True,
        prevent_initial_callbacks=True,  # assets/state.js fills each store once it is on the page
    )

    @flask.get("/healthz")
    def health() -> str:
        return "ok"

    @flask.get("/templates/<name>")
    def template(name: str) -> Response:
        return send_from_directory(upload.TEMPLATES, name, as_attachment=True)

    @flask.get(f"/{PLOTLY_URL}")
    def plotly_js() -> Response:
        return send_file(PLOTLY_JS, max_age=365 * 24 * 3600)

    @flask.errorhandler(Exception)
    def fault(error: Exception) -> HTTPException | tuple[str, int]:
        if isinstance(error, HTTPException):
            return error
        log_failure("A request", error)  # Flask's own report would quote the error's text
        return UNEXPECTED, 500

    page.build(app, studies_of(flask, config))
    flask.wsgi_app = Guard(flask.wsgi_app, config, app.csp_hashes())  # type: ignore[method-assign]
    warmup.start(config.folder("jobs"))
    return app


def __getattr__(name: str) -> Flask:
    """`server` is built on first use, so that importing this module touches no file."""
    if name != "server":
        raise AttributeError(name)
    return globals().setdefault(name, create_app().server)
