"""Notes and findings are values. What is done with them never depends on their words."""

import pytest

from analysis import analyze, read
from analysis.notes import Evidence, Note, Place, Reader, Topic, Weight, about
from analysis.report.content import report
from analysis.study import drawing
from analysis.study.model import Study
from analysis.study.saved import PANEL, dumped
from analysis.views.frame import Display
from analysis.views.registry import VIEWS
from tests.analysis.study.test_saved import FIRST, FIRST_ANONYMISED, again, edited
from tests.support import TABLES, made_up, names, panel_of, profile_of, study_of, study_rows

pytestmark = pytest.mark.usefixtures("few_draws")


def troubled():
    rows = [["Tasting of 3 May"], *study_rows("profile", TABLES)]
    rows[4][3], rows[9][2], rows[12][4] = "1O", "", 770
    return panel_of(rows)


def notes_of_report(panel):
    return report(study_of(panel), ".pdf").account.notes


def test_the_public_notes_are_plain_strings():
    panel = troubled()
    result = analyze(panel, seed=1)
    assert {type(note) for note in (*panel.notes, *result.notes)} == {str}
    assert result.notes == (*panel.notes, "The option seed does nothing without resamples.")


def test_a_note_knows_its_cells_and_its_weight():
    found = {note.places: note.weight for note in troubled().full_notes}
    assert found[(Place("", 0, None),)] is Weight.REMARK
    assert found[(Place("", 4, 3),)] is found[(Place("", 9, 2),)] is Weight.REMARK
    assert found[(Place("", 12, 4),)] is Weight.DOUBT


def test_labels_that_sound_like_panelmap_change_nothing():
    products = ["Estimated 1", "Cream left out: 2", *names("Wine ", 4)]
    tables = TABLES[:, :6].copy()
    tables[:, :2] = 0
    panel = panel_of(study_rows("cata", tables, products), kind="cata")
    assert "Nobody ticked anything for Estimated 1 and Cream left out: 2." in notes_of_report(panel)
    flat = TABLES.copy()
    flat[0] = 5
    panel = profile_of(flat, assessors=["Estimated", *names("Judge ", 6)])
    assert "Estimated told no products apart, and so carried no weight." in notes_of_report(panel)


def test_a_report_has_no_remedy_and_nothing_that_is_for_the_analyst():
    notes = (
        Note("St. Ives has gaps.", "Ask at St. Ives.", Weight.WARNING),
        Note("Ideal is kept.", "leave it out."),
        Note("Try the other sheet.", reader=Reader.ANALYST),
    )
    panel = profile_of(TABLES).noting(*notes)
    assert panel.notes[:2] == (
        "Warning: St. Ives has gaps. Ask at St. Ives.",
        "Ideal is kept; leave it out.",
    )
    assert notes_of_report(panel)[:2] == ("Warning: St. Ives has gaps.", "Ideal is kept.")
    assert "Try the other sheet." not in notes_of_report(panel)


def test_a_saved_study_keeps_its_notes_whole():
    panel = troubled().noting(Note("A.", "B.", evidence=Evidence("t", 0.2), topic=Topic.UNTESTED))
    assert again(dumped(Study(panel))).panel.remarks == panel.remarks


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Please check: A is B. If not, say.", Note("A is B.", "If not, say.", Weight.QUESTION)),
        ("Warning: A is wide.", Note("A is wide.", weight=Weight.WARNING)),
        ("Far outside the rest: C3.", Note("Far outside the rest: C3.", weight=Weight.DOUBT)),
        ("Products left out: A.", Note("Products left out: A.", reader=Reader.ANALYST)),
    ],
)
def test_notes_that_were_stored_as_sentences_open_as_they_were_meant(text, note):
    panel = again(edited(PANEL, lambda record: record.update(remarks=[text]))).panel
    assert (panel.notes[0], panel.remarks) == (text, (note,))


def test_a_study_that_was_saved_anonymised_is_known_to_be():
    assert [bool(about(Topic.ANONYMISED, read(f).remarks)) for f in (FIRST, FIRST_ANONYMISED)] == [
        False,
        True,
    ]


def test_a_finding_carries_the_test_that_its_table_has():
    own = study_of(made_up("profile"))
    expected = {
        "agreement": own.tests().summary["consensus_p"],
        "map": own.tests().summary["map_p"],
        "dendrogram": own.segments().summary["clusters_p"],
        "attribute_tests": own.performance().tables["attribute_tests"]["p_fdr"].min(),
        "mean_liking": own.liking().summary["liking_p"],
    }
    assert {v: drawing.chart(own, v, Display()).finding.evidence.p for v in expected} == expected
    assert drawing.chart(own, "weights", Display()).finding.evidence is None


def test_on_paper_a_guide_explains_only_the_marks_that_are_drawn():
    own, view = study_of(made_up("profile")), VIEWS["map"]
    plain, partial = (
        view.guide_to(drawing.chart(own, "map", Display(partials=p, ellipses="total")))
        for p in (False, True)
    )
    assert ["An ellipse" in plain, "assessor's points" in plain] == [True, False]
    assert ["An ellipse" in partial, "assessor's points" in partial] == [False, True]
    assert "Click" in VIEWS["rv"].guide_to()
    assert "Click" not in VIEWS["rv"].guide_to(drawing.chart(own, "rv", Display()))
