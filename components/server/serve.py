"""Run the dashboard under gunicorn, or under waitress on Windows."""

import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from typing import Any

from analysis.errors import PanelError
from components.server.config import Config
from components.server.guard import LOOPBACK, UNGUARDED

THREADS = 8


def serve(application: Callable[[], Any], host: str, port: int, *, browser: bool) -> None:
    """Serve until interrupted. `application` builds the WSGI application in each worker."""
    config = Config.from_environment()
    config.folder("uploads")  # fail here, in one line, and not in every worker
    _check_address(host, port)
    bracketed = f"[{host}]" if ":" in host else host
    url = f"http://{'127.0.0.1' if host in ('0.0.0.0', '::') else bracketed}:{port}"
    url += f"{config.prefix}/"

    def announce() -> None:
        print(f"Panelmap is at {url}  (Ctrl+C stops it)", flush=True)
        if host not in LOOPBACK and not config.guarded:
            print(UNGUARDED, file=sys.stderr)
        if browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    if sys.platform == "win32":
        with_waitress(application, f"{bracketed}:{port}", announce)
    else:
        with_gunicorn(application, f"{bracketed}:{port}", announce, config.workers)


def with_waitress(application: Callable[[], Any], address: str, ready: Callable[[], None]) -> None:
    import waitress

    server = waitress.create_server(application(), listen=address, threads=THREADS)
    ready()
    server.run()


def with_gunicorn(
    application: Callable[[], Any], address: str, ready: Callable[[], None], workers: int
) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": address,
        "workers": workers,
        "threads": THREADS,
        "timeout": 120,
        "graceful_timeout": 2,
        "loglevel": "warning",
        "control_socket_disable": True,
        "when_ready": lambda _arbiter: ready(),
    }

    class Gunicorn(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            return application()

    Gunicorn().run()


def _check_address(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError):
        raise PanelError(
            f"Cannot listen on {host}, port {port}. If Panelmap is already running there, open it "
            "in your browser; otherwise choose another --port or --host."
        ) from None
