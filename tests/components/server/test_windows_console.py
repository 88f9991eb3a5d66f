"""The command in a Windows shell, whose ways are put in by hand."""

import errno
import io
import sys

import pytest

import cli
from tests.support import as_csv, random_tables, study_rows


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    monkeypatch.setattr(cli, "WINDOWS", True)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)


def test_redirected_output_keeps_every_letter(monkeypatch):
    monkeypatch.setattr(sys, "stderr", file := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert cli.main(["inspect", "抹茶.csv"]) == cli.BAD_INPUT
    file.flush()
    assert "抹茶.csv" in file.buffer.getvalue().decode()


def test_a_wildcard_is_expanded_and_a_bracket_is_not(tmp_path, capsys):
    (file := tmp_path / "week[1].csv").write_text(as_csv(study_rows("profile", random_tables(0))))
    (tmp_path / "week1.csv").write_text("another")
    assert cli.main(["inspect", str(file)]) == 0
    named = capsys.readouterr().out
    assert cli.main(["inspect", str(tmp_path / "week[1]*")]) == 0
    assert capsys.readouterr().out == named
    assert cli.main(["analyze", str(tmp_path / "week[1]*"), "--out", str(file)]) == cli.BAD_INPUT
    assert "would be lost" in capsys.readouterr().err


def test_a_pipe_that_closes_is_no_fault(tmp_path, monkeypatch):
    def closed(_arguments):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(cli, "_methods", closed)
    with (tmp_path / "pipe").open("w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert cli.main(["methods"]) == 0
