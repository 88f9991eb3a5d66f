"""One tasting in every layout gives the same curves."""

import numpy as np
import pytest

from analysis import analyze
from tests.support import as_xlsx, names, panel_of, reading_of

TERMS, PRODUCTS, SECONDS = ["Sweet", "Sour", "Bitter", "Fruity"], ["Cola", "Tonic", "Cider"], 20
KEYS = ["Panelist", "Product", "Rep"]


def tasting(task):
    """Each evaluation's keys, with whether each term is on in each second."""
    random, found = np.random.default_rng(0), {}
    for person in range(1, 9):
        for keys in ((f"P{person}", name, turn) for name in PRODUCTS for turn in (1, 2)):
            drive = random.random((4, 5)).repeat(random.multinomial(12, [0.2] * 5) + 1, axis=1)
            on = drive == drive.max(axis=0) if task == "tds" else drive > 0.55
            found[keys] = np.pad(on, [(0, 0), (2, 2)])
    return found


def spells(on):
    ends = [np.flatnonzero(np.diff(row * 1)).reshape(-1, 2) + 1 for row in on]
    return sorted(
        (int(a), int(b), term) for term, own in zip(TERMS, ends, strict=True) for a, b in own
    )


def across(found, spell="time_{}s".format, mark=int):
    rows = (
        [*k, t, *map(mark, row)]
        for k, on in found.items()
        for t, row in zip(TERMS, on, strict=True)
    )
    return [[*KEYS, "Attribute", *map(spell, range(SECONDS + 1))], *rows]


def dominant(found):
    rows = ([*k, *(TERMS[at.argmax()] * bool(at.any()) for at in on.T)] for k, on in found.items())
    return [[*KEYS, *(f"{n} s" for n in range(SECONDS + 1))], *rows]


def clicks(found, head=("Start", "Stop"), spell=int):
    rows = ([*k, t, spell(a), spell(b)] for k, on in found.items() for a, b, t in spells(on))
    return [[*KEYS, "Attribute", *head], *rows]


def moments(found):
    rows = ([*k, n, *at * 1] for k, on in found.items() for n, at in enumerate(on.T))
    return [[*KEYS, "Time", *TERMS], *rows]


def log(found):
    """By a clock that starts anew, and later, for each evaluation."""
    rows = [[*KEYS, "Time", "Attribute"]]
    for late, (k, on) in enumerate(found.items()):
        events = [(0, "START"), *((a, t) for a, _, t in spells(on)), (spells(on)[-1][1], "STOP")]
        rows += [[*k, at + late, what] for at, what in events]
    return rows


def switches(found):
    rows = [[*KEYS, "Time (ms)", "Attribute", "Action"]]
    for k, on in found.items():
        events = [(at, t, w) for a, b, t in spells(on) for at, w in ((a, "on"), (b, "off"))]
        rows += [[*k, 1000 * at, term, what] for at, term, what in sorted(events)]
    return rows


def without(rows, column):
    return [[*row[:column], *row[column + 1 :]] for row in rows]


def sheets(found):
    head, *rows = clicks(found)
    return as_xlsx(**{p: without([head, *(r for r in rows if r[1] == p)], 1) for p in PRODUCTS})


BOTH = {
    "a column a moment": across,
    "marks under milliseconds": lambda f: across(
        f, lambda n: f"{1000 * n}ms", lambda on: "x" * bool(on)
    ),
    "no replicate column": lambda f: without(across(f), 2),
    "start and stop": clicks,
    "clicks with no replicate column": lambda f: without(clicks(f), 2),
    "minutes and seconds": lambda f: clicks(f, ("From", "To"), "00:{:02}".format),
    "units in the cells": lambda f: clicks(f, spell="{} s".format),
    "any two times": lambda f: clicks(f, ("Ticked at (s)", "Cleared at (s)")),
    "a row a moment": moments,
    "on and off": switches,
    "a sheet a product": sheets,
}
CASES = [(name, task) for name in BOTH for task in ("tds", "tcata")]
LAYOUTS = BOTH | {"dominant": dominant, "log": log}


@pytest.mark.parametrize(("layout", "task"), [*CASES, ("dominant", "tds"), ("log", "tds")])
def test_every_layout_gives_the_same_curves_and_durations(layout, task):
    found = tasting(task)
    reading = reading_of(LAYOUTS[layout](found))
    assert reading.sure
    result = analyze(reading.result(), resamples=0)
    assert (result.options["task"], result.summary["evaluations"]) == (task, 48)
    for name in PRODUCTS:
        shares = np.mean([on for keys, on in found.items() if keys[1] == name], axis=0)
        curves = result.tables["curves"].loc[name].loc[TERMS, list(range(19))]
        np.testing.assert_allclose(curves, shares[:, :19], atol=1e-12)
        np.testing.assert_allclose(result.tables["durations"].loc[name, TERMS], shares.sum(axis=1))


def test_a_stop_before_its_start_is_named_and_does_not_count():
    rows = clicks(tasting("tds"))
    rows[6][4:] = rows[6][:3:-1]
    panel = panel_of(rows)
    assert any("stop before the start" in note and "row 7 (" in note for note in panel.notes)
    np.testing.assert_array_equal(panel.scores.sum(), panel_of(rows[:6] + rows[7:]).scores.sum())


