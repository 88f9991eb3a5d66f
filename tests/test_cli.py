"""The command-line contract."""

import json
import subprocess
import sys
import zipfile

import pytest

from cli import main
from tests.support import EXAMPLES, ROOT

PROFILE = str(EXAMPLES / "simulated_profile.csv")


@pytest.fixture
def run(capsys):
    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_inspect(run):
    counts = {"products": 8, "assessors": 12, "attributes": 10, "replicates": 2, "missing": 0}
    printed = json.loads(run("inspect", PROFILE, "--json")[1])
    assert list(printed) == ["data", "notes", "questions", "sure", "alternatives"]
    assert printed["data"] == {"kind": "profile", **counts}
    assert "12 assessors × 8 products × 2 replicates" in run("inspect", PROFILE)[1]


def test_analyze_json(run):
    words = ("analyze", PROFILE, "--set", "sparsity=auto", "--ignore", "Sour", "--json")
    status, out, err = run(*words)
    printed = json.loads(out, parse_constant=pytest.fail)
    assert (status, err, out) == (0, "", run(*words)[1])
    assert list(printed) == ["method", "options", "data", "notes", "summary", "tables"]
    assert (printed["method"], printed["data"]["attributes"]) == ("statis", 9)
    assert 0 < printed["options"]["sparsity"] <= 1
    assert printed["options"]["dimensions"] == 2
    assert list(printed["summary"]) == [
        "homogeneity_percent",
        "chance_rv",
        "fit",
        "zero_ratio",
        "sparsity_index",
    ]
    columns = {name: table["columns"] for name, table in printed["tables"].items()}
    assert columns["sparsity_path"] == [
        "sparsity",
        "dimensions",
        "fit",
        "zero_ratio",
        "sparsity_index",
    ]
    assert columns["eigenvalues"] == ["eigenvalue", "percent"]
    assert columns["weights"] == ["weight"]
    assert columns["scores"] == columns["row_vectors"] == ["Dim 1", "Dim 2"]
    assert printed["tables"]["scores"]["index"][0] == "Greek plain"


@pytest.mark.parametrize(("kind", "method"), [("sorting", "distatis"), ("napping", "mfa")])
def test_the_usual_method_runs(run, kind, method):
    assert run("analyze", EXAMPLES / f"simulated_{kind}.csv")[1].lower().startswith(f"{method} of")


def test_methods(run):
    listed = json.loads(run("methods", "--json")[1])
    assert {"statis", "mfa", "distatis", "clustatis", "pca"} <= {entry["name"] for entry in listed}
    assert "sparsity (a number from 0 to 1, or auto; default 0)" in run("methods")[1]


def test_out_picks_the_format(run, tmp_path):
    for extension in ("json", "csv", "zip"):
        assert run("analyze", PROFILE, "--out", tmp_path / f"out.{extension}")[0] == 0
    assert (tmp_path / "out.json").read_text("utf-8") == run("analyze", PROFILE, "--json")[1]
    assert (
        zipfile.ZipFile(tmp_path / "out.zip").read("scores.csv")
        == (tmp_path / "out.csv").read_bytes()
    )


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["analyze", "absent.csv"], "absent.csv cannot be opened"),
        (["analyze", ROOT], "cannot be opened"),
        (["analyze", PROFILE, "--method", "magic"], "there are statis"),
        (["analyze", PROFILE, "--method", "distatis"], "does not take"),
        (["analyze", PROFILE, "--set", "sparsity=2"], "from 0 to 1"),
        (["analyze", PROFILE, "--set", "sparsity"], "OPTION=VALUE"),
        (["analyze", PROFILE, "--set", "panel=1"], "has no option"),
        (["analyze", PROFILE, "--ignore", "Colour"], 'no column "Colour"'),
        (["analyze", PROFILE, "--kind", "wine"], "Choose from profile"),
        (["analyze", PROFILE, "--out", "x.gif"], "no known format"),
        (["analyze", PROFILE, "--out", PROFILE], "would be lost"),
        (["analyze", PROFILE, "--out", "absent/x.json"], "cannot be written"),
        (["analyse"], "invalid choice"),
        (["--port", "99999"], "Cannot listen"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, words, said, tmp_path, monkeypatch):
    monkeypatch.setenv("PANELMAP_HOME", str(tmp_path))
    status, out, err = run(*words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert said in err


def test_a_classical_analysis_imports_neither_numba_nor_dash():
    code = f"import sys, cli; cli.main(['analyze', {PROFILE!r}]); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, encoding="utf-8")
    assert not {"numba", "dash", "flask"} & set(printed.splitlines()[-1].split())
