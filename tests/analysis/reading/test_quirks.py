"""Small made-up files, one for each kind of quirk."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest

from analysis import PanelError
from analysis.reading import files, limits
from analysis.reading.formats.grid import to_grid
from tests.support import as_csv, as_ods, as_xlsx, panel_of, random_tables, reading_of, study_rows

TABLES = random_tables(0, assessors=5, products=6, attributes=3).round(1)
HEAD, *BODY = ROWS = [
    [getattr(c, "item", lambda c=c: c)() for c in r] for r in study_rows("profile", TABLES)
]
CLEAN = panel_of(ROWS)
MEANS = [["Product", *HEAD[2:]], *(row[1:] for row in BODY[:6])]


def same_as_clean(panel, *said):
    assert panel.long_table().equals(CLEAN.long_table())
    says(panel, *said)


def says(panel, *said):
    for words in said:
        assert any(words in note for note in panel.notes), panel.notes


def with_column(name, value, at=None):
    at = len(HEAD) if at is None else at
    cells = [name, *(value(number, row) for number, row in enumerate(BODY))]
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(ROWS, cells, strict=True)]


def with_cell(row, column, value, rows=ROWS):
    changed = [list(cells) for cells in rows]
    changed[row][column] = value
    return changed


def edited(rows, edit):
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(rows)))
    edit(book)
    book.save(out := io.BytesIO())
    return out.getvalue()


def test_a_clean_file_has_no_notes():
    assert CLEAN.notes == ()


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["Study", "Wines"], ["Date", "3 May"], [], *ROWS], "2 rows above"),
        ([["", "", "Taste", "", "Finish"], *ROWS], "1 row above"),
        ([HEAD, ["", "", "(0-20)", "(0-20)", "(0-20)"], *BODY], "row 2"),
        ([*ROWS[:7], [], *ROWS[7:], [], ["Checked by", "the lab"]], "row 34"),
        ([*ROWS, [], ["Means", "", "Low", "Mid", "High"], ["x", "y", 1, 2, 3]], "row 33"),
        ([*ROWS[:13], HEAD, *ROWS[13:]], "repeated headers in row 14"),
        ([*ROWS, ["Mean", "", 1, 2, 3]], "row 32"),
        ([*ROWS[:7], ["Judge 1", "Total", 1, 2, 3], *ROWS[7:]], "row 8"),
        (with_column("Total", lambda _, row: sum(row[2:])), "the column Total"),
        (with_column("S", lambda _, row: sum(row[2:])), "the column S"),
        (with_column("", lambda n, _: n + 1, at=0), "Column A"),
        (with_column("Ordre de service", lambda n, _: n * 5 % 6 + 1), "the serving order"),
        (with_column("k", lambda n, _: (n * 5 + n // 6) % 6 + 1, at=2), "k (the serving order)"),
        (with_column("Gesamtgefallen", lambda n, _: n % 9 + 1), "(liking)"),
        (with_column("Opmerkingen", lambda n, _: "mooi" * (n % 7 == 0)), "Opmerkingen"),
        (with_column("Years", lambda n, _: 30 + n // 6), "Years (not scores)"),
        (with_column("Sugar g/l", lambda n, _: 40 + n % 6), "Sugar g/l (not scores)"),
        (with_column("Code", lambda n, _: 100 + n * 29), "Code (not scores)"),
        (with_column("Duration (s)", lambda n, _: n % 11), "Duration (s) (not scores)"),
        ([*ROWS, ["Min", "", 1, 2, 3], ["Std dev", "", 1, 2, 3]], 'row 33 ("Std dev")'),
        (
            [
                *ROWS,
                *(
                    ["Panel", f"Wine {i + 1}", *m]
                    for i, m in enumerate(TABLES.mean(0).round(1).tolist())
                ),
            ],
            "mean or sum of the others: Panel",
        ),
        (with_cell(3, 1, "Wíne 3"), '"Wíne 3" as "Wine 3"'),
        (with_column("Blank", lambda *_: ""), "Blank (ignored or empty)"),
        (with_cell(3, 1, "wine  3 "), '"wine 3" as "Wine 3"'),
        (with_cell(9, 0, "JUDGE2"), '"JUDGE2" as "Judge 2"'),
    ],
)
@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_an_ordinary_file_reads_as_the_clean_one_and_says_why(rows, said, save):
    same_as_clean(panel_of(save(rows)), said)


def test_a_stray_cell_at_the_very_end():
    def stray(book):
        book.active["Z1048576"] = "x"

    same_as_clean(panel_of(edited(ROWS, stray)), "1048576")


def test_the_panel_is_found_among_hidden_empty_and_unrelated_sheets():
    sheets = {"Old": ROWS[:13], "Empty": [], "Notes": [["To do"], ["wash cups"]], "Means": MEANS}
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(**sheets, Raw=ROWS)))
    book["Old"].sheet_state, book.active = "hidden", 1
    book.save(out := io.BytesIO())
    same_as_clean(panel_of(out.getvalue()), "Sheets read: Raw. Not read: Notes and Means")
    assert panel_of(out.getvalue(), sheet="old").counts.assessors == 2
    with pytest.raises(PanelError, match="The sheets are Old"):
        panel_of(out.getvalue(), sheet="New")


def test_codes_keep_the_zeros_that_their_format_shows():
    def padded(book):
        for (cell,) in book.active["B2:B31"]:
            cell.value, cell.number_format = int(cell.value[-1]), "000"

    assert panel_of(edited(ROWS, padded)).products[:2] == ("001", "002")


def test_labels_that_everyone_tells_apart_by_case_stay_apart():
    assert panel_of(study_rows("profile", TABLES, products=list("aAbBcC"))).products == tuple(
        "aAbBcC"
    )


@pytest.mark.parametrize("spelling", ["", "NA", "n/a", "#N/A", "NaN", "-", ".", "NULL"])
def test_spellings_of_missing(spelling):
    reading = reading_of(with_cell(2, 3, spelling))
    assert reading.panel.counts.missing == 1
    says(
        reading.panel,
        "No score in 1 cell: D3",
        "Assessors: Judge 1. Products: Wine 2. Attributes: Taste 2.",
    )
    assert reading.preview.problems == {(2, 3): "empty"}


@pytest.mark.parametrize("typo", ["6 .5", "1O", "#DIV/0!", "2020-05-01", "inf", "1e999", "5-6"])
def test_a_typing_error_is_a_gap_with_its_address(typo):
    panel = panel_of(as_xlsx(with_cell(2, 3, typo)))
    assert panel.counts.missing == 1
    says(panel, f'D3 of Sheet1 ("{typo}")')


def test_a_score_far_off_the_scale_is_named_and_counts_as_missing():
    panel = panel_of(with_cell(2, 3, 77))
    says(panel, "Off the scale", 'D3 ("77")')
    assert panel.long_table().equals(panel_of(with_cell(2, 3, "")).long_table())
    assert np.nanmax(panel_of(with_cell(2, 3, 77), scales={"Taste 2": "0:100"}).scores) == 77


def test_an_attribute_on_another_scale_gets_one_warning():
    rows = study_rows("profile", random_tables(0, attributes=14) * [*[1] * 13, 100])
    (note,) = panel_of(rows).notes
    assert note.startswith("Warning: Taste 14 is on a far wider scale")


@pytest.mark.parametrize(
    ("cells", "numbers", "doubt"),
    [
        (["1,250", "6,5"], [1.25, 6.5], False),
        (["1,250", "6.5"], [1250, 6.5], True),
        (["1.250", "6,5"], [1250, 6.5], True),
        (["1,250", "6"], [1.25, 6], True),
        (["1.234,5", "−2"], [1234.5, -2], False),
        (["1 234", "+2"], [1234, 2], False),
    ],
)
def test_thousands_and_decimal_marks(cells, numbers, doubt):
    panel = panel_of(as_csv([["Product", "Fat", "Salt"], ["A", *cells], ["B", 7, 3]], ";"))
    assert panel.scores[0, 0].tolist() == numbers
    assert any("two ways" in note for note in panel.notes) == doubt


def test_two_attributes_that_differ_only_in_their_question_stay_apart():
    head = ["Panelist_Code", "Sample_Name", "Q1__1__Sweet", "Q2__1__Sweet", "Q2__2__Sour"]
    assert panel_of([head, *BODY]).attributes == ("Q1__1__Sweet", "Q2__1__Sweet", "Sour")


def test_a_repeated_header_is_named_as_in_r():
    rows = [[*HEAD[:2], "Sweet", "Sour", "Sweet"], *BODY]
    assert panel_of(rows, roles={"Sweet.1": "ignore"}).attributes == ("Sweet", "Sour")


def twice(name, first, second):
    return [[name, *HEAD], *([first, *row] for row in BODY), *([second, *row] for row in BODY)]


def test_assessor_codes_that_restart_at_each_site():
    panel = panel_of(twice("Site", "Lyon", "Oslo"))
    assert (panel.counts.assessors, panel.counts.replicates) == (10, 1)
    assert panel.assessors[-1] == "Oslo Judge 5"
    says(panel, "restart at each Site")
    assert (
        panel_of(twice("Site", "Lyon", "Oslo"), roles={"Site": "replicate"}).counts.replicates == 2
    )
    says(panel_of([*ROWS, *BODY[:6]]), "Some rows of Judge 1 repeat", "restart")


@pytest.mark.parametrize(
    "labels", [("z", 7, 8), ("When", "Rep 1", "Rep 2"), ("Día", "lunes", "martes")]
)
def test_replicates_under_any_name(labels):
    reading = reading_of(twice(*labels))
    assert (reading.panel.counts.replicates, reading.questions) == (2, ())


def test_a_second_product_column_is_a_question():
    reading = reading_of(twice("Served at", "cold", "warm"))
    assert reading.panel.products[-1] == "Wine 6 warm"
    assert "Served at" in str(reading.questions[0])


def test_a_replicate_in_the_product_code():
    def coded(suffix):
        return [HEAD, *([r[0], f"{r[1]}{suffix}{n}", *r[2:]] for n in (1, 2) for r in BODY)]

    assert panel_of(coded("_R")).counts == panel_of(twice("Rep", 1, 2)).counts
    assert reading_of(coded("_")).panel.counts.products == 12
    assert reading_of(coded("_")).questions
    assert panel_of(coded("_"), roles={"Product": "product-replicate"}).products == CLEAN.products


def test_codes_without_telling_headers_are_told_from_the_serving_order():
    tables = random_tables(1, assessors=9, products=5).round()
    order = np.random.default_rng(0).permuted(np.tile(np.arange(5), (9, 1)), axis=1)
    rows = [
        [k + 11, at + 1, 300 + 7 * i, *tables[k, i]]
        for k in range(9)
        for at, i in enumerate(order[k])
    ]
    panel = panel_of([["a", "b", "c", *"defgh"], *rows])
    assert (panel.assessors[0], min(panel.products), panel.ignored) == ("11", "300", ("b",))


def test_rankings_are_scores_when_every_attribute_is_one():
    panel = panel_of(study_rows("profile", TABLES.argsort(axis=1).argsort(axis=1) + 1))
    assert panel.counts.attributes == 3


def test_an_ideal_is_flagged_and_counted():
    panel = panel_of(study_rows("profile", TABLES, products=[*"ABCDE", "Idéal"]))
    says(panel, "Idéal seems to be an ideal")
    assert panel.counts.products == 6


def test_attributes_that_an_assessor_never_used_are_not_invented():
    rows = [HEAD, *([*row[:4], ""] if row[0] == "Judge 2" else row for row in BODY)]
    panel = panel_of(rows)
    assert (np.diff(panel.edges).tolist(), panel.counts.missing) == ([3, 2, 3, 3, 3], 6)
    says(panel, "Taste 3 by Judge 2")


def test_blocks_with_a_vocabulary_each():
    first, second = ["Ann", "Sweet", "Sour", "Dry"], ["Bo", "Oak", "Sweet"]
    panel = panel_of([first, *MEANS[1:], second, *(row[:3] for row in MEANS[1:])])
    assert (panel.assessors, np.diff(panel.edges).tolist()) == (("Ann", "Bo"), [3, 2])


def test_joined_headers_with_the_attribute_constant_and_dashes_in_names():
    head = [f"{attribute}_J{n}" for attribute in ("Band-aid", "Red_berry") for n in (1, 2, 3)]
    panel = panel_of(
        [["", *head], *([p, *TABLES[:3, i, :2].T.ravel()] for i, p in enumerate("ABCDEF"))]
    )
    assert (panel.assessors, panel.attributes) == (("J1", "J2", "J3"), ("Band-aid", "Red_berry"))
    np.testing.assert_array_equal(panel.values[:, 2:4], TABLES[1, :, :2])


def test_senses_in_headers_are_not_assessors():
    head = ["Product", "Odour_fruity", "Odour_sweet", "Taste_fruity", "Taste_sweet"]
    assert panel_of([head, *([*row, 1.5 * n] for n, row in enumerate(MEANS[1:]))]).kind == "table"


def test_a_fizz_export_with_a_row_for_each_assessor():
    head = [f"P1_P{product}_A{attribute}" for product in range(1, 7) for attribute in (1, 2, 3)]
    panel = panel_of(
        [["CJ", "NR", *head], *([f"x{k}", 1, *t.ravel()] for k, t in enumerate(TABLES))]
    )
    assert (panel.products[1], panel.attributes) == ("P2", ("A1", "A2", "A3"))
    np.testing.assert_array_equal(panel.scores, CLEAN.scores)


def test_a_web_form_without_names():
    head = [
        "Timestamp",
        "Age",
        *(f"Drink {n}: {q}" for n in (1, 2, 3) for q in ("Rating", "Comments")),
    ]
    rows = [[f"2020-01-01 10:0{k}", 30 + k, 7, "fresh", k + 1, "", 4, "flat"] for k in range(5)]
    panel = panel_of([head, *rows])
    assert (panel.kind, panel.products, panel.assessors[0]) == (
        "liking",
        ("Drink 1", "Drink 2", "Drink 3"),
        "Row 2",
    )
    assert panel.extras.assessors["Age"].tolist() == [30, 31, 32, 33, 34]


def test_a_contingency_table_with_totals_either_way_round():
    text = ";Plum;Pear;Fig;Total\nripe;9;2;1;12\ngreen;0;5;4;9\nflat;3;3;8;14\nTotal;12;10;13;35"
    assert panel_of(text, orientation="rows").products == ("ripe", "green", "flat")
    turned = panel_of(text)
    assert (turned.products, turned.scores[0, 0].tolist()) == (("Plum", "Pear", "Fig"), [9, 0, 3])


def test_half_a_distance_matrix():
    panel = panel_of("Ann,A,B,C\nA,,,\nB,3,,\nC,4,5,\nBo,A,B,C\nA,0,1,2\nB,,0,2\nC,,,0")
    assert (panel.kind, panel.counts.missing) == ("distances", 0)
    assert panel.values[:, :3].tolist() == [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


def test_sorts_repeated_in_a_second_session():
    groups = np.array(list("abc"))[np.random.default_rng(0).integers(0, 3, (12, 5))]
    rows = [[f"Wine {i % 6}", i // 6 + 1, *row] for i, row in enumerate(groups)]
    counts = panel_of([["Product", "Session", "J1", "J2", "J3", "J4", "J5"], *rows]).counts
    assert (counts.kind, counts.assessors, counts.products, counts.replicates) == (
        "sorting",
        5,
        6,
        2,
    )


def test_the_products_may_be_the_last_column():
    rows = study_rows("napping", TABLES)
    for corner in ("Product", "wine"):
        moved = panel_of([[*rows[0][1:], corner], *([*row[1:], row[0]] for row in rows[1:])])
        assert moved.long_table().equals(panel_of(rows).long_table())


def test_a_stray_byte_garbles_nothing_else():
    content = as_csv(ROWS).replace("Wine", "Rosé").encode().replace(b"Taste 1", b"\xc2pre")
    assert (panel_of(content).products[0], panel_of(content).attributes[0]) == ("Rosé 1", "Âpre")


def test_a_misspelt_product_is_a_warning():
    says(panel_of(with_cell(3, 1, "Wnie 3")), 'Warning: "Wnie 3" occurs with only one assessor')


PEOPLE, FRUITS, TASTES = (
    ["Ann", "SD", "Max", "Bo", "Cy"],
    ["Fig", "Total", "Average", "Kiwi", "Lime", "Yuzu"],
    ["Sweet", "Sour", "Crisp"],
)
NAMED = study_rows("profile", TABLES, assessors=PEOPLE, products=FRUITS, attributes=TASTES)


def arranged(down, *across):
    """The named panel with one of assessor, product and attribute down, and two across."""
    labels = [PEOPLE, FRUITS, TASTES]
    cube = TABLES.transpose(down, *across).reshape(len(labels[down]), -1).tolist()
    pairs = [(a, b) for a in labels[across[0]] for b in labels[across[1]]]
    return pairs, [[name, *row] for name, row in zip(labels[down], cube, strict=True)]


def named_layouts():
    pairs, rows = arranged(1, 0, 2)
    yield [["", *(a for a, _ in pairs)], ["Product", *(b for _, b in pairs)], *rows]
    pairs, rows = arranged(1, 2, 0)
    yield [["Product", *(f"{a}_{b}" for a, b in pairs)], *rows]
    pairs, rows = arranged(0, 1, 2)
    yield [
        ["Timestamp", "Name", *(f"{a} [{b}]" for a, b in pairs)],
        *([f"1 May 10:0{n}", *r] for n, r in enumerate(rows)),
    ]
    yield [
        ["Assessor", "Attribute", *FRUITS],
        *([p, t, *TABLES[k, :, j]] for k, p in enumerate(PEOPLE) for j, t in enumerate(TASTES)),
    ]
    yield {
        f"{t}.csv": [["Assessor", *FRUITS], *([p, *TABLES[k, :, j]] for k, p in enumerate(PEOPLE))]
        for j, t in enumerate(TASTES)
    }
    yield NAMED


@pytest.mark.parametrize("content", list(named_layouts()))
def test_real_names_survive_even_when_they_sound_like_totals(content):
    panel = panel_of(content)
    assert [list(panel.assessors), list(panel.products), list(panel.attributes)] == [
        PEOPLE,
        FRUITS,
        TASTES,
    ]
    np.testing.assert_array_equal(panel.scores, CLEAN.scores)


def test_a_profile_that_lost_its_product_column_is_a_question():
    head = ["Assessor", "Session", "Sweet", "Sour", "Bitter"]
    body = [[row[0], session, *row[2:]] for row in BODY for session in (1, 2)]
    assert "add a column to name them" in str(reading_of([head, *body]).questions[0])
    assert not reading_of([head, *body[::12], *body[1::12]]).questions  # one row a session


def test_blocks_over_peoples_names_are_products_and_can_be_exchanged():
    rows = [
        r
        for i, f in enumerate(FRUITS[3:])
        for r in ([f, *TASTES], *([p, *TABLES[k, i]] for k, p in enumerate(PEOPLE)))
    ]
    assert list(panel_of(rows).assessors) == PEOPLE
    assert list(panel_of(rows, swap="assessor-product").products) == PEOPLE


def test_scores_written_in_words():
    assert panel_of(with_cell(1, 2, "9 - very strong")).scores[0, 0, 0] == 9
    phrases = ["Like extremely", "Dislike slightly", "Neither like nor dislike"]
    panel = panel_of(
        [[*HEAD[:2], "Liking"], *([*r[:2], phrases[n % 3]] for n, r in enumerate(BODY))]
    )
    assert (panel.kind, panel.scores[0, :3, 0].tolist()) == ("liking", [9, 4, 5])
    lettered = panel_of([MEANS[0], *([r[0], *(f"{x} ab" for x in r[1:])] for r in MEANS[1:])])
    np.testing.assert_array_equal(lettered.scores[0], TABLES[0])


def test_replicates_in_the_headers_and_twins_under_a_heading():
    head = [f"{taste}_rep{n}" for n in (1, 2) for taste in TASTES]
    counts = panel_of([[*HEAD[:2], *head], *([*row, *row[2:]] for row in BODY)]).counts
    assert (counts.attributes, counts.replicates) == (3, 2)
    rows = [["", "", "Aroma", "Taste", ""], [*HEAD[:2], "Fruity", "Fruity", "Sour"], *BODY]
    assert panel_of(rows).attributes == ("Aroma Fruity", "Taste Fruity", "Sour")


def test_products_named_by_their_dose():
    doses = ["0", "0.5", "1", "1.5", "2", "2.5"]
    assert list(panel_of(study_rows("profile", TABLES, products=doses)).products) == doses


@pytest.mark.parametrize(("share", "plainly"), [(0.2, False), (0.45, True)])
def test_empty_cells_of_a_scale_without_zero_are_zeros(share, plainly):
    absent = np.quantile(TABLES, share) > TABLES
    rows = study_rows("profile", np.where(absent, "", (TABLES // 4).clip(1, 3).astype(str)))
    reading = reading_of(rows)
    assert ((reading.panel.scores == 0).sum(), reading.sure) == (absent.sum(), plainly)
    says(reading.panel, "an absent one was read as 0")
    assert panel_of(rows, gaps="estimate").counts.missing == absent.sum()


def test_a_missing_code_below_the_scale_is_flagged():
    says(panel_of(with_cell(2, 3, -1)), 'D3 ("-1")')


def test_a_sheet_without_headers_is_a_question():
    reading = reading_of(BODY)
    assert "without headers" in str(reading.questions[0])
    np.testing.assert_array_equal(reading.panel.scores, CLEAN.scores)
    assert not reading_of([["Product", 1, 2, 3], *MEANS[1:]], kind="table").questions


@pytest.mark.parametrize(
    "yes_no", [("TRUE", "FALSE"), ("x", ""), ("yes", "no"), ("Ja", "Nein"), ("1", "")]
)
def test_ticks_in_any_spelling(yes_no):
    ticks = np.median(TABLES) < TABLES
    spelled = panel_of(study_rows("profile", np.where(ticks, *yes_no)))
    assert (spelled.kind, spelled.counts.missing) == ("cata", 0)
    np.testing.assert_array_equal(spelled.scores, panel_of(study_rows("profile", ticks * 1)).scores)


def test_facts_and_liking_from_other_sheets_with_labels_that_do_not_match():
    facts = [["Product", "Colour"], *([f"wine {n}", "red"] for n in (1, 2, 3, 4, 5, 9))]
    liking = [["Consumer", *CLEAN.products], ["Judge 1", *range(2, 8)], ["Zed", *range(3, 9)]]
    book = as_xlsx(Raw=ROWS, Facts=facts, Hedonic=liking)
    panel = panel_of(book, products_sheet="Facts", liking_sheet="Hedonic")
    same_as_clean(
        panel, "not in the study: wine 9", "without product facts: Wine 6", "assessors: Zed"
    )
    assert panel.extras.liking["Zed"].tolist() == [3, 4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "No panel data"),
        (b"Dear all,\nhello", "No panel data"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a spreadsheet"),
        (b"<html><table><tr><td>1,2</td></tr>", "not a spreadsheet"),
        (b"PK\x03\x04junk", "cannot be opened"),
        (as_xlsx(ROWS)[:-900], "cannot be opened"),
        (b"\xd0\xcf\x11\xe0 locked", "password"),
        (as_csv(ROWS).replace("Judge 2,Wine 2", 'Judge 2,"Wine 2'), "Row 9 opens a quote"),
        (as_csv(ROWS).replace("Judge 2,Wine 2", "Judge 2,Wine, dry"), "Row 9 has more cells"),
        (as_csv(ROWS[:2]), "1 product"),
        ("Ann,A,B\nA,0,-1\nB,-1,0", "Ann has a negative distance|Panel has a negative distance"),
    ],
)
def test_refusals_name_the_place(content, said):
    with pytest.raises(PanelError, match=said):
        panel_of(content)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (with_cell(4, 1, ""), "Warning: Rows that do not name their product were left out: see B5"),
        ([*MEANS, MEANS[1]], "Wine 1 in both B2 and B8"),
        ([[row[0], *row[2:]] for row in ROWS], "add a column to name them"),
    ],
)
def test_a_row_without_a_name_of_its_own_is_pointed_out(rows, said):
    says(panel_of(rows), said)


@pytest.mark.parametrize(
    ("assessors", "products", "said"),
    [(6001, 2, "6,001 assessors"), (2, 601, "601 products"), (170, 600, "assessors × products²")],
)
def test_limits(assessors, products, said):
    rows = [[f"J{k}", f"P{i}", (k + i) % 7] for k in range(assessors) for i in range(products)]
    with pytest.raises(PanelError, match=f"{said}; the limit is"):
        panel_of([["Judge", "Product", "Sweet"], *rows])


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_large_sheet_is_refused_before_it_is_read(save, monkeypatch):
    content = save(
        [["Judge", "Product", "Comment"], *([k, k % 2, "fine " * 12] for k in range(20_000))]
    )
    # Reading the whole sheet gives no number of rows, and would fail here.
    monkeypatch.setattr(files, "to_grid", lambda sheet, name, most: to_grid(sheet, name, most))
    with pytest.raises(PanelError, match="20,000 assessors"):
        panel_of(content)


def test_a_workbook_that_unzips_to_too_much(monkeypatch):
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", limits.MEGABYTE)
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(3 * limits.MEGABYTE))
    with pytest.raises(PanelError, match="3 MB once unzipped"):
        panel_of(out.getvalue())


def test_a_cell_repeated_a_billion_times():
    content = zipfile.ZipFile(io.BytesIO(as_ods([[1] * 1000]))).read("content.xml")
    repeated = re.sub(
        rb"<table:table-row>", b'<table:table-row table:number-rows-repeated="1000000">', content
    )
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", repeated)
    with pytest.raises(PanelError, match="1,000,000,000 cells"):
        panel_of(out.getvalue())


def test_covariances_need_their_diagonal():
    with pytest.raises(PanelError, match="gap in its diagonal"):
        panel_of(",A,B,C\nA,4,1,2\nB,1,,1\nC,2,1,5", kind="covariances")


def test_a_pair_that_lacks_a_product_adds_none():
    pairs = ["Ash,Elm", "Ash,Fir", "Ash,Oak", "Elm,Fir", "Elm,Oak", "Fir,Oak", "Oak,"]
    rows = (f"J{k},{pair},{(3 * at + k) % 7}" for k in range(5) for at, pair in enumerate(pairs))
    panel = panel_of("\n".join(["Judge,First,Second,Distance", *rows]))
    assert (panel.kind, sorted(panel.products)) == ("distances", ["Ash", "Elm", "Fir", "Oak"])