@pytest.mark.parametrize(
    ("layout", "cell", "time", "words"),
    [
        (clicks, (3, 5), 1400, "Far later"),
        (log, (3, 3), 1400, "after the stop"),
        (log, None, 1, "stop before the clicks"),
    ],
)
def test_a_mistyped_time_is_named_and_leaves_the_clock_alone(layout, cell, time, words):
    rows = layout(tasting("tds"))
    row, column = cell or ([own[-1] for own in rows].index("STOP"), 3)
    rows[row][column] = time
    panel = panel_of(rows)
    assert any(words in note and f"row {row + 1}" in note for note in panel.notes)
    assert panel.extras.course.moments[-1] == 19


def test_codes_and_marks_are_no_intensities_and_no_sensations():
    found = tasting("tds")
    coded = [[TERMS.index(c) + 1 if c in TERMS else c or 0 for c in row] for row in dominant(found)]
    assert sorted(panel_of(coded).attributes) == names("Attribute ", 4)
    marked = [*log(found), ["P1", "Cola", 1, 9, "Swallow"]]
    np.testing.assert_array_equal(panel_of(marked).scores, panel_of(log(found)).scores)


def test_sips_are_not_pooled_without_a_question():
    head, *rows = clicks(tasting("tds"))
    reading = reading_of([[name.replace("Rep", "Sip") for name in head], *rows])
    assert not reading.sure
    assert reading.rivals[0].counts.products == 6


@pytest.mark.parametrize("layout", [clicks, across, moments])
def test_two_dominant_attributes_are_named_by_their_rows(layout):
    found = tasting("tds")
    first = next(iter(found.values()))
    start, _, term = spells(first)[1]
    first[TERMS.index(spells(first)[0][2]), start] = True
    row = {clicks: 3, across: 2 + TERMS.index(term), moments: 2 + start}[layout]
    panel = panel_of(layout(found))
    (note,) = (note for note in panel.notes if "dominant at once" in note)
    assert f"row {row} (" in note
    assert panel.extras.course.task == "tds"


@pytest.mark.parametrize("layout", [clicks, across])
def test_a_missing_evaluation_is_not_one_in_which_nothing_was_tasted(layout):
    found = tasting("tcata")
    del found["P3", "Cola", 2]
    counts = analyze(panel_of(layout(found)), resamples=0).tables["evaluations"]["evaluations"]
    assert counts.to_dict() == {"Cola": 15, "Tonic": 16, "Cider": 16}


def test_an_evaluation_without_a_click_counts():
    rows = [*log(tasting("tds")), ["P9", "Cola", 1, 0, "START"], ["P9", "Cola", 1, 20, "STOP"]]
    assert analyze(panel_of(rows), resamples=0).summary["evaluations"] == 49


def test_a_row_entered_twice_or_a_stray_cell_is_named_and_changes_nothing():
    rows = across(tasting("tds"))
    faulty = [*map(list, rows), rows[5]]
    faulty[1][5] = 9
    panel = panel_of(faulty)
    assert any("F2" in note for note in panel.notes)
    assert any(f"row {len(faulty)}" in note for note in panel.notes)
    np.testing.assert_array_equal(panel.scores, panel_of(rows).scores)


def test_liking_and_facts_beside_the_clicks_are_kept():
    head, *rows = clicks(tasting("tds"))
    more = [
        [*row, PRODUCTS.index(row[1]) + int(row[0][1]) % 3 + 4, "FM"[row[0] > "P4"]] for row in rows
    ]
    panel = panel_of([[*head, "Liking", "Gender"], *more])
    assert sorted(panel.attributes) == sorted(TERMS)
    assert panel.extras.liking.loc["Cider", "P2"] == 8
    assert panel.extras.assessors["Gender"]["P5"] == "M"


def test_intensities_over_time_are_means_with_no_line():
    rows = across(tasting("tcata"), mark=lambda on: 6 * on + 1.5)
    result = analyze(panel_of(rows), resamples=0)
    assert result.options["task"] == "intensity"
    assert result.tables["curves"][0].tolist() == [1.5] * 12
    assert "significance_line" not in result.summary


def test_a_stray_full_stop_makes_no_new_attribute():
    rows = clicks(tasting("tds"))
    stray = [*map(list, rows)]
    stray[9][3] += "."
    panel = panel_of(stray)
    np.testing.assert_array_equal(panel.scores, panel_of(rows).scores)
    assert any(f'"{stray[9][3]}" as "{rows[9][3]}"' in note for note in panel.notes)


@pytest.mark.parametrize(
    ("layout", "task", "at"), [(clicks, "tds", 3), (clicks, "tcata", 3), (log, "tds", 4)]
)
@pytest.mark.parametrize(("spelt", "warned"), [("Fruiti", True), ("Smoky", False)])
def test_a_misspelt_attribute_is_named_with_its_twin(layout, task, at, spelt, warned):
    rows = layout(tasting(task))
    next(row for row in rows if row[at] == "Fruity")[at] = spelt
    panel = panel_of(rows)
    assert spelt in panel.attributes
    said = f'"{spelt}" is in only 1 evaluation, and looks like "Fruity".'
    assert [said in note for note in panel.notes if "looks like" in note] == [True] * warned
