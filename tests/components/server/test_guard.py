"""The login, the Host check and the headers, on the application in this process."""

import re
from dataclasses import replace
from ipaddress import ip_network

import pytest

from analysis import PanelError
from app import create_app
from components.server import guard
from components.server.config import Config

FROM_PROXY, FROM_ELSEWHERE = {"REMOTE_ADDR": "192.0.2.1"}, {"REMOTE_ADDR": "192.0.2.2"}


@pytest.fixture
def served(tmp_path, monkeypatch):
    monkeypatch.setattr(guard, "GUESS", 0)
    monkeypatch.setattr("components.server.jobs.warmup.start", lambda _: None)
    return lambda **own: create_app(replace(Config(tmp_path), **own)).server


@pytest.mark.parametrize(
    ("own", "status"), [({"password": "sésame"}, 401), ({"user_header": "X-User"}, 403)]
)
def test_every_route_but_the_health_check_is_guarded(served, own, status):
    server = served(**own)
    rules = [rule for rule in server.url_map.iter_rules() if rule.rule != "/healthz"]
    assert {"/_export", "/_live/map", "/_dash-update-component"} <= {rule.rule for rule in rules}
    for rule in rules:
        method = "POST" if "POST" in rule.methods else "GET"
        assert (
            server.test_client().open(re.sub("<.*?>", "x", rule.rule), method=method).status_code
            == status
        )
    assert server.test_client().get("/healthz").status_code == 200
    assert server.test_client().get("/healthz/../").status_code == status


@pytest.mark.parametrize(("given", "status"), [("sésame", 200), ("sesame", 401), ("", 401)])
def test_the_password(served, given, status):
    assert (
        served(password="sésame").test_client().get("/", auth=("any", given)).status_code == status
    )


@pytest.mark.parametrize(
    ("origin", "user", "status"),
    [(FROM_PROXY, "u1", 200), (FROM_PROXY, " ", 403), (FROM_ELSEWHERE, "u1", 403)],
)
def test_the_user_header_counts_only_from_the_proxy(served, origin, user, status):
    client = served(user_header="X-User", proxies=(ip_network("192.0.2.1"),)).test_client()
    assert client.get("/", headers={"X-User": user}, environ_base=origin).status_code == status


@pytest.mark.parametrize(
    ("host", "hosts", "status"),
    [
        ("localhost:8050", (), 200),
        ("[::1]:8050", (), 200),
        ("panel.example", (), 400),
        ("localhost.example", (), 400),
        ("Panel.example", ("panel.example",), 200),
    ],
)
def test_the_host_is_checked_on_loopback(served, host, hosts, status):
    assert served(hosts=hosts).test_client().get("/", headers={"Host": host}).status_code == status


def test_headers(served):
    client = served().test_client()
    page, answer = client.get("/"), client.post("/_live/notes", json={})
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "unsafe-inline" not in page.headers["Content-Security-Policy"].split(";")[1]
    assert (page.headers["X-Frame-Options"], answer.headers["Cache-Control"]) == (
        "DENY",
        "no-store",
    )
    # Another site can send a form, but JSON only with this one's leave.
    assert client.post("/_live/delete", data="{}").status_code == 415


def test_a_fault_in_a_callback_logs_no_data(served, caplog):
    server, name = served(), "Secret " + "recipe"
    server.add_url_rule("/faulty", "faulty", lambda: {}[name])
    reply = server.test_client().get("/faulty")
    assert (reply.status_code, "KeyError" in caplog.text) == (500, True)
    assert name not in caplog.text + reply.text


@pytest.mark.parametrize(("password", "warned"), [("", True), ("x", False)])
def test_listening_beyond_loopback_without_a_login_warns(
    tmp_path, monkeypatch, capsys, password, warned
):
    from components.server import serve

    monkeypatch.setenv("PANELMAP_HOME", str(tmp_path))
    monkeypatch.setenv("PANELMAP_PASSWORD", password)
    monkeypatch.setattr(serve, "_check_address", lambda *_: None)
    for name in ("with_gunicorn", "supervised"):
        monkeypatch.setattr(serve, name, lambda _application, _address, ready, *_: ready())
    serve.serve(None, "0.0.0.0", 8050, browser=False)
    assert ("anyone who can reach" in capsys.readouterr().err) == warned


@pytest.mark.parametrize(
    "name", ["REDIS_URL", "PREFIX", "TRUSTED_PROXIES", "KEEP_DAYS", "USER_HEADER"]
)
def test_a_bad_setting_is_named(monkeypatch, name):
    monkeypatch.setenv(f"PANELMAP_{name}", "no such thing")
    with pytest.raises(PanelError, match=f"PANELMAP_{name} must"):
        Config.from_environment()
