"""What stands in front of every route: the prefix, the Host check, the login and the headers."""

import hmac
import logging
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Request, Response
from werkzeug.utils import redirect

from components.server.config import Config

LOOPBACK = ("127.0.0.1", "localhost", "::1")
UNGUARDED = (
    "Warning: anyone who can reach this address can use Panelmap. Set PANELMAP_PASSWORD, or "
    "PANELMAP_USER_HEADER behind a proxy that has a login."
)
POLICY = (
    "default-src 'self'; script-src 'self' {}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}
GUESS = 0.5  # seconds that a wrong password costs


@dataclass(frozen=True)
class Guard:
    """WSGI middleware, so that no route, Dash's or ours, can be added outside it."""

    application: WSGIApplication
    config: Config
    script_hashes: Sequence[str]

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], error: Any = None) -> Any:
            policy = {"Content-Security-Policy": POLICY.format(" ".join(self.script_hashes))}
            private = {"Cache-Control": "no-store"} if environ["REQUEST_METHOD"] == "POST" else {}
            return start_response(status, [*headers, *(HEADERS | policy | private).items()], error)

        prefix, path = self.config.prefix, environ.get("PATH_INFO", "")
        # Some proxies take the prefix off, and some leave it on.
        environ["PATH_INFO"] = path.removeprefix(prefix) if path.startswith(f"{prefix}/") else path
        if environ["PATH_INFO"] == "/healthz":
            return self.application(environ, start)
        slash = redirect(f"{prefix}/") if prefix and path == prefix else None
        return (self._refusal(Request(environ)) or slash or self.application)(environ, start)

    def _refusal(self, request: Request) -> Response | None:
        config, client = self.config, _address(request.remote_addr)
        local = client is not None and client.is_loopback
        # Otherwise a web site could point its own name at this computer, and read the replies.
        if (local or config.hosts) and _host(request) not in (*LOOPBACK, *config.hosts):
            return Response("Panelmap does not answer to this name. Add it to PANELMAP_HOSTS.", 400)
        if not config.guarded:
            return None if local else _warn_once()
        trusted = client is not None and any(client in network for network in config.proxies)
        if config.user_header and trusted and request.headers.get(config.user_header, "").strip():
            return None
        if not config.password:
            return Response("Sign in through your organisation's address for Panelmap.", 403)
        given = request.authorization and request.authorization.password
        if given and hmac.compare_digest(given.encode(), config.password.encode()):
            return None
        time.sleep(GUESS if given else 0)
        asking = {"WWW-Authenticate": 'Basic realm="Panelmap", charset="UTF-8"'}
        return Response("Panelmap needs its password. Any user name will do.", 401, asking)


def _address(text: str | None) -> IPv4Address | IPv6Address | None:
    with suppress(ValueError):
        address = ip_address(text or "")
        return getattr(address, "ipv4_mapped", None) or address
    return None


def _host(request: Request) -> str | None:
    with suppress(ValueError):
        return urlsplit(f"//{request.headers.get('Host', '')}").hostname
    return None


@cache
def _warn_once() -> None:
    """For a server that was not started by `panelmap serve`, which warns at once."""
    logging.getLogger(__name__).warning(UNGUARDED)
