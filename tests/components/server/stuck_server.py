"""A server whose MFA and GPA never return from a library: `stuck_server.py PLATFORM --port N`."""

import hashlib
import re
import sys

from analysis.study.runner import MethodCall
from components.server import serve
from components.server.jobs import warmup, watch

RUN = MethodCall.run


def run(call, panel):
    if call.method == "mfa":
        hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1)  # other threads go on meanwhile
    if call.method == "gpa":
        re.match("(a+)+$", "a" * 80 + "b")  # which keeps the interpreter to itself
    return RUN(call, panel)


def application():
    import app

    return app.server


MethodCall.run, warmup.start = run, lambda _folder: None
watch.PATIENCE, watch.WORKER_GRACE, watch.FROZEN = 1.0, 0.5, 4.0

if __name__ == "__main__":
    address = f"127.0.0.1:{sys.argv[-1]}"
    if sys.argv[1] == "windows":
        serve.supervised(application, address, print)
    else:
        import app  # noqa: F401

        serve.with_gunicorn(application, address, print, 1)
