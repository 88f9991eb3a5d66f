"""What Windows, macOS and hosted services do differently, put in by hand."""

import mimetypes
import os
import ssl
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from app import create_app
from components.server import serve
from components.server.config import Config
from components.server.jobs.celery_queue import celery_app
from components.server.stores import erasing, redis_store
from tests.components.server.test_server import PROFILE, new_cache, new_studies

OWNER = "a" * 24


@pytest.fixture
def config(tmp_path):
    return Config(tmp_path / "home", cache_megabytes=1)


def test_scripts_are_served_as_scripts_whatever_the_registry_says(config, monkeypatch):
    monkeypatch.setattr("app.warmup.start", lambda _folder: None)
    for extension in (".js", ".css", ".svg"):
        mimetypes.add_type("text/plain", extension)
    client = create_app(config).server.test_client()
    page = client.get("/").text
    dash = next(own for own in page.split('"') if "dash_renderer" in own)
    kinds = [client.get(own).mimetype for own in (dash, "/assets/live.js", "/assets/base.css")]
    assert kinds == ["text/javascript", "text/javascript", "text/css"]
    assert client.get("/assets/icon.svg").mimetype == "image/svg+xml"


def test_the_browser_is_opened_by_a_process_whose_pipes_no_worker_inherits(tmp_path, monkeypatch):
    said = tmp_path / "said"
    fake = f"import os, pathlib\nopen = lambda url: pathlib.Path({str(said)!r}).write_text(url)"
    (tmp_path / "webbrowser.py").write_text(fake)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert serve.open_browser("http://127.0.0.1:8050/").wait() == 0
    assert said.read_text() == "http://127.0.0.1:8050/"


def test_half_an_entry_is_counted_forgotten_and_tidied(config, monkeypatch):
    def killed(*_):
        raise SystemExit

    def half_write(key):
        with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
            patch.setattr(Path, "replace", killed)
            cache.set(key, os.urandom(600_000))

    cache, folder = new_cache(config), config.folder("cache")
    half_write(f"{OWNER}1")
    (folder / "tmpx1.__wz_cache").write_bytes(b"left by an earlier release")
    cache.forget(OWNER)
    assert list(folder.iterdir()) == []
    half_write(f"{OWNER}2")
    cache.set("other", os.urandom(600_000))
    assert [path.name for path in folder.iterdir()] == ["other"]
    half_write(f"{OWNER}3")
    for path in folder.iterdir():
        os.utime(path, (time.time() - 600,) * 2)
    cache.tidy()
    assert [path.name for path in folder.iterdir()] == ["other"]


@pytest.mark.parametrize("days", [30, 36_500])
def test_files_that_are_open_on_windows_go_as_soon_as_they_are_closed(config, monkeypatch, days):
    def in_use(*_, **__):
        raise PermissionError("The process cannot access the file")

    studies = new_studies(replace(config, keep_days=days))
    token, cache = studies.uploads.add([PROFILE]), studies.jobs.cache
    cache.set(key := (upload := studies.uploads.get(token)).digest, "a result")
    monkeypatch.setattr(erasing, "PAUSE", 0)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", in_use)
        studies.uploads.remove(token)
    assert (config.folder("cache") / key).exists()
    assert not upload.exists()
    cache.tidy()
    studies.uploads.expire()
    assert [*config.folder("cache").iterdir(), *config.folder("uploads").iterdir()] == []


def test_an_entry_that_is_open_on_windows_counts_as_stored(config, monkeypatch):
    def in_use(*_):
        raise PermissionError("Access is denied")

    (cache := new_cache(config)).set("key", "the same")
    monkeypatch.setattr(Path, "replace", in_use)
    assert [cache.set("key", "the same"), cache.set("new", "other")] == [True, False]
    assert [path.name for path in config.folder("cache").iterdir()] == ["key"]


@pytest.mark.parametrize("days", [36_500, 10**12])
def test_results_can_be_kept_for_any_time(config, days):
    assert new_cache(replace(config, keep_days=days)).set("key", "kept")
    assert new_cache(config).get("key") == "kept"


def test_folders_that_were_deleted_are_made_again(config):
    studies = new_studies(config)
    for folder in (*config.home.iterdir(), config.home):
        folder.rmdir()
    assert studies.jobs.cache.set("key", "kept")
    assert new_cache(config).get("key") == "kept"
    assert studies.uploads.get(studies.uploads.add([PROFILE])).sources() == [PROFILE]


@pytest.mark.parametrize(
    ("shown", "warned"), [({}, False), ({"appendonly": "yes"}, False), ({"appendonly": "no"}, True)]
)
def test_a_redis_may_hide_its_settings(shown, warned, monkeypatch, caplog):
    hosted = SimpleNamespace(config_get=lambda *_: shown)
    monkeypatch.setattr(redis_store, "connection", lambda _url: hosted)
    redis_store.check("redis://localhost")
    assert ("may lose uploads" in caplog.text) is warned


@pytest.mark.parametrize("query", ["", "?ssl_ca_certs=own.pem"])
def test_the_queue_checks_the_certificate_of_its_redis(query):
    broker = celery_app(f"rediss://localhost:6380/0{query}").connection_for_write()
    channel = broker.transport.Channel.__new__(broker.transport.Channel)
    channel.connection = broker.transport
    given = channel._connparams()
    made = given.pop("connection_class")(**{k: v for k, v in given.items() if "ssl" in k})
    assert (made.cert_reqs, made.check_hostname) == (ssl.CERT_REQUIRED, True)
    assert made.ca_certs == ("own.pem" if query else None)
