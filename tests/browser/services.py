"""A Redis, a job worker and a proxy of our own, on loopback, for the tests of a shared server."""

import http.client
import os
import shutil
import signal
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import psutil
import pytest
import redis

from tests.browser.driver import FROM_CHECKOUT, free_port


def until(condition, seconds=60):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        with suppress(redis.RedisError):
            if found := condition():
                return found
        time.sleep(0.02)
    pytest.fail("it never happened")


class OwnRedis:
    """With the settings of compose.yaml."""

    def __init__(self, folder):
        if not shutil.which("redis-server"):
            (pytest.fail if os.environ.get("CI") else pytest.skip)("redis-server is absent")
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)
        self.start()

    def start(self):
        options = f"--bind 127.0.0.1 --port {self.port} --appendonly yes --appendfsync always"
        words = ["redis-server", *options.split(), "--maxmemory-policy", "volatile-lru"]
        self.process = subprocess.Popen(words, cwd=self.folder, stdout=subprocess.DEVNULL)
        until(self.client.ping)

    def kill(self):
        self.process.kill()
        self.process.wait()


@contextmanager
def worker(home, store):
    """Yields its process, once it takes jobs."""
    store.client.delete(alive := "panelmap:job:workers:alive")
    variables = {"PANELMAP_HOME": str(home), "PANELMAP_REDIS_URL": store.url}
    options = {
        "env": os.environ | variables,
        "stdout": subprocess.DEVNULL,
        "start_new_session": True,
    }
    with subprocess.Popen([*FROM_CHECKOUT, "worker"], **options) as process:
        try:
            until(lambda: store.client.exists(alive))
            yield psutil.Process(process.pid)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def web_workers(home):
    """The children of the server that this test process started with that home."""
    (server,) = (
        own
        for own in psutil.Process().children()
        if own.is_running() and own.status() != "zombie" and own.cwd() == str(home)
    )
    return server.children()


@contextmanager
def proxy(upstream, prefix, headers):
    """Serves only under the prefix, which it takes off, and adds these headers."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith(f"{prefix}/"):
                return self.send_error(404)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            onward = http.client.HTTPConnection(urlsplit(upstream).netloc, timeout=60)
            onward.request(
                self.command, self.path.removeprefix(prefix), body, {**self.headers, **headers}
            )
            reply = onward.getresponse()
            self.send_response(reply.status)
            for name, value in reply.getheaders():
                if name.lower() not in ("transfer-encoding", "connection"):
                    self.send_header(name, value)
            self.end_headers()
            with suppress(OSError):
                self.wfile.write(reply.read())
            return onward.close()

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{prefix}/"
        finally:
            server.shutdown()
