"""Run the dashboard under gunicorn, or under waitress on Windows."""

import multiprocessing
import os
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from subprocess import Popen
from typing import Any

from analysis.errors import PanelError
from components.server.config import Config
from components.server.guard import LOOPBACK, UNGUARDED
from components.server.jobs.processes import python
from components.server.jobs.watch import SUPERVISED

THREADS = 8


def serve(application: Callable[[], Any], host: str, port: int, *, browser: bool) -> None:
    """Serve until interrupted. `application` builds the WSGI application in each worker, and
    must be a function that can be pickled.
    """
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
            open_browser(url)

    if sys.platform == "win32":
        supervised(application, f"{bracketed}:{port}", announce)
    else:
        with_gunicorn(application, f"{bracketed}:{port}", announce, config.workers)


def open_browser(url: str) -> "Popen[bytes]":
    """From a process of its own. On macOS that takes a pipe, which a worker that is forked
    meanwhile would keep open, and the browser would wait for the server to stop.
    """
    return python(
        f"import webbrowser\nwebbrowser.open({url!r})", niceness=0, start_new_session=True
    )


def supervised(application: Callable[[], Any], address: str, ready: Callable[[], None]) -> None:
    """Waitress in a process that is started again if it ends, as gunicorn's workers are."""
    context, announced = multiprocessing.get_context("spawn"), False
    with suppress(KeyboardInterrupt):
        while True:
            up = context.Event()
            worker = context.Process(target=_waitress_worker, args=(application, address, up))
            worker.start()
            try:
                while worker.is_alive():
                    if up.is_set() and not announced:
                        ready()
                        announced = True
                    worker.join(0.1)
            finally:
                worker.terminate()
            if not up.is_set():
                raise PanelError("The server could not start; the reason is above.")
            if worker.exitcode == 0:  # it was told to stop
                return


def _waitress_worker(application: Callable[[], Any], address: str, up: Any) -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    os.environ[SUPERVISED] = "1"
    threading.Thread(target=end_with_parent, daemon=True).start()
    with suppress(KeyboardInterrupt):
        with_waitress(application, address, up.set)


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
