"""Installed outside the checkout, Panelmap serves its page, assets and examples."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import venv
from importlib import metadata

import pytest

from tests.browser import driver
from tests.support import ROOT, pins

pytestmark = pytest.mark.skipif(os.name == "nt", reason="these steps are written for POSIX")


def call(*command, **options):
    return subprocess.run([str(word) for word in command], check=True, **options)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the files as they are now, without anything built."""
    folder = tmp_path_factory.mktemp("source") / "panelmap"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist"))
    return folder


def environment(folder):
    """A new one with only pip and the libraries of requirements.txt, linked from this one.

    `run.py` has installed that very lock already. Anything else that Panelmap needs is absent.
    """
    venv.create(folder)
    (site,) = folder.glob("lib/*/site-packages")
    for library in map(metadata.distribution, ["pip", *pins("requirements.txt")]):
        for top in {file.parts[0] for file in library.files} - {"..", "__pycache__"}:
            if not (site / top).exists():
                (site / top).symlink_to(library.locate_file(top))
    (folder / "bin" / "pip").write_text('#!/bin/sh\nexec "$(dirname "$0")/python" -m pip "$@"\n')
    (folder / "bin" / "pip").chmod(0o755)
    return folder / "bin"


def check_serving(url, tab):
    page = driver.fetch(url).decode()
    assets = re.findall(r'(?:href|src)="/?(assets/[^"]+)"', page)
    assert len(assets) >= 5
    assert all(driver.fetch(url + asset) for asset in assets)
    assert driver.fetch(f"{url}templates/profile.xlsx").startswith(b"PK")
    tab.goto(url)
    tab.get_by_role("button", name="Napping").click()
    driver.settle(tab)
    assert tab.locator(".card[data-status=ready] .js-plotly-plot").count() == 4


def installed_files(programs):
    """Those of Panelmap itself, with their content."""
    (site,) = programs.parent.glob("lib/*/site-packages")
    (record,) = site.glob("panelmap-*.dist-info/RECORD")
    names = (line.split(",")[0] for line in record.read_text().splitlines())
    own = [name for name in names if not re.search(r"^\.\.|dist-info|__pycache__", name)]
    return {name: (site / name).read_bytes() for name in own}


def wheel_of(source, folder):
    call(sys.executable, "-m", "build", "--outdir", folder, source)
    return next(folder.glob("*.whl"))


def repository_of(source, folder):
    if not shutil.which("git") and not os.environ.get("CI"):
        pytest.skip("git is absent")
    clone = shutil.copytree(source, folder / "clone")
    git = ("git", "-C", clone, "-c", "user.name=Panelmap", "-c", "user.email=test@example.org")
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Snapshot"]):
        call(*git, *words)
    return f"git+{clone.as_uri()}"


def test_the_server_used_on_windows(visitor, tmp_path):
    script = (
        "import sys, app; from components.server.serve import with_waitress;"
        "with_waitress(lambda: app.server, f'127.0.0.1:{sys.argv[-1]}', print)"
    )
    with driver.running(tmp_path, [sys.executable, "-c", script], PYTHONPATH=str(ROOT)) as url:
        check_serving(url, visitor)


def test_the_dockerfile_a_wheel_and_git_install_one_working_program(source, visitor, tmp_path):
    """Replays the Dockerfile in a clean environment. Its steps that make the user are only read."""
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", "").splitlines()
    steps = [line.split(" ", 1) for line in lines if line]
    programs, port = environment(tmp_path / "environment"), driver.free_port()
    variables = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    variables["PATH"] = f"{programs}{os.pathsep}{variables['PATH']}"
    options, commands = {"env": variables, "cwd": tmp_path}, {}
    for instruction, rest in steps:
        if instruction == "ENV":
            pairs = (pair.replace("=/", f"={tmp_path}/").split("=") for pair in rest.split())
            variables |= dict(pairs)
        elif instruction == "WORKDIR":
            options["cwd"] = tmp_path / rest.lstrip("/")
            options["cwd"].mkdir(parents=True)
        elif instruction == "COPY":
            call("cp", "-R", f"{source}/{rest.split()[0]}", ".", **options)
        elif instruction == "RUN" and rest.startswith(("pip", "python")):
            call(*shlex.split(rest), **options)
        elif instruction in ("CMD", "HEALTHCHECK"):
            local = rest.replace("0.0.0.0", "127.0.0.1").replace("8050", str(port))
            commands[instruction] = json.loads(local[local.index("[") :])
    assert [rest for instruction, rest in steps if instruction == "USER"] == ["panelmap"]
    with subprocess.Popen(commands["CMD"], **options) as server:
        try:
            driver.wait_for_health(url := f"http://127.0.0.1:{port}/")
            call(*commands["HEALTHCHECK"], **options)
            check_serving(url, visitor)
        finally:
            server.terminate()
    for origin in (wheel_of, repository_of):
        (folder := tmp_path / origin.__name__).mkdir()
        others = environment(folder / "environment")
        target = origin(source, folder)
        call(others / "python", "-m", "pip", "install", "-q", "--no-deps", target, **options)
        assert installed_files(others) == installed_files(programs)
        assert (
            b"statis" in call(others / "panelmap", "methods", capture_output=True, **options).stdout
        )
