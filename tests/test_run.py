"""run.py, on machines that are simulated."""

import ast
import sys
from unittest.mock import Mock

import pytest

import run
from tests.support import ROOT

LINUX = run.Machine("Linux", "x86_64", (2, 36), (3, 12), "")


@pytest.fixture
def calls(monkeypatch, tmp_path):
    """In a folder of its own, and with no process started."""
    folder = tmp_path / "my files" / ".venv"
    monkeypatch.setattr(run, "ENVIRONMENT", folder)
    monkeypatch.setattr(run, "this_machine", lambda: LINUX)
    monkeypatch.setattr(run, "subprocess", Mock(**{"call.return_value": 0}))
    return run.subprocess.call


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"python": (3, 9)}, "with Python 3.9. Install"),
        ({"python": (3, 99)}, "with Python 3.99. Install"),
        ({"build": "PyPy"}, "with PyPy. Install"),
        ({"processor": "ppc64le"}, "on Linux for ppc64le"),
        ({"system": "Windows", "processor": "aarch64"}, "Windows installer .64-bit"),
        ({"release": (2, 17)}, "has glibc 2.17"),
        ({"release": ()}, "musl"),
        ({"system": "macOS", "release": (10, 14)}, "macOS 10.15 or later"),
        ({"system": "macOS", "processor": "aarch64", "release": (11, 7)}, "macOS 12.0 or later"),
    ],
)
def test_what_cannot_be_served_is_refused_before_anything_is_made(calls, monkeypatch, change, said):
    monkeypatch.setattr(run, "this_machine", lambda: LINUX._replace(**change))
    with pytest.raises(SystemExit, match=said):
        run.main([])
    assert not calls.called
    assert not run.ENVIRONMENT.exists()


@pytest.mark.parametrize(
    ("system", "processor", "built", "wanted"),
    [
        ("Windows", "AMD64", "win-amd64", ("Windows", "x86_64", ())),
        ("Windows", "ARM64", "win-amd64", ("Windows", "x86_64", ())),
        ("Darwin", "arm64", "macosx-10.13-universal2", ("macOS", "aarch64", (14, 2))),
        ("Linux", "aarch64", "linux-aarch64", ("Linux", "aarch64", (2, 28))),
    ],
)
def test_served_machines_are_recognised(monkeypatch, system, processor, built, wanted):
    answers = {"system": system, "machine": processor, "python_implementation": "CPython"}
    answers |= {"mac_ver": ("14.2.1",), "libc_ver": ("glibc", "2.28")}
    monkeypatch.setattr(
        run, "platform", Mock(**{f"{k}.return_value": v for k, v in answers.items()})
    )
    monkeypatch.setattr(run, "sysconfig", Mock(get_platform=lambda: built, get_config_var={}.get))
    assert run.this_machine()[:3] == wanted
    assert run.refusal(run.this_machine()) == ""
    run.sysconfig.get_config_var = {"Py_GIL_DISABLED": 1}.get
    assert "free-threaded" in run.refusal(run.this_machine())


@pytest.mark.parametrize(("probe", "remade"), [(0, False), (1, True), (FileNotFoundError, True)])
def test_an_environment_is_remade_only_if_it_has_stopped_working(calls, probe, remade):
    run.ENVIRONMENT.mkdir(parents=True)
    (run.ENVIRONMENT / "requirements.txt.sha256").touch()
    calls.side_effect = [probe, 0]
    run.prepare()
    assert ("--clear" in calls.call_args.args[0]) == remade


def test_an_environment_does_not_delete_itself(calls, monkeypatch):
    monkeypatch.setattr(run, "sys", Mock(prefix=run.ENVIRONMENT, executable=sys.executable))
    run.prepare()
    assert calls.call_args.args[0] == [sys.executable, "-m", "ensurepip"]


def test_pip_never_compiles_and_runs_until_it_has_succeeded(calls):
    run.ENVIRONMENT.mkdir(parents=True)
    calls.side_effect = [1, 0]
    with pytest.raises(SystemExit, match="no wheel"):
        run.install("requirements.txt")
    run.install("requirements.txt")
    run.install("requirements.txt")
    assert ["--only-binary=:all:" in call.args[0] for call in calls.call_args_list] == [True, True]


def test_an_old_python_can_parse_it():
    assert ast.parse((ROOT / "run.py").read_text("utf-8"), feature_version=(3, 6)).body
