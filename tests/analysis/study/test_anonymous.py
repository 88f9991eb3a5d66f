import numpy as np
import pytest

from analysis import analyze, read
from analysis.export.files import REPORT_FORMATS, figure_file, report_file, table_file
from analysis.reading.origin import origin_of
from analysis.study.anonymous import anonymised
from analysis.study.saved import opened
from cli import main
from tests.analysis.export.reading_back import text_of
from tests.support import TABLES, as_csv, panel_of, study_of, study_rows

pytestmark = pytest.mark.usefixtures("few_draws")
# Made-up words, so that no library's own text holds them by chance.
PEOPLE = [f"Qzx{letter}vy" for letter in "abcdefg"]


def named(text):
    return "qzx" in text.lower()


@pytest.fixture
def file(tmp_path):
    """With names in every place that a file has for them."""
    head, *rows = study_rows("profile", TABLES, assessors=PEOPLE)
    rows = [
        [*row, f"{row[0]}@example.org", f"Asked {row[0]} on {row[1]}", n % 9 + 1]
        for n, row in enumerate(rows)
    ]
    absent = ["Qzxabsent", "Wine 1", *[""] * 8]
    (path := tmp_path / "Qzxavy's panel.csv").write_text(
        as_csv([[*head, "Email", "Comment", "Liking"], *rows[1:], absent])
    )
    return path


@pytest.fixture
def study(file):
    settings = {
        "without": {"assessor": [PEOPLE[0]]},
        "assessor": PEOPLE[1],
        "options": {"statis": {"supplementary_tables": [PEOPLE[2]]}},
        "pins": {"p1": {"view": "partial_map", "assessor": PEOPLE[3]}},
        "figures": {
            "assessor_map": {"title": f"Why {PEOPLE[4]}?", "labels": {f"x:{PEOPLE[4]}": [9, 9]}}
        },
        "report": {"anonymous": True, "title": f"For {PEOPLE[5]}", "shown": {"assessor_map": True}},
    }
    saved = opened(origin_of(file))
    return study_of(saved.panel, saved.origin, **settings)


@pytest.mark.slow
@pytest.mark.parametrize("extension", REPORT_FORMATS)
def test_no_export_holds_a_name(study, extension):
    text = text_of(report_file(study, extension))
    assert not named(text)
    assert "A1" in text


def test_nor_does_a_single_figure_or_table(study):
    plain = study.changed(report={})
    for own, expected in ((plain, True), (study, False)):
        assert named(figure_file(own, "rv", (600, 400), ".svg").decode()) == expected
        assert named(figure_file(own, "partial_map", (600, 400), ".csv").decode()) == expected
        assert named(table_file(own, "scores_as_read").decode()) == expected


def test_no_number_changes(study):
    first, second = (own.tests() for own in (study, anonymised(study)))
    assert first.tables.keys() == second.tables.keys()
    for name, table in first.tables.items():
        numbers = [t.select_dtypes("number") for t in (table, second.tables[name])]
        np.testing.assert_allclose(*numbers, atol=1e-9, err_msg=name)


def test_the_command_prints_no_name_and_its_save_opens(file, tmp_path, capsys):
    out = tmp_path / "study.panelmap"
    assert main(["analyze", str(file), "--anonymise", "--json", "--out", str(out)]) == 0
    assert not named(capsys.readouterr().out)
    np.testing.assert_array_equal(read(out).scores, read(file).scores)
    np.testing.assert_allclose(
        *(analyze(read(f), "preference-map").tables["consumers"] for f in (out, file))
    )


@pytest.mark.parametrize("kind", ["categorical", "sorting"])
def test_people_are_found_where_the_kind_of_data_has_them(kind):
    labels = {"products": [*PEOPLE, "Qzxhvy"]} if kind == "categorical" else {"assessors": PEOPLE}
    panel = panel_of(study_rows(kind, TABLES, **labels), kind=kind)
    side = "rows" if kind == "categorical" else "columns"
    settings = {"method": "mca", "options": {"mca": {f"supplementary_{side}": PEOPLE[:1]}}}
    study = study_of(panel, **settings, report={"anonymous": True})
    assert not any(named(text_of(report_file(study, to))) for to in (".xlsx", ".panelmap"))


def test_names_within_other_text():
    people = ["Élodie Qzx", "王小明", "Rose", *PEOPLE[3:]]
    words = ["Melting (elodie qzx)", "王小明的脆度", "Rose", "Primrose", "Sour"]
    panel = panel_of(study_rows("profile", TABLES, assessors=people, attributes=words))
    study = anonymised(study_of(panel, report={"title": "For Elodie"}))
    assert study.panel.attributes == ("Melting (A1)", "A2的脆度", *words[2:])
    assert study.title == "For A1"
