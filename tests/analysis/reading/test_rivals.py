"""When the reader is unsure, what it offers instead, and how a reading is chosen."""

import io
import json
from itertools import combinations

import numpy as np
import openpyxl
import pytest

from analysis import PanelError, analyze, read
from cli import main
from tests.support import as_csv, as_xlsx, names, panel_of, random_tables, reading_of, study_rows

RANDOM = np.random.default_rng(0)
TABLES = random_tables(0, assessors=12, products=4, attributes=3).round()
HEAD, *BODY = ROWS = study_rows("profile", TABLES, attributes=["Sweet", "Sour", "Crisp"])
RANKS = TABLES[:, :, 0].argsort(axis=1).argsort(axis=1) + 1
WINES = names("Wine ", 4)
SYLLABLES = ("lta", "mpi", "nko", "rvu", "ski", "tta", "hma", "llo", "ntu")


@pytest.fixture
def inspect(capsys):
    def inspect(*words):
        assert main(["inspect", *map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return inspect


@pytest.mark.parametrize("number", range(36))
def test_known_faults_are_right_or_a_click_away_under_any_name(shared, number, inspect, tmp_path):
    folder = shared / "faults" / "reading"
    entry = json.loads((folder / "index.json").read_text("utf-8"))[number]
    (file := tmp_path / "liking_sort.dat").write_bytes((folder / entry["name"]).read_bytes())

    def is_right(data):
        return data["kind"] in entry["kinds"] and entry["expected"].items() <= data.items()

    found = inspect(file)
    assert found == inspect(folder / entry["name"])
    rivals = found["alternatives"]
    if entry["may_ask"]:
        assert is_right(found["data"]) or any(is_right(rival["data"]) for rival in rivals)
    else:
        assert (is_right(found["data"]), found["sure"]) == (True, True)
    assert len(rivals) <= (0 if found["sure"] else 3)
    for rival in rivals:
        assert inspect(file, *rival["flags"])["data"] == rival["data"]


def test_numbered_questions_may_be_blocks_or_grids_and_so_it_asks():
    head = ["ID", *(f"Q{block}_{item}" for block in (3, 4, 5, 6) for item in (1, 2, 3))]
    reading = reading_of([head, *([k + 1, *table.ravel()] for k, table in enumerate(TABLES))])
    sizes = {(own.counts.products, own.counts.attributes) for own in (reading.own, *reading.rivals)}
    assert not reading.sure
    assert {(4, 3), (3, 4)} <= sizes
    assert "12 assessors scored 4 products on 3 attributes" in str(reading.questions[0])
    assert all(len(rival.rows) > 2 for rival in reading.rivals)


def test_an_accepted_reading_asks_nothing_but_still_says_what_it_guessed():
    rows = [["Served", *HEAD], *([way, *row] for way in ("cold", "warm") for row in BODY)]
    asked, accepted = reading_of(rows), reading_of(rows, accepted=True)
    assert asked.panel.notes[0].startswith("Please check: Each Product at each Served")
    assert accepted.panel.notes[0].startswith("Each Product at each Served")
    assert (asked.sure, accepted.sure, accepted.rivals) == (False, True, ())


def test_files_with_the_same_headers_have_the_same_signature():
    other = [[*HEAD[:4], "Salty"], *BODY]
    same = reading_of([HEAD, *BODY[:20]]).signature
    assert reading_of(ROWS).signature == same != reading_of(other).signature


def ranked(head):
    return [head, *([f"C{k}", *own] for k, own in enumerate(RANKS))]


def long_ranks():
    rows = ([f"C{k}", WINES[i], rank] for (k, i), rank in np.ndenumerate(RANKS))
    return [["Consumer", "Product", "Preference"], *rows]


def places():
    rows = ([f"C{k}", *np.array(WINES)[own.argsort()]] for k, own in enumerate(RANKS))
    return [["Consumer", "First", "Second", "Third", "Last"], *rows]


@pytest.mark.parametrize(
    "rows",
    [
        ranked(["Consumer", *WINES]),
        ranked(["Consumer", *(f"{wine}: Rank" for wine in WINES)]),
        [
            *ranked(["Consumer", *WINES]),
            ["Rangsumme", *RANKS.sum(0)],
            ["Friedman", 9.1, "", "", ""],
        ],
        long_ranks(),
        places(),
    ],
)
def test_a_ranking_in_any_layout_has_its_ranks_and_is_not_analysed_as_liking(rows, tmp_path):
    panel = panel_of(rows)
    order = [panel.products.index(wine) for wine in WINES]
    assert panel.kind == "ranking"
    np.testing.assert_array_equal(panel.given[order], RANKS.T)
    sums = analyze(panel).tables["ranks"]["sum"]
    np.testing.assert_array_equal(sums[list(WINES)], RANKS.sum(axis=0))


def test_paired_preference_is_a_ranking_and_no_map_takes_it(shared, capsys):
    file = shared / "faults" / "reading" / "paired_preference.csv"
    assert analyze(read(file)).method == "ranking"
    assert main(["analyze", str(file), "--method", "statis"]) == 2
    assert "which STATIS does not take" in capsys.readouterr().err


def test_a_triangle_test_that_lists_its_samples_is_no_ranking():
    served = RANDOM.permuted(np.tile([318, 569, 742], (24, 1)), axis=1)
    rows = [[k + 1, *own, 569, own[0], "NY"[int(own[0] == 569)]] for k, own in enumerate(served)]
    head = ["Panelist", *names("Sample ", 3), "Odd sample", "Chosen", "Correct?"]
    panel = panel_of([head, *rows])
    assert (panel.kind, np.nansum(panel.scores)) == ("discrimination", (served[:, 0] == 569).sum())


def test_rows_are_kept_by_a_value_and_an_unknown_one_is_refused():
    rows = [[*HEAD, "Sex"], *([*row, "FM"[at // 16 > 0]] for at, row in enumerate(BODY))]
    assert panel_of(rows, where={"Sex": ["F"]}).assessors == tuple(names("Judge ", 4))
    assert panel_of(rows, where={"product": WINES[:3], "sex": ["m"]}).given.shape == (3, 8 * 3)
    with pytest.raises(PanelError, match=r'Sex is never "W"\. It has F and M'):
        panel_of(rows, where={"Sex": ["W"]})
    with pytest.raises(PanelError, match='no column or fact "Town"'):
        panel_of(rows, where={"Town": ["Lyon"]})


def test_replicates_under_each_product_with_attributes_down():
    top = ["Panelist", "Attribute", *(cell for wine in WINES for cell in (wine, ""))]
    rows = [
        [f"P{k}", name, *np.column_stack([table[:, at], table[:, at] + 1]).ravel()]
        for k, table in enumerate(TABLES)
        for at, name in enumerate(HEAD[2:])
    ]
    panel = panel_of([top, ["", "", *["Rep 1", "Rep 2"] * 4], *rows])
    np.testing.assert_array_equal(panel.scores, [(own := panel_of(ROWS).given), own + 1])


@pytest.mark.parametrize("figure", [np.mean, np.sum])
def test_summary_rows_are_known_by_their_numbers_in_any_language(figure):
    scores = TABLES[:, :, 0]
    rows = [["Panelist", *WINES], *([k + 1, *own] for k, own in enumerate(scores))]
    rows += [["Keskiarvo", *figure(scores, axis=0).round(2)], ["Hajonta", *scores.std(0).round(2)]]
    np.testing.assert_array_equal(panel_of(rows).given, scores.T)


def test_calculations_beside_the_data_do_not_move_the_headers():
    rows = [
        ["Panelist", *WINES],
        *([k + 1, *own] for k, own in enumerate(TABLES[:, :, 0].tolist())),
    ]
    rows[0] += [None, "Anova: Single Factor"]
    for at in (3, 4, 5):
        rows[at] += [None, "Groups", 12, 45, 5.5, 1.7]
    np.testing.assert_array_equal(panel_of(as_xlsx(rows)).given, TABLES[:, :, 0].T)


def test_a_survey_that_writes_each_ticked_term_under_its_wording():
    ticks, terms = np.median(TABLES) < TABLES, HEAD[2:]
    codes = ["StartDate", "ResponseId", *(f"Q{i}_{j}" for i in range(4) for j in range(3))]
    asked = (f"Taste {wine} and check all that apply - {t}" for wine in WINES for t in terms)
    rows = (
        [f"2024-05-02 10:{k:02}", f"R_{k}x", *np.where(own, terms, "").ravel()]
        for k, own in enumerate(ticks)
    )
    panel = panel_of([codes, ["Start Date", "Response ID", *asked], *rows])
    assert (panel.kind, list(panel.products)) == ("cata", WINES)
    np.testing.assert_array_equal(panel.given, np.hstack(ticks))


def test_names_with_a_comma_are_no_lists_of_products():
    products = ["Cola, diet", "Tonic, dry", "Soda, plain", "Lemonade, pink"]
    reading = reading_of(study_rows("profile", TABLES, products=products))
    assert (reading.sure, list(reading.panel.products)) == (True, products)


def test_hidden_rows_are_read_with_a_note_unless_skipped(inspect, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx([[*map(str, row)] for row in ROWS])))
    book.active.row_dimensions.group(2, 5, hidden=True)
    book.save(file := tmp_path / "filtered.xlsx")
    assert any("hidden" in note.lower() for note in read(file).notes)
    assert inspect(file)["data"]["assessors"] == 12
    assert inspect(file, "--hidden", "skip")["data"]["assessors"] == 11


def test_a_code_page_can_be_chosen(tmp_path):
    rows = [[*HEAD[:4], "Szőlő"], *BODY]
    (file := tmp_path / "panel.csv").write_bytes(as_csv(rows).encode("cp1250"))
    assert read(file, encoding="cp1250").attributes[2] == "Szőlő"
    assert read(file, encoding="cp1252").attributes[2] == "Szõlõ"


def test_decimals_under_unknown_words_may_be_means_and_so_it_asks():
    head = ["", "makeus", "happamuus", "karvaus", "rapeus", "mehukkuus", "tuoksu"]
    labels = [f"{first}{last}" for first in ("Ko", "Ra", "Su", "Vi", "Ha") for last in SYLLABLES]
    rows = zip(labels, RANDOM.uniform(2, 8, (45, 6)).round(1), strict=True)
    reading = reading_of([head, *([label, *own] for label, own in rows)])
    offered = {(own.counts.kind, own.counts.products) for own in (reading.own, *reading.rivals)}
    assert not reading.sure
    assert ("table", 45) in offered


def test_many_numbered_panels_may_be_one_panel_and_so_it_asks():
    rows = ([day, *row] for day in range(1, 6) for row in BODY)
    reading = reading_of([["Panel", *HEAD], *rows])
    assert not reading.sure
    assert {12, 60} <= {own.counts.assessors for own in (reading.own, *reading.rivals)}


def test_a_numbered_pair_with_its_winner_is_a_ranking():
    pairs = list(combinations(["Alder", "Birch", "Cedar", "Elm"], 2))
    rows = [
        [person, at, *RANDOM.permutation(pair), RANDOM.choice(pair)]
        for person in range(1, 31)
        for at, pair in enumerate(pairs, 1)
    ]
    panel = panel_of([["subject", "pair", "left", "right", "preferred"], *rows])
    assert (panel.kind, len(panel.products), len(panel.assessors)) == ("ranking", 4, 30)


def test_curves_under_bare_seconds_run_over_time():
    seconds = np.arange(0, 100, 5)
    curve = seconds * np.exp(-seconds / 20)
    rows = ([*row[:2], *(curve * row[2] + RANDOM.random(20)).round(1)] for row in BODY)
    assert panel_of([[*HEAD[:2], *seconds], *rows]).kind == "temporal"


def test_a_last_column_is_no_total_if_every_product_has_one():
    head = ["ID", *(f"{wine} [{asked}]" for wine in WINES for asked in ("Duft", "Biss", "Gesamt"))]
    panel = panel_of([head, *([k + 1, *table.ravel()] for k, table in enumerate(TABLES))])
    assert list(panel.products) == WINES
    assert not any("totals" in note for note in panel.notes)


def test_what_is_skipped_on_every_sheet_is_said_once():
    sheets = {
        name: [["Ballot"], [], HEAD[1:], *(row[1:] for row in BODY[4 * at : 4 * at + 4])]
        for at, name in enumerate(["Ann", "Bo", "Cy"])
    }
    assert sum("Skipped" in note for note in panel_of(as_xlsx(**sheets)).notes) == 1


def test_measurements_never_name_the_products():
    means = zip(["2EL", "1CHA", "1FON", "PER1", "T2", "4EL"], RANDOM.random((6, 3)), strict=True)
    rows = ([name, "Loire", *own.round(3)] for name, own in means)
    panel = panel_of([["", "Region", "Odor before shaking", "Fruity", "Bitter"], *rows])
    assert (panel.products[0], len(panel.attributes)) == ("2EL", 3)


def test_two_headers_that_share_a_word_do_not_hide_the_other_attributes():
    head = ["Lp.", "wariant", "barwa", "zapach mięsny j", "zapach dymu j", "smak", "sok", "gęstość"]
    scores = RANDOM.uniform(0, 8, (60, 6)).round(1)
    rows = ([at + 1, "KABC"[at // 15], *own] for at, own in enumerate(scores))
    panel = panel_of([head, *rows])
    assert (len(panel.products), len(panel.attributes)) == (4, 6)


def test_liking_of_products_with_two_part_names_leaves_none_out():
    wines = ("C_GAMAY", "C_SYRAH", "C_ZIN", "I_GAMAY", "I_SYRAH", "I_PRIM")
    head = ["Judge", *(f"OL_{wine}" for wine in wines)]
    rows = ([k + 1, *own] for k, own in enumerate(RANDOM.integers(1, 10, (50, 6))))
    assert len(panel_of([head, *rows]).products) == 6


def test_a_corner_may_name_what_was_asked():
    rows = ([wine, *own] for wine, own in zip(WINES, RANDOM.integers(1, 10, (4, 50)), strict=True))
    reading = reading_of([["Liking", *names("Conso.", 50)], *rows])
    assert (reading.sure, list(reading.panel.products)) == (True, WINES)


@pytest.mark.parametrize("rows", [ranked(["Consumer", *WINES]), long_ranks()])
def test_ranks_that_are_made_liking_come_with_a_warning_until_turned_round(rows):
    panel = panel_of(rows, kind="liking")
    assert "wrong way round" in panel.notes[0]
    turned = panel_of(rows, kind="liking", scales={panel.attributes[0]: "4:1"})
    np.testing.assert_array_equal(turned.given, 5 - panel.given)
    assert not any("wrong way round" in note for note in turned.notes)


def test_meaningless_questions_on_two_scales_are_asked_about():
    rows = (
        [f"C{person}", wine, *RANDOM.integers(1, 10, 2), *RANDOM.integers(1, 6, 3)]
        for person in range(40)
        for wine in WINES
    )
    reading = reading_of([["ID", "Sample", *names("Q", 5)], *rows])
    assert "Q3, Q4 and Q5" in str(reading.questions[0])
    assert reading.rivals[0].counts.attributes == 2
    assert len({own.sentence for own in reading.rivals}) == len(reading.rivals)


def test_a_survey_with_its_wording_over_its_items():
    top, head = ["Respondent ID"], [""]
    for code in (482, 739, 165, 903):
        top += [f"Please taste Sample {code} and rate it", "", "", f"Would you buy Sample {code}?"]
        head += [*HEAD[2:], "Response"]
    rows = (
        [9000 + k, *(cell for own in table for cell in (*own, RANDOM.choice(["Yes", "Maybe"])))]
        for k, table in enumerate(TABLES)
    )
    panel = panel_of([top, head, *rows])
    assert (panel.products[0], list(panel.attributes)) == ("Sample 482", HEAD[2:])
    np.testing.assert_array_equal(panel.given, np.hstack(TABLES))
